/* The index of a keyed data set, against a table of every key that it may have. */
#include <stdio.h>
#include <stdlib.h>

#include "base/big_endian.h"
#include "base/memory.h"
#include "io/keyed/index.h"
#include "tests/unit/io/support.h"

enum { KEYS = 3000, INDEXES = 3, STEPS = 40000 };

static struct index tested;
static uint32_t key_length;
static uint8_t keys[KEYS][INDEX_KEY_LIMIT]; /* in order */
static log_location model[INDEXES][KEYS], committed[INDEXES][KEYS];
static uint64_t seed;

static int compare_keys(const void *one, const void *other)
{
    return memcmp(one, other, key_length);
}

/* One column in `spacing` is random, as are all of a few keys; the last two make each key unlike the others. */
static void make_keys(uint32_t length, uint32_t spacing)
{
    key_length = length;
    for (uint32_t i = 0; i < KEYS; i++) {
        for (uint32_t column = 0; column < length; column++)
            keys[i][column] = column % spacing == 1 || i % 97 == 0 ? (uint8_t)(random_below(&seed, 4) * 85) : 85;
        store16(keys[i] + length - 2, (uint16_t)i);
    }
    qsort(keys, KEYS, sizeof *keys, compare_keys);
}

static void set(unsigned which, unsigned number, log_location location)
{
    struct index_key key;
    log_location previous;
    index_key_set(&key, PRIME_INDEX + which, keys[number], key_length);
    REQUIRE_OK(index_set(&tested, &key, location, &previous, &problem));
    REQUIRE(previous == model[which][number]);
    model[which][number] = location;
}

static bool answers(enum seek seek, const uint8_t *candidate, const struct index_key *key)
{
    int order = memcmp(candidate, key->bytes, key->length);
    if (order == 0)
        order = key->length < key_length;
    return seek == SEEK_LAST || (seek == SEEK_BEFORE ? order < 0
                                 : order == 0        ? seek != SEEK_AFTER
                                                     : order > 0 && seek != SEEK_EQUAL);
}

static void check_seek(unsigned which, unsigned number, uint32_t length, enum seek seek)
{
    struct place found;
    int step = seek == SEEK_BEFORE || seek == SEEK_LAST ? -1 : 1;
    int expected = seek == SEEK_LAST ? KEYS - 1 : length == key_length || step < 0 ? (int)number : 0;
    index_key_set(&found.key, PRIME_INDEX + which, keys[number], length);
    while (expected >= 0 && expected < KEYS && !(model[which][expected] && answers(seek, keys[expected], &found.key)))
        expected += step;
    enum io_status status = index_seek(&tested, &found.key, seek, &found, &problem);
    if (expected < 0 || expected == KEYS) {
        REQUIRE(status == IO_NOT_FOUND);
        return;
    }
    REQUIRE(status == IO_OK && found.location == model[which][expected]);
    REQUIRE(found.key.number == PRIME_INDEX + which && found.key.length == key_length &&
            compare_keys(found.key.bytes, keys[expected]) == 0);
}

static log_location random_location(void)
{
    return location_of((uint64_t)random_below(&seed, 1000) << random_below(&seed, 32),
                       1 + random_below(&seed, 2) * 300);
}

/* Runs of keys, up and down, fill and empty whole buckets. */
static void change_a_run(unsigned which, unsigned first)
{
    bool removing = random_below(&seed, 2), descending = random_below(&seed, 2);
    for (unsigned left = random_below(&seed, 600), at = first; left > 0 && at < KEYS;
         left--, at += descending ? -1U : 1)
        set(which, at, removing ? 0 : random_location());
}

static void commit_or_restart(void)
{
    if (random_below(&seed, 3)) {
        REQUIRE_OK(index_commit(&tested, &problem));
        memcpy(committed, model, sizeof model);
    } else {
        REQUIRE_OK(index_restart(&tested, &problem));
        memcpy(model, committed, sizeof model);
    }
}

static void check_random_seek(unsigned which, unsigned number)
{
    check_seek(which, number, random_below(&seed, 30) ? key_length : random_below(&seed, key_length),
               (enum seek)random_below(&seed, SEEK_LAST + 1));
}

/* With no change among them, the seeks come to go through the directory. */
static void only_seek_for_a_while(void)
{
    for (unsigned left = 500; left > 0; left -= tested.tree.directory.count > 0)
        check_random_seek(random_below(&seed, INDEXES), random_below(&seed, KEYS));
}

static void take_a_step(void)
{
    unsigned which = random_below(&seed, INDEXES), number = random_below(&seed, KEYS), kind = random_below(&seed, 400);
    if (kind == 0)
        commit_or_restart();
    else if (kind < 3)
        change_a_run(which, number);
    else if (kind < 100)
        set(which, number, kind < 50 ? 0 : random_location());
    else
        check_random_seek(which, number);
}

IO_TEST_IN("ring", every_seek_agrees_with_a_table)
{
    static const struct {
        uint32_t length, spacing;
    } shapes[] = { { 2, 2 }, { 9, 3 }, { 60, 20 }, { INDEX_KEY_LIMIT, 2 } };
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        seed = i + 1;
        make_keys(shapes[i].length, shapes[i].spacing);
        memset(model, 0, sizeof model);
        memset(committed, 0, sizeof committed);
        remove("index");
        REQUIRE_OK(index_open(&tested, "index", false, "it", &problem));
        for (unsigned step = 1; step <= STEPS; step++) {
            take_a_step();
            if (step % (STEPS / 10) == 0)
                only_seek_for_a_while();
        }
        index_close(&tested);
    }
}

/* It is what lets the memory of a task stay flat. */
IO_TEST_IN("ring", keys_that_are_loaded_in_order_take_few_bytes_each)
{
    enum { LOADED = 100000, RECORD = 116 };
    struct index_key key = { .number = PRIME_INDEX, .length = 8 };
    log_location previous;
    REQUIRE_OK(index_open(&tested, "index", false, "it", &problem));
    for (unsigned i = 0; i < LOADED; i++) {
        snprintf((char *)key.bytes, sizeof key.bytes, "%08u", 7 * i);
        REQUIRE_OK(index_set(&tested, &key, location_of((uint64_t)i * RECORD, RECORD), &previous, &problem));
    }
    REQUIRE_OK(index_commit(&tested, &problem));
    ck_assert_uint_lt(file_size("index"), 8 * LOADED);

    key.length--;
    ck_assert_int_eq(index_set(&tested, &key, location_of(0, RECORD), &previous, &problem), IO_FAILED);
    index_close(&tested);
}

Suite *test_suite(void)
{
    return SUITE_OF("index", every_seek_agrees_with_a_table, keys_that_are_loaded_in_order_take_few_bytes_each);
}

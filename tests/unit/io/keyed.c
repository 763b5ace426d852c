#include <fcntl.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zlib.h>

#include "base/memory.h"
#include "io/housekeeping.h"
#include "io/keyed/checksum.h"
#include "io/keyed/keyed.h"
#include "io/keyed/log.h"
#include "io/keyed/path.h"
#include "tests/unit/io/support.h"

#define CLUSTER "k,dsorg=ksds,lrecl=8,keylen=2"

enum { CONTROL_START = 2048, BOOT_WORD = CONTROL_START + 24 };

static void flip(const char *path, uint64_t offset)
{
    uint8_t byte;
    int descriptor = open(path, O_RDWR);
    REQUIRE(pread(descriptor, &byte, 1, (off_t)offset) == 1);
    byte ^= 0x10;
    REQUIRE(pwrite(descriptor, &byte, 1, (off_t)offset) == 1 && close(descriptor) == 0);
}

/* Runs as another job, which ends without closing anything. */
static void in_another_job(void (*job)(void))
{
    int status;
    pid_t child = fork();
    if (child == 0) {
        sharing_begin_job();
        job();
        _exit(0);
    }
    REQUIRE(waitpid(child, &status, 0) == child && status == 0);
}

IO_TEST_IN("ring", a_changed_byte_is_reported_or_harmless)
{
    static const struct {
        uint64_t start, length;
        bool matters;
    } parts[] = { { 8, HEADER_SIZE - 8, true },
                  { CONTROL_START, 24, true },
                  { BOOT_WORD, 32, false },
                  { STAGE_START, 40, false },
                  { LOG_START, 26, true } };
    create(CLUSTER, "A1x|B2y|");
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        for (uint64_t at = parts[i].start; at < parts[i].start + parts[i].length; at += 1 + 6 * (i == 0)) {
            flip("k", at);
            const char *records = records_in("k");
            if (parts[i].matters)
                REQUIRE((!strcmp(records, "!") || !strcmp(records, "A1x|!")) && strstr(problem.text, "at offset"));
            else
                REQUIRE(!strcmp(records, "A1x|B2y|"));
            flip("k", at);
        }
    REQUIRE(truncate("k", LOG_START + 13) == 0);
    ck_assert_str_eq(records_in("k"), "!");
    REQUIRE_SAYS("k is damaged at offset 69645: the file has been cut short");
}

IO_TEST_IN("ring", an_index_that_is_damaged_stale_or_gone_is_made_again)
{
    create(CLUSTER, "A1x|");
    REQUIRE(data_set_copy("k", "earlier", &problem));
    create(CLUSTER, "B2y|");
    for (uint64_t at = 0; at < file_size(".k.index"); at += 509) {
        flip(".k.index", at);
        REQUIRE(!strcmp(records_in("k"), "A1x|B2y|"));
        flip(".k.index", at);
    }
    REQUIRE(rename(".earlier.index", ".k.index") == 0);
    ck_assert_str_eq(records_in("k"), "A1x|B2y|");
    ck_assert_str_eq(records_in("earlier"), "A1x|");
    close_well(open_direct(ACCESS_UPDATE, "earlier"));
    REQUIRE(file_size(".earlier.index") > 0);
}

static void add_without_closing(void)
{
    write_records(open_direct(ACCESS_UPDATE, "k"), "B2y|C3z|");
}

IO_TEST(a_crash_of_the_machine_loses_only_what_was_never_closed)
{
    create(CLUSTER, "A1x|");
    in_another_job(add_without_closing);
    flip("k", STAGE_START + 20);
    ck_assert_str_eq(records_in("k"), "!");
    flip("k", BOOT_WORD);
    ck_assert_str_eq(records_in("k"), "A1x|B2y|");
    create(CLUSTER, "D4w|");
    ck_assert_str_eq(records_in("k"), "A1x|B2y|D4w|");
}

IO_TEST(rewritten_and_deleted_records_give_their_space_back)
{
    static uint8_t bytes[4000];
    struct record record = { .bytes = bytes, .length = sizeof bytes };
    struct data_set *set = open_direct(ACCESS_OUTPUT, "r,dsorg=regional1,lrecl=4000,space=100");
    close_well(set);
    set = open_direct(ACCESS_UPDATE, "r");
    for (uint32_t i = 0; i < 4000; i++) {
        REQUIRE_OK(data_set_write(set, &(struct key){ .number = i % 100 }, &record, &problem));
        REQUIRE(file_size("r") < 5 << 20);
    }
    for (uint32_t i = 1; i < 100; i++)
        REQUIRE_OK(data_set_delete(set, &(struct key){ .number = i }, &problem));
    close_well(set);
    ck_assert_uint_lt(file_size("r"), LOG_START + 2 * sizeof bytes);
}

IO_TEST(a_data_set_larger_than_the_cache_is_read_at_random)
{
    enum { RECORDS = 1800, LENGTH = 30000 };
    static const char *const caches[] = { "r", "r,bufsp=1", "r,bufsp=40000000" };
    static uint8_t bytes[LENGTH];
    uint64_t seed = 1;
    struct record record = { .bytes = bytes, .length = LENGTH };
    struct data_set *set = open_direct(ACCESS_OUTPUT, "r,dsorg=regional1,lrecl=30000");
    for (uint32_t i = 0; i < RECORDS; i++) {
        fill_with_stamp(bytes, 32, i);
        REQUIRE_OK(data_set_write(set, &(struct key){ .number = i }, &record, &problem));
    }
    close_well(set);
    for (size_t which = 0; which < COUNT_OF(caches); which++) {
        set = open_direct(ACCESS_INPUT, caches[which]);
        for (uint32_t i = 0; i < RECORDS; i++) {
            struct key key = { .number = random_below(&seed, RECORDS) };
            if (i % 2)
                data_set_start(set, &key);
            fill_with_stamp(bytes, 32, key.number);
            REQUIRE(data_set_read(set, &key, &record, &problem) == IO_OK && memcmp(record.bytes, bytes, LENGTH) == 0);
        }
        close_well(set);
    }
}

static const char *contested;
static enum access contested_access;

static void expect_refusal(void)
{
    struct data_set *set;
    if (try_open(contested, (struct open_request){ .access = contested_access }, &set) != IO_BUSY ||
        !strstr(problem.text, "by another job (process"))
        _exit(1);
}

static void expect_earlier_contents(void)
{
    if (strcmp(records_in("f"), "A|") != 0)
        _exit(1);
}

IO_TEST_IN("ring", a_second_job_is_refused_with_the_reason)
{
    static const struct {
        const char *dd;
        enum access first, second;
    } contests[] = { { "k", ACCESS_UPDATE, ACCESS_UPDATE }, { "k", ACCESS_UPDATE, ACCESS_INPUT },
                     { "k", ACCESS_INPUT, ACCESS_UPDATE },  { "f", ACCESS_OUTPUT, ACCESS_OUTPUT },
                     { "f", ACCESS_UPDATE, ACCESS_OUTPUT }, { "f,disp=mod", ACCESS_OUTPUT, ACCESS_OUTPUT } };
    create(CLUSTER, "A1x|");
    create("f,lrecl=1", "A|");
    for (size_t i = 0; i < COUNT_OF(contests); i++) {
        struct data_set *set = open_for(contests[i].first, contests[i].dd);
        contested = contests[i].dd;
        contested_access = contests[i].second;
        in_another_job(expect_refusal);
        if (set->replacing)
            in_another_job(expect_earlier_contents);
        REQUIRE_OK(data_set_abandon(set, &problem));
    }
}

IO_TEST(a_path_follows_every_change_to_its_cluster)
{
    struct record record;
    create(CLUSTER, "A1y|B2x|C3y|");
    ck_assert_int_eq(data_set_define_path(dd_of("p,rkp=2,keylen=1"), dd_of("k"), true, &problem), IO_CONFLICTING);
    REQUIRE_OK(data_set_define_path(dd_of("p,rkp=2,keylen=1"), dd_of("k"), false, &problem));
    REQUIRE_OK(data_set_define_path(dd_of("u,rkp=1,keylen=1"), dd_of("k"), true, &problem));
    ck_assert_str_eq(records_in("p"), "B2x|A1y|C3y|");

    struct data_set *path = open_for(ACCESS_UPDATE, "p"), *cluster = open_direct(ACCESS_UPDATE, "k");
    REQUIRE(data_set_read(path, key_of("y", 0), &record, &problem) == IO_OK && record.same_key);
    REQUIRE(data_set_read(path, NULL, &record, &problem) == IO_OK && !record.same_key);
    ck_assert_int_eq(data_set_rewrite(path, NULL, record_of("C3w"), &problem), IO_KEY_CHANGED);
    REQUIRE_OK(data_set_rewrite(path, key_of("y", 0), record_of("C3y+"), &problem));
    REQUIRE_OK(data_set_rewrite(cluster, key_of("B2", 0), record_of("B2z"), &problem));
    ck_assert_int_eq(data_set_write(cluster, NULL, record_of("D3a"), &problem), IO_DUPLICATE);
    REQUIRE_OK(data_set_write(path, NULL, record_of("D0a"), &problem));
    REQUIRE_OK(data_set_delete(cluster, key_of("A1", 0), &problem));
    close_well(path);
    close_well(cluster);
    ck_assert_str_eq(records_in("p"), "D0a|C3y+|B2z|");
    ck_assert_str_eq(records_in("u"), "D0a|B2z|C3y+|");
}

IO_TEST(records_marked_as_deleted_are_hidden_under_optcd_l)
{
    struct record record;
    create("i,dsorg=indexed,recfm=F,lrecl=2,keylen=1,rkp=1", " A|\x9F"
                                                             "B| C|");
    ck_assert_str_eq(records_in("i"), " A|\x9F"
                                      "B| C|");
    ck_assert_str_eq(records_in("i,optcd=L"), " A| C|");
    struct data_set *set = open_direct(ACCESS_UPDATE, "i,optcd=L");
    ck_assert_int_eq(data_set_read(set, key_of("B", 0), &record, &problem), IO_NOT_FOUND);
    write_records(set, "+B|");
    close_well(set);
    ck_assert_str_eq(records_in("i"), " A|+B| C|");
}

START_TEST(the_checksum_is_that_of_zlib)
{
    uint8_t bytes[600];
    uint64_t seed = 1;
    fill_with_stamp(bytes, sizeof bytes, 7);
    for (uint32_t length = 0; length < 500; length++) {
        uint32_t start = random_below(&seed, UINT32_MAX);
        const uint8_t *first = bytes + length % 17;
        REQUIRE(checksum_add(start, first, length) == crc32(start, first, length));
    }
}
END_TEST

/* More changes than one transaction of the index. */
IO_TEST_IN("ring", many_rewrites_reach_the_index)
{
    enum { REGIONS = 150000, REWRITES = 140000 };
    static uint32_t stamps[REGIONS];
    struct record record = { .length = sizeof *stamps }, found;
    uint64_t seed = 1;
    struct data_set *set = open_direct(ACCESS_OUTPUT, "r,dsorg=regional1,lrecl=4");
    for (uint32_t i = 0; i < REGIONS + REWRITES; i++) {
        struct key key = { .number = i < REGIONS ? i : random_below(&seed, REGIONS / 4) * 4 };
        if (i == REGIONS) {
            close_well(set);
            set = open_direct(ACCESS_UPDATE, "r");
        }
        record.bytes = (const uint8_t *)&stamps[key.number];
        stamps[key.number] = i;
        REQUIRE_OK(i < REGIONS ? data_set_write(set, &key, &record, &problem)
                               : data_set_rewrite(set, &key, &record, &problem));
    }
    close_well(set);
    set = open_for(ACCESS_INPUT, "r");
    for (uint32_t i = 0; i < REGIONS; i++)
        REQUIRE(data_set_read(set, NULL, &found, &problem) == IO_OK &&
                memcmp(found.bytes, &stamps[i], found.length) == 0);
    close_well(set);
}

/* The log is given a record near the highest address, in place of four gigabytes of them. */
IO_TEST_IN("ring", an_esds_ends_with_its_highest_address)
{
    struct data_set *set = open_for(ACCESS_OUTPUT, "d,dsorg=esds,lrecl=4");
    struct store *store = &((struct keyed *)set)->store;
    struct index_key address;
    number_key(UINT32_MAX - 4, &address);
    struct view *view = store_enter(store, true, &problem);
    REQUIRE(view);
    REQUIRE_OK(store_leave(store, view_put(view, &address, record_of("NEAR")->bytes, 4, &problem)));
    REQUIRE_OK(data_set_write(set, NULL, record_of("LAST"), &problem));
    REQUIRE(data_set_write(set, NULL, record_of("OVER"), &problem) == IO_NO_SPACE);
    close_well(set);
    ck_assert_str_eq(records_in("d"), "NEAR|LAST|");
}

Suite *test_suite(void)
{
    return SUITE_OF(
        "keyed", an_esds_ends_with_its_highest_address, the_checksum_is_that_of_zlib, many_rewrites_reach_the_index,
        a_changed_byte_is_reported_or_harmless, an_index_that_is_damaged_stale_or_gone_is_made_again,
        BOTH(a_crash_of_the_machine_loses_only_what_was_never_closed),
        BOTH(rewritten_and_deleted_records_give_their_space_back), a_second_job_is_refused_with_the_reason,
        BOTH(a_data_set_larger_than_the_cache_is_read_at_random), BOTH(a_path_follows_every_change_to_its_cluster),
        BOTH(records_marked_as_deleted_are_hidden_under_optcd_l));
}

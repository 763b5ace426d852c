/* Areas against a model that keeps one flag for each unit of eight bytes. */
#include <string.h>

#include "base/big_endian.h"
#include "base/memory.h"
#include "library/abi/linkage.h"
#include "library/storage/hole_chain.h"
#include "tests/unit/computation/guest.h"
#include "tests/unit/runner.h"

enum { UNITS = 3000, SIZE = UNITS * AREA_UNIT, FIRST_UNIT = AREA_HEADER_SIZE / AREA_UNIT };
enum { AREA = GUEST_SPARE, OTHER_AREA = AREA + SIZE, FILLING = 0xA5 };

struct model {
    bool used[UNITS];
    unsigned end; /* of the extent */
    struct allocation {
        unsigned start, length;
    } live[UNITS];
    unsigned count;
};

static struct model model;

static void empty_area(void)
{
    model = (struct model){ .end = FIRST_UNIT };
    CALL(entry_assign_area, AREA, SIZE, 0);
}

static unsigned hole_at(unsigned unit)
{
    unsigned length = 0;
    while (unit + length < model.end && !model.used[unit + length])
        length++;
    return length;
}

/* 0 if there is no room. */
static unsigned place_for(unsigned length)
{
    unsigned best = 0, best_length = UNITS;
    for (unsigned unit = FIRST_UNIT, hole; unit < model.end; unit += hole + 1) {
        hole = hole_at(unit);
        if (hole >= length && hole < best_length) {
            best = unit + hole - length;
            best_length = hole;
        }
    }
    return best ? best : model.end + length <= UNITS ? model.end : 0;
}

static void allocate(uint32_t area, unsigned length)
{
    unsigned start = place_for(length);
    uint32_t address = CALL(entry_allocate_in_area, area, SIZE, length * AREA_UNIT - random_bits() % AREA_UNIT);
    REQUIRE(address == (start ? area + start * AREA_UNIT : 0), "%u units are at %X, not at unit %u", length, address,
            start);
    REQUIRE(raised.oncode == (start ? 0 : 360), "ALLOCATE raised %u", raised.oncode);
    if (!start)
        return;
    memset(guest_bytes(address), FILLING, (size_t)length * AREA_UNIT);
    memset(model.used + start, true, length);
    model.end = MAXIMUM(model.end, start + length);
    model.live[model.count++] = (struct allocation){ start, length };
}

static void release(uint32_t area, unsigned which)
{
    struct allocation gone = model.live[which];
    uint32_t address = area + gone.start * AREA_UNIT;
    for (unsigned i = 0; i < gone.length * AREA_UNIT; i++)
        REQUIRE(*guest_bytes(address + i) == FILLING, "the allocation at unit %u was overwritten", gone.start);
    CALL(entry_free_in_area, area, address, gone.length * AREA_UNIT);
    REQUIRE(raised.count == 0, "FREE raised %u", raised.oncode);
    model.live[which] = model.live[--model.count];
    memset(model.used + gone.start, false, gone.length);
    while (model.end > FIRST_UNIT && !model.used[model.end - 1])
        model.end--;
}

/* The manuals' layout: every hole starts with its length and the offset of the next smaller. */
static void check_bytes(void)
{
    const uint8_t *bytes = guest_bytes(AREA);
    unsigned unused = 0, last_length = UNITS;
    for (unsigned unit = FIRST_UNIT; unit < model.end; unit++)
        unused += !model.used[unit];
    REQUIRE(load32(bytes + 4) == (model.end - FIRST_UNIT) * AREA_UNIT && load32(bytes + 12) == 0, "wrong header");
    REQUIRE(unused ? bytes[0] >> 7 : load32(bytes) == 0, "wrong flag");
    for (uint32_t hole = load32(bytes + 8); hole; hole = load32(bytes + hole + 4)) {
        unsigned length = load32(bytes + hole) / AREA_UNIT;
        REQUIRE(length == hole_at(hole / AREA_UNIT) && length <= last_length, "wrong hole at %u", hole);
        unused -= last_length = length;
    }
    REQUIRE(unused == 0, "%u units are in no hole", unused);
}

static void churn(uint32_t area, int steps)
{
    while (steps-- > 0) {
        if (model.count && random_between(0, 1))
            release(area, random_bits() % model.count);
        else
            allocate(area, (unsigned)random_between(1, 5));
    }
}

/* Leaves some hundreds of holes. */
static void fragment(void)
{
    empty_area();
    while (model.end < UNITS - 3)
        allocate(AREA, (unsigned)random_between(1, 3));
    for (unsigned which = model.count; which >= 2; which -= 2)
        release(AREA, which - 2);
}

static bool is_indexed(void)
{
    const struct hole_index *index = hole_index_find(AREA);
    return index && index->complete;
}

START_TEST(allocations_go_where_the_model_puts_them)
{
    fragment();
    ck_assert(is_indexed());
    for (int round = 0; round < 2000; round++) {
        churn(AREA, 5);
        check_bytes();
    }
    ck_assert(is_indexed());
    while (model.count)
        release(AREA, random_bits() % model.count);
    check_bytes();
}
END_TEST

/* An overlay or a READ puts back an earlier value; another task works on the bytes with no index of ours. */
START_TEST(changes_from_outside_are_noticed)
{
    static uint8_t saved[SIZE];
    static struct model saved_model;
    for (int round = 0; round < 60; round++) {
        fragment();
        memcpy(saved, guest_bytes(AREA), SIZE);
        saved_model = model;
        if (round % 2) {
            churn(AREA, random_between(1, 4));
            memcpy(guest_bytes(AREA), saved, SIZE);
            model = saved_model;
        } else {
            CALL(entry_assign_area, OTHER_AREA, SIZE, AREA);
            churn(OTHER_AREA, random_between(1, 4));
            memcpy(guest_bytes(AREA), guest_bytes(OTHER_AREA), SIZE);
        }
        churn(AREA, 100);
        check_bytes();
    }
}
END_TEST

START_TEST(a_chain_by_offset_is_taken_over)
{
    fragment();
    uint8_t *bytes = guest_bytes(AREA), *link = bytes + 8;
    store32(bytes, SIZE);
    for (unsigned unit = FIRST_UNIT, length; unit < model.end; unit += length + 1) {
        if ((length = hole_at(unit)) != 0) {
            store32(link, unit * AREA_UNIT);
            link = bytes + (size_t)unit * AREA_UNIT;
            store32(link + 4, length * AREA_UNIT);
        }
    }
    store32(link, 0);
    churn(AREA, 300);
    check_bytes();
}
END_TEST

static void check_damage_is_refused(bool circular)
{
    fragment();
    uint32_t largest = load32(guest_bytes(AREA + AREA_FREE_LIST)), length = load32(guest_bytes(AREA + largest));
    if (!circular)
        store32(guest_bytes(AREA + largest), SIZE);
    else
        store32(guest_bytes(AREA + largest + 4), largest);
    for (int tries = 0; tries < UNITS && !raised.count; tries++)
        CALL(entry_allocate_in_area, AREA, SIZE, length);
    ck_assert_uint_eq(raised.oncode, 9014);
}

START_TEST(an_overwritten_hole_is_refused)
{
    check_damage_is_refused(false);
    check_damage_is_refused(true);
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("areas", allocations_go_where_the_model_puts_them, changes_from_outside_are_noticed,
                    a_chain_by_offset_is_taken_over, an_overwritten_hole_is_refused);
}

/* What searches for space remember of regions, against a plain array. */
#include "io/keyed/fullness.h"
#include "tests/unit/io/support.h"

enum { SPAN = 9000, FULL = 100, CHANGES = 3000 };

static void check_span_from(uint32_t base)
{
    static uint16_t used[SPAN + 1]; /* the last is never noted */
    struct fullness *fullness = NULL;
    uint64_t seed = base;
    for (uint32_t i = 0; i < SPAN; i++)
        fullness_note(&fullness, base + i, used[i] = FULL);
    for (int change = 0; change < CHANGES; change++) {
        uint32_t from = random_below(&seed, SPAN), expected = from, changed = random_below(&seed, SPAN);
        uint16_t most_used = (uint16_t)random_below(&seed, FULL);
        while (used[expected] > most_used)
            expected++;
        REQUIRE(fullness_next_with_space(fullness, base + from, most_used) == base + expected);
        used[changed] = (uint16_t)(change % 8 ? FULL : random_below(&seed, FULL));
        fullness_note(&fullness, base + changed, used[changed]);
    }
    fullness_forget(&fullness);
    REQUIRE(fullness_next_with_space(fullness, base, 0) == base);
}

START_TEST(a_search_passes_over_just_the_regions_that_are_too_full)
{
    check_span_from(0);
    check_span_from((1 << 18) - SPAN / 2); /* across two branches of the root */
    check_span_from(REGION_LIMIT + 1 - SPAN);
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("fullness", a_search_passes_over_just_the_regions_that_are_too_full);
}

#include <stdlib.h>

#include "base/memory.h"
#include "library/conversion/editing.h"
#include "tests/unit/conversion/sample.h"
#include "tests/unit/runner.h"

static struct data_type random_type(void)
{
    static const char *const pictures[] = { "$$,$$9V.99CR", "S9V.99ES99", "GMZ9M.8M.7V9-", "AA9X", "**T" };
    static struct data_type parsed[COUNT_OF(pictures)];
    int choice = random_between(0, COUNT_OF(pictures) - 1);
    if (parsed[choice].code_count == 0)
        parsed[choice] = picture(pictures[choice]);
    switch (random_between(0, 4)) {
    case 0: return random_fixed_type();
    case 1: return random_float_type();
    case 2: return as_complex(random_between(0, 1) ? random_fixed_type() : random_float_type());
    case 3: return parsed[choice];
    default:
        return (struct data_type){ .kind = random_between(DATA_CHARACTER, DATA_GRAPHIC), .is_varying = choice & 1 };
    }
}

START_TEST(descriptors_have_the_layout_of_version_2)
{
    uint8_t ded[8];
    ded_encode(&FIXED_DECIMAL(7, 2), ded);
    ck_assert_mem_eq(ded, "\x04\x04\x07\x82", 4);
    ded_encode(&FLOAT_BINARY(53), ded);
    ck_assert_mem_eq(ded, "\x08\x02\x35", 3);
    ded_encode(&TYPE(BIT, .is_varying = true), ded);
    ck_assert_mem_eq(ded, "\x2C\x00", 2);
}

START_TEST(a_descriptor_gives_its_type_back_only_when_whole)
{
    for (int trial = 0; trial < 3000; trial++) {
        struct data_type type = random_type(), decoded;
        uint8_t ded[64];
        ded_encode(&type, ded);
        REQUIRE(!ded_decode(ded, ded_size(&type) - 1, &decoded), "trial %d: a part is accepted", trial);
        REQUIRE(ded_decode(ded, ded_size(&type), &decoded) && data_types_equal(&type, &decoded), "trial %d", trial);
    }
}

START_TEST(types_have_their_sizes_and_boundaries)
{
    struct data_type byte = FIXED_BINARY(8, 0), complex = as_complex(FLOAT_DECIMAL(17));
    byte.is_unsigned = true;
    ck_assert(data_size(&byte, 0) == 1 && data_size(&FIXED_BINARY(7, 0), 0) == 2);
    ck_assert(data_size(&FIXED_BINARY(16, 0), 0) == 4 && data_alignment(&FIXED_BINARY(16, 0)) == 4);
    ck_assert(data_size(&FIXED_DECIMAL(6, 0), 0) == 4 && data_alignment(&FIXED_DECIMAL(6, 0)) == 1);
    ck_assert(data_size(&complex, 0) == 32 && data_alignment(&complex) == 8);
    ck_assert(data_size(&TYPE(BIT, .is_varying = true), 9) == 4);
}

/* The storage is of just the right size, so that the sanitizers see any stray access. */
static bool damaged_item(uint8_t *ded, struct item *item)
{
    struct data_type type = random_type();
    ded_encode(&type, ded);
    for (int count = random_between(0, 2); count > 0; count--)
        ded[random_between(0, (int)ded_size(&type) - 1)] =
            random_between(0, 1) ? random_between(0, 40) : random_between(0, 255);
    *item = (struct item){ .length = random_between(1, 70) };
    if (!ded_decode(ded, ded_size(&type), &item->type))
        return false;
    uint32_t size = data_size(&item->type, item->length);
    item->data = memory_new(size);
    bool digits = random_between(0, 1);
    for (uint32_t i = 0; i < size; i++)
        item->data[i] = digits ? random_between(0xF0, 0xF9) : random_between(0, 255);
    return true;
}

START_TEST(a_failed_conversion_of_damaged_data_leaves_the_target_alone)
{
    int failures = 0;
    for (int trial = 0; trial < 40000; trial++) {
        uint8_t deds[2][64], before[SAMPLE_BYTES];
        struct item source = { 0 }, target = { 0 };
        uint32_t offset;
        if (damaged_item(deds[0], &source) && damaged_item(deds[1], &target)) {
            uint32_t size = data_size(&target.type, target.length);
            memcpy(before, target.data, size);
            bool holds = data_is_picture(&source.type) && picture_holds(&source.type, source.data, &offset);
            struct conversion result = convert(&target, &source);
            failures += result.outcome >= CONVERSION_BAD_CHARACTER;
            REQUIRE(result.outcome < CONVERSION_BAD_CHARACTER || memcmp(before, target.data, size) == 0, "trial %d",
                    trial);
            REQUIRE(result.outcome != CONVERSION_BAD_CHARACTER || result.offset < item_current_length(&source),
                    "trial %d", trial);
            REQUIRE(!holds || source.type.is_complex || result.outcome != CONVERSION_BAD_DATA, "trial %d", trial);
        }
        free(source.data);
        free(target.data);
    }
    ck_assert_int_gt(failures, 1000);
}

Suite *test_suite(void)
{
    return SUITE_OF("descriptors", descriptors_have_the_layout_of_version_2,
                    a_descriptor_gives_its_type_back_only_when_whole, types_have_their_sizes_and_boundaries,
                    a_failed_conversion_of_damaged_data_leaves_the_target_alone);
}

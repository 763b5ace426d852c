#include <stdio.h>

#include "library/conversion/format.h"
#include "tests/unit/conversion/model.h"
#include "tests/unit/conversion/sample.h"
#include "tests/unit/runner.h"

enum { NONE = FORMAT_OMITTED };

#define FORMAT(letter, w, d, third) \
    ((struct data_format){ .kind = DATA_FORMAT_##letter, .width = (w), .fraction = (d), .scaling = (third) })

static const char *put(struct data_format format, struct item source, enum conversion_outcome outcome)
{
    uint8_t field[SAMPLE_BYTES];
    REQUIRE(format_output(&format, field, &source).outcome == outcome, "the outcome is not %d", outcome);
    return latin1_of(field, format.width);
}

static const char *got(struct data_format format, const char *field, struct item target)
{
    ck_assert_int_eq(format_input(&format, characters(field).data, &target).outcome, CONVERTED);
    return text_of(target);
}

static bool is_refused_at(struct data_format format, const char *field, int oncode, uint32_t offset)
{
    struct item target = new_item(FIXED_DECIMAL(9, 3), 0);
    struct conversion result = format_input(&format, characters(field).data, &target);
    return result.outcome == CONVERSION_BAD_CHARACTER && result.oncode == oncode && result.offset == offset;
}

/* ABS(exact) * 10**scale, with a half added and the fraction dropped. */
static void rounded_digits(char *digits, const mpq_t exact, int scale, int least)
{
    mpq_t scaled;
    mpq_init(scaled);
    mpq_abs(scaled, exact);
    model_shift(scaled, 10, scale);
    mpz_mul_2exp(mpq_numref(scaled), mpq_numref(scaled), 1);
    mpz_add(mpq_numref(scaled), mpq_numref(scaled), mpq_denref(scaled));
    mpz_mul_2exp(mpq_denref(scaled), mpq_denref(scaled), 1);
    mpz_fdiv_q(mpq_numref(scaled), mpq_numref(scaled), mpq_denref(scaled));
    gmp_snprintf(digits, SAMPLE_BYTES, "%0*Zd", least, mpq_numref(scaled));
    mpq_clear(scaled);
}

static void check_output(struct data_format format, struct item source, const char *digits, bool negative,
                         const char *end)
{
    char expected[2 * SAMPLE_BYTES];
    int whole = (int)strlen(digits) - format.fraction;
    format.width = snprintf(expected, sizeof expected, "  %s%.*s%s%s%s", negative ? "-" : "", whole, digits,
                            format.fraction > 0 ? "." : "", digits + whole, end);
    const char *actual = put(format, source, CONVERTED);
    REQUIRE(strcmp(actual, expected) == 0, "'%s' should be '%s'", actual, expected);
}

static struct item random_source(void)
{
    struct data_type type = random_between(0, 1) ? random_fixed_type() : random_float_type();
    type.is_ieee &= data_part_size(&type) < 16;
    return random_value(type);
}

START_TEST(f_output_agrees_with_the_model)
{
    mpq_t exact;
    mpq_init(exact);
    for (int trial = 0; trial < 20000; trial++) {
        struct item source = random_source();
        int places = random_between(0, trial % 8 == 0 ? 60 : 6), scaling = random_between(0, 1) * random_between(-5, 5);
        char digits[SAMPLE_BYTES];
        model_read(exact, source, 0);
        rounded_digits(digits, exact, places + scaling, places + 1);
        check_output(FORMAT(F, 0, places, scaling), source, digits, mpq_sgn(exact) < 0, "");
    }
    mpq_clear(exact);
}

START_TEST(e_output_agrees_with_the_model)
{
    mpq_t exact;
    mpq_init(exact);
    for (int trial = 0; trial < 10000; trial++) {
        struct item source = random_source();
        int significant = random_between(1, 45), places = random_between(0, significant), exponent = 0;
        char digits[SAMPLE_BYTES], end[16];
        model_read(exact, source, 0);
        if (mpq_sgn(exact) != 0) { /* start too low, and rise until the digits are few enough */
            exponent = (int)mpz_sizeinbase(mpq_numref(exact), 10) - (int)mpz_sizeinbase(mpq_denref(exact), 10) - 4 -
                       (significant - places);
            do
                rounded_digits(digits, exact, places - ++exponent, 1);
            while ((int)strlen(digits) > significant);
        }
        rounded_digits(digits, exact, places - exponent, places + 1);
        snprintf(end, sizeof end, "E%+03d", exponent);
        check_output(FORMAT(E, 0, places, significant), source, digits, mpq_sgn(exact) < 0, end);
    }
    mpq_clear(exact);
}

START_TEST(the_greatest_value_can_be_written_in_full)
{
    static uint8_t field[6000];
    struct item source = characters("-9999999999999999999999999999999999999999E99999");
    ck_assert_int_eq(format_output(&FORMAT(F, sizeof field, 255, 255), field, &source).outcome, CONVERTED);
    ck_assert_str_eq(latin1_of(field + sizeof field - 258, 4), "00.0");
}

START_TEST(a_narrow_field_keeps_the_right_end)
{
    ck_assert_str_eq(put(FORMAT(F, 4, 1, NONE), characters("-123.45"), CONVERTED_WITH_SIZE), "23.5");
    ck_assert_str_eq(put(FORMAT(E, 8, 2, NONE), characters("-9.996"), CONVERTED_WITH_SIZE), "1.00E+01");
    put(FORMAT(E, 0, 2, 1), characters("1"), CONVERTED);
    uint8_t field[9];
    struct item one = characters("1");
    ck_assert_int_eq(format_output(&FORMAT(E, 9, 2, 1), field, &one).oncode, 3000);
    ck_assert_int_eq(format_output(&FORMAT(F, 9, -1, NONE), field, &one).oncode, 3001);
}

START_TEST(strings_are_put_on_the_left)
{
    struct item five = value(FIXED_BINARY(4, 0), "5");
    ck_assert_str_eq(put(FORMAT(A, 8, NONE, NONE), five, CONVERTED), "     5  ");
    ck_assert_str_eq(put(FORMAT(B, 6, NONE, NONE), five, CONVERTED), "0101  ");
    ck_assert_str_eq(put(FORMAT(B, 2, NONE, NONE), characters("101"), CONVERTED_WITH_STRINGSIZE), "10");
    ck_assert_uint_eq(format_natural_width(DATA_FORMAT_A, &five), 6);
    ck_assert_uint_eq(format_natural_width(DATA_FORMAT_B, &five), 4);
}

START_TEST(input_assumes_a_point_only_where_there_is_none)
{
    struct item number = new_item(FIXED_DECIMAL(7, 3), 0), text = new_item(TYPE(CHARACTER, .is_varying = true), 20);
    ck_assert_str_eq(got(FORMAT(F, 6, 2, NONE), " -125 ", number), "    -1.250");
    ck_assert_str_eq(got(FORMAT(F, 4, 2, 1), "12.5", number), "   125.000");
    ck_assert_str_eq(got(FORMAT(F, 3, NONE, NONE), "   ", number), "     0.000");
    ck_assert_str_eq(got(FORMAT(E, 6, 2, NONE), "125+1 ", number), "    12.500");
    ck_assert_str_eq(got(FORMAT(E, 6, 2, NONE), "1.E2  ", number), "   100.000");
    ck_assert_str_eq(got(FORMAT(B, 6, NONE, NONE), "  101 ", number), "     5.000");
    ck_assert_str_eq(got(FORMAT(F, 4, 1, NONE), " 125", text), "  12.5");
    ck_assert_str_eq(got(FORMAT(E, 5, 0, NONE), "7.1+2", text), " 7.1E+02");
    ck_assert(is_refused_at(FORMAT(F, 3, 0, NONE), "1E2", 603, 1));
    ck_assert(is_refused_at(FORMAT(E, 3, 0, NONE), "   ", 606, 0));
    ck_assert(is_refused_at(FORMAT(B, 4, NONE, NONE), " 1 1", 609, 2));
}

START_TEST(p_input_is_checked_against_its_picture)
{
    struct data_type type = picture("Z,ZZ9V.9-");
    struct data_format format = { .kind = DATA_FORMAT_P, .width = type.field_length, .picture = &type };
    struct item number = new_item(FIXED_DECIMAL(5, 1), 0);
    ck_assert_str_eq(got(format, "   12.5-", number), "   -12.5");
    ck_assert_str_eq(got(format, "0,012.5 ", number), "    12.5");
    ck_assert(is_refused_at(format, "   12,5 ", 621, 5));
    ck_assert_str_eq(put(format, characters("-1234.56"), CONVERTED), "1,234.5-");
    type = picture("GM9M8M7");
    format.width = type.field_length;
    ck_assert_str_eq(got(format, "0I-", number), "   239.0");
    ck_assert(is_refused_at(format, "1X7", 627, 1));
}

START_TEST(a_complex_value_takes_a_field_for_each_part)
{
    struct data_format real = FORMAT(F, 2, 0, NONE), imaginary = real;
    real.part = FORMAT_REAL_PART;
    imaginary.part = FORMAT_IMAGINARY_PART;
    struct item complex = new_item(as_complex(FIXED_DECIMAL(1, 0)), 0), plain = value(FIXED_DECIMAL(1, 0), "7");
    got(real, " 3", complex);
    ck_assert_str_eq(got(imaginary, "-4", complex), "     3-4I");
    ck_assert_str_eq(put(imaginary, complex, CONVERTED), "-4");
    ck_assert_str_eq(got(imaginary, "-4", plain), "   7");
    ck_assert_str_eq(put(imaginary, plain, CONVERTED), " 0");
}

Suite *test_suite(void)
{
    return SUITE_OF("formats", f_output_agrees_with_the_model, e_output_agrees_with_the_model,
                    the_greatest_value_can_be_written_in_full, a_narrow_field_keeps_the_right_end,
                    strings_are_put_on_the_left, input_assumes_a_point_only_where_there_is_none,
                    p_input_is_checked_against_its_picture, a_complex_value_takes_a_field_for_each_part);
}

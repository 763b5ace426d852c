#include <stdio.h>

#include "base/memory.h"
#include "library/conversion/editing.h"
#include "library/conversion/picture.h"
#include "tests/unit/conversion/model.h"
#include "tests/unit/conversion/sample.h"
#include "tests/unit/runner.h"

/* The picture, a value that it holds exactly, and the characters. */
static const char *const editings[][3] = {
    { "999V99", "12.3", "01230" },
    { "ZZZZZ", "0", "     " },
    { "ZZZVZZ", ".08", "   08" },
    { "***V**", ".01", "***01" },
    { "$**9.99", "95", "$**0.95" },
    { "ZZ.VZZ", ".03", "   03" },
    { "ZZV.ZZ", ".03", "  .03" },
    { "ZZV.ZZ", "0", "     " },
    { "**,999V.99", "123.45", "***123.45" },
    { "ZZ/ZZ/ZZ", "1234", "   12/34" },
    { "**/**/**", "0", "********" },
    { "**B**B**", "0", "** ** **" },
    { ".ZZ", "5", ". 5" },
    { "$ZZZV.ZZ", "0", "       " },
    { "$$$.$$", "0", "      " },
    { "$$$,999", "12", "   $012" },
    { "$$$,999", "1234", " $1,234" },
    { "$$V.$$", ".05", " $.05" },
    { "SS,SS9", "-4", "    -4" },
    { "SS,SS9", "-214", "  -214" },
    { "+999V.99", "-123.45", " 123.45" },
    { "999V.99S", "123.45", "123.45+" },
    { "++B+9V.99", "1.23", "   +1.23" },
    { "+++9", "-12", "  12" },
    { "$ZZV.99CR", "12.34", "$12.34  " },
    { "$ZZV.99DB", "-12.34", "$12.34DB" },
    { "ZZV9T", "21.05", "210E" },
    { "ZZV9T", "-.07", "  0P" },
    { "999I", "1020", "102{" },
    { "R99", "-132", "J32" },
    { "9Y9Y9", "10203", "1 2 3" },
    { "99F(2)", "1200", "12" },
    { "999V99F(-4)", ".012345", "12345" },
    { "s(2)9v(0)9", "7", "+07" },
    { "V.99999ES99", ".12345E-6", ".12345E-06" },
    { "V.99999KS99", "123450", ".12345+06" },
    { "SSS9.V99ESS9", ".123", "+123.00E -3" },
    { "SSSSV.99E-99", "12300", "+123.00E 02" },
    { "S9V.9ES9", "0", "+0.0E+0" },
    { "GMZ9M.8M.99V.9CR", "534", " 2.4.06.0  " },
    { "GMZZM.ZZM.ZZP", "19", "  . 1.07D" },
    { "GM9M8M7", "371", "1&-" },
    { "GSM9M/8M/6", "-239", "-0/I/&" },
};

START_TEST(values_are_edited_and_read_back)
{
    for (size_t i = 0; i < COUNT_OF(editings); i++) {
        struct item edited = value(picture(editings[i][0]), editings[i][1]);
        struct item back = new_item(FIXED_DECIMAL(31, 15), 0);
        uint32_t offset;
        ck_assert_str_eq(text_of(edited), editings[i][2]);
        ck_assert_msg(picture_holds(&edited.type, edited.data, &offset), "%s is not valid", editings[i][0]);
        ck_assert_int_eq(convert(&back, &edited).outcome, CONVERTED);
        ck_assert_str_eq(text_of(back), text_of(value(back.type, editings[i][1])));
    }
}

START_TEST(the_sign_is_that_before_truncation)
{
    ck_assert_str_eq(text_of(value(picture("S9"), "-.3")), "-0");
}

START_TEST(lost_digits_and_signs_are_size)
{
    struct item target = new_item(picture("Z9"), 0), large = characters("105"), negative = characters("-1");
    ck_assert_int_eq(convert(&target, &large).outcome, CONVERTED_WITH_SIZE);
    ck_assert_str_eq(text_of(target), " 5");
    ck_assert_int_eq(convert(&target, &negative).outcome, CONVERTED_WITH_SIZE);
}

/* A picture of the kind that reports use, with the characters that the rules give when worked from the outside in:
 * all digits and punctuation first, and then suppression. */
struct report_picture {
    char text[80], expected[80];
};

static void suppress_leading_zeros(struct report_picture *report, int end, char suppressor, char symbol)
{
    int at = 0;
    for (; at < end && strchr("0,", report->expected[at]) != NULL; at++)
        report->expected[at] = suppressor == '*' ? '*' : ' ';
    if (symbol != 0)
        report->expected[at - 1] = symbol;
}

static struct report_picture report_picture(const char *digits, int scale, bool negative)
{
    struct report_picture report = { "", "" };
    int count = (int)strlen(digits), suppressed = random_between(1, count - scale - 1), length = 0, end = 0;
    char suppressor = "Z*$S-+"[random_between(0, 5)], symbol = 0;
    if (strchr("$S-+", suppressor) != NULL) {
        symbol = (negative ? "$-- " : "$+ +")[strchr("$S-+", suppressor) - "$S-+"];
        report.text[0] = suppressor;
        report.expected[length++] = '0';
    }
    for (int i = 0; i < count; i++) {
        if (i > 0 && (i == count - scale || (i < count - scale && (count - scale - i) % 3 == 0))) {
            report.text[length] = report.expected[length] = i == count - scale ? '.' : ',';
            length++;
        }
        end = i == suppressed ? length : end;
        report.text[length] = i < suppressed ? suppressor : '9';
        report.expected[length++] = digits[i];
    }
    suppress_leading_zeros(&report, end, suppressor, symbol);
    bool has_sign = strchr("S-+", suppressor) != NULL;
    snprintf(report.text + length, 16, "%sF(-%d)", has_sign ? "" : "CR", scale);
    snprintf(report.expected + length, 16, "%s", has_sign ? "" : negative ? "CR" : "  ");
    return report;
}

START_TEST(report_pictures_agree_with_the_model)
{
    mpq_t exact, back;
    mpq_inits(exact, back, NULL);
    for (int trial = 0; trial < 6000; trial++) {
        int precision = random_between(2, 31), scale = random_between(0, precision - 2);
        struct item source = random_value(FIXED_DECIMAL(precision, scale)), again = new_item(source.type, 0);
        char digits[40];
        model_read(exact, source, 0);
        mpq_abs(back, exact);
        model_shift(back, 10, scale);
        gmp_snprintf(digits, sizeof digits, "%0*Zd", precision, mpq_numref(back));
        struct report_picture report = report_picture(digits, scale, mpq_sgn(exact) < 0);
        struct item edited = new_item(picture(report.text), 0);
        REQUIRE(convert(&edited, &source).outcome == CONVERTED && strcmp(text_of(edited), report.expected) == 0,
                "'%s' gives '%s', not '%s'", report.text, text_of(edited), report.expected);
        convert(&again, &edited);
        model_read(back, again, 0);
        REQUIRE(mpq_equal(exact, back), "'%s' reads '%s' as %s", report.text, report.expected, text_of(again));
    }
    mpq_clears(exact, back, NULL);
}

static int first_fault(const char *text, const char *field)
{
    struct data_type type = picture(text);
    uint32_t offset;
    return picture_holds(&type, characters(field).data, &offset) ? -1 : (int)offset;
}

START_TEST(only_what_editing_could_leave_is_valid)
{
    ck_assert_int_eq(first_fault("999", "1A3"), 1);
    ck_assert_int_eq(first_fault("999", " 23"), 0);
    ck_assert_int_eq(first_fault("ZZ9", "1 3"), 1);
    ck_assert_int_eq(first_fault("9.9", "1,3"), 1);
    ck_assert_int_eq(first_fault("S9", "*1"), 0);
    ck_assert_int_eq(first_fault("9T", "12"), -1);
    ck_assert_int_eq(first_fault("9ES9", "1E+X"), 3);
    ck_assert_int_eq(first_fault("AA9X", "a$ ?"), -1);
    ck_assert_int_eq(first_fault("AA9X", "A1  "), 1);
}

START_TEST(a_character_picture_checks_what_it_is_given)
{
    struct item target = new_item(picture("A9X"), 0), text = characters("AB"), zeros = bits("000", 0);
    struct conversion result = convert(&target, &text);
    ck_assert(result.outcome == CONVERSION_BAD_CHARACTER && result.oncode == 618 && result.offset == 1);
    ck_assert_int_eq(convert(&target, &zeros).oncode, 3006);
    ck_assert_str_eq(text_of(value(target.type, "Q")), "Q  ");
}

START_TEST(a_picture_has_a_precision_and_a_length)
{
    struct data_type type = picture("$$,$$9V.99CR");
    ck_assert(type.precision == 6 && type.scale == 2 && type.field_length == 11);
    type = picture("S9V99KS99");
    ck_assert(type.kind == DATA_FLOAT_PICTURE && type.precision == 3 && type.field_length == 7);
    ck_assert_int_eq(picture("(300)X").field_length, 300);
}

START_TEST(a_faulty_picture_is_explained)
{
    static const char *const faults[][2] = {
        { "", "empty" },
        { "9Q", "Q is not" },
        { "9 9", "blank" },
        { "(3", "repetition factor" },
        { "9(3)", "followed by" },
        { "9C", "part of CR" },
        { "9V9V9", "only one V" },
        { "9Z", "right of 9" },
        { "Z*9", "only one of" },
        { "$$--9", "both drift" },
        { "S9CR", "only one way" },
        { "9S9", "left or the right" },
        { "CR9", "right of all" },
        { "ZVZ9", "every digit" },
        { "$", "digit position" },
        { "9E", "digit position" },
        { "9E9V", "exponent" },
        { "(32)9", "32 digits" },
        { "9F(2)9", "last thing" },
        { "9F(200)", "scale factor" },
        { "XZ", "only A, X" },
        { "(40000)X", "32767" },
        { "9(300)B", "255" },
        { "98", "sterling" },
        { "GM9M9M7", "shillings" },
    };
    struct arena arena = { 0 };
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        struct data_type type;
        struct problem problem = { "it is accepted" };
        ck_assert_msg(!picture_parse(faults[i][0], strlen(faults[i][0]), &arena, &type, &problem) &&
                          strstr(problem.text, faults[i][1]) != NULL,
                      "'%s': %s", faults[i][0], problem.text);
    }
    arena_release(&arena);
}

Suite *test_suite(void)
{
    return SUITE_OF("pictures", values_are_edited_and_read_back, the_sign_is_that_before_truncation,
                    lost_digits_and_signs_are_size, report_pictures_agree_with_the_model,
                    only_what_editing_could_leave_is_valid, a_character_picture_checks_what_it_is_given,
                    a_picture_has_a_precision_and_a_length, a_faulty_picture_is_explained);
}

#include "tests/unit/computation/guest.h"
#include "tests/unit/conversion/model.h"
#include "tests/unit/runner.h"

static void floor_of(mpq_t x)
{
    mpz_fdiv_q(mpq_numref(x), mpq_numref(x), mpq_denref(x));
    mpz_set_ui(mpq_denref(x), 1);
}

/* x less a multiple of y. */
static void model_remainder(mpq_t x, mpq_t y, bool is_mod)
{
    mpq_t multiple;
    mpq_init(multiple);
    mpq_abs(y, y);
    mpq_div(multiple, x, y);
    is_mod ? floor_of(multiple) : model_truncate(multiple, 2, 0);
    mpq_mul(multiple, multiple, y);
    mpq_sub(x, x, multiple);
    mpq_clear(multiple);
}

/* Leaves the result in x. False for a division by zero. */
static bool model_operate(enum arithmetic_operation operation, mpq_t x, mpq_t y)
{
    if (mpq_sgn(y) == 0 &&
        (operation == ARITHMETIC_DIVIDE || operation == ARITHMETIC_MOD || operation == ARITHMETIC_REM))
        return false;
    switch (operation) {
    case ARITHMETIC_ADD: mpq_add(x, x, y); break;
    case ARITHMETIC_SUBTRACT: mpq_sub(x, x, y); break;
    case ARITHMETIC_MULTIPLY: mpq_mul(x, x, y); break;
    case ARITHMETIC_DIVIDE: mpq_div(x, x, y); break;
    case ARITHMETIC_MAX: mpq_set(x, mpq_cmp(x, y) > 0 ? x : y); break;
    case ARITHMETIC_MIN: mpq_set(x, mpq_cmp(x, y) < 0 ? x : y); break;
    default: model_remainder(x, y, operation == ARITHMETIC_MOD); break;
    }
    return true;
}

static enum arithmetic_operation random_operation(void)
{
    int operation = random_between(ARITHMETIC_ADD, ARITHMETIC_MIN);
    return operation == ARITHMETIC_POWER ? ARITHMETIC_DIVIDE : operation;
}

static void read_in_base(mpq_t x, struct item item, int part, const struct data_type *base)
{
    model_read(x, item, part);
    model_change_base(x, &item.type, base);
}

static unsigned fixed_oncode(mpq_t exact, const struct data_type *type)
{
    int size = (int)data_part_size(type), held = data_is_binary(type) ? 8 * size - !type->is_unsigned : 2 * size - 1;
    model_truncate(exact, model_radix(type), type->scale);
    return model_fits(exact, type, type->precision) ? 0 : model_fits(exact, type, held) ? 340 : 310;
}

static bool part_equals(struct item item, int part, const mpq_t expected)
{
    mpq_t actual;
    mpq_init(actual);
    model_read(actual, item, part);
    bool equal = mpq_equal(actual, expected);
    mpq_clear(actual);
    return equal;
}

static void check_fixed(struct item result, mpq_t exact, int trial)
{
    unsigned oncode = fixed_oncode(exact, &result.type);
    REQUIRE(raised.oncode == oncode, "trial %d: ONCODE %u, not %u", trial, raised.oncode, oncode);
    REQUIRE(oncode == 310 || part_equals(result, 0, exact), "trial %d: %s", trial, text_of(result));
}

/* Signed binary integers have a quick path, which a mixture of all types would seldom take. */
static struct data_type type_for_trial(int trial)
{
    int precision = random_between(1, FIXED_BINARY_LIMIT);
    return trial % 4 ? random_fixed_type() : FIXED_BINARY(precision, 0);
}

START_TEST(fixed_operations_agree_with_the_model)
{
    mpq_t x, y;
    mpq_inits(x, y, NULL);
    for (int trial = 0; trial < 60000; trial++) {
        enum arithmetic_operation operation = random_operation();
        struct item left = random_value(type_for_trial(trial)), right = random_value(type_for_trial(trial));
        struct item result = operate(operation, type_for_trial(trial), left, right);
        read_in_base(x, left, 0, &result.type);
        read_in_base(y, right, 0, &result.type);
        if (model_operate(operation, x, y))
            check_fixed(result, x, trial);
        else
            REQUIRE(raised.oncode == 320, "trial %d: no ZERODIVIDE", trial);
    }
    mpq_clears(x, y, NULL);
}

START_TEST(fixed_comparisons_agree_with_the_model)
{
    mpq_t x, y;
    mpq_inits(x, y, NULL);
    for (int trial = 0; trial < 20000; trial++) {
        struct item left = random_value(random_fixed_type()), right = random_value(random_fixed_type());
        if (trial % 2 == 0)
            convert(&right, &left);
        const struct data_type *base = data_is_binary(&left.type) ? &left.type : &right.type;
        read_in_base(x, left, 0, base);
        read_in_base(y, right, 0, base);
        int order = (mpq_cmp(x, y) > 0) - (mpq_cmp(x, y) < 0);
        REQUIRE((int)CALL(entry_compare, NUMBER(left), NUMBER(right)) == order, "trial %d", trial);
    }
    mpq_clears(x, y, NULL);
}

static struct item integer(int number)
{
    struct item item = new_item(FIXED_BINARY(15, 0), 0);
    item.data[0] = (uint8_t)(number >> 8);
    item.data[1] = (uint8_t)number;
    return item;
}

START_TEST(round_floor_and_powers_agree_with_the_model)
{
    mpq_t x, half;
    mpq_inits(x, half, NULL);
    for (int trial = 0; trial < 10000; trial++) {
        struct item operand = random_value(random_fixed_type());
        int radix = model_radix(&operand.type), places = operand.type.scale - random_between(-1, 4);
        model_read(x, operand, 0);
        floor_of(x);
        check_fixed(apply(entry_function, FUNCTION_FLOOR, operand.type, operand), x, trial);

        model_read(x, operand, 0);
        mpq_set_si(half, mpq_sgn(x) < 0 ? -1 : 1, 2);
        model_shift(half, radix, -places);
        mpq_add(x, x, half);
        model_truncate(x, radix, places);
        check_fixed(operate(ARITHMETIC_ROUND, operand.type, operand, integer(places)), x, trial);

        int exponent = trial % 50 == 0 ? 32 : random_between(1, 4);
        struct data_type type = random_fixed_type();
        read_in_base(x, operand, 0, &type);
        mpz_pow_ui(mpq_numref(x), mpq_numref(x), exponent);
        mpz_pow_ui(mpq_denref(x), mpq_denref(x), exponent);
        check_fixed(operate(ARITHMETIC_POWER, type, operand, integer(exponent)), x, trial);
    }
    mpq_clears(x, half, NULL);
}

/* Sums are left out: one that quadruple precision cannot hold exactly is rounded before it is truncated. */
START_TEST(float_products_and_quotients_agree_with_the_model)
{
    mpq_t x, y;
    mpq_inits(x, y, NULL);
    for (int trial = 0; trial < 20000; trial++) {
        struct data_type type = random_float_type();
        bool multiplies = trial % 2 == 0 && (type.is_ieee || data_part_size(&type) < 16);
        enum arithmetic_operation operation = multiplies ? ARITHMETIC_MULTIPLY : ARITHMETIC_DIVIDE;
        struct item left = random_value(type), right = random_value(type),
                    result = operate(operation, type, left, right);
        model_read(x, left, 0);
        model_read(y, right, 0);
        unsigned oncode = 320;
        if (model_operate(operation, x, y)) {
            enum conversion_outcome outcome = model_shorten(x, &type);
            oncode = outcome == CONVERTED ? 0 : outcome == CONVERTED_WITH_OVERFLOW ? 300 : 330;
        }
        REQUIRE(raised.oncode == oncode, "trial %d: ONCODE %u, not %u", trial, raised.oncode, oncode);
        REQUIRE(oncode != 0 || part_equals(result, 0, x), "trial %d: %s", trial, text_of(result));
    }
    mpq_clears(x, y, NULL);
}

/* The result, shown with two places. */
static const char *shown(struct item result)
{
    struct item rounded = new_item(FIXED_DECIMAL(6, 2), 0);
    rounded.type.is_complex = result.type.is_complex;
    convert(&rounded, &result);
    const char *text = text_of(rounded);
    return text + strspn(text, " ");
}

static const char *worked(enum arithmetic_operation operation, struct data_type type, const char *left,
                          const char *right)
{
    return shown(operate(operation, type, value(type, left), value(type, right)));
}

static const char *function_of(enum arithmetic_function function, struct data_type type, const char *operand)
{
    return shown(apply(entry_function, function, type, value(type, operand)));
}

START_TEST(complex_arithmetic_is_exact_where_it_can_be)
{
    struct data_type types[] = { FIXED_DECIMAL(7, 2), FIXED_BINARY(20, 7), FLOAT_DECIMAL(6), IEEE_DECIMAL(33) };
    for (int i = 0; i < 4; i++) {
        struct data_type type = as_complex(types[i]);
        ck_assert_str_eq(worked(ARITHMETIC_SUBTRACT, type, "3+4I", "1-2I"), "2.00+6.00I");
        ck_assert_str_eq(worked(ARITHMETIC_MULTIPLY, type, "3+4I", "1-2I"), "11.00-2.00I");
        ck_assert_str_eq(worked(ARITHMETIC_DIVIDE, type, "-9+13I", "1+3I"), "3.00+4.00I");
        ck_assert_str_eq(shown(operate(ARITHMETIC_POWER, type, value(type, "1-2I"), integer(3))), "-11.00+2.00I");
        ck_assert_str_eq(function_of(FUNCTION_ABS, type, "-1.5+2I"), "2.50+0.00I");
        ck_assert_str_eq(function_of(FUNCTION_CONJG, type, "1+2I"), "1.00-2.00I");
        ck_assert_str_eq(function_of(FUNCTION_NEGATE, type, "1-2I"), "-1.00+2.00I");
        struct item left = value(type, "1+2I"), right = value(type, "1+3I");
        ck_assert(CALL(entry_compare, NUMBER(left), NUMBER(right)) && !CALL(entry_compare, NUMBER(left), NUMBER(left)));
        worked(ARITHMETIC_DIVIDE, type, "1", "0");
        ck_assert_uint_eq(raised.oncode, 320);
    }
}

START_TEST(the_arithmetic_functions_take_either_scale)
{
    struct data_type types[] = { FIXED_DECIMAL(20, 2), FLOAT_DECIMAL(16), picture("S99V99") };
    for (int i = 0; i < 3; i++) {
        ck_assert_str_eq(worked(ARITHMETIC_ADD, types[i], "-7.5", "2"), "-5.50");
        ck_assert_str_eq(worked(ARITHMETIC_MOD, types[i], "-7.5", "-2"), "0.50");
        ck_assert_str_eq(worked(ARITHMETIC_REM, types[i], "-7.5", "2"), "-1.50");
        ck_assert_str_eq(worked(ARITHMETIC_MAX, types[i], "-7.5", "2"), "2.00");
        ck_assert_str_eq(worked(ARITHMETIC_MIN, types[i], "-7.5", "2"), "-7.50");
        ck_assert_str_eq(function_of(FUNCTION_FLOOR, types[i], "-7.5"), "-8.00");
        ck_assert_str_eq(function_of(FUNCTION_CEIL, types[i], "7.25"), "8.00");
        ck_assert_str_eq(function_of(FUNCTION_TRUNC, types[i], "-7.5"), "-7.00");
        ck_assert_str_eq(function_of(FUNCTION_ABS, types[i], "-7.5"), "7.50");
        ck_assert_str_eq(function_of(FUNCTION_SIGN, types[i], "-.25"), "-1.00");
    }
}

START_TEST(round_of_a_float_value_sets_its_last_bit)
{
    struct item one = value(FLOAT_DECIMAL(6), "1");
    ck_assert_mem_eq(operate(ARITHMETIC_ROUND, one.type, one, integer(0)).data, "\x41\x10\x00\x01", 4);
}

START_TEST(a_fixed_value_is_compared_at_the_length_of_a_float_one)
{
    struct item tenth = value(FLOAT_DECIMAL(6), ".1");
    struct item same = value(FIXED_DECIMAL(1, 1), ".1"), longer = value(FIXED_DECIMAL(9, 9), ".1");
    ck_assert_int_eq((int)CALL(entry_compare, NUMBER(tenth), NUMBER(same)), 0);
    ck_assert_int_eq((int)CALL(entry_compare, NUMBER(tenth), NUMBER(longer)), -1);
}

START_TEST(random_repeats_from_a_seed)
{
    struct item result = new_item(FLOAT_DECIMAL(9), 0);
    uint32_t address = guest_copy(result);
    result.data = guest_bytes(address);
    CALL(entry_random, guest_ded(result.type), address, true, 1);
    ck_assert_str_eq(text_of(result), " 4.42707155E-01"); /* 950706376 / 2147483647 */
    CALL(entry_random, guest_ded(result.type), address, false, 0);
    ck_assert_str_ne(text_of(result), " 4.42707155E-01");
}

Suite *test_suite(void)
{
    return SUITE_OF("arithmetic", fixed_operations_agree_with_the_model, fixed_comparisons_agree_with_the_model,
                    round_floor_and_powers_agree_with_the_model, float_products_and_quotients_agree_with_the_model,
                    complex_arithmetic_is_exact_where_it_can_be, the_arithmetic_functions_take_either_scale,
                    round_of_a_float_value_sets_its_last_bit, a_fixed_value_is_compared_at_the_length_of_a_float_one,
                    random_repeats_from_a_seed);
}

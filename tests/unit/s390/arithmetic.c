/* Each operation on edge operands, as constants and from storage, against C's arithmetic. */
#include <string.h>

#include "base/big_endian.h"
#include "base/memory.h"
#include "cpu360/decimal.h"
#include "tests/unit/s390/machine.h"

enum { RESULTS = 0x1000 };

static const int32_t words[] = {
    0, 1, -1, 2, 7, -7, 10, 255, 4096, 32767, -32768, 40000, 1000003, INT32_MAX, INT32_MIN
};

/* False where the operation interrupts. */
static bool word_result(enum ir_operation operation, int64_t x, int64_t y, int64_t *result)
{
    bool divides = operation == IR_DIVIDE || operation == IR_REMAINDER || operation == IR_MODULO;
    if (divides && (y == 0 || x / y > INT32_MAX))
        return false;
    int64_t magnitude = y < 0 ? -y : y;
    switch (operation) {
    case IR_ADD: *result = (int32_t)(x + y); break;
    case IR_SUBTRACT: *result = (int32_t)(x - y); break;
    case IR_MULTIPLY: *result = (int32_t)(x * y); break;
    case IR_NEGATE: *result = (int32_t)-x; break;
    case IR_ABSOLUTE: *result = (int32_t)(x < 0 ? -x : x); break;
    case IR_ADD_CHECKED: *result = x + y; break;
    case IR_SUBTRACT_CHECKED: *result = x - y; break;
    case IR_MULTIPLY_CHECKED: *result = x * y; break;
    case IR_NEGATE_CHECKED: *result = -x; break;
    case IR_ABSOLUTE_CHECKED: *result = x < 0 ? -x : x; break;
    case IR_DIVIDE: *result = x / y; break;
    case IR_REMAINDER: *result = x % y; break;
    case IR_MODULO: *result = (x % y + magnitude) % magnitude; break;
    case IR_AND: *result = x & y; break;
    case IR_OR: *result = x | y; break;
    case IR_XOR: *result = x ^ y; break;
    case IR_SHIFT_LEFT: *result = (int32_t)((uint64_t)x << (y & 63)); break;
    case IR_SHIFT_RIGHT: *result = (int32_t)((uint64_t)(uint32_t)x >> (y & 63)); break;
    default: *result = x >> (y & 63); break;
    }
    return *result == (int32_t)*result;
}

static struct ir_value word_operand(struct trial *trial, size_t index, bool is_constant)
{
    store32(trial->bytes + 4 * index, (uint32_t)words[index]);
    return is_constant ? ir_word(words[index]) : ir_load(&trial->b, IR_FULLWORD, data_at(trial, 4 * (int32_t)index));
}

static bool is_unary(enum ir_operation operation)
{
    return operation == IR_NEGATE || operation == IR_ABSOLUTE || operation == IR_NEGATE_CHECKED ||
           operation == IR_ABSOLUTE_CHECKED;
}

/* Case n takes its operands from its low digits, and from the rest, which of them are constants. */
static void check_word_operation(enum ir_operation operation, int mode)
{
    enum { N = COUNT_OF(words), CASES = 4 * N * N };
    struct trial *trial = begin_trial(false);
    for (int n = 0; n < CASES; n++) {
        struct ir_value x = word_operand(trial, n % N, n / N / N & 1),
                        y = word_operand(trial, n / N % N, n / N / N & 2);
        if (operation >= IR_SHIFT_LEFT)
            y = ir_binary(&trial->b, IR_AND, y, ir_word(63));
        struct ir_value result =
            is_unary(operation) ? ir_unary(&trial->b, operation, x) : ir_binary(&trial->b, operation, x, y);
        ir_store(&trial->b, IR_FULLWORD, data_at(trial, RESULTS + 4 * n), result);
    }
    compile_trial(trial, mode);
    run_trial(trial);
    unsigned interruptions = 0;
    for (int n = 0; n < CASES; n++) {
        int64_t expected, actual = (int32_t)load32(trial->bytes + RESULTS + 4 * n);
        if (!word_result(operation, words[n % N], words[n / N % N], &expected))
            interruptions++;
        else if (actual != expected)
            ck_abort_msg("%s %d, %d gave %ld", ir_operations[operation].name, words[n % N], words[n / N % N], actual);
    }
    bool divides = operation >= IR_DIVIDE && operation <= IR_MODULO;
    ck_assert_uint_eq(
        trial->interruptions[divides ? INTERRUPTION_FIXED_POINT_DIVIDE : INTERRUPTION_FIXED_POINT_OVERFLOW],
        interruptions);
    end_trial(trial);
}

START_TEST(word_operations_give_the_true_result_or_interrupt)
{
    for (int operation = IR_ADD; operation <= IR_SHIFT_RIGHT_SIGNED; operation++)
        check_word_operation(operation, _i);
}

START_TEST(words_compare_signed_and_unsigned)
{
    enum { N = COUNT_OF(words), CASES = 4 * N * N };
    struct trial *trial = begin_trial(false);
    static const enum ir_relation relations[] = { IR_EQUAL, IR_LESS, IR_GREATER_OR_EQUAL, IR_BELOW, IR_ABOVE };
    for (int n = 0; n < CASES; n++) {
        struct ir_value x = word_operand(trial, n % N, n / N / N & 1),
                        y = word_operand(trial, n / N % N, n / N / N & 2);
        for (int r = 0; r < 5; r++)
            ir_store(&trial->b, IR_BYTE, data_at(trial, RESULTS + 5 * n + r),
                     ir_compare(&trial->b, relations[r], x, y));
    }
    compile_trial(trial, _i);
    run_trial(trial);
    for (int n = 0; n < CASES; n++) {
        int32_t x = words[n % N], y = words[n / N % N];
        uint8_t expected[] = { x == y, (x < y), x >= y, ((uint32_t)x < (uint32_t)y), ((uint32_t)x > (uint32_t)y) };
        ck_assert_mem_eq(trial->bytes + RESULTS + 5 * n, expected, 5);
    }
    end_trial(trial);
}

static const int64_t decimals[] = { 0,     1,     -1,        5,           -15,          99,
                                    12345, -4550, 999999999, -2147483648, 123456789012, -999999999999999 };

static void put_packed(uint8_t *bytes, unsigned length, __int128 number)
{
    packed_store(bytes, length,
                 (struct packed_value){ (unsigned __int128)(number < 0 ? -number : number), number < 0 });
}

static struct ir_value decimal_operand(struct trial *trial, size_t index, bool is_constant)
{
    unsigned digits = ir_digits_of(decimals[index]);
    put_packed(trial->bytes + 16 * index, digits / 2 + 1, decimals[index]);
    return is_constant ? ir_decimal(trial->module, decimals[index])
                       : ir_load_decimal(&trial->b, IR_PACKED, digits, data_at(trial, 16 * (int32_t)index));
}

static void expect_packed(const uint8_t *actual, unsigned length, __int128 number, int n)
{
    uint8_t expected[16];
    put_packed(expected, length, number);
    ck_assert_msg(memcmp(actual, expected, length) == 0, "case %d should give %ld", n, (long)number);
}

static __int128 decimal_result(enum ir_operation operation, __int128 x, __int128 y)
{
    __int128 magnitude = y < 0 ? -y : y;
    switch (operation) {
    case IR_ADD: return x + y;
    case IR_SUBTRACT: return x - y;
    case IR_MULTIPLY: return x * y;
    case IR_DIVIDE: return y ? x / y : 0;
    case IR_REMAINDER: return y ? x % y : 0;
    default: return y ? (x % y + magnitude) % magnitude : 0;
    }
}

static void check_decimal_operation(enum ir_operation operation, int mode)
{
    enum { N = COUNT_OF(decimals), CASES = 4 * N * N };
    struct trial *trial = begin_trial(false);
    for (int n = 0; n < CASES; n++) {
        struct ir_value x = decimal_operand(trial, n % N, n / N / N & 1);
        struct ir_value y = decimal_operand(trial, n / N % N, n / N / N & 2);
        ir_store_decimal(&trial->b, IR_PACKED, 31, data_at(trial, RESULTS + 16 * n),
                         ir_decimal_binary(&trial->b, operation, x, y, 15));
    }
    compile_trial(trial, mode);
    run_trial(trial);
    unsigned overflows = 0, zero_divisors = 0;
    for (int n = 0; n < CASES; n++) {
        __int128 exact = decimal_result(operation, decimals[n % N], decimals[n / N % N]);
        expect_packed(trial->bytes + RESULTS + 16 * n, 16, exact % ir_power_of_ten(15), n);
        overflows += ir_digits_of(exact) > 15;
        zero_divisors += operation >= IR_DIVIDE && decimals[n / N % N] == 0;
    }
    ck_assert_uint_eq(trial->interruptions[INTERRUPTION_DECIMAL_OVERFLOW], overflows);
    ck_assert_uint_eq(trial->interruptions[INTERRUPTION_DECIMAL_DIVIDE], zero_divisors);
    ck_assert_uint_eq(trial->interruptions[INTERRUPTION_DATA], 0);
    end_trial(trial);
}

START_TEST(decimal_operations_are_exact_up_to_their_limit)
{
    static const enum ir_operation operations[] = {
        IR_ADD, IR_SUBTRACT, IR_MULTIPLY, IR_DIVIDE, IR_REMAINDER, IR_MODULO
    };
    for (size_t i = 0; i < COUNT_OF(operations); i++)
        check_decimal_operation(operations[i], _i);
}

static __int128 shifted(__int128 x, int places, bool round)
{
    if (places >= 0)
        return x * ir_power_of_ten((unsigned)places);
    __int128 unit = ir_power_of_ten((unsigned)-places), half = round ? unit / 2 : 0;
    return (x + (x < 0 ? -half : half)) / unit;
}

START_TEST(decimals_shift_round_and_lose_high_digits)
{
    enum { N = COUNT_OF(decimals), PLACES = 21, CASES = 4 * N * PLACES };
    struct trial *trial = begin_trial(false);
    for (int n = 0; n < CASES; n++) {
        struct ir_value x = decimal_operand(trial, n % N, n / N / PLACES & 1);
        x = ir_decimal_shift(&trial->b, x, n / N % PLACES - 16, n / N / PLACES & 2, 31);
        ir_store_decimal(&trial->b, IR_PACKED, 1 + n % 17, data_at(trial, RESULTS + 16 * n), x);
    }
    compile_trial(trial, _i);
    run_trial(trial);
    for (int n = 0; n < CASES; n++) {
        __int128 exact = shifted(decimals[n % N], n / N % PLACES - 16, n / N / PLACES & 2);
        expect_packed(trial->bytes + RESULTS + 16 * n, (1 + n % 17) / 2 + 1, exact % ir_power_of_ten(1 + n % 17), n);
    }
    end_trial(trial);
}

static double ieee_at(const uint8_t *bytes)
{
    uint64_t bits = load64(bytes);
    double number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

START_TEST(decimals_convert_to_words_floats_and_zoned)
{
    struct trial *trial = begin_trial(true);
    struct ir_builder *b = &trial->b;
    for (int32_t n = 0; n < (int32_t)COUNT_OF(decimals); n++) {
        struct ir_value x = decimal_operand(trial, n, false), word = ir_convert(b, IR_WORD, x);
        struct ir_address at = data_at(trial, RESULTS + 64 * n);
        ir_store(b, IR_FULLWORD, at, word);
        ir_store(b, IR_LONG, ir_offset(at, 8), ir_convert(b, IR_LONG_FLOAT, x));
        ir_store_decimal(b, IR_PACKED, 11, ir_offset(at, 16), ir_convert(b, IR_DECIMAL, word));
        ir_store_decimal(b, IR_ZONED, 4, ir_offset(at, 24), x);
        ir_store_decimal(b, IR_PACKED, 5, ir_offset(at, 32),
                         ir_unary(b, IR_NEGATE, ir_load_decimal(b, IR_ZONED, 4, ir_offset(at, 24))));
        ir_store_decimal(b, IR_PACKED, 15, ir_offset(at, 40), ir_unary(b, IR_ABSOLUTE, x));
    }
    compile_trial(trial, _i);
    run_trial(trial);
    for (int n = 0; n < (int)COUNT_OF(decimals); n++) {
        const uint8_t *at = trial->bytes + RESULTS + 64 * n;
        int64_t magnitude = decimals[n] < 0 ? -decimals[n] : decimals[n];
        ck_assert_uint_eq(load32(at), (uint32_t)decimals[n]);
        ck_assert(ieee_at(at + 8) == (double)decimals[n]);
        expect_packed(at + 16, 6, (int32_t)decimals[n], n);
        ck_assert_uint_eq(at[27], 0xF0 + magnitude % 10);
        expect_packed(at + 32, 3, -(magnitude % 10000), n);
        expect_packed(at + 40, 8, magnitude, n);
    }
    end_trial(trial);
}

/* |(x + 3) * (x - 7)| / -4, which is exact in every format, then through the other lengths and back to a word. */
static void check_floats(bool ieee, enum ir_type type, int mode)
{
    struct trial *trial = begin_trial(ieee);
    struct ir_builder *b = &trial->b;
    store32(trial->bytes, 4);
    struct ir_value x = ir_convert(b, type, ir_load(b, IR_FULLWORD, trial->data));
    struct ir_value product = ir_binary(b, IR_MULTIPLY, ir_binary(b, IR_ADD, x, ir_convert(b, type, ir_word(3))),
                                        ir_binary(b, IR_SUBTRACT, x, ir_convert(b, type, ir_word(7))));
    struct ir_value result = ir_binary(b, IR_DIVIDE, ir_unary(b, IR_ABSOLUTE, product), ir_unary(b, IR_NEGATE, x));
    ir_store(b, ir_format_of(type), data_at(trial, 64), result);
    result = ir_load(b, ir_format_of(type), data_at(trial, 64));
    ir_store(b, IR_SHORT, data_at(trial, 8), ir_convert(b, IR_SHORT_FLOAT, ir_convert(b, IR_LONG_FLOAT, result)));
    ir_store(b, IR_FULLWORD, data_at(trial, 12), ir_convert(b, IR_WORD, result));
    ir_store(b, IR_FULLWORD, data_at(trial, 16), ir_compare(b, IR_LESS, result, x));
    ir_store(b, IR_FULLWORD, data_at(trial, 20),
             ir_convert(b, IR_WORD, ir_unary(b, IR_SQUARE_ROOT, ir_convert(b, IR_LONG_FLOAT, x))));
    compile_trial(trial, mode);
    run_trial(trial);
    ck_assert_uint_eq(load32(trial->bytes + 8), ieee ? 0xC0A80000 : 0xC1540000); /* -5.25 */
    ck_assert_int_eq((int32_t)load32(trial->bytes + 12), -5);
    ck_assert_uint_eq(load32(trial->bytes + 16), 1);
    ck_assert_uint_eq(load32(trial->bytes + 20), 2);
    end_trial(trial);
}

START_TEST(floats_work_in_each_length_and_representation)
{
    for (enum ir_type type = IR_SHORT_FLOAT; type <= IR_EXTENDED_FLOAT; type++) {
        check_floats(false, type, _i);
        check_floats(true, type, _i);
    }
}

Suite *test_suite(void)
{
    return SUITE_FOR_EACH_MODE("arithmetic", word_operations_give_the_true_result_or_interrupt,
                               words_compare_signed_and_unsigned, decimal_operations_are_exact_up_to_their_limit,
                               decimals_shift_round_and_lose_high_digits, decimals_convert_to_words_floats_and_zoned,
                               floats_work_in_each_length_and_representation);
}

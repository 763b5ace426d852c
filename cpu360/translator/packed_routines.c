#include "cpu360/translator/packed_routines.h"

#include "cpu360/decimal.h"
#include "cpu360/digits.h"

/* Only the sign may be above 9, and it must be. */
static inline bool is_valid(uint64_t field)
{
    return digits_above_nine(field) == 8;
}

static inline bool is_minus(uint64_t field)
{
    return MINUS_SIGNS >> field % 32 & 1;
}

static inline bool digits_fit(uint64_t digits, unsigned length)
{
    return !(digits >> (8 * length - 4));
}

static inline uint64_t with_sign(uint64_t digits, bool minus)
{
    return digits << 4 | (uint64_t)(PACKED_PLUS + minus);
}

static inline struct quick_result result_of(uint64_t digits, bool minus, unsigned length)
{
    if (!digits_fit(digits, length))
        return declined;
    return (struct quick_result){ with_sign(digits, minus && digits), !digits ? 0U : minus ? 1U : 2U };
}

/* Six is added to every digit, so that it carries at ten, and taken back from those that did not carry. */
static inline uint64_t add_digits(uint64_t a, uint64_t b)
{
    uint64_t raised = a + (EVERY_DIGIT(6) >> 4), sum = raised + b;
    uint64_t no_carry = ~(sum ^ raised ^ b) & EVERY_DIGIT(1) << 4;
    return sum - (no_carry >> 2 | no_carry >> 3);
}

/* A digit that borrowed got sixteen instead of ten. */
static inline uint64_t subtract_digits(uint64_t larger, uint64_t smaller)
{
    uint64_t difference = larger - smaller, borrow = (difference ^ larger ^ smaller) & EVERY_DIGIT(1) << 4;
    return difference - (borrow >> 2 | borrow >> 3);
}

static inline struct quick_result signed_sum(uint64_t first, uint64_t second, bool subtract, unsigned length)
{
    if (!is_valid(first) || !is_valid(second))
        return declined;
    uint64_t a = first >> 4, b = second >> 4;
    bool minus = is_minus(first);
    if (minus == (is_minus(second) != subtract))
        return result_of(add_digits(a, b), minus, length);
    return result_of(subtract_digits(a < b ? b : a, a < b ? a : b), minus != (a < b), length);
}

QUICK_ROUTINE add(uint64_t first, uint64_t second, unsigned detail)
{
    return signed_sum(first, second, false, FIRST_LENGTH(detail));
}

QUICK_ROUTINE subtract(uint64_t first, uint64_t second, unsigned detail)
{
    return signed_sum(first, second, true, FIRST_LENGTH(detail));
}

QUICK_ROUTINE zero_and_add(uint64_t first, uint64_t second, unsigned detail)
{
    (void)first;
    return is_valid(second) ? result_of(second >> 4, is_minus(second), FIRST_LENGTH(detail)) : declined;
}

/* Digits are in the same order as the numbers they stand for. The value is 1 plus the sign of the difference. */
QUICK_ROUTINE compare(uint64_t first, uint64_t second, unsigned detail)
{
    (void)detail;
    if (!is_valid(first) || !is_valid(second))
        return declined;
    int64_t a = (int64_t)(first >> 4), b = (int64_t)(second >> 4);
    int64_t difference = (is_minus(first) ? -a : a) - (is_minus(second) ? -b : b);
    return (struct quick_result){ (uint64_t)(difference >= 0) + (difference > 0), 0 };
}

QUICK_ROUTINE multiply(uint64_t first, uint64_t second, unsigned detail)
{
    unsigned __int128 product = (unsigned __int128)digits_to_binary(first >> 4) * digits_to_binary(second >> 4);
    if (!is_valid(first) || !is_valid(second) || !digits_fit(first >> 4, FIRST_LENGTH(detail)) ||
        product >= SIXTEEN_DIGITS / 10)
        return declined;
    return (struct quick_result){ with_sign(digits_from_binary((uint64_t)product), is_minus(first) != is_minus(second)),
                                  0 };
}

/* The remainder is returned in place of a code. With its sign it is never taken for DECLINED. */
QUICK_ROUTINE divide(uint64_t first, uint64_t second, unsigned detail)
{
    if (!is_valid(first) || !is_valid(second) || !(second >> 4))
        return declined;
    uint64_t dividend = digits_to_binary(first >> 4), divisor = digits_to_binary(second >> 4);
    uint64_t quotient = digits_from_binary(dividend / divisor), remainder = digits_from_binary(dividend % divisor);
    if (!digits_fit(quotient, FIRST_LENGTH(detail)))
        return declined;
    return (struct quick_result){ with_sign(quotient, is_minus(first) != is_minus(second)),
                                  with_sign(remainder, is_minus(first)) };
}

QUICK_ROUTINE shift_left(uint64_t first, uint64_t rounding, unsigned detail)
{
    (void)rounding;
    uint64_t digits = first >> 4, shifted = digits << 4 * OTHER(detail);
    if (!is_valid(first) || shifted >> 4 * OTHER(detail) != digits)
        return declined;
    return result_of(shifted, is_minus(first), FIRST_LENGTH(detail));
}

QUICK_ROUTINE shift_right(uint64_t first, uint64_t rounding, unsigned detail)
{
    if (!is_valid(first))
        return declined;
    return result_of(add_digits(first >> 4 * OTHER(detail), rounding) >> 4, is_minus(first), FIRST_LENGTH(detail));
}

QUICK_ROUTINE to_binary(uint64_t field, uint64_t unused, unsigned detail)
{
    (void)unused, (void)detail;
    int64_t magnitude = (int64_t)digits_to_binary(field >> 4), number = is_minus(field) ? -magnitude : magnitude;
    return is_valid(field) && number == (int32_t)number ? (struct quick_result){ (uint64_t)number, 0 } : declined;
}

QUICK_ROUTINE to_decimal(uint64_t word, uint64_t unused, unsigned detail)
{
    (void)unused, (void)detail;
    bool minus = (int32_t)word < 0;
    return (struct quick_result){ with_sign(digits_from_binary((uint32_t)(minus ? -word : word)), minus), 0 };
}

const struct packed_routines packed_routines = { add,    subtract,   zero_and_add, compare,   multiply,
                                                 divide, shift_left, shift_right,  to_binary, to_decimal };

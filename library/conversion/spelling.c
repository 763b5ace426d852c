#include "library/conversion/spelling.h"

#include <stdlib.h>
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "library/conversion/precision.h"

enum { EXPONENT_DIGITS = 2 };
enum { ROOM_AT_THE_END = 16 }; /* for an exponent, and the I of an imaginary part */

static int length_of(const struct spelling *spelling)
{
    return (int)(spelling->end - spelling->start);
}

static void prepend(struct spelling *spelling, char character)
{
    *--spelling->start = to_ebcdic(character);
}

static void append(struct spelling *spelling, char character)
{
    *spelling->end++ = to_ebcdic(character);
}

static void pad_with_zeros(struct spelling *spelling, int length)
{
    uint8_t *start = spelling->start;
    while (spelling->end - start < length)
        *--start = EBCDIC_ZERO;
    spelling->start = start;
}

/* Zero has no digits. */
static void prepend_digits(struct spelling *spelling, uint64_t value)
{
    uint8_t *start = spelling->start;
    for (; value >= 10; value /= 100) {
        *--start = (uint8_t)(EBCDIC_ZERO + (unsigned)(value % 100) % 10);
        *--start = (uint8_t)(EBCDIC_ZERO + (unsigned)(value % 100) / 10);
    }
    if (value != 0)
        *--start = (uint8_t)(EBCDIC_ZERO + value);
    spelling->start = start;
}

static void spell_long_integer(struct spelling *spelling, const struct number *number, int scale, bool rounded)
{
    struct natural value, one;
    number_scaled_in_full(number, DECIMAL, scale + rounded, &value);
    natural_set(&one, 1);
    if (rounded && natural_divide_by_limb(&value, 10) >= 5)
        natural_add(&value, &one);
    for (int length = 0; value.count != 0; length += LIMB_DIGITS) {
        pad_with_zeros(spelling, length);
        prepend_digits(spelling, natural_divide_by_limb(&value, (uint64_t)powers_of_ten[LIMB_DIGITS]));
    }
}

/* Starts the text with the digits of ABS(number) * 10**scale. */
static void spell_integer(struct spelling *spelling, const struct number *number, int scale, enum rounding rounding)
{
    spelling->start = spelling->end = spelling->buffer + SPELLING_LIMIT - ROOM_AT_THE_END;
    bool rounded = rounding == TO_NEAREST && (scale < 0 || number->exponent + scale < 0);
    struct scaled scaled = number_scaled(number, DECIMAL, scale + rounded);
    uint64_t value = (uint64_t)scaled.magnitude;
    if (scaled.too_long || scaled.magnitude != value)
        spell_long_integer(spelling, number, scale, rounded);
    else
        prepend_digits(spelling, rounded ? value / 10 + (value % 10 >= 5) : value);
}

/* Puts in the point, with at least one digit before it, and then the sign. */
static void punctuate(struct spelling *spelling, int places, bool negative)
{
    pad_with_zeros(spelling, places + 1);
    if (places > 0) {
        uint8_t *point = spelling->end - places - 1;
        for (uint8_t *at = --spelling->start; at < point; at++)
            at[0] = at[1];
        *point = to_ebcdic('.');
    }
    if (negative)
        prepend(spelling, '-');
}

static void append_exponent(struct spelling *spelling, char letter, int exponent, int least_digits)
{
    int digits = least_digits;
    while ((uint128)abs(exponent) >= powers_of_ten[digits])
        digits++;
    append(spelling, letter);
    append(spelling, exponent < 0 ? '-' : '+');
    while (digits-- > 0)
        append(spelling, (char)('0' + abs(exponent) / (int)powers_of_ten[digits] % 10));
}

void spell_fixed(struct spelling *spelling, const struct number *number, int places, int scaling,
                 enum rounding rounding)
{
    spell_integer(spelling, number, places + scaling, rounding);
    punctuate(spelling, places, number_is_below_zero(number));
}

void spell_float(struct spelling *spelling, const struct number *number, int places, int significant,
                 enum rounding rounding)
{
    int exponent = number->magnitude == 0 ? 0 : number_decimal_exponent(number) + 1 - (significant - places);
    spell_integer(spelling, number, places - exponent, rounding);
    if (length_of(spelling) > significant) { /* 9.99 has been rounded to 10.00 */
        spelling->end--;
        exponent++;
    }
    punctuate(spelling, places, number_is_below_zero(number));
    append_exponent(spelling, 'E', exponent, EXPONENT_DIGITS);
}

bool spelling_adjust_right(const struct spelling *spelling, uint8_t *field, uint32_t width)
{
    uint32_t length = (uint32_t)length_of(spelling), kept = MINIMUM(length, width);
    memset(field, EBCDIC_BLANK, width - kept);
    memcpy(field + width - kept, spelling->end - kept, kept);
    return kept == length;
}

/* Hexadecimal values are truncated, as on the mainframe. An IEEE value is rounded, and gives up a digit of its
 * mantissa for each one that its exponent needs beyond two. */
static void spell_float_part(struct spelling *spelling, const struct data_type *type, const struct number *number)
{
    int digits = derived_type(type, DATA_FLOAT_DECIMAL).precision, room = digits + 5 + number_is_below_zero(number);
    do
        spell_float(spelling, number, digits - 1, digits, type->is_ieee ? TO_NEAREST : TOWARD_ZERO);
    while (length_of(spelling) > room && --digits > 0);
}

static void spell_fixed_part(struct spelling *spelling, const struct data_type *type, const struct number *number)
{
    struct data_type decimal = derived_type(type, DATA_FIXED_DECIMAL);
    struct number value = number_truncated(number, DECIMAL, decimal.scale);
    if (decimal.scale >= 0 && decimal.scale <= decimal.precision) {
        spell_fixed(spelling, &value, decimal.scale, 0, TOWARD_ZERO);
    } else {
        spell_fixed(spelling, &value, 0, decimal.scale, TOWARD_ZERO);
        append_exponent(spelling, 'F', -decimal.scale, 1);
    }
}

static void spell_part(struct spelling *spelling, const struct data_type *type, const struct number *number)
{
    if (data_is_float(type))
        spell_float_part(spelling, type, number);
    else
        spell_fixed_part(spelling, type, number);
}

struct conversion spell_arithmetic(const struct data_type *type, const struct number part[2], uint8_t *field,
                                   uint32_t width)
{
    struct spelling spelling;
    if (type->is_complex) {
        spell_part(&spelling, type, &part[1]);
        if (*spelling.start != to_ebcdic('-'))
            prepend(&spelling, '+');
        append(&spelling, 'I');
        if (!spelling_adjust_right(&spelling, field, width))
            return CONVERSION_SIZE;
        width -= (uint32_t)length_of(&spelling);
    }
    spell_part(&spelling, type, &part[0]);
    return spelling_adjust_right(&spelling, field, width) ? CONVERSION_DONE : CONVERSION_SIZE;
}

#include "library/conversion/number.h"

#include <math.h>

/* In number * radix**scale, the exponent that falls on the `wanted` radix. */
static int power_of(enum radix wanted, const struct number *number, enum radix radix, int scale)
{
    return (number->radix == wanted ? number->exponent : 0) + (radix == wanted ? scale : 0);
}

bool number_scaled_in_full(const struct number *number, enum radix radix, int scale, struct natural *result)
{
    natural_set(result, number->magnitude);
    return natural_scale(result, power_of(BINARY, number, radix, scale), power_of(DECIMAL, number, radix, scale));
}

static struct scaled scaled_slowly(const struct number *number, enum radix radix, int scale)
{
    struct natural full;
    struct scaled result = { .inexact = number_scaled_in_full(number, radix, scale, &full) };
    result.too_long = full.count > 2;
    result.magnitude = natural_low_bits(&full);
    if (result.too_long && radix == DECIMAL) {
        uint64_t unit = (uint64_t)powers_of_ten[LIMB_DIGITS];
        result.magnitude = natural_divide_by_limb(&full, unit);
        result.magnitude += (uint128)natural_divide_by_limb(&full, unit) * unit;
    }
    return result;
}

static uint128 quotient_of(uint128 dividend, uint128 divisor)
{
    return (dividend | divisor) >> 64 == 0 ? (uint64_t)dividend / (uint64_t)divisor : dividend / divisor;
}

/* In 128 bits where they suffice. */
struct scaled number_rescaled(const struct number *number, enum radix radix, int scale)
{
    int twos = power_of(BINARY, number, radix, scale), tens = power_of(DECIMAL, number, radix, scale);
    uint128 value = number->magnitude;
    if (tens < -NUMBER_DIGITS || tens > NUMBER_DIGITS || twos <= -128 || twos >= 128 ||
        (tens > 0 && __builtin_mul_overflow(value, powers_of_ten[tens], &value)) || bit_length(value) + twos > 128)
        return scaled_slowly(number, radix, scale);

    bool inexact = twos < 0 && value << (128 + twos) != 0;
    value = twos < 0 ? value >> -twos : value << twos;
    if (tens >= 0)
        return (struct scaled){ value, inexact, false };
    uint128 quotient = quotient_of(value, powers_of_ten[-tens]);
    return (struct scaled){ quotient, inexact || quotient * powers_of_ten[-tens] != value, false };
}

struct number number_truncated(const struct number *number, enum radix radix, int scale)
{
    struct scaled kept = number_scaled(number, radix, scale);
    return kept.too_long ? *number : (struct number){ kept.magnitude, -scale, radix, number->negative };
}

int number_decimal_exponent(const struct number *number)
{
    /* The leading bit gives the answer, or one less. */
    int leading_bit = bit_length(number->magnitude) - 1 + power_of(BINARY, number, BINARY, 0);
    int estimate = (int)floor(leading_bit * (M_LN2 / M_LN10)) + power_of(DECIMAL, number, BINARY, 0);
    return estimate + (number_scaled(number, DECIMAL, -estimate).magnitude >= 10);
}

/* The exact value that every arithmetic conversion passes through. */
#pragma once

#include "base/powers_of_ten.h"
#include "library/conversion/natural.h"
#include "library/conversion/outcome.h"

enum radix { BINARY = 2, DECIMAL = 10 };

enum {
    NUMBER_DIGITS = HIGHEST_POWER_OF_TEN, /* the decimal digits that always fit a magnitude */
    LIMB_DIGITS = 19,                     /* and a limb of a natural number */
    /* An exponent that is read is held to these, which lie beyond the range of every FLOAT type. */
    DECIMAL_EXPONENT_LIMIT = 5100,
    BINARY_EXPONENT_LIMIT = 17000,
};

/* magnitude * radix**exponent */
struct number {
    uint128 magnitude;
    int exponent;
    enum radix radix;
    bool negative;
};

static inline struct number number_of_integer(int64_t value)
{
    return (struct number){ value < 0 ? -(uint128)value : (uint128)value, 0, BINARY, value < 0 };
}

static inline bool number_is_below_zero(const struct number *number)
{
    return number->negative && number->magnitude != 0;
}

static inline enum radix radix_of(const struct data_type *type)
{
    return data_is_binary(type) ? BINARY : DECIMAL;
}

struct scaled {
    uint128 magnitude; /* if too_long, the low-order digits */
    bool inexact;      /* a fraction was dropped */
    bool too_long;
};

struct scaled number_rescaled(const struct number *number, enum radix radix, int scale); /* use number_scaled */

/* The integer part of ABS(number) * radix**scale. */
static inline struct scaled number_scaled(const struct number *number, enum radix radix, int scale)
{
    if (number->exponent == -scale && (scale == 0 || number->radix == radix))
        return (struct scaled){ number->magnitude, false, false };
    return number_rescaled(number, radix, scale);
}

/* The same at any length. Returns whether a fraction was dropped. */
bool number_scaled_in_full(const struct number *number, enum radix radix, int scale, struct natural *result);

/* Keeps `scale` places of the given radix. */
struct number number_truncated(const struct number *number, enum radix radix, int scale);

/* FLOOR(LOG10(ABS(number))), for a number that is not zero. */
int number_decimal_exponent(const struct number *number);

/* FLOAT values to and from the host's double and long double, in which short and long results are worked out. */
#pragma once

#include <string.h>

#include "base/big_endian.h"
#include "library/computation/quad.h"

#define DOUBLE_FORMAT ((struct float_format){ sizeof(double), true })

/* IEEE long results come straight from the host's double functions, as in a C program. */
static inline bool double_suffices(struct float_format format)
{
    return format.size == 4 || (format.size == 8 && format.is_ieee);
}

static inline double double_with_bits(uint64_t bits)
{
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline uint64_t bits_of_double(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline double double_of(const struct number *number)
{
    uint128 bits;
    float_encode(DOUBLE_FORMAT, number, TO_NEAREST, &bits);
    return double_with_bits((uint64_t)bits);
}

/* As with number_of_quad, an infinity overflows every format that comes this way. */
static inline struct number number_of_double(double value)
{
    struct number number;
    float_decode(DOUBLE_FORMAT, bits_of_double(value), &number);
    return number;
}

/* For a short or a long value, whose last place is within the range of a double. */
static inline long double long_double_of(const struct number *number)
{
    struct number unit = { 1, number->exponent, BINARY, number->negative };
    return number->magnitude == 0 ? 0 : (long double)(int64_t)number->magnitude * double_of(&unit);
}

static inline struct number number_of_long_double(long double value)
{
#if LDBL_MANT_DIG == 64 /* the x87's format: 64 bits of significand, then the sign and the exponent */
    uint64_t significand;
    uint16_t head;
    memcpy(&significand, &value, sizeof significand);
    memcpy(&head, (char *)&value + sizeof significand, sizeof head);
    return (struct number){ significand, (head & INT16_MAX) - (LDBL_MAX_EXP - 1) - 63, BINARY, head >> 15 };
#else
    return number_of_quad(value);
#endif
}

/* A hexadecimal number is its fraction times this, which has its sign. */
static inline double hexadecimal_unit(uint8_t first_byte, unsigned size)
{
    int exponent = 4 * ((first_byte & 0x7F) - 64) - 8 * ((int)size - 1);
    return double_with_bits((uint64_t)(first_byte >> 7) << 63 | (uint64_t)(exponent + DBL_MAX_EXP - 1)
                                                                    << (DBL_MANT_DIG - 1));
}

/* Rounded, if it is hexadecimal and long. */
static inline double load_double(struct float_format format, const uint8_t *bytes)
{
    uint64_t bits = format.size == 4 ? load32(bytes) : load64(bytes);
    if (!format.is_ieee)
        return (double)(int64_t)(bits & ((UINT64_C(1) << 8 * (format.size - 1)) - 1)) *
               hexadecimal_unit(*bytes, format.size);
    float narrow;
    memcpy(&narrow, &(uint32_t){ (uint32_t)bits }, sizeof narrow);
    return format.size == 4 ? narrow : double_with_bits(bits);
}

/* A long hexadecimal value, exactly. */
static inline long double load_long_hexadecimal(const uint8_t *bytes)
{
    return (long double)(int64_t)(load64(bytes) << 8 >> 8) * hexadecimal_unit(*bytes, 8);
}

/* Results too small for their format are zero, with no UNDERFLOW. */
static inline void raise_unless_underflow(struct conversion stored)
{
    if (stored.outcome != CONVERTED && stored.outcome != CONVERTED_WITH_UNDERFLOW)
        raise_outcome(stored);
}

static inline void store_nearest(const struct item *result, struct number value)
{
    raise_unless_underflow(store_parts(result, (struct number[]){ value, number_of_integer(0) }, TO_NEAREST));
}

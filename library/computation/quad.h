/* The host's IEEE quadruple precision. Its 113 bits hold a FLOAT value of any length exactly. */
#pragma once

#include <complex.h>
#include <float.h>
#include <math.h>

#include "library/computation/assign.h"
#include "library/conversion/floating.h"

#if LDBL_MANT_DIG == 113
typedef long double quad;
typedef long double _Complex complex_quad;
#define QUAD(name) name##l
#else
#include <quadmath.h>
typedef __float128 quad;
typedef __complex128 complex_quad;
#define QUAD(name) name##q
#endif

/* The format in which a result is worked out: its own if it is FLOAT, otherwise extended. */
struct float_format working_format(const struct data_type *result);

/* One part of an operand, converted to the format: a number whose radix is BINARY. */
struct number operand_in_format(const struct operand *operand, bool imaginary, struct float_format format);

quad quad_of(const struct number *number);
complex_quad complex_operand(const struct operand *operand, struct float_format format);

/* An infinity becomes a number that overflows every format. */
struct number number_of_quad(quad value);

/* Raises no condition, since a caller may want to ignore UNDERFLOW. */
struct conversion store_parts(const struct item *result, const struct number part[2], enum rounding rounding);
struct conversion store_complex(const struct item *result, complex_quad value, enum rounding rounding);

static inline complex_quad complex_of(quad real, quad imaginary)
{
    complex_quad value = real;
    __imag__ value = imaginary;
    return value;
}

/* FLOAT arithmetic of any length and mode. An operation is done in quadruple precision and shortened once, as the
 * hardware would shorten it. */
#include <string.h>

#include "library/computation/arithmetic.h"
#include "library/computation/mathematical.h"
#include "library/computation/powers.h"
#include "library/conversion/precision.h"

static void store(const struct item *result, complex_quad value)
{
    raise_outcome(store_complex(result, value, native_rounding(working_format(&result->type))));
}

/* A product, a quotient or a power can underflow quadruple precision itself. */
void store_product(const struct item *result, complex_quad value, bool has_zero_factor)
{
    store(result, value);
    if (value == 0 && !has_zero_factor)
        raise_plain(CONDITION_UNDERFLOW);
}

enum { FRACTION_BITS = 112, EXPONENT_BIAS = 16383 }; /* of a quad */

/* A normal quad, which every hexadecimal value is but zero. */
struct unpacked {
    uint128 bits, significand;
    int exponent;
};

static struct unpacked unpack(quad x)
{
    const uint128 unit = (uint128)1 << FRACTION_BITS;
    uint128 bits;
    memcpy(&bits, &x, sizeof bits);
    return (struct unpacked){ bits, bits % unit + unit, (int)(bits << 1 >> (FRACTION_BITS + 1)) - EXPONENT_BIAS };
}

/* A quotient that is not exact must not be rounded up before it is truncated. Times the divisor it differs from the
 * dividend by less than the divisor, so the low-order bits of the two are enough to tell which is greater. */
static quad truncated_quotient(quad x, quad y)
{
    quad quotient = x / y;
    if (x == 0)
        return quotient;
    struct unpacked dividend = unpack(x), divisor = unpack(y), result = unpack(quotient);
    int places = FRACTION_BITS + dividend.exponent - divisor.exponent - result.exponent;
    result.bits -= (__int128)(result.significand * divisor.significand - (dividend.significand << places)) > 0;
    memcpy(&quotient, &result.bits, sizeof quotient);
    return quotient;
}

/* The textbook form is exact wherever the quotient is. Only IEEE extended operands can take it out of range. */
static complex_quad divide(complex_quad x, complex_quad y, struct float_format format)
{
    if (__imag__ x == 0 && __imag__ y == 0)
        return format.is_ieee ? __real__ x / __real__ y : truncated_quotient(__real__ x, __real__ y);
    complex_quad product = x * QUAD(conj)(y);
    quad norm = __real__ y * __real__ y + __imag__ y * __imag__ y;
    if (!__builtin_isnormal(norm) || !__builtin_isnormal(QUAD(fabs)(__real__ product) + QUAD(fabs)(__imag__ product)))
        return x / y;
    return complex_of(__real__ product / norm, __imag__ product / norm);
}

/* REM has the sign of the dividend. MOD is never negative, and however small a negative dividend is, stays below the
 * divisor's magnitude. */
static void store_remainder(const struct item *result, quad x, quad y, bool is_mod)
{
    quad remainder = QUAD(fmod)(x, y), modulus = QUAD(fabs)(y);
    if (is_mod && remainder < 0)
        raise_outcome(store_complex(result, QUAD(fmin)(remainder + modulus, QUAD(nextafter)(modulus, 0)), TOWARD_ZERO));
    else
        store(result, remainder);
}

/* ROUND of a FLOAT value ignores the number of places. It sets the last bit of the fraction, which undoes the
 * downward bias of hexadecimal truncation; an IEEE value has none. */
static void round_float(const struct item *result, complex_quad x)
{
    struct float_format format = working_format(&result->type);
    store(result, x);
    if (format.is_ieee)
        return;
    result->data[format.size - 1] |= __real__ x != 0;
    if (result->type.is_complex)
        result->data[2 * format.size - 1] |= __imag__ x != 0;
}

void float_operate(enum arithmetic_operation operation, const struct item *result, const struct operand *left,
                   const struct operand *right)
{
    if (operation == ARITHMETIC_POWER) {
        float_power(result, left, right);
        return;
    }
    if (operation == ARITHMETIC_ATAN || operation == ARITHMETIC_ATAND) {
        float_arctangent(result, left, right, operation == ARITHMETIC_ATAND);
        return;
    }
    struct float_format format = working_format(&result->type);
    complex_quad x = complex_operand(left, format), y = complex_operand(right, format);
    switch (operation) {
    case ARITHMETIC_ADD: store(result, x + y); break;
    case ARITHMETIC_SUBTRACT: store(result, x - y); break;
    case ARITHMETIC_MULTIPLY: store_product(result, x * y, x == 0 || y == 0); break;
    case ARITHMETIC_DIVIDE:
        y == 0 ? raise_zero_divide(result) : store_product(result, divide(x, y, format), x == 0);
        break;
    case ARITHMETIC_MOD:
    case ARITHMETIC_REM:
        if (__real__ y == 0)
            raise_zero_divide(result);
        else
            store_remainder(result, __real__ x, __real__ y, operation == ARITHMETIC_MOD);
        break;
    case ARITHMETIC_MAX: store(result, __real__ x < __real__ y ? y : x); break;
    case ARITHMETIC_MIN: store(result, __real__ x < __real__ y ? x : y); break;
    default: round_float(result, x); break;
    }
}

void float_function(enum arithmetic_function function, const struct item *result, const struct operand *operand)
{
    complex_quad x = complex_operand(operand, working_format(&result->type));
    switch (function) {
    case FUNCTION_NEGATE: store(result, -x); break;
    case FUNCTION_ABS: raise_outcome(store_complex(result, QUAD(cabs)(x), TO_NEAREST)); break;
    case FUNCTION_FLOOR: store(result, QUAD(floor)(__real__ x)); break;
    case FUNCTION_CEIL: store(result, QUAD(ceil)(__real__ x)); break;
    case FUNCTION_TRUNC: store(result, QUAD(trunc)(__real__ x)); break;
    default: store(result, QUAD(conj)(x)); break;
    }
}

/* The operands are compared at the greater of their lengths as FLOAT. */
int float_compare(const struct operand *left, const struct operand *right)
{
    bool is_binary = data_is_binary(&left->type) || data_is_binary(&right->type);
    struct data_type first = derived_type(&left->type, is_binary ? DATA_FLOAT_BINARY : DATA_FLOAT_DECIMAL);
    struct data_type second = derived_type(&right->type, first.kind);
    struct float_format format = float_format_of(first.precision > second.precision ? &first : &second);
    format.is_ieee = data_is_float(&left->type) ? left->type.is_ieee : right->type.is_ieee;
    complex_quad x = complex_operand(left, format), y = complex_operand(right, format);
    if (left->type.is_complex || right->type.is_complex)
        return x != y;
    return (__real__ x > __real__ y) - (__real__ x < __real__ y);
}

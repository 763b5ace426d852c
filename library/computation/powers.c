#include "library/computation/powers.h"

#include "library/computation/arithmetic.h"
#include "library/computation/domain.h"
#include "library/computation/host_float.h"

/* Zero may be raised only to a positive power. */
static void check_zero_base(bool is_allowed, bool is_complex, bool is_integer, struct float_format format)
{
    static const struct oncodes oncodes[2][2] = { { { 1552, 1553, 1561 }, { 1550, 1551, 1560 } },
                                                  { { 1556, 1557, 1563 }, { 1554, 1555, 1562 } } };
    if (!is_allowed)
        raise_domain_error(oncodes[is_complex][is_integer], format, "zero raised to a power",
                           is_complex ? "that is not real and positive" : "that is not positive");
}

static complex_quad times(complex_quad x, complex_quad y, bool is_complex)
{
    return is_complex ? x * y : __real__ x * __real__ y;
}

/* By repeated squaring, and shortened as a product is, so that X**2 equals X*X. */
static void integer_power(const struct item *result, const struct operand *base, int64_t exponent)
{
    struct float_format format = working_format(&result->type);
    bool is_complex = base->type.is_complex;
    complex_quad x = complex_operand(base, format), power = exponent == 0 ? 1 : x;
    check_zero_base(exponent > 0 || x != 0, is_complex, true, format);
    uint64_t count = (uint64_t)(exponent < 0 ? -exponent : exponent);
    for (int bit = bit_length(count) - 2; bit >= 0; bit--) {
        power = times(power, power, is_complex);
        if (count >> bit & 1)
            power = times(power, x, is_complex);
    }
    if (exponent < 0)
        power = is_complex ? 1 / power : 1 / __real__ power;
    store_product(result, power, x == 0);
}

static void complex_power(const struct item *result, const struct operand *base, const struct operand *exponent)
{
    struct float_format format = working_format(&result->type);
    complex_quad x = complex_operand(base, format), y = complex_operand(exponent, format);
    check_zero_base(x != 0 || (__real__ y > 0 && __imag__ y == 0), true, false, format);
    if (x != 0)
        check_angle(__imag__(y * QUAD(clog)(x)), format, "a complex power");
    raise_unless_underflow(store_complex(result, x == 0 ? 0 : QUAD(cpow)(x, y), TO_NEAREST));
}

/* The language defines this as EXP(y * LOG(x)), so a negative base is an error even if y is a whole number. */
static void real_power(const struct item *result, const struct operand *base, const struct operand *exponent)
{
    struct float_format format = working_format(&result->type);
    struct number x = operand_in_format(base, false, format), y = operand_in_format(exponent, false, format);
    check_zero_base(x.magnitude != 0 || (y.magnitude != 0 && !y.negative), false, false, format);
    if (number_is_below_zero(&x) && y.magnitude != 0)
        raise_outside_domain(POSITIVE, format, "a negative number raised to a power",
                             "whose type is not that of an integer");
    if (format.size == sizeof(quad))
        store_nearest(result, number_of_quad(QUAD(pow)(quad_of(&x), quad_of(&y))));
    else if (double_suffices(format))
        store_nearest(result, number_of_double(pow(double_of(&x), double_of(&y))));
    else
        store_nearest(result, number_of_long_double(powl(long_double_of(&x), long_double_of(&y))));
}

void float_power(const struct item *result, const struct operand *base, const struct operand *exponent)
{
    int64_t count;
    if (operand_is_integer(exponent, &count))
        integer_power(result, base, count);
    else if (base->type.is_complex || exponent->type.is_complex)
        complex_power(result, base, exponent);
    else
        real_power(result, base, exponent);
}

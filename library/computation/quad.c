#include "library/computation/quad.h"

#include <string.h>

#include "library/conversion/coded.h"
#include "library/conversion/convert.h"

static const struct float_format quad_format = { sizeof(quad), true };

struct float_format working_format(const struct data_type *result)
{
    return data_is_coded_float(result) ? float_format_of(result) : quad_format;
}

struct number operand_in_format(const struct operand *operand, bool imaginary, struct float_format format)
{
    struct number number = operand->part[imaginary];
    const struct data_type *type = &operand->type;
    if (data_is_coded_float(type) && type->is_ieee == format.is_ieee && data_part_size(type) <= format.size)
        return number;
    uint128 bits;
    raise_outcome(float_encode(format, &number, native_rounding(format), &bits));
    float_decode(format, bits, &number);
    return number;
}

quad quad_of(const struct number *number)
{
    uint128 bits;
    quad value;
    float_encode(quad_format, number, TO_NEAREST, &bits);
    memcpy(&value, &bits, sizeof value);
    return value;
}

complex_quad complex_operand(const struct operand *operand, struct float_format format)
{
    struct number real = operand_in_format(operand, false, format);
    if (!operand->type.is_complex)
        return quad_of(&real);
    struct number imaginary = operand_in_format(operand, true, format);
    return complex_of(quad_of(&real), quad_of(&imaginary));
}

/* An exponent field of all ones, read as an ordinary one, is already beyond the greatest finite value. */
struct number number_of_quad(quad value)
{
    uint128 bits;
    struct number number;
    memcpy(&bits, &value, sizeof bits);
    float_decode(quad_format, bits, &number);
    return number;
}

struct conversion store_parts(const struct item *result, const struct number part[2], enum rounding rounding)
{
    if (!data_is_coded_float(&result->type))
        return value_store(result, part);
    struct float_format format = float_format_of(&result->type);
    struct conversion real = float_store(format, result->data, &part[0], rounding);
    if (!result->type.is_complex)
        return real;
    struct conversion imaginary = float_store(format, result->data + format.size, &part[1], rounding);
    return imaginary.outcome == CONVERTED_WITH_OVERFLOW ? imaginary : conversion_worse(real, imaginary);
}

struct conversion store_complex(const struct item *result, complex_quad value, enum rounding rounding)
{
    return store_parts(result, (struct number[]){ number_of_quad(__real__ value), number_of_quad(__imag__ value) },
                       rounding);
}

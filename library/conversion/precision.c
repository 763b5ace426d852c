#include "library/conversion/precision.h"

#include <stdlib.h>

#include "base/memory.h"

enum { DEFAULT_BINARY_PRECISION = 15, DEFAULT_DECIMAL_PRECISION = 5 };

int binary_digits_for(int decimal_digits)
{
    return decimal_digits < 0 ? -binary_digits_for(-decimal_digits) : (decimal_digits * 332 + 99) / 100;
}

int decimal_digits_for(int binary_digits)
{
    return binary_digits < 0 ? -decimal_digits_for(-binary_digits) : (binary_digits * 100 + 331) / 332;
}

struct data_type derived_arithmetic(const struct data_type *source)
{
    struct data_type type = { .is_complex = source->is_complex, .is_ieee = source->is_ieee };
    switch (source->kind) {
    case DATA_FIXED_PICTURE:
        type.kind = DATA_FIXED_DECIMAL;
        type.precision = source->precision;
        type.scale = source->scale;
        return type;
    case DATA_FLOAT_PICTURE:
        type.kind = DATA_FLOAT_DECIMAL;
        type.precision = source->precision;
        return type;
    case DATA_BIT:
        type.kind = DATA_FIXED_BINARY;
        type.precision = FIXED_BINARY_USUAL;
        return type;
    case DATA_CHARACTER:
    case DATA_CHARACTER_PICTURE:
    case DATA_GRAPHIC:
        type.kind = DATA_FIXED_DECIMAL;
        type.precision = FIXED_DECIMAL_USUAL;
        return type;
    default: return *source;
    }
}

static int in_base_of(const struct data_type *target, const struct data_type *source, int digits)
{
    if (data_is_binary(target) == data_is_binary(source))
        return digits;
    return data_is_binary(target) ? binary_digits_for(digits) : decimal_digits_for(digits);
}

static int precision_limit(const struct data_type *target, const struct data_type *source)
{
    switch (target->kind) {
    case DATA_FIXED_BINARY: return source->precision > FIXED_DECIMAL_USUAL ? FIXED_BINARY_LIMIT : FIXED_BINARY_USUAL;
    case DATA_FIXED_DECIMAL: return FIXED_DECIMAL_LIMIT;
    /* 16 decimal digits come to 54 binary ones, but a change of base does not make a long value extended. */
    case DATA_FLOAT_BINARY:
        return !data_is_binary(source) && source->precision <= FLOAT_DECIMAL_LONG ? FLOAT_BINARY_LONG
                                                                                  : FLOAT_BINARY_LIMIT;
    default: return FLOAT_DECIMAL_LIMIT;
    }
}

struct data_type derived_type(const struct data_type *source, enum data_kind kind)
{
    struct data_type from = derived_arithmetic(source);
    if (from.kind == kind)
        return from;
    struct data_type type = { .kind = kind, .is_complex = from.is_complex, .is_ieee = from.is_ieee };
    if (data_is_float(&from) && data_is_fixed(&type)) {
        type.precision = data_is_binary(&type) ? DEFAULT_BINARY_PRECISION : DEFAULT_DECIMAL_PRECISION;
        return type;
    }
    /* Between the bases of FIXED data the precision gains one digit. */
    int precision = in_base_of(&type, &from, from.precision) + data_is_fixed(&type);
    type.precision = (uint8_t)MINIMUM(precision, precision_limit(&type, &from));
    if (data_is_fixed(&type)) {
        int scale = in_base_of(&type, &from, from.scale);
        type.scale = (int16_t)MAXIMUM(SCALE_LOWEST, MINIMUM(scale, SCALE_HIGHEST));
    }
    return type;
}

/* FLOAT adds a sign, a point, E and a signed exponent of two digits. FIXED adds a sign, a point and a zero before that;
 * or, where the point lies outside the digits, a sign, F and a signed scale factor. */
static uint32_t real_character_length(const struct data_type *source)
{
    if (data_is_float(source))
        return derived_type(source, DATA_FLOAT_DECIMAL).precision + 6U;
    struct data_type type = derived_type(source, DATA_FIXED_DECIMAL);
    if (type.scale >= 0 && type.scale <= type.precision)
        return type.precision + 3U;
    return type.precision + 3U + (abs(type.scale) < 10 ? 1 : abs(type.scale) < 100 ? 2 : 3);
}

uint32_t derived_character_length(const struct data_type *source, uint32_t length)
{
    if (data_is_picture(source))
        return data_size(source, 0);
    if (!data_is_coded(source))
        return length;
    return source->is_complex ? 2 * real_character_length(source) + 1 : real_character_length(source);
}

uint32_t derived_bit_length(const struct data_type *source, uint32_t length)
{
    if (!data_is_arithmetic(source))
        return derived_character_length(source, length);
    int whole_digits = source->precision - (data_is_fixed(source) ? source->scale : 0);
    int bits = data_is_binary(source) ? whole_digits : binary_digits_for(whole_digits);
    int usual = data_is_binary(source) ? FIXED_BINARY_USUAL : FIXED_DECIMAL_USUAL;
    bool is_long = data_is_fixed(source) && source->precision > usual;
    int limit = is_long ? FIXED_BINARY_LIMIT + source->is_unsigned : FIXED_BINARY_USUAL;
    return bits <= 0 ? 0 : (uint32_t)MINIMUM(bits, limit);
}

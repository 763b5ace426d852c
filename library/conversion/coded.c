#include "library/conversion/coded.h"

#include "base/big_endian.h"
#include "cpu360/decimal.h"
#include "cpu360/digits.h"
#include "library/conversion/editing.h"
#include "library/conversion/precision.h"

enum { DIGITS_IN_A_WORD = 16 };

/* Up to 16 big-endian bytes. The two loads of a pair may overlap. */
static inline uint128 load_bytes(const uint8_t *data, uint32_t size)
{
    if (size >= 8)
        return (uint128)load64(data) << 8 * (size - 8) | load64(data + size - 8);
    if (size >= 4)
        return (uint64_t)load32(data) << 8 * (size - 4) | load32(data + size - 4);
    return size == 1 ? data[0] : (uint32_t)load16(data) << 8 * (size - 2) | load16(data + size - 2);
}

static inline void store_bytes(uint8_t *data, uint32_t size, uint128 value)
{
    if (size >= 8) {
        store64(data, (uint64_t)(value >> 8 * (size - 8)));
        store64(data + size - 8, (uint64_t)value);
    } else if (size >= 4) {
        store32(data, (uint32_t)((uint64_t)value >> 8 * (size - 4)));
        store32(data + size - 4, (uint32_t)value);
    } else {
        for (uint32_t i = 0; i < size; i++)
            data[i] = (uint8_t)((uint32_t)value >> 8 * (size - 1 - i));
    }
}

/* Up to 31 digits and a sign, taken as two words of 16 digits. */
static bool load_packed(const uint8_t *data, uint32_t size, struct number *number)
{
    uint128 packed = load_bytes(data, size);
    unsigned sign = packed & 0xF;
    uint64_t low = (uint64_t)(packed >> 4), high = (uint64_t)(packed >> 68);
    number->negative = sign_is_minus(sign);
    number->magnitude = digits_to_binary(low);
    if (high != 0)
        number->magnitude += digits_to_binary(high) * powers_of_ten[DIGITS_IN_A_WORD];
    return sign > 9 && !digits_above_nine(low) && !digits_above_nine(high);
}

static struct conversion store_packed(const struct data_type *type, uint8_t *data, const struct number *number)
{
    uint32_t size = data_part_size(type);
    struct scaled scaled = number_scaled(number, DECIMAL, type->scale);
    bool fits = !scaled.too_long && scaled.magnitude < powers_of_ten[type->precision];
    uint128 kept = fits ? scaled.magnitude : scaled.magnitude % powers_of_ten[2 * size - 1];
    uint128 word = powers_of_ten[DIGITS_IN_A_WORD];
    uint128 digits = kept < word ? digits_from_binary((uint64_t)kept)
                                 : (uint128)digits_from_binary((uint64_t)(kept / word)) << 64 |
                                       digits_from_binary((uint64_t)(kept % word));
    store_bytes(data, size, digits << 4 | (number->negative && kept != 0 ? PACKED_MINUS : PACKED_PLUS));
    return fits ? CONVERSION_DONE : CONVERSION_SIZE;
}

static void load_binary(const struct data_type *type, const uint8_t *data, struct number *number)
{
    uint32_t size = data_part_size(type);
    uint128 bits = load_bytes(data, size);
    number->negative = !type->is_unsigned && data[0] >> 7;
    number->magnitude = number->negative ? ((uint128)1 << 8 * size) - bits : bits;
}

static struct conversion store_binary(const struct data_type *type, uint8_t *data, const struct number *number)
{
    struct scaled scaled = number_scaled(number, BINARY, type->scale);
    bool negative = number->negative && scaled.magnitude != 0;
    store_bytes(data, data_part_size(type), negative ? -scaled.magnitude : scaled.magnitude);
    /* Two's complement reaches one further below zero than above. */
    bool fits = !scaled.too_long && (scaled.magnitude - negative) >> type->precision == 0;
    return fits && !(negative && type->is_unsigned) ? CONVERSION_DONE : CONVERSION_SIZE;
}

struct conversion float_store(struct float_format format, uint8_t *data, const struct number *number,
                              enum rounding rounding)
{
    uint128 bits;
    struct conversion result = float_encode(format, number, rounding, &bits);
    store_bytes(data, format.size, bits);
    return result;
}

bool number_load(const struct data_type *type, const uint8_t *data, struct number *number)
{
    number->exponent = -type->scale;
    number->radix = radix_of(type);
    switch (type->kind) {
    case DATA_FIXED_BINARY: load_binary(type, data, number); return true;
    case DATA_FIXED_DECIMAL: return load_packed(data, data_part_size(type), number);
    case DATA_FLOAT_BINARY:
    case DATA_FLOAT_DECIMAL: {
        struct float_format format = float_format_of(type);
        return float_decode(format, load_bytes(data, format.size), number);
    }
    default: return picture_read(type, data, number);
    }
}

struct conversion number_store(const struct data_type *type, uint8_t *data, const struct number *number)
{
    switch (type->kind) {
    case DATA_FIXED_BINARY: return store_binary(type, data, number);
    case DATA_FIXED_DECIMAL: return store_packed(type, data, number);
    case DATA_FLOAT_BINARY:
    case DATA_FLOAT_DECIMAL: {
        struct float_format format = float_format_of(type);
        return float_store(format, data, number, native_rounding(format));
    }
    default: return picture_edit(type, data, number);
    }
}

struct number number_in_base(const struct number *number, const struct data_type *source,
                             const struct data_type *target)
{
    if (source->scale <= 0 || !data_is_fixed(source) || !data_is_fixed(target) || radix_of(source) == radix_of(target))
        return *number;
    int places = data_is_binary(target) ? binary_digits_for(source->scale) : decimal_digits_for(source->scale);
    return number_truncated(number, radix_of(target), places);
}

/* Sizes of the computational types, and their data element descriptors. */
#include "library/abi/ded.h"

#include <string.h>

#include "base/big_endian.h"
#include "base/memory.h"

#define PICTURE_ROW(name, digits, characters) { digits, characters },
const struct picture_code_facts picture_code_table[PICTURE_CODE_COUNT] = { PICTURE_CODES(PICTURE_ROW) };

/* The second byte. Version 2 has no IEEE and no UNSIGNED data, and leaves those bits unused. */
enum {
    FLAG_IEEE = 0x80,
    FLAG_UNSIGNED = 0x40,
    FLAG_EXTENDED = 0x10,
    FLAG_DECIMAL = 0x04,
    FLAG_LONG = 0x02,
    FLAG_COMPLEX = 0x01,
};

enum { SCALE_BIAS = 128 };

static const struct ded_form {
    uint8_t code, varying_code;
    uint8_t header_size;
    uint8_t precision_limit;
} forms[] = {
    [DATA_FIXED_BINARY] = { 0x00, 0x00, 4, FIXED_BINARY_LIMIT },
    [DATA_FIXED_DECIMAL] = { 0x04, 0x04, 4, FIXED_DECIMAL_LIMIT },
    [DATA_FLOAT_BINARY] = { 0x08, 0x08, 3, FLOAT_BINARY_LIMIT },
    [DATA_FLOAT_DECIMAL] = { 0x08, 0x08, 3, FLOAT_DECIMAL_LIMIT },
    [DATA_FIXED_PICTURE] = { 0x14, 0x14, 8, FIXED_DECIMAL_LIMIT },
    [DATA_FLOAT_PICTURE] = { 0x1C, 0x1C, 8, FLOAT_DECIMAL_LIMIT },
    [DATA_CHARACTER_PICTURE] = { 0x30, 0x30, 6, 0 },
    [DATA_CHARACTER] = { 0x20, 0x28, 2, 0 },
    [DATA_BIT] = { 0x24, 0x2C, 2, 0 },
    [DATA_GRAPHIC] = { 0xA0, 0xA8, 2, 0 },
};

uint32_t data_alignment(const struct data_type *type)
{
    if (type->is_varying)
        return 2;
    if (!data_is_coded(type) || type->kind == DATA_FIXED_DECIMAL)
        return 1;
    uint32_t size = data_part_size(type);
    return size < 8 ? size : 8;
}

bool data_types_equal(const struct data_type *a, const struct data_type *b)
{
    return a->kind == b->kind && a->precision == b->precision && a->scale == b->scale &&
           a->is_complex == b->is_complex && a->is_unsigned == b->is_unsigned && a->is_varying == b->is_varying &&
           (a->is_ieee == b->is_ieee || !data_is_float(a)) && a->code_count == b->code_count &&
           (a->code_count == 0 || memcmp(a->codes, b->codes, a->code_count) == 0);
}

size_t ded_size(const struct data_type *type)
{
    return (size_t)forms[type->kind].header_size + type->code_count;
}

static uint8_t flags_of(const struct data_type *type)
{
    bool coded_float = data_is_coded_float(type);
    return (uint8_t)((type->is_ieee ? FLAG_IEEE : 0) | (type->is_unsigned ? FLAG_UNSIGNED : 0) |
                     (type->is_complex ? FLAG_COMPLEX : 0) |
                     (data_is_arithmetic(type) && !data_is_binary(type) ? FLAG_DECIMAL : 0) |
                     (coded_float && data_part_size(type) == 8 ? FLAG_LONG : 0) |
                     (coded_float && data_part_size(type) == 16 ? FLAG_EXTENDED : 0));
}

void ded_encode(const struct data_type *type, uint8_t *ded)
{
    const struct ded_form *form = &forms[type->kind];
    uint8_t header[8] = { type->is_varying ? form->varying_code : form->code,
                          flags_of(type),
                          type->precision,
                          (uint8_t)(type->scale + SCALE_BIAS),
                          (uint8_t)type->code_count,
                          (uint8_t)type->field_length };
    if (type->kind == DATA_CHARACTER_PICTURE) {
        store16(header + 2, type->field_length);
        store16(header + 4, type->field_length);
    }
    memcpy(ded, header, form->header_size);
    if (type->code_count != 0)
        memcpy(ded + form->header_size, type->codes, type->code_count);
}

/* The two FLOAT kinds have one code, and a flag tells them apart. */
static bool decode_kind(const uint8_t *ded, struct data_type *type)
{
    for (size_t kind = 0; kind < COUNT_OF(forms); kind++)
        if (ded[0] == forms[kind].code || ded[0] == forms[kind].varying_code) {
            type->kind = kind == DATA_FLOAT_BINARY && ded[1] & FLAG_DECIMAL ? DATA_FLOAT_DECIMAL : (enum data_kind)kind;
            type->is_varying = ded[0] != forms[kind].code;
            return true;
        }
    return false;
}

static bool decode_arithmetic(const uint8_t *ded, struct data_type *type)
{
    type->is_complex = ded[1] & FLAG_COMPLEX;
    type->is_unsigned = type->kind == DATA_FIXED_BINARY && ded[1] & FLAG_UNSIGNED;
    type->precision = ded[2];
    if (forms[type->kind].header_size > 3)
        type->scale = (int16_t)(ded[3] - SCALE_BIAS);
    return type->precision >= 1 && type->precision <= forms[type->kind].precision_limit + type->is_unsigned;
}

/* Editing relies on no more than this: that the codes exist, that they fill the field exactly, and that a fixed-point
 * picture has no more digit positions than its precision. */
static bool decode_picture(const uint8_t *ded, size_t available, struct data_type *type)
{
    bool numeric = type->kind != DATA_CHARACTER_PICTURE;
    type->code_count = numeric ? ded[4] : load16(ded + 2);
    type->field_length = numeric ? ded[5] : type->code_count;
    type->codes = ded + forms[type->kind].header_size;
    if (available < ded_size(type) || type->field_length > INT16_MAX)
        return false;
    unsigned characters = 0, digits = 0;
    for (unsigned i = 0; i < type->code_count; i++) {
        uint8_t code = type->codes[i];
        if (code >= PICTURE_CODE_COUNT || (code < PICTURE_ANY_CHARACTER) != numeric)
            return false;
        characters += picture_code_table[code].characters;
        digits += picture_code_table[code].digits;
    }
    if (characters != type->field_length || characters == 0)
        return false;
    return type->kind != DATA_FIXED_PICTURE || type->codes[0] == PICTURE_STERLING || digits <= type->precision;
}

bool ded_decode(const uint8_t *ded, size_t available, struct data_type *type)
{
    *type = (struct data_type){ 0 };
    if (available < 2 || !decode_kind(ded, type) || available < forms[type->kind].header_size)
        return false;
    type->is_ieee = ded[1] & FLAG_IEEE;
    if (data_is_arithmetic(type) && !decode_arithmetic(ded, type))
        return false;
    return !data_is_picture(type) || decode_picture(ded, available, type);
}

#include "compiler/semantics/type.h"

#include "base/graphic.h"
#include "library/abi/entries.h"
#include "library/abi/linkage.h"

const struct type type_none = { .kind = TYPE_NONE };
const struct type type_fullword = { .kind = TYPE_FIXED, .is_binary = true, .precision = { 31, 0 }, .is_aligned = true };
const struct type type_halfword = { .kind = TYPE_FIXED, .is_binary = true, .precision = { 15, 0 }, .is_aligned = true };
const struct type type_boolean = { .kind = TYPE_BIT, .length = 1, .is_aligned = true };
const struct type type_pointer = { .kind = TYPE_POINTER, .is_aligned = true };

struct type type_fixed(bool is_binary, int digits, int scale)
{
    return (
        struct type){ .kind = TYPE_FIXED, .is_binary = is_binary, .precision = { digits, scale }, .is_aligned = true };
}

struct type type_float(bool is_binary, int digits)
{
    return (struct type){ .kind = TYPE_FLOAT, .is_binary = is_binary, .precision = { digits, 0 }, .is_aligned = true };
}

struct type type_string(enum type_kind kind, int32_t length, bool is_varying)
{
    return (struct type){ .kind = kind, .length = length, .is_varying = is_varying, .is_aligned = true };
}

struct type type_of_kind(enum type_kind kind)
{
    return (struct type){ .kind = kind, .is_aligned = true };
}

bool type_is_arithmetic(struct type type)
{
    return type.kind == TYPE_FIXED || type.kind == TYPE_FLOAT ||
           (type.kind == TYPE_PICTURE && data_is_arithmetic(type.picture));
}

bool type_is_string(struct type type)
{
    return type.kind >= TYPE_CHARACTER && type.kind <= TYPE_BIT;
}

bool type_is_computational(struct type type)
{
    return type.kind >= TYPE_FIXED && type.kind <= TYPE_BIT;
}

bool type_is_locator(struct type type)
{
    return type.kind == TYPE_POINTER || type.kind == TYPE_OFFSET;
}

bool type_is_ordinal(struct type type)
{
    return type.kind == TYPE_FIXED && type.ordinal;
}

bool type_has_length(struct type type)
{
    return type_is_string(type) || type.kind == TYPE_AREA;
}

bool type_is_stateful(struct type type)
{
    return type.kind == TYPE_AREA || type.kind == TYPE_TASK || type.kind == TYPE_EVENT;
}

bool type_is_integer(struct type type)
{
    return type.kind == TYPE_FIXED && type.is_binary && !type.is_complex && type.precision.scale == 0;
}

int32_t type_part_size(struct type type)
{
    struct data_type data = type_to_data(type, false);
    return (int32_t)data_part_size(&data);
}

int32_t type_size(struct type type)
{
    if (type_is_computational(type)) {
        struct data_type data = type_to_data(type, false);
        return (int32_t)data_size(&data, type_is_string(type) ? (uint32_t)type.length : 0);
    }
    switch (type.kind) {
    case TYPE_POINTER:
    case TYPE_OFFSET: return 4;
    case TYPE_FILE: return FILE_VALUE_SIZE;
    case TYPE_ENTRY: return ENTRY_VALUE_SIZE;
    case TYPE_LABEL: return LABEL_VALUE_SIZE;
    case TYPE_AREA: return AREA_HEADER_SIZE + type.length;
    case TYPE_TASK: return TASK_VARIABLE_SIZE;
    case TYPE_EVENT: return EVENT_VARIABLE_SIZE;
    case TYPE_STORAGE: return type.length;
    default: return 0;
    }
}

int32_t type_alignment(struct type type)
{
    if (type_is_computational(type)) {
        struct data_type data = type_to_data(type, false);
        return (int32_t)data_alignment(&data);
    }
    return type.kind == TYPE_AREA || type.kind == TYPE_STORAGE ? 8 : 4;
}

int32_t type_unit(struct type type)
{
    return type.kind == TYPE_GRAPHIC ? GRAPHIC_SIZE : 1;
}

int32_t type_length_limit(enum type_kind string)
{
    return string == TYPE_GRAPHIC ? GRAPHIC_LENGTH_LIMIT : STRING_LENGTH_LIMIT;
}

bool type_equal(struct type left, struct type right)
{
    if (left.kind != right.kind)
        return false;
    if (!type_is_computational(left))
        return left.kind != TYPE_AREA || left.length == right.length;
    struct data_type left_data = type_to_data(left, false), right_data = type_to_data(right, false);
    return data_types_equal(&left_data, &right_data) && (!type_is_string(left) || left.length == right.length);
}

struct data_type type_to_data(struct type type, bool is_ieee)
{
    struct data_type data = { 0 };
    if (type.kind == TYPE_PICTURE) {
        data = *type.picture;
    } else if (type_is_string(type)) {
        data.kind = type.kind == TYPE_BIT ? DATA_BIT : type.kind == TYPE_GRAPHIC ? DATA_GRAPHIC : DATA_CHARACTER;
        data.is_varying = type.is_varying;
    } else {
        if (type.kind == TYPE_FIXED)
            data.kind = type.is_binary ? DATA_FIXED_BINARY : DATA_FIXED_DECIMAL;
        else
            data.kind = type.is_binary ? DATA_FLOAT_BINARY : DATA_FLOAT_DECIMAL;
        data.precision = (uint8_t)type.precision.digits;
        data.scale = (int16_t)type.precision.scale;
        data.is_unsigned = type.is_unsigned;
    }
    data.is_complex = type.is_complex;
    data.is_ieee = is_ieee;
    return data;
}

struct type type_from_data(const struct data_type *data)
{
    struct type type = data_is_fixed(data) ? type_fixed(data_is_binary(data), data->precision, data->scale)
                                           : type_float(data_is_binary(data), data->precision);
    type.is_complex = data->is_complex;
    type.is_unsigned = data->is_unsigned;
    return type;
}

static const char *arithmetic_text(struct arena *arena, struct type type)
{
    const char *scale = type.precision.scale ? arena_format(arena, ",%d", type.precision.scale) : "";
    return arena_format(arena, "%s %s(%d%s)%s%s", type.kind == TYPE_FIXED ? "FIXED" : "FLOAT",
                        type.is_binary ? "BINARY" : "DECIMAL", type.precision.digits, scale,
                        type.is_unsigned ? " UNSIGNED" : "", type.is_complex ? " COMPLEX" : "");
}

const char *type_text(struct arena *arena, struct type type)
{
    static const char *const names[] = {
        [TYPE_NONE] = "no value",       [TYPE_CHARACTER] = "CHARACTER", [TYPE_BIT] = "BIT",
        [TYPE_GRAPHIC] = "GRAPHIC",     [TYPE_POINTER] = "POINTER",     [TYPE_OFFSET] = "OFFSET",
        [TYPE_FILE] = "FILE",           [TYPE_ENTRY] = "ENTRY",         [TYPE_LABEL] = "LABEL",
        [TYPE_AREA] = "AREA",           [TYPE_TASK] = "TASK",           [TYPE_EVENT] = "EVENT",
        [TYPE_STORAGE] = "a structure",
    };
    if (type.kind == TYPE_FIXED || type.kind == TYPE_FLOAT)
        return arithmetic_text(arena, type);
    if (type.kind == TYPE_PICTURE)
        return arena_format(arena, "PICTURE '%s'%s", type.picture_text, type.is_complex ? " COMPLEX" : "");
    if (!type_has_length(type))
        return names[type.kind];
    const char *length = type.length == LENGTH_UNKNOWN ? "*" : arena_format(arena, "%d", type.length);
    return arena_format(arena, "%s(%s)%s", names[type.kind], length, type.is_varying ? " VARYING" : "");
}

/* The usual work on FIXED BINARY(63), in the host's own integers. Whatever raises a condition is left to fixed.c. */
#include "base/big_endian.h"
#include "library/computation/arithmetic.h"

static bool is_signed_integer(const struct data_type *type)
{
    return type->kind == DATA_FIXED_BINARY && !type->scale && !type->is_complex && !type->is_unsigned;
}

static bool load_integer(const uint32_t *argument, int64_t *value)
{
    struct data_type type = *guest_type(argument[0]);
    if (!is_signed_integer(&type))
        return false;
    uint32_t size = data_part_size(&type);
    const uint8_t *bytes = guest_readable(argument[1], size);
    *value = size == 8 ? (int64_t)load64(bytes) : size == 4 ? (int32_t)load32(bytes) : (int16_t)load16(bytes);
    return true;
}

static bool store_integer(const struct item *result, int64_t value)
{
    uint64_t magnitude = value < 0 ? -(uint64_t)value : (uint64_t)value;
    if (magnitude >> result->type.precision)
        return false;
    switch (data_part_size(&result->type)) {
    case 8: store64(result->data, (uint64_t)value); break;
    case 4: store32(result->data, (uint32_t)value); break;
    default: store16(result->data, (uint16_t)value); break;
    }
    return true;
}

static bool calculate(enum arithmetic_operation operation, int64_t x, int64_t y, int64_t *value)
{
    if (operation == ARITHMETIC_MULTIPLY)
        return !__builtin_mul_overflow(x, y, value);
    if (y <= 0)
        return false;
    switch (operation) {
    case ARITHMETIC_DIVIDE: *value = x / y; return true;
    case ARITHMETIC_REM: *value = x % y; return true;
    case ARITHMETIC_MOD: *value = x % y + (x % y < 0 ? y : 0); return true;
    default: return false;
    }
}

bool doubleword_operate(enum arithmetic_operation operation, const struct item *result, const uint32_t *operands)
{
    int64_t x, y, value;
    return is_signed_integer(&result->type) && load_integer(operands, &x) && load_integer(operands + 2, &y) &&
           calculate(operation, x, y, &value) && store_integer(result, value);
}

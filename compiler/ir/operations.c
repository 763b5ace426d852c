/* What the operations, relations and formats mean. */
#include <assert.h>

#include "compiler/ir/code.h"

#define FACTS(name, address_count, traits) { #name, address_count, traits },
const struct ir_operation_facts ir_operations[IR_OPERATION_COUNT] = { IR_OPERATIONS(FACTS) };

static const struct {
    const char *name;
    enum ir_type type;
    uint8_t size; /* 0 where the digits decide */
} formats[] = {
    [IR_BYTE] = { "byte", IR_WORD, 1 },
    [IR_HALFWORD] = { "halfword", IR_WORD, 2 },
    [IR_UNSIGNED_HALFWORD] = { "unsigned_halfword", IR_WORD, 2 },
    [IR_FULLWORD] = { "fullword", IR_WORD, 4 },
    [IR_SHORT] = { "short", IR_SHORT_FLOAT, 4 },
    [IR_LONG] = { "long", IR_LONG_FLOAT, 8 },
    [IR_EXTENDED] = { "extended", IR_EXTENDED_FLOAT, 16 },
    [IR_PACKED] = { "packed", IR_DECIMAL, 0 },
    [IR_ZONED] = { "zoned", IR_DECIMAL, 0 },
};

const char *ir_format_name(enum ir_format format)
{
    return formats[format].name;
}

enum ir_type ir_format_type(enum ir_format format)
{
    return formats[format].type;
}

uint32_t ir_format_size(enum ir_format format, unsigned digits)
{
    return format == IR_PACKED ? digits / 2 + 1 : format == IR_ZONED ? digits : formats[format].size;
}

enum ir_format ir_format_of(enum ir_type type)
{
    enum ir_format format = IR_FULLWORD;
    while (format < IR_PACKED && formats[format].type != type)
        format++;
    return format;
}

unsigned ir_digits_of(__int128 number)
{
    unsigned __int128 magnitude = number < 0 ? -(unsigned __int128)number : (unsigned __int128)number;
    unsigned digits = 1;
    while (digits < HIGHEST_POWER_OF_TEN && powers_of_ten[digits] <= magnitude)
        digits++;
    return digits;
}

static int64_t exact_result(enum ir_operation operation, int64_t x, int64_t y)
{
    switch (operation) {
    case IR_ADD:
    case IR_ADD_CHECKED: return x + y;
    case IR_SUBTRACT:
    case IR_SUBTRACT_CHECKED: return x - y;
    case IR_MULTIPLY:
    case IR_MULTIPLY_CHECKED: return x * y;
    case IR_NEGATE:
    case IR_NEGATE_CHECKED: return -x;
    case IR_ABSOLUTE:
    case IR_ABSOLUTE_CHECKED: return x < 0 ? -x : x;
    case IR_DIVIDE: return x / y;
    case IR_REMAINDER: return x % y;
    case IR_MODULO: return x % y + (x % y >= 0 ? 0 : y < 0 ? -y : y);
    case IR_SIGN_EXTEND: return (int16_t)x;
    case IR_AND: return x & y;
    case IR_OR: return x | y;
    case IR_XOR: return x ^ y;
    case IR_SHIFT_LEFT: return (int64_t)((uint64_t)x << (y & 63));
    case IR_SHIFT_RIGHT: return (int64_t)((uint64_t)(uint32_t)x >> (y & 63));
    case IR_SHIFT_RIGHT_SIGNED: return x >> (y & 63);
    default: assert(operation == IR_COPY); return x;
    }
}

bool ir_fold_words(enum ir_operation operation, int32_t x, int32_t y, int32_t *result)
{
    if (ir_divides(operation) && (y == 0 || (x == INT32_MIN && y == -1)))
        return false;
    int64_t exact = exact_result(operation, x, y);
    *result = (int32_t)exact;
    return *result == exact || !(ir_operations[operation].traits & IR_CHECKED);
}

bool ir_relation_holds(enum ir_relation relation, __int128 x, __int128 y)
{
    if (relation & IR_UNSIGNED) {
        x = (uint32_t)x;
        y = (uint32_t)y;
    }
    return relation & (x == y ? IR_EQUAL : x < y ? IR_LESS : IR_GREATER);
}

enum ir_relation ir_mirrored(enum ir_relation relation)
{
    unsigned order = relation & IR_NOT_EQUAL;
    return order == IR_LESS || order == IR_GREATER ? relation ^ IR_NOT_EQUAL : relation;
}

static bool decimal_may_interrupt(const struct ir_instruction *instruction)
{
    const struct ir_value *operand = instruction->operands;
    int room = instruction->result.digits;
    switch (instruction->operation) {
    case IR_ADD:
    case IR_SUBTRACT: return operand[0].digits >= room || operand[1].digits >= room;
    case IR_MULTIPLY: return operand[0].digits + operand[1].digits > room;
    case IR_DECIMAL_SHIFT: return operand[0].digits + operand[1].number + (operand[2].number != 0) > room;
    case IR_DIVIDE:
    case IR_REMAINDER:
    case IR_MODULO: return true;
    default: return false;
    }
}

static bool float_may_interrupt(const struct ir_instruction *instruction)
{
    switch (instruction->operation) {
    case IR_ADD:
    case IR_SUBTRACT:
    case IR_MULTIPLY:
    case IR_DIVIDE:
    case IR_SQUARE_ROOT: return true;
    case IR_CONVERT: return instruction->operands[0].type > instruction->result.type;
    default: return false;
    }
}

bool ir_may_interrupt(const struct ir_instruction *instruction)
{
    if (instruction->cannot_interrupt)
        return false;
    if (instruction->result.type == IR_DECIMAL)
        return decimal_may_interrupt(instruction);
    if (instruction->operation == IR_CONVERT && instruction->result.type == IR_WORD) /* an IEEE invalid operation */
        return ir_is_float(instruction->operands[0].type) && instruction->block->procedure->module->ieee;
    return ir_is_float(instruction->result.type) ? float_may_interrupt(instruction)
                                                 : ir_has_trait(instruction, IR_CHECKED);
}

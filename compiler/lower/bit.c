/* Operations on bit strings. One that fits a word is worked on there, whole bytes move as characters do, and the rest
 * is the library's. */
#include "compiler/lower/lowering.h"

static void copy_in_library(struct lowering *l, struct value target, struct value source)
{
    struct library_call call = { .lowering = l };
    pass_string(&call, target);
    pass_string(&call, source);
    call_library(&call, LIBRARY_BIT_COPY);
}

/* In a word, cut or padded on the right to `length`. */
static struct ir_value with_length(struct lowering *l, struct value bits, int32_t length)
{
    if (bits.type.length == 0)
        return ir_word(0);
    int32_t added = length - bits.type.length;
    return emit_with(l, added < 0 ? IR_SHIFT_RIGHT : IR_SHIFT_LEFT, value_scalar(l, bits), added < 0 ? -added : added);
}

static bool is_whole_bytes(struct value bits)
{
    return bits.is_stored && is_word(bits.bit_offset, 0) && bits.type.length != LENGTH_UNKNOWN &&
           bits.type.length % 8 == 0;
}

void move_bits(struct lowering *l, struct value target, struct value source)
{
    if (is_short_bits(target.type) && (is_short_bits(source.type) || source.type.length == 0))
        store_bits(l, target, with_length(l, source, target.type.length));
    else if (is_whole_bytes(target) && is_whole_bytes(source))
        ir_move_padded(l->code, target.address, value_size(l, target), source.address, value_size(l, source), 0);
    else
        copy_in_library(l, target, source);
}

static int32_t longer(struct value x, struct value y)
{
    return MAXIMUM(x.type.length, y.type.length);
}

struct ir_value compare_bits(struct lowering *l, enum ir_relation relation, struct value x, struct value y)
{
    if (is_short_bits(x.type) && is_short_bits(y.type)) {
        bool is_ordering = relation != IR_EQUAL && relation != IR_NOT_EQUAL;
        struct ir_value left = with_length(l, x, longer(x, y)), right = with_length(l, y, longer(x, y));
        return ir_compare(l->code, is_ordering ? relation | IR_UNSIGNED : relation, left, right);
    }
    struct library_call call = { .lowering = l };
    pass_string(&call, x);
    pass_string(&call, y);
    return ir_compare(l->code, relation, call_library(&call, LIBRARY_BIT_COMPARE), ir_word(0));
}

/* AND, OR, NOT and exclusive or are cases of BOOL. */
static struct ir_value truth_table(struct lowering *l, const struct expression *operation)
{
    switch (operation->operation) {
    case OPERATION_NOT: return ir_word(BOOL_NOT_LEFT);
    case OPERATION_AND: return ir_word(BOOL_AND);
    case OPERATION_OR: return ir_word(BOOL_OR);
    case OPERATION_EXCLUSIVE_OR: return ir_word(BOOL_EXCLUSIVE_OR);
    default: return lower_scalar(l, operand(operation, 2));
    }
}

/* Of the truth tables that depend on both operands, the machine has an instruction for three. */
static bool find_instruction(int32_t table, enum ir_operation *operation)
{
    *operation = table == BOOL_AND ? IR_AND : table == BOOL_OR ? IR_OR : IR_XOR;
    return table == BOOL_AND || table == BOOL_OR || table == BOOL_EXCLUSIVE_OR;
}

/* Gives no value for a table that no one instruction works out. */
static struct ir_value logical_in_word(struct lowering *l, int32_t table, struct value x, struct value y)
{
    int32_t length = longer(x, y);
    struct ir_value left = with_length(l, x, length), right = with_length(l, y, length);
    enum ir_operation operation;
    if (table == BOOL_NOT_LEFT)
        return emit_with(l, IR_XOR, left, low_order_ones(length));
    return find_instruction(table, &operation) ? ir_binary(l->code, operation, left, right) : no_value;
}

/* False unless one instruction does it. */
static bool combine_bytes(struct lowering *l, int32_t table, struct value result, struct value x, struct value y)
{
    enum ir_operation operation;
    if (!is_whole_bytes(x) || !is_whole_bytes(y) || x.type.length != y.type.length ||
        !find_instruction(table, &operation))
        return false;
    struct ir_value size = ir_word(x.type.length / 8);
    ir_move(l->code, result.address, x.address, size);
    ir_combine(l->code, operation, result.address, y.address, size);
    return true;
}

struct value lower_logical(struct lowering *l, const struct expression *operation)
{
    struct value x = value_loaded(l, lower_value(l, operand(operation, 0)));
    struct value y = operation->operands.count > 1 ? value_loaded(l, lower_value(l, operand(operation, 1))) : x;
    struct ir_value table = truth_table(l, operation);
    if (is_short_bits(x.type) && is_short_bits(y.type) && ir_is_constant(table)) {
        struct ir_value word = logical_in_word(l, table.number, x, y);
        if (word.kind != IR_NONE)
            return value_in_register(type_string(TYPE_BIT, longer(x, y), false), word);
    }
    x = string_contents(l, x);
    y = string_contents(l, y);
    struct value result = string_temporary(l, TYPE_BIT, emit_maximum(l, x.length, y.length));
    if (ir_is_constant(table) && combine_bytes(l, table.number, result, x, y))
        return result;
    struct library_call call = { .lowering = l };
    pass_word(&call, table);
    pass_string(&call, result);
    pass_string(&call, x);
    pass_string(&call, y);
    call_library(&call, LIBRARY_BIT_BOOL);
    return result;
}

static struct value reverse(struct lowering *l, struct value string)
{
    struct value result = string_temporary(l, TYPE_BIT, string.length);
    struct library_call call = { .lowering = l };
    pass_string(&call, result);
    pass_string(&call, string);
    call_library(&call, LIBRARY_BIT_REVERSE);
    return result;
}

struct value lower_bit_operation(struct lowering *l, const struct expression *operation)
{
    struct value string = lower_string(l, operand(operation, 0));
    if (operation->operation == OPERATION_REVERSE)
        return reverse(l, string);
    enum library_entry entry = operation->operation == OPERATION_INDEX ? LIBRARY_BIT_INDEX : LIBRARY_BIT_VERIFY;
    struct value wanted = lower_string(l, operand(operation, 1));
    return value_in_register(operation->type, search_in_library(l, entry, string, wanted));
}

/* References, and the dispatch on each kind of expression. */
#include "base/arena_limit.h"
#include "compiler/lower/lowering.h"

static struct value lower_reference(struct lowering *l, const struct reference *reference, struct type type)
{
    struct ir_address address = reference->variable ? variable_address(l->lowered, reference->variable)
                                                    : ir_at_pointer(lower_scalar(l, reference->locator));
    address = ir_offset(address, reference->displacement);
    if (reference->offset)
        address = ir_indexed(l->code, address, lower_scalar(l, reference->offset));
    bool is_adjustable = type.length == LENGTH_UNKNOWN;
    struct value place =
        value_with_length(type, address, is_adjustable ? lower_scalar(l, reference->length) : ir_word(type.length));
    if (reference->bit_offset)
        place.bit_offset = lower_scalar(l, reference->bit_offset);
    place.owns_last_byte = type.is_aligned || type.is_varying;
    return place;
}

static struct value pair(struct type type, struct ir_value code, struct ir_value environment)
{
    return (struct value){ .type = type, .scalar = code, .environment = environment };
}

static struct value lower_entry_value(struct lowering *l, const struct expression *expression)
{
    const struct entry *entry = expression->entry;
    struct ir_value code = ir_address_value(l->code, ir_at(l->lowered->entries[entry->index]));
    return pair(expression->type, code, entry->block ? block_frame(l, entry->block->parent) : ir_word(0));
}

static struct value lower_label_value(struct lowering *l, const struct expression *expression)
{
    const struct label *label = expression->label;
    struct ir_object *landing = ir_landing(l->lowered->blocks[label->block->index], label_block(l, label));
    struct ir_value code = ir_address_value(l->code, ir_at(landing));
    return pair(expression->type, code, block_frame(l, label->block));
}

static struct ir_value lower_address(struct lowering *l, const struct expression *expression)
{
    if (expression->kind == EXPRESSION_CONSTANT)
        return value_address(l, value_of_literal(l, expression));
    struct value value = value_stored(l, lower_value(l, expression));
    return emit_add(l, value_address(l, value), emit_with(l, IR_SHIFT_RIGHT, value.bit_offset, 3));
}

struct ir_value lower_word_list(struct lowering *l, const expression_vector *words)
{
    struct ir_value *values = ARENA_ARRAY(l->arena, struct ir_value, words->count);
    for (size_t i = 0; i < words->count; i++)
        values[i] = lower_scalar(l, words->items[i]);
    return emit_word_list(l, values, words->count);
}

static struct value lower_choose(struct lowering *l, const struct expression *choice)
{
    struct value result = value_automatic(l, choice->type);
    struct ir_block *otherwise = ir_new_label(l->code->procedure), *done = ir_new_label(l->code->procedure);
    lower_jump_if(l, operand(choice, 0), false, otherwise);
    value_assign(l, result, lower_value(l, operand(choice, 1)));
    ir_jump(l->code, done);
    ir_place(l->code, otherwise);
    value_assign(l, result, lower_value(l, operand(choice, 2)));
    ir_place(l->code, done);
    return value_loaded(l, result);
}

static struct value lower_operation(struct lowering *l, const struct expression *operation)
{
    struct type type = operation->type;
    switch (operation->operation) {
    case OPERATION_CONVERT: return lower_conversion(l, operation);
    case OPERATION_RETYPE:
    case OPERATION_CODE_ADDRESS: return value_in_register(type, lower_scalar(l, operand(operation, 0)));
    case OPERATION_ADDRESS: return value_in_register(type, lower_address(l, operand(operation, 0)));
    case OPERATION_WORD_LIST: return value_in_register(type, lower_word_list(l, &operation->operands));
    case OPERATION_CHOOSE: return lower_choose(l, operation);

    case OPERATION_IAND:
    case OPERATION_IOR:
    case OPERATION_IEOR:
    case OPERATION_INOT:
    case OPERATION_ISLL:
    case OPERATION_ISRL: return lower_bitwise(l, operation);

    case OPERATION_EQUAL:
    case OPERATION_NOT_EQUAL:
    case OPERATION_LESS:
    case OPERATION_LESS_OR_EQUAL:
    case OPERATION_GREATER:
    case OPERATION_GREATER_OR_EQUAL: return value_in_register(type, lower_comparison(l, operation));

    case OPERATION_NOT:
    case OPERATION_AND:
    case OPERATION_OR:
    case OPERATION_EXCLUSIVE_OR:
    case OPERATION_BOOL: return lower_logical(l, operation);

    default: break;
    }
    struct type first = operand(operation, 0)->type;
    if (type_is_string(first))
        return lower_string_operation(l, operation);
    return first.kind == TYPE_FLOAT ? lower_float(l, operation) : lower_fixed(l, operation);
}

struct value lower_value(struct lowering *l, const struct expression *expression)
{
    arena_check_depth(l->arena);
    switch (expression->kind) {
    case EXPRESSION_CONSTANT: return value_of_constant(l, expression);
    case EXPRESSION_REFERENCE: return lower_reference(l, &expression->reference, expression->type);
    case EXPRESSION_ENTRY: return lower_entry_value(l, expression);
    case EXPRESSION_LABEL: return lower_label_value(l, expression);
    case EXPRESSION_FRAME: return value_in_register(expression->type, block_frame(l, expression->block));
    case EXPRESSION_OPERATION: return lower_operation(l, expression);
    case EXPRESSION_CALL: return lower_call(l, expression);
    case EXPRESSION_LIBRARY: return lower_library_call(l, expression);
    case EXPRESSION_SEQUENCE: return lower_sequence(l, expression);
    }
    __builtin_unreachable();
}

struct ir_value lower_scalar(struct lowering *l, const struct expression *expression)
{
    return value_scalar(l, lower_value(l, expression));
}

struct value lower_stored(struct lowering *l, const struct expression *expression)
{
    if (expression->kind == EXPRESSION_CONSTANT)
        return value_of_literal(l, expression);
    struct value value = lower_value(l, expression);
    bool is_lone_variable = value.is_stored && value.address.object && value.address.index.kind == IR_NONE &&
                            value.address.base.kind == IR_NONE;
    return value_stored(l, is_lone_variable ? value_loaded(l, value) : value);
}

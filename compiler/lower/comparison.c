/* Comparisons, and conditions as jumps. */
#include "compiler/lower/lowering.h"

static enum ir_relation relation_of(enum operation operation)
{
    switch (operation) {
    case OPERATION_EQUAL: return IR_EQUAL;
    case OPERATION_NOT_EQUAL: return IR_NOT_EQUAL;
    case OPERATION_LESS: return IR_LESS;
    case OPERATION_LESS_OR_EQUAL: return IR_LESS_OR_EQUAL;
    case OPERATION_GREATER: return IR_GREATER;
    default: return IR_GREATER_OR_EQUAL;
    }
}

static struct ir_value compare_in_library(struct lowering *l, enum ir_relation relation, struct value x, struct value y)
{
    struct library_call call = { .lowering = l };
    pass_number(&call, x);
    pass_number(&call, y);
    return ir_compare(l->code, relation, call_library(&call, LIBRARY_COMPARE), ir_word(0));
}

static struct ir_value compare_fixed(struct lowering *l, enum ir_relation relation, struct value x, struct value y)
{
    int scale = MAXIMUM(x.type.precision.scale, y.type.precision.scale);
    struct ir_value both[2];
    if (!align_both(l, x, y, scale, both))
        return compare_in_library(l, relation, x, y);
    return ir_compare(l->code, relation, both[0], both[1]);
}

static struct ir_value compare_pairs(struct lowering *l, enum ir_relation relation, struct value x, struct value y)
{
    struct ir_value codes = ir_binary(l->code, IR_XOR, x.scalar, y.scalar);
    struct ir_value environments = ir_binary(l->code, IR_XOR, x.environment, y.environment);
    return ir_compare(l->code, relation, ir_binary(l->code, IR_OR, codes, environments), ir_word(0));
}

struct ir_value lower_comparison(struct lowering *l, const struct expression *comparison)
{
    enum ir_relation relation = relation_of(comparison->operation);
    struct value x = value_loaded(l, lower_value(l, operand(comparison, 0)));
    struct value y = value_loaded(l, lower_value(l, operand(comparison, 1)));
    if (x.type.kind == TYPE_CHARACTER || x.type.kind == TYPE_GRAPHIC)
        return compare_characters(l, relation, x, y);
    if (x.type.kind == TYPE_BIT)
        return compare_bits(l, relation, x, y);
    if ((x.is_stored || y.is_stored) && fits_doubleword(x.type) && fits_doubleword(y.type))
        return compare_long(l, relation, x, y);
    if (x.is_stored || y.is_stored)
        return compare_in_library(l, relation, x, y);
    if (x.type.kind == TYPE_FIXED)
        return compare_fixed(l, relation, x, y);
    if (holding_of(l, x.type) == HELD_AS_PAIR)
        return compare_pairs(l, relation, x, y);
    return ir_compare(l->code, relation, x.scalar, y.scalar);
}

/* ---- Tests ----
 *
 * As under IBM's optimizing compiler, a test stops once its outcome is known, unless the rest calls a procedure. */

static bool calls(const struct expression *expression);

static bool statements_call(const statement_vector *statements)
{
    VECTOR_EACH (each, statements) {
        const struct statement *statement = *each;
        if (calls(statement->target) || calls(statement->value) || statements_call(&statement->body) ||
            statements_call(&statement->otherwise))
            return true;
    }
    return false;
}

static bool calls(const struct expression *expression)
{
    if (!expression)
        return false;
    switch (expression->kind) {
    case EXPRESSION_CALL: return true;
    case EXPRESSION_REFERENCE: {
        const struct reference *reference = &expression->reference;
        return calls(reference->locator) || calls(reference->offset) || calls(reference->bit_offset) ||
               calls(reference->length);
    }
    case EXPRESSION_OPERATION:
        VECTOR_EACH (each, &expression->operands)
            if (calls(*each))
                return true;
        return false;
    case EXPRESSION_LIBRARY:
        VECTOR_EACH (argument, &expression->library.arguments)
            if (calls(argument->value))
                return true;
        return false;
    case EXPRESSION_SEQUENCE:
        return statements_call(&expression->sequence.statements) || calls(expression->sequence.value);
    default: return false;
    }
}

static bool is_boolean(const struct expression *expression)
{
    return is_short_bits(expression->type) && expression->type.length == 1;
}

static bool can_stop_early(const struct expression *condition)
{
    return (is_operation(condition, OPERATION_AND) || is_operation(condition, OPERATION_OR)) &&
           is_boolean(operand(condition, 0)) && is_boolean(operand(condition, 1)) && !calls(operand(condition, 1));
}

void lower_jump_if(struct lowering *l, const struct expression *condition, bool sense, struct ir_block *label)
{
    if (is_operation(condition, OPERATION_NOT)) {
        lower_jump_if(l, operand(condition, 0), !sense, label);
    } else if (can_stop_early(condition)) {
        bool deciding = condition->operation == OPERATION_OR;
        struct ir_block *decided = deciding == sense ? label : ir_new_label(l->code->procedure);
        lower_jump_if(l, operand(condition, 0), deciding, decided);
        lower_jump_if(l, operand(condition, 1), sense, label);
        if (decided != label)
            ir_place(l->code, decided);
    } else if (is_operation(condition, OPERATION_CHOOSE)) {
        struct ir_block *otherwise = ir_new_label(l->code->procedure), *done = ir_new_label(l->code->procedure);
        lower_jump_if(l, operand(condition, 0), false, otherwise);
        lower_jump_if(l, operand(condition, 1), sense, label);
        ir_jump(l->code, done);
        ir_place(l->code, otherwise);
        lower_jump_if(l, operand(condition, 2), sense, label);
        ir_place(l->code, done);
    } else {
        ir_jump_if(l->code, sense ? IR_NOT_EQUAL : IR_EQUAL, lower_scalar(l, condition), ir_word(0), label);
    }
}

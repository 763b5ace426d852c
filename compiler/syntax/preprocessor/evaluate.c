/* The expressions of the preprocessor. */
#include <stdlib.h>
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "compiler/syntax/preprocessor/machine.h"

/* ---- Operations ---- */

static long calculate(struct machine *machine, const struct syntax_expression *expression, long left, long right)
{
    switch (expression->operator_kind) {
    case OPERATOR_ADD: return left + right;
    case OPERATOR_SUBTRACT: return left - right;
    case OPERATOR_MULTIPLY: return left * right;
    case OPERATOR_DIVIDE:
        if (right)
            return left / right;
        machine_fail(machine, expression->position, "division by zero in the preprocessor");
        return 0;
    default: machine_fail(machine, expression->position, "the preprocessor has no exponentiation"); return 0;
    }
}

static long compare_strings(const struct value *left, const struct value *right, uint8_t padding)
{
    for (size_t i = 0; i < left->string.length || i < right->string.length; i++)
        if (value_byte(left, i, padding) != value_byte(right, i, padding))
            return value_byte(left, i, padding) - value_byte(right, i, padding);
    return 0;
}

static bool relation_holds(enum operator_kind relation, long difference)
{
    switch (relation) {
    case OPERATOR_EQUAL: return difference == 0;
    case OPERATOR_NOT_EQUAL: return difference != 0;
    case OPERATOR_LESS: return difference < 0;
    case OPERATOR_LESS_EQUAL: return difference <= 0;
    case OPERATOR_GREATER: return difference > 0;
    default: return difference >= 0;
    }
}

static struct value combine_bits(enum operator_kind kind, const struct value *left, const struct value *right)
{
    struct value result = { .type = VALUE_BIT };
    for (size_t i = 0; i < left->string.length || i < right->string.length; i++) {
        int one = value_byte(left, i, 0) & 1, other = value_byte(right, i, 0) & 1;
        text_add_byte(&result.string, EBCDIC_ZERO + (kind == OPERATOR_AND  ? one & other
                                                     : kind == OPERATOR_OR ? one | other
                                                                           : one ^ other));
    }
    return result;
}

static bool is_logical(enum operator_kind kind)
{
    return kind == OPERATOR_AND || kind == OPERATOR_OR || kind == OPERATOR_EXCLUSIVE_OR;
}

static bool is_comparison(enum operator_kind kind)
{
    return operator_table[kind].binding == operator_table[OPERATOR_EQUAL].binding;
}

/* The type to which an operator converts both its operands. */
static enum value_type operand_type(enum operator_kind kind, enum value_type left, enum value_type right)
{
    if (is_logical(kind))
        return VALUE_BIT;
    if (is_comparison(kind) ? left == VALUE_FIXED || right == VALUE_FIXED : kind != OPERATOR_CONCATENATE)
        return VALUE_FIXED;
    return left == VALUE_BIT && right == VALUE_BIT ? VALUE_BIT : VALUE_CHARACTER;
}

static struct value evaluate_infix(struct machine *machine, const struct syntax_expression *expression)
{
    enum operator_kind kind = expression->operator_kind;
    struct value left = macro_evaluate(machine, expression->left);
    struct value right = macro_evaluate(machine, expression->right), result;
    enum value_type type = operand_type(kind, left.type, right.type);
    left = value_convert(machine, left, type, expression->left->position);
    right = value_convert(machine, right, type, expression->right->position);
    if (is_logical(kind)) {
        result = combine_bits(kind, &left, &right);
    } else if (is_comparison(kind)) {
        long difference = type == VALUE_FIXED
                              ? left.number - right.number
                              : compare_strings(&left, &right, type == VALUE_BIT ? EBCDIC_ZERO : EBCDIC_BLANK);
        result = value_of_truth(relation_holds(kind, difference));
    } else if (kind == OPERATOR_CONCATENATE) {
        result = value_copy(&left);
        text_add(&result.string, text_string(&right.string), right.string.length);
    } else {
        long number = calculate(machine, expression, left.number, right.number);
        result = value_of_number(macro_checked_number(machine, number, expression->position));
    }
    value_release(&left);
    value_release(&right);
    return result;
}

static struct value evaluate_prefix(struct machine *machine, const struct syntax_expression *expression)
{
    bool is_not = expression->operator_kind == OPERATOR_NOT;
    struct value value = macro_evaluate_as(machine, expression->left, is_not ? VALUE_BIT : VALUE_FIXED);
    for (size_t i = 0; i < value.string.length; i++)
        value.string.bytes[i] ^= EBCDIC_ZERO ^ EBCDIC_ONE;
    if (expression->operator_kind == OPERATOR_MINUS)
        value.number = -value.number;
    return value;
}

/* ---- Operands ---- */

static struct value evaluate_constant(struct machine *machine, const struct syntax_expression *constant)
{
    struct value value = { 0 };
    if (constant->kind == SYNTAX_NUMBER && constant->number.is_integer)
        return value_convert(machine, value_of_latin1(constant->number.digits), VALUE_FIXED, constant->position);
    if (constant->kind != SYNTAX_STRING || constant->string.kind == STRING_OF_GRAPHICS) {
        machine_fail(machine, constant->position, "the preprocessor's constants are decimal integers and strings");
        return value;
    }
    value.type = constant->string.kind == STRING_OF_BITS ? VALUE_BIT : VALUE_CHARACTER;
    for (size_t i = 0; i < constant->string.length; i++)
        text_add_byte(&value.string, constant->string.bytes[i] + (value.type == VALUE_BIT ? EBCDIC_ZERO : 0));
    return value;
}

static struct macro *variable_named(const struct machine *machine, const struct syntax_expression *expression)
{
    const char *name = expression_name(expression);
    struct macro *macro = name ? macro_find(machine, name) : NULL;
    return macro && macro->kind == MACRO_VARIABLE ? macro : NULL;
}

/* Arguments beyond the parameters are evaluated and dropped. */
static struct value evaluate_call(struct machine *machine, const struct macro *macro, const expression_list *list,
                                  struct position position)
{
    const macro_list *parameters = &macro->routine->parameters;
    struct argument *arguments = memory_new((parameters->count + 1) * sizeof *arguments);
    for (size_t i = 0; i < list->count; i++) {
        const struct macro *variable = variable_named(machine, list->items[i]);
        if (i >= parameters->count) {
            struct value surplus = macro_evaluate(machine, list->items[i]);
            value_release(&surplus);
        } else if (variable && variable->type == parameters->items[i]->type) {
            arguments[i].variable = variable->variable;
        } else {
            arguments[i].dummy =
                (struct variable){ macro_evaluate(machine, list->items[i]), !variable || variable->variable->is_set };
        }
    }
    struct value result = macro_call(machine, macro, arguments, position);
    free(arguments);
    return result;
}

static struct value evaluate_builtin(struct machine *machine, const char *name, const expression_list *list,
                                     struct position position)
{
    if (strcmp(name, "PARMSET") == 0) {
        const struct macro *parameter = list->count == 1 ? variable_named(machine, list->items[0]) : NULL;
        if (!parameter || !machine->procedure)
            machine_fail(machine, position, "PARMSET takes the name of a parameter");
        return value_of_truth(parameter && parameter->variable->is_set);
    }
    struct value *arguments = memory_new((list->count + 1) * sizeof *arguments);
    for (size_t i = 0; i < list->count; i++)
        arguments[i] = macro_evaluate(machine, list->items[i]);
    struct value result = macro_builtin_call(machine, name, arguments, list->count, position);
    for (size_t i = 0; i < list->count; i++)
        value_release(&arguments[i]);
    free(arguments);
    return result;
}

static struct value evaluate_reference(struct machine *machine, const struct syntax_expression *reference)
{
    const struct reference_part *part = reference->reference.parts.items;
    const struct macro *macro = macro_find(machine, part->name);
    const expression_list none = { 0 }, *list = part->lists.count ? part->lists.items : &none;
    if (reference->reference.locator || reference->reference.parts.count > 1 || part->lists.count > 1)
        machine_fail(machine, part->position, "the preprocessor has no qualified names");
    else if (macro ? macro->kind == MACRO_BUILTIN : macro_builtin_exists(part->name))
        return evaluate_builtin(machine, part->name, list, part->position);
    else if (!macro)
        machine_fail(machine, part->position, "%s is not declared to the preprocessor", part->name);
    else if (macro->kind == MACRO_PROCEDURE && !macro->routine)
        machine_fail(machine, part->position, "there is no preprocessor procedure %s", part->name);
    else if (macro->kind == MACRO_PROCEDURE)
        return evaluate_call(machine, macro, list, part->position);
    else if (part->lists.count)
        machine_fail(machine, part->position, "the preprocessor variable %s takes no subscripts", part->name);
    else if (macro->kind == MACRO_CONSTANT)
        return macro_evaluate(machine, macro->definition);
    else
        return value_copy(&macro->variable->value);
    return (struct value){ 0 };
}

struct value macro_evaluate(struct machine *machine, const struct syntax_expression *expression)
{
    struct value value = { 0 };
    if (machine->evaluation_depth == EVALUATION_DEPTH_LIMIT)
        machine_fail(machine, expression->position, "preprocessor expressions are nested more than %d deep",
                     EVALUATION_DEPTH_LIMIT);
    if (machine->failed)
        return value;
    machine->evaluation_depth++;
    switch (expression->kind) {
    case SYNTAX_REFERENCE: value = evaluate_reference(machine, expression); break;
    case SYNTAX_PREFIX: value = evaluate_prefix(machine, expression); break;
    case SYNTAX_INFIX: value = evaluate_infix(machine, expression); break;
    case SYNTAX_PARENTHESES: value = macro_evaluate(machine, expression->left); break;
    default: value = evaluate_constant(machine, expression); break;
    }
    machine->evaluation_depth--;
    machine_spend(machine, expression->position, 1 + value.string.length / BYTES_PER_WORK);
    value_check_length(machine, &value, expression->position);
    return value;
}

struct value macro_evaluate_as(struct machine *machine, const struct syntax_expression *expression,
                               enum value_type type)
{
    return value_convert(machine, macro_evaluate(machine, expression), type, expression->position);
}

bool macro_test(struct machine *machine, const struct syntax_expression *expression)
{
    struct value value = macro_evaluate_as(machine, expression, VALUE_BIT);
    bool truth = value.string.length && memchr(value.string.bytes, EBCDIC_ONE, value.string.length);
    value_release(&value);
    return truth;
}

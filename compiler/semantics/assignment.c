/* Assignment of scalars, arrays and structures. */
#include "compiler/semantics/statements.h"
#include "compiler/semantics/storage.h"

/* ---- Scalars ---- */

struct expression *make_pseudo_variable(struct nest store, struct expression *temporary)
{
    struct expression *target = close_sequence(store, temporary);
    if (target->kind == EXPRESSION_SEQUENCE)
        target->sequence.is_pseudo_variable = true;
    return target;
}

static bool is_null_string(const struct expression *value)
{
    return is_constant(value) && type_is_string(value->type) && value->type.length == 0;
}

static void assign_area(struct expression *target, struct expression *value)
{
    target = steady_place(target);
    append_evaluate(LIBRARY(ASSIGN_AREA, type_none, by_address(target),
                            by_word(element_size(target->type, target->reference.length)), by_address(value)));
}

static void assign_characters(struct expression *target, struct expression *value)
{
    bool may_be_cut = value->type.length == LENGTH_UNKNOWN || value->type.length > target->type.length;
    if (checker->at.scope->keeps_graphics && may_be_cut)
        append_evaluate(LIBRARY(ASSIGN_MIXED, type_none, by_passing(PASS_TARGET, target), by_characters(value)));
    else
        append_store(target, value);
}

/* A constant whose assignment is sure to raise CONVERSION or SIZE. */
static void warn_of_misfit(const struct expression *value, struct type type)
{
    if (!is_constant(value) || !type_is_computational(value->type) || !type_is_arithmetic(type) ||
        value->type.kind == TYPE_GRAPHIC || constant_store(value, type, NEW_ARRAY(uint8_t, type_size(type)), 0))
        return;
    warn_at(checker->at.focus,
            type_is_string(value->type) ? "this string is no number that %s can hold" : "this constant does not fit %s",
            describe_type(type));
}

void append_assignment(struct expression *target, struct expression *value)
{
    if (is_wrong(target) || is_wrong(value))
        return;
    if (target->kind == EXPRESSION_SEQUENCE && target->sequence.is_pseudo_variable) {
        append_assignment(target->sequence.value, value);
        append_statements(&target->sequence.statements);
        return;
    }
    /* S = '' clears a whole structure, whatever is in it. */
    if (is_null_string(value) && !type_is_computational(target->type) && checker->dialect->later_features) {
        if (type_is_locator(target->type))
            append_store(target, make_null(target->type.kind));
        return;
    }
    warn_of_misfit(value, target->type);
    value = convert_to(value, target->type);
    switch (value->type.kind) {
    case TYPE_NONE: break;
    case TYPE_CHARACTER: assign_characters(target, value); break;
    case TYPE_AREA: assign_area(target, value); break;
    case TYPE_EVENT: append_evaluate(LIBRARY(ASSIGN_EVENT, type_none, by_address(target), by_address(value))); break;
    case TYPE_TASK: append_evaluate(LIBRARY(ASSIGN_TASK, type_none, by_address(target), by_address(value))); break;
    default: append_store(target, value);
    }
}

/* ---- Whole blocks of storage ---- */

/* Whether a copy of the bytes of one element is an assignment of it to the other. */
static bool stored_alike(const struct layout *left, const struct layout *right)
{
    struct type type = left->symbol->type;
    if (!type_equal(type, right->symbol->type) || type.kind == TYPE_EVENT || type.kind == TYPE_TASK ||
        (!left->members.count && type.is_aligned != right->symbol->type.is_aligned) ||
        (left->length && !known_equal(left->length, right->length)) || left->members.count != right->members.count ||
        symbol_has(left->symbol, ATTRIBUTE_UNION) != symbol_has(right->symbol, ATTRIBUTE_UNION))
        return false;
    for (size_t i = 0; i < left->members.count; i++) {
        const struct layout *one = left->members.items[i], *other = right->members.items[i];
        if (one->symbol->rank != other->symbol->rank || !stored_alike(one, other))
            return false;
        for (int j = 1; j <= one->symbol->rank; j++) {
            const struct dimension *first = &one->dimensions[one->rank - j],
                                   *second = &other->dimensions[other->rank - j];
            if (!known_equal(first->lower, second->lower) || !known_equal(first->upper, second->upper))
                return false;
        }
    }
    return true;
}

/* A variable that ends with unaligned bits may share its last byte with another. */
static bool has_its_bytes_to_itself(const struct operand *operand)
{
    const struct view *view = operand->view;
    if (!view || !view_is_connected(view, true))
        return false;
    const struct layout *last = view->layout;
    while (last->members.count)
        last = VECTOR_LAST(&last->members);
    enum storage_class storage = view->symbol->storage;
    bool owns_storage = storage == STORAGE_AUTOMATIC || storage == STORAGE_STATIC || storage == STORAGE_CONTROLLED;
    return !last->in_bits || (owns_storage && !view->symbol->parent && operand->rank == view->layout->rank);
}

static bool is_all_zeros(const struct expression *value)
{
    for (int32_t i = 0; is_constant(value) && i < type_size(value->type); i++)
        if (value->constant.bytes[i])
            return false;
    return is_constant(value);
}

/* Assigns to the elements that make up the first whole bytes, then doubles what is filled until all of it is. */
static void append_fill(const struct view *array, struct expression *constant)
{
    const struct layout *layout = array->layout;
    struct expression *size = save_value(view_size(array)), *storage = view_storage(array);
    struct expression *seeds = make_word(layout->in_bits ? 8 : 1), *filled = make_temporary(type_fullword);
    struct nest nest = open_count(make_word(0), word_subtract(word_min(seeds, view_count(array)), make_word(1)));
    struct expression *element = view_first(array);
    if (layout->in_bits) {
        element->type.is_aligned = false;
        reference_advance_bits(&element->reference, word_multiply(nest.counter, layout->length));
    }
    append_store(element, constant);
    close_nest(nest);

    append_store(filled, layout->dimensions[layout->rank - 1].multiplier);
    nest = open_loop(WORD_TEST(LESS, filled, size));
    struct expression *length = save_value(word_min(filled, word_subtract(size, filled)));
    append_store(overlay(storage, filled, storage->type, length),
                 overlay(storage, make_word(0), storage->type, length));
    append_store(filled, word_add(filled, length));
    close_nest(nest);
}

static bool fill_as_block(const struct view *array, struct expression *value)
{
    enum { FEWEST_WORTH_DOUBLING = 128 };
    struct type type = array->symbol->type;
    if (!is_constant(value) || !type_is_computational(type) || type.is_varying ||
        checker->at.enabled & CONDITION_BIT(CONDITION_STRINGSIZE) || !is_constant(value = convert_to(value, type)))
        return false;
    int64_t count = FEWEST_WORTH_DOUBLING;
    expression_is_integer(view_count(array), &count);
    bool pads_with_blanks = type.kind == TYPE_CHARACTER || type.kind == TYPE_GRAPHIC;
    if (!pads_with_blanks && is_all_zeros(value))
        append_statement(STATEMENT_CLEAR)->target = view_storage(array);
    else if (count >= FEWEST_WORTH_DOUBLING)
        append_fill(array, value);
    else
        return false;
    return true;
}

static bool assign_as_block(const struct operand *target, const struct operand *value)
{
    if (target->scalar || !has_its_bytes_to_itself(target))
        return false;
    if (value->scalar)
        return fill_as_block(target->view, value->scalar);
    if (value->rank != target->rank || !has_its_bytes_to_itself(value) ||
        !stored_alike(target->view->layout, value->view->layout) ||
        !known_equal(view_size(target->view), view_size(value->view)))
        return false;
    append_store(view_storage(target->view), view_storage(value->view));
    return true;
}

/* ---- Aggregates ---- */

struct assignment {
    const struct operand **targets;
    size_t count;
    const struct operand *value;
    bool checks_elements; /* CHECK is raised for each scalar as it is assigned */
};

/* One with room for as many targets. */
static struct assignment empty_copy(const struct assignment *assignment)
{
    return (struct assignment){ NEW_ARRAY(const struct operand *, assignment->count), assignment->count, NULL,
                                assignment->checks_elements };
}

/* The member of that name in each structure of an operand; NULL if one lacks it, or has it at another depth. */
static const struct operand *member_named(const struct operand *operand, const struct symbol *model)
{
    if (!operand->structure)
        return operand;
    if (operand->view) {
        const struct symbol *member = model->name ? symbol_member(operand->structure, model->name) : NULL;
        bool corresponds = member && symbol_is_structure(member) == symbol_is_structure(model);
        return corresponds ? operand_member(operand, member->place) : NULL;
    }
    const struct operand **arguments = NEW_ARRAY(const struct operand *, operand->argument_count);
    for (size_t i = 0; i < operand->argument_count; i++)
        if (!(arguments[i] = member_named(operand->arguments[i], model)))
            return NULL;
    return elemental_operand(operand->function, operand->detail, arguments, operand->argument_count);
}

static void assign(const struct assignment *assignment);

static void assign_members(const struct assignment *assignment)
{
    const struct symbol *structure = assignment->targets[0]->structure;
    bool by_name = checker->at.by_name;
    bool clears = assignment->value->scalar && is_null_string(assignment->value->scalar);
    if (symbol_has(structure, ATTRIBUTE_UNION) && !by_name && !clears) {
        complain("%s is a UNION, so it can be assigned only '' or another of the same form",
                 symbol_full_name(structure));
        return;
    }
    for (size_t index = 0; index < structure->members.count; index++) {
        const struct symbol *model = structure->members.items[index];
        struct assignment part = empty_copy(assignment);
        part.value = by_name ? member_named(assignment->value, model) : operand_member(assignment->value, index);
        bool all_have_it = part.value != NULL;
        for (size_t i = 0; i < part.count; i++) {
            const struct operand *target = assignment->targets[i];
            part.targets[i] = by_name ? member_named(target, model) : operand_member(target, index);
            all_have_it &= part.targets[i] != NULL;
        }
        if (all_have_it)
            assign(&part);
    }
}

static void assign_elements(const struct assignment *assignment)
{
    struct element_loops loops = open_elements(assignment->targets[0]);
    struct assignment part = empty_copy(assignment);
    part.value = operand_element(assignment->value, loops.subscripts);
    for (size_t i = 0; i < part.count; i++)
        part.targets[i] = operand_element(assignment->targets[i], loops.subscripts);
    assign(&part);
    close_elements(&loops);
}

static bool can_be_assigned(const struct assignment *assignment)
{
    const struct operand *master = assignment->targets[0];
    for (size_t i = 0; i < assignment->count; i++) {
        const struct operand *target = assignment->targets[i];
        if (operand_is_wrong(target) || !operands_conform(master, target) || !operands_conform(target, master))
            return false;
    }
    if (master->scalar)
        return !is_wrong(operand_scalar(assignment->value));
    return !operand_is_wrong(assignment->value) && operands_conform(master, assignment->value);
}

/* A union has no elements to be checked one after another. */
static bool may_move_whole(const struct assignment *assignment)
{
    const struct symbol *structure = assignment->targets[0]->structure;
    bool is_union = structure && symbol_has(structure, ATTRIBUTE_UNION);
    return assignment->count == 1 && !checker->at.by_name && (is_union || !assignment->checks_elements);
}

static void assign(const struct assignment *assignment)
{
    const struct operand *master = assignment->targets[0];
    if (!can_be_assigned(assignment))
        return;
    checker->at.focus = assignment->value->position;
    if (master->scalar) {
        struct expression *value = assignment->value->scalar;
        value = assignment->count > 1 ? save_value(value) : value;
        for (size_t i = 0; i < assignment->count; i++) {
            append_assignment(assignment->targets[i]->scalar, value);
            if (assignment->checks_elements)
                append_check(assignment->targets[i]);
        }
    } else if (!may_move_whole(assignment) || !assign_as_block(master, assignment->value)) {
        (master->rank ? assign_elements : assign_members)(assignment);
    }
}

void append_aggregate_assignment(const struct operand *target, const struct operand *value)
{
    bool by_name = checker->at.by_name;
    checker->at.by_name = false;
    assign(&(struct assignment){ &target, 1, .value = value });
    checker->at.by_name = by_name;
}

/* ---- The statement ---- */

/* X op= Y is X = X op (Y), with the place of X found once. */
static void assign_compound(const struct syntax_statement *statement, const struct syntax_expression *syntax,
                            const struct operand *target, const struct operand *value)
{
    const struct operand *current = target;
    if (target->view && target->scalar)
        target = current = scalar_operand(steady_place(target->scalar));
    else if (!target->view)
        current = check_operand(syntax);
    checker->at.focus = statement->position;
    assign(&(struct assignment){ &target, 1, .value = operate(&statement->assignment.operator_kind, current, value) });
}

static void assign_each_compound(const struct syntax_statement *statement, const struct assignment *assignment)
{
    const struct operand *value = assignment->value;
    if (assignment->count > 1 && value->scalar)
        value = scalar_operand(save_value(value->scalar));
    for (size_t i = 0; i < assignment->count; i++)
        assign_compound(statement, statement->assignment.targets.items[i], assignment->targets[i], value);
}

/* The subscripts and locators of all the targets are evaluated first, so I, A(I) = 0 clears the element that I chose.
 */
static struct assignment check_targets(const expression_list *syntax)
{
    struct assignment assignment = empty_copy(&(struct assignment){ .count = syntax->count });
    for (size_t i = 0; i < syntax->count; i++)
        assignment.targets[i] = (syntax->count > 1 ? operand_pin_place : operand_pin)(check_target(syntax->items[i]));
    return assignment;
}

void check_assignment(const struct syntax_statement *statement)
{
    struct assignment assignment = check_targets(&statement->assignment.targets);
    const struct operand *master = assignment.targets[0];
    if (statement->assignment.by_name && !master->structure && !operand_is_wrong(master))
        complain_at(master->position, "BY NAME needs a structure to assign to");
    checker->at.by_name = statement->assignment.by_name;
    assignment.checks_elements = checker->at.checked && master->view && !statement->assignment.is_compound &&
                                 !checker->dialect->checks_whole_statements;
    assignment.value = operand_pin(check_operand_for(statement->assignment.value, operand_type(master)));
    if (statement->assignment.is_compound)
        assign_each_compound(statement, &assignment);
    else
        assign(&assignment);
    checker->at.by_name = false;
    for (size_t i = 0; i < assignment.count && !assignment.checks_elements; i++)
        append_check(assignment.targets[i]);
}

/* Takes array and structure operands apart. */
#include "compiler/semantics/storage.h"

static struct operand *new_operand(void)
{
    struct operand *operand = NEW(struct operand);
    operand->position = checker->at.focus;
    return operand;
}

const struct operand *scalar_operand(struct expression *value)
{
    struct operand *operand = new_operand();
    operand->scalar = value;
    return operand;
}

const struct operand *wrong_operand(void)
{
    return scalar_operand(make_wrong());
}

const struct operand *view_operand(const struct view *view)
{
    if (!view)
        return wrong_operand();
    if (view->is_by_isub && view_rank(view) == 0)
        return isub_element(view);
    const struct layout *layout = view->layout;
    struct operand *operand = new_operand();
    struct dimension *dimensions = NEW_ARRAY(struct dimension, layout->rank);
    for (int i = 0; i < layout->rank; i++)
        if (!view->subscripts[i])
            dimensions[operand->rank++] = layout->dimensions[i];
    operand->view = view;
    operand->dimensions = dimensions;
    if (layout->members.count)
        operand->structure = layout->symbol;
    else if (!operand->rank)
        operand->scalar = view_first(view);
    return operand;
}

bool operand_is_wrong(const struct operand *operand)
{
    return operand->scalar && is_wrong(operand->scalar);
}

bool operand_is_entry(const struct operand *operand)
{
    return operand->scalar && operand->scalar->type.kind == TYPE_ENTRY;
}

bool operands_conform(const struct operand *master, const struct operand *other)
{
    const char *fault = NULL;
    if (other->rank && other->rank != master->rank)
        fault = master->rank ? "these arrays do not have the same number of dimensions"
                             : "an array cannot be used where there is none to match it";
    for (int i = 0; !fault && i < other->rank; i++)
        if (known_unequal(master->dimensions[i].lower, other->dimensions[i].lower) ||
            known_unequal(master->dimensions[i].upper, other->dimensions[i].upper))
            fault = "these arrays do not have the same bounds";
    if (!fault && other->structure && !master->structure)
        fault = "a structure cannot be used where there is none to match it";
    else if (!fault && other->structure && !checker->at.by_name &&
             other->structure->members.count != master->structure->members.count)
        fault = "these structures do not have the same number of members";
    if (fault)
        complain_at(other->position, "%s", fault);
    return !fault;
}

const struct operand *elemental_operand(elemental_function function, const void *detail,
                                        const struct operand *const *arguments, size_t count)
{
    struct operand *result = new_operand();
    struct expression **scalars = NEW_ARRAY(struct expression *, count + 1);
    for (size_t i = 0; i < count; i++) {
        if (operand_is_wrong(arguments[i]))
            return arguments[i];
        scalars[i] = arguments[i]->scalar;
        if (!result->rank) {
            result->rank = arguments[i]->rank;
            result->dimensions = arguments[i]->dimensions;
        }
        if (!result->structure)
            result->structure = arguments[i]->structure;
    }
    if (!result->rank && !result->structure)
        return scalar_operand(function(detail, scalars, count));
    for (size_t i = 0; i < count; i++)
        if (!operands_conform(result, arguments[i]))
            return wrong_operand();
    result->function = function;
    result->detail = detail;
    result->arguments = arena_copy(checker->arena, arguments, count * sizeof *arguments);
    result->argument_count = count;
    return result;
}

/* An element if there are subscripts, else a member. */
static const struct operand *part_of(const struct operand *whole, struct expression *const *subscripts, size_t index)
{
    if (subscripts ? !whole->rank : !whole->structure)
        return whole;
    struct position focus = checker->at.focus;
    checker->at.focus = whole->position;
    const struct operand *part;
    if (whole->view) {
        part = view_operand(subscripts ? view_element(whole->view, subscripts) : view_member(whole->view, index));
    } else {
        const struct operand **arguments = NEW_ARRAY(const struct operand *, whole->argument_count);
        for (size_t i = 0; i < whole->argument_count; i++)
            arguments[i] = part_of(whole->arguments[i], subscripts, index);
        part = elemental_operand(whole->function, whole->detail, arguments, whole->argument_count);
    }
    checker->at.focus = focus;
    return part;
}

const struct operand *operand_element(const struct operand *array, struct expression *const *subscripts)
{
    return part_of(array, subscripts, 0);
}

const struct operand *operand_member(const struct operand *structure, size_t index)
{
    return part_of(structure, NULL, index);
}

const struct operand *operand_first_element(const struct operand *operand)
{
    struct expression *subscripts[DIMENSION_LIMIT];
    for (int i = 0; i < operand->rank; i++)
        subscripts[i] = operand->dimensions[i].lower;
    return operand->rank ? operand_element(operand, subscripts) : operand;
}

struct type operand_type(const struct operand *operand)
{
    while (!operand->scalar)
        operand = operand->rank ? operand_first_element(operand) : operand_member(operand, 0);
    return operand->scalar->type;
}

struct expression *operand_scalar(const struct operand *operand)
{
    if (operand->scalar)
        return operand->scalar;
    const char *what = operand->rank ? "an array" : "a structure";
    if (operand->view)
        return complain_at(operand->position, "%s is %s, but a single value is needed here",
                           symbol_full_name(operand->view->symbol), what);
    return complain_at(operand->position, "this gives %s, but a single value is needed here", what);
}

static const struct view *pin_view(const struct view *view)
{
    struct view *pinned = arena_copy(checker->arena, view, sizeof *view);
    pinned->subscripts = NEW_ARRAY(struct expression *, view->layout->rank + 1);
    if (view->origin.locator)
        pinned->origin.locator = save_value(view->origin.locator);
    for (int i = 0; i < view->layout->rank; i++)
        if (view->subscripts[i])
            pinned->subscripts[i] = save_value(view->subscripts[i]);
    return pinned;
}

const struct operand *operand_pin(const struct operand *operand)
{
    if (operand->scalar)
        return operand;
    struct operand *pinned = arena_copy(checker->arena, operand, sizeof *operand);
    if (operand->view) {
        pinned->view = pin_view(operand->view);
        return pinned;
    }
    const struct operand **arguments = NEW_ARRAY(const struct operand *, operand->argument_count);
    for (size_t i = 0; i < operand->argument_count; i++)
        arguments[i] = operand_pin(operand->arguments[i]);
    pinned->arguments = arguments;
    return pinned;
}

const struct operand *operand_pin_place(const struct operand *operand)
{
    if (!operand->scalar)
        return operand_pin(operand);
    struct operand *pinned = arena_copy(checker->arena, operand, sizeof *operand);
    pinned->scalar = save_place(operand->scalar);
    return pinned;
}

struct element_loops open_elements(const struct operand *array)
{
    struct element_loops loops = { .rank = array->rank };
    for (int i = 0; i < array->rank; i++) {
        loops.nests[i] = open_count(array->dimensions[i].lower, array->dimensions[i].upper);
        loops.subscripts[i] = loops.nests[i].counter;
    }
    return loops;
}

void close_elements(const struct element_loops *loops)
{
    for (int i = loops->rank - 1; i >= 0; i--)
        close_nest(loops->nests[i]);
}

void for_each_scalar(const struct operand *operand, void (*visit)(const struct operand *scalar, void *detail),
                     void *detail)
{
    if (operand->scalar) {
        visit(operand, detail);
    } else if (operand->rank) {
        struct element_loops loops = open_elements(operand);
        for_each_scalar(operand_element(operand, loops.subscripts), visit, detail);
        close_elements(&loops);
    } else if (symbol_has(operand->structure, ATTRIBUTE_UNION)) {
        complain_at(operand->position, "%s is a UNION, so its members cannot be taken one after another",
                    symbol_full_name(operand->structure));
    } else {
        for (size_t i = 0; i < operand->structure->members.count; i++)
            for_each_scalar(operand_member(operand, i), visit, detail);
    }
}

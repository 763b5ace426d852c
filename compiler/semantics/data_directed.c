/* The items of GET DATA and PUT DATA, which go with their names. */
#include "compiler/semantics/check_condition.h"
#include "compiler/semantics/storage.h"
#include "compiler/semantics/thunks.h"
#include "compiler/semantics/transmission.h"

static struct expression *word_list(size_t count, struct expression *const *words)
{
    return count > 0 ? make_operation(OPERATION_WORD_LIST, type_pointer, count, words) : NULL;
}

static void put_named(const struct operand *scalar, const char *name, int rank, struct expression *const *subscripts)
{
    struct library_argument named = by_word(make_name(name)), listed = by_word(word_list((size_t)rank, subscripts));
    struct library_argument none = by_integer(0);
    if (is_printable(scalar->scalar->type))
        append_evaluate(
            LIBRARY(PUT_DATA, type_none, by_passing(PASS_ITEM, printable(scalar)), named, by_integer(rank), listed));
    else
        append_evaluate(LIBRARY(PUT_DATA, type_none, none, none, none, none, named, by_integer(rank), listed));
}

static void put_element(const struct operand *scalar, void *skips_others)
{
    const struct view *view = scalar->view;
    if (view && (!skips_others || type_is_computational(scalar->scalar->type)))
        put_named(scalar, symbol_full_name(view->symbol), view->layout->rank, view->subscripts);
}

void put_data_variable(const struct operand *variable)
{
    for_each_scalar(operand_pin(variable), put_element, &(bool){ true });
}

/* Subscripts are needed twice: to find the element, and to name it. */
static const struct operand *with_steady_subscripts(const struct operand *operand)
{
    if (!operand->view || !operand->scalar)
        return operand;
    struct view *view = arena_copy(checker->arena, operand->view, sizeof *view);
    view->subscripts = NEW_ARRAY(struct expression *, view->layout->rank + 1);
    for (int i = 0; i < view->layout->rank; i++)
        view->subscripts[i] = steady_value(operand->view->subscripts[i]);
    return view_operand(view);
}

void put_data_item(const struct data_item *item)
{
    const struct operand *operand = with_steady_subscripts(check_operand(item->expression));
    const char *name = expression_name(item->expression);
    if (operand->view && operand->view->is_by_isub)
        complain_at(item->position, "an array that is defined by iSUB cannot be in the list of PUT DATA");
    else if (operand->view)
        for_each_scalar(operand_pin(operand), put_element, NULL);
    else if (name && operand->scalar)
        put_named(operand, name, 0, NULL);
    else if (!operand_is_wrong(operand))
        complain_at(item->position, "the list of PUT DATA holds only variables");
}

/* Offers each elementary name in it, with the dimensions that this has or inherits. */
static void offer_variable(const struct operand *variable)
{
    if (variable->structure) {
        for (size_t i = 0; i < variable->structure->members.count; i++)
            offer_variable(operand_member(variable, i));
        return;
    }
    if (!type_is_computational(operand_type(variable)) || !variable->view->symbol->name)
        return;
    expression_vector descriptor = { 0 };
    PUSH(&descriptor, make_word(0)); /* the library works from the first element, and needs no origin */
    for (int i = 0; i < variable->rank; i++) {
        PUSH(&descriptor, variable->dimensions[i].multiplier);
        PUSH(&descriptor, variable->dimensions[i].upper);
        PUSH(&descriptor, variable->dimensions[i].lower);
    }
    append_evaluate(LIBRARY(GET_DATA_NAME, type_none, by_passing(PASS_TARGET, view_first(variable->view)),
                            by_word(make_name(symbol_full_name(variable->view->symbol))), by_integer(variable->rank),
                            by_word(word_list(descriptor.count, descriptor.items))));
}

/* It is an error only if the input names a CONTROLLED variable that has no generation. */
static const struct operand *even_if_unallocated(const struct operand *variable)
{
    struct symbol *root = symbol_root(variable->view->symbol);
    if (root->storage != STORAGE_CONTROLLED)
        return variable;
    return view_operand(view_of_member(view_of_possible_generation(root), variable->view->symbol));
}

void offer_data_item(const struct data_item *item)
{
    const struct operand *operand = check_target(item->expression);
    const struct view *view = operand->view;
    if (operand_is_wrong(operand))
        return;
    if (!view || view->is_by_isub || operand->rank != view->layout->rank)
        complain_at(item->position, "the list of GET DATA holds only the names of variables, without subscripts");
    else if (!operand->structure && !type_is_computational(operand_type(operand)))
        complain_at(item->position, "a data list cannot hold %s", describe_type(operand_type(operand)));
    else
        offer_variable(operand_pin(even_if_unallocated(operand)));
}

/* ---- With no list, the variables of the blocks around take part, from the innermost ---- */

/* NULL for a variable that always has storage. */
static struct expression *has_generation(struct symbol *symbol)
{
    if (symbol->storage == STORAGE_CONTROLLED)
        return pointer_is_set(pseudo_register_of(symbol));
    if (symbol->storage != STORAGE_BASED)
        return NULL;
    struct expression *pointer = declared_locator(symbol), *zero = make_zero_pointer();
    struct expression *is_null =
        WORD_TEST(EQUAL, retype(pointer, type_fullword), retype(make_null(TYPE_POINTER), type_fullword));
    return pointer_is_set(OPERATION(CHOOSE, type_pointer, is_null, zero, pointer));
}

static void visit_variable(struct symbol *symbol, void (*visit)(const struct operand *variable))
{
    const struct operand *variable = view_operand(view_of_variable(symbol, NULL));
    symbol->is_referenced = true;
    if (!variable->view || variable->view->is_by_isub)
        return;
    struct expression *test = has_generation(symbol);
    struct nest nest = test ? open_if(test) : open_group();
    visit(variable);
    close_nest(nest);
}

/* The manual admits a BASED variable without REFER, on a level-1 POINTER that is not BASED, DEFINED or a parameter. */
static bool is_simply_based(struct symbol *based)
{
    struct symbol *pointer = named_locator(based);
    if (!pointer || pointer->parent)
        return false;
    symbol_complete(pointer);
    symbol_place(based);
    return pointer->kind == SYMBOL_VARIABLE && pointer->type.kind == TYPE_POINTER && !pointer->rank &&
           (pointer->storage == STORAGE_AUTOMATIC || pointer->storage == STORAGE_STATIC) && has_constant_extents(based);
}

static bool takes_part(struct symbol *symbol)
{
    symbol_complete(symbol);
    bool is_controlled_parameter = symbol->storage == STORAGE_CONTROLLED && symbol->is_parameter;
    return symbol->kind == SYMBOL_VARIABLE && !is_controlled_parameter &&
           (symbol->storage != STORAGE_BASED || is_simply_based(symbol));
}

static void for_each_variable_of(const struct scope *scope, void (*visit)(const struct operand *variable))
{
    for (size_t i = 0; i < scope->symbols.count; i++)
        if (takes_part(scope->symbols.items[i]))
            visit_variable(scope->symbols.items[i], visit);
}

void for_each_known_variable(void (*visit)(const struct operand *variable))
{
    for (const struct scope *scope = checker->at.scope; scope; scope = scope->parent)
        for_each_variable_of(scope, visit);
}

/* After the first few, the statements share a thunk for each block, so that the code does not grow as their number
 * times that of the variables. The first few do without, since a thunk keeps the variables out of registers, and a
 * condition raised in it is reported at the head of the block. */
static void transmit_variables_of(struct scope *scope, struct shared_list *list,
                                  void (*visit)(const struct operand *variable))
{
    enum { MOST_IN_LINE = 4 };
    if (list->uses++ < MOST_IN_LINE || !scope->symbols.count) {
        for_each_variable_of(scope, visit);
        return;
    }
    if (!list->thunk) {
        struct thunk thunk = open_thunk_in(scope);
        for_each_variable_of(scope, visit);
        list->thunk = close_thunk(&thunk, make_word(0));
    }
    append_evaluate(call_thunk(list->thunk, 0, NULL));
}

void put_all_data(void)
{
    for (struct scope *scope = checker->at.scope; scope; scope = scope->parent)
        transmit_variables_of(scope, &scope->put_data, put_data_variable);
}

void offer_all_data(void)
{
    for (struct scope *scope = checker->at.scope; scope; scope = scope->parent)
        transmit_variables_of(scope, &scope->get_data, offer_variable);
}

void check_data_input(const struct syntax_statement *statement)
{
    if (statement->stream.specifications.count == 0)
        for_each_known_variable(append_check_of_input);
    VECTOR_EACH (specification, &statement->stream.specifications)
        VECTOR_EACH (item, &specification->items) {
            const struct operand *variable = item->expression ? check_target(item->expression) : NULL;
            if (variable && variable->view)
                append_check_of_input(variable);
        }
}

/* The CHECK condition. */
#include "compiler/semantics/check_condition.h"

#include "compiler/semantics/transmission.h"

/* The CHECK and NOCHECK prefixes of one statement. The innermost that covers a name decides. */
struct check_prefixes {
    const struct check_prefixes *outer;
    struct map by_symbol;                 /* the address of an elementary symbol, to its prefix */
    const struct syntax_condition *other; /* one without a list, which covers every other name; or NULL */
};

static bool is_checked(const struct symbol *symbol)
{
    for (const struct check_prefixes *prefixes = checker->at.checked; prefixes; prefixes = prefixes->outer) {
        const struct syntax_condition *prefix = map_get_bytes(&prefixes->by_symbol, &symbol, sizeof symbol);
        if (prefix || prefixes->other)
            return !(prefix ? prefix : prefixes->other)->disabled;
    }
    return false;
}

/* A structure stands for its elementary members. */
static void gather_elementary(symbol_vector *names, struct symbol *symbol)
{
    if (!symbol_is_structure(symbol))
        PUSH(names, symbol);
    VECTOR_EACH (member, &symbol->members)
        gather_elementary(names, *member);
}

symbol_vector checked_names(const struct syntax_condition *check)
{
    symbol_vector names = { 0 };
    VECTOR_EACH (name, &check->qualifiers) {
        struct symbol *symbol = check_symbol(*name);
        if (symbol)
            gather_elementary(&names, symbol);
    }
    return names;
}

static void add_prefix(struct check_prefixes *prefixes, const struct syntax_condition *prefix)
{
    if (prefix->qualifiers.count == 0)
        *prefixes = (struct check_prefixes){ .other = prefix };
    symbol_vector names = checked_names(prefix);
    VECTOR_EACH (name, &names)
        map_put_bytes(checker->arena, &prefixes->by_symbol, name, sizeof *name, (void *)prefix);
}

void apply_check_prefixes(const condition_list *list)
{
    struct check_prefixes prefixes = { .outer = checker->at.checked };
    VECTOR_EACH (prefix, list)
        if (prefix->condition == CONDITION_CHECK)
            add_prefix(&prefixes, prefix);
    if (prefixes.by_symbol.count || (prefixes.other && !prefixes.other->disabled))
        checker->at.checked = arena_copy(checker->arena, &prefixes, sizeof prefixes);
    else if (prefixes.other)
        checker->at.checked = NULL;
}

struct expression *name_for_check(const struct symbol *symbol)
{
    return symbol_root(symbol)->external_name ? make_name(symbol_full_name(symbol)) : make_internal_name(symbol);
}

/* What is appended inside the nest is the system action. */
static struct nest open_check(const struct symbol *symbol)
{
    return open_if(
        LIBRARY(CHECK, type_boolean, by_word(name_for_check(symbol)), by_integer(symbol->kind == SYMBOL_VARIABLE)));
}

void append_name_check(const struct symbol *symbol)
{
    if (!is_checked(symbol))
        return;
    struct nest nest = open_check(symbol);
    append_put_line(make_text(arena_format(checker->arena, "%s;", symbol_full_name(symbol))));
    close_nest(nest);
}

void append_check(const struct operand *target)
{
    if (target->changes)
        target = target->changes;
    if (!checker->at.checked || !target->view)
        return;
    if (target->structure) {
        for (size_t i = 0; i < target->structure->members.count; i++)
            append_check(operand_member(target, i));
    } else if (!type_is_computational(operand_type(target))) {
        append_name_check(target->view->symbol);
    } else if (is_checked(target->view->symbol)) {
        struct nest nest = open_check(target->view->symbol);
        append_put_data(target);
        close_nest(nest);
    }
}

static void check_element_of_input(const struct operand *element, void *name)
{
    const struct view *view = element->view;
    struct expression *subscripts =
        make_operation(OPERATION_WORD_LIST, type_pointer, (size_t)view->layout->rank, view->subscripts);
    struct nest nest = open_if(LIBRARY(GOT_ELEMENT, type_boolean, by_word(name), by_word(subscripts)));
    append_check(element);
    close_nest(nest);
}

void append_check_of_input(const struct operand *variable)
{
    for (size_t i = 0; variable->structure && i < variable->structure->members.count; i++)
        append_check_of_input(operand_member(variable, i));
    if (variable->structure || !is_checked(variable->view->symbol))
        return;
    struct expression *name = make_name(symbol_full_name(variable->view->symbol));
    struct nest nest = open_if(LIBRARY(GOT_DATA, type_boolean, by_word(name)));
    if (variable->rank && !checker->dialect->checks_whole_statements)
        for_each_scalar(operand_pin(variable), check_element_of_input, name);
    else
        append_check(variable);
    close_nest(nest);
}

void append_check_of_entry(const struct expression *callee)
{
    bool is_named = checker->at.checked && callee->kind == EXPRESSION_ENTRY;
    const struct symbol *symbol = is_named ? symbol_named(checker->at.scope, callee->entry->name) : NULL;
    if (symbol && symbol->entry == callee->entry)
        append_name_check(symbol);
}

void append_check_of_arguments(const struct call *call)
{
    VECTOR_EACH (argument, &call->arguments)
        if (argument->variable && !call->attaches)
            append_check(argument->variable);
}

void signal_check(const struct syntax_condition *check)
{
    if (check->qualifiers.count == 0)
        for_each_known_variable(append_check);
    VECTOR_EACH (name, &check->qualifiers) {
        const struct symbol *symbol = check_symbol(*name);
        if (symbol && symbol->kind == SYMBOL_VARIABLE)
            append_check(check_reference(*name, ENTRY_AS_VALUE));
        else if (symbol)
            append_name_check(symbol);
    }
}

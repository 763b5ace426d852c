/* Condition prefixes, ON, REVERT, SIGNAL and RESIGNAL. */
#include "compiler/semantics/check_condition.h"
#include "compiler/semantics/transmission.h"

void apply_prefixes(const condition_list *prefixes)
{
    VECTOR_EACH (prefix, prefixes) {
        if (prefix->condition == CONDITION_CHECK)
            continue;
        if (prefix->disabled)
            checker->at.enabled &= ~CONDITION_BIT(prefix->condition);
        else
            checker->at.enabled |= CONDITION_BIT(prefix->condition);
    }
    apply_check_prefixes(prefixes);
}

/* A condition is EXTERNAL unless it is declared INTERNAL. */
static struct expression *condition_name(const struct syntax_expression *syntax)
{
    const char *name = expression_name(syntax);
    if (!name)
        return complain_at(syntax->position, "a condition is named by a simple name");
    const struct symbol *symbol = symbol_named(checker->at.scope, name);
    bool is_internal = symbol && symbol_has(symbol, ATTRIBUTE_CONDITION) && symbol_has(symbol, ATTRIBUTE_INTERNAL);
    return is_internal ? make_internal_name(symbol) : make_name(name);
}

/* One word for each condition that this stands for. */
static expression_vector qualifiers_of(const struct syntax_condition *condition)
{
    expression_vector qualifiers = { 0 };
    enum condition_qualifier kind = condition_table[condition->condition].qualifier;
    if (kind == QUALIFIER_NAME_LIST) {
        symbol_vector names = checked_names(condition);
        VECTOR_EACH (name, &names)
            PUSH(&qualifiers, name_for_check(*name));
    } else {
        VECTOR_EACH (qualifier, &condition->qualifiers)
            PUSH(&qualifiers, kind == QUALIFIER_FILE ? check_file(*qualifier) : condition_name(*qualifier));
    }
    if (qualifiers.count == 0)
        PUSH(&qualifiers, make_word(0));
    return qualifiers;
}

/* Calls the library for each condition of the statement, with any further arguments after the first two. */
static void append_for_each_condition(const struct syntax_statement *statement, enum library_entry entry,
                                      struct library_argument *arguments, size_t count)
{
    VECTOR_EACH (condition, &statement->on.conditions) {
        expression_vector qualifiers = qualifiers_of(condition);
        VECTOR_EACH (qualifier, &qualifiers) {
            arguments[0] = by_integer((int32_t)condition->condition);
            arguments[1] = by_word(*qualifier);
            append_evaluate(make_library_call(entry, type_none, count, arguments));
        }
    }
}

void check_on(const struct syntax_statement *statement)
{
    struct scope *unit = scope_of_statement(statement);
    struct library_argument arguments[4] = {
        [2] = by_word(
            unit ? OPERATION(CODE_ADDRESS, type_pointer, make_entry_value(unit->block->entries.items[0], NULL)) : NULL),
        [3] = by_integer((statement->on.snap ? ON_SNAP : 0) | (statement->on.unit ? 0 : ON_SYSTEM)),
    };
    append_for_each_condition(statement, LIBRARY_ON, arguments, COUNT_OF(arguments));
    checker->at.block->needs_block_end = true;
    if (unit)
        check_block(unit);
}

void check_revert(const struct syntax_statement *statement)
{
    struct library_argument arguments[2];
    append_for_each_condition(statement, LIBRARY_REVERT, arguments, COUNT_OF(arguments));
    checker->at.block->needs_block_end = true; /* in a borrowed DSA it would revert the units of the lender */
}

void check_signal(const struct syntax_statement *statement)
{
    const struct syntax_condition *condition = &statement->on.conditions.items[0];
    struct library_argument arguments[2];
    if (condition->condition == CONDITION_ANYCONDITION)
        complain("ANYCONDITION stands for every condition, so it cannot be signalled");
    else if (condition->condition == CONDITION_CHECK)
        signal_check(condition);
    else
        append_for_each_condition(statement, LIBRARY_SIGNAL, arguments, COUNT_OF(arguments));
}

void check_resignal(const struct syntax_statement *statement)
{
    (void)statement;
    if (scope_of_procedure(checker->at.scope)->block->kind != BLOCK_ON_UNIT)
        complain("RESIGNAL can stand only in an on-unit");
    append_library_call(LIBRARY_RESIGNAL);
    append_statement(STATEMENT_RETURN);
}

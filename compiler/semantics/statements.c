/* The statements: what all have in common, and the simple ones. */
#include "compiler/semantics/statements.h"

#include "compiler/semantics/check_condition.h"
#include "compiler/semantics/services.h"

const struct syntax_expression *option_value(const option_list *options, enum option_kind kind)
{
    const struct statement_option *option = option_find(options, kind);
    return option ? option->value : NULL;
}

static void append_labels(const struct syntax_statement *statement)
{
    if (statement->kind == SYNTAX_PROCEDURE || statement->kind == SYNTAX_PACKAGE || statement->kind == SYNTAX_FORMAT)
        return;
    if (statement->labels.count)
        append_label(label_of_prefix(statement->labels.items));
    VECTOR_EACH (prefix, &statement->labels) {
        const struct symbol *symbol = symbol_in_scope(checker->at.scope, prefix->name);
        if (symbol && symbol->label)
            append_name_check(symbol);
    }
}

/* A prefix on IF, DO, SELECT or ON applies to that statement's own expressions, not to the statements inside it. */
static void begin_statement(const struct syntax_statement *statement)
{
    checker->at.position = checker->at.focus = statement->position;
    checker->at.number = statement->number;
    checker->at.enabled = checker->at.scope->enabled;
    checker->at.checked = checker->at.scope->checked;
    append_labels(statement);
    append_statement_trace(statement);
    if (statement->kind != SYNTAX_PROCEDURE && statement->kind != SYNTAX_BEGIN && statement->kind != SYNTAX_PACKAGE)
        apply_prefixes(&statement->prefixes);
}

static void check_if(const struct syntax_statement *statement)
{
    struct nest nest = open_if(check_test(statement->if_statement.test));
    check_statement(statement->if_statement.then_unit);
    open_else(&nest);
    if (statement->if_statement.else_unit)
        check_statement(statement->if_statement.else_unit);
    close_nest(nest);
}

static bool is_inside(const struct syntax_statement *loop)
{
    const struct group *group = checker->at.group;
    while (group && group->statement != loop)
        group = group->outer;
    return group != NULL;
}

static void check_go_to(const struct syntax_statement *statement)
{
    const char *name = expression_name(statement->operand);
    struct symbol *symbol = name ? symbol_named(checker->at.scope, name) : NULL;
    checker->at.focus = statement->operand->position;
    if (name && (!symbol || symbol->declared == DECLARED_IMPLICITLY)) {
        complain("no label %s is known here", name);
        suggest_name(checker->at.scope, name, checker->at.focus);
    } else if (symbol && symbol->kind == SYMBOL_FORMAT) {
        complain("%s labels a FORMAT statement, which control cannot go to", name);
    } else if (!symbol || symbol->kind != SYMBOL_LABEL) {
        struct expression *label = check_kind(statement->operand, TYPE_LABEL);
        append_statement(STATEMENT_GO_TO)->value = label;
    } else if (symbol->loop && symbol->label->block == checker->at.block && !is_inside(symbol->loop)) {
        complain("%s is inside a DO loop, which cannot be entered by GO TO", name);
    } else {
        symbol->is_referenced = true;
        append_go_to(symbol->label);
    }
}

static void check_simple(const struct syntax_statement *statement)
{
    switch (statement->kind) {
    case SYNTAX_PACKAGE:
    case SYNTAX_PROCEDURE: check_block(scope_of_statement(statement)); break;
    case SYNTAX_CALL: append_call(statement->operand, &statement->options); break;
    case SYNTAX_STOP: append_library_call(LIBRARY_STOP); break;
    case SYNTAX_EXIT: append_library_call(LIBRARY_EXIT); break;
    default: break; /* declarations; and HALT, FLOW and CHECK, which only the checkout compiler obeyed */
    }
}

static void (*const checks[SYNTAX_STATEMENT_COUNT])(const struct syntax_statement *statement) = {
    [SYNTAX_BEGIN] = check_begin,
    [SYNTAX_FORMAT] = check_format,
    [SYNTAX_ASSIGNMENT] = check_assignment,
    [SYNTAX_IF] = check_if,
    [SYNTAX_DO] = check_do,
    [SYNTAX_SELECT] = check_select,
    [SYNTAX_LEAVE] = check_leave,
    [SYNTAX_ITERATE] = check_leave,
    [SYNTAX_GO_TO] = check_go_to,
    [SYNTAX_RETURN] = check_return,
    [SYNTAX_ON] = check_on,
    [SYNTAX_REVERT] = check_revert,
    [SYNTAX_SIGNAL] = check_signal,
    [SYNTAX_RESIGNAL] = check_resignal,
    [SYNTAX_ALLOCATE] = check_allocate,
    [SYNTAX_FREE] = check_free,
    [SYNTAX_FETCH] = check_fetch,
    [SYNTAX_RELEASE] = check_fetch,
    [SYNTAX_WAIT] = check_wait,
    [SYNTAX_DELAY] = check_delay,
    [SYNTAX_DISPLAY] = check_display,
    [SYNTAX_OPEN] = check_open,
    [SYNTAX_CLOSE] = check_close,
    [SYNTAX_FLUSH] = check_flush,
    [SYNTAX_GET] = check_get,
    [SYNTAX_PUT] = check_put,
    [SYNTAX_READ] = check_record_statement,
    [SYNTAX_WRITE] = check_record_statement,
    [SYNTAX_REWRITE] = check_record_statement,
    [SYNTAX_DELETE] = check_record_statement,
    [SYNTAX_LOCATE] = check_record_statement,
    [SYNTAX_UNLOCK] = check_record_statement,
};

void check_statement(const struct syntax_statement *statement)
{
    struct locus outer = checker->at;
    begin_statement(statement);
    (checks[statement->kind] ? checks[statement->kind] : check_simple)(statement);
    checker->at = outer;
}

void check_statements(const statement_list *statements)
{
    VECTOR_EACH (statement, statements)
        check_statement(*statement);
}

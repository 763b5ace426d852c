/* Telling which statement comes next, in a language without reserved words; and the simple statements. */
#include <string.h>

#include "base/memory.h"
#include "compiler/source/misspelling.h"
#include "compiler/syntax/parser.h"

/* ---- Looking ahead ---- */

/* ¬= is no assignment, but is let in here to get a better message. */
static bool is_assignment_sign(const struct token *token)
{
    return token_is(token, "= ¬=") || (token_is(token, "+ - * / ** || | &") && token_is(token + 1, "="));
}

static bool then_follows(const struct token *token)
{
    for (; !token_ends_statement(token); token = token_after(token))
        if (token_is(token, "THEN") && token_ends_operand(token - 1))
            return true;
    return false;
}

/* Whatever its first word, a statement that has references up to an equals sign is an assignment. The exception is
 * IF (A) = B THEN, which begins as an assignment to an element of an array called IF would. */
bool begins_assignment(const struct token *first)
{
    const struct token *token = token_after_reference(first);
    while (token && token_is(token, ","))
        token = token_after_reference(token + 1);
    return token && is_assignment_sign(token) && !(token_is(first, "IF") && then_follows(token));
}

static bool condition_of(const struct token *token, enum condition *condition, bool *disabled)
{
    *disabled = !condition_named(token->spelling, condition);
    return !*disabled || (strncmp(token->spelling, "NO", 2) == 0 && condition_named(token->spelling + 2, condition));
}

static bool begins_label(const struct token *token)
{
    return token->kind == TOKEN_NAME && token_is(token[1].span ? token_after(token + 1) : token + 1, ":");
}

/* ELSE (SIZE): has a condition prefix, and is not an element of a label array. */
bool at_keyword(const struct parser *parser, const char *spellings)
{
    enum condition condition;
    bool disabled;
    if (!at(parser, spellings) || begins_assignment(peek(parser)))
        return false;
    return !begins_label(peek(parser)) ||
           (peek(parser)[1].span && condition_of(peek(parser) + 2, &condition, &disabled));
}

/* ---- Prefixes and conditions ---- */

static void refuse_condition(struct parser *parser)
{
    const struct token *token = peek(parser);
    struct misspelling search = { .word = token->spelling };
    for (size_t i = 0; i < CONDITION_COUNT; i++)
        misspelling_offer(&search, condition_table[i].name);
    fail_expecting(parser, "the name of a condition");
    misspelling_report(&search, parser->diagnostics, token->position);
}

struct syntax_condition parse_condition(struct parser *parser, bool in_prefix)
{
    struct syntax_condition result = { .position = peek(parser)->position };
    if (at(parser, "ASSERTION CONFORMANCE INVALIDOP NOINVALIDOP STORAGE"))
        parser_fail(parser, result.position, "the condition %s is not supported", peek(parser)->spelling);
    if (!at_name(parser) || !condition_of(peek(parser), &result.condition, &result.disabled) ||
        (result.disabled && !in_prefix)) {
        refuse_condition(parser);
        return result;
    }
    next_token(parser);
    if (result.condition == CONDITION_ANYCONDITION)
        require_later_features(parser, result.position, "ANYCONDITION");
    const struct condition_facts *facts = &condition_table[result.condition];
    if (in_prefix && facts->enablement == ALWAYS_ENABLED)
        parser_fail(parser, result.position, "%s is always enabled, so it cannot be in a prefix", facts->name);
    else if (facts->qualifier == QUALIFIER_NAME_LIST && at(parser, "("))
        result.qualifiers = parse_expression_list(parser);
    else if (facts->qualifier == QUALIFIER_FILE && !at(parser, "("))
        parser_fail(parser, result.position, "%s needs a file in parentheses", facts->name);
    else if (facts->qualifier == QUALIFIER_FILE || facts->qualifier == QUALIFIER_NAME)
        VECTOR_PUSH(parser->arena, &result.qualifiers, parse_parenthesized(parser));
    return result;
}

/* prefix: (condition, ...) : | name [subscripts] : */
static void parse_prefixes(struct parser *parser, struct syntax_statement *statement)
{
    for (;;) {
        if (begins_label(peek(parser))) {
            struct identifier identifier = expect_name(parser, "a label");
            struct syntax_label label = { identifier.name, .position = identifier.position };
            if (at(parser, "("))
                label.subscripts = parse_expression_list(parser);
            VECTOR_PUSH(parser->arena, &statement->labels, label);
        } else if (peek(parser)->span && token_is(token_after(peek(parser)), ":")) {
            next_token(parser);
            do
                VECTOR_PUSH(parser->arena, &statement->prefixes, parse_condition(parser, true));
            while (consume(parser, ","));
            expect_token(parser, ")");
        } else {
            return;
        }
        expect_token(parser, ":");
    }
}

/* ---- Simple statements. Each starts after its keyword and stops before its semicolon. ---- */

/* reference, ... [operator]= expression [, BY NAME] */
static void parse_assignment(struct parser *parser, struct syntax_statement *statement)
{
    do
        VECTOR_PUSH(parser->arena, &statement->assignment.targets, parse_reference(parser));
    while (consume(parser, ","));
    if (at(parser, "¬=")) {
        fail_expecting(parser, "'='");
    } else if (!at(parser, "=") && infix_operator(peek(parser), &statement->assignment.operator_kind)) {
        require_later_features(parser, next_token(parser)->position, "compound assignment");
        statement->assignment.is_compound = true;
    }
    expect_token(parser, "=");
    statement->assignment.value = parse_expression(parser);
    if (at(parser, ",") && token_is(peek(parser) + 1, "BY BYNAME")) {
        next_token(parser);
        if (token_is(next_token(parser), "BY"))
            expect_token(parser, "NAME");
        statement->assignment.by_name = true;
    }
}

static void parse_operand(struct parser *parser, struct syntax_statement *statement)
{
    statement->operand = parse_reference(parser);
}

static void parse_go_to(struct parser *parser, struct syntax_statement *statement)
{
    bool needs_to = token_is(parser->token - 1, "GO");
    if (needs_to && !at(parser, "TO") && repairs_syntax(parser->options))
        report_warning(parser->diagnostics, statement->position, "TO supplied after GO (message 36)");
    else if (needs_to)
        expect_token(parser, "TO");
    parse_operand(parser, statement);
}

/* A word on a later line that labels no open group is the next statement, after a missing semicolon. */
static void parse_optional_label(struct parser *parser, struct syntax_statement *statement)
{
    if (!at_name(parser) || (at_new_line(parser) && !group_labelled(parser, peek(parser)->spelling)))
        return;
    parse_operand(parser, statement);
    if (!expression_name(statement->operand))
        parser_fail(parser, statement->operand->position, "only a plain label may follow %s",
                    statement_keyword(statement->kind));
}

static void parse_value(struct parser *parser, struct syntax_statement *statement)
{
    statement->operand = parse_parenthesized(parser);
}

static void parse_return(struct parser *parser, struct syntax_statement *statement)
{
    if (at(parser, "("))
        parse_value(parser, statement);
    else if (!at(parser, ";") && !at_new_line(parser))
        fail_expecting(parser, "';', or a value in parentheses");
}

/* WAIT (event, ...) [(count)] */
static void parse_wait(struct parser *parser, struct syntax_statement *statement)
{
    statement->operands = parse_expression_list(parser);
    if (at(parser, "("))
        parse_value(parser, statement);
}

static void parse_check(struct parser *parser, struct syntax_statement *statement)
{
    if (at(parser, "("))
        statement->operands = parse_expression_list(parser);
}

static void parse_conditions(struct parser *parser, struct syntax_statement *statement)
{
    do
        VECTOR_PUSH(parser->arena, &statement->on.conditions, parse_condition(parser, false));
    while (statement->kind == SYNTAX_REVERT && consume(parser, ","));
}

static void parse_allocate(struct parser *parser, struct syntax_statement *statement, uint32_t allowed)
{
    do {
        declaration_list declarations = { 0 };
        option_list options = { 0 };
        parse_declaration(parser, &declarations, "SET IN");
        while (consume_option(parser, &options, allowed))
            continue;
        VECTOR_EACH (declaration, &declarations)
            VECTOR_PUSH(
                parser->arena, &statement->items,
                (struct statement_item){ declaration->position, .declaration = *declaration, .options = options });
    } while (consume(parser, ","));
}

static void parse_references(struct parser *parser, struct syntax_statement *statement, uint32_t allowed)
{
    do {
        struct statement_item item = { .position = peek(parser)->position };
        item.reference = parse_reference(parser);
        while (consume_option(parser, &item.options, allowed))
            continue;
        VECTOR_PUSH(parser->arena, &statement->items, item);
    } while (consume(parser, ","));
}

#define O(name) OPTION_BIT(name)

/* A statement is its keyword, then what `parse` takes, then what `parse_rest` takes with the options allowed. */
static const struct statement_form {
    const char *spellings;
    enum syntax_statement_kind kind;
    enum {
        SIMPLE = 0,
        COMPOUND = 1, /* it takes its own semicolons */
        LATER = 2,    /* only in a dialect with the later features */
    } traits;
    void (*parse)(struct parser *parser, struct syntax_statement *statement);
    void (*parse_rest)(struct parser *parser, struct syntax_statement *statement, uint32_t allowed);
    uint32_t options;
} forms[] = {
    /* clang-format off */
    { "IF",             SYNTAX_IF,           COMPOUND, parse_if,             NULL, 0 },
    { "DO",             SYNTAX_DO,           COMPOUND, parse_do,             NULL, 0 },
    { "SELECT",         SYNTAX_SELECT,       COMPOUND, parse_select,         NULL, 0 },
    { "ON",             SYNTAX_ON,           COMPOUND, parse_on,             NULL, 0 },
    { "BEGIN",          SYNTAX_BEGIN,        COMPOUND, parse_block,          NULL, 0 },
    { "PROCEDURE PROC", SYNTAX_PROCEDURE,    COMPOUND, parse_block,          NULL, 0 },
    { "PACKAGE",        SYNTAX_PACKAGE,      COMPOUND | LATER, parse_block,  NULL, 0 },
    { "END",            SYNTAX_END,          SIMPLE,   parse_optional_label, NULL, 0 },
    { "ENTRY",          SYNTAX_ENTRY,        SIMPLE,   parse_block_heading,  NULL, 0 },
    { "DECLARE DCL",    SYNTAX_DECLARE,      SIMPLE,   parse_declare,        NULL, 0 },
    { "DEFAULT DFT",    SYNTAX_DEFAULT,      SIMPLE,   parse_default,        NULL, 0 },
    { "DEFINE",         SYNTAX_DEFINE_ALIAS, LATER,    parse_define,         NULL, 0 },
    { "FORMAT",         SYNTAX_FORMAT,       SIMPLE,   parse_format,         NULL, 0 },
    { "GO GOTO",        SYNTAX_GO_TO,        SIMPLE,   parse_go_to,          NULL, 0 },
    { "LEAVE",          SYNTAX_LEAVE,        SIMPLE,   parse_optional_label, NULL, 0 },
    { "ITERATE",        SYNTAX_ITERATE,      LATER,    parse_optional_label, NULL, 0 },
    { "RETURN",         SYNTAX_RETURN,       SIMPLE,   parse_return,         NULL, 0 },
    { "STOP",           SYNTAX_STOP,         SIMPLE,   NULL,                 NULL, 0 },
    { "EXIT",           SYNTAX_EXIT,         SIMPLE,   NULL,                 NULL, 0 },
    { "HALT",           SYNTAX_HALT,         SIMPLE,   NULL,                 NULL, 0 },
    { "REVERT",         SYNTAX_REVERT,       SIMPLE,   parse_conditions,     NULL, 0 },
    { "SIGNAL",         SYNTAX_SIGNAL,       SIMPLE,   parse_conditions,     NULL, 0 },
    { "RESIGNAL",       SYNTAX_RESIGNAL,     LATER,    NULL,                 NULL, 0 },
    { "WAIT",           SYNTAX_WAIT,         SIMPLE,   parse_wait,           NULL, 0 },
    { "DELAY",          SYNTAX_DELAY,        SIMPLE,   parse_value,          NULL, 0 },
    { "FLOW",           SYNTAX_FLOW,         SIMPLE,   NULL,                 NULL, 0 },
    { "NOFLOW",         SYNTAX_NOFLOW,       SIMPLE,   NULL,                 NULL, 0 },
    { "CHECK",          SYNTAX_CHECK,        SIMPLE,   parse_check,          NULL, 0 },
    { "NOCHECK",        SYNTAX_NOCHECK,      SIMPLE,   parse_check,          NULL, 0 },
    { "CALL",           SYNTAX_CALL,         SIMPLE,   parse_operand, parse_statement_options,
      O(TASK) | O(EVENT) | O(PRIORITY) },
    { "DISPLAY",        SYNTAX_DISPLAY,      SIMPLE,   parse_value,   parse_statement_options, O(REPLY) | O(EVENT) },
    { "ALLOCATE ALLOC", SYNTAX_ALLOCATE,     SIMPLE,   NULL,          parse_allocate, O(SET) | O(IN) },
    { "FREE",           SYNTAX_FREE,         SIMPLE,   NULL,          parse_references, O(IN) },
    { "FETCH",          SYNTAX_FETCH,        SIMPLE,   NULL,          parse_references, O(TITLE) | O(SET) },
    { "RELEASE",        SYNTAX_RELEASE,      SIMPLE,   NULL,          parse_references, 0 },
    { "OPEN",           SYNTAX_OPEN,         SIMPLE,   NULL,          parse_open_or_close,
      O(FILE) | O(TITLE) | O(LINESIZE) | O(PAGESIZE) | O(IDENT) },
    { "CLOSE",          SYNTAX_CLOSE,        SIMPLE,   NULL,          parse_open_or_close, O(FILE) | O(IDENT) },
    { "FLUSH",          SYNTAX_FLUSH,        LATER,    NULL,          parse_open_or_close, O(FILE) },
    { "GET",            SYNTAX_GET,          SIMPLE,   NULL,          parse_get_or_put,
      O(FILE) | O(STRING) | O(SKIP) | O(COPY) },
    { "PUT",            SYNTAX_PUT,          SIMPLE,   NULL,          parse_get_or_put,
      O(FILE) | O(STRING) | O(SKIP) | O(LINE) | O(PAGE) | O(FLOW) | O(SNAP) | O(ALL) },
    { "READ",           SYNTAX_READ,         SIMPLE,   NULL,          parse_statement_options,
      O(FILE) | O(INTO) | O(SET) | O(IGNORE) | O(KEY) | O(KEYTO) | O(NOLOCK) | O(EVENT) },
    { "WRITE",          SYNTAX_WRITE,        SIMPLE,   NULL,          parse_statement_options,
      O(FILE) | O(FROM) | O(KEYFROM) | O(KEYTO) | O(EVENT) },
    { "REWRITE",        SYNTAX_REWRITE,      SIMPLE,   NULL,          parse_statement_options,
      O(FILE) | O(FROM) | O(KEY) | O(EVENT) },
    { "DELETE",         SYNTAX_DELETE,       SIMPLE,   NULL,          parse_statement_options,
      O(FILE) | O(KEY) | O(EVENT) },
    { "LOCATE",         SYNTAX_LOCATE,       SIMPLE,   parse_operand, parse_statement_options,
      O(FILE) | O(SET) | O(KEYFROM) },
    { "UNLOCK",         SYNTAX_UNLOCK,       SIMPLE,   NULL,          parse_statement_options, O(FILE) | O(KEY) },
    /* clang-format on */
};

static const struct statement_form assignment_form = { "", SYNTAX_ASSIGNMENT, SIMPLE, parse_assignment, NULL, 0 };
static const struct statement_form null_form = { "", SYNTAX_NULL, SIMPLE, NULL, NULL, 0 };

static const struct statement_form *form_named(const struct token *keyword)
{
    for (const struct statement_form *form = forms; form < forms + COUNT_OF(forms); form++)
        if (token_is(keyword, form->spellings))
            return form;
    return NULL;
}

bool begins_statement(const struct token *token)
{
    return begins_label(token) || begins_assignment(token) || form_named(token) ||
           token_is(token, "ELSE WHEN OTHERWISE OTHER");
}

static void refuse_keyword(struct parser *parser, const struct token *token)
{
    parser_fail(parser, token->position, "%.100s does not begin a statement, and no '=' makes this an assignment",
                token->spelling);
    struct misspelling search = { .word = token->spelling };
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        misspelling_offer(&search, forms[i].spellings);
    misspelling_report(&search, parser->diagnostics, token->position);
    if (!search.meant)
        suggest_cause(parser, token, "a keyword");
}

static void refuse_clause(struct parser *parser, const struct token *token)
{
    parser_fail(parser, token->position, "this %s belongs to no %s", token->spelling,
                token_is(token, "ELSE THEN") ? "IF statement" : "SELECT group");
    if (token_is(token, "ELSE"))
        explain_stray_else(parser, token);
}

static void refuse_statement(struct parser *parser)
{
    const struct token *token = peek(parser);
    if (!at_name(parser))
        fail_expecting(parser, "a statement");
    else if (at(parser, "EXEC EXECUTE") && token_is(token + 1, "CICS SQL DLI"))
        parser_fail(parser, token->position,
                    "EXEC %s is not supported: it belongs to another product, whose translator "
                    "must replace it before the program is compiled",
                    token[1].spelling);
    else if (at(parser, "ASSERT ATTACH DETACH CANCEL REINIT QUALIFY XDEFINE XPROCEDURE XPROC"))
        parser_fail(parser, token->position, "the %s statement is not supported", token->spelling);
    else if (at(parser, "ELSE THEN WHEN OTHERWISE OTHER"))
        refuse_clause(parser, token);
    else if (token_is(token + 1, "PROCEDURE PROC"))
        parser_fail(parser, token[1].position, "expected ':' between the name and %s", token[1].spelling);
    else
        refuse_keyword(parser, token);
}

/* Takes the statement's keyword, if it has one. */
static const struct statement_form *take_form(struct parser *parser)
{
    if (at(parser, ";"))
        return &null_form;
    if (begins_assignment(peek(parser)))
        return &assignment_form;
    const struct statement_form *form = form_named(peek(parser));
    if (form) {
        next_token(parser);
        return form;
    }
    /* An assignment whose target has a fault gets its message from there. */
    if (at_name(parser) && token_is(peek(parser) + 1, "(") && !peek(parser)[1].span)
        return &assignment_form;
    refuse_statement(parser);
    return &null_form;
}

struct syntax_statement *new_syntax_statement(struct parser *parser, enum syntax_statement_kind kind,
                                              struct position position)
{
    struct syntax_statement *statement = ARENA_NEW(parser->arena, struct syntax_statement);
    *statement = (struct syntax_statement){ .kind = kind, .position = position, .number = ++parser->statement_count };
    return statement;
}

struct syntax_statement *parse_statement(struct parser *parser)
{
    struct syntax_statement *statement = new_syntax_statement(parser, SYNTAX_NULL, peek(parser)->position);
    if (!parser_descend(parser))
        return statement;
    const struct open_group *group = parser->group;
    listing_note_statement(parser->listing, statement->position, statement->number, group ? group->blocks : 0,
                           group ? group->groups : 0);
    parse_prefixes(parser, statement);
    if (parser->failed)
        recover_after(parser, ":");
    parser->opening = peek(parser);
    statement->position = peek(parser)->position;
    const struct statement_form *form = take_form(parser);
    statement->kind = form->kind;
    if (form->traits & LATER)
        require_later_features(parser, statement->position, form->spellings);
    if (form->parse)
        form->parse(parser, statement);
    if (form->parse_rest)
        form->parse_rest(parser, statement, form->options);
    if (form->kind == SYNTAX_END && peek(parser) == parser->last && !parser->failed) {
        report_warning(parser->diagnostics, parser->last->position, "';' supplied after the last END");
    } else if (!(form->traits & COMPOUND) && !finish_statement(parser)) {
        /* A faulty END still closes its group. */
        statement->kind = statement->kind == SYNTAX_END ? SYNTAX_END : SYNTAX_NULL;
        statement->operand = NULL;
    }
    parser_ascend(parser);
    return statement;
}

/* The statements that contain others: blocks, DO and SELECT groups, IF and ON; and the program as a whole. */
#include "compiler/syntax/parser.h"

static bool at_end_of_text(const struct parser *parser)
{
    return peek(parser)->kind == TOKEN_END;
}

/* These are never executed, and may stand outside any procedure. */
static bool is_definition(const struct syntax_statement *statement)
{
    switch (statement->kind) {
    case SYNTAX_PACKAGE:
    case SYNTAX_PROCEDURE:
    case SYNTAX_DECLARE:
    case SYNTAX_DEFAULT:
    case SYNTAX_DEFINE_ALIAS:
    case SYNTAX_DEFINE_ORDINAL:
    case SYNTAX_DEFINE_STRUCTURE: return true;
    default: return false;
    }
}

/* ---- Opening and closing ---- */

static void open_group(struct parser *parser, struct open_group *group, struct syntax_statement *opener)
{
    *group = parser->group ? *parser->group : (struct open_group){ 0 };
    group->opener = opener;
    group->outer = parser->group;
    group->follows_then = parser->opening && parser->opening > parser->first && token_is(parser->opening - 1, "THEN");
    bool is_block = opener->kind != SYNTAX_DO && opener->kind != SYNTAX_SELECT;
    group->blocks += is_block;
    group->groups = is_block ? 0 : group->groups + 1;
    parser->group = group;
}

const struct open_group *group_labelled(const struct parser *parser, const char *name)
{
    const struct open_group *group = parser->group;
    while (group && !labels_include(&group->opener->labels, name))
        group = group->outer;
    return group;
}

/* END with a label closes the innermost group of that name, and all within it. */
static void begin_closing(struct parser *parser, struct syntax_statement *end)
{
    const char *name = end->operand ? expression_name(end->operand) : NULL;
    const struct open_group *target = name ? group_labelled(parser, name) : NULL;
    if (name && !target && !parser->has_failed)
        report_warning(parser->diagnostics, end->operand->position,
                       "no open block or group has the label %s; this END closes the %s of line %u", name,
                       statement_keyword(parser->group->opener->kind), position_line(parser->group->opener->position));
    parser->pending_end = end;
    parser->closed_by_name = target != NULL;
    parser->closing = target ? target : parser->group;
    if (parser->closing == parser->group) {
        watch_indentation(parser, parser->group->opener, end);
    } else if (!parser->has_failed && (parser->lacks_end || parser->closing->opener->kind == SYNTAX_PROCEDURE)) {
        report_remark(parser->diagnostics, end->position, "this END also closes the %s of line %u, which has no END",
                      statement_keyword(parser->group->opener->kind), position_line(parser->group->opener->position));
        suggest_missing_end(parser);
    }
}

static void supply_last_end(struct parser *parser)
{
    const struct syntax_statement *opener = parser->group->opener;
    if (repairs_syntax(parser->options)) {
        report_warning(parser->diagnostics, parser->last->position,
                       "program incomplete; END statements supplied (message 85)");
    } else if (lacks_only_last_end(parser)) {
        report_warning(parser->diagnostics, parser->last->position,
                       "the text ends before the END of the %s of line %u; END supplied",
                       statement_keyword(opener->kind), position_line(opener->position));
    } else if (!parser->has_failed) {
        report_error(parser->diagnostics, opener->position, "this %s has no END", statement_keyword(opener->kind));
        suggest_missing_end(parser);
    }
    parser->pending_end = new_syntax_statement(parser, SYNTAX_END, parser->last->position);
    for (parser->closing = parser->group; parser->closing->outer;)
        parser->closing = parser->closing->outer;
}

static bool group_goes_on(struct parser *parser)
{
    if (!parser->pending_end && at_end_of_text(parser))
        supply_last_end(parser);
    return !parser->pending_end;
}

/* A group that an END closes on its way to an outer one gets an END of its own, without the labels. */
static void close_group(struct parser *parser)
{
    struct syntax_statement *end = parser->pending_end;
    if (parser->closing == parser->group) {
        parser->pending_end = NULL;
    } else {
        const struct syntax_statement inner = { .kind = SYNTAX_END, .position = end->position, .number = end->number };
        end = arena_copy(parser->arena, &inner, sizeof inner);
    }
    parser->group->opener->end = end;
    parser->group = parser->group->outer;
}

static statement_list parse_body(struct parser *parser, struct syntax_statement *opener)
{
    statement_list body = { 0 };
    struct open_group group;
    for (open_group(parser, &group, opener); group_goes_on(parser);) {
        struct syntax_statement *statement = parse_statement(parser);
        if (statement->kind == SYNTAX_END)
            begin_closing(parser, statement);
        else
            VECTOR_PUSH(parser->arena, &body, statement);
    }
    close_group(parser);
    return body;
}

/* What follows THEN, ELSE, WHEN, OTHERWISE or ON: one statement, group or begin block that can be executed. */
static struct syntax_statement *parse_unit(struct parser *parser, const char *keyword)
{
    struct position position = peek(parser)->position;
    if (at_keyword(parser, "END ELSE")) {
        if (repairs_syntax(parser->options))
            report_warning(parser->diagnostics, position, "%s clause missing; null assumed (message 39)", keyword);
        else
            report_error(parser->diagnostics, position, "expected a statement after %s", keyword);
        return new_syntax_statement(parser, SYNTAX_NULL, position);
    }
    struct syntax_statement *unit = parse_statement(parser);
    if (is_definition(unit) || unit->kind == SYNTAX_END || unit->kind == SYNTAX_ENTRY || unit->kind == SYNTAX_FORMAT) {
        report_error(parser->diagnostics, unit->position, "%s cannot follow %s", statement_keyword(unit->kind),
                     keyword);
        parser->has_failed = true;
    }
    return unit;
}

/* ---- Blocks ---- */

/* heading: [(parameter, ...)] [attribute [,]]... */
void parse_block_heading(struct parser *parser, struct syntax_statement *statement)
{
    bool is_entry = statement->kind == SYNTAX_PROCEDURE || statement->kind == SYNTAX_ENTRY;
    if (is_entry && !statement->labels.count)
        parser_fail(parser, statement->position, "%s needs a name, as in NAME: %s", statement_keyword(statement->kind),
                    statement_keyword(statement->kind));
    if (is_entry && consume(parser, "(") && !consume(parser, ")")) {
        do
            VECTOR_PUSH(parser->arena, &statement->block.parameters, expect_name(parser, "the name of a parameter"));
        while (consume(parser, ","));
        expect_token(parser, ")");
    }
    do
        parse_attributes(parser, &statement->block.attributes, "");
    while (consume(parser, ","));
}

void parse_block(struct parser *parser, struct syntax_statement *statement)
{
    if (statement->kind == SYNTAX_PACKAGE && parser->group)
        parser_fail(parser, statement->position, "a PACKAGE cannot stand within another block");
    parse_block_heading(parser, statement);
    finish_statement(parser);
    statement->block.body = parse_body(parser, statement);
}

/* ---- DO ---- */

static struct syntax_expression **clause_named(struct do_specification *specification, const struct token *word)
{
    return token_is(word, "TO")         ? &specification->to
           : token_is(word, "BY")       ? &specification->by
           : token_is(word, "REPEAT")   ? &specification->repeat
           : token_is(word, "UPTHRU")   ? &specification->upthru
           : token_is(word, "DOWNTHRU") ? &specification->downthru
           : token_is(word, "WHILE")    ? &specification->while_test
                                        : &specification->until_test;
}

static int ways_of_stepping(const struct do_specification *specification)
{
    return (specification->to || specification->by) + (specification->repeat != NULL) +
           (specification->upthru != NULL) + (specification->downthru != NULL);
}

/* The clauses may come in any order, each at most once. */
static void parse_do_clauses(struct parser *parser, struct do_specification *specification)
{
    while (at(parser, specification->start ? "TO BY REPEAT UPTHRU DOWNTHRU WHILE UNTIL" : "WHILE UNTIL")) {
        const struct token *word = next_token(parser);
        struct syntax_expression **clause = clause_named(specification, word);
        if (*clause)
            parser_fail(parser, word->position, "this DO specification has %s twice", word->spelling);
        if (token_is(word, "UPTHRU DOWNTHRU"))
            require_later_features(parser, word->position, word->spelling);
        *clause = token_is(word, "WHILE UNTIL") ? parse_parenthesized(parser) : parse_expression(parser);
        if (ways_of_stepping(specification) > 1)
            parser_fail(parser, word->position,
                        "a DO specification has only one of TO and BY, REPEAT, UPTHRU and DOWNTHRU");
    }
}

/* control: [reference = specification, ... | WHILE (test) UNTIL (test) | FOREVER | LOOP] */
struct do_control parse_do_control(struct parser *parser)
{
    struct do_control control = { 0 };
    const struct token *after = token_after_reference(peek(parser));
    bool has_variable = after && (token_is(after, "=") || !at(parser, "WHILE UNTIL FOREVER LOOP"));
    if (!at_name(parser))
        return control;
    if (has_variable) {
        control.variable = parse_reference(parser);
        expect_token(parser, "=");
    } else if (at(parser, "FOREVER LOOP")) {
        require_later_features(parser, next_token(parser)->position, "DO without an end");
    }
    do {
        struct do_specification specification = { .start = has_variable ? parse_expression(parser) : NULL };
        parse_do_clauses(parser, &specification);
        VECTOR_PUSH(parser->arena, &control.specifications, specification);
    } while (has_variable && consume(parser, ","));
    return control;
}

void parse_do(struct parser *parser, struct syntax_statement *statement)
{
    const struct token *next = peek(parser);
    bool lacks_semicolon = at_new_line(parser) && begins_statement(next) && !begins_assignment(next);
    if (!lacks_semicolon)
        statement->do_group.control = parse_do_control(parser);
    finish_statement(parser);
    statement->do_group.body = parse_body(parser, statement);
}

/* ---- SELECT, IF and ON ---- */

/* clause: WHEN (expression, ...) unit | OTHERWISE unit */
static void parse_when_clause(struct parser *parser, struct syntax_statement *select)
{
    const struct token *word = next_token(parser);
    struct when_clause clause = { .position = word->position };
    if (select->select.clauses.count && !VECTOR_LAST(&select->select.clauses).values.count)
        report_error(parser->diagnostics, word->position, "OTHERWISE must be the last clause of its SELECT group");
    if (token_is(word, "WHEN"))
        clause.values = parse_expression_list(parser);
    clause.unit = parse_unit(parser, word->spelling);
    VECTOR_PUSH(parser->arena, &select->select.clauses, clause);
}

void parse_select(struct parser *parser, struct syntax_statement *statement)
{
    if (at(parser, "("))
        statement->select.subject = parse_parenthesized(parser);
    finish_statement(parser);
    struct open_group group;
    for (open_group(parser, &group, statement); group_goes_on(parser);) {
        if (at(parser, "WHEN OTHERWISE OTHER") && !token_is(peek(parser) + 1, ":")) {
            parse_when_clause(parser, statement);
            continue;
        }
        struct syntax_statement *other = parse_statement(parser);
        if (other->kind == SYNTAX_END)
            begin_closing(parser, other);
        else if (other->kind != SYNTAX_NULL || other->labels.count)
            report_error(parser->diagnostics, other->position,
                         "expected WHEN, OTHERWISE or the END of the SELECT group");
    }
    close_group(parser);
}

void parse_if(struct parser *parser, struct syntax_statement *statement)
{
    statement->if_statement.test = parse_expression(parser);
    expect_token(parser, "THEN");
    /* After a fault, the unit is still read, as it may open a group. */
    if (parser->failed && token_is(parser->token, ";") && token_is(parser->token + 1, "THEN"))
        parser->token++;
    if (parser->failed && !recover_after(parser, "THEN") && token_is(parser->token, "DO"))
        parser->failed = parser->abandoned;
    statement->if_statement.then_unit = parse_unit(parser, "THEN");
    if (!parser->pending_end && at_keyword(parser, "ELSE")) {
        next_token(parser);
        statement->if_statement.else_unit = parse_unit(parser, "ELSE");
    }
    watch_null_unit(parser, statement);
}

/* ON condition, ... [SNAP] { SYSTEM; | unit } */
void parse_on(struct parser *parser, struct syntax_statement *statement)
{
    do
        VECTOR_PUSH(parser->arena, &statement->on.conditions, parse_condition(parser, false));
    while (consume(parser, ","));
    VECTOR_EACH (condition, &statement->on.conditions)
        parser->establishes_attention |= condition->condition == CONDITION_ATTENTION;
    statement->on.snap = at_keyword(parser, "SNAP");
    if (statement->on.snap)
        next_token(parser);
    if (at_keyword(parser, "SYSTEM")) {
        next_token(parser);
        finish_statement(parser);
    } else {
        statement->on.unit = parse_unit(parser, "ON");
    }
}

/* ---- The program ---- */

static bool at_procedure(const struct parser *parser)
{
    const struct token *token = peek(parser);
    while (token_is(token_after(token), ":"))
        token = token_after(token) + 1;
    return token_is(token, "PROCEDURE PROC") && !token_is(token + 1, "=");
}

static void make_main(struct parser *parser, struct syntax_statement *procedure)
{
    if (attribute_find(&procedure->block.attributes, ATTRIBUTE_OPTIONS))
        return;
    struct attribute options = { .kind = ATTRIBUTE_OPTIONS, .position = procedure->position, .has_list = true };
    VECTOR_PUSH(parser->arena, &options.words, (struct option_word){ "MAIN", .position = procedure->position });
    VECTOR_PUSH(parser->arena, &procedure->block.attributes, options);
}

/* A CALL/360 program is one main procedure, with or without its PROCEDURE statement. */
static struct syntax_statement *parse_terminal_program(struct parser *parser)
{
    struct syntax_statement *procedure;
    if (at_procedure(parser)) {
        procedure = parse_statement(parser);
    } else {
        procedure = new_syntax_statement(parser, SYNTAX_PROCEDURE, peek(parser)->position);
        report_warning(parser->diagnostics, procedure->position, "PROCEDURE statement supplied (message 1)");
        VECTOR_PUSH(parser->arena, &procedure->labels,
                    (struct syntax_label){ "$MAIN", .position = procedure->position });
        procedure->block.body = parse_body(parser, procedure);
    }
    if (procedure->kind == SYNTAX_PROCEDURE)
        make_main(parser, procedure);
    if (!at_end_of_text(parser))
        report_warning(parser->diagnostics, peek(parser)->position,
                       "statements after the END of the program ignored (message 107)");
    return procedure;
}

static void refuse_outside(struct parser *parser, const struct syntax_statement *statement,
                           const struct syntax_statement *last_procedure)
{
    report_error(parser->diagnostics, statement->position, "this statement stands outside any procedure");
    if (last_procedure)
        report_note(parser->diagnostics, last_procedure->end->position, "the procedure before it ends here");
    else
        report_note(parser->diagnostics, (struct position){ .file = statement->position.file },
                    "a program begins with NAME: PROCEDURE OPTIONS(MAIN); and ends with END;");
    parser->has_failed = true;
}

statement_list parse_program(struct parser *parser)
{
    statement_list statements = { 0 };
    const struct syntax_statement *last_procedure = NULL;
    if (parser->options->dialect->supplies_procedure && !at_end_of_text(parser)) {
        VECTOR_PUSH(parser->arena, &statements, parse_terminal_program(parser));
        return statements;
    }
    while (!at_end_of_text(parser)) {
        struct syntax_statement *statement = parse_statement(parser);
        if (is_definition(statement))
            VECTOR_PUSH(parser->arena, &statements, statement);
        else if (statement->kind != SYNTAX_NULL && !parser->has_failed)
            refuse_outside(parser, statement, last_procedure);
        if (statement->kind == SYNTAX_PROCEDURE || statement->kind == SYNTAX_PACKAGE)
            last_procedure = statement;
    }
    if (!last_procedure && !parser->has_failed)
        report_error(parser->diagnostics, parser->first->position, "there is no procedure to compile");
    return statements;
}

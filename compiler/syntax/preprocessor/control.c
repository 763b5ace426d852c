/* The preprocessor's groups and decisions, translated to tests and jumps. */
#include "compiler/syntax/preprocessor/translator.h"

/* Takes a keyword that continues a statement. Outside procedures it has a percent sign of its own. */
static bool consume_clause(struct translator *translator, const char *spellings)
{
    struct parser *parser = translator->parser;
    bool has_sign = at(parser, "%");
    const struct token *word = peek(parser) + has_sign;
    if (!(has_sign || in_procedure(translator)) || !token_is(word, spellings) || token_is(word + 1, "= :"))
        return false;
    parser->token = word + 1;
    return true;
}

/* Input text runs up to the next percent sign. It includes the blanks on both sides, and nothing else parts two
 * stretches, so that A%;B joins the values of A and B. */
static void translate_text(struct translator *translator)
{
    struct parser *parser = translator->parser;
    struct stretch stretch = { translator->text, .first = parser->token };
    stretch.start = parser->token > parser->first ? parser->token[-1].end : 0;
    while (parser->token->kind != TOKEN_END && !token_is(parser->token, "%"))
        parser->token++;
    stretch.last = parser->token;
    stretch.end = parser->token->start;
    if (stretch.start < stretch.end)
        emit(translator, (struct step){ STEP_TEXT, stretch.first->position, .stretch = stretch });
}

void translate_statements(struct translator *translator)
{
    while (!translator->draft->closing && !translator->parser->abandoned) {
        if (!in_procedure(translator))
            translate_text(translator);
        if (peek(translator->parser)->kind == TOKEN_END)
            return;
        translate_statement(translator);
    }
}

/* ---- Groups, and leaving them ---- */

void translator_open_group(struct translator *translator, struct group *group)
{
    group->outer = translator->draft->group;
    translator->draft->group = group;
}

void translator_close_group(struct translator *translator, struct position position, const char *keyword)
{
    struct draft *draft = translator->draft;
    if (!draft->closing && !translator->parser->has_failed)
        parser_fail(translator->parser, position, "this preprocessor %s has no %%END", keyword);
    if (draft->closing == draft->group)
        draft->closing = NULL;
    draft->group = draft->group->outer;
}

void translate_leave_or_iterate(struct translator *translator)
{
    const struct token *keyword = translator->parser->token - 1;
    const char *name = at_name(translator->parser) ? expect_name(translator->parser, "a label").name : NULL;
    struct group *group = translator->draft->group;
    while (group && !(group->is_do && (!name || labels_include(&group->labels, name))))
        group = group->outer;
    size_t jump = emit_jump(translator, keyword->position, 0);
    if (!group)
        parser_fail(translator->parser, keyword->position, "this %s is in no such DO group", keyword->spelling);
    else if (token_is(keyword, "LEAVE"))
        VECTOR_PUSH(translator->machine->arena, &group->leaves, jump);
    else
        VECTOR_PUSH(translator->machine->arena, &group->iterations, jump);
}

void translate_end(struct translator *translator)
{
    struct parser *parser = translator->parser;
    struct position position = parser->token[-1].position;
    const char *name = at_name(parser) ? expect_name(parser, "a label").name : NULL;
    const struct group *group = translator->draft->group;
    while (name && group && !labels_include(&group->labels, name))
        group = group->outer;
    if (!group && !parser->has_failed)
        parser_fail(parser, position, "this %%END matches no open %%DO, %%SELECT or %%PROCEDURE");
    translator->draft->closing = group ? group : translator->draft->group;
}

/* ---- IF and SELECT ---- */

/* What follows THEN, ELSE, WHEN or OTHERWISE. */
static void translate_unit(struct translator *translator)
{
    consume(translator->parser, "%");
    if (at_keyword(translator->parser, "END PROCEDURE PROC"))
        fail_expecting(translator->parser, "a preprocessor statement");
    translate_statement(translator);
}

void translate_if(struct translator *translator, label_list labels)
{
    (void)labels;
    struct parser *parser = translator->parser;
    size_t to_else = emit_test(translator, parse_expression(parser));
    if (!consume_clause(translator, "THEN"))
        fail_expecting(parser, in_procedure(translator) ? "THEN" : "%THEN");
    if (parser->failed)
        recover_after(parser, "THEN");
    translate_unit(translator);
    if (!translator->draft->closing && consume_clause(translator, "ELSE")) {
        size_t to_end = emit_jump(translator, position_ahead(translator), 0);
        land_here(translator, to_else);
        translate_unit(translator);
        to_else = to_end;
    }
    land_here(translator, to_else);
}

static const struct syntax_expression *equality(struct translator *translator, struct syntax_expression *left,
                                                struct syntax_expression *right)
{
    struct syntax_expression test = { SYNTAX_INFIX, right->position, .operator_kind = OPERATOR_EQUAL, left, right };
    return arena_copy(translator->machine->arena, &test, sizeof test);
}

static void translate_when(struct translator *translator, struct syntax_expression *subject, struct group *group)
{
    expression_list values = parse_expression_list(translator->parser);
    jump_list matches = { 0 };
    size_t mismatch = 0;
    VECTOR_EACH (value, &values) {
        if (matches.count)
            land_here(translator, mismatch);
        mismatch = emit_test(translator, subject ? equality(translator, subject, *value) : *value);
        VECTOR_PUSH(translator->machine->arena, &matches, emit_jump(translator, (*value)->position, 0));
    }
    land_all_here(translator, &matches);
    translate_unit(translator);
    VECTOR_PUSH(translator->machine->arena, &group->leaves, emit_jump(translator, position_ahead(translator), 0));
    land_here(translator, mismatch);
}

void translate_select(struct translator *translator, label_list labels)
{
    struct parser *parser = translator->parser;
    struct position position = parser->token[-1].position;
    struct syntax_expression *subject = at(parser, "(") ? parse_parenthesized(parser) : NULL;
    struct group group = { .labels = labels };
    finish_statement(parser);
    translator_open_group(translator, &group);
    while (!translator->draft->closing && consume_clause(translator, "WHEN"))
        translate_when(translator, subject, &group);
    if (!translator->draft->closing && consume_clause(translator, "OTHERWISE OTHER"))
        translate_unit(translator);
    if (!translator->draft->closing) {
        if (consume_clause(translator, "END"))
            translate_end(translator);
        else
            fail_expecting(parser, "the WHEN, OTHERWISE or END of a preprocessor SELECT group");
        finish_statement(parser);
    }
    translator_close_group(translator, position, "SELECT");
    land_all_here(translator, &group.leaves);
}

/* ---- DO ---- */

/* A DO group while it is translated. */
struct do_group {
    struct group group;
    struct do_specification specification;
    struct step step; /* what the steps of its control have in common: position, variable and loop */
    bool repeats;
    size_t top; /* the step at which each time round begins */
};

static void parse_specification(struct parser *parser, struct do_group *loop)
{
    struct do_control control = parse_do_control(parser);
    if (!control.specifications.count)
        return;
    struct do_specification specification = loop->specification = control.specifications.items[0];
    loop->step.name = control.variable ? expression_name(control.variable) : NULL;
    if (control.specifications.count > 1 || specification.upthru || specification.downthru ||
        (control.variable && !loop->step.name))
        parser_fail(parser, loop->step.position,
                    "a preprocessor DO has a plain variable and one specification, with TO, BY or REPEAT");
    loop->repeats = !control.variable || specification.to || specification.by || specification.repeat;
}

static size_t emit_control(struct translator *translator, const struct do_group *loop, enum step_kind kind,
                           const struct syntax_expression *operand)
{
    const struct do_specification *specification = &loop->specification;
    return emit(translator, (struct step){ kind, loop->step.position, loop->step.name, .loop = loop->step.loop,
                                           .operands = { operand, specification->to, specification->by } });
}

static void emit_loop_head(struct translator *translator, struct do_group *loop)
{
    struct arena *arena = translator->machine->arena;
    struct draft *draft = translator->draft;
    if (loop->step.name) {
        VECTOR_PUSH(arena, &draft->routine->loops_around, draft->loop);
        loop->step.loop = draft->loop = draft->routine->loops_around.count;
        emit_control(translator, loop, STEP_LOOP_START, loop->specification.start);
    }
    loop->top = here(translator);
    if (loop->specification.to)
        VECTOR_PUSH(arena, &loop->group.leaves, emit_control(translator, loop, STEP_LOOP_TEST, NULL));
    if (loop->specification.while_test)
        VECTOR_PUSH(arena, &loop->group.leaves, emit_test(translator, loop->specification.while_test));
}

static void emit_loop_tail(struct translator *translator, struct do_group *loop)
{
    const struct do_specification *specification = &loop->specification;
    land_all_here(translator, &loop->group.iterations);
    if (specification->until_test) {
        size_t go_on = emit_test(translator, specification->until_test);
        VECTOR_PUSH(translator->machine->arena, &loop->group.leaves, emit_jump(translator, loop->step.position, 0));
        land_here(translator, go_on);
    }
    if (loop->repeats && loop->step.name)
        emit_control(translator, loop, specification->repeat ? STEP_ASSIGN : STEP_LOOP_NEXT, specification->repeat);
    if (loop->repeats)
        emit_jump(translator, loop->step.position, loop->top);
    land_all_here(translator, &loop->group.leaves);
}

void translate_do(struct translator *translator, label_list labels)
{
    struct parser *parser = translator->parser;
    struct do_group loop = { .group = { .labels = labels, .is_do = true },
                             .step.position = parser->token[-1].position };
    if (at_keyword(parser, "SKIP"))
        VECTOR_PUSH(parser->arena, &loop.group.leaves, emit_jump(translator, next_token(parser)->position, 0));
    parse_specification(parser, &loop);
    finish_statement(parser);

    size_t outer_loop = translator->draft->loop;
    emit_loop_head(translator, &loop);
    translator_open_group(translator, &loop.group);
    translate_statements(translator);
    translator_close_group(translator, loop.step.position, "DO");
    translator->draft->loop = outer_loop;
    emit_loop_tail(translator, &loop);
}

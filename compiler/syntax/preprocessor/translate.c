/* From the statements of the preprocessor to steps. Expressions and declarations are those of the language itself. */
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "compiler/syntax/preprocessor/translator.h"

/* ---- Declarations ---- */

static struct macro *declare(struct translator *translator, const char *name, struct position position,
                             enum macro_kind kind, enum value_type type)
{
    struct machine *machine = translator->machine;
    struct routine *routine = translator->draft->routine;
    struct map *names = routine->is_procedure ? &routine->names : &machine->names;
    struct macro *macro = map_get(names, name);
    if (!macro) {
        macro = macro_add(machine, names, name, kind);
        if (routine->is_procedure)
            VECTOR_PUSH(machine->arena, &routine->locals, macro);
    }
    if (macro->kind != kind || (macro->is_declared && kind == MACRO_VARIABLE && macro->type != type))
        parser_fail(translator->parser, position, "the preprocessor name %s is already declared otherwise", name);
    else if (kind == MACRO_VARIABLE && !macro->is_declared)
        macro->type = macro->own.value.type = type;
    macro->is_declared = true;
    return macro;
}

static enum value_type type_among(const attribute_list *attributes)
{
    if (attribute_find(attributes, ATTRIBUTE_FIXED))
        return VALUE_FIXED;
    return attribute_find(attributes, ATTRIBUTE_BIT) ? VALUE_BIT : VALUE_CHARACTER;
}

static void refuse_other_attributes(struct parser *parser, const attribute_list *attributes, const char *allowed)
{
    VECTOR_EACH (attribute, attributes)
        if (!word_is_among(attribute_table[attribute->kind].name, allowed))
            parser_fail(parser, attribute->position, "the attribute %s is not supported here by the preprocessor",
                        attribute_table[attribute->kind].name);
}

static void translate_variable(struct translator *translator, const struct declaration *declaration)
{
    const struct attribute *initial = attribute_find(&declaration->attributes, ATTRIBUTE_INITIAL);
    declare(translator, declaration->name, declaration->position, MACRO_VARIABLE, type_among(&declaration->attributes));
    if (initial &&
        (initial->initial.count != 1 || !initial->initial.items->value || initial->initial.items->iterations))
        parser_fail(translator->parser, initial->position, "a preprocessor variable has one initial value");
    else if (initial)
        emit(translator, (struct step){ STEP_ASSIGN, initial->position, declaration->name,
                                        .operands = { initial->initial.items->value } });
}

static void translate_declare(struct translator *translator)
{
    struct parser *parser = translator->parser;
    declaration_list declarations = { 0 };
    do
        parse_declaration(parser, &declarations, "");
    while (consume(parser, ","));
    VECTOR_EACH (declaration, &declarations) {
        refuse_other_attributes(parser, &declaration->attributes,
                                "FIXED DECIMAL CHARACTER VARYING BIT ENTRY RETURNS BUILTIN INITIAL");
        if (declaration->level)
            parser_fail(parser, declaration->position, "the preprocessor has no structures");
        if (parser->failed)
            return;
        bool is_builtin = attribute_find(&declaration->attributes, ATTRIBUTE_BUILTIN);
        bool is_entry = attribute_find(&declaration->attributes, ATTRIBUTE_ENTRY) ||
                        attribute_find(&declaration->attributes, ATTRIBUTE_RETURNS);
        if (is_builtin && !macro_builtin_exists(declaration->name))
            parser_fail(parser, declaration->position, "%s is not a built-in function of the preprocessor",
                        declaration->name);
        else if (is_builtin || (is_entry && !in_procedure(translator)))
            declare(translator, declaration->name, declaration->position, is_builtin ? MACRO_BUILTIN : MACRO_PROCEDURE,
                    VALUE_CHARACTER);
        else if (!is_entry)
            translate_variable(translator, declaration);
        if (!in_procedure(translator))
            emit(translator, (struct step){ STEP_ACTIVATE, declaration->position, declaration->name, .rescan = true });
    }
}

/* ---- Simple statements. Each starts after its keyword and stops before its semicolon. ---- */

static struct step named_step(struct translator *translator, enum step_kind kind)
{
    struct identifier identifier = expect_name(translator->parser, "a name");
    return (struct step){ kind, identifier.position, .name = identifier.name };
}

static void translate_assignment(struct translator *translator)
{
    struct step step = named_step(translator, STEP_ASSIGN);
    expect_token(translator->parser, "=");
    step.operands[0] = parse_expression(translator->parser);
    emit(translator, step);
}

static void translate_activate(struct translator *translator)
{
    do {
        struct step step = named_step(translator, STEP_ACTIVATE);
        step.rescan = !at(translator->parser, "NORESCAN SCAN");
        consume(translator->parser, "RESCAN NORESCAN SCAN");
        emit(translator, step);
    } while (consume(translator->parser, ","));
}

static void translate_deactivate(struct translator *translator)
{
    do
        emit(translator, named_step(translator, STEP_DEACTIVATE));
    while (consume(translator->parser, ","));
}

/* REPLACE name BY constant */
static void translate_replace(struct translator *translator)
{
    struct parser *parser = translator->parser;
    do {
        struct step step = named_step(translator, STEP_REPLACE);
        if (!consume(parser, "WITH"))
            expect_token(parser, "BY");
        const struct token *first = parser->token;
        step.operands[0] = parse_expression(parser);
        step.stretch = (struct stretch){ translator->text, first, parser->token, first->start, parser->token[-1].end };
        emit(translator, step);
    } while (consume(parser, ","));
}

static void translate_go_to(struct translator *translator)
{
    if (token_is(translator->parser->token - 1, "GO"))
        expect_token(translator->parser, "TO");
    struct step step = named_step(translator, STEP_JUMP);
    step.loop = translator->draft->loop;
    emit(translator, step);
}

/* member: 'path' | name[.extension] */
static const char *parse_member(struct parser *parser)
{
    const struct token *token = peek(parser);
    if (token->kind == TOKEN_CONSTANT && token->constant->kind == SYNTAX_STRING) {
        struct string_constant path = next_token(parser)->constant->string;
        size_t size = 2 * path.length + 1;
        return ebcdic_to_string(arena_allocate(parser->arena, size), size, path.bytes, path.length);
    }
    if (!at_name(parser))
        fail_expecting(parser, "the name of a member to include");
    const char *member = next_token(parser)->spelling;
    if (!consume(parser, "."))
        return member;
    if (!at_name(parser))
        fail_expecting(parser, "the extension of a file's name");
    return arena_format(parser->arena, "%s.%s", member, next_token(parser)->spelling);
}

/* INCLUDE { member | [library] (member) }, ... */
static void translate_include(struct translator *translator)
{
    struct parser *parser = translator->parser;
    bool once = token_is(parser->token - 1, "XINCLUDE");
    do {
        struct step step = { STEP_INCLUDE, position_ahead(translator), .loop = translator->draft->loop, .once = once };
        if (!at(parser, "("))
            step.name = parse_member(parser);
        if (consume(parser, "(")) {
            step.library = step.name;
            step.name = parse_member(parser);
            expect_token(parser, ")");
        }
        emit(translator, step);
    } while (consume(parser, ","));
}

static void translate_note(struct translator *translator)
{
    struct step step = { STEP_NOTE, .position = translator->parser->token[-1].position };
    expect_token(translator->parser, "(");
    step.operands[0] = parse_expression(translator->parser);
    if (consume(translator->parser, ","))
        step.operands[1] = parse_expression(translator->parser);
    expect_token(translator->parser, ")");
    emit(translator, step);
}

static void translate_listing_control(struct translator *translator)
{
    static const char *const words[] = {
        [LISTING_PAGE] = "PAGE",       [LISTING_SKIP] = "SKIP", [LISTING_PRINT] = "PRINT",
        [LISTING_NOPRINT] = "NOPRINT", [LISTING_PUSH] = "PUSH", [LISTING_POP] = "POP",
    };
    struct parser *parser = translator->parser;
    const struct token *word = parser->token - 1;
    struct step step = { STEP_LISTING, word->position, .count = 1 };
    while (!token_is(word, words[step.control]))
        step.control++;
    if (step.control == LISTING_SKIP && consume(parser, "(")) {
        step.count = expect_integer(parser, "a number of lines");
        expect_token(parser, ")");
    }
    emit(translator, step);
}

/* %CONTROL lays out the Checkout compiler's listing; %OPTION names a level of the language. */
static void translate_ignored(struct translator *translator)
{
    while (!at(translator->parser, ";") && peek(translator->parser)->kind != TOKEN_END)
        next_token(translator->parser);
}

static void translate_return(struct translator *translator)
{
    struct step step = { STEP_RETURN, .position = translator->parser->token[-1].position };
    if (at(translator->parser, "("))
        step.operands[0] = parse_parenthesized(translator->parser);
    emit(translator, step);
}

/* ANSWER [(text)] and options that only lay the text out, for which a blank serves. */
static void translate_answer(struct translator *translator)
{
    struct parser *parser = translator->parser;
    struct step step = { STEP_ANSWER, .position = parser->token[-1].position };
    if (at(parser, "("))
        step.operands[0] = parse_parenthesized(parser);
    while (consume(parser, "SKIP PAGE COLUMN COL MARGINS MAR")) {
        step.separates = true;
        if (at(parser, "("))
            parse_expression_list(parser);
    }
    translator->draft->routine->answers = true;
    emit(translator, step);
}

/* ---- Routines ---- */

bool enters_loop(const struct routine *routine, size_t loop, const struct label *label)
{
    while (loop && loop != label->loop)
        loop = routine->loops_around.items[loop - 1];
    return loop != label->loop;
}

static void resolve_go_to(struct translator *translator, struct step *step)
{
    const struct routine *routine = translator->draft->routine;
    const struct label *label = map_get(&routine->labels, step->name);
    if (!label && !routine->is_procedure && translator->machine->inclusion_depth > 0)
        step->kind = STEP_LEAVE_FILE;
    else if (!label)
        report_error(translator->machine->diagnostics, step->position, "this %s has no preprocessor label %s",
                     routine->is_procedure ? "procedure" : "file", step->name);
    else if (enters_loop(routine, step->loop, label))
        report_error(translator->machine->diagnostics, step->position, "GO TO cannot enter the loop that holds %s",
                     step->name);
    else
        step->target = label->step;
}

static void resolve_labels(struct translator *translator)
{
    VECTOR_EACH (step, &translator->draft->routine->steps)
        if (step->kind == STEP_JUMP && step->name && !translator->parser->has_failed)
            resolve_go_to(translator, step);
}

/* [(parameter, ...)] [STATEMENT] [RETURNS (type)]; PL/I (F) has the type alone. Gives that type. */
static enum value_type translate_heading(struct translator *translator)
{
    struct parser *parser = translator->parser;
    struct routine *routine = translator->draft->routine;
    if (consume(parser, "(") && !consume(parser, ")")) {
        do {
            struct identifier parameter = expect_name(parser, "the name of a parameter");
            if (map_get(&routine->names, parameter.name))
                parser_fail(parser, parameter.position, "the parameter %s is named twice", parameter.name);
            VECTOR_PUSH(parser->arena, &routine->parameters,
                        macro_add(translator->machine, &routine->names, parameter.name, MACRO_VARIABLE));
        } while (consume(parser, ","));
        expect_token(parser, ")");
    }
    attribute_list attributes = { 0 };
    for (parse_attributes(parser, &attributes, "STATEMENT STMT"); consume(parser, "STATEMENT STMT");) {
        routine->is_statement = true;
        parse_attributes(parser, &attributes, "");
    }
    refuse_other_attributes(parser, &attributes, "RETURNS FIXED CHARACTER BIT RECURSIVE");
    const struct attribute *returns = attribute_find(&attributes, ATTRIBUTE_RETURNS);
    return type_among(returns && returns->descriptors.count ? &returns->descriptors.items->attributes : &attributes);
}

/* A member that is included twice may define its procedures again. */
static void define_procedure(struct translator *translator, const struct syntax_label *label, struct routine *routine,
                             enum value_type type)
{
    struct macro *macro = declare(translator, label->name, label->position, MACRO_PROCEDURE, type);
    const struct routine *earlier = macro->routine;
    bool is_same_text = earlier && earlier->position.file != routine->position.file &&
                        strcmp(position_path(earlier->position), position_path(routine->position)) == 0;
    if (earlier && !is_same_text)
        parser_fail(translator->parser, label->position, "the preprocessor procedure %s is defined twice", label->name);
    macro->routine = routine;
    macro->type = type;
}

static void translate_procedure(struct translator *translator, label_list labels)
{
    struct parser *parser = translator->parser;
    struct position position = parser->token[-1].position;
    struct draft *outer = translator->draft, draft = { .routine = ARENA_NEW(parser->arena, struct routine) };
    if (!labels.count)
        parser_fail(parser, position, "a preprocessor procedure needs a name");
    *draft.routine = (struct routine){ .position = position, .is_procedure = true };
    translator->draft = &draft;
    enum value_type type = translate_heading(translator);
    translator->draft = outer;
    VECTOR_EACH (label, &labels)
        define_procedure(translator, label, draft.routine, type);
    finish_statement(parser);

    struct group group = { .labels = labels };
    translator->draft = &draft;
    translator_open_group(translator, &group);
    translate_statements(translator);
    translator_close_group(translator, position, "PROCEDURE");
    resolve_labels(translator);
    translator->draft = outer;
}

enum place { ANYWHERE, ONLY_OUTSIDE, ONLY_IN_PROCEDURE };

static const struct form {
    const char *spellings;
    enum place place;
    void (*simple)(struct translator *translator);
    void (*compound)(struct translator *translator, label_list labels);
} forms[] = {
    { "DECLARE DCL", ANYWHERE, translate_declare, NULL },
    { "ACTIVATE ACT", ANYWHERE, translate_activate, NULL },
    { "DEACTIVATE DEACT", ANYWHERE, translate_deactivate, NULL },
    { "REPLACE", ONLY_OUTSIDE, translate_replace, NULL },
    { "GO GOTO", ANYWHERE, translate_go_to, NULL },
    { "LEAVE ITERATE", ANYWHERE, translate_leave_or_iterate, NULL },
    { "INCLUDE XINCLUDE", ONLY_OUTSIDE, translate_include, NULL },
    { "NOTE", ANYWHERE, translate_note, NULL },
    { "PAGE SKIP PRINT NOPRINT PUSH POP", ANYWHERE, translate_listing_control, NULL },
    { "CONTROL OPTION", ANYWHERE, translate_ignored, NULL },
    { "RETURN", ONLY_IN_PROCEDURE, translate_return, NULL },
    { "ANSWER ANS", ONLY_IN_PROCEDURE, translate_answer, NULL },
    { "END", ANYWHERE, translate_end, NULL },
    { "IF", ANYWHERE, NULL, translate_if },
    { "DO", ANYWHERE, NULL, translate_do },
    { "SELECT", ANYWHERE, NULL, translate_select },
    { "PROCEDURE PROC", ONLY_OUTSIDE, NULL, translate_procedure },
};

static const struct form *take_form(struct translator *translator)
{
    static const struct form assignment = { "", ANYWHERE, translate_assignment, NULL }, nothing = { 0 };
    struct parser *parser = translator->parser;
    const struct token *word = peek(parser);
    if (at_name(parser) && token_is(word + 1, "="))
        return &assignment;
    for (const struct form *form = forms; form < forms + COUNT_OF(forms); form++) {
        if (!consume(parser, form->spellings))
            continue;
        if (form->place == (in_procedure(translator) ? ONLY_OUTSIDE : ONLY_IN_PROCEDURE))
            parser_fail(parser, word->position, "%s cannot stand %s a preprocessor procedure", word->spelling,
                        in_procedure(translator) ? "in" : "outside");
        return form;
    }
    if (!at(parser, ";"))
        fail_expecting(parser, "a preprocessor statement");
    return &nothing;
}

static label_list translate_labels(struct translator *translator)
{
    struct parser *parser = translator->parser;
    label_list labels = { 0 };
    while (at_name(parser) && token_is(peek(parser) + 1, ":")) {
        struct identifier identifier = expect_name(parser, "a label");
        struct label label = { here(translator), translator->draft->loop };
        next_token(parser);
        if (map_get(&translator->draft->routine->labels, identifier.name))
            report_error(parser->diagnostics, identifier.position, "the preprocessor label %s is defined twice",
                         identifier.name);
        map_put(parser->arena, &translator->draft->routine->labels, identifier.name,
                arena_copy(parser->arena, &label, sizeof label));
        VECTOR_PUSH(parser->arena, &labels, (struct syntax_label){ identifier.name, .position = identifier.position });
    }
    return labels;
}

/* statement: [%] [label :]... body. The sign may be left out after THEN and ELSE, and in a procedure. */
void translate_statement(struct translator *translator)
{
    struct parser *parser = translator->parser;
    if (!parser_descend(parser))
        return;
    consume(parser, "%");
    label_list labels = translate_labels(translator);
    const struct form *form = take_form(translator);
    if (form->compound) {
        form->compound(translator, labels);
    } else {
        if (form->simple)
            form->simple(translator);
        finish_statement(parser);
    }
    parser_ascend(parser);
}

struct routine *translate_routine(struct machine *machine, const struct source_text *text, const token_list *tokens)
{
    unsigned errors = machine->diagnostics->errors;
    struct parser parser =
        parser_start(machine->arena, machine->diagnostics, machine->options, machine->listing, tokens);
    struct draft draft = { .routine = ARENA_NEW(machine->arena, struct routine) };
    struct translator translator = { machine, &parser, text, &draft };
    translate_statements(&translator);
    resolve_labels(&translator);
    return machine->diagnostics->errors == errors && !parser.has_failed ? draft.routine : NULL;
}

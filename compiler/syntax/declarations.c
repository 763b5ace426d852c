/* Attributes, and the statements that are made of them: DECLARE, DEFAULT and DEFINE. */
#include <string.h>

#include "compiler/source/misspelling.h"
#include "compiler/syntax/parser.h"

enum { HIGHEST_LEVEL = 255, MOST_ATTRIBUTES = 64 };

static void add_argument(struct parser *parser, struct attribute *attribute, struct syntax_expression *argument)
{
    VECTOR_PUSH(parser->arena, &attribute->arguments, argument);
}

/* No sound declaration comes near the limit. */
static void add_attribute(struct parser *parser, attribute_list *attributes, struct attribute attribute)
{
    if (attributes->count == MOST_ATTRIBUTES)
        parser_fail(parser, attribute.position, "a name has more than %d attributes", MOST_ATTRIBUTES);
    else
        VECTOR_PUSH(parser->arena, attributes, attribute);
}

static void add_attributes(struct parser *parser, attribute_list *attributes, const attribute_list *factored)
{
    if (!factored->count ||
        !parser_may_copy(parser, factored->items->position, factored->count * sizeof *factored->items))
        return;
    VECTOR_EACH (attribute, factored)
        add_attribute(parser, attributes, *attribute);
}

/* bounds: ([extent :] extent, ...) */
static void parse_bounds(struct parser *parser, struct attribute *attribute)
{
    expect_token(parser, "(");
    do {
        struct syntax_bounds bounds = { .upper = parse_extent(parser) };
        if (consume(parser, ":")) {
            bounds.lower = bounds.upper;
            bounds.upper = parse_extent(parser);
        }
        VECTOR_PUSH(parser->arena, &attribute->bounds, bounds);
    } while (consume(parser, ","));
    expect_token(parser, ")");
}

static void consume_dimension(struct parser *parser, attribute_list *attributes)
{
    if (!at(parser, "("))
        return;
    struct attribute dimension = { .kind = ATTRIBUTE_DIMENSION, .position = peek(parser)->position, .has_list = true };
    parse_bounds(parser, &dimension);
    add_attribute(parser, attributes, dimension);
}

static unsigned consume_level(struct parser *parser)
{
    if (!at_integer(parser))
        return 0;
    struct position position = peek(parser)->position;
    unsigned level = expect_integer(parser, "a level number");
    if (level == 0 || level > HIGHEST_LEVEL)
        parser_fail(parser, position, "a level number is from 1 to %d", HIGHEST_LEVEL);
    return level;
}

/* ---- INITIAL ---- */

static initial_list parse_initial_list(struct parser *parser);

/* Parentheses hold an iteration factor if an item follows them. (3)'AB' is one string; (5)-1 is five numbers. */
static bool at_iteration_factor(const struct parser *parser)
{
    if (!peek(parser)->span || at_repeated_string(parser))
        return false;
    const struct token *next = token_after(peek(parser));
    return next->kind != TOKEN_SIGN || token_is(next, "( + - ¬") || (token_is(next, "*") && token_is(next + 1, ", )"));
}

/* item: [(iterations)] { * | expression | (item, ...) } */
static struct initial_item parse_initial_item(struct parser *parser)
{
    struct initial_item item = { .position = peek(parser)->position };
    if (!parser_descend(parser))
        return item;
    if (at_iteration_factor(parser)) {
        next_token(parser);
        item.iterations = parse_expression_or_asterisk(parser);
        expect_token(parser, ")");
    }
    if (at_iteration_factor(parser))
        VECTOR_PUSH(parser->arena, &item.items, parse_initial_item(parser));
    else if (peek(parser)->span && token_is(token_after(peek(parser)), ", )"))
        item.items = parse_initial_list(parser);
    else
        item.value = parse_expression_or_asterisk(parser);
    /* Parentheses around one value mean nothing more. */
    if (item.items.count == 1 && !item.items.items->iterations && item.items.items->value)
        item = (struct initial_item){ item.position, item.iterations, .value = item.items.items->value };
    parser_ascend(parser);
    return item;
}

static initial_list parse_initial_list(struct parser *parser)
{
    initial_list items = { 0 };
    expect_token(parser, "(");
    do
        VECTOR_PUSH(parser->arena, &items, parse_initial_item(parser));
    while (consume(parser, ","));
    expect_token(parser, ")");
    return items;
}

static void parse_initial(struct parser *parser, struct attribute *attribute)
{
    attribute->is_call = consume(parser, "CALL");
    if (attribute->is_call)
        add_argument(parser, attribute, parse_reference(parser));
    else if (at(parser, "TO"))
        parser_fail(parser, attribute->position, "INITIAL TO is not supported");
    else
        attribute->initial = parse_initial_list(parser);
}

/* ---- Entries ---- */

/* descriptors: ([[level] [*] [bounds] attribute...], ...) */
static declaration_list parse_descriptors(struct parser *parser)
{
    declaration_list descriptors = { 0 };
    expect_token(parser, "(");
    if (consume(parser, ")") || !parser_descend(parser))
        return descriptors;
    do {
        struct declaration descriptor = { .position = peek(parser)->position };
        descriptor.level = consume_level(parser);
        consume(parser, "*");
        consume_dimension(parser, &descriptor.attributes);
        parse_attributes(parser, &descriptor.attributes, "");
        VECTOR_PUSH(parser->arena, &descriptors, descriptor);
    } while (consume(parser, ","));
    expect_token(parser, ")");
    parser_ascend(parser);
    return descriptors;
}

static struct generic_alternative parse_alternative(struct parser *parser)
{
    struct generic_alternative alternative = { .entry = parse_reference(parser) };
    if (consume(parser, "WHEN")) {
        alternative.descriptors = parse_descriptors(parser);
    } else if (consume(parser, "OTHERWISE OTHER")) {
        alternative.otherwise = true;
    } else {
        parse_attributes(parser, &alternative.attributes, "");
        const struct attribute *entry = attribute_find(&alternative.attributes, ATTRIBUTE_ENTRY);
        if (entry)
            alternative.descriptors = entry->descriptors;
        else
            fail_expecting(parser, "WHEN or ENTRY");
    }
    return alternative;
}

static void parse_generic(struct parser *parser, struct attribute *attribute)
{
    expect_token(parser, "(");
    if (!parser_descend(parser))
        return;
    do
        VECTOR_PUSH(parser->arena, &attribute->alternatives, parse_alternative(parser));
    while (consume(parser, ","));
    expect_token(parser, ")");
    parser_ascend(parser);
}

/* words: (word [arguments] [,] ...) */
static void parse_words(struct parser *parser, struct attribute *attribute)
{
    expect_token(parser, "(");
    while (at_name(parser)) {
        const struct token *token = next_token(parser);
        struct option_word word = { .name = token->spelling, .position = token->position };
        if (at(parser, "("))
            word.arguments = parse_arguments(parser);
        VECTOR_PUSH(parser->arena, &attribute->words, word);
        consume(parser, ",");
    }
    expect_token(parser, ")");
}

/* ---- Attributes ---- */

static void parse_precision(struct parser *parser, struct attribute *attribute)
{
    expect_token(parser, "(");
    add_argument(parser, attribute, parse_expression_or_asterisk(parser));
    if (consume(parser, ","))
        add_argument(parser, attribute, parse_expression_or_asterisk(parser));
    expect_token(parser, ")");
}

/* One operand, in parentheses if the attribute has them. */
static void parse_enclosed(struct parser *parser, struct attribute *attribute,
                           struct syntax_expression *(*parse_argument)(struct parser *))
{
    if (attribute->has_list)
        next_token(parser);
    add_argument(parser, attribute, parse_argument(parser));
    if (attribute->has_list)
        expect_token(parser, ")");
}

static void parse_attribute_operands(struct parser *parser, struct attribute *attribute)
{
    enum attribute_form form = attribute_table[attribute->kind].form;
    bool may_stand_alone = form == FORM_PRECISION || form == FORM_EXTENT || form == FORM_OPTIONAL ||
                           form == FORM_LIST || attribute->kind == ATTRIBUTE_ENTRY;
    attribute->has_list = form != FORM_ALONE && at(parser, "(");
    if (may_stand_alone && !attribute->has_list)
        return;
    switch (form) {
    case FORM_ALONE: break;
    case FORM_PRECISION: parse_precision(parser, attribute); break;
    case FORM_EXTENT: parse_enclosed(parser, attribute, parse_extent); break;
    case FORM_EXPRESSION:
    case FORM_OPTIONAL: add_argument(parser, attribute, parse_parenthesized(parser)); break;
    case FORM_REFERENCE: parse_enclosed(parser, attribute, parse_reference); break;
    case FORM_LIST: attribute->arguments = parse_arguments(parser); break;
    case FORM_BOUNDS: parse_bounds(parser, attribute); break;
    case FORM_PICTURE: attribute->picture = parse_picture(parser); break;
    case FORM_INITIAL: parse_initial(parser, attribute); break;
    case FORM_DESCRIPTORS: attribute->descriptors = parse_descriptors(parser); break;
    case FORM_GENERIC: parse_generic(parser, attribute); break;
    case FORM_WORDS: parse_words(parser, attribute); break;
    }
}

bool consume_attribute(struct parser *parser, attribute_list *attributes)
{
    struct attribute attribute = { .position = peek(parser)->position };
    if (!at_name(parser) || !attribute_named(peek(parser)->spelling, &attribute.kind))
        return false;
    next_token(parser);
    parse_attribute_operands(parser, &attribute);
    add_attribute(parser, attributes, attribute);
    return true;
}

static void refuse_attribute(struct parser *parser, const struct token *token)
{
    parser_fail(parser, token->position, "%.100s is not an attribute that this compiler knows", token->spelling);
    struct misspelling search = { .word = token->spelling };
    for (size_t i = 0; i < ATTRIBUTE_COUNT; i++) {
        misspelling_offer(&search, attribute_table[i].name);
        misspelling_offer(&search, attribute_table[i].other_spellings);
    }
    misspelling_report(&search, parser->diagnostics, token->position);
    if (!search.meant)
        suggest_cause(parser, token, "an attribute");
}

/* A word that is no attribute but starts a line is more likely to follow a missing comma or semicolon. */
void parse_attributes(struct parser *parser, attribute_list *attributes, const char *stop_words)
{
    while (!at(parser, stop_words) && consume_attribute(parser, attributes))
        continue;
    const struct token *token = peek(parser);
    if (!at_name(parser) || at(parser, stop_words))
        return;
    if (!at_new_line(parser))
        refuse_attribute(parser, token);
    else if (!begins_statement(token))
        fail_expecting(parser, "an attribute, ',' or ';'");
}

/* ---- DECLARE ---- */

/* names: name | * | (declaration, ...) */
static void parse_names(struct parser *parser, declaration_list *declarations, unsigned level)
{
    if (consume(parser, "(")) {
        do
            parse_declaration(parser, declarations, "");
        while (consume(parser, ","));
        expect_token(parser, ")");
    } else if (level && at(parser, "*")) {
        /* A major structure needs a name to be known by, so it gets one that no program can write. */
        const char *name = level == 1 ? arena_format(parser->arena, "*%td", parser->token - parser->first) : NULL;
        VECTOR_PUSH(parser->arena, declarations,
                    (struct declaration){ name, .position = next_token(parser)->position });
    } else {
        struct identifier identifier = expect_name(parser, "a name to declare");
        VECTOR_PUSH(parser->arena, declarations,
                    (struct declaration){ identifier.name, .position = identifier.position });
    }
}

/* declaration: [level] names [bounds] attribute... */
void parse_declaration(struct parser *parser, declaration_list *declarations, const char *stop_words)
{
    if (!parser_descend(parser))
        return;
    size_t first = declarations->count;
    unsigned level = consume_level(parser);
    parse_names(parser, declarations, level);
    attribute_list attributes = { 0 };
    consume_dimension(parser, &attributes);
    parse_attributes(parser, &attributes, stop_words);
    for (size_t i = first; i < declarations->count && (level || attributes.count); i++) {
        struct declaration *declaration = &declarations->items[i];
        if (level && declaration->level)
            parser_fail(parser, declaration->position, "this name is given two level numbers");
        declaration->level = level ? level : declaration->level;
        if (declarations->count == first + 1 && !declaration->attributes.count)
            declaration->attributes = attributes;
        else
            add_attributes(parser, &declaration->attributes, &attributes);
    }
    parser_ascend(parser);
}

void parse_declare(struct parser *parser, struct syntax_statement *statement)
{
    do
        parse_declaration(parser, &statement->declarations, "");
    while (consume(parser, ","));
    if (at_integer(parser) && at_new_line(parser))
        parser_fail(parser, end_of_previous(peek(parser)), "expected ',' before the next member of the structure");
}

/* ---- DEFAULT ---- */

/* ranges: (* | name | letter : letter, ...) */
static void parse_ranges(struct parser *parser, struct default_clause *clause)
{
    expect_token(parser, "(");
    do {
        struct position position = peek(parser)->position;
        struct name_range range = { .first = consume(parser, "*") ? "" : expect_name(parser, "a letter or '*'").name };
        if (consume(parser, ":")) {
            range.last = expect_name(parser, "a letter").name;
            if (strlen(range.first) != 1 || strlen(range.last) != 1)
                parser_fail(parser, position, "a range with a colon runs from one letter to another");
        }
        VECTOR_PUSH(parser->arena, &clause->ranges, range);
    } while (consume(parser, ","));
    expect_token(parser, ")");
}

/* value: [(value, ...)] attribute... */
static void parse_default_values(struct parser *parser, struct default_clause *clause)
{
    expect_token(parser, "(");
    if (!parser_descend(parser))
        return;
    do {
        size_t first = clause->values.count;
        if (at(parser, "("))
            parse_default_values(parser, clause);
        else
            VECTOR_PUSH(parser->arena, &clause->values, (attribute_list){ 0 });
        attribute_list attributes = { 0 };
        parse_attributes(parser, &attributes, "");
        for (size_t i = first; i < clause->values.count; i++)
            add_attributes(parser, &clause->values.items[i], &attributes);
        if (clause->values.count > MOST_ATTRIBUTES)
            parser_fail(parser, clause->position, "this VALUE clause has more than %d parts", MOST_ATTRIBUTES);
    } while (consume(parser, ","));
    expect_token(parser, ")");
    parser_ascend(parser);
}

/* clause: { RANGE ranges | DESCRIPTORS | (clause, ...) } [bounds] { attribute | VALUE (value, ...) }... */
static void parse_default_clause(struct parser *parser, struct syntax_statement *statement)
{
    size_t first = statement->defaults.count;
    struct default_clause clause = { .position = peek(parser)->position }, shared = clause;
    if (consume(parser, "(")) {
        parse_default(parser, statement);
        expect_token(parser, ")");
    } else {
        clause.descriptors = consume(parser, "DESCRIPTORS");
        if (!clause.descriptors) {
            expect_token(parser, "RANGE");
            parse_ranges(parser, &clause);
        }
        VECTOR_PUSH(parser->arena, &statement->defaults, clause);
    }
    consume_dimension(parser, &shared.attributes);
    for (parse_attributes(parser, &shared.attributes, "VALUE"); consume(parser, "VALUE");) {
        parse_default_values(parser, &shared);
        parse_attributes(parser, &shared.attributes, "VALUE");
    }
    for (size_t i = first; i < statement->defaults.count && !parser->failed; i++) {
        add_attributes(parser, &statement->defaults.items[i].attributes, &shared.attributes);
        parser_may_copy(parser, shared.position, shared.values.count * sizeof *shared.values.items);
        VECTOR_EACH (value, &shared.values)
            VECTOR_PUSH(parser->arena, &statement->defaults.items[i].values, *value);
    }
}

void parse_default(struct parser *parser, struct syntax_statement *statement)
{
    if (!parser_descend(parser))
        return;
    do
        parse_default_clause(parser, statement);
    while (consume(parser, ","));
    parser_ascend(parser);
}

/* ---- DEFINE ---- */

/* name (member [VALUE (expression)], ...) attribute... */
static void parse_ordinal(struct parser *parser, struct syntax_statement *statement)
{
    struct identifier identifier = expect_name(parser, "the name of the ordinal");
    statement->ordinal.declaration = (struct declaration){ identifier.name, .position = identifier.position };
    expect_token(parser, "(");
    do {
        struct ordinal_member member = { .identifier = expect_name(parser, "the name of a member") };
        if (consume(parser, "VALUE"))
            member.value = parse_parenthesized(parser);
        VECTOR_PUSH(parser->arena, &statement->ordinal.members, member);
    } while (consume(parser, ","));
    expect_token(parser, ")");
    parse_attributes(parser, &statement->ordinal.declaration.attributes, "");
}

void parse_define(struct parser *parser, struct syntax_statement *statement)
{
    if (consume(parser, "ALIAS")) {
        parse_declaration(parser, &statement->declarations, "");
        if (statement->declarations.count != 1)
            parser_fail(parser, statement->position, "DEFINE ALIAS defines one name");
    } else if (consume(parser, "STRUCTURE STRUCT")) {
        statement->kind = SYNTAX_DEFINE_STRUCTURE;
        parse_declare(parser, statement);
    } else if (consume(parser, "ORDINAL")) {
        statement->kind = SYNTAX_DEFINE_ORDINAL;
        parse_ordinal(parser, statement);
    } else {
        fail_expecting(parser, "ALIAS, ORDINAL or STRUCTURE");
    }
}

/* Statement options, data lists and format lists: the parts of the input and output statements. */
#include "compiler/source/misspelling.h"
#include "compiler/syntax/parser.h"

/* ---- Options ---- */

bool consume_option(struct parser *parser, option_list *options, uint32_t allowed)
{
    struct statement_option option = { .position = peek(parser)->position };
    if (!at_name(parser) || !option_named(peek(parser)->spelling, &option.kind) || !(allowed >> option.kind & 1))
        return false;
    next_token(parser);
    enum option_form form = option_table[option.kind].form;
    if (form == TAKES_EXPRESSION || (form == TAKES_OPTIONAL && at(parser, "(")))
        option.value = parse_parenthesized(parser);
    if (option_find(options, option.kind))
        parser_fail(parser, option.position, "the option %s is given twice", option_table[option.kind].name);
    VECTOR_PUSH(parser->arena, options, option);
    return true;
}

/* A word that begins a line is left for the complaint about a missing semicolon. */
static void refuse_other_option(struct parser *parser, const struct syntax_statement *statement, uint32_t allowed)
{
    const struct token *token = peek(parser);
    if (!at_name(parser) || at_new_line(parser))
        return;
    parser_fail(parser, token->position, "%.100s is not an option of the %s statement", token->spelling,
                statement_keyword(statement->kind));
    struct misspelling search = { .word = token->spelling };
    for (unsigned kind = 0; kind < OPTION_COUNT; kind++)
        if (allowed >> kind & 1)
            misspelling_offer(&search, option_table[kind].name);
    if (statement->kind == SYNTAX_GET || statement->kind == SYNTAX_PUT)
        misspelling_offer(&search, "LIST DATA EDIT");
    misspelling_report(&search, parser->diagnostics, token->position);
    if (!search.meant)
        suggest_cause(parser, token, "an option");
}

void parse_statement_options(struct parser *parser, struct syntax_statement *statement, uint32_t allowed)
{
    while (consume_option(parser, &statement->options, allowed))
        continue;
    refuse_other_option(parser, statement, allowed);
}

void parse_open_or_close(struct parser *parser, struct syntax_statement *statement, uint32_t allowed)
{
    if (statement->kind == SYNTAX_FLUSH && at(parser, "FILE") && peek(parser)[1].span &&
        token_is(peek(parser) + 2, "*"))
        parser_fail(parser, peek(parser)->position, "FLUSH FILE(*) is not supported; name each file");
    do {
        struct statement_item item = { .position = peek(parser)->position };
        while (consume_option(parser, &item.options, allowed) ||
               ((statement->kind == SYNTAX_OPEN || at(parser, "ENVIRONMENT ENV")) &&
                consume_attribute(parser, &item.attributes)))
            continue;
        refuse_other_option(parser, statement, allowed);
        if (!option_find(&item.options, OPTION_FILE))
            parser_fail(parser, item.position, "%s needs the option FILE", statement_keyword(statement->kind));
        VECTOR_PUSH(parser->arena, &statement->items, item);
    } while (consume(parser, ","));
}

/* ---- Data lists ---- */

/* A DO that follows an operand is the keyword; anywhere else it is a name. */
static bool at_repetition(const struct parser *parser)
{
    const struct token *left = peek(parser);
    for (const struct token *token = left + 1; token < left + left->span; token = token_after(token))
        if (token_is(token, "DO") && token_ends_operand(token - 1))
            return true;
    return false;
}

/* data list: (item, ... [DO control]), where an item is an expression or a data list that has a DO */
static struct data_item parse_data_list(struct parser *parser)
{
    struct data_item list = { .position = peek(parser)->position };
    if (!parser_descend(parser))
        return list;
    expect_token(parser, "(");
    do {
        struct data_item item = { .position = peek(parser)->position };
        if (at_repetition(parser))
            item = parse_data_list(parser);
        else
            item.expression = parse_expression(parser);
        VECTOR_PUSH(parser->arena, &list.items, item);
    } while (consume(parser, ","));
    if (consume(parser, "DO")) {
        list.control = parse_do_control(parser);
        if (!list.control.specifications.count)
            fail_expecting(parser, "a control variable");
    }
    expect_token(parser, ")");
    parser_ascend(parser);
    return list;
}

/* The parentheses of the list may serve for those of a repetition too. */
static data_list parse_data_items(struct parser *parser)
{
    struct data_item list = parse_data_list(parser);
    if (!list.control.specifications.count)
        return list.items;
    data_list items = { 0 };
    VECTOR_PUSH(parser->arena, &items, list);
    return items;
}

/* ---- Format lists ---- */

static format_list parse_format_list(struct parser *parser);

static void check_complex_format(struct parser *parser, const struct syntax_format *format)
{
    bool sound = format->items.count <= 2;
    VECTOR_EACH (part, &format->items)
        sound &= !part->iterations &&
                 (part->kind == FORMAT_ITEM_F || part->kind == FORMAT_ITEM_E || part->kind == FORMAT_ITEM_P);
    if (!sound)
        parser_fail(parser, format->position, "the C format item holds one or two F, E or P items");
}

static void parse_format_operands(struct parser *parser, struct syntax_format *format)
{
    const struct format_item_facts *facts = &format_item_table[format->kind];
    if (format->kind == FORMAT_ITEM_P) {
        format->picture = parse_picture(parser);
    } else if (format->kind == FORMAT_ITEM_C) {
        format->items = parse_format_list(parser);
        check_complex_format(parser, format);
    } else if (at(parser, "(")) {
        format->arguments = parse_expression_list(parser);
    }
    if (format->arguments.count < facts->fewest_arguments)
        parser_fail(parser, format->position, "the %s format item needs a value in parentheses", facts->name);
    else if (format->arguments.count > facts->most_arguments)
        parser_fail(parser, format->position, "the %s format item has too many values; it takes %u at most",
                    facts->name, facts->most_arguments);
}

/* format: [integer | (expression)] { item | format list } */
static struct syntax_format parse_format_item(struct parser *parser)
{
    struct syntax_format format = { .kind = FORMAT_ITEM_GROUP };
    const struct token *next = token_after(peek(parser));
    if (at_integer(parser))
        format.iterations = next_token(parser)->constant;
    else if (peek(parser)->span && (next->kind == TOKEN_NAME || token_is(next, "(")))
        format.iterations = parse_parenthesized(parser);
    format.position = peek(parser)->position;
    if (at(parser, "(")) {
        format.items = parse_format_list(parser);
    } else if (at_name(parser) && format_item_named(peek(parser)->spelling, &format.kind)) {
        next_token(parser);
        parse_format_operands(parser, &format);
    } else {
        fail_expecting(parser, "a format item");
    }
    return format;
}

static format_list parse_format_list(struct parser *parser)
{
    format_list formats = { 0 };
    if (!at(parser, "("))
        fail_expecting(parser, "a format list in parentheses");
    if (!consume(parser, "(") || !parser_descend(parser))
        return formats;
    do
        VECTOR_PUSH(parser->arena, &formats, parse_format_item(parser));
    while (consume(parser, ","));
    expect_token(parser, ")");
    parser_ascend(parser);
    return formats;
}

void parse_format(struct parser *parser, struct syntax_statement *statement)
{
    if (!statement->labels.count)
        parser_fail(parser, statement->position, "a FORMAT statement needs a label");
    statement->formats = parse_format_list(parser);
}

/* ---- GET and PUT ---- */

/* specification: [LIST] data list | DATA [data list] | EDIT { data list  format list }... */
static bool consume_data_specification(struct parser *parser, struct syntax_statement *statement)
{
    if (!at(parser, "LIST DATA EDIT ("))
        return false;
    if (statement->stream.transmission != TRANSMISSION_NONE)
        parser_fail(parser, peek(parser)->position, "this %s statement already has its data list%s",
                    statement_keyword(statement->kind), at(parser, "(") ? "; a format list goes only with EDIT" : "");
    enum transmission transmission = at(parser, "EDIT")   ? TRANSMISSION_EDIT
                                     : at(parser, "DATA") ? TRANSMISSION_DATA
                                                          : TRANSMISSION_LIST;
    statement->stream.transmission = transmission;
    consume(parser, "LIST DATA EDIT");
    if (transmission == TRANSMISSION_DATA && !at(parser, "("))
        return true;
    do {
        struct data_specification specification = { .items = parse_data_items(parser) };
        if (transmission == TRANSMISSION_EDIT)
            specification.formats = parse_format_list(parser);
        VECTOR_PUSH(parser->arena, &statement->stream.specifications, specification);
    } while (transmission == TRANSMISSION_EDIT && at(parser, "("));
    return true;
}

void parse_get_or_put(struct parser *parser, struct syntax_statement *statement, uint32_t allowed)
{
    while (consume_option(parser, &statement->options, allowed) || consume_data_specification(parser, statement))
        continue;
    refuse_other_option(parser, statement, allowed);
}

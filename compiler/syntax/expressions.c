/* Parsing expressions and references. */
#include <string.h>

#include "base/codepage.h"
#include "compiler/syntax/parser.h"

static struct syntax_expression *new_expression(struct parser *parser, enum syntax_kind kind, struct position position)
{
    struct syntax_expression *expression = ARENA_NEW(parser->arena, struct syntax_expression);
    *expression = (struct syntax_expression){ .kind = kind, .position = position, .depth = 1 };
    return expression;
}

static void note_operand(struct parser *parser, struct syntax_expression *whole,
                         const struct syntax_expression *operand)
{
    if (operand && operand->depth >= whole->depth)
        whole->depth = operand->depth + 1;
    if (whole->depth > EXPRESSION_DEPTH_LIMIT)
        parser_fail(parser, whole->position, "this expression is more than %d operations deep; divide it",
                    EXPRESSION_DEPTH_LIMIT);
}

static struct syntax_expression *combine(struct parser *parser, enum syntax_kind kind, struct position position,
                                         struct syntax_expression *left, struct syntax_expression *right)
{
    struct syntax_expression *expression = new_expression(parser, kind, position);
    expression->left = left;
    expression->right = right;
    note_operand(parser, expression, left);
    note_operand(parser, expression, right);
    return expression;
}

struct syntax_expression *parse_expression_or_asterisk(struct parser *parser)
{
    return at(parser, "*") ? new_expression(parser, SYNTAX_ASTERISK, next_token(parser)->position)
                           : parse_expression(parser);
}

static expression_list parse_list(struct parser *parser, struct syntax_expression *(*parse_item)(struct parser *))
{
    expression_list list = { 0 };
    do
        VECTOR_PUSH(parser->arena, &list, parse_item(parser));
    while (consume(parser, ","));
    return list;
}

expression_list parse_expression_list(struct parser *parser)
{
    expect_token(parser, "(");
    expression_list list = parse_list(parser, parse_expression);
    expect_token(parser, ")");
    return list;
}

/* arguments: ( [argument, ...] ) | (: type, ... :) */
expression_list parse_arguments(struct parser *parser)
{
    expression_list list = { 0 };
    expect_token(parser, "(");
    bool names_type = consume(parser, ":");
    if (names_type || !at(parser, ")"))
        list = parse_list(parser, parse_expression_or_asterisk);
    if (names_type)
        expect_token(parser, ":");
    expect_token(parser, ")");
    return list;
}

struct syntax_expression *parse_parenthesized(struct parser *parser)
{
    expect_token(parser, "(");
    struct syntax_expression *expression = parse_expression(parser);
    expect_token(parser, ")");
    return expression;
}

/* qualified name: name [arguments]... [. name [arguments]...]... */
static struct syntax_expression *parse_qualified_name(struct parser *parser, struct syntax_expression *locator)
{
    struct syntax_expression *reference = new_expression(parser, SYNTAX_REFERENCE, peek(parser)->position);
    reference->reference.locator = locator;
    note_operand(parser, reference, locator);
    do {
        struct identifier identifier = expect_name(parser, "a name");
        struct reference_part part = { .name = identifier.name, .position = identifier.position };
        while (at(parser, "(")) {
            expression_list list = parse_arguments(parser);
            VECTOR_EACH (argument, &list)
                note_operand(parser, reference, *argument);
            VECTOR_PUSH(parser->arena, &part.lists, list);
        }
        /* Most references have one part, and a vector would make room for many. */
        if (reference->reference.parts.count == 0) {
            reference->reference.parts.items = ARENA_NEW(parser->arena, struct reference_part);
            reference->reference.parts.capacity = 1;
        }
        VECTOR_PUSH(parser->arena, &reference->reference.parts, part);
    } while (consume(parser, "."));
    return reference;
}

/* reference: [reference ->] qualified name */
struct syntax_expression *parse_reference(struct parser *parser)
{
    struct syntax_expression *reference = NULL;
    do
        reference = parse_qualified_name(parser, reference);
    while (consume(parser, "->"));
    return reference;
}

static bool is_string(const struct token *token)
{
    return token->kind == TOKEN_CONSTANT && token->constant->kind == SYNTAX_STRING;
}

bool at_repeated_string(const struct parser *parser)
{
    const struct token *token = peek(parser);
    return token->span == 2 && token[1].kind == TOKEN_CONSTANT && is_string(&token[3]);
}

/* (repetition factor) string */
static struct syntax_expression *parse_repeated_string(struct parser *parser)
{
    struct syntax_expression *result = new_expression(parser, SYNTAX_STRING, next_token(parser)->position);
    size_t factor = expect_integer(parser, "an integer as the repetition factor");
    expect_token(parser, ")");
    if (parser->failed)
        return result;
    struct string_constant once = next_token(parser)->constant->string;
    size_t size = once.length * (once.kind == STRING_OF_GRAPHICS ? 2 : 1);
    if (factor * size > LONGEST_STRING)
        parser_fail(parser, result->position, "this string is longer than the limit of %d", LONGEST_STRING);
    if (parser->failed || !parser_may_copy(parser, result->position, factor * size))
        return result;
    uint8_t *bytes = arena_allocate(parser->arena, factor * size);
    for (size_t i = 0; i < factor * size; i++)
        bytes[i] = once.bytes[i % size];
    result->string = (struct string_constant){ once.kind, bytes, factor * once.length };
    return result;
}

const char *parse_picture(struct parser *parser)
{
    const struct token *token = peek(parser);
    if (!is_string(token) || token->constant->string.kind != STRING_OF_CHARACTERS) {
        fail_expecting(parser, "a picture between quotes");
        return "";
    }
    struct string_constant string = next_token(parser)->constant->string;
    char *picture = arena_allocate(parser->arena, string.length + 1);
    for (size_t i = 0; i < string.length; i++)
        picture[i] = from_ebcdic(string.bytes[i]);
    return picture;
}

/* primary: constant | reference | (expression) */
static struct syntax_expression *parse_primary(struct parser *parser)
{
    const struct token *token = peek(parser);
    if (token->kind == TOKEN_CONSTANT)
        return next_token(parser)->constant;
    if (token->kind == TOKEN_NAME)
        return parse_reference(parser);
    if (at_repeated_string(parser))
        return parse_repeated_string(parser);
    if (at(parser, "("))
        return combine(parser, SYNTAX_PARENTHESES, token->position, parse_parenthesized(parser), NULL);
    fail_expecting(parser, "an expression");
    return new_expression(parser, SYNTAX_ASTERISK, token->position);
}

static bool operator_among(const struct token *token, enum operator_kind first, enum operator_kind last,
                           enum operator_kind *kind)
{
    for (*kind = first; token->kind == TOKEN_SIGN && *kind <= last; ++*kind)
        if (strcmp(token->spelling, operator_table[*kind].sign) == 0)
            return true;
    return false;
}

bool infix_operator(const struct token *token, enum operator_kind *kind)
{
    return operator_among(token, OPERATOR_OR, OPERATOR_POWER, kind);
}

/* factor: prefix-operator factor | primary [** factor]
 * These bind alike and from the right, so -A**2 is -(A**2). */
static struct syntax_expression *parse_factor(struct parser *parser)
{
    struct position position = peek(parser)->position;
    if (!parser_descend(parser))
        return new_expression(parser, SYNTAX_ASTERISK, position);
    struct syntax_expression *result;
    enum operator_kind kind;
    if (operator_among(peek(parser), OPERATOR_PLUS, OPERATOR_NOT, &kind)) {
        next_token(parser);
        result = combine(parser, SYNTAX_PREFIX, position, parse_factor(parser), NULL);
        result->operator_kind = kind;
    } else {
        result = parse_primary(parser);
        if (at(parser, "**")) {
            position = next_token(parser)->position;
            result = combine(parser, SYNTAX_INFIX, position, result, parse_factor(parser));
            result->operator_kind = OPERATOR_POWER;
        }
    }
    parser_ascend(parser);
    return result;
}

/* X^2 is a power in other languages, and nobody means the bits of a decimal constant. */
static void admit_exclusive_or(struct parser *parser, struct position position)
{
    require_later_features(parser, position, "the infix NOT sign, for exclusive or,");
    if (at_integer(parser))
        report_warning(parser->diagnostics, position, "this sign is exclusive or; a power is written with **");
}

/* Factors joined by operators that bind at least as tightly as `binding`, from the left. */
static struct syntax_expression *parse_operations(struct parser *parser, int binding)
{
    struct syntax_expression *left = parse_factor(parser);
    enum operator_kind kind;
    while (infix_operator(peek(parser), &kind) && operator_table[kind].binding >= binding) {
        struct position position = next_token(parser)->position;
        if (kind == OPERATOR_EXCLUSIVE_OR)
            admit_exclusive_or(parser, position);
        left =
            combine(parser, SYNTAX_INFIX, position, left, parse_operations(parser, operator_table[kind].binding + 1));
        left->operator_kind = kind;
    }
    return left;
}

struct syntax_expression *parse_expression(struct parser *parser)
{
    return parse_operations(parser, 0);
}

/* extent: * | expression [REFER (reference)] */
struct syntax_expression *parse_extent(struct parser *parser)
{
    struct syntax_expression *extent = parse_expression_or_asterisk(parser);
    if (!at(parser, "REFER"))
        return extent;
    struct position position = next_token(parser)->position;
    expect_token(parser, "(");
    extent = combine(parser, SYNTAX_REFER, position, extent, parse_reference(parser));
    expect_token(parser, ")");
    return extent;
}

#include "compiler/syntax/parser.h"

#include <limits.h>
#include <stdlib.h>

#include "base/codepage.h"

struct parser parser_start(struct arena *arena, struct diagnostics *diagnostics, const struct options *options,
                           struct listing *listing, const token_list *tokens)
{
    return (struct parser){ .arena = arena,
                            .diagnostics = diagnostics,
                            .options = options,
                            .listing = listing,
                            .token = tokens->items,
                            .first = tokens->items,
                            .last = &VECTOR_LAST(tokens) };
}

bool token_is(const struct token *token, const char *spellings)
{
    return word_is_among(token->spelling, spellings);
}

bool token_ends_statement(const struct token *token)
{
    return token->kind == TOKEN_END || token_is(token, ";");
}

bool token_ends_operand(const struct token *token)
{
    return token->kind == TOKEN_NAME || token->kind == TOKEN_CONSTANT || token_is(token, ")");
}

const struct token *token_after(const struct token *token)
{
    return token->kind == TOKEN_END ? token : token + token->span + 1;
}

const struct token *token_after_reference(const struct token *token)
{
    for (;; token++) {
        if (token->kind != TOKEN_NAME)
            return NULL;
        for (token++; token->span;)
            token = token_after(token);
        if (!token_is(token, ". ->"))
            return token;
    }
}

const struct token *next_token(struct parser *parser)
{
    const struct token *token = peek(parser);
    if (token->kind == TOKEN_END)
        return token;
    /* The warning that a string spans lines is withheld where blame_open_string is about to say more. */
    bool is_open_string = token->swallows_statement && token[1].kind != TOKEN_SIGN;
    if (token->complaint && token->kind != TOKEN_INVALID && !is_open_string)
        report_warning(parser->diagnostics, token->position, "%s", token->complaint);
    return parser->token++;
}

bool at_name(const struct parser *parser)
{
    return peek(parser)->kind == TOKEN_NAME;
}

bool at_integer(const struct parser *parser)
{
    const struct token *token = peek(parser);
    return token->kind == TOKEN_CONSTANT && token->constant->kind == SYNTAX_NUMBER &&
           token->constant->number.is_integer;
}

bool begins_line(const struct parser *parser, const struct token *token)
{
    return token > parser->first &&
           (token[-1].position.index != token->position.index || token[-1].position.file != token->position.file);
}

bool at_new_line(const struct parser *parser)
{
    return begins_line(parser, peek(parser));
}

void parser_fail(struct parser *parser, struct position position, const char *format, ...)
{
    if (parser->failed)
        return;
    va_list arguments;
    va_start(arguments, format);
    report_list(parser->diagnostics, SEVERITY_ERROR, position, format, arguments);
    va_end(arguments);
    parser->failed = parser->has_failed = true;
    parser->abandoned |= ++parser->failures > ERROR_LIMIT;
}

static const char *describe(const struct parser *parser, const struct token *token)
{
    if (token->kind == TOKEN_END)
        return "the end of the text";
    if (token->kind != TOKEN_CONSTANT)
        return arena_format(parser->arena, token->kind == TOKEN_NAME ? "%.100s" : "'%s'", token->spelling);
    if (token->constant->kind == SYNTAX_NUMBER)
        return token->constant->number.text;
    return token->constant->kind == SYNTAX_STRING ? "a string" : "a constant";
}

void fail_expecting(struct parser *parser, const char *what)
{
    const struct token *token = peek(parser);
    if (parser->failed || blame_open_string(parser, token))
        return;
    if (token->kind == TOKEN_INVALID) {
        parser_fail(parser, token->position, "%s", token->complaint);
        return;
    }
    parser_fail(parser, token->position, "expected %s, found %s", what, describe(parser, token));
    suggest_cause(parser, token, what);
}

void expect_token(struct parser *parser, const char *spelling)
{
    if (consume(parser, spelling) || parser->failed)
        return;
    if (*spelling == ')' && at(parser, ";") && repairs_syntax(parser->options))
        report_warning(parser->diagnostics, peek(parser)->position, "')' supplied before ';' (message 13)");
    else
        fail_expecting(parser,
                       is_letter((uint8_t)*spelling) ? spelling : arena_format(parser->arena, "'%s'", spelling));
}

/* Keywords count in full, so a name is cut only when it turns out to be no keyword. */
static const char *significant_part(struct parser *parser, const struct token *token)
{
    unsigned limit = parser->options->dialect->identifier_length;
    if (token->end - token->start <= limit)
        return token->spelling;
    char *name = map_get(&parser->shortened_names, token->spelling);
    if (name)
        return name;
    size_t size = 0;
    uint32_t character;
    for (unsigned i = 0; i < limit; i++)
        size += utf8_decode(token->spelling + size, UTF8_LONGEST, &character);
    name = arena_string(parser->arena, token->spelling, size);
    map_put(parser->arena, &parser->shortened_names, token->spelling, name);
    report_warning(parser->diagnostics, token->position, "identifier truncated to %u characters, %s%s", limit, name,
                   repairs_syntax(parser->options) ? " (message 7)" : "");
    return name;
}

struct identifier expect_name(struct parser *parser, const char *what)
{
    const struct token *token = peek(parser);
    if (token->kind == TOKEN_NAME)
        return (struct identifier){ significant_part(parser, next_token(parser)), token->position };
    fail_expecting(parser, what);
    return (struct identifier){ "", token->position };
}

unsigned expect_integer(struct parser *parser, const char *what)
{
    if (!at_integer(parser)) {
        fail_expecting(parser, what);
        return 0;
    }
    unsigned long value = strtoul(next_token(parser)->constant->number.digits, NULL, 10);
    return value < UINT_MAX ? (unsigned)value : UINT_MAX;
}

void require_later_features(struct parser *parser, struct position position, const char *what)
{
    if (!parser->options->dialect->later_features && !parser->failed)
        report_error(parser->diagnostics, position, "%s is not part of the dialect %s", what,
                     parser->options->dialect->name);
}

bool parser_descend(struct parser *parser)
{
    if (parser->depth < NESTING_LIMIT) {
        parser->depth++;
        return true;
    }
    parser_fail(parser, peek(parser)->position, "statements and parentheses are nested more than %d deep",
                NESTING_LIMIT);
    parser->abandoned = true;
    return false;
}

void parser_ascend(struct parser *parser)
{
    parser->depth--;
}

bool parser_may_copy(struct parser *parser, struct position position, size_t bytes)
{
    parser->copied_bytes += bytes;
    if (parser->copied_bytes > COPY_LIMIT) {
        parser_fail(parser, position, "repeated strings and factored attributes come to more than %d MiB",
                    COPY_LIMIT >> 20);
        parser->abandoned = true;
    }
    return !parser->failed;
}

/* The end of a statement, and how parsing goes on after a fault. */
#include "compiler/syntax/parser.h"

bool recover_after(struct parser *parser, const char *word)
{
    for (const struct token *token = parser->token; !parser->abandoned && !token_ends_statement(token); token++)
        if (token_is(token, word)) {
            parser->token = token + 1;
            parser->failed = false;
            return true;
        }
    return false;
}

/* Skips the rest of a faulty statement, but not what opens or closes a group, lest every later END be out of step. */
static void skip_statement(struct parser *parser)
{
    const struct token *token = parser->token;
    for (; !token_ends_statement(token); token++) {
        bool opens =
            token_is(token, "DO BEGIN SELECT END") && (begins_line(parser, token) || token_is(token + 1, ";") ||
                                                       (token > parser->first && token_is(token - 1, "THEN ELSE")));
        if (opens && token > parser->token)
            break;
    }
    parser->token = token_is(token, ";") ? token + 1 : token;
    parser->failed = false;
}

struct position end_of_previous(const struct token *token)
{
    struct position position = token[-1].position;
    uint32_t column = position.column + (token[-1].end - token[-1].start);
    if (column <= position.file->lines.items[position.index].length + 1)
        position.column = column;
    return position;
}

/* A name that begins a line is taken for the start of the next statement, so nothing is skipped. IBM's compilers then
 * supply the semicolon. But an operator or a comma may be what is missing, and no program is run on that guess. */
static bool fail_at_line_end(struct parser *parser)
{
    parser_fail(parser, end_of_previous(peek(parser)), "expected ';' at the end of this statement");
    parser->failed = parser->abandoned;
    return false;
}

bool finish_statement(struct parser *parser)
{
    while (at(parser, ")") && repairs_syntax(parser->options))
        report_warning(parser->diagnostics, next_token(parser)->position, "extra ')' ignored (message 5)");
    if (consume(parser, ";"))
        return true;
    if (blame_open_string(parser, peek(parser)))
        return false;
    if (at_name(parser) && at_new_line(parser) && !sign_for_word(peek(parser)->spelling))
        return fail_at_line_end(parser);
    fail_expecting(parser, "';'");
    if (!parser->abandoned)
        skip_statement(parser);
    return false;
}

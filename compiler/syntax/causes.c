/* Notes on the likely cause of a fault of syntax, where its own message does not make that plain. */
#include "base/memory.h"
#include "compiler/source/columns.h"
#include "compiler/syntax/parser.h"

/* ---- Habits from other languages ---- */

/* Each is told by the token that is refused, and the one before it. */
static const struct habit {
    const char *before, *refused, *advice;
} habits[] = {
    { "| =", "=", "PL/I compares with = and ^=" },
    { "&", "&", "PL/I joins tests with a single & or |" },
    { ":", "=", "PL/I assigns with a plain =" },
    { "; THEN ELSE", "WHILE UNTIL", "such a loop is written DO WHILE (test); ... END;" },
    { "; THEN ELSE", "FOR", "such a loop is written DO I = 1 TO N; ... END;" },
    { "; THEN ELSE", "PRINT WRITELN PRINTF", "output is written PUT SKIP LIST(...);" },
    { ";", "ELSEIF ELIF ELSIF", "write ELSE IF" },
    { ";", "ENDIF ENDDO", "a DO group is closed by END; and an IF statement needs no closing" },
    { ";", "/", "a comment stands between /* and */" },
};

static const char *advice_on(const struct parser *parser, const struct token *token)
{
    if (token == parser->first)
        return NULL;
    for (const struct habit *habit = habits; habit < habits + COUNT_OF(habits); habit++)
        if (token_is(token - 1, habit->before) && token_is(token, habit->refused))
            return habit->advice;
    if (token_is(token - 1, "WHILE UNTIL WHEN"))
        return "what follows WHILE, UNTIL or WHEN stands in parentheses";
    return NULL;
}

void suggest_cause(const struct parser *parser, const struct token *token)
{
    struct position position = token->position;
    bool in_sequence_field = position.column > LAST_SOURCE_COLUMN && position.column <= CARD_WIDTH &&
                             position.file->lines.items[position.index].length == CARD_WIDTH;
    bool is_number = token->kind == TOKEN_CONSTANT && token->constant->kind == SYNTAX_NUMBER;
    const char *sign = sign_for_word(token->spelling), *advice = advice_on(parser, token);
    if (sign)
        report_note(parser->diagnostics, position, "write %s here; %s is an operator only with *PROCESS CHARSET(48)",
                    sign, token->spelling);
    else if (advice)
        report_note(parser->diagnostics, position, "%s", advice);
    else if (is_number && token == parser->first)
        report_note(parser->diagnostics, position, "numbered lines need --dialect call360, or else --margins");
    else if ((is_number && position.column == 1) || (in_sequence_field && !parser->options->margins.left))
        report_note(parser->diagnostics, position, "if this column is not program text, give --margins, such as 2,72");
}

/* ---- A missing apostrophe ---- */

/* After one, all that should be a string is program text, and the reverse. So nothing more is worth saying. */
bool blame_open_string(struct parser *parser, const struct token *token)
{
    const struct token *string = token - 1;
    if (token == parser->first || parser->failed || !string->swallows_statement)
        return false;
    parser_fail(parser, string->position, "this string has no closing apostrophe in its line");
    parser->abandoned = true;
    return true;
}

/* ---- A missing END ---- */

static uint32_t indentation(struct position position)
{
    const struct source_line *line = &position.file->lines.items[position.index];
    uint32_t column = 1; /* the first may hold carriage control */
    while (column < position.column && is_blank(line->characters[column]))
        column++;
    return column;
}

void watch_indentation(struct parser *parser, const struct syntax_statement *opener, const struct syntax_statement *end)
{
    bool is_to_the_left = opener->position.file && end->position.file == opener->position.file &&
                          indentation(end->position) < indentation(opener->position);
    if (is_to_the_left && !parser->lacks_end)
        parser->lacks_end = opener;
}

void suggest_missing_end(struct parser *parser)
{
    const struct syntax_statement *opener = parser->lacks_end;
    if (opener)
        report_note(parser->diagnostics, opener->position, "by the indentation, it is this %s that lacks one",
                    statement_keyword(opener->kind));
    parser->lacks_end = NULL;
}

/* An END that ends the text may have been meant for the procedure, unless it is indented further than that. */
bool lacks_only_last_end(const struct parser *parser)
{
    const struct syntax_statement *opener = parser->group->opener;
    if (parser->has_failed || parser->lacks_end || parser->group->outer || opener->kind != SYNTAX_PROCEDURE)
        return false;
    const struct token *token = parser->last - 1;
    for (int i = 0; i < 3 && token > parser->first; i++, token--) /* END, its label and its semicolon */
        if (token_is(token, "END"))
            return token->position.file == opener->position.file &&
                   indentation(token->position) > indentation(opener->position);
    return true;
}

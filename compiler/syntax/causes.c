/* The likely cause of a fault of syntax, where its own message does not make that plain. */
#include <string.h>

#include "base/memory.h"
#include "compiler/source/columns.h"
#include "compiler/syntax/parser.h"

/* ---- Slips, and habits from other languages ---- */

/* Each is told by its statement's first word, what the message expected, and the refused token with its neighbours.
 * A pattern lists spellings, or the kinds `name`, `number` and `string`; NULL matches anything. The first row wins. */
static const struct slip {
    const char *statement, *expected, *before, *refused, *after, *advice;
} slips[] = {
    /* clang-format off */
    /* Expressions */
    { .before = "| =",           .refused = "=",         .advice = "PL/I compares with = and ^=" },
    { .before = "< > / ¬",       .refused = "=",         .advice = "PL/I compares with = ^= < <= > and >=" },
    { .before = "=",             .refused = "< >",       .advice = "PL/I compares with = ^= < <= > and >=" },
    { .before = "->",            .refused = "number string ( -",
      .advice = "=> follows a pointer; greater or equal is >=" },
    { .before = "&",             .refused = "&",         .advice = "PL/I joins tests with a single & or |" },
    { .before = "number",        .refused = "(",         .advice = "a product is written with *" },
    { .before = "name number )", .refused = "MOD REM",   .advice = "a remainder is written MOD(X, Y)" },
    /* Loops and choices */
    { "DO", .refused = "STEP DOWNTO FROM IN number",     .advice = "such a loop is written DO I = 10 TO 1 BY -1;" },
    { "DO", .before = ")",       .refused = "& |",       .advice = "one pair of parentheses holds the whole test" },
    { .before = "WHILE UNTIL WHEN", .advice = "what follows WHILE, UNTIL or WHEN stands in parentheses" },
    { .before = "SELECT",        .refused = "name",      .advice = "what follows SELECT stands in parentheses" },
    { .refused = "ELSE",                                 .advice = "the statement before ELSE needs its semicolon" },
    /* Declarations */
    { "DECLARE DCL", .refused = "=",                     .advice = "a first value is written INITIAL(value)" },
    { "DECLARE DCL", .refused = "-",                     .advice = "the words of a name are joined by _" },
    { "DECLARE DCL", .before = "CHARACTER CHAR BIT FIXED BINARY BIN", .refused = "number",
      .advice = "a length or a precision stands in parentheses" },
    { .expected = "an attribute", .refused = "INTEGER LONG SHORT", .advice = "an integer is FIXED BINARY(31)" },
    { .expected = "an attribute", .refused = "STRING VARCHAR",     .advice = "a string is CHARACTER(n) VARYING" },
    { .expected = "an attribute", .refused = "BOOLEAN BOOL LOGICAL", .advice = "a truth value is BIT(1)" },
    { .expected = "an attribute", .refused = "DOUBLE",             .advice = "a long number is FLOAT BINARY(53)" },
    { "DECLARE DCL", "an attribute",
      .advice = "a declaration is a name and then its attributes, and a comma comes before the next name" },
    { "PROCEDURE PROC ENTRY", "')'", "name", "name",
      .advice = "only the names stand here; DECLARE gives their attributes" },
    /* Input and output */
    { "PUT GET", "';'",          .refused = "string",
      .advice = "the data stands in a list, as in PUT LIST('TEXT');" },
    { "OPEN CLOSE READ WRITE", "an option", "OPEN CLOSE READ WRITE", .advice = "a file is named as in FILE(F)" },
    { .expected = "a format item",
      .advice = "the usual ones are A, F(w,d), E(w,d), P'picture', X(w), COLUMN(n) and SKIP" },
    /* The start of a statement */
    { .before = ":",             .refused = "=",         .advice = "PL/I assigns with a plain =" },
    { NULL, "a keyword", .refused = "WHILE UNTIL",       .advice = "such a loop is written DO WHILE (test); ... END;" },
    { NULL, "a keyword", .refused = "FOR",               .advice = "such a loop is written DO I = 1 TO N; ... END;" },
    { NULL, "a keyword", .refused = "PRINT WRITELN PRINTF", .advice = "output is written PUT SKIP LIST(...);" },
    { NULL, "a keyword", .refused = "ELSEIF ELIF ELSIF", .advice = "write ELSE IF" },
    { NULL, "a keyword", .refused = "ENDIF ENDDO FI",
      .advice = "a DO group is closed by END; and an IF statement needs no closing" },
    { NULL, "a keyword", .refused = "FUNCTION SUBROUTINE",
      .advice = "write NAME: PROCEDURE, with RETURNS for a function" },
    { .before = ";",             .refused = "/ - #",     .advice = "a comment stands between /* and */" },
    { NULL, "a keyword",         .after = "+ -",         .advice = "a variable is stepped by N = N + 1;" },
    { NULL, "a keyword",         .after = "( ;",         .advice = "a procedure is invoked by CALL" },
    { NULL, "a statement", ";", "number", "name",
      .advice = "if this is a member of a structure, the line before must end with a comma" },
    { NULL, "a keyword", .after = "FIXED FLOAT CHARACTER CHAR BIT BINARY BIN DECIMAL DEC POINTER PTR PICTURE PIC",
      .advice = "a declaration needs DECLARE before it, or a comma after the one before" },
    /* Lists */
    { .expected = "')'",         .refused = "THEN",      .advice = "a parenthesis in the test is left open" },
    { NULL, "')'", "name number string )", "name number string",
      .advice = "a comma or an operator may be missing here" },
    /* clang-format on */
};

static const char *kind_of(const struct token *token)
{
    if (token->kind == TOKEN_CONSTANT)
        return token->constant->kind == SYNTAX_STRING ? "string" : "number";
    return token->kind == TOKEN_NAME ? "name" : "other";
}

/* `token` is NULL where there is none. */
static bool matches(const struct token *token, const char *pattern)
{
    return !pattern || (token && (token_is(token, pattern) || word_is_among(kind_of(token), pattern)));
}

static const char *advice_from_table(const struct parser *parser, const struct token *token, const char *expected)
{
    const struct token *before = token > parser->first ? token - 1 : NULL;
    for (const struct slip *slip = slips; slip < slips + COUNT_OF(slips); slip++)
        if (matches(parser->opening, slip->statement) && (!slip->expected || strcmp(slip->expected, expected) == 0) &&
            matches(before, slip->before) && matches(token, slip->refused) && matches(token_after(token), slip->after))
            return slip->advice;
    return NULL;
}

static bool touches_previous(const struct token *token)
{
    return token[-1].end == token->start;
}

static bool has_comment_end(const struct token *token)
{
    for (; !token_ends_statement(token); token++)
        if (token_is(token, "*") && token_is(token + 1, "/") && touches_previous(token + 1))
            return true;
    return false;
}

/* In a list of declarations, a line that would be a statement if the comma before it were a semicolon. */
static bool follows_last_comma(const struct parser *parser, const struct token *token)
{
    if (!matches(parser->opening, "DECLARE DCL"))
        return false;
    while (token > parser->opening && !begins_line(parser, token))
        token--;
    return token > parser->opening && token_is(token - 1, ",") && begins_statement(token);
}

/* The slips that take more to tell than a row of the table. */
static const char *advice_from_context(const struct parser *parser, const struct token *token)
{
    if (token == parser->first)
        return matches(token, "number") ? "numbered lines need --dialect call360, or else --margins" : NULL;
    if (has_comment_end(token))
        return "a comment ends at its first */, even if it holds another";
    if (token->kind == TOKEN_NAME && matches(token - 1, "string") && touches_previous(token))
        return "within a string, an apostrophe is written twice";
    if (token_is(token - 1, "%") && token - 1 > parser->first && token_ends_operand(token - 2))
        return "% begins a preprocessor statement; a remainder is written MOD(X, Y)";
    if (follows_last_comma(parser, token))
        return "if a statement begins on this line, the one before must end with a semicolon, not a comma";
    return NULL;
}

static bool may_be_outside_margins(const struct parser *parser, const struct token *token)
{
    struct position position = token->position;
    bool in_sequence_field = position.column > LAST_SOURCE_COLUMN && position.column <= CARD_WIDTH &&
                             position.file->lines.items[position.index].length == CARD_WIDTH;
    return (matches(token, "number") && position.column == 1) || (in_sequence_field && !parser->options->margins.left);
}

void suggest_cause(const struct parser *parser, const struct token *token, const char *expected)
{
    const struct token *word = token > parser->first && token_is(token - 1, "NOT") ? token - 1 : token;
    const char *sign = sign_for_word(word->spelling), *advice = advice_from_context(parser, token);
    if (!advice && may_be_outside_margins(parser, token))
        advice = "if this column is not program text, give --margins, such as 2,72";
    if (!advice)
        advice = advice_from_table(parser, token, expected);
    if (sign)
        report_note(parser->diagnostics, word->position,
                    "write %s here; %s is an operator only with *PROCESS CHARSET(48)", sign, word->spelling);
    else if (advice)
        report_note(parser->diagnostics, token->position, "%s", advice);
}

/* ---- What an IF governs ---- */

/* The first column of text on the line. */
static uint32_t indentation(struct position position)
{
    const struct source_line *line = &position.file->lines.items[position.index];
    uint32_t column = MAXIMUM(digits_at(line, 0), 1); /* past a line number, or the column of carriage control */
    while (column < position.column && column < line->length && is_blank(line->characters[column]))
        column++;
    return column;
}

void explain_stray_else(const struct parser *parser, const struct token *token)
{
    const struct syntax_statement *opener = parser->group ? parser->group->opener : NULL;
    if (opener && opener->kind == SYNTAX_SELECT)
        report_note(parser->diagnostics, token->position, "the last clause of a SELECT group is OTHERWISE");
    else if (opener && parser->group->follows_then)
        report_note(parser->diagnostics, opener->position,
                    "if it is meant for the IF before this %s, an END is missing", statement_keyword(opener->kind));
    else
        report_note(parser->diagnostics, token->position,
                    "THEN governs one statement, even an empty one; several stand between DO; and END;");
}

/* IF test THEN; does nothing, which is a slip if the next statement is laid out as its unit. */
void watch_null_unit(const struct parser *parser, const struct syntax_statement *test)
{
    const struct token *next = peek(parser);
    if (parser->has_failed || !token_is(next - 1, ";") || !token_is(next - 2, "THEN") ||
        test->if_statement.then_unit->kind != SYNTAX_NULL || test->if_statement.else_unit ||
        next->position.file != test->position.file || token_is(next, "END ELSE WHEN OTHERWISE OTHER"))
        return;
    if (!begins_line(parser, next) || indentation(next->position) > indentation(test->position))
        report_warning(parser->diagnostics, next[-1].position,
                       "this semicolon ends the IF statement, so what follows is always executed");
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

/* An END that ends the text may have been meant for the outermost block, unless it is indented further than that or has
 * closed a block of its own by name. */
bool lacks_only_last_end(const struct parser *parser)
{
    const struct syntax_statement *opener = parser->group->opener;
    if (parser->has_failed || parser->lacks_end || parser->group->outer ||
        (opener->kind != SYNTAX_PROCEDURE && opener->kind != SYNTAX_PACKAGE))
        return false;
    const struct token *token = parser->last - 1;
    for (int i = 0; i < 3 && token > parser->first; i++, token--) /* END, its label and its semicolon */
        if (token_is(token, "END"))
            return parser->closed_by_name || (token->position.file == opener->position.file &&
                                              indentation(token->position) > indentation(opener->position));
    return true;
}

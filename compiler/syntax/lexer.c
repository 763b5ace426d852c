#include "compiler/syntax/lexer.h"

#include <stdlib.h>
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"

enum { FIRST_TYPOGRAPHIC_QUOTE = 0x2018, LAST_TYPOGRAPHIC_QUOTE = 0x201F };

/* Longer signs come first. In this table ^ is any NOT sign and | any OR sign. */
static const struct sign {
    const char *written, *standard;
    bool only_48;
} signs[] = {
    { ",.", ";", true },   { "..", ":", true },   { "//", "%", true },   { "**", "**", false }, { "||", "||", false },
    { "->", "->", false }, { "=>", "->", false }, { "<=", "<=", false }, { ">=", ">=", false }, { "^=", "¬=", false },
    { "<>", "¬=", false }, { "^<", ">=", false }, { "^>", "<=", false }, { "(", "(", false },   { ")", ")", false },
    { ",", ",", false },   { ";", ";", false },   { "=", "=", false },   { ".", ".", false },   { ":", ":", false },
    { "+", "+", false },   { "-", "-", false },   { "*", "*", false },   { "/", "/", false },   { "<", "<", false },
    { ">", ">", false },   { "&", "&", false },   { "|", "|", false },   { "^", "¬", false },   { "%", "%", false },
};

const char *sign_for_word(const char *word)
{
    static const char *const pairs[][2] = {
        { "NOT", "¬" }, { "AND", "&" }, { "OR", "|" },  { "CAT", "||" }, { "GT", ">" },  { "GE", ">=" },
        { "NG", "<=" }, { "LT", "<" },  { "LE", "<=" }, { "NL", ">=" },  { "NE", "¬=" }, { "PT", "->" },
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (strcmp(word, pairs[i][0]) == 0)
            return pairs[i][1];
    return NULL;
}

/* In (1,.5) the comma and the point are no semicolon. */
enum character_set character_set_of(const struct source_text *text)
{
    struct context context = { 0 };
    size_t semicolons = 0, substitutes = 0, count = text->characters.count;
    const uint32_t *characters = text->characters.items;
    for (size_t i = 0; i < count; i++) {
        if (context_is_code(&context)) {
            semicolons += characters[i] == ';';
            substitutes +=
                characters[i] == '.' && context.previous == ',' && !(i + 1 < count && is_digit(characters[i + 1]));
        }
        context_step(&context, characters[i]);
    }
    return 4 * substitutes > semicolons ? CHARACTER_SET_48 : CHARACTER_SET_60;
}

void lexer_reject(struct lexer *lexer, const char *format, ...)
{
    if (lexer->token.kind == TOKEN_INVALID)
        return;
    va_list arguments;
    va_start(arguments, format);
    lexer->token.kind = TOKEN_INVALID;
    lexer->token.complaint = arena_vformat(lexer->arena, format, arguments);
    va_end(arguments);
}

const char *character_name(struct arena *arena, uint32_t character)
{
    char bytes[UTF8_LONGEST + 1] = { 0 };
    if (character < ' ' || (character >= 0x7F && character <= 0xA0))
        return arena_format(arena, "U+%04X", character);
    utf8_encode(character, bytes);
    return character < 0x80 ? arena_format(arena, "'%s'", bytes)
                            : arena_format(arena, "'%s' (U+%04X)", bytes, character);
}

static bool is_listed(uint32_t character, const uint32_t *list)
{
    while (*list && *list != character)
        list++;
    return *list != 0;
}

/* Gives ^ for a NOT sign and | for an OR sign. X'AA' is NOT in the code pages of the PC. The European EBCDIC code pages
 * have the two where 037 has its brackets. */
static uint32_t standard_sign(const struct lexer *lexer, uint32_t character)
{
    static const uint32_t usual_not[] = { NOT_SIGN, '~', 0xAA, 0 }, usual_or[] = { '!', BROKEN_BAR, 0 };
    const struct source_file *file =
        character == '[' || character == ']' ? source_text_position(lexer->text, lexer->at).file : NULL;
    if (file && file->is_ebcdic)
        return character == '[' ? '^' : '|';
    if (is_listed(character, lexer->options->not_signs))
        return '^';
    if (is_listed(character, lexer->options->or_signs) || is_listed(character, usual_or))
        return '|';
    return is_listed(character, usual_not) ? '^' : character;
}

static bool is_48(const struct lexer *lexer)
{
    return lexer->options->character_set == CHARACTER_SET_48;
}

static bool lex_sign(struct lexer *lexer)
{
    uint32_t first = standard_sign(lexer, lexer_peek(lexer, 0)), second = standard_sign(lexer, lexer_peek(lexer, 1));
    for (const struct sign *sign = signs; sign < signs + COUNT_OF(signs); sign++) {
        if ((uint32_t)sign->written[0] != first || (sign->written[1] && (uint32_t)sign->written[1] != second))
            continue;
        if (sign->only_48 && (!is_48(lexer) || (first == ',' && is_digit(lexer_peek(lexer, 2)))))
            continue;
        lexer->token.kind = TOKEN_SIGN;
        lexer->token.spelling = sign->standard;
        lexer->at += (uint32_t)strlen(sign->written);
        return true;
    }
    return false;
}

const char *lexer_word(const struct lexer *lexer, uint32_t *length)
{
    for (*length = 0; continues_name(lexer_peek(lexer, *length));)
        ++*length;
    char *word = arena_allocate(lexer->arena, 2 * (size_t)*length + 1), *end = word; /* letters are all Latin-1 */
    for (uint32_t i = 0; i < *length; i++)
        end += utf8_encode(capital_of(lexer_peek(lexer, i)), end);
    return word;
}

static void lex_name(struct lexer *lexer)
{
    uint32_t length;
    const char *word = lexer_word(lexer, &length), *sign = is_48(lexer) ? sign_for_word(word) : NULL;
    lexer->token.kind = sign ? TOKEN_SIGN : TOKEN_NAME;
    lexer->token.spelling = sign ? sign : word;
    lexer->at += length;
}

static bool at_end(const struct lexer *lexer)
{
    return lexer->at >= lexer->text->characters.count;
}

/* The first place from `start` on that is in a later line than some semicolon; `end` if there is none. */
static uint32_t after_statement(const struct lexer *lexer, uint32_t start, uint32_t end)
{
    while (start < end && lexer->text->characters.items[start] != ';')
        start++;
    uint32_t line = start < end ? source_text_position(lexer->text, start).index : 0;
    while (start < end && source_text_position(lexer->text, start).index == line)
        start = source_text_run_end(lexer->text, start);
    return start < end ? start : end;
}

/* A comment with a statement in it, and then the start of another comment, has most likely lost its end. */
static const char *comment_warning(const struct lexer *lexer, uint32_t start, uint32_t end)
{
    const uint32_t *characters = lexer->text->characters.items;
    for (uint32_t at = after_statement(lexer, start, end); at + 2 < end; at++)
        if (characters[at] == '/' && characters[at + 1] == '*')
            return arena_format(lexer->arena, "the comment from line %u runs over a statement and into another comment",
                                position_line(source_text_position(lexer->text, start)));
    return NULL;
}

/* Returns false, staying where it is, if the comment has no end. */
static bool skip_comment(struct lexer *lexer, const char **warning)
{
    for (uint32_t ahead = 2; lexer->at + ahead < lexer->text->characters.count; ahead++)
        if (lexer_peek(lexer, ahead) == '*' && lexer_peek(lexer, ahead + 1) == '/') {
            if (!*warning)
                *warning = comment_warning(lexer, lexer->at, lexer->at + ahead + 1);
            lexer->at += ahead + 2;
            return true;
        }
    return false;
}

static bool at_pair(const struct lexer *lexer, uint32_t first, uint32_t second)
{
    return lexer_peek(lexer, 0) == first && lexer_peek(lexer, 1) == second;
}

static bool is_stray(const struct lexer *lexer, uint32_t character)
{
    character = standard_sign(lexer, character);
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if ((uint32_t)signs[i].written[0] == character)
            return false;
    return !continues_name(character) && character != '\'' && character != '"';
}

/* Gives a warning for the next token, or NULL. */
static const char *skip_blanks_and_comments(struct lexer *lexer)
{
    for (const char *warning = NULL;;) {
        uint32_t character = lexer_peek(lexer, 0);
        if (is_blank(character))
            lexer->at++;
        else if (repairs_syntax(lexer->options) && !at_end(lexer) && is_stray(lexer, character)) {
            warning = warning ? warning
                              : arena_format(lexer->arena, "%s not supported; blank assumed (message 12)",
                                             character_name(lexer->arena, character));
            lexer->at++;
        } else if (!at_pair(lexer, '/', '*') || !skip_comment(lexer, &warning))
            return warning;
    }
}

/* What was probably meant by a character that other languages use. */
static const char *advice_on_stray(uint32_t character)
{
    switch (character) {
    case '[':
    case ']': return "; subscripts stand in parentheses";
    case '{':
    case '}': return "; a group stands between DO; and END;";
    case '\\': return "; NOT is written ^ or ¬";
    default: return "";
    }
}

static void lex_stray(struct lexer *lexer)
{
    uint32_t character = lexer_peek(lexer, 0);
    const char *name = character_name(lexer->arena, character);
    lexer->at++;
    if (character >= FIRST_TYPOGRAPHIC_QUOTE && character <= LAST_TYPOGRAPHIC_QUOTE)
        lexer_reject(lexer, "%s is a typographic quotation mark; a string stands between plain apostrophes", name);
    else
        lexer_reject(lexer, "the character %s has no meaning outside strings and comments%s", name,
                     advice_on_stray(character));
}

static void lex_token(struct lexer *lexer)
{
    uint32_t first = lexer_peek(lexer, 0);
    if (at_pair(lexer, '/', '*')) {
        lexer_reject(lexer, "this comment has no end");
        lexer->at = (uint32_t)lexer->text->characters.count;
    } else if (is_digit(first) || (first == '.' && is_digit(lexer_peek(lexer, 1)))) {
        lex_number(lexer);
    } else if (first == '\'' || first == '"') {
        lex_string(lexer);
        lexer->token.swallows_statement = after_statement(lexer, lexer->token.start, lexer->at) < lexer->at;
    } else if (is_letter(first) && standard_sign(lexer, first) == first) {
        lex_name(lexer);
    } else if (!lex_sign(lexer)) {
        lex_stray(lexer);
    }
}

/* With parentheses paired beforehand, the parser can look past any of them in one step. */
static void pair_parentheses(token_list *tokens)
{
    VECTOR(struct token *) open = { 0 };
    VECTOR_EACH (token, tokens) {
        if (*token->spelling == '(') {
            VECTOR_PUSH(NULL, &open, token);
        } else if (*token->spelling == ')' && open.count) {
            struct token *left = open.items[--open.count];
            left->span = (uint32_t)(token - left);
        } else if (*token->spelling == ';') {
            open.count = 0;
        }
    }
    free(open.items);
}

token_list lex_text(struct arena *arena, const struct options *options, const struct source_text *text)
{
    struct lexer lexer = { .arena = arena, .options = options, .text = text };
    token_list tokens = { 0 };
    size_t run = 0;
    for (const char *warning;
         warning = skip_blanks_and_comments(&lexer), !at_end(&lexer) && tokens.count <= TOKEN_LIMIT;) {
        struct position position = source_text_next_position(text, lexer.at, &run);
        lexer.token = (struct token){ .start = lexer.at, .position = position, .spelling = "", .complaint = warning };
        lex_token(&lexer);
        lexer.token.end = lexer.at;
        VECTOR_PUSH(NULL, &tokens, lexer.token);
    }
    struct position last = source_text_position(text, lexer.token.end ? lexer.token.end - 1 : 0);
    VECTOR_PUSH(NULL, &tokens, (struct token){ .start = lexer.at, .end = lexer.at, .position = last, .spelling = "" });
    pair_parentheses(&tokens);
    return tokens;
}

bool tokens_are_complete(const token_list *tokens, struct diagnostics *diagnostics)
{
    if (tokens->count > TOKEN_LIMIT + 1)
        report_error(diagnostics, VECTOR_LAST(tokens).position,
                     "a compilation may have at most %d million names, constants and signs", TOKEN_LIMIT / 1000000);
    return tokens->count <= TOKEN_LIMIT + 1;
}

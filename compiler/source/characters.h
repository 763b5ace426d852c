/* The classes of characters in source text, which is Unicode. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { NOT_SIGN = 0xAC, BROKEN_BAR = 0xA6 };

/* LINE_END + n, which is no Unicode character, ends a line that stops n columns short of the right margin. Within a
 * string it stands for n blanks, as on a card; elsewhere it is a blank. A line that reaches the margin runs straight on
 * into the next. */
enum { LINE_END = 0x110000 };

static inline bool is_digit(uint32_t character)
{
    return character >= '0' && character <= '9';
}

bool is_letter(uint32_t character); /* $, # and @ are letters too */
bool is_blank(uint32_t character);  /* tabs, line ends and the no-break space too */
uint32_t capital_of(uint32_t character);

static inline bool continues_name(uint32_t character)
{
    return is_letter(character) || is_digit(character);
}

/* Follows comments and strings through text that is not yet fit for the lexer. A zeroed one is in neither. */
struct context {
    bool in_comment;
    uint32_t quote;       /* that opened the string, or 0 */
    uint32_t previous;    /* the character before, unless it completed a comment's delimiter */
    uint32_t last;        /* the last character that was no blank and no part of a comment; 0 before the first */
    uint32_t before_last; /* what `last` goes back to when a slash proves to begin a comment */
};

void context_step(struct context *context, uint32_t character);

static inline bool context_is_code(const struct context *context)
{
    return !context->in_comment && !context->quote;
}

/* `words` are separated by single blanks. */
bool word_is_among(const char *word, const char *words);

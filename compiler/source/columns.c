#include "compiler/source/columns.h"

#include <string.h>

#include "base/codepage.h"
#include "compiler/source/characters.h"

enum { TAB_WIDTH = 8 };

uint32_t trimmed_length(const struct source_line *line)
{
    uint32_t length = line->length;
    while (length && is_blank(line->characters[length - 1]))
        length--;
    return length;
}

uint32_t skip_blanks(const struct source_line *line, uint32_t at)
{
    while (at < line->length && is_blank(line->characters[at]))
        at++;
    return at;
}

bool is_one_of(uint32_t character, const char *set)
{
    return character && character < 0x80 && strchr(set, (int)character);
}

bool has_one_of(const struct source_line *line, uint32_t from, const char *set)
{
    for (uint32_t i = from; i < line->length; i++)
        if (is_one_of(line->characters[i], set))
            return true;
    return false;
}

uint32_t digits_at(const struct source_line *line, uint32_t from)
{
    uint32_t end = from;
    while (end < line->length && is_digit(line->characters[end]))
        end++;
    return end - from;
}

/* Each character is one column, unless a card has come to be narrower: by tabs in place of its blanks, or by being
 * padded to 80 bytes of UTF-8. */
uint32_t field_start(const struct source_line *line)
{
    uint32_t length = trimmed_length(line), width = 0, bytes = 0;
    if (length >= CARD_WIDTH || length <= SEQUENCE_WIDTH || !is_digit(line->characters[length - 1]))
        return LAST_SOURCE_COLUMN;
    uint32_t start = length - SEQUENCE_WIDTH;
    for (uint32_t i = 0; i < start; i++) {
        char utf8[UTF8_LONGEST];
        width = line->characters[i] == '\t' ? (width / TAB_WIDTH + 1) * TAB_WIDTH : width + 1;
        bytes += (uint32_t)utf8_encode(line->characters[i], utf8);
    }
    bool is_card = (width == LAST_SOURCE_COLUMN || bytes == LAST_SOURCE_COLUMN) && !is_blank(line->characters[start]);
    return is_card ? start : LAST_SOURCE_COLUMN;
}

/* A sequence number ends in three digits or more, or is a row of dashes. A tag is any other word there. */
enum card_field field_of(const struct source_line *line)
{
    uint32_t start = field_start(line), length = trimmed_length(line);
    if (length <= start)
        return FIELD_EMPTY;
    if (length > start + SEQUENCE_WIDTH || has_one_of(line, start, ";,'\"()*=|"))
        return FIELD_CODE;
    if (length < start + 3)
        return FIELD_TAG;
    const uint32_t *last = line->characters + length - 3;
    bool dashes = last[0] == '-' && last[1] == '-' && last[2] == '-';
    return dashes || digits_at(line, length - 3) == 3 ? FIELD_SEQUENCE : FIELD_TAG;
}

uint32_t length_before_sequence_number(const struct source_line *line)
{
    return field_of(line) == FIELD_SEQUENCE ? field_start(line) : trimmed_length(line);
}

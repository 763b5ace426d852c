/* What stands in the columns of source lines. An offset into a line counts from 0, and a column from 1. */
#pragma once

#include "compiler/source/encoding.h"

enum { SEQUENCE_WIDTH = CARD_WIDTH - LAST_SOURCE_COLUMN };

/* The lines from `first` up to `end`. */
struct line_range {
    struct source_file *file;
    uint32_t first, end;
    bool is_included; /* so it may begin in the middle of a statement */
};

static inline const struct source_line *line_of(struct line_range range, uint32_t index)
{
    return &range.file->lines.items[index];
}

static inline struct position position_in(struct line_range range, uint32_t index, uint32_t column)
{
    return (struct position){ range.file, index, column };
}

uint32_t trimmed_length(const struct source_line *line); /* without the blanks at its end */
uint32_t skip_blanks(const struct source_line *line, uint32_t at);
uint32_t digits_at(const struct source_line *line, uint32_t from); /* how many there are in a row */

/* `set` is ASCII. */
bool is_one_of(uint32_t character, const char *set);
bool has_one_of(const struct source_line *line, uint32_t from, const char *set);

/* What a line has after column 72. */
enum card_field { FIELD_EMPTY, FIELD_SEQUENCE, FIELD_TAG, FIELD_CODE };

enum card_field field_of(const struct source_line *line);
uint32_t field_start(const struct source_line *line); /* how many characters stand in columns 1 to 72 */

/* The length of a line without its trailing blanks and without what looks like a sequence number. */
uint32_t length_before_sequence_number(const struct source_line *line);

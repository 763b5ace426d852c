#include "compiler/source/margins.h"

#include "compiler/source/margin_detection.h"

enum { LINE_NUMBER_DIGITS = 5 };

/* A line that stops short of the right margin, or has none, is followed by a LINE_END. */
static void add_line(struct source_text *text, struct line_range range, uint32_t index, struct margins margins)
{
    const struct source_line *line = line_of(range, index);
    uint32_t limit = margins.right == LAST_SOURCE_COLUMN ? field_start(line) : margins.right;
    uint32_t end = limit && limit < line->length ? limit : line->length;
    uint32_t at = margins.left - 1;
    source_text_begin_run(text, position_in(range, index, margins.left), false);
    for (; at < end; at++)
        source_text_add(text, line->characters[at]);
    if (!limit || at < limit)
        source_text_add(text, LINE_END + (limit ? limit - at : 0));
}

static void warn_of_lost_text(struct line_range range, struct margins margins, struct diagnostics *diagnostics)
{
    for (uint32_t index = range.first; index < range.end; index++) {
        const struct source_line *line = line_of(range, index);
        bool before = margins.left == 2 && line->length && is_letter(line->characters[0]);
        if (before || has_one_of(line, margins.right, ";'()")) {
            report_warning(diagnostics, position_in(range, index, before ? 1 : margins.right + 1),
                           "text outside the margins %u,%u is ignored", margins.left, margins.right);
            return;
        }
    }
}

/* A CALL/360 line is a number of up to five digits, a blank, and text. */
static void add_numbered_lines(struct source_text *text, struct line_range range, struct diagnostics *diagnostics)
{
    uint32_t lowest = 0;
    for (uint32_t index = range.first; index < range.end; index++) {
        struct source_line *line = &range.file->lines.items[index];
        uint32_t at = skip_blanks(line, 0), number = 0, length = trimmed_length(line);
        if (length == 0)
            continue;
        uint32_t digits = digits_at(line, at);
        if (digits == 0 || digits > LINE_NUMBER_DIGITS) {
            report_error(diagnostics, position_in(range, index, at + 1),
                         "a line must begin with a number of 1 to %d digits", LINE_NUMBER_DIGITS);
            continue;
        }
        for (; digits; digits--)
            number = 10 * number + (line->characters[at++] - '0');
        line->number = number;
        if (number < lowest)
            report_error(diagnostics, position_in(range, index, 1),
                         "line numbers must ascend, and this follows line %u", lowest - 1);
        lowest = number + 1;
        if (at < length && !is_blank(line->characters[at]))
            report_warning(diagnostics, position_in(range, index, at + 1),
                           "line number not followed by a blank (message 106)");
        else
            at++;
        add_line(text, range, index, (struct margins){ .left = at + 1 });
    }
}

static bool begins_with_number(struct line_range range)
{
    for (uint32_t index = range.first; index < range.end; index++) {
        const struct source_line *line = line_of(range, index);
        if (trimmed_length(line) > 0)
            return digits_at(line, skip_blanks(line, 0)) > 0;
    }
    return false;
}

struct margins margins_apply(struct source_text *text, struct line_range range, const struct options *options,
                             struct diagnostics *diagnostics)
{
    struct margins margins = options->margins;
    if (options->dialect->numbered_lines && !margins.left && begins_with_number(range)) {
        add_numbered_lines(text, range, diagnostics);
        return margins;
    }
    if (margins.left)
        warn_of_lost_text(range, margins, diagnostics);
    else
        margins = margins_detect(range, diagnostics);
    for (uint32_t index = range.first; index < range.end; index++)
        add_line(text, range, index, margins);
    return margins;
}

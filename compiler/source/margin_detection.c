/* No one pair of margins reads both card images and free-form text, so each field is judged on evidence. The best
 * evidence is something that cannot be PL/I: no statement begins with a digit or a sign. */
#include "compiler/source/margin_detection.h"

#include <string.h>

#include "compiler/source/line_comments.h"

enum { SHORTEST_LEADING_SEQUENCE = 4 };

/* ---- Columns 73 to 80 ---- */

static bool same_field(const struct source_line *one, const struct source_line *other)
{
    uint32_t length = trimmed_length(one);
    return length == trimmed_length(other) && length > LAST_SOURCE_COLUMN &&
           memcmp(one->characters + LAST_SOURCE_COLUMN, other->characters + LAST_SOURCE_COLUMN,
                  (length - LAST_SOURCE_COLUMN) * sizeof *one->characters) == 0;
}

struct right_evidence {
    uint32_t lines;           /* that are not blank */
    uint32_t numbered;        /* with a sequence number, or the same tag as the line before */
    bool certain;             /* one of them follows the end of a statement */
    struct position doubtful; /* the first that stands apart from the statement it would belong to */
    struct position code;     /* the first line with what can only be program text there */
};

static struct right_evidence survey_right(struct line_range range, uint32_t left)
{
    struct right_evidence evidence = { 0 };
    struct context context = { 0 };
    for (uint32_t index = range.first; index < range.end; index++) {
        const struct source_line *line = line_of(range, index);
        enum card_field field = field_of(line);
        bool numbered = field == FIELD_SEQUENCE ||
                        (field == FIELD_TAG && index > range.first && same_field(line, line_of(range, index - 1)));
        uint32_t end = numbered ? field_start(line) : line->length;
        context_step_line(&context, line, left - 1, end);
        evidence.lines += trimmed_length(line) > 0;
        evidence.numbered += numbered;
        if (field == FIELD_SEQUENCE && context_is_code(&context)) {
            evidence.certain |= context.last == ';' || context.last == 0;
            if (!evidence.doubtful.file && is_blank(line->characters[end - 1]) && is_blank(line->characters[end - 2]))
                evidence.doubtful = position_in(range, index, end + 1);
        }
        if (field == FIELD_CODE && !evidence.code.file)
            evidence.code = position_in(range, index, LAST_SOURCE_COLUMN + 1);
    }
    return evidence;
}

static bool has_sequence_field(struct line_range range, uint32_t left, struct diagnostics *diagnostics)
{
    struct right_evidence evidence = survey_right(range, left);
    bool numbered = evidence.certain || (evidence.numbered > 1 && 2 * evidence.numbered >= evidence.lines);
    if (numbered && evidence.code.file)
        report_error(diagnostics, evidence.code,
                     "the margins are ambiguous: other lines have sequence numbers after column 72, but this one has "
                     "program text; shorten it, or give --margins 2,72 to ignore that text");
    else if (!numbered && evidence.doubtful.file && !evidence.code.file)
        report_error(diagnostics, evidence.doubtful,
                     "the margins are ambiguous: give --margins %u,72 if this is a sequence number, or --margins %u,80 "
                     "if it is program text",
                     left, left);
    return numbered;
}

/* ---- The first columns ---- */

/* Variable-length records carry their sequence numbers in front. */
static uint32_t leading_sequence_width(struct line_range range)
{
    uint32_t width = SEQUENCE_WIDTH;
    bool any = false;
    for (uint32_t index = range.first; index < range.end; index++) {
        const struct source_line *line = line_of(range, index);
        if (trimmed_length(line) == 0)
            continue;
        uint32_t digits = digits_at(line, 0);
        width = digits < width ? digits : width;
        any = true;
    }
    return any && width >= SHORTEST_LEADING_SEQUENCE ? width : 0;
}

struct left_evidence {
    bool code;                /* program text stands in the column */
    bool comment;             /* something else does, but within a comment */
    bool certain;             /* a carriage-control character stands where a statement would begin */
    struct position doubtful; /* the first one within a statement */
};

/* Included text may be the rest of a DECLARE statement, and so begin with the level number 1 and a name. */
static bool is_level_number(const struct source_line *line, uint32_t at)
{
    char word[sizeof "DECLARE" + 1] = "";
    uint32_t next = skip_blanks(line, at + 1);
    for (uint32_t i = 0; i + 1 < sizeof word && next + i < line->length && is_letter(line->characters[next + i]); i++)
        word[i] = (char)capital_of(line->characters[next + i]);
    return line->characters[at] == '1' && next > at + 1 && *word && !word_is_among(word, "DCL DECLARE") &&
           has_one_of(line, at, ",") && !has_one_of(line, at, ";:=");
}

static struct left_evidence survey_left(struct line_range range, uint32_t column)
{
    struct left_evidence evidence = { 0 };
    struct context context = { 0 };
    for (uint32_t index = range.first; index < range.end; index++) {
        const struct source_line *line = line_of(range, index);
        uint32_t first = column <= line->length ? line->characters[column - 1] : ' ';
        bool is_level = range.is_included && !context.last && first == '1' && is_level_number(line, column - 1);
        if (is_one_of(first, "01-+") && !is_level) {
            if (context.last == ';' || !context.last)
                evidence.certain |= !context.in_comment;
            else if (!context.in_comment && !evidence.doubtful.file)
                evidence.doubtful = position_in(range, index, column);
        } else if (!is_blank(first)) {
            bool closes_comment = first == '*' && column < line->length && line->characters[column] == '/';
            *(context.in_comment && !closes_comment ? &evidence.comment : &evidence.code) = true;
        }
        /* The column itself counts only if it is program text, which may begin a comment. */
        uint32_t start = first == '/' && evidence.code ? column - 1 : column;
        context_step_line(&context, line, start, length_before_sequence_number(line));
    }
    return evidence;
}

/* ---- Both margins ---- */

static bool fits_a_card(struct line_range range)
{
    for (uint32_t index = range.first; index < range.end; index++)
        if (trimmed_length(line_of(range, index)) > LAST_SOURCE_COLUMN || has_one_of(line_of(range, index), 0, "\t"))
            return false;
    return true;
}

struct margins margins_detect(struct line_range range, struct diagnostics *diagnostics)
{
    uint32_t column = leading_sequence_width(range) + 1;
    struct left_evidence left = survey_left(range, column);
    struct margins margins = { .left = column };
    if (!left.code && (left.certain || !left.comment))
        margins = (struct margins){ .left = column + 1, .carriage_control = column };

    bool numbered = column == 1 && has_sequence_field(range, margins.left, diagnostics);
    if (numbered || (margins.left == 2 && fits_a_card(range)))
        margins.right = LAST_SOURCE_COLUMN;
    if (margins.carriage_control && left.doubtful.file && !left.certain && !numbered)
        report_error(diagnostics, left.doubtful,
                     "the margins are ambiguous: give --margins %u,72 if this is carriage control, or --margins %u,72 "
                     "if it is program text",
                     column + 1, column);
    return margins;
}

#include "compiler/source/batch.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "compiler/source/line_comments.h"

/* Where the options begin, or 0 if this is no *PROCESS or %PROCESS line. The sign belongs in column 1; before any
 * program text it cannot be mistaken, and so may be indented. */
static uint32_t options_start(const struct source_line *line, bool may_be_indented)
{
    uint32_t at = may_be_indented ? skip_blanks(line, 0) : 0;
    if (at >= line->length || (line->characters[at] != '*' && line->characters[at] != '%'))
        return 0;
    at = skip_blanks(line, at + 1);
    for (const char *letter = "PROCESS"; *letter; letter++, at++)
        if (at >= line->length || capital_of(line->characters[at]) != (uint32_t)*letter)
            return 0;
    return at < line->length && continues_name(line->characters[at]) ? 0 : at;
}

/* Adds a line's options, without comments, and says whether a semicolon ended them. */
static bool collect_options(struct text *list, const struct source_line *line, uint32_t at)
{
    struct context context = { 0 };
    for (uint32_t end = length_before_sequence_number(line); at < end; at++) {
        uint32_t character = line->characters[at];
        bool was_in_comment = context.in_comment;
        context_step(&context, character);
        if (character == ';' && context_is_code(&context))
            return true;
        if (context.in_comment && !was_in_comment)
            list->bytes[list->length - 1] = ' '; /* in place of the comment's slash */
        else if (!was_in_comment)
            text_add_utf8(list, is_blank(character) ? ' ' : character);
    }
    text_add_byte(list, ' ');
    return false;
}

/* The semicolon may be left out, so a line goes on with the options only if it looks like nothing else. */
static bool continues_options(const struct source_line *line)
{
    struct text list = { 0 };
    collect_options(&list, line, 0);
    bool continues = options_begin(text_string(&list)) && !strpbrk(text_string(&list), ":=%");
    text_release(&list);
    return continues;
}

/* Applies the *PROCESS statement that begins on line `index`, and gives the line after it. */
static uint32_t apply_process(struct arena *arena, struct diagnostics *diagnostics, const struct source_file *file,
                              uint32_t index, struct options *options)
{
    const struct source_line *lines = file->lines.items;
    uint32_t start = options_start(&lines[index], true);
    struct position position = { file, index, skip_blanks(&lines[index], start) + 1 };
    struct text list = { 0 };
    bool ended = collect_options(&list, &lines[index++], start);
    while (!ended && index < file->lines.count && continues_options(&lines[index]))
        ended = collect_options(&list, &lines[index++], 0);
    options_apply(options, text_string(&list), arena, diagnostics, position);
    text_release(&list);
    return index;
}

static bool is_only_slash_and(const struct source_line *line, uint32_t second)
{
    return length_before_sequence_number(line) == 2 && line->characters[0] == '/' && line->characters[1] == second;
}

/* Where the cards begin that end the data and the job of a deck, if the file was saved with them. */
static uint32_t end_of_deck(const struct source_file *file)
{
    uint32_t end = (uint32_t)file->lines.count;
    for (uint32_t index = end; index-- > 0;) {
        const struct source_line *line = &file->lines.items[index];
        if (is_only_slash_and(line, '*') || is_only_slash_and(line, '/'))
            end = index;
        else if (length_before_sequence_number(line) > 0)
            break;
    }
    return end;
}

/* A line that begins with an asterisk may be part of an expression, so *PROCESS counts only between statements. */
compilation_list batch_divide(struct arena *arena, struct diagnostics *diagnostics, struct source_file *file,
                              const struct options *options)
{
    compilation_list list = { 0 };
    struct compilation current = { *options, 0, { .file = file } };
    struct context context = { 0 };
    uint32_t last = end_of_deck(file);
    for (uint32_t index = 0; index < last;) {
        const struct source_line *line = &file->lines.items[index];
        bool between_statements = !context.last || context.last == ';';
        if (!context_is_code(&context) || !between_statements || !options_start(line, !context.last)) {
            context_step_line(&context, line, 0, length_before_sequence_number(line));
            index++;
            continue;
        }
        if (context.last) {
            current.lines.end = index;
            VECTOR_PUSH(arena, &list, current);
            current = (struct compilation){ *options, index, { .file = file } };
            context = (struct context){ 0 };
        }
        index = current.lines.first = apply_process(arena, diagnostics, file, index, &current.options);
    }
    current.lines.end = MAXIMUM(last, current.lines.first);
    if (context.last || !list.count)
        VECTOR_PUSH(arena, &list, current);
    return list;
}

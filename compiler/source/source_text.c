#include "compiler/source/source_text.h"

#include <stdlib.h>

void source_text_begin_run(struct source_text *text, struct position position, bool is_replacement)
{
    uint32_t start = (uint32_t)text->characters.count;
    if (text->runs.count && VECTOR_LAST(&text->runs).start == start)
        text->runs.count--;
    VECTOR_PUSH(NULL, &text->runs, (struct text_run){ start, is_replacement, position });
}

void source_text_add(struct source_text *text, uint32_t character)
{
    VECTOR_PUSH(NULL, &text->characters, character);
}

static size_t run_holding(const struct source_text *text, uint32_t offset)
{
    size_t low = 0, high = text->runs.count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (text->runs.items[middle].start <= offset)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static struct position position_in_run(const struct source_text *text, size_t index, uint32_t offset)
{
    if (text->runs.count == 0)
        return (struct position){ 0 };
    const struct text_run *run = &text->runs.items[index];
    struct position position = run->position;
    if (!run->is_replacement)
        position.column += offset - run->start;
    return position;
}

struct position source_text_position(const struct source_text *text, uint32_t offset)
{
    return position_in_run(text, run_holding(text, offset), offset);
}

struct position source_text_next_position(const struct source_text *text, uint32_t offset, size_t *run)
{
    while (*run + 1 < text->runs.count && text->runs.items[*run + 1].start <= offset)
        ++*run;
    return position_in_run(text, *run, offset);
}

uint32_t source_text_run_end(const struct source_text *text, uint32_t offset)
{
    size_t next = run_holding(text, offset) + 1;
    return next < text->runs.count ? text->runs.items[next].start : (uint32_t)text->characters.count;
}

void source_text_copy(struct source_text *text, const struct source_text *from, uint32_t start, uint32_t end)
{
    while (start < end) {
        bool is_replacement = from->runs.items[run_holding(from, start)].is_replacement;
        source_text_begin_run(text, source_text_position(from, start), is_replacement);
        for (uint32_t run_end = source_text_run_end(from, start); start < end && start < run_end; start++)
            source_text_add(text, from->characters.items[start]);
    }
}

void source_text_release(struct source_text *text)
{
    free(text->characters.items);
    free(text->runs.items);
    *text = (struct source_text){ 0 };
}

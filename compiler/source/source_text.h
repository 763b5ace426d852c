/* Program text as the lexer reads it: what lies within the margins, or what the preprocessor has made of that.
 * Every character knows where it came from. A zeroed text is empty, and it grows on the heap. */
#pragma once

#include "compiler/source/characters.h"
#include "compiler/source/diagnostics.h"

/* Characters from `start` up to the next run are neighbours in one line, or else all replace what is at `position`. */
struct text_run {
    uint32_t start;
    bool is_replacement;
    struct position position;
};

struct source_text {
    VECTOR(uint32_t) characters;
    VECTOR(struct text_run) runs;
};

void source_text_begin_run(struct source_text *text, struct position position, bool is_replacement);
void source_text_add(struct source_text *text, uint32_t character);
void source_text_copy(struct source_text *text, const struct source_text *from, uint32_t start, uint32_t end);
void source_text_release(struct source_text *text);

struct position source_text_position(const struct source_text *text, uint32_t offset);
uint32_t source_text_run_end(const struct source_text *text, uint32_t offset); /* of the run that holds the offset */

/* Quicker where the offsets ascend. `run` starts as 0, and keeps the place from one call to the next. */
struct position source_text_next_position(const struct source_text *text, uint32_t offset, size_t *run);

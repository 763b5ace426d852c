/* What translate.c and control.c share. */
#pragma once

#include "compiler/syntax/preprocessor/machine.h"

/* Steps that wait to be given their targets. */
typedef VECTOR(size_t) jump_list;

/* A DO or SELECT group, or a procedure, whose END has not been reached. */
struct group {
    struct group *outer;
    label_list labels;
    bool is_do;
    jump_list leaves, iterations;
};

/* The routine that is being built. */
struct draft {
    struct routine *routine;
    struct group *group;
    size_t loop;                 /* the innermost iterative group, or 0 */
    const struct group *closing; /* the group that an END is on its way to close */
};

struct translator {
    struct machine *machine;
    struct parser *parser;
    const struct source_text *text;
    struct draft *draft;
};

/* ---- Steps ---- */

static inline size_t here(const struct translator *translator)
{
    return translator->draft->routine->steps.count;
}

static inline size_t emit(struct translator *translator, struct step step)
{
    VECTOR_PUSH(translator->machine->arena, &translator->draft->routine->steps, step);
    return here(translator) - 1;
}

static inline size_t emit_jump(struct translator *translator, struct position position, size_t target)
{
    return emit(translator, (struct step){ STEP_JUMP, position, .target = target });
}

static inline size_t emit_test(struct translator *translator, const struct syntax_expression *test)
{
    return emit(translator, (struct step){ STEP_JUMP_UNLESS, test->position, .operands = { test } });
}

static inline void land_here(struct translator *translator, size_t jump)
{
    translator->draft->routine->steps.items[jump].target = here(translator);
}

static inline void land_all_here(struct translator *translator, const jump_list *jumps)
{
    VECTOR_EACH (jump, jumps)
        land_here(translator, *jump);
}

static inline bool in_procedure(const struct translator *translator)
{
    return translator->draft->routine->is_procedure;
}

static inline struct position position_ahead(const struct translator *translator)
{
    return peek(translator->parser)->position;
}

/* ---- translate.c ---- */

void translate_statement(struct translator *translator);

/* ---- control.c. IF, SELECT and DO take their own semicolons. ---- */

void translate_statements(struct translator *translator);
void translator_open_group(struct translator *translator, struct group *group);
void translator_close_group(struct translator *translator, struct position position, const char *keyword);
void translate_end(struct translator *translator);
void translate_leave_or_iterate(struct translator *translator);
void translate_if(struct translator *translator, label_list labels);
void translate_select(struct translator *translator, label_list labels);
void translate_do(struct translator *translator, label_list labels);

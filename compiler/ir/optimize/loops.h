/* Loops in the form that the passes on them want. */
#pragma once

#include "compiler/ir/flow.h"

/* Afterwards each header has two predecessors: its preheader, which only jumps to it, and then its latch. */
const struct ir_flow *ir_normalize_loops(struct ir_procedure *procedure);

static inline struct ir_block *ir_preheader(const struct ir_loop *loop)
{
    return loop->header->predecessors.items[0];
}

static inline struct ir_block *ir_latch(const struct ir_loop *loop)
{
    return loop->header->predecessors.items[1];
}

bool ir_is_invariant(const struct ir_loop *loop, struct ir_value value);

/* The addition that gives a phi of a header its next value from its last, if that is a word; else NULL. */
const struct ir_instruction *ir_increment_of(const struct ir_instruction *phi);

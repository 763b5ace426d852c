/* The shape of a procedure's control flow: what can be reached, dominators, and loops. */
#pragma once

#include "compiler/ir/code.h"

/* A natural loop. A cycle with two ways in is not one. */
struct ir_loop {
    struct ir_block *header;
    struct ir_loop *parent;
    uint32_t index, depth; /* an outermost loop has depth 1 */
    bool has_inner_loop;
};

/* Good until a block or an edge changes. */
struct ir_flow {
    /* A preorder of the dominator tree, in which a block follows all its predecessors but those that close a cycle. */
    ir_blocks blocks;
    VECTOR(struct ir_loop *) loops; /* an inner one comes before those around it */
};

/* Drops the blocks that cannot be reached, and numbers the others in the order of the code. */
void ir_drop_unreachable(struct ir_procedure *procedure);

/* Does the same first, and sets each block's dominator and loop. It costs nothing if the last result is still good. */
const struct ir_flow *ir_analyze_flow(struct ir_procedure *procedure);

static inline bool ir_dominates(const struct ir_block *dominator, const struct ir_block *block)
{
    return dominator->preorder <= block->preorder && block->preorder <= dominator->last_dominated;
}

static inline uint32_t ir_loop_depth(const struct ir_block *block)
{
    return block->loop ? block->loop->depth : 0;
}

bool ir_loop_holds(const struct ir_loop *loop, const struct ir_block *block);

/* A guess at how often a block runs for each call of its procedure. */
float ir_frequency(const struct ir_block *block);

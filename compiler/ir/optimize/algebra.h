/* Rewrites one instruction into something cheaper. */
#pragma once

#include "compiler/ir/optimize/ranges.h"

/* True if it changed or removed the instruction. What it adds goes before that. Every rule makes progress, so calling
 * it until it returns false comes to an end. */
bool simplify_instruction(struct ir_instruction *instruction, const struct ranges *ranges);

/* The part for instructions with addresses (algebra_storage.c). */
bool simplify_access(struct ir_instruction *instruction, const struct ranges *ranges);

/* Always true, so that a rule can end with it. */
static inline bool replace_by(struct ir_instruction *instruction, struct ir_value value)
{
    ir_become_copy(instruction, value);
    return true;
}

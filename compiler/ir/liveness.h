/* Where variables hold values that are still needed. */
#pragma once

#include "compiler/ir/code.h"

/* The work is done a variable at a time, and is proportional to the number of blocks in which it is live. */
struct ir_liveness;

/* For variables of any kind, numbered from 0. Their uses and assignments are noted a block at a time, in order. */
struct ir_liveness *ir_new_liveness(const struct ir_procedure *procedure, uint32_t count, struct arena *arena);
void ir_note_use(struct ir_liveness *liveness, uint32_t variable, struct ir_block *block);
void ir_note_assignment(struct ir_liveness *liveness, uint32_t variable, struct ir_block *block);

/* For the registers of a procedure that has no phis. */
struct ir_liveness *ir_register_liveness(const struct ir_procedure *procedure, struct arena *arena);

/* The blocks at whose start the variable is live. The next call reuses the vector. */
const ir_blocks *ir_live_in_blocks(struct ir_liveness *liveness, uint32_t variable);
bool ir_crosses_blocks(const struct ir_liveness *liveness, uint32_t variable); /* whether there are any */
ir_blocks ir_assigning_blocks(struct ir_liveness *liveness, uint32_t variable);

/* Copies a large procedure into fresh memory, in the order of its code.
 *
 * Once variables are in registers, most of what was built has been removed, and what has been added lies elsewhere. In
 * a procedure too large for the host's cache, every later pass would wait for memory at each step. */
#include <string.h>

#include "base/memory.h"
#include "compiler/ir/optimize/passes.h"

enum { LARGE_PROCEDURE = 4000 }; /* blocks */

/* Makes the edges of one side of a block lead to the copies. They move into the block's own room if they fit. */
static void redirect(struct ir_block *block, bool are_predecessors, struct ir_block *const *copies)
{
    ir_blocks *edges = are_predecessors ? &block->predecessors : &block->successors;
    ir_blocks own = { block->first_edges[are_predecessors], edges->count, COUNT_OF(block->first_edges[0]) };
    VECTOR_EACH (edge, edges)
        *edge = copies[(*edge)->number];
    if (own.count <= own.capacity) {
        memcpy(own.items, edges->items, own.count * sizeof *own.items);
        *edges = own;
    }
}

/* The copy starts as an image of the original, and still has its instructions and edges. */
static void adopt(struct ir_block *copy, struct ir_block *const *copies)
{
    const struct ir_instruction *instruction = copy->first;
    copy->first = copy->last = NULL;
    copy->is_placed = false;
    ir_link_block(copy->procedure->last_block, copy);
    for (; instruction; instruction = instruction->next)
        ir_insert(copy, NULL, ir_clone(copy->procedure->module, instruction));
    redirect(copy, false, copies);
    redirect(copy, true, copies);
    if (copy->arrival)
        copy->arrival->block = copy;
}

void ir_gather(struct ir_procedure *procedure, const struct effects *effects)
{
    if (procedure->block_count < LARGE_PROCEDURE)
        return;
    ir_drop_unreachable(procedure);
    struct arena scratch = { 0 };
    struct ir_block **copies = ARENA_ARRAY(&scratch, struct ir_block *, procedure->block_count);
    IR_EACH_BLOCK (block, procedure)
        copies[block->number] = arena_copy(effects->module->arena, block, sizeof *block);
    procedure->first_block = procedure->last_block = NULL;
    for (uint32_t i = 0; i < procedure->block_count; i++)
        adopt(copies[i], copies);
    arena_release(&scratch);
}

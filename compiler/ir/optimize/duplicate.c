/* Copies a block that ends in a test to the end of a predecessor, in place of the jump there.
 *
 * For a loop's header and its latch, that puts the test at the bottom of the loop. For a block that tests a phi, and a
 * predecessor that gives the phi a constant, the copy of the test is then decided. */
#include "compiler/ir/optimize/loops.h"
#include "compiler/ir/optimize/passes.h"

enum { LOOP_TEST_LIMIT = 30, KNOWN_TEST_LIMIT = 3, PHI_LIMIT = 40, PREDECESSOR_LIMIT = 8 };

static bool is_short_test(const struct ir_block *block, unsigned limit)
{
    unsigned count = 0, phi_count = 0;
    IR_EACH_INSTRUCTION (instruction, block) {
        *(instruction->operation == IR_PHI ? &phi_count : &count) += 1;
        if (count > limit || phi_count > PHI_LIMIT)
            return false;
        /* An address that a library call borrows must come straight from its instruction, never from a phi. */
        if (instruction->operation == IR_ADDRESS || instruction->operation == IR_FRAME)
            return false;
    }
    return block->last->operation == IR_BRANCH && block->successors.items[0] != block &&
           block->successors.items[1] != block;
}

/* The copies assign the registers of the originals, for ir_enter_ssa to sort out. */
static void duplicate_into(struct ir_block *predecessor, struct ir_block *block, struct arena *arena)
{
    size_t edge = ir_predecessor_index(block, predecessor);
    struct ir_builder b = ir_builder_before(predecessor->last);
    VECTOR(struct ir_value) incoming = { 0 };
    IR_EACH_PHI (phi, block) {
        VECTOR_PUSH(arena, &incoming, ir_register_like(b.procedure, phi->result));
        ir_assign(&b, VECTOR_LAST(&incoming), phi->operands[edge]);
    }
    const struct ir_value *value = incoming.items;
    IR_EACH_PHI (phi, block)
        ir_assign(&b, phi->result, *value++);
    ir_remove(predecessor->last);
    ir_remove_edge(predecessor, 0);

    for (const struct ir_instruction *original = ir_first_after_phis(block); original; original = original->next)
        ir_insert(predecessor, NULL, ir_clone(b.module, original));
    VECTOR_EACH (successor, &block->successors) {
        ir_add_edge(predecessor, *successor);
        size_t original_edge = ir_predecessor_index(*successor, block);
        IR_EACH_PHI (phi, *successor)
            phi->operands[phi->operand_count - 1] = phi->operands[original_edge];
    }
}

static bool leaves(const struct ir_loop *loop, const struct ir_block *block)
{
    VECTOR_EACH (successor, &block->successors)
        if (!ir_loop_holds(loop, *successor))
            return true;
    return false;
}

static bool rotate_loops(struct ir_procedure *procedure, struct arena *arena)
{
    const struct ir_flow *flow = ir_normalize_loops(procedure);
    ir_blocks latches = { 0 };
    VECTOR_EACH (loop, &flow->loops)
        if (ir_latch(*loop)->last->operation == IR_JUMP && leaves(*loop, (*loop)->header) &&
            is_short_test((*loop)->header, LOOP_TEST_LIMIT))
            VECTOR_PUSH(arena, &latches, ir_latch(*loop));
    VECTOR_EACH (latch, &latches)
        duplicate_into(*latch, (*latch)->successors.items[0], arena);
    return latches.count > 0;
}

static const struct ir_instruction *tested_phi(const struct ir_block *block)
{
    if (block->predecessors.count > PREDECESSOR_LIMIT || (block->loop && block->loop->header == block) ||
        !is_short_test(block, KNOWN_TEST_LIMIT) || !ir_is_constant(block->last->operands[1]))
        return NULL;
    IR_EACH_PHI (phi, block)
        if (ir_same(phi->result, block->last->operands[0]))
            return phi;
    return NULL;
}

static bool thread_jumps(struct ir_procedure *procedure, struct arena *arena)
{
    bool has_changed = false;
    ir_analyze_flow(procedure);
    IR_EACH_BLOCK (block, procedure) {
        const struct ir_instruction *phi = tested_phi(block);
        for (size_t i = phi ? phi->operand_count : 0; i-- > 0 && phi->operand_count > 1;) {
            struct ir_block *predecessor = block->predecessors.items[i];
            if (!ir_is_constant(phi->operands[i]) || predecessor->last->operation == IR_SWITCH)
                continue;
            if (predecessor->last->operation == IR_BRANCH)
                predecessor = ir_split_edge(predecessor, predecessor->successors.items[0] != block);
            duplicate_into(predecessor, block, arena);
            has_changed = true;
        }
    }
    return has_changed;
}

void ir_duplicate_tests(struct ir_procedure *procedure, const struct effects *effects)
{
    struct arena scratch = { 0 };
    ir_simplify(procedure, effects);
    if (thread_jumps(procedure, &scratch)) {
        ir_enter_ssa(procedure);
        ir_simplify(procedure, effects);
    }
    if (rotate_loops(procedure, &scratch)) {
        ir_enter_ssa(procedure);
        ir_simplify(procedure, effects);
    }
    arena_release(&scratch);
}

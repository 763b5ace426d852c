/* Where an IF in a loop only chooses between two results of shifts and masks, both are worked out before the test. What
 * is left is a branch around a copy, which the translator makes without a branch. Such code tests the bits of its data,
 * which the host cannot predict. Arithmetic is left alone: its tests mostly go one way, and then a branch is quicker.
 */
#include "compiler/ir/optimize/passes.h"

enum { INSTRUCTION_LIMIT = 3 }; /* of both arms */

static bool works_on_bits(const struct ir_instruction *instruction)
{
    switch (instruction->operation) {
    case IR_AND:
    case IR_OR:
    case IR_XOR:
    case IR_SHIFT_LEFT:
    case IR_SHIFT_RIGHT:
    case IR_SHIFT_RIGHT_SIGNED: return true;
    default: return false;
    }
}

/* A successor of a test that nothing else leads to, and that ends in a jump. */
static bool is_arm(const struct ir_block *block)
{
    return block->predecessors.count == 1 && block->last->operation == IR_JUMP;
}

static struct ir_block *past_arm(struct ir_block *successor)
{
    return is_arm(successor) ? successor->successors.items[0] : successor;
}

static bool has_one_word_phi(const struct ir_block *join)
{
    const struct ir_instruction *first = join->first;
    return first->operation == IR_PHI && first->result.type == IR_WORD && first->next->operation != IR_PHI;
}

static bool only_chooses(const struct ir_block *test)
{
    if (test->last->operation != IR_BRANCH || test->last->operands[0].type != IR_WORD)
        return false;
    const struct ir_block *join = past_arm(test->successors.items[0]);
    if (join != past_arm(test->successors.items[1]) || join->predecessors.count != 2 || !has_one_word_phi(join))
        return false;
    unsigned count = 0;
    VECTOR_EACH (arm, &test->successors)
        if (is_arm(*arm))
            IR_EACH_INSTRUCTION (instruction, *arm)
                if (instruction->next && (++count > INSTRUCTION_LIMIT || !works_on_bits(instruction)))
                    return false;
    return true;
}

static void empty_arm(struct ir_block *arm, struct ir_instruction *branch)
{
    while (arm->first != arm->last) {
        arm->first->cannot_interrupt = false; /* the proof may rest on the branch */
        ir_move_before(branch, arm->first);
    }
}

void ir_speculate(struct ir_procedure *procedure, const struct effects *effects)
{
    (void)effects;
    const struct ir_flow *flow = ir_analyze_flow(procedure);
    VECTOR_EACH (block, &flow->blocks)
        if ((*block)->loop && only_chooses(*block))
            VECTOR_EACH (arm, &(*block)->successors)
                if (is_arm(*arm))
                    empty_arm(*arm, (*block)->last);
}

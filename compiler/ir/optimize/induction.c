/* Strength reduction. Where a loop steps a counter and multiplies it on every trip, the product becomes a counter of
 * its own. Words wrap around, so the two agree whatever overflows. A product by a power of two is left: a shift is as
 * quick as an addition, and keeps no register busy. */
#include "compiler/ir/optimize/loops.h"
#include "compiler/ir/optimize/passes.h"

enum { NEW_COUNTERS_PER_LOOP = 3 };

/* True if operand `which` of the product is a counter, and the product has become one. */
static bool reduce(const struct ir_loop *loop, struct ir_instruction *product, unsigned which)
{
    struct ir_procedure *procedure = loop->header->procedure;
    struct ir_value factor = product->operands[!which];
    const struct ir_instruction *counter = ir_defined_by(procedure, product->operands[which], IR_PHI);
    const struct ir_instruction *increment =
        counter && counter->block == loop->header ? ir_increment_of(counter) : NULL;
    if (!increment || !ir_is_invariant(loop, increment->operands[1]) || !ir_is_invariant(loop, factor) ||
        ir_is_power_of_two(factor))
        return false;
    struct ir_builder b = ir_builder_before(ir_preheader(loop)->last);
    struct ir_instruction *phi = ir_add_phi(loop->header, ir_new_register(&b, IR_WORD));
    phi->operands[0] = ir_binary(&b, IR_MULTIPLY, counter->operands[0], factor);
    struct ir_value step = ir_binary(&b, IR_MULTIPLY, increment->operands[1], factor);
    b = ir_builder_before(ir_latch(loop)->last);
    phi->operands[1] = ir_binary(&b, IR_ADD, phi->result, step);
    ir_become_copy(product, phi->result);
    return true;
}

void ir_reduce_strength(struct ir_procedure *procedure, const struct effects *effects)
{
    struct arena scratch = { 0 };
    const struct ir_flow *flow = ir_normalize_loops(procedure);
    unsigned *counts = ARENA_ARRAY(&scratch, unsigned, flow->loops.count), total = 0;
    IR_EACH_BLOCK (block, procedure) {
        const struct ir_loop *loop = block->loop;
        if (!loop || loop->has_inner_loop || !ir_dominates(block, ir_latch(loop)))
            continue;
        IR_EACH_INSTRUCTION (instruction, block) {
            if (instruction->operation == IR_MULTIPLY && instruction->result.type == IR_WORD &&
                counts[loop->index] < NEW_COUNTERS_PER_LOOP &&
                (reduce(loop, instruction, 0) || reduce(loop, instruction, 1))) {
                counts[loop->index]++;
                total++;
            }
        }
    }
    arena_release(&scratch);
    if (total)
        ir_simplify(procedure, effects);
}

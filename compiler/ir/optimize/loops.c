#include "compiler/ir/optimize/loops.h"

bool ir_is_invariant(const struct ir_loop *loop, struct ir_value value)
{
    const struct ir_instruction *definition = ir_definition(loop->header->procedure, value);
    return !definition || !ir_loop_holds(loop, definition->block);
}

const struct ir_instruction *ir_increment_of(const struct ir_instruction *phi)
{
    const struct ir_instruction *next = ir_definition(phi->block->procedure, phi->operands[1]);
    bool is_sum = next && next->result.type == IR_WORD && ir_unchecked(next->operation) == IR_ADD;
    return is_sum && ir_same(next->operands[0], phi->result) ? next : NULL;
}

/* The edges that enter a loop, or those that go round it, and the one block that they are to come from. */
struct side {
    VECTOR(size_t) edges; /* indexes among the header's predecessors */
    struct ir_block *block;
};

static void retarget(struct ir_block *from, const struct ir_block *old, struct ir_block *new)
{
    struct ir_block **successor = from->successors.items;
    while (*successor != old)
        successor++;
    *successor = new;
    VECTOR_PUSH(from->procedure->module->arena, &new->predecessors, from);
}

/* Leads these edges into a new block, which follows `after` in the code and jumps to the header. */
static void funnel(struct ir_block *header, struct side *side, struct ir_block *after)
{
    side->block = ir_new_label(header->procedure);
    ir_link_block(after, side->block);
    struct ir_builder b = ir_builder_at_end(side->block, header->first);
    ir_add(&b, IR_JUMP, IR_NO_VALUE, 0);
    VECTOR_PUSH(b.module->arena, &side->block->successors, header);
    VECTOR_EACH (edge, &side->edges)
        retarget(header->predecessors.items[*edge], header, side->block);
}

static struct ir_value value_from(const struct side *side, const struct ir_instruction *phi)
{
    struct ir_value first = phi->operands[side->edges.items[0]];
    bool all_agree = true;
    VECTOR_EACH (edge, &side->edges)
        all_agree &= ir_same(phi->operands[*edge], first);
    if (all_agree)
        return first;
    struct ir_instruction *merged = ir_add_phi(side->block, ir_register_like(phi->block->procedure, phi->result));
    for (size_t i = 0; i < side->edges.count; i++)
        merged->operands[i] = phi->operands[side->edges.items[i]];
    return merged->result;
}

/* The blocks that this adds have no place in the dominator tree, but only the header's own predecessors are asked. */
static void normalize(const struct ir_loop *loop, struct arena *arena)
{
    struct ir_block *header = loop->header;
    struct side entering = { 0 }, repeating = { 0 };
    for (size_t i = 0; i < header->predecessors.count; i++) {
        struct ir_block *predecessor = header->predecessors.items[i];
        struct side *side = ir_dominates(header, predecessor) ? &repeating : &entering;
        VECTOR_PUSH(arena, &side->edges, i);
        if (!side->block || predecessor->number > side->block->number)
            side->block = predecessor;
    }
    if (entering.edges.count > 1 || entering.block->successors.count > 1)
        funnel(header, &entering, header->previous);
    if (repeating.edges.count > 1)
        funnel(header, &repeating, repeating.block);
    IR_EACH_PHI (phi, header) {
        struct ir_value first = value_from(&entering, phi), next = value_from(&repeating, phi);
        phi->operands[0] = first;
        phi->operands[1] = next;
        phi->operand_count = 2;
    }
    header->predecessors.items[0] = entering.block;
    header->predecessors.items[1] = repeating.block;
    header->predecessors.count = 2;
}

const struct ir_flow *ir_normalize_loops(struct ir_procedure *procedure)
{
    struct arena scratch = { 0 };
    const struct ir_flow *flow = ir_analyze_flow(procedure);
    VECTOR_EACH (loop, &flow->loops)
        normalize(*loop, &scratch);
    arena_release(&scratch);
    return ir_analyze_flow(procedure);
}

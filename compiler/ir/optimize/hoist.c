/* Moves work that gives the same value on every trip of a loop to before the loop.
 *
 * What cannot fail may be moved from anywhere in the loop. A load through a pointer or a subscript is moved only if the
 * loop could not end without it; an instruction that may interrupt, only if nothing that shows would have come first.
 */
#include "compiler/ir/optimize/loops.h"
#include "compiler/ir/optimize/passes.h"

enum { LOOP_SIZE_LIMIT = 400 }; /* blocks; out of a larger loop, values would only wait in slots */

struct summary {
    ir_blocks blocks; /* its own, in preorder */
    uint32_t size;    /* with those of inner loops */
    storage_classes written;
    bool calls;
    const struct ir_block *surest; /* the last block that is run before the loop can end or go round */
};

struct hoister {
    const struct effects *effects;
    const struct ir_loop *loop;
    const struct summary *summary;
    bool nothing_shows_yet; /* on this trip, nothing has been done that the program could see */
};

static void must_dominate(struct summary *summary, const struct ir_block *block)
{
    if (!summary->surest)
        summary->surest = block;
    while (!ir_dominates(summary->surest, block))
        summary->surest = summary->surest->dominator;
}

static void summarize_block(struct summary *summaries, struct ir_block *block, const struct effects *effects)
{
    struct summary *summary = &summaries[block->loop->index];
    summary->size++;
    IR_EACH_INSTRUCTION (instruction, block) {
        summary->written |= ir_classes_written(effects, instruction);
        summary->calls |= ir_has_trait(instruction, IR_CALLS);
    }
    VECTOR_EACH (successor, &block->successors)
        for (const struct ir_loop *loop = block->loop; loop && !ir_loop_holds(loop, *successor); loop = loop->parent)
            must_dominate(&summaries[loop->index], block);
}

static struct summary *summarize(const struct ir_flow *flow, const struct effects *effects, struct arena *arena)
{
    struct summary *summaries = ARENA_ARRAY(arena, struct summary, flow->loops.count);
    for (uint32_t i = 0; i < flow->blocks.count; i++) {
        struct ir_block *block = flow->blocks.items[i];
        if (!block->loop)
            continue;
        VECTOR_PUSH(arena, &summaries[block->loop->index].blocks, block);
        summarize_block(summaries, block, effects);
    }
    VECTOR_EACH (loop, &flow->loops) {
        struct summary *summary = &summaries[(*loop)->index];
        must_dominate(summary, ir_latch(*loop));
        summary->written |= effects->written_by_tasks;
        if (!(*loop)->parent)
            continue;
        struct summary *outer = &summaries[(*loop)->parent->index];
        outer->size += summary->size;
        outer->written |= summary->written;
        outer->calls |= summary->calls;
    }
    return summaries;
}

static bool is_safe_load(const struct ir_instruction *load)
{
    const struct ir_place *place = &load->places[0];
    const struct ir_instruction *base = ir_definition(load->block->procedure, load->operands[0]);
    if (load->operation != IR_LOAD || load->result.type == IR_DECIMAL || load->operands[1].kind)
        return false;
    if (base && base->operation == IR_FRAME)
        return true;
    return place->object && place->object->kind != IR_WEAK_REFERENCE && !base && place->offset >= 0 &&
           (uint32_t)place->offset < place->object->size;
}

/* A proof that an instruction cannot interrupt may rest on a branch that it would be moved above. */
static bool may_interrupt_anywhere(const struct ir_instruction *instruction)
{
    struct ir_instruction unproved = *instruction;
    unproved.cannot_interrupt = false;
    if (ir_divides(instruction->operation) && instruction->result.type == IR_WORD &&
        ir_is_constant(instruction->operands[1]))
        return instruction->operands[1].number <= 0;
    return ir_may_interrupt(&unproved);
}

static bool may_move(const struct hoister *hoister, const struct ir_instruction *instruction)
{
    if (!ir_is_register(instruction->result) || !ir_has_trait(instruction, IR_PURE | IR_READS))
        return false;
    IR_EACH_OPERAND (operand, instruction)
        if (!ir_is_invariant(hoister->loop, *operand))
            return false;
    bool is_sure = ir_dominates(instruction->block, hoister->summary->surest) && !hoister->summary->calls;
    if (ir_has_trait(instruction, IR_READS))
        return !(ir_classes_read(hoister->effects, instruction) & hoister->summary->written) &&
               (is_safe_load(instruction) || hoister->nothing_shows_yet ||
                (is_sure && instruction->result.type != IR_DECIMAL));
    if (!may_interrupt_anywhere(instruction))
        return instruction->result.type != IR_DECIMAL || ir_dominates(instruction->block, ir_latch(hoister->loop));
    if (instruction->block->procedure->may_reorder)
        return is_sure || hoister->nothing_shows_yet;
    return hoister->nothing_shows_yet && !ir_may_resume(hoister->effects, instruction);
}

static void hoist_from(struct hoister *hoister, struct ir_block *block)
{
    hoister->nothing_shows_yet = block == hoister->loop->header;
    IR_EACH_INSTRUCTION (instruction, block) {
        if (may_move(hoister, instruction)) {
            if (!ir_has_trait(instruction, IR_CHECKED) || may_interrupt_anywhere(instruction))
                instruction->cannot_interrupt = false;
            if (instruction->operation == IR_SIGN_EXTEND)
                instruction->ends_passed = IR_LESS | IR_GREATER;
            ir_move_before(ir_preheader(hoister->loop)->last, instruction);
        } else if (ir_has_trait(instruction, IR_WRITES | IR_CALLS | IR_ORDERED) || ir_may_interrupt(instruction)) {
            hoister->nothing_shows_yet = false;
        }
    }
}

void ir_hoist_invariants(struct ir_procedure *procedure, const struct effects *effects)
{
    struct arena scratch = { 0 };
    const struct ir_flow *flow = ir_normalize_loops(procedure);
    const struct summary *summaries = summarize(flow, effects, &scratch);
    VECTOR_EACH (loop, &flow->loops) {
        struct hoister hoister = { effects, *loop, &summaries[(*loop)->index], false };
        if (hoister.summary->size <= LOOP_SIZE_LIMIT)
            VECTOR_EACH (block, &hoister.summary->blocks)
                hoist_from(&hoister, *block);
    }
    arena_release(&scratch);
}

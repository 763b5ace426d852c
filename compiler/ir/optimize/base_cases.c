/* A recursive procedure tries its base cases before it calls itself.
 *
 * Where one activation makes several calls, most of the calls end at a test near the entry, and a call costs far more
 * than the test. So each short way from the entry to a return is copied to the place of the call. Nothing on it has an
 * effect until the return is certain, so where it leads elsewhere, the call is made and starts again. */
#include "compiler/ir/optimize/passes.h"
#include "compiler/ir/optimize/splice.h"

enum { INSTRUCTION_LIMIT = 20, TEST_LIMIT = 3 }; /* on one way */

/* How far a way has come. */
struct way {
    unsigned instruction_count, test_count;
    bool has_effect;
};

static bool is_left_out(const struct ir_instruction *instruction)
{
    return instruction->operation == IR_ARGUMENT_LIST || instruction->operation == IR_END_PROLOGUE ||
           instruction->operation == IR_PHI || instruction->operation == IR_JUMP;
}

/* There is no DSA for the activation that is not made. */
static bool can_be_copied(const struct ir_instruction *instruction, const struct ir_instruction *call)
{
    const struct ir_procedure *procedure = call->block->procedure;
    for (unsigned i = 0; i < ir_address_count(instruction); i++)
        if (instruction->places[i].object && instruction->places[i].object->procedure == procedure)
            return false;
    switch (instruction->operation) {
    case IR_FRAME: return instruction->frame_owner != procedure;
    case IR_PARAMETER: return (uint32_t)instruction->operands[1].number + 1 < call->operand_count;
    case IR_BRANCH:
    case IR_COMPARE: return !ir_is_float(instruction->operands[0].type); /* that may raise an IEEE exception */
    case IR_RETURN: return true;
    default: return is_left_out(instruction) || ir_has_trait(instruction, IR_PURE | IR_READS | IR_WRITES);
    }
}

/* False if the way cannot go through the block. */
static bool extend(struct way *way, const struct ir_block *block, const struct ir_instruction *call)
{
    IR_EACH_INSTRUCTION (instruction, block) {
        if (++way->instruction_count > INSTRUCTION_LIMIT || !can_be_copied(instruction, call))
            return false;
        way->has_effect |= ir_has_trait(instruction, IR_WRITES) || ir_may_interrupt(instruction);
    }
    return block->last->operation != IR_BRANCH || (!way->has_effect && ++way->test_count <= TEST_LIMIT);
}

/* A way only goes forward in the preorder. So it has no cycle, and keeps out of the blocks that this pass adds. */
static bool leads_to_return(struct way way, const struct ir_block *from, const struct ir_block *block,
                            const struct ir_instruction *call)
{
    if (block->preorder <= from->preorder || block->loop || !extend(&way, block, call))
        return false;
    VECTOR_EACH (successor, &block->successors)
        if (leads_to_return(way, block, *successor, call))
            return true;
    return block->last->operation == IR_RETURN;
}

/* ---- Copying. Ways that join are copied apart, so there are no phis. ---- */

struct copier {
    struct arena *arena;
    struct ir_instruction *call;
    struct ir_block *call_block, *after_call;
    struct statement_copies statements;
    struct map values; /* by the original's number: the copy on the way in hand */
};

static struct ir_value copy_of(const struct copier *copier, struct ir_value value)
{
    if (!ir_is_register(value))
        return value;
    return *(const struct ir_value *)map_get_bytes(&copier->values, &value.number, sizeof value.number);
}

static void set_copy(struct copier *copier, struct ir_value original, struct ir_value copy)
{
    map_put_bytes(copier->arena, &copier->values, &original.number, sizeof original.number,
                  arena_copy(copier->arena, &copy, sizeof copy));
}

static void copy_instruction(struct copier *copier, const struct ir_instruction *original, struct ir_block *into)
{
    if (original->operation == IR_PARAMETER) {
        set_copy(copier, original->result, copier->call->operands[1 + original->operands[1].number]);
        return;
    }
    struct ir_instruction *copy = ir_clone(into->procedure->module, original);
    copy->statement = ir_copy_statement(&copier->statements, original->statement);
    IR_EACH_OPERAND (operand, copy)
        *operand = copy_of(copier, *operand);
    if (original->operation == IR_RETURN) {
        ir_become_copy(copy, copy->operand_count ? copy->operands[0] : ir_word(0));
        copy->result = copier->call->result; /* for ir_enter_ssa to sort out */
    } else if (ir_is_register(original->result)) {
        copy->result = ir_register_like(into->procedure, original->result);
        set_copy(copier, original->result, copy->result);
    }
    ir_insert(into, NULL, copy);
}

/* Gives the block where the way goes on: a copy of `block`, or the one with the call. */
static struct ir_block *copy_way(struct copier *copier, struct way way, const struct ir_block *from,
                                 const struct ir_block *block)
{
    if (!leads_to_return(way, from, block, copier->call))
        return copier->call_block;
    extend(&way, block, copier->call);
    struct ir_block *copy = ir_new_label(block->procedure);
    ir_link_block(copier->call_block->previous, copy);
    IR_EACH_PHI (phi, block)
        set_copy(copier, phi->result, copy_of(copier, phi->operands[ir_predecessor_index(block, from)]));
    IR_EACH_INSTRUCTION (instruction, block)
        if (!is_left_out(instruction))
            copy_instruction(copier, instruction, copy);
    struct ir_builder b = ir_builder_at_end(copy, copier->call);
    if (block->last->operation != IR_BRANCH)
        ir_add(&b, IR_JUMP, IR_NO_VALUE, 0);
    if (block->last->operation == IR_RETURN)
        ir_add_edge(copy, copier->after_call);
    VECTOR_EACH (successor, &block->successors)
        ir_add_edge(copy, copy_way(copier, way, block, *successor));
    return copy;
}

/* Splits a block before an instruction, and gives the second part. */
static struct ir_block *split_with_jump(struct ir_instruction *instruction)
{
    struct ir_builder b = ir_builder_at_end(instruction->block, instruction);
    struct ir_block *rest = ir_split_block(instruction);
    ir_jump(&b, rest);
    return rest;
}

static void try_base_cases_before(struct ir_instruction *call, struct arena *arena)
{
    struct ir_block *before = call->block;
    struct copier copier = { arena, call, .statements = { call, .scratch = arena } };
    copier.after_call = split_with_jump(call->next);
    copier.call_block = split_with_jump(call);
    struct ir_block *start = copy_way(&copier, (struct way){ 0 }, before->procedure->first_block, call->callee->block);
    ir_remove_edge(before, 0);
    ir_add_edge(before, start);
}

typedef VECTOR(struct ir_instruction *) instructions;

/* In the preorder of their blocks. */
static instructions find_recursive_calls(struct ir_procedure *procedure, struct arena *arena)
{
    instructions calls = { 0 };
    const struct ir_flow *flow = ir_analyze_flow(procedure);
    VECTOR_EACH (block, &flow->blocks)
        IR_EACH_INSTRUCTION (instruction, *block)
            if (ir_calls_own_entry(instruction) && instruction->callee->procedure == procedure)
                VECTOR_PUSH(arena, &calls, instruction);
    return calls;
}

static bool one_activation_makes_several(const instructions *calls)
{
    for (size_t i = 0; i < calls->count; i++)
        if (calls->items[i]->block->loop || (i && ir_dominates(calls->items[i - 1]->block, calls->items[i]->block)))
            return true;
    return false;
}

void ir_try_base_cases_first(struct ir_procedure *procedure, const struct effects *effects)
{
    struct arena scratch = { 0 };
    instructions calls = find_recursive_calls(procedure, &scratch);
    if (!effects->module->takes_dumps && one_activation_makes_several(&calls)) {
        for (size_t i = calls.count; i-- > 0;) {
            struct ir_instruction *call = calls.items[i];
            if (leads_to_return((struct way){ 0 }, procedure->first_block, call->callee->block, call))
                try_base_cases_before(call, &scratch);
        }
        ir_enter_ssa(procedure);
    }
    arena_release(&scratch);
}

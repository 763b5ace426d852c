/* Prologues, epilogues, calls and the stack, as library/abi/linkage.h has them. */
#include <assert.h>

#include "compiler/s390/emitter.h"

/* The save area holds R14, R15, R0, R1, R2 and on. */
enum { SAVED_RETURN = DSA_SAVE_AREA, SAVED_R2 = DSA_SAVE_AREA + 4 * 4 };

static struct operand in_dsa(uint32_t offset)
{
    return based_on(REGISTER_DSA, offset);
}

static struct operand in_tca(uint32_t offset)
{
    return based_on(REGISTER_TCA, offset);
}

/* Into R0, for the routine that gets a new segment of stack. */
static void load_size(struct emitter *e, struct ir_value size)
{
    copy_register(e, R0, word_register(e, size, ir_is_constant(size) && fits_halfword(size.number) ? R0 : R14));
}

/* R14 becomes R15 plus the size. */
static void load_end(struct emitter *e, struct ir_value size)
{
    if (ir_is_constant(size) && (uint32_t)size.number <= DISPLACEMENT_LIMIT) {
        emit_rx(e->a, OP_LA, R14, based_on(R15, (uint32_t)size.number));
        return;
    }
    load_word(e, R14, size);
    emit_rr(e->a, OP_ALR, R14, R15);
}

/* Takes `size` bytes of stack: R15 is left at their start and R14 at their end. R1 is kept. `request` is what
 * the library is asked for, if the segment has no room. */
static void take_stack(struct emitter *e, struct ir_value size, struct ir_value request)
{
    struct label no_room = new_label(e->a), taken = new_label(e->a);
    emit_rx(e->a, OP_L, R15, in_dsa(DSA_NEXT_AVAILABLE));
    load_end(e, size);
    emit_rx(e->a, OP_CL, R14, in_tca(TCA_SEGMENT_END));
    emit_branch(e->a, MASK_HIGH, no_room);
    emit_rx(e->a, OP_CL, R15, in_tca(TCA_SEGMENT_START));
    emit_branch(e->a, MASK_LOW, no_room);
    place_label(e->a, taken);

    begin_aside(e->a, no_room);
    load_size(e, request);
    emit_rx(e->a, OP_L, R15, in_tca(TCA_STACK_OVERFLOW));
    emit_rr(e->a, OP_BASR, R14, R15);
    load_end(e, size);
    emit_branch(e->a, MASK_ALWAYS, taken);
    end_aside(e->a);
}

static void transfer_saved_registers(struct emitter *e, enum opcode opcode)
{
    if (e->allocation.last_changed)
        emit_rs(e->a, opcode, FIRST_ALLOCATED, e->allocation.last_changed, in_dsa(SAVED_R2));
}

static void emit_prologue(struct emitter *e, struct ir_object *entry)
{
    emit_rx(e->a, OP_ST, REGISTER_RETURN, in_dsa(SAVED_RETURN));
    if (e->procedure->entries.count > 1) {
        load_object_address(e, R14, entry);
        emit_rx(e->a, OP_ST, R14, in_dsa(DSA_SAVED_ENTRY));
    }
    transfer_saved_registers(e, OP_STM);
    take_stack(e, ir_word((int32_t)e->frame->size), ir_word((int32_t)e->frame->size + STACK_FOR_DSA));
    emit_rx(e->a, OP_ST, R14, based_on(R15, DSA_NEXT_AVAILABLE));
    if (e->has_landings)
        emit_rx(e->a, OP_ST, R14, based_on(R15, DSA_PROLOGUE_NAB));
    emit_rx(e->a, OP_ST, REGISTER_DSA, based_on(R15, DSA_BACK_CHAIN));
    if (e->procedure->parent)
        emit_rx(e->a, OP_ST, REGISTER_ENVIRONMENT, based_on(R15, DSA_STATIC_CHAIN));
    emit_rr(e->a, OP_LR, REGISTER_DSA, R15);
}

void emit_arrival(struct emitter *e, const struct ir_block *block)
{
    place_object(e->a, block->arrival);
    if (block->arrival->kind == IR_ENTRY)
        emit_prologue(e, block->arrival);
    else
        emit_ss(e->a, OP_MVC, in_dsa(DSA_NEXT_AVAILABLE), 4, in_dsa(DSA_PROLOGUE_NAB));
}

/* Only an external procedure can have a caller that looks at the return code. */
static void emit_epilogue(struct emitter *e, const struct ir_instruction *instruction)
{
    if (instruction->operand_count)
        load_word(e, R15, instruction->operands[0]);
    emit_rx(e->a, OP_L, REGISTER_DSA, in_dsa(DSA_BACK_CHAIN));
    emit_rx(e->a, OP_L, REGISTER_RETURN, in_dsa(SAVED_RETURN));
    transfer_saved_registers(e, OP_LM);
    if (!e->procedure->parent)
        emit_ri(e->a, OP_LHI, R15, 0);
    emit_rr(e->a, OP_BCR, MASK_ALWAYS, REGISTER_RETURN);
}

/* Stores the operands from `first` on as a list, and leaves R1 at it. */
static void build_argument_list(struct emitter *e, const struct ir_instruction *call, uint32_t first, bool marks_last)
{
    uint32_t count = call->operand_count - first;
    unsigned source = R14;
    for (uint32_t i = 0; i < count; i++) {
        if (i == 0 || !ir_same(call->operands[first + i], call->operands[first + i - 1]))
            source = word_register(e, call->operands[first + i], R14);
        if (marks_last && i == count - 1) {
            copy_register(e, R14, source);
            source = R14;
            emit_rx(e->a, OP_O, R14, word_literal(e, LAST_ARGUMENT, R1));
        }
        emit_rx(e->a, OP_ST, source, frame_operand(e, DSA_ARGUMENTS + 4 * i, 0, R1));
    }
    emit_rx(e->a, OP_LA, REGISTER_ARGUMENTS, count ? in_dsa(DSA_ARGUMENTS) : based_on(0, 0));
}

static void emit_call(struct emitter *e, const struct ir_instruction *call)
{
    bool is_indirect = call->operation == IR_CALL_VALUE;
    build_argument_list(e, call, is_indirect ? 2 : 1,
                        is_indirect || call->callee->kind != IR_ENTRY || !call->callee->procedure->has_plain_arguments);
    if (is_indirect)
        load_word(e, REGISTER_ENTRY, call->operands[1]);
    else if (call->callee->kind != IR_ENTRY)
        load_object_address(e, REGISTER_ENTRY, call->callee);
    load_word(e, REGISTER_ENVIRONMENT, call->operands[0]);
    if (!is_indirect && call->callee->kind == IR_ENTRY)
        emit_relative(e->a, OP_BRASL, REGISTER_RETURN, call->callee);
    else
        emit_rr(e->a, OP_BASR, REGISTER_RETURN, REGISTER_ENTRY);
    set_word_result(e, call->result, R15);
}

static void emit_library_call(struct emitter *e, const struct ir_instruction *call)
{
    const char *name = library_entries[call->library_entry].external_name;
    build_argument_list(e, call, 0, false);
    load_object_address(e, REGISTER_ENTRY, ir_external(e->module, IR_REFERENCE, name, 0));
    emit_rr(e->a, OP_BASR, REGISTER_RETURN, REGISTER_ENTRY);
    set_word_result(e, call->result, R15);
}

/* LA clears the last-argument bit. */
static void emit_parameter(struct emitter *e, const struct ir_instruction *parameter)
{
    unsigned list = word_register(e, parameter->operands[0], R14), target = result_register(e, parameter->result, R14);
    uint32_t offset = 4 * (uint32_t)parameter->operands[1].number;
    struct operand at = based_on(list, offset);
    if (offset > DISPLACEMENT_LIMIT) {
        load_constant(e, R15, (int32_t)offset);
        at = (struct operand){ (uint8_t)list, R15, 0 };
    }
    emit_rx(e->a, OP_L, target, at);
    if (!e->procedure->has_plain_arguments)
        emit_rx(e->a, OP_LA, target, based_on(target, 0));
    set_word_result(e, parameter->result, target);
}

void emit_linkage_instruction(struct emitter *e, const struct ir_instruction *instruction)
{
    unsigned target = result_register(e, instruction->result, R14);
    switch (instruction->operation) {
    case IR_ARGUMENT_LIST: set_word_result(e, instruction->result, REGISTER_ARGUMENTS); break;
    case IR_PARAMETER: emit_parameter(e, instruction); break;
    case IR_CALL:
    case IR_CALL_VALUE: emit_call(e, instruction); break;
    case IR_CALL_LIBRARY: emit_library_call(e, instruction); break;
    case IR_RETURN: emit_epilogue(e, instruction); break;
    case IR_ALLOCATE_STACK:
        take_stack(e, instruction->operands[0], instruction->operands[0]);
        emit_rx(e->a, OP_ST, R14, in_dsa(DSA_NEXT_AVAILABLE));
        set_word_result(e, instruction->result, R15);
        break;
    case IR_MARK_STACK:
        emit_rx(e->a, OP_L, target, in_dsa(DSA_NEXT_AVAILABLE));
        set_word_result(e, instruction->result, target);
        break;
    case IR_RELEASE_STACK:
        emit_rx(e->a, OP_ST, word_register(e, instruction->operands[0], R14), in_dsa(DSA_NEXT_AVAILABLE));
        break;
    default:
        assert(instruction->operation == IR_END_PROLOGUE);
        if (e->has_landings)
            emit_ss(e->a, OP_MVC, in_dsa(DSA_PROLOGUE_NAB), 4, in_dsa(DSA_NEXT_AVAILABLE));
        break;
    }
}

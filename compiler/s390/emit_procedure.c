/* Orders a procedure's blocks, branches between them, and hands each instruction to the file for its kind. */
#include "compiler/ir/landings.h"
#include "compiler/s390/emitter.h"

static unsigned compare(struct emitter *e, const struct ir_instruction *comparison)
{
    if (comparison->operation == IR_COMPARE_BYTES)
        return compare_bytes(e, comparison);
    struct ir_value x = comparison->operands[0], y = comparison->operands[1];
    const struct ir_instruction *inner = folded(e, x);
    if (inner && (inner->operation == IR_COMPARE_BYTES || inner->operation == IR_COMPARE))
        return comparison->relation == IR_NOT_EQUAL ? compare(e, inner) : MASK_ALWAYS - compare(e, inner);
    if (x.type == IR_WORD)
        return compare_words(e, comparison->relation, x, y);
    return (x.type == IR_DECIMAL ? compare_decimals : compare_floats)(e, comparison->relation, x, y);
}

static void emit_truth_value(struct emitter *e, const struct ir_instruction *comparison)
{
    struct label done = new_label(e->a);
    unsigned mask = compare(e, comparison), target = result_register(e, comparison->result, R14);
    emit_ri(e->a, OP_LHI, target, 1);
    emit_branch(e->a, mask, done);
    emit_ri(e->a, OP_LHI, target, 0);
    place_label(e->a, done);
    set_word_result(e, comparison->result, target);
}

static struct label label_of(const struct emitter *e, const struct ir_block *block)
{
    return e->block_labels[block->number];
}

static bool is_next(const struct emitter *e, const struct ir_block *block)
{
    return e->next_block && label_of(e, block).number == label_of(e, e->next_block).number;
}

static void go_to(struct emitter *e, const struct ir_block *block)
{
    if (!is_next(e, block))
        emit_branch(e->a, MASK_ALWAYS, label_of(e, block));
}

static void emit_conditional_branch(struct emitter *e, const struct ir_instruction *branch)
{
    struct ir_block *const *successors = branch->block->successors.items;
    unsigned mask = compare(e, branch);
    bool inverted = is_next(e, successors[0]);
    if (label_of(e, successors[0]).number != label_of(e, successors[1]).number)
        emit_branch(e->a, inverted ? MASK_ALWAYS - mask : mask, label_of(e, successors[inverted]));
    go_to(e, successors[!inverted]);
}

/* Branches into a row of branches. */
static void emit_switch(struct emitter *e, const struct ir_instruction *instruction)
{
    struct label table = new_label(e->a);
    load_word(e, R14, instruction->operands[0]);
    emit_ri(e->a, OP_MHI, R14, (int32_t)opcode_length(OP_BRCL));
    emit_to_label(e->a, OP_LARL, R1, table);
    emit_rx(e->a, OP_BC, MASK_ALWAYS, (struct operand){ R1, R14, 0 });
    place_label(e->a, table);
    VECTOR_EACH (successor, &instruction->block->successors)
        emit_to_label(e->a, OP_BRCL, MASK_ALWAYS, label_of(e, *successor));
}

/* The type that decides who emits an operation on values. */
static enum ir_type working_type(const struct ir_instruction *instruction)
{
    if (instruction->operation == IR_STORE)
        return ir_format_type(instruction->format);
    if (instruction->operation == IR_CONVERT && instruction->result.type == IR_WORD)
        return instruction->operands[0].type;
    return instruction->result.type;
}

static void emit_operation(struct emitter *e, const struct ir_instruction *instruction)
{
    if (ir_is_linkage(instruction->operation))
        emit_linkage_instruction(e, instruction);
    else if (ir_works_on_bytes(instruction->operation))
        emit_bytes_instruction(e, instruction);
    else if (working_type(instruction) == IR_WORD)
        emit_word_instruction(e, instruction);
    else if (working_type(instruction) == IR_DECIMAL)
        emit_decimal_instruction(e, instruction);
    else
        emit_float_instruction(e, instruction);
}

static void emit_instruction(struct emitter *e, const struct ir_instruction *instruction)
{
    switch (instruction->operation) {
    case IR_JUMP: go_to(e, instruction->block->successors.items[0]); break;
    case IR_BRANCH: emit_conditional_branch(e, instruction); break;
    case IR_SWITCH: emit_switch(e, instruction); break;
    case IR_UNREACHABLE: emit(e->a, (struct instruction){ .opcode = OP_INVALID }); break;
    case IR_COMPARE:
    case IR_COMPARE_BYTES: emit_truth_value(e, instruction); break;
    default: emit_operation(e, instruction); break;
    }
}

static void emit_block(struct emitter *e, const struct ir_block *block)
{
    place_label(e->a, label_of(e, block));
    if (block->arrival) {
        e->a->statement = block->arrival->statement;
        emit_arrival(e, block);
    }
    IR_EACH_INSTRUCTION (instruction, block) {
        e->a->statement = instruction->statement;
        if (!instruction->is_folded)
            emit_instruction(e, instruction);
    }
}

static bool has_no_code(const struct emitter *e, const struct ir_instruction *instruction)
{
    struct ir_value result = instruction->result;
    if (instruction->operation == IR_COPY)
        return share_location(e, result, instruction->operands[0]) && result.digits == instruction->operands[0].digits;
    return instruction->operation == IR_JUMP || location_of(e, result).kind == LOCATION_RECOMPUTED;
}

static bool only_jumps(const struct emitter *e, const struct ir_block *block)
{
    IR_EACH_INSTRUCTION (instruction, block)
        if (!has_no_code(e, instruction))
            return false;
    return !block->arrival;
}

/* A block that only jumps shares the label of the block where its chain of jumps ends, and is left out. Where the chain
 * is a cycle, one block of it stays. */
static const bool *label_blocks(struct emitter *e, struct arena *arena)
{
    uint32_t count = e->procedure->block_count;
    bool *is_left_out = ARENA_ARRAY(arena, bool, count), *is_seen = ARENA_ARRAY(arena, bool, count);
    e->block_labels = ARENA_ARRAY(arena, struct label, count);
    IR_EACH_BLOCK (block, e->procedure)
        e->block_labels[block->number] = new_label(e->a);
    IR_EACH_BLOCK (block, e->procedure) {
        const struct ir_block *end = block;
        for (; !is_seen[end->number] && only_jumps(e, end); end = end->successors.items[0])
            is_seen[end->number] = true;
        for (const struct ir_block *link = block; link != end; link = link->successors.items[0]) {
            is_left_out[link->number] = true;
            e->block_labels[link->number] = label_of(e, end);
        }
    }
    return is_left_out;
}

static bool is_seldom_run(const struct ir_block *block)
{
    if (block->arrival)
        return block->arrival->kind == IR_LABEL;
    IR_EACH_INSTRUCTION (instruction, block)
        if (instruction->operation == IR_UNREACHABLE ||
            (instruction->operation == IR_CALL_LIBRARY && instruction->library_entry == LIBRARY_RAISE))
            return true;
    return false;
}

static ir_blocks order_blocks(struct emitter *e, struct arena *arena)
{
    const bool *is_left_out = label_blocks(e, arena);
    ir_blocks order = { 0 }, seldom_run = { 0 };
    for (struct ir_block *block = e->procedure->first_block->next; block; block = block->next)
        if (!is_left_out[block->number])
            VECTOR_PUSH(arena, is_seldom_run(block) ? &seldom_run : &order, block);
    VECTOR_EACH (block, &seldom_run)
        VECTOR_PUSH(arena, &order, *block);
    return order;
}

void emit_procedure(struct emitter *e, struct ir_procedure *procedure, struct frame *frame)
{
    struct arena scratch = { 0 };
    e->procedure = procedure;
    e->frame = frame;
    e->allocation = allocate_registers(procedure, frame, &scratch);
    e->has_landings = ir_has_landings(procedure);
    e->has_backward_move = false;

    ir_blocks order = order_blocks(e, &scratch);
    for (size_t i = 0; i < order.count; i++) {
        e->next_block = i + 1 < order.count ? order.items[i + 1] : NULL;
        emit_block(e, order.items[i]);
    }
    frame->code_start = (uint32_t)e->a->code.length;
    assemble_procedure(e->a);
    frame->code_end = (uint32_t)e->a->code.length;
    arena_release(&scratch);
}

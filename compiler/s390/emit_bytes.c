/* Blocks of bytes: storage-to-storage instructions where a length is a small constant, and otherwise MVCL, CLCL, SRST
 * or a loop that ends in EX. */
#include <assert.h>
#include <string.h>

#include "base/memory.h"
#include "compiler/s390/emitter.h"

enum {
    SS_LIMIT = 256,              /* the longest operand of a storage-to-storage instruction */
    UNROLLED_LIMIT = 1024,       /* the longest that is done by a row of them */
    LONG_LENGTH_BITS = 24,       /* of a length for MVCL; the pad byte is above them */
    BEYOND_LONG_LENGTH = 0xFF00, /* the bits above, for TMH */
    LEFTMOST_BYTE = 8,           /* the mask of ICM for the pad byte */
};

_Static_assert(IR_LENGTH_LIMIT == 1 << LONG_LENGTH_BITS, "any length that the IR allows suits MVCL and CLCL");

static bool is_within(struct ir_value length, uint32_t limit)
{
    return ir_is_constant(length) && (uint32_t)length.number <= limit;
}

static void emit_in_pieces(struct emitter *e, enum opcode opcode, struct operand first, uint32_t length,
                           struct operand second)
{
    for (uint32_t done = 0; done < length; done += SS_LIMIT)
        emit_ss(e->a, opcode, displaced(first, done), MINIMUM(length - done, SS_LIMIT), displaced(second, done));
}

/* MVC moves a byte at a time, so one that trails its own target spreads the first byte. */
static void spread_first_byte(struct emitter *e, struct operand to, uint32_t length)
{
    emit_in_pieces(e, OP_MVC, displaced(to, 1), length - 1, to);
}

static void fill_with(struct emitter *e, struct operand to, uint32_t length, uint8_t byte)
{
    if (length > 1 && byte == 0) {
        emit_in_pieces(e, OP_XC, to, length, to);
    } else if (length > 0) {
        emit_si(e->a, OP_MVI, to, byte);
        spread_first_byte(e, to, length);
    }
}

/* An instruction for EX, whose operands are at R14 and R15. */
static struct operand execution_target(struct emitter *e, enum opcode opcode, unsigned scratch)
{
    uint8_t bytes[INSTRUCTION_LENGTH_LIMIT];
    instruction_encode(&(struct instruction){ .opcode = opcode, .b1 = R14, .length1 = 1, .b2 = R15 }, bytes);
    return literal_operand(e, bytes, sizeof bytes, scratch);
}

/* ---- MVCL and CLCL: the first operand in R14 and R15, the second in R0 and R1 ---- */

static void load_long_operands(struct emitter *e, const struct ir_instruction *instruction)
{
    const struct ir_value *values = ir_values(instruction);
    uint32_t pad = (uint32_t)values[2].number << LONG_LENGTH_BITS;
    load_address(e, R14, instruction, 0, R14);
    load_address(e, R0, instruction, 1, R1);
    if (ir_is_constant(values[1])) {
        load_constant(e, R1, (int32_t)((uint32_t)values[1].number | pad));
    } else {
        load_word(e, R1, values[1]);
        if (pad)
            emit_rx(e->a, OP_O, R1, word_literal(e, pad, R15));
    }
    load_word(e, R15, values[0]);
}

/* Does the start of an operand that is too long for MVCL, in pieces of half the limit. */
static void emit_long_pieces(struct emitter *e, const struct ir_instruction *instruction)
{
    bool has_source = instruction->operation == IR_MOVE;
    if (instruction->is_below_limit || is_within(ir_values(instruction)[0], IR_LENGTH_LIMIT - 1))
        return;
    struct label test = new_label(e->a), too_long = new_label(e->a);
    place_label(e->a, test);
    emit_ri(e->a, OP_TMH, R15, BEYOND_LONG_LENGTH);
    emit_branch(e->a, MASK_ALWAYS - MASK_EQUAL, too_long);

    begin_aside(e->a, too_long);
    emit_rx(e->a, OP_ST, R15, work_area(0));
    load_constant(e, R15, IR_LENGTH_LIMIT / 2);
    emit_rx(e->a, OP_ST, R15, work_area(4));
    if (has_source)
        emit_rr(e->a, OP_LR, R1, R15);
    emit_rr(e->a, OP_MVCL, R14, R0);
    emit_rx(e->a, OP_L, R15, work_area(0));
    emit_rx(e->a, OP_SL, R15, work_area(4));
    if (has_source)
        emit_rr(e->a, OP_LR, R1, R15);
    emit_branch(e->a, MASK_ALWAYS, test);
    end_aside(e->a);
}

/* A subroutine, once in a procedure, for when MVCL finds that it would overwrite its own source and does nothing. The
 * work area holds the four registers. It moves from right to left, and has MVCL do the padding. */
static void emit_backward_move(struct emitter *e)
{
    enum { TO = 0, TO_LENGTH = 4, FROM = 8, FROM_LENGTH = 12, RETURN = 16, COUNT = 20 };
    struct label counted = new_label(e->a), next_byte = new_label(e->a);
    e->has_backward_move = true;
    e->backward_move = new_label(e->a);
    begin_aside(e->a, e->backward_move);
    emit_rx(e->a, OP_ST, R14, work_area(RETURN));
    emit_rx(e->a, OP_N, R1, word_literal(e, IR_LENGTH_LIMIT - 1, R14));
    emit_rr(e->a, OP_CR, R1, R15);
    emit_branch(e->a, MASK_LOW, counted);
    emit_rr(e->a, OP_LR, R1, R15);
    place_label(e->a, counted);
    emit_rx(e->a, OP_ST, R1, work_area(COUNT));
    emit_rx(e->a, OP_L, R14, work_area(TO));
    emit_rx(e->a, OP_L, R15, work_area(FROM));
    emit_rr(e->a, OP_BCTR, R14, 0);
    emit_rr(e->a, OP_BCTR, R15, 0);
    place_label(e->a, next_byte);
    emit_rx(e->a, OP_IC, R0, (struct operand){ R15, R1, 0 });
    emit_rx(e->a, OP_STC, R0, (struct operand){ R14, R1, 0 });
    emit_to_label(e->a, OP_BRCT, R1, next_byte);

    emit_rs(e->a, OP_LM, R14, R15, work_area(TO));
    emit_rx(e->a, OP_AL, R14, work_area(COUNT));
    emit_rx(e->a, OP_SL, R15, work_area(COUNT));
    emit_rs(e->a, OP_ICM, R1, LEFTMOST_BYTE, work_area(FROM_LENGTH));
    emit_rr(e->a, OP_MVCL, R14, R0);
    emit_rx(e->a, OP_L, R14, work_area(RETURN));
    emit_rr(e->a, OP_BCR, MASK_ALWAYS, R14);
    end_aside(e->a);
}

static void recover_from_overlap(struct emitter *e)
{
    if (!e->has_backward_move)
        emit_backward_move(e);
    struct label overlaps = new_label(e->a), done = new_label(e->a);
    emit_branch(e->a, MASK_OVERFLOW, overlaps);
    place_label(e->a, done);

    begin_aside(e->a, overlaps);
    emit_rs(e->a, OP_STM, R14, R1, work_area(0));
    emit_to_label(e->a, OP_BRASL, R14, e->backward_move);
    emit_branch(e->a, MASK_ALWAYS, done);
    end_aside(e->a);
}

/* ---- Moves ---- */

/* Whether the target may start inside the source, past its first byte. */
static bool may_overwrite_source(const struct ir_instruction *move)
{
    const struct ir_place *to = &move->places[0], *from = &move->places[1];
    struct ir_value length = ir_values(move)[1];
    if (is_within(length, 1) || is_within(ir_values(move)[0], 1) ||
        (from->object && from->object->kind == IR_READ_ONLY))
        return false;
    if (to->object != from->object) {
        const struct ir_object *known = to->object ? to->object : from->object;
        return !(to->object && from->object) && !known->is_private;
    }
    if (!ir_same(move->operands[0], move->operands[2]) || !ir_same(move->operands[1], move->operands[3]))
        return true;
    int64_t distance = (int64_t)to->offset - from->offset;
    return distance > 0 && !(ir_is_constant(length) && distance >= length.number);
}

static bool emit_short_move(struct emitter *e, const struct ir_instruction *move)
{
    const struct ir_value *values = ir_values(move);
    if (!is_within(values[0], UNROLLED_LIMIT) || !ir_is_constant(values[1]))
        return false;
    uint32_t length = (uint32_t)values[0].number, moved = MINIMUM(length, (uint32_t)values[1].number);
    bool needs_copy = moved > 0 && may_overwrite_source(move);
    if (needs_copy && moved > DSA_WORK_SIZE)
        return false;
    struct operand to = based_operand(e, move, 0, length, R14), from = based_operand(e, move, 1, moved, R1);
    if (needs_copy) {
        emit_ss(e->a, OP_MVC, work_area(0), moved, from);
        from = work_area(0);
    }
    emit_in_pieces(e, OP_MVC, to, moved, from);
    fill_with(e, displaced(to, moved), length - moved, (uint8_t)values[2].number);
    return true;
}

static void emit_move(struct emitter *e, const struct ir_instruction *move)
{
    if (emit_short_move(e, move))
        return;
    const struct ir_value *values = ir_values(move);
    load_long_operands(e, move);
    if (ir_same(values[0], values[1]) && ir_is_word(values[2], 0))
        emit_long_pieces(e, move);
    emit_rr(e->a, OP_MVCL, R14, R0);
    if (may_overwrite_source(move))
        recover_from_overlap(e);
}

static void emit_fill(struct emitter *e, const struct ir_instruction *fill)
{
    struct ir_value length = ir_values(fill)[0], byte = ir_values(fill)[1];
    if (is_within(length, UNROLLED_LIMIT)) {
        uint32_t count = (uint32_t)length.number;
        struct operand to = based_operand(e, fill, 0, count, R14);
        if (ir_is_constant(byte)) {
            fill_with(e, to, count, (uint8_t)byte.number);
        } else if (count > 0) {
            emit_rx(e->a, OP_STC, word_register(e, byte, R15), to);
            spread_first_byte(e, to, count);
        }
        return;
    }
    load_address(e, R14, fill, 0, R14);
    load_word(e, R15, length);
    load_word(e, R1, byte);
    emit_shift(e->a, OP_SLL, R1, LONG_LENGTH_BITS);
    emit_long_pieces(e, fill);
    emit_rr(e->a, OP_MVCL, R14, R0);
}

/* ---- Comparison ---- */

static void compare_with_padding(struct emitter *e, const struct ir_instruction *comparison, struct operand x,
                                 struct operand y, uint32_t common)
{
    const struct ir_value *values = ir_values(comparison);
    bool x_is_longer = values[0].number > values[1].number;
    uint32_t rest = (uint32_t)values[!x_is_longer].number - common;
    uint8_t pads[SS_LIMIT];
    memset(pads, values[2].number, rest);
    struct operand padding = literal_operand(e, pads, rest, R15);
    emit_ss(e->a, OP_CLC, x_is_longer ? displaced(x, common) : padding, rest,
            x_is_longer ? padding : displaced(y, common));
}

unsigned compare_bytes(struct emitter *e, const struct ir_instruction *comparison)
{
    const struct ir_value *values = ir_values(comparison);
    if (!is_within(values[0], SS_LIMIT) || !is_within(values[1], SS_LIMIT) || !values[0].number || !values[1].number) {
        load_long_operands(e, comparison);
        emit_rr(e->a, OP_CLCL, R14, R0);
        return mask_of(comparison->relation);
    }
    uint32_t common = MINIMUM((uint32_t)values[0].number, (uint32_t)values[1].number);
    bool is_padded = values[0].number != values[1].number;
    uint32_t reach = is_padded ? common : 0;
    struct operand x = based_operand(e, comparison, 0, reach, R14), y = based_operand(e, comparison, 1, reach, R1);
    emit_ss(e->a, OP_CLC, x, common, y);
    if (is_padded) {
        struct label decided = new_label(e->a);
        emit_branch(e->a, MASK_LOW | MASK_HIGH, decided);
        compare_with_padding(e, comparison, x, y, common);
        place_label(e->a, decided);
    }
    return mask_of(comparison->relation);
}

/* ---- NC, OC, XC, TR and TRT of any length ---- */

/* The operands are at R14 and R15. R2 is borrowed for the length; the caller restores it from the work area. TRT stops
 * as soon as it finds a byte, and otherwise leaves the condition code at 0. */
static void emit_executed(struct emitter *e, enum opcode opcode, struct ir_value length)
{
    struct label test = new_label(e->a), whole_piece = new_label(e->a), done = new_label(e->a);
    emit_rx(e->a, OP_ST, R2, work_area(0));
    emit_rr(e->a, OP_LTR, R2, word_register(e, length, R1));
    emit_branch(e->a, MASK_EQUAL, done);
    place_label(e->a, test);
    emit_ri(e->a, OP_CHI, R2, SS_LIMIT);
    emit_branch(e->a, MASK_HIGH, whole_piece);
    emit_rr(e->a, OP_BCTR, R2, 0);
    emit_rx(e->a, OP_EX, R2, execution_target(e, opcode, R1));
    place_label(e->a, done);

    begin_aside(e->a, whole_piece);
    emit_ss(e->a, opcode, based_on(R14, 0), SS_LIMIT, based_on(R15, 0));
    if (opcode == OP_TRT)
        emit_branch(e->a, MASK_LOW | MASK_HIGH, done);
    emit_rx(e->a, OP_LA, R14, based_on(R14, SS_LIMIT));
    if (opcode != OP_TR && opcode != OP_TRT)
        emit_rx(e->a, OP_LA, R15, based_on(R15, SS_LIMIT));
    emit_ri(e->a, OP_AHI, R2, -SS_LIMIT);
    emit_branch(e->a, MASK_ALWAYS, test);
    end_aside(e->a);
}

static void emit_combination(struct emitter *e, const struct ir_instruction *instruction, enum opcode opcode)
{
    struct ir_value length = ir_values(instruction)[0];
    if (is_within(length, SS_LIMIT)) {
        struct operand first = based_operand(e, instruction, 0, 0, R14);
        emit_in_pieces(e, opcode, first, (uint32_t)length.number, based_operand(e, instruction, 1, 0, R15));
        return;
    }
    load_address(e, R14, instruction, 0, R14);
    load_address(e, R15, instruction, 1, R15);
    emit_executed(e, opcode, length);
    emit_rx(e->a, OP_L, R2, work_area(0));
}

/* ---- Searches ---- */

/* The condition code says whether `found` holds the address of a byte; `start` holds that of the first. */
static void set_position(struct emitter *e, struct ir_value result, unsigned found_mask, unsigned found, unsigned start)
{
    struct label done = new_label(e->a);
    unsigned target = result_register(e, result, R15);
    emit_ri(e->a, OP_LHI, target, 0);
    emit_branch(e->a, MASK_ALWAYS - found_mask, done);
    emit_rx(e->a, OP_LA, target, based_on(found, 1));
    emit_rr(e->a, OP_SLR, target, start);
    place_label(e->a, done);
    set_word_result(e, result, target);
}

static void emit_scan(struct emitter *e, const struct ir_instruction *scan)
{
    struct ir_value length = ir_values(scan)[0];
    load_address(e, R14, scan, 0, R14);
    load_address(e, R15, scan, 1, R15);
    emit_rr(e->a, OP_LR, R0, R14);
    if (is_within(length, SS_LIMIT) && length.number > 0) {
        emit_rx(e->a, OP_ST, R2, work_area(0));
        emit_ss(e->a, OP_TRT, based_on(R14, 0), (uint32_t)length.number, based_on(R15, 0));
    } else {
        emit_executed(e, OP_TRT, length);
    }
    emit_rx(e->a, OP_L, R2, work_area(0));
    set_position(e, scan->result, MASK_LOW | MASK_HIGH, R1, R0);
}

/* SRST may stop early with code 3, to be run again. */
static void emit_search(struct emitter *e, const struct ir_instruction *search)
{
    struct label again = new_label(e->a);
    load_address(e, R15, search, 0, R15);
    load_word(e, R0, ir_values(search)[1]);
    unsigned length = word_register(e, ir_values(search)[0], R14);
    emit_rx(e->a, OP_LA, R14, (struct operand){ R15, (uint8_t)length, 0 });
    emit_rr(e->a, OP_LR, R1, R15);
    place_label(e->a, again);
    emit_rr(e->a, OP_SRST, R14, R15);
    emit_branch(e->a, MASK_OVERFLOW, again);
    set_position(e, search->result, MASK_LOW, R14, R1);
}

void emit_bytes_instruction(struct emitter *e, const struct ir_instruction *instruction)
{
    switch (instruction->operation) {
    case IR_MOVE: emit_move(e, instruction); break;
    case IR_FILL: emit_fill(e, instruction); break;
    case IR_AND_BYTES: emit_combination(e, instruction, OP_NC); break;
    case IR_OR_BYTES: emit_combination(e, instruction, OP_OC); break;
    case IR_XOR_BYTES: emit_combination(e, instruction, OP_XC); break;
    case IR_TRANSLATE: emit_combination(e, instruction, OP_TR); break;
    case IR_SCAN: emit_scan(e, instruction); break;
    default:
        assert(instruction->operation == IR_FIND_BYTE);
        emit_search(e, instruction);
        break;
    }
}

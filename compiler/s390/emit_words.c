/* Arithmetic, loads, stores and comparisons of words. R14 and R15 hold values, and R1 addresses the second operand. */
#include <assert.h>

#include "compiler/s390/emitter.h"

/* One operation, with its second operand in a register, a fullword, a halfword or the instruction. */
struct forms {
    enum opcode registers, fullword, halfword, immediate;
};

static const struct forms binary_forms[IR_OPERATION_COUNT] = {
    [IR_ADD] = { OP_ALR, OP_AL, OP_INVALID, OP_INVALID },
    [IR_SUBTRACT] = { OP_SLR, OP_SL, OP_INVALID, OP_INVALID },
    [IR_MULTIPLY] = { OP_MSR, OP_MS, OP_MH, OP_MHI },
    [IR_ADD_CHECKED] = { OP_AR, OP_A, OP_AH, OP_AHI },
    [IR_SUBTRACT_CHECKED] = { OP_SR, OP_S, OP_SH, OP_INVALID },
    [IR_AND] = { OP_NR, OP_N, OP_INVALID, OP_INVALID },
    [IR_OR] = { OP_OR, OP_O, OP_INVALID, OP_INVALID },
    [IR_XOR] = { OP_XR, OP_X, OP_INVALID, OP_INVALID },
};

static const struct forms multiply_pair = { OP_MR, OP_M, OP_INVALID, OP_INVALID };
static const struct forms divide_pair = { OP_DR, OP_D, OP_INVALID, OP_INVALID };
static const struct forms compare_signed = { OP_CR, OP_C, OP_CH, OP_CHI };
static const struct forms compare_unsigned = { OP_CLR, OP_CL, OP_INVALID, OP_INVALID };

static void operate(struct emitter *e, struct forms forms, unsigned first, struct ir_value second)
{
    struct location location = location_of(e, second);
    const struct ir_instruction *load = folded(e, second);
    if (ir_is_constant(second) && forms.immediate && fits_halfword(second.number))
        emit_ri(e->a, forms.immediate, first, second.number);
    else if (ir_is_constant(second))
        emit_rx(e->a, forms.fullword, first, word_literal(e, (uint32_t)second.number, R1));
    else if (location.kind == LOCATION_SLOT)
        emit_rx(e->a, forms.fullword, first, frame_operand(e, location.at, 0, R1));
    else if (load && load->format == IR_FULLWORD)
        emit_rx(e->a, forms.fullword, first, indexed_operand(e, load, 0, R1));
    else if (load && load->format == IR_HALFWORD && forms.halfword)
        emit_rx(e->a, forms.halfword, first, indexed_operand(e, load, 0, R1));
    else
        emit_rr(e->a, forms.registers, first, word_register(e, second, R1));
}

/* A register that holds x, may be changed, and is not needed to get y. */
static unsigned start_with(struct emitter *e, struct ir_value result, struct ir_value x, struct ir_value y)
{
    unsigned target = result_register(e, result, R14);
    if (reads_register(e, y, target) && !share_location(e, result, x))
        target = R14;
    load_word(e, target, x);
    return target;
}

static bool is_better_swapped(const struct emitter *e, const struct ir_instruction *instruction)
{
    struct ir_value x = instruction->operands[0], y = instruction->operands[1];
    if (!ir_has_trait(instruction, IR_COMMUTES) || share_location(e, instruction->result, x))
        return false;
    return share_location(e, instruction->result, y) || (!is_in_register(e, x) && is_in_register(e, y)) ||
           ir_is_constant(x);
}

static void emit_binary(struct emitter *e, const struct ir_instruction *instruction)
{
    bool swapped = is_better_swapped(e, instruction);
    struct ir_value x = instruction->operands[swapped], y = instruction->operands[!swapped];
    enum ir_operation operation = instruction->operation;
    if (operation == IR_SUBTRACT_CHECKED && ir_is_constant(y) && y.number != INT32_MIN) {
        operation = IR_ADD_CHECKED;
        y.number = -y.number;
    }
    if (operation == IR_ADD && instruction->cannot_interrupt && ir_is_constant(y))
        operation = IR_ADD_CHECKED; /* only that has an immediate form */
    unsigned target = start_with(e, instruction->result, x, y);
    operate(e, binary_forms[operation], target, y);
    set_word_result(e, instruction->result, target);
}

static void emit_shift_of(struct emitter *e, enum opcode opcode, struct ir_value result, struct ir_value x,
                          struct ir_value count)
{
    unsigned target = start_with(e, result, x, count);
    if (ir_is_constant(count))
        emit_shift(e->a, opcode, target, count.number & 63);
    else
        emit_rs(e->a, opcode, target, 0, based_on(word_register(e, count, R1), 0));
    set_word_result(e, result, target);
}

static void extend_sign(struct emitter *e, unsigned target)
{
    emit_shift(e->a, OP_SLL, target, 16);
    emit_shift(e->a, OP_SRA, target, 16);
}

static void emit_sign_extension(struct emitter *e, const struct ir_instruction *instruction)
{
    unsigned target = start_with(e, instruction->result, instruction->operands[0], IR_NO_VALUE);
    if (instruction->ends_passed == IR_LESS || instruction->ends_passed == IR_GREATER) {
        struct label done = new_label(e->a), wraps = new_label(e->a);
        emit_ri(e->a, OP_CHI, target, instruction->ends_passed == IR_LESS ? INT16_MIN : INT16_MAX);
        emit_branch(e->a, mask_of(instruction->ends_passed), wraps);
        place_label(e->a, done);
        begin_aside(e->a, wraps);
        extend_sign(e, target);
        emit_branch(e->a, MASK_ALWAYS, done);
        end_aside(e->a);
    } else {
        extend_sign(e, target);
    }
    set_word_result(e, instruction->result, target);
}

/* After an overflow, SLA and SLDA both leave the true sign and the low-order 31 bits. */
static void emit_checked_multiply(struct emitter *e, const struct ir_instruction *instruction)
{
    struct ir_value factor = instruction->operands[1];
    if (ir_is_power_of_two(factor)) {
        emit_shift_of(e, OP_SLA, instruction->result, instruction->operands[0], ir_logarithm(factor));
        return;
    }
    bool swapped = ir_is_constant(instruction->operands[0]);
    load_word(e, R15, instruction->operands[swapped]);
    operate(e, multiply_pair, R14, instruction->operands[!swapped]);
    emit_shift(e->a, OP_SLDA, R14, 32);
    set_word_result(e, instruction->result, R14);
}

/* Adds the magnitude of the divisor to a negative remainder in R14. */
static void make_remainder_positive(struct emitter *e, struct ir_value divisor)
{
    struct label done = new_label(e->a), negative = new_label(e->a);
    emit_rr(e->a, OP_LTR, R14, R14);
    emit_branch(e->a, MASK_LOW, negative);
    place_label(e->a, done);

    begin_aside(e->a, negative);
    if (!ir_is_constant(divisor) || divisor.number < 0) {
        emit_rr(e->a, OP_LNR, R15, word_register(e, divisor, R15));
        emit_rr(e->a, OP_SLR, R14, R15);
    } else {
        operate(e, binary_forms[IR_ADD], R14, divisor);
    }
    emit_branch(e->a, MASK_ALWAYS, done);
    end_aside(e->a);
}

static void divide_into_pair(struct emitter *e, struct ir_value dividend, struct ir_value divisor)
{
    load_word(e, R14, dividend);
    emit_shift(e->a, OP_SRDA, R14, 32);
    operate(e, divide_pair, R14, divisor);
}

/* A shift rounds down, so a negative dividend is first raised by one less than the divisor. */
static void emit_division_by_shifting(struct emitter *e, const struct ir_instruction *instruction)
{
    unsigned places = (unsigned)ir_logarithm(instruction->operands[1]).number;
    unsigned dividend = word_register(e, instruction->operands[0], R15);
    emit_rr(e->a, OP_LR, R14, dividend);
    if (places > 1)
        emit_shift(e->a, OP_SRA, R14, 31);
    emit_shift(e->a, OP_SRL, R14, 32 - places);
    emit_rr(e->a, OP_ALR, R14, dividend);
    emit_shift(e->a, OP_SRA, R14, places);
    set_word_result(e, instruction->result, R14);
}

static void emit_division(struct emitter *e, const struct ir_instruction *instruction)
{
    if (instruction->operation == IR_DIVIDE && ir_is_power_of_two(instruction->operands[1])) {
        emit_division_by_shifting(e, instruction);
        return;
    }
    divide_into_pair(e, instruction->operands[0], instruction->operands[1]);
    if (instruction->operation == IR_MODULO)
        make_remainder_positive(e, instruction->operands[1]);
    set_word_result(e, instruction->result, instruction->operation == IR_DIVIDE ? R15 : R14);
}

/* The divisor is a positive constant below 2 ** 30. Adding one less than it makes the test of both signs one. */
static void emit_seldom_needed_remainder(struct emitter *e, const struct ir_instruction *instruction)
{
    struct ir_value divisor = instruction->operands[1];
    struct label done = new_label(e->a), too_large = new_label(e->a);
    unsigned target = result_register(e, instruction->result, R15);
    load_word(e, target, instruction->operands[0]);
    emit_rr(e->a, OP_LR, R14, target);
    operate(e, binary_forms[IR_ADD], R14, ir_word(divisor.number - 1));
    operate(e, compare_unsigned, R14, ir_word(2 * divisor.number - 2));
    emit_branch(e->a, MASK_HIGH, too_large);
    place_label(e->a, done);
    set_word_result(e, instruction->result, target);

    begin_aside(e->a, too_large);
    emit_rr(e->a, OP_LR, R14, target);
    emit_shift(e->a, OP_SRDA, R14, 32);
    operate(e, divide_pair, R14, divisor);
    emit_rr(e->a, OP_LR, target, R14);
    emit_branch(e->a, MASK_ALWAYS, done);
    end_aside(e->a);
}

/* LCR and LPR interrupt for the most negative number; LNR and a logical subtraction never do. */
static void emit_sign_change(struct emitter *e, const struct ir_instruction *instruction)
{
    enum ir_operation operation = instruction->operation;
    unsigned source = word_register(e, instruction->operands[0], R15);
    unsigned target = result_register(e, instruction->result, R14);
    if (operation == IR_NEGATE_CHECKED || operation == IR_ABSOLUTE_CHECKED) {
        emit_rr(e->a, operation == IR_NEGATE_CHECKED ? OP_LCR : OP_LPR, target, source);
    } else {
        if (operation == IR_ABSOLUTE || source == target) {
            emit_rr(e->a, operation == IR_ABSOLUTE ? OP_LNR : OP_LR, R15, source);
            source = R15;
        }
        emit_ri(e->a, OP_LHI, target, 0);
        emit_rr(e->a, OP_SLR, target, source);
    }
    set_word_result(e, instruction->result, target);
}

static void emit_store(struct emitter *e, const struct ir_instruction *store)
{
    struct ir_value value = ir_values(store)[0];
    bool has_two_registers = store->operands[1].kind && (store->operands[0].kind || ir_address_of(store, 0).object);
    if (store->format == IR_BYTE && ir_is_constant(value) && !has_two_registers) {
        emit_si(e->a, OP_MVI, based_operand(e, store, 0, 0, R1), (uint8_t)value.number);
        return;
    }
    unsigned source = word_register(e, value, R14);
    enum opcode opcode = store->format == IR_FULLWORD ? OP_ST : store->format == IR_BYTE ? OP_STC : OP_STH;
    emit_rx(e->a, opcode, source, indexed_operand(e, store, 0, R1));
}

static void emit_copy(struct emitter *e, struct ir_value result, struct ir_value source)
{
    if (!share_location(e, result, source))
        set_word_result(e, result, word_register(e, source, result_register(e, result, R14)));
}

/* Those that can work straight into the result's register. */
static void emit_fetch(struct emitter *e, const struct ir_instruction *instruction)
{
    unsigned target = result_register(e, instruction->result, R14);
    if (location_of(e, instruction->result).kind == LOCATION_RECOMPUTED || target == REGISTER_DSA)
        return;
    if (instruction->operation == IR_LOAD)
        emit_word_load(e, target, instruction);
    else if (instruction->operation == IR_ADDRESS)
        load_address(e, target, instruction, 0, R1);
    else
        load_frame(e, target, instruction->frame_owner);
    set_word_result(e, instruction->result, target);
}

void emit_word_instruction(struct emitter *e, const struct ir_instruction *instruction)
{
    const struct ir_value *operand = instruction->operands;
    switch (instruction->operation) {
    case IR_COPY: emit_copy(e, instruction->result, operand[0]); break;
    case IR_LOAD:
    case IR_ADDRESS:
    case IR_FRAME: emit_fetch(e, instruction); break;
    case IR_STORE: emit_store(e, instruction); break;
    case IR_SHIFT_LEFT: emit_shift_of(e, OP_SLL, instruction->result, operand[0], operand[1]); break;
    case IR_SHIFT_RIGHT: emit_shift_of(e, OP_SRL, instruction->result, operand[0], operand[1]); break;
    case IR_SHIFT_RIGHT_SIGNED: emit_shift_of(e, OP_SRA, instruction->result, operand[0], operand[1]); break;
    case IR_SIGN_EXTEND: emit_sign_extension(e, instruction); break;
    case IR_MULTIPLY:
        if (ir_is_power_of_two(operand[1]))
            emit_shift_of(e, OP_SLL, instruction->result, operand[0], ir_logarithm(operand[1]));
        else
            emit_binary(e, instruction);
        break;
    case IR_MULTIPLY_CHECKED: emit_checked_multiply(e, instruction); break;
    case IR_DIVIDE:
    case IR_REMAINDER:
    case IR_MODULO:
        if (instruction->is_seldom_needed)
            emit_seldom_needed_remainder(e, instruction);
        else
            emit_division(e, instruction);
        break;
    case IR_NEGATE:
    case IR_ABSOLUTE:
    case IR_NEGATE_CHECKED:
    case IR_ABSOLUTE_CHECKED: emit_sign_change(e, instruction); break;
    default:
        assert(binary_forms[instruction->operation].registers);
        emit_binary(e, instruction);
        break;
    }
}

/* TM sets the code to 0 if the chosen bits are all zero, and otherwise to 1 or 3. */
static unsigned test_under_mask(struct emitter *e, enum ir_relation relation, const struct ir_instruction *conjunction)
{
    const struct ir_instruction *load = folded(e, conjunction->operands[0]);
    emit_si(e->a, OP_TM, based_operand(e, load, 0, 0, R1), (uint8_t)conjunction->operands[1].number);
    return relation == IR_EQUAL ? MASK_EQUAL : MASK_LOW | MASK_OVERFLOW;
}

unsigned compare_words(struct emitter *e, enum ir_relation relation, struct ir_value x, struct ir_value y)
{
    if (!ir_is_constant(y) && !is_in_register(e, x) && (ir_is_constant(x) || is_in_register(e, y)))
        return compare_words(e, ir_mirrored(relation), y, x);
    const struct ir_instruction *source = folded(e, x);
    if (source && source->operation == IR_AND)
        return test_under_mask(e, relation, source);
    if (source && source->format == IR_BYTE && ir_is_constant(y) && (uint32_t)y.number <= UINT8_MAX) {
        emit_si(e->a, OP_CLI, based_operand(e, source, 0, 0, R1), (uint8_t)y.number);
        return mask_of(relation);
    }
    unsigned first = word_register(e, x, R14);
    if (ir_is_word(y, 0) && !(relation & IR_UNSIGNED))
        emit_rr(e->a, OP_LTR, first, first);
    else
        operate(e, relation & IR_UNSIGNED ? compare_unsigned : compare_signed, first, y);
    return mask_of(relation);
}

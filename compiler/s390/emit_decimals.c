/* Packed decimal.
 *
 * A value lies at the right of its 16-byte slot, in a doubleword, which the translator fetches and stores at once, or
 * else in as few bytes as its digits need. So a result can be worked out in a longer field of the same slot, and its
 * low-order digits are a shorter one. A slot may hold a negative zero or a sign of X'F'; the ZAP that stores it makes
 * those right. R15 addresses the result, R14 and R1 the operands. */
#include <assert.h>

#include "base/big_endian.h"
#include "base/memory.h"
#include "compiler/s390/emitter.h"
#include "cpu360/decimal.h"

enum { DOUBLEWORD = 8, ZONE = 0xF0, LOW_DIGIT = 0x0F, SHIFT_MODULUS = 64 };

struct field {
    struct operand at;
    uint32_t length;
};

static uint32_t length_for(unsigned digits)
{
    return ir_format_size(IR_PACKED, digits);
}

static uint32_t slot_length(unsigned digits)
{
    return MAXIMUM(length_for(digits), DOUBLEWORD);
}

/* At most `length` bytes at the right of a field. */
static struct field right_of(struct field field, uint32_t length)
{
    return length < field.length ? (struct field){ displaced(field.at, field.length - length), length } : field;
}

static struct operand last_byte(struct field field)
{
    return right_of(field, 1).at;
}

static struct field whole_slot(struct emitter *e, struct ir_value value, unsigned scratch)
{
    return (struct field){ frame_operand(e, location_of(e, value).at, DECIMAL_SLOT_SIZE, scratch), DECIMAL_SLOT_SIZE };
}

static struct field work_field(uint32_t length)
{
    return (struct field){ work_area(0), length };
}

static struct field constant_field(struct emitter *e, __int128 number, unsigned scratch)
{
    uint8_t bytes[PACKED_LENGTH_LIMIT];
    uint32_t length = slot_length(ir_digits_of(number));
    packed_store(bytes, length,
                 (struct packed_value){ (unsigned __int128)(number < 0 ? -number : number), number < 0 });
    return (struct field){ literal_operand(e, bytes, length, scratch), length };
}

static struct field field_of_access(struct emitter *e, const struct ir_instruction *access, unsigned scratch)
{
    uint32_t length = ir_format_size(access->format, access->digits);
    return (struct field){ based_operand(e, access, 0, length, scratch), length };
}

static struct field field_of(struct emitter *e, struct ir_value value, unsigned scratch)
{
    if (ir_is_constant(value))
        return constant_field(e, ir_integer(e->module, value), scratch);
    if (folded(e, value))
        return right_of(field_of_access(e, folded(e, value), scratch), length_for(value.digits));
    return right_of(whole_slot(e, value, scratch), slot_length(value.digits));
}

static void emit_decimal(struct emitter *e, enum opcode opcode, struct field first, struct field second)
{
    emit(e->a, (struct instruction){ .opcode = opcode,
                                     .b1 = first.at.base,
                                     .d1 = first.at.displacement,
                                     .length1 = (uint16_t)first.length,
                                     .b2 = second.at.base,
                                     .d2 = second.at.displacement,
                                     .length2 = (uint16_t)second.length });
}

/* Puts a value, which fits, in the last `length` bytes of the result's slot. */
static struct field start_with(struct emitter *e, struct ir_value result, uint32_t length, struct ir_value x)
{
    struct field target = right_of(whole_slot(e, result, R15), length);
    if (share_location(e, result, x) && length <= slot_length(x.digits))
        return target;
    struct field source = right_of(field_of(e, x, R14), length);
    if (source.length == length && !folded(e, x))
        emit_ss(e->a, OP_MVC, target.at, length, source.at);
    else
        emit_decimal(e, OP_ZAP, target, source);
    return target;
}

/* The second operand, moved out of the way if the result is to take its slot. */
static struct field second_operand(struct emitter *e, struct ir_value result, struct ir_value y)
{
    struct field field = field_of(e, y, R1);
    if (!share_location(e, result, y))
        return field;
    emit_ss(e->a, OP_MVC, work_area(0), field.length, field.at);
    return work_field(field.length);
}

/* The field that a result needs: its own if an overflow depends on that, and else one that fills its doubleword. */
static uint32_t result_length(const struct ir_instruction *instruction)
{
    return (ir_may_interrupt(instruction) ? length_for : slot_length)(instruction->result.digits);
}

static void clear_left_of(struct emitter *e, struct field field)
{
    if (field.length >= DOUBLEWORD)
        return;
    struct operand left = based_on(field.at.base, field.at.displacement + field.length - DOUBLEWORD);
    emit_ss(e->a, OP_XC, left, DOUBLEWORD - field.length, left);
}

/* Raises the decimal overflow of a result that was worked out in a field longer than its own. */
static void finish_result(struct emitter *e, const struct ir_instruction *instruction, struct field wide)
{
    struct field own = right_of(wide, result_length(instruction));
    if (wide.length > own.length && ir_may_interrupt(instruction))
        emit_decimal(e, OP_ZAP, own, wide);
    clear_left_of(e, own);
}

static void emit_sum(struct emitter *e, const struct ir_instruction *instruction)
{
    struct ir_value result = instruction->result;
    bool swapped = instruction->operation == IR_ADD && share_location(e, result, instruction->operands[1]);
    struct ir_value x = instruction->operands[swapped];
    struct field y = second_operand(e, result, instruction->operands[!swapped]);
    uint32_t length = result_length(instruction);
    if (length_for(x.digits) > length) /* then in full, so that one overflow is all there can be */
        length = PACKED_LENGTH_LIMIT;
    struct field target = start_with(e, result, length, x);
    emit_decimal(e, instruction->operation == IR_ADD ? OP_AP : OP_SP, target, y);
    finish_result(e, instruction, target);
}

static void emit_product(struct emitter *e, const struct ir_instruction *instruction)
{
    bool swapped = instruction->operands[1].digits > instruction->operands[0].digits;
    struct ir_value x = instruction->operands[swapped], multiplier = instruction->operands[!swapped];
    struct field y = right_of(second_operand(e, instruction->result, multiplier), length_for(multiplier.digits));
    uint32_t length = MAXIMUM(length_for(x.digits) + y.length, result_length(instruction));
    struct field target = start_with(e, instruction->result, length, x);
    emit_decimal(e, OP_MP, target, y);
    finish_result(e, instruction, target);
}

/* Adds the magnitude of the divisor to a negative remainder. */
static void make_remainder_positive(struct emitter *e, struct field remainder, struct field divisor)
{
    struct label done = new_label(e->a), negative = new_label(e->a);
    emit_decimal(e, OP_CP, remainder, constant_field(e, 0, R14));
    emit_branch(e->a, MASK_LOW, negative);
    place_label(e->a, done);

    begin_aside(e->a, negative);
    struct field magnitude = { work_area(PACKED_LENGTH_LIMIT), divisor.length };
    emit_ss(e->a, OP_MVC, magnitude.at, divisor.length, divisor.at);
    emit_si(e->a, OP_OI, last_byte(magnitude), LOW_DIGIT);
    emit_decimal(e, OP_AP, remainder, magnitude);
    emit_branch(e->a, MASK_ALWAYS, done);
    end_aside(e->a);
}

/* A zero divisor suppresses DP, which leaves no valid quotient for the code after the on-unit. That gets zeros. */
static void divide_by_possible_zero(struct emitter *e, struct field both, struct field divisor)
{
    struct label by_zero = new_label(e->a), done = new_label(e->a);
    emit_decimal(e, OP_CP, divisor, constant_field(e, 0, R14));
    emit_branch(e->a, MASK_EQUAL, by_zero);
    emit_decimal(e, OP_DP, both, divisor);
    place_label(e->a, done);

    begin_aside(e->a, by_zero);
    emit_decimal(e, OP_DP, both, divisor);
    struct field zero = constant_field(e, 0, R14);
    emit_decimal(e, OP_ZAP, work_field(both.length - divisor.length), zero);
    emit_decimal(e, OP_ZAP, right_of(both, divisor.length), zero);
    emit_branch(e->a, MASK_ALWAYS, done);
    end_aside(e->a);
}

/* DP leaves the quotient at the left and the remainder at the right. */
static void emit_division(struct emitter *e, const struct ir_instruction *instruction)
{
    struct ir_value divisor = instruction->operands[1];
    struct field x = field_of(e, instruction->operands[0], R14);
    struct field y = right_of(field_of(e, divisor, R1), length_for(divisor.digits));
    struct field both = work_field(MAXIMUM(x.length, DOUBLEWORD) + y.length), part = right_of(both, y.length);
    emit_decimal(e, OP_ZAP, both, x);
    if (ir_is_constant(divisor) ? ir_integer(e->module, divisor) == 0 : ir_may_interrupt(instruction))
        divide_by_possible_zero(e, both, y);
    else
        emit_decimal(e, OP_DP, both, y);
    if (instruction->operation == IR_DIVIDE)
        part = work_field(both.length - y.length);
    else if (instruction->operation == IR_MODULO)
        make_remainder_positive(e, part, y);
    struct field target = field_of(e, instruction->result, R15);
    if (instruction->result.digits < instruction->operands[instruction->operation != IR_DIVIDE].digits)
        target = right_of(target, result_length(instruction));
    emit_decimal(e, OP_ZAP, target, part);
    clear_left_of(e, target);
}

static void emit_scaling(struct emitter *e, const struct ir_instruction *instruction)
{
    struct ir_value x = instruction->operands[0];
    int32_t places = instruction->operands[1].number;
    uint32_t length = MAXIMUM(length_for(x.digits), result_length(instruction));
    struct field target = start_with(e, instruction->result, length, x);
    emit(e->a, (struct instruction){ .opcode = OP_SRP,
                                     .b1 = target.at.base,
                                     .d1 = target.at.displacement,
                                     .length1 = (uint16_t)target.length,
                                     .d2 = (uint16_t)((places + SHIFT_MODULUS) % SHIFT_MODULUS),
                                     .immediate = instruction->operands[2].number });
    finish_result(e, instruction, target);
}

static void emit_truncation(struct emitter *e, const struct ir_instruction *instruction)
{
    struct ir_value result = instruction->result, x = instruction->operands[0];
    struct field target = start_with(e, result, slot_length(result.digits), x);
    if (x.digits <= result.digits || instruction->cannot_interrupt || result.digits == 2 * target.length - 1)
        return;
    if (target.length > DOUBLEWORD) {
        emit_si(e->a, OP_NI, target.at, LOW_DIGIT);
        return;
    }
    uint8_t kept[DOUBLEWORD];
    store64(kept, (UINT64_C(1) << 4 * (result.digits + 1)) - 1);
    emit_ss(e->a, OP_NC, target.at, DOUBLEWORD, literal_operand(e, kept, sizeof kept, R1));
}

static void emit_negation(struct emitter *e, struct ir_value result, struct ir_value x)
{
    struct field source = second_operand(e, result, x);
    emit_decimal(e, OP_SP, start_with(e, result, slot_length(result.digits), ir_decimal(e->module, 0)), source);
}

static void emit_conversion(struct emitter *e, struct ir_value result, struct ir_value x)
{
    if (result.type == IR_DECIMAL) {
        unsigned source = word_register(e, x, R14);
        struct field target = field_of(e, result, R15);
        if (target.length > DOUBLEWORD)
            emit_ss(e->a, OP_XC, target.at, target.length - DOUBLEWORD, target.at);
        emit_rx(e->a, OP_CVD, source, right_of(target, DOUBLEWORD).at);
        return;
    }
    unsigned target = result_register(e, result, R14);
    struct field source = field_of(e, x, R14);
    if (source.length != DOUBLEWORD)
        emit_decimal(e, OP_ZAP, work_field(DOUBLEWORD), source);
    emit_rx(e->a, OP_CVB, target, source.length == DOUBLEWORD ? source.at : work_area(0));
    set_word_result(e, result, target);
}

static void emit_load(struct emitter *e, const struct ir_instruction *load)
{
    struct field source = field_of_access(e, load, R14), target = field_of(e, load->result, R15);
    emit_decimal(e, load->format == IR_ZONED ? OP_PACK : OP_ZAP, target, source);
    if (load->format == IR_ZONED)
        emit_decimal(e, OP_ZAP, target, target); /* PACK does not look at the digits */
}

static void emit_store(struct emitter *e, const struct ir_instruction *store)
{
    struct field source = field_of(e, ir_values(store)[0], R14), target = field_of_access(e, store, R15);
    if (store->format == IR_PACKED) {
        bool fits = length_for(ir_values(store)[0].digits) <= target.length;
        emit_decimal(e, OP_ZAP, target, fits ? source : right_of(source, target.length));
        return;
    }
    emit_decimal(e, OP_UNPK, target, source);
    emit_si(e->a, OP_OI, last_byte(target), ZONE);
}

void emit_decimal_instruction(struct emitter *e, const struct ir_instruction *instruction)
{
    struct ir_value result = instruction->result, x = instruction->operands[0];
    switch (instruction->operation) {
    case IR_LOAD: emit_load(e, instruction); break;
    case IR_STORE: emit_store(e, instruction); break;
    case IR_COPY:
    case IR_DECIMAL_TRUNCATE: emit_truncation(e, instruction); break;
    case IR_CONVERT: emit_conversion(e, result, x); break;
    case IR_ADD:
    case IR_SUBTRACT: emit_sum(e, instruction); break;
    case IR_MULTIPLY: emit_product(e, instruction); break;
    case IR_DIVIDE:
    case IR_REMAINDER:
    case IR_MODULO: emit_division(e, instruction); break;
    case IR_DECIMAL_SHIFT: emit_scaling(e, instruction); break;
    case IR_NEGATE: emit_negation(e, result, x); break;
    default:
        assert(instruction->operation == IR_ABSOLUTE);
        emit_si(e->a, OP_OI, last_byte(start_with(e, result, slot_length(result.digits), x)), LOW_DIGIT);
        break;
    }
}

unsigned compare_decimals(struct emitter *e, enum ir_relation relation, struct ir_value x, struct ir_value y)
{
    struct field first = field_of(e, x, R14);
    emit_decimal(e, OP_CP, first, field_of(e, y, R1));
    return mask_of(relation);
}

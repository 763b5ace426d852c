/* FIXED BINARY integers as pairs of words: the long ones, and the operands of the bitwise functions. The optimiser
 * drops a high word that nothing uses. */
#include "compiler/lower/lowering.h"

struct doubleword {
    struct ir_value high, low;
};

static struct doubleword doubleword_of(struct lowering *l, struct value value)
{
    value = value_loaded(l, value);
    if (!value.is_stored)
        return (struct doubleword){ emit_with(l, IR_SHIFT_RIGHT_SIGNED, value.scalar, SIGN_SHIFT), value.scalar };
    struct ir_value first = ir_load(l->code, IR_FULLWORD, value.address);
    if (type_size(value.type) == WORD_SIZE) /* UNSIGNED, with all 32 bits */
        return (struct doubleword){ ir_word(0), first };
    return (struct doubleword){ first, ir_load(l->code, IR_FULLWORD, ir_offset(value.address, WORD_SIZE)) };
}

static struct value value_of_doubleword(struct lowering *l, struct type type, struct doubleword words)
{
    if (holding_of(l, type) == HELD_AS_WORD) {
        int32_t mask = type.is_unsigned ? low_order_ones(type.precision.digits) : -1;
        return value_in_register(type, emit_with(l, IR_AND, words.low, mask));
    }
    struct value result = value_temporary(l, type);
    int32_t size = type_size(type);
    if (size > WORD_SIZE)
        ir_store(l->code, IR_FULLWORD, result.address, words.high);
    ir_store(l->code, IR_FULLWORD, ir_offset(result.address, size - WORD_SIZE), words.low);
    return result;
}

struct value resize_integer(struct lowering *l, struct value source, struct type type)
{
    return value_of_doubleword(l, type, doubleword_of(l, source));
}

/* ---- Arithmetic ---- */

bool fits_doubleword(struct type type)
{
    return type_is_integer(type) && type.precision.digits <= FIXED_BINARY_LIMIT;
}

/* The sum has overflowed if its sign differs from those of both addends; a difference is a sum read backwards. */
static struct doubleword add(struct lowering *l, bool subtracts, struct doubleword x, struct doubleword y)
{
    enum ir_operation operation = subtracts ? IR_SUBTRACT : IR_ADD;
    struct doubleword z = { .low = ir_binary(l->code, operation, x.low, y.low) };
    struct ir_value carry = ir_compare(l->code, IR_BELOW, subtracts ? x.low : z.low, y.low);
    z.high = ir_binary(l->code, operation, ir_binary(l->code, operation, x.high, y.high), carry);
    if (is_enabled(l, CONDITION_FIXEDOVERFLOW)) {
        struct ir_value first = ir_binary(l->code, IR_XOR, x.high, z.high);
        struct ir_value second = ir_binary(l->code, IR_XOR, y.high, subtracts ? x.high : z.high);
        emit_raise_if(l, IR_LESS, ir_binary(l->code, IR_AND, first, second), ir_word(0), ONCODE_FIXEDOVERFLOW);
    }
    return z;
}

struct value compute_long(struct lowering *l, const struct expression *operation, struct value x, struct value y)
{
    bool is_sum = operation->operation == OPERATION_ADD || operation->operation == OPERATION_SUBTRACT;
    if (!is_sum || !fits_doubleword(x.type) || !fits_doubleword(y.type) || !fits_doubleword(operation->type) ||
        type_size(operation->type) <= WORD_SIZE || operation->type.is_unsigned)
        return compute_in_library(l, operation, x, &y);
    struct doubleword left = doubleword_of(l, x);
    struct doubleword result = add(l, operation->operation == OPERATION_SUBTRACT, left, doubleword_of(l, y));
    return value_of_doubleword(l, operation->type, result);
}

/* Where the high words are equal, the low ones decide, and they have no signs. */
struct ir_value compare_long(struct lowering *l, enum ir_relation relation, struct value x, struct value y)
{
    struct doubleword left = doubleword_of(l, x), right = doubleword_of(l, y);
    struct ir_value by_low = ir_compare(l->code, relation, emit_with(l, IR_XOR, left.low, INT32_MIN),
                                        emit_with(l, IR_XOR, right.low, INT32_MIN));
    struct ir_value by_high = ir_compare(l->code, relation, left.high, right.high);
    return emit_choice(l, IR_EQUAL, left.high, right.high, by_low, by_high);
}

/* ---- Bit by bit ---- */

static struct doubleword combine(struct lowering *l, enum ir_operation operation, struct doubleword x,
                                 struct doubleword y)
{
    struct ir_value high = ir_binary(l->code, operation, x.high, y.high);
    return (struct doubleword){ high, ir_binary(l->code, operation, x.low, y.low) };
}

/* Shifts `leading` and `trailing`, the words in the order in which they move. A shift by 32 to 63 leaves zero, so of
 * the two terms that cross between the words only the right one counts. */
static void shift_pair(struct lowering *l, enum ir_operation forward, struct ir_value count, struct ir_value *leading,
                       struct ir_value *trailing)
{
    enum ir_operation backward = forward == IR_SHIFT_LEFT ? IR_SHIFT_RIGHT : IR_SHIFT_LEFT;
    struct ir_value short_of_a_word =
        emit_with(l, IR_AND, emit_subtract(l, ir_word(WORD_BITS), count), SHIFT_COUNT_MASK);
    struct ir_value past_a_word = emit_with(l, IR_AND, emit_subtract(l, count, ir_word(WORD_BITS)), SHIFT_COUNT_MASK);
    struct ir_value crossing = ir_binary(l->code, backward, *trailing, short_of_a_word);
    crossing = ir_binary(l->code, IR_OR, crossing, ir_binary(l->code, forward, *trailing, past_a_word));
    *leading = ir_binary(l->code, IR_OR, crossing, ir_binary(l->code, forward, *leading, count));
    *trailing = ir_binary(l->code, forward, *trailing, count);
}

static struct doubleword shift(struct lowering *l, const struct expression *operation, struct doubleword x)
{
    enum ir_operation direction = operation->operation == OPERATION_ISLL ? IR_SHIFT_LEFT : IR_SHIFT_RIGHT;
    struct ir_value count = emit_with(l, IR_AND, lower_scalar(l, operand(operation, 1)), SHIFT_COUNT_MASK);
    if (type_size(operation->type) <= WORD_SIZE)
        x.low = ir_binary(l->code, direction, x.low, count);
    else if (direction == IR_SHIFT_LEFT)
        shift_pair(l, direction, count, &x.high, &x.low);
    else
        shift_pair(l, direction, count, &x.low, &x.high);
    return x;
}

static struct doubleword second_operand(struct lowering *l, const struct expression *operation)
{
    return doubleword_of(l, lower_value(l, operand(operation, 1)));
}

struct value lower_bitwise(struct lowering *l, const struct expression *operation)
{
    struct doubleword x = doubleword_of(l, lower_value(l, operand(operation, 0)));
    switch (operation->operation) {
    case OPERATION_IAND: x = combine(l, IR_AND, x, second_operand(l, operation)); break;
    case OPERATION_IOR: x = combine(l, IR_OR, x, second_operand(l, operation)); break;
    case OPERATION_IEOR: x = combine(l, IR_XOR, x, second_operand(l, operation)); break;
    case OPERATION_INOT: x = combine(l, IR_XOR, x, (struct doubleword){ ir_word(-1), ir_word(-1) }); break;
    default: x = shift(l, operation, x); break;
    }
    return value_of_doubleword(l, operation->type, x);
}

/* Fixed-point arithmetic. A value is held as an integer, which its scale factor divides by a power of the base.
 *
 * The function for an operation gives no value where the machine cannot do it exactly, and the library does it then. */
#include "base/powers_of_ten.h"
#include "compiler/lower/lowering.h"

enum { LONGEST_FACTOR = 30 }; /* the greatest power of two that is a positive word */

struct ir_value power_of_ten(struct lowering *l, int exponent)
{
    return ir_decimal(l->module, (__int128)powers_of_ten[MAXIMUM(exponent, 0)]);
}

struct ir_value shift_binary(struct lowering *l, struct ir_value x, int digits, int places)
{
    if (places < 0)
        return -places > LONGEST_FACTOR ? ir_word(0) : emit_with(l, IR_DIVIDE, x, 1 << -places);
    if (digits == 0 || digits + places <= FIXED_BINARY_USUAL || !is_enabled(l, CONDITION_FIXEDOVERFLOW))
        return places >= WORD_BITS ? ir_word(0) : emit_with(l, IR_SHIFT_LEFT, x, places);
    for (; places > 0; places -= LONGEST_FACTOR)
        x = emit_with(l, IR_MULTIPLY_CHECKED, x, 1 << MINIMUM(places, LONGEST_FACTOR));
    return x;
}

static struct ir_value shift_decimal_within(struct lowering *l, struct ir_value x, int places, unsigned limit)
{
    if (x.digits + places <= 0)
        return ir_decimal(l->module, 0);
    return places == 0 && x.digits <= limit ? x : ir_decimal_shift(l->code, x, places, false, limit);
}

struct ir_value shift_decimal(struct lowering *l, struct ir_value x, int places)
{
    return shift_decimal_within(l, x, places, IR_DECIMAL_DIGITS);
}

/* Whether a value still fits its register when it is given a greater scale factor. */
static bool can_align(struct value value, int scale)
{
    int places = scale - value.type.precision.scale;
    if (value.type.is_binary)
        return value.type.precision.digits + places <= FIXED_BINARY_USUAL;
    return value.scalar.digits + places <= IR_DECIMAL_DIGITS;
}

struct ir_value align_to_scale(struct lowering *l, struct value value, int scale)
{
    int places = scale - value.type.precision.scale;
    if (value.type.is_binary)
        return shift_binary(l, value.scalar, value.type.precision.digits, places);
    return shift_decimal(l, value.scalar, places);
}

static int scale_of(struct value value)
{
    return value.type.precision.scale;
}

/* The digits past which a decimal result is FIXEDOVERFLOW: all that an expression can have, unless the result was
 * given fewer than it may need. */
static unsigned decimal_limit(struct type result, int needed_whole_digits)
{
    int digits = result.precision.digits;
    if (needed_whole_digits > digits - result.precision.scale)
        return (unsigned)digits | 1;
    return digits <= FIXED_DECIMAL_USUAL ? FIXED_DECIMAL_USUAL : FIXED_DECIMAL_LIMIT;
}

/* Gives an exact result, which has at most `whole` digits before the point, the scale factor of its type. */
static struct ir_value fitted(struct lowering *l, struct type result, struct ir_value x, int whole, int scale)
{
    int places = result.precision.scale - scale;
    if (result.is_binary)
        return shift_binary(l, x, whole + scale, places);
    return shift_decimal_within(l, x, places, decimal_limit(result, whole));
}

static enum ir_operation checked(enum ir_operation operation)
{
    switch (operation) {
    case IR_ADD: return IR_ADD_CHECKED;
    case IR_SUBTRACT: return IR_SUBTRACT_CHECKED;
    case IR_MULTIPLY: return IR_MULTIPLY_CHECKED;
    default: return operation;
    }
}

/* An operation whose exact result has at most `whole` digits before the point and `scale` after it. */
static struct ir_value compute(struct lowering *l, enum ir_operation operation, struct type result, struct ir_value x,
                               struct ir_value y, int whole, int scale)
{
    bool is_rescaled = scale != result.precision.scale;
    if (is_rescaled && whole + scale > (result.is_binary ? FIXED_BINARY_USUAL : IR_DECIMAL_DIGITS))
        return no_value;
    struct ir_value exact;
    if (result.is_binary) {
        bool may_overflow = whole + scale >= FIXED_BINARY_USUAL && is_enabled(l, CONDITION_FIXEDOVERFLOW);
        exact = ir_binary(l->code, may_overflow ? checked(operation) : operation, x, y);
    } else if (operation == IR_ADD || operation == IR_SUBTRACT ||
               ir_decimal_is_in_line(operation, x.digits, y.digits)) {
        exact =
            ir_decimal_binary(l->code, operation, x, y, is_rescaled ? IR_DECIMAL_DIGITS : decimal_limit(result, whole));
    } else {
        return no_value;
    }
    return is_rescaled ? fitted(l, result, exact, whole, scale) : exact;
}

static struct ir_value add(struct lowering *l, enum ir_operation operation, struct type result, struct value x,
                           struct value y)
{
    int scale = MAXIMUM(scale_of(x), scale_of(y));
    /* Where the result has this scale factor too, an operand that overflows on the way there is the sum's overflow. */
    if (scale != result.precision.scale && !(can_align(x, scale) && can_align(y, scale)))
        return no_value;
    struct ir_value left = align_to_scale(l, x, scale), right = align_to_scale(l, y, scale);
    return compute(l, operation, result, left, right, MAXIMUM(whole_digits(x.type), whole_digits(y.type)) + 1, scale);
}

static struct ir_value multiply(struct lowering *l, struct type result, struct value x, struct value y)
{
    int whole = whole_digits(x.type) + whole_digits(y.type);
    return compute(l, IR_MULTIPLY, result, x.scalar, y.scalar, whole, scale_of(x) + scale_of(y));
}

/* The dividend is scaled so that the quotient of the two integers is the result. */
static struct ir_value divide(struct lowering *l, struct type result, struct value x, struct value y)
{
    int scale = result.precision.scale + scale_of(y);
    if (!can_align(x, scale))
        return no_value;
    return compute(l, IR_DIVIDE, result, align_to_scale(l, x, scale), y.scalar, whole_digits(x.type) + scale_of(y),
                   result.precision.scale);
}

bool align_both(struct lowering *l, struct value x, struct value y, int scale, struct ir_value both[2])
{
    if (!can_align(x, scale) || !can_align(y, scale))
        return false;
    both[0] = align_to_scale(l, x, scale);
    both[1] = align_to_scale(l, y, scale);
    return true;
}

static struct ir_value remainder_of(struct lowering *l, enum ir_operation operation, struct type result, struct value x,
                                    struct value y)
{
    int scale = MAXIMUM(scale_of(x), scale_of(y));
    struct ir_value both[2];
    if (!align_both(l, x, y, scale, both))
        return no_value;
    return compute(l, operation, result, both[0], both[1], whole_digits(y.type), scale);
}

/* MIN or MAX: x if the relation holds between the two, else y. */
static struct ir_value extreme(struct lowering *l, enum ir_relation relation, struct type result, struct value x,
                               struct value y)
{
    int scale = MAXIMUM(scale_of(x), scale_of(y));
    struct ir_value both[2];
    if (!align_both(l, x, y, scale, both))
        return no_value;
    struct ir_value chosen = emit_choice(l, relation, both[0], both[1], both[0], both[1]);
    return fitted(l, result, chosen, MAXIMUM(whole_digits(x.type), whole_digits(y.type)), scale);
}

static struct ir_value round_to(struct lowering *l, struct type result, struct value x, struct ir_value places)
{
    int dropped = scale_of(x) - places.number;
    if (dropped <= 0)
        return fitted(l, result, x.scalar, whole_digits(x.type), scale_of(x));
    if (result.is_binary || dropped > x.scalar.digits)
        return no_value;
    struct ir_value rounded = ir_decimal_shift(l->code, x.scalar, -dropped, true, IR_DECIMAL_DIGITS);
    return fitted(l, result, rounded, whole_digits(x.type) + 1, places.number);
}

static struct ir_value binary_floor(struct lowering *l, struct ir_value x, int scale, bool is_ceiling)
{
    struct ir_value floor = emit_with(l, IR_SHIFT_RIGHT_SIGNED, x, scale);
    if (!is_ceiling)
        return floor;
    struct ir_value fraction = emit_with(l, IR_AND, x, (1 << scale) - 1);
    return emit_add(l, floor, ir_compare(l->code, IR_NOT_EQUAL, fraction, ir_word(0)));
}

/* Dropping digits goes toward zero, so a value on the other side is first moved away by all but a unit. */
static struct ir_value decimal_floor(struct lowering *l, struct ir_value x, int scale, bool is_ceiling)
{
    __int128 nines = (__int128)powers_of_ten[scale] - 1;
    struct ir_value zero = ir_decimal(l->module, 0), away = ir_decimal(l->module, is_ceiling ? nines : -nines);
    struct ir_value bias = emit_choice(l, is_ceiling ? IR_GREATER : IR_LESS, x, zero, away, zero);
    return shift_decimal(l, ir_decimal_binary(l->code, IR_ADD, x, bias, IR_DECIMAL_DIGITS), -scale);
}

static struct ir_value floor_or_ceiling(struct lowering *l, struct type result, struct value x, bool is_ceiling)
{
    int scale = scale_of(x);
    if (scale <= 0)
        return fitted(l, result, x.scalar, whole_digits(x.type), scale);
    if (scale > LONGEST_FACTOR || x.scalar.digits == IR_DECIMAL_DIGITS)
        return no_value;
    struct ir_value whole = (result.is_binary ? binary_floor : decimal_floor)(l, x.scalar, scale, is_ceiling);
    return fitted(l, result, whole, MAXIMUM(whole_digits(x.type), 0) + 1, 0);
}

static struct ir_value truncate_to_whole(struct lowering *l, struct type result, struct value x)
{
    int scale = MINIMUM(scale_of(x), 0);
    return fitted(l, result, align_to_scale(l, x, scale), whole_digits(x.type), scale);
}

static struct ir_value change_sign(struct lowering *l, struct type result, struct value x, bool is_absolute)
{
    enum ir_operation operation = is_absolute ? IR_ABSOLUTE : IR_NEGATE;
    if (result.is_binary && x.type.precision.digits == FIXED_BINARY_USUAL && is_enabled(l, CONDITION_FIXEDOVERFLOW))
        operation = is_absolute ? IR_ABSOLUTE_CHECKED : IR_NEGATE_CHECKED;
    return fitted(l, result, ir_unary(l->code, operation, x.scalar), whole_digits(x.type), scale_of(x));
}

static struct ir_value in_line(struct lowering *l, const struct expression *operation, struct value x, struct value y)
{
    struct type result = operation->type;
    switch (operation->operation) {
    case OPERATION_ADD: return add(l, IR_ADD, result, x, y);
    case OPERATION_SUBTRACT: return add(l, IR_SUBTRACT, result, x, y);
    case OPERATION_MULTIPLY: return multiply(l, result, x, y);
    case OPERATION_DIVIDE: return divide(l, result, x, y);
    case OPERATION_MOD: return remainder_of(l, IR_MODULO, result, x, y);
    case OPERATION_REM: return remainder_of(l, IR_REMAINDER, result, x, y);
    case OPERATION_MIN: return extreme(l, IR_LESS_OR_EQUAL, result, x, y);
    case OPERATION_MAX: return extreme(l, IR_GREATER_OR_EQUAL, result, x, y);
    case OPERATION_ROUND: return round_to(l, result, x, y.scalar);
    case OPERATION_NEGATE: return change_sign(l, result, x, false);
    case OPERATION_ABS: return change_sign(l, result, x, true);
    case OPERATION_FLOOR: return floor_or_ceiling(l, result, x, false);
    case OPERATION_CEIL: return floor_or_ceiling(l, result, x, true);
    case OPERATION_TRUNC: return truncate_to_whole(l, result, x);
    case OPERATION_SIGN: return emit_sign(l, x.scalar);
    default: return no_value;
    }
}

/* The checker's own arithmetic on addresses, which raises no condition. */
static struct ir_value wrapping(struct lowering *l, const struct expression *operation, struct value x, struct value y)
{
    switch (operation->operation) {
    case OPERATION_ADD: return emit_add(l, x.scalar, y.scalar);
    case OPERATION_SUBTRACT: return emit_subtract(l, x.scalar, y.scalar);
    case OPERATION_MULTIPLY: return ir_binary(l->code, IR_MULTIPLY, x.scalar, y.scalar);
    case OPERATION_NEGATE: return ir_unary(l->code, IR_NEGATE, x.scalar);
    default: return in_line(l, operation, x, y);
    }
}

struct value lower_fixed(struct lowering *l, const struct expression *operation)
{
    bool has_two = operation->operands.count > 1;
    struct value x = value_loaded(l, lower_value(l, operand(operation, 0)));
    struct value y = has_two ? value_loaded(l, lower_value(l, operand(operation, 1))) : x;
    if (!x.is_stored && !y.is_stored && holding_of(l, operation->type) != HELD_IN_STORAGE) {
        struct ir_value result = (operation->wraps ? wrapping : in_line)(l, operation, x, y);
        if (result.kind != IR_NONE)
            return value_in_register(operation->type, result);
    }
    return has_two ? compute_long(l, operation, x, y) : compute_in_library(l, operation, x, NULL);
}

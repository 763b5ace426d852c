/* Conversions. Those in line give the same results as the library's; a case that gives no value is left to it. */
#include "compiler/lower/lowering.h"
#include "library/conversion/convert.h"
#include "library/conversion/precision.h"

enum {
    WORD_DIGITS = 9,      /* the most that a word is sure to hold */
    EXACT_DIGITS = 15,    /* the most that long form is sure to hold */
    FLOATABLE_DIGITS = 18 /* the most that ir_convert takes */
};

static struct value convert_in_library(struct lowering *l, struct value target, struct value source)
{
    struct library_call call = { .lowering = l };
    pass_item(&call, target);
    pass_item(&call, source);
    call_library(&call, LIBRARY_ASSIGN);
    return target;
}

/* ---- Between numbers in registers ---- */

/* A negative value fits if its complement does, which admits the least number of two's complement. */
static void check_binary_size(struct lowering *l, struct value source, struct type target)
{
    int bits = whole_digits(target) + source.type.precision.scale;
    int32_t greatest = bits < FIXED_BINARY_USUAL ? (1 << MAXIMUM(bits, 0)) - 1 : INT32_MAX;
    if (target.is_unsigned) {
        emit_raise_if(l, IR_ABOVE, source.scalar, ir_word(greatest), ONCODE_SIZE);
    } else if (bits < source.type.precision.digits) {
        struct ir_value sign = emit_with(l, IR_SHIFT_RIGHT_SIGNED, source.scalar, SIGN_SHIFT);
        emit_raise_if(l, IR_GREATER, ir_binary(l->code, IR_XOR, source.scalar, sign), ir_word(greatest), ONCODE_SIZE);
    }
}

static struct ir_value binary_to_binary(struct lowering *l, struct value source, struct type target)
{
    if (is_enabled(l, CONDITION_SIZE))
        check_binary_size(l, source, target);
    return shift_binary(l, source.scalar, 0, target.precision.scale - source.type.precision.scale);
}

/* High-order digits are dropped before the shift, which therefore never overflows. As on the machine, a field of even
 * precision keeps one digit more, so that DO I = 1 TO 99 ends where I is FIXED DECIMAL(2). */
static struct ir_value decimal_to_decimal(struct lowering *l, struct ir_value x, int scale, struct type target)
{
    int declared = whole_digits(target) + scale, kept = declared + (target.precision.digits % 2 == 0);
    if (declared < x.digits && is_enabled(l, CONDITION_SIZE))
        emit_raise_if(l, IR_GREATER_OR_EQUAL, ir_unary(l->code, IR_ABSOLUTE, x), power_of_ten(l, declared),
                      ONCODE_SIZE);
    if (kept <= 0)
        return ir_decimal(l->module, 0);
    if (kept < x.digits)
        x = ir_decimal_truncate(l->code, x, (unsigned)kept);
    return shift_decimal(l, x, target.precision.scale - scale);
}

/* The integer and the power of its base are exact in long form, so the division is the only step to lose anything.
 * Truncating its result again does no harm; rounding it again would. */
static struct ir_value to_float(struct lowering *l, struct value source, struct type target)
{
    enum ir_type type = float_register_type(target);
    int scale = source.type.precision.scale;
    if (scale == 0)
        return source.scalar.digits > FLOATABLE_DIGITS ? no_value : ir_convert(l->code, type, source.scalar);
    bool loses_twice = type == IR_EXTENDED_FLOAT || (type == IR_SHORT_FLOAT && l->module->ieee);
    if (!source.type.is_binary &&
        (loses_twice || scale < 0 || scale > EXACT_DIGITS || source.scalar.digits > EXACT_DIGITS))
        return no_value;
    struct ir_value integer = ir_convert(l->code, IR_LONG_FLOAT, source.scalar);
    struct ir_value quotient =
        ir_binary(l->code, IR_DIVIDE, integer, long_float_power(l, source.type.is_binary ? 2 : 10, scale));
    return type == IR_LONG_FLOAT ? quotient : ir_convert(l->code, type, quotient);
}

/* A fraction keeps only as many places of the other base as its scale factor is worth (docs/conversions.md). */
static struct ir_value binary_to_decimal(struct lowering *l, struct value source, struct type target)
{
    int scale = source.type.precision.scale, places = MINIMUM(decimal_digits_for(scale), target.precision.scale);
    if (scale < 0 || scale > FIXED_BINARY_USUAL)
        return no_value;
    if (places <= 0)
        return decimal_to_decimal(l, ir_convert(l->code, IR_DECIMAL, align_to_scale(l, source, 0)), 0, target);
    struct ir_value dividend = shift_decimal(l, ir_convert(l->code, IR_DECIMAL, source.scalar), places);
    struct ir_value divisor = ir_decimal(l->module, (__int128)1 << scale);
    if (!ir_decimal_is_in_line(IR_DIVIDE, dividend.digits, divisor.digits))
        return no_value;
    return decimal_to_decimal(l, ir_decimal_binary(l->code, IR_DIVIDE, dividend, divisor, IR_DECIMAL_DIGITS), places,
                              target);
}

static struct ir_value decimal_to_binary(struct lowering *l, struct value source, struct type target)
{
    int scale = source.type.precision.scale, places = MINIMUM(binary_digits_for(scale), target.precision.scale);
    if (scale < 0 || places > FIXED_BINARY_USUAL || is_enabled(l, CONDITION_SIZE))
        return no_value;
    struct ir_value x = source.scalar;
    if (places > 0) {
        struct ir_value factor = ir_decimal(l->module, (__int128)1 << places);
        if (!ir_decimal_is_in_line(IR_MULTIPLY, x.digits, factor.digits))
            return no_value;
        x = ir_decimal_binary(l->code, IR_MULTIPLY, x, factor, IR_DECIMAL_DIGITS);
    }
    struct ir_value word = ir_convert(l->code, IR_WORD, shift_decimal(l, x, -scale));
    return shift_binary(l, word, 0, target.precision.scale - MAXIMUM(places, 0));
}

/* A product that is truncated keeps its whole part; one that is rounded may not. */
static struct ir_value float_to_decimal(struct lowering *l, struct value source, struct type target)
{
    int scale = target.precision.scale;
    if (source.scalar.type == IR_EXTENDED_FLOAT || scale < 0 || scale > (l->module->ieee ? 0 : WORD_DIGITS))
        return no_value;
    struct range_test test = open_range_test(l, source, long_float_power(l, 10, WORD_DIGITS - scale), target);
    open_within_range(l, &test, convert_in_library(l, value_temporary(l, target), source));
    struct ir_value x = as_long_float(l, source.scalar);
    if (scale > 0)
        x = ir_binary(l->code, IR_MULTIPLY, x, long_float_power(l, 10, scale));
    struct ir_value integer = ir_convert(l->code, IR_DECIMAL, ir_convert(l->code, IR_WORD, x));
    return close_range_test(l, &test, decimal_to_decimal(l, integer, scale, target));
}

static struct ir_value from_binary(struct lowering *l, struct value source, struct type target)
{
    bool is_integer = source.type.precision.scale == 0;
    switch (holding_of(l, target)) {
    case HELD_AS_WORD: return binary_to_binary(l, source, target);
    case HELD_AS_FLOAT: return to_float(l, source, target);
    case HELD_AS_DECIMAL: return binary_to_decimal(l, source, target);
    case HELD_AS_BITS:
        if (!is_integer || is_enabled(l, CONDITION_SIZE) || target.length > FIXED_BINARY_USUAL)
            return no_value;
        return emit_with(l, IR_AND, ir_unary(l->code, IR_ABSOLUTE, source.scalar), low_order_ones(target.length));
    default: return no_value;
    }
}

static struct ir_value from_decimal(struct lowering *l, struct value source, struct type target)
{
    int scale = source.type.precision.scale;
    switch (holding_of(l, target)) {
    case HELD_AS_DECIMAL: return decimal_to_decimal(l, source.scalar, scale, target);
    case HELD_AS_WORD: return decimal_to_binary(l, source, target);
    case HELD_AS_FLOAT: return to_float(l, source, target);
    default: return no_value;
    }
}

static struct ir_value from_float(struct lowering *l, struct value source, struct type target)
{
    if (holding_of(l, target) == HELD_AS_FLOAT) {
        enum ir_type type = float_register_type(target);
        return type == source.scalar.type ? source.scalar : ir_convert(l->code, type, source.scalar);
    }
    if (holding_of(l, target) == HELD_AS_WORD && target.precision.scale == 0 && !is_enabled(l, CONDITION_SIZE))
        return ir_convert(l->code, IR_WORD, source.scalar);
    return holding_of(l, target) == HELD_AS_DECIMAL ? float_to_decimal(l, source, target) : no_value;
}

static struct ir_value from_register(struct lowering *l, struct value source, struct type target)
{
    switch (holding_of(l, source.type)) {
    case HELD_AS_WORD: return from_binary(l, source, target);
    case HELD_AS_DECIMAL: return from_decimal(l, source, target);
    case HELD_AS_FLOAT: return from_float(l, source, target);
    default: return no_value;
    }
}

/* ---- Of any value ---- */

/* The source as coded arithmetic in a register, if it is that or as good as that. */
static struct value as_number(struct lowering *l, struct value source)
{
    if (is_zoned(source.type))
        return value_in_register(zoned_as_decimal(source.type), load_zoned(l, source));
    if (is_short_bits(source.type) && source.type.length <= FIXED_BINARY_USUAL)
        return value_in_register(type_fixed(true, source.type.length, 0), value_scalar(l, source));
    return type_is_string(source.type) ? source : value_loaded(l, source);
}

static struct value to_picture(struct lowering *l, struct value source, struct type type)
{
    struct value result = value_temporary(l, type);
    if (is_zoned(type) && !is_enabled(l, CONDITION_SIZE)) {
        source = as_number(l, source);
        struct ir_value digits = source.is_stored ? no_value : from_register(l, source, zoned_as_decimal(type));
        if (digits.kind != IR_NONE) {
            store_zoned(l, result, digits, source.scalar);
            return result;
        }
    }
    return convert_in_library(l, result, source);
}

/* Characters and bits convert one for one. */
static struct value between_strings(struct lowering *l, struct value source, enum type_kind kind)
{
    if (source.type.kind == kind)
        return source;
    struct value contents = string_contents(l, source);
    if (contents.type.kind == kind)
        return contents;
    return convert_in_library(l, string_temporary(l, kind, contents.length), contents);
}

static struct value convert_value(struct lowering *l, struct value source, struct type type)
{
    if (type.kind == TYPE_PICTURE)
        return to_picture(l, source, type);
    bool is_characters = source.type.kind == TYPE_PICTURE && type.kind == TYPE_CHARACTER;
    if (type_is_string(type) && (is_characters || !type_is_arithmetic(source.type)))
        return between_strings(l, source, type.kind);

    type.is_varying = false;
    source = as_number(l, source);
    struct ir_value result = source.is_stored ? no_value : from_register(l, source, type);
    if (result.kind != IR_NONE)
        return value_in_register(type, result);
    if (type_is_integer(source.type) && type_is_integer(type) && !is_enabled(l, CONDITION_SIZE))
        return resize_integer(l, source, type);
    return convert_in_library(l, value_temporary(l, type), source);
}

/* ---- Operations that need not work out what the conversion of their result would drop ---- */

/* Whether a conversion drops places that a division would work out. */
static bool cuts_quotient(const struct expression *source, struct type target)
{
    return is_operation(source, OPERATION_DIVIDE) && source->type.kind == TYPE_FIXED && !source->type.is_complex &&
           target.kind == TYPE_FIXED && (target.is_binary == source->type.is_binary || target.precision.scale == 0) &&
           target.precision.scale >= 0 && target.precision.scale < source->type.precision.scale &&
           whole_digits(source->type) + target.precision.scale > 0;
}

static bool is_real_float(struct type type, enum ir_type length)
{
    return type.kind == TYPE_FLOAT && !type.is_complex && float_register_type(type) == length;
}

/* The operand before it was made extended, if long form holds that exactly; else NULL. */
static const struct expression *before_lengthening(struct lowering *l, const struct expression *extended)
{
    if (!is_operation(extended, OPERATION_CONVERT))
        return NULL;
    const struct expression *original = operand(extended, 0);
    if (is_real_float(original->type, IR_SHORT_FLOAT) || is_real_float(original->type, IR_LONG_FLOAT))
        return original;
    return type_is_integer(original->type) && holding_of(l, original->type) == HELD_AS_WORD ? original : NULL;
}

/* FLOAT DECIMAL(16) with a binary operand is worked in extended form, which is slow. If the result is made long at
 * once, the long operation gives the same bits: truncating twice does no harm, and neither does rounding twice from
 * more than double the digits. Only a hexadecimal sum differs, by its guard digit. */
static bool is_as_good_as_long(struct lowering *l, const struct expression *source, struct type target)
{
    if (source->kind != EXPRESSION_OPERATION || !is_real_float(source->type, IR_EXTENDED_FLOAT) ||
        !is_real_float(target, IR_LONG_FLOAT))
        return false;
    enum operation operation = source->operation;
    bool is_sum = operation == OPERATION_ADD || operation == OPERATION_SUBTRACT;
    return (operation == OPERATION_MULTIPLY || operation == OPERATION_DIVIDE || (is_sum && l->module->ieee)) &&
           before_lengthening(l, operand(source, 0)) && before_lengthening(l, operand(source, 1));
}

static struct value compute_as_long(struct lowering *l, const struct expression *source, struct type target)
{
    struct ir_value x[2];
    for (size_t i = 0; i < 2; i++)
        x[i] = convert_value(l, lower_value(l, before_lengthening(l, operand(source, i))), target).scalar;
    enum operation operation = source->operation;
    enum ir_operation same = operation == OPERATION_MULTIPLY ? IR_MULTIPLY
                             : operation == OPERATION_DIVIDE ? IR_DIVIDE
                             : operation == OPERATION_ADD    ? IR_ADD
                                                             : IR_SUBTRACT;
    return value_in_register(target, ir_binary(l->code, same, x[0], x[1]));
}

struct value lower_conversion(struct lowering *l, const struct expression *conversion)
{
    struct expression source = *operand(conversion, 0);
    if (is_as_good_as_long(l, &source, conversion->type))
        return compute_as_long(l, &source, conversion->type);
    if (cuts_quotient(&source, conversion->type)) {
        int scale = conversion->type.precision.scale;
        source.type.precision = (struct precision){ whole_digits(source.type) + scale, scale };
    }
    return convert_value(l, lower_value(l, &source), conversion->type);
}

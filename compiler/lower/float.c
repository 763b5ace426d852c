/* Floating-point arithmetic. As in fixed.c, a case that gives no value is the library's. */
#include "compiler/lower/lowering.h"
#include "library/conversion/convert.h"

enum { GREATEST_POWER_IN_LINE = 32 };

/* The library converts a FIXED 1 whose scale factor makes it that power. */
struct ir_value long_float_power(struct lowering *l, int base, int exponent)
{
    bool of_two = base == 2;
    static const uint8_t binary_one[] = { 0x00, 0x01 }, packed_one[] = { 0x1C };
    uint8_t bytes[8];
    struct item source = { .type = type_to_data(type_fixed(of_two, 1, -exponent), false),
                           .data = (uint8_t *)(of_two ? binary_one : packed_one) };
    struct item target = { .type = type_to_data(type_float(true, FLOAT_BINARY_LONG), l->module->ieee), .data = bytes };
    convert(&target, &source);
    return ir_float(l->module, IR_LONG_FLOAT, bytes);
}

struct ir_value as_long_float(struct lowering *l, struct ir_value x)
{
    return x.type == IR_LONG_FLOAT ? x : ir_convert(l->code, IR_LONG_FLOAT, x);
}

struct range_test open_range_test(struct lowering *l, struct value x, struct ir_value limit, struct type result)
{
    struct range_test test = { ir_new_label(l->code->procedure), ir_new_label(l->code->procedure),
                               value_automatic(l, result) };
    ir_jump_if(l->code, IR_LESS, ir_unary(l->code, IR_ABSOLUTE, as_long_float(l, x.scalar)), limit, test.within);
    return test;
}

void open_within_range(struct lowering *l, const struct range_test *test, struct value outside)
{
    value_assign(l, test->result, outside);
    ir_jump(l->code, test->done);
    ir_place(l->code, test->within);
}

struct ir_value close_range_test(struct lowering *l, const struct range_test *test, struct ir_value within)
{
    value_assign(l, test->result, value_in_register(test->result.type, within));
    ir_place(l->code, test->done);
    return value_scalar(l, test->result);
}

/* ---- Real operands ---- */

/* FLOOR, CEIL and TRUNC go by way of a word, where that holds the result. */
static struct ir_value whole_part(struct lowering *l, const struct expression *operation, struct value x)
{
    struct range_test test = open_range_test(l, x, long_float_power(l, 2, WORD_BITS - 2), operation->type);
    open_within_range(l, &test, compute_in_library(l, operation, x, NULL));
    struct ir_value word = ir_convert(l->code, IR_WORD, x.scalar);
    struct ir_value truncated = ir_convert(l->code, x.scalar.type, word);
    if (operation->operation == OPERATION_FLOOR)
        word = emit_subtract(l, word, ir_compare(l->code, IR_GREATER, truncated, x.scalar));
    else if (operation->operation == OPERATION_CEIL)
        word = emit_add(l, word, ir_compare(l->code, IR_LESS, truncated, x.scalar));
    return close_range_test(l, &test, ir_convert(l->code, x.scalar.type, word));
}

/* By repeated squaring, as IBM's compilers do it. */
static struct ir_value power(struct lowering *l, struct ir_value x, struct ir_value exponent)
{
    if (exponent.type != IR_WORD || !ir_is_constant(exponent) || exponent.number < 1 ||
        exponent.number > GREATEST_POWER_IN_LINE)
        return no_value;
    struct ir_value result = no_value;
    for (int32_t rest = exponent.number;; x = ir_binary(l->code, IR_MULTIPLY, x, x)) {
        if (rest & 1)
            result = result.kind == IR_NONE ? x : ir_binary(l->code, IR_MULTIPLY, result, x);
        rest >>= 1;
        if (rest == 0)
            return result;
    }
}

/* The library raises the error for a negative argument. */
static struct ir_value square_root(struct lowering *l, const struct expression *operation, struct value x)
{
    struct ir_block *fine = ir_new_label(l->code->procedure);
    ir_jump_if(l->code, IR_GREATER_OR_EQUAL, x.scalar, zero_like(l, x.scalar), fine);
    compute_in_library(l, operation, x, NULL);
    ir_place(l->code, fine);
    return ir_unary(l->code, IR_SQUARE_ROOT, x.scalar);
}

static struct ir_value real_in_line(struct lowering *l, const struct expression *operation, struct value x,
                                    struct value y)
{
    bool is_extended = x.scalar.type == IR_EXTENDED_FLOAT;
    switch (operation->operation) {
    case OPERATION_ADD: return ir_binary(l->code, IR_ADD, x.scalar, y.scalar);
    case OPERATION_SUBTRACT: return ir_binary(l->code, IR_SUBTRACT, x.scalar, y.scalar);
    case OPERATION_MULTIPLY: return ir_binary(l->code, IR_MULTIPLY, x.scalar, y.scalar);
    case OPERATION_DIVIDE: return ir_binary(l->code, IR_DIVIDE, x.scalar, y.scalar);
    case OPERATION_POWER: return power(l, x.scalar, y.scalar);
    case OPERATION_MIN: return emit_minimum(l, x.scalar, y.scalar);
    case OPERATION_MAX: return emit_maximum(l, x.scalar, y.scalar);
    case OPERATION_NEGATE: return ir_unary(l->code, IR_NEGATE, x.scalar);
    case OPERATION_ABS: return ir_unary(l->code, IR_ABSOLUTE, x.scalar);
    case OPERATION_SIGN: return emit_sign(l, x.scalar);
    case OPERATION_FLOOR:
    case OPERATION_CEIL:
    case OPERATION_TRUNC: return is_extended ? no_value : whole_part(l, operation, x);
    case OPERATION_MATHEMATICAL:
        return operation->function == MATHEMATICAL_SQRT && !is_extended ? square_root(l, operation, x) : no_value;
    default: return no_value;
    }
}

/* ---- Complex operands ---- */

struct complex_parts {
    struct ir_value real, imaginary;
};

static struct value part_of(struct value number, bool is_imaginary)
{
    struct type type = number.type;
    type.is_complex = false;
    return value_at(type, ir_offset(number.address, is_imaginary ? type_size(type) : 0));
}

static struct complex_parts parts_of(struct lowering *l, struct value number)
{
    struct ir_value real_part = value_scalar(l, part_of(number, false));
    return (struct complex_parts){ real_part, value_scalar(l, part_of(number, true)) };
}

/* a * b + c * d, or with a minus. */
static struct ir_value sum_of_products(struct lowering *l, struct ir_value a, struct ir_value b,
                                       enum ir_operation operation, struct ir_value c, struct ir_value d)
{
    struct ir_value first = ir_binary(l->code, IR_MULTIPLY, a, b);
    return ir_binary(l->code, operation, first, ir_binary(l->code, IR_MULTIPLY, c, d));
}

static struct value complex_arithmetic(struct lowering *l, const struct expression *operation, struct complex_parts x,
                                       struct complex_parts y)
{
    struct complex_parts z;
    if (operation->operation == OPERATION_MULTIPLY) {
        z.real = sum_of_products(l, x.real, y.real, IR_SUBTRACT, x.imaginary, y.imaginary);
        z.imaginary = sum_of_products(l, x.real, y.imaginary, IR_ADD, x.imaginary, y.real);
    } else {
        enum ir_operation each = operation->operation == OPERATION_ADD ? IR_ADD : IR_SUBTRACT;
        z.real = ir_binary(l->code, each, x.real, y.real);
        z.imaginary = ir_binary(l->code, each, x.imaginary, y.imaginary);
    }
    struct value result = value_automatic(l, operation->type);
    struct value real_part = part_of(result, false);
    value_assign(l, real_part, value_in_register(real_part.type, z.real));
    value_assign(l, part_of(result, true), value_in_register(real_part.type, z.imaginary));
    return result;
}

static bool is_complex_in_line(enum operation operation)
{
    return operation == OPERATION_ADD || operation == OPERATION_SUBTRACT || operation == OPERATION_MULTIPLY;
}

struct value lower_float(struct lowering *l, const struct expression *operation)
{
    struct value x = value_loaded(l, lower_value(l, operand(operation, 0)));
    if (x.type.is_complex && is_complex_in_line(operation->operation) &&
        holding_of(l, part_of(x, false).type) == HELD_AS_FLOAT) {
        struct complex_parts left = parts_of(l, x);
        return complex_arithmetic(l, operation, left, parts_of(l, lower_value(l, operand(operation, 1))));
    }
    bool has_two = operation->operands.count > 1;
    struct value y = has_two ? value_loaded(l, lower_value(l, operand(operation, 1))) : x;
    if (!x.is_stored && !y.is_stored) {
        struct ir_value result = real_in_line(l, operation, x, y);
        if (result.kind != IR_NONE)
            return value_in_register(operation->type, result);
    }
    return compute_in_library(l, operation, x, has_two ? &y : NULL);
}

/* The later built-in functions on the bits of integers. */
#include "compiler/semantics/builtins.h"

/* Converts all to a fullword, or to a doubleword if one needs that. It is UNSIGNED only if none can be negative. */
static struct type unify_integers(struct expression **operands, size_t count)
{
    struct type type = type_fullword;
    bool all_unsigned = true;
    for (size_t i = 0; i < count; i++) {
        struct type own = (operands[i] = to_arithmetic(operands[i]))->type;
        int64_t value = 0;
        bool is_known = expression_is_integer(operands[i], &value);
        all_unsigned &= own.is_unsigned || (is_known && value >= 0 && count > 1);
        bool is_long = own.is_binary && own.kind == TYPE_FIXED && type_size(own) > 4;
        if (is_long || value > UINT32_MAX || value < INT32_MIN)
            type.precision.digits = FIXED_BINARY_LIMIT;
        type.is_unsigned |= own.is_unsigned || value > INT32_MAX;
    }
    if (type.is_unsigned && !all_unsigned)
        type = type_fixed(true, FIXED_BINARY_LIMIT, 0);
    type.precision.digits += type.is_unsigned;
    for (size_t i = 0; i < count; i++)
        operands[i] = convert_to(operands[i], type);
    return type;
}

static struct expression *bitwise(const struct builtin_use *use)
{
    enum operation operation = (enum operation)use->builtin->variant;
    struct type type = unify_integers(use->arguments, use->count);
    struct expression *result = use->arguments[0];
    if (operation == OPERATION_INOT)
        return OPERATION(INOT, type, result);
    for (size_t i = 1; i < use->count; i++)
        result = make_operation(operation, type, 2, (struct expression *[]){ result, use->arguments[i] });
    return result;
}

static struct expression *shift(const struct builtin_use *use)
{
    struct type type = unify_integers(use->arguments, 1);
    return make_operation((enum operation)use->builtin->variant, type, 2,
                          (struct expression *[]){ use->arguments[0], to_fullword(use->arguments[1]) });
}

/* LOWER2(x, n) is FLOOR(x / 2**n); it shifts x, or the complement of a negative x. */
static struct expression *lower2(const struct builtin_use *use)
{
    struct type type = unify_integers(use->arguments, 1);
    struct nest nest = open_sequence();
    struct expression *value = steady_value(use->arguments[0]), *count = steady_value(to_fullword(use->arguments[1]));
    struct expression *negative = OPERATION(INOT, type, OPERATION(ISRL, type, OPERATION(INOT, type, value), count));
    return close_sequence(nest, OPERATION(CHOOSE, type, apply_infix(OPERATOR_LESS, value, make_word(0)), negative,
                                          OPERATION(ISRL, type, value, count)));
}

const struct builtin integer_builtins[] = {
    { "IAND", 2, ANY_NUMBER, bitwise, .variant = OPERATION_IAND, .is_later = true },
    { "IOR", 2, ANY_NUMBER, bitwise, .variant = OPERATION_IOR, .is_later = true },
    { "IEOR", 2, 2, bitwise, .variant = OPERATION_IEOR, .is_later = true },
    { "INOT", 1, 1, bitwise, .variant = OPERATION_INOT, .is_later = true },
    { "ISLL RAISE2", 2, 2, shift, .variant = OPERATION_ISLL, .is_later = true },
    { "ISRL", 2, 2, shift, .variant = OPERATION_ISRL, .is_later = true },
    { "LOWER2", 2, 2, lower2, .is_later = true },
    { 0 },
};

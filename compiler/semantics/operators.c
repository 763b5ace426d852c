/* The operators on scalars, with the manual's rules for the attributes of their results. */
#include "compiler/semantics/checker.h"
#include "library/abi/linkage.h"
#include "library/conversion/precision.h"

/* ---- Common attributes ---- */

int result_limit(struct type common)
{
    if (common.is_binary)
        return common.precision.digits > FIXED_BINARY_USUAL ? FIXED_BINARY_LIMIT : FIXED_BINARY_USUAL;
    if (checker->dialect->fixed_is_one_type)
        return MAXIMUM(common.precision.digits, checker->dialect->decimal_digits);
    return common.precision.digits > FIXED_DECIMAL_USUAL ? FIXED_DECIMAL_LIMIT : FIXED_DECIMAL_USUAL;
}

/* Whether 31 binary digits are sure to lose the value of a decimal operand: it is a greater constant, or a quotient
 * such as 7/2, whose fraction would take them all. The old compilers go on with what is left. */
static bool outgrows_a_word(const struct expression *operand, struct type binary)
{
    enum { FEWEST_WHOLE_BITS = 8 };
    int64_t value;
    if (expression_is_integer(operand, &value))
        return value > INT32_MAX || value < INT32_MIN;
    return binary.precision.scale > FIXED_BINARY_USUAL - FEWEST_WHOLE_BITS;
}

static struct type operand_type_in(const struct expression *operand, struct type common, bool is_long)
{
    struct type own = arithmetic_type(operand->type), type = type_in_base(own, common.is_binary, common.kind);
    if (type.kind == TYPE_FIXED && type.is_binary && !own.is_binary && (is_long || outgrows_a_word(operand, type)))
        type.precision.digits = MINIMUM(1 + binary_digits_for(own.precision.digits), FIXED_BINARY_LIMIT);
    type.is_complex = common.is_complex;
    return type;
}

/* Whether binary integers meet a decimal number that no binary type could hold. They then become decimal, where IBM's
 * compilers would lose its high-order digits. */
static bool outgrows_binary(struct expression *const *operands, size_t count)
{
    enum { DIGITS_IN_A_DOUBLEWORD = 18 };
    bool has_long_decimal = false;
    for (size_t i = 0; i < count; i++) {
        struct type own = arithmetic_type(operands[i]->type);
        if (own.kind == TYPE_FLOAT || (own.is_binary && !type_is_integer(own)))
            return false;
        has_long_decimal |=
            !own.is_binary && own.precision.digits > DIGITS_IN_A_DOUBLEWORD && !is_constant(operands[i]);
    }
    return has_long_decimal;
}

struct type unify_arithmetic(struct expression **operands, size_t count)
{
    struct type common = type_fixed(false, 1, 0);
    bool is_long = false;
    for (size_t i = 0; i < count; i++) {
        if (!type_is_computational(operands[i]->type))
            return to_arithmetic(operands[i])->type;
        struct type own = arithmetic_type(operands[i]->type);
        common.kind = own.kind == TYPE_FLOAT ? TYPE_FLOAT : common.kind;
        common.is_binary |= own.is_binary;
        common.is_complex |= own.is_complex;
        is_long |= own.is_binary && own.precision.digits > FIXED_BINARY_USUAL;
    }
    common.is_binary &= !outgrows_binary(operands, count);
    for (size_t i = 0; i < count; i++)
        common.precision.digits =
            MAXIMUM(common.precision.digits, operand_type_in(operands[i], common, is_long).precision.digits);
    for (size_t i = 0; i < count; i++)
        operands[i] =
            convert_to(operands[i], common.kind == TYPE_FLOAT ? common : operand_type_in(operands[i], common, is_long));
    return common;
}

struct type unify_strings(struct expression **operands, size_t count)
{
    struct type common = type_string(TYPE_BIT, LENGTH_UNKNOWN, false);
    for (size_t i = 0; i < count; i++)
        if (operands[i]->type.kind != TYPE_BIT && !operands[i]->type.is_binary)
            common.kind = TYPE_CHARACTER;
    for (size_t i = 0; i < count; i++)
        operands[i] = convert_to(operands[i], common);
    return common;
}

static struct type unify_strings_or_graphics(struct expression *pair[2])
{
    struct type graphics = type_string(TYPE_GRAPHIC, LENGTH_UNKNOWN, false);
    if (pair[0]->type.kind != TYPE_GRAPHIC && pair[1]->type.kind != TYPE_GRAPHIC)
        return unify_strings(pair, 2);
    for (size_t i = 0; i < 2; i++)
        pair[i] = convert_to(pair[i], graphics);
    return graphics;
}

/* ---- Arithmetic ---- */

/* A quotient takes all the digits there are, so 1/3 is (15,14) and 25+1/3 overflows. The language demands this. */
static struct precision fixed_precision(enum operation operation, struct precision x, struct precision y, int limit)
{
    if (operation == OPERATION_MULTIPLY)
        return (struct precision){ MINIMUM(x.digits + y.digits + 1, limit), x.scale + y.scale };
    if (operation == OPERATION_DIVIDE)
        return (struct precision){ limit, limit - x.digits + x.scale - y.scale };
    int scale = MAXIMUM(x.scale, y.scale);
    return (struct precision){ MINIMUM(1 + MAXIMUM(x.digits - x.scale, y.digits - y.scale) + scale, limit), scale };
}

static struct expression *arithmetic(enum operation operation, struct expression *left, struct expression *right)
{
    struct expression *operands[] = { left, right };
    struct type type = unify_arithmetic(operands, 2);
    if (type.kind == TYPE_NONE)
        return make_wrong();
    if (type.kind == TYPE_FIXED)
        type.precision =
            fixed_precision(operation, operands[0]->type.precision, operands[1]->type.precision, result_limit(type));
    if (type.precision.scale < SCALE_LOWEST || type.precision.scale > SCALE_HIGHEST)
        return complain("the result would have a scale factor of %d; the limits are %d and %d", type.precision.scale,
                        SCALE_LOWEST, SCALE_HIGHEST);
    return fold(make_operation(operation, type, 2, operands));
}

static struct expression *fixed_power(struct expression *base, int64_t exponent)
{
    struct nest nest = open_sequence();
    struct expression *factor = steady_value(base), *product = factor;
    for (int64_t i = 1; i < exponent; i++)
        product = arithmetic(OPERATION_MULTIPLY, product, factor);
    return close_sequence(nest, product);
}

/* The result is FIXED only for a positive integer constant exponent, and while the digits last. */
static struct expression *power(struct expression *left, struct expression *right)
{
    if (!type_is_computational(left->type) || !type_is_computational(right->type))
        return arithmetic(OPERATION_POWER, left, right);
    struct type base = arithmetic_type(left->type), exponent = arithmetic_type(right->type);
    int64_t count;
    if (base.kind == TYPE_FIXED && expression_is_integer(right, &count) && count > 0 && count <= result_limit(base) &&
        (base.precision.digits + 1) * count - 1 <= result_limit(base))
        return fixed_power(to_arithmetic(left), count);

    bool is_integer = exponent.kind == TYPE_FIXED && exponent.precision.scale == 0 && !exponent.is_complex;
    struct expression *operands[] = { convert_to(left, type_in_base(base, base.is_binary, TYPE_FLOAT)), right };
    if (!is_integer || base.kind == TYPE_FIXED) {
        struct type type = unify_arithmetic(operands, 2);
        operands[0] = convert_to(left, type);
    }
    if (is_integer)
        operands[1] = to_fullword(right);
    return make_operation(OPERATION_POWER, operands[0]->type, 2, operands);
}

/* POINTER + n, n + POINTER, POINTER - n and POINTER - POINTER. */
static struct expression *pointer_arithmetic(enum operation operation, struct expression *left,
                                             struct expression *right)
{
    if (operation == OPERATION_ADD)
        return left->type.kind == TYPE_POINTER ? pointer_add(left, to_fullword(right))
                                               : pointer_add(right, to_fullword(left));
    if (right->type.kind == TYPE_POINTER)
        return word_subtract(retype(to_pointer(left), type_fullword), retype(right, type_fullword));
    return pointer_add(left, word_subtract(make_word(0), to_fullword(right)));
}

/* ---- Comparison ---- */

bool is_long_decimal(const struct expression *number)
{
    enum { DIGITS_IN_A_WORD = 9 };
    struct type type = arithmetic_type(number->type);
    int64_t value;
    return type.kind == TYPE_FIXED && !type.is_binary && type.precision.digits > DIGITS_IN_A_WORD &&
           !expression_is_integer(number, &value);
}

/* A binary integer is compared with a long decimal number in decimal, where neither loses digits. */
static void prefer_decimal(struct expression **binary, const struct expression *other)
{
    if (type_is_integer((*binary)->type) && is_long_decimal(other))
        *binary = convert_to(*binary, type_in_base((*binary)->type, false, TYPE_FIXED));
}

static struct expression *compare_values(enum operation operation, struct expression *left, struct expression *right)
{
    struct expression *operands[] = { left, right };
    if (type_is_arithmetic(left->type) || type_is_arithmetic(right->type)) {
        prefer_decimal(&operands[0], right);
        prefer_decimal(&operands[1], left);
        bool is_ordering = operation != OPERATION_EQUAL && operation != OPERATION_NOT_EQUAL;
        if (unify_arithmetic(operands, 2).is_complex && is_ordering)
            return complain("COMPLEX values can be compared only for equality");
    } else {
        unify_strings_or_graphics(operands);
    }
    return word_test(operation, operands[0], operands[1]);
}

static struct expression *agree_in(enum library_entry entry, struct expression *left, struct expression *right)
{
    return WORD_TEST(EQUAL, make_library_call(entry, type_fullword, 1, (struct library_argument[]){ by_address(left) }),
                     make_library_call(entry, type_fullword, 1, (struct library_argument[]){ by_address(right) }));
}

/* Events are equal if their completions and statuses are, and tasks if their priorities are. */
static struct expression *compare_states(enum operation operation, struct expression *left, struct expression *right)
{
    struct nest nest = open_sequence();
    left = steady_value(left);
    right = steady_value(right);
    struct expression *equal = left->type.kind == TYPE_TASK ? agree_in(LIBRARY_PRIORITY, left, right)
                                                            : both(agree_in(LIBRARY_COMPLETION, left, right),
                                                                   agree_in(LIBRARY_STATUS, left, right));
    return close_sequence(nest, operation == OPERATION_EQUAL ? equal : apply_prefix(OPERATOR_NOT, equal));
}

static struct expression *compare(enum operation operation, struct expression *left, struct expression *right)
{
    if (type_is_computational(left->type) && type_is_computational(right->type))
        return compare_values(operation, left, right);
    enum type_kind kind = left->type.kind;
    if (!can_convert(left->type, right->type) || kind == TYPE_AREA)
        return complain("%s cannot be compared with %s", describe_type(left->type), describe_type(right->type));
    if (kind != right->type.kind) {
        struct type common = is_constant(left) ? right->type : is_constant(right) ? left->type : type_pointer;
        left = convert_to(left, common);
        right = convert_to(right, common);
    }
    bool is_equality = operation == OPERATION_EQUAL || operation == OPERATION_NOT_EQUAL;
    if (is_equality && (kind == TYPE_EVENT || kind == TYPE_TASK))
        return compare_states(operation, left, right);
    if (is_equality)
        return make_operation(operation, type_boolean, 2, (struct expression *[]){ left, right });
    if (!type_is_locator(left->type))
        return complain("%s values can be compared only for equality", describe_type(left->type));
    return word_test(operation, retype(left, type_fullword), retype(right, type_fullword));
}

/* ---- Strings ---- */

static struct expression *logical(enum operation operation, struct expression *left, struct expression *right)
{
    struct expression *operands[] = { to_bits(left), to_bits(right) };
    return make_operation(operation, type_of_longer(operands[0]->type, operands[1]->type), 2, operands);
}

static struct expression *concatenate(struct expression *left, struct expression *right)
{
    struct expression *operands[] = { left, right };
    struct type type = unify_strings_or_graphics(operands), first = operands[0]->type, second = operands[1]->type;
    type.is_varying = first.is_varying || second.is_varying;
    if (first.length != LENGTH_UNKNOWN && second.length != LENGTH_UNKNOWN &&
        first.length + second.length <= type_length_limit(type.kind))
        type.length = first.length + second.length;
    return fold(make_operation(OPERATION_CONCATENATE, type, 2, operands));
}

struct expression *both(struct expression *first, struct expression *second)
{
    if (!first || !second)
        return first ? first : second;
    return OPERATION(CHOOSE, type_boolean, first, second, make_boolean(false));
}

struct expression *either(struct expression *first, struct expression *second)
{
    if (!first || !second)
        return first ? first : second;
    return OPERATION(CHOOSE, type_boolean, first, make_boolean(true), second);
}

/* ---- The operators ---- */

static const enum operation operations[OPERATOR_COUNT] = {
    [OPERATOR_OR] = OPERATION_OR,
    [OPERATOR_EXCLUSIVE_OR] = OPERATION_EXCLUSIVE_OR,
    [OPERATOR_AND] = OPERATION_AND,
    [OPERATOR_EQUAL] = OPERATION_EQUAL,
    [OPERATOR_NOT_EQUAL] = OPERATION_NOT_EQUAL,
    [OPERATOR_LESS] = OPERATION_LESS,
    [OPERATOR_LESS_EQUAL] = OPERATION_LESS_OR_EQUAL,
    [OPERATOR_GREATER] = OPERATION_GREATER,
    [OPERATOR_GREATER_EQUAL] = OPERATION_GREATER_OR_EQUAL,
    [OPERATOR_ADD] = OPERATION_ADD,
    [OPERATOR_SUBTRACT] = OPERATION_SUBTRACT,
    [OPERATOR_MULTIPLY] = OPERATION_MULTIPLY,
    [OPERATOR_DIVIDE] = OPERATION_DIVIDE,
};

struct expression *apply_infix(enum operator_kind kind, struct expression *left, struct expression *right)
{
    if (is_wrong(left) || is_wrong(right))
        return make_wrong();
    switch (kind) {
    case OPERATOR_OR:
    case OPERATOR_EXCLUSIVE_OR:
    case OPERATOR_AND: return logical(operations[kind], left, right);
    case OPERATOR_CONCATENATE: return concatenate(left, right);
    case OPERATOR_ADD:
    case OPERATOR_SUBTRACT:
        if (left->type.kind == TYPE_POINTER || right->type.kind == TYPE_POINTER)
            return pointer_arithmetic(operations[kind], left, right);
        return arithmetic(operations[kind], left, right);
    case OPERATOR_MULTIPLY:
    case OPERATOR_DIVIDE: return arithmetic(operations[kind], left, right);
    case OPERATOR_POWER: return power(left, right);
    default: return compare(operations[kind], left, right);
    }
}

struct expression *apply_prefix(enum operator_kind kind, struct expression *operand)
{
    operand = kind == OPERATOR_NOT ? to_bits(operand) : to_arithmetic(operand);
    struct type type = operand->type;
    type.is_aligned = true;
    if (kind == OPERATOR_NOT)
        return fold(OPERATION(NOT, type, operand));
    if (kind == OPERATOR_PLUS || is_wrong(operand))
        return operand;
    if (type.is_unsigned)
        type = type_fixed(true, MINIMUM(type.precision.digits, FIXED_BINARY_LIMIT), type.precision.scale);
    return fold(OPERATION(NEGATE, type, operand));
}

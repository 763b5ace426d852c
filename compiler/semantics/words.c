/* Address arithmetic. A sum is kept in the form `variable part + constant`, so that the constants of a whole
 * computation gather in one displacement. */
#include "compiler/semantics/checker.h"

/* Most of a program's constants are the few small ones of its addresses, so those are made once. */
struct expression *make_word(int64_t value)
{
    if (value < 0 || value >= SMALL_WORD_COUNT)
        return make_fixed(type_fullword, (int32_t)(uint32_t)value);
    if (!checker->small_words[value])
        checker->small_words[value] = make_fixed(type_fullword, value);
    return checker->small_words[value];
}

bool word_is(const struct expression *expression, int64_t value)
{
    int64_t actual;
    return expression_is_integer(expression, &actual) && actual == value;
}

bool known_equal(const struct expression *left, const struct expression *right)
{
    return is_constant(left) && is_constant(right) && left->constant.integer == right->constant.integer;
}

bool known_unequal(const struct expression *left, const struct expression *right)
{
    return is_constant(left) && is_constant(right) && left->constant.integer != right->constant.integer;
}

bool known_above(const struct expression *left, const struct expression *right)
{
    return is_constant(left) && is_constant(right) && left->constant.integer > right->constant.integer;
}

static struct expression *wrapping(enum operation operation, struct expression *left, struct expression *right)
{
    struct expression *result = make_operation(operation, type_fullword, 2, (struct expression *[]){ left, right });
    if (!is_wrong(result))
        result->wraps = true;
    return result;
}

struct sum {
    struct expression *variable; /* or NULL */
    int64_t constant;
};

static struct sum split(struct expression *word)
{
    struct sum sum = { 0 };
    if (expression_is_integer(word, &sum.constant))
        return sum;
    bool is_sum = word->kind == EXPRESSION_OPERATION && word->operation == OPERATION_ADD && word->wraps;
    if (is_sum && expression_is_integer(word->operands.items[1], &sum.constant))
        sum.variable = word->operands.items[0];
    else
        sum.variable = word;
    return sum;
}

static struct expression *join(struct expression *variable, int64_t constant)
{
    if (!variable)
        return make_word(constant);
    return constant ? wrapping(OPERATION_ADD, variable, make_word(constant)) : variable;
}

struct expression *word_add(struct expression *left, struct expression *right)
{
    struct sum first = split(left), second = split(right);
    struct expression *variable = first.variable ? first.variable : second.variable;
    if (first.variable && second.variable)
        variable = wrapping(OPERATION_ADD, first.variable, second.variable);
    return join(variable, first.constant + second.constant);
}

struct expression *word_subtract(struct expression *left, struct expression *right)
{
    struct sum first = split(left), second = split(right);
    struct expression *variable = first.variable;
    if (second.variable && second.variable == first.variable)
        variable = NULL;
    else if (second.variable)
        variable = wrapping(OPERATION_SUBTRACT, first.variable ? first.variable : make_word(0), second.variable);
    return join(variable, first.constant - second.constant);
}

struct expression *word_multiply(struct expression *left, struct expression *right)
{
    int64_t factor;
    if (!expression_is_integer(right, &factor))
        return is_constant(left) ? word_multiply(right, left) : wrapping(OPERATION_MULTIPLY, left, right);
    struct sum sum = split(left);
    if (sum.variable && factor != 1)
        sum.variable = factor ? wrapping(OPERATION_MULTIPLY, sum.variable, right) : NULL;
    return join(sum.variable, sum.constant * factor);
}

static bool is_power_of_two(const struct expression *word, int64_t *value)
{
    return expression_is_integer(word, value) && *value > 0 && (*value & (*value - 1)) == 0;
}

struct expression *word_divide(struct expression *left, struct expression *right)
{
    int64_t divisor;
    if (is_constant(left) || !is_power_of_two(right, &divisor))
        return fold(OPERATION(DIVIDE, type_fullword, left, right));
    return divisor == 1 ? left : OPERATION(ISRL, type_fullword, left, make_word(__builtin_ctzll((uint64_t)divisor)));
}

struct expression *word_modulo(struct expression *left, struct expression *right)
{
    int64_t divisor;
    if (is_power_of_two(right, &divisor))
        return word_mask(left, (int32_t)divisor - 1);
    return fold(OPERATION(MOD, type_fullword, left, right));
}

struct expression *word_mask(struct expression *value, int32_t mask)
{
    int64_t known;
    if (mask == 0)
        return make_word(0);
    if (expression_is_integer(value, &known))
        return make_word(known & mask);
    return mask == -1 ? value : OPERATION(IAND, type_fullword, value, make_word(mask));
}

static bool is_known_multiple(const struct expression *word, int32_t boundary)
{
    int64_t known;
    return word->kind == EXPRESSION_OPERATION &&
           (word->operation == OPERATION_IAND || word->operation == OPERATION_MULTIPLY) &&
           expression_is_integer(word->operands.items[1], &known) && known % boundary == 0;
}

/* What is on the boundary already is not rounded again, or a structure's offsets would grow with every member. */
struct expression *word_round_up(struct expression *value, int32_t boundary)
{
    struct sum sum = split(value);
    if (sum.variable && is_known_multiple(sum.variable, boundary))
        return join(sum.variable, (sum.constant + boundary - 1) & -boundary);
    return word_mask(word_add(value, make_word(boundary - 1)), -boundary);
}

struct expression *word_max(struct expression *left, struct expression *right)
{
    return fold(OPERATION(MAX, type_fullword, left, right));
}

struct expression *word_min(struct expression *left, struct expression *right)
{
    return fold(OPERATION(MIN, type_fullword, left, right));
}

struct expression *word_count(struct expression *lower, struct expression *upper)
{
    return word_max(word_add(word_subtract(upper, lower), make_word(1)), make_word(0));
}

struct expression *pointer_add(struct expression *pointer, struct expression *bytes)
{
    if (word_is(bytes, 0))
        return pointer;
    return retype(word_add(retype(pointer, type_fullword), bytes), type_pointer);
}

struct expression *word_test(enum operation comparison, struct expression *left, struct expression *right)
{
    return fold(make_operation(comparison, type_boolean, 2, (struct expression *[]){ left, right }));
}

struct expression *make_zero_pointer(void)
{
    return retype(make_word(0), type_pointer);
}

struct expression *pointer_is_zero(struct expression *pointer)
{
    return WORD_TEST(EQUAL, retype(pointer, type_fullword), make_word(0));
}

struct expression *pointer_is_set(struct expression *pointer)
{
    return WORD_TEST(NOT_EQUAL, retype(pointer, type_fullword), make_word(0));
}

void reference_advance(struct reference *reference, struct expression *bytes)
{
    struct sum sum = split(reference->offset ? word_add(reference->offset, bytes) : bytes);
    reference->offset = sum.variable;
    reference->displacement = (int32_t)(uint32_t)(reference->displacement + sum.constant);
}

void reference_advance_bits(struct reference *reference, struct expression *bits)
{
    int64_t known;
    if (reference->bit_offset)
        bits = word_add(reference->bit_offset, bits);
    if (expression_is_integer(bits, &known)) {
        reference_advance(reference, make_word(known >> 3));
        bits = known & 7 ? make_word(known & 7) : NULL;
    }
    reference->bit_offset = bits;
}

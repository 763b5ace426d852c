#include "compiler/ir/optimize/algebra.h"

/* The instruction that gives a value, if it has this operation and its second operand is a constant. */
static const struct ir_instruction *with_constant(const struct ranges *ranges, struct ir_value value,
                                                  enum ir_operation operation)
{
    const struct ir_instruction *definition = ir_defined_by(ranges->procedure, value, operation);
    return definition && ir_is_constant(definition->operands[1]) ? definition : NULL;
}

static bool rewrite(struct ir_instruction *instruction, enum ir_operation operation, struct ir_value x,
                    struct ir_value y)
{
    instruction->operation = operation;
    instruction->operands[0] = x;
    instruction->operands[1] = y;
    instruction->cannot_interrupt = instruction->is_seldom_needed = false;
    return true;
}

static bool put_constant_second(struct ir_instruction *instruction)
{
    struct ir_value x = instruction->operands[0], y = instruction->operands[1];
    if (!ir_is_constant(x) || ir_is_constant(y))
        return false;
    instruction->operands[0] = y;
    instruction->operands[1] = x;
    instruction->relation = (uint8_t)ir_mirrored(instruction->relation);
    return true;
}

/* ---- Interruptions that cannot happen ---- */

static bool prove_safe(struct ir_instruction *instruction, const struct ranges *ranges)
{
    if (instruction->cannot_interrupt)
        return false;
    struct range range;
    if (ir_divides(instruction->operation)) {
        struct range x = range_of(ranges, instruction->operands[0]), y = range_of(ranges, instruction->operands[1]);
        instruction->cannot_interrupt =
            !range_holds(y, 0) && !(range_holds(x, INT32_MIN) && range_holds(y, -1)) &&
            (instruction->operation != IR_DIVIDE || instruction->result.digits >= instruction->operands[0].digits);
    } else if (exact_range(ranges, instruction, &range) && range_within(range, range_of_type(instruction->result))) {
        instruction->cannot_interrupt = true;
        instruction->operation = ir_unchecked(instruction->operation);
    }
    return instruction->cannot_interrupt;
}

/* ---- Words ---- */

static bool fold_word_constants(struct ir_instruction *instruction)
{
    struct ir_value x = instruction->operands[0], y = instruction->operand_count > 1 ? instruction->operands[1] : x;
    int32_t result;
    return ir_is_constant(x) && ir_is_constant(y) &&
           ir_fold_words(instruction->operation, x.number, y.number, &result) &&
           replace_by(instruction, ir_word(result));
}

static bool simplify_sum(struct ir_instruction *instruction, const struct ranges *ranges)
{
    struct ir_value x = instruction->operands[0], y = instruction->operands[1];
    if (ir_is_word(y, 0))
        return replace_by(instruction, x);
    const struct ir_instruction *inner = with_constant(ranges, x, IR_ADD);
    return inner && ir_is_constant(y) &&
           rewrite(instruction, IR_ADD, inner->operands[0],
                   ir_word((int32_t)((uint32_t)inner->operands[1].number + (uint32_t)y.number)));
}

static bool simplify_difference(struct ir_instruction *instruction)
{
    struct ir_value x = instruction->operands[0], y = instruction->operands[1];
    if (ir_same(x, y))
        return replace_by(instruction, ir_word(0));
    if (!ir_is_constant(y) || y.number == INT32_MIN)
        return false;
    return rewrite(instruction, instruction->operation == IR_SUBTRACT ? IR_ADD : IR_ADD_CHECKED, x, ir_word(-y.number));
}

static bool simplify_product(struct ir_instruction *instruction, const struct ranges *ranges)
{
    struct ir_value x = instruction->operands[0], y = instruction->operands[1];
    if (ir_is_word(y, 1))
        return replace_by(instruction, x);
    const struct ir_instruction *inner = with_constant(ranges, x, IR_MULTIPLY);
    return inner && ir_is_constant(y) &&
           rewrite(instruction, IR_MULTIPLY, inner->operands[0],
                   ir_word((int32_t)((uint32_t)inner->operands[1].number * (uint32_t)y.number)));
}

static bool simplify_division(struct ir_instruction *instruction, const struct ranges *ranges)
{
    struct ir_value x = instruction->operands[0], y = instruction->operands[1];
    enum ir_operation operation = instruction->operation;
    struct range dividend = range_of(ranges, x), divisor = range_of(ranges, y);
    if (operation == IR_DIVIDE && ir_is_word(y, 1))
        return replace_by(instruction, x);
    if (operation != IR_DIVIDE && divisor.low > 0 && dividend.high < divisor.low &&
        dividend.low > (operation == IR_MODULO ? -1 : -divisor.low))
        return replace_by(instruction, x);
    if (ir_is_power_of_two(y) && (dividend.low >= 0 || operation == IR_MODULO))
        return operation == IR_DIVIDE ? rewrite(instruction, IR_SHIFT_RIGHT, x, ir_logarithm(y))
                                      : rewrite(instruction, IR_AND, x, ir_word(y.number - 1));
    return operation == IR_MODULO && dividend.low >= 0 && rewrite(instruction, IR_REMAINDER, x, y);
}

/* A mask of the low-order bits that a shift to the left has made zero. */
static int32_t zeros_shifted_in(const struct ranges *ranges, struct ir_value value)
{
    const struct ir_instruction *shift = with_constant(ranges, value, IR_SHIFT_LEFT);
    return shift && (uint32_t)shift->operands[1].number < 31 ? (1 << shift->operands[1].number) - 1 : 0;
}

static bool simplify_mask(struct ir_instruction *instruction, const struct ranges *ranges)
{
    struct ir_value x = instruction->operands[0], y = instruction->operands[1];
    if (!ir_is_constant(y))
        return ir_same(x, y) && replace_by(instruction, x);
    int32_t kept = y.number | zeros_shifted_in(ranges, x);
    bool is_low_ones = kept >= 0 && !((uint32_t)kept & ((uint32_t)kept + 1));
    if (kept == -1 || (is_low_ones && range_within(range_of(ranges, x), (struct range){ 0, kept })))
        return replace_by(instruction, x);
    const struct ir_instruction *inner = with_constant(ranges, x, IR_AND);
    return inner && rewrite(instruction, IR_AND, inner->operands[0], ir_word(inner->operands[1].number & y.number));
}

/* A bit that is shifted into place and back is the bit itself. */
static bool simplify_right_shift(struct ir_instruction *instruction, const struct ranges *ranges)
{
    struct ir_value x = instruction->operands[0], count = instruction->operands[1];
    const struct ir_instruction *left = with_constant(ranges, x, IR_SHIFT_LEFT);
    struct range exact;
    if (left && ir_same(left->operands[1], count) && exact_range(ranges, left, &exact) &&
        range_within(exact, (struct range){ 0, INT32_MAX }))
        return replace_by(instruction, left->operands[0]);
    return ir_is_word(count, 0) && replace_by(instruction, x);
}

/* A counter can pass only one end of a halfword, and then a test is quicker than two shifts. */
static bool simplify_extension(struct ir_instruction *instruction, struct range x)
{
    instruction->ends_passed = (x.low < INT16_MIN ? IR_LESS : 0) | (x.high > INT16_MAX ? IR_GREATER : 0);
    return !instruction->ends_passed && replace_by(instruction, instruction->operands[0]);
}

static bool simplify_words(struct ir_instruction *instruction, const struct ranges *ranges)
{
    struct ir_value x = instruction->operands[0];
    if (fold_word_constants(instruction))
        return true;
    switch (instruction->operation) {
    case IR_ADD: return simplify_sum(instruction, ranges);
    case IR_SUBTRACT:
    case IR_SUBTRACT_CHECKED: return simplify_difference(instruction);
    case IR_MULTIPLY: return simplify_product(instruction, ranges);
    case IR_DIVIDE:
    case IR_REMAINDER:
    case IR_MODULO: return simplify_division(instruction, ranges);
    case IR_AND: return simplify_mask(instruction, ranges);
    case IR_SHIFT_RIGHT:
    case IR_SHIFT_RIGHT_SIGNED: return simplify_right_shift(instruction, ranges);
    case IR_OR:
    case IR_XOR:
    case IR_SHIFT_LEFT: return ir_is_word(instruction->operands[1], 0) && replace_by(instruction, x);
    case IR_ABSOLUTE: return range_of(ranges, x).low >= 0 && replace_by(instruction, x);
    case IR_SIGN_EXTEND: return simplify_extension(instruction, range_of(ranges, x));
    default: return false;
    }
}

/* ---- Decimals. Most constants are folded by way of their ranges. ---- */

static bool simplify_decimals(struct ir_instruction *instruction, const struct ranges *ranges)
{
    struct ir_module *module = ranges->procedure->module;
    struct ir_value x = instruction->operands[0], result = instruction->result;
    if (instruction->operation == IR_DECIMAL_TRUNCATE) {
        if (ir_is_constant(x))
            return replace_by(instruction, ir_decimal(module, ir_integer(module, x) % ir_power_of_ten(result.digits)));
        const struct ir_instruction *inner = ir_defined_by(ranges->procedure, x, IR_DECIMAL_TRUNCATE);
        if (inner && x.digits > result.digits) {
            instruction->operands[0] = inner->operands[0];
            instruction->cannot_interrupt = false;
            return true;
        }
        return x.digits <= result.digits && replace_by(instruction, x);
    }
    if (instruction->operand_count != 2 || !ir_is_constant(instruction->operands[1]) || x.digits > result.digits)
        return false;
    __int128 y = ir_integer(module, instruction->operands[1]);
    bool is_sum = instruction->operation == IR_ADD || instruction->operation == IR_SUBTRACT;
    bool is_product = instruction->operation == IR_MULTIPLY || instruction->operation == IR_DIVIDE;
    return ((is_sum && y == 0) || (is_product && y == 1)) && replace_by(instruction, x);
}

/* Where the range is one number. */
static bool fold_by_range(struct ir_instruction *instruction, const struct ranges *ranges)
{
    struct range range;
    if (!instruction->cannot_interrupt || instruction->operation == IR_SIGN_EXTEND ||
        !exact_range(ranges, instruction, &range) || range.low != range.high ||
        !range_within(range, range_of_type(instruction->result)))
        return false;
    return replace_by(instruction, instruction->result.type == IR_WORD
                                       ? ir_word((int32_t)range.low)
                                       : ir_decimal(ranges->procedure->module, range.low));
}

/* ---- Comparisons ---- */

static bool decide(struct ir_instruction *comparison, bool holds)
{
    if (comparison->operation == IR_COMPARE)
        return replace_by(comparison, ir_word(holds));
    ir_decide_branch(comparison->block, !holds);
    return true;
}

static bool compare_instead(struct ir_instruction *comparison, enum ir_relation relation, struct ir_value x,
                            struct ir_value y)
{
    comparison->relation = (uint8_t)relation;
    return rewrite(comparison, comparison->operation, x, y);
}

/* `x = 0` or `x /= 0`, where x says something about other values. A relation of floats has no exact opposite. */
static bool simplify_zero_test(struct ir_instruction *test, const struct ranges *ranges)
{
    struct ir_value x = test->operands[0];
    bool if_zero = test->relation == IR_EQUAL;
    const struct ir_instruction *inner = ir_defined_by(ranges->procedure, x, IR_COMPARE);
    if (inner && !(if_zero && ir_is_float(inner->operands[0].type)))
        return compare_instead(test, if_zero ? ir_opposite(inner->relation) : inner->relation, inner->operands[0],
                               inner->operands[1]);
    if ((inner = ir_defined_by(ranges->procedure, x, IR_XOR)))
        return compare_instead(test, test->relation, inner->operands[0], inner->operands[1]);
    if ((inner = with_constant(ranges, x, IR_SHIFT_RIGHT)) && inner->operands[1].number < 31)
        return compare_instead(test, if_zero ? IR_BELOW : IR_ABOVE_OR_EQUAL, inner->operands[0],
                               ir_word(1 << inner->operands[1].number));
    if ((inner = with_constant(ranges, x, IR_SHIFT_LEFT)) && inner->cannot_interrupt)
        return compare_instead(test, test->relation, inner->operands[0], ir_word(0));
    return !if_zero && test->operation == IR_COMPARE && range_within(range_of(ranges, x), (struct range){ 0, 1 }) &&
           replace_by(test, x);
}

static bool simplify_comparison(struct ir_instruction *comparison, const struct ranges *ranges)
{
    struct ir_value x = comparison->operands[0], y = comparison->operands[1];
    if (ir_is_float(x.type))
        return false;
    if (put_constant_second(comparison))
        return true;
    enum ir_relation relation = comparison->relation;
    struct range x_range = range_of(ranges, x), y_range = range_of(ranges, y);
    if (ir_is_constant(x))
        return decide(comparison, ir_relation_holds(relation, x_range.low, y_range.low));
    unsigned outcomes = ir_same(x, y) ? IR_EQUAL : possible_outcomes(x_range, y_range, relation & IR_UNSIGNED);
    if (!(outcomes & relation) || !(outcomes & ~relation))
        return decide(comparison, outcomes & relation);
    if (relation & IR_UNSIGNED && x_range.low >= 0 && y_range.low >= 0)
        return compare_instead(comparison, relation & ~(unsigned)IR_UNSIGNED, x, y);
    if (relation != IR_EQUAL && relation != IR_NOT_EQUAL)
        return false;
    if (ir_is_word(y, 1) && range_within(x_range, (struct range){ 0, 1 }))
        return compare_instead(comparison, ir_opposite(relation), x, ir_word(0));
    return ir_is_word(y, 0) && simplify_zero_test(comparison, ranges);
}

static bool simplify_switch(struct ir_instruction *instruction)
{
    struct ir_value index = instruction->operands[0];
    if (!ir_is_constant(index) || (uint32_t)index.number >= instruction->block->successors.count)
        return false;
    ir_decide_branch(instruction->block, (size_t)index.number);
    return true;
}

bool simplify_instruction(struct ir_instruction *instruction, const struct ranges *ranges)
{
    enum ir_operation operation = instruction->operation;
    if (ir_address_count(instruction))
        return simplify_access(instruction, ranges);
    if (operation == IR_COMPARE || operation == IR_BRANCH)
        return simplify_comparison(instruction, ranges);
    if (operation == IR_SWITCH)
        return simplify_switch(instruction);
    if (!ir_calculates(operation) || ir_is_float(instruction->result.type))
        return false;
    if ((ir_has_trait(instruction, IR_COMMUTES) && put_constant_second(instruction)) ||
        prove_safe(instruction, ranges) || fold_by_range(instruction, ranges))
        return true;
    if (operation == IR_CONVERT)
        return false;
    return instruction->result.type == IR_WORD ? simplify_words(instruction, ranges)
                                               : simplify_decimals(instruction, ranges);
}

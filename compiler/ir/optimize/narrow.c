/* Binary arithmetic for decimals.
 *
 * A decimal is an integer, so where its range fits in a word and it cannot overflow, word instructions give the same
 * value. They are ten times quicker, but each passage between the two forms costs about as much as one decimal
 * instruction. So the instructions that could change are gathered into groups, by the values that they pass to each
 * other, and a group changes if it gains more than its conversions cost. */
#include "compiler/ir/optimize/passes.h"
#include "compiler/ir/optimize/ranges.h"
#include "compiler/ir/partition.h"

/* What changing gains or costs, in rough proportion to the time under the translator. */
enum { GAIN_COPY = 1, GAIN_SIMPLE = 4, GAIN_MULTIPLY = 8, COST_CONVERSION = 4 };

struct member {
    struct set_link link;
    struct ir_instruction *instruction;
    float gain; /* of the whole group, in its root */
};

struct decimal {
    struct member *definition; /* NULL if that cannot change */
    struct member *user;       /* one that can change, of a value whose definition cannot */
    float wanted_packed;       /* how often */
    bool is_narrowed;
    struct ir_value word;
};

struct narrower {
    struct arena arena;
    struct ir_procedure *procedure;
    const struct effects *effects;
    const struct range *ranges;
    struct decimal *decimals; /* for each register */
    VECTOR(struct member *) members;
};

static struct range range_in(const struct narrower *narrower, struct ir_value value)
{
    if (ir_is_register(value)) {
        struct range range = narrower->ranges[value.number];
        return range.low <= range.high ? range : range_of_type(value);
    }
    __int128 number = ir_integer(narrower->procedure->module, value);
    return (struct range){ number, number };
}

/* Whether it fits a word, with `margin` to spare at each end. */
static bool fits(const struct narrower *narrower, struct ir_value value, __int128 margin)
{
    return value.type != IR_DECIMAL ||
           range_within(range_in(narrower, value), (struct range){ INT32_MIN + margin, INT32_MAX - margin });
}

/* What rounding adds to the magnitude before a shift to the right. */
static int32_t half_unit(const struct ir_instruction *shift)
{
    return (int32_t)ir_power_of_ten((unsigned)-shift->operands[1].number - 1) * shift->operands[2].number;
}

static bool operands_fit(const struct narrower *narrower, const struct ir_instruction *instruction)
{
    if (instruction->operation == IR_DECIMAL_SHIFT) {
        int32_t places = instruction->operands[1].number;
        return places >= -IR_SAFE_WORD_DIGITS && places <= IR_SAFE_WORD_DIGITS &&
               fits(narrower, instruction->operands[0], places < 0 ? half_unit(instruction) : 0);
    }
    IR_EACH_OPERAND (operand, instruction)
        if (!fits(narrower, *operand, 0))
            return false;
    return true;
}

/* Either kind of division by zero is ZERODIVIDE, but they leave different results to go on with. */
static bool divides_alike(const struct narrower *narrower, const struct ir_instruction *division)
{
    if (range_holds(range_in(narrower, division->operands[0]), INT32_MIN) &&
        range_holds(range_in(narrower, division->operands[1]), -1))
        return false;
    return !ir_may_interrupt(division) ||
           (!ir_may_resume(narrower->effects, division) &&
            division->result.digits >= (division->operation == IR_DIVIDE ? division->operands[0].digits : 0));
}

/* 0 if it cannot change. */
static int gain_of(const struct narrower *narrower, const struct ir_instruction *instruction)
{
    bool is_decimal = instruction->result.type == IR_DECIMAL ||
                      (instruction->operand_count && instruction->operands[0].type == IR_DECIMAL);
    if (!is_decimal || ir_address_count(instruction) || !fits(narrower, instruction->result, 0) ||
        !operands_fit(narrower, instruction))
        return 0;
    switch (instruction->operation) {
    case IR_PHI:
    case IR_COPY:
    case IR_DECIMAL_TRUNCATE: return GAIN_COPY;
    case IR_DIVIDE:
    case IR_REMAINDER:
    case IR_MODULO: return divides_alike(narrower, instruction) ? GAIN_MULTIPLY : 0;
    case IR_MULTIPLY: return ir_may_interrupt(instruction) ? 0 : GAIN_MULTIPLY;
    default: return ir_may_interrupt(instruction) ? 0 : GAIN_SIMPLE;
    }
}

static struct member *group_of(struct member *member)
{
    return set_root(&member->link);
}

static void join(struct member *x, struct member *y)
{
    const struct member *absorbed = set_join(&x->link, &y->link);
    if (absorbed)
        group_of(x)->gain += absorbed->gain;
}

static bool is_decimal_register(struct ir_value value)
{
    return ir_is_register(value) && value.type == IR_DECIMAL;
}

static void find_members(struct narrower *narrower)
{
    IR_EACH_BLOCK (block, narrower->procedure) {
        IR_EACH_INSTRUCTION (instruction, block) {
            int gain = gain_of(narrower, instruction);
            if (!gain) {
                IR_EACH_OPERAND (operand, instruction)
                    if (is_decimal_register(*operand))
                        narrower->decimals[operand->number].wanted_packed += ir_frequency(block);
                continue;
            }
            struct member *member = ARENA_NEW(&narrower->arena, struct member);
            *member = (struct member){ .instruction = instruction, .gain = (float)gain * ir_frequency(block) };
            VECTOR_PUSH(&narrower->arena, &narrower->members, member);
            if (is_decimal_register(instruction->result))
                narrower->decimals[instruction->result.number].definition = member;
        }
    }
}

static float frequency_of(const struct narrower *narrower, struct ir_value value)
{
    return ir_frequency(ir_definition(narrower->procedure, value)->block);
}

/* Whether it is better made packed again for each use than where it is made. */
static bool is_seldom_wanted_packed(const struct narrower *narrower, struct ir_value value)
{
    return narrower->decimals[value.number].wanted_packed < frequency_of(narrower, value);
}

static void form_groups(struct narrower *narrower)
{
    VECTOR_EACH (each, &narrower->members) {
        struct member *member = *each;
        struct ir_value result = member->instruction->result;
        if (is_decimal_register(result))
            group_of(member)->gain -= COST_CONVERSION * (is_seldom_wanted_packed(narrower, result)
                                                             ? narrower->decimals[result.number].wanted_packed
                                                             : frequency_of(narrower, result));
        IR_EACH_OPERAND (operand, member->instruction) {
            if (!is_decimal_register(*operand))
                continue;
            struct decimal *decimal = &narrower->decimals[operand->number];
            if (!decimal->definition && !decimal->user) {
                decimal->user = member;
                group_of(member)->gain -= COST_CONVERSION * frequency_of(narrower, *operand);
            }
            join(decimal->definition ? decimal->definition : decimal->user, member);
        }
    }
}

/* ---- Rewriting ---- */

static struct ir_builder builder_after(struct ir_instruction *instruction)
{
    struct ir_builder b = ir_builder_before(instruction);
    b.before = instruction->operation == IR_PHI ? ir_first_after_phis(instruction->block) : instruction->next;
    return b;
}

/* A value that stays decimal is converted where it is made. */
static struct ir_value word_for(struct narrower *narrower, struct ir_value value)
{
    if (value.type != IR_DECIMAL)
        return value;
    if (ir_is_constant(value))
        return ir_word((int32_t)ir_integer(narrower->procedure->module, value));
    struct decimal *decimal = &narrower->decimals[value.number];
    if (decimal->word.kind)
        return decimal->word;
    decimal->word = ir_register_like(narrower->procedure, ir_word(0));
    if (!decimal->definition) {
        struct ir_builder b = builder_after(ir_definition(narrower->procedure, value));
        struct ir_value low = value.digits > IR_WORD_DIGITS ? ir_decimal_truncate(&b, value, IR_WORD_DIGITS) : value;
        ir_add(&b, IR_CONVERT, decimal->word, 1)->operands[0] = low;
    }
    return decimal->word;
}

static struct ir_value shifted(struct ir_builder *b, const struct ir_instruction *shift, bool may_be_negative)
{
    struct ir_value x = shift->operands[0];
    int32_t places = shift->operands[1].number;
    if (places >= 0)
        return ir_binary(b, IR_MULTIPLY, x, ir_word((int32_t)ir_power_of_ten((unsigned)places)));
    struct ir_value half = ir_word(half_unit(shift));
    if (half.number && may_be_negative) {
        struct ir_value sign = ir_binary(b, IR_SHIFT_RIGHT_SIGNED, x, ir_word(31));
        half = ir_binary(b, IR_SUBTRACT, ir_binary(b, IR_XOR, sign, half), sign);
    }
    return ir_binary(b, IR_DIVIDE, ir_binary(b, IR_ADD, x, half), ir_word((int32_t)ir_power_of_ten((unsigned)-places)));
}

static struct ir_value truncated(struct ir_builder *b, struct ir_value x, bool may_lose_digits, struct ir_value result)
{
    if (!may_lose_digits)
        return x;
    struct ir_value remainder = ir_binary(b, IR_REMAINDER, x, ir_word((int32_t)ir_power_of_ten(result.digits)));
    if (ir_is_register(remainder))
        ir_definition(b->procedure, remainder)->is_seldom_needed = true;
    return remainder;
}

static void rewrite(struct narrower *narrower, struct ir_instruction *instruction)
{
    struct ir_value result = instruction->result;
    struct range first = range_in(narrower, instruction->operands[0]);
    IR_EACH_OPERAND (operand, instruction)
        *operand = word_for(narrower, *operand);
    struct ir_builder b = ir_builder_before(instruction);
    if (instruction->operation == IR_DECIMAL_SHIFT)
        ir_become_copy(instruction, shifted(&b, instruction, first.low < 0));
    else if (instruction->operation == IR_DECIMAL_TRUNCATE)
        ir_become_copy(instruction,
                       truncated(&b, instruction->operands[0],
                                 !instruction->cannot_interrupt && result.digits < IR_WORD_DIGITS, result));
    else if (instruction->operation == IR_CONVERT)
        ir_become_copy(instruction, instruction->operands[0]);
    if (result.type != IR_DECIMAL)
        return;
    instruction->cannot_interrupt = false;
    ir_set_result(instruction, word_for(narrower, result));
    narrower->decimals[result.number].is_narrowed = true;
    b = builder_after(instruction);
    ir_add(&b, IR_CONVERT, result, 1)->operands[0] = instruction->result;
}

/* A conversion that then has no use is dead code. */
static void convert_at_uses(const struct narrower *narrower, struct ir_instruction *user, uint32_t old_count)
{
    IR_EACH_OPERAND (operand, user) {
        if (!is_decimal_register(*operand) || (uint32_t)operand->number >= old_count ||
            !narrower->decimals[operand->number].is_narrowed || !is_seldom_wanted_packed(narrower, *operand))
            continue;
        struct ir_builder b = ir_builder_before(
            user->operation == IR_PHI ? user->block->predecessors.items[operand - user->operands]->last : user);
        struct ir_value word = narrower->decimals[operand->number].word;
        *operand = ir_register_like(b.procedure, *operand);
        ir_add(&b, IR_CONVERT, *operand, 1)->operands[0] = word;
    }
}

static bool has_decimals(const struct ir_procedure *procedure)
{
    IR_EACH_BLOCK (block, procedure)
        IR_EACH_INSTRUCTION (instruction, block)
            if (instruction->result.type == IR_DECIMAL)
                return true;
    return false;
}

void ir_narrow_decimals(struct ir_procedure *procedure, const struct effects *effects)
{
    if (!has_decimals(procedure))
        return;
    struct narrower narrower = { .procedure = procedure, .effects = effects };
    narrower.ranges = ir_number_values(procedure, effects, &narrower.arena);
    ir_remove_dead_code(procedure);
    ir_analyze_flow(procedure);
    uint32_t count = ir_register_count(procedure);
    narrower.decimals = ARENA_ARRAY(&narrower.arena, struct decimal, count);
    find_members(&narrower);
    form_groups(&narrower);
    VECTOR_EACH (member, &narrower.members)
        if (group_of(*member)->gain > 0)
            rewrite(&narrower, (*member)->instruction);
    IR_EACH_BLOCK (block, procedure)
        IR_EACH_INSTRUCTION (instruction, block)
            convert_at_uses(&narrower, instruction, count);
    arena_release(&narrower.arena);
    ir_remove_dead_code(procedure); /* or those conversions would stand for the ones at the uses */
    ir_simplify(procedure, effects);
}

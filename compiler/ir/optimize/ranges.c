#include "compiler/ir/optimize/ranges.h"

#include "compiler/ir/flow.h"

/* To be undone when the walk leaves the blocks that `block` dominates. */
struct narrowing {
    const struct ir_block *block;
    int32_t number;
    struct range earlier;
};

static const struct range not_reached = { 1, 0 };

static __int128 least(__int128 x, __int128 y)
{
    return x < y ? x : y;
}

static __int128 greatest(__int128 x, __int128 y)
{
    return x > y ? x : y;
}

static __int128 magnitude(struct range range)
{
    return greatest(-range.low, range.high);
}

static struct range either(struct range x, struct range y)
{
    return (struct range){ least(x.low, y.low), greatest(x.high, y.high) };
}

/* Where the two have nothing in common the code cannot be reached, and any answer is true. */
static struct range both(struct range x, struct range y)
{
    struct range common = { greatest(x.low, y.low), least(x.high, y.high) };
    return common.low <= common.high ? common : x;
}

struct range range_of_type(struct ir_value model)
{
    if (model.type != IR_DECIMAL)
        return WORD_RANGE;
    __int128 nines = ir_power_of_ten(model.digits) - 1;
    return (struct range){ -nines, nines };
}

static bool is_reached(const struct ranges *ranges, struct ir_value value)
{
    return !ir_is_register(value) || ((size_t)value.number < ranges->of.count &&
                                      ranges->of.items[value.number].low <= ranges->of.items[value.number].high);
}

struct range range_of(const struct ranges *ranges, struct ir_value value)
{
    if (ir_is_float(value.type) || !is_reached(ranges, value))
        return range_of_type(value);
    if (ir_is_register(value))
        return ranges->of.items[value.number];
    __int128 number = ir_integer(ranges->procedure->module, value);
    return (struct range){ number, number };
}

unsigned possible_outcomes(struct range x, struct range y, bool is_unsigned)
{
    if (is_unsigned && (x.low < 0 || y.low < 0))
        return IR_ANY_OUTCOME;
    return (x.low < y.high ? IR_LESS : 0U) | (x.high > y.low ? IR_GREATER : 0U) |
           (x.low <= y.high && y.low <= x.high ? IR_EQUAL : 0U);
}

/* ---- Arithmetic ---- */

static struct range product(struct range x, struct range y)
{
    struct range lows = { least(x.low * y.low, x.low * y.high), greatest(x.low * y.low, x.low * y.high) };
    return either(lows,
                  (struct range){ least(x.high * y.low, x.high * y.high), greatest(x.high * y.low, x.high * y.high) });
}

static __int128 drop_digits(__int128 number, unsigned places, int32_t rounding_digit)
{
    __int128 unit = ir_power_of_ten(places), bias = unit / 10 * rounding_digit;
    return (number + (number < 0 ? -bias : bias)) / unit;
}

static bool shifted_range(const struct ir_instruction *shift, struct range x, struct range *range)
{
    int32_t places = shift->operands[1].number, rounding_digit = shift->operands[2].number;
    if (places < 0) {
        *range = (struct range){ drop_digits(x.low, (unsigned)-places, rounding_digit),
                                 drop_digits(x.high, (unsigned)-places, rounding_digit) };
        return true;
    }
    if (ir_digits_of(magnitude(x)) + (unsigned)places > IR_DECIMAL_DIGITS)
        return false;
    *range = (struct range){ x.low * ir_power_of_ten((unsigned)places), x.high * ir_power_of_ten((unsigned)places) };
    return true;
}

bool exact_range(const struct ranges *ranges, const struct ir_instruction *instruction, struct range *range)
{
    if (!ir_has_trait(instruction, IR_PURE) || ir_address_count(instruction) || !instruction->operand_count)
        return false;
    struct range x = range_of(ranges, instruction->operands[0]);
    struct range y = instruction->operand_count > 1 ? range_of(ranges, instruction->operands[1]) : x;
    switch (instruction->operation) {
    case IR_COPY:
    case IR_SIGN_EXTEND:
    case IR_DECIMAL_TRUNCATE: *range = x; return true;
    case IR_CONVERT: *range = x; return !ir_is_float(instruction->operands[0].type);
    case IR_ADD:
    case IR_ADD_CHECKED: *range = (struct range){ x.low + y.low, x.high + y.high }; return true;
    case IR_SUBTRACT:
    case IR_SUBTRACT_CHECKED: *range = (struct range){ x.low - y.high, x.high - y.low }; return true;
    case IR_MULTIPLY:
    case IR_MULTIPLY_CHECKED: *range = product(x, y); return true;
    case IR_NEGATE:
    case IR_NEGATE_CHECKED: *range = (struct range){ -x.high, -x.low }; return true;
    case IR_ABSOLUTE:
    case IR_ABSOLUTE_CHECKED:
        *range = (struct range){ greatest(0, greatest(x.low, -x.high)), magnitude(x) };
        return true;
    case IR_SHIFT_LEFT:
        *range = product(x, (struct range){ (__int128)1 << (y.low & 63), (__int128)1 << (y.high & 63) });
        return range_within(y, (struct range){ 0, 63 });
    case IR_DECIMAL_SHIFT: return shifted_range(instruction, x, range);
    default: return false;
    }
}

static struct range divided(enum ir_operation operation, struct range x, struct range y)
{
    __int128 largest = greatest(magnitude(y) - 1, 0);
    if (operation == IR_MODULO)
        return (struct range){ 0, x.low >= 0 ? least(x.high, largest) : largest };
    if (operation == IR_REMAINDER)
        return (struct range){ least(0, greatest(x.low, -largest)), greatest(0, least(x.high, largest)) };
    if (y.low < 0)
        return (struct range){ -magnitude(x), magnitude(x) };
    __int128 smallest = greatest(y.low, 1);
    return (struct range){ least(x.low / smallest, 0), greatest(x.high / smallest, 0) };
}

static __int128 all_ones_above(__int128 number)
{
    __int128 ones = 0;
    while (ones < number)
        ones = 2 * ones + 1;
    return ones;
}

static struct range bitwise(enum ir_operation operation, struct range x, struct range y)
{
    bool is_shift_count = range_within(y, (struct range){ 0, 63 });
    switch (operation) {
    case IR_AND:
        if (x.low >= 0 || y.low >= 0)
            return (struct range){ 0, x.low < 0 ? y.high : y.low < 0 ? x.high : least(x.high, y.high) };
        return WORD_RANGE;
    case IR_SHIFT_RIGHT:
        if (is_shift_count && (x.low >= 0 || y.low > 0))
            return (struct range){ 0, (x.low >= 0 ? x.high : UINT32_MAX) >> y.low };
        return WORD_RANGE;
    case IR_SHIFT_RIGHT_SIGNED:
        return is_shift_count ? (struct range){ least(x.low >> y.low, 0), greatest(x.high >> y.low, 0) } : WORD_RANGE;
    default:
        return x.low >= 0 && y.low >= 0 ? (struct range){ 0, all_ones_above(greatest(x.high, y.high)) } : WORD_RANGE;
    }
}

static struct range room_for(const struct ir_instruction *instruction)
{
    return instruction->operation == IR_SIGN_EXTEND ? HALFWORD_RANGE : range_of_type(instruction->result);
}

static bool overflow_is_fatal(const struct ranges *ranges, const struct ir_instruction *instruction)
{
    return ir_may_interrupt(instruction) && !ir_may_resume(ranges->effects, instruction);
}

/* A decimal that loses digits keeps its sign, and only shrinks. */
static struct range after_overflow(const struct ranges *ranges, const struct ir_instruction *instruction,
                                   struct range exact)
{
    struct range room = room_for(instruction);
    if (range_within(exact, room) || overflow_is_fatal(ranges, instruction))
        return both(room, exact);
    return instruction->result.type == IR_DECIMAL ? both(room, either(exact, (struct range){ 0, 0 })) : room;
}

static struct range loaded(const struct ir_instruction *load)
{
    switch (load->format) {
    case IR_BYTE: return (struct range){ 0, UINT8_MAX };
    case IR_HALFWORD: return HALFWORD_RANGE;
    case IR_UNSIGNED_HALFWORD: return (struct range){ 0, UINT16_MAX };
    default: return range_of_type(load->result);
    }
}

static struct range computed(const struct ranges *ranges, const struct ir_instruction *instruction)
{
    const struct ir_value *values = ir_values(instruction);
    struct range range, room = room_for(instruction);
    if (exact_range(ranges, instruction, &range))
        return after_overflow(ranges, instruction, range);
    switch (instruction->operation) {
    case IR_DIVIDE:
    case IR_REMAINDER:
    case IR_MODULO:
        if (ir_may_interrupt(instruction) && ir_may_resume(ranges->effects, instruction))
            return room;
        return both(room, divided(instruction->operation, range_of(ranges, values[0]), range_of(ranges, values[1])));
    case IR_AND:
    case IR_OR:
    case IR_XOR:
    case IR_SHIFT_RIGHT:
    case IR_SHIFT_RIGHT_SIGNED:
        return bitwise(instruction->operation, range_of(ranges, values[0]), range_of(ranges, values[1]));
    case IR_COMPARE:
    case IR_COMPARE_BYTES: return (struct range){ 0, 1 };
    case IR_FIND_BYTE:
    case IR_SCAN: return (struct range){ 0, greatest(0, least(range_of(ranges, values[0]).high, IR_LENGTH_LIMIT)) };
    case IR_LOAD: return loaded(instruction);
    default: return room;
    }
}

/* ---- Branches ---- */

/* What is left of x if it stands in this relation to y. */
static struct range constrained(struct range x, enum ir_relation relation, struct range y)
{
    if (relation & IR_UNSIGNED && (y.low < 0 || (relation & IR_GREATER && x.low < 0)))
        return x;
    struct range allowed = { relation & IR_UNSIGNED ? 0 : x.low, x.high };
    int strictness = !(relation & IR_EQUAL);
    if (!(relation & IR_GREATER))
        allowed.high = y.high - strictness;
    if (!(relation & IR_LESS))
        allowed.low = y.low + strictness;
    if (relation == IR_NOT_EQUAL && y.low == y.high)
        allowed = (struct range){ x.low + (x.low == y.low), x.high - (x.high == y.low) };
    return both(x, allowed);
}

/* The branch that must have chosen the edge, and the relation that then held; NULL if there is none. */
static const struct ir_instruction *guard_of(const struct ir_block *from, const struct ir_block *to,
                                             enum ir_relation *relation)
{
    const struct ir_instruction *branch = from->last;
    if (branch->operation != IR_BRANCH || ir_is_float(branch->operands[0].type) ||
        from->successors.items[0] == from->successors.items[1])
        return NULL;
    *relation = ir_relation_toward(from, to);
    return branch;
}

static void set_range(struct ranges *ranges, int32_t number, struct range range)
{
    while (ranges->of.count <= (size_t)number)
        VECTOR_PUSH(ranges->arena, &ranges->of, not_reached);
    ranges->of.items[number] = range;
}

/* The walk adds a few registers as it simplifies. */
struct ranges ranges_start(struct ir_procedure *procedure, const struct effects *effects, struct arena *arena)
{
    struct ranges ranges = { .arena = arena, .effects = effects, .procedure = procedure };
    ranges.of.capacity = (size_t)ir_register_count(procedure) / 4 * 5;
    ranges.of.items = ARENA_ARRAY(arena, struct range, ranges.of.capacity);
    return ranges;
}

static void narrow(struct ranges *ranges, const struct ir_block *block, struct ir_value x, enum ir_relation relation,
                   struct ir_value y)
{
    if (!ir_is_register(x))
        return;
    struct range earlier = range_of(ranges, x);
    VECTOR_PUSH(ranges->arena, &ranges->narrowings, (struct narrowing){ block, x.number, earlier });
    set_range(ranges, x.number, constrained(earlier, relation, range_of(ranges, y)));
}

static void undo_last_narrowing(struct ranges *ranges)
{
    const struct narrowing *last = &ranges->narrowings.items[--ranges->narrowings.count];
    ranges->of.items[last->number] = last->earlier;
}

void ranges_enter_block(struct ranges *ranges, const struct ir_block *block)
{
    while (ranges->narrowings.count && !ir_dominates(VECTOR_LAST(&ranges->narrowings).block, block))
        undo_last_narrowing(ranges);
    enum ir_relation relation;
    const struct ir_instruction *branch =
        block->predecessors.count == 1 ? guard_of(block->predecessors.items[0], block, &relation) : NULL;
    if (!branch || branch->block != block->dominator)
        return;
    narrow(ranges, block, branch->operands[0], relation, branch->operands[1]);
    narrow(ranges, block, branch->operands[1], ir_mirrored(relation), branch->operands[0]);
}

/* ---- Phis ---- */

/* What the nearest branch on the way into a block leaves of a value. */
static struct range on_edge(const struct ranges *ranges, struct ir_value value, struct range range,
                            const struct ir_block *from, const struct ir_block *to)
{
    if (from->successors.count == 1 && from->predecessors.count == 1) {
        to = from;
        from = from->predecessors.items[0];
    }
    enum ir_relation relation;
    const struct ir_instruction *branch = guard_of(from, to, &relation);
    if (branch && ir_same(branch->operands[0], value))
        return constrained(range, relation, range_of(ranges, branch->operands[1]));
    if (branch && ir_same(branch->operands[1], value))
        return constrained(range, ir_mirrored(relation), range_of(ranges, branch->operands[0]));
    return range;
}

/* The addition of a step to the phi that `next` is, maybe cut to the variable's size; `room` is narrowed to that. */
static const struct ir_instruction *increment_of(const struct ranges *ranges, const struct ir_instruction *phi,
                                                 struct ir_value next, struct range *room)
{
    const struct ir_instruction *instruction = ir_definition(ranges->procedure, next);
    while (instruction && (instruction->operation == IR_COPY || instruction->operation == IR_SIGN_EXTEND ||
                           instruction->operation == IR_DECIMAL_TRUNCATE)) {
        *room = both(*room, room_for(instruction));
        instruction = ir_definition(ranges->procedure, instruction->operands[0]);
    }
    if (!instruction || ir_unchecked(instruction->operation) != IR_ADD)
        return NULL;
    *room = both(*room, room_for(instruction));
    return ir_same(instruction->operands[0], phi->result) ? instruction : NULL;
}

/* A counter that cannot wrap around never goes back past its first value. `known` holds for the phi already. */
static struct range from_first_value(const struct ranges *ranges, const struct ir_instruction *phi,
                                     struct ir_value next, struct range first, struct range known)
{
    struct range room = range_of_type(next);
    const struct ir_instruction *increment = increment_of(ranges, phi, next, &room);
    if (!increment)
        return known;
    struct range step = range_of(ranges, increment->operands[1]);
    bool cannot_wrap = range_within(room_for(increment), room) &&
                       (overflow_is_fatal(ranges, increment) || increment->cannot_interrupt);
    if (step.low >= 0 && first.low >= room.low && (cannot_wrap || known.high + step.high <= room.high))
        known.low = first.low;
    else if (step.high <= 0 && first.high <= room.high && (cannot_wrap || known.low + step.low >= room.low))
        known.high = first.high;
    return known;
}

/* An operand that comes round a loop has not been reached; what its instruction can give at all is known even so. */
static struct range of_phi(const struct ranges *ranges, const struct ir_instruction *phi)
{
    struct range first = not_reached, all = not_reached;
    struct ir_value next = IR_NO_VALUE;
    unsigned unreached_count = 0;
    for (uint32_t i = 0; i < phi->operand_count; i++) {
        struct ir_value operand = phi->operands[i];
        const struct ir_instruction *definition = ir_definition(ranges->procedure, operand);
        bool is_known = is_reached(ranges, operand);
        struct range range =
            is_known || definition->operation == IR_PHI ? range_of(ranges, operand) : computed(ranges, definition);
        range = on_edge(ranges, operand, range, phi->block->predecessors.items[i], phi->block);
        all = all.low <= all.high ? either(all, range) : range;
        if (is_known)
            first = first.low <= first.high ? either(first, range) : range;
        else
            next = operand;
        unreached_count += !is_known;
    }
    return unreached_count == 1 && first.low <= first.high ? from_first_value(ranges, phi, next, first, all) : all;
}

void ranges_note(struct ranges *ranges, const struct ir_instruction *instruction)
{
    if (ir_is_register(instruction->result) && !ir_is_float(instruction->result.type))
        set_range(ranges, instruction->result.number,
                  instruction->operation == IR_PHI ? of_phi(ranges, instruction) : computed(ranges, instruction));
}

struct range *ranges_finish(struct ranges *ranges)
{
    while (ranges->narrowings.count)
        undo_last_narrowing(ranges);
    set_range(ranges, (int32_t)ir_register_count(ranges->procedure), not_reached);
    return ranges->of.items;
}

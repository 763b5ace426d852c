/* An address is taken apart into a sum of multiples of values, and put together again in the order in which they
 * change: in `A(I, K)` under a loop on K, the array's place, its origin and the multiple of I become one base that can
 * be hoisted. Only arithmetic that serves addresses alone is taken apart, so that none is done twice. */
#include "base/memory.h"
#include "compiler/ir/optimize/passes.h"
#include "compiler/s390/shape.h"
#include "cpu360/opcodes.h"

/* A base is a multiple of BASE_STEP from its object or pointer, so that neighbouring fields share it. */
enum { TERM_LIMIT = 12, DEPTH_LIMIT = 12, BASE_STEP = 2048 };

/* value * multiplier * factor */
struct term {
    struct ir_value value, multiplier; /* the second is none, or a register that the loop does not change */
    uint32_t factor;
    uint32_t depth; /* of the innermost loop around the access that changes it */
};

/* A sum of terms, the least deep first, and a constant. */
struct linear {
    const struct ir_block *use;
    struct term terms[TERM_LIMIT];
    unsigned count;
    uint32_t constant;
    bool is_too_long;
};

struct shaper {
    struct ir_procedure *procedure;
    bool *is_value; /* each register: something other than an address needs it */
};

static bool is_linear(const struct ir_instruction *instruction)
{
    enum ir_operation operation = instruction->operation;
    if (operation == IR_SHIFT_LEFT)
        return ir_is_constant(instruction->operands[1]) && instruction->operands[1].number < 32;
    return (operation == IR_ADD || operation == IR_SUBTRACT || operation == IR_MULTIPLY) &&
           instruction->result.type == IR_WORD;
}

/* Backward through the dominator tree, so that a result's uses come before it; phis count as values in advance. */
static void find_values(struct shaper *shaper, const struct ir_flow *flow)
{
    IR_EACH_BLOCK (block, shaper->procedure)
        IR_EACH_PHI (phi, block)
            IR_EACH_OPERAND (operand, phi)
                if (ir_is_register(*operand))
                    shaper->is_value[operand->number] = true;
    for (size_t i = flow->blocks.count; i-- > 0;) {
        for (const struct ir_instruction *user = flow->blocks.items[i]->last; user; user = user->previous) {
            if (is_linear(user) && !shaper->is_value[user->result.number])
                continue;
            for (const struct ir_value *operand = ir_values(user); operand < user->operands + user->operand_count;
                 operand++)
                if (ir_is_register(*operand))
                    shaper->is_value[operand->number] = true;
        }
    }
}

static uint32_t depth_of_change(const struct linear *sum, struct ir_value value)
{
    const struct ir_instruction *definition = ir_definition(sum->use->procedure, value);
    const struct ir_loop *loop = definition ? sum->use->loop : NULL;
    while (loop && !ir_loop_holds(loop, definition->block))
        loop = loop->parent;
    return loop ? loop->depth : 0;
}

static void add_term(struct linear *sum, struct term term)
{
    for (unsigned i = 0; i < sum->count; i++) {
        if (ir_same(sum->terms[i].value, term.value) && ir_same(sum->terms[i].multiplier, term.multiplier)) {
            sum->terms[i].factor += term.factor;
            return;
        }
    }
    uint32_t value_depth = depth_of_change(sum, term.value), multiplier_depth = depth_of_change(sum, term.multiplier);
    term.depth = MAXIMUM(value_depth, multiplier_depth);
    sum->is_too_long |= sum->count == TERM_LIMIT;
    if (sum->is_too_long)
        return;
    unsigned place = sum->count++;
    for (; place > 0 && sum->terms[place - 1].depth > term.depth; place--)
        sum->terms[place] = sum->terms[place - 1];
    sum->terms[place] = term;
}

static struct term times(struct term term, struct ir_value value, uint32_t factor)
{
    return (struct term){ value, term.multiplier, term.factor * factor, 0 };
}

/* (I - lower bound) * multiplier is worth spreading out if the loop leaves the multiplier alone. */
static bool spreads(const struct linear *sum, struct term term, struct ir_value multiplier)
{
    return !term.multiplier.kind && depth_of_change(sum, multiplier) < ir_loop_depth(sum->use);
}

static void take_apart(const struct shaper *shaper, struct linear *sum, struct term term, unsigned levels)
{
    const struct ir_instruction *definition = ir_definition(shaper->procedure, term.value);
    if (!definition && term.multiplier.kind) {
        add_term(sum, (struct term){ term.multiplier, IR_NO_VALUE, term.factor * (uint32_t)term.value.number, 0 });
        return;
    }
    if (!definition) {
        sum->constant += term.factor * (uint32_t)term.value.number;
        return;
    }
    if (!is_linear(definition) || shaper->is_value[term.value.number] || levels++ == DEPTH_LIMIT) {
        add_term(sum, term);
        return;
    }
    struct ir_value x = definition->operands[0], y = definition->operands[1];
    if (definition->operation == IR_ADD || definition->operation == IR_SUBTRACT) {
        take_apart(shaper, sum, times(term, x, 1), levels);
        take_apart(shaper, sum, times(term, y, definition->operation == IR_ADD ? 1 : -1U), levels);
    } else if (ir_is_constant(y)) {
        uint32_t factor = definition->operation == IR_MULTIPLY ? (uint32_t)y.number : 1U << y.number;
        take_apart(shaper, sum, times(term, x, factor), levels);
    } else if (spreads(sum, term, y)) {
        take_apart(shaper, sum, (struct term){ x, y, term.factor, 0 }, levels);
    } else {
        add_term(sum, term);
    }
}

static struct ir_value plus(struct ir_builder *b, struct ir_value sum, struct term term)
{
    bool subtracts = sum.kind && (int32_t)term.factor < 0;
    struct ir_value product =
        term.multiplier.kind ? ir_binary(b, IR_MULTIPLY, term.value, term.multiplier) : term.value;
    product = ir_binary(b, IR_MULTIPLY, product, ir_word((int32_t)(subtracts ? -term.factor : term.factor)));
    return sum.kind ? ir_binary(b, subtracts ? IR_SUBTRACT : IR_ADD, sum, product) : product;
}

/* Gives the base that an automatic object needs, if any, and leaves the displacement from it in `offset`. */
static struct ir_value base_of_automatic(struct ir_builder *b, struct ir_object *object, bool has_own_base,
                                         int32_t *offset)
{
    uint32_t in_frame = object->location + (uint32_t)*offset;
    bool is_near = in_frame <= DISPLACEMENT_LIMIT, is_own = object->procedure == b->procedure;
    if (is_near && is_own && !has_own_base)
        return IR_NO_VALUE;
    int32_t step = is_near ? 0 : (int32_t)(in_frame & -(uint32_t)BASE_STEP);
    *offset = (int32_t)(in_frame - (uint32_t)step);
    return ir_binary(b, IR_ADD, ir_frame(b, object->procedure), ir_word(step));
}

/* The index takes the terms that change fastest, and at least the last. With no object, one is left to be the base. */
static unsigned first_term_of_index(const struct linear *sum, bool has_object)
{
    unsigned first = sum->count ? sum->count - 1 : 0;
    while (first > (has_object ? 0 : 1) && sum->terms[first - 1].depth == sum->terms[sum->count - 1].depth)
        first--;
    return first;
}

static void shape(const struct shaper *shaper, struct ir_instruction *instruction, unsigned which)
{
    struct ir_address address = ir_address_of(instruction, which);
    struct linear sum = { .use = instruction->block, .constant = (uint32_t)address.offset };
    take_apart(shaper, &sum, (struct term){ .value = address.base, .factor = 1 }, 0);
    take_apart(shaper, &sum, (struct term){ .value = address.index, .factor = 1 }, 0);
    if (sum.is_too_long || (instruction->operation == IR_ADDRESS && !sum.count))
        return;

    unsigned first_fast = first_term_of_index(&sum, address.object != NULL);
    struct ir_builder b = ir_builder_before(instruction);
    struct ir_place place = { address.object, (int32_t)sum.constant, true };
    struct ir_value base = IR_NO_VALUE, index = IR_NO_VALUE;
    if (address.object && address.object->kind == IR_AUTOMATIC) {
        base = base_of_automatic(&b, address.object, first_fast > 0, &place.offset);
        place.is_resolved = base.kind != IR_NONE;
    } else if (address.object) {
        place.is_resolved = false;
    }
    for (unsigned i = 0; i < sum.count; i++)
        *(i < first_fast ? &base : &index) = plus(&b, i < first_fast ? base : index, sum.terms[i]);
    if (!address.object && base.kind && (uint32_t)place.offset > DISPLACEMENT_LIMIT) {
        base = ir_binary(&b, IR_ADD, base, ir_word(place.offset & -BASE_STEP));
        place.offset &= BASE_STEP - 1;
    }
    instruction->places[which] = place;
    instruction->operands[2 * which] = base.kind || !place.is_resolved ? base : index;
    instruction->operands[2 * which + 1] = base.kind || !place.is_resolved ? index : IR_NO_VALUE;
}

void shape_addresses(struct ir_procedure *procedure, const struct effects *effects)
{
    struct arena scratch = { 0 };
    const struct ir_flow *flow = ir_analyze_flow(procedure);
    struct shaper shaper = { procedure, ARENA_ARRAY(&scratch, bool, ir_register_count(procedure)) };
    find_values(&shaper, flow);
    IR_EACH_BLOCK (block, procedure)
        IR_EACH_INSTRUCTION (instruction, block)
            for (unsigned which = 0; which < ir_address_count(instruction); which++)
                shape(&shaper, instruction, which);
    arena_release(&scratch);
    ir_simplify(procedure, effects);
}

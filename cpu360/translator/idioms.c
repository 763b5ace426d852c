/* Host code for rows of instructions that are better done together: a copy and what changes it, the load of a constant,
 * a product and the check that it fits, and a branch around one small change to a register, which the host would often
 * mispredict. A row stops, if at all, before it has done anything, or for an overflow at its end. */
#include "cpu360/translator/generator.h"

/* The step so many after the current one, if that is laid out next and nothing else leads to it; else NULL. */
static const struct step *following(const struct generator *g, unsigned distance)
{
    const struct step *step = g->step;
    for (; step && distance; distance--)
        step = step->next && !step->next->is_join ? step->next : NULL;
    return step;
}

static enum opcode opcode_of(const struct step *step)
{
    return step ? step->site->instruction.opcode : OP_INVALID;
}

static struct x86_operand first_of(const struct generator *g, const struct step *step)
{
    return general_register(g, step->site->instruction.r1);
}

/* For an instruction whose second operand is a register or an immediate. */
static struct x86_operand second_of(const struct generator *g, const struct step *step)
{
    uint32_t value;
    return known_second_value(g->cpu, step, &value) ? immediate((int32_t)value)
                                                    : general_register(g, step->site->instruction.r2);
}

/* ---- LR, then SLL or ALR ---- */

static bool find_sum(const struct generator *g, const struct step *change, unsigned source, struct x86_operand *sum)
{
    uint32_t places;
    if (opcode_of(change) == OP_SLL && known_second_address(change, &places) && places <= 3) {
        *sum = indexed(NO_REGISTER, source, places, 0);
        return true;
    }
    if (opcode_of(change) != OP_ALR || change->code_is_used || change->site->instruction.r2 == g->in->r1)
        return false;
    struct x86_operand addend = second_of(g, change);
    *sum = addend.kind == X86_IMMEDIATE ? memory(source, addend.value) : indexed(source, addend.base, 0, 0);
    return !is_memory(addend);
}

static unsigned copy_and_change(struct generator *g)
{
    const struct step *change = following(g, 1);
    struct x86_operand to = first_of(g, g->step), from = general_register(g, g->in->r2), sum;
    if (!change || change->site->instruction.r1 != g->in->r1 || is_memory(to) || is_memory(from) ||
        !find_sum(g, change, from.base, &sum))
        return 0;
    x86_load_address(g->x, 4, to.base, sum);
    if (opcode_of(change) == OP_ALR)
        g->flags = FLAGS_NONE;
    return 2;
}

/* ---- LARL, then L of the constant there ---- */

static unsigned load_constant(struct generator *g)
{
    const struct step *load = following(g, 1);
    uint32_t value;
    if (opcode_of(load) != OP_L || load->site->instruction.r1 != g->in->r1 || !known_second_value(g->cpu, load, &value))
        return 0;
    move_word(g, first_of(g, load), immediate((int32_t)value));
    return 2;
}

/* ---- M, then SLDA 32 to check that the product fits a word ---- */

static unsigned checked_product(struct generator *g)
{
    const struct step *check = following(g, 1);
    uint32_t places;
    if (opcode_of(check) != OP_SLDA || check->site->instruction.r1 != g->in->r1 || g->step->flow != FLOW_NEXT ||
        !known_second_address(check, &places) || places != 32 || stops_too_often(g->step))
        return 0;
    struct x86_operand factor = second_value(g, RDX), odd = ODD;
    x86_move(g->x, 4, reg(RAX), factor);
    x86_op(g->x, X86_IMUL, 4, RAX, odd);
    decline_if(g, IF_OVERFLOW);
    move_word(g, first_of(g, check), reg(RAX));
    move_word(g, odd, immediate(0));
    set_step(g, check, FLAGS_NONE);
    set_code_by_testing(g, reg(RAX));
    return 2;
}

/* ---- Branches around ---- */

static bool is_plain_load(const struct step *step)
{
    return opcode_of(step) == OP_LR || opcode_of(step) == OP_LHI;
}

static void move_if(struct generator *g, enum x86_condition condition, unsigned to, struct x86_operand from)
{
    x86_op(g->x, X86_CMOV + condition, 4, to, from.kind == X86_IMMEDIATE ? reg(in_register(g, from, RCX)) : from);
}

static void load_if(struct generator *g, enum x86_condition condition, const struct step *load)
{
    unsigned to = in_register(g, first_of(g, load), RAX);
    move_if(g, condition, to, second_of(g, load));
    move_word(g, first_of(g, load), reg(to));
}

/* Adds zero if the condition does not hold, which cannot overflow. */
static void add_if(struct generator *g, enum x86_condition condition, const struct step *addition)
{
    enum opcode opcode = opcode_of(addition);
    x86_move(g->x, 4, reg(RAX), immediate(0));
    move_if(g, condition, RAX, second_of(g, addition));
    set_step(g, addition, FLAGS_NONE);
    x86_arithmetic(g->x, opcode == OP_SR || opcode == OP_SLR ? X86_SUB : X86_ADD, 4, first_of(g, addition), reg(RAX));
    if (opcode != OP_ALR && opcode != OP_SLR)
        x86_jump(g->x, IF_OVERFLOW, stop_label(g, STOP_OVERFLOW));
}

static bool is_plain_addition(const struct step *step)
{
    enum opcode opcode = opcode_of(step);
    return (opcode == OP_AHI || opcode == OP_AR || opcode == OP_SR || opcode == OP_ALR || opcode == OP_SLR) &&
           !step->code_is_used && !stops_too_often(step);
}

/* Whether each way has one load, and the first then jumps to where the second goes on. */
static bool chooses_between_loads(const struct generator *g)
{
    const struct step *jump = following(g, 2), *other = g->step->branch;
    return is_plain_load(following(g, 1)) && opcode_of(jump) == OP_BRC && jump->flow == FLOW_JUMP && jump->branch &&
           is_plain_load(other) && other->next == jump->branch && other->address > jump->address;
}

/* Of two loads, the jump between them is left to lead to the end of both. */
static unsigned branch_around(struct generator *g)
{
    const struct step *skipped = following(g, 1), *target = g->step->branch;
    if (g->step->flow != FLOW_BRANCH || g->flags == FLAGS_NONE || !skipped || !target)
        return 0;
    enum x86_condition taken = test_branch_mask(g, g->in->r1);
    if (taken == ALWAYS || taken == NEVER)
        return 0;
    if (chooses_between_loads(g)) {
        load_if(g, taken ^ 1, skipped);
        load_if(g, taken, target);
    } else if (skipped->next == target && is_plain_load(skipped)) {
        load_if(g, taken ^ 1, skipped);
    } else if (skipped->next == target && is_plain_addition(skipped)) {
        add_if(g, taken ^ 1, skipped);
    } else {
        return 0;
    }
    return 2;
}

unsigned generate_idiom(struct generator *g)
{
    switch (g->in->opcode) {
    case OP_LR: return copy_and_change(g);
    case OP_LARL: return load_constant(g);
    case OP_M:
    case OP_MR: return checked_product(g);
    case OP_BRC: return branch_around(g);
    default: return 0;
    }
}

/* Which guest registers a region keeps in host registers. */
#include "cpu360/translator/translation.h"

#define NONE NO_REGISTER
#define SIXTEEN_NONE NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE

const struct register_map empty_map = { { SIXTEEN_NONE, SIXTEEN_NONE }, { SIXTEEN_NONE }, 0 };

/* The registers that compiled code uses most. */
const struct register_map standard_map = {
    { NONE, RBX, RSI, RDI, R8, R9, R10, R11, R12, NONE, NONE, NONE, NONE, R13, R14, R15, SIXTEEN_NONE },
    { SIXTEEN_NONE },
    0,
};

/* What departing from the standard map costs at the entry or at a call, counted in uses of a register in memory. */
enum { CHANGE_COST = 4 };

struct demand {
    uint64_t uses[GUEST_REGISTER_COUNT];
    uint64_t cost;         /* of departing from the standard map: a store and a load at each way in and out */
    register_set binary;   /* the floating-point registers that binary instructions use */
    register_set not_long; /* and those that are used by halves or in pairs */
    register_set not_short;
};

static void count_floating(struct demand *demand, const struct step *step, unsigned use, unsigned number)
{
    if (!(use & USE_FLOATING))
        return;
    demand->uses[FIRST_FLOATING + number] +=
        (uint64_t)step->weight * ((use & USE_READS) && (use & USE_WRITES) ? 2U : 1U);
    if (opcode_is_ieee(step->effective->opcode))
        demand->binary |= (register_set)(1U << number);
    if ((use & USE_SIZE) != 4)
        demand->not_short |= (register_set)(1U << number);
    /* ME and MER make a long product of the left half. */
    if ((use & USE_SIZE) != 8 || step->effective->opcode == OP_ME || step->effective->opcode == OP_MER)
        demand->not_long |= (register_set)(1U << number);
}

static struct demand measure_demand(const struct region *region)
{
    struct demand demand = { .cost = CHANGE_COST };
    for (size_t i = 0; i < region->count; i++) {
        const struct step *step = region->steps[i];
        const struct instruction *in = step->effective;
        unsigned read = step->reads & ~(unsigned)step->before.known;
        for (unsigned number = 0; number < 16; number++)
            demand.uses[number] += (uint64_t)step->weight * ((read >> number & 1) + has_register(step->writes, number));
        count_floating(&demand, step, opcode_table[in->opcode].first, in->r1);
        count_floating(&demand, step, opcode_table[in->opcode].second, in->r2);
        if (step->flow == FLOW_CALL)
            demand.cost += CHANGE_COST * (uint64_t)step->weight;
    }
    for (unsigned number = 0; number < 16; number++)
        if (has_register(demand.binary | demand.not_long, number))
            demand.uses[FIRST_FLOATING + number] = 0;
    return demand;
}

/* Gives the host register of its least user to the greatest user that has none, if that pays. */
static bool improve(struct register_map *map, const struct demand *demand)
{
    unsigned least = 0, greatest = 0;
    uint64_t least_uses = UINT64_MAX, greatest_uses = 0;
    for (unsigned number = 0; number < GUEST_REGISTER_COUNT; number++) {
        if (map->general[number] != NONE && demand->uses[number] < least_uses)
            least = number, least_uses = demand->uses[number];
        if (map->general[number] == NONE && demand->uses[number] > greatest_uses)
            greatest = number, greatest_uses = demand->uses[number];
    }
    if (greatest_uses <= least_uses + demand->cost)
        return false;
    map->general[greatest] = map->general[least];
    map->general[least] = NONE;
    return true;
}

struct register_map choose_register_map(const struct region *region)
{
    struct register_map map = standard_map;
    struct demand demand = measure_demand(region);
    while (improve(&map, &demand))
        continue;
    for (unsigned number = 0, next = XMM2; number < 16 && next < WORD_REVERSAL; number++)
        if (has_register(demand.binary, number))
            map.vector[number] = (uint8_t)next++;
    map.left_halves = demand.binary & (register_set)~demand.not_short;
    return map;
}

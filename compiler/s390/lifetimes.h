/* When each virtual register is live, as spans of positions in the order of the code.
 *
 * Instruction n reads its operands at position 2 n and assigns its result at 2 n + 1, so a result can take the place of
 * an operand that is not needed again. A folded instruction has the positions of the one that uses it. */
#pragma once

#include "compiler/ir/flow.h"
#include "compiler/ir/partition.h"

struct span {
    uint32_t start, end; /* the end is not part of it */
};

/* Of one register, or of several that copies connect and that are never live together. */
struct lifetime {
    struct set_link link;       /* the root holds for all */
    VECTOR(struct span) spans;  /* ascending */
    struct lifetime *neighbour; /* one whose real register it would do well to share */
    struct ir_instruction *definition;
    uint32_t definition_count;
    float weight; /* how often it is used or assigned */
    enum ir_type type;
};

struct lifetimes {
    struct lifetime *of; /* each register */
    uint32_t position_count;
    VECTOR(uint32_t) calls; /* where each call of a procedure reads its operands */
};

/* The procedure has no phis, and its loops are known. */
struct lifetimes find_lifetimes(const struct ir_procedure *procedure, struct arena *arena);

/* Joins the lifetimes at the two ends of each copy, where they do not overlap. */
void join_copies(const struct ir_procedure *procedure, struct lifetimes *lifetimes, struct arena *arena);

static inline struct lifetime *lifetime_root(struct lifetime *lifetime)
{
    return set_root(&lifetime->link);
}

/* Whether its value can be made again at any point, from no other register. */
bool is_recomputable(const struct lifetime *lifetime);

/* The least and the greatest value that each word or decimal register can have.
 *
 * They are found in one walk down the dominator tree. Below a branch, the ranges of its operands are narrowed for as
 * long as the walk stays there. */
#pragma once

#include "compiler/ir/optimize/effects.h"

struct range {
    __int128 low, high;
};

struct ranges {
    struct arena *arena;
    const struct effects *effects;
    struct ir_procedure *procedure;
    VECTOR(struct range) of; /* each register; empty, with low above high, until its instruction is reached */
    VECTOR(struct narrowing) narrowings;
};

struct ranges ranges_start(struct ir_procedure *procedure, const struct effects *effects, struct arena *arena);
void ranges_enter_block(struct ranges *ranges, const struct ir_block *block);
void ranges_note(struct ranges *ranges, const struct ir_instruction *instruction);
struct range *ranges_finish(struct ranges *ranges); /* each register's, wherever it is used */

struct range range_of(const struct ranges *ranges, struct ir_value value);
struct range range_of_type(struct ir_value model);

/* Of the true result of an addition, a subtraction, a multiplication, a shift or a change of sign, before any overflow.
 * False for other instructions. */
bool exact_range(const struct ranges *ranges, const struct ir_instruction *instruction, struct range *range);

/* The outcomes that comparing the two may have, as a relation. */
unsigned possible_outcomes(struct range x, struct range y, bool is_unsigned);

static inline bool range_within(struct range inner, struct range outer)
{
    return inner.low >= outer.low && inner.high <= outer.high;
}

static inline bool range_holds(struct range range, __int128 number)
{
    return range.low <= number && number <= range.high;
}

#define WORD_RANGE ((struct range){ INT32_MIN, INT32_MAX })
#define HALFWORD_RANGE ((struct range){ INT16_MIN, INT16_MAX })

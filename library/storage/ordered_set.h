/* A set of numbers that finds the neighbours of any number in logarithmic time. A zeroed set is empty. */
#pragma once

#include <stdint.h>

#include "base/vector.h"

struct ordered_set {
    VECTOR(struct set_node) nodes; /* are named by their index; 0 is none */
    uint32_t root, spare;
};

/* A member is never 0, which stands for "none" in the answers. */
void ordered_set_add(struct ordered_set *set, uint64_t member);
void ordered_set_remove(struct ordered_set *set, uint64_t member);
uint64_t ordered_set_below(const struct ordered_set *set, uint64_t bound); /* the greatest member < bound */
uint64_t ordered_set_above(const struct ordered_set *set, uint64_t bound); /* the least member > bound */
void ordered_set_clear(struct ordered_set *set);

/* One to one, and each bit of the result depends on all of the number. */
uint64_t scramble(uint64_t number);

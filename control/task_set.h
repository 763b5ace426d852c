/* A set of task numbers. It is walked in their order, and at a cost that does not grow with those that it lacks. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "shm/shm.h"

struct task_set {
    uint64_t words[TASK_NUMBER_WORDS];
};

static inline void task_set_put(struct task_set *set, unsigned number, bool is_member)
{
    uint64_t *word = &set->words[number / 64], bit = 1ULL << number % 64;
    *word = is_member ? *word | bit : *word & ~bit;
}

/* The lowest member above `number`, or NO_TASK. */
static inline unsigned task_set_next(const struct task_set *set, unsigned number)
{
    for (number++; number < TASK_NUMBER_LIMIT; number = (number / 64 + 1) * 64) {
        uint64_t rest = set->words[number / 64] >> number % 64;
        if (rest)
            return number + (unsigned)__builtin_ctzll(rest);
    }
    return NO_TASK;
}

static inline bool task_set_is_empty(const struct task_set *set)
{
    return task_set_next(set, NO_TASK) == NO_TASK;
}

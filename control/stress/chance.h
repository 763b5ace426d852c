/* Seeded random numbers, whose state can lie in shared memory, and the constants of hashing. */
#pragma once

#include <stdint.h>
#include <stdlib.h>

#include "base/map.h"

/* Odd multipliers that spread a key over all 64 bits. Saved schedules depend on both. */
#define GOLDEN_MULTIPLIER 0x9E3779B97F4A7C15ULL
#define FNV_MULTIPLIER 0x100000001B3ULL

struct chance {
    unsigned short state[3];
};

static inline struct chance chance_from(uint64_t seed)
{
    uint64_t mixed = hash_bytes(&seed, sizeof seed) * GOLDEN_MULTIPLIER >> 16;
    return (struct chance){ { (unsigned short)mixed, (unsigned short)(mixed >> 16), (unsigned short)(mixed >> 32) } };
}

static inline uint32_t chance_below(struct chance *chance, uint32_t limit)
{
    return (uint32_t)((uint64_t)nrand48(chance->state) * limit >> 31);
}

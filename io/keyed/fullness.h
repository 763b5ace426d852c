/* How much of each region of a data set is known to be in use, so that a search for space can pass over a run of full
 * regions at once. It is a tree in which a branch knows its least full region, and it has nodes only where something
 * has been noted. It lies in shared memory. NULL knows nothing. */
#pragma once

#include <stdint.h>

struct fullness;

void fullness_note(struct fullness **fullness, uint32_t region, uint16_t used);

/* The first region, from this one on, of which no more than `most_used` is known to be in use; it may lie beyond the
 * data set. */
uint32_t fullness_next_with_space(const struct fullness *fullness, uint32_t region, uint16_t most_used);

void fullness_forget(struct fullness **fullness);

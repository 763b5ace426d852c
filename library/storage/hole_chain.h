/* The chain of an area's holes, which the manuals call free elements.
 *
 * A hole starts with its length and the offset of the next smaller hole, or 0. Of equal holes the higher comes first.
 * No hole touches another, or the unused part of the area. An area is the program's to overwrite, so every step along
 * the chain is checked, and any of these functions may raise ERROR. */
#pragma once

#include "library/storage/hole_index.h"

enum { AREA_UNIT = 8 }; /* every length and offset is a multiple of it */

/* An area during one ALLOCATE or FREE. */
struct area {
    uint32_t address;
    uint8_t *bytes;
    uint32_t end; /* the offset at which the extent ends */
    struct hole_index *index;
    uint32_t steps; /* along the chain, so far */
};

struct neighbours {
    struct hole before, from; /* the nearest holes that start before an offset, and at or after it */
};

_Noreturn void area_refuse_damaged(void);

/* These two enclose all use of the others. */
void chain_open(struct area *area);
void chain_close(struct area *area);

struct hole chain_best_fit(struct area *area, uint32_t length); /* the lowest of the smallest that are long enough */
struct neighbours chain_neighbours(struct area *area, uint32_t offset);
void chain_insert(struct area *area, struct hole hole);
void chain_remove(struct area *area, struct hole hole);

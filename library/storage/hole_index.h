/* What a process remembers of the holes of an area whose chain is long, so that it need not walk the chain.
 *
 * The area itself is the truth. It can be assigned, read into, overlaid, or changed by another task, and nobody tells
 * the index. But every change to the holes changes their checksum in the area's header, so an index is used only while
 * the header is the one that this process left. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "library/abi/linkage.h"
#include "library/storage/ordered_set.h"

struct hole {
    uint32_t offset, length; /* both 0 for none */
};

struct hole_index {
    uint32_t area;
    uint8_t header[AREA_HEADER_SIZE];
    unsigned long_walks; /* since somebody else changed the area */
    bool complete;       /* the sets hold all the holes; otherwise they are empty */
    struct ordered_set by_rank, by_offset;
};

/* The chain runs from the highest rank to the lowest. */
static inline uint64_t hole_rank(struct hole hole)
{
    return (uint64_t)hole.length << 32 | hole.offset;
}

struct hole_index *hole_index_find(uint32_t area); /* NULL if the area never had one; emptied if it is out of date */
struct hole_index *hole_index_new(uint32_t area);
void hole_index_empty(struct hole_index *index);
void hole_index_note_header(struct hole_index *index);

void hole_index_add(struct hole_index *index, struct hole hole);
void hole_index_remove(struct hole_index *index, struct hole hole);

struct hole hole_index_ranked_above(const struct hole_index *index, struct hole hole);
struct hole hole_index_before(const struct hole_index *index, uint32_t offset);
struct hole hole_index_from(const struct hole_index *index, uint32_t offset);

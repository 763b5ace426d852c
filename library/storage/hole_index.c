#include "library/storage/hole_index.h"

#include <string.h>

#include "base/map.h"
#include "library/program/runtime.h"

static struct {
    struct arena arena;
    struct map by_area;
    VECTOR(struct hole_index *) all;
    size_t next_to_check;
} indexes;

static const uint8_t *header_of(const struct hole_index *index)
{
    return runtime.storage.window + index->area;
}

void hole_index_empty(struct hole_index *index)
{
    ordered_set_clear(&index->by_rank);
    ordered_set_clear(&index->by_offset);
    index->complete = false;
    index->long_walks = 0;
}

static void empty_if_out_of_date(struct hole_index *index)
{
    if (memcmp(index->header, header_of(index), AREA_HEADER_SIZE) != 0)
        hole_index_empty(index);
}

void hole_index_note_header(struct hole_index *index)
{
    memcpy(index->header, header_of(index), AREA_HEADER_SIZE);
}

struct hole_index *hole_index_find(uint32_t area)
{
    struct hole_index *index = indexes.all.count ? map_get_bytes(&indexes.by_area, &area, sizeof area) : NULL;
    if (index)
        empty_if_out_of_date(index);
    return index;
}

/* Nothing says when an area's life ends, so each new index looks at two old ones, to give their memory back. */
struct hole_index *hole_index_new(uint32_t area)
{
    for (int checked = 0; checked < 2 && indexes.all.count; checked++)
        empty_if_out_of_date(indexes.all.items[indexes.next_to_check++ % indexes.all.count]);
    struct hole_index *index = arena_allocate(&indexes.arena, sizeof *index);
    index->area = area;
    map_put_bytes(&indexes.arena, &indexes.by_area, &area, sizeof area, index);
    VECTOR_PUSH(NULL, &indexes.all, index);
    return index;
}

static uint64_t position(struct hole hole)
{
    return (uint64_t)hole.offset << 32 | hole.length;
}

static struct hole hole_at_position(uint64_t member)
{
    return (struct hole){ .offset = (uint32_t)(member >> 32), .length = (uint32_t)member };
}

void hole_index_add(struct hole_index *index, struct hole hole)
{
    ordered_set_add(&index->by_rank, hole_rank(hole));
    ordered_set_add(&index->by_offset, position(hole));
}

void hole_index_remove(struct hole_index *index, struct hole hole)
{
    ordered_set_remove(&index->by_rank, hole_rank(hole));
    ordered_set_remove(&index->by_offset, position(hole));
}

struct hole hole_index_ranked_above(const struct hole_index *index, struct hole hole)
{
    uint64_t rank = ordered_set_above(&index->by_rank, hole_rank(hole));
    return (struct hole){ .offset = (uint32_t)rank, .length = (uint32_t)(rank >> 32) };
}

struct hole hole_index_before(const struct hole_index *index, uint32_t offset)
{
    return hole_at_position(ordered_set_below(&index->by_offset, position((struct hole){ offset, 0 })));
}

struct hole hole_index_from(const struct hole_index *index, uint32_t offset)
{
    return hole_at_position(ordered_set_above(&index->by_offset, position((struct hole){ offset, 0 })));
}

/* Each question about the chain is answered from the area's index if it has one, and otherwise by a walk. An answer
 * from the index is first held against the area's bytes; if they disagree, the index goes and the walk decides. */
#include "library/storage/hole_chain.h"

#include "library/program/runtime.h"

enum { HOLE_LENGTH = 0, HOLE_NEXT = 4 };
enum { ONCODE_AREA_DAMAGED = 9014 };

/* Building an index costs as much as some tens of walks. Tasks that take turns at an area spoil each other's indexes,
 * so one is built only after that many walks without such a change. */
enum { LONG_WALK_STEPS = 128, LONG_WALKS_BEFORE_INDEX = 32 };

_Noreturn void area_refuse_damaged(void)
{
    raise_error(ONCODE_AREA_DAMAGED, "the area is damaged, or the variable is not allocated in it");
}

/* ---- The bytes ---- */

/* The word that leads on from a hole. No hole stands for the header, which leads to the largest. */
static uint8_t *link_of(const struct area *area, struct hole hole)
{
    return area->bytes + (hole.offset ? hole.offset + HOLE_NEXT : AREA_FREE_LIST);
}

/* A data set may hold an area in a second form. It has holes but not the flag that says so, they are chained by
 * ascending offset, and the two words of each are the other way round. */
static bool is_chained_by_offset(const struct area *area)
{
    return load32(area->bytes + AREA_FREE_LIST) && !(load32(area->bytes + AREA_FLAGS) & AREA_HAS_HOLES);
}

static bool is_in_extent(const struct area *area, struct hole hole)
{
    return hole.offset >= AREA_HEADER_SIZE && hole.offset < area->end && hole.length > 0 &&
           hole.length <= area->end - hole.offset && (hole.offset | hole.length) % AREA_UNIT == 0;
}

static struct hole read_hole(const struct area *area, uint32_t offset, uint32_t length_field)
{
    if (!offset)
        return (struct hole){ 0 };
    if (!is_in_extent(area, (struct hole){ offset, AREA_UNIT }))
        area_refuse_damaged();
    struct hole hole = { offset, load32(area->bytes + offset + length_field) };
    if (!is_in_extent(area, hole))
        area_refuse_damaged();
    return hole;
}

/* The checksum is the exclusive or of a number for each hole, so the same call counts a hole in and out. */
static void update_header(const struct area *area, struct hole changed)
{
    uint32_t checksum = load32(area->bytes + AREA_FLAGS) ^ (uint32_t)scramble(hole_rank(changed));
    store32(area->bytes + AREA_FLAGS, load32(area->bytes + AREA_FREE_LIST) ? AREA_HAS_HOLES | checksum : 0);
}

static void link_after(const struct area *area, struct hole previous, struct hole hole)
{
    if (!load32(area->bytes + AREA_FREE_LIST))
        store32(area->bytes + AREA_FLAGS, 0);
    store32(area->bytes + hole.offset + HOLE_LENGTH, hole.length);
    store32(link_of(area, hole), load32(link_of(area, previous)));
    store32(link_of(area, previous), hole.offset);
    update_header(area, hole);
}

/* ---- Walking ---- */

struct walk {
    struct hole previous, hole;
    uint32_t passed; /* bytes; a chain that runs in a circle comes to more than the extent */
};

static bool step(struct area *area, struct walk *walk)
{
    walk->previous = walk->hole;
    walk->hole = read_hole(area, load32(link_of(area, walk->previous)), HOLE_LENGTH);
    walk->passed += walk->hole.length;
    if (walk->passed > area->end || (walk->previous.offset && walk->hole.length > walk->previous.length))
        area_refuse_damaged();
    area->steps++;
    return walk->hole.offset != 0;
}

/* ---- The index ---- */

static bool is_indexed(const struct area *area)
{
    return area->index && area->index->complete;
}

static bool is_as_indexed(const struct area *area, struct hole hole)
{
    return !hole.offset || (is_in_extent(area, hole) && load32(area->bytes + hole.offset + HOLE_LENGTH) == hole.length);
}

/* Writes the chain and its checksum afresh from the index, since a chain made elsewhere may differ in either. */
static void complete_index(const struct area *area)
{
    struct hole hole = { 0 };
    store32(area->bytes + AREA_FREE_LIST, 0);
    while ((hole = hole_index_ranked_above(area->index, hole)).offset)
        link_after(area, (struct hole){ 0 }, hole);
    area->index->complete = true;
}

static void start_index(struct area *area)
{
    if (!area->index)
        area->index = hole_index_new(area->address);
    hole_index_empty(area->index);
}

static void index_chain(struct area *area)
{
    start_index(area);
    for (struct walk walk = { 0 }; step(area, &walk);)
        hole_index_add(area->index, walk.hole);
    complete_index(area);
}

static void rechain_by_length(struct area *area)
{
    start_index(area);
    for (uint32_t offset = load32(area->bytes + AREA_FREE_LIST), lowest = 0; offset;) {
        struct hole hole = read_hole(area, offset, HOLE_NEXT);
        if (offset < lowest)
            area_refuse_damaged();
        hole_index_add(area->index, hole);
        lowest = offset + hole.length;
        offset = load32(area->bytes + offset + HOLE_LENGTH);
    }
    complete_index(area);
}

void chain_open(struct area *area)
{
    area->index = hole_index_find(area->address);
    if (is_chained_by_offset(area))
        rechain_by_length(area);
}

void chain_close(struct area *area)
{
    if (area->steps > LONG_WALK_STEPS && !is_indexed(area)) {
        if (!area->index)
            start_index(area);
        if (++area->index->long_walks > LONG_WALKS_BEFORE_INDEX)
            index_chain(area);
    }
    if (area->index)
        hole_index_note_header(area->index);
}

/* ---- Questions and changes ---- */

/* The hole after which one of this rank belongs. */
static struct hole ranked_above(struct area *area, struct hole hole)
{
    if (is_indexed(area)) {
        struct hole found = hole_index_ranked_above(area->index, hole);
        if (is_as_indexed(area, found))
            return found;
        hole_index_empty(area->index);
    }
    struct walk walk = { 0 };
    while (step(area, &walk) && hole_rank(walk.hole) > hole_rank(hole))
        continue;
    return walk.previous;
}

static struct hole leading_to(struct area *area, struct hole hole)
{
    if (is_indexed(area)) {
        struct hole found = hole_index_ranked_above(area->index, hole);
        if (is_as_indexed(area, found) && load32(link_of(area, found)) == hole.offset)
            return found;
        hole_index_empty(area->index);
    }
    for (struct walk walk = { 0 }; step(area, &walk);) {
        if (walk.hole.offset == hole.offset)
            return walk.previous;
    }
    area_refuse_damaged();
}

struct hole chain_best_fit(struct area *area, uint32_t length)
{
    return ranked_above(area, (struct hole){ 0, length });
}

struct neighbours chain_neighbours(struct area *area, uint32_t offset)
{
    if (is_indexed(area)) {
        struct neighbours found = { hole_index_before(area->index, offset), hole_index_from(area->index, offset) };
        if (is_as_indexed(area, found.before) && is_as_indexed(area, found.from))
            return found;
        hole_index_empty(area->index);
    }
    struct neighbours found = { 0 };
    for (struct walk walk = { 0 }; step(area, &walk);) {
        if (walk.hole.offset < offset && walk.hole.offset > found.before.offset)
            found.before = walk.hole;
        if (walk.hole.offset >= offset && (!found.from.offset || walk.hole.offset < found.from.offset))
            found.from = walk.hole;
    }
    return found;
}

void chain_insert(struct area *area, struct hole hole)
{
    link_after(area, ranked_above(area, hole), hole);
    if (is_indexed(area))
        hole_index_add(area->index, hole);
}

/* Clearing the length keeps what was a hole from passing for one. */
void chain_remove(struct area *area, struct hole hole)
{
    store32(link_of(area, leading_to(area, hole)), load32(link_of(area, hole)));
    store32(area->bytes + hole.offset + HOLE_LENGTH, 0);
    update_header(area, hole);
    if (is_indexed(area))
        hole_index_remove(area->index, hole);
}

/* ALLOCATE, FREE and assignment for AREA variables.
 *
 *     | header | allocations and holes | unused |
 *              <------- extent -------->
 */
#include <string.h>

#include "base/memory.h"
#include "library/abi/entries.h"
#include "library/program/runtime.h"
#include "library/storage/hole_chain.h"

enum { ONCODE_AREA_FULL = 360, ONCODE_AREA_TOO_SMALL = 361 };

static uint32_t extent_end(uint32_t address)
{
    uint32_t extent = guest_word(address + AREA_EXTENT);
    if (extent > ADDRESS_MASK_31 || extent % AREA_UNIT != 0)
        area_refuse_damaged();
    return AREA_HEADER_SIZE + extent;
}

static void set_extent_end(struct area *area, uint32_t end)
{
    area->end = end;
    store32(area->bytes + AREA_EXTENT, end - AREA_HEADER_SIZE);
}

/* Allocating and freeing change the header and the holes, but nothing that the program has allocated. So a stress
 * test is told of the header alone. */
static struct area open_area(uint32_t address)
{
    struct area area = { .address = address & ADDRESS_MASK_31, .end = extent_end(address) };
    area.bytes = guest_writable(address, AREA_HEADER_SIZE);
    if (!guest_holds(runtime.storage.read_only_end, area.address, area.end))
        area_refuse_damaged();
    chain_open(&area);
    return area;
}

static uint32_t whole_units(uint32_t length)
{
    return (uint32_t)round_up(length ? MINIMUM(length, ADDRESS_MASK_31) : 1, AREA_UNIT);
}

/* Cuts from the high end of the hole that fits best, or else from the unused part. Returns the offset, or 0. */
static uint32_t take(struct area *area, uint32_t size, uint32_t length)
{
    struct hole hole = chain_best_fit(area, length);
    if (hole.offset) {
        chain_remove(area, hole);
        hole.length -= length;
        if (hole.length)
            chain_insert(area, hole);
        return hole.offset + hole.length;
    }
    if ((uint64_t)area->end + length > size)
        return 0;
    set_extent_end(area, area->end + length);
    return area->end - length;
}

static void give_back(struct area *area, uint32_t start, uint32_t end)
{
    struct neighbours holes = chain_neighbours(area, start);
    uint32_t used_from = holes.before.offset ? holes.before.offset + holes.before.length : AREA_HEADER_SIZE;
    if (start < used_from || end < start || end > (holes.from.offset ? holes.from.offset : area->end))
        area_refuse_damaged();
    if (end == holes.from.offset) {
        chain_remove(area, holes.from);
        end += holes.from.length;
    }
    if (holes.before.offset && start == used_from) {
        chain_remove(area, holes.before);
        start = holes.before.offset;
    }
    if (end == area->end)
        set_extent_end(area, start);
    else
        chain_insert(area, (struct hole){ start, end - start });
}

static void raise_area(unsigned oncode, const char *detail)
{
    raise_condition(&(struct occurrence){ CONDITION_AREA, oncode, .detail = detail });
}

uint32_t entry_allocate_in_area(const uint32_t *argument)
{
    struct area area = open_area(argument[0]);
    uint32_t offset = take(&area, argument[1], whole_units(argument[2]));
    chain_close(&area);
    if (offset)
        return area.address + offset;
    bool retried = !condition_has_null_unit(CONDITION_AREA);
    raise_area(ONCODE_AREA_FULL, "the area has no room for the allocation");
    return retried ? 0 : NULL_POINTER;
}

uint32_t entry_free_in_area(const uint32_t *argument)
{
    struct area area = open_area(argument[0]);
    uint32_t start = (argument[1] - argument[0]) & ADDRESS_MASK_31 & ~(AREA_UNIT - 1U);
    give_back(&area, start, start + whole_units(argument[2]));
    chain_close(&area);
    return 0;
}

uint32_t entry_assign_area(const uint32_t *argument)
{
    uint32_t target = argument[0], size = argument[1], source = argument[2];
    uint32_t end = source ? extent_end(source) : AREA_HEADER_SIZE;
    if (end > size)
        raise_area(ONCODE_AREA_TOO_SMALL, "the target area is too small for the allocations in the source");
    else if (source)
        memmove(guest_writable(target, end), guest_readable(source, end), end);
    else
        memset(guest_writable(target, end), 0, end);
    return 0;
}

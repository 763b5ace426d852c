#include "library/condition/on_unit.h"

#include "base/map.h"
#include "base/memory.h"
#include "base/vector.h"
#include "library/abi/entries.h"
#include "library/diagnosis/attention.h"
#include "library/program/stack.h"

enum { ONCODE_NO_SUCH_CONDITION = 9015 };

struct inheritance {
    size_t count;
    struct on_unit units[];
};

/* The units for one condition and qualifier are chained, so that no search passes any others. A link is an index + 1.
 */
struct established {
    struct on_unit unit;
    size_t *newest; /* the head of its chain */
    size_t older;
    bool reverted; /* it keeps its place, for the block's next ON */
};

static VECTOR(struct established) units; /* by ascending height */

static struct {
    size_t unqualified[CONDITION_COUNT];
    struct map by_address[CONDITION_COUNT], by_name[CONDITION_COUNT];
    struct arena arena;
} chains;

enum condition condition_from_guest(uint32_t number)
{
    if (number >= CONDITION_COUNT)
        raise_error(ONCODE_NO_SUCH_CONDITION, "there is no condition number %u", number);
    return number;
}

static size_t *chain_in(struct map *map, const void *key, size_t length)
{
    size_t *newest = map_get_bytes(map, key, length);
    if (!newest) {
        newest = ARENA_NEW(&chains.arena, size_t);
        map_put_bytes(&chains.arena, map, key, length, newest);
    }
    return newest;
}

/* Files are the same if their values are; names, if they are spelled the same. This raises nothing, since it also runs
 * before a task has begun. */
static size_t *chain_for(enum condition condition, uint32_t qualifier)
{
    enum condition_qualifier kind = condition_table[condition].qualifier;
    if (kind == QUALIFIER_NONE || !qualifier)
        return &chains.unqualified[condition];
    uint32_t name = qualifier & ADDRESS_MASK_31, lowest = runtime.storage.read_only_start;
    if (kind != QUALIFIER_FILE && guest_holds(lowest, name, 2)) {
        uint32_t size = 2U + load16(runtime.storage.window + name);
        if (guest_holds(lowest, name, size))
            return chain_in(&chains.by_name[condition], runtime.storage.window + name, size);
    }
    return chain_in(&chains.by_address[condition], &qualifier, sizeof qualifier);
}

static struct established *linked(size_t link)
{
    return link ? &units.items[link - 1] : NULL;
}

static void establish(struct on_unit unit)
{
    size_t *newest = chain_for(unit.condition, unit.qualifier);
    VECTOR_PUSH(NULL, &units, (struct established){ unit, newest, *newest, false });
    *newest = units.count;
}

static enum condition drop_last(void)
{
    const struct established *last = &units.items[--units.count];
    *last->newest = last->older;
    return last->unit.condition;
}

/* The link of the newest unit in force below a height, or 0. */
static size_t newest_below(uint64_t height, enum condition condition, uint32_t qualifier)
{
    size_t link = *chain_for(condition, qualifier);
    while (link && (linked(link)->reverted || linked(link)->unit.height >= height))
        link = linked(link)->older;
    return link;
}

/* ON CHECK without a list is for every name. A block's unit for ANYCONDITION serves if that block has none for the
 * condition itself. */
struct on_unit on_unit_below(uint64_t height, enum condition condition, uint32_t qualifier)
{
    size_t named = newest_below(height, condition, qualifier);
    size_t for_every_name = condition == CONDITION_CHECK ? newest_below(height, condition, 0) : 0;
    const struct established *own = linked(MAXIMUM(named, for_every_name));
    const struct established *general = linked(newest_below(height, CONDITION_ANYCONDITION, 0));
    if (own && (!general || own->unit.height >= general->unit.height))
        return own->unit;
    return general ? general->unit : (struct on_unit){ condition, qualifier, .flags = ON_SYSTEM };
}

struct on_unit on_unit_for(enum condition condition, uint32_t qualifier)
{
    return on_unit_below(UINT64_MAX, condition, qualifier);
}

bool condition_has_null_unit(enum condition condition)
{
    struct on_unit unit = on_unit_for(condition, 0);
    return !unit.entry.code && !(unit.flags & ON_SYSTEM);
}

void on_units_forget(uint64_t height)
{
    while (units.count > 0 && VECTOR_LAST(&units).unit.height >= height)
        if (drop_last() == CONDITION_ATTENTION)
            attention_review();
}

/* What the block at a height has for a condition, or NULL. */
static struct established *of_block(uint64_t height, enum condition condition, uint32_t qualifier)
{
    struct established *newest = linked(*chain_for(condition, qualifier));
    return newest && newest->unit.height == height ? newest : NULL;
}

uint32_t entry_revert(const uint32_t *argument)
{
    enum condition condition = condition_from_guest(argument[0]);
    struct established *own = of_block(stack_height(stack_top_dsa()), condition, argument[1]);
    if (own && own == &VECTOR_LAST(&units))
        drop_last();
    else if (own)
        own->reverted = true;
    if (condition == CONDITION_ATTENTION)
        attention_review();
    return 0;
}

/* A second ON for one condition in a block takes the place of the first. */
uint32_t entry_on(const uint32_t *argument)
{
    uint32_t dsa = stack_top_dsa();
    struct on_unit unit = {
        condition_from_guest(argument[0]), argument[1], { argument[2], dsa }, argument[3], stack_height(dsa)
    };
    struct established *own = of_block(unit.height, unit.condition, unit.qualifier);
    if (own) {
        own->unit = unit;
        own->reverted = false;
    } else {
        establish(unit);
    }
    if (unit.condition == CONDITION_ATTENTION)
        attention_review();
    return 0;
}

size_t on_units_inheritance_size(void)
{
    return sizeof(struct inheritance) + units.count * sizeof(struct on_unit);
}

/* Heights mean nothing on another stack, so the blocks are numbered in their order instead. No stack reaches down into
 * the lowest 64K. */
void on_units_bequeath(void *inheritance)
{
    struct inheritance *bequest = inheritance;
    uint64_t block = 0;
    bequest->count = 0;
    VECTOR_EACH (each, &units) {
        block += each > units.items && each->unit.height != each[-1].unit.height;
        if (each->reverted)
            continue;
        bequest->units[bequest->count] = each->unit;
        bequest->units[bequest->count++].height = MINIMUM(block, UINT16_MAX);
    }
}

void on_units_begin_task(const void *inheritance)
{
    const struct inheritance *bequest = inheritance;
    while (units.count > 0)
        drop_last();
    for (size_t i = 0; bequest && i < bequest->count; i++)
        establish(bequest->units[i]);
}

static void transfer_unit(struct image *image, size_t index)
{
    struct established each = image->restoring ? (struct established){ 0 } : units.items[index];
    uint8_t reverted = each.reverted;
    IMAGE_TRANSFER(image, each.unit);
    IMAGE_TRANSFER(image, reverted);
    if (image->restoring && image_require(image, (unsigned)each.unit.condition < CONDITION_COUNT) && !reverted)
        establish(each.unit);
}

void on_units_transfer(struct image *image)
{
    size_t count = units.count;
    IMAGE_TRANSFER(image, count);
    for (size_t i = 0; i < count && !image->failed; i++)
        transfer_unit(image, i);
    attention_review();
}

#include "io/keyed/cache.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/memory.h"
#include "io/ring.h"

/* Every task has its own cache of every data set that it uses, so it is small unless the DD asks for more. */
enum { BLOCK_SIZE = 8 * 1024, LEAST_SPACE = 1 << 20, HUGE_PAGE = 2 << 20 };

struct cached_block {
    uint64_t start;
    uint32_t length;           /* of what is there */
    struct transfer *arriving; /* or NULL */
    uint64_t rival;            /* the number of the last other block that was asked of this slot */
    uint32_t rival_reads;      /* in a row */
};

/* ---- Slots ---- */

static void finish_arrival(struct cached_block *slot)
{
    slot->length = transfer_finish(slot->arriving) ? (uint32_t)slot->arriving->done : 0;
    free(slot->arriving);
    slot->arriving = NULL;
}

static struct cached_block *slot_of(struct cache *cache, uint64_t offset)
{
    struct cached_block *slot = &cache->slots[offset / BLOCK_SIZE & (cache->slot_count - 1)];
    if (slot->arriving)
        finish_arrival(slot);
    return slot;
}

static bool holds(const struct cached_block *slot, uint64_t offset, size_t length)
{
    return slot->start <= offset && offset + length <= slot->start + slot->length;
}

static uint8_t *block_of(const struct cache *cache, const struct cached_block *slot)
{
    return cache->blocks + (slot - cache->slots) * BLOCK_SIZE;
}

/* Empties a slot, and gives the transfer that would fill it with the block around an offset. */
static struct transfer transfer_for(struct cache *cache, struct cached_block *slot, uint64_t offset, uint64_t end)
{
    *slot = (struct cached_block){ .start = offset - offset % BLOCK_SIZE };
    return host_file_transfer(cache->file, false, block_of(cache, slot), MINIMUM(BLOCK_SIZE, end - slot->start),
                              cache->start + slot->start);
}

/* ---- Reading ---- */

/* Blocks that are asked for in order are read several at a time: the whole ones that follow, and are not there. */
static size_t blocks_to_load(struct cache *cache, const struct cached_block *slot, uint64_t end)
{
    enum { RUN_BLOCKS = 16 };
    size_t count = 1, limit = MINIMUM(RUN_BLOCKS, (size_t)(cache->slots + cache->slot_count - slot));
    if (slot->start == cache->loaded_end)
        for (uint64_t next = slot->start + BLOCK_SIZE;
             count < limit && next + BLOCK_SIZE <= end && !holds(slot_of(cache, next), next, 1); next += BLOCK_SIZE)
            count++;
    return count;
}

static bool load_blocks(struct cache *cache, struct cached_block *slot, uint64_t offset, uint64_t end)
{
    struct transfer transfer = transfer_for(cache, slot, offset, end);
    size_t count = blocks_to_load(cache, slot, end);
    transfer.length += (count - 1) * BLOCK_SIZE;
    cache->loaded_end = slot->start + transfer.length;
    size_t left = transfer_finish(&transfer) ? transfer.done : 0;
    for (size_t i = 0; i < count; left -= slot[i++].length)
        slot[i] = (struct cached_block){ .start = slot->start + i * BLOCK_SIZE,
                                         .length = (uint32_t)MINIMUM(left, BLOCK_SIZE) };
    return !transfer.error;
}

static const uint8_t *fail_to_read(const struct cache *cache, uint64_t offset, bool is_short, struct problem *problem)
{
    if (is_short)
        host_file_damage(cache->file, cache->start + offset, problem, "the file ends within a record");
    else
        host_file_failure(cache->file, "cannot be read", problem);
    return NULL;
}

static const uint8_t *read_in_one_block(struct cache *cache, uint64_t offset, size_t length, uint64_t end,
                                        struct problem *problem)
{
    struct cached_block *slot = slot_of(cache, offset);
    bool loaded = holds(slot, offset, length) || load_blocks(cache, slot, offset, end);
    if (!loaded || !holds(slot, offset, length))
        return fail_to_read(cache, offset, loaded, problem);
    return block_of(cache, slot) + offset % BLOCK_SIZE;
}

static const uint8_t *read_across_blocks(struct cache *cache, uint64_t offset, size_t length, uint64_t end,
                                         struct problem *problem)
{
    for (size_t done = 0, part; done < length; done += part) {
        part = MINIMUM(length - done, BLOCK_SIZE - (offset + done) % BLOCK_SIZE);
        const uint8_t *bytes = read_in_one_block(cache, offset + done, part, end, problem);
        if (!bytes)
            return NULL;
        memcpy(cache->joined + done, bytes, part);
    }
    return cache->joined;
}

static const uint8_t *read_past_the_cache(struct cache *cache, uint64_t offset, size_t length, struct problem *problem)
{
    ssize_t got = ring_read(host_file_descriptor(cache->file), cache->joined, length, cache->start + offset);
    return got == (ssize_t)length ? cache->joined : fail_to_read(cache, offset, got >= 0, problem);
}

/* A slot gives way only to a block that is asked of it several times in a row, as a busy one soon is. */
static bool gives_way(struct cached_block *slot, uint64_t block)
{
    enum { READS_TO_DISPLACE = 4 };
    slot->rival_reads = slot->rival == block ? slot->rival_reads + 1 : 1;
    slot->rival = block;
    return slot->rival_reads >= READS_TO_DISPLACE;
}

/* A block that is read for one random record is hardly used again by a task that reads only a few. */
static bool is_stray(struct cache *cache, uint64_t offset)
{
    enum { FEW_READS = 128 };
    if (offset - cache->last_end < BLOCK_SIZE) /* it follows the last */
        return false;
    struct cached_block *slot = slot_of(cache, offset);
    if (slot->length > 0 && slot->start / BLOCK_SIZE != offset / BLOCK_SIZE)
        return !gives_way(slot, offset / BLOCK_SIZE);
    slot->rival_reads = 0;
    return cache->random_reads++ < FEW_READS && !holds(slot, offset, 1);
}

const uint8_t *cache_read(struct cache *cache, uint64_t offset, size_t length, uint64_t end, struct problem *problem)
{
    if (cache->last && offset == cache->last_start && offset + length == cache->last_end)
        return cache->last; /* as when a record is read, and then rewritten */
    bool stray = is_stray(cache, offset);
    cache->last_start = offset;
    cache->last_end = offset + length;
    if (stray)
        cache->last = read_past_the_cache(cache, offset, length, problem);
    else if (offset % BLOCK_SIZE + length <= BLOCK_SIZE)
        cache->last = read_in_one_block(cache, offset, length, end, problem);
    else
        cache->last = read_across_blocks(cache, offset, length, end, problem);
    return cache->last;
}

void cache_prefetch(struct cache *cache, uint64_t offset, uint64_t end)
{
    struct cached_block *slot = slot_of(cache, offset);
    if (offset >= end || holds(slot, offset, 1))
        return;
    struct transfer *transfer = memory_new(sizeof *transfer);
    *transfer = transfer_for(cache, slot, offset, end);
    slot->arriving = transfer;
    cache->prefetched = slot;
    cache->last = NULL;
    transfer_start(transfer);
}

bool cache_is_ready(struct cache *cache)
{
    return !cache->prefetched || !cache->prefetched->arriving || transfer_is_ready(cache->prefetched->arriving);
}

/* ---- Opening and closing ---- */

/* Random reads of a large file touch all of the cache, and then large pages save most of its page faults. */
static uint8_t *allocate_blocks(size_t space, uint64_t file_size)
{
    uint8_t *blocks = file_size > HUGE_PAGE && space >= HUGE_PAGE ? aligned_alloc(HUGE_PAGE, space) : NULL;
    if (blocks)
        madvise(blocks, space, MADV_HUGEPAGE);
    return blocks ? blocks : memory_resize(NULL, space);
}

/* The time of access has been set by reading the header. Asking about it again is a tenth of each small read. */
static void leave_access_time(int descriptor)
{
    fcntl(descriptor, F_SETFL, fcntl(descriptor, F_GETFL) | O_NOATIME); /* which only the file's owner may */
}

void cache_open(struct cache *cache, const struct host_file *file, uint64_t start, size_t buffer_space)
{
    size_t space = LEAST_SPACE;
    while (2 * space <= buffer_space)
        space *= 2;
    leave_access_time(host_file_descriptor(file));
    *cache = (struct cache){ .file = file,
                             .start = start,
                             .slot_count = space / BLOCK_SIZE,
                             .slots = memory_new(space / BLOCK_SIZE * sizeof *cache->slots),
                             .blocks = allocate_blocks(space, file->size),
                             .joined = memory_resize(NULL, CACHE_READ_LIMIT) };
}

void cache_empty(struct cache *cache)
{
    cache->last = NULL;
    for (size_t i = 0; i < cache->slot_count; i++)
        slot_of(cache, i * BLOCK_SIZE)->length = 0;
}

void cache_close(struct cache *cache)
{
    cache_empty(cache); /* which waits for what is arriving */
    free(cache->slots);
    free(cache->blocks);
    free(cache->joined);
}

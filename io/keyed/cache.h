/* The blocks of a record file that one process has read. A block has one slot, and the slots are few: the kernel has
 * the file in its own cache, and this one only saves requests.
 *
 * An offset counts from `start`. The file only grows, and `end` is how far it has been written. */
#pragma once

#include "io/host_file.h"

enum { CACHE_READ_LIMIT = 0xFFFF };

struct cache {
    const struct host_file *file;
    uint64_t start;
    size_t slot_count; /* a power of two */
    struct cached_block *slots, *prefetched;
    uint8_t *blocks;
    uint8_t *joined;     /* bytes that do not lie in one of the blocks */
    const uint8_t *last; /* the bytes that were last asked for, or NULL if they are gone */
    uint64_t last_start, last_end;
    uint64_t loaded_end; /* of the blocks that were last read */
    uint64_t random_reads;
};

/* `buffer_space` is the BUFSP of the DD, or 0. */
void cache_open(struct cache *cache, const struct host_file *file, uint64_t start, size_t buffer_space);
void cache_empty(struct cache *cache);
void cache_close(struct cache *cache); /* or a zeroed one */

/* They are valid until the next call. NULL for a failure. */
const uint8_t *cache_read(struct cache *cache, uint64_t offset, size_t length, uint64_t end, struct problem *problem);

void cache_prefetch(struct cache *cache, uint64_t offset, uint64_t end);
bool cache_is_ready(struct cache *cache); /* has the last prefetch arrived? */

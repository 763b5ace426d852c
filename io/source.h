/* The bytes of a host file in order, read a block ahead. It lies in shared memory. A reader looks at the bytes that
 * are there and takes a whole record at once, so a request that must wait for more can simply be made again. */
#pragma once

#include "io/host_file.h"
#include "io/ring.h"

enum { SOURCE_BLOCK = 128 * 1024, SOURCE_LOOK_LIMIT = 132 * 1024 };

struct source {
    const struct host_file *file;
    bool never_blocks;
    bool shared; /* several processes use it, so nothing may be left on the ring of one */
    bool ended;  /* no byte follows `limit` */
    uint8_t *next, *limit;
    uint64_t limit_offset;

    uint8_t *buffers; /* two, each a block with room before it for what was left of the other */
    unsigned current;
    struct transfer ahead;
    bool reading_ahead;
    uint8_t *changed_first, *changed_limit; /* what has been changed in place, and is yet to be written back */
};

void source_open(struct source *source, const struct host_file *file, uint64_t offset);
void source_close(struct source *source);

static inline size_t source_available(const struct source *source)
{
    return (size_t)(source->limit - source->next);
}

static inline uint64_t source_offset(const struct source *source, const uint8_t *byte)
{
    return source->limit_offset - (uint64_t)(source->limit - byte);
}

/* Adds to the available bytes, of which there are at most SOURCE_LOOK_LIMIT, or sets `ended`. They may move. */
enum io_status source_fill(struct source *source, struct problem *problem);

/* Fills until `length` bytes are available or the file has ended. */
static inline enum io_status source_want(struct source *source, size_t length, struct problem *problem)
{
    enum io_status status = IO_OK;
    while (status == IO_OK && source_available(source) < length && !source->ended)
        status = source_fill(source, problem);
    return status;
}

/* The caller has changed the bytes that it took last, and they are to be written back. */
void source_note_change(struct source *source, uint8_t *at, size_t length);
enum io_status source_write_back(struct source *source, struct problem *problem);

void source_read_ahead(struct source *source); /* starts on the next block, if it can */
bool source_is_ready(struct source *source);   /* could it be filled without waiting? */
void source_share(struct source *source);

/* Bytes on their way to a host file, written a block behind. It lies in shared memory, and each change is one store,
 * so another process can flush it whenever its writer dies. A block holds whole records.
 *
 * After a failure everything fails, and a file is cut back to its last whole block. */
#pragma once

#include "io/host_file.h"
#include "io/ring.h"

enum { SINK_BLOCK = 256 * 1024 };

/* The disk works while the program does, and leaves little for the commit to wait for. Whatever goes wrong on the way,
 * the commit learns of it. */
struct early_sync {
    struct transfer transfer;
    uint64_t start; /* of what is not yet on its way */
};

void early_sync_advance(struct early_sync *sync, const struct host_file *file, uint64_t written_end);
void early_sync_finish(struct early_sync *sync);

struct sink {
    const struct host_file *file;
    bool shared;         /* several processes use it, so nothing may be left on the ring of one */
    uint64_t start, end; /* the offsets in the file of what is in `buffer` */
    uint8_t *buffer, *buffers;
    struct transfer behind;
    bool writing_behind;
    int64_t landing_place; /* of `behind`, in a file that has no offsets */
    struct early_sync early_sync;
    int error;
};

void sink_open(struct sink *sink, const struct host_file *file, uint64_t offset);
void sink_close(struct sink *sink); /* without a flush */

enum io_status sink_start_flush(struct sink *sink, struct problem *problem);
enum io_status sink_flush(struct sink *sink, struct problem *problem);
bool sink_is_ready(struct sink *sink); /* has the flush that was started ended? */
void sink_share(struct sink *sink);

/* Makes room for `length` bytes, at most SINK_BLOCK, at sink_next. They count once they are added. */
static inline enum io_status sink_reserve(struct sink *sink, size_t length, struct problem *problem)
{
    return sink->end - sink->start + length <= SINK_BLOCK && !sink->error ? IO_OK : sink_start_flush(sink, problem);
}

static inline uint8_t *sink_next(const struct sink *sink)
{
    return sink->buffer + (sink->end - sink->start);
}

static inline void sink_add(struct sink *sink, size_t length)
{
    __atomic_store_n(&sink->end, sink->end + length, __ATOMIC_RELEASE);
}

enum io_status sink_write(struct sink *sink, const void *bytes, size_t length, struct problem *problem);

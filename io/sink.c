#include "io/sink.h"

#include <errno.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "io/landing.h"

enum { SYNC_STRIDE = 2 * 1024 * 1024 };

void early_sync_advance(struct early_sync *sync, const struct host_file *file, uint64_t written_end)
{
    if (written_end < sync->start + SYNC_STRIDE || file->temporary || !transfer_is_ready(&sync->transfer))
        return;
    sync->transfer = host_file_transfer(file, true, NULL, written_end - sync->start, sync->start);
    sync->transfer.kind = TRANSFER_START_SYNC;
    sync->start = written_end;
    transfer_start(&sync->transfer);
}

void early_sync_finish(struct early_sync *sync)
{
    if (!transfer_is_ready(&sync->transfer))
        transfer_finish(&sync->transfer);
}

void sink_open(struct sink *sink, const struct host_file *file, uint64_t offset)
{
    *sink = (struct sink){ .file = file, .start = offset, .end = offset, .early_sync.start = offset };
    sink->buffer = sink->buffers = sharing_allocate(2 * SINK_BLOCK);
}

/* Nobody can tell afterwards how much of a write a pipe took. But it takes a small one whole or not at all, so a writer
 * that is killed while it waits for room has counted all that it wrote. */
static void prepare_behind(struct sink *sink)
{
    const struct host_file *file = sink->file;
    sink->behind = host_file_transfer(file, true, sink->buffer, sink->end - sink->start, sink->start);
    sink->behind.piece = sink->shared && file->may_block ? PIPE_BUF : 0;
    sink->landing_place =
        file->streaming && !file->may_block ? landing_place(sink->behind.descriptor) : NO_LANDING_PLACE;
}

static void write_behind(struct sink *sink)
{
    if (!transfer_finish(&sink->behind)) {
        sink->error = errno;
        if (!sink->file->streaming && ftruncate(sink->behind.descriptor, sink->behind.offset) != 0)
            sink->error = errno;
    }
    sink->writing_behind = false;
}

/* A write to a file that has no offsets is left unfinished only by a writer that has died. */
static void finish_behind(struct sink *sink)
{
    struct transfer *behind = &sink->behind;
    if (!sink->writing_behind)
        return;
    if (behind->bytes == sink->buffer) /* a writer died between the steps of sink_start_flush */
        sink->start = sink->end;
    behind->descriptor = host_file_descriptor(sink->file);
    if (sink->landing_place != NO_LANDING_PLACE) {
        size_t landed = landed_length(behind->descriptor, sink->landing_place, behind->bytes, behind->length);
        behind->done = MAXIMUM(behind->done, landed);
    }
    write_behind(sink);
}

static enum io_status outcome(const struct sink *sink, struct problem *problem)
{
    errno = sink->error;
    return sink->error ? host_file_failure(sink->file, "cannot be written", problem) : IO_OK;
}

enum io_status sink_start_flush(struct sink *sink, struct problem *problem)
{
    finish_behind(sink);
    if (sink->error || sink->start == sink->end)
        return outcome(sink, problem);
    bool in_background = !sink->shared && !sink->file->streaming;
    if (in_background)
        early_sync_advance(&sink->early_sync, sink->file, sink->start);
    prepare_behind(sink);
    atomic_signal_fence(memory_order_seq_cst);
    sink->writing_behind = true;
    atomic_signal_fence(memory_order_seq_cst);
    sink->start = sink->end;
    atomic_signal_fence(memory_order_seq_cst);
    if (in_background) {
        sink->buffer = sink->buffers + (sink->buffer == sink->buffers ? SINK_BLOCK : 0);
        transfer_start(&sink->behind);
    } else {
        write_behind(sink);
    }
    return outcome(sink, problem);
}

enum io_status sink_flush(struct sink *sink, struct problem *problem)
{
    sink_start_flush(sink, problem);
    finish_behind(sink);
    return outcome(sink, problem);
}

bool sink_is_ready(struct sink *sink)
{
    return !sink->writing_behind || transfer_is_ready(&sink->behind);
}

void sink_share(struct sink *sink)
{
    finish_behind(sink);
    early_sync_finish(&sink->early_sync);
    sink->shared = true;
}

void sink_close(struct sink *sink)
{
    sink_share(sink);
    sharing_free(sink->buffers);
    *sink = (struct sink){ 0 };
}

enum io_status sink_write(struct sink *sink, const void *bytes, size_t length, struct problem *problem)
{
    enum io_status status = sink_reserve(sink, length, problem);
    if (status == IO_OK) {
        memcpy(sink_next(sink), bytes, length);
        sink_add(sink, length);
    }
    return status;
}

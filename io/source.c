#include "io/source.h"

#include <poll.h>
#include <string.h>

enum { BUFFER_SIZE = SOURCE_LOOK_LIMIT + SOURCE_BLOCK };

static uint8_t *block_of(const struct source *source, unsigned buffer)
{
    return source->buffers + buffer * BUFFER_SIZE + SOURCE_LOOK_LIMIT;
}

void source_open(struct source *source, const struct host_file *file, uint64_t offset)
{
    *source = (struct source){ .file = file, .limit_offset = offset, .buffers = sharing_allocate(2 * BUFFER_SIZE) };
    source->next = source->limit = block_of(source, 0);
}

static void prepare_next_block(struct source *source)
{
    source->ahead =
        host_file_transfer(source->file, false, block_of(source, !source->current), SOURCE_BLOCK, source->limit_offset);
}

static bool finish_next_block(struct source *source)
{
    source->ahead.descriptor = host_file_descriptor(source->file);
    return transfer_finish(&source->ahead);
}

void source_share(struct source *source)
{
    if (source->reading_ahead)
        finish_next_block(source);
    source->shared = true;
}

void source_close(struct source *source)
{
    if (source->reading_ahead && !transfer_is_ready(&source->ahead))
        finish_next_block(source);
    sharing_free(source->buffers);
    *source = (struct source){ 0 };
}

void source_read_ahead(struct source *source)
{
    if (source->reading_ahead || source->ended || source->shared || source->file->streaming)
        return;
    prepare_next_block(source);
    source->reading_ahead = true;
    transfer_start(&source->ahead);
}

bool source_is_ready(struct source *source)
{
    struct pollfd wanted = { .events = POLLIN };
    if (source->reading_ahead)
        return transfer_is_ready(&source->ahead);
    if (source->ended || !source->file->may_block)
        return true;
    wanted.fd = host_file_descriptor(source->file);
    return wanted.fd < 0 || poll(&wanted, 1, 0) > 0;
}

void source_note_change(struct source *source, uint8_t *at, size_t length)
{
    if (!source->changed_first)
        source->changed_first = at;
    source->changed_limit = at + length;
}

enum io_status source_write_back(struct source *source, struct problem *problem)
{
    uint8_t *first = source->changed_first;
    if (first && !ring_write(host_file_descriptor(source->file), first, (size_t)(source->changed_limit - first),
                             source_offset(source, first)))
        return host_file_failure(source->file, "cannot be written", problem);
    source->changed_first = NULL;
    return IO_OK;
}

enum io_status source_fill(struct source *source, struct problem *problem)
{
    if (source->never_blocks && source->file->may_block && !source_is_ready(source))
        return IO_WOULD_BLOCK;
    if (source_write_back(source, problem) != IO_OK)
        return IO_FAILED;
    if (!source->reading_ahead)
        prepare_next_block(source);
    source->reading_ahead = false;
    if (!finish_next_block(source))
        return host_file_failure(source->file, "cannot be read", problem);

    uint8_t *block = source->ahead.bytes;
    size_t left = source_available(source), added = source->ahead.done;
    source->next = memcpy(block - left, source->next, left);
    source->limit = block + added;
    source->limit_offset += added;
    source->current = !source->current;
    source->ended = source->file->streaming ? added == 0 : added < SOURCE_BLOCK;
    source_read_ahead(source);
    return IO_OK;
}

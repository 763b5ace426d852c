#include "io/consecutive/revision.h"

#include <string.h>

#include "base/memory.h"
#include "io/consecutive/text_writer.h"

struct revision {
    const struct host_file *original;
    struct host_file file;
    struct sink sink;
    uint64_t copied; /* the original is in the sink up to this offset */
    struct text_writer writer;

    bool has_line; /* the latest new line, which is held back since it may be replaced again */
    uint64_t line_start, line_end;
    struct record line;
    uint8_t characters[RECORD_LENGTH_LIMIT];
};

enum io_status revision_begin(struct revision **begun, const struct host_file *original, const struct data_set *set,
                              struct problem *problem)
{
    struct revision *revision = sharing_allocate(sizeof *revision);
    enum io_status status = host_file_open_successor(&revision->file, original, problem);
    if (status != IO_OK) {
        sharing_free(revision);
        return status;
    }
    revision->original = original;
    sink_open(&revision->sink, &revision->file, 0);
    text_writer_open(&revision->writer, set, problem); /* the reader has loaded the same encoding */
    *begun = revision;
    return IO_OK;
}

void revision_share(struct revision *revision)
{
    sink_share(&revision->sink);
}

static enum io_status copy_unchanged(struct revision *revision, uint64_t limit, struct problem *problem)
{
    const struct host_file *original = revision->original;
    while (revision->copied < limit) {
        size_t length = MINIMUM(limit - revision->copied, SINK_BLOCK / 2);
        enum io_status status = sink_reserve(&revision->sink, length, problem);
        if (status != IO_OK)
            return status;
        ssize_t got = ring_read(host_file_descriptor(original), sink_next(&revision->sink), length, revision->copied);
        if (got < 0)
            return host_file_failure(original, "cannot be read", problem);
        if (got == 0)
            return host_file_damage(original, revision->copied, problem, "it has been cut short");
        sink_add(&revision->sink, (size_t)got);
        revision->copied += (uint64_t)got;
    }
    return IO_OK;
}

static enum io_status add_held_line(struct revision *revision, struct problem *problem)
{
    if (!revision->has_line)
        return IO_OK;
    enum io_status status = copy_unchanged(revision, revision->line_start, problem);
    if (status == IO_OK)
        status = text_writer_add(&revision->writer, &revision->sink, &revision->line, problem);
    if (status == IO_OK) {
        revision->copied = revision->line_end;
        revision->has_line = false;
    }
    return status;
}

enum io_status revision_replace(struct revision *revision, uint64_t start, uint64_t end, const struct record *line,
                                struct problem *problem)
{
    enum io_status status = revision->line_start == start ? IO_OK : add_held_line(revision, problem);
    if (status != IO_OK)
        return status;
    revision->line =
        (struct record){ .bytes = memcpy(revision->characters, line->bytes, line->length), .length = line->length };
    revision->line_start = start;
    revision->line_end = end;
    revision->has_line = true;
    return IO_OK;
}

enum io_status revision_complete(struct revision *revision, struct problem *problem)
{
    enum io_status status = add_held_line(revision, problem);
    if (status == IO_OK)
        status = copy_unchanged(revision, revision->original->size, problem);
    return status == IO_OK ? sink_flush(&revision->sink, problem) : status;
}

struct host_file *revision_file(struct revision *revision)
{
    return &revision->file;
}

void revision_end(struct revision *revision)
{
    sink_close(&revision->sink);
    host_file_close(&revision->file);
    sharing_free(revision);
}

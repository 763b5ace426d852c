#include "io/consecutive/binary.h"

#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"

/* ---- Reading ---- */

static enum io_status damage(const struct source *source, const char *what, struct problem *problem)
{
    return host_file_damage(source->file, source_offset(source, source->next), problem, "%s", what);
}

/* IO_END only if nothing at all is left. */
static enum io_status want(struct source *source, size_t length, const char *what, struct problem *problem)
{
    enum io_status status = source_want(source, length, problem);
    size_t available = source_available(source);
    if (status != IO_OK || available >= length)
        return status;
    if (available == 0)
        return IO_END;
    return host_file_damage(source->file, source_offset(source, source->next), problem,
                            "the file ends after %zu of the %zu bytes of a %s", available, length, what);
}

static enum io_status read_fixed(struct source *source, uint32_t length, struct record *record, struct problem *problem)
{
    enum io_status status = want(source, length, "record", problem);
    if (status == IO_OK) {
        record->bytes = source->next;
        record->length = length;
        source->next += length;
    }
    return status;
}

static enum io_status enter_block(struct deblocker *deblocker, struct source *source, struct problem *problem)
{
    enum io_status status = want(source, DESCRIPTOR_WORD_SIZE, "block descriptor", problem);
    if (status != IO_OK)
        return status;
    if (!block_descriptor_is_valid(source->next))
        return damage(source, "this is no block descriptor", problem);
    uint32_t length = load16(source->next);
    status = want(source, length, "block", problem);
    if (status == IO_OK) {
        deblocker->left_in_block = length - DESCRIPTOR_WORD_SIZE;
        source->next += DESCRIPTOR_WORD_SIZE;
    }
    return status;
}

/* Leaves a whole and sound segment at source->next. */
static enum io_status find_segment(struct deblocker *deblocker, struct source *source, const struct data_set *set,
                                   struct problem *problem)
{
    bool blocked = set->dcb.format == FORMAT_BLOCKED;
    enum io_status status = blocked && !deblocker->left_in_block ? enter_block(deblocker, source, problem) : IO_OK;
    if (status == IO_OK)
        status = want(source, DESCRIPTOR_WORD_SIZE, "record descriptor", problem);
    if (status == IO_END && deblocker->joining)
        return damage(source, "the file ends within a spanned record", problem);
    if (status != IO_OK)
        return status;
    uint32_t length = load16(source->next), data = deblocker->joined + length - DESCRIPTOR_WORD_SIZE;
    if (!record_descriptor_is_valid(source->next))
        return damage(source, "this is no record descriptor", problem);
    if (blocked && length > deblocker->left_in_block)
        return damage(source, "the record does not fit in its block", problem);
    if (!(source->next[2] & SEGMENT_NOT_FIRST) == deblocker->joining)
        return damage(source, "the segments of a spanned record are out of order", problem);
    if (data > set->record_room)
        return host_file_damage(source->file, source_offset(source, source->next), problem,
                                "its descriptor gives a record %u bytes, and the longest may have %u", data,
                                set->record_room);
    return want(source, length, "record", problem);
}

static void note_segment(struct deblocker *deblocker, struct segment segment)
{
    enum { LEAST_ROOM = 16 };
    if (!deblocker->joining)
        deblocker->segment_count = 0;
    if (deblocker->segment_count == deblocker->segment_room) {
        struct segment *earlier = deblocker->segments;
        size_t room = MAXIMUM(2 * deblocker->segment_room, LEAST_ROOM);
        deblocker->segments = sharing_allocate(room * sizeof segment);
        if (earlier)
            memcpy(deblocker->segments, earlier, deblocker->segment_count * sizeof segment);
        deblocker->segment_room = room;
        sharing_free(earlier);
    }
    if (segment.length > 0)
        deblocker->segments[deblocker->segment_count++] = segment;
}

static void join(struct deblocker *deblocker, const struct data_set *set, struct record *segment, bool last)
{
    if (!deblocker->spanned)
        deblocker->spanned = sharing_allocate(set->record_room);
    memcpy(deblocker->spanned + deblocker->joined, segment->bytes, segment->length);
    segment->bytes = deblocker->spanned;
    segment->length += deblocker->joined;
    deblocker->joined = last ? 0 : segment->length;
    deblocker->joining = !last;
}

enum io_status deblocker_read(struct deblocker *deblocker, struct source *source, const struct data_set *set,
                              struct record *record, struct problem *problem)
{
    if (set->fixed_length)
        return read_fixed(source, set->record_room, record, problem);
    do {
        enum io_status status = find_segment(deblocker, source, set, problem);
        if (status != IO_OK)
            return status;
        uint32_t length = load16(source->next);
        uint8_t code = source->next[2];
        record->bytes = source->next + DESCRIPTOR_WORD_SIZE;
        record->length = length - DESCRIPTOR_WORD_SIZE;
        if (code && set->access == ACCESS_UPDATE)
            note_segment(deblocker, (struct segment){ source_offset(source, record->bytes), record->length });
        if (code)
            join(deblocker, set, record, !(code & SEGMENT_NOT_LAST));
        source->next += length;
        if (deblocker->left_in_block)
            deblocker->left_in_block -= length;
    } while (deblocker->joining);
    return IO_OK;
}

/* The source keeps the old bytes. It writes back one stretch at a time, so its changes before them must go first. */
enum io_status deblocker_rewrite_spanned(const struct deblocker *deblocker, struct source *source,
                                         struct problem *problem)
{
    enum io_status status = source_write_back(source, problem);
    const uint8_t *bytes = deblocker->spanned;
    for (size_t i = 0; status == IO_OK && i < deblocker->segment_count; i++) {
        const struct segment *segment = &deblocker->segments[i];
        if (!ring_write(host_file_descriptor(source->file), bytes, segment->length, segment->offset))
            status = host_file_failure(source->file, "cannot be written", problem);
        bytes += segment->length;
    }
    return status;
}

void deblocker_release(struct deblocker *deblocker)
{
    sharing_free(deblocker->segments);
    sharing_free(deblocker->spanned);
    *deblocker = (struct deblocker){ 0 };
}

/* ---- Writing ---- */

static enum io_status write_fixed(struct sink *sink, uint32_t length, const struct record *record,
                                  struct problem *problem)
{
    enum io_status status = sink_reserve(sink, length, problem);
    if (status == IO_OK) {
        uint8_t *at = sink_next(sink);
        memcpy(at, record->bytes, record->length);
        memset(at + record->length, EBCDIC_BLANK, length - record->length);
        sink_add(sink, length);
    }
    return status;
}

static uint8_t *put_descriptor(uint8_t *at, uint32_t length, unsigned code)
{
    store32(at, length << 16 | code << 8);
    return at + DESCRIPTOR_WORD_SIZE;
}

static uint32_t block_size_of(const struct dcb *dcb)
{
    if (dcb->format == FORMAT_BLOCKED && dcb->blksize)
        return dcb->blksize;
    return dcb->recfm & RECFM_SPANNED ? BLOCK_SIZE_LIMIT : RECORD_LENGTH_LIMIT + 2 * DESCRIPTOR_WORD_SIZE;
}

/* The bytes that the open block can still take. A block that has left the sink's buffer takes no more. */
static uint32_t room_in_block(const struct blocker *blocker, const struct sink *sink, const struct dcb *dcb)
{
    bool open = blocker->block_length && blocker->block_offset >= sink->start && dcb->recfm & RECFM_BLOCKED;
    uint32_t size = dcb->blksize ? dcb->blksize : BLOCK_SIZE_LIMIT;
    return open && size > blocker->block_length ? size - blocker->block_length : 0;
}

static void add_segment(struct blocker *blocker, struct sink *sink, bool new_block, const uint8_t *bytes,
                        uint32_t length, unsigned code)
{
    uint32_t size = DESCRIPTOR_WORD_SIZE + length;
    uint8_t *at = sink_next(sink);
    if (new_block) {
        *blocker = (struct blocker){ sink->end, DESCRIPTOR_WORD_SIZE };
        at += DESCRIPTOR_WORD_SIZE;
    }
    memcpy(put_descriptor(at, size, code), bytes, length);
    if (blocker->block_length) {
        blocker->block_length += size;
        put_descriptor(sink->buffer + (blocker->block_offset - sink->start), blocker->block_length, 0);
    }
    sink_add(sink, size + (new_block ? DESCRIPTOR_WORD_SIZE : 0));
}

static enum io_status write_variable(struct blocker *blocker, struct sink *sink, const struct dcb *dcb,
                                     const struct record *record, struct problem *problem)
{
    uint32_t done = 0;
    do {
        uint32_t left = record->length - done, most = block_size_of(dcb) - 2 * DESCRIPTOR_WORD_SIZE;
        enum io_status status = sink_reserve(sink, 2 * DESCRIPTOR_WORD_SIZE + MINIMUM(left, most), problem);
        if (status != IO_OK)
            return status;
        uint32_t room = room_in_block(blocker, sink, dcb);
        bool fits = room >= DESCRIPTOR_WORD_SIZE + (dcb->recfm & RECFM_SPANNED && left ? 1 : left);
        if (fits)
            most = room - DESCRIPTOR_WORD_SIZE;
        uint32_t length = MINIMUM(left, most);
        unsigned code = (done ? SEGMENT_NOT_FIRST : 0) | (length < left ? SEGMENT_NOT_LAST : 0);
        add_segment(blocker, sink, !fits && dcb->format == FORMAT_BLOCKED, record->bytes + done, length, code);
        done += length;
    } while (done < record->length);
    return IO_OK;
}

enum io_status blocker_write(struct blocker *blocker, struct sink *sink, const struct data_set *set,
                             const struct record *record, struct problem *problem)
{
    return set->fixed_length ? write_fixed(sink, set->record_room, record, problem)
                             : write_variable(blocker, sink, &set->dcb, record, problem);
}

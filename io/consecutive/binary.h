/* Records as a mainframe holds them. F records follow each other with nothing between. V and U records each stand
 * behind a record descriptor word, and in the blocked format these stand in blocks, behind block descriptor words:
 *
 *     BDW   length of the block, with the BDW (2 bytes)      0                0
 *     RDW   length of the record, with the RDW (2 bytes)     segment code     0 */
#pragma once

#include "base/big_endian.h"
#include "io/data_set.h"
#include "io/sink.h"
#include "io/source.h"

/* The bits of the segment code; a record that is not spanned has neither. */
enum { SEGMENT_NOT_LAST = 1, SEGMENT_NOT_FIRST = 2 };

static inline bool record_descriptor_is_valid(const uint8_t *word)
{
    return load16(word) >= DESCRIPTOR_WORD_SIZE && word[2] <= (SEGMENT_NOT_FIRST | SEGMENT_NOT_LAST) && word[3] == 0;
}

static inline bool block_descriptor_is_valid(const uint8_t *word)
{
    return load16(word) >= 2 * DESCRIPTOR_WORD_SIZE && load16(word + 2) == 0;
}

struct deblocker {
    uint32_t left_in_block;
    uint8_t *spanned; /* where the segments of a record are joined */
    uint32_t joined;
    bool joining;

    /* For an update: where the data of the last spanned record lie in the file. */
    struct segment {
        uint64_t offset;
        uint32_t length;
    } * segments;
    size_t segment_count, segment_room;
};

/* A record that was not spanned is left in the source's buffer. */
enum io_status deblocker_read(struct deblocker *deblocker, struct source *source, const struct data_set *set,
                              struct record *record, struct problem *problem);

/* Writes what is now in `spanned` over the segments that it was joined from. */
enum io_status deblocker_rewrite_spanned(const struct deblocker *deblocker, struct source *source,
                                         struct problem *problem);
void deblocker_release(struct deblocker *deblocker);

struct blocker {
    uint64_t block_offset; /* of the BDW of the block that records are being added to */
    uint32_t block_length; /* 0 if there is none */
};

enum io_status blocker_write(struct blocker *blocker, struct sink *sink, const struct data_set *set,
                             const struct record *record, struct problem *problem);

/* What transmit.c, read.c and write.c share. Unless it is TRANSIENT, the statement's file has been entered. */
#pragma once

#include "base/memory.h"
#include "library/program/runtime.h"
#include "library/record/statement.h"

bool note_refusal(struct statement *statement, enum io_status status); /* always false */

/* Whether a request to the data set succeeded. If not, its condition takes the place of any that was found before. */
static inline bool succeeded(struct statement *statement, enum io_status status)
{
    return status == IO_OK || note_refusal(statement, status);
}

/* RECORD, for these lengths, unless the statement has a condition already. */
void note_wrong_length(struct statement *statement, uint32_t variable, uint32_t record);

/* What READ SET and LOCATE point to. */
static inline uint8_t *buffer_of(const struct fcb *fcb)
{
    return runtime.storage.window + fcb->records.buffer;
}

/* Through a pointer, a line of text that is not padded to a record length goes on in blanks as far as a print line. */
static inline uint32_t blanks_after_line(const struct fcb *fcb, uint32_t length)
{
    enum { BLANK_BEYOND = 256 };
    bool is_ragged = fcb->file.text && !fcb->records.fixed_length && length < fcb->records.buffer_size;
    return is_ragged ? MINIMUM(fcb->records.buffer_size - length, BLANK_BEYOND) : 0;
}

/* Under SCALARVARYING, the length prefix of a VARYING variable is part of its record. */
static inline bool includes_prefix(const struct statement *statement)
{
    return statement->options & RECORD_VARYING && statement->fcb->environment.scalarvarying;
}

static inline uint32_t area_length_in_use(const uint8_t *area)
{
    return AREA_HEADER_SIZE + (load32(area + AREA_EXTENT) & ADDRESS_MASK_31);
}

/* read.c */

void read_records(struct statement *statement);
void read_message(struct statement *statement);

/* write.c */

void write_record(struct statement *statement);
void write_message(struct statement *statement);
void rewrite_record(struct statement *statement);
void delete_record(struct statement *statement);
void locate_record(struct statement *statement);

/* READ: from a record to the variable of INTO, or the buffer of SET. */
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "library/file/oncodes.h"
#include "library/file/transmission.h"
#include "library/record/transmit.h"

/* An undefined-length record that is read straight into its variable has no length but that of the variable. */
static bool is_cut_in_silence(const struct fcb *fcb)
{
    unsigned unbuffered = fcb->records.organization == ORGANIZATION_CONSECUTIVE  ? FILE_UNBUFFERED
                          : fcb->records.organization == ORGANIZATION_REGIONAL_3 ? FILE_DIRECT
                                                                                 : 0;
    return fcb->file.attributes & unbuffered && fcb->set->dcb.recfm & RECFM_U && !fcb->file.text;
}

/* Blanks that were added to a line of text are no loss. */
static uint32_t copy_record(struct statement *statement, const struct record *record, uint8_t *target, uint32_t room)
{
    uint32_t length = MINIMUM(record->length, room);
    memcpy(target, record->bytes, length);
    bool is_cut =
        record->length - (statement->fcb->records.fixed_length ? 0 : record->padding) > room || record->continued;
    if (is_cut && record->line && !statement->mishap.oncode)
        mishap_set(&statement->mishap, CONDITION_RECORD, ONCODE_VARIABLE_TOO_SHORT,
                   "line %u of the text has %s%u characters, and there is room for %u", record->line,
                   record->continued ? "over " : "", record->length, room);
    else if (is_cut && !is_cut_in_silence(statement->fcb))
        note_wrong_length(statement, room, record->length + record->continued);
    return length;
}

/* What the prefix of a VARYING record variable says of so many bytes. */
static uint32_t length_in_prefix(const struct statement *statement, uint32_t bytes)
{
    return statement->options & RECORD_VARYING_BITS       ? 8 * bytes
           : statement->options & RECORD_VARYING_GRAPHICS ? bytes / 2
                                                          : bytes;
}

static void read_into_varying(struct statement *statement, const struct record *record)
{
    uint32_t room = statement->length;
    uint8_t *variable = statement->variable;
    if (!includes_prefix(statement)) {
        store16(variable,
                (uint16_t)length_in_prefix(statement, copy_record(statement, record, variable + LENGTH_PREFIX, room)));
        return;
    }
    uint32_t present = MINIMUM(record->length, LENGTH_PREFIX + room);
    memcpy(variable, record->bytes, present);
    uint32_t most = present < LENGTH_PREFIX ? 0 : length_in_prefix(statement, present - LENGTH_PREFIX);
    if (present < LENGTH_PREFIX || load16(variable) > most) {
        note_wrong_length(statement, LENGTH_PREFIX + room, MAXIMUM(record->length, LENGTH_PREFIX + room + 1));
        store16(variable, (uint16_t)most);
    }
}

static void read_into_area(struct statement *statement, const struct record *record)
{
    uint32_t used = record->length < AREA_HEADER_SIZE ? record->length : area_length_in_use(record->bytes);
    if (used > MINIMUM(statement->length, record->length) || record->length < AREA_HEADER_SIZE) {
        note_wrong_length(statement, statement->length, used);
        return;
    }
    memcpy(statement->variable, record->bytes, MINIMUM(record->length, statement->length));
}

static void read_into(struct statement *statement, const struct record *record)
{
    const struct fcb *fcb = statement->fcb;
    if (statement->options & RECORD_VARYING) {
        read_into_varying(statement, record);
    } else if (statement->options & RECORD_AREA && statement->length >= AREA_HEADER_SIZE) {
        read_into_area(statement, record);
    } else if (copy_record(statement, record, statement->variable, statement->length) < statement->length) {
        if (fcb->file.text)
            memset(statement->variable + record->length, EBCDIC_BLANK, statement->length - record->length);
        if (fcb->records.fixed_length && record->length != fcb->records.room_less_key &&
            !(statement->options & RECORD_ENDS_WITH_AREA))
            note_wrong_length(statement, statement->length, record->length);
    }
}

static void read_set(struct statement *statement, const struct record *record)
{
    const struct fcb *fcb = statement->fcb;
    uint32_t size = fcb->records.buffer_size;
    uint32_t length = copy_record(statement, record, buffer_of(fcb),
                                  fcb->file.text && fcb->records.fixed_length ? fcb->records.room : size);
    memset(buffer_of(fcb) + length, EBCDIC_BLANK, blanks_after_line(fcb, length));
    store32(statement->variable, fcb->records.buffer);
}

static void deliver(struct statement *statement, const struct record *record)
{
    struct record_file *records = &statement->fcb->records;
    if (record->length == 0 && organization_is_regional(records->organization) &&
        statement->options & (RECORD_INTO | RECORD_SET))
        mishap_set(&statement->mishap, CONDITION_RECORD, ONCODE_RECORD_EMPTY, "the record has no length");
    if (statement->options & RECORD_INTO)
        read_into(statement, record);
    else if (statement->options & RECORD_SET)
        read_set(statement, record);
    if (statement->options & RECORD_KEYTO)
        assign_keyto(statement, &record->key);
    if (statement->mishap.oncode && !statement->has_key && record->key.length)
        source_key_set(&statement->source_key, record->key.bytes, record->key.length);
    records->was_set = statement->options & RECORD_SET;
    records->current_length = record->length;
    records->same_key = record->same_key;
    statement->transmitted = true;
}

/* Each member of a concatenation has its own format. */
static void follow_member(struct fcb *fcb)
{
    fcb->records.room = fcb->set->record_room;
    fcb->records.fixed_length = fcb->set->fixed_length;
    fcb->file.text = data_format_is_text(fcb->set->dcb.format);
}

/* A line of text that is longer than any record comes in pieces, and is one record all the same. */
static void skip_rest_of_line(struct fcb *fcb, struct record *record)
{
    struct problem ignored;
    enum io_status status = IO_OK;
    while (record->continued && (status == IO_OK || status == IO_UNTRANSLATED))
        status = transmission_read(fcb, NULL, record, &ignored);
}

/* A line with a character that cannot be translated raises TRANSMIT, and is then treated as any other. */
static void deliver_untranslated(struct statement *statement, const struct record *record)
{
    struct problem cause = statement->mishap.detail;
    deliver(statement, record);
    statement->sequel = statement->mishap;
    statement->mishap.detail = cause;
    note_refusal(statement, IO_UNTRANSLATED);
}

static bool read_one(struct statement *statement)
{
    struct fcb *fcb = statement->fcb;
    struct record record;
    enum io_status status =
        transmission_read(fcb, statement->has_key ? &statement->key : NULL, &record, &statement->mishap.detail);
    fcb->records.has_current = status == IO_UNTRANSLATED || succeeded(statement, status);
    if (!fcb->records.has_current)
        return false;
    follow_member(fcb);
    if (status == IO_OK)
        deliver(statement, &record);
    else
        deliver_untranslated(statement, &record);
    if (record.continued)
        skip_rest_of_line(fcb, &record);
    return status == IO_OK;
}

void read_records(struct statement *statement)
{
    int32_t count = statement->options & RECORD_IGNORE ? (int32_t)statement->length : 1;
    while (count-- > 0 && read_one(statement))
        continue;
}

void read_message(struct statement *statement)
{
    struct record record;
    receive_message(statement, &record);
    deliver(statement, &record);
}

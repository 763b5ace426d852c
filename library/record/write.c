/* WRITE, REWRITE, DELETE and LOCATE: from a variable or the buffer to a record. */
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "library/file/oncodes.h"
#include "library/file/transmission.h"
#include "library/record/transmit.h"

/* ---- WRITE ---- */

static struct record record_of_variable(const struct statement *statement)
{
    struct record record = { .bytes = statement->variable, .length = statement->length };
    if (statement->options & RECORD_VARYING) {
        uint32_t current = load16(statement->variable), prefix = includes_prefix(statement) ? LENGTH_PREFIX : 0;
        if (statement->options & RECORD_VARYING_BITS)
            current = (current + 7) / 8;
        if (statement->options & RECORD_VARYING_GRAPHICS)
            current *= 2;
        record.bytes += LENGTH_PREFIX - prefix;
        record.length = MINIMUM(current, statement->length) + prefix;
    } else if (statement->options & RECORD_AREA && statement->length >= AREA_HEADER_SIZE) {
        record.length = MINIMUM(area_length_in_use(record.bytes), statement->length);
    }
    return record;
}

/* Cuts the record to `room`, and notes RECORD unless it is what `exact` asks for. False if nothing is to be written. */
static bool fit(struct statement *statement, struct record *record, uint32_t room, bool exact)
{
    const struct fcb *fcb = statement->fcb;
    bool may_be_short = includes_prefix(statement) || statement->options & (RECORD_AREA | RECORD_ENDS_WITH_AREA) ||
                        (fcb->file.text && statement->options & RECORD_VARYING) ||
                        record->length == fcb->records.room_less_key;
    if (record->length == 0 && !fcb->file.text)
        return mishap_set(&statement->mishap, CONDITION_RECORD, ONCODE_VARIABLE_EMPTY, "the variable has no length");
    if (record->length > room || (exact && record->length < room && !may_be_short))
        note_wrong_length(statement, record->length, room);
    record->length = MINIMUM(record->length, room);
    return true;
}

/* PL/I (F) compares KEYFROM with the key in the record. Later compilers put it there, and in the variable too. */
static bool embed_key(struct statement *statement, struct record *record, bool compares)
{
    static uint8_t copy[RECORD_LENGTH_LIMIT];
    const struct data_set *set = statement->fcb->set;
    uint8_t key[KEY_LENGTH_LIMIT];
    uint32_t length = set->dcb.key_length, given = MINIMUM(statement->key.length, length);
    if (set->key_offset + length > record->length)
        return succeeded(statement, IO_TOO_SHORT);
    memset((uint8_t *)mempcpy(key, statement->key.bytes, given), EBCDIC_BLANK, length - given);
    if (memcmp(record->bytes + set->key_offset, key, length) == 0)
        return true;
    if (compares)
        return mishap_set(&statement->mishap, CONDITION_KEY, ONCODE_KEY_SPECIFICATION,
                          "the key embedded in the record is not that of the statement");
    if (record->bytes < runtime.storage.window + runtime.storage.read_only_end)
        record->bytes = memcpy(copy, record->bytes, record->length);
    memcpy((uint8_t *)record->bytes + set->key_offset, key, length);
    return true;
}

static bool send_record(struct statement *statement, struct record *record)
{
    struct fcb *fcb = statement->fcb;
    struct problem problem;
    if (!transmission_may_write(fcb, &statement->mishap))
        return false;
    enum io_status status = data_set_write(fcb->set, statement->has_key ? &statement->key : NULL, record, &problem);
    if (status >= IO_FAILED)
        statement->mishap.detail = problem;
    return succeeded(statement, status);
}

static bool has_key_to_embed(const struct statement *statement)
{
    return statement->has_key && statement->fcb->set->key_is_embedded;
}

void write_record(struct statement *statement)
{
    const struct record_file *records = &statement->fcb->records;
    struct record record = record_of_variable(statement);
    if (!fit(statement, &record, records->room, records->fixed_length))
        return;
    if (has_key_to_embed(statement) &&
        !embed_key(statement, &record, runtime.options.dialect->embedded_key_is_compared))
        return;
    statement->transmitted = send_record(statement, &record);
    if (statement->transmitted && statement->options & RECORD_KEYTO)
        assign_keyto(statement, &record.key);
}

void write_message(struct statement *statement)
{
    struct record record = record_of_variable(statement);
    statement->transmitted =
        fit(statement, &record, statement->fcb->records.room, false) && send_message(statement, &record);
}

/* ---- REWRITE and DELETE ---- */

/* A line of text grows to hold what the program has put among the blanks after it. */
static struct record record_in_buffer(const struct fcb *fcb)
{
    const uint8_t *buffer = buffer_of(fcb);
    uint32_t least = MINIMUM(fcb->records.current_length, fcb->records.room);
    uint32_t length = MINIMUM(least + blanks_after_line(fcb, least), fcb->records.room);
    while (length > least && buffer[length - 1] == EBCDIC_BLANK)
        length--;
    return (struct record){ .bytes = buffer, .length = length };
}

/* Without FROM, what READ SET left in the buffer goes back; after READ INTO there is nothing to do. */
static bool record_to_rewrite(struct statement *statement, struct record *record)
{
    const struct fcb *fcb = statement->fcb;
    const struct record_file *records = &fcb->records;
    if ((!statement->has_key || !(statement->options & RECORD_FROM)) && !records->has_current)
        return succeeded(statement, IO_NO_CURRENT_RECORD);
    if (!(statement->options & RECORD_FROM)) {
        *record = record_in_buffer(fcb);
        return records->was_set;
    }
    *record = record_of_variable(statement);
    bool keeps_length = records->organization == ORGANIZATION_CONSECUTIVE && !fcb->file.text;
    return fit(statement, record, keeps_length ? records->current_length : records->room,
               keeps_length || records->fixed_length);
}

void rewrite_record(struct statement *statement)
{
    struct fcb *fcb = statement->fcb;
    struct record record;
    struct problem problem;
    if (!record_to_rewrite(statement, &record) || (has_key_to_embed(statement) && !embed_key(statement, &record, true)))
        return;
    enum io_status status = data_set_rewrite(fcb->set, statement->has_key ? &statement->key : NULL, &record, &problem);
    if (status >= IO_FAILED)
        statement->mishap.detail = problem;
    if (status == IO_LENGTH_CHANGED && !statement->has_key)
        note_wrong_length(statement, record.length, fcb->records.current_length);
    else
        statement->transmitted = succeeded(statement, status);
}

void delete_record(struct statement *statement)
{
    struct fcb *fcb = statement->fcb;
    const struct key *key = statement->has_key ? &statement->key : NULL;
    statement->transmitted = succeeded(statement, data_set_delete(fcb->set, key, &statement->mishap.detail));
}

/* ---- LOCATE ---- */

static bool send_located_record(struct statement *located, bool at_any_cost)
{
    struct record_file *records = &located->fcb->records;
    struct record record = { .bytes = buffer_of(located->fcb), .length = records->located_length };
    if (located->has_key)
        interpret_key(located);
    if (!located->fcb->set) {
        records->located = false;
        return send_message(located, &record);
    }
    bool compares = runtime.options.dialect->embedded_key_is_compared && !at_any_cost;
    if (has_key_to_embed(located) && !embed_key(located, &record, compares)) {
        records->located = located->mishap.condition == CONDITION_KEY; /* it waits for its key to be corrected */
        return false;
    }
    records->located = false;
    return send_record(located, &record);
}

bool write_located_record(struct statement *statement, bool at_any_cost)
{
    const struct record_file *records = &statement->fcb->records;
    if (!records->located)
        return true;
    struct statement located;
    located.verb = VERB_WRITE;
    located.fcb = statement->fcb;
    located.has_key = records->located_has_key;
    located.mishap.oncode = 0;
    source_key_set(&located.source_key, records->located_key.characters, records->located_key.length);
    if (send_located_record(&located, at_any_cost))
        return true;
    statement->source_key = located.source_key;
    statement->mishap = located.mishap;
    return false;
}

/* A key that cannot follow the last one is found now, so that no record is built in vain; but VSAM does not look at
 * the key of a KSDS until it has the record. */
static bool may_locate(struct statement *statement)
{
    struct data_set *set = statement->fcb->set;
    if (!set)
        return check_destination(statement);
    return !statement->has_key || set->dcb.organization == ORGANIZATION_KSDS ||
           succeeded(statement, data_set_admits(set, &statement->key, &statement->mishap.detail));
}

void locate_record(struct statement *statement)
{
    struct record_file *records = &statement->fcb->records;
    struct record record = { .length = statement->length };
    if (!may_locate(statement) || !fit(statement, &record, records->room, records->fixed_length) ||
        statement->length > records->room)
        return;
    memset(buffer_of(statement->fcb), 0, statement->length);
    store32(statement->variable, records->buffer);
    records->located_length = statement->length;
    records->located_has_key = statement->has_key;
    source_key_set(&records->located_key, statement->source_key.characters, statement->source_key.length);
    records->located = statement->transmitted = true;
}

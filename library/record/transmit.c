/* Moving records between variables and data sets, and the conditions that come of it. */
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "library/file/oncodes.h"
#include "library/file/transmission.h"
#include "library/program/runtime.h"
#include "library/record/statement.h"

enum { LENGTH_PREFIX = 2 };

static const struct verdict {
    enum condition condition;
    unsigned oncode;
    const char *detail;
} verdicts[IO_FAILED] = {
    [IO_END] = { CONDITION_ENDFILE, ONCODE_END_OF_FILE, "" },
    [IO_NOT_FOUND] = { CONDITION_KEY, ONCODE_KEY_NOT_FOUND, "there is no record with the key" },
    [IO_DUPLICATE] = { CONDITION_KEY, ONCODE_KEY_DUPLICATE, "there is a record with the key already" },
    [IO_OUT_OF_SEQUENCE] = { CONDITION_KEY, ONCODE_KEY_SEQUENCE, "the key is lower than the one before" },
    [IO_KEY_CHANGED] = { CONDITION_KEY, ONCODE_KEY_SPECIFICATION, "the key embedded in the record has been changed" },
    [IO_OUT_OF_RANGE] = { CONDITION_KEY, ONCODE_KEY_OUTSIDE, "the key lies outside the data set" },
    [IO_NO_SPACE] = { CONDITION_KEY, ONCODE_KEY_NO_SPACE, "there is no space for the record" },
    [IO_NO_CURRENT_RECORD] = { CONDITION_ERROR, ONCODE_NO_PRECEDING_READ, "no READ came before the REWRITE or DELETE" },
    [IO_LENGTH_CHANGED] = { CONDITION_RECORD, ONCODE_VARIABLE_TOO_LONG, "the length of the record cannot be changed" },
    [IO_TOO_SHORT] = { CONDITION_RECORD, ONCODE_VARIABLE_EMPTY, "the variable is too short to hold the embedded key" },
};

/* Whether the request succeeded. If not, its condition takes the place of any that was found before. */
static bool succeeded(struct statement *statement, enum io_status status)
{
    const struct verdict *verdict = &verdicts[status < IO_FAILED ? status : IO_OK];
    if (status == IO_DUPLICATE && statement->fcb->records.organization == ORGANIZATION_RRDS && !statement->has_key)
        mishap_set(&statement->mishap, CONDITION_ERROR, ONCODE_SLOT_OCCUPIED, "the next slot holds a record");
    else if (status >= IO_FAILED)
        transmission_failed(statement->fcb, status, statement->verb != VERB_READ, &statement->mishap);
    else if (status != IO_OK)
        mishap_set(&statement->mishap, verdict->condition, verdict->oncode, "%s", verdict->detail);
    return status == IO_OK;
}

static void note_wrong_length(struct statement *statement, uint32_t variable, uint32_t record)
{
    if (!statement->mishap.oncode)
        mishap_set(&statement->mishap, CONDITION_RECORD,
                   variable < record ? ONCODE_VARIABLE_TOO_SHORT : ONCODE_VARIABLE_TOO_LONG,
                   "the variable has %u bytes, and the record %u", variable, record);
}

static uint8_t *buffer_of(const struct fcb *fcb)
{
    return runtime.storage.window + fcb->records.buffer;
}

static bool includes_prefix(const struct statement *statement)
{
    return statement->options & RECORD_VARYING && statement->fcb->environment.scalarvarying;
}

static uint32_t length_in_use(const uint8_t *area)
{
    return AREA_HEADER_SIZE + (load32(area + AREA_EXTENT) & ADDRESS_MASK_31);
}

/* ---- READ ---- */

/* An undefined-length record that passes through no buffer has no length but that of its variable. */
static bool is_cut_in_silence(const struct fcb *fcb)
{
    return fcb->set && fcb->set->dcb.recfm & RECFM_U && fcb->file.attributes & FILE_UNBUFFERED && !fcb->file.text;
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
    uint32_t used = record->length < AREA_HEADER_SIZE ? record->length : length_in_use(record->bytes);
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
        if (fcb->records.fixed_length && record->length != fcb->records.room_less_key)
            note_wrong_length(statement, statement->length, record->length);
    }
}

/* Through a pointer, the rest of a line of text is blank as far as a print line goes. */
static void read_set(struct statement *statement, const struct record *record)
{
    enum { BLANK_BEYOND = 256 };
    const struct fcb *fcb = statement->fcb;
    uint32_t size = fcb->records.buffer_size;
    uint32_t length = copy_record(statement, record, buffer_of(fcb),
                                  fcb->file.text && fcb->records.fixed_length ? fcb->records.room : size);
    if (fcb->file.text && !fcb->records.fixed_length)
        memset(buffer_of(fcb) + length, EBCDIC_BLANK, MINIMUM(size - length, BLANK_BEYOND));
    store32(statement->variable, fcb->records.buffer);
}

static void deliver(struct statement *statement, const struct record *record)
{
    struct record_file *records = &statement->fcb->records;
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

static bool read_one(struct statement *statement)
{
    struct fcb *fcb = statement->fcb;
    struct record record;
    enum io_status status =
        transmission_read(fcb, statement->has_key ? &statement->key : NULL, &record, &statement->mishap.detail);
    fcb->records.has_current = succeeded(statement, status) || status == IO_UNTRANSLATED;
    if (!fcb->records.has_current)
        return false;
    fcb->records.room = fcb->set->record_room;
    fcb->records.fixed_length = fcb->set->fixed_length;
    fcb->file.text = data_format_is_text(fcb->set->dcb.format);
    deliver(statement, &record);
    for (struct problem ignored; record.continued && transmission_read(fcb, NULL, &record, &ignored) == IO_OK;)
        continue;
    return status == IO_OK;
}

static void read_records(struct statement *statement)
{
    int32_t count = statement->options & RECORD_IGNORE ? (int32_t)statement->length : 1;
    while (count-- > 0 && read_one(statement))
        continue;
}

/* ---- WRITE and REWRITE ---- */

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
        record.length = MINIMUM(length_in_use(record.bytes), statement->length);
    }
    return record;
}

/* Cuts the record to `room`, and notes RECORD unless it is what `exact` asks for. False if nothing is to be written. */
static bool fit(struct statement *statement, struct record *record, uint32_t room, bool exact)
{
    const struct fcb *fcb = statement->fcb;
    bool may_be_short = includes_prefix(statement) || statement->options & RECORD_AREA ||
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

static void write_record(struct statement *statement)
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

/* Without FROM, what READ SET left in the buffer goes back; after READ INTO there is nothing to do. */
static bool record_to_rewrite(struct statement *statement, struct record *record)
{
    const struct fcb *fcb = statement->fcb;
    const struct record_file *records = &fcb->records;
    if ((!statement->has_key || !(statement->options & RECORD_FROM)) && !records->has_current)
        return succeeded(statement, IO_NO_CURRENT_RECORD);
    if (!(statement->options & RECORD_FROM)) {
        *record = (struct record){ .bytes = buffer_of(fcb), .length = MINIMUM(records->current_length, records->room) };
        return records->was_set;
    }
    *record = record_of_variable(statement);
    bool keeps_length = records->organization == ORGANIZATION_CONSECUTIVE && !fcb->file.text;
    return fit(statement, record, keeps_length ? records->current_length : records->room,
               keeps_length || records->fixed_length);
}

static void rewrite_record(struct statement *statement)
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

static void delete_record(struct statement *statement)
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

/* A key that cannot follow the last one is found now, so that no record is built in vain. */
static bool may_locate(struct statement *statement)
{
    struct data_set *set = statement->fcb->set;
    if (!set)
        return check_destination(statement);
    return !statement->has_key ||
           succeeded(statement, data_set_admits(set, &statement->key, &statement->mishap.detail));
}

static void locate_record(struct statement *statement)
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

/* ---- TRANSIENT files ---- */

static void transmit_message(struct statement *statement)
{
    struct record record;
    if (statement->verb == VERB_READ) {
        receive_message(statement, &record);
        deliver(statement, &record);
    } else if (statement->verb == VERB_LOCATE) {
        locate_record(statement);
    } else {
        record = record_of_variable(statement);
        statement->transmitted =
            fit(statement, &record, statement->fcb->records.room, false) && send_message(statement, &record);
    }
}

/* The control task keeps the users of a queue apart, so a TRANSIENT file is not held while it is used. */
void transmit(struct statement *statement)
{
    static void (*const actions[])(struct statement *) = {
        [VERB_READ] = read_records,    [VERB_WRITE] = write_record,   [VERB_REWRITE] = rewrite_record,
        [VERB_DELETE] = delete_record, [VERB_LOCATE] = locate_record,
    };
    struct fcb *fcb = statement->fcb;
    if (statement->verb == VERB_UNLOCK)
        return;
    fcb_enter(fcb);
    if (fcb->file.attributes & FILE_TRANSIENT) {
        fcb_leave(fcb);
        if (write_located_record(statement, false))
            transmit_message(statement);
        return;
    }
    if (write_located_record(statement, false))
        actions[statement->verb](statement);
    fcb_leave(fcb);
}

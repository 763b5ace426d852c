#include "io/repro.h"

#include <inttypes.h>
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"

enum { NUMBER_DIGITS = 8, PROGRESS_STRIDE = 4096 };

bool repro_has_numbers(const struct data_set *set)
{
    return organization_is_regional(set->dcb.organization) || set->dcb.organization == ORGANIZATION_RRDS;
}

uint32_t repro_separate_key_length(const struct data_set *set)
{
    return set->key_is_embedded || set->dcb.organization == ORGANIZATION_CONSECUTIVE ? 0 : set->dcb.key_length;
}

bool repro_check_data_suffice(const struct data_set *from, const struct dd *dd, struct problem *problem)
{
    return !repro_separate_key_length(from) ||
           problem_set(problem, "the keys of %s are not in its records; IDCAMS REPRO copies it with them",
                       dd_data_set_name(dd));
}

struct dcb repro_attributes(const struct data_set *from, bool numbers)
{
    const struct dcb *dcb = &from->dcb;
    if (dcb->organization == ORGANIZATION_CONSECUTIVE && dcb_record_room(dcb))
        return (struct dcb){ .recfm = dcb->recfm, .lrecl = dcb->lrecl, .blksize = dcb->blksize };
    uint32_t length =
        from->record_room + repro_separate_key_length(from) + (numbers && repro_has_numbers(from) ? NUMBER_DIGITS : 0);
    if (from->fixed_length)
        return (struct dcb){ .recfm = RECFM_F | RECFM_BLOCKED, .lrecl = length };
    return (struct dcb){ .recfm = RECFM_V | RECFM_BLOCKED,
                         .lrecl = MINIMUM(length + DESCRIPTOR_WORD_SIZE, BLOCK_SIZE_LIMIT - DESCRIPTOR_WORD_SIZE) };
}

struct dcb repro_adapt(struct dcb attributes, const struct dcb *stated)
{
    uint32_t room = dcb_record_room(&attributes);
    if (stated->lrecl || stated->blksize || stated->recfm)
        attributes.blksize = 0;
    if (stated->recfm) {
        attributes.recfm = stated->recfm;
        attributes.lrecl = room && stated->recfm & RECFM_V ? room + DESCRIPTOR_WORD_SIZE : room;
    }
    return attributes;
}

/* Puts before the data what the target has no other place for. */
static void flatten(const struct repro *repro, struct record *record)
{
    static uint8_t flat[NUMBER_DIGITS + KEY_LENGTH_LIMIT + RECORD_LENGTH_LIMIT];
    uint32_t digits =
        repro->numbers && repro_has_numbers(repro->from) && !repro_has_numbers(repro->to) ? NUMBER_DIGITS : 0;
    uint32_t key_length = repro_separate_key_length(repro->to) ? 0 : repro_separate_key_length(repro->from);
    if (digits + key_length == 0)
        return;
    for (uint32_t i = digits, number = record->key.number; i > 0; number /= 10)
        flat[--i] = (uint8_t)(EBCDIC_ZERO + number % 10);
    memcpy(flat + digits, record->key.bytes, key_length);
    memcpy(flat + digits + key_length, record->bytes, record->length);
    record->bytes = flat;
    record->length += digits + key_length;
}

static const uint8_t *take_front(struct record *record, uint32_t length)
{
    if (record->length < length)
        return NULL;
    record->bytes += length;
    record->length -= length;
    return record->bytes - length;
}

static const char *find_number(const struct repro *repro, struct record *record)
{
    if (!repro_has_numbers(repro->to) || repro_has_numbers(repro->from))
        return NULL;
    record->key.number =
        repro->numbers ? 0 : (uint32_t)repro->written + (repro->to->dcb.organization == ORGANIZATION_RRDS);
    const uint8_t *digits = take_front(record, repro->numbers ? NUMBER_DIGITS : 0);
    for (uint32_t i = 0; repro->numbers && i < NUMBER_DIGITS; i++) {
        if (!digits || digits[i] < EBCDIC_ZERO || digits[i] > EBCDIC_ZERO + 9)
            return "it does not start with 8 digits";
        record->key.number = record->key.number * 10 + digits[i] - EBCDIC_ZERO;
    }
    return NULL;
}

static const char *find_key(const struct repro *repro, struct record *record)
{
    uint32_t length = repro_separate_key_length(repro->to);
    if (length == 0 || repro_separate_key_length(repro->from))
        return length && length < record->key.length ? "its key is longer than those of the target" : NULL;
    record->key.length = length;
    record->key.bytes = take_front(record, length);
    return record->key.bytes ? NULL : "it is shorter than its key";
}

/* A line of text that is to be a fixed-length record is padded first, since its key may end in blanks. */
static void fit_line(const struct repro *repro, struct record *record)
{
    static uint8_t padded[NUMBER_DIGITS + KEY_LENGTH_LIMIT + RECORD_LENGTH_LIMIT];
    const struct data_set *to = repro->to;
    uint32_t front = repro_separate_key_length(to) + (repro->numbers && repro_has_numbers(to) ? NUMBER_DIGITS : 0);
    uint32_t least = front + (to->fixed_length      ? to->record_room
                              : to->key_is_embedded ? to->key_offset + to->dcb.key_length
                                                    : 0);
    while (record->length > front + to->record_room && record->bytes[record->length - 1] == EBCDIC_BLANK)
        record->length--;
    if (record->length < least && to->dcb.organization != ORGANIZATION_CONSECUTIVE) {
        memset(mempcpy(padded, record->bytes, record->length), EBCDIC_BLANK, least - record->length);
        record->bytes = padded;
        record->length = least;
    }
}

static const char *reason_for(enum io_status status, const struct problem *problem)
{
    switch (status) {
    case IO_DUPLICATE: return "another record has the same key";
    case IO_OUT_OF_SEQUENCE: return "its key is lower than the one before: sort the records first";
    case IO_OUT_OF_RANGE:
    case IO_NO_SPACE: return "the target has no space for it";
    case IO_TOO_SHORT: return "it does not reach the end of its key";
    default: return problem->text;
    }
}

static enum io_status store(const struct repro *repro, struct record *record, struct problem *problem)
{
    struct data_set *to = repro->to;
    struct key key = record->key;
    bool has_key = repro_has_numbers(to) || repro_separate_key_length(to);
    enum io_status status = data_set_write(to, has_key ? &key : NULL, record, problem);
    if (!has_key)
        key = (struct key){ .bytes = record->bytes + to->key_offset, .length = to->dcb.key_length };
    enum io_status replaced =
        status == IO_DUPLICATE && repro->replaces ? data_set_rewrite(to, &key, record, problem) : IO_NOT_FOUND;
    return replaced == IO_NOT_FOUND ? status : replaced;
}

enum io_status repro_copy(struct repro *repro, struct record *record, struct problem *problem)
{
    struct problem cause;
    if (data_format_is_text(repro->from->dcb.format) && !record->continued)
        fit_line(repro, record);
    flatten(repro, record);
    const char *fault = find_number(repro, record);
    if (!fault)
        fault = find_key(repro, record);
    if (!fault && record->continued && repro->to->dcb.format != FORMAT_TEXT)
        fault = "the line is longer than any record";
    enum io_status status = fault ? IO_CONFLICTING : store(repro, record, &cause);
    repro->written += status == IO_OK;
    if (status != IO_OK)
        problem_set(problem, "record %" PRIu64 ": %s", repro->read, fault ? fault : reason_for(status, &cause));
    return status;
}

/* Editors leave such lines. As a record with a blank key, one could only have come first. */
static bool is_stray_blank_line(const struct repro *repro, const struct record *record)
{
    enum organization target = repro->to->dcb.organization;
    bool has_keys = target == ORGANIZATION_INDEXED || target == ORGANIZATION_KSDS ||
                    (repro->numbers && repro_has_numbers(repro->to));
    if (!has_keys || !record->line || repro->written == 0)
        return false;
    uint32_t blanks = 0;
    while (blanks < record->length && record->bytes[blanks] == EBCDIC_BLANK)
        blanks++;
    return blanks == record->length;
}

/* Where numbers go with the records, the empty regions between them need no copies. */
static bool is_needless_dummy(const struct repro *repro, const struct record *record)
{
    return repro->from->dcb.organization == ORGANIZATION_REGIONAL_1 && record->bytes[0] == DUMMY_MARK &&
           (repro->numbers || repro->to->dcb.organization == ORGANIZATION_RRDS);
}

static bool is_left_out(const struct repro *repro, const struct record *record)
{
    return repro->read <= repro->skip || is_needless_dummy(repro, record) || is_stray_blank_line(repro, record);
}

bool repro_run(struct repro *repro, struct problem *problem)
{
    struct record record;
    while (!repro->limit || repro->written < repro->limit) {
        enum io_status status = data_set_read(repro->from, NULL, &record, problem);
        if (status != IO_OK)
            return status == IO_END;
        if (++repro->read % PROGRESS_STRIDE == 0 && repro->progress)
            repro->progress(repro);
        if (!is_left_out(repro, &record) && repro_copy(repro, &record, problem) != IO_OK)
            return false;
    }
    return true;
}

/* The IDCAMS commands that move records: REPRO and PRINT. */
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "base/plural.h"
#include "batch/programs/idcams/commands.h"
#include "io/repro.h"

enum { PRINT_WIDTH = 120, DUMP_BYTES = 32, DUMP_CHARACTERS_COLUMN = 80, SHOWN_KEY_LIMIT = 50, DEFAULT_ERROR_LIMIT = 4 };

#define INPUT_KEYWORDS "INFILE INDATASET SKIP COUNT FROMKEY TOKEY FROMNUMBER TONUMBER FROMADDRESS TOADDRESS"

/* A key in a command is generic: it is compared only as far as it goes, and an asterisk may say so. */
struct stated_key {
    uint32_t length;
    uint8_t bytes[KEY_LENGTH_LIMIT];
};

struct transfer {
    struct running_step *step;
    struct repro records;
    unsigned skip, count, taken;
    unsigned from_number, to_number; /* slots, or relative byte addresses */
    struct stated_key from_key, to_key;
    unsigned errors, error_limit;
    enum { PRINT_DUMP, PRINT_HEX, PRINT_CHARACTER } style;
    bool (*deliver)(struct transfer *transfer, struct record *record, struct problem *problem);
};

static bool read_number(const struct phrase *command, const char *keywords, unsigned *number, struct problem *problem)
{
    const char *value = phrase_value(command, keywords, 0);
    return !value || text_is_number(value, UINT_MAX, number) || problem_set(problem, "%.20s is not a number", value);
}

static bool read_key(const struct phrase *command, const char *keywords, struct stated_key *key,
                     struct problem *problem)
{
    const char *value = phrase_value(command, keywords, 0);
    if (!value)
        return true;
    if (!phrase_named(command, keywords)->inner.items[0].hexadecimal) {
        key->length = (uint32_t)ebcdic_from_utf8(key->bytes, sizeof key->bytes, value);
    } else {
        size_t digits = strlen(value);
        if (digits % 2 || digits / 2 > sizeof key->bytes || strspn(value, "0123456789ABCDEFabcdef") < digits)
            return problem_set(problem, "X'%.20s' is not a key in pairs of hexadecimal digits", value);
        for (; *value; value += 2)
            key->bytes[key->length++] = (uint8_t)strtoul((char[]){ value[0], value[1], '\0' }, NULL, 16);
    }
    key->length -= key->length > 0 && key->bytes[key->length - 1] == to_ebcdic('*');
    return true;
}

static bool has_keys(const struct dcb *dcb)
{
    return dcb->organization != ORGANIZATION_CONSECUTIVE && dcb->key_length;
}

static bool check_range(const struct phrase *command, const struct dcb *input, struct problem *problem)
{
    if (phrase_named(command, "FROMKEY TOKEY") && !has_keys(input))
        return problem_set(problem, "FROMKEY and TOKEY need a data set with keys");
    if (phrase_named(command, "FROMNUMBER TONUMBER") && input->organization != ORGANIZATION_RRDS)
        return problem_set(problem, "FROMNUMBER and TONUMBER need an RRDS");
    return !phrase_named(command, "FROMADDRESS TOADDRESS") || input->organization == ORGANIZATION_ESDS ||
           problem_set(problem, "FROMADDRESS and TOADDRESS need an ESDS");
}

static bool start_transfer(const struct phrase *command, struct transfer *transfer, struct problem *problem)
{
    struct running_step *step = transfer->step;
    transfer->count = transfer->to_number = UINT_MAX;
    transfer->error_limit = DEFAULT_ERROR_LIMIT;
    return read_number(command, "SKIP", &transfer->skip, problem) &&
           read_number(command, "COUNT", &transfer->count, problem) &&
           read_number(command, "FROMNUMBER FROMADDRESS", &transfer->from_number, problem) &&
           read_number(command, "TONUMBER TOADDRESS", &transfer->to_number, problem) &&
           read_number(command, "ERRORLIMIT", &transfer->error_limit, problem) &&
           read_key(command, "FROMKEY", &transfer->from_key, problem) &&
           read_key(command, "TOKEY", &transfer->to_key, problem) &&
           (transfer->records.from =
                open_dd(step, dd_of_command(step, command, "INFILE", "INDATASET", TO_READ, problem), ACCESS_INPUT, NULL,
                        problem)) &&
           check_range(command, &transfer->records.from->dcb, problem);
}

static int compare_key(const struct record *record, const struct stated_key *key)
{
    return key->length ? memcmp(record->key.bytes, key->bytes, MINIMUM(key->length, record->key.length)) : 0;
}

static bool move_records(struct transfer *transfer, struct problem *problem)
{
    while (transfer->taken < transfer->count && !job_is_cancelled) {
        struct record record;
        enum io_status status = data_set_read(transfer->records.from, NULL, &record, problem);
        if (status != IO_OK)
            return status == IO_END;
        if (compare_key(&record, &transfer->to_key) > 0 || record.key.number > transfer->to_number)
            return true;
        if (transfer->records.read++ < transfer->skip || compare_key(&record, &transfer->from_key) < 0 ||
            record.key.number < transfer->from_number)
            continue;
        transfer->taken++;
        if (!transfer->deliver(transfer, &record, problem))
            return false;
    }
    return !job_is_cancelled || problem_set(problem, "cancelled");
}

static int finish_transfer(struct transfer *transfer, bool started, struct problem *problem)
{
    bool read = finish_data_set(transfer->records.from, started && move_records(transfer, problem), problem);
    return finish_data_set(transfer->records.to, read, problem) ? 0 : CODE_SEVERE;
}

/* ---- REPRO ---- */

/* A record whose key is taken is left out, and reported, until there have been too many. */
static bool reproduce(struct transfer *transfer, struct record *record, struct problem *problem)
{
    enum io_status status = repro_copy(&transfer->records, record, problem);
    if (status != IO_DUPLICATE || ++transfer->errors >= transfer->error_limit)
        return status == IO_OK;
    job_log(transfer->step->job, "IDCAMS: REPRO: %s", problem->text);
    return true;
}

/* Records are merged into a KSDS or an RRDS, which may hold some already. */
static struct data_set *open_target(struct running_step *step, const struct phrase *command,
                                    const struct data_set *model, struct problem *problem)
{
    const struct dd *dd = dd_of_command(step, command, "OUTFILE", "OUTDATASET", TO_CHANGE, problem);
    enum organization organization =
        dd && data_set_is_keyed(dd) ? keyed_organization_of(dd->path) : ORGANIZATION_UNSTATED;
    if (!organization_is_vsam(organization))
        return open_dd(step, dd, ACCESS_OUTPUT, model, problem);
    bool reuse = phrase_named(command, "REUSE"), merges = !reuse && organization != ORGANIZATION_ESDS;
    struct open_request request = { .dd = dd,
                                    .confined = step->dds.confined,
                                    .access = merges ? ACCESS_UPDATE : ACCESS_OUTPUT,
                                    .direct = merges,
                                    .vsam = true,
                                    .reuse = reuse };
    struct data_set *set;
    return data_set_open(&request, &set, problem) == IO_OK ? set : NULL;
}

int idcams_repro(struct running_step *step, const struct phrase *command, struct problem *problem)
{
    struct transfer transfer = { step, .deliver = reproduce };
    struct repro *records = &transfer.records;
    bool started = settle_keywords(command, 0, INPUT_KEYWORDS " OUTFILE OUTDATASET REPLACE REUSE ERRORLIMIT",
                                   "NOREPLACE NREP NOREUSE NRUS RLSSOURCE RLSS RLSTARGET RLST DBCS", problem) &&
                   start_transfer(command, &transfer, problem) &&
                   (records->to = open_target(step, command, records->from, problem));
    records->replaces = started && records->to->direct && phrase_named(command, "REPLACE");
    int code = finish_transfer(&transfer, started, problem);
    if (code || !transfer.errors)
        return code;
    problem_set(problem, "%u record%s left out; with REPLACE a record takes the place of the one with its key",
                transfer.errors, plural(transfer.errors));
    return CODE_ERROR;
}

/* ---- PRINT ---- */

bool idcams_print_line(struct data_set *output, const char *line, struct problem *problem)
{
    uint8_t characters[2 * PRINT_WIDTH] = { EBCDIC_BLANK };
    size_t start = output->dcb.recfm & RECFM_ASA ? 1 : 0;
    size_t length = start + ebcdic_from_utf8(characters + start, sizeof characters - start, line);
    return put_record(output, &(struct record){ characters, .length = (uint32_t)length }, problem);
}

static void add_characters(struct text *line, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        char character = from_ebcdic(bytes[i]);
        text_add_byte(line, character >= ' ' && character <= '~' ? character : '.');
    }
}

static void add_hexadecimal(struct text *line, const uint8_t *bytes, size_t length, bool in_words)
{
    for (size_t i = 0; i < length; i++)
        text_format(line, in_words && i % 4 == 0 ? " %02X" : "%02X", bytes[i]);
}

static void add_heading(struct text *line, const struct transfer *transfer, const struct record *record)
{
    size_t length = MINIMUM(record->key.length, SHOWN_KEY_LIMIT);
    switch (has_keys(&transfer->records.from->dcb) ? ORGANIZATION_KSDS : transfer->records.from->dcb.organization) {
    case ORGANIZATION_KSDS: text_add_string(line, "KEY OF RECORD - "); break;
    case ORGANIZATION_ESDS: text_format(line, "RBA OF RECORD - %u", record->key.number); return;
    case ORGANIZATION_RRDS: text_format(line, "RELATIVE RECORD NUMBER - %u", record->key.number); return;
    default: text_format(line, "RECORD SEQUENCE NUMBER - %" PRIu64, transfer->records.read); return;
    }
    if (transfer->style == PRINT_CHARACTER)
        add_characters(line, record->key.bytes, length);
    else
        add_hexadecimal(line, record->key.bytes, length, false);
}

static bool print_record(struct transfer *transfer, struct record *record, struct problem *problem)
{
    static const size_t bytes_per_line[] = {
        [PRINT_DUMP] = DUMP_BYTES, [PRINT_HEX] = PRINT_WIDTH / 2, [PRINT_CHARACTER] = PRINT_WIDTH
    };
    struct text line = { 0 };
    add_heading(&line, transfer, record);
    bool printed = idcams_print_line(transfer->records.to, text_string(&line), problem);
    for (size_t at = 0, length; printed && at < record->length; at += length) {
        length = MINIMUM(record->length - at, bytes_per_line[transfer->style]);
        text_cut(&line, 0);
        if (transfer->style == PRINT_DUMP)
            text_format(&line, "%06zX", at);
        if (transfer->style != PRINT_CHARACTER)
            add_hexadecimal(&line, record->bytes + at, length, transfer->style == PRINT_DUMP);
        if (transfer->style == PRINT_DUMP)
            text_format(&line, "%*s*", DUMP_CHARACTERS_COLUMN - (int)line.length, "");
        if (transfer->style != PRINT_HEX)
            add_characters(&line, record->bytes + at, length);
        text_add_string(&line, transfer->style == PRINT_DUMP ? "*" : "");
        printed = idcams_print_line(transfer->records.to, line.bytes, problem);
    }
    text_release(&line);
    return printed;
}

int idcams_print(struct running_step *step, const struct phrase *command, struct problem *problem)
{
    if (!settle_keywords(command, 0, INPUT_KEYWORDS " OUTFILE CHARACTER HEX DUMP", "RLSSOURCE RLSS DBCS", problem))
        return CODE_SEVERE;
    struct transfer transfer = { step,
                                 .style = phrase_named(command, "CHARACTER") ? PRINT_CHARACTER
                                          : phrase_named(command, "HEX")     ? PRINT_HEX
                                                                             : PRINT_DUMP,
                                 .deliver = print_record };
    bool started = start_transfer(command, &transfer, problem) &&
                   (transfer.records.to = idcams_open_listing(step, command, problem));
    int code = finish_transfer(&transfer, started, problem);
    return code || transfer.taken || problem_set(problem, "there are no records to print") ? code : CODE_WARNING;
}

struct data_set *idcams_open_listing(struct running_step *step, const struct phrase *command, struct problem *problem)
{
    const char *ddname = phrase_value(command, "OUTFILE", 0);
    return open_dd(step, required_dd(step, ddname ? ddname : "SYSPRINT", problem), ACCESS_OUTPUT, NULL, problem);
}

/* Handing a statement to the code of its verb, and the conditions that the answers of a data set stand for. */
#include "library/record/transmit.h"

#include "library/file/oncodes.h"
#include "library/file/transmission.h"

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
    [IO_NO_POSITION] = { CONDITION_ERROR, ONCODE_NO_POSITION,
                         "the last READ with KEY failed, and left no position to go on from" },
    [IO_NO_CURRENT_RECORD] = { CONDITION_ERROR, ONCODE_NO_PRECEDING_READ, "no READ came before the REWRITE or DELETE" },
    [IO_LENGTH_CHANGED] = { CONDITION_RECORD, ONCODE_VARIABLE_TOO_LONG, "the length of the record cannot be changed" },
    [IO_TOO_SHORT] = { CONDITION_RECORD, ONCODE_VARIABLE_EMPTY, "the variable is too short to hold the embedded key" },
};

/* Two answers mean something else from VSAM. */
static const struct verdict *verdict_on(const struct statement *statement, enum io_status status)
{
    static const struct verdict occupied = { CONDITION_ERROR, ONCODE_SLOT_OCCUPIED, "the next slot holds a record" };
    static const struct verdict full = { CONDITION_ERROR, ONCODE_CLUSTER_FULL, "the cluster cannot be extended" };
    enum organization organization = statement->fcb->records.organization;
    if (status == IO_DUPLICATE && organization == ORGANIZATION_RRDS && !statement->has_key)
        return &occupied;
    return status == IO_NO_SPACE && organization_is_vsam(organization) ? &full : &verdicts[status];
}

bool note_refusal(struct statement *statement, enum io_status status)
{
    if (status >= IO_FAILED) {
        transmission_failed(statement->fcb, status, statement->verb != VERB_READ, &statement->mishap);
        return false;
    }
    const struct verdict *verdict = verdict_on(statement, status);
    return mishap_set(&statement->mishap, verdict->condition, verdict->oncode, "%s", verdict->detail);
}

void note_wrong_length(struct statement *statement, uint32_t variable, uint32_t record)
{
    if (!statement->mishap.oncode)
        mishap_set(&statement->mishap, CONDITION_RECORD,
                   variable < record ? ONCODE_VARIABLE_TOO_SHORT : ONCODE_VARIABLE_TOO_LONG,
                   "the variable has %u bytes, and the record %u", variable, record);
}

typedef void action(struct statement *statement);

/* The control task keeps the users of a queue apart, so a TRANSIENT file is not held while it is used. */
static void transmit_message(struct statement *statement)
{
    static action *const actions[] = {
        [VERB_READ] = read_message, [VERB_WRITE] = write_message, [VERB_LOCATE] = locate_record
    };
    fcb_leave(statement->fcb);
    if (write_located_record(statement, false))
        actions[statement->verb](statement);
}

void transmit(struct statement *statement)
{
    static action *const actions[] = {
        [VERB_READ] = read_records,    [VERB_WRITE] = write_record,   [VERB_REWRITE] = rewrite_record,
        [VERB_DELETE] = delete_record, [VERB_LOCATE] = locate_record,
    };
    struct fcb *fcb = statement->fcb;
    if (statement->verb == VERB_UNLOCK)
        return;
    fcb_enter(fcb);
    if (fcb->file.attributes & FILE_TRANSIENT) {
        transmit_message(statement);
        return;
    }
    if (!fcb->records.located || write_located_record(statement, false))
        actions[statement->verb](statement);
    fcb_leave(fcb);
}

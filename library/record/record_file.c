#include "library/record/record_file.h"

#include <ctype.h>

#include "base/memory.h"
#include "library/file/oncodes.h"
#include "library/program/runtime.h"
#include "library/record/statement.h"
#include "shm/getmain.h"

static void describe_data_set(struct record_file *records, const struct data_set *set)
{
    records->organization = set->dcb.organization;
    records->room = set->record_room;
    records->fixed_length = set->fixed_length;
    records->room_less_key = set->room_less_key;
    records->key_length = set->dcb.key_length;
    records->identity = set->identity;
    records->ncp = set->dcb.ncp;
}

static void name_queue(struct record_file *records, const char *title)
{
    const struct dd *dd = dd_find(runtime.options.dds, title);
    const char *queue = dd && dd->queue ? dd->queue : title;
    for (size_t i = 0; i < TERMINAL_NAME_LENGTH && queue[i]; i++)
        records->queue[i] = (char)toupper((unsigned char)queue[i]);
}

bool record_file_open(struct fcb *fcb, const char *title)
{
    struct record_file *records = &fcb->records;
    unsigned attributes = fcb->file.attributes;
    if (fcb->set) {
        describe_data_set(records, fcb->set);
    } else {
        records->room = fcb->environment.dcb.lrecl;
        name_queue(records, title);
    }
    if (attributes & FILE_STREAM)
        return true;
    /* A later member of a concatenation may have longer records than the first. */
    bool may_grow = attributes & FILE_INPUT && fcb->set && fcb->set->dcb.organization == ORGANIZATION_CONSECUTIVE;
    records->buffer_size = may_grow ? MAXIMUM(records->room, RECORD_LENGTH_LIMIT) : records->room;
    records->buffer = getmain(records->buffer_size, GETMAIN_ANYWHERE);
    return records->buffer != 0;
}

void record_file_share(struct fcb *fcb)
{
    enqueue_record_locks(fcb);
}

bool settle_located_record(struct fcb *fcb)
{
    struct statement statement;
    uint32_t value = fcb->file.value, serial = fcb->serial;
    statement_begin(&statement, VERB_WRITE, fcb, 0);
    if (fcb->set)
        fcb_enter(fcb);
    write_located_record(&statement, false);
    bool remains = fcb->records.located;
    if (fcb->set)
        fcb_leave(fcb);
    statement_raise_mishap(&statement);
    fcb = fcb_find(value); /* the on-unit may have closed it, and opened it again */
    return !remains && fcb && fcb->serial == serial;
}

bool record_file_may_close(struct fcb *fcb)
{
    if (others_hold_record_locks(fcb))
        raise_error(ONCODE_LOCKED_IN_SUBTASK, "file %s cannot be closed while a subtask has records of it locked",
                    fcb->file.name);
    return settle_located_record(fcb);
}

/* The record of a task that died may be half made, and is dropped. */
void record_file_close(struct fcb *fcb, bool abandoning)
{
    struct statement statement;
    statement_begin(&statement, VERB_WRITE, fcb, 0);
    if (!abandoning && !write_located_record(&statement, true) && statement.mishap.oncode)
        problem_set(&fcb->failure, "the record of the last LOCATE was not written: %s", statement.mishap.detail.text);
    if (fcb->records.buffer)
        freemain(fcb->records.buffer);
}

void record_file_forget(struct fcb *fcb)
{
    end_events_of(fcb);
    release_record_locks(fcb);
}

/* The EVENT option. The statement puts its transfer on the ring and goes on; the WAIT collects it, and raises its
 * conditions. Output takes the variable's value at once. Input gives it its value at the WAIT, or when a later
 * statement needs the file, since the operations on a file take effect in the order of their statements. */
#include <stdlib.h>

#include "base/memory.h"
#include "library/file/oncodes.h"
#include "library/file/transmission.h"
#include "library/program/runtime.h"
#include "library/record/statement.h"
#include "library/tasking/tasking.h"

enum { STATUS_ABNORMAL = 1 };

struct operation {
    struct operation *next;
    bool has_effect; /* it has been transmitted, or has failed */
    struct statement statement;
};

static struct operation *incomplete; /* this task's, oldest first */

static void take_effect(struct operation *operation)
{
    if (!operation->has_effect) {
        operation->has_effect = true;
        transmit(&operation->statement);
    }
}

/* `last` may be NULL, for all. */
static void take_effect_up_to(const struct fcb *fcb, const struct operation *last)
{
    for (struct operation *operation = incomplete; operation; operation = operation == last ? NULL : operation->next)
        if (operation->statement.fcb == fcb)
            take_effect(operation);
}

static void discard(void *data)
{
    struct operation **link = &incomplete;
    while (*link && *link != data)
        link = &(*link)->next;
    if (*link)
        *link = (*link)->next;
    free(data);
}

static void collect_output(struct statement *statement)
{
    struct fcb *fcb = statement->fcb;
    struct problem problem;
    fcb_enter(fcb);
    enum io_status status = data_set_flush(fcb->set, &problem);
    if (status != IO_OK) {
        statement->mishap.detail = problem;
        transmission_failed(fcb, status, true, &statement->mishap);
    }
    fcb_leave(fcb);
}

static void finish(void *data)
{
    struct operation *operation = data;
    cleanup_push(discard, operation);
    take_effect_up_to(operation->statement.fcb, operation);
    struct statement statement = operation->statement;
    statement.key.bytes = statement.source_key.characters;
    cleanup_pop();
    discard(operation);

    if (statement.verb != VERB_READ && statement.transmitted)
        collect_output(&statement);
    if (statement.has_key && statement.fcb->file.attributes & FILE_EXCLUSIVE)
        settle_record_lock(&statement);
    if (statement.mishap.oncode)
        event_set_status(statement.event, STATUS_ABNORMAL);
    statement_raise_mishap(&statement);
}

static bool is_ready(void *data)
{
    struct fcb *fcb = ((struct operation *)data)->statement.fcb;
    if (!fcb->file.is_open)
        return true;
    fcb_enter(fcb);
    bool ready = data_set_is_ready(fcb->set);
    fcb_leave(fcb);
    return ready;
}

static void refuse(const struct statement *statement, unsigned oncode, const char *reason)
{
    struct mishap mishap;
    mishap_set(&mishap, CONDITION_ERROR, oncode, "%s", reason);
    transmission_raise(statement->fcb, &mishap, NULL, 0);
}

void admit_after_events(const struct statement *statement)
{
    const struct fcb *fcb = statement->fcb;
    unsigned count = 0, reads = 0;
    for (const struct operation *operation = incomplete; operation; operation = operation->next) {
        count += operation->statement.fcb == fcb;
        reads += operation->statement.fcb == fcb && operation->statement.verb == VERB_READ;
    }
    if (count == 0)
        return;
    if (reads > 0 && !statement->has_key && (statement->verb == VERB_REWRITE || statement->verb == VERB_DELETE))
        refuse(statement, ONCODE_READ_INCOMPLETE, "the READ before it has not been waited for");
    if (!(fcb->file.attributes & FILE_DIRECT) && count >= MAXIMUM(fcb->records.ncp, 1))
        refuse(statement, ONCODE_TOO_MANY_OPERATIONS, "as many operations are incomplete as NCP allows");
    if (statement->verb != VERB_READ || !(statement->options & RECORD_EVENT))
        take_effect_up_to(fcb, NULL);
}

void start_with_event(struct statement *statement)
{
    static const struct event_operation record_operation = {
        .finish = finish, .is_ready = is_ready, .abandon = discard, .oncode_if_active = ONCODE_EVENT_IN_USE
    };
    struct operation *operation = memory_new(sizeof *operation), **link = &incomplete;
    operation->statement = *statement;
    statement = &operation->statement;
    statement->key.bytes = statement->source_key.characters;
    operation->has_effect = statement->mishap.oncode != 0;
    cleanup_push(discard, operation);
    event_begin_operation(statement->event, &record_operation, operation);
    cleanup_pop();
    while (*link)
        link = &(*link)->next;
    *link = operation;
    if (operation->has_effect)
        return;
    if (statement->verb != VERB_READ)
        take_effect(operation);
    fcb_enter(statement->fcb);
    data_set_start(statement->fcb->set, statement->verb == VERB_READ && statement->has_key ? &statement->key : NULL);
    fcb_leave(statement->fcb);
}

void end_events_of(struct fcb *fcb)
{
    for (struct operation *operation = incomplete, *next; operation; operation = next) {
        next = operation->next;
        if (operation->statement.fcb == fcb) {
            event_end_operation(operation->statement.event, STATUS_ABNORMAL);
            discard(operation);
        }
    }
}

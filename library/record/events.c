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
    struct queue *queue; /* NULL until it has begun */
    struct operation *earlier, *later;
    bool has_effect; /* it has been transmitted, or has failed */
    struct statement statement;
};

/* This task's incomplete operations on one file. It is never empty. */
struct queue {
    struct queue *next;
    const struct fcb *fcb;
    struct operation *oldest, *newest;
    struct operation *due; /* all before it have taken effect; NULL if all have */
    unsigned count, reads;
};

static struct queue *queues;

static struct queue **link_to_queue_of(const struct fcb *fcb)
{
    struct queue **link = &queues;
    while (*link && (*link)->fcb != fcb)
        link = &(*link)->next;
    return link;
}

static void enqueue(struct operation *operation)
{
    struct queue **link = link_to_queue_of(operation->statement.fcb);
    if (!*link) {
        *link = memory_new(sizeof **link);
        (*link)->fcb = operation->statement.fcb;
    }
    struct queue *queue = operation->queue = *link;
    operation->earlier = queue->newest;
    *(queue->newest ? &queue->newest->later : &queue->oldest) = operation;
    queue->newest = operation;
    if (!queue->due)
        queue->due = operation;
    queue->count++;
    queue->reads += operation->statement.verb == VERB_READ;
}

static void dequeue(struct operation *operation)
{
    struct queue *queue = operation->queue;
    *(operation->earlier ? &operation->earlier->later : &queue->oldest) = operation->later;
    *(operation->later ? &operation->later->earlier : &queue->newest) = operation->earlier;
    if (queue->due == operation)
        queue->due = operation->later;
    queue->reads -= operation->statement.verb == VERB_READ;
    if (--queue->count == 0) {
        *link_to_queue_of(queue->fcb) = queue->next;
        free(queue);
    }
}

static void discard(void *data)
{
    struct operation *operation = data;
    if (operation->queue)
        dequeue(operation);
    free(operation);
}

/* `last` may be NULL, for all. */
static void take_effect_up_to(struct queue *queue, const struct operation *last)
{
    while (queue->due && !(last && last->has_effect)) {
        struct operation *operation = queue->due;
        queue->due = operation->later;
        if (!operation->has_effect) {
            operation->has_effect = true;
            transmit(&operation->statement);
        }
    }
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
    take_effect_up_to(operation->queue, operation);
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
    struct queue *queue = *link_to_queue_of(fcb);
    if (!queue)
        return;
    if (queue->reads > 0 && !statement->has_key && (statement->verb == VERB_REWRITE || statement->verb == VERB_DELETE))
        refuse(statement, ONCODE_READ_INCOMPLETE, "the READ before it has not been waited for");
    if (!(fcb->file.attributes & FILE_DIRECT) && queue->count >= MAXIMUM(fcb->records.ncp, 1))
        refuse(statement, ONCODE_TOO_MANY_OPERATIONS, "as many operations are incomplete as NCP allows");
    if (statement->verb != VERB_READ || !(statement->options & RECORD_EVENT))
        take_effect_up_to(queue, NULL);
}

void start_with_event(struct statement *statement)
{
    static const struct event_operation record_operation = {
        .finish = finish, .is_ready = is_ready, .abandon = discard, .oncode_if_active = ONCODE_EVENT_IN_USE
    };
    struct operation *operation = memory_new(sizeof *operation);
    operation->statement = *statement;
    statement = &operation->statement;
    statement->key.bytes = statement->source_key.characters;
    operation->has_effect = statement->mishap.oncode != 0;
    cleanup_push(discard, operation);
    event_begin_operation(statement->event, &record_operation, operation);
    cleanup_pop();
    enqueue(operation);
    if (operation->has_effect)
        return;
    if (statement->verb != VERB_READ)
        take_effect_up_to(operation->queue, operation);
    fcb_enter(statement->fcb);
    data_set_start(statement->fcb->set, statement->verb == VERB_READ && statement->has_key ? &statement->key : NULL);
    fcb_leave(statement->fcb);
}

void end_events_of(struct fcb *fcb)
{
    for (const struct queue *queue; (queue = *link_to_queue_of(fcb));) {
        event_end_operation(queue->oldest->statement.event, STATUS_ABNORMAL);
        discard(queue->oldest);
    }
}

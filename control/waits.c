/* WAIT, POST and DELAY as the control task sees them. It marks each event that a wait depends on as watched, and a
 * watched event is posted only here. So no post can slip between a look at an event and the wait for it. */
#include "control/control.h"

#include "base/big_endian.h"
#include "base/clock.h"
#include "shm/ecb.h"

/* The events that have not happened, chained by the hash of their address. Those of a wait that is over stay until they
 * are posted, or their task waits again. */
enum { CHAIN_BITS = 16 };
static struct watched_event *chains[1 << CHAIN_BITS];

static struct watched_event **chain_of(uint32_t ecb)
{
    return &chains[ecb_hash(ecb, CHAIN_BITS)];
}

static void chain(struct watched_event *event)
{
    event->link = chain_of(event->ecb);
    event->next = *event->link;
    if (event->next)
        event->next->link = &event->next;
    *event->link = event;
}

/* It leaves `next`, so that a walk along the chain can go on. */
static void unchain(struct watched_event *event)
{
    if (!event->link)
        return;
    *event->link = event->next;
    if (event->next)
        event->next->link = event->link;
    event->link = NULL;
}

static void note_happened(struct watched_event *event)
{
    unchain(event);
    if (is_waiting_for(event->task, WAIT_EVENTS) && --event->task->needed == 0)
        answer(event->task, WAIT_SATISFIED);
}

/* Watches the events that have not happened, unless the others are enough to end the wait. */
static void review_wait(struct task *task)
{
    VECTOR_EACH (event, &task->events)
        if (task->needed > 0 && event->link && !ecb_watch(event->ecb, event->posts))
            note_happened(event);
}

static bool take_events(struct task *task, const uint8_t *row, size_t count)
{
    VECTOR_EACH (event, &task->events)
        unchain(event);
    for (task->events.count = 0; task->events.count < count; row += WAIT_ROW_SIZE) {
        struct watched_event event = { load32(row + WAIT_ROW_ECB), load32(row + WAIT_ROW_POSTS),
                                       load32(row + WAIT_ROW_NAME), .task = task };
        if (!is_variable(event.ecb, sizeof(uint32_t)))
            return false;
        VECTOR_PUSH(NULL, &task->events, event);
    }
    VECTOR_EACH (event, &task->events)
        chain(event);
    return true;
}

bool handle_wait(struct task *task, const struct message *request)
{
    size_t count = request->data.length / WAIT_ROW_SIZE;
    if (request->data.length % WAIT_ROW_SIZE != 0 || (size_t)request->needed > count ||
        !take_events(task, request->data.bytes, count))
        return false;
    task->needed = (uint32_t)request->needed;
    begin_wait(task, WAIT_EVENTS);
    review_wait(task);
    return true;
}

void post(uint32_t ecb)
{
    unsigned sleeper;
    ecb_post(ecb, true, &sleeper);
    board_wake_sleeper(sleeper, ecb);
    for (struct watched_event *event = *chain_of(ecb); event; event = event->next)
        if (event->ecb == ecb)
            note_happened(event);
}

bool handle_post(struct task *task, const struct message *request)
{
    if (!is_variable(request->event, sizeof(uint32_t)))
        return false;
    post((uint32_t)request->event);
    answer(task, 0);
    return true;
}

bool recheck_waits(void)
{
    bool any = false;
    EACH_TASK_IN (task, &control.waiting_for[WAIT_EVENTS]) {
        review_wait(task);
        any |= task->state == STATE_READY;
    }
    return any;
}

/* An event with no name may be a bare ECB of an assembler routine, with none of an event variable's other fields. */
static bool awaits_an_operation(const struct task *task)
{
    VECTOR_EACH (event, &task->events)
        if (event->link && event->name && is_variable(event->ecb, EVENT_USED) && event_is_of_operation(event->ecb))
            return true;
    return false;
}

bool fail_a_wait_in_wrong_task(void)
{
    EACH_TASK_IN (task, &control.waiting_for[WAIT_EVENTS]) {
        if (awaits_an_operation(task)) {
            answer(task, WAIT_IN_WRONG_TASK);
            return true;
        }
    }
    return false;
}

bool handle_delay(struct task *task, const struct message *request)
{
    begin_wait(task, WAIT_TIME);
    set_deadline(task, control_time() + request->milliseconds * MILLISECOND);
    return true;
}

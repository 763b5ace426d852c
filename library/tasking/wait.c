/* The WAIT and DELAY statements. An I/O event is completed by the WAIT itself; the others are the supervisor's. */
#include <stdlib.h>

#include "base/memory.h"
#include "library/abi/entries.h"
#include "library/program/runtime.h"
#include "library/tasking/operations.h"
#include "library/tasking/variables.h"
#include "shm/ecb.h"
#include "task/task.h"

/* The arguments of entry_wait. The last says whether the program is one that attaches tasks. */
enum { ARGUMENT_ROWS, ARGUMENT_COUNT, ARGUMENT_NEEDED, ARGUMENT_IS_TASKING };

enum { SHORT_LIST = 8, F_INCOMPLETE_EVENT_LIMIT = 255, LONGEST_POLL_MILLISECONDS = 16 };

/* The events that are not yet known to be complete, and how many more are needed. */
struct wait {
    struct awaited *events;
    uint32_t count, needed;
};

static bool has_operation(const struct wait *wait)
{
    for (uint32_t i = 0; i < wait->count; i++)
        if (operation_of_event(wait->events[i].ecb))
            return true;
    return false;
}

static bool is_complete(uint32_t event, bool is_essential)
{
    (void)is_essential;
    return task_test(event);
}

static bool finishes_now(uint32_t event, bool is_essential)
{
    struct pending_operation *operation = operation_of_event(event);
    if (!operation) /* the finishing of an earlier one may have completed it */
        return (ecb_load(event) & ECB_COMPLETE) && task_test(event);
    if (!is_essential && !operation_is_ready(operation))
        return false;
    operation_finish(operation);
    return true;
}

/* Takes from the list, in its order, the events that `happens` finds or makes complete, until no more are needed. An
 * event is essential if the wait cannot end without it. */
static void take_events(struct wait *wait, bool (*happens)(uint32_t event, bool is_essential))
{
    bool are_essential = wait->needed == wait->count;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < wait->count; i++) {
        if (wait->needed > 0 && happens(wait->events[i].ecb, are_essential))
            wait->needed--;
        else
            wait->events[kept++] = wait->events[i];
    }
    wait->count = kept;
}

/* An operation is finished only if the events that are complete do not suffice. A wait for whichever comes first, an
 * operator's reply or a task, looks at each in turn. */
static void finish_operations(struct wait *wait)
{
    for (uint32_t pause = 1; wait->needed > 0 && has_operation(wait);) {
        uint32_t needed = wait->needed;
        take_events(wait, is_complete);
        take_events(wait, finishes_now);
        if (wait->needed == needed) {
            task_delay(pause);
            pause = MINIMUM(2 * pause, (uint32_t)LONGEST_POLL_MILLISECONDS);
        }
    }
}

static uint32_t count_incomplete(const struct wait *wait)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < wait->count; i++)
        count += !(ecb_load(wait->events[i].ecb) & ECB_COMPLETE);
    return count;
}

/* Under PL/I (F), an I/O event has its one waiter from the start. */
static enum wait_result wait_as_only_waiter(const struct wait *wait)
{
    uint32_t incomplete = count_incomplete(wait);
    if (incomplete > F_INCOMPLETE_EVENT_LIMIT && wait->count - incomplete < wait->needed)
        raise_error(ONCODE_TOO_MANY_EVENTS, "the WAIT has more than %d incomplete events", F_INCOMPLETE_EVENT_LIMIT);
    for (uint32_t i = 0; i < wait->count; i++)
        if (event_is_of_operation(wait->events[i].ecb))
            return WAIT_IN_WRONG_TASK;
    return task_wait_alone(wait->events, wait->count, wait->needed);
}

static void wait_for_list(struct wait *wait, const uint8_t *row, bool is_tasking)
{
    for (uint32_t i = 0; i < wait->count; i++, row += AWAITED_SIZE)
        wait->events[i] = (struct awaited){ event_variable(load32(row + AWAITED_EVENT)), load32(row + AWAITED_NAME) };
    finish_operations(wait);
    if (wait->needed == 0)
        return;
    if (!is_tasking && !shm_is_multitasking() && wait->count - count_incomplete(wait) < wait->needed)
        raise_error(ONCODE_WAIT_FOR_EVER, "the WAIT is for an inactive and incomplete event, and would never end");
    enum wait_result result = runtime.options.dialect->one_waiter_per_event
                                  ? wait_as_only_waiter(wait)
                                  : task_wait(wait->events, wait->count, wait->needed);
    if (result == WAIT_NOT_ALONE)
        raise_error(ONCODE_EVENT_AWAITED, "another task is already waiting for the event");
    if (result == WAIT_IN_WRONG_TASK)
        raise_error(ONCODE_WAIT_IN_WRONG_TASK,
                    "only a WAIT in the task that began an I/O operation completes its event");
}

/* A count of zero or less is a null statement, and one above the number of events means all of them. */
uint32_t entry_wait(const uint32_t *argument)
{
    uint32_t count = argument[ARGUMENT_COUNT], needed = argument[ARGUMENT_NEEDED];
    if ((int32_t)needed <= 0)
        return 0;
    if (count > WAIT_LIST_LIMIT)
        raise_error(ONCODE_TOO_MANY_EVENTS, "the WAIT has more than %d events", WAIT_LIST_LIMIT);
    const uint8_t *rows = guest_readable(argument[ARGUMENT_ROWS], count * AWAITED_SIZE);
    struct awaited short_list[SHORT_LIST];
    struct wait wait = { short_list, count, MINIMUM(needed, count) };
    if (count <= SHORT_LIST) {
        wait_for_list(&wait, rows, argument[ARGUMENT_IS_TASKING]);
        return 0;
    }
    wait.events = memory_new(count * sizeof *wait.events);
    cleanup_push(free, wait.events);
    wait_for_list(&wait, rows, argument[ARGUMENT_IS_TASKING]);
    cleanup_pop();
    free(wait.events);
    return 0;
}

uint32_t entry_delay(const uint32_t *argument)
{
    uint32_t milliseconds = (int32_t)argument[0] > 0 ? argument[0] : 0;
    if (runtime.options.dialect->delay_in_seconds)
        milliseconds = (milliseconds + 500) / 1000 * 1000;
    task_delay(milliseconds);
    return 0;
}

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

/* The events that are not yet known to have happened, and how many more are needed. */
struct list {
    struct awaited *events;
    uint32_t *posts; /* what each counted when the WAIT began */
    uint32_t count, needed;
};

static bool has_happened(const struct list *list, uint32_t index)
{
    return ecb_has_happened(ecb_load(list->events[index].ecb), list->posts[index]);
}

static bool has_operation(const struct list *list)
{
    for (uint32_t i = 0; i < list->count; i++)
        if (operation_of_event(list->events[i].ecb))
            return true;
    return false;
}

/* It is tested after the look at its posts, so that an observer puts a post that has been seen in order. */
static bool is_done(const struct list *list, uint32_t index)
{
    bool was_posted = has_happened(list, index);
    return task_test(list->events[index].ecb) || was_posted;
}

/* Finishes an operation that is ready, or that the WAIT cannot end without. */
static bool finishes_now(const struct list *list, uint32_t index)
{
    struct pending_operation *operation = operation_of_event(list->events[index].ecb);
    if (!operation) /* the finishing of an earlier one may have completed it */
        return has_happened(list, index) && is_done(list, index);
    if (list->needed < list->count && !operation_is_ready(operation))
        return false;
    operation_finish(operation);
    return true;
}

/* Takes from the list, in its order, the events that `happens` finds or makes complete, until no more are needed. */
static void take_events(struct list *list, bool (*happens)(const struct list *list, uint32_t index))
{
    uint32_t kept = 0, taken = 0;
    for (uint32_t i = 0; i < list->count; i++) {
        if (taken < list->needed && happens(list, i)) {
            taken++;
        } else {
            list->events[kept] = list->events[i];
            list->posts[kept++] = list->posts[i];
        }
    }
    list->count = kept;
    list->needed -= taken;
}

/* An operation is finished only if the events that are complete do not suffice. A wait for whichever comes first, an
 * operator's reply or a task, looks at each in turn. Returns whether there was any operation. */
static bool finish_operations(struct list *list)
{
    bool any = false;
    for (uint32_t pause = 1; list->needed > 0 && has_operation(list); any = true) {
        uint32_t needed = list->needed;
        take_events(list, is_done);
        take_events(list, finishes_now);
        if (list->needed == needed) {
            task_delay(pause);
            pause = MINIMUM(2 * pause, (uint32_t)LONGEST_POLL_MILLISECONDS);
        }
    }
    return any;
}

static uint32_t count_happened(const struct list *list)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < list->count; i++)
        count += has_happened(list, i);
    return count;
}

static _Noreturn void raise_wrong_task(void)
{
    raise_error(ONCODE_WAIT_IN_WRONG_TASK, "only a WAIT in the task that began an I/O operation completes its event");
}

/* Under PL/I (F), an I/O event has its one waiter from the start. */
static void check_as_only_waiter(const struct list *list)
{
    uint32_t happened = count_happened(list);
    if (list->count - happened > F_INCOMPLETE_EVENT_LIMIT && happened < list->needed)
        raise_error(ONCODE_TOO_MANY_EVENTS, "the WAIT has more than %d incomplete events", F_INCOMPLETE_EVENT_LIMIT);
    for (uint32_t i = 0; i < list->count; i++)
        if (event_is_of_operation(list->events[i].ecb))
            raise_wrong_task();
}

static void read_rows(struct list *list, const uint8_t *row)
{
    for (uint32_t i = 0; i < list->count; i++, row += AWAITED_SIZE) {
        list->events[i] = (struct awaited){ event_variable(load32(row + AWAITED_EVENT)), load32(row + AWAITED_NAME) };
        list->posts[i] = ecb_load(list->events[i].ecb) & ECB_POSTS;
    }
}

/* Without operations, the WAIT begins only when the supervisor has it; `stress` may switch tasks before that. */
static void wait_for_list(struct list *list, const uint8_t *rows, bool is_tasking)
{
    read_rows(list, rows);
    bool has_begun = finish_operations(list), is_alone = runtime.options.dialect->one_waiter_per_event;
    if (list->needed == 0)
        return;
    if (!is_tasking && !shm_is_multitasking() && count_happened(list) < list->needed)
        raise_error(ONCODE_WAIT_FOR_EVER, "the WAIT is for an inactive and incomplete event, and would never end");
    if (is_alone)
        check_as_only_waiter(list);
    struct wait wait = { list->events, list->count, list->needed, has_begun ? list->posts : NULL, is_alone };
    enum wait_result result = task_wait_for(&wait);
    if (result == WAIT_NOT_ALONE)
        raise_error(ONCODE_EVENT_AWAITED, "another task is already waiting for the event");
    if (result == WAIT_IN_WRONG_TASK)
        raise_wrong_task();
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
    struct awaited few_events[SHORT_LIST];
    uint32_t few_posts[SHORT_LIST];
    struct list list = { few_events, few_posts, count, MINIMUM(needed, count) };
    if (count <= SHORT_LIST) {
        wait_for_list(&list, rows, argument[ARGUMENT_IS_TASKING]);
        return 0;
    }
    list.events = memory_new(count * (sizeof *list.events + sizeof *list.posts));
    list.posts = (uint32_t *)(list.events + count);
    cleanup_push(free, list.events);
    wait_for_list(&list, rows, argument[ARGUMENT_IS_TASKING]);
    cleanup_pop();
    free(list.events);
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

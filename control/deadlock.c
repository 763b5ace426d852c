/* Finding and reporting deadlocks. There are two kinds: a cycle of ENQs, which is one whatever the other tasks are
 * doing, and a standstill, in which every task waits here for something that only another task could bring about.
 *
 * A task that waits unseen on the quick path counts as running, and soon comes here. One that waits for the clock, for
 * input or for the operator is never part of a deadlock. */
#include "control/control.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/map.h"
#include "control/channel.h"

static int by_serial(const void *a, const void *b)
{
    uint32_t first = (*(struct task *const *)a)->block->serial, second = (*(struct task *const *)b)->block->serial;
    return (first > second) - (first < second);
}

/* Each place counts once, however many tasks are stuck there, and their order does not. */
static void sign(const struct task *task, struct map *places, struct arena *arena)
{
    struct message_string place = task->request.place;
    if (place.length > 0 && !map_get_bytes(places, place.bytes, place.length)) {
        map_put_bytes(arena, places, place.bytes, place.length, places);
        board->deadlock_signature += hash_bytes(place.bytes, place.length);
    }
}

/* `cycle` says who waits for whom, from `first` round to `first`. For a standstill, both are NULL. */
static void sign_deadlock(const struct task *first, struct task *const *cycle)
{
    struct arena arena = { 0 };
    struct map places = { 0 };
    board->deadlock_signature = 1;
    for (const struct task *task = first; task; task = cycle[task->number] == first ? NULL : cycle[task->number])
        sign(task, &places, &arena);
    if (!first)
        EACH_TASK_IN (task, &control.in_state[STATE_WAITING])
            sign(task, &places, &arena);
    arena_release(&arena);
}

static void report(struct text *text)
{
    struct task *tasks[TASK_NUMBER_LIMIT];
    size_t count = 0;
    EACH_SLOT (task)
        if (task->state != STATE_NONE)
            tasks[count++] = task;
    qsort(tasks, count, sizeof tasks[0], by_serial);
    for (size_t i = 0; i < count; i++) {
        text_add_string(text, "\n  ");
        describe_task(tasks[i], text);
        if (tasks[i]->state == STATE_WAITING)
            describe_wait(tasks[i], text);
        else
            text_add_string(text, tasks[i]->state == STATE_DEAD ? " has abended" : " is not blocked");
    }
    board_message("deadlock: %s", text_string(text));
    text_release(text);
    if (!board->settings.conductor)
        _exit(CONTROL_DEADLOCK);
    abandon_run();
}

/* Searches from `task` for a chain of ENQ waits that leads to `origin`, leaving in `next` who waits for whom. A doomed
 * task's wait is about to be cancelled, and so is no link.
 *
 * A blocker that only asked earlier leads to the holders and no further. So it is tried only if they have not been: by
 * a shared request that waits behind an exclusive one. */
static bool leads_to(struct task *task, const struct task *origin, struct task **next)
{
    if (next[task->number] || !is_waiting_for(task, WAIT_RESOURCE) || task->doom == DOOM_DOOMED)
        return false;
    blockers list = { 0 };
    bool found = false, has_reached_holders = false;
    list_blockers(task, &list);
    VECTOR_EACH (blocker, &list) {
        if (found || (has_reached_holders && !blocker->holds))
            break;
        next[task->number] = blocker->task;
        found = blocker->task == origin || leads_to(blocker->task, origin, next);
        has_reached_holders = blocker->holds || blocker->task->doom != DOOM_DOOMED;
    }
    free(list.items);
    return found;
}

/* Only a new wait adds links, so any new cycle passes through it. */
void check_for_enq_cycle(struct task *waiter)
{
    struct task *next[TASK_NUMBER_LIMIT] = { 0 };
    if (!holds_any_resource(waiter) || !leads_to(waiter, waiter, next))
        return;
    struct text text = { 0 };
    text_add_string(&text, "ENQs form a cycle: ");
    describe_task(waiter, &text);
    const struct task *task = waiter;
    do {
        text_add_string(&text, task == waiter ? " waits for " : ", which waits for ");
        task = next[task->number];
        describe_task(task, &text);
    } while (task != waiter);
    sign_deadlock(waiter, next);
    report(&text);
}

/* A dead task with no subtasks left is about to have its files closed. */
static bool a_task_can_go_on(void)
{
    EACH_TASK_IN (task, &control.in_state[STATE_DEAD])
        if (task->block->subtasks == 0)
            return true;
    return !task_set_is_empty(&control.in_state[STATE_RUNNING]) || !task_set_is_empty(&control.in_state[STATE_READY]) ||
           !task_set_is_empty(&control.waiting_for[WAIT_TIME]) ||
           !task_set_is_empty(&control.waiting_for[WAIT_PROCESS]);
}

/* A program can store into an ECB behind the supervisor's back, so the events get one last look. */
bool check_for_standstill(void)
{
    if (a_task_can_go_on())
        return false;
    if (recheck_waits() || fail_a_wait_in_wrong_task())
        return true;
    struct text text = { 0 };
    text_add_string(&text, "no task can go on");
    sign_deadlock(NULL, NULL);
    report(&text);
    return false;
}

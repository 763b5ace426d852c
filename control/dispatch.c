/* The dispatcher. A task is held while `cpus` ready tasks have a higher priority; equals are left to Linux.
 *
 * Holding a task is not answering it. One that is running is called to a safe point, where it checks in, and no answer
 * goes to any other until it has. So with one cpu, a task never runs while a lower one still does, as under MVT. */
#include "control/control.h"

#include "base/memory.h"
#include "shm/futex.h"
#include "task/priority.h"

bool handle_check_in(struct task *task, const struct message *request)
{
    (void)request;
    answer(task, 0);
    return true;
}

static struct task *task_of_variable(uint32_t task_variable)
{
    EACH_SLOT (task)
        if (task->state != STATE_NONE && task->task_variable == task_variable)
            return task;
    return NULL;
}

/* Any task may change any other, and the new priority is relative to the caller's. */
bool handle_chap(struct task *task, const struct message *request)
{
    if (request->task_variable && !is_variable(request->task_variable, TASK_VARIABLE_USED))
        return false;
    uint32_t variable = request->task_variable ? (uint32_t)request->task_variable : task->task_variable;
    struct task *target = request->task_variable ? task_of_variable(variable) : task;
    int32_t priority = priority_relative_to(task->block->priority, (int32_t)request->priority);
    if (variable)
        task_variable_set_priority(variable, priority);
    if (target)
        target->block->priority = priority;
    control.has_new_priorities = true;
    answer(task, 0);
    return true;
}

static bool is_subject_to_priority(const struct task *task)
{
    return task->doom == DOOM_NONE && !task->block->outside;
}

static bool an_ending_task_is_blocked(void)
{
    EACH_TASK_IN (task, &control.waiting_for[WAIT_RESOURCE])
        if (task->doom == DOOM_ENDING)
            return true;
    return false;
}

static void count_by_priority(const struct task_set *set, unsigned counts[HIGHEST_PRIORITY + 1])
{
    EACH_TASK_IN (task, set)
        counts[task->block->priority] += is_subject_to_priority(task);
}

/* The lowest priority that fewer than `cpus` of the counted tasks are above. */
static int32_t lowest_to_run(const unsigned counts[HIGHEST_PRIORITY + 1])
{
    int32_t priority = HIGHEST_PRIORITY;
    for (unsigned above = counts[priority]; above < board->settings.cpus && priority > 0;)
        above += counts[--priority];
    return priority;
}

/* Tasks may wait unseen as long as none would be held even if all were ready. When that ceases, sleepers are woken to
 * bring their waits here. */
static void decide_whether_dispatching(void)
{
    unsigned live[HIGHEST_PRIORITY + 1] = { 0 };
    int32_t lowest = HIGHEST_PRIORITY;
    EACH_SLOT (task) {
        int32_t priority = task->block->priority;
        if (task->state != STATE_NONE) {
            live[priority]++;
            lowest = MINIMUM(lowest, priority);
        }
    }
    bool dispatching = lowest < lowest_to_run(live);
    if (dispatching == board->dispatching)
        return;
    board->dispatching = dispatching;
    if (dispatching)
        EACH_SLOT (task)
            if (task->block->sleeps_for)
                futex_advance(&task->block->wakeups, 1);
}

/* ATTACH and DETACH take time here, but the program is not to notice: their caller keeps its place, unless a task that
 * is ending needs something that a held task may have. */
int32_t find_threshold(void)
{
    unsigned ready[HIGHEST_PRIORITY + 1] = { 0 };
    count_by_priority(&control.in_state[STATE_READY], ready);
    count_by_priority(&control.in_state[STATE_RUNNING], ready);
    count_by_priority(&control.waiting_for[WAIT_PROCESS], ready);
    if (!task_set_is_empty(&control.waiting_for[WAIT_SUBTASKS]) && !an_ending_task_is_blocked())
        count_by_priority(&control.waiting_for[WAIT_SUBTASKS], ready);
    return lowest_to_run(ready);
}

bool may_run(const struct task *task, int32_t threshold)
{
    return !is_subject_to_priority(task) || task->block->priority >= threshold;
}

/* Returns whether any task that is to be held is still running. */
static bool call_in_tasks_below(int32_t threshold)
{
    bool any = false;
    EACH_TASK_IN (task, &control.in_state[STATE_RUNNING]) {
        if (!may_run(task, threshold)) {
            board_call_task(task->number);
            any = true;
        }
    }
    return any;
}

void dispatch(void)
{
    if (control.has_new_priorities)
        decide_whether_dispatching();
    control.has_new_priorities = false;
    int32_t threshold = board->dispatching ? find_threshold() : 0;
    bool clear = threshold == 0 || !call_in_tasks_below(threshold);
    EACH_TASK_IN (task, &control.in_state[STATE_READY])
        if (!is_subject_to_priority(task) || (clear && task->block->priority >= threshold))
            send_answer(task);
}

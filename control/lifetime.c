/* How tasks begin and end: ATTACH, DETACH, a task's own end, and the death of its process.
 *
 * A task's subtasks always end before it does, since they may be using its storage and its files. */
#include "control/control.h"

#include "control/children.h"
#include "shm/ecb.h"
#include "shm/getmain.h"
#include "shm/system_area.h"
#include "task/priority.h"

/* After so many deaths of the processes that were to close a dead task's files, the files are left as they are. */
enum { MOST_DEATHS = 4 * WEIGHT_OF_FAILURE };

/* ---- ATTACH ---- */

static enum attach_result check_attach(const struct message *request)
{
    enum attach_result result = ATTACHED;
    if (control.subtasks >= board->settings.subtask_limit)
        result = ATTACH_TOO_MANY;
    if (request->event && event_is_of_operation((uint32_t)request->event))
        result = ATTACH_EVENT_ACTIVE;
    EACH_SLOT (task) {
        if (task->state != STATE_NONE && request->task_variable && task->task_variable == request->task_variable)
            return ATTACH_TASK_ACTIVE;
        if (task->state != STATE_NONE && request->event && task->block->event == request->event)
            result = ATTACH_EVENT_ACTIVE;
    }
    return result;
}

/* The PRIORITY option is relative to the attaching task. Without it, the task variable's priority holds, and failing
 * that the attaching task's. */
static int32_t priority_at_attach(const struct task *parent, const struct message *request)
{
    if (request->has_priority)
        return priority_relative_to(parent->block->priority, (int32_t)request->priority);
    return task_variable_priority((uint32_t)request->task_variable, parent->block->priority);
}

static void create_task(struct task *task, struct task *parent, const struct message *request)
{
    struct task_block *block = task->block;
    task->parent = parent;
    task->attaching_block = (uint32_t)request->block;
    task->task_variable = (uint32_t)request->task_variable;
    task->arguments = (uint32_t)request->arguments;
    message_string_copy(block->name, sizeof block->name, request->name);
    block->serial = ++board->last_serial;
    block->event = (uint32_t)request->event;
    block->start = atomic_exchange(&parent->block->offered_start, NULL);
    block->priority = priority_at_attach(parent, request);
    block->anchor = NULL;
    if (task->task_variable) {
        task_variable_set_priority(task->task_variable, block->priority);
        guest_store_halfword(task->task_variable + TASK_VARIABLE_NUMBER, (uint16_t)task->number);
    }
    if (block->event)
        event_activate(block->event, (uint16_t)task->number);
    parent->block->subtasks++;
    control.subtasks++;
    answer_with(task, MESSAGE_START);
}

void refuse_attach(struct task *parent, enum attach_result result)
{
    freemain((uint32_t)parent->request.arguments);
    answer(parent, result);
}

void retry_attach(struct task *parent)
{
    enum attach_result result = parent->doom == DOOM_NONE ? check_attach(&parent->request) : ATTACH_NO_PROCESS;
    if (result != ATTACHED) {
        refuse_attach(parent, result);
        return;
    }
    struct task *task = idle_process();
    if (!task) {
        begin_wait(parent, WAIT_PROCESS);
        return;
    }
    create_task(task, parent, &parent->request);
    answer(parent, ATTACHED);
}

bool handle_attach(struct task *task, const struct message *request)
{
    if ((request->task_variable && !is_variable(request->task_variable, TASK_VARIABLE_USED)) ||
        (request->event && !is_variable(request->event, EVENT_USED)))
        return false;
    retry_attach(task);
    return true;
}

/* ---- DETACH ---- */

static void end_detach_if_done(struct task *parent)
{
    if (!is_waiting_for(parent, WAIT_SUBTASKS))
        return;
    EACH_SLOT (task)
        if (is_subtask(task, parent, parent->request.block))
            return;
    answer(parent, 0);
}

bool handle_detach(struct task *task, const struct message *request)
{
    doom_subtasks(task, request->block);
    begin_wait(task, WAIT_SUBTASKS);
    end_detach_if_done(task);
    return true;
}

/* ---- The end of a task ---- */

static void end_task(struct task *task, enum task_ending ending);

static void give_up_recovery_if_hopeless(struct task *task)
{
    if (task->state == STATE_DEAD && task->deaths >= MOST_DEATHS && task->block->subtasks == 0) {
        board_message("the files of task %u %s could not be closed", task->block->serial, task->block->name);
        end_task(task, TASK_ABENDED);
    }
}

/* The event is completed when all else is done, and the parent's count falls only after that: a parent that finds no
 * subtask may leave the block in which the event lies. */
static void end_task(struct task *task, enum task_ending ending)
{
    struct task *parent = task->parent;
    struct task_block *block = task->block;
    release_resources(task);
    getmain_release_task(task->number);
    freemain(task->arguments);
    system_free(block->start);
    system_free(atomic_exchange(&block->offered_start, NULL));
    set_state(task, STATE_NONE);
    set_doom(task, DOOM_NONE);
    task->deaths = 0;
    control.subtasks--;
    if (task->task_variable)
        guest_store_halfword(task->task_variable + TASK_VARIABLE_NUMBER, NO_TASK);
    if (block->event) {
        event_deactivate(block->event, ending != TASK_RETURNED);
        post(block->event);
    }
    parent->block->subtasks--;
    end_detach_if_done(parent);
    give_up_recovery_if_hopeless(parent);
    if (task->process == PROCESS_UP)
        process_is_idle(task);
}

/* A subtask that stops the step is doomed with the rest, and so is told END; it knows already that it is ending. */
bool handle_ending(struct task *task, const struct message *request)
{
    if (request->ending == TASK_STOPPED && task->parent)
        doom(&control.tasks[MAJOR_TASK], TASK_STOPPED);
    doom_subtasks(task, EVERY_BLOCK);
    answer(task, 0);
    return true;
}

bool handle_ended(struct task *task, const struct message *request)
{
    if (!task->parent || task->block->subtasks > 0)
        return false;
    if (request->ending == TASK_STOPPED) {
        board->stop_return_code = (int32_t)request->code;
        doom(&control.tasks[MAJOR_TASK], TASK_STOPPED);
    }
    end_task(task, (enum task_ending)request->ending);
    return true;
}

/* Its ENQs go at once, since its subtasks may need them in order to end. */
void task_has_died(struct task *task, int status)
{
    char death[DEATH_TEXT_SIZE];
    if (task->deaths == 0)
        board_message("task %u %s abended: its process %s", task->block->serial, task->block->name,
                      describe_death(status, death));
    task->deaths += weight_of_death(status);
    set_state(task, STATE_DEAD);
    set_doom(task, DOOM_ENDING);
    release_resources(task);
    doom_subtasks(task, EVERY_BLOCK);
    give_up_recovery_if_hopeless(task);
}

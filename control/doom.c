/* Ending a task from outside. It is first DOOMED, and called to a safe point if it is running. Its next request, or the
 * one that it is blocked on, is answered by END, and it then ends by its own means. */
#include "control/control.h"

#include "base/clock.h"

/* A doomed task that reaches no safe point for so long is stuck in a system call, and is killed. */
#define GRACE (5 * SECOND)

bool is_subtask(const struct task *task, const struct task *parent, int64_t block)
{
    return task->state != STATE_NONE && task->parent == parent &&
           (block == EVERY_BLOCK || task->attaching_block == block);
}

/* A whole family is doomed at once, so that none waits for a lock that another is sitting on. Each is called before
 * anything is posted or released, so that none goes on because of that. */
void doom(struct task *task, enum task_ending ending)
{
    if (task->doom != DOOM_NONE)
        return;
    set_doom(task, DOOM_DOOMED);
    task->doomed_to = ending;
    board_call_task(task->number);
    doom_subtasks(task, EVERY_BLOCK);
}

void doom_subtasks(const struct task *parent, int64_t block)
{
    if (parent->block->subtasks > 0)
        EACH_SLOT (task)
            if (is_subtask(task, parent, block))
                doom(task, TASK_DETACHED);
}

static void call_doomed_task(struct task *task)
{
    board_call_task(task->number);
    if (task->deadline == 0 && task->process == PROCESS_UP)
        set_deadline(task, monotonic_time() + GRACE);
}

/* END stands for a request that took nothing: what the task gave up or posted stays so, and what it asked for is
 * taken back. */
static void tell_doomed_task(struct task *task)
{
    if (task->state == STATE_READY && task->answer.kind == MESSAGE_START) {
        set_doom(task, DOOM_ENDING);
        answer_with(task, MESSAGE_REVOKE);
        return;
    }
    /* Around a wait for the world outside, a task is in no state to end; it is called again. */
    if (task->request.kind == MESSAGE_CHECK_IN && !task->request.may_end) {
        send_answer(task);
        call_doomed_task(task);
        return;
    }
    if (task->request.kind == MESSAGE_ENQ)
        withdraw_enq(task);
    if (is_waiting_for(task, WAIT_PROCESS))
        refuse_attach(task, ATTACH_NO_PROCESS);
    set_doom(task, DOOM_ENDING);
    task->block->sole_wait = 0;
    answer_with(task, MESSAGE_END);
    task->answer.ending = task->doomed_to;
}

void tell_doomed_tasks(void)
{
    EACH_TASK_IN (task, &control.doomed) {
        if (task->state == STATE_RUNNING)
            call_doomed_task(task);
        else
            tell_doomed_task(task);
    }
}

/* The changes of a task's state that control.h draws, and the sets that go with them. */
#include "control/control.h"

void set_state(struct task *task, enum task_state state)
{
    control.has_new_priorities |= task->state == STATE_NONE || state == STATE_NONE;
    task_set_put(&control.in_state[task->state], task->number, false);
    task_set_put(&control.waiting_for[task->wait], task->number, false);
    task_set_put(&control.in_state[state], task->number, true);
    task->state = state;
    task->block->is_waiting = state == STATE_WAITING;
}

void set_doom(struct task *task, enum doom doom)
{
    task->doom = doom;
    task_set_put(&control.doomed, task->number, doom == DOOM_DOOMED);
}

void set_deadline(struct task *task, int64_t deadline)
{
    task->deadline = deadline;
    task_set_put(&control.with_deadline, task->number, deadline != 0);
}

void begin_wait(struct task *task, enum wait_kind kind)
{
    set_state(task, STATE_WAITING);
    set_deadline(task, 0);
    task->wait = kind;
    task->ticket = ++control.last_ticket;
    task_set_put(&control.waiting_for[kind], task->number, true);
}

void answer_with(struct task *task, enum message_kind kind)
{
    set_state(task, STATE_READY);
    set_deadline(task, 0);
    task->answer = (struct message){ .kind = kind };
}

void answer(struct task *task, int64_t code)
{
    answer_with(task, MESSAGE_DONE);
    task->answer.code = code;
}

void send_answer(struct task *task)
{
    set_state(task, STATE_RUNNING);
    task->block->attention = 0;
    send_reply(task, &task->answer);
}

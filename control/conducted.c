/* The control task under a conductor (task/conductor.h). Requests have their usual handlers; what differs is how they
 * arrive, the clock, and that one task is answered at a time. */
#include "control/control.h"

#include <assert.h>
#include <unistd.h>

#include "control/channel.h"
#include "shm/getmain.h"

static bool is_abandoned;

/* A run that will not end in order either is left to the initiator. */
void abandon_run(void)
{
    if (is_abandoned)
        _exit(CONTROL_DEADLOCK);
    is_abandoned = true;
    doom(&control.tasks[MAJOR_TASK], TASK_DETACHED);
}

/* The major task stays RUNNING, as it will be when the next run begins. */
static void end_run(struct task *major)
{
    release_resources(major);
    getmain_release_task(MAJOR_TASK);
    empty_queues();
    set_doom(major, DOOM_NONE);
    is_abandoned = false;
    send_reply(major, &(struct message){ .kind = MESSAGE_DONE });
}

static void take_request(unsigned number)
{
    struct task *task = &control.tasks[number];
    struct problem problem;
    bool makes_sense = mailbox_read(&board->mail, number, &task->request, &problem);
    assert(makes_sense);
    if (task->number == MAJOR_TASK && task->request.kind == MESSAGE_ENDED) {
        end_run(task);
        return;
    }
    makes_sense = request_handlers[task->request.kind](task, &task->request);
    assert(makes_sense);
}

/* How long a process takes to start must not change the order of the tasks, so an ATTACH counts as running. */
static bool is_a_task_running(void)
{
    return !task_set_is_empty(&control.in_state[STATE_RUNNING]) ||
           !task_set_is_empty(&control.waiting_for[WAIT_PROCESS]);
}

static unsigned list_candidates(struct candidate *candidates)
{
    unsigned count = 0;
    int32_t threshold = find_threshold();
    EACH_SLOT (task)
        if (is_waiting_for(task, WAIT_TIME) || (task->state == STATE_READY && may_run(task, threshold)))
            candidates[count++] = (struct candidate){ task->number, task->state == STATE_WAITING, task->deadline };
    return count;
}

static void end_delays(void)
{
    EACH_TASK_IN (task, &control.waiting_for[WAIT_TIME])
        if (task->deadline <= control_time())
            answer(task, 0);
}

static void dispatch_one(void)
{
    static struct candidate candidates[TASK_NUMBER_LIMIT];
    for (provide_processes(); !is_a_task_running();) {
        tell_doomed_tasks();
        end_delays();
        unsigned count = list_candidates(candidates);
        if (count == 0) {
            check_for_standstill();
            continue;
        }
        unsigned number = board->settings.conductor->choose(candidates, count);
        if (number == NO_TASK)
            abandon_run();
        else if (control.tasks[number].state == STATE_READY)
            send_answer(&control.tasks[number]);
    }
}

void serve_conducted(void)
{
    for (;;) {
        mail_collect(&board->mail, take_request);
        dispatch_one();
    }
}

/* The control task's loop: take a request or a notice, act on the clock, dispatch, and look for a deadlock. */
#include "control/control.h"

#include <poll.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/memory.h"
#include "control/census.h"
#include "control/channel.h"

/* The control task is busy once BUSY_BACKLOG requests have come beyond one in every USUAL_INTERVAL. So it is
 * with a CROWD of subtasks, whose requests may all come at once: each would start nng's threads before it heard. */
#define USUAL_INTERVAL (5 * MILLISECOND)
enum { BUSY_BACKLOG = 16, CROWD = 64 };

struct control control;

request_handler *const request_handlers[MESSAGE_KIND_COUNT] = {
    [MESSAGE_READY] = handle_ready,     [MESSAGE_ENDED] = handle_ended,   [MESSAGE_CHECK_IN] = handle_check_in,
    [MESSAGE_ATTACH] = handle_attach,   [MESSAGE_DETACH] = handle_detach, [MESSAGE_CHAP] = handle_chap,
    [MESSAGE_WAIT] = handle_wait,       [MESSAGE_POST] = handle_post,     [MESSAGE_ENQ] = handle_enq,
    [MESSAGE_DEQ] = handle_deq,         [MESSAGE_DELAY] = handle_delay,   [MESSAGE_SEND] = handle_send,
    [MESSAGE_RECEIVE] = handle_receive, [MESSAGE_ENDING] = handle_ending,
};

int64_t control_time(void)
{
    return board->settings.conductor ? board->settings.conductor->now() : monotonic_time();
}

void send_reply(struct task *task, const struct message *reply)
{
    if (task->call.message)
        call_reply(&control.server, &task->call, reply);
    else
        mailbox_reply(&board->mail, task->number, reply);
}

/* A listener serves one process, and only that process. */
static struct task *caller_of(const struct call *call)
{
    EACH_SLOT (task)
        if (task->process != PROCESS_NONE && task->listener == call->listener)
            return call->caller != 0 && task->block->process == call->caller ? task : NULL;
    return NULL;
}

static bool is_in_turn(const struct task *task, enum message_kind kind)
{
    if (kind == MESSAGE_READY)
        return task->process == PROCESS_STARTING;
    return task->process == PROCESS_UP && task->state == STATE_RUNNING;
}

static void count_request(void)
{
    static int64_t backlog_end;
    int64_t now = monotonic_time(), backlog = MAXIMUM(backlog_end - now, 0) + USUAL_INTERVAL;
    backlog_end = now + MINIMUM(backlog, USUAL_INTERVAL * 2 * BUSY_BACKLOG);
    bool is_busy = board->settings.quick_path && (backlog > BUSY_BACKLOG * USUAL_INTERVAL || control.subtasks >= CROWD);
    if (is_busy != board->is_busy)
        board->is_busy = is_busy;
}

/* `call` is none for a request from the mailbox. */
static bool accept_request(struct task *task, const struct message *request, struct call call, struct problem *problem)
{
    if (!request_handlers[request->kind] || !is_in_turn(task, request->kind))
        return problem_set(problem, "the request is out of turn");
    count_request();
    task->call = call;
    task->request = *request;
    if (request_handlers[request->kind](task, &task->request))
        return true;
    task->call = (struct call){ 0 };
    return problem_set(problem, "the request makes no sense");
}

static void take_call(void)
{
    struct call call;
    struct message request;
    struct problem problem;
    if (!server_receive(&control.server, &call))
        return;
    struct task *task = caller_of(&call);
    if (!task)
        call_refuse(&control.server, &call, "the caller is not a task of this step");
    else if (task->process == PROCESS_LEAVING)
        call_drop(&call);
    else if (!call_decode(&call, &request, &problem) || !accept_request(task, &request, call, &problem))
        call_refuse(&control.server, &call, problem.text);
}

static void take_mail(unsigned number)
{
    struct task *task = &control.tasks[number];
    struct message request;
    struct problem problem;
    if (task->process == PROCESS_LEAVING)
        return;
    if (!mailbox_read(&board->mail, number, &request, &problem) ||
        !accept_request(task, &request, (struct call){ 0 }, &problem))
        mailbox_reply(&board->mail, number,
                      &(struct message){ .kind = MESSAGE_REFUSED, .what = message_string_of(problem.text) });
}

static void take_notices(int pipe)
{
    struct notice notices[64];
    ssize_t length = read(pipe, notices, sizeof notices);
    if (length <= 0)
        _exit(EXIT_FAILURE);
    for (size_t i = 0; i < (size_t)length / sizeof notices[0]; i++)
        process_has_exited(&control.tasks[notices[i].number], notices[i].status);
}

static void reach_deadline(struct task *task)
{
    set_deadline(task, 0);
    if (is_waiting_for(task, WAIT_TIME))
        answer(task, 0);
    else
        kill_process(task);
}

static void act_on_clock(void)
{
    int64_t now = monotonic_time();
    close_retired_listeners(now);
    EACH_TASK_IN (task, &control.with_deadline)
        if (task->deadline <= now)
            reach_deadline(task);
}

/* NULL if there is no deadline. */
static struct timespec *time_to_next_deadline(struct timespec *time)
{
    int64_t next = MINIMUM(census_due(), retired_listeners_due());
    EACH_TASK_IN (task, &control.with_deadline)
        next = MINIMUM(next, task->deadline);
    if (next == FOR_EVER)
        return NULL;
    int64_t left = next - monotonic_time();
    *time = left > 0 ? (struct timespec){ left / SECOND, left % SECOND } : (struct timespec){ 0 };
    return time;
}

/* Returns when it has dealt with whatever came, or a deadline is due. */
static void await_news(int notices)
{
    enum { NOTICES, CALLS, MAIL };
    struct pollfd sources[] = { [NOTICES] = { notices, POLLIN, 0 },
                                [CALLS] = { control.server.descriptor, POLLIN, 0 },
                                [MAIL] = { board->mail.bell, POLLIN, 0 } };
    struct timespec timeout;
    ppoll(sources, COUNT_OF(sources), time_to_next_deadline(&timeout), NULL);
    if (sources[NOTICES].revents)
        take_notices(notices);
    if (sources[CALLS].revents)
        take_call();
    if (sources[MAIL].revents)
        mail_collect(&board->mail, take_mail);
}

static _Noreturn void serve(int notices)
{
    for (;;) {
        await_news(notices);
        act_on_clock();
        tell_doomed_tasks();
        provide_processes();
        dispatch();
        if (check_for_standstill())
            dispatch();
        census_take_if_due();
    }
}

void control_run(int orders, int notices)
{
    struct problem problem;
    prctl(PR_SET_NAME, "pli360-control");
    if (!board->settings.conductor && !server_open(&control.server, &problem)) {
        board_message("the control task %s", problem.text);
        _exit(EXIT_FAILURE);
    }
    control.orders = orders;
    adopt_major_task();
    if (board->settings.conductor)
        serve_conducted();
    serve(notices);
}

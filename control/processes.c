/* The step's task processes. One that has finished a task stays idle for a while, ready for the next. */
#include "control/control.h"

#include <stdlib.h>
#include <unistd.h>

#include "control/channel.h"
#include "shm/futex.h"

#define IDLE_LIFE SECOND

/* A step that has attached so many tasks is probably attaching more, so processes are started ahead of need. */
enum { SPARES_FROM = 8, SPARES = 2 };

/* When so many processes in a row have failed to start, the attaches that are waiting fail. */
enum { MOST_FAILED_STARTS = 8 * WEIGHT_OF_FAILURE };

/* If a listener is closed while nng 1.5 is reading a message from it, the thread that frees all connections can hang.
 * So that of a dead process stays until nng has had time to read to the end. */
#define LISTENER_AFTERLIFE SECOND

struct retired_listener {
    int listener;
    int64_t until;
};

static VECTOR(struct retired_listener) retired_listeners; /* the oldest first */

static void order(enum order_kind kind, const struct task *task)
{
    struct order order = { kind, task->number };
    if (write(control.orders, &order, sizeof order) != sizeof order)
        _exit(EXIT_FAILURE);
}

static bool listen_for(struct task *task)
{
    struct problem problem;
    if (!board->settings.conductor &&
        !server_listen(&control.server, task->block->address, &task->listener, &problem)) {
        board_message("the control task %s", problem.text);
        return false;
    }
    futex_advance(&task->block->listening, 1);
    return true;
}

void adopt_major_task(void)
{
    for (unsigned number = MAJOR_TASK; number < TASK_NUMBER_LIMIT; number++) {
        control.tasks[number].number = number;
        control.tasks[number].block = &board->blocks[number];
    }
    struct task *major = &control.tasks[MAJOR_TASK];
    major->process = PROCESS_UP;
    set_state(major, STATE_RUNNING);
    if (!listen_for(major))
        _exit(EXIT_FAILURE);
}

static void start_process(struct task *task)
{
    if (task->number > board->highest_number)
        board->highest_number = task->number;
    task->process = PROCESS_STARTING;
    task->listener = 0;
    if (listen_for(task))
        order(ORDER_START_PROCESS, task);
    else
        process_has_exited(task, 0);
}

void kill_process(struct task *task)
{
    task->process = PROCESS_LEAVING;
    order(ORDER_KILL_PROCESS, task);
}

struct task *idle_process(void)
{
    EACH_TASK_IN (task, &control.with_deadline) /* as every idle process is */
        if (task->process == PROCESS_UP && task->state == STATE_NONE)
            return task;
    return NULL;
}

void process_is_idle(struct task *task)
{
    set_deadline(task, monotonic_time() + IDLE_LIFE);
}

bool handle_ready(struct task *task, const struct message *request)
{
    (void)request;
    control.failed_starts = 0;
    task->process = PROCESS_UP;
    if (task->state == STATE_DEAD)
        answer_with(task, MESSAGE_RECOVER);
    else
        process_is_idle(task);
    return true;
}

void process_has_exited(struct task *task, int status)
{
    struct task_block *block = task->block;
    control.failed_starts += task->process == PROCESS_STARTING ? weight_of_death(status) : 0;
    if (task->listener)
        VECTOR_PUSH(NULL, &retired_listeners,
                    (struct retired_listener){ task->listener, monotonic_time() + LISTENER_AFTERLIFE });
    if (is_waiting_for(task, WAIT_PROCESS))
        refuse_attach(task, ATTACH_NO_PROCESS);
    call_drop(&task->call);
    mailbox_empty(&board->mail, task->number);
    task->request = (struct message){ 0 };
    task->process = PROCESS_NONE;
    set_deadline(task, 0);
    block->process = 0;
    block->listening = block->attention = block->sole_wait = 0;
    block->outside = false;
    block->sleeps_for = 0;
    if (task->state != STATE_NONE)
        task_has_died(task, status);
}

int64_t retired_listeners_due(void)
{
    return retired_listeners.count > 0 ? retired_listeners.items[0].until : FOR_EVER;
}

void close_retired_listeners(int64_t now)
{
    if (now < retired_listeners_due())
        return;
    size_t kept = 0;
    VECTOR_EACH (retired, &retired_listeners) {
        if (retired->until <= now)
            server_close_listener(retired->listener);
        else
            retired_listeners.items[kept++] = *retired;
    }
    retired_listeners.count = kept;
}

static struct task *first_to_wait_for_process(void)
{
    struct task *first = NULL;
    EACH_TASK_IN (task, &control.waiting_for[WAIT_PROCESS])
        if (!first || task->ticket < first->ticket)
            first = task;
    return first;
}

static void assign_idle_processes(void)
{
    for (struct task *parent; (parent = first_to_wait_for_process()) && idle_process();)
        retry_attach(parent);
}

static struct task *free_number(void)
{
    for (struct task *task = &control.tasks[MAJOR_TASK]; task < control.tasks + TASK_NUMBER_LIMIT; task++)
        if (task->process == PROCESS_NONE && task->state == STATE_NONE)
            return task;
    return NULL;
}

static void fail_waiting_attaches(void)
{
    control.failed_starts = 0;
    for (struct task *parent; (parent = first_to_wait_for_process());)
        refuse_attach(parent, ATTACH_NO_PROCESS);
}

/* The files of a dead task are closed under its own number, so that takes a new process. */
static void start_recoveries(void)
{
    EACH_TASK_IN (task, &control.in_state[STATE_DEAD])
        while (task->state == STATE_DEAD && task->process == PROCESS_NONE && task->block->subtasks == 0)
            start_process(task);
}

/* One for each attach that waits, and the spares, less those that are on their way. */
static int processes_wanted(void)
{
    int wanted = 0;
    EACH_TASK_IN (task, &control.waiting_for[WAIT_PROCESS])
        wanted++;
    wanted += control.subtasks >= SPARES_FROM && !board->settings.conductor ? SPARES : 0;
    EACH_SLOT (task)
        wanted -= task->process == PROCESS_STARTING && task->state == STATE_NONE;
    return wanted;
}

void provide_processes(void)
{
    start_recoveries();
    assign_idle_processes();
    if (task_set_is_empty(&control.waiting_for[WAIT_PROCESS]))
        return;
    int wanted = processes_wanted();
    for (struct task *task; wanted > 0 && control.failed_starts < MOST_FAILED_STARTS && (task = free_number());) {
        start_process(task);
        wanted -= task->process == PROCESS_STARTING;
    }
    if (control.failed_starts >= MOST_FAILED_STARTS)
        fail_waiting_attaches();
}

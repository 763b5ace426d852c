/* The control task: the authority on which tasks exist, what each waits for, and which may run.
 *
 * It is one thread that takes one request or notice at a time, and takes no lock. A request is never answered where it
 * is handled: the handler leaves the task READY with its answer, or WAITING, and the dispatcher sends the answers that
 * may go. So a task that is not RUNNING is always blocked on its one unanswered call.
 *
 *               attach                 dispatch
 *     NONE ─────────────▶ READY ─────────────────▶ RUNNING ──── ENDED ───▶ NONE
 *                         ▲   ▲─────── request ──────┤
 *                         └──── WAITING ◀────────────┘
 *
 * A task whose process dies, in any state, is DEAD until its subtasks have ended and a new process is ready to close
 * its files. That process is then the task, until it sends ENDED. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <sys/wait.h>

#include "base/text.h"
#include "base/vector.h"
#include "control/task_set.h"
#include "proto/transport.h"
#include "task/board.h"

enum process_state {
    PROCESS_NONE,
    PROCESS_STARTING, /* it has not sent READY yet */
    PROCESS_UP,
    PROCESS_LEAVING, /* retired or killed, and not yet reaped */
};

enum task_state { STATE_NONE, STATE_READY, STATE_RUNNING, STATE_WAITING, STATE_DEAD, STATE_COUNT };
enum wait_kind { WAIT_EVENTS, WAIT_RESOURCE, WAIT_TIME, WAIT_MESSAGE, WAIT_SUBTASKS, WAIT_PROCESS, WAIT_KIND_COUNT };

/* A task that must end is DOOMED until it has been told, and ENDING from then on. Neither is ever held. */
enum doom { DOOM_NONE, DOOM_DOOMED, DOOM_ENDING };

struct watched_event {
    uint32_t ecb, posts, name;
    struct task *task;
    struct watched_event *next,
        **link; /* in the table of waits.c; `link` points at it, or is NULL once it has happened */
};

/* One for each task number: the process of that number, and the task that it runs. */
struct task {
    unsigned number;
    struct task_block *block;

    enum process_state process;
    int listener;
    struct call call;
    struct message request; /* that of the call */
    int64_t deadline;       /* of a DELAY, of an idle process's life, or of a doomed task's grace */

    enum task_state state;
    struct task *parent;
    uint32_t attaching_block, task_variable, arguments;
    enum doom doom;
    enum task_ending doomed_to;
    unsigned deaths; /* of its process, by weight_of_death */

    struct message answer; /* while READY */
    struct text answer_data;

    enum wait_kind wait;                 /* while WAITING */
    uint64_t ticket;                     /* the order in which waits began */
    VECTOR(struct watched_event) events; /* of its last WAIT */
    uint32_t needed;                     /* how many more of them */
};

struct control {
    struct server server;
    int orders; /* the pipe to the initiator */
    uint64_t last_ticket;
    unsigned subtasks;       /* live ones */
    unsigned failed_starts;  /* processes in a row that never became ready, by weight_of_death */
    bool has_new_priorities; /* since the last dispatch, a task has begun, ended or changed its priority */
    struct task tasks[TASK_NUMBER_LIMIT];

    /* states.c keeps these, so that a request costs no more because many tasks are doing something else. */
    struct task_set in_state[STATE_COUNT], waiting_for[WAIT_KIND_COUNT], doomed, with_deadline;
};

extern struct control control;

/* Every task number that has had a process. */
#define EACH_SLOT(task) \
    for (struct task *task = &control.tasks[MAJOR_TASK]; task <= &control.tasks[board->highest_number]; task++)

/* The set may change meanwhile. */
#define EACH_TASK_IN(task, set)                                                                  \
    for (struct task *task = &control.tasks[task_set_next(set, NO_TASK)]; task != control.tasks; \
         task = &control.tasks[task_set_next(set, task->number)])

static inline bool is_waiting_for(const struct task *task, enum wait_kind kind)
{
    return task->state == STATE_WAITING && task->wait == kind;
}

/* Is it where an event or task variable of `length` bytes could be? */
static inline bool is_variable(int64_t address, uint32_t length)
{
    return address % 4 == 0 && shm_is_writable((uint32_t)address, length);
}

/* A process that was killed from outside says little about how the next will fare; one that failed by itself says much.
 */
enum { WEIGHT_OF_FAILURE = 16 };

static inline unsigned weight_of_death(int status)
{
    return WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL ? 1 : WEIGHT_OF_FAILURE;
}

/* A handler returns false, having changed nothing, if the request makes no sense. */
typedef bool request_handler(struct task *task, const struct message *request);

/* control.c */
extern request_handler *const request_handlers[MESSAGE_KIND_COUNT];
int64_t control_time(void);
void send_reply(struct task *task, const struct message *reply);

/* conducted.c */
_Noreturn void serve_conducted(void);
void abandon_run(void);

/* states.c; nothing else assigns a task's state, doom or deadline. */
void set_state(struct task *task, enum task_state state);
void set_doom(struct task *task, enum doom doom);
void set_deadline(struct task *task, int64_t deadline); /* 0 for none */
void begin_wait(struct task *task, enum wait_kind kind);
void answer(struct task *task, int64_t code); /* makes it READY, with DONE */
void answer_with(struct task *task, enum message_kind kind);
void send_answer(struct task *task); /* makes it RUNNING */

/* dispatch.c */
int32_t find_threshold(void); /* the lowest priority that may run now */
bool may_run(const struct task *task, int32_t threshold);
void dispatch(void);
request_handler handle_check_in, handle_chap;

/* lifetime.c */
request_handler handle_attach, handle_detach, handle_ending, handle_ended;
void retry_attach(struct task *parent);
void refuse_attach(struct task *parent, enum attach_result result);
void task_has_died(struct task *task, int status);

/* doom.c; `block` may be EVERY_BLOCK. */
bool is_subtask(const struct task *task, const struct task *parent, int64_t block);
void doom(struct task *task, enum task_ending ending);
void doom_subtasks(const struct task *parent, int64_t block);
void tell_doomed_tasks(void);

/* processes.c */
request_handler handle_ready;
void adopt_major_task(void);
struct task *idle_process(void);
void process_is_idle(struct task *task);
void process_has_exited(struct task *task, int status);
int64_t retired_listeners_due(void); /* FOR_EVER if there is none */
void close_retired_listeners(int64_t now);
void kill_process(struct task *task);
void provide_processes(void);

/* waits.c */
request_handler handle_wait, handle_post, handle_delay;
void post(uint32_t ecb);
bool recheck_waits(void);             /* did any end? */
bool fail_a_wait_in_wrong_task(void); /* was there one? */

/* resources.c */
request_handler handle_enq, handle_deq;
void withdraw_enq(struct task *task); /* undoes the ENQ that is the task's request, granted or not */
void release_resources(struct task *task);

struct blocker {
    struct task *task;
    bool holds; /* otherwise it only asked earlier */
};
typedef VECTOR(struct blocker) blockers;
void list_blockers(const struct task *waiter, blockers *list);
bool holds_any_resource(const struct task *waiter); /* that anybody could be waiting for */
void describe_awaited_resource(const struct task *waiter, struct text *text);
void count_claims_of(const struct task *task); /* by census_count_claim */

/* census.c */
void census_count_claim(const struct task *task, const struct resource_name *name, const char *what, bool shared,
                        bool granted);

/* queues.c */
request_handler handle_send, handle_receive;
void empty_queues(void);

/* deadlock.c; on finding one, each ends the control task, or under a conductor abandons the run. */
void check_for_enq_cycle(struct task *waiter);
bool check_for_standstill(void); /* true if it made a task READY after all */

/* descriptions.c */
void describe_task(const struct task *task, struct text *text); /* "task 2 LOADER(T)" */
void describe_wait(const struct task *task, struct text *text); /* ", in P at main.pli:6, waits for event DONE" */

/* A task, and the supervisor's services to it. Each task is a process, which may run another task afterwards.
 *
 * Any service may hold the caller until the dispatcher lets it go on. Any may also find that the task is to end, and
 * then leaves by task_program.end; that happens once at most, so a task that is ending can use them all.
 * Addresses of events and task variables are guest addresses that the caller has found writable and word-aligned. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <time.h>

#include "base/text.h"
#include "cpu360/cpu.h"

/* ---- What the library gives the supervisor ---- */

enum task_ending {
    TASK_RETURNED, /* END or RETURN: the only normal ending */
    TASK_EXITED,
    TASK_STOPPED, /* every task of the step ends with it */
    TASK_FAILED,  /* ERROR */
    TASK_DETACHED,
    TASK_ABENDED, /* its process died, or the library could not go on */
};

struct task_outcome {
    enum task_ending ending;
    int32_t return_code;
};

/* The library's own description of a task to be run: one block of the system area. */
struct task_start;

enum { TASK_NAME_SIZE = 64, TASK_PLACE_SIZE = 256 };

/* All of these are called in a task's process. */
struct task_program {
    /* The supervisor makes the process's one cpu from these, with a safe_point of its own. */
    const struct cpu_services *cpu_services;

    /* The main procedure's name. */
    const char *(*major_task_name)(void);

    /* Runs one task to its end; `start` is NULL for the major task. However the task ends, this runs its clean-ups,
     * then calls task_detach(EVERY_BLOCK), then closes its files. The supervisor then frees `start`, frees the task's
     * GETMAIN storage, releases its ENQs and completes its event. */
    struct task_outcome (*run)(struct cpu *cpu, const struct task_start *start);

    /* Abandons what the task is doing, so that `run` returns this ending: TASK_DETACHED, or in the major task
     * TASK_STOPPED for a subtask's STOP. It is called at a safe point or within a service, and raises no condition.
     * It returns only if the task is ending already. */
    void (*end)(enum task_ending ending);

    /* Where the task is, for reports: "bank.pli:12 in TELLER". */
    void (*describe_place)(char place[TASK_PLACE_SIZE]);

    /* Unlike the rest, this is called in the initiator, for SIGINT. True if the program takes that as ATTENTION, so
     * that the step is not cancelled. May be NULL. */
    bool (*takes_interrupt)(void);

    /* Gives back what a start block was bequeathed, when its task will never run. May be NULL. */
    void (*revoke)(const struct task_start *start);

    /* Closes the files of a task whose process died. It runs in a new process under the same task_number, once that
     * task's ENQs are released and its subtasks have ended, and before its storage is freed. It runs no guest code. */
    void (*recover)(struct cpu *cpu);

    /* Writes out whatever the step still holds. It is called once, with no task left. If `in_order`, that is in the
     * major task's process after `run`. Otherwise every task was killed where it stood (deadlock, abend, cancel), and
     * this is a new process, in which task_enq always succeeds at once. It runs no guest code. */
    void (*finish)(struct cpu *cpu, bool in_order);
};

/* ---- The running task ---- */

unsigned task_number(void);  /* see shm/shm.h */
uint32_t task_serial(void);  /* 1 for the major task, then counting attaches; never used again */
const char *task_name(void); /* "TELLER", or with a task variable "TELLER(T1)" */
uint32_t task_event(void);   /* the event variable that its end completes, or 0 */

/* A word of the system area for the library's use, which task_program.recover finds as the dead task left it. */
void **task_anchor(void);

/* Long work in C calls this now and then, holding no shm_lock. It costs one load. */
void task_safe_point(void);

/* ---- ATTACH, DETACH and CHAP ---- */

enum { HIGHEST_PRIORITY = 234 }; /* the major task's at its start; the lowest is 0 */

/* The halfwords of a task variable: the number of its task while it is active, its priority, and whether it has one. */
enum { TASK_VARIABLE_NUMBER = 0, TASK_VARIABLE_PRIORITY = 2, TASK_VARIABLE_HAS_PRIORITY = 4, TASK_VARIABLE_USED = 6 };

struct attach {
    const char *name;
    struct task_start *start;      /* the supervisor frees it, and revokes it if the attach fails */
    uint32_t arguments;            /* GETMAIN storage to be freed with `start`, or 0 */
    uint32_t block;                /* the attaching block, as task_detach will name it; not 0 */
    uint32_t task_variable, event; /* or 0 */
    bool has_priority;
    int32_t priority; /* relative to the caller's */
};

enum attach_result { ATTACHED, ATTACH_TASK_ACTIVE, ATTACH_EVENT_ACTIVE, ATTACH_TOO_MANY, ATTACH_NO_PROCESS };

enum attach_result task_attach(const struct attach *attach);

/* Ends the subtasks attached in a block, with all their descendants, and waits until they have gone. It is cheap
 * where there are none. */
enum { EVERY_BLOCK = 0 };
void task_detach(uint32_t block);

/* For a task that is cut short, before its clean-ups run. The tasks that end with it are told so first: its subtasks,
 * or after STOP, all. Otherwise they could go on because of what it completes or releases as it ends. */
void task_announce_ending(enum task_ending ending);

bool task_has_subtasks(void); /* one whose event this task has seen complete does not count */

/* Priorities are relative to the caller's. A task variable of 0 stands for the caller. */
void task_set_priority(uint32_t task_variable, int32_t priority);
int32_t task_priority(uint32_t task_variable);

/* ---- WAIT and POST, on the event control blocks of shm/ecb.h ---- */

enum { WAIT_LIST_LIMIT = 65535 };

struct awaited {
    uint32_t ecb;
    uint32_t name; /* for reports: the guest address of a halfword of length and EBCDIC characters, or 0 */
};

enum wait_result {
    WAIT_SATISFIED,
    WAIT_NOT_ALONE,
    WAIT_IN_WRONG_TASK, /* no task can go on, and a named event is that of another task's I/O operation */
};

/* Returns once `needed` of the events are complete, or have been at some time since the call. */
enum wait_result task_wait(const struct awaited *events, uint32_t count, uint32_t needed);

struct wait {
    const struct awaited *events;
    uint32_t count, needed;
    const uint32_t *posts; /* what each ECB counted when the wait began; NULL if it begins now */
    bool is_alone;         /* they are whole event variables, and the wait fails if another task is waiting for one */
};

/* The general form of task_wait. */
enum wait_result task_wait_for(const struct wait *wait);

void task_post(uint32_t ecb);
void task_reset(uint32_t event); /* of a whole event variable */
bool task_test(uint32_t ecb);    /* is it complete? */

/* ---- ENQ and DEQ ---- */

enum { QNAME_LENGTH = 8, RNAME_LIMIT = 288 };

/* Each scope has names of its own. Reports show a STEP or SYSTEM name as EBCDIC text. They show a LIBRARY name as
 * `what`, which is no part of the name: "file SYSPRINT", "a record of MASTER". */
enum resource_scope { SCOPE_STEP, SCOPE_SYSTEM, SCOPE_LIBRARY };

struct resource {
    enum resource_scope scope;
    uint8_t qname[QNAME_LENGTH];
    const uint8_t *rname;
    uint32_t rname_length; /* at most RNAME_LIMIT */
    const char *what;
};

enum { ENQ_EXCLUSIVE = 0, ENQ_SHARED = 1, ENQ_USE = 2 /* only if it is free now */ };
enum enq_result { ENQ_GRANTED = 0, ENQ_NOT_FREE = 4, ENQ_ALREADY_HELD = 8 };

enum enq_result task_enq(const struct resource *resource, unsigned options);
bool task_deq(const struct resource *resource); /* false if the task does not hold it */

bool task_holds_resources(void);

/* ---- Other things that tasks share ---- */

/* These only tell an observer that the task is about to use one, so that `stress` can switch tasks there. Hold no
 * shm_lock. The action is a verb: "rewrites". */
void task_use_file(const char *action, const char *name);
void task_use_status(const char *action, uint32_t event);

/* ---- Waiting for the clock and the world outside; none of this is ever a deadlock ---- */

void task_delay(uint32_t milliseconds);

/* The time of day, which under `pli360 stress` is virtual. */
struct timespec task_time_of_day(void);

/* Returns once the descriptor can be read. Use it before a read from a terminal, a pipe or the operator: the task can
 * be detached meanwhile. */
void task_await_input(int descriptor);

/* Around any other system call that may block for long, so that tasks of lower priority run meanwhile; an ordinary read
 * or write is not one. Neither leaves by task_program.end, but both may wait, so hold no shm_lock. */
void task_begin_outside_wait(void);
void task_end_outside_wait(void);

/* ---- Message queues, which the control task holds ---- */

enum { QUEUE_NAME_LIMIT = 64, QUEUE_MESSAGE_LIMIT = 64 * 1024 };

/* Returns false if the step's queues are full. */
bool task_send_message(const char *queue, const void *bytes, size_t length);

/* Adds the oldest message to `message`. With none there, it returns false or waits. */
bool task_receive_message(const char *queue, bool wait, struct text *message);

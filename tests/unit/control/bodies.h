/* Runs steps whose tasks are C functions, under the real initiator, control task and task processes. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#include "control/initiator.h"
#include "shm/lock.h"
#include "task/task.h"
#include "tests/unit/runner.h"

typedef void task_body(long argument);

/* Shared by the test and its tasks, and cleared for each step. */
struct notes {
    _Atomic long number[16];
    struct shm_lock lock;
    _Atomic size_t trail_length;
    char trail[4096];
    _Atomic unsigned recovered, revoked;
    bool recovery_fails; /* each process that recovers a task exits */
    bool finished_in_order, finished_after_kill;
    char failure[512];
    char messages[65536]; /* the supervisor's, once the step is over */
};

extern struct notes *notes;

struct trial {
    struct step_options options;
    unsigned subtask_limit; /* 1,000 */
    const struct task_observer *observer;
    pid_t callers_child; /* which the step must leave for the caller to reap; none */
};

/* Fails the test if an EXPECT failed in any task, or if a process is left. */
struct step_result run_trial(task_body *major, struct trial trial);

/* Runs with each --sync mode, and expects a normal end with no message. */
void run_both_ways(task_body *major, unsigned cpus);

#define EXPECT(condition) ((condition) ? (void)0 : note_failure(__FILE__, __LINE__, #condition))
_Noreturn void note_failure(const char *file, int line, const char *condition);

/* ---- For bodies ---- */

enum { SOME_BLOCK = 1 };

uint32_t event(unsigned index); /* each starts zeroed */
uint32_t variable(unsigned index);
int status_of(uint32_t event_address);

enum attach_result try_attach(task_body *body, long argument, struct attach options);
void attach(task_body *body, long argument, uint32_t event_address);
void attach_at(task_body *body, long argument, uint32_t event_address, int32_t priority);
_Noreturn void end_with(enum task_ending ending, int32_t return_code);

/* Called as the task that set it ends. */
extern void (*at_end)(void);

void wait_for(uint32_t event_address);
void wait_for_range(unsigned first, unsigned count, unsigned needed);
enum enq_result enq(const char *name, unsigned options);
bool deq(const char *name);

void mark(char letter);
_Noreturn void spin_for_ever(void);

/* Returns once `count` tasks are blocked in a request to the control task, which has dealt with them. */
void await_blocked(unsigned count);

/* The board: what the tasks, the control task and the initiator of a step all see. It lies in the system area.
 *
 * It has no lock. Each field says who writes it, and whoever reads one allows for the writer having just died.
 *
 * The order of locks in a step: first the ENQs of task.h, in any order, since the control task finds their cycles; then
 * the locks of shm/lock.h, under which a task asks for no ENQ and waits for no other task. Of those, a file's comes
 * before that of its keyed data set. The control task and the initiator take neither kind. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include "proto/transport.h"
#include "shm/shm.h"
#include "task/bucket.h"
#include "task/conductor.h"
#include "task/mailbox.h"
#include "task/observer.h"
#include "task/task.h"

/* Fixed before the first process starts. */
struct step_settings {
    const struct task_program *program;
    const struct task_observer *observer; /* or NULL */
    const struct conductor *conductor;    /* or NULL */
    enum cpu_engine engine;
    bool quick_path;
    bool may_spin; /* there is another core for the awaited task to run on */
    unsigned cpus, subtask_limit;
    int message_descriptor;
};

/* One for each task number, and so for each process. */
struct task_block {
    /* Only the control task and the initiator write this. It calls the task to a safe point. */
    _Alignas(64) _Atomic uint32_t attention;

    /* The task sleeps on `wakeups`, which anybody advances. Meanwhile `sleeps_for` has the ecb_signature of each event
     * that it is waiting for. */
    _Alignas(64) _Atomic uint32_t wakeups;
    _Atomic uint64_t sleeps_for;

    /* Written by the task's process. */
    _Alignas(64) _Atomic pid_t process;
    _Atomic bool outside;                     /* waiting for the world outside, and so not ready */
    _Atomic bool at_rest;                     /* killing it now would interrupt nothing */
    _Atomic uint32_t sole_wait;               /* what a wait that is_alone has put in the events, or 0 */
    struct task_start *_Atomic offered_start; /* during an ATTACH; the control task takes it */
    void *anchor;
    struct holds holds;

    /* Written by the control task, and for the major task at first by the initiator. */
    _Atomic uint32_t listening; /* non-zero once `address` can be dialled */
    char address[TRANSPORT_ADDRESS_SIZE];
    char name[TASK_NAME_SIZE];
    uint32_t serial, event;
    struct task_start *start;
    _Atomic int32_t priority;  /* the major task writes its own until there is a subtask */
    _Atomic bool is_waiting;   /* in the control task, rather than ready; for tests */
    _Atomic uint32_t subtasks; /* how many it has that have not quite ended */
};

struct board {
    struct step_settings settings;
    /* An eventfd. The major task rings it when it first needs a control task, and under a conductor after each run. */
    int doorbell;
    _Atomic uint32_t runs; /* the initiator advances it to have the major task run again */

    /* Written by the control task. */
    _Atomic bool dispatching; /* some task may have to be held for another, so every wait goes to the control task */
    _Atomic bool is_busy;     /* requests or tasks are so many that requests should come by mailbox */
    _Atomic unsigned highest_number;
    _Atomic uint32_t last_serial;
    _Atomic int32_t stop_return_code; /* of the subtask that executed STOP */
    uint64_t deadlock_signature;      /* see struct step_result */

    _Atomic bool halting; /* by the initiator: every task is about to be killed, and should come to rest */

    /* Written by the major task as it ends. */
    struct task_outcome outcome;
    _Atomic bool finished;

    struct mail mail;
    struct task_block blocks[TASK_NUMBER_LIMIT];
    struct bucket buckets[BUCKET_COUNT];
};

extern struct board *board;

/* Makes the board, with the major task on it. */
void board_create(const struct step_settings *settings);

/* Puts the major task back as it was at first. */
void board_begin_run(void);

/* Fibonacci hashing, to a number of so many bits. */
static inline uint32_t ecb_hash(uint32_t ecb, unsigned bits)
{
    return ecb * 0x9E3779B1U >> (32 - bits);
}

/* One bit of 64. */
static inline uint64_t ecb_signature(uint32_t ecb)
{
    return 1ULL << ecb_hash(ecb, 6);
}

/* Wakes the sleeper that ecb_post found. */
void board_wake_sleeper(unsigned sleeper, uint32_t ecb);

/* Makes a task come to a safe point, even out of its sleep. */
void board_call_task(unsigned number);

/* Writes a line where the supervisor's messages go. */
void board_message(const char *format, ...) __attribute__((format(printf, 1, 2)));

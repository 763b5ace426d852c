/* A conductor makes a step run one task at a time, in an order and on a clock of its own. Under one:
 *
 * - every wait goes to the control task at once, and requests travel by mailbox (mailbox.h);
 * - the dispatcher answers one task, the conductor's choice, and no other until that one calls again;
 * - the processes stay when the major task ends, and initiator_run_again runs it anew;
 * - a deadlock ends the tasks in order, so that the processes can stay then too.
 *
 * Its own state must be in shared memory, since it is called in every process. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "cpu360/cpu.h"

/* A task that the priorities allow to run, or one that is in a DELAY. */
struct candidate {
    unsigned number;
    bool is_delayed;
    int64_t until;
};

struct conductor {
    /* In a task's process: see struct cpu_services. */
    void (*access)(struct cpu *cpu, uint32_t address, uint32_t length, enum cpu_access kind);

    /* In the control task. Returns the number of the task that runs next, or NO_TASK to end them all. If it moves the
     * clock on, it may name a delayed task; it is asked again once the delays that are over have been ended. */
    unsigned (*choose)(const struct candidate *candidates, unsigned count);

    /* Nanoseconds since the epoch. */
    int64_t (*now)(void);
};

/* Hands the processor back to the dispatcher, which may hold the task or end it. */
void task_give_way(void);

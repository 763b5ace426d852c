/* A step's live tasks and ENQs, for whoever displays them. The control task takes the census a few times a second, or
 * the initiator while there is none. It stops nobody, so it may be a moment out of date. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

struct census_task {
    uint32_t serial, parent; /* the major task's parent is 0 */
    const char *name, *state;
    int32_t priority;
    pid_t process;
    bool outside; /* it waits for something beyond the step */
};

/* Of STEP or LIBRARY scope: the service knows the SYSTEM ones better. */
struct census_claim {
    uint32_t serial;
    const char *resource;
    bool shared, granted;
};

struct census_taker {
    void (*count_task)(const struct census_task *task);
    void (*count_claim)(const struct census_claim *claim);
    void (*finish)(void);
};

/* Set before a step starts; NULL for no census. */
extern const struct census_taker *census_taker;

/* When the next one is due, by monotonic_time; FOR_EVER if there is none. */
int64_t census_due(void);
void census_take_if_due(void);

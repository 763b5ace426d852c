/* The one place where every synchronizing operation is reported. An observer is called in the process of the task that
 * does the operation, before it and after it. A task that is ended within an operation never reports its `after`. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "task/task.h"

/* clang-format off */
/*    kind     its name in a timeline, and whether it can take time */
#define OPERATIONS(X)               \
    X(RUN,     "run",        true)  /* the whole life of the task */ \
    X(ATTACH,  "ATTACH",     true)  \
    X(DETACH,  "DETACH",     true)  \
    X(CHAP,    "PRIORITY",   true)  \
    X(WAIT,    "WAIT",       true)  \
    X(POST,    "POST",       false) \
    X(RESET,   NULL,         false) \
    X(TEST,    NULL,         false) \
    X(ENQ,     "ENQ",        true)  \
    X(DEQ,     "DEQ",        false) \
    X(DELAY,   "DELAY",      true)  \
    X(INPUT,   "input",      true)  \
    X(SEND,    "send",       false) \
    X(RECEIVE, "receive",    true)  \
    X(USE,     NULL,         false) /* see task_use_file */ \
    X(HELD,    "dispatcher", true)  /* stopped at a safe point */
/* clang-format on */

#define OPERATION_ENUMERATOR(kind, ...) OPERATION_##kind,
enum operation_kind { OPERATIONS(OPERATION_ENUMERATOR) };

struct operation {
    enum operation_kind kind;
    const struct attach *attach;  /* ATTACH */
    const struct awaited *events; /* WAIT */
    const uint32_t *posts;
    uint32_t count, needed;
    uint32_t ecb;                    /* POST, RESET, TEST; USE, of a status */
    const struct resource *resource; /* ENQ, DEQ */
    unsigned options;
    const char *action, *file; /* USE */
    const char *queue;         /* SEND, RECEIVE */
    int64_t value;             /* the block of a DETACH, the priority of a CHAP, the milliseconds of a DELAY */
    int64_t result;            /* afterwards: what the service returns; of a RUN, the enum task_ending */
};

struct task_observer {
    void (*before)(const struct operation *operation);
    void (*after)(const struct operation *operation);
};

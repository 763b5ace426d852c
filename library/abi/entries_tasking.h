/* Entries for multitasking. entries.h explains the rows, and entries_program.h what a "name" is.
 *
 * Event and task variables lie on fullword boundaries, and must be all zeros when they come into being, in every
 * storage class: such an event is incomplete, normal and inactive. Compiled code touches them only through these
 * entries. */
#pragma once

enum { EVENT_VARIABLE_SIZE = 32, TASK_VARIABLE_SIZE = 28 };

/* A row of the list that WAIT takes: the address of an event variable, and its name as written, or 0. */
enum { AWAITED_EVENT = 0, AWAITED_NAME = 4, AWAITED_SIZE = 8 };

/* clang-format off */
#define TASKING_ENTRIES(X)                                                                                             \
    /* Length. Returns storage for one attach's dummy arguments, locators and descriptors, which ATTACH hands on to    \
     * the subtask for as long as that lives. */                                                                       \
    X(TASK_ARGUMENTS,    ".TASKARG", entry_task_arguments,    1, ANYTHING)                                             \
    /* Entry value (code, environment); argument list or 0, which is copied; what TASK_ARGUMENTS returned, or 0; the   \
     * entry's name; task variable or 0; its name or 0; event variable or 0; whether PRIORITY is given; its value.     \
     * The block that calls this has a DSA of its own, and calls BLOCK_END. */                                         \
    X(ATTACH,            ".ATTACH",  entry_attach,           10, ANYTHING)                                             \
    /* A list with a row for each element; the number of rows; how many are needed (all, if the statement does not     \
     * say); whether the module is a tasking one, by OPTIONS(TASK) or by a CALL that attaches. */                      \
    X(WAIT,              ".WAIT",    entry_wait,              4, ANYTHING)                                             \
    /* Event. Returns 0 or 1. */                                                                                       \
    X(COMPLETION,        ".COMPL",   entry_completion,        1, ANYTHING)                                             \
    /* Event, 0 or 1. */                                                                                               \
    X(SET_COMPLETION,    ".COMPLP",  entry_set_completion,    2, ANYTHING)                                             \
    /* Event, or 0 for the task's own. Returns the value. */                                                           \
    X(STATUS,            ".STATUS",  entry_status,            1, ANYTHING)                                             \
    /* Event or 0, value. */                                                                                           \
    X(SET_STATUS,        ".STATUSP", entry_set_status,        2, ANYTHING)                                             \
    /* Target event, source event. */                                                                                  \
    X(ASSIGN_EVENT,      ".ASSIGNE", entry_assign_event,      2, ANYTHING)                                             \
    /* Task variable. Returns its priority relative to the caller's. */                                                \
    X(PRIORITY,          ".PRTY",    entry_priority,          1, ANYTHING)                                             \
    /* Task variable, or 0 for the caller; value. */                                                                   \
    X(SET_PRIORITY,      ".PRTYP",   entry_set_priority,      2, ANYTHING)                                             \
    /* Milliseconds. */                                                                                                \
    X(DELAY,             ".DELAY",   entry_delay,             1, ANYTHING)                                             \
    /* PLIENQ: characters of qname, of rname and of options (0, 0 for none); whether there is a code argument.         \
     * Returns the code, which the caller assigns. */                                                                  \
    X(ENQ,               ".ENQ",     entry_enq,               7, ANYTHING)                                             \
    /* PLIDEQ: characters of qname, of rname and of options. */                                                        \
    X(DEQ,               ".DEQ",     entry_deq,               6, ANYTHING)                                             \
    /* Target task variable, source task variable. */                                                                  \
    X(ASSIGN_TASK,       ".ASSIGNT", entry_assign_task,       2, ANYTHING)                                             \
    /* The address of a pseudo-register, which may be that of an attacher. Returns that of the running task. */        \
    X(OWN_PSEUDO_REGISTER, ".OWNPR", entry_own_pseudo_register, 1, READS)
/* clang-format on */

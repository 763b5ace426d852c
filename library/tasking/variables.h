/* What the files of this package share: checking event and task variables, and the ONCODEs of multitasking. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* 3900 to 3908 are those of PL/I (F), and 3909 to 3915 those of its successors. The last two are our own. */
enum {
    ONCODE_WAIT_FOR_EVER = 3900,
    ONCODE_TASK_ACTIVE = 3901,
    ONCODE_EVENT_AWAITED = 3902,
    ONCODE_TOO_MANY_EVENTS = 3903,
    ONCODE_COMPLETION_OF_ACTIVE_EVENT = 3904,
    ONCODE_INVALID_TASK_VARIABLE = 3905,
    ONCODE_ASSIGNMENT_TO_ACTIVE_EVENT = 3906,
    ONCODE_EVENT_ACTIVE = 3907,
    ONCODE_WAIT_IN_WRONG_TASK = 3908,
    ONCODE_NO_ROOM_FOR_TASK = 3909,
    ONCODE_TOO_MANY_TASKS = 3910,
    ONCODE_WAIT_WITHIN_WAIT = 3911,
    ONCODE_ATTACH_WITHIN_PUT = 3912,
    ONCODE_UNKNOWN_ENTRY = 3913,
    ONCODE_NO_MULTITASKING = 3915,
    ONCODE_BAD_ENQ = 3930,
    ONCODE_BAD_DEQ = 3931,
};

/* Each returns the address, in 31 bits, or raises ERROR if no such variable can lie there. */
uint32_t event_variable(uint32_t address);
uint32_t task_variable(uint32_t address);

bool event_is_active(uint32_t event);

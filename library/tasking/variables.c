/* Event and task variables: their built-in functions and pseudo-variables, and their assignment. */
#include "library/tasking/variables.h"

#include "library/abi/entries.h"
#include "library/program/runtime.h"
#include "library/tasking/tasking.h"
#include "shm/ecb.h"
#include "task/task.h"

_Static_assert((int)EVENT_USED <= EVENT_VARIABLE_SIZE && (int)TASK_VARIABLE_USED <= TASK_VARIABLE_SIZE,
               "the supervisor's fields must fit in the variables");

enum { ONCODE_SPECIFICATION = 8096 };

/* Not guest_writable, which tells the race detector: these variables never race. */
static const uint8_t *variable_at(uint32_t address, uint32_t size)
{
    address &= ADDRESS_MASK_31;
    if (!shm_is_writable(address, size))
        guest_fault(address, true);
    return shm.window + address;
}

uint32_t event_variable(uint32_t address)
{
    variable_at(address, EVENT_VARIABLE_SIZE);
    if (address % 4 != 0)
        raise_error(ONCODE_SPECIFICATION, "an event variable is not on a fullword boundary");
    return address & ADDRESS_MASK_31;
}

uint32_t task_variable(uint32_t address)
{
    const uint8_t *variable = variable_at(address, TASK_VARIABLE_SIZE);
    if (address % 4 != 0 || load16(variable + TASK_VARIABLE_NUMBER) >= TASK_NUMBER_LIMIT ||
        load16(variable + TASK_VARIABLE_PRIORITY) > HIGHEST_PRIORITY ||
        load16(variable + TASK_VARIABLE_HAS_PRIORITY) > 1)
        raise_error(ONCODE_INVALID_TASK_VARIABLE, "the task variable is not a valid one");
    return address & ADDRESS_MASK_31;
}

bool event_is_active(uint32_t event)
{
    return guest_load_halfword(event + EVENT_ACTIVITY) != 0;
}

static void set_completion(uint32_t event, bool complete)
{
    if (complete)
        task_post(event);
    else
        task_reset(event);
}

uint32_t entry_completion(const uint32_t *argument)
{
    return task_test(event_variable(argument[0]));
}

uint32_t entry_set_completion(const uint32_t *argument)
{
    uint32_t event = event_variable(argument[0]);
    if (event_is_active(event))
        raise_error(ONCODE_COMPLETION_OF_ACTIVE_EVENT, "COMPLETION is assigned for an event that is active");
    set_completion(event, argument[1]);
    return 0;
}

void event_set_status(uint32_t event, int16_t status)
{
    guest_store_halfword(event_variable(event) + EVENT_STATUS, (uint16_t)status);
}

/* What STATUS with no argument refers to in a task that was attached without EVENT. */
static struct {
    uint32_t task;
    int16_t value;
} own_status;

uint32_t entry_status(const uint32_t *argument)
{
    uint32_t event = argument[0] ? event_variable(argument[0]) : task_event();
    if (!event)
        return own_status.task == task_serial() ? (uint32_t)own_status.value : 0;
    task_use_status("reads", event);
    return (uint32_t)(int16_t)guest_load_halfword(event + EVENT_STATUS);
}

uint32_t entry_set_status(const uint32_t *argument)
{
    uint32_t event = argument[0] ? event_variable(argument[0]) : task_event();
    if (event) {
        task_use_status("sets", event);
        event_set_status(event, (int16_t)argument[1]);
    } else {
        own_status.task = task_serial();
        own_status.value = (int16_t)argument[1];
    }
    return 0;
}

/* The status is read after the completion and stored before it, so that it goes with whatever completion is seen. */
uint32_t entry_assign_event(const uint32_t *argument)
{
    uint32_t target = event_variable(argument[0]), source = event_variable(argument[1]);
    if (event_is_active(target))
        raise_error(ONCODE_ASSIGNMENT_TO_ACTIVE_EVENT, "an event variable is assigned while it is active");
    bool complete = task_test(source);
    guest_store_halfword(target + EVENT_STATUS, guest_load_halfword(source + EVENT_STATUS));
    set_completion(target, complete);
    return 0;
}

/* The value of a task variable is its priority, or the lack of one. */
uint32_t entry_assign_task(const uint32_t *argument)
{
    uint32_t target = task_variable(argument[0]), source = task_variable(argument[1]);
    if (guest_load_halfword(target + TASK_VARIABLE_NUMBER) != NO_TASK)
        raise_error(ONCODE_TASK_ACTIVE, "a task variable is assigned while it is active");
    guest_store_halfword(target + TASK_VARIABLE_HAS_PRIORITY, guest_load_halfword(source + TASK_VARIABLE_HAS_PRIORITY));
    guest_store_halfword(target + TASK_VARIABLE_PRIORITY, guest_load_halfword(source + TASK_VARIABLE_PRIORITY));
    return 0;
}

uint32_t entry_priority(const uint32_t *argument)
{
    return (uint32_t)task_priority(argument[0] ? task_variable(argument[0]) : 0);
}

uint32_t entry_set_priority(const uint32_t *argument)
{
    task_set_priority(argument[0] ? task_variable(argument[0]) : 0, (int32_t)argument[1]);
    return 0;
}

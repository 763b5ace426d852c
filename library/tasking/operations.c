#include "library/tasking/operations.h"

#include "base/map.h"
#include "library/program/runtime.h"
#include "library/tasking/tasking.h"
#include "library/tasking/variables.h"
#include "shm/ecb.h"
#include "shm/system_area.h"
#include "task/task.h"

/* These hang from the task's anchor in the system area, so that their events can be completed if its process dies. The
 * chain of `next` is whole at every instant. */
struct pending_operation {
    struct pending_operation *next, *previous;
    uint32_t event;
    const struct event_operation *functions;
    void *data;
    bool is_finishing;
};

/* The same operations by the address of their event, in this process alone. It is emptied when the last one ends. */
static struct map by_event;
static struct arena by_event_arena;

static struct pending_operation *first_operation(void)
{
    return *task_anchor();
}

static struct pending_operation *find_operation(uint32_t event)
{
    return map_get_bytes(&by_event, &event, sizeof event);
}

static void chain(struct pending_operation *operation)
{
    operation->next = first_operation();
    if (operation->next)
        operation->next->previous = operation;
    *task_anchor() = operation;
    map_put_bytes(&by_event_arena, &by_event, &operation->event, sizeof operation->event, operation);
}

static void unchain(const struct pending_operation *operation)
{
    if (first_operation() == operation)
        *task_anchor() = operation->next;
    else
        operation->previous->next = operation->next;
    if (operation->next)
        operation->next->previous = operation->previous;
    if (first_operation()) {
        map_put_bytes(&by_event_arena, &by_event, &operation->event, sizeof operation->event, NULL);
    } else {
        arena_release(&by_event_arena);
        by_event = (struct map){ 0 };
    }
}

static uint16_t own_activity(void)
{
    return (uint16_t)(EVENT_OPERATION | task_number());
}

/* A program can leave the block of an active event. What lies there afterwards must not be stored into. */
static bool is_still_there(uint32_t event)
{
    return guest_load_halfword(event + EVENT_ACTIVITY) == own_activity();
}

static void complete_event(uint32_t event, bool abnormal)
{
    if (!is_still_there(event))
        return;
    event_deactivate(event, abnormal);
    task_post(event);
}

/* One that is being finished is freed by its WAIT. */
static void end_operation(struct pending_operation *operation, bool abnormal)
{
    uint32_t event = operation->event;
    unchain(operation);
    operation->event = 0;
    if (!operation->is_finishing)
        system_free(operation);
    complete_event(event, abnormal);
}

void event_begin_operation(uint32_t event, const struct event_operation *functions, void *data)
{
    event = event_variable(event);
    if (event_is_active(event) || find_operation(event))
        raise_error(functions->oncode_if_active ? functions->oncode_if_active : ONCODE_EVENT_ACTIVE,
                    "the event variable is active already");
    struct pending_operation *operation = system_allocate(sizeof *operation);
    if (!operation)
        raise_error(ONCODE_NO_ROOM_FOR_TASK, "there is no storage for another operation");
    *operation = (struct pending_operation){ .event = event, .functions = functions, .data = data };
    chain(operation);
    event_activate(event, own_activity());
}

void event_end_operation(uint32_t event, int16_t status)
{
    struct pending_operation *operation = find_operation(event & ADDRESS_MASK_31);
    if (!operation)
        return;
    if (is_still_there(operation->event))
        event_set_status(operation->event, status);
    end_operation(operation, false);
}

struct pending_operation *operation_of_event(uint32_t event)
{
    struct pending_operation *operation = event_is_of_operation(event) ? find_operation(event) : NULL;
    if (operation && operation->is_finishing)
        raise_error(ONCODE_WAIT_WITHIN_WAIT, "an on-unit waits for the event whose WAIT entered it");
    return operation;
}

bool operation_is_ready(const struct pending_operation *operation)
{
    return !operation->functions->is_ready || operation->functions->is_ready(operation->data);
}

static void after_finishing(void *data)
{
    struct pending_operation *operation = data;
    operation->is_finishing = false;
    if (operation->event)
        end_operation(operation, false);
    else
        system_free(operation);
}

void operation_finish(struct pending_operation *operation)
{
    operation->is_finishing = true;
    cleanup_push(after_finishing, operation);
    operation->functions->finish(operation->data);
    cleanup_pop();
    after_finishing(operation);
}

void operations_abandon(void)
{
    for (struct pending_operation *operation; (operation = first_operation());) {
        if (operation->functions->abandon)
            operation->functions->abandon(operation->data);
        if (first_operation() == operation)
            end_operation(operation, true);
    }
}

void tasking_recover_task(void)
{
    for (struct pending_operation *operation; (operation = first_operation());) {
        operation->is_finishing = false;
        end_operation(operation, true);
    }
}

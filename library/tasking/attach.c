/* CALL with TASK, EVENT or PRIORITY, and the end of the blocks and tasks that have attached others. */
#include <stdio.h>

#include "base/codepage.h"
#include "library/abi/entries.h"
#include "library/program/program.h"
#include "library/stream/statement.h"
#include "library/tasking/operations.h"
#include "library/tasking/tasking.h"
#include "library/tasking/variables.h"
#include "shm/getmain.h"
#include "task/task.h"

/* The arguments of entry_attach. */
enum {
    ATTACH_CODE,
    ATTACH_ENVIRONMENT,
    ATTACH_ARGUMENT_LIST,
    ATTACH_DUMMIES,
    ATTACH_ENTRY_NAME,
    ATTACH_TASK_VARIABLE,
    ATTACH_TASK_NAME,
    ATTACH_EVENT,
    ATTACH_HAS_PRIORITY,
    ATTACH_PRIORITY,
};

/* Each half of a task's name. */
enum { NAME_PART_SIZE = TASK_NAME_SIZE / 2 - 1 };

uint32_t entry_task_arguments(const uint32_t *argument)
{
    uint32_t address = getmain(argument[0], loaded_program.below_line ? GETMAIN_BELOW_LINE : GETMAIN_ANYWHERE);
    if (!address)
        raise_error(ONCODE_NO_ROOM_FOR_TASK, "the region has no room for the arguments of a task; raise --region");
    return address;
}

static const char *name_at(uint32_t address, char name[NAME_PART_SIZE])
{
    uint32_t length = guest_halfword(address);
    return ebcdic_to_string(name, NAME_PART_SIZE, guest_readable(address + 2, length), length);
}

static void name_task(const uint32_t *argument, char name[TASK_NAME_SIZE])
{
    char entry[NAME_PART_SIZE] = "SUBTASK", variable[NAME_PART_SIZE];
    if (argument[ATTACH_ENTRY_NAME])
        name_at(argument[ATTACH_ENTRY_NAME], entry);
    if (argument[ATTACH_TASK_NAME])
        snprintf(name, TASK_NAME_SIZE, "%s(%s)", entry, name_at(argument[ATTACH_TASK_NAME], variable));
    else
        snprintf(name, TASK_NAME_SIZE, "%s", entry);
}

static void raise_unless_attached(enum attach_result result, const char *name)
{
    switch (result) {
    case ATTACHED: return;
    case ATTACH_TASK_ACTIVE: raise_error(ONCODE_TASK_ACTIVE, "the task variable for %s is active already", name);
    case ATTACH_EVENT_ACTIVE: raise_error(ONCODE_EVENT_ACTIVE, "the event variable for %s is active already", name);
    case ATTACH_TOO_MANY:
        raise_error(ONCODE_TOO_MANY_TASKS, "%s cannot be attached: %u subtasks are active, which is the limit", name,
                    runtime.options.dialect->subtask_limit);
    case ATTACH_NO_PROCESS:
        raise_error(ONCODE_NO_ROOM_FOR_TASK, "%s cannot be attached: the host will not start another process", name);
    }
}

/* The PUT keeps other tasks off SYSPRINT, so a subtask that printed could never end. PL/I (F) has no such ONCODE. */
static bool is_within_put(void)
{
    return !runtime.options.dialect->has_f_oncodes && statement_is_putting_sysprint();
}

static void raise_unless_allowed(const uint32_t *argument, const char *name)
{
    if (runtime.options.dialect->subtask_limit == 0)
        raise_error(ONCODE_NO_MULTITASKING, "the %s dialect has no multitasking", runtime.options.dialect->name);
    if (!(argument[ATTACH_CODE] & ADDRESS_MASK_31))
        raise_error(ONCODE_UNKNOWN_ENTRY,
                    "%s cannot be attached: it is not loaded, or is an entry variable with no value", name);
    if (is_within_put())
        raise_error(ONCODE_ATTACH_WITHIN_PUT,
                    "%s cannot be attached while a PUT for SYSPRINT is in progress; compute the value before the PUT",
                    name);
}

static void fill_in(struct attach *attach, const uint32_t *argument)
{
    attach->block = current_dsa();
    attach->task_variable = argument[ATTACH_TASK_VARIABLE] ? task_variable(argument[ATTACH_TASK_VARIABLE]) : 0;
    attach->event = argument[ATTACH_EVENT] ? event_variable(argument[ATTACH_EVENT]) : 0;
    attach->has_priority = argument[ATTACH_HAS_PRIORITY];
    attach->priority = (int32_t)argument[ATTACH_PRIORITY];
    struct entry_value entry = { argument[ATTACH_CODE], argument[ATTACH_ENVIRONMENT] };
    attach->start = program_prepare_subtask(entry, argument[ATTACH_ARGUMENT_LIST]);
}

static void free_dummy_arguments(void *attach)
{
    freemain(((const struct attach *)attach)->arguments);
}

/* The dummy arguments are the supervisor's to free from task_attach on. */
uint32_t entry_attach(const uint32_t *argument)
{
    char name[TASK_NAME_SIZE];
    struct attach attach = { .name = name, .arguments = argument[ATTACH_DUMMIES] & ADDRESS_MASK_31 };
    cleanup_push(free_dummy_arguments, &attach);
    name_task(argument, name);
    raise_unless_allowed(argument, name);
    fill_in(&attach, argument);
    cleanup_pop();
    raise_unless_attached(task_attach(&attach), name);
    return 0;
}

void tasking_end_block(uint32_t dsa)
{
    if (dsa != EVERY_BLOCK)
        task_detach(dsa);
}

void tasking_end_task(void)
{
    operations_abandon();
    task_detach(EVERY_BLOCK);
}

/* A task's side of ATTACH, DETACH and CHAP. */
#include "task/priority.h"
#include "task/self.h"

/* ---- ATTACH and DETACH ---- */

static bool forget_attaching_block(uint32_t block)
{
    for (size_t i = self.attaching_blocks.count; i-- > 0;) {
        if (self.attaching_blocks.items[i] == block) {
            self.attaching_blocks.items[i] = self.attaching_blocks.items[--self.attaching_blocks.count];
            return true;
        }
    }
    return false;
}

enum attach_result task_attach(const struct attach *attach)
{
    struct operation operation = { .kind = OPERATION_ATTACH, .attach = attach };
    char name[TASK_NAME_SIZE];
    self.block->offered_start = attach->start;
    *shm.multitasking = true;
    report_before(&operation);
    forget_attaching_block(attach->block);
    VECTOR_PUSH(NULL, &self.attaching_blocks, attach->block);
    message_string_copy(name, sizeof name, message_string_of(attach->name));
    struct message request = { .kind = MESSAGE_ATTACH,
                               .name = message_string_of(name),
                               .arguments = attach->arguments,
                               .block = attach->block,
                               .task_variable = attach->task_variable,
                               .event = attach->event,
                               .has_priority = attach->has_priority,
                               .priority = attach->priority };
    int64_t result = ask(&request).code;
    withdraw_offered_start();
    return (enum attach_result)report_after(&operation, result);
}

static bool may_have_attached(uint32_t block)
{
    if (block == EVERY_BLOCK)
        return self.attaching_blocks.count > 0 || self.block->subtasks > 0;
    return forget_attaching_block(block);
}

void task_detach(uint32_t block)
{
    if (self.is_last || !may_have_attached(block))
        return;
    struct operation operation = { .kind = OPERATION_DETACH, .value = block };
    report_before(&operation);
    if (self.block->subtasks > 0)
        ask_from_place((struct message){ .kind = MESSAGE_DETACH, .block = block });
    if (block == EVERY_BLOCK)
        self.attaching_blocks.count = 0;
    report_after(&operation, 0);
}

void task_announce_ending(enum task_ending ending)
{
    bool stops_others = ending == TASK_STOPPED && self.number != MAJOR_TASK;
    if (stops_others || (self.block->subtasks > 0 && ending != TASK_DETACHED && !self.is_last))
        exchange(&(struct message){ .kind = MESSAGE_ENDING, .ending = ending });
}

/* The count falls just after the subtask's event is completed. The control task does one thing at a time, so it has
 * done both by the time that it answers a request, even one that changes nothing. */
bool task_has_subtasks(void)
{
    if (self.block->subtasks > 0)
        task_give_way();
    return self.block->subtasks > 0;
}

/* ---- CHAP ---- */

void task_set_priority(uint32_t task_variable, int32_t priority)
{
    struct operation operation = { .kind = OPERATION_CHAP, .value = priority };
    report_before(&operation);
    if (shm_is_multitasking())
        ask(&(struct message){ .kind = MESSAGE_CHAP, .task_variable = task_variable, .priority = priority });
    else if (task_variable)
        task_variable_set_priority(task_variable, priority_relative_to(self.block->priority, priority));
    else
        self.block->priority = priority_relative_to(self.block->priority, priority);
    report_after(&operation, 0);
}

int32_t task_priority(uint32_t task_variable)
{
    int32_t own = self.block->priority;
    return task_variable_priority(task_variable, own) - own;
}

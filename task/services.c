/* A task's side of ATTACH, DETACH and CHAP, of waits for the world outside, and of message queues. */
#include <errno.h>
#include <poll.h>

#include "shm/futex.h"
#include "task/priority.h"
#include "task/self.h"
#include "task/system_link.h"

/* How often a task that waits for input looks whether it is wanted. */
enum { INPUT_POLL_MILLISECONDS = 20 };

const struct system_link *system_link;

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

void task_stop_step(void)
{
    exchange(&(struct message){ .kind = MESSAGE_STOP });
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

/* ---- Other things that tasks share ---- */

static void report_use(struct operation operation)
{
    report_before(&operation);
    report_after(&operation, 0);
}

void task_use_file(const char *action, const char *name)
{
    if (shm_is_multitasking())
        report_use((struct operation){ .kind = OPERATION_USE, .action = action, .file = name });
}

void task_use_status(const char *action, uint32_t event)
{
    if (shm_is_multitasking())
        report_use((struct operation){ .kind = OPERATION_USE, .action = action, .ecb = event });
}

/* ---- The clock and the world outside ---- */

/* With no other task to be dispatched, there is no need to start a control task. */
static void delay_alone(uint32_t milliseconds)
{
    int64_t left = milliseconds * MILLISECOND, deadline = monotonic_time() + left;
    for (; left > 0; left = deadline - monotonic_time()) {
        uint32_t wakeups = self.block->wakeups;
        self.block->sleeps_for = UINT64_MAX;
        task_safe_point();
        futex_sleep(&self.block->wakeups, wakeups, left);
        self.block->sleeps_for = 0;
    }
}

void task_delay(uint32_t milliseconds)
{
    struct operation operation = { .kind = OPERATION_DELAY, .value = milliseconds };
    report_before(&operation);
    if (board->settings.quick_path && !board->settings.conductor && !shm_is_multitasking())
        delay_alone(milliseconds);
    else
        ask(&(struct message){ .kind = MESSAGE_DELAY, .milliseconds = milliseconds });
    report_after(&operation, 0);
}

struct timespec task_time_of_day(void)
{
    struct timespec now;
    if (self.block && board->settings.conductor) {
        int64_t time = board->settings.conductor->now();
        return (struct timespec){ time / SECOND, time % SECOND };
    }
    clock_gettime(CLOCK_REALTIME, &now);
    return now;
}

/* The control task sets `dispatching` and then reads `outside`, so one of the two always sees the other's change. */
static void set_outside(bool outside)
{
    self.block->outside = outside;
    if (board->dispatching && !self.is_last)
        ask(&(struct message){ .kind = MESSAGE_CHECK_IN, .may_end = false });
}

void task_begin_outside_wait(void)
{
    set_outside(true);
}

void task_end_outside_wait(void)
{
    set_outside(false);
}

static bool becomes_readable(int descriptor, int milliseconds)
{
    int ready = poll(&(struct pollfd){ .fd = descriptor, .events = POLLIN }, 1, milliseconds);
    return ready > 0 || (ready < 0 && errno != EINTR); /* the read will report the error */
}

void task_await_input(int descriptor)
{
    if (becomes_readable(descriptor, 0))
        return;
    struct operation operation = { .kind = OPERATION_INPUT };
    report_before(&operation);
    for (bool readable = false; !readable;) {
        task_begin_outside_wait();
        while (!readable && !self.block->attention)
            readable = becomes_readable(descriptor, INPUT_POLL_MILLISECONDS);
        task_end_outside_wait();
        task_safe_point();
    }
    report_after(&operation, 0);
}

/* ---- Message queues ---- */

bool task_send_message(const char *queue, const void *bytes, size_t length)
{
    struct operation operation = { .kind = OPERATION_SEND, .queue = queue };
    struct message request = { .kind = MESSAGE_SEND, .name = message_string_of(queue), .data = { bytes, length } };
    if (self.is_last || length > QUEUE_MESSAGE_LIMIT)
        return false;
    report_before(&operation);
    return report_after(&operation, system_link ? system_link->send_message(queue, bytes, length) : ask(&request).code);
}

bool task_receive_message(const char *queue, bool wait, struct text *message)
{
    struct operation operation = { .kind = OPERATION_RECEIVE, .queue = queue };
    report_before(&operation);
    if (system_link)
        return report_after(&operation, system_link->receive_message(queue, wait, message));
    struct message reply =
        ask_from_place((struct message){ .kind = MESSAGE_RECEIVE, .name = message_string_of(queue), .may_wait = wait });
    text_add(message, reply.data.bytes, reply.data.length);
    return report_after(&operation, reply.code);
}

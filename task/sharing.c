/* What tasks share besides storage, events and resources: files, the status of events, and message queues. */
#include "task/self.h"
#include "task/system_link.h"

const struct system_link *system_link;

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

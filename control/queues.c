/* Named message queues, for TRANSIENT files. They last as long as the step. */
#include "control/control.h"

#include <stdlib.h>
#include <string.h>

#include "base/map.h"
#include "base/memory.h"

/* For the messages and the names of all queues together. */
enum { QUEUE_STORAGE_LIMIT = 64 * 1024 * 1024, QUEUE_OVERHEAD = 256 };

struct queued {
    struct queued *next;
    size_t length;
    char bytes[];
};

struct queue {
    struct queued *first, *last;
};

static struct arena arena;
static struct map queues;
static VECTOR(struct queue *) every_queue;
static size_t storage_used;

static bool is_queue_name(struct message_string name)
{
    return name.length > 0 && name.length <= QUEUE_NAME_LIMIT;
}

static struct queue *queue_named(struct message_string name)
{
    struct queue *queue = map_get_bytes(&queues, name.bytes, name.length);
    if (!queue) {
        queue = ARENA_NEW(&arena, struct queue);
        map_put_bytes(&arena, &queues, name.bytes, name.length, queue);
        VECTOR_PUSH(&arena, &every_queue, queue);
        storage_used += QUEUE_OVERHEAD;
    }
    return queue;
}

static void deliver(struct task *receiver, const void *bytes, size_t length)
{
    text_cut(&receiver->answer_data, 0);
    text_add(&receiver->answer_data, bytes, length);
    answer(receiver, true);
    receiver->answer.data = (struct message_string){ receiver->answer_data.bytes, length };
}

static struct task *first_receiver(struct message_string name)
{
    struct task *first = NULL;
    EACH_TASK_IN (task, &control.waiting_for[WAIT_MESSAGE])
        if (task->request.name.length == name.length &&
            memcmp(task->request.name.bytes, name.bytes, name.length) == 0 && (!first || task->ticket < first->ticket))
            first = task;
    return first;
}

static bool enqueue(struct message_string name, struct message_string data)
{
    if (storage_used + sizeof(struct queued) + data.length > QUEUE_STORAGE_LIMIT)
        return false;
    struct queue *queue = queue_named(name);
    struct queued *queued = memory_new(sizeof *queued + data.length);
    queued->length = data.length;
    memcpy(queued->bytes, data.bytes, data.length);
    *(queue->first ? &queue->last->next : &queue->first) = queued;
    queue->last = queued;
    storage_used += sizeof *queued + data.length;
    return true;
}

bool handle_send(struct task *task, const struct message *request)
{
    if (!is_queue_name(request->name) || request->data.length > QUEUE_MESSAGE_LIMIT)
        return false;
    struct task *receiver = first_receiver(request->name);
    if (receiver)
        deliver(receiver, request->data.bytes, request->data.length);
    answer(task, receiver || enqueue(request->name, request->data));
    return true;
}

bool handle_receive(struct task *task, const struct message *request)
{
    if (!is_queue_name(request->name))
        return false;
    struct queue *queue = map_get_bytes(&queues, request->name.bytes, request->name.length);
    struct queued *queued = queue && task->doom != DOOM_DOOMED ? queue->first : NULL;
    if (queued) {
        deliver(task, queued->bytes, queued->length);
        queue->first = queued->next;
        storage_used -= sizeof *queued + queued->length;
        free(queued);
    } else if (request->may_wait) {
        begin_wait(task, WAIT_MESSAGE);
    } else {
        answer(task, false);
    }
    return true;
}

void empty_queues(void)
{
    VECTOR_EACH (queue, &every_queue) {
        for (struct queued *queued = (*queue)->first, *next; queued; queued = next) {
            next = queued->next;
            free(queued);
        }
    }
    arena_release(&arena);
    memset(&queues, 0, sizeof queues);
    memset(&every_queue, 0, sizeof every_queue);
    storage_used = 0;
}

/* Tasks and their waits in the programmer's terms, for deadlock reports and the census. */
#include "control/control.h"

#include <stdlib.h>

#include "task/names.h"

enum { MOST_LISTED = 6 };

void describe_task(const struct task *task, struct text *text)
{
    text_format(text, "task %u %s", task->block->serial, task->block->name);
}

/* Goes before item `index` of a list. Returns false once the list has been cut short. */
static bool separate(size_t index, size_t count, struct text *text)
{
    if (index == MOST_LISTED)
        text_format(text, "; and %zu more", count - index);
    else if (index > 0)
        text_add_string(text, "; ");
    return index < MOST_LISTED;
}

static void describe_event(const struct watched_event *event, struct text *text)
{
    describe_awaited(&(struct awaited){ event->ecb, event->name }, text);
    EACH_SLOT (task) {
        if (task->state != STATE_NONE && task->block->event == event->ecb) {
            text_add_string(text, ", the end of ");
            describe_task(task, text);
        }
    }
}

static void describe_events(const struct task *task, struct text *text)
{
    size_t count = 0, listed = 0;
    VECTOR_EACH (event, &task->events)
        count += event->link != NULL;
    if (count == 1)
        text_add_string(text, "event ");
    else
        text_format(text, "%u of %zu events: ", task->needed, count);
    VECTOR_EACH (event, &task->events) {
        if (!event->link)
            continue;
        if (!separate(listed++, count, text))
            return;
        describe_event(event, text);
    }
}

static void describe_resource(const struct task *task, struct text *text)
{
    blockers list = { 0 };
    list_blockers(task, &list);
    describe_awaited_resource(task, text);
    text_add_string(text, ", ");
    for (size_t i = 0; i < list.count && separate(i, list.count, text); i++) {
        text_add_string(text, list.items[i].holds ? "held by " : "asked for earlier by ");
        describe_task(list.items[i].task, text);
    }
    free(list.items);
}

void describe_wait(const struct task *task, struct text *text)
{
    const struct message *request = &task->request;
    if (request->place.length > 0)
        text_format(text, ", in %.*s,", (int)request->place.length, (const char *)request->place.bytes);
    text_add_string(text, " waits for ");
    switch (task->wait) {
    case WAIT_EVENTS: describe_events(task, text); break;
    case WAIT_RESOURCE: describe_resource(task, text); break;
    case WAIT_TIME: text_add_string(text, "the end of a DELAY"); break;
    case WAIT_SUBTASKS: text_add_string(text, "its subtasks to end"); break;
    case WAIT_PROCESS: text_add_string(text, "a subtask to start"); break;
    case WAIT_MESSAGE:
        text_format(text, "a message on queue %.*s", (int)request->name.length, (const char *)request->name.bytes);
        break;
    case WAIT_KIND_COUNT: break;
    }
}

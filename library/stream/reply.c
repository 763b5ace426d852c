#include "library/stream/reply.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "library/abi/entries.h"
#include "library/program/runtime.h"
#include "library/stream/console.h"
#include "library/tasking/tasking.h"
#include "task/task.h"

/* A reply can fill the longest string, even if each of its characters takes two bytes of UTF-8. */
enum { REPLY_LIMIT = 2 * STRING_LENGTH_LIMIT + 1 };
enum { ONCODE_NO_REPLY = 1011 };

struct question {
    struct question *later;
    struct reply_target target;
    bool answered, input_ended;
    char line[REPLY_LIMIT];
};

static struct question *unanswered; /* the oldest */

/* A byte at a time, since the descriptor may be shared with other tasks, and with SYSIN. */
static bool read_reply_line(char line[REPLY_LIMIT])
{
    size_t length = 0;
    char byte = 0;
    ssize_t got;
    do {
        task_await_input(runtime.options.reply_descriptor);
        got = read(runtime.options.reply_descriptor, &byte, 1);
        if (got == 1 && byte != '\n' && byte != '\r' && length + 1 < REPLY_LIMIT)
            line[length++] = byte;
    } while ((got == 1 && byte != '\n') || (got < 0 && errno == EINTR));
    line[length] = '\0';
    return got == 1 || length > 0;
}

/* NULL stands for the end of the chain. */
static struct question **link_to(const struct question *question)
{
    struct question **link = &unanswered;
    while (*link && *link != question)
        link = &(*link)->later;
    return link;
}

static struct question *ask(struct reply_target target)
{
    struct question *question = memory_new(sizeof *question);
    question->target = target;
    return *link_to(NULL) = question;
}

static void forget(void *data)
{
    struct question *question = data;
    if (!question->answered)
        *link_to(question) = question->later;
    free(question);
}

static void answer_oldest(void)
{
    struct question *question = unanswered;
    question->input_ended = !read_reply_line(question->line);
    question->answered = true;
    unanswered = question->later;
}

static void assign_line(struct reply_target target, const char *line)
{
    if (!utf8_fits_ebcdic(line))
        raise_error(ONCODE_NO_REPLY, "the reply holds a character that code page 037 lacks");
    uint8_t *characters = guest_writable(target.address + (target.varying ? 2 : 0), target.room);
    ebcdic_fill(characters, target.room, "");
    size_t length = ebcdic_from_utf8(characters, target.room, line);
    if (target.varying)
        store16(guest_writable(target.address, 2), (uint16_t)length);
}

static void finish(void *data)
{
    const struct question *question = data;
    cleanup_push(forget, data);
    while (!question->answered)
        answer_oldest();
    if (question->input_ended)
        raise_error(ONCODE_NO_REPLY, "DISPLAY awaits a reply, but the operator's input has ended");
    assign_line(question->target, question->line);
    cleanup_pop();
    forget(data);
}

static bool is_answered(void *data)
{
    const struct question *question = data;
    while (!question->answered && console_has_reply())
        answer_oldest();
    return question->answered;
}

void reply_take(struct reply_target target)
{
    finish(ask(target));
}

void reply_expect(struct reply_target target, uint32_t event)
{
    static const struct event_operation operation = { .finish = finish, .is_ready = is_answered, .abandon = forget };
    struct question *question = ask(target);
    cleanup_push(forget, question);
    event_begin_operation(event, &operation, question);
    cleanup_pop();
}

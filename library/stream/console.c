/* DISPLAY, prompts and run-time messages. */
#include "library/stream/console.h"

#include <errno.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "library/abi/entries.h"
#include "library/stream/reply.h"
#include "library/stream/stream.h"
#include "task/system_link.h"
#include "task/task.h"

enum { MESSAGE_LIMIT = 16 * 1024 };
enum { ONCODE_EMPTY_DISPLAY = 1005 };

/* One write, so that the lines of different tasks stay whole. A console that has gone is not the program's fault. */
void console_write(const char *bytes, size_t length)
{
    int descriptor = runtime.options.console_descriptor ? runtime.options.console_descriptor : STDERR_FILENO;
    for (size_t done = 0; done < length;) {
        ssize_t written = write(descriptor, bytes + done, length - done);
        if (written >= 0)
            done += (size_t)written;
        else if (errno != EINTR)
            return;
    }
}

/* NULL unless SYSPRINT is open for stream output. */
static struct stream *open_sysprint(void)
{
    struct file *file = file_if_open(0);
    return file && (file->attributes & FILE_STREAM) && (file->attributes & FILE_OUTPUT) ? stream_of(file) : NULL;
}

/* Starts a fresh line on a terminal that SYSPRINT has left in the middle of one. */
static const char *fresh_line(void)
{
    const struct stream *sysprint = open_sysprint();
    return sysprint && sysprint->file->terminal && sysprint->column > sysprint->answered ? "\n" : "";
}

static bool sysprint_ends_in_colon(void)
{
    const struct stream *sysprint = open_sysprint();
    uint32_t length = sysprint ? sysprint->column : 0;
    while (length > 0 && sysprint->text[length - 1] == EBCDIC_BLANK)
        length--;
    return length > 0 && length > sysprint->answered && from_ebcdic(sysprint->text[length - 1]) == ':';
}

void console_prompt(bool again)
{
    struct stream *sysprint = open_sysprint();
    if (sysprint)
        output_show(sysprint);
    bool conversational = runtime.options.dialect->conversational;
    char prompt[8] = "";
    if (conversational)
        strcpy(prompt, "?");
    else if (again || !sysprint_ends_in_colon())
        snprintf(prompt, sizeof prompt, "%s%s", fresh_line(), again ? "+:" : ":");
    console_write(prompt, strlen(prompt));
    if (sysprint)
        sysprint->answered = sysprint->column;
}

/* The page is not ended for a message, since that could enter an on-unit. */
static void print_message(char *message)
{
    struct file *file = file_sysprint();
    if (!file)
        return;
    bool locked = stream_lock(file);
    for (char *line; (line = strsep(&message, "\n"));) {
        uint8_t characters[MESSAGE_LIMIT];
        output_own_line(stream_of(file), characters, (uint32_t)ebcdic_from_utf8(characters, sizeof characters, line));
    }
    if (locked)
        stream_unlock(file);
}

void runtime_message(const char *format, ...)
{
    static char message[MESSAGE_LIMIT];
    size_t start = (size_t)sprintf(message, "%s", fresh_line());
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message + start, sizeof message - start - 1, format, arguments);
    va_end(arguments);
    size_t length = strlen(message);
    message[length] = '\n';
    console_write(message, length + 1);
    message[length] = '\0';
    if (runtime.options.under_jcl)
        print_message(message + start);
}

static void display(const uint8_t *characters, uint32_t length, bool asks)
{
    static char line[2 * STRING_LENGTH_LIMIT + 3];
    char *text = stpcpy(line, fresh_line());
    ebcdic_to_string(text, sizeof line - 2, characters, MINIMUM(length, STRING_LENGTH_LIMIT));
    char *end = text + strlen(text);
    *end = '\n';
    console_write(line, (size_t)(end + 1 - line));
    *end = '\0';
    if (asks && system_link)
        system_link->ask_operator(text);
}

bool console_has_reply(void)
{
    return poll(&(struct pollfd){ .fd = runtime.options.reply_descriptor, .events = POLLIN }, 1, 0) > 0;
}

uint32_t entry_display(const uint32_t *argument)
{
    bool varying = (int32_t)argument[3] < 0;
    struct reply_target reply = { argument[2], varying ? -argument[3] : argument[3], varying };
    uint32_t event = argument[4];
    if (reply.address && (argument[1] == 0 || reply.room == 0))
        raise_error(ONCODE_EMPTY_DISPLAY, "DISPLAY with REPLY has no text, or no room for the reply");
    const uint8_t *characters = guest_readable(argument[0], argument[1]);
    if (reply.address && event)
        reply_expect(reply, event);
    display(characters, argument[1], reply.address != 0);
    if (reply.address && !event)
        reply_take(reply);
    return 0;
}

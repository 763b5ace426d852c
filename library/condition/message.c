#include "library/condition/message.h"

#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "base/text.h"
#include "library/condition/message_table.h"
#include "library/diagnosis/trace.h"
#include "library/program/place.h"
#include "library/program/runtime.h"
#include "task/task.h"

enum { TRACE_LIMIT = 100, SHOWN_CHARACTERS = 80 };

static void add_heading(struct text *text, const struct occurrence *occurrence)
{
    enum message_style style = runtime.options.dialect->messages;
    const struct numbered_message *message = numbered_message_for(style, occurrence->oncode);
    if (message)
        text_format(text,
                    style == MESSAGES_V2  ? "IBM%03dI "
                    : style == MESSAGES_F ? "IHE%03dI "
                                          : "%03d ",
                    message->number);
    if (message && style == MESSAGES_F && occurrence->file && occurrence->file_name)
        text_format(text, "FILE %s - ", occurrence->file_name);
    if (message && message->text)
        text_format(text, "%s; ", message->text);
    text_format(text, "'ONCODE'=%04u '%s' CONDITION RAISED", occurrence->oncode,
                condition_table[occurrence->condition].name);
}

static void add_string(struct text *text, const char *name, struct characters value)
{
    if (value.length == 0)
        return;
    text_format(text, " ('%s'='", name);
    for (uint32_t i = 0; i < MINIMUM(value.length, SHOWN_CHARACTERS); i++)
        text_add_utf8(text, value.bytes[i] < EBCDIC_BLANK ? '.' : latin1_from_ebcdic[value.bytes[i]]);
    text_add_string(text, value.length > SHOWN_CHARACTERS ? "'...)" : "')");
}

/* What follows a zero byte only tells apart INTERNAL names that are spelled alike. */
static struct characters shown_name(uint32_t address)
{
    struct characters name = guest_name(address);
    name.length = (uint32_t)strnlen((const char *)name.bytes, name.length);
    return name;
}

static void add_particulars(struct text *text, const struct on_context *context)
{
    const struct occurrence *occurrence = &context->occurrence;
    if (context->signalled)
        text_add_string(text, " BY SIGNAL STATEMENT");
    if (occurrence->condition == CONDITION_CONDITION && context->qualifier)
        add_string(text, "NAME", shown_name(context->qualifier));
    if (occurrence->file_name)
        text_format(text, " ('ONFILE'=%s)", occurrence->file_name);
    add_string(text, "ONKEY", occurrence->key);
    add_string(text, "DATAFIELD", occurrence->field);
    add_string(text, "ONSOURCE", (struct characters){ context->source, context->source_length });
    if (occurrence->detail)
        text_format(text, ": %s", occurrence->detail);
}

static void add_place(struct text *text, const char *preposition, uint32_t address)
{
    struct place place;
    char described[TASK_PLACE_SIZE];
    if (!place_find(address, &place)) {
        text_format(text, "\n   %s %s", preposition, place_describe(address, described, sizeof described));
        return;
    }
    text_format(text, "\n   %s ", preposition);
    uint32_t offset = address - place.module;
    switch (runtime.options.dialect->messages) {
    case MESSAGES_V2:
        text_format(text, "STATEMENT %u AT OFFSET +%06X IN PROCEDURE WITH ENTRY", place.statement, offset);
        break;
    case MESSAGES_F:
        text_format(text, "STATEMENT %05u AT OFFSET +%05X FROM ENTRY POINT", place.statement, offset);
        break;
    case MESSAGES_CALL360: text_format(text, "LINE %u OF", place.line); break;
    }
    text_format(text, " %s (%s:%u)", place.procedure, place.file, place.line);
}

/* Ends a message with where the task is, and with as many of its callers as `limit` allows. */
static void send(struct text *text, size_t limit)
{
    uint32_t chain[TRACE_LIMIT] = { 0 };
    size_t count = place_call_chain(runtime.cpu->instruction_address, current_dsa(), chain, limit);
    add_place(text, "IN", chain[0]);
    if (runtime.options.dialect->subtask_limit > 0)
        text_format(text, " IN TASK %s", task_name());
    for (size_t i = 1; i < count; i++)
        add_place(text, "FROM", chain[i]);
    if (limit > 1) {
        text_add_byte(text, '\n');
        trace_add_flow(text);
        text_cut(text, text->length - 1);
    }
    runtime_message("%s", text_string(text));
    text_release(text);
}

void message_describe(struct text *text, const struct on_context *context)
{
    add_heading(text, &context->occurrence);
    add_particulars(text, context);
}

void message_condition(const struct on_context *context)
{
    struct text text = { 0 };
    message_describe(&text, context);
    send(&text, 1);
}

void message_snap(enum condition condition)
{
    struct text text = { 0 };
    text_format(&text, "'%s' CONDITION RAISED", condition_table[condition].name);
    send(&text, TRACE_LIMIT);
}

#include "library/condition/on_context.h"

#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "library/abi/entries.h"
#include "library/diagnosis/frames.h"
#include "library/program/runtime.h"
#include "library/storage/heap.h"

enum { ON_STRING_COUNT = ON_STRING_DATAFIELD + 1, ONCODE_OUT_OF_CONTEXT = 3798 };

static struct on_context *innermost;

/* Each built-in function has a string of its own in guest storage, so that an expression may use several. */
static uint32_t strings[ON_STRING_COUNT];

/* The characters of a source that the program was last given as a pseudo-variable, to be taken back. */
static struct {
    uint8_t *source;
    uint32_t length, string;
} lent;

void on_context_begin_task(void)
{
    memset(strings, 0, sizeof strings);
    innermost = NULL;
    lent.length = 0;
}

static void take_back_source(void)
{
    if (lent.length > 0)
        memcpy(lent.source, guest_readable(lent.string + 2, lent.length), lent.length);
    lent.length = 0;
}

static void drop_context(void *context)
{
    take_back_source();
    innermost = ((struct on_context *)context)->outer;
}

void on_context_enter(struct on_context *context)
{
    take_back_source();
    context->outer = innermost;
    context->address = runtime.cpu->instruction_address;
    context->dsa = current_dsa();
    innermost = context;
    cleanup_push(drop_context, context);
}

void on_context_leave(void)
{
    cleanup_pop();
    drop_context(innermost);
}

const struct on_context *on_context_current(void)
{
    return innermost;
}

bool on_context_is_error(void)
{
    const struct on_context *context = innermost;
    while (context && !context->is_error)
        context = context->outer;
    return context != NULL;
}

void on_context_transfer(struct image *image)
{
    IMAGE_TRANSFER(image, strings);
}

uint32_t entry_oncode(const uint32_t *argument)
{
    (void)argument;
    return innermost ? innermost->occurrence.oncode : 0;
}

static bool gives(const struct on_context *context, enum on_string which)
{
    switch (which) {
    case ON_STRING_ONFILE: return context->occurrence.file_name;
    case ON_STRING_ONKEY: return context->occurrence.key.bytes;
    case ON_STRING_DATAFIELD: return context->occurrence.condition == CONDITION_NAME;
    case ON_STRING_ONSOURCE:
    case ON_STRING_ONCHAR: return context->occurrence.condition == CONDITION_CONVERSION;
    default: return true;
    }
}

static uint32_t copy(uint8_t *value, struct characters characters)
{
    uint32_t length = MINIMUM(characters.length, STRING_LENGTH_LIMIT);
    if (length > 0)
        memcpy(value, characters.bytes, length);
    return length;
}

/* Returns the length. Out of context a value is null, but for ONCHAR, which is a blank. */
static uint32_t spell(uint8_t *value, const struct on_context *context, enum on_string which)
{
    if (which == ON_STRING_ONCHAR) {
        *value = context && context->bad_offset < context->source_length ? context->source[context->bad_offset]
                                                                         : EBCDIC_BLANK;
        return 1;
    }
    struct place place;
    if (!context || (which == ON_STRING_ONLOC && !frame_find_entry(frame_at(context->address, context->dsa), &place)))
        return 0;
    switch (which) {
    case ON_STRING_ONLOC: return (uint32_t)ebcdic_from_utf8(value, STRING_LENGTH_LIMIT, place.procedure);
    case ON_STRING_ONFILE: return (uint32_t)ebcdic_from_utf8(value, STRING_LENGTH_LIMIT, context->occurrence.file_name);
    case ON_STRING_ONKEY: return copy(value, context->occurrence.key);
    case ON_STRING_DATAFIELD: return copy(value, context->occurrence.field);
    default: return copy(value, (struct characters){ context->source, context->source_length });
    }
}

static void lend_source(struct on_context *context, enum on_string which, uint32_t length)
{
    if (!context || (which != ON_STRING_ONCHAR && which != ON_STRING_ONSOURCE))
        raise_error(ONCODE_OUT_OF_CONTEXT, "ONCHAR or ONSOURCE is assigned where no CONVERSION is being handled");
    uint32_t offset = which == ON_STRING_ONCHAR ? context->bad_offset : 0;
    context->mended = true;
    if (offset < context->source_length) {
        lent.source = context->source + offset;
        lent.length = length;
        lent.string = strings[which];
    }
}

uint32_t entry_on_string(const uint32_t *argument)
{
    enum on_string which = argument[0] % ON_STRING_COUNT;
    take_back_source();
    struct on_context *context = innermost;
    while (context && !gives(context, which))
        context = context->outer;
    if (!strings[which])
        strings[which] = heap_allocate(2 + STRING_LENGTH_LIMIT);
    uint8_t *string = guest_writable(strings[which], 2 + STRING_LENGTH_LIMIT);
    uint32_t length = spell(string + 2, context, which);
    store16(string, (uint16_t)length);
    if (argument[1])
        lend_source(context, which, length);
    return strings[which];
}

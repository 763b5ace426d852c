/* The start, options and end of GET and PUT. */
#include "library/stream/statement.h"

#include <stdlib.h>
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "library/abi/entries.h"
#include "library/stream/console.h"
#include "library/stream/disk_file.h"

static struct stream_statement *innermost;
static struct stream_statement *spare; /* finished ones, chained by `outer` */

static struct stream_statement *current_statement(void)
{
    if (!innermost)
        raise_error(ONCODE_OPERATION_CONFLICTS, "no GET or PUT statement is in progress");
    return innermost;
}

struct stream_statement *current_put(void)
{
    if (!current_statement()->output)
        raise_error(ONCODE_OPERATION_CONFLICTS, "output is asked of a GET statement");
    return innermost;
}

struct stream_statement *current_get(void)
{
    if (current_statement()->output)
        raise_error(ONCODE_OPERATION_CONFLICTS, "input is asked of a PUT statement");
    return innermost;
}

bool statement_is_putting_sysprint(void)
{
    for (const struct stream_statement *statement = innermost; statement; statement = statement->outer)
        if (statement->output && statement->stream->file && statement->stream->file->is_sysprint)
            return true;
    return false;
}

/* Whether it has interrupted another statement on its file. */
static bool is_nested(const struct stream_statement *statement)
{
    const struct stream_statement *outer = statement->outer;
    while (outer && outer->stream != statement->stream)
        outer = outer->outer;
    return outer != NULL;
}

static void retire(void *data)
{
    struct stream_statement *statement = data;
    statement->stream->copy = NULL;
    if (is_nested(statement))
        statement->stream->count = statement->outer_count;
    innermost = statement->outer;
    statement->outer = spare;
    spare = statement;
    if (statement->locked) /* last, since the task may be detached there, and its process then runs another */
        stream_unlock(statement->stream->file);
}

static struct stream_statement *begin(bool output)
{
    struct stream_statement *statement = spare ? spare : memory_new(sizeof *statement);
    spare = statement->outer;
    statement->outer = innermost;
    statement->stream = &statement->string;
    statement->output = output;
    statement->locked = statement->abandoned = statement->wrote_data = false;
    statement->length_prefix = NULL;
    statement->names.count = 0;
    statement->elements.count = statement->sorted_elements = 0;
    format_start(&statement->format, 0, 0);
    cleanup_push(retire, statement);
    return innermost = statement;
}

static uint32_t begin_on_file(uint32_t value, enum file_attribute direction)
{
    struct file *file = file_for_stream(value, direction);
    struct stream_statement *statement = begin(direction == FILE_OUTPUT);
    bool locked = stream_lock(file);
    statement->stream = stream_of(file);
    statement->locked = locked;
    statement->outer_count = statement->stream->count;
    statement->stream->count = 0;
    statement->stream->prompted = false;
    statement->stream->copy = NULL;
    if (direction == FILE_INPUT && stream_is_conversation(statement->stream))
        input_drop_line(statement->stream);
    return 0;
}

uint32_t entry_put_file(const uint32_t *argument)
{
    return begin_on_file(argument[0], FILE_OUTPUT);
}

uint32_t entry_get_file(const uint32_t *argument)
{
    return begin_on_file(argument[0], FILE_INPUT);
}

uint32_t entry_put_string(const uint32_t *argument)
{
    struct item target = guest_target_item(argument);
    if (target.type.kind != DATA_CHARACTER && !data_is_picture(&target.type))
        raise_error(ONCODE_OPERATION_CONFLICTS, "PUT STRING needs a character string");
    struct stream_statement *statement = begin(true);
    uint32_t room = data_is_picture(&target.type) ? target.type.field_length : target.length;
    statement->string = (struct stream){ .text = item_contents(&target), .size = room };
    statement->length_prefix = target.type.is_varying ? target.data : NULL;
    return 0;
}

uint32_t entry_get_string(const uint32_t *argument)
{
    uint32_t length = argument[1];
    if (length > STRING_LENGTH_LIMIT)
        raise_oncode(ONCODE_STRING_TOO_LONG);
    const uint8_t *characters = guest_readable(argument[0], length);
    struct stream_statement *statement = begin(false);
    statement->string = (struct stream){ .text = memcpy(statement->source, characters, length),
                                         .size = length,
                                         .started = true,
                                         .line = { length, length } };
    return 0;
}

/* The target of PUT STRING is blanked, or takes its length, once the first item is in it. */
static void settle_string(struct stream_statement *statement)
{
    struct stream *string = &statement->string;
    if (statement->length_prefix)
        store16(statement->length_prefix, (uint16_t)string->column);
    else if (string->count <= 1)
        memset(string->text + string->column, EBCDIC_BLANK, string->size - string->column);
}

void statement_count_item(struct stream_statement *statement)
{
    statement->stream->count++;
    if (statement->output && !statement->stream->file)
        settle_string(statement);
}

uint32_t statement_meets_end(struct stream_statement *statement)
{
    if (!statement->stream->file)
        raise_error(ONCODE_END_WITHIN_ITEM, "the string of GET STRING ends before the data list does");
    statement->abandoned = true;
    stream_raise(statement->stream, CONDITION_ENDFILE, (struct characters){ 0 });
    return 1;
}

static void end_put(struct stream_statement *statement)
{
    struct stream *stream = statement->stream;
    if (statement->wrote_data) {
        output_characters(stream, &(uint8_t){ to_ebcdic(';') }, 1);
        put_separator(stream);
    }
    if (!stream->file)
        settle_string(statement);
    else if (stream->file->terminal && stream->file->is_open)
        output_show(stream);
}

static void end_get(struct stream *stream)
{
    input_flush_copy(stream);
    if (stream_is_conversation(stream) && input_drop_line(stream))
        runtime_message("025 EXTRA INPUT DATA IGNORED");
}

uint32_t entry_stream_end(const uint32_t *argument)
{
    (void)argument;
    struct stream_statement *statement = current_statement();
    if (statement->output)
        end_put(statement);
    else
        end_get(statement->stream);
    cleanup_pop();
    retire(statement);
    return 0;
}

uint32_t entry_stream_copy(const uint32_t *argument)
{
    struct stream *stream = current_get()->stream;
    stream->copy = stream_of(file_for_stream(argument[0], FILE_OUTPUT));
    stream->copied = stream->column;
    return 0;
}

uint32_t entry_stream_page(const uint32_t *argument)
{
    (void)argument;
    output_page(current_put()->stream);
    return 0;
}

uint32_t entry_stream_line(const uint32_t *argument)
{
    output_line(current_put()->stream, (int32_t)argument[0]);
    return 0;
}

uint32_t entry_stream_skip(const uint32_t *argument)
{
    struct stream_statement *statement = current_statement();
    disk_file_require_characters(statement->stream, ONCODE_NOT_A_PRINT_FILE);
    if (statement->output)
        output_skip(statement->stream, (int32_t)argument[0]);
    else if (!input_skip(statement->stream, (int32_t)argument[0]))
        return statement_meets_end(statement);
    return 0;
}

uint32_t entry_stream_format(const uint32_t *argument)
{
    struct stream_statement *statement = current_statement();
    disk_file_require_characters(statement->stream, ONCODE_EDIT_ON_INTERNAL);
    format_start(&statement->format, argument[0], argument[1]);
    return statement->abandoned;
}

/* A file that is closed, or of another kind, has no lines and has transmitted nothing. */
static const struct stream *stream_if_open(uint32_t value, enum file_attribute attribute)
{
    static const struct stream none;
    struct file *file = file_if_open(value);
    return file && (file->attributes & attribute) ? stream_of(file) : &none;
}

uint32_t entry_lineno(const uint32_t *argument)
{
    return stream_if_open(argument[0], FILE_PRINT)->line_number;
}

uint32_t entry_pageno(const uint32_t *argument)
{
    return stream_if_open(argument[0], FILE_PRINT)->page_number;
}

uint32_t entry_count(const uint32_t *argument)
{
    return stream_if_open(argument[0], FILE_STREAM)->count;
}

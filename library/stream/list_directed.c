/* GET LIST and PUT LIST: values written as constants. */
#include <string.h>

#include "base/codepage.h"
#include "base/graphic.h"
#include "base/memory.h"
#include "library/abi/entries.h"
#include "library/computation/graphic_strings.h"
#include "library/conversion/precision.h"
#include "library/stream/disk_file.h"
#include "library/stream/graphics.h"

enum { QUOTE = 0x7D, DOUBLE_QUOTE = 0x7F, COMMA = 0x6B, SEMICOLON = 0x5E, TAB = 0x05 };

/* Text that is to be read again has no line end after a quotation mark that leaves the constant unfinished. */
static void put_quote_and(struct stream *stream, uint8_t following)
{
    if (stream->file && stream->file->text && !stream_is_print(stream) && stream->column + 1 == stream->size)
        output_skip(stream, 1);
    output_characters(stream, (uint8_t[]){ QUOTE, following }, 2);
}

/* A byte of a graphic is no quotation mark. */
static void put_quoted(struct stream *stream, const uint8_t *characters, uint32_t length, char suffix)
{
    static const uint8_t quote = QUOTE;
    bool is_mixed = suffix == 'G' || suffix == 'M';
    output_characters(stream, &quote, 1);
    for (uint32_t i = 0; i < length; i++) {
        const uint8_t *closing =
            is_mixed && characters[i] == SHIFT_OUT ? memchr(characters + i, SHIFT_IN, length - i) : NULL;
        if (closing) {
            output_mixed(stream, characters + i, (uint32_t)(closing + 1 - (characters + i)));
            i = (uint32_t)(closing - characters);
        } else if (characters[i] == QUOTE) {
            put_quote_and(stream, QUOTE);
        } else {
            output_characters(stream, &characters[i], 1);
        }
    }
    if (suffix)
        put_quote_and(stream, to_ebcdic(suffix));
    else
        output_characters(stream, &quote, 1);
}

void put_separator(struct stream *stream)
{
    if (stream->column < stream->size)
        output_blanks(stream, 1);
}

/* Leaves the characters of a value in the statement's field, and returns how many. */
static uint32_t spell_value(struct stream_statement *statement, const struct item *item)
{
    if (item->type.kind == DATA_GRAPHIC)
        return mixed_of_graphics(statement->field, item);
    uint32_t length =
        derived_character_length(&item->type, data_is_arithmetic(&item->type) ? 0 : item_current_length(item));
    struct item spelled = character_item(statement->field, MINIMUM(length, STRING_LENGTH_LIMIT));
    assign_from_stream(&spelled, item, stream_file_value(statement->stream));
    return spelled.length;
}

void put_value(struct stream_statement *statement, struct characters prefix, const struct item *item)
{
    struct stream *stream = statement->stream;
    uint32_t length = spell_value(statement, item);
    bool arithmetic = data_is_arithmetic(&item->type);
    char suffix = item->type.kind == DATA_BIT                                                ? 'B'
                  : item->type.kind == DATA_GRAPHIC                                          ? 'G'
                  : stream_is_graphic(stream) && memchr(statement->field, SHIFT_OUT, length) ? 'M'
                                                                                             : '\0';

    output_tab(stream, prefix.length + (arithmetic ? length : 0));
    output_keep_whole(stream, prefix.length + length);
    output_characters(stream, prefix.bytes, prefix.length);
    if (arithmetic || (suffix != 'B' && prefix.length == 0 && stream_is_print(stream)))
        (suffix ? output_mixed : output_characters)(stream, statement->field, length);
    else
        put_quoted(stream, statement->field, length, suffix);
}

uint32_t entry_put_list(const uint32_t *argument)
{
    struct stream_statement *statement = current_put();
    struct item source = guest_source_item(argument);
    if (statement->stream->internal) {
        disk_file_put(statement, &source);
    } else {
        put_value(statement, (struct characters){ 0 }, &source);
        put_separator(statement->stream);
    }
    statement_count_item(statement);
    return 0;
}

static bool is_blank(int character)
{
    return character == EBCDIC_BLANK || character == TAB;
}

static void pass_blanks_in_line(struct stream *stream)
{
    while (stream->column < stream->size && is_blank(stream->text[stream->column]))
        stream->column++;
}

int peek_nonblank(struct stream *stream)
{
    while (pass_blanks_in_line(stream), stream->column >= stream->size)
        if (!input_next_line(stream))
            return END_OF_STREAM;
    return stream->text[stream->column];
}

/* A value runs on from one record to the next, but the end of a line of text is a blank unless it is within quotes. */
static int peek_in_value(struct stream *stream, bool within_quotes)
{
    while (stream->column >= stream->size) {
        bool line_ends_it = !within_quotes && stream->file && stream->file->text && !stream->line.continued;
        if (line_ends_it || !input_next_line(stream))
            return END_OF_STREAM;
    }
    return stream->text[stream->column];
}

bool is_at_gap(struct stream *stream)
{
    int next = peek_in_value(stream, false);
    return next == END_OF_STREAM || is_blank(next);
}

bool is_quote(int character)
{
    return character == QUOTE || (character == DOUBLE_QUOTE && runtime.options.dialect->later_features);
}

/* Takes the blanks and the comma after a value, as far as the line and the dialect go. */
static void pass_separator(struct stream *stream)
{
    if (!runtime.options.dialect->list_takes_one_separator)
        pass_blanks_in_line(stream);
    bool is_at_end = stream->column >= stream->size;
    stream->comma_optional = is_at_end || is_blank(stream->text[stream->column]);
    if (!is_at_end && (stream->comma_optional || stream->text[stream->column] == COMMA))
        stream->column++;
}

/* Takes the graphics after a shift-out, and their shift-in. Where too little of a record was left for another run, the
 * value goes on in the next. */
static uint32_t scan_run(struct stream_statement *statement, uint32_t end)
{
    enum { ROOM_FOR_A_RUN = GRAPHIC_SIZE + 2 };
    struct stream *stream = statement->stream;
    const uint8_t *graphics = stream->text + stream->column + 1;
    const uint8_t *closing = memchr(graphics, SHIFT_IN, stream->size - stream->column - 1);
    uint32_t size = closing ? (uint32_t)(closing + 1 - graphics) : 0;
    if (size > sizeof statement->field - end)
        return end;
    memcpy(statement->field + end, graphics, size);
    stream->column += size;
    uint32_t left = stream->size - stream->column - 1;
    if (size > 0 && left < ROOM_FOR_A_RUN && memcmp(closing + 1, "\x40\x40\x40", left) == 0)
        stream->column += left;
    return end + size;
}

uint32_t scan_value(struct stream_statement *statement, uint32_t start, bool ends_at_semicolon)
{
    struct stream *stream = statement->stream;
    uint32_t end = start;
    bool within_quotes = false;
    for (int next; (next = peek_in_value(stream, within_quotes)) != END_OF_STREAM; stream->column++) {
        if (!within_quotes && (is_blank(next) || next == COMMA || (next == SEMICOLON && ends_at_semicolon)))
            break;
        if (end == sizeof statement->field)
            raise_error(ONCODE_STRING_TOO_LONG, "an input value is longer than %d characters", STRING_LENGTH_LIMIT);
        statement->field[end++] = (uint8_t)next;
        if (is_quote(next) && next == statement->field[start])
            within_quotes = !within_quotes;
        if (next == SHIFT_OUT)
            end = scan_run(statement, end);
    }
    if (within_quotes)
        raise_error(ONCODE_END_WITHIN_ITEM, "the input ends within a quoted string");
    pass_separator(stream);
    input_copy_field(stream, statement->field, end);
    return end;
}

/* False at the end of the stream. */
static bool get_value(struct stream_statement *statement, const struct item *target)
{
    struct stream *stream = statement->stream;
    int first = peek_nonblank(stream);
    if (first == COMMA && stream->comma_optional) {
        stream->column++;
        first = peek_nonblank(stream);
    }
    if (first == END_OF_STREAM)
        return false;
    uint32_t length = scan_value(statement, 0, false);
    if (length > 0) /* a null field leaves the variable as it is */
        assign_value(statement, target, statement->field, length);
    return true;
}

uint32_t entry_get_list(const uint32_t *argument)
{
    struct stream_statement *statement = current_get();
    if (statement->abandoned)
        return 1;
    struct item target = guest_target_item(argument);
    if (!(statement->stream->internal ? disk_file_get : get_value)(statement, &target))
        return statement_meets_end(statement);
    statement_count_item(statement);
    return 0;
}

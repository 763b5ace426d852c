/* GET EDIT and PUT EDIT: each item is paired with the next data format item. */
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "library/abi/entries.h"
#include "library/stream/graphics.h"
#include "library/stream/plain_field.h"

static uint32_t not_negative(int32_t operand)
{
    return operand > 0 ? (uint32_t)operand : 0;
}

static int32_t skip_count(const struct format_item *item)
{
    return item->operand[0] == FORMAT_OMITTED ? 1 : item->operand[0];
}

/* B(w,n) stands for the later compilers' B1 to B4. */
static int bits_per_digit(const struct format_item *item)
{
    return item->code == FORMAT_B && item->operand[1] > 1 && item->operand[1] <= 4 ? item->operand[1] : 1;
}

static enum data_format_kind kind_of(enum format_code code)
{
    switch (code) {
    case FORMAT_F: return DATA_FORMAT_F;
    case FORMAT_E: return DATA_FORMAT_E;
    case FORMAT_L:
    case FORMAT_A: return DATA_FORMAT_A;
    case FORMAT_B: return DATA_FORMAT_B;
    case FORMAT_P: return DATA_FORMAT_P;
    default: raise_error(ONCODE_BAD_FORMAT, "the format list is damaged");
    }
}

/* `picture` is where the format keeps its type. The width is FORMAT_OMITTED for a bare A or B. */
static inline void describe_field(struct data_format *format, const struct format_item *item, enum format_part part,
                                  struct data_type *picture)
{
    format->kind = kind_of(item->code);
    format->part = part;
    format->width = item->operand[0] == FORMAT_OMITTED ? FORMAT_OMITTED : (int32_t)not_negative(item->operand[0]);
    format->fraction = item->operand[1];
    format->scaling = item->operand[2];
    format->picture = picture;
    if (item->code == FORMAT_P) {
        *picture = *guest_type((uint32_t)item->operand[0]);
        format->width = picture->field_length;
    }
    if (format->width > STRING_LENGTH_LIMIT)
        raise_error(ONCODE_BAD_FORMAT, "a field width of %d is above the limit of %d", format->width,
                    STRING_LENGTH_LIMIT);
}

static void put_control(struct stream *stream, const struct format_item *item)
{
    switch (item->code) {
    case FORMAT_X: output_blanks(stream, not_negative(item->operand[0])); break;
    case FORMAT_COLUMN: output_column(stream, item->operand[0]); break;
    case FORMAT_SKIP: output_skip(stream, skip_count(item)); break;
    case FORMAT_LINE: output_line(stream, item->operand[0]); break;
    case FORMAT_PAGE: output_page(stream); break;
    default: raise_error(ONCODE_BAD_FORMAT, "the format list is damaged");
    }
}

/* Makes the digits of B2, B3 or B4, with zero bits added on the right. */
static struct item grouped_bits(struct stream_statement *statement, const struct item *source, int group)
{
    uint32_t bits = format_natural_width(DATA_FORMAT_B, source), digits = 0;
    struct data_format plain = { .kind = DATA_FORMAT_B, .width = (int32_t)bits };
    assign_to_field(statement->work, &plain, source, stream_file_value(statement->stream));
    for (uint32_t at = 0; at < bits; digits++) {
        int digit = 0;
        for (int i = 0; i < group; i++, at++)
            digit = digit << 1 | (at < bits && statement->work[at] != EBCDIC_ZERO);
        statement->work[digits] = to_ebcdic("0123456789ABCDEF"[digit]);
    }
    return character_item(statement->work, digits);
}

static void put_field(struct stream_statement *statement, const struct format_item *item, enum format_part part,
                      const struct item *source)
{
    if (item->code == FORMAT_G) {
        put_graphic_field(statement, item->operand[0], source);
        return;
    }
    struct data_type picture;
    struct data_format format;
    describe_field(&format, item, part, &picture);
    struct item digits;
    if (bits_per_digit(item) > 1) {
        digits = grouped_bits(statement, source, bits_per_digit(item));
        source = &digits;
        format.kind = DATA_FORMAT_A;
    }
    if (format.width == FORMAT_OMITTED)
        format.width = (int32_t)format_natural_width(format.kind, source);
    assign_to_field(statement->field, &format, source, stream_file_value(statement->stream));
    output_keep_whole(statement->stream, (uint32_t)format.width);
    (stream_is_graphic(statement->stream) ? output_mixed : output_characters)(statement->stream, statement->field,
                                                                              (uint32_t)format.width);
    if (item->code == FORMAT_L)
        output_skip(statement->stream, 1);
}

__attribute__((noinline)) static void put_item(struct stream_statement *statement, const uint32_t *argument)
{
    struct format_item item;
    while (format_next(&statement->format, &item), !format_is_data(item.code))
        put_control(statement->stream, &item);
    if (put_plain_field(statement->stream, &item, argument))
        return;
    struct item source = guest_source_item(argument);
    if (item.code != FORMAT_C) {
        put_field(statement, &item, FORMAT_WHOLE, &source);
        return;
    }
    for (enum format_part part = FORMAT_REAL_PART; part <= FORMAT_IMAGINARY_PART; part++) {
        format_next(&statement->format, &item);
        put_field(statement, &item, part, &source);
    }
}

uint32_t entry_put_edit(const uint32_t *argument)
{
    struct stream_statement *statement = current_put();
    if (!put_next_plain_field(statement->stream, &statement->format, argument))
        put_item(statement, argument);
    statement_count_item(statement);
    return 0;
}

/* This and the next two return false at the end of the file. */
static bool get_control(struct stream *stream, const struct format_item *item)
{
    switch (item->code) {
    case FORMAT_X: return input_characters(stream, NULL, not_negative(item->operand[0]));
    case FORMAT_COLUMN: return input_column(stream, item->operand[0]);
    case FORMAT_SKIP: return input_skip(stream, skip_count(item));
    default: raise_error(ONCODE_NOT_A_PRINT_FILE, "PAGE and LINE cannot be used in a GET statement");
    }
}

static bool get_line(struct stream_statement *statement, const struct item *target)
{
    struct characters rest;
    if (!input_rest_of_line(statement->stream, &rest))
        return false;
    struct item line = character_item(rest.bytes, rest.length);
    assign_from_stream(target, &line, stream_file_value(statement->stream));
    return true;
}

static bool get_field(struct stream_statement *statement, const struct format_item *item, enum format_part part,
                      const struct item *target)
{
    if (item->code == FORMAT_L)
        return get_line(statement, target);
    if (item->code == FORMAT_G)
        return get_graphic_field(statement, item->operand[0], target);
    struct data_type picture;
    struct data_format format;
    describe_field(&format, item, part, &picture);
    if (format.width == FORMAT_OMITTED)
        raise_error(item->code == FORMAT_B ? ONCODE_NO_WIDTH_FOR_B : ONCODE_NO_WIDTH_FOR_A,
                    "an A or B format item needs a width on input");
    uint8_t *field = statement->field;
    if (!input_characters(statement->stream, field, (uint32_t)format.width))
        return false;
    input_copy_field(statement->stream, field, (uint32_t)format.width);
    if (bits_per_digit(item) > 1) {
        format.width = (int32_t)expand_digits(statement->work, field, (uint32_t)format.width, bits_per_digit(item));
        field = statement->work;
    }
    if (format.width > 0 || format.kind == DATA_FORMAT_A || format.kind == DATA_FORMAT_B)
        assign_from_field(target, &format, field, stream_file_value(statement->stream));
    return true;
}

static bool get_item(struct stream_statement *statement, const struct item *target)
{
    struct format_item item;
    while (format_next(&statement->format, &item), !format_is_data(item.code))
        if (!get_control(statement->stream, &item))
            return false;
    if (item.code != FORMAT_C)
        return get_field(statement, &item, FORMAT_WHOLE, target);
    for (enum format_part part = FORMAT_REAL_PART; part <= FORMAT_IMAGINARY_PART; part++) {
        format_next(&statement->format, &item);
        if (!get_field(statement, &item, part, target))
            return false;
    }
    return true;
}

uint32_t entry_get_edit(const uint32_t *argument)
{
    struct stream_statement *statement = current_get();
    if (statement->abandoned)
        return 1;
    struct item target = guest_target_item(argument);
    if (!get_item(statement, &target))
        return statement_meets_end(statement);
    statement_count_item(statement);
    return 0;
}

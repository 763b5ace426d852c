#include "library/stream/plain_field.h"

#include <string.h>

#include "base/codepage.h"
#include "cpu360/digits.h"
#include "library/computation/operand.h"
#include "library/conversion/format.h"

/* What a format item and a type come to. */
struct plain_field {
    enum { NOT_PLAIN, CHARACTERS, VARYING_CHARACTERS, PACKED, SIGNED_INTEGER, UNSIGNED_INTEGER } source;
    int32_t blanks; /* of the X items before it */
    int32_t width, places;
    int32_t scale;
    uint32_t size; /* of a number */
};

/* ---- Which pairs are plain ---- */

static struct plain_field fixed_field_of(const struct format_item *format, const struct data_type *type)
{
    struct plain_field field = { .width = format->operand[0],
                                 .places = format->operand[1] == FORMAT_OMITTED ? 0 : format->operand[1],
                                 .scale = type->scale,
                                 .size = data_part_size(type) };
    if (format->operand[2] != FORMAT_OMITTED || type->is_complex || field.size > sizeof(uint64_t) || field.scale < 0 ||
        field.scale > field.places || field.places > LIMB_DIGITS)
        return field;
    if (type->kind == DATA_FIXED_DECIMAL)
        field.source = PACKED;
    else if (type->kind == DATA_FIXED_BINARY && type->scale == 0)
        field.source = type->is_unsigned ? UNSIGNED_INTEGER : SIGNED_INTEGER;
    return field;
}

static inline struct plain_field field_of(const struct format_item *format, uint32_t ded)
{
    const struct data_type *type = guest_type(ded);
    if (format->code == FORMAT_A && type->kind == DATA_CHARACTER)
        return (struct plain_field){ type->is_varying ? VARYING_CHARACTERS : CHARACTERS, .width = format->operand[0] };
    return format->code == FORMAT_F ? fixed_field_of(format, type) : (struct plain_field){ .source = NOT_PLAIN };
}

/* ---- Numbers ---- */

/* A value of up to 16 digits, four bits each. Most are packed decimal already, and are never made binary. */
struct digits {
    uint64_t magnitude;
    bool negative;
};

/* False if the value is too long, or is no number. */
static bool load_digits(const struct plain_field *field, const uint8_t *data, struct digits *digits)
{
    uint64_t bits = (uint64_t)field_load(data, field->size);
    if (field->source == PACKED) {
        unsigned sign = bits & 0xF;
        *digits = (struct digits){ bits >> 4, sign_is_minus(sign) && bits >> 4 != 0 };
        return sign > 9 && !digits_above_nine(digits->magnitude);
    }
    bool negative = field->source == SIGNED_INTEGER && data[0] >> 7;
    uint64_t magnitude = negative ? -bits & UINT64_MAX >> (64 - 8 * field->size) : bits;
    if (magnitude >= SIXTEEN_DIGITS)
        return false;
    *digits = (struct digits){ digits_from_binary(magnitude), negative };
    return true;
}

/* Zero has one. */
static int32_t significant_digits(uint64_t digits)
{
    return 16 - __builtin_clzll(digits | 1) / 4;
}

/* Writes backwards from `at`, and returns where the digits start. */
static uint8_t *spell(uint8_t *at, uint64_t digits, int32_t scale, int32_t places)
{
    for (int32_t place = places; place > scale; place--)
        *--at = EBCDIC_ZERO;
    for (int32_t place = scale; place > 0; place--, digits >>= 4)
        *--at = EBCDIC_ZERO | (digits & 0xF);
    if (places > 0)
        *--at = to_ebcdic('.');
    do
        *--at = EBCDIC_ZERO | (digits & 0xF);
    while (digits >>= 4);
    return at;
}

/* ---- Filling the line ---- */

static bool has_room(const struct stream *stream, int32_t blanks, int32_t width)
{
    return width > 0 && (uint64_t)stream->column + (uint32_t)blanks + (uint32_t)width <= stream->size;
}

static uint8_t *take_room(struct stream *stream, int32_t length)
{
    uint8_t *room = stream->text + stream->column;
    stream->column += (uint32_t)length;
    stream->started = true;
    return room;
}

static bool put_fixed(struct stream *stream, const struct plain_field *field, uint32_t address)
{
    struct digits digits;
    if (!has_room(stream, field->blanks, field->width) ||
        !load_digits(field, guest_readable(address, field->size), &digits))
        return false;
    int32_t whole_room = field->width - field->places - (field->places > 0) - digits.negative;
    if (whole_room < 1 || significant_digits(digits.magnitude) > whole_room + field->scale)
        return false;
    int32_t length = field->blanks + field->width;
    uint8_t *room = memset(take_room(stream, length), EBCDIC_BLANK, (size_t)length);
    uint8_t *first = spell(room + length, digits.magnitude, field->scale, field->places);
    if (digits.negative)
        first[-1] = to_ebcdic('-');
    return true;
}

/* The blanks come first even if the source is the target of PUT STRING, as they do the long way. */
static bool put_characters(struct stream *stream, const struct plain_field *field, struct characters source)
{
    int32_t length = (int32_t)source.length, width = field->width == FORMAT_OMITTED ? length : field->width;
    if (!has_room(stream, field->blanks, width) || length > width)
        return false;
    if (field->blanks > 0)
        memset(take_room(stream, field->blanks), EBCDIC_BLANK, (size_t)field->blanks);
    uint8_t *room = memmove(take_room(stream, width), source.bytes, source.length);
    if (width > length)
        memset(room + length, EBCDIC_BLANK, (size_t)(width - length));
    return true;
}

static struct characters varying_characters(const uint32_t *argument)
{
    struct item source = guest_source_item(argument);
    return (struct characters){ item_contents(&source), item_current_length(&source) };
}

static bool put_field(struct stream *stream, const struct plain_field *field, const uint32_t *argument)
{
    switch (field->source) {
    case NOT_PLAIN: return false;
    case CHARACTERS: return put_characters(stream, field, guest_characters(argument + 1));
    case VARYING_CHARACTERS: return put_characters(stream, field, varying_characters(argument));
    default: return put_fixed(stream, field, argument[1]);
    }
}

bool put_plain_field(struct stream *stream, const struct format_item *format, const uint32_t *argument)
{
    struct plain_field field = field_of(format, argument[0]);
    return put_field(stream, &field, argument);
}

/* ---- Pairs that have been met before ---- */

enum { KNOWN_PAIRS = 256 };

/* Only one whose rows and DED are in read-only storage is plain here. */
static struct known_pair {
    uint32_t row, ded;
    uint32_t next_row;
    struct plain_field field;
} known_pairs[KNOWN_PAIRS];

__attribute__((noinline)) static void learn_pair(struct known_pair *known, uint32_t row, uint32_t ded)
{
    struct constant_items items;
    *known = (struct known_pair){ row, ded, .field.source = NOT_PLAIN };
    if ((ded & ADDRESS_MASK_31) >= runtime.storage.read_only_end || !format_find_constant_items(row, &items))
        return;
    known->next_row = items.next_row;
    known->field = field_of(&items.data_item, ded);
    known->field.blanks = items.blanks;
}

bool put_next_plain_field(struct stream *stream, struct format_cursor *cursor, const uint32_t *argument)
{
    uint32_t row = cursor->row, ded = argument[0];
    struct known_pair *known = &known_pairs[(row / FORMAT_ROW_SIZE + 7 * ded) % KNOWN_PAIRS];
    if (known->row != row || known->ded != ded)
        learn_pair(known, row, ded);
    if (!put_field(stream, &known->field, argument))
        return false;
    format_pass_data_item(cursor, known->next_row);
    return true;
}

#include "library/stream/plain_field.h"

#include <string.h>

#include "base/codepage.h"
#include "cpu360/digits.h"
#include "library/conversion/coded.h"
#include "library/conversion/format.h"

static bool has_room(const struct stream *stream, int32_t width)
{
    return width > 0 && stream->column + (uint32_t)width <= stream->size;
}

static int32_t put_characters(struct stream *stream, int32_t width, const struct item *source)
{
    int32_t length = (int32_t)(source->type.is_varying ? item_current_length(source) : source->length);
    if (width == FORMAT_OMITTED)
        width = length;
    if (!has_room(stream, width) || length > width)
        return 0;
    uint8_t *field = stream->text + stream->column;
    memmove(field, item_contents(source), (size_t)length);
    if (width > length)
        memset(field + length, EBCDIC_BLANK, (size_t)(width - length));
    return width;
}

/* A value of up to 16 digits, four bits each. Most are packed decimal already, and are never made binary. */
struct digits {
    uint64_t magnitude;
    bool negative;
};

/* False if the value is too long, or is no number. */
static bool load_digits(const struct item *source, struct digits *digits)
{
    enum { PACKED_DIGITS_IN_DOUBLEWORD = 15 };
    const struct data_type *type = &source->type;
    struct number number;
    if (type->kind == DATA_FIXED_DECIMAL && type->precision <= PACKED_DIGITS_IN_DOUBLEWORD) {
        uint64_t packed = (uint64_t)field_load(source->data, type->precision / 2U + 1);
        unsigned sign = packed & 0xF;
        *digits = (struct digits){ packed >> 4, sign_is_minus(sign) && packed >> 4 != 0 };
        return sign > 9 && !digits_above_nine(digits->magnitude);
    }
    if (!number_load(type, source->data, &number) || number.magnitude >= SIXTEEN_DIGITS)
        return false;
    *digits = (struct digits){ digits_from_binary((uint64_t)number.magnitude), number_is_below_zero(&number) };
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

static int32_t put_fixed(struct stream *stream, int32_t width, int32_t places, const struct item *source)
{
    const struct data_type *type = &source->type;
    struct digits digits;
    if (places == FORMAT_OMITTED)
        places = 0;
    if (!has_room(stream, width) || type->is_complex || type->scale < 0 || type->scale > places ||
        places > LIMB_DIGITS || (type->kind == DATA_FIXED_BINARY && type->scale != 0) || !load_digits(source, &digits))
        return 0;
    int32_t whole_room = width - places - (places > 0) - digits.negative;
    if (whole_room < 1 || significant_digits(digits.magnitude) > whole_room + type->scale)
        return 0;
    uint8_t *field = memset(stream->text + stream->column, EBCDIC_BLANK, (size_t)width);
    uint8_t *first = spell(field + width, digits.magnitude, type->scale, places);
    if (digits.negative)
        first[-1] = to_ebcdic('-');
    return width;
}

bool put_plain_field(struct stream *stream, const struct format_item *format, const struct item *source)
{
    enum data_kind kind = source->type.kind;
    int32_t width = 0;
    if (format->code == FORMAT_A && kind == DATA_CHARACTER)
        width = put_characters(stream, format->operand[0], source);
    else if (format->code == FORMAT_F && (kind == DATA_FIXED_BINARY || kind == DATA_FIXED_DECIMAL) &&
             format->operand[2] == FORMAT_OMITTED)
        width = put_fixed(stream, format->operand[0], format->operand[1], source);
    if (width == 0)
        return false;
    stream->column += (uint32_t)width;
    stream->started = true;
    return true;
}

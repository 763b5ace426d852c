#include "io/sort/field.h"

#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"

enum { PLUS_CODE = 0xC, MINUS_CODE = 0xD, UNSIGNED_CODE = 0xF };

#define FORMAT_ROW(name, longest_key, longest_number) { #name, longest_key, longest_number },
const struct sort_format_facts sort_formats[SORT_FORMAT_COUNT] = { { "", 0, 0 }, SORT_FORMATS(FORMAT_ROW) };

void image_note_fault(struct image *image, uint32_t position, const char *fault)
{
    if (!image->fault) {
        image->fault = fault;
        image->fault_position = position;
    }
}

void image_fill_out(struct image *image, const struct sort_field *field)
{
    if (image->shortage == SHORT_IS_FAULT)
        image_note_fault(image, field->position, "reaches beyond the end of the record");
    memset(image->bytes + image->length, image->shortage == SHORT_IS_BLANKS ? EBCDIC_BLANK : 0,
           field_end(field) - image->length);
}

/* ---- Reading numbers ---- */

bool decimal_sign_is_minus(unsigned code)
{
    return code & 1 && code != UNSIGNED_CODE;
}

static sort_number binary_value(const uint8_t *bytes, const struct sort_field *field)
{
    sort_number value = field->format == SORT_FI && bytes[0] & 0x80 ? -1 : 0;
    for (uint32_t i = 0; i < field->length; i++)
        value = value * 256 + bytes[i];
    return value;
}

static sort_number decimal_value(struct image *image, const uint8_t *bytes, const struct sort_field *field)
{
    bool packed = field->format == SORT_PD;
    sort_number value = 0;
    for (unsigned i = 0, count = field_digits(field); i < count; i++) {
        unsigned digit = (packed ? bytes[i / 2] >> (i % 2 ? 0 : 4) : bytes[i]) & 0xF;
        if (digit > 9)
            image_note_fault(image, field->position, "is not a decimal number");
        value = value * 10 + digit;
    }
    uint8_t with_sign = bytes[field->format == SORT_CLO ? 0 : field->length - 1];
    return decimal_sign_is_minus(packed ? with_sign & 0xF : with_sign >> 4) ? -value : value;
}

/* From the right. In FS, the first character that is no digit is the sign, and ends the number. */
static sort_number printed_value(const uint8_t *bytes, const struct sort_field *field)
{
    sort_number value = 0, weight = 1;
    bool negative = false;
    for (uint32_t i = field->length, digits = 0; i-- > 0;) {
        char character = from_ebcdic(bytes[i]);
        bool is_digit = character >= '0' && character <= '9';
        if (is_digit && digits++ < SORT_DIGIT_LIMIT) {
            value += weight * (character - '0');
            weight *= 10;
        }
        negative |= character == '-' || (character == ')' && field->format == SORT_SFF);
        if (!is_digit && field->format == SORT_FS)
            break;
    }
    return negative && field->format != SORT_UFF ? -value : value;
}

sort_number field_value(struct image *image, const struct sort_field *field)
{
    const uint8_t *bytes = field_bytes(image, field);
    switch (field->format) {
    case SORT_BI:
    case SORT_FI: return binary_value(bytes, field);
    case SORT_PD:
    case SORT_CLO:
    case SORT_ZD: return decimal_value(image, bytes, field);
    default: return printed_value(bytes, field);
    }
}

unsigned field_digits(const struct sort_field *field)
{
    static const uint8_t of_binary[] = { 0, 3, 5, 8, 10, 13, 15, 17, 20 };
    if (field->format == SORT_BI || field->format == SORT_FI)
        return of_binary[field->length];
    return field->format == SORT_PD ? 2 * field->length - 1 : MINIMUM(field->length, SORT_DIGIT_LIMIT);
}

/* ---- Storing numbers ---- */

static bool store_binary(uint8_t *bytes, uint32_t length, bool is_signed, sort_number value)
{
    if (!is_signed && value < 0)
        value = -value;
    for (uint32_t i = length; i-- > 0; value >>= 8)
        bytes[i] = (uint8_t)value;
    return value == (is_signed && bytes[0] & 0x80 ? -1 : 0);
}

static uint8_t take_digit(sort_number *magnitude)
{
    uint8_t digit = (uint8_t)(*magnitude % 10);
    *magnitude /= 10;
    return digit;
}

static bool store_packed(uint8_t *bytes, uint32_t length, bool negative, sort_number magnitude)
{
    for (uint32_t i = length; i-- > 0;) {
        uint8_t low = i + 1 < length ? take_digit(&magnitude) : negative ? MINUS_CODE : PLUS_CODE;
        bytes[i] = (uint8_t)(take_digit(&magnitude) << 4 | low);
    }
    return magnitude == 0;
}

/* A positive one has no sign, and so can be printed. */
static bool store_zoned(uint8_t *bytes, uint32_t length, bool negative, sort_number magnitude)
{
    for (uint32_t i = length; i-- > 0;)
        bytes[i] = (uint8_t)((negative && i + 1 == length ? MINUS_CODE : UNSIGNED_CODE) << 4 | take_digit(&magnitude));
    return magnitude == 0;
}

static bool store_with_floating_sign(uint8_t *bytes, uint32_t length, bool negative, sort_number magnitude)
{
    memset(bytes, EBCDIC_BLANK, length);
    do
        bytes[--length] = EBCDIC_ZERO + take_digit(&magnitude);
    while (magnitude > 0 && length > 0);
    if (negative && length > 0)
        bytes[length - 1] = to_ebcdic('-');
    return magnitude == 0 && (!negative || length > 0);
}

bool field_store(uint8_t *bytes, uint32_t length, enum sort_format format, sort_number value)
{
    sort_number magnitude = value < 0 ? -value : value;
    switch (format) {
    case SORT_PD: return store_packed(bytes, length, value < 0, magnitude);
    case SORT_ZD: return store_zoned(bytes, length, value < 0, magnitude);
    case SORT_FS: return store_with_floating_sign(bytes, length, value < 0, magnitude);
    default: return store_binary(bytes, length, format == SORT_FI, value);
    }
}

#include "library/conversion/format.h"

#include "base/codepage.h"
#include "base/memory.h"
#include "library/conversion/bits.h"
#include "library/conversion/coded.h"
#include "library/conversion/convert.h"
#include "library/conversion/editing.h"
#include "library/conversion/precision.h"
#include "library/conversion/scanning.h"
#include "library/conversion/spelling.h"

static int32_t given_or(int32_t operand, int32_t otherwise)
{
    return operand == FORMAT_OMITTED ? otherwise : operand;
}

static int places_of(const struct data_format *format)
{
    return given_or(format->fraction, 0);
}

static bool places_are_valid(const struct data_format *format)
{
    return places_of(format) >= 0 && places_of(format) <= FORMAT_DIGITS_LIMIT;
}

static bool f_format_is_valid(const struct data_format *format)
{
    int scaling = given_or(format->scaling, 0);
    return places_are_valid(format) && scaling >= -FORMAT_DIGITS_LIMIT && scaling <= FORMAT_DIGITS_LIMIT;
}

uint32_t format_natural_width(enum data_format_kind kind, const struct item *source)
{
    uint32_t length = data_is_coded(&source->type) ? 0 : item_current_length(source);
    return (kind == DATA_FORMAT_B ? derived_bit_length : derived_character_length)(&source->type, length);
}

/* Output */

static struct conversion put_spelling(const struct data_format *format, uint8_t *field, const struct spelling *spelling)
{
    return spelling_adjust_right(spelling, field, (uint32_t)format->width) ? CONVERSION_DONE : CONVERSION_SIZE;
}

static struct conversion put_fixed(const struct data_format *format, uint8_t *field, const struct number *number)
{
    if (!f_format_is_valid(format) || places_of(format) > format->width)
        return conversion_refused(ONCODE_BAD_F_FORMAT);
    struct spelling spelling;
    spell_fixed(&spelling, number, places_of(format), given_or(format->scaling, 0), TO_NEAREST);
    return put_spelling(format, field, &spelling);
}

static struct conversion put_float(const struct data_format *format, uint8_t *field, const struct number *number)
{
    if (!places_are_valid(format))
        return conversion_refused(ONCODE_BAD_E_FORMAT);
    int places = places_of(format), significant = given_or(format->significant, places + 1);
    if (significant <= 0 || significant < places || significant > FORMAT_DIGITS_LIMIT + 1)
        return conversion_refused(ONCODE_BAD_E_FORMAT);
    struct spelling spelling;
    spell_float(&spelling, number, places, significant, TO_NEAREST);
    struct conversion put = put_spelling(format, field, &spelling);
    return put.outcome != CONVERTED && significant > format->width ? conversion_refused(ONCODE_BAD_E_FORMAT) : put;
}

static struct conversion put_number(const struct data_format *format, uint8_t *field, const struct item *source)
{
    struct number part[2];
    struct conversion loaded = value_load(source, part);
    if (conversion_failed(loaded))
        return loaded;
    const struct number *number = &part[format->part == FORMAT_IMAGINARY_PART];
    if (format->kind == DATA_FORMAT_F)
        return conversion_worse(loaded, put_fixed(format, field, number));
    if (format->kind == DATA_FORMAT_E)
        return conversion_worse(loaded, put_float(format, field, number));
    struct number decimal = number_in_base(number, &source->type, format->picture);
    return conversion_worse(loaded, picture_edit(format->picture, field, &decimal));
}

/* The bits are shown as characters, so it is blanks that pad them. */
static struct conversion put_bits(const struct item *field, const struct item *source)
{
    if (source->type.kind == DATA_BIT)
        return convert(field, source);
    uint8_t bytes[BIT_STRING_BYTES] = { 0 };
    struct item bits = { .type.kind = DATA_BIT, .data = bytes, .length = format_natural_width(DATA_FORMAT_B, source) };
    struct conversion result = convert(&bits, source);
    return conversion_failed(result) ? result : conversion_worse(result, convert(field, &bits));
}

struct conversion format_output(const struct data_format *format, uint8_t *field, const struct item *source)
{
    if (format->width == 0)
        return CONVERSION_DONE;
    if (format->kind == DATA_FORMAT_F || format->kind == DATA_FORMAT_E ||
        (format->kind == DATA_FORMAT_P && data_is_arithmetic(format->picture)))
        return put_number(format, field, source);
    struct item target = character_item(field, (uint32_t)format->width);
    if (format->kind == DATA_FORMAT_P)
        target.type = *format->picture;
    return format->kind == DATA_FORMAT_B ? put_bits(&target, source) : convert(&target, source);
}

/* Input */

/* The attributes that a number has on its way from a field to a string. It is IEEE if it is FLOAT, so that the digits
 * which were read come back. */
static struct data_type type_as_constant(const struct scanned_constant *constant)
{
    int digits = constant->digits, scale = -constant->value.exponent;
    uint8_t precision = (uint8_t)MAXIMUM(1, MINIMUM(digits, FIXED_DECIMAL_LIMIT));
    if (constant->is_float || scale < SCALE_LOWEST || scale > SCALE_HIGHEST)
        return (struct data_type){ .kind = DATA_FLOAT_DECIMAL, .precision = precision, .is_ieee = true };
    return (struct data_type){ .kind = DATA_FIXED_DECIMAL, .precision = precision, .scale = (int16_t)scale };
}

static struct conversion assign_constant(const struct data_format *format, const struct item *target,
                                         const struct scanned_constant *constant)
{
    if (format->part == FORMAT_IMAGINARY_PART)
        return target->type.is_complex ? number_store(&target->type, item_part(target, true).data, &constant->value)
                                       : CONVERSION_DONE;
    if (data_is_arithmetic(&target->type))
        return value_store_real(target, constant->value);
    uint8_t data[16];
    struct item coded = { .type = type_as_constant(constant), .data = data };
    struct conversion stored = number_store(&coded.type, data, &constant->value);
    return conversion_worse(stored, convert(target, &coded));
}

static struct conversion get_fixed(const struct data_format *format, const uint8_t *field, const struct item *target)
{
    struct scanner scanner = { field, (uint32_t)format->width, 0 };
    struct scanned_constant constant;
    if (!f_format_is_valid(format))
        return conversion_refused(ONCODE_BAD_F_FORMAT);
    if (!scan_fixed_field(&scanner, places_of(format), &constant))
        return conversion_error(ONCODE_F_FORMAT, scanner.at);
    constant.value.exponent += given_or(format->scaling, 0);
    return assign_constant(format, target, &constant);
}

static struct conversion get_float(const struct data_format *format, const uint8_t *field, const struct item *target)
{
    struct scanner scanner = { field, (uint32_t)format->width, 0 };
    struct scanned_constant constant;
    if (!places_are_valid(format))
        return conversion_refused(ONCODE_BAD_E_FORMAT);
    if (!scan_float_field(&scanner, places_of(format), &constant))
        return conversion_error(ONCODE_E_FORMAT, scanner.at);
    return assign_constant(format, target, &constant);
}

static uint16_t oncode_of_p_format(const struct data_type *picture)
{
    if (!data_is_arithmetic(picture))
        return ONCODE_CHARACTER_P_FORMAT;
    return picture->codes[0] == PICTURE_STERLING ? ONCODE_STERLING_P_FORMAT : ONCODE_NUMERIC_P_FORMAT;
}

static struct conversion get_picture(const struct data_format *format, const uint8_t *field, const struct item *target)
{
    struct item source = { .type = *format->picture, .data = (uint8_t *)field };
    uint32_t offset;
    if (!picture_accepts(&source.type, field, &offset))
        return conversion_error(oncode_of_p_format(&source.type), offset);
    if (!data_is_arithmetic(&source.type) || format->part == FORMAT_WHOLE)
        return convert(target, &source);
    struct scanned_constant constant = { .digits = source.type.precision, .is_float = data_is_float(&source.type) };
    return picture_read(&source.type, field, &constant.value) ? assign_constant(format, target, &constant)
                                                              : CONVERSION_DATA_EXCEPTION;
}

/* The bits may stand anywhere in the field. */
static struct conversion get_bits(const uint8_t *field, uint32_t width, const struct item *target)
{
    uint32_t start = 0;
    while (width > 0 && field[width - 1] == EBCDIC_BLANK)
        width--;
    while (start < width && field[start] == EBCDIC_BLANK)
        start++;
    uint8_t bytes[BIT_STRING_BYTES] = { 0 };
    struct item characters = character_item(field + start, width - start);
    struct item bits = { .type.kind = DATA_BIT, .data = bytes, .length = characters.length };
    struct conversion result = convert(&bits, &characters);
    return conversion_failed(result) ? conversion_error(ONCODE_B_FORMAT, start + result.offset)
                                     : convert(target, &bits);
}

struct conversion format_input(const struct data_format *format, const uint8_t *field, const struct item *target)
{
    struct item characters = character_item(field, (uint32_t)format->width);
    switch (format->kind) {
    case DATA_FORMAT_F: return format->width == 0 ? CONVERSION_DONE : get_fixed(format, field, target);
    case DATA_FORMAT_E: return format->width == 0 ? CONVERSION_DONE : get_float(format, field, target);
    case DATA_FORMAT_P: return get_picture(format, field, target);
    case DATA_FORMAT_B: return get_bits(field, characters.length, target);
    default: return convert(target, &characters);
    }
}

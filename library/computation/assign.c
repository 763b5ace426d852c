#include "library/computation/assign.h"

#include <string.h>

#include "base/codepage.h"
#include "library/abi/entries.h"
#include "library/conversion/coded.h"
#include "library/conversion/convert.h"
#include "library/conversion/editing.h"

enum { ONCODE_SIZE_IN_STREAM = 341 };

static const char *reason_refused(uint16_t oncode)
{
    switch (oncode) {
    case ONCODE_BAD_E_FORMAT: return "the numbers of digits in an E format item are impossible, or exceed its width";
    case ONCODE_BAD_F_FORMAT:
        return "the places or the scaling factor of an F format item are impossible, or the places exceed its width";
    case ONCODE_PICTURE_MISMATCH: return "the characters of a converted value do not suit the picture of the target";
    default: return "GRAPHIC data cannot be converted to or from another type";
    }
}

void raise_outcome(struct conversion conversion)
{
    switch ((enum conversion_outcome)conversion.outcome) {
    case CONVERTED: break;
    case CONVERTED_WITH_SIZE: raise_plain(CONDITION_SIZE); break;
    case CONVERTED_WITH_STRINGSIZE: raise_plain(CONDITION_STRINGSIZE); break;
    case CONVERTED_WITH_OVERFLOW: raise_plain(CONDITION_OVERFLOW); break;
    case CONVERTED_WITH_UNDERFLOW: raise_plain(CONDITION_UNDERFLOW); break;
    case CONVERSION_BAD_CHARACTER:
    case CONVERSION_BAD_DATA:
        raise_error(conversion.oncode, "data exception: a variable does not hold a valid number; has it been set?");
    case CONVERSION_IMPOSSIBLE: raise_error(conversion.oncode, "%s", reason_refused(conversion.oncode));
    }
}

/* One conversion, kept so that it can be tried again. With a format, one of the two items is the field. */
struct request {
    enum { BETWEEN_ITEMS, FROM_FIELD, TO_FIELD } direction;
    const struct item *target, *source;
    const struct data_format *format;
    bool in_stream;
    uint32_t file;
};

static struct conversion attempt(const struct request *request, const struct item *source)
{
    switch (request->direction) {
    case FROM_FIELD: return format_input(request->format, source->data, request->target);
    case TO_FIELD: return format_output(request->format, request->target->data, source);
    default: return convert(request->target, source);
    }
}

/* Closes the gap from the left, so that a field keeps its width. False where there is nothing to drop. */
static bool drop_bad_character(uint8_t *text, struct conversion result)
{
    bool is_number = result.oncode == ONCODE_F_FORMAT || result.oncode == ONCODE_E_FORMAT ||
                     result.oncode == ONCODE_CHARACTER_TO_ARITHMETIC;
    if (!runtime.options.dialect->disabled_conversion_goes_on || !is_number ||
        (result.offset == 0 && text[0] == EBCDIC_BLANK))
        return false;
    memmove(text + 1, text, result.offset);
    text[0] = EBCDIC_BLANK;
    return true;
}

/* The on-unit mends a copy, never the variable. */
static struct conversion repair_and_retry(const struct request *request, struct conversion result)
{
    uint8_t copy[STRING_LENGTH_LIMIT];
    struct item source = character_item(copy, item_current_length(request->source));
    memcpy(copy, item_contents(request->source), source.length);
    while (result.outcome == CONVERSION_BAD_CHARACTER) {
        unsigned oncode = conversion_oncode(result.oncode, request->file);
        if (!raise_conversion(oncode, request->file, copy, source.length, result.offset) &&
            !drop_bad_character(copy, result))
            return CONVERSION_DONE;
        result = attempt(request, &source);
    }
    return result;
}

/* In most dialects a number that loses digits in an F or E field raises SIZE, enabled or not. */
static void raise_size_in_stream(const struct request *request)
{
    struct occurrence size = { .condition = CONDITION_SIZE, .oncode = ONCODE_SIZE_IN_STREAM };
    const struct data_format *format = request->format;
    if (request->direction == TO_FIELD && (format->kind == DATA_FORMAT_F || format->kind == DATA_FORMAT_E)) {
        size.detail = "a value does not fit the width of its format item";
        size.cannot_be_disabled = !runtime.options.dialect->narrow_field_is_silent;
    }
    raise_condition(&size);
}

static void recover(const struct request *request, struct conversion result)
{
    if (result.outcome == CONVERSION_BAD_CHARACTER)
        result = repair_and_retry(request, result);
    if (result.outcome == CONVERTED_WITH_SIZE && request->in_stream)
        raise_size_in_stream(request);
    else
        raise_outcome(result);
}

void assign(const struct item *target, const struct item *source)
{
    struct conversion result = convert(target, source);
    if (result.outcome != CONVERTED)
        recover(&(struct request){ BETWEEN_ITEMS, target, source, NULL, false, 0 }, result);
}

void assign_from_stream(const struct item *target, const struct item *source, uint32_t file)
{
    struct conversion result = convert(target, source);
    if (result.outcome != CONVERTED)
        recover(&(struct request){ BETWEEN_ITEMS, target, source, NULL, true, file }, result);
}

void assign_from_field(const struct item *target, const struct data_format *format, const uint8_t *field, uint32_t file)
{
    struct conversion result = format_input(format, field, target);
    if (result.outcome == CONVERTED)
        return;
    struct item source = character_item(field, (uint32_t)format->width);
    recover(&(struct request){ FROM_FIELD, target, &source, format, true, file }, result);
}

void assign_to_field(uint8_t *field, const struct data_format *format, const struct item *source, uint32_t file)
{
    struct conversion result = format_output(format, field, source);
    if (result.outcome == CONVERTED)
        return;
    struct item target = character_item(field, (uint32_t)format->width);
    if (conversion_failed(result))
        memset(field, EBCDIC_BLANK, target.length);
    recover(&(struct request){ TO_FIELD, &target, source, format, true, file }, result);
}

uint32_t entry_assign(const uint32_t *argument)
{
    struct item target = guest_target_item(argument), source = guest_source_item(argument + 4);
    assign(&target, &source);
    return 0;
}

static bool part_is_valid(struct item part)
{
    uint32_t offset;
    struct number number;
    if (data_is_picture(&part.type))
        return picture_holds(&part.type, part.data, &offset);
    if (!data_is_coded(&part.type))
        return true;
    return number_load(&part.type, part.data, &number) &&
           (part.type.kind != DATA_FIXED_DECIMAL || number.magnitude < powers_of_ten[part.type.precision]);
}

uint32_t entry_valid(const uint32_t *argument)
{
    struct item item = guest_source_item(argument);
    return part_is_valid(item_part(&item, false)) && (!item.type.is_complex || part_is_valid(item_part(&item, true)));
}

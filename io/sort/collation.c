#include "io/sort/collation.h"

#include <string.h>

#include "base/codepage.h"

enum { SIGN_BIT = 0x80 };

static bool is_collated_by_value(const struct sort_field *field)
{
    return field->format == SORT_FS || field->format == SORT_UFF || field->format == SORT_SFF ||
           field->format == SORT_CLO;
}

static uint32_t collated_length(const struct sort_field *field)
{
    if (is_collated_by_value(field))
        return sizeof(sort_number);
    return field->length + (field->format == SORT_PD || field->format == SORT_ZD);
}

uint32_t collation_key_length(const struct sort_control *control)
{
    uint32_t length = 0;
    for (unsigned i = 0; i < control->field_count; i++)
        length += collated_length(&control->fields[i]);
    return length;
}

static void complement(uint8_t *bytes, uint32_t length)
{
    for (uint32_t i = 0; i < length; i++)
        bytes[i] = (uint8_t)~bytes[i];
}

/* Minus zero comes before plus zero. */
static void collate_decimal(const struct sort_field *field, const uint8_t *bytes, uint8_t *key)
{
    uint32_t length = field->length;
    unsigned sign = field->format == SORT_PD ? bytes[length - 1] & 0xF : bytes[length - 1] >> 4;
    key[0] = SIGN_BIT;
    for (uint32_t i = 0; i < length; i++)
        key[1 + i] = field->format == SORT_ZD ? bytes[i] & 0xF : i + 1 < length ? bytes[i] : bytes[i] & 0xF0;
    if (decimal_sign_is_minus(sign))
        complement(key, 1 + length);
}

static void collate_as_stored(const struct sort_control *control, const struct sort_field *field, const uint8_t *bytes,
                              uint8_t *key)
{
    memcpy(key, bytes, field->length);
    key[0] &= (uint8_t)(UINT8_MAX >> field->bits_before);
    key[field->length - 1] &= (uint8_t)(UINT8_MAX << field->bits_after);
    if (field->format == SORT_FL && bytes[0] & SIGN_BIT)
        complement(key, field->length);
    else if (field->format == SORT_FL || field->format == SORT_FI)
        key[0] ^= SIGN_BIT;
    for (uint32_t i = 0; field->format == SORT_AC && i < field->length; i++)
        key[i] = latin1_from_ebcdic[bytes[i]];
    for (uint32_t i = 0; field->format == SORT_AQ && i < field->length; i++)
        key[i] += control->alternate_shift[bytes[i]];
}

void collation_key(const struct sort_control *control, struct image *image, uint8_t *key)
{
    for (const struct sort_field *field = control->fields; field < control->fields + control->field_count; field++) {
        if (is_collated_by_value(field)) {
            field_store(key, sizeof(sort_number), SORT_FI, field_value(image, field));
            key[0] ^= SIGN_BIT;
        } else if (field->format == SORT_PD || field->format == SORT_ZD) {
            collate_decimal(field, field_bytes(image, field), key);
        } else {
            collate_as_stored(control, field, field_bytes(image, field), key);
        }
        if (field->descending)
            complement(key, collated_length(field));
        key += collated_length(field);
    }
}

/* A picture on the first line, and characters to convert through it on the second. */
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "library/conversion/convert.h"
#include "library/conversion/editing.h"
#include "library/conversion/format.h"
#include "library/conversion/picture.h"
#include "tests/fuzz/harness.h"

static const struct data_type coded_types[] = {
    { DATA_FIXED_BINARY, .precision = 31 },
    { DATA_FIXED_DECIMAL, .precision = 31, .scale = 9 },
    { DATA_FLOAT_DECIMAL, .precision = 33 },
    { DATA_FLOAT_BINARY, .precision = 53, .is_ieee = true, .is_complex = true },
};

static void check_descriptor(struct arena *arena, const struct data_type *picture)
{
    struct data_type decoded;
    uint8_t *ded = arena_allocate(arena, ded_size(picture));
    ded_encode(picture, ded);
    REQUIRE(ded_decode(ded, ded_size(picture), &decoded) && data_types_equal(picture, &decoded));
}

static void convert_every_way(const struct item *field, const struct item *characters)
{
    uint32_t offset;
    if (convert(field, characters).outcome == CONVERTED)
        REQUIRE(picture_holds(&field->type, field->data, &offset));
    for (size_t i = 0; i < COUNT_OF(coded_types); i++) {
        uint8_t value[32] = { 0 };
        struct item number = { coded_types[i], .data = value };
        convert(&number, field);
        convert(field, &number);
        struct data_format format = { DATA_FORMAT_P, .width = field->type.field_length, .picture = &field->type };
        if (characters->length >= field->type.field_length)
            format_input(&format, characters->data, &number);
    }
}

void fuzz(const uint8_t *bytes, size_t length)
{
    const uint8_t *line_end = memchr(bytes, '\n', length);
    struct arena arena = { 0 };
    struct problem problem;
    struct item field = { 0 };
    if (line_end && picture_parse((const char *)bytes, line_end - bytes, &arena, &field.type, &problem)) {
        size_t count = bytes + length - line_end - 1;
        struct item characters = character_item(arena_allocate(&arena, count + 1), count);
        for (size_t i = 0; i < count; i++)
            characters.data[i] = ebcdic_from_latin1[line_end[1 + i]];
        field.data = arena_allocate(&arena, data_size(&field.type, 0) + 1);
        check_descriptor(&arena, &field.type);
        convert_every_way(&field, &characters);
    }
    arena_release(&arena);
}

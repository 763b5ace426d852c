#include "library/diagnosis/variables.h"

#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "library/conversion/convert.h"
#include "library/conversion/precision.h"
#include "library/diagnosis/report.h"
#include "library/program/runtime.h"

/* Of one variable, at most so many lines are shown, and of one value so many characters or bytes. */
enum { LINE_LIMIT = 200, CHARACTER_LIMIT = 200, BYTE_LIMIT = 32, ELEMENT_LIMIT = 1 << 20 };

/* A variable or an elementary member, as it now lies in storage. */
struct variable {
    const char *name;
    int name_length;
    bool has_type, in_bits;
    struct data_type type;
    uint32_t address;
    int64_t offset;  /* from there to the first element; this and the multipliers count bits if `in_bits` */
    uint32_t length; /* of a string, in its own units; of anything else, in bytes */
    uint32_t rank;
    struct {
        int32_t lower, upper, multiplier;
    } dimensions[DIMENSION_LIMIT];
};

static bool is_string(const struct variable *variable)
{
    return variable->has_type && variable->type.kind >= DATA_CHARACTER;
}

/* ---- Finding it ---- */

static void read_dimensions(struct variable *variable, uint32_t at)
{
    for (uint32_t i = 0; i < variable->rank; i++, at += DIMENSION_SIZE) {
        variable->dimensions[i].lower = (int32_t)word_or_zero(at + DIMENSION_LOWER_BOUND);
        variable->dimensions[i].upper = (int32_t)word_or_zero(at + DIMENSION_UPPER_BOUND);
        variable->dimensions[i].multiplier = (int32_t)word_or_zero(at + DIMENSION_MULTIPLIER);
    }
}

static void read_note(struct variable *variable, uint32_t note)
{
    variable->address = word_or_zero(note + NOTE_ADDRESS);
    variable->offset = (int32_t)word_or_zero(note + NOTE_OFFSET);
    if (is_string(variable) || word_or_zero(note + NOTE_LENGTH))
        variable->length = word_or_zero(note + NOTE_LENGTH);
    read_dimensions(variable, note + NOTE_DIMENSIONS);
}

static void read_generation(struct variable *variable, uint32_t generation)
{
    uint32_t extents = 2 * variable->rank + is_string(variable);
    if (is_string(variable))
        variable->length = word_or_zero(generation + 4 * (extents - 1));
    variable->address = generation ? generation + (uint32_t)round_up(4 * (size_t)extents, 8) : 0;
    uint32_t stride = variable->length;
    if (is_string(variable) && !variable->in_bits)
        stride = data_size(&variable->type, variable->length);
    for (uint32_t i = variable->rank; i-- > 0;) {
        uint32_t lower = word_or_zero(generation + 8 * i), upper = word_or_zero(generation + 8 * i + 4);
        variable->dimensions[i].lower = (int32_t)lower;
        variable->dimensions[i].upper = (int32_t)upper;
        variable->dimensions[i].multiplier = (int32_t)stride;
        stride *= upper - lower + 1;
    }
}

static uint32_t pseudo_register(uint32_t offset)
{
    return word_or_zero(word_or_zero(runtime.tca + TCA_PSEUDO_REGISTERS) + offset);
}

static void locate(struct variable *variable, enum symbol_place place, uint32_t location)
{
    switch (place) {
    case SYMBOL_DIRECT: variable->address = location; break;
    case SYMBOL_INDIRECT: variable->address = word_or_zero(location); break;
    case SYMBOL_NOTED: read_note(variable, location); break;
    case SYMBOL_CONTROLLED: variable->address = pseudo_register(location); break;
    case SYMBOL_GENERATION: read_generation(variable, pseudo_register(location)); break;
    }
}

/* A row has the size of a string, with its prefix. */
static uint32_t declared_length(const struct variable *variable, uint32_t size)
{
    if (!is_string(variable) || variable->in_bits)
        return size;
    size -= MINIMUM(size, data_size(&variable->type, 0));
    return variable->type.kind == DATA_BIT ? 8 * size : variable->type.kind == DATA_GRAPHIC ? size / 2 : size;
}

static bool read_row(struct variable *variable, const struct loaded_section *section, const uint8_t *row, uint32_t dsa)
{
    uint32_t name = load32(row + SYMBOL_ROW_NAME), ded = load32(row + SYMBOL_ROW_DED);
    const uint8_t *length = section_part(section, name, 2);
    *variable = (struct variable){ .in_bits = row[SYMBOL_ROW_FLAGS] & SYMBOL_FLAG_IN_BITS,
                                   .offset = load32(row + SYMBOL_ROW_OFFSET),
                                   .rank = MINIMUM(row[SYMBOL_ROW_DIMENSIONS], DIMENSION_LIMIT) };
    if (!length || !(variable->name = (const char *)section_part(section, name + 2, load16(length))))
        return false;
    variable->name_length = load16(length);
    variable->has_type = ded && ded < section->length &&
                         ded_decode(section_part(section, ded, 1), section->length - ded, &variable->type);
    variable->length = declared_length(variable, load32(row + SYMBOL_ROW_LENGTH)) - row[SYMBOL_ROW_SPARE_BITS];
    if (load32(row + SYMBOL_ROW_BOUNDS))
        read_dimensions(variable, section->address + load32(row + SYMBOL_ROW_BOUNDS) + ARRAY_DIMENSIONS);
    locate(variable, row[SYMBOL_ROW_PLACE], dsa + load32(row + SYMBOL_ROW_LOCATION));
    return true;
}

/* ---- Its values ---- */

static void add_bytes(struct text *text, const uint8_t *bytes, uint32_t length)
{
    text_add_byte(text, '\'');
    for (uint32_t i = 0; i < MINIMUM(length, BYTE_LIMIT); i++)
        text_format(text, "%02X", bytes[i]);
    text_add_string(text, length > BYTE_LIMIT ? "...'X" : "'X");
}

/* False if the data is not valid for its type. */
static bool add_converted(struct text *text, const struct item *item)
{
    uint8_t characters[CHARACTER_LIMIT];
    bool is_number = data_is_coded(&item->type);
    uint32_t length = derived_character_length(&item->type, is_number ? 0 : item_current_length(item)), start = 0;
    struct item spelled = character_item(characters, MINIMUM(length, CHARACTER_LIMIT));
    if ((item->type.is_varying && load16(item->data) > item->length) ||
        convert(&spelled, item).outcome >= CONVERSION_BAD_CHARACTER)
        return false;
    while (is_number && start < spelled.length && characters[start] == EBCDIC_BLANK)
        start++;
    text_add_string(text, is_number ? "" : "'");
    report_add_characters(text, characters + start, spelled.length - start);
    text_format(text, "%s%s%s", length > spelled.length ? "..." : "", is_number ? "" : "'",
                item->type.kind == DATA_BIT ? "B" : "");
    return true;
}

static void add_value(struct text *text, const struct variable *variable, int64_t offset)
{
    uint32_t bit = variable->in_bits ? offset & 7 : 0;
    uint32_t size = is_string(variable)  ? data_size(&variable->type, variable->length + bit)
                    : variable->has_type ? data_size(&variable->type, 0)
                                         : variable->length;
    const uint8_t *data =
        storage_if_there(variable->address + (uint32_t)(variable->in_bits ? offset >> 3 : offset), size);
    if (!data || (is_string(variable) && variable->length > STRING_LENGTH_LIMIT)) {
        text_add_string(text, "(NOT IN STORAGE)");
    } else if (!variable->has_type || variable->type.kind == DATA_GRAPHIC) {
        add_bytes(text, data, size);
    } else if (!add_converted(text, &(struct item){ variable->type, (uint8_t *)data, variable->length, bit })) {
        add_bytes(text, data, size);
        text_add_string(text, " (NOT VALID)");
    }
}

/* ---- Its elements, which are numbered in row-major order ---- */

static int64_t extent_of(const struct variable *variable, uint32_t dimension)
{
    return MAXIMUM((int64_t)variable->dimensions[dimension].upper - variable->dimensions[dimension].lower + 1, 0);
}

/* Returns the element's offset. */
static int64_t find_element(const struct variable *variable, int64_t number, int32_t subscripts[DIMENSION_LIMIT])
{
    int64_t offset = variable->offset;
    for (uint32_t i = variable->rank; i-- > 0;) {
        int64_t extent = MAXIMUM(extent_of(variable, i), 1), steps = number % extent;
        subscripts[i] = (int32_t)(variable->dimensions[i].lower + steps);
        offset += steps * variable->dimensions[i].multiplier;
        number /= extent;
    }
    return offset;
}

static void add_name(struct text *report, const struct variable *variable, int64_t number)
{
    int32_t subscripts[DIMENSION_LIMIT];
    find_element(variable, number, subscripts);
    text_format(report, "%.*s", variable->name_length, variable->name);
    for (uint32_t i = 0; i < variable->rank; i++)
        text_format(report, "%c%d%s", i ? ',' : '(', subscripts[i], i + 1 == variable->rank ? ")" : "");
}

static void spell_element(struct text *text, const struct variable *variable, int64_t number)
{
    int32_t subscripts[DIMENSION_LIMIT];
    text_cut(text, 0);
    add_value(text, variable, find_element(variable, number, subscripts));
}

/* Adds a line for an element and those after it that look the same. Returns the number of the next. */
static int64_t add_run(struct text *report, const struct variable *variable, int64_t first, int64_t count)
{
    struct text value = { 0 }, other = { 0 };
    spell_element(&value, variable, first);
    int64_t next = first + 1;
    while (next < count && (spell_element(&other, variable, next), strcmp(value.bytes, other.bytes) == 0))
        next++;
    text_add_string(report, "      ");
    add_name(report, variable, first);
    if (next > first + 1) {
        text_add_string(report, " TO ");
        add_name(report, variable, next - 1);
    }
    text_format(report, " = %s\n", value.bytes);
    text_release(&value);
    text_release(&other);
    return next;
}

static void add_variable(struct text *report, const struct variable *variable)
{
    if (!variable->address || variable->address == NULL_POINTER) {
        text_format(report, "      %.*s HAS NO STORAGE\n", variable->name_length, variable->name);
        return;
    }
    int64_t count = 1, next = 0;
    for (uint32_t i = 0; i < variable->rank; i++)
        count = MINIMUM(count * extent_of(variable, i), ELEMENT_LIMIT + 1);
    for (int lines = 0; next < MINIMUM(count, ELEMENT_LIMIT) && lines < LINE_LIMIT; lines++)
        next = add_run(report, variable, next, MINIMUM(count, ELEMENT_LIMIT));
    if (next < count)
        text_format(report, "      THE REST OF %.*s IS NOT SHOWN\n", variable->name_length, variable->name);
}

void variables_add(struct text *report, const struct symbol_table *table, uint32_t block, uint32_t dsa)
{
    if (table->section && !table->is_current) {
        text_add_string(report, "      (COMPILE WITH TEST TO SEE THE VARIABLES)\n");
        return;
    }
    for (uint32_t i = 0; i < table->symbol_count; i++) {
        const uint8_t *row = table->symbols + (size_t)i * SYMBOL_ROW_SIZE;
        struct variable variable;
        if (load32(row + SYMBOL_ROW_BLOCK) == block && read_row(&variable, table->section, row, dsa))
            add_variable(report, &variable);
    }
}

#include "library/diagnosis/variables.h"

#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "library/conversion/convert.h"
#include "library/conversion/precision.h"
#include "library/diagnosis/report.h"
#include "library/diagnosis/symbol_rows.h"
#include "library/program/runtime.h"

/* Of one variable, at most so many lines are shown, and of one value so many characters or bytes. */
enum { LINE_LIMIT = 200, CHARACTER_LIMIT = 200, BYTE_LIMIT = 32, ELEMENT_LIMIT = 1 << 20 };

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
    uint32_t size = variable_is_string(variable) ? data_size(&variable->type, variable->length + bit)
                    : variable->has_type         ? data_size(&variable->type, 0)
                                                 : variable->length;
    const uint8_t *data =
        storage_if_there(variable->address + (uint32_t)(variable->in_bits ? offset >> 3 : offset), size);
    if (!data || (variable_is_string(variable) && variable->length > STRING_LENGTH_LIMIT)) {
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
        if (load32(row + SYMBOL_ROW_BLOCK) == block &&
            variable_of_row(&variable, table->section, row, dsa, runtime.tca))
            add_variable(report, &variable);
    }
}

#include "library/diagnosis/symbol_rows.h"

#include "base/memory.h"
#include "library/program/runtime.h"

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
    if (variable_is_string(variable) || word_or_zero(note + NOTE_LENGTH))
        variable->length = word_or_zero(note + NOTE_LENGTH);
    read_dimensions(variable, note + NOTE_DIMENSIONS);
}

static void read_generation(struct variable *variable, uint32_t generation)
{
    uint32_t extents = 2 * variable->rank + variable_is_string(variable);
    if (variable_is_string(variable))
        variable->length = word_or_zero(generation + 4 * (extents - 1));
    variable->address = generation ? generation + (uint32_t)round_up(4 * (size_t)extents, 8) : 0;
    uint32_t stride = variable->length;
    if (variable_is_string(variable) && !variable->in_bits)
        stride = data_size(&variable->type, variable->length);
    for (uint32_t i = variable->rank; i-- > 0;) {
        uint32_t lower = word_or_zero(generation + 8 * i), upper = word_or_zero(generation + 8 * i + 4);
        variable->dimensions[i].lower = (int32_t)lower;
        variable->dimensions[i].upper = (int32_t)upper;
        variable->dimensions[i].multiplier = (int32_t)stride;
        stride *= upper - lower + 1;
    }
}

static uint32_t pseudo_register(uint32_t tca, uint32_t offset)
{
    return word_or_zero(word_or_zero(tca + TCA_PSEUDO_REGISTERS) + offset);
}

static void locate(struct variable *variable, enum symbol_place place, uint32_t location, uint32_t tca)
{
    switch (place) {
    case SYMBOL_DIRECT: variable->address = location; break;
    case SYMBOL_INDIRECT: variable->address = word_or_zero(location); break;
    case SYMBOL_NOTED: read_note(variable, location); break;
    case SYMBOL_CONTROLLED: variable->address = pseudo_register(tca, location); break;
    case SYMBOL_GENERATION: read_generation(variable, pseudo_register(tca, location)); break;
    }
}

/* A row has the size of a string, with its prefix. */
static uint32_t declared_length(const struct variable *variable, uint32_t size)
{
    if (!variable_is_string(variable) || variable->in_bits)
        return size;
    size -= MINIMUM(size, data_size(&variable->type, 0));
    return variable->type.kind == DATA_BIT ? 8 * size : variable->type.kind == DATA_GRAPHIC ? size / 2 : size;
}

bool variable_of_row(struct variable *variable, const struct loaded_section *section, const uint8_t *row, uint32_t dsa,
                     uint32_t tca)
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
    locate(variable, row[SYMBOL_ROW_PLACE], dsa + load32(row + SYMBOL_ROW_LOCATION), tca);
    return true;
}

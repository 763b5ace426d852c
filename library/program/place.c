#include "library/program/place.h"

#include <stdio.h>

#include "library/abi/statement_table.h"
#include "library/program/program.h"
#include "library/program/stack.h"

uint32_t prologue_without_dsa;

const uint8_t *module_header(const struct loaded_section *section)
{
    if (!section || !section->read_only || section->length < MODULE_HEADER_SIZE)
        return NULL;
    const uint8_t *header = runtime.storage.window + section->address;
    uint64_t rows_end = load32(header + MODULE_HEADER_STATEMENTS) +
                        (uint64_t)load32(header + MODULE_HEADER_STATEMENT_COUNT) * STATEMENT_ROW_SIZE;
    return load32(header + MODULE_HEADER_MAGIC) == MODULE_MAGIC && rows_end <= section->length ? header : NULL;
}

bool is_pli_code(const struct external_symbol *section)
{
    return section->read_only && section->text && section->length >= MODULE_HEADER_SIZE &&
           load32(section->text + MODULE_HEADER_MAGIC) == MODULE_MAGIC;
}

bool is_pli_module(const struct object_module *module)
{
    VECTOR_EACH (symbol, &module->symbols)
        if (is_pli_code(symbol))
            return true;
    return false;
}

static const struct loaded_section *section_before(uint32_t address)
{
    return loader_section_at(&loaded_program.module, (address & ADDRESS_MASK_31) - 1);
}

static const uint8_t *statement_row(uint32_t address)
{
    const struct loaded_section *section = section_before(address);
    const uint8_t *header = module_header(section);
    if (!header)
        return NULL;
    const uint8_t *rows = header + load32(header + MODULE_HEADER_STATEMENTS);
    uint32_t place = (address & ADDRESS_MASK_31) - section->address;
    size_t low = 0, high = load32(header + MODULE_HEADER_STATEMENT_COUNT);
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (load32(rows + middle * STATEMENT_ROW_SIZE + STATEMENT_PLACE) < place)
            low = middle + 1;
        else
            high = middle;
    }
    return low ? rows + (low - 1) * STATEMENT_ROW_SIZE : NULL;
}

static void copy_name(char *name, size_t size, const struct loaded_section *section, uint32_t place)
{
    const uint8_t *start = runtime.storage.window + section->address;
    bool sound = place <= section->length - 2 && load16(start + place) <= section->length - 2 - place;
    snprintf(name, size, "%.*s", sound ? load16(start + place) : 0, sound ? (const char *)start + place + 2 : "");
}

bool place_find(uint32_t address, struct place *place)
{
    const uint8_t *row = statement_row(address);
    if (!row)
        return false;
    const struct loaded_section *section = section_before(address);
    copy_name(place->file, sizeof place->file, section, load32(row + STATEMENT_FILE));
    copy_name(place->procedure, sizeof place->procedure, section, load32(row + STATEMENT_PROCEDURE));
    place->line = load32(row + STATEMENT_LINE);
    place->statement = load32(row + STATEMENT_NUMBER);
    place->enabled = load32(row + STATEMENT_ENABLED);
    place->module = section->address;
    return true;
}

uint32_t place_enabled(uint32_t address)
{
    const uint8_t *row = statement_row(address);
    return row ? load32(row + STATEMENT_ENABLED) : conditions_enabled_by_default();
}

char *place_describe(uint32_t address, char *text, size_t size)
{
    struct place place;
    const struct loaded_section *section = section_before(address);
    if (place_find(address, &place))
        snprintf(text, size, "%s at %s:%u", place.procedure, place.file, place.line);
    else if (section)
        snprintf(text, size, "%s+%X in %s", section->name, (address & ADDRESS_MASK_31) - section->address,
                 section->origin);
    else
        snprintf(text, size, "address %08X", address & ADDRESS_MASK_31);
    return text;
}

/* Zero if the DSA is not in storage. */
static uint32_t dsa_address(uint32_t dsa, uint32_t field)
{
    bool sound = guest_holds(runtime.storage.read_only_end, dsa + field, 4);
    return sound ? load32(runtime.storage.window + dsa + field) & ADDRESS_MASK_31 : 0;
}

/* Where the call would have returned to, if the code before this address was inlined; else 0. */
static uint32_t inlined_call(uint32_t address)
{
    const uint8_t *row = statement_row(address);
    uint32_t place = row ? load32(row + STATEMENT_CALLER) : 0;
    return place ? section_before(address)->address + place + 2 : 0;
}

bool place_is_inlined(uint32_t address)
{
    return inlined_call(address) != 0;
}

uint32_t place_caller_dsa(uint32_t address, uint32_t dsa)
{
    return address && address == prologue_without_dsa ? dsa : dsa_address(dsa, DSA_BACK_CHAIN);
}

size_t place_call_chain(uint32_t address, uint32_t dsa, uint32_t *addresses, size_t limit)
{
    size_t count = 0;
    for (dsa &= ADDRESS_MASK_31; address && count < limit;) {
        dsa = place_caller_dsa(address, dsa);
        for (; address && count < limit; address = inlined_call(address))
            addresses[count++] = address;
        address = dsa_address(dsa, DSA_SAVE_AREA);
        if (address == CPU_RETURN_ADDRESS) {
            address = dsa_address(dsa, LIBRARY_DSA_CAUSE);
            dsa = dsa_address(dsa, DSA_BACK_CHAIN);
        }
    }
    return count;
}

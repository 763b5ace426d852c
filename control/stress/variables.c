/* Tables and stacks lie in guest storage, so every word of them is read with a check. */
#include "control/stress/variables.h"

#include "control/stress/lanes.h"
#include "library/abi/statement_table.h"
#include "library/abi/symbol_table.h"
#include "library/program/place.h"
#include "library/program/program.h"
#include "library/program/stack.h"
#include "shm/shm.h"
#include "task/task.h"

enum { FRAME_LIMIT = 10000 };

/* Where symbols are looked for: in one activation of a block, or with SYMBOL_NO_BLOCK, outside them all. */
struct scope {
    const struct loaded_section *module;
    uint32_t table, block, dsa, tca;
};

struct search {
    uint32_t address;
    bool directly; /* a variable that lies there is a better name than one that is based on it */
    struct text *name;
};

static uint32_t word_at(uint32_t address)
{
    return shm_is_readable(address, 4) ? load32(runtime.storage.window + address) : 0;
}

static uint32_t address_at(uint32_t address)
{
    return word_at(address) & ADDRESS_MASK_31;
}

static uint32_t data_of(const struct scope *scope, const uint8_t *row)
{
    uint32_t location = load32(row + SYMBOL_ROW_LOCATION);
    switch (row[SYMBOL_ROW_PLACE]) {
    case SYMBOL_DIRECT: return scope->dsa + location;
    case SYMBOL_INDIRECT: return address_at(scope->dsa + location);
    case SYMBOL_CONTROLLED: return address_at(address_at(scope->tca + TCA_PSEUDO_REGISTERS) + location);
    default: return 0;
    }
}

static uint32_t descriptor_of(const struct scope *scope, const uint8_t *row)
{
    if (load32(row + SYMBOL_ROW_BOUNDS))
        return scope->module->address + load32(row + SYMBOL_ROW_BOUNDS);
    return load32(row + SYMBOL_ROW_DESCRIPTOR) ? scope->dsa + load32(row + SYMBOL_ROW_DESCRIPTOR) : 0;
}

/* Takes the subscripts out of an offset, leaving the offset within the element. False if it is beyond the bounds. */
static bool add_subscripts(uint32_t descriptor, unsigned count, uint64_t *offset, uint64_t *stride, struct text *name)
{
    for (unsigned i = 0; i < count; i++) {
        uint32_t dimension = descriptor + ARRAY_DIMENSIONS + i * DIMENSION_SIZE;
        *stride = word_at(dimension + DIMENSION_MULTIPLIER);
        if (*stride == 0)
            return false;
        int64_t subscript = (int32_t)word_at(dimension + DIMENSION_LOWER_BOUND) + (int64_t)(*offset / *stride);
        if (subscript > (int32_t)word_at(dimension + DIMENSION_UPPER_BOUND))
            return false;
        *offset %= *stride;
        text_format(name, "%c%lld%s", i == 0 ? '(' : ',', (long long)subscript, i + 1 == count ? ")" : "");
    }
    return true;
}

static bool add_name(uint32_t address, struct text *name)
{
    uint32_t length = word_at(address) >> 16;
    if (shm_is_readable(address + 2, length))
        text_add(name, runtime.storage.window + address + 2, length);
    return shm_is_readable(address + 2, length);
}

/* An element whose length is not known is as long as its stride, or failing that, one byte. */
static bool match_symbol(const struct scope *scope, const uint8_t *row, const struct search *search)
{
    uint32_t data = data_of(scope, row), descriptor = descriptor_of(scope, row);
    uint64_t unit = row[SYMBOL_ROW_FLAGS] & SYMBOL_FLAG_IN_BITS ? 8 : 1, start = load32(row + SYMBOL_ROW_OFFSET);
    if (!data || search->address < data || (search->address - data + 1) * unit <= start)
        return false;
    uint64_t reached = (search->address - data) * unit, offset = reached > start ? reached - start : 0, stride = unit;
    size_t mark = search->name->length;
    bool matches =
        add_name(scope->module->address + load32(row + SYMBOL_ROW_NAME), search->name) &&
        (!descriptor || add_subscripts(descriptor, row[SYMBOL_ROW_DIMENSIONS], &offset, &stride, search->name)) &&
        offset < (load32(row + SYMBOL_ROW_LENGTH) ? load32(row + SYMBOL_ROW_LENGTH) : stride);
    if (!matches)
        text_cut(search->name, mark);
    return matches;
}

static bool search_scope(const struct scope *scope, const struct search *search)
{
    uint32_t address = scope->module->address + word_at(scope->table + SYMBOL_TABLE_SYMBOLS);
    for (uint32_t left = word_at(scope->table + SYMBOL_TABLE_SYMBOL_COUNT);
         left > 0 && shm_is_readable(address, SYMBOL_ROW_SIZE); left--, address += SYMBOL_ROW_SIZE) {
        const uint8_t *row = runtime.storage.window + address;
        if (load32(row + SYMBOL_ROW_BLOCK) == scope->block &&
            (row[SYMBOL_ROW_PLACE] == SYMBOL_DIRECT) == search->directly && match_symbol(scope, row, search))
            return true;
    }
    return false;
}

static bool open_module(const struct loaded_section *section, struct scope *scope)
{
    const uint8_t *header = module_header(section);
    if (!header || !load32(header + MODULE_HEADER_SYMBOLS))
        return false;
    scope->module = section;
    scope->table = section->address + load32(header + MODULE_HEADER_SYMBOLS);
    return true;
}

static bool open_block(uint32_t site, struct scope *scope)
{
    if (!open_module(loader_section_at(&loaded_program.module, site - 1), scope))
        return false;
    uint32_t row = scope->module->address + word_at(scope->table + SYMBOL_TABLE_BLOCKS);
    uint32_t place = site - scope->module->address, count = word_at(scope->table + SYMBOL_TABLE_BLOCK_COUNT);
    for (scope->block = 0; scope->block < count && shm_is_readable(row, BLOCK_ROW_SIZE); scope->block++) {
        if (word_at(row + BLOCK_ROW_START) < place && place <= word_at(row + BLOCK_ROW_END))
            return true;
        row += BLOCK_ROW_SIZE;
    }
    return false;
}

static bool search_task(uint32_t site, uint32_t dsa, uint32_t tca, const struct search *search)
{
    for (int frames = 0; site && dsa && frames < FRAME_LIMIT; frames++) {
        struct scope scope = { .dsa = dsa, .tca = tca };
        if (open_block(site, &scope) && search_scope(&scope, search))
            return true;
        dsa = address_at(dsa + DSA_BACK_CHAIN);
        site = address_at(dsa + DSA_SAVE_AREA);
        if (site == CPU_RETURN_ADDRESS) {
            site = address_at(dsa + LIBRARY_DSA_CAUSE);
            dsa = address_at(dsa + DSA_BACK_CHAIN);
        }
    }
    VECTOR_EACH (section, &loaded_program.module.sections) {
        struct scope scope = { .block = SYMBOL_NO_BLOCK, .tca = tca };
        if (open_module(section, &scope) && search_scope(&scope, search))
            return true;
    }
    return false;
}

static bool search_tasks(const struct search *search)
{
    if (search_task(runtime.cpu->instruction_address, current_dsa(), runtime.tca, search))
        return true;
    EACH_LANE (lane)
        if (!lane->has_ended && lane->tca && lane->task != task_serial() &&
            search_task(lane->address, lane->dsa, lane->tca, search))
            return true;
    return false;
}

bool add_variable_name(uint32_t address, struct text *name)
{
    return search_tasks(&(struct search){ address, true, name }) ||
           search_tasks(&(struct search){ address, false, name });
}

#include "library/diagnosis/frames.h"

#include <string.h>

#include "library/abi/entries.h"
#include "library/abi/statement_table.h"
#include "library/program/place.h"
#include "library/program/program.h"
#include "library/program/stack.h"

enum { ONCODE_RECURSION = 9016, SAVE_AREA_SIZE = 72, CHAIN_LIMIT = 1000, NESTING_LIMIT = 16 };

const uint8_t *storage_if_there(uint32_t address, uint64_t length)
{
    address &= ADDRESS_MASK_31;
    bool is_there = address >= runtime.storage.read_only_start && address + length <= runtime.storage.end;
    return is_there ? runtime.storage.window + address : NULL;
}

const uint8_t *section_part(const struct loaded_section *section, uint32_t place, uint64_t length)
{
    return place + length <= section->length ? runtime.storage.window + section->address + place : NULL;
}

uint32_t word_or_zero(uint32_t address)
{
    const uint8_t *word = storage_if_there(address, 4);
    return word ? load32(word) : 0;
}

static uint32_t address_in(uint32_t dsa, uint32_t field)
{
    return word_or_zero(dsa + field) & ADDRESS_MASK_31;
}

struct frame frame_at(uint32_t address, uint32_t dsa)
{
    uint32_t older = place_caller_dsa(address, dsa);
    bool is_called_by_library = address_in(older, DSA_SAVE_AREA) == CPU_RETURN_ADDRESS;
    return (struct frame){ address, dsa, is_called_by_library ? address_in(older, LIBRARY_DSA_CAUSE) : 0 };
}

struct frame frame_innermost(void)
{
    return frame_at(runtime.cpu->instruction_address, current_dsa());
}

struct frame frame_of_caller(struct frame frame)
{
    uint32_t older = place_caller_dsa(frame.address, frame.dsa), address = address_in(older, DSA_SAVE_AREA);
    return address == CPU_RETURN_ADDRESS ? frame_at(frame.cause, address_in(older, DSA_BACK_CHAIN))
                                         : frame_at(address, older);
}

struct symbol_table symbol_table_of(const struct loaded_section *section)
{
    const uint8_t *header = module_header(section);
    uint32_t place = header ? load32(header + MODULE_HEADER_SYMBOLS) : 0;
    if (!place || !(header = section_part(section, place, SYMBOL_TABLE_HEADER_SIZE)))
        return (struct symbol_table){ 0 };
    struct symbol_table table = { section, .block_count = load32(header + SYMBOL_TABLE_BLOCK_COUNT),
                                  .symbol_count = load32(header + SYMBOL_TABLE_SYMBOL_COUNT) };
    table.is_current = load16(module_header(section) + MODULE_HEADER_FLAGS) & MODULE_FLAG_DUMPS;
    table.blocks =
        section_part(section, load32(header + SYMBOL_TABLE_BLOCKS), (uint64_t)table.block_count * BLOCK_ROW_SIZE);
    table.symbols =
        section_part(section, load32(header + SYMBOL_TABLE_SYMBOLS), (uint64_t)table.symbol_count * SYMBOL_ROW_SIZE);
    return table.blocks && table.symbols ? table : (struct symbol_table){ 0 };
}

struct frame_block frame_block(struct frame frame)
{
    struct symbol_table table = symbol_table_of(loader_section_at(&loaded_program.module, frame.address - 1));
    for (uint32_t index = 0; index < table.block_count; index++) {
        const uint8_t *row = table.blocks + (size_t)index * BLOCK_ROW_SIZE;
        uint32_t place = frame.address - table.section->address;
        if (place > load32(row + BLOCK_ROW_START) && place <= load32(row + BLOCK_ROW_END))
            return (struct frame_block){ table, index, load32(row + BLOCK_ROW_DSA_SIZE) };
    }
    return (struct frame_block){ table, SYMBOL_NO_BLOCK, SAVE_AREA_SIZE };
}

/* Only a procedure with several entries stores one, so the word counts only if it leads into the frame's own code. */
static bool find_saved_entry(struct frame frame, struct place *place)
{
    struct frame entry = { .address = address_in(place_caller_dsa(frame.address, frame.dsa), DSA_SAVED_ENTRY) + 1 };
    struct frame_block own = frame_block(frame), named = frame_block(entry);
    return own.index != SYMBOL_NO_BLOCK && named.index == own.index && named.table.section == own.table.section &&
           !place_is_inlined(entry.address) && place_find(entry.address, place);
}

/* A begin block or an on-unit may have a frame of its own, between this one and the procedure's. */
bool frame_find_entry(struct frame frame, struct place *place)
{
    struct place outer;
    if (!place_find(frame.address, place))
        return false;
    for (int depth = 0; depth < NESTING_LIMIT && !place_is_inlined(frame.address); depth++) {
        if (find_saved_entry(frame, place))
            break;
        frame = frame_of_caller(frame);
        if (!place_find(frame.address, &outer) || outer.module != place->module ||
            strcmp(outer.procedure, place->procedure) != 0)
            break;
    }
    return true;
}

uint32_t entry_enter_once(const uint32_t *argument)
{
    (void)argument;
    struct frame frame = frame_innermost();
    struct frame_block entered = frame_block(frame);
    for (int depth = 0; depth < CHAIN_LIMIT && (frame = frame_of_caller(frame)).address; depth++) {
        struct frame_block active = frame_block(frame);
        if (active.index == entered.index && active.table.section == entered.table.section)
            raise_error(ONCODE_RECURSION, "a block is entered while it is active, and it is not RECURSIVE");
    }
    return 0;
}

/* The active blocks of the running task, innermost first, and their rows in the symbol table. Nothing here raises a
 * condition, whatever state the program has left its storage in. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "cpu360/deck/loader.h"
#include "library/abi/symbol_table.h"
#include "library/program/place.h"

struct frame {
    uint32_t address; /* past the instruction that the block has reached; 0 after the outermost */
    uint32_t dsa;
    uint32_t cause; /* if the library called the block, the address past what entered the library; else 0 */
};

struct frame frame_at(uint32_t address, uint32_t dsa);
struct frame frame_innermost(void);
struct frame frame_of_caller(struct frame frame);

/* NULL unless all of the range is guest storage. */
const uint8_t *storage_if_there(uint32_t address, uint64_t length);
uint32_t word_or_zero(uint32_t address);

/* NULL unless all of the range is in the section. */
const uint8_t *section_part(const struct loaded_section *section, uint32_t place, uint64_t length);

struct symbol_table {
    const struct loaded_section *section;
    const uint8_t *blocks, *symbols;
    uint32_t block_count, symbol_count; /* none, if the section is not the code of a PL/I module */
    bool is_current;                    /* see MODULE_FLAG_DUMPS */
};

struct symbol_table symbol_table_of(const struct loaded_section *section);

struct frame_block {
    struct symbol_table table;
    uint32_t index; /* SYMBOL_NO_BLOCK outside PL/I */
    uint32_t dsa_size;
};

struct frame_block frame_block(struct frame frame);

/* A place whose procedure is named by the entry that it was called through. False outside PL/I. */
bool frame_find_entry(struct frame frame, struct place *place);

/* From an instruction address to the programmer's terms. Any process of a step may ask, the control task too. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "cpu360/deck/loader.h"

struct place {
    char file[256];
    char procedure[128];
    uint32_t line, statement;
    uint32_t enabled; /* CONDITION_BITs */
    uint32_t module;  /* the address of the module's header */
};

/* `address` is past the instruction in question, as in a return address or an old PSW.
 * False if that is not compiled PL/I. */
bool place_find(uint32_t address, struct place *place);

bool place_is_inlined(uint32_t address);

/* The conditions that are enabled there; the default ones outside PL/I. */
uint32_t place_enabled(uint32_t address);

/* "WORKER at bank.pli:42"; outside PL/I, a section and an offset. Returns `text`. */
char *place_describe(uint32_t address, char *text, size_t size);

/* The address in a prologue that is asking for its DSA, or last failed to get one; R13 is still its caller's there. */
extern uint32_t prologue_without_dsa;

/* The caller's DSA, for the block that is at `address` with `dsa` in R13; 0 if the chain is damaged. */
uint32_t place_caller_dsa(uint32_t address, uint32_t dsa);

/* Lists `address`, then the return address of each call that led to the block whose DSA is `dsa`, innermost first.
 * It stops at a damaged chain, and never raises a condition. Returns how many it listed. */
size_t place_call_chain(uint32_t address, uint32_t dsa, uint32_t *addresses, size_t limit);

/* The header of the PL/I module whose code a section is; NULL for any other section. */
const uint8_t *module_header(const struct loaded_section *section);

/* The same tests, before loading. */
bool is_pli_code(const struct external_symbol *section);
bool is_pli_module(const struct object_module *module);

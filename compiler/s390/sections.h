/* The object module: where data goes, the external symbols, and the address constants.
 *
 * The code section holds the module's header, the code, read-only data, and the tables. Internal STATIC data has two
 * sections with no name, so that what has no initial value takes no cards. */
#pragma once

#include "base/problem.h"
#include "compiler/s390/assembler.h"
#include "cpu360/deck/deck.h"

struct sections {
    struct ir_module *module;
    struct text *code;
    struct object_module *object;
    uint32_t *symbols; /* for each IR object, the external symbol that its location counts from */
    uint64_t identity; /* a hash that tells this module from the others of a program */
};

/* Adds the read-only data in use to the code, and gives all other static data its place. */
bool lay_out_sections(struct sections *sections, struct problem *problem);

/* Makes the word at a place in the code section the address of an object, plus what it holds. */
void add_address_constant(struct sections *sections, uint32_t place, const struct ir_object *target);

/* Once nothing more is added to the code section. */
void finish_sections(struct sections *sections);

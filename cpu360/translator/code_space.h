/* The host memory that holds translated code and its constants. No page is ever writable and executable at once.
 * Code is never moved or freed, since a call of cpu_run further out may still return into it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { HOST_PAGE_SIZE = 4096, HOST_LINE_SIZE = 64 }; /* the second is of its cache */

struct code_space {
    uint64_t *constants; /* the start of the mapping */
    size_t constant_count;
    uint8_t *start, *next, *end;
};

/* It goes within reach of `neighbour` if there is room there. */
bool code_space_create(struct code_space *space, const void *neighbour);
void code_space_destroy(struct code_space *space);

/* Whether the largest region would still fit. */
bool code_space_has_room(const struct code_space *space);

/* Copies code to `next`. False if the host does not let it be made executable. */
bool code_space_add(struct code_space *space, const uint8_t *code, size_t length);

const uint64_t *code_space_constant(struct code_space *space, uint64_t value);

static inline bool code_space_holds(const struct code_space *space, const void *address)
{
    return (uintptr_t)address - (uintptr_t)space->start < (uintptr_t)(space->next - space->start);
}

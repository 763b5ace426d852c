/* A task's attachers, back to the major task. A CONTROLLED parameter is the address of a pseudo-register, and each task
 * has its own of those; so one that reaches a subtask, as an argument or through a containing block, must be mapped. */
#pragma once

#include <stdint.h>

/* It lies in the start block of a subtask, and so outlasts the lineages that lead to it. */
struct lineage {
    uint32_t pseudo_registers;     /* the attacher's */
    const struct lineage *earlier; /* NULL if that is the major task */
};

/* For a subtask of the running task. */
struct lineage lineage_bequeath(void);

void lineage_begin_task(const struct lineage *lineage); /* NULL for the major task */

/* For the address of an attacher's pseudo-register, that of the running task's own. Any other is returned as it is. The
 * bit that marks a last argument is kept. */
uint32_t own_pseudo_register(uint32_t address);

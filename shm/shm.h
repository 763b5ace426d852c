/* The memory that the processes of a job step share: guest storage, and the system area.
 *
 * Both are made before any process of the step is, and so lie at the same host address in all of them.
 *
 * Guest storage, from low addresses to high:
 *
 *     0        64K               read_only_end        dynamic_start                   end
 *     | unmapped | code and constants | writable sections | GETMAIN storage (getmain.h) | unmapped, to 4G and a page
 */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/problem.h"

/* Tasks are numbered from MAJOR_TASK to TASK_NUMBER_LIMIT - 1, and a number is used again once its task has ended. */
enum { NO_TASK = 0, MAJOR_TASK = 1, TASK_NUMBER_LIMIT = 1023 };
enum { TASK_NUMBER_WORDS = TASK_NUMBER_LIMIT / 64 + 1 }; /* of 64 bits, that have a bit for each number */

enum { STORAGE_START = 0x10000, STORAGE_LINE = 0x01000000, STORAGE_LIMIT = 0x7F000000 };

struct shm {
    uint8_t *window; /* guest address A is host address window + A */
    uint32_t read_only_start, read_only_end, dynamic_start, end;
    uint64_t region;
    bool region_too_small; /* why shm_lay_out failed */
    int descriptor;        /* the memfd, in which a guest address is the offset; empty under a file size limit */
    _Atomic bool *multitasking;
};

extern struct shm shm;

/* `region` is how many bytes the loaded program and GETMAIN may take together. A process has one step at a time. */
bool shm_create(uint64_t region, struct problem *problem);
void shm_destroy(void);

/* For the loader, once. Lays out guest storage with zeroed extents of at least these lengths, the first at
 * read_only_start and the second at read_only_end. Both can be written until shm_seal. */
bool shm_lay_out(uint64_t read_only_length, uint64_t writable_length, struct problem *problem);
bool shm_seal(struct problem *problem);

static inline bool shm_is_readable(uint32_t address, uint32_t length)
{
    return address >= shm.read_only_start && (uint64_t)address + length <= shm.end;
}

static inline bool shm_is_writable(uint32_t address, uint32_t length)
{
    return address >= shm.read_only_end && (uint64_t)address + length <= shm.end;
}

/* Zeroes writable storage. A length of a megabyte or more starts and ends on a multiple of GETMAIN_BLOCK. */
void shm_clear(uint32_t address, uint32_t length);

/* False until the first subtask is attached, and true from then on. While it is false, the major task is alone and
 * needs no locks. Whoever skips a lock must remember that it did, as the answer may change before the unlocking. */
static inline bool shm_is_multitasking(void)
{
    return atomic_load_explicit(shm.multitasking, memory_order_relaxed);
}

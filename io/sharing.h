/* What the processes of one job step share, and how they keep other jobs away from their data sets. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "io/status.h"
#include "shm/lock.h"

/* Makes this process, and those that it forks from now on, a job of their own. A process that never calls it is one. */
void sharing_begin_job(void);
uint64_t sharing_job(void); /* never 0 */

/* Zeroed memory that lies in the system area if there is one. Never NULL. */
void *sharing_allocate(size_t size);
void sharing_free(void *block);

uint64_t sharing_random(void);

/* One for each keyed data set, found by its identity; two data sets may happen to have the same. */
struct store_guard {
    struct shm_lock lock;
    uint64_t generation; /* goes up before the index file or the record file is changed under other processes */
    uint64_t vacancies;  /* counts the changes that have freed space in a region */
};

struct store_guard *sharing_guard(uint64_t identity);

enum claim {
    CLAIM_READ,
    CLAIM_UPDATE,  /* of a keyed data set, which the files of one job can update together */
    CLAIM_WRITE,   /* of a sequential data set, in place */
    CLAIM_REPLACE, /* readers go on with the earlier contents */
    CLAIM_COUNT,
};

/* The claim lasts until the descriptor, which must be readable, is closed. It waits a moment for a claim in its way. */
enum io_status sharing_claim(int descriptor, enum claim claim, const char *name, struct problem *problem);
void sharing_release(int descriptor, enum claim claim);

/* The quick path of ENQ and DEQ, and its hand-over to the control task and back. tests/model/enq.pml models it.
 *
 * A resource's name hashes to a bucket, whose word lists the holders of every resource in it: one exclusive holder, or
 * up to four shared ones. A holder is a task's number and the index of one of its holds, where the task has written the
 * name beforehand. So taking and releasing are one compare-and-swap each, and a dead task's holds can be found.
 *
 * There is no queue here. A task that cannot soon get in asks the control task, which seizes the bucket: it copies the
 * holders into its own queues and marks the word CONTROLLED, after which every ENQ and DEQ in that bucket goes to it.
 * When nobody waits any more, it writes the holders back.
 *
 *     | CONTROLLED | EXCLUSIVE | SLEEPERS | ... | holder | holder | holder | holder |      holder = task << 4 | hold
 */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "task/names.h"

enum { BUCKET_COUNT = 16384, BUCKET_HOLDERS = 4, HOLDS_PER_TASK = 16, NO_HOLD = UINT8_MAX, WHAT_SIZE = 64 };

#define BUCKET_CONTROLLED (1ULL << 63)
#define BUCKET_EXCLUSIVE (1ULL << 62)
#define BUCKET_SLEEPERS (1ULL << 61) /* the next release should wake somebody */

struct bucket {
    _Alignas(64) _Atomic uint64_t word;
    _Atomic uint32_t turn; /* advances when the bucket changes hands while tasks sleep on it */
};

/* `what` is that of struct resource. */
struct hold {
    struct resource_name name;
    char what[WHAT_SIZE];
};

/* Those of one task, in its block on the board. */
struct holds {
    _Atomic uint16_t buckets[HOLDS_PER_TASK]; /* where each was last used */
    struct hold holds[HOLDS_PER_TASK];
};

struct holder {
    unsigned task, hold;
};

struct holders {
    bool shared;
    unsigned count;
    struct holder holders[BUCKET_HOLDERS];
};

unsigned resource_bucket(const struct resource_name *name);

/* With `for_sleepers`, the next release wakes a sleeper. */
bool bucket_try_take(struct bucket *bucket, struct holder holder, bool shared, bool for_sleepers);

/* Returns false, and does nothing, if the bucket is controlled. The holder need not be in it. */
bool bucket_release(struct bucket *bucket, struct holder holder);

/* Sleeps until the bucket changes hands, and returns false if that took longer than `longest`. */
bool bucket_await_turn(struct bucket *bucket, bool shared, int64_t longest);

/* Does the word list the holder just now? */
bool bucket_lists(const struct bucket *bucket, struct holder holder, bool *shared);

/* For the control task. Seizing a controlled bucket yields no holders. */
struct holders bucket_seize(struct bucket *bucket);
void bucket_hand_back(struct bucket *bucket, const struct holders *holders);

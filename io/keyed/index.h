/* An ordered map from keys to places in the log, as one process sees it.
 *
 * It is only a shortcut: the file holds the state of the log up to some offset, and each process applies the entries
 * after that in a transaction of its own. Now and then one of them commits, and the others start again from there.
 * Callers hold the guard of the data set.
 *
 * The keys are kept in buckets. A bucket stands in the tree under the lowest key that it may hold, its floor, and has
 * all the keys of its index from there to the floor of the next. */
#pragma once

#include "io/keyed/bucket.h"
#include "io/keyed/tree.h"

/* A key of the map is the number of an index, then a key in that index. The keys of one index have one length. */
enum { PRIME_INDEX = 1, FIRST_ALTERNATE_INDEX };

struct index_key {
    uint32_t length;
    uint8_t number;
    uint8_t bytes[INDEX_KEY_LIMIT];
};

struct place {
    log_location location;
    struct index_key key;
};

enum seek { SEEK_EQUAL, SEEK_AT_OR_AFTER, SEEK_AFTER, SEEK_BEFORE, SEEK_LAST };

/* A copy of the bucket that was used last. Access in the order of the keys visits the tree once for each bucket. */
struct held_bucket {
    struct index_key floor;   /* its number is 0 if none is held */
    struct index_key ceiling; /* the floor of the next; its length is 0 if this is the last of its index */
    bool changed;
    struct bucket bucket;
};

struct index {
    struct tree tree;
    const char *name; /* of the data set, for messages */
    struct held_bucket held;
    unsigned keys_changed, buckets_changed; /* since the last commit */

    /* Kept in the tree itself */
    uint64_t edition;
    uint64_t covered; /* the offset in the log */
    uint64_t live;    /* the size of the entries that it leads to */
};

/* A new file is made empty, with an edition of 0. One in another layout has that edition too. */
enum io_status index_open(struct index *index, const char *path, bool read_only, const char *name,
                          struct problem *problem);
void index_close(struct index *index);

enum io_status index_restart(struct index *index, struct problem *problem); /* from what was last committed */
bool index_commit_is_due(const struct index *index);
enum io_status index_commit(struct index *index, struct problem *problem);

void index_key_set(struct index_key *key, unsigned number, const uint8_t *bytes, uint32_t length);

/* IO_NOT_FOUND if that index has no such key. `found` may hold `key`. */
enum io_status index_seek(struct index *index, const struct index_key *key, enum seek seek, struct place *found,
                          struct problem *problem);

/* A location of 0 removes the key. `previous` receives what it had, or 0. */
enum io_status index_set(struct index *index, const struct index_key *key, log_location location,
                         log_location *previous, struct problem *problem);

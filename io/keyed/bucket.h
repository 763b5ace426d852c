/* Some neighbouring keys of an index, each with the location of its record, packed small.
 *
 * Think of a table with a row for each key, in order: the bytes of the key, then the 8 of the location. Neighbours are
 * much alike, so most columns of that table hold one byte throughout. Such a column is kept once, in the model row,
 * and only the others have a cell in each row:
 *
 *     model    P A R T 0 0 1 7   0 0 0 0 4 0 0 9
 *     varies               * *           * *
 *     cells                1 7           4 0
 *                          2 4           4 9
 *                          3 1           5 2
 *
 * A key of a data set that was loaded in order takes about 7 bytes so, where it would take 28 as a node of the tree. */
#pragma once

#include "io/keyed/log.h"

enum {
    INDEX_KEY_LIMIT = 2 * KEY_LENGTH_LIMIT, /* an alternate key and a prime key */
    ROW_SIZE_LIMIT = INDEX_KEY_LIMIT + sizeof(log_location),
    BUCKET_ROW_LIMIT = 64,
};

/* Its first bucket_size bytes are all that need be stored. A zeroed one is empty. */
struct bucket {
    uint16_t count;
    uint16_t key_length;                                    /* of every key in it */
    uint16_t width;                                         /* the number of columns that vary */
    uint8_t bytes[(2 + BUCKET_ROW_LIMIT) * ROW_SIZE_LIMIT]; /* the model, a bit for each column, the cells */
};

size_t bucket_size(const struct bucket *bucket);
bool bucket_load(struct bucket *bucket, const void *stored, size_t size); /* false if that is no bucket */
bool bucket_is_full(const struct bucket *bucket);

/* The number of rows whose keys are below this one, which may have any length. */
unsigned bucket_search(const struct bucket *bucket, const uint8_t *key, uint32_t length, bool *found);

/* `key` receives key_length bytes. */
log_location bucket_get(const struct bucket *bucket, unsigned row, uint8_t *key);

/* The bucket is not full, and is empty or has keys of this length. */
void bucket_insert(struct bucket *bucket, unsigned row, const uint8_t *key, uint32_t length, log_location location);
void bucket_remove(struct bucket *bucket, unsigned row);
void bucket_replace(struct bucket *bucket, unsigned row, const uint8_t *key, log_location location);

/* Moves the upper half of the rows to another bucket. */
void bucket_split(struct bucket *bucket, struct bucket *upper);

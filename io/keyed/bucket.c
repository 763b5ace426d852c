#include "io/keyed/bucket.h"

#include <limits.h>
#include <string.h>

#include "base/big_endian.h"
#include "base/memory.h"

typedef uint8_t whole_row[ROW_SIZE_LIMIT];

/* ---- The layout ---- */

static unsigned row_size(const struct bucket *bucket)
{
    return bucket->key_length + (unsigned)sizeof(log_location);
}

/* Where the cells of a row start in `bytes`. */
static size_t cells_of(const struct bucket *bucket, unsigned row)
{
    return row_size(bucket) + round_up(row_size(bucket), CHAR_BIT) / CHAR_BIT + (size_t)row * bucket->width;
}

static bool varies(const uint8_t *bits, unsigned column)
{
    return bits[column / CHAR_BIT] >> column % CHAR_BIT & 1;
}

size_t bucket_size(const struct bucket *bucket)
{
    return offsetof(struct bucket, bytes) + cells_of(bucket, bucket->count);
}

bool bucket_load(struct bucket *bucket, const void *stored, size_t size)
{
    if (size < offsetof(struct bucket, bytes) || size > sizeof *bucket)
        return false;
    memcpy(bucket, stored, size);
    return bucket->count <= BUCKET_ROW_LIMIT && bucket->key_length <= INDEX_KEY_LIMIT &&
           bucket->width <= row_size(bucket) && size == bucket_size(bucket);
}

/* Several buckets should share a page of the tree, unless the keys are so long that the model would be most of each. */
bool bucket_is_full(const struct bucket *bucket)
{
    enum { ENOUGH_BYTES = 1024, ENOUGH_ROWS = 8 };
    return bucket->count == BUCKET_ROW_LIMIT || (bucket->count >= ENOUGH_ROWS && bucket_size(bucket) >= ENOUGH_BYTES);
}

/* ---- Packing ---- */

static void unpack_row(const struct bucket *bucket, unsigned row, uint8_t *restrict whole)
{
    unsigned size = row_size(bucket);
    const uint8_t *bits = bucket->bytes + size, *cell = bucket->bytes + cells_of(bucket, row);
    memcpy(whole, bucket->bytes, size);
    for (unsigned first = 0; first < size; first += CHAR_BIT)
        for (unsigned left = *bits++; left != 0; left &= left - 1)
            whole[first + (unsigned)__builtin_ctz(left)] = *cell++;
}

static void pack_row(struct bucket *bucket, unsigned row, const uint8_t *restrict whole)
{
    unsigned size = row_size(bucket);
    const uint8_t *bits = bucket->bytes + size;
    uint8_t *cell = bucket->bytes + cells_of(bucket, row);
    for (unsigned first = 0; first < size; first += CHAR_BIT)
        for (unsigned left = *bits++; left != 0; left &= left - 1)
            *cell++ = whole[first + (unsigned)__builtin_ctz(left)];
}

/* Makes every column vary in which a row differs from the model. The cells are then to be packed again. */
static void widen_for(struct bucket *bucket, const uint8_t *whole)
{
    unsigned size = row_size(bucket);
    uint8_t *bits = bucket->bytes + size;
    for (unsigned column = 0; column < size; column++)
        if (!varies(bits, column) && whole[column] != bucket->bytes[column]) {
            bits[column / CHAR_BIT] |= (uint8_t)(1 << column % CHAR_BIT);
            bucket->width++;
        }
}

static bool fits(const struct bucket *bucket, const uint8_t *whole)
{
    unsigned size = row_size(bucket);
    for (unsigned column = 0; column < size; column++)
        if (!varies(bucket->bytes + size, column) && whole[column] != bucket->bytes[column])
            return false;
    return true;
}

static void unpack_all(const struct bucket *bucket, whole_row *table)
{
    for (unsigned row = 0; row < bucket->count; row++)
        unpack_row(bucket, row, table[row]);
}

static void pack_all(struct bucket *bucket, whole_row *table)
{
    for (unsigned row = 0; row < bucket->count; row++)
        pack_row(bucket, row, table[row]);
}

/* Leaves the bucket with no rows, and no column that varies. */
static void start_with_model(struct bucket *bucket, const uint8_t *whole, uint32_t key_length)
{
    bucket->count = bucket->width = 0;
    bucket->key_length = (uint16_t)key_length;
    memset(bucket->bytes, 0, cells_of(bucket, 0));
    memcpy(bucket->bytes, whole, row_size(bucket));
}

static void fill(struct bucket *bucket, whole_row *table, unsigned count, uint32_t key_length)
{
    start_with_model(bucket, table[0], key_length);
    for (unsigned row = 1; row < count; row++)
        widen_for(bucket, table[row]);
    bucket->count = (uint16_t)count;
    pack_all(bucket, table);
}

/* Puts a key and a location together in `whole`, and sees to it that the bucket can hold that row. */
static void prepare_row(struct bucket *bucket, uint8_t *whole, const uint8_t *key, uint32_t length,
                        log_location location)
{
    whole_row table[BUCKET_ROW_LIMIT];
    memcpy(whole, key, length);
    store64(whole + length, location);
    if (bucket->count == 0) {
        start_with_model(bucket, whole, length);
    } else if (!fits(bucket, whole)) {
        unpack_all(bucket, table);
        widen_for(bucket, whole);
        pack_all(bucket, table);
    }
}

/* ---- Searching ---- */

/* A key as the cells see it: its bytes in the columns that vary, up to the first where it departs from the model. */
struct probe {
    uint8_t cells[INDEX_KEY_LIMIT];
    unsigned length;
    int tie; /* how a row that starts with those cells compares with the key */
};

static void make_probe(const struct bucket *bucket, const uint8_t *key, uint32_t length, struct probe *probe)
{
    const uint8_t *model = bucket->bytes, *bits = model + row_size(bucket);
    unsigned common = MINIMUM(length, bucket->key_length), cells = 0, column = 0;
    for (; column < common && (varies(bits, column) || model[column] == key[column]); column++)
        if (varies(bits, column))
            probe->cells[cells++] = key[column];
    probe->length = cells;
    probe->tie = column < common ? model[column] - key[column] : bucket->key_length - (int)length;
}

static int compare_row(const uint8_t *cells, const struct probe *probe)
{
    int order = memcmp(cells, probe->cells, probe->length);
    return order != 0 ? order : probe->tie;
}

unsigned bucket_search(const struct bucket *bucket, const uint8_t *key, uint32_t length, bool *found)
{
    struct probe probe;
    make_probe(bucket, key, length, &probe);
    const uint8_t *cells = bucket->bytes + cells_of(bucket, 0);
    unsigned low = 0, high = bucket->count;
    while (low < high) {
        unsigned middle = (low + high) / 2;
        bool below = compare_row(cells + (size_t)middle * bucket->width, &probe) < 0;
        low = below ? middle + 1 : low;
        high = below ? high : middle;
    }
    *found = low < bucket->count && compare_row(cells + (size_t)low * bucket->width, &probe) == 0;
    return low;
}

log_location bucket_get(const struct bucket *bucket, unsigned row, uint8_t *key)
{
    whole_row whole;
    unpack_row(bucket, row, whole);
    memcpy(key, whole, bucket->key_length);
    return load64(whole + bucket->key_length);
}

/* ---- Changing ---- */

/* Moves the rows from `from` onward so that they start at `to`. */
static void shift_rows(struct bucket *bucket, unsigned from, unsigned to)
{
    memmove(bucket->bytes + cells_of(bucket, to), bucket->bytes + cells_of(bucket, from),
            (size_t)(bucket->count - from) * bucket->width);
    bucket->count = (uint16_t)(bucket->count + to - from);
}

void bucket_insert(struct bucket *bucket, unsigned row, const uint8_t *key, uint32_t length, log_location location)
{
    whole_row whole;
    prepare_row(bucket, whole, key, length, location);
    shift_rows(bucket, row, row + 1);
    pack_row(bucket, row, whole);
}

void bucket_remove(struct bucket *bucket, unsigned row)
{
    shift_rows(bucket, row + 1, row);
}

void bucket_replace(struct bucket *bucket, unsigned row, const uint8_t *key, log_location location)
{
    whole_row whole;
    prepare_row(bucket, whole, key, bucket->key_length, location);
    pack_row(bucket, row, whole);
}

void bucket_split(struct bucket *bucket, struct bucket *upper)
{
    whole_row table[BUCKET_ROW_LIMIT];
    unsigned staying = bucket->count / 2U;
    unpack_all(bucket, table);
    fill(upper, table + staying, bucket->count - staying, bucket->key_length);
    fill(bucket, table, staying, bucket->key_length);
}

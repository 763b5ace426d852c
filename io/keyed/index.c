#include "io/keyed/index.h"

#include <string.h>

#include "base/memory.h"

/* What stands in the tree before all the buckets. Like LMDB's own pages, it is in the byte order of the host. */
struct summary {
    uint64_t layout, edition, covered, live;
};

enum { LAYOUT = 2 };

static const MDB_val summary_key = { 1, (uint8_t[]){ 0 } };

static enum io_status outcome(const struct index *index, int code, struct problem *problem)
{
    return code == 0 ? IO_OK
                     : IO_PROBLEM(IO_FAILED, problem, "%s: its index fails: %s", index->name, mdb_strerror(code));
}

/* ---- Keys ---- */

void index_key_set(struct index_key *key, unsigned number, const uint8_t *bytes, uint32_t length)
{
    key->number = (uint8_t)number;
    key->length = length;
    if (length > 0)
        memcpy(key->bytes, bytes, length);
}

static MDB_val key_in_tree(const struct index_key *key)
{
    return (MDB_val){ 1 + key->length, (void *)&key->number };
}

/* False, with an empty key, if the one from the tree does not belong to this index. */
static bool take_key(struct index_key *key, unsigned number, MDB_val from)
{
    const uint8_t *bytes = from.mv_data;
    bool belongs = from.mv_size > 0 && from.mv_size <= 1 + INDEX_KEY_LIMIT && bytes[0] == number;
    index_key_set(key, number, belongs ? bytes + 1 : NULL, belongs ? (uint32_t)from.mv_size - 1 : 0);
    return belongs;
}

static bool is_below(const struct index_key *key, const struct index_key *other)
{
    int order = memcmp(key->bytes, other->bytes, MINIMUM(key->length, other->length));
    return order != 0 ? order < 0 : key->length < other->length;
}

/* ---- Holding a bucket ---- */

/* One that is empty leaves its range of keys to the bucket before it. */
static int store_bucket(struct index *index, const struct index_key *floor, struct bucket *bucket)
{
    index->buckets_changed++;
    if (bucket->count == 0)
        return tree_remove(&index->tree, key_in_tree(floor));
    return tree_put(&index->tree, key_in_tree(floor), (MDB_val){ bucket_size(bucket), bucket });
}

static int release(struct index *index)
{
    struct held_bucket *held = &index->held;
    int code = held->changed ? store_bucket(index, &held->floor, &held->bucket) : 0;
    held->changed = false;
    return code;
}

/* Holds the bucket of an index that lies below a cut through the tree. Where there is none, it holds an empty one that
 * starts with the index. `key` may be the floor or the ceiling of what is held. */
static int hold_below(struct index *index, unsigned number, MDB_val key, enum cut cut)
{
    struct held_bucket *held = &index->held;
    struct neighbours found;
    int code = release(index);
    if (code == 0)
        code = tree_cut(&index->tree, key, cut, &found);
    if (code != 0)
        return code;
    held->bucket.count = 0;
    take_key(&held->ceiling, number, found.upper_key);
    if (!take_key(&held->floor, number, found.lower_key))
        return 0;
    return bucket_load(&held->bucket, found.lower_value.mv_data, found.lower_value.mv_size) ? 0 : MDB_CORRUPTED;
}

static bool is_last(const struct held_bucket *held)
{
    return held->ceiling.length == 0;
}

static int hold_bucket_of(struct index *index, const struct index_key *key)
{
    const struct held_bucket *held = &index->held;
    bool is_held = held->floor.number == key->number && !is_below(key, &held->floor) &&
                   (is_last(held) || is_below(key, &held->ceiling));
    return is_held ? 0 : hold_below(index, key->number, key_in_tree(key), CUT_AFTER);
}

static int hold_last(struct index *index, unsigned number)
{
    uint8_t following = (uint8_t)(number + 1);
    bool is_held = index->held.floor.number == number && is_last(&index->held);
    return is_held ? 0 : hold_below(index, number, (MDB_val){ 1, &following }, CUT_BEFORE);
}

/* ---- Transactions ---- */

static int read_summary(struct index *index)
{
    MDB_val value;
    struct summary summary = { 0 };
    int code = tree_get(&index->tree, summary_key, &value);
    if (code == 0 && value.mv_size == sizeof summary)
        memcpy(&summary, value.mv_data, sizeof summary);
    index->edition = summary.layout == LAYOUT ? summary.edition : 0;
    index->covered = summary.covered;
    index->live = summary.live;
    return code == MDB_NOTFOUND ? 0 : code;
}

enum io_status index_restart(struct index *index, struct problem *problem)
{
    index->held.floor.number = 0;
    index->held.changed = false;
    index->keys_changed = index->buckets_changed = 0;
    int code = tree_begin(&index->tree);
    return outcome(index, code == 0 ? read_summary(index) : code, problem);
}

/* Each bucket that is changed may keep a page in memory until the commit, but no more than the tree has. And what has
 * not been committed must be applied again by the next process, should this one be killed. */
bool index_commit_is_due(const struct index *index)
{
    enum { PAGES_IN_MEMORY = 2048, KEYS_TO_APPLY_AGAIN = 131072 };
    return index->keys_changed >= KEYS_TO_APPLY_AGAIN ||
           (index->buckets_changed >= PAGES_IN_MEMORY && tree_pages(&index->tree) > PAGES_IN_MEMORY);
}

enum io_status index_commit(struct index *index, struct problem *problem)
{
    struct summary summary = { LAYOUT, index->edition, index->covered, index->live };
    int code = release(index);
    if (code == 0)
        code = tree_put(&index->tree, summary_key, (MDB_val){ sizeof summary, &summary });
    if (code == 0)
        code = tree_commit(&index->tree);
    return code == 0 ? index_restart(index, problem) : outcome(index, code, problem);
}

enum io_status index_open(struct index *index, const char *path, bool read_only, const char *name,
                          struct problem *problem)
{
    index->name = name;
    int code = tree_open(&index->tree, path, read_only);
    enum io_status status = code == 0 ? index_restart(index, problem) : outcome(index, code, problem);
    if (status != IO_OK)
        index_close(index);
    return status;
}

void index_close(struct index *index)
{
    tree_close(&index->tree);
}

/* ---- Seeking ---- */

/* Each of these leaves a row of the held bucket in `row`, or gives MDB_NOTFOUND. */

static int row_at_or_after(struct index *index, unsigned *row)
{
    const struct held_bucket *held = &index->held;
    int code = 0;
    for (; code == 0 && *row == held->bucket.count; *row = 0)
        code = is_last(held) ? MDB_NOTFOUND
                             : hold_below(index, held->floor.number, key_in_tree(&held->ceiling), CUT_AFTER);
    return code;
}

static int row_before(struct index *index, unsigned *row)
{
    const struct held_bucket *held = &index->held;
    int code = 0;
    for (; code == 0 && *row == 0; *row = held->bucket.count)
        code = held->floor.length == 0 ? MDB_NOTFOUND
                                       : hold_below(index, held->floor.number, key_in_tree(&held->floor), CUT_BEFORE);
    --*row;
    return code;
}

static int last_row(struct index *index, unsigned number, unsigned *row)
{
    int code = hold_last(index, number);
    *row = index->held.bucket.count;
    return code == 0 ? row_before(index, row) : code;
}

static int row_by_key(struct index *index, const struct index_key *key, enum seek seek, unsigned *row)
{
    bool present;
    int code = hold_bucket_of(index, key);
    if (code != 0)
        return code;
    *row = bucket_search(&index->held.bucket, key->bytes, key->length, &present);
    if (seek == SEEK_EQUAL)
        return present ? 0 : MDB_NOTFOUND;
    *row += seek == SEEK_AFTER && present;
    return seek == SEEK_BEFORE ? row_before(index, row) : row_at_or_after(index, row);
}

enum io_status index_seek(struct index *index, const struct index_key *key, enum seek seek, struct place *found,
                          struct problem *problem)
{
    unsigned row = 0;
    int code = seek == SEEK_LAST ? last_row(index, key->number, &row) : row_by_key(index, key, seek, &row);
    if (code != 0)
        return code == MDB_NOTFOUND ? IO_NOT_FOUND : outcome(index, code, problem);
    found->key.number = key->number;
    found->key.length = index->held.bucket.key_length;
    found->location = bucket_get(&index->held.bucket, row, found->key.bytes);
    return IO_OK;
}

/* ---- Changing ---- */

/* Loading in the order of the keys leaves each bucket full, where a split would leave it half empty. */
static int start_last_bucket(struct index *index, const struct index_key *key)
{
    int code = release(index);
    index_key_set(&index->held.floor, key->number, key->bytes, key->length);
    index->held.bucket.count = 0;
    return code;
}

static int split_held_bucket(struct index *index)
{
    struct held_bucket *held = &index->held;
    struct bucket upper;
    bucket_split(&held->bucket, &upper);
    held->changed = true;
    held->ceiling.length = upper.key_length;
    bucket_get(&upper, 0, held->ceiling.bytes);
    return store_bucket(index, &held->ceiling, &upper);
}

/* The bucket of the key is held, and it belongs at `row`. */
static int insert(struct index *index, const struct index_key *key, unsigned row, log_location location)
{
    struct bucket *bucket = &index->held.bucket;
    if (bucket->count > 0 && bucket->key_length != key->length)
        return MDB_BAD_VALSIZE;
    if (bucket_is_full(bucket)) {
        int code =
            row == bucket->count && is_last(&index->held) ? start_last_bucket(index, key) : split_held_bucket(index);
        if (code != 0 || (code = hold_bucket_of(index, key)) != 0)
            return code;
        row = bucket_search(bucket, key->bytes, key->length, &(bool){ false });
    }
    bucket_insert(bucket, row, key->bytes, key->length, location);
    return 0;
}

enum io_status index_set(struct index *index, const struct index_key *key, log_location location,
                         log_location *previous, struct problem *problem)
{
    struct bucket *bucket = &index->held.bucket;
    uint8_t same_key[INDEX_KEY_LIMIT];
    bool present;
    *previous = 0;
    int code = hold_bucket_of(index, key);
    if (code != 0)
        return outcome(index, code, problem);
    unsigned row = bucket_search(bucket, key->bytes, key->length, &present);
    if (present)
        *previous = bucket_get(bucket, row, same_key);
    if (present && location)
        bucket_replace(bucket, row, key->bytes, location);
    else if (present)
        bucket_remove(bucket, row);
    else if (location)
        code = insert(index, key, row, location);
    index->held.changed = true;
    index->keys_changed++;
    return outcome(index, code, problem);
}

#include "io/keyed/directory.h"

#include <stdlib.h>
#include <string.h>

#include "base/big_endian.h"
#include "base/memory.h"

struct listed_node {
    MDB_val key, value;
};

static unsigned __int128 head_of(MDB_val key)
{
    uint8_t bytes[sizeof(unsigned __int128)] = { 0 };
    memcpy(bytes, key.mv_data, MINIMUM(key.mv_size, sizeof bytes));
    return (unsigned __int128)load64(bytes) << 64 | load64(bytes + 8);
}

void directory_empty(struct directory *directory)
{
    free(directory->heads);
    free(directory->nodes);
    *directory = (struct directory){ 0 };
}

void directory_fill(struct directory *directory, MDB_cursor *cursor, size_t count)
{
    *directory = (struct directory){ .count = count,
                                     .heads = memory_resize(NULL, count * sizeof *directory->heads),
                                     .nodes = memory_resize(NULL, count * sizeof *directory->nodes) };
    for (size_t i = 0; i < count; i++) {
        struct listed_node *node = &directory->nodes[i];
        if (mdb_cursor_get(cursor, &node->key, &node->value, i == 0 ? MDB_FIRST : MDB_NEXT) != 0) {
            directory_empty(directory);
            return;
        }
        directory->heads[i] = head_of(node->key);
    }
}

/* As LMDB orders them: a key comes before the longer ones that start with it. */
static bool lies_below(MDB_val listed, MDB_val key, enum cut cut)
{
    int order = memcmp(listed.mv_data, key.mv_data, MINIMUM(listed.mv_size, key.mv_size));
    return order != 0 ? order < 0 : listed.mv_size < key.mv_size + (cut == CUT_AFTER);
}

static size_t nodes_below(const struct directory *directory, MDB_val key, enum cut cut)
{
    unsigned __int128 head = head_of(key);
    size_t low = 0;
    for (size_t left = directory->count; left > 0; left /= 2) {
        size_t middle = low + left / 2;
        __builtin_prefetch(&directory->heads[low + left / 4]);
        __builtin_prefetch(&directory->heads[middle + left / 4]);
        __builtin_prefetch(&directory->nodes[left < 8 ? middle : 0]);
        bool below = directory->heads[middle] < head;
        if (__builtin_expect(directory->heads[middle] == head, false))
            below = lies_below(directory->nodes[middle].key, key, cut);
        low += below * (left - left / 2); /* a branch here would be mispredicted half the time */
    }
    return low;
}

void directory_cut(const struct directory *directory, MDB_val key, enum cut cut, struct neighbours *found)
{
    size_t below = nodes_below(directory, key, cut);
    *found = (struct neighbours){ 0 };
    if (below > 0) {
        found->lower_key = directory->nodes[below - 1].key;
        found->lower_value = directory->nodes[below - 1].value;
        for (size_t at = 0; at < MINIMUM(found->lower_value.mv_size, 1024); at += 64)
            __builtin_prefetch((const uint8_t *)found->lower_value.mv_data + at);
    }
    if (below < directory->count)
        found->upper_key = directory->nodes[below].key;
}

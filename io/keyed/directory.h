/* A list of the nodes of a tree, in order, for a process that searches it often and does not change it.
 *
 * A search of a large tree waits for memory at each node that it compares, since they lie pages apart. Here the first
 * bytes of all the keys lie together. The list points into the tree, so it must be emptied before that changes. */
#pragma once

#include <lmdb.h>
#include <stdbool.h>
#include <stdint.h>

/* The two sides of a cut through the keys. A key that there is none of has a size of 0. */
struct neighbours {
    MDB_val lower_key, lower_value, upper_key;
};

enum cut { CUT_BEFORE, CUT_AFTER };

enum { DIRECTORY_LIMIT = 32768 }; /* nodes, in 1.5M */

/* A zeroed one is empty. */
struct directory {
    size_t count;
    unsigned __int128 *heads; /* the first bytes of each key, as a number */
    struct listed_node *nodes;
};

/* `count` is the number of nodes in the cursor's tree. If they cannot all be read, it stays empty. */
void directory_fill(struct directory *directory, MDB_cursor *cursor, size_t count);
void directory_empty(struct directory *directory);

/* It is not empty. */
void directory_cut(const struct directory *directory, MDB_val key, enum cut cut, struct neighbours *found);

/* The LMDB file under an index, with the one transaction that a process has on it.
 *
 * LMDB's own locks are off; callers hold the guard of the data set. A function that gives an int gives 0 or a code for
 * mdb_strerror. What a search finds is valid until the next change. */
#pragma once

#include <lmdb.h>
#include <stdbool.h>

struct tree {
    MDB_env *environment; /* NULL if it is not open */
    MDB_txn *transaction;
    MDB_cursor *cursor;
    bool read_only;
};

/* It is to be closed even if this fails. */
int tree_open(struct tree *tree, const char *path, bool read_only);
void tree_close(struct tree *tree);

int tree_begin(struct tree *tree); /* from what was last committed, by any process */
int tree_commit(struct tree *tree);

int tree_descriptor(const struct tree *tree);
size_t tree_pages(const struct tree *tree);

int tree_get(struct tree *tree, MDB_val key, MDB_val *value); /* or MDB_NOTFOUND */
int tree_put(struct tree *tree, MDB_val key, MDB_val value);
int tree_remove(struct tree *tree, MDB_val key); /* if it is there */

/* The two sides of a cut through the keys. A key that there is none of has a size of 0. */
struct neighbours {
    MDB_val lower_key, lower_value, upper_key;
};

enum cut { CUT_BEFORE, CUT_AFTER };

int tree_cut(struct tree *tree, MDB_val key, enum cut cut, struct neighbours *found);

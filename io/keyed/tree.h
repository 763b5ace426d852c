/* The LMDB file under an index, with the one transaction that a process has on it.
 *
 * LMDB's own locks are off; callers hold the guard of the data set. A function that gives an int gives 0 or a code for
 * mdb_strerror. What a search finds is valid until the next change. */
#pragma once

#include "io/keyed/directory.h"

struct tree {
    MDB_env *environment; /* NULL if it is not open */
    MDB_txn *transaction;
    MDB_cursor *cursor;
    bool read_only;
    size_t cuts; /* since the last change */
    struct directory directory;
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

int tree_cut(struct tree *tree, MDB_val key, enum cut cut, struct neighbours *found);

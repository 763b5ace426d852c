#include "io/keyed/tree.h"

#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"

enum { GROWTH_ROOM = 256 << 20 };

int tree_open(struct tree *tree, const char *path, bool read_only)
{
    *tree = (struct tree){ .read_only = read_only };
    unsigned flags = MDB_NOSUBDIR | MDB_NOLOCK | MDB_NOSYNC | MDB_NOTLS | (read_only ? MDB_RDONLY : 0);
    int code = mdb_env_create(&tree->environment);
    if (code == 0)
        code = mdb_env_set_mapsize(tree->environment, GROWTH_ROOM);
    return code == 0 ? mdb_env_open(tree->environment, path, flags, 0600) : code;
}

static void prepare_to_change(struct tree *tree)
{
    tree->cuts = 0;
    directory_empty(&tree->directory);
}

static void end_transaction(struct tree *tree)
{
    prepare_to_change(tree);
    if (tree->cursor)
        mdb_cursor_close(tree->cursor);
    if (tree->transaction)
        mdb_txn_abort(tree->transaction);
    tree->cursor = NULL;
    tree->transaction = NULL;
}

void tree_close(struct tree *tree)
{
    end_transaction(tree);
    if (tree->environment)
        mdb_env_close(tree->environment);
    tree->environment = NULL;
}

int tree_descriptor(const struct tree *tree)
{
    int descriptor = -1;
    mdb_env_get_fd(tree->environment, &descriptor);
    return descriptor;
}

static MDB_stat statistics_of(const struct tree *tree)
{
    MDB_stat statistics = { 0 };
    mdb_stat(tree->transaction, mdb_cursor_dbi(tree->cursor), &statistics);
    return statistics;
}

size_t tree_pages(const struct tree *tree)
{
    MDB_stat statistics = statistics_of(tree);
    return statistics.ms_branch_pages + statistics.ms_leaf_pages + statistics.ms_overflow_pages;
}

/* The map must reach past whatever this transaction, or another process, adds to the file. */
static int make_room(struct tree *tree)
{
    struct stat status;
    MDB_envinfo information;
    mdb_env_info(tree->environment, &information);
    size_t size = fstat(tree_descriptor(tree), &status) == 0 ? (size_t)status.st_size : 0;
    if (size + GROWTH_ROOM / 2 <= information.me_mapsize)
        return 0;
    return mdb_env_set_mapsize(tree->environment, round_up(2 * size, GROWTH_ROOM) + GROWTH_ROOM);
}

int tree_begin(struct tree *tree)
{
    MDB_dbi database;
    end_transaction(tree);
    int code = make_room(tree);
    if (code == 0)
        code = mdb_txn_begin(tree->environment, NULL, tree->read_only ? MDB_RDONLY : 0, &tree->transaction);
    if (code == 0)
        code = mdb_dbi_open(tree->transaction, NULL, 0, &database);
    return code == 0 ? mdb_cursor_open(tree->transaction, database, &tree->cursor) : code;
}

int tree_commit(struct tree *tree)
{
    prepare_to_change(tree);
    int code = mdb_txn_commit(tree->transaction); /* which frees it and its cursor, come what may */
    tree->transaction = NULL;
    tree->cursor = NULL;
    return code;
}

int tree_get(struct tree *tree, MDB_val key, MDB_val *value)
{
    return mdb_cursor_get(tree->cursor, &key, value, MDB_SET);
}

int tree_put(struct tree *tree, MDB_val key, MDB_val value)
{
    prepare_to_change(tree);
    return mdb_cursor_put(tree->cursor, &key, &value, 0);
}

int tree_remove(struct tree *tree, MDB_val key)
{
    prepare_to_change(tree);
    int code = tree_get(tree, key, &(MDB_val){ 0 });
    return code == 0 ? mdb_cursor_del(tree->cursor, 0) : code == MDB_NOTFOUND ? 0 : code;
}

static bool is_same_key(MDB_val one, MDB_val other)
{
    return one.mv_size == other.mv_size && memcmp(one.mv_data, other.mv_data, one.mv_size) == 0;
}

static int move_cursor(struct tree *tree, MDB_cursor_op move, MDB_val *key, MDB_val *value)
{
    int code = mdb_cursor_get(tree->cursor, key, value, move);
    if (code != 0)
        key->mv_size = 0;
    return code == MDB_NOTFOUND ? 0 : code;
}

static int cut_with_cursor(struct tree *tree, MDB_val key, enum cut cut, struct neighbours *found)
{
    MDB_val ignored;
    found->upper_key = key;
    int code = move_cursor(tree, MDB_SET_RANGE, &found->upper_key, &ignored);
    if (code == 0 && cut == CUT_AFTER && is_same_key(found->upper_key, key))
        code = move_cursor(tree, MDB_NEXT, &found->upper_key, &ignored);
    if (code != 0)
        return code;
    return move_cursor(tree, found->upper_key.mv_size ? MDB_PREV : MDB_LAST, &found->lower_key, &found->lower_value);
}

/* A directory has been paid for once there have been more cuts than a walk through all the nodes would make. */
static void consider_directory(struct tree *tree)
{
    enum { CUTS_BETWEEN_LOOKS = 256 };
    if (++tree->cuts % CUTS_BETWEEN_LOOKS != 0)
        return;
    size_t nodes = statistics_of(tree).ms_entries;
    if (nodes > 0 && nodes <= DIRECTORY_LIMIT && nodes < tree->cuts)
        directory_fill(&tree->directory, tree->cursor, nodes);
}

int tree_cut(struct tree *tree, MDB_val key, enum cut cut, struct neighbours *found)
{
    if (tree->directory.count == 0) {
        consider_directory(tree);
        return cut_with_cursor(tree, key, cut, found);
    }
    directory_cut(&tree->directory, key, cut, found);
    return 0;
}

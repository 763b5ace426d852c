/* One process's view of a keyed data set: its log, and an index that is kept abreast of the log.
 *
 * The index file, `.NAME.index`, is never synchronized. It is trusted if this job wrote it last, or if it has the
 * checksum that the last close noted in the record file. Otherwise it is made again: in its place by an updater, and
 * for the moment, in the temporary directory, by a reader.
 *
 * Callers hold the guard of the data set. After a failure a view is only fit to be closed. */
#pragma once

#include "io/keyed/index.h"

struct view {
    const struct host_file *file;
    const struct header *header;
    struct store_guard *guard;
    bool writable;
    uint64_t generation; /* of the guard, when the index was last started */
    struct log log;
    struct index index;
    bool index_is_private;
};

/* Opens the log alone. view_catch_up opens the index. */
enum io_status view_open(struct view *view, const struct host_file *file, const struct header *header, bool writable,
                         size_t buffer_space, struct problem *problem);
void view_close(struct view *view);

enum io_status view_catch_up(struct view *view, struct problem *problem);

/* IO_DUPLICATE, and no change, if another record has one of its unique alternate keys. */
enum io_status view_put(struct view *view, const struct index_key *key, const uint8_t *data, uint32_t length,
                        struct problem *problem);
enum io_status view_remove(struct view *view, const struct index_key *key, struct problem *problem);

/* Leaves the two files so that the next open need not make the index again. It does not synchronize. */
enum io_status view_seal(struct view *view, struct problem *problem);

/* For a successor: its index follows it once it has been committed, or is removed if it is not. */
void view_install_index(const struct host_file *file);
void view_remove_successor_index(const struct host_file *file);

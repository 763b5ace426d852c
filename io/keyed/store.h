/* A keyed data set that is open in a job step: the part in shared memory, from which each process gets its view.
 * It reclaims the space of rewritten and deleted records by copying the others to a successor. */
#pragma once

#include "io/data_set.h"
#include "io/keyed/view.h"

struct store {
    uint64_t serial;
    struct host_file file;
    struct header header;
    bool writable;
    uint32_t buffer_space; /* for the cache of each view */
    uint64_t compact_from; /* the end of the log before which no compaction is tried */
};

/* The file is open, and for store_open has this header. store_create replaces what it holds. */
enum io_status store_open(struct store *store, bool writable, const struct data_set_position *resume,
                          struct problem *problem);
enum io_status store_create(struct store *store, struct problem *problem);

/* Takes the guard and gives this process's view, up to date; or gives NULL, without the guard. */
struct view *store_enter(struct store *store, bool changing, struct problem *problem);
enum io_status store_leave(struct store *store, enum io_status status); /* returns the status */

bool store_was_never_loaded(const struct store *store, const struct view *view);

/* IO_DUPLICATE if it is to be unique and is not. */
enum io_status store_add_alternate(struct store *store, struct alternate alternate, struct problem *problem);

enum io_status store_checkpoint(struct store *store, struct data_set_position *position, struct problem *problem);
enum io_status store_close(struct store *store, bool abandoning, struct problem *problem);

#include "io/keyed/store.h"

#include <stdlib.h>

#include "base/memory.h"
#include "io/access_method.h"
#include "io/ring.h"

/* A compaction is due once there is more waste than live data, and more than is tolerated. While it is open, a data set
 * tolerates a multiple of its live data, within bounds, since each compaction waits for the disk. */
enum {
    WASTE_AT_CLOSE = 64 << 10,
    WASTE_MULTIPLE = 3,
    LEAST_WASTE_WHILE_OPEN = 4 << 20,
    MOST_WASTE_WHILE_OPEN = 16 << 20
};

struct own_view {
    struct own_view *next;
    uint64_t store_serial, file_serial;
    struct view view;
};

static struct own_view *own_views;

static struct own_view **link_to(const struct store *store)
{
    struct own_view **link = &own_views;
    while (*link && (*link)->store_serial != store->serial)
        link = &(*link)->next;
    return link;
}

static void drop(struct own_view **link)
{
    struct own_view *own = *link;
    if (own) {
        *link = own->next;
        view_close(&own->view);
        free(own);
    }
}

void keyed_end_task(void)
{
    while (own_views)
        drop(&own_views);
}

static struct store_guard *guard_of(const struct store *store)
{
    return sharing_guard(store->header.identity);
}

/* Another file of the job may have compacted the data set. One that has been replaced is another data set, and a
 * reader goes on with the one that it opened. */
static enum io_status follow_compaction(struct store *store, struct problem *problem)
{
    if (!host_file_is_superseded(&store->file))
        return IO_OK;
    struct host_file next;
    struct header header;
    enum io_status status =
        host_file_open_again(&next, &store->file, store->writable ? CLAIM_UPDATE : CLAIM_READ, problem);
    if (status == IO_OK)
        status = header_read(&header, &next, problem);
    if (status == IO_OK && header.identity == store->header.identity) {
        drop(link_to(store));
        host_file_close(&store->file);
        store->header = header;
        store->file = next;
        return IO_OK;
    }
    host_file_close(&next);
    if (!store->writable)
        return IO_OK;
    return status == IO_OK ? IO_PROBLEM(IO_FAILED, problem, "%s has been replaced while it was open", store->file.name)
                           : status;
}

static struct view *open_own_view(struct store *store, struct problem *problem)
{
    struct own_view *own = *link_to(store);
    if (own && own->file_serial == store->file.serial && own->view.generation == guard_of(store)->generation)
        return &own->view;
    if (follow_compaction(store, problem) != IO_OK)
        return NULL;
    own = *link_to(store);
    if (own && own->file_serial == store->file.serial)
        return &own->view;
    drop(link_to(store));
    own = *link_to(store) = memory_new(sizeof *own);
    own->store_serial = store->serial;
    own->file_serial = store->file.serial;
    enum io_status status =
        view_open(&own->view, &store->file, &store->header, store->writable, store->buffer_space, problem);
    return status == IO_OK ? &own->view : NULL;
}

static struct view *current_view(struct store *store, struct problem *problem)
{
    struct view *view = open_own_view(store, problem);
    return view && view_catch_up(view, problem) == IO_OK ? view : NULL;
}

/* An edition is random, but never 0. It is odd if records were put in the data set before its record file began. */
static uint64_t new_edition(bool was_loaded)
{
    return (sharing_random() | 1) << 1 | was_loaded;
}

bool store_was_never_loaded(const struct store *store, const struct view *view)
{
    return store->header.edition % 2 == 0 && log_end(&view->log) == 0;
}

/* ---- Compaction ---- */

static enum io_status copy_records(struct view *from, struct view *to, struct problem *problem)
{
    struct place place = { .key.number = PRIME_INDEX };
    struct log_entry entry;
    enum io_status status;
    while ((status = index_seek(&from->index, &place.key, SEEK_AFTER, &place, problem)) == IO_OK) {
        status = log_fetch(&from->log, place.location, &entry, problem);
        if (status == IO_OK)
            status = view_put(to, &place.key, entry.data, entry.data_length, problem);
        if (status != IO_OK)
            return status;
    }
    return status == IO_NOT_FOUND ? IO_OK : status;
}

/* The view is sealed. The guard's generation sends the other processes to look for a new record file. */
static enum io_status make_stable(struct view *view, struct host_file *file, struct problem *problem)
{
    bool replacing = file->replacing;
    if (replacing)
        view->generation = ++view->guard->generation;
    bool saved = host_file_commit(file, problem);
    if (replacing && !file->replacing)
        view_install_index(file);
    if (saved && !file->temporary)
        log_mark_stable(&view->log);
    return saved ? IO_OK : IO_FAILED;
}

static enum io_status fill_successor(struct view *from, struct host_file *file, const struct header *header,
                                     struct problem *problem)
{
    struct view to = { 0 };
    enum io_status status = log_create(file, header, problem);
    if (status == IO_OK)
        status = view_open(&to, file, header, true, 0, problem);
    if (status == IO_OK)
        status = view_catch_up(&to, problem);
    if (status == IO_OK)
        status = copy_records(from, &to, problem);
    if (status == IO_OK)
        status = view_seal(&to, problem);
    if (status == IO_OK)
        status = make_stable(&to, file, problem);
    view_close(&to);
    return status;
}

/* Afterwards the view is gone. */
static enum io_status compact(struct store *store, struct view *view, struct header header, struct problem *problem)
{
    struct host_file successor;
    header.edition = new_edition(!store_was_never_loaded(store, view));
    store->compact_from = 2 * log_end(&view->log); /* in case it fails */
    enum io_status status = host_file_open_successor(&successor, &store->file, problem);
    if (status != IO_OK)
        return status;
    status = fill_successor(view, &successor, &header, problem);
    drop(link_to(store));
    if (successor.replacing) {
        view_remove_successor_index(&successor);
        host_file_close(&successor);
        return status;
    }
    host_file_close(&store->file);
    store->header = header;
    store->file = successor;
    store->compact_from = 0;
    return status;
}

/* Where no index file could be made beside the data set, no successor can. */
static bool is_wasteful(const struct store *store, const struct view *view, uint64_t tolerated)
{
    uint64_t end = view->index.covered, live = view->index.live;
    return end - live > MAXIMUM(live, tolerated) && end >= store->compact_from && !store->file.replacing &&
           !view->index_is_private;
}

static uint64_t waste_while_open(const struct view *view)
{
    return MAXIMUM(LEAST_WASTE_WHILE_OPEN, MINIMUM(WASTE_MULTIPLE * view->index.live, MOST_WASTE_WHILE_OPEN));
}

/* ---- Entering ---- */

static void take_guard(const struct store *store)
{
    struct store_guard *guard = guard_of(store);
    if (shm_lock(&guard->lock) == LOCK_HOLDER_DIED)
        guard->generation++;
}

struct view *store_enter(struct store *store, bool changing, struct problem *problem)
{
    take_guard(store);
    struct view *view = current_view(store, problem);
    if (view && changing && is_wasteful(store, view, waste_while_open(view)))
        view = compact(store, view, store->header, problem) == IO_OK ? current_view(store, problem) : NULL;
    if (!view)
        store_leave(store, IO_FAILED);
    return view;
}

enum io_status store_leave(struct store *store, enum io_status status)
{
    if (status == IO_FAILED)
        drop(link_to(store));
    shm_unlock(&guard_of(store)->lock);
    return status;
}

enum io_status store_add_alternate(struct store *store, struct alternate alternate, struct problem *problem)
{
    struct view *view = store_enter(store, false, problem);
    if (!view)
        return IO_FAILED;
    struct header header = store->header;
    unsigned which = 0;
    while (which < header.alternate_count &&
           (header.alternates[which].offset != alternate.offset || header.alternates[which].length != alternate.length))
        which++;
    if (which == ALTERNATE_LIMIT)
        return store_leave(store,
                           IO_PROBLEM(IO_CONFLICTING, problem, "%s has %d alternate indexes, and can have no more",
                                      store->file.name, ALTERNATE_LIMIT));
    header.alternates[which] = alternate;
    header.alternate_count = MAXIMUM(header.alternate_count, which + 1);
    return store_leave(store, compact(store, view, header, problem));
}

/* ---- Opening and closing ---- */

static enum io_status go_back_to(struct store *store, struct view *view, const struct data_set_position *position,
                                 struct problem *problem)
{
    store->compact_from = UINT64_MAX;
    if (position->edition != store->header.edition || position->updater != log_note(&view->log, NOTE_UPDATER) ||
        position->offset > log_end(&view->log))
        return IO_PROBLEM(IO_FAILED, problem, "%s has been opened for update since the checkpoint", store->file.name);
    return log_cut_back(&view->log, position->offset, problem);
}

enum io_status store_open(struct store *store, bool writable, const struct data_set_position *resume,
                          struct problem *problem)
{
    store->serial = sharing_random() | 1;
    store->writable = writable;
    take_guard(store);
    struct view *view = open_own_view(store, problem);
    enum io_status status = view ? IO_OK : IO_FAILED;
    if (view && writable && resume)
        status = go_back_to(store, view, resume, problem);
    else if (view && writable)
        log_set_note(&view->log, NOTE_UPDATER, sharing_job());
    if (status == IO_OK)
        status = view_catch_up(view, problem);
    if (status != IO_OK)
        store->writable = false; /* so that its close leaves it alone */
    return store_leave(store, status == IO_OK ? IO_OK : IO_FAILED);
}

enum io_status store_create(struct store *store, struct problem *problem)
{
    struct host_file *file = &store->file;
    store->header.identity = sharing_random();
    store->header.edition = new_edition(false);
    enum io_status status = sharing_claim(host_file_descriptor(file), CLAIM_REPLACE, file->name, problem);
    if (status == IO_OK)
        status = host_file_start_over(file, 0, problem);
    if (status == IO_OK)
        status = log_create(file, &store->header, problem);
    if (!file->replacing)
        sharing_release(host_file_descriptor(file), CLAIM_REPLACE);
    return status == IO_OK ? store_open(store, true, NULL, problem) : status;
}

/* The place in the log must stay what it is, so the data set is not compacted from here on. */
enum io_status store_checkpoint(struct store *store, struct data_set_position *position, struct problem *problem)
{
    struct view *view = store_enter(store, false, problem);
    if (!view)
        return IO_FAILED;
    store->compact_from = UINT64_MAX;
    position->inode = store->file.inode;
    position->offset = log_end(&view->log);
    position->edition = store->header.edition;
    position->updater = log_note(&view->log, NOTE_UPDATER);
    enum io_status status = store->writable ? log_drain(&view->log, problem) : IO_OK;
    if (status == IO_OK && store->writable && !ring_sync(host_file_descriptor(&store->file)))
        status = host_file_failure(&store->file, "cannot be saved", problem);
    return store_leave(store, status);
}

/* A record file that gives way to a successor need not reach the disk itself. If the compaction fails, it must. */
static enum io_status save(struct store *store, struct problem *problem)
{
    struct view *view = store_enter(store, false, problem);
    if (!view)
        return IO_FAILED;
    bool compacts = is_wasteful(store, view, WASTE_AT_CLOSE);
    if (compacts && compact(store, view, store->header, problem) == IO_OK)
        return store_leave(store, IO_OK);
    struct problem secondary, *own = compacts ? &secondary : problem;
    view = compacts ? current_view(store, own) : view;
    enum io_status status = view ? view_seal(view, own) : IO_FAILED;
    if (status == IO_OK)
        status = make_stable(view, &store->file, own);
    return store_leave(store, compacts ? IO_FAILED : status);
}

enum io_status store_close(struct store *store, bool abandoning, struct problem *problem)
{
    enum io_status status = store->writable && !(abandoning && store->file.replacing) ? save(store, problem) : IO_OK;
    drop(link_to(store));
    if (store->file.replacing)
        view_remove_successor_index(&store->file);
    host_file_close(&store->file);
    return status;
}

#include "io/keyed/view.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "io/keyed/checksum.h"
#include "io/ring.h"

static bool index_path(const struct host_file *file, bool of_successor, char path[PATH_MAX])
{
    return host_path_beside(file->path, of_successor ? "new-index" : "index", path);
}

void view_install_index(const struct host_file *file)
{
    char from[PATH_MAX], to[PATH_MAX];
    if (index_path(file, true, from) && index_path(file, false, to) && rename(from, to) != 0)
        unlink(from); /* the next open makes it again */
}

void view_remove_successor_index(const struct host_file *file)
{
    char path[PATH_MAX];
    if (index_path(file, true, path))
        unlink(path);
}

enum io_status view_open(struct view *view, const struct host_file *file, const struct header *header, bool writable,
                         size_t buffer_space, struct problem *problem)
{
    *view =
        (struct view){ .file = file, .header = header, .guard = sharing_guard(header->identity), .writable = writable };
    int descriptor = host_file_descriptor(file);
    if (descriptor < 0)
        return host_file_failure(file, "cannot be opened", problem);
    enum io_status status = sharing_claim(descriptor, writable ? CLAIM_UPDATE : CLAIM_READ, file->name, problem);
    return status == IO_OK ? log_open(&view->log, file, header->edition, writable, buffer_space, problem) : status;
}

void view_close(struct view *view)
{
    index_close(&view->index);
    log_close(&view->log);
}

/* ---- Finding an index ---- */

/* The size of the file in pages, and its CRC-32; or 0 if it cannot be read. */
static uint64_t index_checksum(int descriptor)
{
    enum { PIECE = 64 * 1024, PAGE = 4096 };
    uint8_t *piece = memory_resize(NULL, PIECE);
    uint64_t size = 0;
    uint32_t sum = 0;
    ssize_t length;
    for (; (length = ring_read(descriptor, piece, PIECE, size)) > 0; size += (uint64_t)length)
        sum = checksum_add(sum, piece, (size_t)length);
    free(piece);
    return length < 0 || size == 0 ? 0 : size / PAGE << 32 | sum;
}

static bool is_trusted(const struct view *view, int descriptor)
{
    uint64_t noted = log_note(&view->log, NOTE_INDEX_CHECKSUM);
    return log_note(&view->log, NOTE_INDEX_OWNER) == sharing_job() || (noted && noted == index_checksum(descriptor));
}

static bool is_same_file(int one, int other)
{
    struct stat first, second;
    return fstat(one, &first) == 0 && fstat(other, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static bool open_trusted_index(struct view *view, const char *path)
{
    struct problem ignored;
    struct index *index = &view->index;
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
    if (descriptor < 0)
        return false;
    bool opened = is_trusted(view, descriptor) &&
                  index_open(index, path, !view->writable, view->file->name, &ignored) == IO_OK &&
                  is_same_file(descriptor, tree_descriptor(&index->tree)) && index->edition == view->header->edition &&
                  index->covered <= log_end(&view->log);
    close(descriptor);
    if (!opened)
        index_close(index);
    return opened;
}

static enum io_status commit_index(struct view *view, struct problem *problem)
{
    if (!view->index_is_private) {
        log_set_note(&view->log, NOTE_INDEX_OWNER, sharing_job());
        view->generation = ++view->guard->generation;
    }
    return index_commit(&view->index, problem);
}

/* The index shows the keys, so it is no more open to others than the records are. */
static bool make_index(struct view *view, const char *path)
{
    struct problem ignored;
    struct stat status;
    unlink(path);
    int descriptor = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (descriptor < 0)
        return false;
    if (fstat(host_file_descriptor(view->file), &status) == 0 && fchown(descriptor, (uid_t)-1, status.st_gid) == 0)
        fchmod(descriptor, status.st_mode & DEFFILEMODE);
    close(descriptor);
    if (index_open(&view->index, path, false, view->file->name, &ignored) != IO_OK)
        return false;
    view->index.edition = view->header->edition;
    if (commit_index(view, &ignored) == IO_OK)
        return true;
    index_close(&view->index);
    return false;
}

static enum io_status make_private_index(struct view *view, struct problem *problem)
{
    char path[PATH_MAX];
    index_close(&view->index);
    view->index_is_private = true;
    int descriptor = host_make_temporary(path);
    if (descriptor < 0)
        return host_file_failure(view->file, "no index can be made for it in the temporary directory", problem);
    close(descriptor);
    enum io_status status = index_open(&view->index, path, false, view->file->name, problem);
    unlink(path);
    return status;
}

static enum io_status find_index(struct view *view, struct problem *problem)
{
    char path[PATH_MAX];
    view->generation = view->guard->generation;
    if (index_path(view->file, view->file->replacing, path) &&
        (open_trusted_index(view, path) || (view->writable && make_index(view, path))))
        return IO_OK;
    return make_private_index(view, problem);
}

/* ---- Applying entries ---- */

/* The key of an entry in an alternate index ends with its prime key. False if the data are too short to have one. */
static bool alternate_key(const struct view *view, unsigned which, const struct log_entry *entry, struct index_key *key)
{
    const struct alternate *alternate = &view->header->alternates[which];
    if (entry->kind != ENTRY_PUT || alternate->offset + alternate->length > entry->data_length)
        return false;
    index_key_set(key, FIRST_ALTERNATE_INDEX + which, entry->data + alternate->offset, alternate->length);
    memcpy(key->bytes + key->length, entry->key, entry->key_length);
    key->length += entry->key_length;
    return true;
}

static enum io_status set_alternates(struct view *view, log_location of, log_location to, struct problem *problem)
{
    struct log_entry entry;
    struct index_key key;
    log_location previous;
    enum io_status status = log_fetch(&view->log, of, &entry, problem);
    for (unsigned which = 0; status == IO_OK && which < view->header->alternate_count; which++)
        if (alternate_key(view, which, &entry, &key))
            status = index_set(&view->index, &key, to, &previous, problem);
    return status;
}

static enum io_status apply(struct view *view, const struct log_entry *entry, log_location location,
                            struct problem *problem)
{
    struct index_key key;
    log_location current = entry->kind == ENTRY_PUT ? location : 0, previous;
    index_key_set(&key, PRIME_INDEX, entry->key, entry->key_length);
    enum io_status status = index_set(&view->index, &key, current, &previous, problem);
    if (status == IO_OK && view->header->alternate_count && previous)
        status = set_alternates(view, previous, 0, problem);
    if (status == IO_OK && view->header->alternate_count && current)
        status = set_alternates(view, current, current, problem);
    view->index.live = view->index.live + location_size(current) - location_size(previous);
    view->index.covered += location_size(location);
    return status;
}

static enum io_status commit_if_due(struct view *view, struct problem *problem)
{
    return index_commit_is_due(&view->index) ? commit_index(view, problem) : IO_OK;
}

/* A task that starts far behind commits what it has applied, so that the next need not apply it all again. */
enum io_status view_catch_up(struct view *view, struct problem *problem)
{
    enum { FAR_BEHIND = 256 };
    enum io_status status = IO_OK;
    bool starts = !view->index.tree.environment;
    if (starts)
        status = find_index(view, problem);
    else if (view->generation != view->guard->generation && !view->index_is_private)
        status = index_restart(&view->index, problem);
    view->generation = view->guard->generation;
    if (status == IO_OK && view->index.tree.read_only && view->index.covered < log_end(&view->log))
        status = make_private_index(view, problem);
    while (status == IO_OK && view->index.covered < log_end(&view->log)) {
        struct log_entry entry;
        log_location location;
        status = log_fetch_at(&view->log, view->index.covered, &entry, &location, problem);
        if (status == IO_OK)
            status = apply(view, &entry, location, problem);
        if (status == IO_OK)
            status = commit_if_due(view, problem);
    }
    bool commits = starts && view->index.keys_changed >= FAR_BEHIND && !view->index_is_private;
    return status == IO_OK && commits ? commit_index(view, problem) : status;
}

/* ---- Changing ---- */

static enum io_status check_unique(struct view *view, unsigned which, const struct log_entry *entry,
                                   struct problem *problem)
{
    struct index_key key;
    struct place found;
    if (!view->header->alternates[which].unique || !alternate_key(view, which, entry, &key))
        return IO_OK;
    uint32_t whole = key.length;
    key.length = view->header->alternates[which].length;
    enum io_status status = index_seek(&view->index, &key, SEEK_AT_OR_AFTER, &found, problem);
    if (status != IO_OK)
        return status == IO_NOT_FOUND ? IO_OK : status;
    bool taken = memcmp(found.key.bytes, key.bytes, key.length) == 0 && memcmp(found.key.bytes, key.bytes, whole) != 0;
    return taken ? IO_DUPLICATE : IO_OK;
}

/* What can fail for want of space is done before the entry counts. */
static enum io_status add_entry(struct view *view, const struct log_entry *entry, struct problem *problem)
{
    log_location location;
    enum io_status status = commit_if_due(view, problem);
    for (unsigned which = 0; status == IO_OK && which < view->header->alternate_count; which++)
        status = check_unique(view, which, entry, problem);
    if (status == IO_OK)
        status = log_append(&view->log, entry, &location, problem);
    return status == IO_OK ? apply(view, entry, location, problem) : status;
}

enum io_status view_put(struct view *view, const struct index_key *key, const uint8_t *data, uint32_t length,
                        struct problem *problem)
{
    return add_entry(view, &(struct log_entry){ ENTRY_PUT, key->bytes, data, key->length, length }, problem);
}

enum io_status view_remove(struct view *view, const struct index_key *key, struct problem *problem)
{
    return add_entry(view, &(struct log_entry){ ENTRY_REMOVE, key->bytes, NULL, key->length, 0 }, problem);
}

enum io_status view_seal(struct view *view, struct problem *problem)
{
    enum io_status status = log_drain(&view->log, problem);
    if (status != IO_OK || view->index_is_private)
        return status;
    if (view->index.keys_changed > 0)
        status = commit_index(view, problem);
    if (status == IO_OK && log_note(&view->log, NOTE_INDEX_OWNER) == sharing_job()) {
        log_set_note(&view->log, NOTE_INDEX_CHECKSUM, index_checksum(tree_descriptor(&view->index.tree)));
        log_set_note(&view->log, NOTE_INDEX_OWNER, 0);
    }
    return status;
}

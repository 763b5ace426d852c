#include "io/keyed/path.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "io/keyed/keyed.h"

/* A path beside its cluster names it without a folder, so that the two can be moved together. */
static enum io_status write_path(const struct dd *dd, const char *cluster, struct header header,
                                 struct problem *problem)
{
    struct host_file file;
    struct host_request request = { .dd = dd, .writing = true, .creating = true, .claim = CLAIM_REPLACE };
    enum io_status status = host_file_open(&file, &request, problem);
    if (status != IO_OK)
        return status;
    const char *name = strrchr(cluster, '/') + 1;
    size_t folder = (size_t)(name - cluster);
    bool beside = strncmp(file.path, cluster, folder) == 0 && !strchr(file.path + folder, '/');
    if (file.streaming || snprintf(header.base, sizeof header.base, "%s", beside ? name : cluster) >= BASE_NAME_SIZE)
        status = IO_PROBLEM(IO_UNSUITABLE, problem, "%s cannot be a path to %s", file.name, cluster);
    if (status == IO_OK)
        status = host_file_start_over(&file, 0, problem);
    if (status == IO_OK)
        status = log_create(&file, &header, problem);
    if (status == IO_OK && !host_file_commit(&file, problem))
        status = IO_FAILED;
    host_file_close(&file);
    return status;
}

static enum io_status add_path(struct keyed *cluster, const struct dd *path, bool unique, struct problem *problem)
{
    const struct data_set *set = &cluster->set;
    const char *name = cluster->store.file.name;
    struct alternate alternate = { path->dcb.key_position - 1, path->dcb.key_length, unique };
    if (set->dcb.organization != ORGANIZATION_KSDS && set->dcb.organization != ORGANIZATION_ESDS)
        return IO_PROBLEM(IO_UNSUITABLE, problem, "%s is not a KSDS or an ESDS", name);
    if (alternate.offset + alternate.length > set->record_room)
        return IO_PROBLEM(IO_CONFLICTING, problem, "the alternate key does not lie within the records of %s", name);
    enum io_status status = store_add_alternate(&cluster->store, alternate, problem);
    if (status == IO_DUPLICATE)
        return IO_PROBLEM(IO_CONFLICTING, problem, "two records of %s have the same alternate key", name);
    struct header header = { .dcb = { .organization = ORGANIZATION_PATH,
                                      .key_length = path->dcb.key_length,
                                      .key_position = path->dcb.key_position } };
    return status == IO_OK ? write_path(path, cluster->store.file.path, header, problem) : status;
}

enum io_status data_set_define_path(const struct dd *path, const struct dd *base, bool unique, struct problem *problem)
{
    struct data_set *set;
    struct problem closing;
    if (path->kind != DD_DATA_SET || base->kind != DD_DATA_SET || !path->dcb.key_length || !path->dcb.key_position)
        return IO_PROBLEM(IO_INCOMPLETE, problem, "a path needs a file, a cluster, and the keylen and rkp of its key");
    enum io_status status =
        data_set_open(&(struct open_request){ .dd = base, .access = ACCESS_UPDATE, .vsam = true }, &set, problem);
    if (status != IO_OK)
        return status;
    status = add_path((struct keyed *)set, path, unique, problem);
    enum io_status closed = data_set_close(set, status == IO_OK ? problem : &closing);
    return status == IO_OK ? closed : status;
}

/* False unless the file is a path. Its cluster need not exist. */
static bool read_path(const char *path, struct header *header, char cluster[PATH_MAX])
{
    char absolute[PATH_MAX];
    return header_peek(path, header) == ORGANIZATION_PATH && realpath(path, absolute) &&
           header_find_cluster(header, absolute, cluster);
}

enum io_status data_set_define_path_entry(const struct dd *path, const struct dd *index, struct problem *problem)
{
    struct header header;
    char cluster[PATH_MAX];
    if (!read_path(index->path, &header, cluster) || header.edition == PATH_ENTRY)
        return IO_PROBLEM(IO_UNSUITABLE, problem, "%s is not an alternate index", dd_data_set_name(index));
    header.edition = PATH_ENTRY;
    return write_path(path, cluster, header, problem);
}

bool data_set_is_path_entry(const char *path)
{
    struct header header;
    return header_peek(path, &header) == ORGANIZATION_PATH && header.edition == PATH_ENTRY;
}

bool data_set_retire_index(const char *index, bool confined, struct problem *problem)
{
    struct header header, of_cluster;
    struct stat status;
    char cluster[PATH_MAX];
    if (!read_path(index, &header, cluster) || header.edition == PATH_ENTRY || (confined && strchr(header.base, '/')) ||
        lstat(cluster, &status) != 0 || (confined && S_ISLNK(status.st_mode)) ||
        !organization_is_vsam(header_peek(cluster, &of_cluster)))
        return true;
    for (unsigned i = 0; i < of_cluster.alternate_count; i++) {
        const struct alternate *alternate = &of_cluster.alternates[i];
        if (alternate->unique && alternate->offset + 1 == header.dcb.key_position &&
            alternate->length == header.dcb.key_length)
            return data_set_define_path(&(struct dd){ .path = index, .dcb = header.dcb },
                                        &(struct dd){ .path = cluster }, false, problem) == IO_OK;
    }
    return true;
}

bool data_set_depends_on(const char *path, const char *other)
{
    struct header header, index;
    char cluster[PATH_MAX], others[PATH_MAX];
    if (!read_path(path, &header, cluster))
        return false;
    if (!read_path(other, &index, others))
        return realpath(other, others) && strcmp(cluster, others) == 0;
    return header.edition == PATH_ENTRY && index.edition != PATH_ENTRY && strcmp(cluster, others) == 0 &&
           header.dcb.key_position == index.dcb.key_position && header.dcb.key_length == index.dcb.key_length;
}

bool keyed_anchor_path(const char *original, const char *copy, struct problem *problem)
{
    struct host_file file;
    struct header header;
    char from[PATH_MAX], base[PATH_MAX];
    struct dd dd = { .path = copy, .temporary = true };
    if (host_file_open(&file, &(struct host_request){ .dd = &dd, .writing = true, .claim = CLAIM_WRITE }, problem) !=
        IO_OK)
        return false;
    bool anchored = header_read(&header, &file, problem) == IO_OK;
    if (anchored && (!realpath(original, from) || !header_find_cluster(&header, from, base) ||
                     snprintf(header.base, sizeof header.base, "%s", base) >= BASE_NAME_SIZE))
        anchored = problem_set(problem, "%s: the name of its cluster is too long", original);
    anchored = anchored && log_create(&file, &header, problem) == IO_OK;
    host_file_close(&file);
    return anchored;
}

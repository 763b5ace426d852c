#include "io/host_file.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/folder.h"
#include "base/memory.h"
#include "base/vector.h"
#include "io/ring.h"
#include "io/stability.h"

#define SUCCESSOR_SUFFIX "new"

enum { OPEN_FLAGS = O_CLOEXEC | O_NOCTTY };

/* This process's own. `predecessor` keeps the claim on a file that is being replaced. */
struct descriptors {
    uint64_t serial;
    int descriptor, predecessor;
};

static VECTOR(struct descriptors) open_files;

enum io_status host_file_failure(const struct host_file *file, const char *what, struct problem *problem)
{
    enum io_status status = errno == EPIPE ? IO_BROKEN_PIPE : IO_FAILED;
    return IO_PROBLEM(status, problem, "%s: %s: %s", file->name, what, strerror(errno));
}

enum io_status host_file_damage(const struct host_file *file, uint64_t offset, struct problem *problem,
                                const char *format, ...)
{
    char detail[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    return IO_PROBLEM(IO_FAILED, problem, "%s is damaged at offset %" PRIu64 ": %s", file->name, offset, detail);
}

bool host_path_beside(const char *path, const char *suffix, char beside[PATH_MAX])
{
    const char *slash = strrchr(path, '/');
    int folder = slash ? (int)(slash + 1 - path) : 0;
    errno = ENAMETOOLONG;
    return snprintf(beside, PATH_MAX, "%.*s.%s.%s", folder, path, path + folder, suffix) < PATH_MAX;
}

/* ---- Descriptors ---- */

static struct descriptors *descriptors_of(const struct host_file *file)
{
    VECTOR_EACH (entry, &open_files)
        if (entry->serial == file->serial)
            return entry;
    return NULL;
}

static void close_descriptors(const struct descriptors *entry)
{
    close(entry->descriptor);
    if (entry->predecessor >= 0)
        close(entry->predecessor);
}

static void drop_descriptors(const struct host_file *file)
{
    struct descriptors *entry = descriptors_of(file);
    if (entry) {
        close_descriptors(entry);
        *entry = open_files.items[--open_files.count];
    }
}

static bool is_the_file(const struct host_file *file, const struct stat *status)
{
    return status->st_dev == file->device && status->st_ino == file->inode;
}

static int open_if_same(const struct host_file *file, const char *path)
{
    struct stat status;
    int descriptor = open(path, file->flags);
    if (descriptor < 0 || (fstat(descriptor, &status) == 0 && is_the_file(file, &status)))
        return descriptor;
    close(descriptor);
    errno = ESTALE;
    return -1;
}

/* A file that has been renamed, or never had a name, can still be reached through the process that opened it. */
static int open_in_this_process(const struct host_file *file)
{
    char path[PATH_MAX];
    int descriptor = -1;
    if (!file->replacing)
        descriptor = open_if_same(file, file->path);
    else if (host_path_beside(file->path, SUCCESSOR_SUFFIX, path))
        descriptor = open_if_same(file, path);
    snprintf(path, sizeof path, "/proc/%d/fd/%d", file->opener, file->opener_descriptor);
    return descriptor >= 0 ? descriptor : open_if_same(file, path);
}

int host_file_descriptor(const struct host_file *file)
{
    if (file->inherited)
        return file->opener_descriptor;
    const struct descriptors *entry = descriptors_of(file);
    if (entry)
        return entry->descriptor;
    int descriptor = open_in_this_process(file);
    if (descriptor >= 0)
        VECTOR_PUSH(NULL, &open_files, (struct descriptors){ file->serial, descriptor, -1 });
    return descriptor;
}

struct transfer host_file_transfer(const struct host_file *file, bool writing, uint8_t *bytes, size_t length,
                                   uint64_t offset)
{
    return (struct transfer){
        .kind = writing ? TRANSFER_WRITE : TRANSFER_READ,
        .descriptor = host_file_descriptor(file),
        .bytes = bytes,
        .length = length,
        .offset = file->streaming ? AT_CURRENT_POSITION : (int64_t)offset,
        .unqueued = file->unqueued,
    };
}

/* ---- Opening ---- */

/* Makes `descriptor` the file's. The ring does not lock a file position that other programs share, and job control
 * does not reach its threads, so inherited regular files and terminals stay off it. */
static void adopt(struct host_file *file, int descriptor, const struct stat *status, int predecessor)
{
    bool regular = S_ISREG(status->st_mode);
    file->serial = sharing_random() | 1;
    file->device = status->st_dev;
    file->inode = status->st_ino;
    file->opener = getpid();
    file->opener_descriptor = descriptor;
    file->streaming = file->inherited || !regular || file->flags & O_APPEND;
    file->terminal = !regular && isatty(descriptor);
    file->may_block = file->terminal || S_ISFIFO(status->st_mode) || S_ISSOCK(status->st_mode);
    file->unqueued = file->terminal || (file->inherited && regular);
    file->size = regular ? (uint64_t)status->st_size : 0;
    if (!file->inherited)
        VECTOR_PUSH(NULL, &open_files, (struct descriptors){ file->serial, descriptor, predecessor });
}

/* The descriptor that a DD stands for, if it stands for one that the step was started with; else -1. */
static int inherited_descriptor(const struct host_request *request)
{
    static const char *const standard[] = { "/dev/stdin", "/dev/stdout", "/dev/stderr" };
    static const char numbered[] = "/dev/fd/";
    const struct dd *dd = request->dd;
    if (dd->kind >= DD_STANDARD_INPUT)
        return (int)dd->kind - DD_STANDARD_INPUT;
    if (request->confined)
        return -1;
    if (strcmp(dd->path, "-") == 0)
        return request->writing ? STDOUT_FILENO : STDIN_FILENO;
    for (size_t i = 0; i < COUNT_OF(standard); i++)
        if (strcmp(dd->path, standard[i]) == 0)
            return (int)i;
    if (strncmp(dd->path, numbered, strlen(numbered)) == 0)
        return (int)strtol(dd->path + strlen(numbered), NULL, 10);
    return -1;
}

static enum io_status open_inherited(struct host_file *file, int descriptor, bool writing, struct problem *problem)
{
    struct stat status;
    if (fstat(descriptor, &status) != 0)
        return host_file_failure(file, "cannot be opened", problem);
    if ((fcntl(descriptor, F_GETFL) & O_ACCMODE) == (writing ? O_RDONLY : O_WRONLY) ||
        descriptor == (writing ? STDIN_FILENO : STDOUT_FILENO))
        return IO_PROBLEM(IO_UNSUITABLE, problem, "%s cannot be %s", file->name, writing ? "written" : "read");
    file->inherited = true;
    file->rewound = !writing && S_ISREG(status.st_mode) ? lseek(descriptor, 0, SEEK_CUR) : -1;
    adopt(file, descriptor, &status, -1);
    return IO_OK;
}

static enum io_status open_failure(const struct host_file *file, struct problem *problem)
{
    bool missing = errno == ENOENT;
    host_file_failure(file, "cannot be opened", problem);
    return missing ? IO_MISSING : IO_FAILED;
}

/* While a claim is awaited the file may be replaced, and then the new one is wanted. */
static enum io_status open_claimed(struct host_file *file, const char *path, int flags, enum claim claim,
                                   struct problem *problem)
{
    for (;;) {
        struct stat status;
        int descriptor = open(path, flags, 0666);
        if (descriptor < 0)
            return open_failure(file, problem);
        enum io_status result = fstat(descriptor, &status) == 0 ? IO_OK : open_failure(file, problem);
        if (result == IO_OK && S_ISDIR(status.st_mode))
            result = IO_PROBLEM(IO_UNSUITABLE, problem, "%s is a directory", file->name);
        bool claimed = result == IO_OK && S_ISREG(status.st_mode) && !(flags & O_APPEND);
        if (claimed)
            result = sharing_claim(descriptor, claim == CLAIM_REPLACE && !status.st_size ? CLAIM_WRITE : claim,
                                   file->name, problem);
        if (result == IO_OK && claimed && fstat(descriptor, &status) != 0)
            result = open_failure(file, problem);
        if (result != IO_OK) {
            close(descriptor);
            return result;
        }
        adopt(file, descriptor, &status, -1);
        if (!claimed || status.st_nlink > 0)
            return IO_OK;
        drop_descriptors(file);
    }
}

static int open_flags(const struct host_request *request)
{
    struct stat status;
    int flags = OPEN_FLAGS | (request->confined ? O_NOFOLLOW : 0);
    if (!request->writing)
        return flags | O_RDONLY;
    if (request->dd->kind == DD_SYSOUT)
        return flags | O_WRONLY | O_APPEND;
    /* Whoever holds a pipe open for reading too never learns that its reader has gone. */
    return flags | (stat(request->dd->path, &status) == 0 && !S_ISREG(status.st_mode) ? O_WRONLY : O_RDWR);
}

enum io_status host_file_open(struct host_file *file, const struct host_request *request, struct problem *problem)
{
    const struct dd *dd = request->dd;
    *file = (struct host_file){ .temporary = dd->temporary };
    snprintf(file->name, sizeof file->name, "%s", dd_data_set_name(dd));
    sharing_job(); /* so that SIGPIPE is ignored before anything is written */
    int inherited = inherited_descriptor(request);
    if (inherited >= 0)
        return open_inherited(file, inherited, request->writing, problem);
    file->flags = open_flags(request);
    bool creating = request->creating && dd->disposition != DISP_OLD && dd->disposition != DISP_SHR;
    enum io_status status =
        open_claimed(file, dd->path, file->flags | (creating ? O_CREAT : 0), request->claim, problem);
    if (status != IO_OK)
        file->serial = 0;
    else if (!realpath(dd->path, file->path))
        snprintf(file->path, sizeof file->path, "%s", dd->path);
    return status;
}

bool host_file_is_superseded(const struct host_file *file)
{
    struct stat status;
    return !file->replacing && stat(file->path, &status) == 0 && !is_the_file(file, &status);
}

enum io_status host_file_open_again(struct host_file *next, const struct host_file *file, enum claim claim,
                                    struct problem *problem)
{
    *next = *file;
    next->serial = 0;
    return open_claimed(next, file->path, file->flags, claim, problem);
}

/* The successor gets the owner and permissions of the file that it replaces. */
static int create_successor(const struct host_file *file, const char *path)
{
    struct stat status;
    if (fstat(host_file_descriptor(file), &status) != 0 || (unlink(path) != 0 && errno != ENOENT))
        return -1;
    int descriptor = open(path, OPEN_FLAGS | O_RDWR | O_CREAT | O_EXCL, 0600);
    if (descriptor >= 0 && fchown(descriptor, status.st_uid, status.st_gid) != 0 &&
        fchown(descriptor, (uid_t)-1, status.st_gid) != 0)
        status.st_mode &= ~(mode_t)S_IRWXG; /* they were meant for another group */
    if (descriptor >= 0)
        fchmod(descriptor, status.st_mode & ACCESSPERMS);
    return descriptor;
}

static enum io_status open_successor(struct host_file *successor, const struct host_file *file, bool resuming,
                                     struct problem *problem)
{
    char path[PATH_MAX];
    struct stat status;
    int descriptor = -1;
    if (host_path_beside(file->path, SUCCESSOR_SUFFIX, path))
        descriptor = resuming ? open(path, OPEN_FLAGS | O_RDWR | O_NOFOLLOW) : create_successor(file, path);
    if (descriptor < 0 || fstat(descriptor, &status) != 0) {
        host_file_failure(file,
                          resuming ? "the file that the checkpoint was writing has been replaced or removed"
                                   : "its replacement cannot be made beside it",
                          problem);
        if (descriptor >= 0)
            close(descriptor);
        return IO_FAILED;
    }
    *successor = *file;
    successor->flags = OPEN_FLAGS | O_RDWR | O_NOFOLLOW;
    successor->replacing = true;
    adopt(successor, descriptor, &status, -1);
    return IO_OK;
}

enum io_status host_file_open_successor(struct host_file *successor, const struct host_file *file,
                                        struct problem *problem)
{
    return open_successor(successor, file, false, problem);
}

enum io_status host_file_start_over(struct host_file *file, ino_t resumed, struct problem *problem)
{
    if (file->streaming || (resumed ? resumed == file->inode : file->size == 0))
        return IO_OK;
    struct host_file successor;
    enum io_status status = open_successor(&successor, file, resumed != 0, problem);
    if (status != IO_OK)
        return status;
    struct descriptors *predecessor = descriptors_of(file);
    descriptors_of(&successor)->predecessor = predecessor->descriptor;
    *predecessor = open_files.items[--open_files.count];
    *file = successor;
    return IO_OK;
}

int host_make_temporary(char path[PATH_MAX])
{
    snprintf(path, PATH_MAX, "%s/pli360-XXXXXX", folder_for_scratch());
    return mkostemp(path, O_CLOEXEC);
}

enum io_status host_file_open_scratch(struct host_file *file, struct problem *problem)
{
    struct stat status;
    *file = (struct host_file){ .flags = OPEN_FLAGS | O_RDWR, .temporary = true };
    snprintf(file->name, sizeof file->name, "a work file in %s", folder_for_scratch());
    int descriptor = host_make_temporary(file->path);
    if (descriptor < 0)
        return host_file_failure(file, "cannot be made", problem);
    unlink(file->path);
    if (fstat(descriptor, &status) != 0) {
        host_file_failure(file, "cannot be made", problem);
        close(descriptor);
        return IO_FAILED;
    }
    adopt(file, descriptor, &status, -1);
    return IO_OK;
}

/* ---- Committing and closing ---- */

static bool take_over(struct host_file *file)
{
    char path[PATH_MAX];
    if (!host_path_beside(file->path, SUCCESSOR_SUFFIX, path) || rename(path, file->path) != 0)
        return false;
    file->replacing = false;
    return true;
}

bool host_file_commit(struct host_file *file, struct problem *problem)
{
    if (file->streaming)
        return true;
    bool saved = (file->temporary || ring_sync(host_file_descriptor(file))) && (!file->replacing || take_over(file)) &&
                 (file->temporary || stability_save_entry(file->path));
    if (!saved)
        host_file_failure(file, "cannot be saved", problem);
    return saved;
}

bool host_file_commit_later(struct host_file *file, struct problem *problem)
{
    bool may_wait = !file->streaming && !file->temporary && !file->replacing;
    return (may_wait && stability_defer(file->path)) || host_file_commit(file, problem);
}

bool host_file_set_aside(struct host_file *file, const char *suffix, struct problem *problem)
{
    char path[PATH_MAX], aside[PATH_MAX];
    if (!host_path_beside(file->path, SUCCESSOR_SUFFIX, path) ||
        snprintf(aside, sizeof aside, "%s%s", file->path, suffix) >= PATH_MAX || rename(path, aside) != 0) {
        host_file_failure(file, "what was written cannot be kept", problem);
        return false;
    }
    file->replacing = false;
    return true;
}

void host_file_close(struct host_file *file)
{
    char path[PATH_MAX];
    if (file->serial && file->inherited && file->rewound >= 0)
        lseek(file->opener_descriptor, file->rewound, SEEK_SET);
    if (file->serial && file->replacing && !file->checkpointed && host_path_beside(file->path, SUCCESSOR_SUFFIX, path))
        unlink(path);
    drop_descriptors(file);
    file->serial = 0;
}

bool host_files_end_task(struct problem *problem)
{
    bool saved = stability_save_deferred(problem);
    VECTOR_EACH (entry, &open_files)
        close_descriptors(entry);
    open_files.count = 0;
    return saved;
}

#include "io/housekeeping.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "base/memory.h"
#include "io/data_set.h"
#include "io/keyed/path.h"
#include "io/label.h"
#include "io/ring.h"
#include "io/stability.h"

static const struct companion {
    const char *suffix;
    bool copied;
} companions[] = { { "label", true }, { "index", true }, { "new", false }, { "new-index", false } };

bool data_set_remove(const char *path, struct problem *problem)
{
    char beside[PATH_MAX];
    if (unlink(path) != 0 && errno != ENOENT)
        return problem_set(problem, "%s: cannot be removed: %s", path, strerror(errno));
    for (size_t i = 0; i < COUNT_OF(companions); i++)
        if (host_path_beside(path, companions[i].suffix, beside))
            unlink(beside);
    return true;
}

bool data_set_rename(const char *from, const char *to, struct problem *problem)
{
    char earlier[PATH_MAX], later[PATH_MAX];
    if (rename(from, to) != 0)
        return problem_set(problem, "%s: cannot be renamed: %s", from, strerror(errno));
    for (size_t i = 0; i < COUNT_OF(companions); i++)
        if (host_path_beside(from, companions[i].suffix, earlier) &&
            host_path_beside(to, companions[i].suffix, later) && rename(earlier, later) != 0 && errno != ENOENT)
            return problem_set(problem, "%s: cannot be renamed: %s", earlier, strerror(errno));
    return data_set_make_stable(to, problem);
}

/* A label holds only for a file of the size and time that it names. */
static bool copy_contents(int from, int to)
{
    static uint8_t piece[64 * 1024];
    struct stat status;
    ssize_t length;
    for (uint64_t offset = 0; (length = ring_read(from, piece, sizeof piece, offset)) > 0; offset += (uint64_t)length)
        if (!ring_write(to, piece, (size_t)length, offset))
            return false;
    if (length < 0 || fstat(from, &status) != 0)
        return false;
    length = fgetxattr(from, LABEL_ATTRIBUTE, piece, sizeof piece);
    return (length < 0 || fsetxattr(to, LABEL_ATTRIBUTE, piece, (size_t)length, 0) == 0) &&
           futimens(to, (struct timespec[]){ status.st_atim, status.st_mtim }) == 0;
}

static bool copy_file(const char *from, const char *to)
{
    int source = open(from, O_RDONLY | O_CLOEXEC);
    int target = source < 0 ? -1 : open(to, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    bool copied = target >= 0 && copy_contents(source, target);
    int error = errno;
    if (source >= 0)
        close(source);
    if (target >= 0)
        close(target);
    errno = error;
    return copied;
}

bool data_set_copy(const char *from, const char *to, struct problem *problem)
{
    char original[PATH_MAX], copy[PATH_MAX];
    if (!data_set_remove(to, problem))
        return false;
    bool copied = copy_file(from, to);
    for (size_t i = 0; copied && i < COUNT_OF(companions); i++)
        if (companions[i].copied && host_path_beside(from, companions[i].suffix, original) &&
            host_path_beside(to, companions[i].suffix, copy))
            copied = copy_file(original, copy) || errno == ENOENT;
    if (!copied)
        return problem_set(problem, "%s: cannot be copied to %s: %s", from, to, strerror(errno));
    return keyed_organization_of(to) != ORGANIZATION_PATH || keyed_anchor_path(from, to, problem);
}

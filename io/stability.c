#include "io/stability.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/vector.h"
#include "io/ring.h"

enum { DEFERRED_LIMIT = 64 };

static VECTOR(char *) deferred; /* by this process */

/* EINVAL is the answer of a device, or a file system, that has nothing to save. */
static bool synchronize(const char *path)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
    if (descriptor < 0)
        return false;
    bool stable = ring_sync(descriptor) || errno == EINVAL;
    int error = errno;
    close(descriptor);
    errno = error;
    return stable;
}

/* What has gone since it was written, or may be written but not read, cannot be helped. */
static bool synchronize_if_in_reach(const char *path)
{
    return synchronize(path) || errno == ENOENT || errno == EACCES;
}

static const char *folder_of(const char *path, char copy[PATH_MAX])
{
    snprintf(copy, PATH_MAX, "%s", path);
    return dirname(copy);
}

static bool report_failure(const char *path, struct problem *problem)
{
    return problem_set(problem, "%s: cannot be saved: %s", path, strerror(errno));
}

bool data_set_make_stable(const char *path, struct problem *problem)
{
    char copy[PATH_MAX];
    return (synchronize(path) && synchronize(folder_of(path, copy))) || report_failure(path, problem);
}

bool stability_save_entry(const char *path)
{
    char copy[PATH_MAX];
    return synchronize_if_in_reach(folder_of(path, copy));
}

bool stability_defer(const char *path)
{
    VECTOR_EACH (earlier, &deferred)
        if (strcmp(*earlier, path) == 0)
            return true;
    if (deferred.count == DEFERRED_LIMIT)
        return false;
    VECTOR_PUSH(NULL, &deferred, memory_string(path));
    return true;
}

bool stability_save_deferred(struct problem *problem)
{
    bool saved = true;
    VECTOR_EACH (path, &deferred) {
        if (!synchronize_if_in_reach(*path) || !stability_save_entry(*path))
            saved = report_failure(*path, problem);
        free(*path);
    }
    deferred.count = 0;
    return saved;
}

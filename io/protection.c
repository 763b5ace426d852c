#include "io/protection.h"

#include <sys/stat.h>

#include "base/map.h"

struct identity {
    uint64_t device, inode;
};

static struct arena arena;
static struct map protected_files; /* by identity */

static bool identify(const char *path, struct identity *identity)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    *identity = (struct identity){ status.st_dev, status.st_ino };
    return true;
}

void protect_file(const char *path)
{
    struct identity identity;
    if (identify(path, &identity))
        map_put_bytes(&arena, &protected_files, &identity, sizeof identity, &protected_files);
}

bool file_may_be_written(const char *path, struct problem *problem)
{
    struct identity identity;
    return protected_files.count == 0 || !identify(path, &identity) ||
           !map_get_bytes(&protected_files, &identity, sizeof identity) ||
           problem_set(problem, "%s is a file of the program, and may not be overwritten", path);
}

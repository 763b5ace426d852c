#include "io/landing.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "io/ring.h"

int64_t landing_place(int descriptor)
{
    struct stat status;
    if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode))
        return NO_LANDING_PLACE;
    return fcntl(descriptor, F_GETFL) & O_APPEND ? status.st_size : lseek(descriptor, 0, SEEK_CUR);
}

static size_t matching_length(int readable, int64_t place, const uint8_t *bytes, size_t length)
{
    uint8_t *found = memory_resize(NULL, length);
    ssize_t matching = 0, got = ring_read(readable, found, length, (uint64_t)place);
    while (matching < got && found[matching] == bytes[matching])
        matching++;
    free(found);
    return (size_t)matching;
}

size_t landed_length(int descriptor, int64_t place, const uint8_t *bytes, size_t length)
{
    char path[32];
    int64_t added = landing_place(descriptor) - place;
    snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    int readable = added > 0 ? open(path, O_RDONLY | O_CLOEXEC) : -1; /* the descriptor itself may only write */
    if (readable < 0)
        return 0;
    size_t landed = matching_length(readable, place, bytes, MINIMUM(length, (size_t)added));
    close(readable);
    return landed;
}

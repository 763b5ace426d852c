#include "shm/shm.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/memory.h"
#include "shm/getmain.h"
#include "shm/system_area.h"

/* Extents start on multiples of GETMAIN_BLOCK, or of the host's page if that is larger. */
static size_t extent_alignment(void)
{
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    return page > GETMAIN_BLOCK ? page : GETMAIN_BLOCK;
}

#define WINDOW_LENGTH ((1ULL << 32) + STORAGE_START)

/* Only a hint. The translator makes faster code for a window at a low host address. */
#define BEST_WINDOW ((void *)0x10000)

enum { CLEARED_BY_HOST_FROM = 1024 * 1024 };

struct shm shm;

static bool fail(struct problem *problem, const char *what)
{
    return problem_set(problem, "cannot %s: %s", what, strerror(errno));
}

static bool reserve(struct problem *problem)
{
    shm.descriptor = memfd_create("pli360-storage", MFD_CLOEXEC);
    if (shm.descriptor < 0)
        return fail(problem, "make the step's storage");
    if (!system_area_create())
        return fail(problem, "reserve the system area");
    shm.multitasking = system_allocate(sizeof *shm.multitasking);
    void *window = mmap(BEST_WINDOW, WINDOW_LENGTH, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (window == MAP_FAILED)
        return fail(problem, "reserve addresses for the step's storage");
    shm.window = window;
    return true;
}

bool shm_create(uint64_t region, struct problem *problem)
{
    shm = (struct shm){ .region = region < STORAGE_LIMIT ? region : STORAGE_LIMIT };
    if (reserve(problem))
        return true;
    shm_destroy();
    return false;
}

void shm_destroy(void)
{
    if (shm.window)
        munmap(shm.window, WINDOW_LENGTH);
    if (shm.descriptor >= 0)
        close(shm.descriptor);
    system_area_destroy();
    shm = (struct shm){ .descriptor = -1 };
}

/* Above the line there is room for the whole region and half as much again, for the holes between allocations. */
static uint32_t storage_end(uint64_t dynamic_start)
{
    uint64_t end = (dynamic_start > STORAGE_LINE ? dynamic_start : STORAGE_LINE) + shm.region + shm.region / 2;
    return end < STORAGE_LIMIT ? (uint32_t)round_up(end, extent_alignment()) : STORAGE_LIMIT;
}

/* A limit on the size of files applies to a memfd, but not to the same memory with no descriptor. */
static bool map_storage(void)
{
    struct rlimit limit;
    bool is_file = getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur >= shm.end;
    if (is_file && ftruncate(shm.descriptor, shm.end) != 0)
        return false;
    return mmap(shm.window + STORAGE_START, shm.end - STORAGE_START, PROT_READ | PROT_WRITE,
                MAP_SHARED | MAP_FIXED | (is_file ? 0 : MAP_ANONYMOUS | MAP_NORESERVE), is_file ? shm.descriptor : -1,
                is_file ? STORAGE_START : 0) != MAP_FAILED;
}

bool shm_lay_out(uint64_t read_only_length, uint64_t writable_length, struct problem *problem)
{
    uint64_t read_only_end = STORAGE_START + round_up(read_only_length, extent_alignment());
    uint64_t dynamic_start = read_only_end + round_up(writable_length, extent_alignment());
    if (dynamic_start - STORAGE_START > shm.region || dynamic_start > STORAGE_LIMIT) {
        shm.region_too_small = true;
        return problem_set(problem, "the program takes %" PRIu64 "K, and the region is only %" PRIu64 "K",
                           (dynamic_start - STORAGE_START) / 1024, shm.region / 1024);
    }
    shm.read_only_start = STORAGE_START;
    shm.read_only_end = (uint32_t)read_only_end;
    shm.dynamic_start = (uint32_t)dynamic_start;
    shm.end = storage_end(dynamic_start);
    if (!map_storage())
        return fail(problem, "map the step's storage");
    return getmain_create() || problem_set(problem, "the system area is full");
}

bool shm_seal(struct problem *problem)
{
    return mprotect(shm.window + shm.read_only_start, shm.read_only_end - shm.read_only_start, PROT_READ) == 0 ||
           fail(problem, "protect the program's code");
}

/* Pages that go back to the host come again as zeros, and cost nothing until then. */
void shm_clear(uint32_t address, uint32_t length)
{
    if (length < CLEARED_BY_HOST_FROM || madvise(shm.window + address, length, MADV_REMOVE) != 0)
        memset(shm.window + address, 0, length);
}

#include "cpu360/translator/code_space.h"

#include <assert.h>
#include <string.h>
#include <sys/mman.h>

#include "base/memory.h"

enum {
    WISHED_DISTANCE = 3 << 29, /* below the neighbour: clear of what lies around it, yet within 2G */
    CONSTANT_LIMIT = 512,      /* they are masks and the addresses of routines, never the guest's data */
    CODE_SIZE = 256 << 20,
    REGION_SIZE_LIMIT = 4 << 20,
    MAPPING_SIZE = CONSTANT_LIMIT * sizeof(uint64_t) + CODE_SIZE,
};

bool code_space_create(struct code_space *space, const void *neighbour)
{
    void *wish = (void *)(((uintptr_t)neighbour - WISHED_DISTANCE) & -(uintptr_t)HOST_PAGE_SIZE);
    void *mapping = mmap(wish, MAPPING_SIZE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapping == MAP_FAILED)
        return false;
    *space = (struct code_space){ .constants = mapping };
    space->start = space->next = (uint8_t *)(space->constants + CONSTANT_LIMIT);
    space->end = space->start + CODE_SIZE;
    return mprotect(mapping, CONSTANT_LIMIT * sizeof(uint64_t), PROT_READ | PROT_WRITE) == 0;
}

void code_space_destroy(struct code_space *space)
{
    if (space->constants)
        munmap(space->constants, MAPPING_SIZE);
}

bool code_space_has_room(const struct code_space *space)
{
    return space->end - space->next >= REGION_SIZE_LIMIT;
}

bool code_space_add(struct code_space *space, const uint8_t *code, size_t length)
{
    assert(length <= REGION_SIZE_LIMIT);
    size_t offset = (uintptr_t)space->next % HOST_PAGE_SIZE;
    if (mprotect(space->next - offset, offset + length, PROT_READ | PROT_WRITE) != 0)
        return false;
    memcpy(space->next, code, length);
    if (mprotect(space->next - offset, offset + length, PROT_READ | PROT_EXEC) != 0)
        return false;
    space->next += round_up(length, HOST_LINE_SIZE);
    return true;
}

const uint64_t *code_space_constant(struct code_space *space, uint64_t value)
{
    size_t i = 0;
    while (i < space->constant_count && space->constants[i] != value)
        i++;
    if (i == space->constant_count) {
        assert(i < CONSTANT_LIMIT);
        space->constants[space->constant_count++] = value;
    }
    return &space->constants[i];
}

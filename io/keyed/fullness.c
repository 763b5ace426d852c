#include "io/keyed/fullness.h"

#include <stddef.h>

#include "base/memory.h"
#include "io/dcb.h"
#include "io/sharing.h"

/* A node tells its regions apart by 6 bits of their numbers: those at its shift, which is 0 in a leaf. */
enum { BRANCH_BITS = 6, BRANCHES = 1 << BRANCH_BITS, ROOT_SHIFT = 3 * BRANCH_BITS };

_Static_assert(REGION_LIMIT >> ROOT_SHIFT < BRANCHES, "the root reaches every region");

struct fullness {
    uint16_t least_used[BRANCHES];
    struct fullness *below[]; /* BRANCHES of them, except in a leaf */
};

static unsigned branch_to(uint32_t region, unsigned shift)
{
    return region >> shift & (BRANCHES - 1);
}

/* Returns the least that is used of any region of the node. */
static uint16_t note(struct fullness **link, unsigned shift, uint32_t region, uint16_t used)
{
    if (!*link)
        *link = sharing_allocate(sizeof **link + (shift ? BRANCHES * sizeof(struct fullness *) : 0));
    struct fullness *node = *link;
    unsigned branch = branch_to(region, shift);
    node->least_used[branch] = shift ? note(&node->below[branch], shift - BRANCH_BITS, region, used) : used;
    uint16_t least = UINT16_MAX;
    for (unsigned i = 0; i < BRANCHES; i++)
        least = MINIMUM(least, node->least_used[i]);
    return least;
}

void fullness_note(struct fullness **fullness, uint32_t region, uint16_t used)
{
    note(fullness, ROOT_SHIFT, region, used);
}

/* Gives the first region beyond the node if none of its own will do. */
static uint32_t next_with_space(const struct fullness *node, unsigned shift, uint32_t region, uint16_t most_used)
{
    for (unsigned branch = branch_to(region, shift); node && branch < BRANCHES; branch++) {
        uint32_t beyond = ((region >> shift) + 1) << shift;
        if (node->least_used[branch] > most_used)
            region = beyond;
        else if (shift)
            region = next_with_space(node->below[branch], shift - BRANCH_BITS, region, most_used);
        if (region < beyond)
            break;
    }
    return region;
}

uint32_t fullness_next_with_space(const struct fullness *fullness, uint32_t region, uint16_t most_used)
{
    return region > REGION_LIMIT ? region : next_with_space(fullness, ROOT_SHIFT, region, most_used);
}

static void release(struct fullness *node, unsigned shift)
{
    for (unsigned branch = 0; node && shift && branch < BRANCHES; branch++)
        release(node->below[branch], shift - BRANCH_BITS);
    sharing_free(node);
}

void fullness_forget(struct fullness **fullness)
{
    struct fullness *root = *fullness;
    *fullness = NULL;
    release(root, ROOT_SHIFT);
}

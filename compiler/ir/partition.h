/* Disjoint sets. An element is a structure that starts with one of these, and a zeroed one is alone in its set. */
#pragma once

#include <stddef.h>

struct set_link {
    struct set_link *joined_to;
};

/* The element that stands for the whole set. */
static inline void *set_root(struct set_link *link)
{
    while (link->joined_to) {
        if (link->joined_to->joined_to)
            link->joined_to = link->joined_to->joined_to;
        link = link->joined_to;
    }
    return link;
}

/* Makes one set of two, for which the first one's root stands. Gives the root of the second, or NULL if there was
 * only one set. */
static inline void *set_join(struct set_link *first, struct set_link *second)
{
    first = set_root(first);
    second = set_root(second);
    if (first == second)
        return NULL;
    second->joined_to = first;
    return second;
}

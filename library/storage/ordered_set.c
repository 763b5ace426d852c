/* A treap: a search tree in which no member's scrambled value is above its parent's. That gives it the shape of a tree
 * built in random order, whatever the real order was. */
#include "library/storage/ordered_set.h"

#include <stdlib.h>

struct set_node {
    uint64_t member;
    uint32_t lower, higher; /* spare nodes are chained through `lower` */
};

uint64_t scramble(uint64_t number)
{
    for (int round = 0; round < 3; round++)
        number = (number ^ number >> 32) * 0x9E3779B97F4A7C15U; /* 2**64 over the golden ratio */
    return number ^ number >> 32;
}

static uint32_t new_node(struct ordered_set *set)
{
    uint32_t node = set->spare;
    if (node) {
        set->spare = set->nodes.items[node].lower;
        return node;
    }
    do
        VECTOR_PUSH(NULL, &set->nodes, (struct set_node){ 0 });
    while (set->nodes.count == 1);
    return (uint32_t)set->nodes.count - 1;
}

/* The link that leads to the member, or to the subtree whose root it would be. */
static uint32_t *place_of(struct ordered_set *set, uint64_t member)
{
    uint64_t rank = scramble(member);
    uint32_t *link = &set->root;
    while (*link && scramble(set->nodes.items[*link].member) > rank) {
        struct set_node *node = &set->nodes.items[*link];
        link = member < node->member ? &node->lower : &node->higher;
    }
    return link;
}

/* Deals the members of a subtree to the two sides of its new root. */
static void split(struct set_node *nodes, uint32_t subtree, struct set_node *root)
{
    uint32_t *lower = &root->lower, *higher = &root->higher;
    while (subtree) {
        if (nodes[subtree].member < root->member) {
            *lower = subtree;
            lower = &nodes[subtree].higher;
            subtree = *lower;
        } else {
            *higher = subtree;
            higher = &nodes[subtree].lower;
            subtree = *higher;
        }
    }
    *lower = *higher = 0;
}

/* Every member of `lower` is below every member of `higher`. */
static void join(struct set_node *nodes, uint32_t *link, uint32_t lower, uint32_t higher)
{
    while (lower && higher) {
        if (scramble(nodes[lower].member) > scramble(nodes[higher].member)) {
            *link = lower;
            link = &nodes[lower].higher;
            lower = *link;
        } else {
            *link = higher;
            link = &nodes[higher].lower;
            higher = *link;
        }
    }
    *link = lower ? lower : higher;
}

void ordered_set_add(struct ordered_set *set, uint64_t member)
{
    uint32_t node = new_node(set), *link = place_of(set, member);
    struct set_node *nodes = set->nodes.items;
    if (*link && nodes[*link].member == member) {
        nodes[node].lower = set->spare;
        set->spare = node;
        return;
    }
    nodes[node].member = member;
    split(nodes, *link, &nodes[node]);
    *link = node;
}

void ordered_set_remove(struct ordered_set *set, uint64_t member)
{
    uint32_t *link = place_of(set, member), node = *link;
    struct set_node *nodes = set->nodes.items;
    if (!node || nodes[node].member != member)
        return;
    join(nodes, link, nodes[node].lower, nodes[node].higher);
    nodes[node].lower = set->spare;
    set->spare = node;
}

uint64_t ordered_set_below(const struct ordered_set *set, uint64_t bound)
{
    uint64_t found = 0;
    for (uint32_t at = set->root; at;) {
        const struct set_node *node = &set->nodes.items[at];
        if (node->member < bound)
            found = node->member;
        at = node->member < bound ? node->higher : node->lower;
    }
    return found;
}

uint64_t ordered_set_above(const struct ordered_set *set, uint64_t bound)
{
    uint64_t found = 0;
    for (uint32_t at = set->root; at;) {
        const struct set_node *node = &set->nodes.items[at];
        if (node->member > bound)
            found = node->member;
        at = node->member > bound ? node->lower : node->higher;
    }
    return found;
}

void ordered_set_clear(struct ordered_set *set)
{
    free(set->nodes.items);
    *set = (struct ordered_set){ 0 };
}

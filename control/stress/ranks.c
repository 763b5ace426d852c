#include "control/stress/ranks.h"

#include "control/stress/chance.h"
#include "control/stress/shared.h"

enum { DEPTH_LIMIT = 8, VISIT_SLOTS = 1 << 14 };

/* A busy task that gives way must fall in the end, since it may be waiting for one that is held up. */
enum { BUSY_YIELDS_FORGIVEN = 64 };

static struct ranks {
    struct ranking ranking;
    struct chance chance;
    int64_t lowest;
    uint32_t falls[DEPTH_LIMIT], places_passed, busy_yields;
    uint8_t visited[VISIT_SLOTS / 8]; /* a bit for each hash of a task and a site */
} * ranks;

void ranks_create(void)
{
    ranks = shared_new(sizeof *ranks);
}

void ranks_begin_run(const struct ranking *ranking, uint64_t seed)
{
    *ranks = (struct ranks){ .ranking = *ranking, .chance = chance_from(~seed) };
    for (unsigned i = 0; i + 1 < ranking->depth; i++)
        ranks->falls[i] = 1 + chance_below(&ranks->chance, ranking->places);
}

void ranks_admit(struct lane *lane)
{
    enum first_ranks first_ranks = ranks->ranking.first_ranks;
    if (first_ranks != RANKS_RANDOM && lane->task == 1)
        lane->rank = INT64_MAX;
    else
        lane->rank = first_ranks == RANKS_NEWEST_FIRST ? lane->task : 1 + chance_below(&ranks->chance, INT32_MAX);
}

static bool is_first_visit(const struct lane *lane, uint32_t site)
{
    unsigned slot = (((uint64_t)lane->task << 32 | site) * GOLDEN_MULTIPLIER >> 32) % VISIT_SLOTS;
    bool is_first = site && !(ranks->visited[slot / 8] & 1U << slot % 8);
    ranks->visited[slot / 8] |= (uint8_t)(1U << slot % 8);
    return is_first;
}

void ranks_note_choice(struct lane *lane, uint32_t site)
{
    if (ranks->ranking.at_first_visits && !is_first_visit(lane, site))
        return;
    ranks->places_passed++;
    for (unsigned i = 0; i + 1 < ranks->ranking.depth; i++)
        if (ranks->falls[i] == ranks->places_passed)
            lane->rank = --ranks->lowest;
}

void ranks_note_yield(struct lane *lane, bool is_polling)
{
    if (is_polling || !ranks->ranking.at_first_visits || ++ranks->busy_yields > BUSY_YIELDS_FORGIVEN)
        lane->rank = --ranks->lowest;
}

uint32_t ranks_places_passed(void)
{
    return ranks->places_passed;
}

#include "control/stress/scheduler.h"

#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "control/stress/chance.h"
#include "control/stress/shared.h"
#include "control/stress/story.h"
#include "task/board.h"

/* A task gives way after so many steps, so that a loop that waits for a plain variable starves nobody. */
enum { QUANTUM = 20000 };

/* A switch takes as long as so many steps, and counts so against the step limit. */
enum { STEPS_PER_SWITCH = 500 };

/* A ready task may be kept waiting this long by tasks that come out of DELAY, as on a loaded machine. So a short DELAY
 * does not keep tasks in order, but a long one serves as a time limit. */
#define LONGEST_STALL (500 * MILLISECOND)

/* A walk that seeks cycles treats one nested ENQ in so many as any other choice. */
enum { PLAIN_NESTED_ODDS = 8 };

enum { REPEAT_SLOTS = 256, MOST_DOUBLINGS = 30 };

enum yield { YIELD_NONE, YIELD_BUSY, YIELD_POLLING };

/* The situation in which a choice is made. */
struct choice {
    struct lane *current;
    bool is_forced; /* the current task cannot go on */
    const struct candidate *usual;
    enum point point;
    uint32_t site; /* 0 in the control task */
};

static struct scheduler {
    struct plan plan;
    struct chance chance;
    int64_t now;

    struct lane *current;
    uint64_t turn, turn_began; /* the latter in work */
    enum yield yield;
    unsigned polls_in_a_row;
    uint32_t chosen; /* a task that is to run next, or 0 */
    bool is_over;

    unsigned candidate_count;
    struct candidate candidates[TASK_NUMBER_LIMIT];

    struct repeat {
        uint64_t key, turn;
        unsigned count;
    } repeats[REPEAT_FETCH + 1][REPEAT_SLOTS];

    uint32_t planned_count;
    struct deviation planned[DEVIATION_LIMIT]; /* by moment */
} * scheduler;

struct course *course;

void scheduler_create(void)
{
    scheduler = shared_new(sizeof *scheduler);
    course = shared_new(sizeof *course);
    ranks_create();
}

static uint32_t random_below(uint32_t limit)
{
    return chance_below(&scheduler->chance, limit);
}

static uint64_t key_of(struct moment moment)
{
    return (uint64_t)moment.task << 32 | moment.step;
}

static int by_moment(const void *a, const void *b)
{
    uint64_t first = key_of(((const struct deviation *)a)->moment),
             second = key_of(((const struct deviation *)b)->moment);
    return (first > second) - (first < second);
}

void scheduler_begin_run(const struct plan *plan)
{
    memset(scheduler, 0, offsetof(struct scheduler, candidates));
    memset(scheduler->repeats, 0, offsetof(struct scheduler, planned) - offsetof(struct scheduler, repeats));
    memset(course, 0, offsetof(struct course, deviations));
    scheduler->plan = *plan;
    scheduler->chance = chance_from(plan->seed);
    scheduler->now = plan->start_time;
    scheduler->current = &lanes->lanes[0];
    scheduler->turn = 1;
    if (plan->strategy == STRATEGY_FOLLOW)
        VECTOR_EACH (deviation, plan->schedule)
            scheduler->planned[scheduler->planned_count++] = *deviation;
    qsort(scheduler->planned, scheduler->planned_count, sizeof scheduler->planned[0], by_moment);
    ranks_begin_run(&plan->ranking, plan->seed);
    scheduler_admit(scheduler->current);
}

void scheduler_admit(struct lane *lane)
{
    uint32_t low = 0;
    for (uint32_t high = scheduler->planned_count; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (scheduler->planned[middle].moment.task < lane->task)
            low = middle + 1;
        else
            high = middle;
    }
    lane->next_deviation = low;
    ranks_admit(lane);
    lane->last_turn = scheduler->turn - 1;
}

int64_t scheduler_now(void)
{
    return scheduler->now;
}

void scheduler_fingerprint(uint64_t value)
{
    course->fingerprint = (course->fingerprint ^ value) * FNV_MULTIPLIER + (course->fingerprint >> 40);
}

unsigned scheduler_count_repeat(enum repeat_kind kind, uint64_t key)
{
    struct repeat *repeat = &scheduler->repeats[kind][(key * GOLDEN_MULTIPLIER >> 32) % REPEAT_SLOTS];
    if (repeat->key != key || repeat->turn != scheduler->turn)
        *repeat = (struct repeat){ key, scheduler->turn, 0 };
    return ++repeat->count;
}

void scheduler_yield_soon(bool polling)
{
    scheduler->yield = polling ? YIELD_POLLING : YIELD_BUSY;
}

/* ---- Candidates ---- */

#define EACH_CANDIDATE(each)                                   \
    for (const struct candidate *each = scheduler->candidates; \
         each < scheduler->candidates + scheduler->candidate_count; each++)

static struct lane *lane_of(const struct candidate *candidate)
{
    return lane_of_number(candidate->number);
}

static const struct candidate *candidate_for(uint32_t task)
{
    EACH_CANDIDATE (candidate)
        if (lane_of(candidate)->task == task)
            return candidate;
    return NULL;
}

static const struct candidate *first_to_wake(void)
{
    const struct candidate *first = NULL;
    EACH_CANDIDATE (candidate)
        if (candidate->is_delayed && (!first || candidate->until < first->until))
            first = candidate;
    return first;
}

static const struct candidate *longest_ready(void)
{
    const struct candidate *longest = NULL;
    EACH_CANDIDATE (candidate)
        if (!candidate->is_delayed && (!longest || lane_of(candidate)->last_turn < lane_of(longest)->last_turn))
            longest = candidate;
    return longest;
}

/* Lists the candidates that could run instead of the usual one. With none ready, time passes only as far as it must. */
static unsigned list_others(const struct choice *choice, const struct candidate **others)
{
    int64_t horizon = choice->usual->is_delayed ? choice->usual->until : scheduler->now + LONGEST_STALL;
    unsigned count = 0;
    EACH_CANDIDATE (candidate)
        if (!candidate->is_delayed && lane_of(candidate) != choice->current)
            horizon = MINIMUM(horizon, lane_of(candidate)->ready_since + LONGEST_STALL);
    EACH_CANDIDATE (candidate)
        if (candidate != choice->usual && (!candidate->is_delayed || candidate->until <= horizon))
            others[count++] = candidate;
    return count;
}

/* ---- Strategies ---- */

static const struct deviation *planned_deviation(struct lane *lane)
{
    for (; lane->next_deviation < scheduler->planned_count; lane->next_deviation++) {
        const struct deviation *deviation = &scheduler->planned[lane->next_deviation];
        if (key_of(deviation->moment) >= key_of(moment_of(lane)))
            return key_of(deviation->moment) == key_of(moment_of(lane)) ? deviation : NULL;
    }
    return NULL;
}

static struct deviation deviation_to(const struct choice *choice, const struct candidate *candidate)
{
    bool is_free = choice->is_forced && candidate->is_delayed == choice->usual->is_delayed;
    return (struct deviation){ moment_of(choice->current), lane_of(candidate)->task, !is_free };
}

static const struct candidate *follow(const struct choice *choice, const struct candidate **others, unsigned count)
{
    const struct deviation *planned = planned_deviation(choice->current);
    bool lists = scheduler->plan.lists_alternatives && course->deviation_count == scheduler->planned_count;
    for (unsigned i = 0; i < count; i++) {
        if (planned && lane_of(others[i])->task == planned->chosen)
            return others[i];
        if (lists && course->alternative_count == ALTERNATIVE_LIMIT)
            course->has_more_alternatives = true;
        else if (lists)
            course->alternatives[course->alternative_count++] = deviation_to(choice, others[i]);
    }
    return choice->usual;
}

static const struct candidate *longest_waiting(const struct candidate **others, unsigned count)
{
    const struct candidate *longest = others[0];
    for (unsigned i = 1; i < count; i++)
        if (lane_of(others[i])->last_turn < lane_of(longest)->last_turn)
            longest = others[i];
    return longest;
}

static const struct candidate *walk(const struct choice *choice, const struct candidate **others, unsigned count)
{
    if (scheduler->plan.seeks_cycles && choice->point == POINT_NESTED && random_below(PLAIN_NESTED_ODDS) != 0)
        return longest_waiting(others, count);
    bool stays = choice->is_forced ? random_below(count + 1) == 0 : random_below(scheduler->plan.switch_odds) != 0;
    return stays ? choice->usual : others[random_below(count)];
}

static const struct candidate *rank(const struct choice *choice, const struct candidate **others, unsigned count)
{
    ranks_note_choice(choice->current, choice->site);
    const struct candidate *highest = choice->usual;
    for (unsigned i = 0; i < count; i++)
        if (lane_of(others[i])->rank > lane_of(highest)->rank)
            highest = others[i];
    return highest;
}

static const struct candidate *decide(const struct choice *choice)
{
    static const struct candidate *(*const strategies[])(const struct choice *, const struct candidate **, unsigned) = {
        [STRATEGY_FOLLOW] = follow, [STRATEGY_WALK] = walk, [STRATEGY_PCT] = rank
    };
    const struct candidate *others[TASK_NUMBER_LIMIT];
    unsigned count = list_others(choice, others);
    if (count == 0 || course->deviation_count == DEVIATION_LIMIT)
        return choice->usual;
    course->choices += choice->point >= POINT_CHOICE;
    const struct candidate *chosen = strategies[scheduler->plan.strategy](choice, others, count);
    if (chosen != choice->usual) {
        struct deviation deviation = course->deviations[course->deviation_count++] = deviation_to(choice, chosen);
        course->preemptions += deviation.is_preemption && (chosen->is_delayed || lane_of(chosen) != choice->current);
        scheduler_fingerprint(key_of(deviation.moment) + deviation.chosen);
    }
    return chosen;
}

/* ---- In the running task ---- */

static void begin_turn(void)
{
    scheduler->turn++;
    scheduler->turn_began = course->work;
    scheduler->yield = YIELD_NONE;
}

void scheduler_step_quietly(struct lane *lane)
{
    lane->step++;
    course->steps++;
    course->work++;
}

static bool has_reached_limit(uint64_t divisor)
{
    return course->work > scheduler->plan.limit.work / divisor && course->steps > scheduler->plan.limit.steps / divisor;
}

static bool may_decide(struct lane *lane, enum point point)
{
    switch (scheduler->plan.strategy) {
    case STRATEGY_WALK: return point != POINT_NONE;
    case STRATEGY_PCT: return point >= (scheduler->plan.ranking.at_first_visits ? POINT_SHARED : POINT_CHOICE);
    default: return (point >= POINT_CHOICE && scheduler->plan.lists_alternatives) || planned_deviation(lane);
    }
}

bool scheduler_step(struct lane *lane, enum point point, uint32_t site)
{
    scheduler_step_quietly(lane);
    if (scheduler->is_over)
        return false;
    if (has_reached_limit(1))
        return course->hit_step_limit = true;
    if (course->work - scheduler->turn_began > QUANTUM && scheduler->yield == YIELD_NONE)
        scheduler->yield = YIELD_BUSY;
    if (scheduler->yield != YIELD_NONE)
        return true;
    if (scheduler->candidate_count < 2 || !may_decide(lane, point))
        return false;
    struct choice choice = { lane, false, candidate_for(lane->task), point, site };
    const struct candidate *chosen = decide(&choice);
    scheduler->chosen = chosen == choice.usual ? 0 : lane_of(chosen)->task;
    return scheduler->chosen != 0;
}

/* ---- In the control task ---- */

static void take_candidates(const struct candidate *candidates, unsigned count)
{
    memcpy(scheduler->candidates, candidates, count * sizeof *candidates);
    scheduler->candidate_count = count;
    EACH_CANDIDATE (candidate) {
        struct lane *lane = lane_of(candidate);
        if (!candidate->is_delayed && !lane->is_ready)
            lane->ready_since = scheduler->now;
        lane->is_ready = !candidate->is_delayed;
    }
}

static void end_every_delay(void)
{
    EACH_CANDIDATE (candidate)
        if (candidate->is_delayed)
            scheduler->now = MAXIMUM(scheduler->now, candidate->until);
}

/* A step takes a microsecond. Polling takes twice as long each time, so that it soon outlasts any DELAY; and a run that
 * is near its limit waits for no DELAY at all. */
static void let_time_pass(void)
{
    const struct candidate *first = first_to_wake();
    int64_t passed = (int64_t)(course->work - scheduler->turn_began) * MICROSECOND;
    if (scheduler->yield == YIELD_POLLING && first)
        passed += MICROSECOND << MINIMUM(scheduler->polls_in_a_row, (unsigned)MOST_DOUBLINGS);
    scheduler->now = first ? MINIMUM(scheduler->now + passed, first->until) : scheduler->now + passed;
    if (has_reached_limit(2))
        end_every_delay();
    scheduler->polls_in_a_row = scheduler->yield == YIELD_POLLING ? scheduler->polls_in_a_row + 1 : 0;
}

static const struct candidate *choose_successor(struct lane *current, bool is_forced)
{
    const struct candidate *ready = longest_ready();
    if (scheduler->yield != YIELD_NONE)
        ranks_note_yield(current, scheduler->yield == YIELD_POLLING);
    scheduler_step_quietly(current);
    return decide(&(struct choice){ current, is_forced, ready ? ready : first_to_wake(), POINT_CHOICE, 0 });
}

static void switch_to(struct lane *lane, enum hand_over reason)
{
    if (lane != scheduler->current) {
        course->switches++;
        story_hand_over(scheduler->current, lane, reason);
    }
    course->work += STEPS_PER_SWITCH;
    scheduler->current = lane;
    lane->is_ready = false;
    begin_turn();
    lane->last_turn = scheduler->turn;
}

static bool is_runnable(const struct candidate *candidate)
{
    return candidate && !candidate->is_delayed;
}

static enum hand_over reason_for_leaving(const struct candidate *own)
{
    if (scheduler->current->has_ended)
        return HAND_OVER_ENDED;
    if (!is_runnable(own))
        return HAND_OVER_BLOCKED;
    return scheduler->yield != YIELD_NONE ? HAND_OVER_YIELDED : HAND_OVER_PREEMPTED;
}

/* Returns NULL if the current task just goes on. */
static const struct candidate *next_to_run(const struct candidate *own)
{
    const struct candidate *chosen = scheduler->chosen ? candidate_for(scheduler->chosen) : NULL;
    if (chosen)
        return chosen;
    if (is_runnable(own) && scheduler->yield == YIELD_NONE)
        return NULL;
    let_time_pass();
    scheduler->current->last_turn = scheduler->turn;
    return choose_successor(scheduler->current, !is_runnable(own));
}

/* Once a run is over, its tasks only have to end. The control task has seen to that if it found a deadlock. */
static unsigned choose_to_end(void)
{
    bool must_end_them = !scheduler->is_over && course->hit_step_limit;
    if (must_end_them)
        course->at_step_limit = *scheduler->current;
    scheduler->is_over = true;
    story_close();
    return must_end_them || !longest_ready() ? NO_TASK : longest_ready()->number;
}

unsigned scheduler_choose(const struct candidate *candidates, unsigned count)
{
    take_candidates(candidates, count);
    if (course->hit_step_limit || board->deadlock_signature)
        return choose_to_end();
    const struct candidate *own = candidate_for(scheduler->current->task), *next = next_to_run(own);
    const struct candidate *first = first_to_wake();
    if (!next) {
        scheduler->chosen = 0;
        return own->number;
    }
    scheduler->now = next->is_delayed ? MAXIMUM(scheduler->now, next->until) : scheduler->now;
    if (first && first->until <= scheduler->now) {
        scheduler->chosen = lane_of(next)->task;
        return first->number;
    }
    scheduler->chosen = 0;
    switch_to(lane_of(next), reason_for_leaving(own));
    return next->number;
}

#include "control/stress/search.h"

#include "base/memory.h"
#include "control/stress/chance.h"
#include "control/stress/native.h"
#include "control/stress/transcript.h"
#include "control/trace.h"

/* Without --runs, a search stops at the first of these; only small runs go on past USUAL_RUNS. None is a time, so that
 * a seed always gives the same report. */
enum {
    DEFAULT_RUNS = 2000,
    USUAL_RUNS = 1000,
    WORK_OF_SMALL_RUNS = 30000000,
    DEFAULT_NATIVE_RUNS = 100,
    DEFAULT_EXHAUSTIVE_RUNS = 1000000,
    RUNS_AFTER_LAST_FINDING = 250,
    DEFAULT_WORK = 100000000,
};

enum { LONGER_RUNS_ALLOWED = 10, DEFAULT_PREEMPTION_BOUND = 2 };

/* An exhaustive search gets nowhere in runs with so many choices, so the portfolio gives its turns to PCT. */
enum { MOST_CHOICES_TO_EXHAUST = 300 };

uint64_t search_run_limit(const struct stress_options *options)
{
    if (options->runs > 0)
        return options->runs;
    return options->search == SEARCH_NATIVE       ? DEFAULT_NATIVE_RUNS
           : options->search == SEARCH_EXHAUSTIVE ? DEFAULT_EXHAUSTIVE_RUNS
                                                  : DEFAULT_RUNS;
}

static bool is_native(const struct hunt *hunt)
{
    return hunt->options->search == SEARCH_NATIVE;
}

void show_progress(struct hunt *hunt, const char *activity)
{
    int64_t now = monotonic_time();
    if (!hunt->options->progress || now < hunt->next_progress)
        return;
    hunt->next_progress = now + PROGRESS_INTERVAL;
    fprintf(hunt->options->progress, "\r\033[K%s: %llu of %llu runs, %.0f a second; %zu found", activity,
            (unsigned long long)hunt->runs, (unsigned long long)hunt->run_limit,
            (double)hunt->runs * SECOND / (double)(now - hunt->start), hunt->findings.count);
    fflush(hunt->options->progress);
}

/* A native run cannot be repeated, so its words are taken at once. */
static void explain_native(struct hunt *hunt, const struct step_result *result, enum finding_kind kind)
{
    struct text message = { 0 };
    describe_symptom(result, kind, &message);
    json_array_append_new(hunt->explanations, json_pack("{ss so}", "kind", finding_kind_names[kind], "message",
                                                        json_text(text_string(&message))));
    text_release(&message);
}

static void take_stock(struct hunt *hunt, const struct step_result *result)
{
    if (++hunt->runs == 1 && hunt->options->compares_output)
        expect_same_output(true);
    list_symptoms(result, !is_native(hunt), &hunt->symptoms);
    VECTOR_EACH (symptom, &hunt->symptoms) {
        struct finding *finding = count_finding(&hunt->findings, symptom, hunt->runs);
        bool is_new = finding && finding->count == 1;
        hunt->has_more_findings |= !finding;
        hunt->is_over |= symptom->kind == FINDING_STEP_LIMIT;
        hunt->last_new_finding = is_new ? hunt->runs : hunt->last_new_finding;
        if (is_native(hunt) && is_new)
            explain_native(hunt, result, symptom->kind);
        else if (!is_native(hunt) && finding)
            adopt_if_simpler(finding, is_new);
    }
    show_progress(hunt, "searching");
}

static bool should_go_on(const struct hunt *hunt)
{
    if (hunt->is_over || hunt->runs >= hunt->run_limit)
        return false;
    if (hunt->options->runs > 0 || hunt->options->search == SEARCH_EXHAUSTIVE || is_native(hunt))
        return true;
    return runner_totals.work < (hunt->runs < USUAL_RUNS ? DEFAULT_WORK : WORK_OF_SMALL_RUNS) &&
           !exhaustive_is_total(&hunt->exhaustive) &&
           (hunt->findings.count == 0 || hunt->runs < hunt->last_new_finding + RUNS_AFTER_LAST_FINDING);
}

static uint64_t seed_of_run(const struct hunt *hunt)
{
    return hunt->options->seed * FNV_MULTIPLIER + hunt->runs;
}

/* Walks range from a switch at every other choice to a few in a whole run. */
static struct plan random_walk(const struct hunt *hunt, uint64_t variant)
{
    uint32_t rare = MAXIMUM(hunt->most_choices / 4, 3U), odds[] = { 2, rare, 4, 10, rare };
    return (struct plan){ .strategy = STRATEGY_WALK,
                          .seed = seed_of_run(hunt),
                          .switch_odds = odds[variant % COUNT_OF(odds)],
                          .seeks_cycles = variant % COUNT_OF(odds) == 1 };
}

static struct step_result run_by_ranks(struct hunt *hunt, uint64_t variant)
{
    static const struct ranking rankings[] = {
        { 2, RANKS_RANDOM, true, 0 },      { 1, RANKS_RANDOM, false, 0 }, { 2, RANKS_RANDOM, false, 0 },
        { 2, RANKS_MAJOR_FIRST, true, 0 }, { 3, RANKS_RANDOM, false, 0 }, { 1, RANKS_MAJOR_FIRST, false, 0 },
        { 3, RANKS_RANDOM, true, 0 },      { 4, RANKS_RANDOM, false, 0 }, { 2, RANKS_NEWEST_FIRST, false, 0 },
    };
    struct plan plan = { .strategy = STRATEGY_PCT,
                         .seed = seed_of_run(hunt),
                         .ranking = rankings[variant % COUNT_OF(rankings)] };
    plan.ranking.places = MAXIMUM(plan.ranking.at_first_visits ? hunt->most_first_visits : hunt->most_choices, 1U);
    struct step_result result = runner_run(plan, 0, NULL);
    if (plan.ranking.at_first_visits)
        hunt->most_first_visits = MAXIMUM(hunt->most_first_visits, ranks_places_passed());
    return result;
}

/* Every search begins with the default schedule. The portfolio then takes the three strategies in turn. */
static bool run_next_schedule(struct hunt *hunt, struct step_result *result)
{
    static const enum search in_turn[] = { SEARCH_EXHAUSTIVE, SEARCH_RANDOM, SEARCH_PCT };
    enum search search = hunt->options->search;
    uint64_t variant = hunt->runs;
    if (search == SEARCH_PORTFOLIO || hunt->runs == 0) {
        search = in_turn[hunt->runs % COUNT_OF(in_turn)];
        variant /= COUNT_OF(in_turn);
        if (search == SEARCH_EXHAUSTIVE && hunt->most_choices > MOST_CHOICES_TO_EXHAUST) {
            search = SEARCH_PCT;
            variant = hunt->runs;
        }
    }
    if (search == SEARCH_EXHAUSTIVE && exhaustive_run_next(&hunt->exhaustive, result))
        return true;
    if (hunt->options->search == SEARCH_EXHAUSTIVE)
        return false;
    *result = search == SEARCH_PCT ? run_by_ranks(hunt, variant) : runner_run(random_walk(hunt, variant), 0, NULL);
    return true;
}

static unsigned preemption_bound(const struct stress_options *options)
{
    if (options->has_preemption_bound)
        return options->preemption_bound;
    return options->search == SEARCH_EXHAUSTIVE ? DEFAULT_PREEMPTION_BOUND : PREEMPTION_BOUND_LIMIT;
}

/* See struct run_limit. */
static void allow_for_length(struct run_limit *limit)
{
    limit->steps = MINIMUM(MAXIMUM(limit->steps, LONGER_RUNS_ALLOWED * course->steps), limit->work);
}

void search_schedules(struct hunt *hunt)
{
    exhaustive_begin(&hunt->exhaustive, preemption_bound(hunt->options));
    for (struct step_result result; should_go_on(hunt) && run_next_schedule(hunt, &result);) {
        if (runner_totals.is_cancelled)
            return;
        hunt->most_choices = MAXIMUM(hunt->most_choices, course->choices);
        if (!course->hit_step_limit)
            allow_for_length(&hunt->circumstances.limit);
        hunt->switches += course->switches;
        hunt->has_incomplete_run |= races->is_incomplete;
        take_stock(hunt, &result);
    }
}

/* A native run cannot be repeated, so each is traced. The trace keeps the first, and those with a new finding. */
static bool run_once_natively(struct hunt *hunt, struct step_result *result)
{
    char title[TITLE_SIZE];
    snprintf(title, sizeof title, "Run %llu", (unsigned long long)hunt->runs + 1);
    trace_begin_run(title, monotonic_time);
    bool has_run = native_run(hunt->modules, &hunt->step, seed_of_run(hunt), hunt->options->kills, result);
    if (has_run)
        take_stock(hunt, result);
    trace_end_run(has_run && (hunt->runs == 1 || hunt->last_new_finding == hunt->runs));
    return has_run;
}

bool search_natively(struct hunt *hunt, struct step_result *last)
{
    bool has_run = true;
    while (has_run && should_go_on(hunt))
        has_run = run_once_natively(hunt, last);
    native_end();
    return has_run;
}

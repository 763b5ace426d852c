#include "control/stress/stress.h"

#include <signal.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/memory.h"
#include "control/initiator.h"
#include "control/stress/chance.h"
#include "control/stress/exhaustive.h"
#include "control/stress/native.h"
#include "control/stress/replay.h"
#include "control/stress/runner.h"
#include "control/stress/sandbox.h"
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

enum { DEFAULT_STEP_LIMIT = 20000000, LONGER_RUNS_ALLOWED = 10, DEFAULT_PREEMPTION_BOUND = 2 };

/* An exhaustive search gets nowhere in runs with so many choices, so the portfolio gives its turns to PCT. */
enum { MOST_CHOICES_TO_EXHAUST = 300 };

enum { TITLE_SIZE = 64 }; /* of a run in a trace */

#define PROGRESS_INTERVAL (100 * MILLISECOND)

struct hunt {
    const object_modules *modules;
    const struct stress_options *options;
    struct step_options step;
    struct circumstances circumstances;

    uint64_t runs, run_limit, last_new_finding, switches;
    uint32_t most_choices, most_first_visits;
    bool is_over, has_more_findings, has_incomplete_run;
    struct exhaustive exhaustive;
    symptoms symptoms;
    findings findings;
    json_t *explanations;

    int64_t start, next_progress;
    struct step_result *failure;
};

static bool is_native(const struct hunt *hunt)
{
    return hunt->options->search == SEARCH_NATIVE;
}

static void show_progress(struct hunt *hunt, const char *activity)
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

/* ---- The search ---- */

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

static void allow_for_length(struct run_limit *limit)
{
    limit->steps = MINIMUM(MAXIMUM(limit->steps, LONGER_RUNS_ALLOWED * course->steps), limit->work);
}

static void search_schedules(struct hunt *hunt)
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

/* ---- The report ---- */

static json_t *unrepeatable(const struct finding *finding)
{
    return json_pack("{ss ss}", "kind", finding_kind_names[finding->symptom.kind], "message",
                     runner_totals.is_cancelled
                         ? "the search was cancelled before this finding could be explained"
                         : "this finding did not come again under its schedule; the program depends on something "
                           "outside it");
}

static void explain_findings(struct hunt *hunt)
{
    VECTOR_EACH (finding, &hunt->findings) {
        show_progress(hunt, "explaining");
        shrink_finding(finding);
        json_t *explanation = explain_finding(finding);
        json_array_append_new(hunt->explanations, explanation ? explanation : unrepeatable(finding));
    }
}

static json_t *make_report(struct hunt *hunt, const char *mode)
{
    for (size_t i = 0; i < hunt->findings.count && !hunt->options->replay_path; i++)
        json_object_update_new(json_array_get(hunt->explanations, i),
                               json_pack("{sI sI}", "first_run", (json_int_t)hunt->findings.items[i].first_run, "runs",
                                         (json_int_t)hunt->findings.items[i].count));
    return json_pack("{sI sO ss sI sb}", "runs", (json_int_t)hunt->runs, "findings", hunt->explanations, "mode", mode,
                     "seed", (json_int_t)hunt->options->seed, "more_findings", hunt->has_more_findings);
}

static json_t *coverage_of(const struct hunt *hunt)
{
    int covered = exhaustive_covered(&hunt->exhaustive);
    return json_pack("{sI so sb sb sb}", "switches", (json_int_t)hunt->switches, "covered_preemptions",
                     covered < 0 ? json_null() : json_integer(covered), "covered_all",
                     exhaustive_is_total(&hunt->exhaustive), "races_incomplete", hunt->has_incomplete_run, "cancelled",
                     runner_totals.is_cancelled);
}

static json_t *fail(struct hunt *hunt, const struct step_result *failure)
{
    *hunt->failure = *failure;
    if (failure->ending == STEP_CANCELLED)
        problem_set(&hunt->failure->problem, "cancelled after %llu runs, with nothing found",
                    (unsigned long long)hunt->runs);
    return NULL;
}

/* What was found before a first Ctrl-C is still explained. */
static json_t *search_and_explain(struct hunt *hunt)
{
    search_schedules(hunt);
    json_t *coverage = coverage_of(hunt);
    exhaustive_release(&hunt->exhaustive);
    if (runner_totals.is_cancelled && (hunt->findings.count == 0 || runner_totals.failure.ending != STEP_CANCELLED)) {
        json_decref(coverage);
        return fail(hunt, &runner_totals.failure);
    }
    runner_totals.is_cancelled = false;
    explain_findings(hunt);
    json_t *report = make_report(hunt, "search");
    json_object_update_new(report, coverage);
    return report;
}

/* The runs before the explanation teach what the usual output is, and which sites are shared. */
static json_t *replay(struct hunt *hunt)
{
    VECTOR_EACH (finding, &hunt->findings) {
        uint64_t fingerprint = finding->fingerprint;
        if (finding->symptom.kind == FINDING_OUTPUT) {
            runner_follow(&(schedule){ 0 });
            expect_same_output(true);
        }
        runner_follow(&finding->schedule);
        json_t *explanation = explain_finding(finding);
        json_array_append_new(hunt->explanations, explanation);
        if (runner_totals.is_cancelled)
            return fail(hunt, &runner_totals.failure);
        if (!explanation || finding->fingerprint != fingerprint) {
            problem_set(&hunt->failure->problem,
                        "the replay diverged from the saved schedule of finding %llu (%s): the input, the data sets, "
                        "an included file, the options or the version of pli360 are not what they were",
                        (unsigned long long)hunt->runs + 1, finding_kind_names[finding->symptom.kind]);
            return NULL;
        }
        hunt->runs++;
    }
    return make_report(hunt, "replay");
}

/* The virtual clock stands still within a turn, so a timeline counts steps instead. */
static int64_t work_as_time(void)
{
    return (int64_t)course->work * MICROSECOND;
}

static void trace_schedule(const char *title, const schedule *followed)
{
    course->work = 0;
    trace_begin_run(title, work_as_time);
    runner_follow(followed);
    trace_end_run(true);
}

static void trace_findings(const struct hunt *hunt)
{
    for (size_t i = 0; i < hunt->findings.count; i++) {
        const struct finding *finding = &hunt->findings.items[i];
        char title[TITLE_SIZE];
        snprintf(title, sizeof title, "Finding %zu (%s)", i + 1, finding_kind_names[finding->symptom.kind]);
        trace_schedule(title, &finding->schedule);
    }
    if (hunt->findings.count == 0)
        trace_schedule("The default order", &(schedule){ 0 });
}

static json_t *run_conducted(struct hunt *hunt)
{
    if (!runner_open(hunt->modules, &hunt->step, &hunt->circumstances))
        return fail(hunt, &runner_totals.failure);
    json_t *report = hunt->options->replay_path ? replay(hunt) : search_and_explain(hunt);
    if (report && hunt->step.trace_path)
        trace_findings(hunt);
    runner_close();
    return report;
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

static json_t *run_natively(struct hunt *hunt)
{
    struct step_result result;
    bool has_run = true;
    while (has_run && should_go_on(hunt))
        has_run = run_once_natively(hunt, &result);
    native_end();
    if (!has_run && (hunt->findings.count == 0 || result.ending != STEP_CANCELLED))
        return fail(hunt, &result);
    return make_report(hunt, "native");
}

/* ---- Setting out ---- */

static uint64_t default_runs(enum search search)
{
    return search == SEARCH_NATIVE       ? DEFAULT_NATIVE_RUNS
           : search == SEARCH_EXHAUSTIVE ? DEFAULT_EXHAUSTIVE_RUNS
                                         : DEFAULT_RUNS;
}

static bool find_circumstances(struct hunt *hunt, struct problem *problem)
{
    const struct stress_options *options = hunt->options;
    hunt->circumstances = (struct circumstances){ options->program_hash,
                                                  { options->step_limit ? options->step_limit : DEFAULT_STEP_LIMIT, 0 },
                                                  time(NULL) * SECOND,
                                                  step_settings_of(&options->step).cpus };
    if (!options->replay_path)
        return true;
    if (!replay_load(options->replay_path, &hunt->circumstances, &hunt->findings, problem))
        return false;
    if (hunt->circumstances.program_hash != options->program_hash)
        return problem_set(problem, "the program has changed since %s was saved; search again without --replay",
                           options->replay_path);
    return hunt->findings.count > 0 || problem_set(problem, "%s has no finding to replay", options->replay_path);
}

/* A signal between two steps waits for the next, which it cancels, so that the scratch folder is always removed. */
static json_t *run_in_sandbox(struct hunt *hunt)
{
    sigset_t cancelling, callers_mask;
    if (!sandbox_open(hunt->modules, &hunt->step, &hunt->failure->problem))
        return NULL;
    sigemptyset(&cancelling);
    sigaddset(&cancelling, SIGINT);
    sigaddset(&cancelling, SIGTERM);
    sigprocmask(SIG_BLOCK, &cancelling, &callers_mask);
    hunt->start = monotonic_time();
    hunt->next_progress = hunt->start + PROGRESS_INTERVAL;
    json_t *report = is_native(hunt) ? run_natively(hunt) : run_conducted(hunt);
    expect_same_output(false);
    sandbox_close();
    sigprocmask(SIG_SETMASK, &callers_mask, NULL);
    if (hunt->options->progress)
        fputs("\r\033[K", hunt->options->progress);
    return report;
}

/* A file that cannot be written does not lose the report. */
static void note_unwritten(json_t *report, const struct problem *problem)
{
    if (report)
        json_object_set_new(report, "not_saved", json_text(problem->text));
}

static json_t *run_traced(struct hunt *hunt)
{
    struct problem problem;
    if (!trace_open(hunt->step.trace_path, &hunt->failure->problem))
        return NULL;
    json_t *report = run_in_sandbox(hunt);
    if (!trace_close(&problem))
        note_unwritten(report, &problem);
    return report;
}

json_t *stress_run(const object_modules *modules, const struct stress_options *options, struct step_result *failure)
{
    struct hunt hunt = { .modules = modules,
                         .options = options,
                         .step = options->step,
                         .run_limit = options->runs ? options->runs : default_runs(options->search),
                         .explanations = json_array(),
                         .failure = failure };
    *failure = (struct step_result){ .ending = STEP_NOT_STARTED };
    json_t *report = NULL;
    if (find_circumstances(&hunt, &failure->problem))
        report = options->step.trace_path ? run_traced(&hunt) : run_in_sandbox(&hunt);
    if (report && options->save_path && hunt.findings.count > 0 &&
        !replay_save(options->save_path, &hunt.circumstances, &hunt.findings, &failure->problem))
        note_unwritten(report, &failure->problem);
    json_decref(hunt.explanations);
    findings_release(&hunt.findings);
    free(hunt.symptoms.items);
    return report;
}

#include "control/stress/stress.h"

#include <signal.h>
#include <stdlib.h>

#include "control/initiator.h"
#include "control/stress/replay.h"
#include "control/stress/sandbox.h"
#include "control/stress/search.h"
#include "control/stress/transcript.h"
#include "control/trace.h"

enum { DEFAULT_STEP_LIMIT = 20000000 };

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

static json_t *run_natively(struct hunt *hunt)
{
    struct step_result result = { 0 };
    if (!search_natively(hunt, &result) && (hunt->findings.count == 0 || result.ending != STEP_CANCELLED))
        return fail(hunt, &result);
    return make_report(hunt, "native");
}

/* ---- Setting out ---- */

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
    json_t *report = hunt->options->search == SEARCH_NATIVE ? run_natively(hunt) : run_conducted(hunt);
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
                         .run_limit = search_run_limit(options),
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

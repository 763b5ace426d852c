/* The initiator: it takes a job through its steps. */
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/exit_status.h"
#include "base/memory.h"
#include "batch/job/restart.h"
#include "batch/programs/programs.h"
#include "library/program/ending.h"

static const int cancelling_signals[] = { SIGINT, SIGTERM, SIGHUP };

volatile sig_atomic_t job_is_cancelled;

/* ---- How the job ends ---- */

void step_abend(struct running_step *step, const char *code, int exit_status)
{
    step->ending.abended = true;
    snprintf(step->ending.abend_code, sizeof step->ending.abend_code, "%s", code);
    step->exit_status = exit_status;
}

static void worsen(struct job_result *result, enum job_ending ending, int exit_status)
{
    result->ending = MAXIMUM(result->ending, ending);
    result->exit_status = MAXIMUM(result->exit_status, exit_status);
}

/* A fault of the host: the job has not done what it was to do, whatever its steps said. */
static void fail(struct running_job *job, const struct problem *problem)
{
    job_log(job, "%s", problem->text);
    worsen(job->result, JOB_ABENDED, STATUS_USAGE);
    snprintf(job->result->abend_code, sizeof job->result->abend_code, "S001");
}

static void count_ending(const struct running_step *step)
{
    struct job_result *result = step->job->result;
    worsen(result, step->ending.abended ? JOB_ABENDED : JOB_ENDED, step->exit_status);
    result->condition_code = MAXIMUM(result->condition_code, step->ending.code);
    if (step->ending.abended)
        memcpy(result->abend_code, step->ending.abend_code, sizeof result->abend_code);
}

/* JOBRC may choose the step whose code is the job's. It hides no abend, ERROR or failed compile. */
static const struct step_ending_record *coding_step(const struct running_job *job)
{
    struct step_range steps = job->jcl.coding_steps;
    if (!job->endings || job->result->ending != JOB_ENDED || job->result->exit_status > STATUS_HIGHEST_RETURN_CODE)
        return NULL;
    for (size_t i = steps.first + steps.count; i-- > steps.first;)
        if (job->endings[i].ran)
            return &job->endings[i];
    return NULL;
}

static void apply_jobrc(struct running_job *job)
{
    const struct step_ending_record *chosen = coding_step(job);
    if (!chosen)
        return;
    int own_code = chosen->code >= STOP_CODE ? chosen->code - STOP_CODE : chosen->code;
    job->result->condition_code = chosen->code;
    job->result->exit_status = MINIMUM(own_code, STATUS_HIGHEST_RETURN_CODE);
}

static void log_ending(struct running_job *job)
{
    const struct job_result *result = job->result;
    switch (result->ending) {
    case JOB_ENDED:
        job_log(job, "ended, %s CC %04d", coding_step(job) ? "by JOBRC" : "highest", result->condition_code);
        break;
    case JOB_JCL_ERROR: job_log(job, "ended by a JCL ERROR"); break;
    case JOB_ABENDED: job_log(job, "ended by ABEND %s", result->abend_code); break;
    case JOB_CANCELLED: job_log(job, "was cancelled"); break;
    }
}

/* ---- Steps ---- */

static const char *title_of(struct arena *arena, const struct job_step *step)
{
    const char *name = arena_format(arena, "%s%s%s", step->name, *step->name && *step->procedure_step ? "." : "",
                                    step->procedure_step);
    return arena_format(arena, "%-17s %-8s", name, step->program);
}

/* Why the step is not to run, or NULL. After an abend, it runs only if its COND or its IF provides for that.
 * No IF applies to the first step of a job. */
static const char *reason_to_bypass(const struct jcl_job *jcl, size_t index, const struct step_ending_record *endings,
                                    bool abended)
{
    const struct job_step *step = &jcl->steps.items[index];
    bool expects_abend = step->abend_rule != SKIPPED_AFTER_ABEND;
    for (const struct clause *clause = step->clause; clause && index > 0; clause = clause->outer) {
        if (job_test_holds(clause->test, endings, index) == clause->is_else)
            return "IF";
        expects_abend |= job_test_asks_about_abends(clause->test);
    }
    if (abended && !expects_abend)
        return "an earlier abend";
    bool bypassed = (jcl->bypass && job_test_holds(jcl->bypass, endings, index)) ||
                    (step->bypass && job_test_holds(step->bypass, endings, index));
    return bypassed || (!abended && step->abend_rule == RUNS_ONLY_AFTER_ABEND) ? "COND" : NULL;
}

static void execute(struct running_step *step)
{
    struct running_job *job = step->job;
    struct problem problem;
    double cpu = job->cpu_seconds, own_cpu = clock_seconds(CLOCK_PROCESS_CPUTIME_ID),
           start = clock_seconds(CLOCK_MONOTONIC);
    step->ending.ran = true;
    restart_begin_step(step);
    program_execute(step);
    job->cpu_seconds += clock_seconds(CLOCK_PROCESS_CPUTIME_ID) - own_cpu;
    if (job_is_cancelled)
        step_abend(step, "S222", STATUS_ABEND);
    if (!dispose_of_step(step, &problem))
        fail(job, &problem);
    if (!step_deliver_output(step, &problem))
        fail(job, &problem);
    const char *ending = step->ending.abended ? arena_format(&step->dds.arena, "ABEND %s", step->ending.abend_code)
                                              : arena_format(&step->dds.arena, "CC %04d", step->ending.code);
    job_log(job, "%s %-11s CPU %.2f s, elapsed %.2f s", title_of(&step->dds.arena, step->step), ending,
            job->cpu_seconds - cpu, clock_seconds(CLOCK_MONOTONIC) - start);
    count_ending(step);
}

/* False if its data sets cannot be allocated, which is a JCL error. */
static bool run_step(struct running_step *step, struct diagnostics *diagnostics)
{
    const struct definition *culprit = NULL;
    struct problem problem;
    step->supplied = supplied_program(step);
    if (allocate_step(step, &culprit, &problem)) {
        execute(step);
        return true;
    }
    report_error(diagnostics, culprit ? culprit->position : step->step->position, "%s", problem.text);
    worsen(step->job->result, JOB_JCL_ERROR, STATUS_REJECTED);
    return false;
}

static void run_steps(struct running_job *job, struct diagnostics *diagnostics)
{
    const struct jcl_job *jcl = &job->jcl;
    bool halted = false;
    for (size_t i = job->ended_steps; i < jcl->steps.count; i++) {
        struct running_step step = { job, .step = &jcl->steps.items[i] };
        bool abended = job->result->ending == JOB_ABENDED;
        const char *reason = job_is_cancelled      ? "the cancel"
                             : i < jcl->first_step ? "RESTART"
                             : halted              ? "the JCL error"
                                                   : reason_to_bypass(jcl, i, job->endings, abended);
        if (reason)
            job_log(job, "%s not run, because of %s", title_of(&step.dds.arena, step.step), reason);
        else
            halted = !run_step(&step, diagnostics);
        job->endings[job->ended_steps++] = step.ending;
        job->restart.is_cut_short |= halted;
        restart_end_step(&step);
        dd_list_release(&step.dds);
    }
}

/* ---- Jobs ---- */

/* Without its log a job cannot run, and there is nowhere but the caller's descriptor to say so. */
static bool begin_job(struct running_job *job)
{
    struct problem problem;
    *job->result = (struct job_result){ JOB_ENDED, .exit_status = 0 };
    job->work = arena_format(&job->arena, "%s/" SPOOL_WORK_FOLDER, job->setting->spool);
    if (restart_begin_job(job, &problem) && job_open_log(job, &problem))
        return true;
    dprintf(MAXIMUM(job->setting->log_descriptor, STDERR_FILENO), "pli360: %s\n", problem.text);
    *job->result = (struct job_result){ JOB_ABENDED, .abend_code = "S001", .exit_status = STATUS_USAGE };
    return false;
}

static void end_job(struct running_job *job)
{
    struct problem problem;
    if (!dispose_of_job(job, &problem))
        fail(job, &problem);
    if (job_is_cancelled)
        worsen(job->result, JOB_CANCELLED, STATUS_ABEND);
}

static bool begin_steps(struct running_job *job, struct problem *problem)
{
    job->endings = ARENA_ARRAY(&job->arena, struct step_ending_record, job->jcl.steps.count);
    return reserve_data_sets(job, problem) && restart_resume(job, problem);
}

static void convert_and_run(struct running_job *job, const char *path, const void *bytes, size_t length)
{
    struct diagnostics diagnostics;
    struct problem problem;
    const struct job_setting *setting = job->setting;
    struct jcl_surroundings surroundings = { path, setting->root, setting->confined, setting->symbols };
    diagnostics_start(&diagnostics, job->log);
    jcl_statements statements = jcl_read_statements(&job->arena, &diagnostics, path, bytes, length);
    if (!job_list_jcl(job, &statements, &problem))
        fail(job, &problem);
    else if (!jcl_convert(&job->arena, &diagnostics, &statements, &surroundings, &job->jcl))
        worsen(job->result, JOB_JCL_ERROR, STATUS_REJECTED);
    else if (job->jcl.scan_only)
        job_log(job, "TYPRUN=SCAN: the JCL has no errors, and nothing is run");
    else if (!begin_steps(job, &problem))
        fail(job, &problem);
    else
        run_steps(job, &diagnostics);
    diagnostics_release(&diagnostics);
}

static void note_cancel(int signal)
{
    (void)signal;
    job_is_cancelled = true;
}

void job_run(const char *path, const void *bytes, size_t length, const struct job_setting *setting,
             struct job_result *result)
{
    struct running_job job = { .setting = setting, .result = result };
    struct sigaction earlier[COUNT_OF(cancelling_signals)];
    job_is_cancelled = false;
    signal(SIGPIPE, SIG_IGN);
    for (size_t i = 0; i < COUNT_OF(cancelling_signals); i++)
        sigaction(cancelling_signals[i], &(struct sigaction){ .sa_handler = note_cancel }, &earlier[i]);
    if (begin_job(&job)) {
        convert_and_run(&job, path, bytes, length);
        end_job(&job);
        apply_jobrc(&job);
        log_ending(&job);
        fclose(job.log);
    }
    for (size_t i = 0; i < COUNT_OF(cancelling_signals); i++)
        sigaction(cancelling_signals[i], &earlier[i], NULL);
    arena_release(&job.arena);
}

/* A dummy SYSCHK lets the program take checkpoints, which then go only to its restart point. */
static void run_bare_source(struct running_job *job, const char *path, const void *bytes, size_t length)
{
    static const struct job_step only_step = { .name = "GO", .procedure_step = "" };
    struct running_step step = { job, &only_step, .is_bare_source = true };
    const struct definition *culprit;
    struct problem problem;
    dd_add(&step.dds, "SYSIN")->kind = DD_STANDARD_INPUT;
    if (job->setting->may_be_restarted)
        dd_add(&step.dds, "SYSCHK")->kind = DD_DUMMY;
    if (restart_resume(job, &problem) && allocate_step(&step, &culprit, &problem))
        program_run_source(&step, path, bytes, length);
    else
        fail(job, &problem);
    job->restart.is_cut_short = step.ending.abended;
    if (!step_deliver_output(&step, &problem))
        fail(job, &problem);
    count_ending(&step);
    dd_list_release(&step.dds);
}

void job_run_source(const char *path, const void *bytes, size_t length, const struct job_setting *setting,
                    struct job_result *result)
{
    struct running_job job = { .setting = setting, .jcl.message_class = 'A', .result = result };
    job_is_cancelled = false;
    if (begin_job(&job)) {
        run_bare_source(&job, path, bytes, length);
        end_job(&job);
        job_echo_log(&job);
        fclose(job.log);
    }
    arena_release(&job.arena);
}

/* Finding a step's program, and running a user's. */
#include "batch/programs/programs.h"

#include <string.h>

#include "base/codepage.h"
#include "base/exit_status.h"
#include "base/memory.h"
#include "batch/job/catalog.h"
#include "batch/job/restart.h"
#include "library/program/ending.h"

enum { HIGHEST_CONDITION_CODE = 4095, WRAPPING_CODE = 1024 };

static void run_iefbr14(struct running_step *step)
{
    (void)step; /* it is run for the sake of its DD statements */
}

static const struct supplied_program supplied_programs[] = {
    { "IEMAA IEL0AA IEL1AA IBMZPLI", "SYSPRINT SYSPUNCH SYSOUT", run_compiler },
    { "IEWL HEWL LINKEDIT IEWBLINK IEWLF440 IEWLF880 IEWLF128 HEWLH096", "SYSPRINT", run_linkage_editor },
    { "LOADER IEWLDRGO HEWLDRGO", "SYSLOUT", run_loader },
    { "IEFBR14", "", run_iefbr14 },
    { "IEBCOPY", "SYSPRINT", run_iebcopy },
    { "IEBGENER ICEGENER", "SYSPRINT", run_iebgener },
    { "IEBUPDTE", "SYSPRINT", run_iebupdte },
    { "SORT ICEMAN DFSORT SYNCSORT IERRCO00 IGHRCO00", "SYSOUT", run_sort },
    { "IDCAMS", "", run_idcams },
};

/* STEPLIB takes the place of JOBLIB. This is asked before the step's data sets are allocated. */
static bool has_own_program(const struct running_step *step)
{
    const definitions *list = &step->step->definitions;
    const struct definition *first = definition_named(list, "STEPLIB");
    if (!first)
        first = definition_named(list = &step->job->jcl.joblib, "JOBLIB");
    for (const struct definition *library = first;
         library && library < list->items + list->count && (library == first || !*library->name); library++) {
        struct problem reported_by_allocation;
        const char *path = path_of_definition(step->job, library, &reported_by_allocation);
        if (path && catalog_find_member(&step->job->arena, path, step->step->program))
            return true;
    }
    return false;
}

const struct supplied_program *supplied_program(const struct running_step *step)
{
    for (size_t i = 0; i < COUNT_OF(supplied_programs) && !step->step->program_definition; i++)
        if (word_is_among(step->step->program, supplied_programs[i].names))
            return has_own_program(step) ? NULL : &supplied_programs[i];
    return NULL;
}

void step_fails(struct running_step *step, int code, const struct problem *problem)
{
    job_log(step->job, "%s: %s", step->step->program, problem->text);
    step->ending.code = MAXIMUM(step->ending.code, code);
    step->exit_status = MAXIMUM(step->exit_status, code);
}

static bool is_compiled_by_f(const object_modules *modules)
{
    VECTOR_EACH (module, modules)
        VECTOR_EACH (symbol, &module->symbols)
            if (strcmp(symbol->name, F_DIALECT_MARK) == 0)
                return true;
    return false;
}

/* The tightest of the service's limit, the step's, and what is left of the job's. */
static double time_limit_of(const struct running_step *step)
{
    const struct running_job *job = step->job;
    double left = job->jcl.time_limit ? MAXIMUM(job->jcl.time_limit - job->cpu_seconds, 0.001) : 0;
    double limits[] = { job->setting->step.time_limit, step->step->time_limit, left }, tightest = 0;
    for (size_t i = 0; i < COUNT_OF(limits); i++)
        if (limits[i] > 0 && (tightest == 0 || limits[i] < tightest))
            tightest = limits[i];
    return tightest;
}

/* What is left of the program's own code when STOP or ERROR adds to it. */
static int remainder_of(int32_t return_code, const struct dialect *dialect)
{
    return (dialect ? dialect : default_dialect)->return_code_wraps ? return_code % WRAPPING_CODE
                                                                    : MINIMUM(return_code, STOP_CODE - 1);
}

static void record_ending(struct running_step *step, const struct step_result *result, const struct dialect *dialect)
{
    static const struct {
        int added_code;
        const char *abend_code;
    } meanings[] = {
        [STEP_STOPPED] = { STOP_CODE, NULL }, [STEP_FAILED] = { ERROR_CODE, NULL }, [STEP_ABENDED] = { 0, "U4000" },
        [STEP_OUT_OF_TIME] = { 0, "S322" },   [STEP_CANCELLED] = { 0, "S222" },     [STEP_DEADLOCKED] = { 0, "S522" },
        [STEP_NOT_LOADED] = { 0, "S706" },    [STEP_NOT_STARTED] = { 0, "S822" },   [STEP_TOO_LARGE] = { 0, "S804" },
    };
    int added = meanings[result->ending].added_code;
    step->exit_status = step_exit_status(result);
    step->job->cpu_seconds += result->cpu_seconds;
    if (result->ending == STEP_CANCELLED)
        job_is_cancelled = true;
    if (result->ending >= STEP_NOT_LOADED)
        fprintf(step->job->log, "pli360: %s\n", result->problem.text);
    if (meanings[result->ending].abend_code)
        step_abend(step, meanings[result->ending].abend_code, step->exit_status);
    else
        step->ending.code = (added + (added ? remainder_of(result->return_code, dialect) : result->return_code)) &
                            HIGHEST_CONDITION_CODE;
}

void run_modules(struct running_step *step, object_modules *modules, const char *parm)
{
    struct running_job *job = step->job;
    const struct job_setting *setting = job->setting;
    struct step_options options = setting->step;
    struct step_result result = { STEP_NOT_LOADED,
                                  .problem = { "the PARM holds a character that code page 037 lacks" } };
    job_echo_log(job);
    options.message_descriptor = options.program.console_descriptor =
        setting->spool_is_scratch && setting->log_descriptor >= 0 ? setting->log_descriptor : fileno(job->log);
    options.program.dds = &step->dds;
    options.program.parm = parm;
    options.program.under_jcl = !step->is_bare_source;
    options.time_limit = time_limit_of(step);
    if (is_compiled_by_f(modules))
        options.program.dialect = dialect_named("f");
    if ((!parm || utf8_fits_ebcdic(parm)) && add_fetched_modules(step, modules, &result.problem) &&
        restart_prepare_program(step, modules, &options.program, &result.problem))
        step_run(modules, &options, &result);
    record_ending(step, &result, options.program.dialect);
}

/* STEPLIB takes the place of JOBLIB, and SYS1.LINKLIB comes last. */
const char *find_library_member(struct running_step *step, const char *name, struct problem *problem)
{
    struct arena *arena = &step->dds.arena;
    const struct dd *library = dd_find(&step->dds, "STEPLIB");
    const char *path = find_in_libraries(arena, library ? library : dd_find(&step->dds, "JOBLIB"), name);
    if (path)
        return path;
    const char *last = catalog_path(arena, step->job->setting->root, "SYS1.LINKLIB");
    if (catalog_admits(last, step->dds.confined, problem) && !(path = catalog_find_member(arena, last, name)))
        problem_set(problem, "no library of this step has the program");
    return path;
}

bool read_load_module(struct running_step *step, const char *path, const char *name, object_modules *modules,
                      struct problem *problem)
{
    struct text deck = { 0 };
    bool is_read = text_read_file(&deck, path, DECK_FILE_LIMIT, problem) &&
                   deck_read(&step->dds.arena, name, deck.bytes, deck.length, modules, problem);
    text_release(&deck);
    return is_read;
}

static const char *find_program(struct running_step *step, struct problem *problem)
{
    struct arena *arena = &step->dds.arena;
    const char *name = step->step->program, *path = NULL;
    if (step->step->program_definition) {
        if (!(path = path_of_definition(step->job, step->step->program_definition, problem)))
            return NULL;
        if (catalog_entry_kind(path, false) == ENTRY_DATA_SET)
            return path;
        path = catalog_find_member(arena, path, name);
    }
    return path ? path : find_library_member(step, name, problem);
}

void program_execute(struct running_step *step)
{
    if (step->supplied) {
        step->supplied->run(step);
        return;
    }
    struct problem problem;
    object_modules modules = { 0 };
    const char *path = find_program(step, &problem);
    if (path && read_load_module(step, path, step->step->program, &modules, &problem)) {
        run_modules(step, &modules, step->step->parm);
    } else {
        job_log(step->job, "%s: %s", step->step->program, problem.text);
        step_abend(step, path ? "S106" : "S806", STATUS_ABEND);
    }
}

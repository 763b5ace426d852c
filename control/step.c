#include "control/step.h"

#include "base/clock.h"
#include "base/exit_status.h"
#include "control/initiator.h"
#include "control/trace.h"
#include "library/program/program.h"
#include "shm/shm.h"

#define DEFAULT_REGION (1ULL << 30)

bool step_load(const object_modules *modules, const struct step_options *options, struct step_settings *settings,
               struct step_result *result)
{
    *result = (struct step_result){ .ending = STEP_NOT_STARTED };
    if (!shm_create(options->region ? options->region : DEFAULT_REGION, &result->problem))
        return false;
    if (!program_load(modules, &options->program, &result->problem)) {
        result->ending = shm.region_too_small ? STEP_TOO_LARGE : STEP_NOT_LOADED;
        step_unload();
        return false;
    }
    *settings = step_settings_of(options);
    settings->program = &library_task_program;
    settings->subtask_limit = runtime.options.dialect->subtask_limit;
    if (options->ceilings.subtasks > 0 && settings->subtask_limit > options->ceilings.subtasks)
        settings->subtask_limit = options->ceilings.subtasks;
    return true;
}

void step_unload(void)
{
    program_unload();
    shm_destroy();
}

static void run_traced(struct step_settings *settings, const struct step_options *options, struct step_result *result)
{
    struct problem problem;
    if (!trace_open(options->trace_path, &result->problem))
        return;
    settings->observer = &trace_observer;
    trace_begin_run("pli360", monotonic_time);
    initiator_run(settings, options, result);
    trace_end_run(true);
    if (!trace_close(&problem))
        board_message("%s", problem.text);
}

static struct step_options under_ceilings(struct step_options options)
{
    struct step_ceilings ceilings = options.ceilings;
    if (ceilings.seconds > 0 && (options.time_limit <= 0 || options.time_limit > ceilings.seconds))
        options.time_limit = ceilings.seconds;
    if (ceilings.region > 0 && (options.region ? options.region : DEFAULT_REGION) > ceilings.region)
        options.region = ceilings.region;
    return options;
}

void step_run(const object_modules *modules, const struct step_options *asked, struct step_result *result)
{
    const struct step_options allowed = under_ceilings(*asked), *options = &allowed;
    struct step_settings settings;
    if (!step_load(modules, options, &settings, result))
        return;
    if (options->trace_path)
        run_traced(&settings, options, result);
    else
        initiator_run(&settings, options, result);
    step_unload();
}

int step_exit_status(const struct step_result *result)
{
    switch (result->ending) {
    case STEP_RETURNED:
    case STEP_STOPPED:
        return (uint32_t)result->return_code > STATUS_HIGHEST_RETURN_CODE ? STATUS_HIGHEST_RETURN_CODE
                                                                          : result->return_code;
    case STEP_FAILED: return STATUS_ERROR;
    case STEP_DEADLOCKED: return STATUS_DEADLOCK;
    case STEP_NOT_LOADED: return STATUS_REJECTED;
    case STEP_NOT_STARTED: return STATUS_USAGE;
    default: return STATUS_ABEND;
    }
}

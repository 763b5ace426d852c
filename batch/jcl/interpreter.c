/* The interpreter: once every override has been applied, it gives the parameters of a job's steps their meaning. */
#include "batch/jcl/interpreter.h"

/* DDNAME=X takes the place of a later DD named X, with whatever is concatenated to that. Without one it is a dummy. */
static definitions resolve_ddnames(struct arena *arena, const definitions *list)
{
    definitions resolved = { 0 };
    bool *moved = ARENA_ARRAY(arena, bool, list->count);
    for (size_t i = 0; i < list->count; i++) {
        if (moved[i])
            continue;
        const char *name = parameter_text(&list->items[i].parameters, "DDNAME");
        const struct definition *later = name ? definition_named(list, name) : NULL;
        size_t from = later && later > &list->items[i] ? (size_t)(later - list->items) : i;
        VECTOR_PUSH(arena, &resolved, list->items[from]);
        VECTOR_LAST(&resolved).name = list->items[i].name;
        for (moved[from] = true; from > i && ++from < list->count && !*list->items[from].name; moved[from] = true)
            VECTOR_PUSH(arena, &resolved, list->items[from]);
    }
    return resolved;
}

/* A data set with no DSN is named for its step and its line. A card of a procedure may have the line of another. */
static void name_work_data_set(const struct standpoint *at, struct definition *definition, struct map *taken)
{
    const char *name = arena_format(at->arena, "&&%zu.%u", at->step + 1, position_line(definition->position));
    definition->dsname = map_get(taken, name) ? arena_format(at->arena, "%s.%zu", name, taken->count) : name;
    map_put(at->arena, taken, definition->dsname, definition);
}

static void interpret_definitions(struct diagnostics *diagnostics, const struct standpoint *at, definitions *list)
{
    struct problem problem;
    struct map work_names = { 0 };
    *list = resolve_ddnames(at->arena, list);
    VECTOR_EACH (definition, list) {
        definition->is_concatenated = !*definition->name || (definition < &VECTOR_LAST(list) && !*definition[1].name);
        if (!interpret_dd(at, definition, &problem))
            report_error(diagnostics, definition->position, "%s", problem.text);
        else if (definition->kind == DEFINES_DATA_SET && !definition->dsname)
            name_work_data_set(at, definition, &work_names);
    }
}

void interpret_steps(struct arena *arena, struct diagnostics *diagnostics, struct jcl_job *job)
{
    for (size_t i = 0; i < job->steps.count; i++) {
        struct job_step *step = &job->steps.items[i];
        struct standpoint at = { arena, job, i, *step->procedure_step, step->invocation };
        struct problem problem;
        if (i == 0)
            interpret_definitions(diagnostics, &at, &job->joblib);
        if (!interpret_exec(&at, step, &problem))
            report_error(diagnostics, step->position, "%s", problem.text);
        interpret_definitions(diagnostics, &at, &step->definitions);
    }
}

/* A checkpoint holds the library's own state, so an untrusted job may not supply one. */
static bool interpret_restart(const struct standpoint *at_end, struct jcl_job *job, bool confined,
                              struct problem *problem)
{
    struct step_range range = { 0 };
    if (job->restart && !find_steps(at_end, job->restart, &range, problem))
        return problem_set(problem, "RESTART names %s, and the job has no such step", job->restart);
    job->first_step = range.first;
    if (job->checkpoint && confined)
        return problem_set(problem,
                           "a submitted job cannot name a checkpoint; `pli360 restart JOB` goes on from the latest");
    return !job->checkpoint || definition_named(&job->joblib, "SYSCHK") ||
           problem_set(problem, "RESTART from a checkpoint needs a SYSCHK DD statement before the first EXEC");
}

bool interpret_step_names(struct arena *arena, struct jcl_job *job, bool confined, struct problem *problem)
{
    struct standpoint at_end = { .arena = arena, .job = job, .step = job->steps.count };
    job->coding_steps = (struct step_range){ 0, job->code_is_last ? job->steps.count : 0 };
    if (job->coding_step_name && !find_steps(&at_end, job->coding_step_name, &job->coding_steps, problem))
        return problem_set(problem, "JOBRC names %s, and the job has no such step", job->coding_step_name);
    return interpret_restart(&at_end, job, confined, problem);
}

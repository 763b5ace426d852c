/* Backward references: to earlier steps, and to their DD statements. */
#include <string.h>

#include "batch/jcl/interpreter.h"

static bool is_named(const char *name, const char *wanted, size_t length)
{
    return length > 0 && strlen(name) == length && strncmp(name, wanted, length) == 0;
}

/* STEP.PROCSTEP, where STEP is the job's own EXEC statement, or the one that called the procedure of PROCSTEP. */
static bool has_qualified_name(const struct job_step *step, const char *name)
{
    size_t length = strcspn(name, ".");
    return name[length] && strcmp(step->procedure_step, name + length + 1) == 0 &&
           (is_named(step->name, name, length) || is_named(step->caller, name, length));
}

/* Of several steps with one name, the latest is meant. */
bool find_steps(const struct standpoint *at, const char *name, struct step_range *range, struct problem *problem)
{
    for (size_t i = at->step; i-- > 0;) {
        const struct job_step *step = &at->job->steps.items[i];
        bool is_own = at->in_procedure && i >= at->invocation && strcmp(step->procedure_step, name) == 0;
        bool is_single = is_own || has_qualified_name(step, name);
        if (is_single || is_named(step->name, name, strlen(name))) {
            size_t first = is_single ? i : step->invocation;
            *range = (struct step_range){ first, i + 1 - first };
            return true;
        }
    }
    return problem_set(problem, "no earlier step is named %s", name);
}

const struct definition *definition_named(const definitions *list, const char *name)
{
    VECTOR_EACH (definition, list)
        if (strcmp(definition->name, name) == 0)
            return definition;
    return NULL;
}

const struct definition *find_definition(const struct standpoint *at, const char *reference, struct problem *problem)
{
    const char *last_dot = strrchr(reference, '.');
    struct step_range range = { at->step, 1 };
    if (strncmp(reference, "*.", 2) != 0) {
        problem_set(problem, "a backward reference is *.STEP.DDNAME, not %s", reference);
        return NULL;
    }
    if (last_dot > reference + 1 &&
        !find_steps(at, arena_string(at->arena, reference + 2, (size_t)(last_dot - reference - 2)), &range, problem))
        return NULL;
    for (size_t i = range.first + range.count; i-- > range.first;) {
        const struct definition *found = definition_named(&at->job->steps.items[i].definitions, last_dot + 1);
        if (found && *found->name && (found->dsname || found->kind != DEFINES_DATA_SET))
            return found;
    }
    problem_set(problem, "%s names no earlier DD statement", reference);
    return NULL;
}

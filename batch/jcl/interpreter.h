/* What the parts of the interpreter share: giving meaning to the parameters of a statement. */
#pragma once

#include "batch/jcl/jcl.h"

/* Where a statement stands, which decides what its backward references mean. */
struct standpoint {
    struct arena *arena;
    const struct jcl_job *job;
    size_t step;       /* how many steps precede it */
    bool in_procedure; /* then a bare step name is first looked for among the procedure's own steps */
    size_t invocation;
};

/* `name` is STEP or STEP.PROCSTEP. */
bool find_steps(const struct standpoint *at, const char *name, struct step_range *range, struct problem *problem);

/* `reference` is *.DD, *.STEP.DD or *.STEP.PROCSTEP.DD. */
const struct definition *find_definition(const struct standpoint *at, const char *reference, struct problem *problem);

bool check_keywords(const parameters *list, const char *known, const char *operation, struct problem *problem);
bool keyword_is_of_exec(const char *keyword); /* and so can be overridden; PGM cannot */

void interpret_steps(struct arena *arena, struct diagnostics *diagnostics, struct jcl_job *job);

/* After the steps: the RESTART and JOBRC of the JOB statement name some of them. */
bool interpret_step_names(struct arena *arena, struct jcl_job *job, bool confined, struct problem *problem);

bool interpret_exec(const struct standpoint *at, struct job_step *step, struct problem *problem);

/* Leaves a data set with no DSN without a name. */
bool interpret_dd(const struct standpoint *at, struct definition *definition, struct problem *problem);

/* DCB=KEYWORD=VALUE has no parentheses, so its one subparameter is still in its text. `dcb` may be NULL. */
parameters dcb_subparameters(struct arena *arena, const struct parameter *dcb);

/* Of the JOB statement if `rule` is NULL. */
bool interpret_cond(const struct standpoint *at, const struct parameter *cond, const struct job_test **bypass,
                    enum abend_rule *rule, struct problem *problem);
const struct job_test *interpret_if(const struct standpoint *at, const char *expression, struct problem *problem);

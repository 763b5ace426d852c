/* SORT as a job step: SORTIN to SORTOUT, by the control statements on SYSIN. */
#include "io/sort/sort.h"

#include <inttypes.h>

#include "base/plural.h"
#include "batch/programs/programs.h"

static void log_counts(struct running_step *step, const struct sort *sort)
{
    const char *program = step->step->program;
    job_log(step->job, "%s: %" PRIu64 " record%s in, %" PRIu64 " out", program, sort->records_in,
            plural(sort->records_in), sort->records_out);
    if (sort->records_cut)
        job_log(step->job, "%s: %" PRIu64 " record%s cut to the LRECL of the output", program, sort->records_cut,
                plural(sort->records_cut));
    if (sort->sums_too_big)
        job_log(step->job, "%s: %" PRIu64 " record%s not summed, since a SUM field would have overflowed", program,
                sort->sums_too_big, plural(sort->sums_too_big));
}

void run_sort(struct running_step *step)
{
    struct problem problem;
    struct sort sort = { .list = &step->dds };
    const struct dd *control = required_dd(step, "SYSIN", &problem);
    if (control && sort_read_control(&sort, control, &problem) && sort_run(&sort, &problem))
        log_counts(step, &sort);
    else
        step_fails(step, CODE_TERMINAL, &problem);
    sort_release(&sort);
}

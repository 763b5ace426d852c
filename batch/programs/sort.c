/* SORT as a job step: SORTIN to SORTOUT, by the control statements on SYSIN. */
#include "io/sort/sort.h"

#include <inttypes.h>

#include "batch/programs/programs.h"

static void log_counts(struct running_step *step, const struct sort *sort)
{
    const char *program = step->step->program;
    job_log(step->job, "%s: %" PRIu64 " records in, %" PRIu64 " out", program, sort->records_in, sort->records_out);
    if (sort->records_cut)
        job_log(step->job, "%s: %" PRIu64 " records were cut to the LRECL of their output", program, sort->records_cut);
    if (sort->sums_too_big)
        job_log(step->job, "%s: %" PRIu64 " records were not summed, since a SUM field would have overflowed", program,
                sort->sums_too_big);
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

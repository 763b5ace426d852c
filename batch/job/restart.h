/* Going on with a job that was cut short.
 *
 * From the first step whose program takes checkpoints, a job keeps a restart point (restart_point.h) among its
 * temporary data sets. A later job that takes those over skips the steps that had ended, and goes on from the
 * checkpoint of the step that had not; or if that has none, takes back its output and runs it again.
 *
 * Or the JOB statement says RESTART=(step,checkpoint), which is a deferred restart: then only the data sets and the
 * checkpoint are left of the earlier job. */
#pragma once

#include "batch/job/running.h"

/* Before the job runs. Gives `spool` the temporary data sets of the earlier job and copies of its spool files. It does
 * nothing if that job has no restart point. */
bool restart_take_over(const char *earlier_spool, const char *spool, struct problem *problem);

/* Before the job has a spool file: reads a restart point that it has taken over. */
bool restart_begin_job(struct running_job *job, struct problem *problem);

/* Once its steps are known and its data sets reserved: puts the initiator at the step to go on with. */
bool restart_resume(struct running_job *job, struct problem *problem);

/* Whether the step that goes on from its checkpoint had created this data set. */
bool restart_has_created(const struct running_step *step, const struct definition *definition, const char *path);

/* A step's data sets are allocated; its program is about to run; they have been disposed of. */
void restart_begin_step(struct running_step *step);
bool restart_prepare_program(struct running_step *step, const object_modules *modules, struct program_options *options,
                             struct problem *problem);
void restart_end_step(struct running_step *step);

/* Whether the job has been cut short with a restart point standing, so that its temporary data sets must stay. */
bool restart_is_awaited(const struct running_job *job);

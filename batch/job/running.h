/* A job in progress: what the initiator, the allocation of data sets and the programs share. */
#pragma once

#include <signal.h>

#include "batch/jcl/jcl.h"
#include "batch/job/spool.h"

/* See restart.h. */
struct job_restart {
    const struct restart_point *resumed; /* that the job took over, or NULL */
    unsigned spool_files;                /* that came with it */
    bool from_checkpoint;                /* the current step goes on from one */
    bool has_point, is_cut_short;
};

/* A data set that this job made, and that a step passed on. */
struct passed_data_set {
    const char *path;
    bool is_received;         /* by a later step, which has not passed it again */
    bool is_kept_after_abend; /* by the third part of its DISP */
};

struct running_job {
    struct arena arena;
    const struct job_setting *setting;
    struct jcl_job jcl;
    const char *work; /* the folder of temporary data sets */
    unsigned spool_count;
    FILE *log;
    const char *log_path;
    long log_echoed; /* how much of it log_descriptor has had */
    double cpu_seconds;

    struct job_result *result;
    struct step_ending_record *endings; /* by step */
    size_t ended_steps;
    struct job_restart restart;

    VECTOR(struct reservation *) reservations;
    struct map reservations_by_name;
    VECTOR(struct passed_data_set *) passed;
    struct map passed_by_path;
    struct map groups; /* each generation data group, as it was when the job first named it */
};

/* The data set that a DD statement was given. */
struct allocation {
    const struct definition *definition;
    struct dd *dd;
    const char *path; /* for a member, of its library */
    bool created;
};

/* A step, with its data sets. */
struct running_step {
    struct running_job *job;
    const struct job_step *step;
    const struct supplied_program *supplied; /* NULL for a user's program */
    bool is_bare_source;
    unsigned spool_files_before, in_stream_count;
    struct dd_list dds; /* whose arena holds whatever else lasts as long as the step */
    VECTOR(struct allocation) allocations;
    VECTOR(const char *) outputs; /* its spool files that are SPOOL_OUTPUT */

    struct step_ending_record ending;
    int exit_status; /* what `run` would make of it */
};

/* ---- job.c ---- */

extern volatile sig_atomic_t job_is_cancelled;

void step_abend(struct running_step *step, const char *code, int exit_status);

/* ---- job_log.c ---- */

bool job_open_log(struct running_job *job, struct problem *problem);
void job_log(struct running_job *job, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Passes on to log_descriptor what has been written to the log. */
void job_echo_log(struct running_job *job);

bool job_list_jcl(struct running_job *job, const jcl_statements *statements, struct problem *problem);

/* Makes the job's next spool file, unless it came with a restart point, and sets its path. */
bool job_add_spool_file(struct running_job *job, struct spool_file *file, struct problem *problem);

/* Passes on the step's `outputs` to output_descriptor. */
bool step_deliver_output(const struct running_step *step, struct problem *problem);

/* ---- reservation.c ---- */

/* Waits for, and holds until the job ends, every data set that the job names: shared for SHR, otherwise alone. */
bool reserve_data_sets(struct running_job *job, struct problem *problem);

/* For one that a control statement names. That comes too late to wait, so it fails if another job has it. One that
 * this job shares already will do as it is, unless it `is_changed`. */
bool reserve_data_set(struct running_job *job, const char *name, bool is_changed, struct problem *problem);
void release_data_sets(struct running_job *job);

/* ---- allocation.c ---- */

/* On failure `*culprit` is the DD statement at fault, and what the step had made is gone again. */
bool allocate_step(struct running_step *step, const struct definition **culprit, struct problem *problem);

/* The file that a DD statement names, whichever step it is in; or NULL. */
const char *path_of_definition(struct running_job *job, const struct definition *definition, struct problem *problem);

bool is_work_file(const struct running_job *job, const char *path); /* a temporary data set's */

/* ---- disposition.c ---- */

struct passed_data_set *pass_data_set(struct running_job *job, const char *path);
bool dispose_of_step(struct running_step *step, struct problem *problem);
bool dispose_of_job(struct running_job *job, struct problem *problem);

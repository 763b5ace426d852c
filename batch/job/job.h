/* Reading and running one job. `pli360 run` and the service's initiators both come through here. */
#pragma once

#include "compiler/source/options.h"
#include "control/step.h"

enum { JOB_NAME_SIZE = 9, HIGHEST_JOB_PRIORITY = 15, JOB_SIZE_LIMIT = 64 * 1024 * 1024 };

/* What the job finds around it. */
struct job_setting {
    const char *root;           /* the folder of catalogued data sets; it is made when the first one is */
    const char *spool;          /* an existing folder, for this job alone (spool.h) */
    bool spool_is_scratch;      /* nobody will read it, so DISPLAY and messages go straight to log_descriptor */
    bool confined;              /* the job is untrusted: no TITLE, %INCLUDE or link may lead to a host file */
    bool may_be_restarted;      /* it keeps a restart point, and goes on from one that it finds (restart.h) */
    const char *const *symbols; /* JCL symbols: each name, then its value, and NULL after the last; or NULL */
    struct options compiler;
    struct step_options step; /* for every step, unless the JCL says otherwise; `dds` and `parm` are the JCL's */
    int output_descriptor;    /* is given each step's output as the step ends; -1 for none */
    int log_descriptor;       /* is given the job log as it is written; -1 for none */
};

/* What the JOB statement says. */
struct job_card {
    char name[JOB_NAME_SIZE];
    char class;   /* 'A' unless it is stated */
    int priority; /* PRTY, 0 to 15; -1 if it is not stated */
    bool held;    /* TYPRUN=HOLD */
};

enum job_ending { JOB_ENDED, JOB_JCL_ERROR, JOB_ABENDED, JOB_CANCELLED };

struct job_result {
    enum job_ending ending;
    int condition_code; /* the highest of the steps', as the mainframe counts them, or JOBRC's choice */
    char abend_code[8]; /* such as S322 or U0016 */
    int exit_status;    /* of `pli360 run` */
};

/* A file is JCL if its name ends in .jcl, or if it starts with two slashes, in whatever encoding. A source may
 * start so too, as in the 48-character set, so one that is named like a source also needs a JOB statement. */
bool job_is_jcl(const char *name, const void *bytes, size_t length);

/* Reads only the JOB statement, and reports nothing. False if there is none; running the job will say why. */
bool job_read_card(const void *bytes, size_t length, struct job_card *card);

/* Converts the JCL and, if it has no errors, runs the steps in this process, which must be fit to call step_run.
 * `path` names the JCL in messages. First it waits for the data sets that other jobs hold, by locks under the root
 * that hold across hosts. SIGINT, SIGTERM and SIGHUP cancel the job. */
void job_run(const char *path, const void *bytes, size_t length, const struct job_setting *setting,
             struct job_result *result);

/* Runs a bare PL/I source as a job of one step, with SYSIN on standard input: it prints and ends as under `pli360 run`,
 * except that all that it writes is spooled. */
void job_run_source(const char *path, const void *bytes, size_t length, const struct job_setting *setting,
                    struct job_result *result);

/* A job as its JCL describes it, with procedures expanded, overrides applied and references resolved. */
#pragma once

#include "batch/jcl/cards.h"
#include "batch/jcl/parameters.h"
#include "batch/job/job.h"
#include "io/dd.h"

enum definition_kind { DEFINES_DATA_SET, DEFINES_DUMMY, DEFINES_SYSOUT, DEFINES_IN_STREAM };

/* The second and third subparameters of DISP. To catalog is to keep; so is to uncatalog, since nothing may be lost. */
enum fate { FATE_DEFAULT, FATE_KEEP, FATE_DELETE, FATE_PASS };

/* A DD statement. One with no name is concatenated to the one before. */
struct definition {
    struct position position;
    const char *name;
    parameters parameters;
    const char *data; /* as in struct jcl_statement */
    uint32_t data_line;

    /* What the interpreter makes of those */
    enum definition_kind kind;
    bool is_concatenated; /* to the one before, or the one after is to it */
    const char *dsname;   /* that of a temporary data set starts with && */
    const char *member;   /* or NULL */
    bool is_generation;
    int generation; /* relative to the newest */
    bool is_library;
    enum disposition status;
    enum fate normal, abnormal;
    char sysout_class;
    struct dcb dcb;
    const char *model;  /* the data set of LIKE or DCB, whose attributes a new one takes; or NULL */
    bool is_like_model; /* LIKE also makes a library from a library */
    uint32_t tracks;    /* of SPACE */
    bool is_indexed;
    const char *queue; /* QNAME */
};

typedef VECTOR(struct definition) definitions;

/* The steps that a name stands for: one, or all those of a procedure. */
struct step_range {
    size_t first, count;
};

/* COND and IF both become one of these. */
struct job_test {
    enum test_kind {
        TEST_CODE,     /* IF's RC: the highest code of the steps */
        TEST_ANY_CODE, /* COND: that of any one of them */
        TEST_ABEND,
        TEST_ABEND_CODE,
        TEST_RUN,
        TEST_TRUE, /* a comparison of two numbers that holds */
        TEST_NOT,
        TEST_AND,
        TEST_OR,
    } kind;
    struct step_range steps;
    bool of_job;       /* it names no step, and so is about all the earlier ones */
    unsigned outcomes; /* which of OUTCOME_ satisfy it, comparing the steps' code with `code` */
    int code;
    const char *abend_code;
    const struct job_test *left, *right;
};

enum { OUTCOME_LOW = 1, OUTCOME_EQUAL = 2, OUTCOME_HIGH = 4 };

#define NOT_SIGN "\xC2\xAC" /* in UTF-8 */

/* The outcomes that satisfy a comparison such as LE or >=; 0 if it is none. */
unsigned comparison_outcomes(const char *spelling);

static inline unsigned comparison_outcome(int first, int second)
{
    return first < second ? OUTCOME_LOW : first == second ? OUTCOME_EQUAL : OUTCOME_HIGH;
}

/* The THEN or ELSE clause that a step is in. */
struct clause {
    const struct job_test *test;
    bool is_else;
    const struct clause *outer;
};

enum abend_rule { SKIPPED_AFTER_ABEND, RUNS_EVEN_AFTER_ABEND, RUNS_ONLY_AFTER_ABEND };

struct job_step {
    struct position position;
    const char *name;           /* of the job's own EXEC statement; empty if it has none */
    const char *procedure_step; /* of the one in a procedure; or empty */
    const char *caller;         /* of the EXEC statement that called that procedure, which may be in another */
    size_t invocation;          /* the first step that the job's own EXEC statement made */
    size_t cond_call;           /* if a call gave all its steps this COND, its first step, from 1; else 0 */
    bool cond_call_is_nested;
    parameters parameters;
    definitions definitions;
    const struct clause *clause;

    /* What the interpreter makes of those */
    const char *program;
    const struct definition *program_definition; /* for PGM=*.STEP.DD */
    const char *parm;
    const struct job_test *bypass; /* COND, or NULL */
    enum abend_rule abend_rule;
    double time_limit; /* seconds; 0 for none */
};

struct jcl_job {
    struct job_card card;
    char message_class;
    bool scan_only;
    const char *restart, *checkpoint; /* the step and the checkpoint that RESTART names; or NULL */
    size_t first_step;                /* which that names */
    bool code_is_last;                /* JOBRC=LASTRC */
    const char *coding_step_name;     /* JOBRC=(STEP,name); or NULL */
    struct step_range coding_steps;   /* for either: the last of these to run gives the job its code */
    double time_limit;
    const struct job_test *bypass;
    definitions joblib; /* the DD statements before the first EXEC, which every step gets */
    VECTOR(struct job_step) steps;
};

/* What a job's statements may refer to outside themselves. */
struct jcl_surroundings {
    const char *path;           /* of the job, for messages */
    const char *root;           /* where library procedures are found */
    bool confined;              /* and then never through a link */
    const char *const *symbols; /* as in struct job_setting; they are set before the first statement */
};

/* Reports every error that it finds, and returns whether there was none. */
bool jcl_convert(struct arena *arena, struct diagnostics *diagnostics, const jcl_statements *statements,
                 const struct jcl_surroundings *surroundings, struct jcl_job *job);

/* The JOB statement alone. */
bool jcl_interpret_job(struct arena *arena, const struct jcl_statement *statement, const parameters *list,
                       struct jcl_job *job, struct problem *problem);

const struct definition *definition_named(const definitions *list, const char *name); /* or NULL */

bool definition_is_temporary(const struct definition *definition);

/* IBM's own libraries are named by old decks, and need not be here. */
bool definition_is_system_library(const struct definition *definition);

/* How a step ended. */
struct step_ending_record {
    bool ran, abended;
    int code;
    char abend_code[8];
};

/* `ended` is how many steps have had their turn. */
bool job_test_holds(const struct job_test *test, const struct step_ending_record *endings, size_t ended);
bool job_test_asks_about_abends(const struct job_test *test);

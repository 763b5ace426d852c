/* The programs that a step may name: the user's own, and those that stand for IBM's. */
#pragma once

#include "batch/programs/records.h"

/* Condition codes, as IBM's programs give them. */
enum { CODE_WARNING = 4, CODE_ERROR = 8, CODE_SEVERE = 12, CODE_TERMINAL = 16 };

enum { DECK_FILE_LIMIT = 1 << 30 }; /* of object decks, and of a load module */

struct supplied_program {
    const char *names;    /* separated by blanks */
    const char *listings; /* the ddnames whose SYSOUT is not the job's output */
    void (*run)(struct running_step *step);
};

const struct supplied_program *supplied_program(const struct running_step *step); /* NULL for a user's own */

/* Runs the step's program, and fills in how it ended. */
void program_execute(struct running_step *step);
void program_run_source(struct running_step *step, const char *path, const void *bytes, size_t length);

/* For the supplied programs. */

void run_compiler(struct running_step *step);
void run_linkage_editor(struct running_step *step);
void run_loader(struct running_step *step);
void run_iebcopy(struct running_step *step);
void run_iebgener(struct running_step *step);
void run_iebupdte(struct running_step *step);
void run_sort(struct running_step *step);
void run_idcams(struct running_step *step);

/* Runs a user's program, and fills in how it ended. */
void run_modules(struct running_step *step, object_modules *modules, const char *parm);

/* Load modules, which are members of STEPLIB, JOBLIB or SYS1.LINKLIB. */
const char *find_library_member(struct running_step *step, const char *name, struct problem *problem); /* or NULL */
bool read_load_module(struct running_step *step, const char *path, const char *name, object_modules *modules,
                      struct problem *problem);
bool add_fetched_modules(struct running_step *step, object_modules *modules, struct problem *problem);

/* A module that PL/I (F) compiled has a weak reference to this, so that it keeps its dialect in a library. */
#define F_DIALECT_MARK ".PLIF"

/* Logs the problem, and raises the step's condition code to `code`. */
void step_fails(struct running_step *step, int code, const struct problem *problem);

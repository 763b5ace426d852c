/* What the parts of the converter share. It makes a job's steps and their DD statements, whose parameters are left for
 * the interpreter. */
#pragma once

#include "batch/jcl/jcl.h"

enum { NESTING_LIMIT = 15 }; /* of procedures and INCLUDE groups */

struct converter {
    struct arena *arena;
    struct diagnostics *diagnostics;
    const struct jcl_surroundings *surroundings;
    struct jcl_job *job;
    struct symbols set_symbols;
    struct map procedures;          /* the in-stream ones: jcl_statements by name */
    VECTOR(const char *) libraries; /* JCLLIB */
    const struct clause *clause;
    unsigned statements_read;
};

/* The job's own statements, or those of one call of a procedure. */
struct level {
    struct symbols *symbols;
    int depth;             /* of procedures and INCLUDE groups */
    const char *step_name; /* of the job's EXEC statement; NULL among the job's own statements */
    const char *caller;    /* of the EXEC statement that called this procedure */
    size_t invocation;     /* the first step that that made */

    /* The latest EXEC statement made the steps from `first_step` on, and DD statements go to `step`. */
    bool has_exec, called_procedure;
    size_t first_step, step;
    size_t next_definition; /* where a DD with no name goes */
};

void convert_statements(struct converter *converter, struct level *level, const jcl_statements *statements);

/* Gives each keyword's value to the symbol of that name. */
void define_symbols(struct arena *arena, struct symbols *symbols, const parameters *list);

/* The statements of a member of JCLLIB's libraries or of SYS1.PROCLIB; NULL if there is none. */
const jcl_statements *library_member(struct converter *converter, const char *member);

/* The text of one of IBM's procedures, or NULL. */
const char *supplied_procedure(struct arena *arena, const char *name);

/* Adds the steps of the procedure that an EXEC statement names, with what its other parameters override. */
bool call_procedure(struct converter *converter, struct level *level, const struct jcl_statement *statement,
                    const parameters *list, struct problem *problem);

/* Among the steps from `first` on. */
bool find_procedure_step(const struct converter *converter, size_t first, const char *name, size_t *index,
                         struct problem *problem);

void override_dd(struct arena *arena, struct definition *definition, const struct definition *override);

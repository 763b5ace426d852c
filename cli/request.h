/* What the command line asks of the compiler and of a step. A command with options of its own puts a request first
 * in its own structure, and so shares these. */
#pragma once

#include "base/vector.h"
#include "cli/command.h"
#include "compiler/compile.h"
#include "control/step.h"
#include "io/dd.h"

enum { DECK_SIZE_LIMIT = 1 << 30 };

struct request {
    struct arena arena;
    struct diagnostics diagnostics;
    struct compiler compiler;
    VECTOR(const char *) include_folders, syslib_folders;
    const char *root, *spool;
    struct dd_list dds;
    struct step_options step;
};

extern const struct command_option compiler_options[], step_options[], job_options[];

void request_start(struct request *request);
void request_release(struct request *request);

/* These compile sources and read decks, and return 0, or the exit status for what they have reported. The last makes
 * a whole program, adding what it refers to from --syslib. Whatever they read is protected (io/protection.h). */
int request_build_file(struct request *request, const char *path, object_modules *modules);
int request_build(struct request *request, struct operands files, object_modules *modules);
int request_link(struct request *request, struct operands files, object_modules *modules);

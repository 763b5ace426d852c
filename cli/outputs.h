/* The files that options such as --trace name for pli360 itself to write. None may take the place of another file that
 * the command uses. */
#pragma once

#include "cli/request.h"

struct named_file {
    const char *option; /* with its dashes */
    const char *path;   /* NULL if it was not given */
    bool is_only_read;
};

/* For the `take` function of such an option. */
bool operand_output(const char *operand, const char **path, struct problem *problem);

/* Once the program is built, so that all its files are known. Checks the request's own --trace and SYSPRINT too.
 * Returns 0, or the exit status for what it has reported. */
int outputs_check(const struct request *request, const struct named_file *files, size_t count);

#include "cli/outputs.h"

#include <string.h>

#include "base/exit_status.h"
#include "io/protection.h"

bool operand_output(const char *operand, const char **path, struct problem *problem)
{
    *path = operand;
    return (*operand && strcmp(operand, "-") != 0) || problem_set(problem, "name a file; standard output is in use");
}

static bool is_apart(const struct named_file *output, struct named_file other, struct problem *problem)
{
    bool is_device = strncmp(output->path, "/dev/", strlen("/dev/")) == 0;
    bool is_same = other.path && ((strcmp(output->path, other.path) == 0 && !is_device) ||
                                  paths_name_one_file(output->path, other.path));
    return !is_same || problem_set(problem, "%s is also the file of %s", output->path, other.option);
}

static bool is_apart_from_data(const struct named_file *output, const struct request *request, struct problem *problem)
{
    for (const struct dd *named = request->dds.first; named; named = named->next)
        for (const struct dd *dd = named; dd; dd = dd->concatenated)
            if (dd->kind == DD_DATA_SET && !is_apart(output, (struct named_file){ "--dd", .path = dd->path }, problem))
                return false;
    return is_apart(output, (struct named_file){ "--restart", .path = request->step.program.restart }, problem);
}

static bool check_output(const struct request *request, const struct named_file *output,
                         const struct named_file *others, size_t count, struct problem *problem)
{
    if (!output->path || output->is_only_read)
        return true;
    bool is_free = file_may_be_written(output->path, problem) && is_apart_from_data(output, request, problem);
    for (size_t i = 0; is_free && i < count; i++)
        is_free = &others[i] == output || is_apart(output, others[i], problem);
    return is_free || problem_set(problem, "%s: %s", output->option, problem->text);
}

/* Whether any other DD is for output is known only as the program opens it, and is checked then. */
static bool check_sysprint(const struct request *request, struct problem *problem)
{
    const struct dd *dd = dd_find(&request->dds, "SYSPRINT");
    return !dd || dd->kind != DD_DATA_SET || file_may_be_written(dd->path, problem) ||
           problem_set(problem, "--dd SYSPRINT: %s", problem->text);
}

int outputs_check(const struct request *request, const struct named_file *files, size_t count)
{
    struct problem problem;
    struct named_file trace = { "--trace", .path = request->step.trace_path };
    bool sound = check_sysprint(request, &problem) && check_output(request, &trace, files, count, &problem);
    for (size_t i = 0; sound && i < count; i++)
        sound = check_output(request, &files[i], files, count, &problem);
    return sound ? 0 : command_failed(STATUS_USAGE, &problem);
}

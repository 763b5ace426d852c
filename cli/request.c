#include "cli/request.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/codepage.h"
#include "base/exit_status.h"
#include "batch/job/job.h"
#include "cli/outputs.h"
#include "cli/syslib.h"
#include "io/protection.h"

enum { SMALLEST_REGION = 64 * 1024, CPU_LIMIT = 4096 };

#define REQUEST ((struct request *)data)

static bool take_dialect(OPTION_PARAMETERS)
{
    REQUEST->compiler.options.dialect = REQUEST->step.program.dialect = dialect_named(operand);
    return REQUEST->step.program.dialect || problem_set(problem, "'%s' is not v2, f, dos or call360", operand);
}

static bool take_margins(OPTION_PARAMETERS)
{
    uint64_t columns[3] = { 0 };
    char *rest = arena_string(&REQUEST->arena, operand, strlen(operand));
    for (int i = 0; i < 3 && rest; i++)
        if (!operand_number(strsep(&rest, ","), i < 2, INT32_MAX, &columns[i], problem))
            return false;
    REQUEST->compiler.options.margins =
        (struct margins){ (uint32_t)columns[0], (uint32_t)columns[1], (uint32_t)columns[2] };
    return (!rest && columns[0] <= columns[1]) ||
           problem_set(problem, "give the first and the last column, as in 2,72");
}

static bool take_include_folder(OPTION_PARAMETERS)
{
    VECTOR_PUSH(&REQUEST->arena, &REQUEST->include_folders, operand);
    REQUEST->compiler.options.include_folders = REQUEST->include_folders.items;
    REQUEST->compiler.options.include_folder_count = REQUEST->include_folders.count;
    return true;
}

static bool take_float(OPTION_PARAMETERS)
{
    return operand_is_either(operand, "hex", "ieee", &REQUEST->compiler.options.ieee_float, problem);
}

static bool take_no_optimize(OPTION_PARAMETERS)
{
    REQUEST->compiler.options.optimize = false;
    return true;
}

static bool take_count(OPTION_PARAMETERS)
{
    return REQUEST->compiler.options.count = true;
}

static bool take_flow(OPTION_PARAMETERS)
{
    return REQUEST->compiler.options.flow = true;
}

static bool take_test(OPTION_PARAMETERS)
{
    REQUEST->compiler.options.test = TEST_ON;
    return true;
}

static bool take_no_warnings(OPTION_PARAMETERS)
{
    return REQUEST->diagnostics.quiet = true;
}

static bool take_dump(OPTION_PARAMETERS)
{
    if (!REQUEST->compiler.listing)
        REQUEST->compiler.listing = stderr;
    return dumps_named(operand, &REQUEST->compiler.dumps) ||
           problem_set(problem, "the phases are syntax, checked and ir");
}

static bool take_verify_ir(OPTION_PARAMETERS)
{
    return REQUEST->compiler.verify = true;
}

const struct command_option compiler_options[] = {
    { "dialect", "v2|f|dos|call360", "whose rules apply; v2 by default", take_dialect, 0 },
    { "margins", "L,R", "the columns that hold the source; detected by default", take_margins, 0 },
    { "include", "DIR", "where %INCLUDE looks, after the source's own folder", take_include_folder, 'I' },
    { "float", "hex|ieee", "the representation of FLOAT; hex by default", take_float, 0 },
    { "no-optimize", NULL, "generate plain code", take_no_optimize, 0 },
    { "count", NULL, "report how often each statement runs", take_count, 0 },
    { "flow", NULL, "keep the latest transfers of control, for SNAP and PLIDUMP", take_flow, 0 },
    { "test", NULL, "let PLIDUMP show the variables of every module", take_test, 0 },
    { "no-warnings", NULL, "report errors only", take_no_warnings, 'w' },
    { "dump", "PHASE,...", "print what the phases syntax, checked and ir made", take_dump, 0 },
    { "verify-ir", NULL, "check the intermediate code after every pass", take_verify_ir, 0 },
    { 0 },
};

static bool take_dd(OPTION_PARAMETERS)
{
    return dd_parse(&REQUEST->dds, operand, problem);
}

static bool take_parm(OPTION_PARAMETERS)
{
    REQUEST->step.program.parm = operand;
    if (strlen(operand) > STRING_LENGTH_LIMIT)
        return problem_set(problem, "it is longer than %d characters", STRING_LENGTH_LIMIT);
    return utf8_fits_ebcdic(operand) || problem_set(problem, "it holds a character that code page 037 lacks");
}

static bool take_syslib(OPTION_PARAMETERS)
{
    struct stat status;
    VECTOR_PUSH(&REQUEST->arena, &REQUEST->syslib_folders, operand);
    return (stat(operand, &status) == 0 && S_ISDIR(status.st_mode)) ||
           problem_set(problem, "%s is not a folder", operand);
}

static bool take_cpus(OPTION_PARAMETERS)
{
    uint64_t cpus;
    bool taken = operand_number(operand, 1, CPU_LIMIT, &cpus, problem);
    REQUEST->step.cpus = (unsigned)cpus;
    return taken;
}

static bool take_engine(OPTION_PARAMETERS)
{
    bool interpret, taken = operand_is_either(operand, "translate", "interpret", &interpret, problem);
    REQUEST->step.engine = interpret ? ENGINE_INTERPRET : ENGINE_TRANSLATE;
    return taken;
}

static bool take_sync(OPTION_PARAMETERS)
{
    bool control, taken = operand_is_either(operand, "quick", "control", &control, problem);
    REQUEST->step.sync = control ? SYNC_CONTROL : SYNC_QUICK;
    return taken;
}

static bool take_region(OPTION_PARAMETERS)
{
    if (!operand_quantity(operand, &units_of_storage, &REQUEST->step.region, problem))
        return false;
    return REQUEST->step.region >= SMALLEST_REGION || problem_set(problem, "the least is 64K");
}

static bool take_time(OPTION_PARAMETERS)
{
    char *end;
    double seconds = REQUEST->step.time_limit = strtod(operand, &end);
    return (!*end && seconds > 0 && seconds < 1e9) || problem_set(problem, "'%s' is not a number of seconds", operand);
}

static bool take_trace(OPTION_PARAMETERS)
{
    return operand_output(operand, &REQUEST->step.trace_path, problem);
}

const struct command_option step_options[] = {
    { "dd", "NAME=PATH[,KEY=VALUE]...", "bind a ddname; keys such as format, recfm, lrecl and disp", take_dd, 0 },
    { "parm", "TEXT", "the main procedure's parameter", take_parm, 0 },
    { "syslib", "DIR", "a folder of decks and sources for what the program does not define", take_syslib, 0 },
    { "cpus", "N", "how many tasks of different priority may run at once", take_cpus, 0 },
    { "engine", "translate|interpret", "how code runs; translated by default, on x86-64", take_engine, 0 },
    { "sync", "quick|control", "control sends every WAIT, POST, ENQ and DEQ to the control task", take_sync, 0 },
    { "region", "SIZE", "the storage limit of a step; 1G by default", take_region, 0 },
    { "time", "SECONDS", "the CPU limit of a step", take_time, 0 },
    { "trace", "FILE", "write a task timeline that Perfetto opens", take_trace, 0 },
    { 0 },
};

static bool take_root(OPTION_PARAMETERS)
{
    REQUEST->root = operand;
    return *operand || problem_set(problem, "name a folder");
}

static bool take_spool(OPTION_PARAMETERS)
{
    REQUEST->spool = operand;
    return *operand || problem_set(problem, "name a folder");
}

const struct command_option job_options[] = {
    { "root", "DIR", "where a job's catalogued data sets live; ./datasets by default", take_root, 0 },
    { "spool", "DIR", "keep a job's log, listings and SYSOUT data sets there", take_spool, 0 },
    { 0 },
};

void request_start(struct request *request)
{
    *request =
        (struct request){ .root = "datasets", .step.program = { .dialect = default_dialect, .dds = &request->dds } };
    diagnostics_start(&request->diagnostics, stderr);
    request->compiler = (struct compiler){ .arena = &request->arena,
                                           .diagnostics = &request->diagnostics,
                                           .options = options_default() };
}

void request_release(struct request *request)
{
    dd_list_release(&request->dds);
    diagnostics_release(&request->diagnostics);
    arena_release(&request->arena);
}

static int refuse_job(const char *path)
{
    struct problem problem;
    problem_set(&problem, "%s is a JCL job, which only run takes, by itself and from a regular file", path);
    return command_failed(STATUS_USAGE, &problem);
}

int request_build_file(struct request *request, const char *path, object_modules *modules)
{
    struct text file = { 0 };
    struct problem problem;
    int status = 0;
    protect_file(path);
    request->compiler.options.note_inclusion = protect_file;
    if (!text_read_file(&file, path, DECK_SIZE_LIMIT, &problem))
        status = command_failed(STATUS_USAGE, &problem);
    else if (job_is_jcl(path, text_string(&file), file.length))
        status = refuse_job(path);
    else if (!deck_is_recognized(file.bytes, file.length))
        status =
            compile_source(&request->compiler, path, text_string(&file), file.length, modules) ? 0 : STATUS_REJECTED;
    else if (!deck_read(&request->arena, path, file.bytes, file.length, modules, &problem))
        status = command_failed(STATUS_REJECTED, &problem);
    text_release(&file);
    return status;
}

int request_build(struct request *request, struct operands files, object_modules *modules)
{
    int worst = 0;
    for (int i = 0; i < files.count; i++) {
        if (operands_include_file((struct operands){ files.items, i }, files.items[i]))
            return command_misused(NULL, "%s is named twice", files.items[i]);
        int status = request_build_file(request, files.items[i], modules);
        worst = status > worst ? status : worst;
    }
    return worst;
}

int request_link(struct request *request, struct operands files, object_modules *modules)
{
    int status = request_build(request, files, modules);
    return status ? status : syslib_call(request, files, modules);
}

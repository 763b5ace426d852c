/* `pli360 run`: a program, a JCL job, or the restart of a program from its checkpoint. */
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/exit_status.h"
#include "base/folder.h"
#include "batch/job/catalog.h"
#include "batch/job/job.h"
#include "batch/job/spool.h"
#include "cli/outputs.h"
#include "library/checkpoint/checkpoint.h"

struct run_request {
    struct request request;
    struct text earlier_command; /* of the run that took the checkpoint */
};

static bool take_restart(OPTION_PARAMETERS)
{
    struct run_request *run = data;
    text_release(&run->earlier_command);
    run->request.step.program.restart = operand;
    return checkpoint_inspect(operand, &run->earlier_command, problem);
}

static const struct command_option own_options[] = {
    { "restart", "FILE", "go on from a checkpoint; alone, it repeats that run's operands", take_restart, 0 },
    { 0 },
};

static int run_program(struct request *request, struct operands files)
{
    object_modules modules = { 0 };
    int status = request_link(request, files, &modules);
    if (status != 0 || (status = outputs_check(request, NULL, 0)) != 0)
        return status;
    struct step_result result;
    step_run(&modules, &request->step, &result);
    status = step_exit_status(&result);
    return result.ending >= STEP_NOT_LOADED ? command_failed(status, &result.problem) : status;
}

/* The spool of an earlier job gives way, but not a file of the user's that happens to be named like its index. */
static const char *make_spool(struct run_request *run, struct problem *problem)
{
    spool_files earlier = { 0 };
    const char *kept = run->request.spool;
    if (kept)
        return folder_make(kept, problem) && spool_list(&run->request.arena, kept, &earlier, problem) ? kept : NULL;
    char *spool = arena_format(&run->request.arena, "%s/pli360-XXXXXX", folder_for_scratch());
    if (mkdtemp(spool))
        return spool;
    problem_set(problem, "cannot make %s: %s", spool, strerror(errno));
    return NULL;
}

static int run_job(struct run_request *run, const char *path, const struct text *jcl)
{
    struct problem problem;
    int status = outputs_check(&run->request, &(struct named_file){ "the job", path, .is_only_read = true }, 1);
    if (status != 0)
        return status;
    struct job_setting setting = { .root = run->request.root,
                                   .spool = make_spool(run, &problem),
                                   .spool_is_scratch = !run->request.spool,
                                   .compiler = run->request.compiler.options,
                                   .step = run->request.step,
                                   .output_descriptor = STDOUT_FILENO,
                                   .log_descriptor = STDERR_FILENO };
    setting.step.program.command = (struct text){ 0 };
    if (!setting.spool)
        return command_failed(STATUS_USAGE, &problem);
    struct job_result result;
    job_run(path, text_string(jcl), jcl->length, &setting, &result);
    return run->request.spool || catalog_remove(setting.spool, &problem) ? result.exit_status
                                                                         : command_failed(STATUS_USAGE, &problem);
}

/* A pipe can be read only once, so only a regular file is looked at for JCL. */
static bool read_if_jcl(const char *path, struct text *jcl)
{
    struct stat status;
    struct problem reported_later;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
           text_read_file(jcl, path, JOB_SIZE_LIMIT, &reported_later) &&
           job_is_jcl(path, text_string(jcl), jcl->length);
}

static int run_files(const struct command *command, struct run_request *run, struct operands files)
{
    if (files.count == 0)
        return command_misused(command, "name a program to run");
    struct text jcl = { 0 };
    int status;
    if (!read_if_jcl(files.items[0], &jcl))
        status = run_program(&run->request, files);
    else if (run->request.step.program.restart)
        status = command_misused(command, "--restart is for a program; the service restarts the jobs that it runs");
    else if (files.count > 1 || run->request.dds.first || run->request.step.program.parm)
        status = command_misused(command, "a job runs by itself, and its JCL gives its DDs and PARM");
    else
        status = run_job(run, files.items[0], &jcl);
    text_release(&jcl);
    return status;
}

/* A checkpoint keeps the working folder and the words of the command, each with a NUL after it. */
static void keep_command(struct text *kept, int argc, char **argv)
{
    char *folder = getcwd(NULL, 0);
    text_add_string(kept, folder ? folder : ".");
    free(folder);
    for (int i = 0; i < argc; i++) {
        text_add_byte(kept, '\0');
        text_add_string(kept, argv[i]);
    }
}

static int run_main(const struct command *command, int argc, char **argv);

static bool is_restart_option(const char *word)
{
    return strcmp(word, "--restart") == 0 || strncmp(word, "--restart=", strlen("--restart=")) == 0;
}

/* Repeats the command that the checkpoint kept, with this --restart in place of any that it had. */
static int run_again(const struct command *command, struct run_request *run)
{
    struct arena *arena = &run->request.arena;
    char *folder = run->earlier_command.bytes, *end = folder + run->earlier_command.length, path[PATH_MAX];
    if (!realpath(run->request.step.program.restart, path) || chdir(folder) != 0)
        return command_misused(command, "cannot go back to %s: %s", folder, strerror(errno));
    VECTOR(char *) words = { 0 };
    for (char *word = strchr(folder, '\0') + 1; word < end; word = strchr(word, '\0') + 1) {
        if (!is_restart_option(word))
            VECTOR_PUSH(arena, &words, word);
        else if (!strchr(word, '='))
            word = strchr(word, '\0') + 1;
        if (words.count == 1)
            VECTOR_PUSH(arena, &words, arena_format(arena, "--restart=%s", path));
    }
    VECTOR_PUSH(arena, &words, NULL);
    return words.count > 3 ? run_main(command, (int)words.count - 1, words.items)
                           : command_misused(command, "name a program to run");
}

static int run_main(const struct command *command, int argc, char **argv)
{
    struct run_request run = { .earlier_command = { 0 } };
    request_start(&run.request);
    struct program_options *program = &run.request.step.program;
    keep_command(&program->command, argc, argv);
    struct operands files = command_parse(command, argc, argv, &run);
    int status;
    if (files.count > 0 || run.earlier_command.length == 0)
        status = run_files(command, &run, files);
    else if (argc <= 3) /* run --restart FILE */
        status = run_again(command, &run);
    else
        status = command_misused(command, "give --restart by itself, or with the program and its options");
    text_release(&program->command);
    text_release(&run.earlier_command);
    request_release(&run.request);
    return status;
}

const struct command run_command = {
    .name = "run",
    .operands = "FILE...",
    .summary = "Compile, link and run PL/I sources and object decks, or run a JCL job",
    .examples = "pli360 run bank.pli\n"
                "pli360 run report.pli dates.obj --dd MASTER=master.dat,recfm=FB,lrecl=80 --parm JULY\n"
                "pli360 run old.pli --dialect f --cpus 1 < cards.txt\n"
                "pli360 run --restart update.chk\n"
                "pli360 run nightly.jcl --root /srv/datasets --spool last-night",
    .options = { step_options, own_options, job_options, compiler_options },
    .main = run_main,
};

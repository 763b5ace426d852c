/* The job log and the other files of a job's spool, and how they reach the caller's descriptors. */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/memory.h"
#include "batch/job/restart.h"

/* Copies a file from `offset` on, and returns where it ended; -1 if it cannot be read or written. A reader that has
 * gone away is no failure. */
static long copy_file(const char *path, long offset, int descriptor)
{
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW);
    char block[65536];
    ssize_t length = -1;
    while (file >= 0 && (length = pread(file, block, sizeof block, offset)) > 0) {
        ssize_t written = write(descriptor, block, (size_t)length);
        if (written < 0 && errno != EINTR) {
            length = errno == EPIPE ? 0 : -1;
            break;
        }
        offset += MAXIMUM(written, 0);
    }
    if (file >= 0)
        close(file);
    return length < 0 ? -1 : offset;
}

void job_echo_log(struct running_job *job)
{
    fflush(job->log);
    if (job->setting->log_descriptor >= 0 && job->log_echoed >= 0)
        job->log_echoed = copy_file(job->log_path, job->log_echoed, job->setting->log_descriptor);
}

void job_log(struct running_job *job, const char *format, ...)
{
    char clock[16];
    struct tm now;
    strftime(clock, sizeof clock, "%H:%M:%S", localtime_r(&(time_t){ time(NULL) }, &now));
    fprintf(job->log, "%s %-8s ", clock, job->jcl.card.name);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(job->log, format, arguments);
    va_end(arguments);
    fputc('\n', job->log);
    job_echo_log(job);
}

bool job_add_spool_file(struct running_job *job, struct spool_file *file, struct problem *problem)
{
    unsigned number = ++job->spool_count;
    if (number > job->restart.spool_files)
        return spool_add(&job->arena, job->setting->spool, number, file, problem);
    spool_locate(&job->arena, job->setting->spool, number, file);
    return true;
}

static bool add_system_file(struct running_job *job, struct spool_file *file, struct problem *problem)
{
    file->class = 'A';
    file->step = "JES2";
    file->procedure_step = "";
    return job_add_spool_file(job, file, problem);
}

bool job_open_log(struct running_job *job, struct problem *problem)
{
    struct spool_file log = { SPOOL_LOG, .ddname = "JESMSGLG" };
    if (!add_system_file(job, &log, problem))
        return false;
    job->log_path = log.path;
    return (job->log = fopen(log.path, "ae")) || problem_set(problem, "cannot write %s: %s", log.path, strerror(errno));
}

bool job_list_jcl(struct running_job *job, const jcl_statements *statements, struct problem *problem)
{
    struct spool_file listing = { SPOOL_LISTING, .ddname = "JESJCL" };
    struct text text = { 0 };
    VECTOR_EACH (statement, statements)
        text_format(&text, "%6u //%-8s %s %s\n", position_line(statement->position), statement->name,
                    statement->operation, statement->operands);
    bool listed = add_system_file(job, &listing, problem) && text_write_file(&text, listing.path, problem);
    text_release(&text);
    return listed;
}

bool step_deliver_output(const struct running_step *step, struct problem *problem)
{
    int descriptor = step->job->setting->output_descriptor;
    VECTOR_EACH (path, &step->outputs)
        if (descriptor >= 0 && copy_file(*path, 0, descriptor) < 0)
            return problem_set(problem, "cannot write the output of the step: %s", strerror(errno));
    return true;
}

/* What becomes of data sets when a step ends, by the second and third parts of DISP, and when the job does. */
#include <string.h>
#include <sys/stat.h>

#include "batch/job/catalog.h"
#include "batch/job/restart.h"
#include "io/data_set.h"
#include "io/stability.h"

/* A data set that no program wrote still remembers the DCB that it was made with, and so does a library. A DCB
 * that makes no sense is no fault until a program opens it. */
static bool label_if_empty(struct running_step *step, const struct allocation *allocation, struct problem *problem)
{
    struct stat status;
    struct dd dd = *allocation->dd;
    const struct dcb *dcb = &dd.dcb;
    bool complete = dcb->organization ? dcb->lrecl > 0 : dcb->recfm && (dcb->lrecl || dcb->blksize) && !dcb->key_length;
    if (!complete || stat(allocation->path, &status) != 0)
        return true;
    if (S_ISDIR(status.st_mode) ? dcb->organization != ORGANIZATION_UNSTATED : status.st_size > 0)
        return true;
    dd.path = S_ISDIR(status.st_mode) ? catalog_attributes_path(&step->dds.arena, allocation->path) : allocation->path;
    dd.concatenated = NULL;
    struct data_set *set;
    struct open_request request = { .dd = &dd, .confined = true, .access = ACCESS_OUTPUT };
    enum io_status opened = data_set_open(&request, &set, problem);
    if (opened != IO_CONFLICTING && opened != IO_INCOMPLETE)
        return opened == IO_OK && data_set_close(set, problem) == IO_OK;
    job_log(step->job, "%s keeps no DCB: %s", dd.name, problem->text);
    return true;
}

struct passed_data_set *pass_data_set(struct running_job *job, const char *path)
{
    struct passed_data_set *passed = map_get(&job->passed_by_path, path);
    if (!passed) {
        passed = ARENA_NEW(&job->arena, struct passed_data_set);
        passed->path = arena_string(&job->arena, path, strlen(path));
        VECTOR_PUSH(&job->arena, &job->passed, passed);
        map_put(&job->arena, &job->passed_by_path, path, passed);
    }
    passed->is_received = false;
    return passed;
}

/* Returns whether the data set had been passed, and was still to be received. */
static bool receive(struct running_job *job, const char *path)
{
    struct passed_data_set *passed = map_get(&job->passed_by_path, path);
    if (!passed || passed->is_received)
        return false;
    return passed->is_received = true;
}

/* A data set that the job made is there to stay. A new generation may make older ones roll off. */
static bool keep_new(struct running_job *job, const char *path, struct problem *problem)
{
    if (is_work_file(job, path))
        return true;
    const char *group = group_of_generation(&job->arena, path);
    return data_set_make_stable(path, problem) && (!group || group_roll(&job->arena, group, problem));
}

/* By default a data set is left as the job found it. */
static bool dispose(struct running_step *step, const struct allocation *allocation, struct problem *problem)
{
    struct running_job *job = step->job;
    const struct definition *definition = allocation->definition;
    if (step->ending.abended && job->restart.has_point && is_work_file(job, allocation->path))
        return true;
    bool is_new = receive(job, allocation->path) || allocation->created;
    enum fate fate =
        step->ending.abended && definition->abnormal != FATE_DEFAULT ? definition->abnormal : definition->normal;
    if (fate == FATE_DELETE || (fate == FATE_DEFAULT && allocation->created))
        return catalog_remove(allocation->path, problem);
    if (is_new && fate != FATE_KEEP)
        pass_data_set(job, allocation->path)->is_kept_after_abend = definition->abnormal == FATE_KEEP;
    if (allocation->created && !label_if_empty(step, allocation, problem))
        return false;
    return !is_new || fate != FATE_KEEP || keep_new(job, allocation->path, problem);
}

bool dispose_of_step(struct running_step *step, struct problem *problem)
{
    bool disposed = true;
    VECTOR_EACH (allocation, &step->allocations)
        disposed &= dispose(step, allocation, problem);
    return data_sets_end_task(problem) && disposed;
}

/* What was passed and never kept goes, unless the job has abended and its DISP provides for that. */
static bool dispose_of_passed(struct running_job *job, const struct passed_data_set *passed, struct problem *problem)
{
    if (passed->is_received || is_work_file(job, passed->path) ||
        catalog_entry_kind(passed->path, false) == ENTRY_ABSENT)
        return true;
    bool is_kept = passed->is_kept_after_abend && job->result->ending == JOB_ABENDED;
    return is_kept ? keep_new(job, passed->path, problem) : catalog_remove(passed->path, problem);
}

/* A job that may yet be restarted keeps its temporary data sets. */
bool dispose_of_job(struct running_job *job, struct problem *problem)
{
    bool disposed = restart_is_awaited(job) || catalog_entry_kind(job->work, false) == ENTRY_ABSENT ||
                    catalog_remove(job->work, problem);
    VECTOR_EACH (passed, &job->passed)
        disposed &= dispose_of_passed(job, *passed, problem);
    release_data_sets(job);
    return disposed;
}

/* What becomes of data sets when a step ends, by the second and third parts of DISP, and when the job does. */
#include <string.h>
#include <sys/stat.h>

#include "batch/job/catalog.h"
#include "batch/job/restart.h"
#include "io/data_set.h"
#include "io/stability.h"

/* A data set that no program wrote still remembers the DCB that it was made with. */
static bool label_if_empty(const struct allocation *allocation, struct problem *problem)
{
    struct stat status;
    const struct dcb *dcb = &allocation->dd->dcb;
    bool complete = dcb->organization ? dcb->lrecl > 0 : dcb->recfm && (dcb->lrecl || dcb->blksize) && !dcb->key_length;
    if (!complete || stat(allocation->path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size > 0)
        return true;
    struct data_set *set;
    return data_set_open(&(struct open_request){ .dd = allocation->dd, .access = ACCESS_OUTPUT }, &set, problem) ==
               IO_OK &&
           data_set_close(set, problem) == IO_OK;
}

void pass_data_set(struct running_job *job, const char *path)
{
    struct passed_data_set *passed = map_get(&job->passed_by_path, path);
    if (!passed) {
        passed = ARENA_NEW(&job->arena, struct passed_data_set);
        passed->path = arena_string(&job->arena, path, strlen(path));
        VECTOR_PUSH(&job->arena, &job->passed, passed);
        map_put(&job->arena, &job->passed_by_path, path, passed);
    }
    passed->is_received = false;
}

/* Returns whether the data set had been passed, and was still to be received. */
static bool receive(struct running_job *job, const char *path)
{
    struct passed_data_set *passed = map_get(&job->passed_by_path, path);
    if (!passed || passed->is_received)
        return false;
    return passed->is_received = true;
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
        pass_data_set(job, allocation->path);
    if (allocation->created && !label_if_empty(allocation, problem))
        return false;
    if (is_new && fate == FATE_KEEP && !definition_is_temporary(definition) &&
        !data_set_make_stable(allocation->path, problem))
        return false;
    return !is_new || fate != FATE_KEEP || !definition->is_generation ||
           group_roll(&job->arena, path_of_name(job, definition), problem);
}

bool dispose_of_step(struct running_step *step, struct problem *problem)
{
    bool disposed = true;
    VECTOR_EACH (allocation, &step->allocations)
        disposed &= dispose(step, allocation, problem);
    return data_sets_end_task(problem) && disposed;
}

/* What was passed and never kept goes. A job that may yet be restarted keeps its temporary data sets. */
bool dispose_of_job(struct running_job *job, struct problem *problem)
{
    bool disposed = restart_is_awaited(job) || catalog_entry_kind(job->work, false) == ENTRY_ABSENT ||
                    catalog_remove(job->work, problem);
    VECTOR_EACH (passed, &job->passed)
        if (!(*passed)->is_received && !is_work_file(job, (*passed)->path))
            disposed &= catalog_remove((*passed)->path, problem);
    release_data_sets(job);
    return disposed;
}

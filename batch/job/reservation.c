/* Keeping jobs apart by DISP. Each name has a lock file under the root, so a job that dies holds nothing. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/folder.h"
#include "batch/job/catalog.h"
#include "batch/job/running.h"

struct reservation {
    const char *name;
    bool exclusive;
};

typedef VECTOR(struct reservation) reservations;

static void list_reservations(struct arena *arena, const definitions *list, reservations *wanted)
{
    VECTOR_EACH (definition, list)
        if (definition->kind == DEFINES_DATA_SET && !definition_is_temporary(definition) &&
            (definition->status != DISP_SHR || !definition_is_system_library(definition)))
            VECTOR_PUSH(arena, wanted,
                        (struct reservation){ definition->dsname,
                                              definition->status != DISP_SHR || definition->normal == FATE_DELETE });
}

static int by_name_then_exclusive(const void *a, const void *b)
{
    const struct reservation *first = a, *second = b;
    int order = strcmp(first->name, second->name);
    return order ? order : second->exclusive - first->exclusive;
}

static bool reserve(struct running_job *job, const struct reservation *reservation, bool wait, struct problem *problem)
{
    const char *folder = arena_format(&job->arena, "%s/.locks", job->setting->root);
    if (!folder_make(folder, problem))
        return false;
    int lock = open(arena_format(&job->arena, "%s/%s", folder, reservation->name),
                    O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    int kind = reservation->exclusive ? LOCK_EX : LOCK_SH;
    if (lock >= 0)
        VECTOR_PUSH(&job->arena, &job->locks, lock);
    bool held = lock >= 0 && flock(lock, kind | LOCK_NB) == 0;
    if (!held && errno == EWOULDBLOCK) {
        if (!wait)
            return problem_set(problem, "another job has %s; name it in a DD statement to wait for it",
                               reservation->name);
        job_log(job, "waiting for %s, which another job has", reservation->name);
        held = job_is_cancelled || flock(lock, kind) == 0 || job_is_cancelled;
    }
    if (held)
        map_put(&job->arena, &job->reserved, reservation->name, job);
    return held || problem_set(problem, "cannot reserve %s: %s", reservation->name, strerror(errno));
}

/* Every job takes them in the order of their names, so jobs cannot deadlock. */
bool reserve_data_sets(struct running_job *job, struct problem *problem)
{
    reservations wanted = { 0 };
    list_reservations(&job->arena, &job->jcl.joblib, &wanted);
    VECTOR_EACH (step, &job->jcl.steps)
        list_reservations(&job->arena, &step->definitions, &wanted);
    if (wanted.count > 0)
        qsort(wanted.items, wanted.count, sizeof *wanted.items, by_name_then_exclusive);
    for (size_t i = 0; i < wanted.count; i++)
        if ((i == 0 || strcmp(wanted.items[i].name, wanted.items[i - 1].name) != 0) &&
            !reserve(job, &wanted.items[i], true, problem))
            return false;
    return true;
}

bool reserve_data_set(struct running_job *job, const char *name, struct problem *problem)
{
    return map_get(&job->reserved, name) || reserve(job, &(struct reservation){ name, true }, false, problem);
}

void release_data_sets(struct running_job *job)
{
    VECTOR_EACH (lock, &job->locks)
        close(*lock);
}

/* Keeping jobs apart by DISP. Each name has a lock file under the root, so a job that dies holds nothing. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/folder.h"
#include "batch/job/catalog.h"
#include "batch/job/running.h"

struct reservation {
    const char *name;
    bool exclusive;
    int lock; /* its descriptor, or -1 */
};

static struct reservation *reservation_of(struct running_job *job, const char *name)
{
    struct reservation *reservation = map_get(&job->reservations_by_name, name);
    if (reservation)
        return reservation;
    reservation = ARENA_NEW(&job->arena, struct reservation);
    *reservation = (struct reservation){ arena_string(&job->arena, name, strlen(name)), .lock = -1 };
    VECTOR_PUSH(&job->arena, &job->reservations, reservation);
    map_put(&job->arena, &job->reservations_by_name, name, reservation);
    return reservation;
}

/* A job may name more data sets than a process may at first have files open. */
static void allow_more_files(void)
{
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){ files.rlim_max, files.rlim_max });
}

static bool refuse(const struct reservation *reservation, struct problem *problem)
{
    return problem_set(problem, "cannot reserve %s: %s", reservation->name, strerror(errno));
}

static bool open_lock(struct running_job *job, struct reservation *reservation, struct problem *problem)
{
    enum { MANY_LOCKS = 100 };
    const char *folder = arena_format(&job->arena, "%s/.locks", job->setting->root);
    if (job->reservations.count >= MANY_LOCKS)
        allow_more_files();
    if (!folder_make(folder, problem))
        return false;
    reservation->lock = open(arena_format(&job->arena, "%s/%s", folder, reservation->name),
                             O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    return reservation->lock >= 0 || refuse(reservation, problem);
}

/* ---- What the DD statements name ---- */

static void list_reservations(struct running_job *job, const definitions *list)
{
    VECTOR_EACH (definition, list) {
        if (definition->kind != DEFINES_DATA_SET || definition_is_temporary(definition))
            continue;
        bool exclusive =
            definition->status != DISP_SHR || definition->normal == FATE_DELETE || definition->abnormal == FATE_DELETE;
        if (definition->status != DISP_SHR || !definition_is_system_library(definition))
            reservation_of(job, definition->dsname)->exclusive |= exclusive;
    }
}

static int by_name(const void *first, const void *second)
{
    return strcmp((*(struct reservation *const *)first)->name, (*(struct reservation *const *)second)->name);
}

/* A cancel ends the wait, and is no failure. */
static bool wait_for(struct running_job *job, const struct reservation *reservation, struct problem *problem)
{
    int kind = reservation->exclusive ? LOCK_EX : LOCK_SH;
    if (flock(reservation->lock, kind | LOCK_NB) == 0)
        return true;
    if (errno != EWOULDBLOCK)
        return refuse(reservation, problem);
    job_log(job, "waiting for %s, which another job has", reservation->name);
    return job_is_cancelled || flock(reservation->lock, kind) == 0 || job_is_cancelled || refuse(reservation, problem);
}

/* Every job takes them in the order of their names, so jobs cannot deadlock. */
bool reserve_data_sets(struct running_job *job, struct problem *problem)
{
    list_reservations(job, &job->jcl.joblib);
    VECTOR_EACH (step, &job->jcl.steps)
        list_reservations(job, &step->definitions);
    if (job->reservations.count > 0)
        qsort(job->reservations.items, job->reservations.count, sizeof(struct reservation *), by_name);
    VECTOR_EACH (reservation, &job->reservations)
        if (!open_lock(job, *reservation, problem) || !wait_for(job, *reservation, problem))
            return false;
    return true;
}

/* ---- What control statements name ---- */

/* A lock that cannot be made exclusive is lost, so a shared one is taken again. */
static void back_down(struct reservation *reservation, bool was_shared)
{
    if (was_shared && flock(reservation->lock, LOCK_SH | LOCK_NB) == 0)
        return;
    close(reservation->lock);
    reservation->lock = -1;
}

bool reserve_data_set(struct running_job *job, const char *name, bool is_changed, struct problem *problem)
{
    struct reservation *reservation = reservation_of(job, name);
    bool is_held = reservation->lock >= 0;
    if (is_held && (reservation->exclusive || !is_changed))
        return true;
    if (!is_held && !open_lock(job, reservation, problem))
        return false;
    if (flock(reservation->lock, LOCK_EX | LOCK_NB) == 0)
        return reservation->exclusive = true;
    if (errno == EWOULDBLOCK)
        problem_set(problem, "another job has %s; name it in a DD statement, with DISP=OLD, to wait for it", name);
    else
        refuse(reservation, problem);
    back_down(reservation, is_held);
    return false;
}

void release_data_sets(struct running_job *job)
{
    VECTOR_EACH (reservation, &job->reservations)
        if ((*reservation)->lock >= 0)
            close((*reservation)->lock);
}

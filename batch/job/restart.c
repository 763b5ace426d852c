#include "batch/job/restart.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/folder.h"
#include "base/memory.h"
#include "batch/job/catalog.h"
#include "batch/job/restart_point.h"
#include "io/data_set.h"
#include "library/abi/entries.h"

static bool exists(const char *path)
{
    return catalog_entry_kind(path, false) != ENTRY_ABSENT;
}

/* Temporary data sets move from spool to spool, so a restart point names them from the work folder on. */
static const char *noted_path(const struct running_job *job, const char *path)
{
    return is_work_file(job, path) ? path + strlen(job->setting->spool) + 1 : path;
}

static const char *actual_path(struct arena *arena, const char *spool, const char *noted)
{
    bool is_temporary = strncmp(noted, SPOOL_WORK_FOLDER "/", strlen(SPOOL_WORK_FOLDER "/")) == 0;
    return is_temporary ? arena_format(arena, "%s/%s", spool, noted) : noted;
}

/* A checkpoint is of no use once a disposition has deleted what the step had written. */
static bool has_useful_checkpoint(struct arena *arena, const struct restart_point *point, const char *spool)
{
    VECTOR_EACH (set, &point->data_sets)
        if (!exists(actual_path(arena, spool, set->path)))
            return false;
    return point->is_allocated && exists(restart_checkpoint_path(arena, spool));
}

/* ---- Taking over ---- */

static bool copy_contents(const char *from, const char *to, struct problem *problem)
{
    int input = open(from, O_RDONLY | O_NOFOLLOW | O_CLOEXEC), output = open(to, O_WRONLY | O_NOFOLLOW | O_CLOEXEC);
    ssize_t sent = -1;
    while (input >= 0 && output >= 0 && (sent = sendfile(output, input, NULL, INT_MAX)) > 0)
        continue;
    if (sent < 0)
        problem_set(problem, "cannot copy %s: %s", from, strerror(errno));
    if (input >= 0)
        close(input);
    if (output >= 0)
        close(output);
    return sent == 0;
}

static bool copy_spool(struct arena *arena, const char *earlier_spool, const char *spool, unsigned count,
                       struct problem *problem)
{
    spool_files files = { 0 };
    if (!spool_list(arena, earlier_spool, &files, problem))
        return false;
    if (files.count < count)
        return problem_set(problem, "%s has lost some of its files", earlier_spool);
    for (unsigned i = 0; i < count; i++) {
        struct spool_file copy = files.items[i];
        if (!spool_add(arena, spool, i + 1, &copy, problem) || !copy_contents(files.items[i].path, copy.path, problem))
            return false;
    }
    return true;
}

/* The work folder moves last, so the earlier job can be restarted again if this fails. */
static bool take_over(struct arena *arena, const char *earlier_spool, const char *spool, struct problem *problem)
{
    struct restart_point point;
    if (!restart_point_read(arena, earlier_spool, &point, problem))
        return false;
    bool has_checkpoint = has_useful_checkpoint(arena, &point, earlier_spool);
    if (!copy_spool(arena, earlier_spool, spool, has_checkpoint ? point.spool_files : point.spool_files_before,
                    problem))
        return false;
    const char *work = arena_format(arena, "%s/" SPOOL_WORK_FOLDER, earlier_spool);
    return rename(work, arena_format(arena, "%s/" SPOOL_WORK_FOLDER, spool)) == 0 ||
           problem_set(problem, "cannot take over %s: %s", work, strerror(errno));
}

bool restart_take_over(const char *earlier_spool, const char *spool, struct problem *problem)
{
    struct arena arena = { 0 };
    bool taken = !exists(restart_point_path(&arena, earlier_spool)) || take_over(&arena, earlier_spool, spool, problem);
    arena_release(&arena);
    return taken;
}

/* ---- Going on ---- */

bool restart_begin_job(struct running_job *job, struct problem *problem)
{
    struct arena *arena = &job->arena;
    const char *spool = job->setting->spool;
    if (!job->setting->may_be_restarted || !exists(restart_point_path(arena, spool)))
        return true;
    struct restart_point *point = ARENA_NEW(arena, struct restart_point);
    spool_files files = { 0 };
    if (!restart_point_read(arena, spool, point, problem) || !spool_list(arena, spool, &files, problem))
        return false;
    job->restart = (struct job_restart){ point, (unsigned)files.count, .has_point = true };
    job->restart.from_checkpoint = files.count == point->spool_files && has_useful_checkpoint(arena, point, spool);
    return true;
}

static void restore_data_set_lists(struct running_job *job, const struct restart_point *point)
{
    struct arena *arena = &job->arena;
    VECTOR_EACH (path, &point->passed)
        pass_data_set(job, actual_path(arena, job->setting->spool, *path));
    VECTOR_EACH (noted, &point->groups) {
        struct generation_group *group = ARENA_NEW(arena, struct generation_group);
        group->oldest = noted->oldest;
        VECTOR_EACH (generation, &noted->generations)
            VECTOR_PUSH(arena, &group->generations, *generation);
        map_put(arena, &job->groups, noted->path, group);
    }
}

static bool take_back_output(struct running_job *job, const struct restart_point *point, struct problem *problem)
{
    VECTOR_EACH (set, &point->data_sets) {
        const char *path = actual_path(&job->arena, job->setting->spool, set->path);
        struct stat status;
        if (lstat(path, &status) != 0)
            continue;
        if (set->size == SIZE_OF_CREATED && !catalog_remove(path, problem))
            return false;
        if (set->size != SIZE_OF_CREATED && status.st_size > set->size && truncate(path, set->size) != 0)
            return problem_set(problem, "%s cannot be cut back: %s", path, strerror(errno));
    }
    return true;
}

bool restart_resume(struct running_job *job, struct problem *problem)
{
    const struct restart_point *point = job->restart.resumed;
    if (!point)
        return true;
    if (point->endings.count > job->jcl.steps.count)
        return problem_set(problem, "the job cannot restart, as it has fewer steps than it had");
    job->ended_steps = point->endings.count;
    for (size_t i = 0; i < point->endings.count; i++)
        job->endings[i] = point->endings.items[i];
    *job->result = point->result;
    job->spool_count = point->spool_files_before;
    restore_data_set_lists(job, point);
    job_log(job, "restarts %s step %zu", job->restart.from_checkpoint ? "from the checkpoint of" : "at",
            point->endings.count + 1);
    return job->restart.from_checkpoint || take_back_output(job, point, problem);
}

static bool is_deferred_restart(const struct running_step *step)
{
    const struct jcl_job *jcl = &step->job->jcl;
    return jcl->checkpoint && step->step == &jcl->steps.items[jcl->first_step];
}

bool restart_has_created(const struct running_step *step, const struct definition *definition, const char *path)
{
    const struct running_job *job = step->job;
    if (is_deferred_restart(step))
        return definition->status == DISP_NEW && exists(path);
    if (definition->status == DISP_OLD || definition->status == DISP_SHR)
        return false;
    if (job->restart.from_checkpoint)
        VECTOR_EACH (set, &job->restart.resumed->data_sets)
            if (set->size == SIZE_OF_CREATED && strcmp(set->path, noted_path(job, path)) == 0)
                return true;
    return false;
}

/* ---- Keeping a restart point ---- */

static void note_groups(struct arena *arena, const struct running_job *job, const definitions *list,
                        struct restart_point *point)
{
    VECTOR_EACH (definition, list) {
        if (definition->kind != DEFINES_DATA_SET || definition_is_temporary(definition))
            continue;
        struct noted_group noted = { .path = catalog_path(arena, job->setting->root, definition->dsname) };
        const struct generation_group *group = map_get(&job->groups, noted.path);
        if (!group)
            continue;
        noted.oldest = group->oldest;
        VECTOR_EACH (generation, &group->generations)
            VECTOR_PUSH(arena, &noted.generations, *generation);
        VECTOR_PUSH(arena, &point->groups, noted);
    }
}

static void note_data_sets(struct running_step *step, struct restart_point *point)
{
    VECTOR_EACH (allocation, &step->allocations) {
        struct noted_data_set noted = { noted_path(step->job, allocation->path), SIZE_OF_CREATED };
        struct stat status;
        bool is_added_to = !allocation->created && allocation->dd->disposition == DISP_MOD &&
                           !data_set_is_keyed(allocation->dd) && lstat(allocation->path, &status) == 0 &&
                           S_ISREG(status.st_mode);
        if (is_added_to)
            noted.size = status.st_size;
        if (is_added_to || allocation->created)
            VECTOR_PUSH(&step->dds.arena, &point->data_sets, noted);
    }
}

/* A point that cannot be brought up to date is removed, since it would have steps run twice. */
static void keep_point(struct running_step *step, bool is_allocated)
{
    struct running_job *job = step->job;
    struct arena *arena = &step->dds.arena;
    const char *spool = job->setting->spool;
    struct restart_point point = { *job->result, .spool_files = job->spool_count,
                                   .spool_files_before = is_allocated ? step->spool_files_before : job->spool_count,
                                   .is_allocated = is_allocated };
    for (size_t i = 0; i < job->ended_steps; i++)
        VECTOR_PUSH(arena, &point.endings, job->endings[i]);
    VECTOR_EACH (passed, &job->passed)
        if (!(*passed)->is_received)
            VECTOR_PUSH(arena, &point.passed, noted_path(job, (*passed)->path));
    VECTOR_EACH (each, &job->jcl.steps)
        note_groups(arena, job, &each->definitions, &point);
    if (is_allocated)
        note_data_sets(step, &point);
    struct problem problem;
    job->restart.has_point = folder_make(job->work, &problem) && restart_point_write(&point, spool, &problem);
    if (job->restart.has_point)
        return;
    job_log(job, "the job can be restarted only from its beginning: %s", problem.text);
    unlink(restart_point_path(arena, spool));
}

/* After an abend the restart point stays as it is, whatever steps follow. */
static bool is_point_moving(const struct running_job *job)
{
    return !job->restart.from_checkpoint && !restart_is_awaited(job);
}

void restart_begin_step(struct running_step *step)
{
    struct running_job *job = step->job;
    if (!job->restart.has_point || !is_point_moving(job))
        return;
    unlink(restart_checkpoint_path(&step->dds.arena, job->setting->spool));
    keep_point(step, true);
}

static bool takes_checkpoints(const object_modules *modules)
{
    VECTOR_EACH (module, modules)
        VECTOR_EACH (symbol, &module->symbols)
            if (strcmp(symbol->name, library_entries[LIBRARY_CHECKPOINT].external_name) == 0)
                return true;
    return false;
}

static bool find_deferred_checkpoint(struct running_step *step, struct program_options *options,
                                     struct problem *problem)
{
    const struct jcl_job *jcl = &step->job->jcl;
    const char *path = path_of_definition(step->job, definition_named(&jcl->joblib, "SYSCHK"), problem);
    bool is_library = path && catalog_entry_kind(path, true) == ENTRY_LIBRARY;
    options->restart = is_library ? arena_format(&step->dds.arena, "%s/%s", path, jcl->checkpoint) : path;
    options->restart_identifier = jcl->checkpoint;
    return path;
}

static void provide_own_checkpoint(struct running_step *step, struct program_options *options)
{
    struct running_job *job = step->job;
    if (!job->restart.has_point)
        keep_point(step, true);
    options->own_checkpoint = restart_checkpoint_path(&step->dds.arena, job->setting->spool);
    if (job->restart.from_checkpoint)
        options->restart = options->own_checkpoint;
    else if (restart_is_awaited(job))
        options->own_checkpoint = arena_format(&step->dds.arena, "%s.later", options->own_checkpoint);
}

bool restart_prepare_program(struct running_step *step, const object_modules *modules, struct program_options *options,
                             struct problem *problem)
{
    if (step->job->setting->may_be_restarted && takes_checkpoints(modules))
        provide_own_checkpoint(step, options);
    return !is_deferred_restart(step) || find_deferred_checkpoint(step, options, problem);
}

void restart_end_step(struct running_step *step)
{
    struct running_job *job = step->job;
    job->restart.from_checkpoint = false;
    job->restart.is_cut_short |= job->restart.has_point && step->ending.abended;
    if (job->restart.has_point && is_point_moving(job))
        keep_point(step, false);
}

bool restart_is_awaited(const struct running_job *job)
{
    return job->restart.has_point && (job->restart.is_cut_short || job_is_cancelled);
}

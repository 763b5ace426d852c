/* From the DD statements of a step to files. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "base/folder.h"
#include "batch/job/catalog.h"
#include "batch/job/restart.h"
#include "batch/programs/programs.h"
#include "compiler/source/encoding.h"
#include "io/data_set.h"

enum { LAST_GENERATION = 9999 };

bool is_work_file(const struct running_job *job, const char *path)
{
    size_t length = strlen(job->work);
    return strncmp(path, job->work, length) == 0 && path[length] == '/';
}

static const char *path_of_name(struct running_job *job, const struct definition *definition)
{
    return definition_is_temporary(definition) ? arena_format(&job->arena, "%s/%s", job->work, definition->dsname + 2)
                                               : catalog_path(&job->arena, job->setting->root, definition->dsname);
}

static const struct generation_group *group_at(struct running_job *job, const char *path, struct problem *problem)
{
    struct generation_group *group = map_get(&job->groups, path);
    if (group)
        return group;
    group = ARENA_NEW(&job->arena, struct generation_group);
    if (!group_read(&job->arena, path, group, problem))
        return NULL;
    map_put(&job->arena, &job->groups, path, group);
    return group;
}

/* Relative numbers keep their meaning for the whole job, whatever it adds to the group. */
static const char *path_of_data_set(struct running_job *job, const struct definition *definition,
                                    struct problem *problem)
{
    const char *path = path_of_name(job, definition);
    if (!definition->is_generation)
        return path;
    if (catalog_entry_kind(path, false) != ENTRY_GROUP) {
        problem_set(problem, "%s is not a generation data group; IDCAMS defines one", definition->dsname);
        return NULL;
    }
    const struct generation_group *group = group_at(job, path, problem);
    if (!group)
        return NULL;
    int relative = definition->generation;
    unsigned newest = group->generations.count ? group->generations.items[0] : group->oldest;
    if (relative > 0 ? newest + (unsigned)relative > LAST_GENERATION : (size_t)-relative >= group->generations.count) {
        problem_set(problem, "%s has no generation %+d", definition->dsname, relative);
        return NULL;
    }
    return generation_path(&job->arena, path,
                           relative > 0 ? newest + (unsigned)relative : group->generations.items[-relative]);
}

const char *path_of_definition(struct running_job *job, const struct definition *definition, struct problem *problem)
{
    if (definition->kind != DEFINES_DATA_SET) {
        problem_set(problem, "%s is no data set", definition->name);
        return NULL;
    }
    const char *path = path_of_data_set(job, definition, problem);
    if (!path || !catalog_admits(path, job->setting->confined, problem))
        return NULL;
    return definition->member ? catalog_member_path(&job->arena, path, definition->member) : path;
}

static const char *path_of_model(struct running_job *job, const struct definition *definition)
{
    return path_of_name(job, &(struct definition){ .dsname = definition->model });
}

static bool is_to_be_library(struct running_job *job, const struct definition *definition)
{
    return definition->is_library ||
           (definition->is_like_model && catalog_entry_kind(path_of_model(job, definition), false) == ENTRY_LIBRARY);
}

static bool create(struct running_job *job, const struct definition *definition, const char *path,
                   struct problem *problem)
{
    if (is_to_be_library(job, definition))
        return folder_make(path, problem);
    if (!folder_make(definition_is_temporary(definition) ? job->work : job->setting->root, problem))
        return false;
    int file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    return (file >= 0 && close(file) == 0) || problem_set(problem, "cannot make %s: %s", path, strerror(errno));
}

static bool make_work_file(struct running_step *step, struct dd *dd, const char *lines, struct problem *problem)
{
    struct text data = { (char *)lines, strlen(lines), 0 };
    dd->path = arena_format(&step->dds.arena, "%s/in-stream.%u", step->job->work, ++step->in_stream_count);
    dd->temporary = true;
    dd->disposition = DISP_SHR;
    return folder_make(step->job->work, problem) && text_write_file(&data, dd->path, problem);
}

/* It reads as a dummy does, but must not end a concatenation as one would, nor swallow what MOD adds. */
static bool allocate_empty_group(struct running_step *step, const struct definition *definition, struct dd *dd,
                                 struct problem *problem)
{
    if (definition->status == DISP_MOD && definition->normal != FATE_DELETE)
        return problem_set(problem, "%s is a group with no generation to add to; (+1) makes one", definition->dsname);
    dd->kind = definition->is_concatenated ? DD_DATA_SET : DD_DUMMY;
    return !definition->is_concatenated || make_work_file(step, dd, "", problem);
}

/* The name of a group by itself is all the generations that it has now, newest first. */
static bool allocate_group(struct running_step *step, const struct definition *definition, struct dd *dd,
                           struct problem *problem)
{
    struct generation_group group;
    const char *path = dd->path;
    if (!group_read(&step->dds.arena, path, &group, problem))
        return false;
    if (group.generations.count == 0)
        return allocate_empty_group(step, definition, dd, problem);
    for (size_t i = 0; i < group.generations.count; i++) {
        struct dd *each = i == 0 ? dd : dd_add(&step->dds, dd->name);
        each->disposition = DISP_SHR;
        each->path = generation_path(&step->dds.arena, path, group.generations.items[i]);
        if (!catalog_admits(each->path, step->dds.confined, problem))
            return false;
        VECTOR_PUSH(&step->dds.arena, &step->allocations, (struct allocation){ definition, each, each->path, false });
    }
    return true;
}

/* A model that is absent, as the old model of a generation data group is here, gives nothing. */
static void take_model(struct running_step *step, const char *path, struct dd *dd)
{
    struct problem absence;
    if (catalog_entry_kind(path, !step->dds.confined) == ENTRY_LIBRARY)
        path = catalog_attributes_path(&step->dds.arena, path);
    struct dd model = { .name = dd->name, .disposition = DISP_SHR, .path = path };
    struct data_set *set = catalog_entry_kind(model.path, !step->dds.confined) == ENTRY_DATA_SET
                               ? open_dd(step, &model, ACCESS_INPUT, NULL, &absence)
                               : NULL;
    if (!set)
        return;
    struct dcb attributes = { .recfm = set->dcb.recfm,
                              .lrecl = set->dcb.lrecl,
                              .key_length = set->dcb.key_length,
                              .key_position = set->dcb.key_position };
    if (organization_is_vsam(set->dcb.organization))
        attributes.organization = set->dcb.organization;
    dcb_complete(&dd->dcb, &attributes);
    data_set_close(set, &absence);
}

/* For messages. */
static const char *full_name(struct arena *arena, const struct definition *definition)
{
    if (definition->is_generation)
        return arena_format(arena, definition->generation ? "%s(%+d)" : "%s(%d)", definition->dsname,
                            definition->generation);
    return definition->member ? arena_format(arena, "%s(%s)", definition->dsname, definition->member)
                              : definition->dsname;
}

/* Whether what the catalog has is what DISP expects. */
static bool check_entry(struct arena *arena, const struct definition *definition, enum entry_kind kind, bool is_to_make,
                        struct problem *problem)
{
    const char *name = definition->member ? definition->dsname : full_name(arena, definition);
    if (is_to_make)
        return kind == ENTRY_ABSENT || problem_set(problem, "%s exists already, but DISP says NEW", name);
    if (kind == ENTRY_ABSENT)
        return problem_set(problem, "there is no data set %s", name);
    return !definition->member || kind == ENTRY_LIBRARY ||
           problem_set(problem, "%s is not a library, so it has no member %s", name, definition->member);
}

/* DISP is about the library, and says nothing of whether its member is there. MOD adds to one, except that a compiler
 * always replaces a deck. A utility gives a new member the attributes of its input, not those of the library. */
static void describe_member(struct running_step *step, const struct allocation *allocation)
{
    struct dd *dd = allocation->dd;
    dd->path = catalog_member_path(&step->dds.arena, allocation->path, allocation->definition->member);
    bool exists = catalog_entry_kind(dd->path, false) != ENTRY_ABSENT;
    if (!exists || dd->disposition != DISP_MOD || (step->supplied && step->supplied->run == run_compiler))
        dd->disposition = DISP_UNSTATED;
    if (!exists && !step->supplied)
        take_model(step, allocation->path, dd);
}

static void describe(struct running_step *step, const struct allocation *allocation)
{
    const struct definition *definition = allocation->definition;
    struct dd *dd = allocation->dd;
    dd->temporary = definition_is_temporary(definition);
    dd->dsname = full_name(&step->dds.arena, definition);
    dd->disposition = definition->status;
    if (allocation->created && definition->model)
        take_model(step, path_of_model(step->job, definition), dd);
    if (definition->member)
        describe_member(step, allocation);
}

static bool allocate_data_set(struct running_step *step, const struct definition *definition, struct dd *dd,
                              struct problem *problem)
{
    const char *path = dd->path = path_of_data_set(step->job, definition, problem);
    if (!path || !catalog_admits(path, step->dds.confined, problem))
        return false;
    enum entry_kind kind = catalog_entry_kind(path, true);
    bool was_made = restart_has_created(step, definition, path);
    bool is_to_make =
        !was_made && (definition->status == DISP_NEW || (definition->status == DISP_MOD && kind == ENTRY_ABSENT));
    if (kind == ENTRY_ABSENT && !was_made && !is_to_make && definition_is_system_library(definition)) {
        dd->dsname = definition->dsname;
        dd->disposition = DISP_SHR;
        return true; /* no member is found there, and it cannot be opened */
    }
    if (!check_entry(&step->dds.arena, definition, kind, is_to_make, problem))
        return false;
    if (kind == ENTRY_GROUP)
        return allocate_group(step, definition, dd, problem);
    if (is_to_make && !create(step->job, definition, path, problem))
        return false;
    VECTOR_PUSH(&step->dds.arena, &step->allocations,
                (struct allocation){ definition, dd, path, was_made || is_to_make });
    describe(step, &VECTOR_LAST(&step->allocations));
    return catalog_admits(dd->path, step->dds.confined, problem);
}

static bool allocate_sysout(struct running_step *step, const struct definition *definition, struct dd *dd,
                            struct problem *problem)
{
    struct running_job *job = step->job;
    bool is_listing = word_is_among(dd->name, "SYSUDUMP SYSABEND PLIDUMP PL1DUMP") ||
                      (step->supplied && word_is_among(dd->name, step->supplied->listings));
    struct spool_file file = { is_listing ? SPOOL_LISTING : SPOOL_OUTPUT, definition->sysout_class, step->step->name,
                               step->step->procedure_step, .ddname = dd->name };
    if (!job_add_spool_file(job, &file, problem))
        return false;
    if (!is_listing)
        VECTOR_PUSH(&step->dds.arena, &step->outputs, file.path);
    dd->kind = DD_SYSOUT;
    dd->path = file.path;
    return true;
}

static bool fits_cards(const char *lines)
{
    for (size_t column = 0; *lines; lines++) {
        bool starts_character = (*lines & 0xC0) != 0x80; /* of UTF-8 */
        column = *lines == '\n' ? 0 : column + starts_character;
        if (column > CARD_WIDTH)
            return false;
    }
    return true;
}

static bool allocate_in_stream(struct running_step *step, const struct definition *definition, struct dd *dd,
                               struct problem *problem)
{
    dd->dsname = arena_format(&step->dds.arena, "%s:%u", position_path(definition->position),
                              position_line(definition->position));
    dd->cards = true;
    dd->dcb = fits_cards(definition->data) ? (struct dcb){ .recfm = RECFM_F | RECFM_BLOCKED, .lrecl = CARD_WIDTH }
                                           : (struct dcb){ 0 };
    dd->dcb.format = FORMAT_TEXT;
    return make_work_file(step, dd, definition->data, problem);
}

static bool allocate(struct running_step *step, const char *name, const struct definition *definition,
                     struct problem *problem)
{
    struct dd *dd = dd_add(&step->dds, name);
    dd->dcb = definition->dcb;
    dd->tracks = definition->tracks;
    dd->queue = definition->queue;
    switch (definition->kind) {
    case DEFINES_DATA_SET: return allocate_data_set(step, definition, dd, problem);
    case DEFINES_SYSOUT: return allocate_sysout(step, definition, dd, problem);
    case DEFINES_IN_STREAM: return allocate_in_stream(step, definition, dd, problem);
    default: dd->kind = DD_DUMMY; return true;
    }
}

/* The index, prime and overflow areas of an INDEXED data set have a DD statement each, and here they are one file. */
static bool is_further_area(const struct definition *definition)
{
    return !*definition->name && definition->is_indexed;
}

/* Of two DD statements with one name, the first counts. */
static bool allocate_all(struct running_step *step, const definitions *list, const struct definition **culprit,
                         struct problem *problem)
{
    const char *name = NULL;
    VECTOR_EACH (definition, list) {
        if (*definition->name)
            name = dd_find(&step->dds, definition->name) ? NULL : definition->name;
        *culprit = definition;
        if (name && !is_further_area(definition) && !allocate(step, name, definition, problem))
            return false;
    }
    return true;
}

bool allocate_step(struct running_step *step, const struct definition **culprit, struct problem *problem)
{
    struct running_job *job = step->job;
    struct definition sysprint = { .kind = DEFINES_SYSOUT, .sysout_class = job->jcl.message_class };
    step->dds.confined = job->setting->confined;
    step->dds.of_job = !step->is_bare_source;
    step->spool_files_before = job->spool_count;
    if (allocate_all(step, &step->step->definitions, culprit, problem) &&
        allocate_all(step, &job->jcl.joblib, culprit, problem) &&
        (step->supplied || dd_find(&step->dds, "SYSPRINT") || allocate(step, "SYSPRINT", &sysprint, problem)))
        return true;
    struct problem secondary;
    VECTOR_EACH (allocation, &step->allocations)
        if (allocation->created && !restart_has_created(step, allocation->definition, allocation->path))
            catalog_remove(allocation->path, &secondary);
    return false;
}

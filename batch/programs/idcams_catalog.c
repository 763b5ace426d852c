/* The IDCAMS commands that act on the entries of the catalog: DELETE, ALTER and LISTCAT. */
#include <fnmatch.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/folder.h"
#include "base/memory.h"
#include "base/names.h"
#include "batch/job/catalog.h"
#include "batch/programs/idcams.h"
#include "io/housekeeping.h"
#include "io/keyed/path.h"

enum entry_type { TYPE_NONVSAM, TYPE_CLUSTER, TYPE_INDEX, TYPE_PATH, TYPE_GROUP, TYPE_COUNT };

static const struct {
    const char *spellings, *heading;
} types[TYPE_COUNT] = {
    [TYPE_NONVSAM] = { "NONVSAM NVSAM", "NONVSAM -------" },
    [TYPE_CLUSTER] = { "CLUSTER CL", "CLUSTER -------" },
    [TYPE_INDEX] = { "ALTERNATEINDEX AIX", "AIX -----------" },
    [TYPE_PATH] = { "PATH", "PATH ----------" },
    [TYPE_GROUP] = { "GENERATIONDATAGROUP GDG", "GDG BASE ------" },
};

typedef VECTOR(const char *) names;

static enum entry_type type_of(const char *path)
{
    enum entry_kind kind = catalog_entry_kind(path, false);
    if (kind != ENTRY_DATA_SET)
        return kind == ENTRY_GROUP ? TYPE_GROUP : TYPE_NONVSAM;
    enum organization organization = keyed_organization_of(path);
    if (organization == ORGANIZATION_PATH)
        return data_set_is_path_entry(path) ? TYPE_PATH : TYPE_INDEX;
    return organization_is_vsam(organization) ? TYPE_CLUSTER : TYPE_NONVSAM;
}

/* A command that names no type is for all. */
static bool has_wanted_type(const struct phrase *command, const char *path)
{
    bool names_any = false;
    for (size_t i = 0; i < TYPE_COUNT; i++)
        names_any |= phrase_named(command, types[i].spellings) != NULL;
    return !names_any || phrase_named(command, types[type_of(path)].spellings);
}

static char *with_slashes(struct arena *arena, const char *name)
{
    char *copy = arena_string(arena, name, strlen(name));
    for (char *each = copy; *each; each++)
        *each = *each == '.' ? '/' : *each == '%' ? '?' : *each;
    return copy;
}

/* In a generic name, an asterisk stands within one qualifier, and two for any number of them. */
static names names_like(struct running_step *step, const char *generic)
{
    struct arena *arena = &step->dds.arena;
    folder_entries entries = { 0 };
    const char *pattern = with_slashes(arena, generic);
    names found = { 0 };
    folder_list(arena, step->job->setting->root, &entries);
    VECTOR_EACH (entry, &entries) {
        char *name = capitalize(*entry);
        if (catalog_name_is_valid(name) &&
            fnmatch(pattern, with_slashes(arena, name), strstr(pattern, "**") ? 0 : FNM_PATHNAME) == 0)
            VECTOR_PUSH(arena, &found, name);
    }
    return found;
}

static const char *path_of(struct running_step *step, const char *name)
{
    return catalog_path(&step->dds.arena, step->job->setting->root, name);
}

/* The alternate indexes and paths that go with an entry. */
static names dependents_of(struct running_step *step, const char *path)
{
    enum entry_type type = type_of(path);
    names all = type == TYPE_CLUSTER || type == TYPE_INDEX ? names_like(step, "**") : (names){ 0 }, dependents = { 0 };
    VECTOR_EACH (name, &all)
        if (catalog_entry_kind(path_of(step, *name), false) == ENTRY_DATA_SET &&
            data_set_depends_on(path_of(step, *name), path))
            VECTOR_PUSH(&step->dds.arena, &dependents, *name);
    return dependents;
}

/* NAME, or NAME(MEMBER), which may be in quotes. With `is_new`, what is named must not exist. */
static const char *find_entry(struct running_step *step, const struct phrase *entry, bool is_new,
                              struct problem *problem)
{
    struct arena *arena = &step->dds.arena;
    char *rest = arena_string(arena, entry->word, strlen(entry->word)), *name = strsep(&rest, "(");
    const char *member = entry->inner.count ? entry->inner.items[0].word : strsep(&rest, ")");
    const char *path = idcams_path(step, name, problem);
    if (!path)
        return NULL;
    if (member &&
        (catalog_entry_kind(path, !step->dds.confined) != ENTRY_LIBRARY || !jcl_is_name(member, strlen(member)))) {
        problem_set(problem, "%s is no library that could have a member %.20s", name, member);
        return NULL;
    }
    const char *found = member ? catalog_find_member(arena, path, member) : NULL;
    path = found ? found : member ? arena_format(arena, "%s/%s", path, member) : path;
    if ((catalog_entry_kind(path, false) == ENTRY_ABSENT) == is_new)
        return path;
    problem_set(problem, is_new ? "%s%s exists already" : "there is no entry for %s%s", member ? "that member of " : "",
                name);
    return NULL;
}

/* ---- DELETE ---- */

static bool delete_group(struct arena *arena, const char *path, bool forced, struct problem *problem)
{
    struct generation_group group;
    if (!group_read(arena, path, &group, problem))
        return false;
    if (group.generations.count > 0 && !forced)
        return problem_set(problem, "the group still has generations; FORCE deletes them too");
    VECTOR_EACH (generation, &group.generations)
        if (!catalog_remove(generation_path(arena, path, *generation), problem))
            return false;
    return catalog_remove(path, problem);
}

static bool delete_entry(struct running_step *step, const struct phrase *command, const struct phrase *entry,
                         struct problem *problem)
{
    const char *path = find_entry(step, entry, false, problem);
    if (!path ||
        !(has_wanted_type(command, path) || problem_set(problem, "%s is an entry of another type", entry->word)))
        return false;
    if (type_of(path) == TYPE_GROUP)
        return delete_group(&step->dds.arena, path, phrase_named(command, "FORCE FRC"), problem);
    names dependents = dependents_of(step, path);
    VECTOR_EACH (name, &dependents) {
        const char *dependent = idcams_path(step, *name, problem);
        if (!dependent || !catalog_remove(dependent, problem))
            return false;
    }
    return (type_of(path) != TYPE_INDEX || data_set_retire_index(path, step->dds.confined, problem)) &&
           catalog_remove(path, problem);
}

/* In reverse order, so that generations go before their group. An entry may have gone with an earlier one. */
static bool delete_generic(struct running_step *step, const struct phrase *command, const char *generic,
                           struct problem *problem)
{
    if (strcspn(generic, "*%") <= strcspn(generic, "."))
        return problem_set(problem, "the first qualifier of %.50s must be spelled out", generic);
    names found = names_like(step, generic);
    bool deleted = found.count > 0 || problem_set(problem, "no entry matches %.50s", generic);
    for (size_t i = found.count; i-- > 0;) {
        const char *path = path_of(step, found.items[i]);
        if (catalog_entry_kind(path, false) != ENTRY_ABSENT && has_wanted_type(command, path))
            deleted &= delete_entry(step, command, &(struct phrase){ .word = found.items[i] }, problem);
    }
    return deleted;
}

int idcams_delete(struct running_step *step, const struct phrase *command, struct problem *problem)
{
    if (command->inner.count == 0) {
        problem_set(problem, "DELETE needs a name");
        return CODE_SEVERE;
    }
    const struct phrase *first = &command->inner.items[0];
    struct phrase options = { .inner = { command->inner.items + 1, command->inner.count - 1, 0 } };
    int code = 0;
    for (size_t i = 0; i < (*first->word ? 1 : first->inner.count); i++) {
        const struct phrase *entry = *first->word ? first : &first->inner.items[i];
        if (!(strpbrk(entry->word, "*%") ? delete_generic(step, &options, entry->word, problem)
                                         : delete_entry(step, &options, entry, problem)))
            code = CODE_ERROR;
    }
    return code;
}

/* ---- ALTER ---- */

static bool rename_entry(struct running_step *step, const char *path, const struct phrase *new_name,
                         struct problem *problem)
{
    if (new_name->inner.count != 1)
        return problem_set(problem, "NEWNAME takes one name");
    if (type_of(path) == TYPE_GROUP || (type_of(path) == TYPE_CLUSTER && dependents_of(step, path).count > 0))
        return problem_set(problem, "a generation data group, or a cluster with alternate indexes, cannot be renamed");
    const char *new_path = find_entry(step, &new_name->inner.items[0], true, problem);
    return new_path && data_set_rename(path, new_path, problem);
}

static bool change_limit(struct arena *arena, const char *path, const char *limit, struct problem *problem)
{
    struct generation_group group;
    if (type_of(path) != TYPE_GROUP)
        return problem_set(problem, "only a generation data group has a LIMIT");
    return group_read(arena, path, &group, problem) &&
           ((text_is_number(limit, GENERATION_LIMIT, &group.limit) && group.limit > 0) ||
            problem_set(problem, "LIMIT is from 1 to %d", GENERATION_LIMIT)) &&
           group_write(path, &group, problem) && group_roll(arena, path, problem);
}

int idcams_alter(struct running_step *step, const struct phrase *command, struct problem *problem)
{
    for (size_t i = 1; i < command->inner.count; i++)
        if (!word_is_among(command->inner.items[i].word, "NEWNAME NEWNM LIMIT LIM FREESPACE FSPC SHAREOPTIONS SHR "
                                                         "BUFFERSPACE BUFSP ADDVOLUMES AVOL CATALOG CAT")) {
            problem_set(problem, "ALTER does not support %.20s", command->inner.items[i].word);
            return CODE_SEVERE;
        }
    const struct phrase *new_name = phrase_named(command, "NEWNAME NEWNM");
    const char *limit = phrase_value(command, "LIMIT LIM", 0);
    const char *path =
        find_entry(step, command->inner.count ? command->inner.items : &(struct phrase){ .word = "" }, false, problem);
    return path && (!limit || change_limit(&step->dds.arena, path, limit, problem)) &&
                   (!new_name || rename_entry(step, path, new_name, problem))
               ? 0
               : CODE_ERROR;
}

/* ---- LISTCAT ---- */

static bool count_record(void *count, struct record *record, struct problem *problem)
{
    (void)record, (void)problem;
    return ++*(uint64_t *)count;
}

/* NULL if it cannot be read. */
static const char *details_of(struct running_step *step, const char *name, struct problem *problem)
{
    struct arena *arena = &step->dds.arena;
    struct dd dd = { .name = name, .dsname = name, .path = path_of(step, name), .disposition = DISP_SHR };
    struct generation_group group;
    if (type_of(dd.path) == TYPE_GROUP)
        return group_read(arena, dd.path, &group, problem)
                   ? arena_format(arena, "     LIMIT %u, GENERATIONS %zu", group.limit, group.generations.count)
                   : NULL;
    uint64_t count = 0;
    struct data_set *set = open_dd(step, &dd, ACCESS_INPUT, NULL, problem);
    if (!set)
        return NULL;
    struct dcb dcb = set->dcb;
    return finish_data_set(set, each_record(set, count_record, &count, problem), problem)
               ? arena_format(arena, "     KEYLEN %u, RKP %u, MAXLRECL %u, REC-TOTAL %" PRIu64, dcb.key_length,
                              dcb.key_position ? dcb.key_position - 1 : 0, dcb.lrecl, count)
               : NULL;
}

static bool list_entry(struct running_step *step, struct data_set *output, const char *name, bool in_full,
                       struct problem *problem)
{
    enum entry_type type = type_of(path_of(step, name));
    if (!idcams_print_line(output, arena_format(&step->dds.arena, "%s %s", types[type].heading, name), problem))
        return false;
    const char *details = in_full && type != TYPE_NONVSAM ? details_of(step, name, problem) : "";
    return details && (!*details || idcams_print_line(output, details, problem));
}

static int list_entries(struct running_step *step, const struct phrase *command, const char *generic,
                        struct data_set *output, struct problem *problem)
{
    names found = names_like(step, generic);
    size_t listed = 0;
    VECTOR_EACH (name, &found) {
        if (!has_wanted_type(command, path_of(step, *name)))
            continue;
        if (!list_entry(step, output, *name, phrase_named(command, "ALL"), problem))
            return CODE_SEVERE;
        listed++;
    }
    return listed || problem_set(problem, "no entry matches %.50s", generic) ? 0 : CODE_WARNING;
}

int idcams_listcat(struct running_step *step, const struct phrase *command, struct problem *problem)
{
    const struct phrase *entries = phrase_named(command, "ENTRIES ENTRY ENT");
    const char *level = phrase_value(command, "LEVEL LVL", 0);
    struct data_set *output = idcams_open_listing(step, command, problem);
    int code = output ? 0 : CODE_SEVERE;
    for (size_t i = 0; code < CODE_SEVERE && i < (entries ? entries->inner.count : 1); i++) {
        const char *generic = entries ? entries->inner.items[i].word
                              : level ? arena_format(&step->dds.arena, "%s.**", level)
                                      : "**";
        int listing = list_entries(step, command, generic, output, problem);
        code = MAXIMUM(code, listing);
    }
    return finish_data_set(output, code < CODE_SEVERE, problem) ? code : CODE_SEVERE;
}

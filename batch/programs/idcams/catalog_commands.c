/* The IDCAMS commands that act on the entries of the catalog: DELETE, ALTER, VERIFY and LISTCAT. */
#include <inttypes.h>
#include <string.h>

#include "base/folder.h"
#include "base/memory.h"
#include "base/names.h"
#include "batch/job/catalog.h"
#include "batch/programs/idcams/commands.h"
#include "io/housekeeping.h"
#include "io/keyed/path.h"

enum entry_type { TYPE_NONVSAM, TYPE_CLUSTER, TYPE_INDEX, TYPE_PATH, TYPE_GROUP, TYPE_COUNT };

static const struct {
    const char *keyword, *heading;
} types[TYPE_COUNT] = {
    [TYPE_NONVSAM] = { "NONVSAM", "NONVSAM -------" },           [TYPE_CLUSTER] = { "CLUSTER", "CLUSTER -------" },
    [TYPE_INDEX] = { "ALTERNATEINDEX", "AIX -----------" },      [TYPE_PATH] = { "PATH", "PATH ----------" },
    [TYPE_GROUP] = { "GENERATIONDATAGROUP", "GDG BASE ------" },
};

#define TYPE_KEYWORDS "NONVSAM CLUSTER ALTERNATEINDEX PATH GENERATIONDATAGROUP"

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
    return !phrase_named(command, TYPE_KEYWORDS) || phrase_named(command, types[type_of(path)].keyword);
}

static catalog_names names_like(struct running_step *step, const char *generic)
{
    struct arena *arena = &step->dds.arena, scratch = { 0 };
    folder_entries entries = { 0 };
    catalog_names found = { 0 };
    folder_list(&scratch, step->job->setting->root, &entries);
    VECTOR_EACH (entry, &entries) {
        const char *name = capitalize(*entry);
        if (catalog_name_is_valid(name) && catalog_name_matches(&scratch, generic, name))
            VECTOR_PUSH(arena, &found, arena_string(arena, name, strlen(name)));
    }
    arena_release(&scratch);
    return found;
}

static const char *path_of(struct running_step *step, const char *name)
{
    return catalog_path(&step->dds.arena, step->job->setting->root, name);
}

/* The alternate indexes and paths that go with an entry. */
static catalog_names dependents_of(struct running_step *step, const char *path)
{
    enum entry_type type = type_of(path);
    catalog_names all = type == TYPE_CLUSTER || type == TYPE_INDEX ? names_like(step, "**") : (catalog_names){ 0 },
                  dependents = { 0 };
    VECTOR_EACH (name, &all)
        if (catalog_entry_kind(path_of(step, *name), false) == ENTRY_DATA_SET &&
            data_set_depends_on(path_of(step, *name), path))
            VECTOR_PUSH(&step->dds.arena, &dependents, *name);
    return dependents;
}

/* The path of an entry that is to be changed, or NULL. With `is_new` it must not exist, and otherwise it must. */
static const char *find_entry(struct running_step *step, struct entry entry, bool is_new, struct problem *problem)
{
    if (!locate_entry(step, &entry, TO_CHANGE, problem))
        return NULL;
    if ((catalog_entry_kind(entry.path, false) == ENTRY_ABSENT) == is_new)
        return entry.path;
    problem_set(problem, is_new ? "%s%s exists already" : "there is no entry for %s%s",
                entry.member ? "that member of " : "", entry.name);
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

static bool delete_entry(struct running_step *step, const struct phrase *command, struct entry entry,
                         struct problem *problem)
{
    const char *path = find_entry(step, entry, false, problem);
    if (!path ||
        !(has_wanted_type(command, path) || problem_set(problem, "%s is an entry of another type", entry.name)))
        return false;
    if (type_of(path) == TYPE_GROUP)
        return delete_group(&step->dds.arena, path, phrase_named(command, "FORCE"), problem);
    catalog_names dependents = dependents_of(step, path);
    VECTOR_EACH (name, &dependents) {
        const char *dependent = find_entry(step, (struct entry){ .name = *name }, false, problem);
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
    catalog_names found = names_like(step, generic);
    bool deleted = found.count > 0 || problem_set(problem, "no entry matches %.50s", generic);
    for (size_t i = found.count; i-- > 0;) {
        const char *path = path_of(step, found.items[i]);
        if (catalog_entry_kind(path, false) != ENTRY_ABSENT && has_wanted_type(command, path))
            deleted &= delete_entry(step, command, (struct entry){ .name = found.items[i] }, problem);
    }
    return deleted;
}

/* A library that has no such member is left as it is, and that is no failure. */
static bool delete_generic_members(struct running_step *step, struct entry generic, struct problem *problem)
{
    struct arena *arena = &step->dds.arena;
    struct entry library = { .name = generic.name };
    if (!locate_entry(step, &library, TO_READ, problem))
        return false;
    if (catalog_entry_kind(library.path, !step->dds.confined) != ENTRY_LIBRARY)
        return problem_set(problem, "there is no library %s", library.name);
    catalog_names members = catalog_list_members(arena, library.path);
    VECTOR_EACH (member, &members)
        if (catalog_name_matches(arena, generic.member, *member) &&
            !catalog_remove(catalog_member_path(arena, library.path, *member), problem))
            return false;
    return true;
}

static bool delete_named(struct running_step *step, const struct phrase *options, const struct phrase *name,
                         struct problem *problem)
{
    struct entry entry = named_entry(&step->dds.arena, name);
    if (entry.member && strpbrk(entry.member, "*%"))
        return delete_generic_members(step, entry, problem);
    return !entry.member && strpbrk(entry.name, "*%") ? delete_generic(step, options, entry.name, problem)
                                                      : delete_entry(step, options, entry, problem);
}

/* DELETE name | (name...) options */
int idcams_delete(struct running_step *step, const struct phrase *command, struct problem *problem)
{
    static const char idle[] =
        "CATALOG CAT ERASE ERAS NOERASE NERAS FILE NOFORCE NFRC MASK NOMASK PURGE PRG NOPURGE NPRG "
        "RECOVERY RCVRY NORECOVERY NRCVRY SCRATCH NOSCRATCH NSCR";
    if (!(command->inner.count > 0 || problem_set(problem, "DELETE needs a name")) ||
        !settle_keywords(command, 1, TYPE_KEYWORDS " FORCE", idle, problem))
        return CODE_SEVERE;
    struct phrase *first = command->inner.items, options = { .inner = { first + 1, command->inner.count - 1, 0 } };
    phrases names = *first->word ? (phrases){ first, 1, 0 } : first->inner;
    int code = 0;
    VECTOR_EACH (name, &names)
        if (!delete_named(step, &options, name, problem))
            code = CODE_ERROR;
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
    const char *new_path = find_entry(step, named_entry(&step->dds.arena, new_name->inner.items), true, problem);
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

/* The components of a cluster are no entries here, but decks rename them along with it, before or after. They are known
 * by their usual names. */
static bool is_component(struct running_step *step, const char *name)
{
    const char *dot = strrchr(name, '.');
    if (!dot || !word_is_among(dot + 1, "DATA INDEX D I *"))
        return false;
    const char *cluster = arena_string(&step->dds.arena, name, (size_t)(dot - name));
    if (!catalog_name_is_valid(cluster) || catalog_entry_kind(path_of(step, name), false) != ENTRY_ABSENT)
        return false;
    enum entry_type type = type_of(path_of(step, cluster));
    return type == TYPE_CLUSTER || type == TYPE_INDEX;
}

static bool renames_component(struct running_step *step, const char *name, const char *new_name)
{
    bool is_entry = catalog_name_is_valid(name) && catalog_entry_kind(path_of(step, name), false) != ENTRY_ABSENT;
    return !is_entry && (is_component(step, name) || (new_name && is_component(step, new_name)));
}

/* ALTER name options */
int idcams_alter(struct running_step *step, const struct phrase *command, struct problem *problem)
{
    static const char idle[] = "ADDVOLUMES AVOL BUFFERSPACE BUFSP CATALOG CAT FREESPACE FSPC SHAREOPTIONS SHR";
    if (!(command->inner.count > 0 || problem_set(problem, "ALTER needs a name")) ||
        !settle_keywords(command, 1, "NEWNAME LIMIT", idle, problem))
        return CODE_SEVERE;
    struct phrase options = { .inner = { command->inner.items + 1, command->inner.count - 1, 0 } };
    const struct phrase *new_name = phrase_named(&options, "NEWNAME");
    const char *limit = phrase_value(&options, "LIMIT", 0);
    if (!limit && renames_component(step, command->inner.items[0].word, phrase_value(&options, "NEWNAME", 0)))
        return 0;
    const char *path = find_entry(step, named_entry(&step->dds.arena, command->inner.items), false, problem);
    bool altered = path && (!limit || change_limit(&step->dds.arena, path, limit, problem)) &&
                   (!new_name || rename_entry(step, path, new_name, problem));
    return altered ? 0 : CODE_ERROR;
}

/* ---- VERIFY ---- */

/* A data set that was left open is put right by whoever opens it next, so it need only be there. */
int idcams_verify(struct running_step *step, const struct phrase *command, struct problem *problem)
{
    bool is_there = settle_keywords(command, 0, "FILE DATASET", "RECOVER", problem) &&
                    dd_of_command(step, command, "FILE", "DATASET", TO_READ, problem);
    return is_there ? 0 : CODE_SEVERE;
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
    catalog_names found = names_like(step, generic);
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
    static const char idle[] =
        "NAME HISTORY HIST VOLUME VOL ALLOCATION ALLOC DATA INDEX IX ALIAS USERCATALOG UCAT SPACE "
        "SPC CATALOG CAT FILE NOTUSABLE NUS";
    if (!settle_keywords(command, 0, TYPE_KEYWORDS " ENTRIES LEVEL ALL OUTFILE", idle, problem))
        return CODE_SEVERE;
    const struct phrase *entries = phrase_named(command, "ENTRIES");
    const char *level = phrase_value(command, "LEVEL", 0);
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

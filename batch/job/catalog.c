#include "batch/job/catalog.h"

#include <ctype.h>
#include <errno.h>
#include <fnmatch.h>
#include <ftw.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/folder.h"
#include "base/memory.h"
#include "base/names.h"
#include "base/text.h"
#include "io/data_set.h"
#include "io/housekeeping.h"
#include "io/stability.h"

#define GROUP_HEADING "pli360 gdg "

enum { NAME_LIMIT = 44, QUALIFIER_LIMIT = 8, GROUP_VERSION = 1, GROUP_FILE_LIMIT = 256, OPEN_FOLDER_LIMIT = 16 };

bool catalog_name_is_valid(const char *name)
{
    if (strlen(name) > NAME_LIMIT)
        return false;
    for (;; name++) {
        size_t length = strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ@#$0123456789-");
        if (length == 0 || length > QUALIFIER_LIMIT || isdigit((unsigned char)*name) || *name == '-')
            return false;
        name += length;
        if (*name != '.')
            return !*name;
    }
}

enum entry_kind catalog_entry_kind(const char *path, bool follow_links)
{
    struct stat status;
    if ((follow_links ? stat(path, &status) : lstat(path, &status)) != 0)
        return ENTRY_ABSENT;
    if (!S_ISREG(status.st_mode) || status.st_size > GROUP_FILE_LIMIT)
        return S_ISLNK(status.st_mode) ? ENTRY_LINK : S_ISDIR(status.st_mode) ? ENTRY_LIBRARY : ENTRY_DATA_SET;
    struct text text = { 0 };
    struct problem unreadable;
    text_read_file(&text, path, GROUP_FILE_LIMIT, &unreadable);
    bool is_group = strncmp(text_string(&text), GROUP_HEADING, strlen(GROUP_HEADING)) == 0;
    text_release(&text);
    return is_group ? ENTRY_GROUP : ENTRY_DATA_SET;
}

bool catalog_admits(const char *path, bool confined, struct problem *problem)
{
    struct stat status;
    return !confined || lstat(path, &status) != 0 || !S_ISLNK(status.st_mode) ||
           problem_set(problem, "%s is a symbolic link, which a submitted job may not follow", strrchr(path, '/') + 1);
}

const char *catalog_path(struct arena *arena, const char *folder, const char *name)
{
    char *path = arena_format(arena, "%s/%s", folder, name), *lower = arena_string(arena, path, strlen(path));
    for (char *each = lower + strlen(folder); *each; each++)
        *each = (char)tolower((unsigned char)*each);
    return catalog_entry_kind(path, false) == ENTRY_ABSENT && catalog_entry_kind(lower, false) != ENTRY_ABSENT ? lower
                                                                                                               : path;
}

static const char *const member_suffixes[] = { "", ".pli", ".inc", ".jcl", ".obj", ".txt" };

const char *catalog_find_member(struct arena *arena, const char *library, const char *member)
{
    if (*member == '.' || strchr(member, '/'))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(member_suffixes); i++) {
        const char *path = catalog_path(arena, library, arena_format(arena, "%s%s", member, member_suffixes[i]));
        if (catalog_entry_kind(path, false) == ENTRY_DATA_SET)
            return path;
    }
    return NULL;
}

const char *catalog_member_path(struct arena *arena, const char *library, const char *member)
{
    const char *found = catalog_find_member(arena, library, member);
    return found ? found : arena_format(arena, "%s/%s", library, member);
}

const char *catalog_attributes_path(struct arena *arena, const char *library)
{
    return arena_format(arena, "%s/.attributes", library);
}

catalog_names catalog_list_members(struct arena *arena, const char *library)
{
    folder_entries files = { 0 };
    catalog_names members = { 0 };
    folder_list(arena, library, &files);
    VECTOR_EACH (file, &files) {
        const char *name = capitalize(arena_string(arena, *file, strcspn(*file, ".")));
        const char *path = catalog_name_is_valid(name) ? catalog_find_member(arena, library, name) : NULL;
        if (path && strcmp(strrchr(path, '/') + 1, *file) == 0)
            VECTOR_PUSH(arena, &members, name);
    }
    return members;
}

static char *as_path_pattern(struct arena *arena, const char *name)
{
    struct text pattern = { 0 };
    for (; *name; name++)
        text_format(&pattern, strchr("?[\\", *name) ? "\\%c" : "%c", *name == '.' ? '/' : *name == '%' ? '?' : *name);
    char *kept = arena_string(arena, text_string(&pattern), pattern.length);
    text_release(&pattern);
    return kept;
}

bool catalog_name_matches(struct arena *arena, const char *generic, const char *name)
{
    int within_qualifiers = strstr(generic, "**") ? 0 : FNM_PATHNAME;
    return fnmatch(as_path_pattern(arena, generic), as_path_pattern(arena, name), within_qualifiers) == 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

bool catalog_remove(const char *path, struct problem *problem)
{
    if (catalog_entry_kind(path, false) != ENTRY_LIBRARY)
        return data_set_remove(path, problem);
    return nftw(path, remove_entry, OPEN_FOLDER_LIMIT, FTW_DEPTH | FTW_PHYS) == 0 ||
           problem_set(problem, "cannot remove %s: %s", path, strerror(errno));
}

/* ---- Generation data groups ---- */

#define GENERATION_PATTERN ".G[0-9][0-9][0-9][0-9]V00"

bool group_write(const char *path, const struct generation_group *group, struct problem *problem)
{
    struct text text = { 0 };
    text_format(&text, GROUP_HEADING "%d\nlimit=%u\nscratch=%d\nempty=%d\noldest=%u\n", GROUP_VERSION, group->limit,
                group->scratch, group->empty, group->oldest);
    bool written = text_write_file(&text, path, problem) && data_set_make_stable(path, problem);
    text_release(&text);
    return written;
}

static unsigned number_after(const struct text *text, const char *label)
{
    const char *found = strstr(text_string(text), label);
    return found ? (unsigned)strtoul(found + strlen(label), NULL, 10) : 0;
}

const char *generation_path(struct arena *arena, const char *group_path, unsigned generation)
{
    return arena_format(arena, "%s.G%04uV00", group_path, generation);
}

const char *group_of_generation(struct arena *arena, const char *path)
{
    if (fnmatch("*" GENERATION_PATTERN, path, 0) != 0)
        return NULL;
    const char *group_path = arena_string(arena, path, (size_t)(strrchr(path, '.') - path));
    return catalog_entry_kind(group_path, false) == ENTRY_GROUP ? group_path : NULL;
}

static void list_generations(struct arena *arena, const char *path, struct generation_group *group)
{
    struct text pattern = { 0 };
    for (const char *each = path; *each; each++)
        text_format(&pattern, strchr("*?[\\", *each) ? "\\%c" : "%c", *each);
    text_add_string(&pattern, GENERATION_PATTERN);
    glob_t found = { 0 };
    glob(pattern.bytes, 0, NULL, &found);
    for (size_t i = found.gl_pathc; i-- > 0;) {
        unsigned generation = (unsigned)strtoul(strrchr(found.gl_pathv[i], 'G') + 1, NULL, 10);
        if (generation >= group->oldest)
            VECTOR_PUSH(arena, &group->generations, generation);
    }
    globfree(&found);
    text_release(&pattern);
}

bool group_read(struct arena *arena, const char *path, struct generation_group *group, struct problem *problem)
{
    struct text text = { 0 };
    bool sound = text_read_file(&text, path, GROUP_FILE_LIMIT, problem);
    *group = (struct generation_group){ .limit = number_after(&text, "limit="),
                                        .scratch = number_after(&text, "scratch="),
                                        .empty = number_after(&text, "empty="),
                                        .oldest = number_after(&text, "oldest=") };
    if (sound && (number_after(&text, GROUP_HEADING) != GROUP_VERSION || group->limit == 0))
        sound = problem_set(problem, "%s is not a generation data group that this version of pli360 reads", path);
    text_release(&text);
    list_generations(arena, path, group);
    return sound;
}

bool group_roll(struct arena *arena, const char *path, struct problem *problem)
{
    struct generation_group group;
    if (!group_read(arena, path, &group, problem))
        return false;
    if (group.generations.count <= group.limit)
        return true;
    size_t kept = group.empty ? 1 : group.limit;
    group.oldest = group.generations.items[kept - 1];
    if (!group_write(path, &group, problem))
        return false;
    for (size_t i = kept; group.scratch && i < group.generations.count; i++)
        if (!catalog_remove(generation_path(arena, path, group.generations.items[i]), problem))
            return false;
    return true;
}

#include "compiler/source/include.h"

#include <dirent.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "base/names.h"

/* A name in a folder, and the next that differs from it only in letter case. */
struct spelling {
    const char *name;
    const struct spelling *other;
};

static bool is_of_type(const struct include_search *search, const char *path, mode_t type)
{
    struct stat status;
    return (search->options->confined ? lstat(path, &status) : stat(path, &status)) == 0 &&
           (status.st_mode & S_IFMT) == type;
}

static const char *in_capitals(struct arena *arena, const char *name)
{
    return capitalize(arena_string(arena, name, strlen(name)));
}

/* The spellings in a folder, under their capitals. A library may have thousands of members, so it is read only once. */
static const struct map *names_in(struct include_search *search, const char *folder)
{
    struct map *names = map_get(&search->folders, folder);
    if (names)
        return names;
    names = ARENA_NEW(search->arena, struct map);
    map_put(search->arena, &search->folders, folder, names);
    DIR *directory = opendir(*folder ? folder : ".");
    if (!directory)
        return names;
    for (const struct dirent *entry; (entry = readdir(directory));) {
        const char *key = in_capitals(search->arena, entry->d_name);
        struct spelling *spelling = ARENA_NEW(search->arena, struct spelling);
        spelling->name = arena_string(search->arena, entry->d_name, strlen(entry->d_name));
        spelling->other = map_get(names, key);
        map_put(search->arena, names, key, spelling);
    }
    closedir(directory);
    return names;
}

/* `folder` is empty or ends in a slash. Of names that differ only in case, the exact one wins, then the lowest. */
static const char *entry_in(struct include_search *search, const char *folder, const char *name, mode_t type)
{
    const char *path = arena_format(search->arena, "%s%s", folder, name);
    if (is_of_type(search, path, type))
        return path;
    const char *found = NULL;
    const struct spelling *spelling = map_get(names_in(search, folder), in_capitals(search->arena, name));
    for (; spelling; spelling = spelling->other) {
        path = arena_format(search->arena, "%s%s", folder, spelling->name);
        if (is_of_type(search, path, type) && (!found || strcmp(path, found) < 0))
            found = path;
    }
    return found;
}

static const char *member_in(struct include_search *search, const char *folder, const char *library, const char *member)
{
    static const char *const extensions[] = { "", ".inc", ".pli", ".cpy", ".pl1" };
    const char *subfolder = library ? entry_in(search, folder, library, S_IFDIR) : NULL;
    const char *found =
        subfolder ? member_in(search, arena_format(search->arena, "%s/", subfolder), NULL, member) : NULL;
    for (size_t i = 0; !found && i < COUNT_OF(extensions); i++)
        found = entry_in(search, folder, arena_format(search->arena, "%s%s", member, extensions[i]), S_IFREG);
    return found;
}

static bool is_plain_name(const char *name)
{
    return !name || (*name && *name != '.' && !strchr(name, '/'));
}

const char *include_find(struct include_search *search, const char *including, const char *library, const char *member)
{
    const struct options *options = search->options;
    if (options->confined && !(is_plain_name(library) && is_plain_name(member)))
        return NULL;
    if (*member == '/')
        return member_in(search, "/", NULL, member + 1);
    const char *slash = strrchr(including, '/');
    const char *beside = arena_string(search->arena, including, slash ? (size_t)(slash + 1 - including) : 0);
    const char *found = options->confined ? NULL : member_in(search, beside, library, member);
    for (size_t i = 0; !found && i < options->include_folder_count; i++)
        found = member_in(search, arena_format(search->arena, "%s/", options->include_folders[i]), library, member);
    return found;
}

/* The catalog is a folder, so that users can put data sets there and take them out with any tool.
 *
 * A data set is the file of its name, and a library is a folder of members. A generation data group is a small file
 * that starts "pli360 gdg 1", and its generations are NAME.G0001V00 and so on. Hidden files are no data sets. */
#pragma once

#include "base/arena.h"
#include "base/problem.h"
#include "base/vector.h"

/* Up to 44 characters, in qualifiers of up to eight. So a valid name never leads out of the folder. */
bool catalog_name_is_valid(const char *name);

/* Where a data set is, or would be. A name in lower case is found too. */
const char *catalog_path(struct arena *arena, const char *folder, const char *name);

/* The file of a member, which may have a usual suffix such as .pli or .jcl. NULL if there is none, or it is a link.
 * The name may be anything that a deck or a program made up, and never leads out of the library. */
const char *catalog_find_member(struct arena *arena, const char *library, const char *member);

/* The same, or where a new member would be. `member` is a valid name. */
const char *catalog_member_path(struct arena *arena, const char *library, const char *member);

/* A library keeps its DCB as that of a hidden, empty data set within it. One made with no DCB has none. */
const char *catalog_attributes_path(struct arena *arena, const char *library);

typedef VECTOR(const char *) catalog_names;

catalog_names catalog_list_members(struct arena *arena, const char *library);

/* In a generic name % stands for a character, * for any within one qualifier, and ** for any at all. */
bool catalog_name_matches(struct arena *arena, const char *generic, const char *name);

enum entry_kind { ENTRY_ABSENT, ENTRY_DATA_SET, ENTRY_LIBRARY, ENTRY_GROUP, ENTRY_LINK };

/* With `follow_links`, a symbolic link counts as what it leads to. */
enum entry_kind catalog_entry_kind(const char *path, bool follow_links);

/* An untrusted job follows no symbolic link. False, with the problem, if it is confined and the path is one. */
bool catalog_admits(const char *path, bool confined, struct problem *problem);

/* Removes a data set, or a library with its members. */
bool catalog_remove(const char *path, struct problem *problem);

enum { GENERATION_LIMIT = 255 };

struct generation_group {
    unsigned limit;
    bool scratch;                 /* a generation that rolls off is deleted, not just forgotten */
    bool empty;                   /* passing the limit rolls off all but the newest */
    unsigned oldest;              /* generations before this one have rolled off */
    VECTOR(unsigned) generations; /* newest first */
};

bool group_write(const char *path, const struct generation_group *group, struct problem *problem);
bool group_read(struct arena *arena, const char *path, struct generation_group *group, struct problem *problem);
const char *generation_path(struct arena *arena, const char *group_path, unsigned generation);
const char *group_of_generation(struct arena *arena, const char *path); /* NULL if that is no generation */

/* Applies the limit, after a generation has been added. */
bool group_roll(struct arena *arena, const char *path, struct problem *problem);

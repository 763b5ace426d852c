/* Finding the file that a %INCLUDE statement names. */
#pragma once

#include "compiler/source/options.h"

/* What the searches of one compilation share. `folders` starts empty. */
struct include_search {
    struct arena *arena;
    const struct options *options;
    struct map folders; /* the names in each folder that has been read */
};

/* Looks for `member`, in any letter case and with any of the usual extensions, beside `including` and then in the
 * include folders. For LIBRARY(MEMBER), a subfolder called `library` is tried first in each. Gives NULL for none.
 * `options->confined` narrows the search. */
const char *include_find(struct include_search *search, const char *including, const char *library, const char *member);

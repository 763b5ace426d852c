/* Thunks: internal functions that the checker makes up, for the library to call or to share code among references. */
#pragma once

#include "compiler/semantics/checker.h"

/* Between opening and closing, the checker builds the code of the function, with the names that were known before. */
struct thunk {
    struct locus outer;
    struct entry *entry;
};

struct thunk open_thunk(void);                   /* inside the current block */
struct thunk open_thunk_in(struct scope *scope); /* inside that one, so that all the blocks in it can call it */
struct expression *thunk_parameter(const struct thunk *thunk, struct type type); /* adds one, and refers to it */
void append_thunk_return(struct expression *result);
struct entry *close_thunk(const struct thunk *thunk, struct expression *result);

struct expression *call_thunk(struct entry *entry, size_t count, struct expression *const *arguments); /* by value */

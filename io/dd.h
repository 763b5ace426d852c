/* Data definitions: what each ddname of a job step stands for. The list is made before any task starts, and every
 * task process inherits it as plain memory. */
#pragma once

#include <stdbool.h>

#include "base/arena.h"
#include "base/map.h"
#include "base/problem.h"
#include "io/dcb.h"

enum dd_kind {
    DD_DATA_SET,
    DD_DUMMY,  /* has no records, and forgets what is written */
    DD_SYSOUT, /* a spool file at `path`: text unless stated otherwise, and every open adds to it */
    DD_STANDARD_INPUT,
    DD_STANDARD_OUTPUT,
    DD_STANDARD_ERROR,
};

/* The first subparameter of DISP. Keeping and deleting are for whoever made the list. */
enum disposition {
    DISP_UNSTATED, /* output replaces the data set if there is one */
    DISP_NEW,      /* the same; whoever made the list has seen to it that the step starts with no earlier contents */
    DISP_OLD,      /* the data set must exist */
    DISP_SHR,      /* the same */
    DISP_MOD,      /* sequential output goes after what is there */
};

struct dd {
    const char *name; /* in capitals */
    enum dd_kind kind;
    const char *path;
    const char *dsname; /* what messages call the data set; NULL for its path */
    enum disposition disposition;
    bool temporary; /* it will not outlive the job, so need not reach stable storage */
    bool cards;     /* text that acts as cards, as that of SYSIN does: in-stream data */
    bool crlf;      /* new lines of text end with CR LF */
    struct dcb dcb;
    uint32_t tracks;         /* of SPACE, where the DCB has no number of regions */
    const char *queue;       /* QNAME: the message queue of a TRANSIENT file; or NULL */
    struct dd *concatenated; /* the data set that input goes on with */
    struct dd *next;         /* in the list */
};

/* A zeroed list is empty. */
struct dd_list {
    struct arena arena;
    struct dd *first, *last;
    struct map by_name; /* the ends of each concatenation */
    /* Only the list binds names: no DD_ variable is read, and SYSIN and SYSPRINT do not stand for the standard streams.
     */
    bool of_job;
    bool confined; /* the same, and no TITLE names a host file, and no symbolic link is followed at the end of a path */
    /* If set, it is given whatever dd_resolve finds, and its answer is used instead; NULL is a failure. */
    const struct dd *(*substitute)(const struct dd *dd, struct arena *arena, struct problem *problem);
};

static inline bool dd_list_is_confined(const struct dd_list *list) /* which may be NULL */
{
    return list && list->confined;
}

/* Adds a DD of kind DD_DATA_SET for the caller to fill in, with strings from the list's arena. A name that is in
 * the list already gets one more data set in its concatenation. */
struct dd *dd_add(struct dd_list *list, const char *name);

/* Adds the operand of --dd: NAME=PATH[,key=value...]. The PATH `DUMMY` makes a dummy, and `-` is standard input or
 * output, as the file is opened. */
bool dd_parse(struct dd_list *list, const char *operand, struct problem *problem);

/* Fills in a DD from PATH[,key=value...], with strings from `arena`. */
bool dd_describe(struct dd *dd, const char *description, struct arena *arena, struct problem *problem);

const struct dd *dd_find(const struct dd_list *list, const char *name); /* NULL if absent; `list` may be NULL */
void dd_list_release(struct dd_list *list);

/* Finds what the TITLE or name of a file stands for: a DD of the list; the variable DD_name of the environment; or
 * for "/path,option(value)...", as on the workstation compilers, that host file. What it has to make, it makes in
 * `arena`. Returns NULL, with the reason, if there is nothing. */
const struct dd *dd_resolve(const struct dd_list *list, const char *title, struct arena *arena,
                            struct problem *problem);

const char *dd_data_set_name(const struct dd *dd); /* for messages */

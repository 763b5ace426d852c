/* The compiler's options: those of the command line, as *PROCESS lines and a job's PARM amend them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/arena.h"
#include "compiler/source/diagnostics.h"
#include "library/abi/dialect.h"

/* Columns count from 1. All zero: to be found from the source itself. */
struct margins {
    uint32_t left, right;
    uint32_t carriage_control; /* its column, or 0 */
};

enum character_set { CHARACTER_SET_DETECTED, CHARACTER_SET_48, CHARACTER_SET_60 };

enum { MOST_ALTERNATE_SIGNS = 7 };

struct options {
    const struct dialect *dialect;

    /* Reading the source */
    struct margins margins;
    const char *const *include_folders; /* searched after the folder of the including file */
    size_t include_folder_count;
    bool confined; /* for untrusted jobs: %INCLUDE takes only plain names, from include_folders, and follows no link */
    void (*note_inclusion)(const char *path); /* if set, it is told of each file that %INCLUDE reads */
    enum character_set character_set;
    uint32_t not_signs[MOST_ALTERNATE_SIGNS + 1]; /* Unicode, ending in 0; none means all the usual ones */
    uint32_t or_signs[MOST_ALTERNATE_SIGNS + 1];

    /* Meaning */
    bool ieee_float;   /* --float ieee */
    uint32_t enabled;  /* PREFIX(SIZE): CONDITION_BITs enabled around the external procedure */
    uint32_t disabled; /* PREFIX(NOFOFL) */

    /* Code */
    bool graphic;  /* GRAPHIC: any character string may be mixed, and is cut only between graphics */
    bool optimize; /* on unless the command line turns it off; NOOPTIMIZE in a program does not slow it down */
    bool count;    /* COUNT: how often each statement runs */
    bool flow;     /* FLOW: the latest transfers of control */
    uint32_t flow_transfers;
    enum { TEST_IF_IT_DUMPS, TEST_ON, TEST_OFF } test; /* TEST: dumps can show the variables */
    bool interrupt; /* INTERRUPT, which ON ATTENTION implies: each statement looks for ATTENTION */

    /* Listing */
    bool list_source, list_attributes, list_code; /* SOURCE; ATTRIBUTES or XREF; LIST */
};

struct options options_default(void);

/* Applies a list such as "MARGINS(2,72,1) NOT('^'), OPT(2)", which is UTF-8. Options that mean nothing here are
 * accepted; an unknown one gets a warning at `position`, a malformed one an error. */
void options_apply(struct options *options, const char *list, struct arena *arena, struct diagnostics *diagnostics,
                   struct position position);

/* Whether the first word of `list` is the name of an option. */
bool options_begin(const char *list);

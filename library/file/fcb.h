/* File control blocks: the open files of a step, and which of them each task knows.
 *
 * A task knows the files that it has opened, and those that its attaching task knew at the attach. Only the opener
 * closes a file, and it outlives the others that know it. */
#pragma once

#include <stdatomic.h>

#include "io/data_set.h"
#include "library/file/declaration.h"
#include "library/file/mishap.h"
#include "library/record/record_file.h"
#include "shm/lock.h"
#include "shm/shm.h"

enum standard_file { STANDARD_SYSIN, STANDARD_SYSPRINT, STANDARD_FILE_COUNT, NOT_STANDARD = STANDARD_FILE_COUNT };

enum { TITLE_SIZE = 4096 };

/* What it takes to open a file again as it was opened. Plain data. */
struct reopening {
    uint32_t value;
    enum standard_file standard;
    unsigned attributes;
    int32_t line_size, page_size;
    char title[TITLE_SIZE];
};

/* Between the program's code page and that of the binary records of a stream file. */
struct translation {
    char codepage[CHARACTER_SET_NAME_SIZE]; /* that the tables are for */
    uint8_t to_program[256], from_program[256];
};

struct fcb {
    struct file file;
    struct reopening reopening;
    struct environment environment;
    struct data_set *set; /* NULL for a TRANSIENT file */
    uint32_t serial;      /* in the step */
    unsigned opener;
    bool step_wide;         /* SYSIN or SYSPRINT as a stream file */
    bool dummy;             /* its DD is DUMMY, which passes for a data set of any organization */
    _Atomic unsigned users; /* the tasks that know it */
    _Atomic uint32_t locks_of_task[TASK_NUMBER_LIMIT + 1]; /* of an EXCLUSIVE file: the records that each has locked */
    struct fcb *retired_before;                            /* in the list of standard files that have been closed */

    struct shm_lock lock;   /* of a shared file: guards the data set and all below */
    bool closing;           /* failures are kept for the close to report, not raised */
    bool discarding;        /* nobody is there to read what is written */
    bool disturbed;         /* a task died while it was reading, and the place is lost */
    struct problem failure; /* that has ended its output; else empty */

    struct translation translation;
    struct record_file records;
};

uint32_t standard_file_value(enum standard_file which); /* 0 if no module names it */

/* The control block that this task knows for a file value, even if its opener has closed it; else NULL. */
struct fcb *fcb_find(uint32_t value);
struct fcb *fcb_find_standard(enum standard_file which);

/* Opening. Between these two, a standard file cannot be opened by another task, and nothing may be raised. */
void fcb_begin_standard_open(void);
void fcb_end_standard_open(void);
struct fcb *fcb_create(void);
bool fcb_register(struct fcb *fcb, enum standard_file which); /* false if too many are open */
void fcb_discard(struct fcb *fcb);                            /* one that was never registered */

/* Closes the data set, and forgets the file. False if something was lost; the problem says what. */
bool fcb_close(struct fcb *fcb, bool abandoning, struct problem *problem);
void fcb_forget(struct fcb *fcb); /* this task has done with it */

void fcb_lock_shared(struct fcb *fcb); /* the slow path of fcb_enter */

/* Every use of the data set lies between these. Entering raises ERROR if the file is closed. */
static inline void fcb_enter(struct fcb *fcb)
{
    if (fcb->file.shared || !fcb->file.is_open)
        fcb_lock_shared(fcb);
}

static inline void fcb_leave(struct fcb *fcb)
{
    if (fcb->file.shared)
        shm_unlock(&fcb->lock);
}

/* Nobody reads the program's output any more: the step ends quietly, and replaces no data set. */
_Noreturn void files_cut_short(void);

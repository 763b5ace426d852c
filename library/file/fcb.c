#include "library/file/fcb.h"

#include <string.h>

#include "base/vector.h"
#include "io/sharing.h"
#include "library/file/oncodes.h"
#include "library/program/ending.h"
#include "library/program/runtime.h"
#include "shm/shm.h"

enum { OPEN_FILE_LIMIT = 8192 };

/* In the system area. */
static struct step_files {
    uint32_t standard_values[STANDARD_FILE_COUNT];
    struct shm_lock standard_lock;
    struct fcb *_Atomic standard[STANDARD_FILE_COUNT];
    struct fcb *_Atomic retired; /* standard files that are closed, but that a task may still be looking at */
    _Atomic uint32_t serial;
    _Atomic bool cut_short;
    struct fcb *_Atomic open[OPEN_FILE_LIMIT];
} * step;

/* This task's, in the order of opening. Standard files are not listed. */
static VECTOR(struct fcb *) known;

struct inheritance {
    size_t count;
    struct fcb *files[];
};

/* ---- Finding ---- */

uint32_t standard_file_value(enum standard_file which)
{
    return step->standard_values[which];
}

struct fcb *fcb_find_standard(enum standard_file which)
{
    return step ? step->standard[which] : NULL;
}

struct fcb *fcb_find(uint32_t value)
{
    VECTOR_EACH (fcb, &known)
        if ((*fcb)->file.value == value)
            return *fcb;
    for (unsigned which = 0; which < STANDARD_FILE_COUNT; which++)
        if (value == step->standard_values[which] && value)
            return step->standard[which];
    return NULL;
}

struct file *file_if_open(uint32_t value)
{
    struct fcb *fcb = value ? fcb_find(value) : fcb_find_standard(STANDARD_SYSPRINT);
    return fcb && fcb->file.is_open ? &fcb->file : NULL;
}

void files_visit(void (*visit)(struct file *file, void *data), void *data)
{
    for (unsigned which = 0; which < STANDARD_FILE_COUNT; which++)
        if (step->standard[which])
            visit(&step->standard[which]->file, data);
    VECTOR_EACH (fcb, &known)
        if ((*fcb)->file.is_open)
            visit(&(*fcb)->file, data);
}

/* A holder that died while it wrote a block has left it in the buffer, where the next record would overwrite it. */
static void take_lock(struct fcb *fcb)
{
    if (!fcb->file.shared || shm_lock(&fcb->lock) != LOCK_HOLDER_DIED || !fcb->set)
        return;
    if (fcb->set->access == ACCESS_OUTPUT)
        data_set_share(fcb->set);
    else
        fcb->disturbed |= fcb->set->dcb.organization == ORGANIZATION_CONSECUTIVE;
}

void fcb_lock_shared(struct fcb *fcb)
{
    take_lock(fcb);
    if (!fcb->file.is_open) {
        fcb_leave(fcb);
        raise_error(ONCODE_STATEMENT_CONFLICTS, "file %s was closed while this task was using it", fcb->file.name);
    }
}

/* ---- Opening ---- */

void fcb_begin_standard_open(void)
{
    shm_lock(&step->standard_lock);
}

void fcb_end_standard_open(void)
{
    shm_unlock(&step->standard_lock);
}

struct fcb *fcb_create(void)
{
    struct fcb *fcb = sharing_allocate(sizeof *fcb);
    shm_lock_init(&fcb->lock);
    fcb->serial = ++step->serial;
    fcb->opener = task_number();
    fcb->users = 1;
    return fcb;
}

void fcb_discard(struct fcb *fcb)
{
    sharing_free(fcb->file.line);
    sharing_free(fcb);
}

static void share(struct fcb *fcb)
{
    if (fcb->file.shared || !fcb->file.is_open)
        return;
    if (fcb->set)
        data_set_share(fcb->set);
    record_file_share(fcb);
    fcb->file.shared = true;
}

static bool enter_in_step(struct fcb *fcb)
{
    for (size_t slot = 0; slot < OPEN_FILE_LIMIT; slot++) {
        struct fcb *vacant = NULL;
        if (!step->open[slot] && atomic_compare_exchange_strong(&step->open[slot], &vacant, fcb))
            return true;
    }
    return false;
}

bool fcb_register(struct fcb *fcb, enum standard_file which)
{
    fcb->file.is_open = true;
    fcb->step_wide = which != NOT_STANDARD;
    if (!enter_in_step(fcb))
        return false;
    if (!fcb->step_wide) {
        VECTOR_PUSH(NULL, &known, fcb);
        return true;
    }
    if (shm_is_multitasking())
        share(fcb);
    step->standard[which] = fcb;
    return true;
}

/* ---- Closing ---- */

static void release(struct fcb *fcb)
{
    if (--fcb->users == 0)
        fcb_discard(fcb);
}

void fcb_forget(struct fcb *fcb)
{
    for (size_t i = 0; i < known.count; i++)
        if (known.items[i] == fcb) {
            memmove(&known.items[i], &known.items[i + 1], (--known.count - i) * sizeof *known.items);
            record_file_forget(fcb);
            release(fcb);
            return;
        }
}

static void leave_step(struct fcb *fcb)
{
    for (unsigned which = 0; which < STANDARD_FILE_COUNT; which++)
        if (step->standard[which] == fcb)
            step->standard[which] = NULL;
    size_t slot = 0;
    while (slot < OPEN_FILE_LIMIT && step->open[slot] != fcb)
        slot++;
    if (slot < OPEN_FILE_LIMIT)
        step->open[slot] = NULL;
}

static void retire(struct fcb *fcb)
{
    if (fcb->file.shared)
        fcb->retired_before = atomic_exchange(&step->retired, fcb);
    else
        fcb_discard(fcb);
}

static bool close_data_set(struct fcb *fcb, bool abandoning, struct problem *problem)
{
    struct data_set *set = fcb->set;
    fcb->set = NULL;
    enum io_status status = IO_OK;
    if (set)
        status = abandoning || fcb->failure.text[0] ? data_set_abandon(set, problem) : data_set_close(set, problem);
    if (fcb->failure.text[0])
        return problem_set(problem, "%s", fcb->failure.text);
    return status == IO_OK || status == IO_BROKEN_PIPE;
}

bool fcb_close(struct fcb *fcb, bool abandoning, struct problem *problem)
{
    fcb->closing = true;
    if (fcb->file.before_close)
        fcb->file.before_close(&fcb->file);
    if (!fcb->set) /* sending a message is a service, which must not be asked for under the lock */
        record_file_close(fcb, abandoning);
    take_lock(fcb);
    if (fcb->set)
        record_file_close(fcb, abandoning);
    /* Once the file has left the step nobody can salvage it. A failure here is met again by the close. */
    if (fcb->set && fcb->file.text)
        data_set_flush(fcb->set, problem);
    fcb->file.is_open = false;
    leave_step(fcb);
    bool whole = close_data_set(fcb, abandoning || fcb->disturbed, problem);
    fcb_leave(fcb);
    if (fcb->step_wide)
        retire(fcb);
    else
        fcb_forget(fcb);
    return whole;
}

/* ---- Tasks ---- */

void files_begin_step(uint32_t sysin, uint32_t sysprint)
{
    sharing_begin_job();
    step = sharing_allocate(sizeof *step);
    step->standard_values[STANDARD_SYSIN] = sysin;
    step->standard_values[STANDARD_SYSPRINT] = sysprint;
    shm_lock_init(&step->standard_lock);
}

size_t files_inheritance_size(void)
{
    return sizeof(struct inheritance) + known.count * sizeof(struct fcb *);
}

void files_bequeath(void *inheritance)
{
    struct inheritance *bequest = inheritance;
    for (unsigned which = 0; which < STANDARD_FILE_COUNT; which++)
        if (step->standard[which])
            share(step->standard[which]);
    bequest->count = 0;
    VECTOR_EACH (fcb, &known)
        if ((*fcb)->file.is_open) {
            share(*fcb);
            (*fcb)->users++;
            bequest->files[bequest->count++] = *fcb;
        }
}

void files_revoke(const void *inheritance)
{
    const struct inheritance *bequest = inheritance;
    for (size_t i = 0; i < bequest->count; i++)
        release(bequest->files[i]);
}

void files_begin_task(const void *inheritance)
{
    const struct inheritance *bequest = inheritance;
    known.count = 0;
    if (!bequest)
        step->cut_short = false;
    for (size_t i = 0; bequest && i < bequest->count; i++)
        VECTOR_PUSH(NULL, &known, bequest->files[i]);
}

static bool close_and_report(struct fcb *fcb, bool abandoning)
{
    struct problem problem;
    char name[sizeof fcb->file.name];
    const struct data_set *set = fcb->set;
    bool text_is_aside = fcb->file.text && fcb->file.attributes & FILE_OUTPUT;
    bool keeps_earlier = abandoning && set && set->replacing && !step->cut_short;
    memcpy(name, fcb->file.name, sizeof name);
    bool whole = fcb_close(fcb, abandoning, &problem);
    if (!whole)
        runtime_message("file %s could not be closed: %s", name, problem.text);
    else if (keeps_earlier)
        runtime_message("file %s was not closed, so its data set keeps its earlier contents%s", name,
                        text_is_aside ? "; what was written is beside it, with the suffix " INCOMPLETE_SUFFIX : "");
    return whole;
}

/* SYSPRINT comes last, as the messages may go there. */
static bool end_own_use(bool closing_standard_files)
{
    struct problem problem;
    bool whole = true;
    for (unsigned which = 0; closing_standard_files && which < STANDARD_FILE_COUNT; which++)
        if (step->standard[which])
            whole &= close_and_report(step->standard[which], false);
    if (data_sets_end_task(&problem))
        return whole;
    runtime_message("%s", problem.text);
    return false;
}

bool files_end_task(void)
{
    bool whole = true;
    while (known.count > 0) {
        struct fcb *fcb = known.items[0];
        if (fcb->file.is_open && fcb->opener == task_number())
            whole &= close_and_report(fcb, step->cut_short);
        else
            fcb_forget(fcb);
    }
    return end_own_use(runtime.major) && whole;
}

static bool abandon_files_of(unsigned task)
{
    bool whole = true;
    known.count = 0;
    for (size_t slot = 0; slot < OPEN_FILE_LIMIT; slot++) {
        struct fcb *fcb = step->open[slot];
        if (fcb && !fcb->step_wide && (task == NO_TASK || fcb->opener == task)) {
            whole &= close_and_report(fcb, true);
            fcb_discard(fcb); /* whoever else knew it has ended before its opener */
        }
    }
    return end_own_use(task == NO_TASK) && whole;
}

/* The supervisor has released the locks themselves. A file that the task did not know may be closed at any moment. */
static void forget_record_locks_of(unsigned task)
{
    for (size_t slot = 0; slot < OPEN_FILE_LIMIT; slot++) {
        struct fcb *fcb = step->open[slot];
        if (fcb && fcb->locks_of_task[task] > 0 && step->open[slot] == fcb)
            fcb->locks_of_task[task] = 0;
    }
}

bool files_recover_task(void)
{
    forget_record_locks_of(task_number());
    return abandon_files_of(task_number());
}

bool files_salvage(void)
{
    bool whole = abandon_files_of(NO_TASK);
    for (struct fcb *fcb; (fcb = step->retired); fcb_discard(fcb))
        step->retired = fcb->retired_before;
    return whole;
}

_Noreturn void files_cut_short(void)
{
    step->cut_short = true;
    task_end(TASK_STOPPED);
}

#include "library/file/transmission.h"

#include "library/file/oncodes.h"
#include "task/task.h"

/* Stands for the ONCODE in a mishap that is no condition: output to a pipe that nobody reads. */
enum { NOBODY_READS = 1 };

static void flush_sysprint(void)
{
    struct file *sysprint = file_if_open(0);
    if (sysprint)
        file_flush(sysprint);
}

/* The echo of a line typed for `fcb` ends the line that SYSPRINT has begun on the terminal. */
static void note_echo(struct fcb *fcb)
{
    struct fcb *sysprint = fcb->file.terminal ? fcb_find_standard(STANDARD_SYSPRINT) : NULL;
    if (sysprint && sysprint->file.terminal) {
        fcb_leave(fcb);
        fcb_enter(sysprint);
        data_set_line_was_ended(sysprint->set);
        fcb_leave(sysprint);
        fcb_enter(fcb);
    }
}

enum io_status transmission_read(struct fcb *fcb, const struct key *key, struct record *record, struct problem *problem)
{
    for (;;) {
        note_echo(fcb); /* whether or not the line came before it had to be awaited */
        if (fcb->disturbed)
            return IO_PROBLEM(IO_FAILED, problem, "a task died while it was reading the file");
        enum io_status status = data_set_read(fcb->set, key, record, problem);
        if (status != IO_WOULD_BLOCK)
            return status;
        int descriptor = data_set_descriptor(fcb->set);
        fcb_leave(fcb);
        flush_sysprint();
        task_await_input(descriptor);
        fcb_enter(fcb);
    }
}

static bool output_has_failed(const struct fcb *fcb)
{
    return fcb->failure.text[0];
}

bool transmission_may_write(struct fcb *fcb, struct mishap *mishap)
{
    if (output_has_failed(fcb) && !fcb->closing && !fcb->discarding)
        return mishap_set(mishap, CONDITION_ERROR, ONCODE_OUTPUT_PREVENTED,
                          "an earlier failure prevents further output");
    return !fcb->discarding;
}

/* A CONSECUTIVE data set cannot go on with a gap in it, whereas a failed write leaves a keyed one as it was. Messages
 * may go to SYSPRINT, so once that has failed it takes everything in silence, until its close says so. */
static void note_failed_output(struct fcb *fcb, const struct problem *problem)
{
    if (!output_has_failed(fcb) && (fcb->closing || fcb->set->dcb.organization == ORGANIZATION_CONSECUTIVE))
        fcb->failure = *problem;
    fcb->discarding |= output_has_failed(fcb) && fcb->step_wide;
}

static unsigned oncode_of(enum io_status status, bool writing)
{
    switch (status) {
    case IO_UNSUITABLE: return ONCODE_STATEMENT_CONFLICTS;
    case IO_BROKEN_PIPE: return NOBODY_READS;
    default: return writing ? ONCODE_OUTPUT_FAILED : ONCODE_INPUT_FAILED;
    }
}

void transmission_failed(struct fcb *fcb, enum io_status status, bool writing, struct mishap *mishap)
{
    mishap->condition = status == IO_UNSUITABLE ? CONDITION_ERROR : CONDITION_TRANSMIT;
    mishap->oncode = fcb->closing ? 0 : oncode_of(status, writing);
    fcb->discarding |= status == IO_BROKEN_PIPE;
    if (status == IO_FAILED && writing)
        note_failed_output(fcb, &mishap->detail);
}

void transmission_raise(const struct fcb *fcb, const struct mishap *mishap, const uint8_t *key, uint32_t key_length)
{
    if (mishap->oncode == NOBODY_READS)
        files_cut_short();
    if (mishap->oncode)
        mishap_raise(mishap, fcb->file.value, fcb->file.name, key, key_length);
}

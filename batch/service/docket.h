/* A job's docket: what the queue knows of it.
 *
 *                ┌──── hold ────▶ HELD
 *     submit ─▶ WAITING ◀─ release ─┘
 *                └─ its keeper begins it ─▶ RUNNING ─▶ ENDED ─▶ purged
 *
 * A job runs only once RUNNING is on disk, and nothing leads back from there: so it never runs twice. */
#pragma once

#include "batch/service/ending.h"
#include "batch/service/root.h"
#include "batch/service/wire.h"

/* They are stored by number, so new ones go at the end. */
enum docket_state { DOCKET_WAITING, DOCKET_HELD, DOCKET_RUNNING, DOCKET_ENDED, DOCKET_STATE_COUNT };

extern const char *const docket_state_names[DOCKET_STATE_COUNT];

enum { DEFAULT_JOB_PRIORITY = 7, RETURN_CODE_SIZE = 24 };

/* clang-format off */
#define DOCKET_NUMBERS(X)                                                \
    X(enum docket_state, state)                                          \
    X(int,              priority)                                       \
    X(int64_t,          submitted)   /* in milliseconds since 1970 */   \
    X(int64_t,          started)                                        \
    X(int64_t,          ended)                                          \
    X(uint32_t,         restart_of)  /* a job's number, or 0 */         \
    X(enum outcome,     outcome)                                        \
    X(int,              condition_code)                                 \
    X(int,              exit_status)

#define DOCKET_STRINGS(X)                                                                 \
    X(name,       JOB_NAME_SIZE)                                                         \
    X(owner,      JOB_NAME_SIZE)                                                         \
    X(class,      2)                                                                     \
    X(key,        SECRET_SIZE) /* the client's, so that it can safely submit again */    \
    X(node,       64)                                                                    \
    X(abend_code, ABEND_CODE_SIZE)                                                       \
    X(note,       NOTE_SIZE)   /* why the service ended it */
/* clang-format on */

#define DOCKET_NUMBER_MEMBER(type, name) type name;
#define DOCKET_STRING_MEMBER(name, size) char name[size];

struct docket {
    uint32_t number;
    char id[JOB_ID_SIZE];
    DOCKET_NUMBERS(DOCKET_NUMBER_MEMBER)
    DOCKET_STRINGS(DOCKET_STRING_MEMBER)

    /* Not stored. */
    struct initiator *initiator; /* from its launch, when it is still WAITING, to its end */
    bool purge_at_end;
};

/* JOB00001 to JOB99999, then J0100000 and so on, as under JES2. */
char *job_id_of(char id[JOB_ID_SIZE], uint32_t number);

/* Takes an id in either case, or a bare number. 0 if it is neither. */
uint32_t job_number_of(const char *id);

/* Keeps what JCL allows in a name, up to any dot, so that one can stand in a log as it is. */
void docket_make_name(char name[JOB_NAME_SIZE], const char *text, const char *otherwise);

/* Rather than a bare source. queue.h says what a submission holds. */
bool submission_is_jcl(const json_t *submission);

struct docket *docket_new(uint32_t number);
struct docket *docket_of_record(uint32_t number, const json_t *record);
void docket_save(const struct docket *job);

/* In the words of JES2, such as "CC 0004" or "ABEND S322". Empty until it has ended. */
const char *docket_return_code(const struct docket *job, char text[RETURN_CODE_SIZE]);

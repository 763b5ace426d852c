/* The programs that a step may name: the user's own, and those that stand for IBM's. */
#pragma once

#include "base/text.h"
#include "batch/job/running.h"
#include "io/data_set.h"

/* Condition codes, as IBM's programs give them. */
enum { CODE_WARNING = 4, CODE_ERROR = 8, CODE_SEVERE = 12, CODE_TERMINAL = 16 };

struct supplied_program {
    const char *names;    /* separated by blanks */
    const char *listings; /* the ddnames whose SYSOUT is not the job's output */
    void (*run)(struct running_step *step);
};

const struct supplied_program *supplied_program(const struct job_step *step); /* NULL for any other */

/* Runs the step's program, and fills in how it ended. */
void program_execute(struct running_step *step);
void program_run_source(struct running_step *step, const char *path, const void *bytes, size_t length);

/* For the supplied programs. */

void run_compiler(struct running_step *step);
void run_linkage_editor(struct running_step *step);
void run_loader(struct running_step *step);
void run_iebgener(struct running_step *step);
void run_iebupdte(struct running_step *step);
void run_sort(struct running_step *step);
void run_idcams(struct running_step *step);

void run_modules(struct running_step *step, object_modules *modules, const char *parm);

const char *find_library_member(struct running_step *step, const char *name, struct problem *problem); /* or NULL */
bool read_load_module(struct running_step *step, const char *path, const char *name, object_modules *modules,
                      struct problem *problem);
bool add_fetched_modules(struct running_step *step, object_modules *modules, struct problem *problem);

/* A module that PL/I (F) compiled has a weak reference to this, so that it keeps its dialect in a library. */
#define F_DIALECT_MARK ".PLIF"

/* Logs the problem, and raises the step's condition code to `code`. Returns false. */
bool step_fails(struct running_step *step, int code, const struct problem *problem);

const struct dd *required_dd(struct running_step *step, const char *name, struct problem *problem);

/* Opens a DD for records of characters, or for those of `model`. NULL if it cannot, or if `dd` is NULL. */
struct data_set *open_dd(struct running_step *step, const struct dd *dd, enum access access,
                         const struct data_set *model, struct problem *problem);

/* A DD for a member, old or new, of the library of a DD. NULL if that is no library, or is NULL. */
const struct dd *member_dd(struct running_step *step, const struct dd *library, const char *member,
                           struct problem *problem);

/* The control cards of a utility: columns 1 to 72 of each, in UTF-8, without trailing blanks. No DD means no cards. */
typedef VECTOR(char *) control_cards;
bool read_control_cards(struct running_step *step, const char *ddname, control_cards *cards, struct problem *problem);

/* Control cards in the assembler's form: an optional label, a verb, operands, a comment. A comma at the end of the
 * operands continues them on the next card, and an asterisk in column 1 makes a card a comment. */
struct control_statement {
    const char *verb, *operands; /* in capitals outside quotes */
};
typedef VECTOR(struct control_statement) control_statements;
struct control_statement control_statement_of(struct arena *arena, char *card); /* of one card */
bool read_control_statements(struct running_step *step, const char *ddname, control_statements *statements,
                             struct problem *problem);

/* Puts bytes in the file of a DD, after what is there if that is a spool file or has DISP=MOD. */
bool write_dd(const struct dd *dd, const struct text *bytes, struct problem *problem);

/* Replaces the file of a DD, or a member of its library. */
bool replace_file(const struct dd *dd, const char *path, const struct text *bytes, struct problem *problem);

/* Passes each record of `input` to `take`, until that returns false, the data ends or the job is cancelled. */
bool each_record(struct data_set *input, bool (*take)(void *data, struct record *record, struct problem *problem),
                 void *data, struct problem *problem);

/* Writes a record, with words for each way in which that can fail. */
bool put_record(struct data_set *output, struct record *record, struct problem *problem);

/* Closes a data set if `succeeded`; otherwise abandons it, and keeps the problem as it is. Takes NULL too. */
bool finish_data_set(struct data_set *set, bool succeeded, struct problem *problem);

/* The commands of IDCAMS that do its work, and what they share. */
#pragma once

#include "batch/programs/idcams/phrases.h"
#include "batch/programs/programs.h"

/* Each obeys a command, whose verb is `command->word`, and returns its condition code; if that is not 0, with why. */
typedef int idcams_command(struct running_step *step, const struct phrase *command, struct problem *problem);
idcams_command idcams_define, idcams_alter, idcams_delete, idcams_listcat, idcams_repro, idcams_print;
idcams_command idcams_bldindex, idcams_verify;

/* ---- entries.c ---- */

/* A data set or a member that a command names. */
struct entry {
    const char *name, *member; /* the second may be NULL */
    const char *path;          /* where it is, or would be */
};

enum intent { TO_READ, TO_CHANGE };

/* From NAME or NAME(MEMBER), which may be in quotes. */
struct entry named_entry(struct arena *arena, const struct phrase *phrase);

/* Sets its path, and reserves the data set. */
bool locate_entry(struct running_step *step, struct entry *entry, enum intent intent, struct problem *problem);

/* Describes what the value of a keyword such as INDATASET names. That must exist, unless it is a member TO_CHANGE. */
bool describe_entry(struct running_step *step, const struct phrase *keyword, enum intent intent, struct dd *dd,
                    struct problem *problem);

/* A data set is given by a ddname or by its own name, each with a keyword. NULL if neither leads to one. */
const struct dd *dd_of_command(struct running_step *step, const struct phrase *command, const char *by_ddname,
                               const char *by_name, enum intent intent, struct problem *problem);

/* ---- repro_and_print.c ---- */

/* The command's OUTFILE, or SYSPRINT. */
struct data_set *idcams_open_listing(struct running_step *step, const struct phrase *command, struct problem *problem);
bool idcams_print_line(struct data_set *output, const char *line, struct problem *problem);

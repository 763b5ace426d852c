/* Reading and writing by ddname, for the supplied programs. */
#pragma once

#include "base/text.h"
#include "batch/job/running.h"
#include "io/data_set.h"

const struct dd *required_dd(struct running_step *step, const char *name, struct problem *problem);

/* Opens a DD for records of characters, or for those of `model`. NULL if it cannot, or if `dd` is NULL. */
struct data_set *open_dd(struct running_step *step, const struct dd *dd, enum access access,
                         const struct data_set *model, struct problem *problem);

/* A DD for a member, old or new, of the library of a DD. NULL if that is no library, or is NULL. */
const struct dd *member_dd(struct running_step *step, const struct dd *library, const char *member,
                           struct problem *problem);

/* The file of a member, in the first library of a concatenation that has it; or NULL. */
const char *find_in_libraries(struct arena *arena, const struct dd *libraries, const char *member);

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

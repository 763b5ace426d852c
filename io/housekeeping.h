/* Copying, renaming and removing a data set as files: its own, and the hidden ones beside it. */
#pragma once

#include "base/problem.h"

/* Renames a data set that is not open. */
bool data_set_rename(const char *from, const char *to, struct problem *problem);

/* Copies the files of a data set that nobody is writing. The copy of a path leads to the same cluster. */
bool data_set_copy(const char *from, const char *to, struct problem *problem);

/* Removes a data set that is not open. One that is not there is no failure. */
bool data_set_remove(const char *path, struct problem *problem);

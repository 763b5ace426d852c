/* Bringing files, and the entries that name them, to stable storage. */
#pragma once

#include "base/problem.h"

/* For a file or folder that was not written by way of a data set. */
bool data_set_make_stable(const char *path, struct problem *problem);

/* Only the entry of a file in its folder. False, with errno, if that fails. */
bool stability_save_entry(const char *path);

/* Leaves a file for stability_save_deferred, so that a program that closes it again and again waits for the disk only
 * once. False if too many are waiting. */
bool stability_defer(const char *path);
bool stability_save_deferred(struct problem *problem);

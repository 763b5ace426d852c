/* The files that a program was made from, which nothing that it writes may replace. It may still read them.
 *
 * They are named before any task starts, and every task process inherits the list as plain memory. */
#pragma once

#include "base/problem.h"

/* The file itself is protected, by whatever name or link it is reached. Only a regular file counts. */
void protect_file(const char *path);

bool file_may_be_written(const char *path, struct problem *problem);

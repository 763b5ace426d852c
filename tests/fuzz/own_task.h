/* A fixed program, run as a task within this process, where the fuzzer sees what it reaches. Like a task's process,
 * this one sees a single step, and runs one task after another in it. */
#pragma once

#include "task/task.h"

/* `definitions` are as those of --dd, with NULL after the last. */
void own_task_load(const char *source, const char *const *definitions);

/* One that seems never to end is abended. */
struct task_outcome own_task_run(void);

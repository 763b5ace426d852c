/* A timeline in the Trace Event Format, which Perfetto and Chrome open. It shows each run of a step as a process, with
 * a lane for each task.
 *
 * Tasks append their own lines, one write each, so the file is whole however they end. The rest is the initiator's,
 * while no task runs. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/problem.h"
#include "task/observer.h"

/* Before the processes that are to be traced start. */
bool trace_open(const char *path, struct problem *problem);
bool trace_close(struct problem *problem); /* false if any line could not be written */

/* The observer records only between these two, and none of the three does anything without an open trace. `clock` is in
 * nanoseconds. A run that is not kept is cut from the file again, if that is one that can be cut. */
void trace_begin_run(const char *title, int64_t (*clock)(void));
void trace_end_run(bool is_kept);

extern const struct task_observer trace_observer;

/* The stress tester: runs a program under many schedules, and explains what goes wrong. docs/stress.md is its manual.
 *
 *   stress.c      the whole: search or replay, explain, and make the report
 *   search.c      which schedule to try next, and when to stop
 *   exhaustive.c  every schedule up to a number of preemptions
 *   runner.c      one run, in a step whose processes stay for the next; sandbox.c keeps the user's files out of it
 *   watch.c       in the tasks: feeds scheduler.c, order.c, races.c and story.c
 *   scheduler.c   which task runs next, and the virtual clock; ranks.c has the ranks of PCT
 *   findings.c    what a run showed; shrink.c makes its schedule small, and explain.c puts it into words
 *   transcript.c  what a run printed
 *   replay.c      saved schedules
 *   native.c      real parallel runs instead
 *   report.c      the report as text; page.c, as a web page */
#pragma once

#include <jansson.h>
#include <stdio.h>

#include "control/step.h"

enum search { SEARCH_PORTFOLIO, SEARCH_RANDOM, SEARCH_PCT, SEARCH_EXHAUSTIVE, SEARCH_NATIVE };

/* Zero gives the default in each field. */
struct stress_options {
    struct step_options step;
    enum search search;
    uint64_t seed;
    uint64_t runs; /* exactly so many, unless one never ends or an exhaustive search is complete */
    bool has_preemption_bound;
    unsigned preemption_bound;
    uint64_t step_limit;
    bool compares_output, kills;
    const char *save_path, *replay_path;
    uint64_t program_hash; /* of its sources, so that a replay can tell that they have changed */
    FILE *progress;        /* a terminal, or NULL */
};

/* Returns the report, which the caller owns. NULL means that the program could not be run or replayed: `failure` then
 * has the ending and the problem. It asks of its process what step_run does. */
json_t *stress_run(const object_modules *modules, const struct stress_options *options, struct step_result *failure);

void stress_write_text(const json_t *report, FILE *out);

/* `sources` maps each file that the report names to an object of its lines by number. */
bool stress_write_page(json_t *report, json_t *sources, const char *path, struct problem *problem);

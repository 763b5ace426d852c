/* The search: which run to make next, what to keep of it, and when to stop. */
#pragma once

#include "base/clock.h"
#include "control/stress/exhaustive.h"
#include "control/stress/findings.h"
#include "control/stress/runner.h"
#include "control/stress/stress.h"

#define PROGRESS_INTERVAL (100 * MILLISECOND)

enum { TITLE_SIZE = 64 }; /* of a run in a trace */

/* One use of the stress tester. */
struct hunt {
    const object_modules *modules;
    const struct stress_options *options;
    struct step_options step;
    struct circumstances circumstances;

    uint64_t runs, run_limit, last_new_finding, switches;
    uint32_t most_choices, most_first_visits;
    bool is_over, has_more_findings, has_incomplete_run;
    struct exhaustive exhaustive;
    symptoms symptoms;
    findings findings;
    json_t *explanations; /* one for each finding, in their order */

    int64_t start, next_progress;
    struct step_result *failure;
};

/* The most runs that the options allow. */
uint64_t search_run_limit(const struct stress_options *options);

/* With the runner open. It stops early if runner_totals.is_cancelled. */
void search_schedules(struct hunt *hunt);

/* False, with `last`, if a run could not take place. */
bool search_natively(struct hunt *hunt, struct step_result *last);

void show_progress(struct hunt *hunt, const char *activity);

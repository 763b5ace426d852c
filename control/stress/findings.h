/* What went wrong in a run, and the list of the distinct things that have. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

#include "control/step.h"
#include "control/stress/races.h"
#include "control/stress/schedule.h"

enum finding_kind { FINDING_RACE, FINDING_DEADLOCK, FINDING_ERROR, FINDING_STEP_LIMIT, FINDING_OUTPUT, FINDING_KINDS };

extern const char *const finding_kind_names[FINDING_KINDS];

/* Symptoms with the same kind and key are one finding: a race between the same two lines, a deadlock at the same
 * statements, a failure at the same statement. */
struct symptom {
    enum finding_kind kind;
    uint64_t key;
    struct race race;
};

typedef VECTOR(struct symptom) symptoms;

struct finding {
    struct symptom symptom;
    uint64_t first_run, count; /* of the runs that showed it */
    schedule schedule;         /* the simplest so far that does */
    uint32_t preemptions, switches;
    uint64_t fingerprint; /* of the run that it gives, once it has been explained */
};

typedef VECTOR(struct finding) findings;

enum { FINDING_LIMIT = 20 };

/* Replaces the list with the symptoms of the run that has just ended. `is_conducted` is false for a native one. */
void list_symptoms(const struct step_result *result, bool is_conducted, symptoms *list);

/* Whether that run had this symptom; if so, its race is brought up to date. */
bool shows_symptom(const struct step_result *result, struct symptom *symptom);

/* Returns the finding, which is new if its count is 1; or NULL if the list is full. */
struct finding *count_finding(findings *list, const struct symptom *symptom, uint64_t run);

/* Gives the finding the schedule of the conducted run that has just ended, if that is simpler. */
bool adopt_if_simpler(struct finding *finding, bool is_first);

void findings_release(findings *list);

/* shrink.c: looks for a simpler schedule, within a budget. */
void shrink_finding(struct finding *finding);

/* explain.c: runs the finding's schedule to find the words for it. NULL if it does not show the symptom. */
json_t *explain_finding(struct finding *finding);

/* A string of any bytes, with what is not UTF-8 replaced. */
json_t *json_text(const char *bytes);

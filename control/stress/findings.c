#include "control/stress/findings.h"

#include <stdlib.h>
#include <string.h>

#include "base/codepage.h"
#include "base/map.h"
#include "control/stress/chance.h"
#include "control/stress/scheduler.h"
#include "control/stress/transcript.h"
#include "library/program/place.h"

enum { REPLACEMENT_CHARACTER = 0xFFFD };

const char *const finding_kind_names[] = { "race", "deadlock", "error", "step-limit", "output" };

json_t *json_text(const char *bytes)
{
    struct text text = { 0 };
    for (size_t left = strlen(bytes), length; left > 0; bytes += length, left -= length) {
        uint32_t character;
        length = utf8_decode(bytes, left, &character);
        text_add_utf8(&text, length > 0 ? character : REPLACEMENT_CHARACTER);
        length += length == 0;
    }
    json_t *string = json_string(text_string(&text));
    text_release(&text);
    return string;
}

/* ---- Symptoms ---- */

/* It does not depend on the path by which the source was named, so that a replay finds the same. */
static uint64_t key_of_line(uint32_t site)
{
    struct place place;
    if (!place_find(site, &place))
        return site;
    return (hash_bytes(place.procedure, strlen(place.procedure)) ^ place.line) * GOLDEN_MULTIPLIER >> 2;
}

static void add_symptom(symptoms *list, struct symptom symptom)
{
    VECTOR_EACH (other, list)
        if (other->kind == symptom.kind && other->key == symptom.key)
            return;
    VECTOR_PUSH(NULL, list, symptom);
}

void list_symptoms(const struct step_result *result, bool is_conducted, symptoms *list)
{
    list->count = 0;
    if (result->ending == STEP_CANCELLED || result->ending == STEP_NOT_STARTED)
        return;
    for (unsigned i = 0; is_conducted && i < races->count; i++) {
        const struct race *race = &races->races[i];
        add_symptom(list, (struct symptom){ FINDING_RACE,
                                            key_of_line(race->earlier.site) + key_of_line(race->later.site), *race });
    }
    if (result->ending == STEP_OUT_OF_TIME || (is_conducted && course->hit_step_limit))
        add_symptom(list, (struct symptom){ .kind = FINDING_STEP_LIMIT });
    else if (result->ending == STEP_DEADLOCKED)
        add_symptom(list, (struct symptom){ .kind = FINDING_DEADLOCK, .key = result->deadlock_signature });
    else if (step_exit_status(result) != 0)
        add_symptom(list, (struct symptom){ .kind = FINDING_ERROR, .key = key_of_failure(result) });
    else if (output_is_unexpected())
        add_symptom(list, (struct symptom){ .kind = FINDING_OUTPUT });
}

/* A key of 0 stands for any. */
bool shows_symptom(const struct step_result *result, struct symptom *symptom)
{
    symptoms list = { 0 };
    bool shows = false;
    list_symptoms(result, true, &list);
    VECTOR_EACH (shown, &list) {
        if (!shows && shown->kind == symptom->kind && (shown->key == symptom->key || symptom->key == 0)) {
            symptom->race = shown->race;
            shows = true;
        }
    }
    free(list.items);
    return shows;
}

/* ---- Findings ---- */

struct finding *count_finding(findings *list, const struct symptom *symptom, uint64_t run)
{
    VECTOR_EACH (finding, list) {
        if (finding->symptom.kind == symptom->kind && finding->symptom.key == symptom->key) {
            finding->count++;
            return finding;
        }
    }
    if (list->count >= FINDING_LIMIT && symptom->kind != FINDING_STEP_LIMIT)
        return NULL;
    VECTOR_PUSH(NULL, list, (struct finding){ .symptom = *symptom, .first_run = run, .count = 1 });
    return &VECTOR_LAST(list);
}

static bool is_simpler_than(const struct finding *finding)
{
    if (course->preemptions != finding->preemptions)
        return course->preemptions < finding->preemptions;
    if (course->deviation_count != finding->schedule.count)
        return course->deviation_count < finding->schedule.count;
    return course->switches < finding->switches;
}

bool adopt_if_simpler(struct finding *finding, bool is_first)
{
    if (!is_first && !is_simpler_than(finding))
        return false;
    finding->switches = course->switches;
    finding->preemptions = course->preemptions;
    finding->schedule.count = 0;
    for (uint32_t i = 0; i < course->deviation_count; i++)
        VECTOR_PUSH(NULL, &finding->schedule, course->deviations[i]);
    return true;
}

void findings_release(findings *list)
{
    VECTOR_EACH (finding, list)
        free(finding->schedule.items);
    free(list->items);
    *list = (findings){ 0 };
}

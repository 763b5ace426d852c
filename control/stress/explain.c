/* A finding in the programmer's terms, as JSON. Runs are repeatable, so nothing need be kept from the run that found
 * it: one more run says where the story ends, and the next tells it. */
#include "control/stress/findings.h"
#include "control/stress/runner.h"
#include "control/stress/story.h"
#include "control/stress/transcript.h"
#include "library/program/place.h"

static json_t *with_place(json_t *object, uint32_t site)
{
    struct place place;
    char described[TASK_PLACE_SIZE];
    if (!site)
        return object;
    json_object_set_new(object, "place", json_text(place_describe(site, described, sizeof described)));
    if (place_find(site, &place))
        json_object_update_new(object, json_pack("{so so sI}", "procedure", json_text(place.procedure), "file",
                                                 json_text(place.file), "line", (json_int_t)place.line));
    return object;
}

static json_t *interleaving(void)
{
    static const char *const kinds[] = { [ENTRY_OPERATION] = "operation",
                                         [ENTRY_ACCESS] = "access",
                                         [ENTRY_RACE] = "race",
                                         [ENTRY_HAND_OVER] = "hand-over",
                                         [ENTRY_PREEMPTION] = "preemption" };
    json_t *entries = json_array();
    for (uint64_t i = story->first; i < story->limit && i < story->count; i++) {
        const struct story_entry *entry = &story->entries[i - story->first];
        if (entry->is_noise)
            continue;
        json_t *object = json_pack("{ss sI so so}", "kind", kinds[entry->kind], "task", (json_int_t)entry->task, "name",
                                   json_text(entry->task_name), "text", json_text(entry->text));
        json_array_append_new(entries, with_place(object, entry->site));
    }
    return entries;
}

static json_t *access_of(const struct access *access, const struct witness *witness)
{
    json_t *calls = json_array();
    for (unsigned i = 1; i < witness->chain_length; i++)
        json_array_append_new(calls, with_place(json_object(), witness->chain[i]));
    return with_place(json_pack("{sI so ss so}", "task", (json_int_t)access->moment.task, "name",
                                json_text(witness->task_name), "access", touch_verbs[access->touch], "called_from",
                                calls),
                      access->site);
}

/* Freed storage may have had a name only for the earlier task, and a based variable may have none. */
static void name_storage(const struct race *race, struct text *name)
{
    char place[TASK_PLACE_SIZE];
    if (story->later.variable[0] || story->earlier.variable[0])
        text_add_string(name, story->later.variable[0] ? story->later.variable : story->earlier.variable);
    else if (story->allocation_site)
        text_format(name, "byte %u of the storage allocated in %s", race->address - story->allocation_address,
                    place_describe(story->allocation_site, place, sizeof place));
    else
        text_format(name, "storage at X'%08X'", race->address);
}

static void add_access(struct text *message, const struct access *access, const struct witness *witness)
{
    char place[TASK_PLACE_SIZE];
    text_format(message, "\n  task %u %s %s it ", access->moment.task, witness->task_name, touch_verbs[access->touch]);
    if (access->site == SITE_END_OF_TASK)
        text_add_string(message, "by ending");
    else
        text_format(message, "in %s", place_describe(access->site, place, sizeof place));
    for (unsigned i = 1; i < witness->chain_length; i++)
        text_format(message, "\n      called from %s", place_describe(witness->chain[i], place, sizeof place));
}

static json_t *explain_race(const struct race *race, struct text *message)
{
    struct text name = { 0 };
    name_storage(race, &name);
    text_format(message, "race on %s: nothing puts these two in order", name.bytes);
    add_access(message, &race->earlier, &story->earlier);
    add_access(message, &race->later, &story->later);
    json_t *details = json_pack("{so s[oo]}", "variable", json_text(name.bytes), "accesses",
                                access_of(&race->earlier, &story->earlier), access_of(&race->later, &story->later));
    text_release(&name);
    return details;
}

static bool repeat(struct finding *finding, uint64_t story_limit, const struct race *race, struct step_result *result)
{
    *result =
        runner_run((struct plan){ .strategy = STRATEGY_FOLLOW, .schedule = &finding->schedule }, story_limit, race);
    return shows_symptom(result, &finding->symptom);
}

static bool tell_story(struct finding *finding, struct step_result *result)
{
    if (!repeat(finding, 0, NULL, result))
        return false;
    if (finding->symptom.kind != FINDING_RACE)
        return repeat(finding, story->count, NULL, result);
    struct race race = finding->symptom.race;
    return repeat(finding, 0, &race, result) && repeat(finding, story->later.entry, &race, result);
}

json_t *explain_finding(struct finding *finding)
{
    struct step_result result;
    if (!tell_story(finding, &result))
        return NULL;
    enum finding_kind kind = finding->symptom.kind;
    struct text message = { 0 };
    json_t *details = kind == FINDING_RACE ? explain_race(&finding->symptom.race, &message) : json_object();
    if (kind != FINDING_RACE)
        describe_symptom(&result, kind, &message);
    finding->fingerprint = course->fingerprint;
    json_t *object =
        json_pack("{ss so}", "kind", finding_kind_names[kind], "message", json_text(text_string(&message)));
    json_object_update_new(object, details);
    json_object_update_new(object,
                           json_pack("{sI sI so}", "preemptions", (json_int_t)course->preemptions, "earlier_entries",
                                     (json_int_t)story->first, "interleaving", interleaving()));
    text_release(&message);
    return object;
}

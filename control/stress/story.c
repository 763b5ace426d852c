#include "control/stress/story.h"

#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "control/stress/shared.h"
#include "control/stress/variables.h"
#include "library/program/place.h"
#include "library/program/runtime.h"
#include "library/program/stack.h"
#include "shm/getmain.h"
#include "task/names.h"

const char *const touch_verbs[] = {
    [TOUCH_FETCH] = "reads", [TOUCH_STORE] = "writes", [TOUCH_FREE] = "frees", [TOUCH_INTERLOCKED] = "swaps"
};

struct story *story;

void story_create(void)
{
    story = shared_new(sizeof *story);
}

void story_begin_run(uint64_t limit, const struct race *race)
{
    memset(story, 0, offsetof(struct story, task_names));
    story->first = limit > STORY_LIMIT ? limit - STORY_LIMIT : 0;
    story->limit = limit;
    if (race)
        story->race = *race;
}

void story_close(void)
{
    story->is_closed = true;
}

void story_name_task(const struct lane *lane, const char *name)
{
    snprintf(story->task_names[lane_index(lane)], TASK_NAME_SIZE, "%s", name);
}

/* Counts an entry, and returns it if it is to be told. */
static struct story_entry *next_entry(const struct lane *lane, enum entry_kind kind, uint32_t site)
{
    uint64_t index = story->count;
    story->count += !story->is_closed;
    if (story->is_closed || index < story->first || index >= story->limit)
        return NULL;
    struct story_entry *entry = &story->entries[index - story->first];
    *entry = (struct story_entry){ .kind = kind, .task = lane->task, .site = site };
    memcpy(entry->task_name, story->task_names[lane_index(lane)], TASK_NAME_SIZE);
    return entry;
}

static void tell(struct story_entry *entry, struct text *text)
{
    snprintf(entry->text, sizeof entry->text, "%s", text_string(text));
    text_release(text);
}

/* ---- Operations ---- */

static void add_event(struct text *text, struct awaited event)
{
    if (!add_variable_name(event.ecb, text))
        describe_awaited(&event, text);
}

static void add_wait(struct text *text, const struct operation *wait)
{
    text_add_string(text, "waits for ");
    if (wait->needed < wait->count)
        text_format(text, "%u of ", wait->needed);
    for (uint32_t i = 0; i < MINIMUM(wait->count, (uint32_t)EVENTS_NAMED); i++) {
        text_add_string(text, i > 0 ? ", " : "");
        add_event(text, wait->events[i]);
    }
    text_add_string(text, wait->count > EVENTS_NAMED ? "..." : "");
}

static void add_on_event(struct text *text, const char *verb, uint32_t ecb, const char *after)
{
    text_format(text, "%s ", verb);
    add_event(text, (struct awaited){ ecb, 0 });
    text_add_string(text, after);
}

static void add_on_resource(struct text *text, const char *verb, const struct operation *operation)
{
    struct resource_name name;
    resource_name_of(operation->resource, &name);
    text_format(text, "%s ", verb);
    resource_describe(&name, operation->resource->what, text);
    text_add_string(text, operation->options & ENQ_SHARED ? " (shared)" : "");
}

static void add_use(struct text *text, const struct operation *use)
{
    text_format(text, "%s %s", use->action, use->file ? "file " : "the STATUS of ");
    if (use->file)
        text_add_string(text, use->file);
    else
        add_event(text, (struct awaited){ use->ecb, 0 });
}

static void add_beginning(struct text *text, const struct operation *operation)
{
    switch (operation->kind) {
    case OPERATION_RUN: text_add_string(text, "begins"); break;
    case OPERATION_ATTACH: text_format(text, "attaches %s", operation->attach->name); break;
    case OPERATION_DETACH: text_add_string(text, "leaves a block, which ends the tasks attached in it"); break;
    case OPERATION_CHAP: text_format(text, "sets a priority to %+d", (int)operation->value); break;
    case OPERATION_WAIT: add_wait(text, operation); break;
    case OPERATION_POST: add_on_event(text, "completes", operation->ecb, ""); break;
    case OPERATION_RESET: add_on_event(text, "resets", operation->ecb, ""); break;
    case OPERATION_ENQ: add_on_resource(text, "asks for", operation); break;
    case OPERATION_DEQ: add_on_resource(text, "releases", operation); break;
    case OPERATION_DELAY: text_format(text, "delays for %lld ms", (long long)operation->value); break;
    case OPERATION_USE: add_use(text, operation); break;
    case OPERATION_SEND: text_format(text, "sends on queue %s", operation->queue); break;
    default: text_format(text, "asks for a message on queue %s", operation->queue); break;
    }
}

static void add_outcome(struct text *text, const struct operation *operation)
{
    static const char *const endings[] = {
        [TASK_RETURNED] = "ends",        [TASK_EXITED] = "ends by EXIT",  [TASK_STOPPED] = "ends by STOP",
        [TASK_FAILED] = "ends in ERROR", [TASK_DETACHED] = "is detached", [TASK_ABENDED] = "abends",
    };
    if (operation->kind == OPERATION_RUN)
        text_add_string(text, endings[operation->result]);
    else if (operation->kind == OPERATION_TEST)
        add_on_event(text, "finds", operation->ecb, operation->result ? " complete" : " incomplete");
    else
        add_on_resource(text, "does not get", operation);
}

static bool is_worth_telling(const struct operation *operation, bool is_over)
{
    switch (operation->kind) {
    case OPERATION_RUN: return true;
    case OPERATION_TEST: return is_over;
    case OPERATION_ENQ: return !is_over || operation->result != ENQ_GRANTED;
    case OPERATION_INPUT:
    case OPERATION_HELD: return false;
    default: return !is_over;
    }
}

void story_operation(const struct lane *lane, const struct operation *operation, bool is_over)
{
    uint32_t site = operation->kind == OPERATION_RUN ? 0 : runtime.cpu->instruction_address;
    struct story_entry *entry = is_worth_telling(operation, is_over) ? next_entry(lane, ENTRY_OPERATION, site) : NULL;
    if (!entry)
        return;
    struct text text = { 0 };
    (is_over ? add_outcome : add_beginning)(&text, operation);
    tell(entry, &text);
}

/* ---- Accesses ---- */

static void take_testimony(struct witness *witness, const struct lane *lane, uint32_t site)
{
    struct text name = { 0 };
    add_variable_name(story->race.address, &name);
    snprintf(witness->variable, sizeof witness->variable, "%s", text_string(&name));
    text_release(&name);
    memcpy(witness->task_name, story->task_names[lane_index(lane)], TASK_NAME_SIZE);
    witness->chain_length =
        site == SITE_END_OF_TASK ? 0 : (unsigned)place_call_chain(site, current_dsa(), witness->chain, CHAIN_LIMIT);
    witness->entry = story->count + 1;
}

static bool is_access(const struct access *access, const struct lane *lane, enum touch touch)
{
    return lane->task == access->moment.task && lane->step == access->moment.step && touch == access->touch;
}

/* Argument lists, descriptors and temporaries have no name. They and dummy arguments matter only if they race. */
static bool is_noise(uint32_t site, uint32_t address, bool has_name)
{
    if (!has_name && stack_height(address))
        return true;
    if (site_flags(site) & SITE_RACY)
        return false;
    EACH_LANE (lane)
        if (!lane->has_ended && address - lane->dummies < getmain_length(lane->dummies))
            return true;
    return !has_name;
}

void story_access(const struct lane *lane, uint32_t site, uint32_t address, uint32_t length, enum touch touch)
{
    bool covers = story->race.address - address < length;
    bool is_earlier = covers && is_access(&story->race.earlier, lane, touch);
    bool is_later = covers && is_access(&story->race.later, lane, touch);
    if (is_earlier || is_later) {
        take_testimony(is_earlier ? &story->earlier : &story->later, lane, site);
        address = story->race.address;
    }
    struct story_entry *entry = next_entry(lane, is_earlier || is_later ? ENTRY_RACE : ENTRY_ACCESS, site);
    if (!entry)
        return;
    struct text text = { 0 };
    text_format(&text, "%s ", touch_verbs[touch]);
    bool has_name = add_variable_name(address, &text);
    if (!has_name)
        text_format(&text, "storage at X'%08X'", address);
    entry->is_noise = entry->kind != ENTRY_RACE && is_noise(site, address, has_name);
    tell(entry, &text);
}

void story_allocation(uint32_t site, uint32_t address, uint32_t length)
{
    if (story->race.address - address < length && story->later.entry == 0) {
        story->allocation_site = site;
        story->allocation_address = address;
    }
}

void story_hand_over(const struct lane *from, const struct lane *to, enum hand_over reason)
{
    static const char *const reasons[] = { [HAND_OVER_PREEMPTED] = "is preempted",
                                           [HAND_OVER_BLOCKED] = "cannot go on",
                                           [HAND_OVER_YIELDED] = "gives way",
                                           [HAND_OVER_ENDED] = "has gone" };
    bool is_preemption = reason == HAND_OVER_PREEMPTED;
    struct story_entry *entry =
        next_entry(from, is_preemption ? ENTRY_PREEMPTION : ENTRY_HAND_OVER, is_preemption ? from->address : 0);
    if (entry)
        snprintf(entry->text, sizeof entry->text, "%s; task %u %s runs", reasons[reason], to->task,
                 story->task_names[lane_index(to)]);
}

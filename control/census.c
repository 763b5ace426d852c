#include "control/census.h"

#include <string.h>

#include "base/clock.h"
#include "control/control.h"

#define CENSUS_PERIOD (250 * MILLISECOND)

const struct census_taker *census_taker;

static int64_t due;

void census_count_claim(const struct task *task, const struct resource_name *name, const char *what, bool shared,
                        bool granted)
{
    if (name->bytes[NAME_SCOPE] == SCOPE_SYSTEM || name->length < NAME_RNAME)
        return;
    struct text text = { 0 };
    resource_describe(name, what, &text);
    census_taker->count_claim(&(struct census_claim){ task->block->serial, text_string(&text), shared, granted });
    text_release(&text);
}

static void count_quick_holds(const struct task *task)
{
    const struct holds *holds = &task->block->holds;
    for (unsigned index = 0; index < HOLDS_PER_TASK; index++) {
        bool shared;
        if (!bucket_lists(&board->buckets[holds->buckets[index]], (struct holder){ task->number, index }, &shared))
            continue;
        struct hold hold = holds->holds[index]; /* its task may be rewriting it */
        hold.what[WHAT_SIZE - 1] = '\0';
        census_count_claim(task, &hold.name, hold.what, shared, true);
    }
}

static const char *state_of(const struct task *task, struct text *text)
{
    switch (task->state) {
    case STATE_WAITING: describe_wait(task, text); return text->bytes + strspn(text->bytes, ", ");
    case STATE_READY: return "is held for a task of higher priority";
    case STATE_DEAD: return "has abended";
    default: return task->block->outside ? "waits for input" : task->block->sleeps_for ? "waits" : "runs";
    }
}

static void count_task(const struct task *task)
{
    const struct task_block *block = task->block;
    struct text text = { 0 };
    census_taker->count_task(&(struct census_task){ block->serial, task->parent ? task->parent->block->serial : 0,
                                                    block->name, state_of(task, &text), block->priority, block->process,
                                                    block->outside });
    text_release(&text);
    count_quick_holds(task);
    count_claims_of(task);
}

int64_t census_due(void)
{
    if (!census_taker)
        return FOR_EVER;
    if (due == 0)
        due = monotonic_time() + CENSUS_PERIOD;
    return due;
}

void census_take_if_due(void)
{
    if (!census_taker || monotonic_time() < census_due())
        return;
    if (!control.tasks[MAJOR_TASK].block) /* this is the initiator */
        count_task(&(struct task){ .number = MAJOR_TASK, .block = &board->blocks[MAJOR_TASK], .state = STATE_RUNNING });
    EACH_SLOT (task)
        if (task->state != STATE_NONE)
            count_task(task);
    census_taker->finish();
    due = 0;
}

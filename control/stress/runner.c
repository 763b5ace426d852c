#include "control/stress/runner.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>

#include "control/initiator.h"
#include "control/stress/order.h"
#include "control/stress/sandbox.h"
#include "control/stress/story.h"
#include "control/stress/watch.h"
#include "shm/getmain.h"

/* A run that is stuck outside the processor takes no steps, so it has a limit on the wall as well. */
enum { LEAST_SECONDS = 60, SLOWEST_STEPS_A_SECOND = 200000 };

/* A switch takes longer the more tasks there are to choose from, and an access the longer it is. */
enum { SWITCH_STEPS_PER_TASK = 8, GRANULES_PER_STEP = 4 };

struct kept_block {
    uint32_t address;
    uint8_t bytes[GETMAIN_BLOCK];
};

struct runner_totals runner_totals;

static struct {
    const object_modules *modules;
    struct step_options options;
    struct step_settings settings;
    const struct circumstances *circumstances;
    bool is_loaded, has_processes;
    VECTOR(struct kept_block) static_storage; /* the blocks that are not all zero */
    cpu_set_t callers_cores;
    bool is_batch;
} runner;

static void keep_static_storage(void)
{
    static const uint8_t zeros[GETMAIN_BLOCK];
    runner.static_storage.count = 0;
    for (uint32_t address = shm.read_only_end; address < shm.dynamic_start; address += GETMAIN_BLOCK) {
        if (memcmp(shm.window + address, zeros, GETMAIN_BLOCK) != 0) {
            VECTOR_PUSH(NULL, &runner.static_storage, (struct kept_block){ .address = address });
            memcpy(VECTOR_LAST(&runner.static_storage).bytes, shm.window + address, GETMAIN_BLOCK);
        }
    }
}

static void restore_static_storage(void)
{
    shm_clear(shm.read_only_end, shm.dynamic_start - shm.read_only_end);
    VECTOR_EACH (block, &runner.static_storage)
        memcpy(shm.window + block->address, block->bytes, GETMAIN_BLOCK);
}

static bool load(void)
{
    runner.is_loaded = step_load(runner.modules, &runner.options, &runner.settings, &runner_totals.failure);
    if (runner.is_loaded) {
        keep_static_storage();
        watch_begin(&runner.settings);
    }
    return runner.is_loaded;
}

static void unload(void)
{
    if (runner.has_processes)
        initiator_end();
    if (runner.is_loaded) {
        watch_end();
        step_unload();
    }
    runner.is_loaded = runner.has_processes = false;
}

/* Only one process runs at a time, and handing over within a core takes a third as long as waking another. Under
 * SCHED_BATCH a process that is woken lets its waker fall asleep first, which halves the context switches. */
static void keep_to_one_core(void)
{
    cpu_set_t one;
    int core = sched_getcpu();
    CPU_ZERO(&one);
    CPU_SET((size_t)(core < 0 ? 0 : core), &one);
    sched_getaffinity(0, sizeof runner.callers_cores, &runner.callers_cores);
    sched_setaffinity(0, sizeof one, &one);
    runner.is_batch =
        sched_getscheduler(0) == SCHED_OTHER && sched_setscheduler(0, SCHED_BATCH, &(struct sched_param){ 0 }) == 0;
}

bool runner_open(const object_modules *modules, const struct step_options *options,
                 const struct circumstances *circumstances)
{
    if (!lanes) {
        lanes_create();
        order_create();
        races_create();
        scheduler_create();
        story_create();
    }
    runner_totals = (struct runner_totals){ 0 };
    runner.modules = modules;
    runner.options = *options;
    runner.options.time_limit = 0;
    runner.options.elapsed_limit = options->time_limit > 0
                                       ? options->time_limit
                                       : LEAST_SECONDS + (double)circumstances->limit.work / SLOWEST_STEPS_A_SECOND;
    runner.options.cpus = circumstances->cpus;
    runner.circumstances = circumstances;
    if (!load())
        return false;
    keep_to_one_core();
    return true;
}

void runner_close(void)
{
    unload();
    free(runner.static_storage.items);
    memset(&runner.static_storage, 0, sizeof runner.static_storage);
    sched_setaffinity(0, sizeof runner.callers_cores, &runner.callers_cores);
    if (runner.is_batch)
        sched_setscheduler(0, SCHED_OTHER, &(struct sched_param){ 0 });
}

static void run_major_task(struct step_result *result)
{
    bool is_warm = runner.has_processes;
    if (is_warm)
        restore_static_storage();
    runner.has_processes = true;
    if (!(is_warm ? initiator_run_again(result) : initiator_begin(&runner.settings, &runner.options, result))) {
        unload();
        runner_totals.is_cancelled = !load();
    }
}

struct step_result runner_run(struct plan plan, uint64_t story_limit, const struct race *race)
{
    struct step_result result = { .ending = STEP_CANCELLED };
    plan.limit = runner.circumstances->limit;
    plan.start_time = runner.circumstances->start_time;
    sandbox_reset();
    lanes_begin_run();
    order_begin_run();
    races_begin_run();
    story_begin_run(story_limit, race);
    scheduler_begin_run(&plan);
    if (runner_totals.is_cancelled)
        return result;
    run_major_task(&result);
    runner_totals.runs++;
    runner_totals.work += course->work + races->granules / GRANULES_PER_STEP +
                          (uint64_t)course->switches * lanes->count * SWITCH_STEPS_PER_TASK;
    if (result.ending == STEP_CANCELLED || result.ending == STEP_NOT_STARTED) {
        runner_totals.is_cancelled = true;
        runner_totals.failure = result;
    }
    return result;
}

struct step_result runner_follow(const schedule *followed)
{
    return runner_run((struct plan){ .strategy = STRATEGY_FOLLOW, .schedule = followed }, 0, NULL);
}

#include "control/stress/native.h"

#include <sched.h>
#include <signal.h>
#include <time.h>

#include "base/clock.h"
#include "control/initiator.h"
#include "control/stress/chance.h"
#include "control/stress/sandbox.h"
#include "control/trace.h"

/* Without --time, a run that takes so long is taken never to end. */
enum { DEFAULT_SECONDS = 20 };

/* A task pauses at one operation in three at first, and more rarely as it goes on, so that long runs still end. */
enum { FIRST_PAUSE_ODDS = 3, OPERATIONS_PER_ODDS = 20, LONGEST_PAUSE_BITS = 21 /* 2 ms */ };
enum { SHORTEST_BITS = 10 /* a microsecond */ };
enum { KILL_ODDS = 3, LONGEST_LIFE_BITS = 26 /* 67 ms */ };

static uint64_t run_seed;
static bool has_kills, is_loaded;

/* Of the task that this process is running. */
static struct chance chance;
static uint32_t operations;
static timer_t killer;
static bool is_to_be_killed;

/* From a microsecond up, with each power of two as likely as any other. */
static struct timespec random_time(uint32_t longest_bits)
{
    uint32_t least = 1U << (SHORTEST_BITS + chance_below(&chance, longest_bits - SHORTEST_BITS));
    return (struct timespec){ .tv_nsec = least + chance_below(&chance, least) };
}

static void begin_task(void)
{
    chance = chance_from(run_seed * 1000003 + task_serial());
    operations = 0;
    struct sigevent death = { .sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGKILL };
    is_to_be_killed = has_kills && task_number() != MAJOR_TASK && chance_below(&chance, KILL_ODDS) == 0 &&
                      timer_create(CLOCK_MONOTONIC, &death, &killer) == 0;
    if (is_to_be_killed)
        timer_settime(killer, 0, &(struct itimerspec){ .it_value = random_time(LONGEST_LIFE_BITS) }, NULL);
}

static void jostle(void)
{
    if (chance_below(&chance, FIRST_PAUSE_ODDS + operations++ / OPERATIONS_PER_ODDS) != 0)
        return;
    struct timespec pause = random_time(LONGEST_PAUSE_BITS);
    if (pause.tv_nsec < 10 * MICROSECOND)
        sched_yield();
    else
        nanosleep(&pause, NULL);
}

static void before(const struct operation *operation)
{
    if (operation->kind == OPERATION_RUN)
        begin_task();
    jostle();
    trace_observer.before(operation);
}

static void after(const struct operation *operation)
{
    trace_observer.after(operation);
    jostle();
    if (operation->kind == OPERATION_RUN && is_to_be_killed)
        is_to_be_killed = timer_delete(killer) != 0;
}

void native_end(void)
{
    if (is_loaded)
        step_unload();
    is_loaded = false;
}

bool native_run(const object_modules *modules, const struct step_options *options, uint64_t seed, bool kills,
                struct step_result *result)
{
    static const struct task_observer observer = { before, after };
    struct step_options limited = *options;
    struct step_settings settings;
    native_end();
    sandbox_reset();
    limited.elapsed_limit = options->time_limit > 0 ? DEFAULT_SECONDS + options->time_limit : DEFAULT_SECONDS;
    is_loaded = step_load(modules, &limited, &settings, result);
    if (!is_loaded)
        return false;
    run_seed = seed;
    has_kills = kills;
    settings.observer = &observer;
    initiator_run(&settings, &limited, result);
    return result->ending != STEP_NOT_STARTED && result->ending != STEP_CANCELLED;
}

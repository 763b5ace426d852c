/* The census of a step's tasks and ENQs. */
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#include "control/census.h"
#include "tests/unit/control/bodies.h"

enum { NEVER = 100, CENSUS_SIZE = 2048 };

/* Each census is added to `taken`; it becomes the latest when it is finished. */
static struct text taken;
static struct latest {
    _Atomic unsigned count;
    char text[CENSUS_SIZE];
} * latest;

static void count_task(const struct census_task *task)
{
    text_format(&taken, "%u of %u at %d %s\n", task->serial, task->parent, task->priority, task->state);
}

static void count_claim(const struct census_claim *claim)
{
    text_format(&taken, "%u %s %s%s\n", claim->serial, claim->granted ? "has" : "wants", claim->resource,
                claim->shared ? " shared" : "");
}

static void finish(void)
{
    snprintf(latest->text, sizeof latest->text, "%s", text_string(&taken));
    text_release(&taken);
    latest->count++;
}

/* Returns after a census that began after the call. It asks nothing of the control task, and so counts as running. */
static void await_census(void)
{
    for (unsigned first = latest->count; latest->count < first + 2;)
        nanosleep(&(struct timespec){ .tv_nsec = 1000000 }, NULL);
    snprintf(notes->trail, sizeof notes->trail, "%s", latest->text);
}

static void run_with_census(task_body *major, unsigned cpus)
{
    static const struct census_taker taker = { count_task, count_claim, finish };
    latest = mmap(NULL, sizeof *latest, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    census_taker = &taker;
    ck_assert_int_eq(run_trial(major, (struct trial){ .options.cpus = cpus }).ending, STEP_RETURNED);
}

static void hold_alone(long unused)
{
    enq("A", ENQ_SHARED + (unsigned)unused);
    await_census();
}

START_TEST(the_initiator_counts_a_lone_task)
{
    run_with_census(hold_alone, 0);
    ck_assert_str_eq(notes->trail, "1 of 0 at 234 runs\n1 has resource 'TEST', 'A' shared\n");
}

enum { QUEUE_UP, DELAY, RECEIVE, AWAIT_MANY, RUN };

static void block(long how)
{
    if (how == QUEUE_UP)
        enq("A", ENQ_SHARED);
    else if (how == DELAY)
        task_delay(UINT32_MAX);
    else if (how == RECEIVE)
        task_receive_message("ORDERS", true, &(struct text){ 0 });
    else if (how == AWAIT_MANY)
        wait_for_range(NEVER, 9, 3);
    spin_for_ever();
}

static void gather_waiters(long unused)
{
    enq("A", ENQ_EXCLUSIVE);
    for (long how = QUEUE_UP + unused; how < RUN; how++)
        attach(block, how, 0);
    await_blocked(RUN);
    task_post(event(NEVER + 1));
    attach_at(block, RUN, 0, -1);
    await_census();
}

START_TEST(the_control_task_says_what_each_task_awaits)
{
    const char *const lines[] = {
        "1 of 0 at 234 runs\n1 has resource 'TEST', 'A'\n",
        "2 of 1 at 234 in line 2, waits for resource 'TEST', 'A' (shared), held by task 1 MAJOR\n",
        "2 wants resource 'TEST', 'A' shared\n",
        "3 of 1 at 234 waits for the end of a DELAY\n",
        "4 of 1 at 234 in line 4, waits for a message on queue ORDERS\n",
        "5 of 1 at 234 in line 5, waits for 2 of 8 events: at X'00014C80'; at X'00014CC0';",
        "; and 2 more\n",
        "6 of 1 at 233 is held for a task of higher priority\n",
    };
    run_with_census(gather_waiters, 1);
    for (size_t i = 0; i < sizeof lines / sizeof lines[0]; i++)
        ck_assert_msg(strstr(notes->trail, lines[i]), "no `%s` in:\n%s", lines[i], notes->trail);
}

Suite *test_suite(void)
{
    return SUITE_OF("census", the_initiator_counts_a_lone_task, the_control_task_says_what_each_task_awaits);
}

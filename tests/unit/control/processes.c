/* The processes of tasks: how they are retired, killed and replaced, and what happens when there are none to be had. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/unit/control/bodies.h"

enum { NEVER = 100, RUNNING, GATE };

static void note_process(long index)
{
    notes->number[index] = getpid();
}

static void outlast_an_idle_process(long unused)
{
    attach(note_process, unused, event(0));
    wait_for(event(0));
    while (kill((pid_t)notes->number[0], 0) == 0)
        task_delay(50);
    attach(note_process, 1, event(0));
    wait_for(event(0));
    EXPECT(notes->number[1] != 0 && notes->number[1] != notes->number[0]);
}

/* The dead child is the first that the host names to the initiator, every time. */
START_TEST(an_idle_process_is_retired_and_the_callers_own_child_is_left_alone)
{
    pid_t own_child = fork();
    if (own_child == 0)
        _exit(0);
    struct step_result result = run_trial(outlast_an_idle_process, (struct trial){ .callers_child = own_child });
    ck_assert_int_eq(result.ending, STEP_RETURNED);
    ck_assert_str_eq(notes->messages, "");
}

static void stick_in_a_system_call(long unused)
{
    task_post(event(RUNNING + (unsigned)unused));
    for (;;)
        pause();
}

static void detach_a_stuck_task(long unused)
{
    attach(stick_in_a_system_call, unused, event(0));
    wait_for(event(RUNNING));
    task_detach(SOME_BLOCK);
    EXPECT(task_test(event(0)) && status_of(event(0)) == 1 && notes->recovered == 1);
}

START_TEST(a_task_that_reaches_no_safe_point_is_killed_when_it_is_detached)
{
    ck_assert_int_eq(run_trial(detach_a_stuck_task, (struct trial){ 0 }).ending, STEP_RETURNED);
    ck_assert_ptr_nonnull(strstr(notes->messages, "task 2 WORKER abended: its process was killed by signal 9"));
}

static void die_beyond_recovery(long status)
{
    notes->recovery_fails = true;
    _exit((int)status);
}

static void outlive_failing_recoveries(long unused)
{
    attach(die_beyond_recovery, 7 + unused, event(0));
    wait_for(event(0));
    EXPECT(status_of(event(0)) == 1 && notes->recovered == 3);
}

START_TEST(a_dead_task_ends_though_its_files_cannot_be_closed)
{
    ck_assert_int_eq(run_trial(outlive_failing_recoveries, (struct trial){ 0 }).ending, STEP_RETURNED);
    ck_assert_str_eq(notes->messages, "pli360: task 2 WORKER abended: its process exited with status 7\n"
                                      "pli360: the files of task 2 WORKER could not be closed\n");
}

static void await_gate(long unused)
{
    wait_for(event(GATE + (unsigned)unused));
}

static void attach_until_refused(long unused)
{
    unsigned count = 0;
    enum attach_result result;
    while ((result = try_attach(await_gate, unused, (struct attach){ .event = event(GATE + 1 + count) })) == ATTACHED)
        count++;
    EXPECT(result == ATTACH_NO_PROCESS && count > 0 && notes->revoked == 1);
    task_post(event(GATE));
    wait_for_range(GATE + 1, count, count);
    attach(await_gate, unused, event(0));
    wait_for(event(0));
    EXPECT(status_of(event(0)) == 0);
}

/* The control task needs a descriptor for each process. */
START_TEST(an_attach_fails_while_there_is_no_process_for_it)
{
    ck_assert_int_eq(setrlimit(RLIMIT_NOFILE, &(struct rlimit){ 50, 50 }), 0);
    ck_assert_int_eq(run_trial(attach_until_refused, (struct trial){ 0 }).ending, STEP_RETURNED);
    ck_assert_ptr_nonnull(strstr(notes->messages, "the control task cannot listen"));
}

Suite *test_suite(void)
{
    return SUITE_OF("processes", an_idle_process_is_retired_and_the_callers_own_child_is_left_alone,
                    a_task_that_reaches_no_safe_point_is_killed_when_it_is_detached,
                    a_dead_task_ends_though_its_files_cannot_be_closed,
                    an_attach_fails_while_there_is_no_process_for_it);
}

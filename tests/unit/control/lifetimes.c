/* How tasks begin and end. */
#include <dirent.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "shm/getmain.h"
#include "shm/system_area.h"
#include "tests/unit/control/bodies.h"

enum { NEVER = 100, RUNNING, GATE };

static void end_as_told(long ending)
{
    end_with((enum task_ending)ending, 0);
}

static void attach_each_ending(long unused)
{
    const enum task_ending endings[] = { TASK_RETURNED, TASK_EXITED, TASK_FAILED, TASK_RETURNED };
    for (unsigned i = 0; i < 4; i++) {
        attach(end_as_told, endings[i] + unused, event(0));
        wait_for(event(0));
        EXPECT(status_of(event(0)) == (endings[i] != TASK_RETURNED));
    }
}

START_TEST(only_a_return_is_a_normal_end)
{
    run_both_ways(attach_each_ending, 0);
}

static void idle(long how)
{
    task_post(event(RUNNING));
    if (how == 0)
        spin_for_ever();
    else if (how == 1)
        wait_for(event(NEVER));
    else if (how == 2)
        task_delay(1000000);
    else if (how == 3)
        enq("HELD", ENQ_EXCLUSIVE);
    else
        task_await_input((int)notes->number[0]);
    mark('!');
}

static void detach_whatever_they_do(long unused)
{
    enq("HELD", ENQ_EXCLUSIVE);
    attach(idle, 1, event(9));
    wait_for(event(RUNNING));
    for (long how = unused; how < 5; how++) {
        task_reset(event(RUNNING));
        EXPECT(try_attach(idle, how, (struct attach){ .block = 2, .event = event(0) }) == ATTACHED);
        wait_for(event(RUNNING));
        task_detach(2);
        EXPECT(task_test(event(0)) && status_of(event(0)) == 1);
    }
    EXPECT(!task_test(event(9)) && notes->trail_length == 0);
}

static int silent_pipe[2];

static void detach_with_silent_pipe(long unused)
{
    notes->number[0] = silent_pipe[0];
    detach_whatever_they_do(unused);
}

START_TEST(the_end_of_a_block_ends_its_tasks_and_no_others)
{
    ck_assert_int_eq(pipe(silent_pipe), 0);
    run_both_ways(detach_with_silent_pipe, 0);
}

static void descend(long depth)
{
    if (depth < 3)
        attach(descend, depth + 1, event((unsigned)depth + 1));
    else
        task_post(event(RUNNING));
    spin_for_ever();
}

static void note_end(const struct operation *operation)
{
    if (operation->kind == OPERATION_RUN)
        mark((char)('0' + task_serial()));
}

static void ignore(const struct operation *operation)
{
    (void)operation;
}

static void leave_a_family(long depth)
{
    attach(descend, depth + 1, event(1));
    wait_for(event(RUNNING));
}

START_TEST(the_deepest_task_ends_first)
{
    run_trial(leave_a_family, (struct trial){ .observer = &(struct task_observer){ ignore, note_end } });
    ck_assert_str_eq(notes->trail, "4321");
}

static void stop(long code)
{
    end_with(TASK_STOPPED, (int32_t)code);
}

static void attach_a_stopper(long unused)
{
    attach(idle, unused, 0);
    attach(stop, 12, event(0));
    wait_for(event(0));
    mark('!');
}

START_TEST(stop_in_a_subtask_ends_every_task)
{
    struct step_result result = run_trial(attach_a_stopper, (struct trial){ 0 });
    ck_assert_int_eq(result.ending, STEP_STOPPED);
    ck_assert_int_eq(step_exit_status(&result), 12);
    ck_assert_int_eq(result.tasks, 3);
}

static void pass_gate(long unused)
{
    wait_for(event(GATE + (unsigned)unused));
}

static void overstep(long unused)
{
    EXPECT(try_attach(pass_gate, unused, (struct attach){ .task_variable = variable(0), .event = event(0) }) ==
           ATTACHED);
    EXPECT(try_attach(pass_gate, 0, (struct attach){ .task_variable = variable(0) }) == ATTACH_TASK_ACTIVE);
    EXPECT(try_attach(pass_gate, 0, (struct attach){ .event = event(0) }) == ATTACH_EVENT_ACTIVE);
    attach(pass_gate, 0, event(1));
    EXPECT(try_attach(pass_gate, 0, (struct attach){ 0 }) == ATTACH_TOO_MANY);
    task_post(event(GATE));
    wait_for_range(0, 2, 2);
    EXPECT(try_attach(pass_gate, 0, (struct attach){ .task_variable = variable(0), .event = event(0) }) == ATTACHED);
    wait_for(event(0));
}

START_TEST(an_attach_is_refused_for_active_variables_and_past_the_limit)
{
    ck_assert_int_eq(run_trial(overstep, (struct trial){ .subtask_limit = 2 }).ending, STEP_RETURNED);
    ck_assert_int_eq(notes->revoked, 3);
}

static void leave_before_it_starts(long unused)
{
    attach_at(idle, unused, event(0), -1);
    task_detach(SOME_BLOCK);
    EXPECT(status_of(event(0)) == 1 && !task_test(event(RUNNING)) && notes->revoked == 1);
}

START_TEST(a_task_that_was_never_dispatched_never_runs)
{
    run_both_ways(leave_before_it_starts, 1);
}

static void wait_outside(long unused)
{
    task_begin_outside_wait();
    task_post(event(RUNNING + (unsigned)unused));
    while (!board->blocks[task_number()].attention)
        usleep(1000);
    task_end_outside_wait();
    mark('o');
    spin_for_ever();
}

static void detach_from_outside(long unused)
{
    attach_at(wait_outside, unused, event(0), -1);
    wait_for(event(RUNNING));
    task_detach(SOME_BLOCK);
    EXPECT(strcmp(notes->trail, "o") == 0 && status_of(event(0)) == 1);
}

START_TEST(a_task_is_not_ended_before_its_outside_wait_has_returned)
{
    run_both_ways(detach_from_outside, 1);
}

static void hold_until_dispatched(long unused)
{
    enq("FILE", ENQ_EXCLUSIVE);
    task_post(event(RUNNING + (unsigned)unused));
    task_safe_point();
    mark('h');
    deq("FILE");
    spin_for_ever();
}

static void close_file(void)
{
    enq("FILE", ENQ_EXCLUSIVE);
    mark('c');
}

static void need_file_to_end(long unused)
{
    at_end = close_file;
    task_post(event(GATE));
    wait_for(event(NEVER + (unsigned)unused));
}

static void detach_past_a_held_task(long unused)
{
    struct attach holder = { .block = SOME_BLOCK + 1, .has_priority = true, .priority = -1 };
    EXPECT(try_attach(hold_until_dispatched, unused, holder) == ATTACHED);
    wait_for(event(RUNNING));
    attach(need_file_to_end, unused, 0);
    wait_for(event(GATE));
    task_detach(SOME_BLOCK);
    EXPECT(strcmp(notes->trail, "hc") == 0);
}

START_TEST(a_held_task_runs_when_one_that_is_ending_needs_its_resource)
{
    run_both_ways(detach_past_a_held_task, 1);
}

static void hoard(long size)
{
    EXPECT(getmain((uint32_t)size, GETMAIN_ANYWHERE) != 0 && getmain(100, GETMAIN_BELOW_LINE) != 0);
    EXPECT(enq("HOARD", ENQ_USE) == ENQ_GRANTED);
    notes->number[0] = getpid();
}

static void attach_many_in_turn(long unused)
{
    size_t extent = 0;
    uint64_t in_use = 0;
    for (long i = unused; i < 600; i++) {
        struct attach options = { .event = event(0), .arguments = getmain(4000, GETMAIN_ANYWHERE) };
        EXPECT(try_attach(hoard, 40 << 20, options) == ATTACHED);
        wait_for(event(0));
        extent = i == 10 ? system_area_extent() : extent;
        in_use = i == 10 ? getmain_in_use() : in_use;
    }
    EXPECT(system_area_extent() == extent && getmain_in_use() <= in_use + GETMAIN_BLOCK);
    EXPECT(board->highest_number <= 3);
    EXPECT(board->settings.quick_path || board->mail.boxes[MAJOR_TASK].replies == 0); /* all went over nng */
}

START_TEST(a_task_leaves_nothing_behind_and_its_process_is_used_again)
{
    run_both_ways(attach_many_in_turn, 0);
}

static int count_threads(void)
{
    int count = 0;
    DIR *threads = opendir("/proc/self/task");
    for (struct dirent *entry; (entry = readdir(threads));)
        count += entry->d_name[0] != '.';
    closedir(threads);
    return count;
}

static void look_at_self(long unused)
{
    char name[16];
    prctl(PR_GET_NAME, name);
    EXPECT(strcmp(name, "TELLER(T1)") == 0);
    notes->number[unused] = count_threads();
}

static void attach_named(long unused)
{
    EXPECT(try_attach(look_at_self, unused, (struct attach){ .name = "TELLER(T1)", .event = event(0) }) == ATTACHED);
    wait_for(event(0));
}

/* nng would start 14 threads on two cores, and more on more. */
START_TEST(a_process_has_the_name_of_its_task_and_the_threads_of_one_core)
{
    run_both_ways(attach_named, 0);
    ck_assert_int_gt(notes->number[0], 1);
    ck_assert_int_le(notes->number[0], 11);
}

static void stay_alone(long unused)
{
    EXPECT(enq("A", ENQ_EXCLUSIVE) == ENQ_GRANTED && deq("A"));
    task_post(event((unsigned)unused));
    wait_for(event(0));
    task_delay(1);
    EXPECT(count_threads() == 1 && !board->blocks[MAJOR_TASK].listening);
    end_with(TASK_RETURNED, 250);
}

START_TEST(a_lone_task_needs_no_control_task)
{
    struct step_result result = run_trial(stay_alone, (struct trial){ 0 });
    ck_assert_int_eq(result.return_code, 250);
    ck_assert_int_eq(step_exit_status(&result), 99);
}

Suite *test_suite(void)
{
    return SUITE_OF("lifetimes", only_a_return_is_a_normal_end, the_end_of_a_block_ends_its_tasks_and_no_others,
                    the_deepest_task_ends_first, stop_in_a_subtask_ends_every_task,
                    an_attach_is_refused_for_active_variables_and_past_the_limit,
                    a_task_that_was_never_dispatched_never_runs,
                    a_task_is_not_ended_before_its_outside_wait_has_returned,
                    a_held_task_runs_when_one_that_is_ending_needs_its_resource,
                    a_task_leaves_nothing_behind_and_its_process_is_used_again,
                    a_process_has_the_name_of_its_task_and_the_threads_of_one_core, a_lone_task_needs_no_control_task);
}

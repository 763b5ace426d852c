/* Deadlocks, deaths, limits and bad requests. */
#include <jansson.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "task/self.h"
#include "tests/unit/control/bodies.h"

enum { NEVER = 100, HAS_A, HAS_B, RUNNING };

#define ASSERT_SAID(text) ck_assert_msg(strstr(notes->messages, text), "no `%s` in:\n%s", text, notes->messages)

static void wait_in_vain(long index)
{
    wait_for(event((unsigned)index));
}

static void stand_still(long unused)
{
    attach(wait_in_vain, NEVER + unused, event(0));
    wait_for(event(0));
}

START_TEST(a_standstill_is_reported_with_what_each_task_awaits)
{
    for (enum sync_mode sync = SYNC_QUICK; sync <= SYNC_CONTROL; sync++) {
        struct step_result result = run_trial(stand_still, (struct trial){ .options.sync = sync });
        ck_assert_int_eq(step_exit_status(&result), 102);
        ck_assert(notes->finished_after_kill);
        ASSERT_SAID("deadlock: no task can go on");
        ASSERT_SAID("task 1 MAJOR, in line 1, waits for event at X'00014000', the end of task 2 WORKER");
        ASSERT_SAID("task 2 WORKER, in line 2, waits for event");
    }
}

static void embrace(long first)
{
    enq(first ? "A" : "B", ENQ_SHARED);
    task_post(event(first ? HAS_A : HAS_B));
    wait_for(event(first ? HAS_B : HAS_A));
    enq(first ? "B" : "A", ENQ_EXCLUSIVE);
}

static void run_beside_an_embrace(long unused)
{
    attach(embrace, true, 0);
    attach(embrace, unused, 0);
    spin_for_ever();
}

START_TEST(a_cycle_is_a_deadlock_though_another_task_runs)
{
    for (enum sync_mode sync = SYNC_QUICK; sync <= SYNC_CONTROL; sync++) {
        ck_assert_int_eq(run_trial(run_beside_an_embrace, (struct trial){ .options.sync = sync }).ending,
                         STEP_DEADLOCKED);
        ASSERT_SAID("ENQs form a cycle");
        ASSERT_SAID("task 2 WORKER, in line 2, waits for resource 'TEST', 'B', held by task 3 WORKER");
        ASSERT_SAID("task 1 MAJOR is not blocked");
    }
}

static void read_then_ask_for_b(long unused)
{
    enq("A", ENQ_SHARED);
    wait_for(event(HAS_B + (unsigned)unused));
    enq("B", ENQ_EXCLUSIVE);
}

static void ask_for_a(long options)
{
    if (options == ENQ_SHARED)
        enq("B", ENQ_EXCLUSIVE);
    enq("A", (unsigned)options);
}

static void queue_a_reader_behind_writers(long unused)
{
    const long requests[] = { ENQ_EXCLUSIVE, ENQ_EXCLUSIVE, ENQ_SHARED };
    attach(read_then_ask_for_b, unused, 0);
    await_blocked(1);
    for (unsigned i = 0; i < 3; i++) {
        attach(ask_for_a, requests[i], 0);
        await_blocked(i + 2);
    }
    task_post(event(HAS_B));
    spin_for_ever();
}

START_TEST(a_cycle_can_pass_through_a_task_that_holds_nothing)
{
    ck_assert_int_eq(run_trial(queue_a_reader_behind_writers, (struct trial){ 0 }).ending, STEP_DEADLOCKED);
    ASSERT_SAID("task 2 WORKER waits for task 5 WORKER, which waits for task 3 WORKER, which waits for task 2 WORKER");
    ASSERT_SAID("'A' (shared), asked for earlier by task 3 WORKER; asked for earlier by task 4 WORKER");
}

static int input[2];

static void type_later(long milliseconds)
{
    task_delay((uint32_t)milliseconds);
    EXPECT(write(input[1], "x", 1) == 1);
}

static void read_input(long unused)
{
    char byte;
    attach_at(type_later, 120 + unused, 0, -1);
    task_await_input(input[0]);
    EXPECT(read(input[0], &byte, 1) == 1);
}

static void wait_for_reader(long unused)
{
    attach(read_input, unused, event(0));
    wait_for(event(0));
}

START_TEST(input_and_delay_are_no_deadlock_and_let_lower_tasks_run)
{
    ck_assert_int_eq(pipe(input), 0);
    run_both_ways(wait_for_reader, 1);
}

static void spin(long unused)
{
    task_post(event(RUNNING + (unsigned)unused));
    spin_for_ever();
}

static void die_holding(long unused)
{
    enq("A", ENQ_EXCLUSIVE);
    attach(spin, unused, event(1));
    wait_for(event(RUNNING));
    task_post(event(HAS_A));
    await_blocked(1);
    raise(SIGKILL);
}

static void outlive_a_subtask(long unused)
{
    attach(die_holding, unused, event(0));
    wait_for(event(HAS_A));
    EXPECT(enq("A", ENQ_EXCLUSIVE) == ENQ_GRANTED);
    wait_for(event(0));
    EXPECT(status_of(event(0)) == 1 && task_test(event(1)) && status_of(event(1)) == 1 && notes->recovered == 1);
}

START_TEST(a_killed_subtask_abends_alone)
{
    for (enum sync_mode sync = SYNC_QUICK; sync <= SYNC_CONTROL; sync++) {
        ck_assert_int_eq(run_trial(outlive_a_subtask, (struct trial){ .options.sync = sync }).ending, STEP_RETURNED);
        ck_assert_str_eq(notes->messages,
                         "pli360: task 2 WORKER abended: its process was killed by signal 9 (Killed)\n");
    }
}

/* The control task is the initiator's child that is no task. */
static pid_t control_process(void)
{
    char path[64], children[256] = "";
    snprintf(path, sizeof path, "/proc/%d/task/%d/children", getppid(), getppid());
    FILE *file = fopen(path, "r");
    EXPECT(file && fgets(children, sizeof children, file));
    fclose(file);
    for (char *next = children;;) {
        pid_t child = (pid_t)strtol(next, &next, 10);
        EXPECT(child > 0);
        if (child != board->blocks[1].process && child != board->blocks[2].process)
            return child;
    }
}

static enum { KILL_MAJOR, KILL_CONTROL, INTERRUPT, KILL_INITIATOR, RUN_ON } mishap;

static void meet_mishap(long unused)
{
    attach(spin, unused, 0);
    wait_for(event(RUNNING));
    if (mishap == KILL_MAJOR)
        raise(SIGKILL);
    else if (mishap == KILL_CONTROL)
        kill(control_process(), SIGKILL);
    else if (mishap != RUN_ON)
        kill(getppid(), mishap == INTERRUPT ? SIGINT : SIGKILL);
    spin_for_ever();
}

static void assert_abends(enum step_ending ending, const char *message, double time_limit)
{
    struct step_result result = run_trial(meet_mishap, (struct trial){ .options.time_limit = time_limit });
    ck_assert_int_eq(result.ending, ending);
    ck_assert_int_eq(step_exit_status(&result), 101);
    ck_assert(notes->finished_after_kill && result.cpu_seconds >= time_limit);
    ASSERT_SAID(message);
}

START_TEST(a_step_abends_as_a_whole)
{
    mishap = KILL_MAJOR;
    assert_abends(STEP_ABENDED, "the major task MAJOR abended", 0);
    mishap = KILL_CONTROL;
    assert_abends(STEP_ABENDED, "the control task was killed by signal 9", 0);
    mishap = INTERRUPT;
    assert_abends(STEP_CANCELLED, "cancelled by signal 2", 0);
    mishap = RUN_ON;
    assert_abends(STEP_OUT_OF_TIME, "time limit of 0.1 seconds", 0.1);
}

/* As their subreaper, this process can wait for the orphans: were one to live on, the test would time out. */
START_TEST(no_process_outlives_the_initiator)
{
    int deaths = 0;
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    mishap = KILL_INITIATOR;
    pid_t initiator = fork(), dead;
    if (initiator == 0) {
        run_trial(meet_mishap, (struct trial){ 0 });
        _exit(0);
    }
    /* A task may find the control task gone, and leave, before its own signal arrives. */
    for (int status; (dead = wait(&status)) > 0; deaths++)
        ck_assert(dead != initiator || WIFSIGNALED(status));
    ck_assert_int_eq(deaths, 4);
}

static void expect_refusal(struct client *client, struct message request, const char *reason)
{
    struct message reply;
    struct problem problem;
    EXPECT(!client_exchange(client, &request, &reply, &problem) && strstr(problem.text, reason));
}

static struct client second_line;

static void intrude(long unused)
{
    struct problem problem;
    EXPECT(client_connect(&second_line, board->blocks[MAJOR_TASK + unused].address, &problem));
    expect_refusal(&second_line, (struct message){ .kind = MESSAGE_POST, .event = event(NEVER) }, "not a task");
}

static void send_nonsense(long unused)
{
    struct message reply;
    struct problem problem;
    uint8_t unmapped_event[WAIT_ROW_SIZE] = { 0 };
    attach(intrude, unused, event(0));
    wait_for(event(0));
    EXPECT(client_connect(&second_line, self.block->address, &problem));
    EXPECT(!client_exchange_wire(&second_line, &(struct text){ "\xC1junk", 5, 0 }, &reply, &problem));
    EXPECT(strstr(problem.text, "not one msgpack array"));
    expect_refusal(&second_line, (struct message){ .kind = MESSAGE_READY }, "out of turn");
    expect_refusal(&second_line, (struct message){ .kind = MESSAGE_DONE }, "out of turn");
    const struct message senseless[] = {
        { .kind = MESSAGE_ENDED },
        { .kind = MESSAGE_POST, .event = STORAGE_START },
        { .kind = MESSAGE_POST, .event = event(0) + 1 },
        { .kind = MESSAGE_CHAP, .task_variable = STORAGE_LIMIT },
        { .kind = MESSAGE_ATTACH, .event = 4 },
        { .kind = MESSAGE_WAIT, .needed = 1 },
        { .kind = MESSAGE_WAIT, .needed = 1, .data = { unmapped_event, sizeof unmapped_event } },
        { .kind = MESSAGE_ENQ, .name = { "short", 5 } },
        { .kind = MESSAGE_ENQ, .name = { "long enough", 11 }, .hold = HOLDS_PER_TASK },
        { .kind = MESSAGE_SEND },
    };
    for (size_t i = 0; i < sizeof senseless / sizeof senseless[0]; i++)
        expect_refusal(&second_line, senseless[i], "makes no sense");
    EXPECT(!task_test(event(NEVER)));
    attach(wait_in_vain, 0, event(1));
    wait_for(event(1));
}

START_TEST(bad_requests_are_refused_and_the_step_goes_on)
{
    run_both_ways(send_nonsense, 0);
}

START_TEST(a_trace_has_a_closed_lane_for_every_task_however_it_ended)
{
    char path[] = "/tmp/pli360-trace-XXXXXX";
    close(mkstemp(path));
    run_trial(outlive_a_subtask, (struct trial){ .options.trace_path = path });
    json_t *trace = json_load_file(path, 0, NULL), *line;
    unlink(path);
    int depths[4] = { 0 }, runs = 0, enqs = 0;
    size_t index;
    json_array_foreach(json_object_get(trace, "traceEvents"), index, line)
    {
        const char *phase = json_string_value(json_object_get(line, "ph"));
        const char *name = json_string_value(json_object_get(line, "name"));
        depths[json_integer_value(json_object_get(line, "tid"))] += (phase[0] == 'B') - (phase[0] == 'E');
        runs += name && strncmp(name, "run ", 4) == 0;
        enqs += name && strcmp(name, "ENQ resource 'TEST', 'A'") == 0;
    }
    json_decref(trace);
    ck_assert_int_eq(runs, 3);
    ck_assert_int_eq(enqs, 2);
    ck_assert(depths[1] == 0 && depths[2] == 0 && depths[3] == 0);
}

Suite *test_suite(void)
{
    return SUITE_OF(
        "faults", a_standstill_is_reported_with_what_each_task_awaits, a_cycle_is_a_deadlock_though_another_task_runs,
        a_cycle_can_pass_through_a_task_that_holds_nothing, input_and_delay_are_no_deadlock_and_let_lower_tasks_run,
        a_killed_subtask_abends_alone, a_step_abends_as_a_whole, no_process_outlives_the_initiator,
        bad_requests_are_refused_and_the_step_goes_on, a_trace_has_a_closed_lane_for_every_task_however_it_ended);
}

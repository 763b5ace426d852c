/* WAIT, POST, ENQ, DEQ, priorities and message queues. */
#include <stdio.h>
#include <string.h>

#include "tests/unit/control/bodies.h"

enum { PING = 100, PONG, GATE, NEVER, TRIPS = 400 };

static void return_the_ball(long trips)
{
    for (long i = 0; i < trips; i++) {
        wait_for(event(PING));
        task_reset(event(PING));
        EXPECT(notes->number[0]++ == 2 * i + 1);
        task_post(event(PONG));
    }
}

static void serve(long unused)
{
    attach(return_the_ball, TRIPS, event(0));
    for (long i = unused; i < TRIPS; i++) {
        EXPECT(notes->number[0]++ == 2 * i);
        task_post(event(PING));
        wait_for(event(PONG));
        task_reset(event(PONG));
    }
    wait_for(event(0));
}

START_TEST(two_tasks_take_turns)
{
    run_both_ways(serve, 0);
}

static void pass_gate(long index)
{
    wait_for(event((unsigned)index));
}

static void pulse(long unused)
{
    for (unsigned i = (unsigned)unused; i < 4; i++)
        attach(pass_gate, GATE, event(i));
    await_blocked(4);
    task_post(event(GATE));
    task_reset(event(GATE));
    wait_for_range(0, 4, 4);
}

START_TEST(every_waiter_sees_a_post_that_is_reset_at_once)
{
    run_both_ways(pulse, 0);
}

static void wait_for_some(long unused)
{
    for (unsigned i = (unsigned)unused; i < 4; i++)
        attach(pass_gate, 10 + i, event(i));
    task_post(event(13));
    wait_for_range(0, 4, 1);
    EXPECT(task_test(event(3)) && !task_test(event(0)));
    task_post(event(11));
    task_post(event(12));
    wait_for_range(0, 4, 3);
    EXPECT(task_test(event(1)) && task_test(event(2)) && !task_test(event(0)));
}

START_TEST(a_wait_ends_when_its_count_is_reached)
{
    run_both_ways(wait_for_some, 0);
}

static void wait_alone(long expected)
{
    struct wait wait = { .events = &(struct awaited){ event(GATE), 0 }, .count = 1, .needed = 1, .is_alone = true };
    EXPECT(task_wait_for(&wait) == (expected ? WAIT_SATISFIED : WAIT_NOT_ALONE));
}

static void compete_for_one_event(long unused)
{
    for (long round = unused; round < 2; round++) {
        attach(wait_alone, true, event(0));
        await_blocked(1);
        wait_alone(false);
        task_post(event(GATE));
        task_reset(event(GATE));
        wait_for(event(0));
    }
    attach(wait_alone, true, event(0));
    await_blocked(1);
    task_detach(SOME_BLOCK);
    attach(wait_alone, true, event(0));
    await_blocked(1);
}

START_TEST(a_second_sole_waiter_is_refused_only_while_the_first_waits)
{
    run_both_ways(compete_for_one_event, 0);
}

static void take_turn(long letter)
{
    enq("R", letter >= 'a' ? ENQ_SHARED : ENQ_EXCLUSIVE);
    mark(letter >= 'a' ? 'r' : (char)letter);
    deq("R");
}

static void queue_up(long unused)
{
    const char *arrivals = "AbcDeF";
    enq("R", ENQ_SHARED);
    for (unsigned i = (unsigned)unused; arrivals[i]; i++) {
        attach(take_turn, arrivals[i], event(i));
        await_blocked(i + 1);
    }
    EXPECT(notes->trail_length == 0);
    deq("R");
    wait_for_range(0, 6, 6);
    EXPECT(strcmp(notes->trail, "ArrDrF") == 0);
}

START_TEST(enq_serves_in_order_and_readers_do_not_pass_a_writer)
{
    run_both_ways(queue_up, 0);
}

/* number[1] counts readers, and is negative while a writer is in. */
static void read_and_write(long rounds)
{
    for (long i = 0; i < rounds; i++) {
        bool writes = (i + task_serial()) % 3 == 0;
        long weight = writes ? -1000 : 1;
        enq("TABLE", writes ? ENQ_EXCLUSIVE : ENQ_SHARED);
        long before = atomic_fetch_add(&notes->number[1], weight);
        EXPECT(writes ? before == 0 : before >= 0);
        if (i % 50 == 0)
            task_delay(2);
        notes->number[1] -= weight;
        EXPECT(deq("TABLE"));
    }
}

static void contend(long unused)
{
    for (unsigned i = (unsigned)unused; i < 6; i++)
        attach(read_and_write, 200, event(i));
    wait_for_range(0, 6, 6);
}

START_TEST(a_writer_is_always_alone)
{
    run_both_ways(contend, 0);
}

enum { MANY_NAMES = 1000 }; /* more than a task has holds, and enough for some to share a bucket */

static const char *name_of(int index)
{
    static char name[16];
    snprintf(name, sizeof name, "N%d", index * 7919);
    return name;
}

static void probe_names(long odd_ones)
{
    for (int i = 0; i < MANY_NAMES; i++)
        EXPECT(enq(name_of(i), ENQ_USE) == (i % 2 ? (enum enq_result)odd_ones : ENQ_GRANTED));
}

static void hold_many(long unused)
{
    for (int i = 1; i < MANY_NAMES; i += 2)
        EXPECT(enq(name_of(i), ENQ_EXCLUSIVE) == ENQ_GRANTED);
    EXPECT(enq(name_of(1), ENQ_SHARED) == ENQ_ALREADY_HELD && enq(name_of(999), ENQ_USE) == ENQ_ALREADY_HELD);
    EXPECT(!deq(name_of((int)unused)));
    attach(probe_names, ENQ_NOT_FREE, event(0));
    wait_for(event(0));
    for (int i = 1; i < MANY_NAMES; i += 2)
        EXPECT(deq(name_of(i)));
    probe_names(ENQ_GRANTED);
}

START_TEST(names_are_distinct_however_many_are_held)
{
    run_both_ways(hold_many, 0);
}

static void mark_thrice(long letter)
{
    for (int i = 0; i < 3; i++)
        mark((char)letter);
}

static void mark_after_gate(long letter)
{
    wait_for(event(GATE));
    mark((char)letter);
}

static void dispatch_strictly(long unused)
{
    task_set_priority(0, -4);
    attach_at(mark_thrice, 'C', event((unsigned)unused), -3);
    attach_at(mark_thrice, 'A', event(1), -1);
    attach_at(mark_after_gate, 'G', event(2), 1);
    mark('1');
    attach_at(mark_thrice, 'H', event(3), 2);
    mark('2');
    task_post(event(GATE));
    mark('3');
    enq("R", ENQ_EXCLUSIVE);
    attach_at(take_turn, 'E', event(4), 1);
    mark('4');
    deq("R");
    mark('5');
    task_set_priority(0, -2);
    mark('6');
    wait_for_range(0, 5, 5);
    EXPECT(strcmp(notes->trail, "1HHH2G34E5AAA6CCC") == 0);
}

START_TEST(one_cpu_runs_only_the_highest_ready_task)
{
    run_both_ways(dispatch_strictly, 1);
}

static void count_for_ever(long index)
{
    for (;; notes->number[index]++)
        task_safe_point();
}

static void use_priority_as_lock(long unused)
{
    task_set_priority(0, -5);
    attach(count_for_ever, unused, 0);
    for (int round = 0; round < 10; round++) {
        for (long seen = notes->number[0]; notes->number[0] == seen;)
            task_delay(1);
        task_set_priority(0, 1);
        long frozen = notes->number[0];
        for (int i = 0; i < 1000000; i++)
            EXPECT(notes->number[0] == frozen);
        task_set_priority(0, -1);
    }
}

START_TEST(raising_priority_stops_a_lower_task_before_it_returns)
{
    run_both_ways(use_priority_as_lock, 1);
}

static void clamp(long unused)
{
    struct attach options = { .task_variable = variable(0), .has_priority = true, .priority = 50 };
    EXPECT(try_attach(pass_gate, NEVER + unused, options) == ATTACHED && task_priority(variable(0)) == 0);
    task_set_priority(variable(0), INT32_MIN);
    EXPECT(task_priority(variable(0)) == -HIGHEST_PRIORITY);
    task_set_priority(0, -4);
    task_set_priority(variable(1), 9);
    EXPECT(task_priority(variable(1)) == 4 && task_priority(variable(2)) == 0);
}

START_TEST(priorities_are_clamped)
{
    run_both_ways(clamp, 0);
}

static void receive_three(long unused)
{
    struct text text = { 0 };
    for (long i = unused; i < 3; i++)
        EXPECT(task_receive_message("Q", true, &text));
    EXPECT(!task_receive_message("Q", false, &text) && strcmp(text.bytes, "onetwo") == 0);
    text_release(&text);
}

static void send_three(long unused)
{
    EXPECT(task_send_message("OTHER", "no", 2) && task_send_message("Q", "one", 3));
    attach(receive_three, unused, event(0));
    await_blocked(1);
    EXPECT(task_send_message("Q", "", 0) && task_send_message("Q", "two", 3));
    wait_for(event(0));
}

START_TEST(messages_arrive_in_order_on_their_own_queue)
{
    run_both_ways(send_three, 0);
}

static void fill_the_queues(long unused)
{
    static char message[QUEUE_MESSAGE_LIMIT + 1];
    struct text text = { 0 };
    long sent = unused;
    EXPECT(!task_send_message("Q", message, sizeof message));
    while (task_send_message(sent % 2 ? "ODD" : "EVEN", message, QUEUE_MESSAGE_LIMIT))
        sent++;
    EXPECT(sent == 1023 && task_receive_message("ODD", false, &text) && text.length == QUEUE_MESSAGE_LIMIT);
    EXPECT(task_send_message("Q", message, QUEUE_MESSAGE_LIMIT));
    text_release(&text);
}

START_TEST(all_queues_together_hold_64_megabytes)
{
    ck_assert_int_eq(run_trial(fill_the_queues, (struct trial){ 0 }).ending, STEP_RETURNED);
}

Suite *test_suite(void)
{
    return SUITE_OF("waiting", two_tasks_take_turns, every_waiter_sees_a_post_that_is_reset_at_once,
                    a_wait_ends_when_its_count_is_reached, a_second_sole_waiter_is_refused_only_while_the_first_waits,
                    enq_serves_in_order_and_readers_do_not_pass_a_writer, a_writer_is_always_alone,
                    names_are_distinct_however_many_are_held, one_cpu_runs_only_the_highest_ready_task,
                    raising_priority_stops_a_lower_task_before_it_returns, priorities_are_clamped,
                    messages_arrive_in_order_on_their_own_queue, all_queues_together_hold_64_megabytes);
}

/* WAIT and POST. A wait spins, then sleeps, then goes to the control task; tests/model/wait.pml models the hand-over.
 *
 * A sleeper announces itself in its block, then in each ECB, and only then sleeps on the count of wake-ups that it read
 * before both. A poster changes the ECB, then looks at the block. So one of them always sees the other. A poster that
 * dies between the two costs the sleeper no more than the rest of its sleep. */
#include <sched.h>

#include "base/big_endian.h"
#include "base/memory.h"
#include "shm/ecb.h"
#include "shm/futex.h"
#include "task/self.h"
#include "task/spin.h"

/* Long enough that a ring of many tasks stays on the quick path, and short enough to report a deadlock promptly. */
#define LONGEST_SLEEP (50 * MILLISECOND)

/* After so many vain tests of an event, the task that will post it is probably waiting for this core. */
enum { TESTS_BEFORE_YIELDING = 4096 };

enum { WAITER_TASK_BITS = 10 };

struct pending {
    struct awaited event;
    uint32_t posts;
};

/* The events of the present wait that have not happened yet, and how many of them must. */
static VECTOR(struct pending) pending;
static uint32_t still_needed;

static void note_events(const struct wait *wait)
{
    pending.count = 0;
    still_needed = MINIMUM(wait->needed, wait->count);
    for (uint32_t i = 0; i < wait->count && still_needed > 0; i++) {
        uint32_t value = ecb_load(wait->events[i].ecb), posts = wait->posts ? wait->posts[i] : value & ECB_POSTS;
        if (ecb_has_happened(value, posts))
            still_needed--;
        else
            VECTOR_PUSH(NULL, &pending, (struct pending){ wait->events[i], posts });
    }
}

static bool is_satisfied(void *unused)
{
    (void)unused;
    size_t kept = 0;
    VECTOR_EACH (one, &pending) {
        if (!ecb_has_happened(ecb_load(one->event.ecb), one->posts))
            pending.items[kept++] = *one;
        else if (still_needed > 0)
            still_needed--;
    }
    pending.count = kept;
    return still_needed == 0;
}

/* Any post among the first events beyond those that can be spared is news; the others cannot end the wait alone. */
static void sleep_once(int64_t longest)
{
    size_t watched = pending.count - still_needed + 1;
    uint32_t wakeups = self.block->wakeups;
    uint64_t signatures = 0;
    for (size_t i = 0; i < watched; i++)
        signatures |= ecb_signature(pending.items[i].event.ecb);
    self.block->sleeps_for = signatures;
    bool may_sleep = may_wait_unseen();
    for (size_t i = 0; i < watched && may_sleep; i++)
        may_sleep = ecb_add_sleeper(pending.items[i].event.ecb, pending.items[i].posts, self.number);
    if (may_sleep)
        futex_sleep(&self.block->wakeups, wakeups, longest);
    atomic_store_explicit(&self.block->sleeps_for, 0, memory_order_relaxed);
}

static bool wait_quickly(void)
{
    static struct spinner spinner;
    if (!may_wait_unseen())
        return false;
    if (spin_until(&spinner, is_satisfied, NULL, 1))
        return true;
    int64_t deadline = monotonic_time() + LONGEST_SLEEP;
    for (int64_t left = LONGEST_SLEEP; left > 0 && may_wait_unseen(); left = deadline - monotonic_time()) {
        sleep_once(left);
        if (is_satisfied(NULL))
            return true;
    }
    return false;
}

static enum wait_result wait_under_control(void)
{
    static struct text rows;
    text_cut(&rows, 0);
    VECTOR_EACH (one, &pending) {
        uint8_t row[WAIT_ROW_SIZE];
        store32(row + WAIT_ROW_ECB, one->event.ecb);
        store32(row + WAIT_ROW_POSTS, one->posts);
        store32(row + WAIT_ROW_NAME, one->event.name);
        text_add(&rows, row, sizeof row);
    }
    struct message request = { .kind = MESSAGE_WAIT, .data = { rows.bytes, rows.length }, .needed = still_needed };
    return (enum wait_result)ask_from_place(request).code;
}

/* An event's waiter word counts only while it equals the sole_wait of the task that it names. */
static bool claim_event(uint32_t event, uint32_t claim)
{
    _Atomic uint32_t *word = guest_atomic_word(event + EVENT_WAITER);
    uint32_t other = *word;
    do {
        unsigned number = other % (1U << WAITER_TASK_BITS);
        if (other != claim && number != NO_TASK && number < TASK_NUMBER_LIMIT &&
            board->blocks[number].sole_wait == other)
            return ecb_load(event) & ECB_COMPLETE;
    } while (!atomic_compare_exchange_weak(word, &other, claim));
    return true;
}

static bool claim_pending_events(void)
{
    static uint32_t waits;
    uint32_t claim = ++waits << WAITER_TASK_BITS | self.number;
    self.block->sole_wait = claim;
    VECTOR_EACH (one, &pending)
        if (!claim_event(one->event.ecb, claim))
            return false;
    return true;
}

enum wait_result task_wait_for(const struct wait *wait)
{
    struct operation operation = { .kind = OPERATION_WAIT,
                                   .events = wait->events,
                                   .posts = wait->posts,
                                   .count = wait->count,
                                   .needed = wait->needed };
    report_before(&operation);
    note_events(wait);
    enum wait_result result = WAIT_SATISFIED;
    if (still_needed > 0 && wait->is_alone && !claim_pending_events())
        result = WAIT_NOT_ALONE;
    else if (still_needed > 0 && !wait_quickly())
        result = wait_under_control();
    task_safe_point(); /* the event may be the end of a task that executed STOP */
    if (wait->is_alone)
        self.block->sole_wait = 0;
    return (enum wait_result)report_after(&operation, result);
}

enum wait_result task_wait(const struct awaited *events, uint32_t count, uint32_t needed)
{
    return task_wait_for(&(struct wait){ .events = events, .count = count, .needed = needed });
}

void task_post(uint32_t ecb)
{
    struct operation operation = { .kind = OPERATION_POST, .ecb = ecb };
    unsigned sleeper;
    report_before(&operation);
    if ((board->settings.quick_path || self.is_last) && ecb_post(ecb, self.is_last, &sleeper))
        board_wake_sleeper(sleeper, ecb);
    else
        ask(&(struct message){ .kind = MESSAGE_POST, .event = ecb });
    report_after(&operation, 0);
}

void task_reset(uint32_t event)
{
    struct operation operation = { .kind = OPERATION_RESET, .ecb = event };
    report_before(&operation);
    event_reset(event);
    report_after(&operation, 0);
}

bool task_test(uint32_t ecb)
{
    static unsigned vain_tests;
    struct operation operation = { .kind = OPERATION_TEST, .ecb = ecb };
    report_before(&operation);
    bool complete = ecb_load(ecb) & ECB_COMPLETE;
    if (complete)
        task_safe_point();
    else if (++vain_tests % TESTS_BEFORE_YIELDING == 0)
        sched_yield();
    return report_after(&operation, complete);
}

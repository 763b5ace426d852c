/* Waits for the clock and for the world outside the step. None of them is ever part of a deadlock. */
#include <errno.h>
#include <poll.h>

#include "shm/futex.h"
#include "task/self.h"

/* How often a task that waits for input looks whether it is wanted. */
enum { INPUT_POLL_MILLISECONDS = 20 };

/* With no other task to be dispatched, there is no need to start a control task. */
static void delay_alone(uint32_t milliseconds)
{
    int64_t left = milliseconds * MILLISECOND, deadline = monotonic_time() + left;
    for (; left > 0; left = deadline - monotonic_time()) {
        uint32_t wakeups = self.block->wakeups;
        self.block->sleeps_for = UINT64_MAX;
        task_safe_point();
        futex_sleep(&self.block->wakeups, wakeups, left);
        self.block->sleeps_for = 0;
    }
}

void task_delay(uint32_t milliseconds)
{
    struct operation operation = { .kind = OPERATION_DELAY, .value = milliseconds };
    report_before(&operation);
    if (board->settings.quick_path && !board->settings.conductor && !shm_is_multitasking())
        delay_alone(milliseconds);
    else
        ask(&(struct message){ .kind = MESSAGE_DELAY, .milliseconds = milliseconds });
    report_after(&operation, 0);
}

struct timespec task_time_of_day(void)
{
    struct timespec now;
    if (self.block && board->settings.conductor) {
        int64_t time = board->settings.conductor->now();
        return (struct timespec){ time / SECOND, time % SECOND };
    }
    clock_gettime(CLOCK_REALTIME, &now);
    return now;
}

/* The control task sets `dispatching` and then reads `outside`, so one of the two always sees the other's change. */
static void set_outside(bool outside)
{
    self.block->outside = outside;
    if (board->dispatching && !self.is_last)
        ask(&(struct message){ .kind = MESSAGE_CHECK_IN, .may_end = false });
}

void task_begin_outside_wait(void)
{
    set_outside(true);
}

void task_end_outside_wait(void)
{
    set_outside(false);
}

static bool becomes_readable(int descriptor, int milliseconds)
{
    int ready = poll(&(struct pollfd){ .fd = descriptor, .events = POLLIN }, 1, milliseconds);
    return ready > 0 || (ready < 0 && errno != EINTR); /* the read will report the error */
}

void task_await_input(int descriptor)
{
    if (becomes_readable(descriptor, 0))
        return;
    struct operation operation = { .kind = OPERATION_INPUT };
    report_before(&operation);
    for (bool readable = false; !readable;) {
        task_begin_outside_wait();
        while (!readable && !self.block->attention)
            readable = becomes_readable(descriptor, INPUT_POLL_MILLISECONDS);
        task_end_outside_wait();
        task_safe_point();
    }
    report_after(&operation, 0);
}

#include "task/spin.h"

#include "base/clock.h"
#include "task/board.h"

/* A spin outlasts a futex wake-up, so that two tasks that have fallen to waking each other can get back to spinning. */
#define LONGEST_SPIN (40 * MICROSECOND)
enum { PAUSES_BETWEEN_CLOCKS = 64, MOST_FAILURES = 8 };

static void pause_processor(void)
{
#if defined(__x86_64__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("yield");
#endif
}

static bool spin(bool (*attempt)(void *data), void *data, unsigned longest_pause)
{
    int64_t deadline = 0;
    for (unsigned pauses = 1, since_clock = 0;; pauses = pauses < longest_pause ? 2 * pauses : pauses) {
        for (unsigned i = 0; i < pauses; i++)
            pause_processor();
        if (attempt(data))
            return true;
        since_clock += pauses;
        if (since_clock >= PAUSES_BETWEEN_CLOCKS) {
            int64_t now = monotonic_time();
            if (deadline == 0)
                deadline = now + LONGEST_SPIN;
            else if (now > deadline)
                return false;
            since_clock = 0;
        }
    }
}

bool spin_until(struct spinner *spinner, bool (*attempt)(void *data), void *data, unsigned longest_pause)
{
    if (!board->settings.may_spin)
        return false;
    if (spinner->skips > 0) {
        spinner->skips--;
        return false;
    }
    if (spin(attempt, data, longest_pause)) {
        spinner->failures -= spinner->failures > 0;
        return true;
    }
    spinner->skips = (1U << spinner->failures) - 1;
    spinner->failures += spinner->failures < MOST_FAILURES;
    return false;
}

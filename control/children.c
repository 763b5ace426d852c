#include "control/children.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"

static pid_t children[TASK_NUMBER_LIMIT];
static double reaped_seconds;

pid_t child_fork(unsigned number)
{
    pid_t parent = getpid(), child = fork();
    if (child > 0)
        children[number] = child;
    if (child != 0)
        return child;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) /* it died before that */
        _exit(EXIT_FAILURE);
    return 0;
}

bool child_exists(unsigned number)
{
    return children[number] != 0;
}

void child_kill(unsigned number)
{
    if (child_exists(number))
        kill(children[number], SIGKILL);
}

static double seconds_of(struct timeval time)
{
    return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

static bool reap(unsigned number, int options, int *status)
{
    struct rusage usage;
    if (!child_exists(number) || wait4(children[number], status, options, &usage) != children[number])
        return false;
    children[number] = 0;
    reaped_seconds += seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime);
    return true;
}

bool child_reap(unsigned number, int *status)
{
    return reap(number, WNOHANG, status);
}

/* The host names one dead child. Only if that is not ours must each be asked for in turn. */
bool child_reap_any(unsigned *number, int *status)
{
    siginfo_t dead = { 0 };
    if (waitid(P_ALL, 0, &dead, WEXITED | WNOHANG | WNOWAIT) != 0 || dead.si_pid == 0)
        return false;
    for (*number = 0; *number < TASK_NUMBER_LIMIT; ++*number)
        if (children[*number] == dead.si_pid)
            return child_reap(*number, status);
    for (*number = 0; *number < TASK_NUMBER_LIMIT; ++*number)
        if (child_reap(*number, status))
            return true;
    return false;
}

void children_end(unsigned first, unsigned last)
{
    int status;
    for (unsigned number = first; number <= last; number++)
        child_kill(number);
    for (unsigned number = first; number <= last; number++) {
        reap(number, 0, &status);
        children[number] = 0;
    }
}

void children_reset_time(void)
{
    reaped_seconds = 0;
}

double children_reaped_seconds(void)
{
    return reaped_seconds;
}

double children_living_seconds(void)
{
    double seconds = 0;
    for (unsigned number = 0; number < TASK_NUMBER_LIMIT; number++) {
        clockid_t clock;
        if (child_exists(number) && clock_getcpuclockid(children[number], &clock) == 0)
            seconds += clock_seconds(clock);
    }
    return seconds;
}

const char *describe_death(int status, char text[DEATH_TEXT_SIZE])
{
    if (WIFSIGNALED(status))
        snprintf(text, DEATH_TEXT_SIZE, "was killed by signal %d (%s)", WTERMSIG(status), strsignal(WTERMSIG(status)));
    else
        snprintf(text, DEATH_TEXT_SIZE, "exited with status %d", WEXITSTATUS(status));
    return text;
}

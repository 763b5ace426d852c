/* Linked into coverage builds only. The processes of a step leave by _exit, or the initiator kills them; either way
 * they would not write their counts. */
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/pidfd.h>
#include <unistd.h>

#define WARNING SIGRTMAX /* that SIGKILL is about to come */
enum { MILLISECONDS_TO_WRITE = 2000 };

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker and gcov chose the names. */
void __gcov_dump(void);
_Noreturn void __real__exit(int status);
int __real_kill(pid_t process, int number);

static void write_counts(void)
{
    signal(WARNING, SIG_IGN);
    /* A confined job cannot reach the build, and gcov would say so in the job's log. */
    if (open("/", O_RDONLY | O_DIRECTORY) >= 0)
        __gcov_dump();
}

_Noreturn void __wrap__exit(int status)
{
    write_counts();
    __real__exit(status);
}

static void die(int number)
{
    (void)number;
    raise(SIGKILL);
}

/* gcov allocates, and the warning may have come within malloc. The counts are then lost, but the death is the same. */
static void die_counted(int number)
{
    signal(SIGABRT, die);
    signal(SIGSEGV, die);
    write_counts();
    die(number);
}

__attribute__((constructor)) static void expect_warning(void)
{
    sigaction(WARNING, &(struct sigaction){ .sa_handler = die_counted }, NULL);
}

int __wrap_kill(pid_t process, int number)
{
    int victim = number == SIGKILL && process > 0 ? pidfd_open(process, 0) : -1;
    if (victim >= 0) {
        __real_kill(process, WARNING);
        poll(&(struct pollfd){ victim, POLLIN, 0 }, 1, MILLISECONDS_TO_WRITE);
        close(victim);
    }
    return __real_kill(process, number);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

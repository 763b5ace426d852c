#include "batch/service/service.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/plural.h"
#include "batch/service/clients.h"
#include "batch/service/executor.h"
#include "batch/service/keeper/confine.h"
#include "batch/service/ledger.h"
#include "batch/service/links.h"
#include "batch/service/web/http.h"

enum { BUSY_TICK_MILLISECONDS = 100, IDLE_TICK_MILLISECONDS = 1000 };

/* How long clients get to take their last replies. */
#define TIME_TO_LEAVE (500 * MILLISECOND)

static int64_t drain_deadline = INT64_MAX;

static void drain(void)
{
    if (service.draining) {
        initiators_interrupt("the service was told twice to stop");
        return;
    }
    service.draining = true;
    if (service.options.drain_seconds)
        drain_deadline = monotonic_time() + (int64_t)service.options.drain_seconds * SECOND;
    VECTOR_EACH (initiator, &initiators)
        if (initiator->job && !initiator->keeper)
            initiator_abandon(initiator);
    service_log("draining: waiting for %zu running job%s, and starting no other", initiators_busy(),
                plural(initiators_busy()));
}

/* Every child is reaped, since in a container the orphans come here too. */
static void take_signals(struct watch *watch)
{
    for (struct signalfd_siginfo info; read(watch->descriptor, &info, sizeof info) == sizeof info;)
        if (info.ssi_signo != SIGCHLD)
            drain();
    int status;
    for (pid_t child; (child = waitpid(-1, &status, WNOHANG)) > 0;)
        initiators_note_exit(child, status);
}

/* This comes before nng's threads start, so that they inherit the mask. */
static bool watch_signals(struct problem *problem)
{
    static struct watch watch = { .ready = take_signals };
    sigset_t taken;
    sigemptyset(&taken);
    sigaddset(&taken, SIGCHLD);
    sigaddset(&taken, SIGINT);
    sigaddset(&taken, SIGTERM);
    sigprocmask(SIG_BLOCK, &taken, NULL);
    signal(SIGCHLD, SIG_DFL);
    signal(SIGPIPE, SIG_IGN);
    watch.descriptor = signalfd(-1, &taken, SFD_NONBLOCK | SFD_CLOEXEC);
    watch_start(&watch);
    return watch.descriptor >= 0 || problem_set(problem, "cannot take signals: %s", strerror(errno));
}

static bool open_root(struct problem *problem)
{
    if (!root_take(service.options.root, problem) || !root_provide_token(service.token, problem))
        return false;
    service.root = getcwd(NULL, 0);
    return service.root ? ledger_open(ROOT_QUEUE, problem)
                        : problem_set(problem, "cannot name the root: %s", strerror(errno));
}

/* The door opens last, so a client that gets an answer knows that all else is ready. */
static bool start(struct problem *problem)
{
    static char link_address[ADDRESS_SIZE];
    if (!http_read_keys(problem) || !loop_open(problem) || !watch_signals(problem) || !open_root(problem) ||
        !links_open(link_address, problem) || !executor_open(link_address, problem) || !http_open(problem))
        return false;
    initiators_open();
    queue_recover();
    if (!clients_open(problem))
        return false;
    if (landlock_version() == 0)
        service_log("Landlock is not available, so only pli360's own checks keep jobs from this host's files");
    service_log("serving %s with %zu initiator%s and %zu queued job%s", service.root, initiators.count,
                plural(initiators.count), queue.unfinished.count, plural(queue.unfinished.count));
    return true;
}

static void act_on_clock(void)
{
    static int64_t next;
    int64_t now = monotonic_time();
    if (now >= drain_deadline)
        initiators_interrupt("the service's time to drain ran out");
    if (now < next)
        return;
    next = now + SECOND;
    initiators_check_nodes();
    links_expire();
    queue_sweep();
}

static void take_turn(void)
{
    int tick = clients_connected() > 0 || initiators_busy() > 0 ? BUSY_TICK_MILLISECONDS : IDLE_TICK_MILLISECONDS;
    loop_take_round(http_timeout(tick));
    http_run();
    act_on_clock();
    initiators_launch();
    ledger_commit();
    links_flush();
    clients_flush();
}

static void stop(void)
{
    clients_close_door();
    for (int64_t deadline = monotonic_time() + TIME_TO_LEAVE; clients_connected() > 0 && monotonic_time() < deadline;)
        take_turn();
    http_close();
    ledger_close();
    unlink(ROOT_LINK);
    service_log("stopped, with %zu job%s still queued", queue.unfinished.count, plural(queue.unfinished.count));
    queue_release_memory();
}

bool service_run(const struct service_options *options, struct problem *problem)
{
    service = (struct service){ .options = *options, .started = milliseconds_of_day() };
    if (!start(problem))
        return false;
    initiators_launch();
    while (!service.draining || initiators_busy() > 0)
        take_turn();
    stop();
    return true;
}

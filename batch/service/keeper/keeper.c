#include "batch/service/keeper/keeper.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/exit_status.h"
#include "base/memory.h"
#include "batch/service/ending.h"
#include "batch/service/keeper/confined_job.h"
#include "batch/service/keeper/line.h"
#include "batch/service/root.h"
#include "control/children.h"

enum { TICK_MILLISECONDS = 50 };
enum { READING, WRITING };

/* A step may take ten seconds to write out what its cancelled tasks left. */
#define TIME_TO_STOP (15 * SECOND)
#define HEARTBEAT (500 * MILLISECOND)

struct keeper {
    struct confined_job job;
    int service, signals;
    int replies, results; /* this side of each pipe */
    pid_t child;
    int64_t started, next_heartbeat;
    int64_t kill_time;    /* 0 until the job has been told to stop */
    struct ending breach; /* its note is empty unless a limit was passed */
};

/* ---- Holding the job to its limits ---- */

static void stop_job(struct keeper *keeper)
{
    if (keeper->kill_time)
        return;
    keeper->kill_time = monotonic_time() + TIME_TO_STOP;
    if (keeper->child > 0)
        kill(keeper->child, SIGTERM);
}

static void note_breach(struct keeper *keeper, const char *code, uint64_t limit, const char *unit)
{
    if (!*keeper->breach.note)
        keeper->breach = ending_of_abend(code, "passed the limit of %lu %s", limit, unit);
    stop_job(keeper);
}

/* Temporary data sets lie in a folder of their own, and do not count. With `cut`, no file stays over the limit. */
static uint64_t measure_spool(const struct confined_job *job, bool cut)
{
    uint64_t total = 0;
    DIR *folder = opendir(job->spool);
    for (const struct dirent *name; folder && (name = readdir(folder));) {
        struct stat status;
        if (fstatat(dirfd(folder), name->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0 || !S_ISREG(status.st_mode))
            continue;
        total += (uint64_t)status.st_size;
        int file = cut && (uint64_t)status.st_size > job->limits.output
                       ? openat(dirfd(folder), name->d_name, O_WRONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC)
                       : -1;
        if (file >= 0 && ftruncate(file, (off_t)job->limits.output) != 0)
            perror("pli360: cannot cut a spool file to the limit");
        if (file >= 0)
            close(file);
    }
    if (folder)
        closedir(folder);
    return total;
}

static void check_output(struct keeper *keeper, bool has_ended)
{
    if (measure_spool(&keeper->job, has_ended) > keeper->job.limits.output)
        note_breach(keeper, "S722", keeper->job.limits.output, "bytes of output");
}

/* Returns false if the service is lost. */
static bool act_on_clock(struct keeper *keeper)
{
    int64_t now = monotonic_time();
    uint64_t longest = keeper->job.limits.elapsed_seconds;
    check_output(keeper, false);
    if (longest && now - keeper->started > (int64_t)longest * SECOND)
        note_breach(keeper, "S522", longest, "seconds of elapsed time");
    if (keeper->kill_time && now > keeper->kill_time)
        kill(keeper->child, SIGKILL);
    if (now < keeper->next_heartbeat)
        return true;
    keeper->next_heartbeat = now + HEARTBEAT;
    return frame_send(keeper->service, json_pack("{ss}", "kind", "hello"));
}

/* ---- Watching it ---- */

static bool take_message(struct keeper *keeper)
{
    json_t *message = frame_receive(keeper->service);
    if (!message)
        return false;
    if (strcmp(wire_string(message, "kind"), "cancel") == 0)
        stop_job(keeper);
    else
        dprintf(keeper->replies, "%s\n", wire_string(message, "text"));
    json_decref(message);
    return true;
}

/* Any signal but SIGCHLD is a cancel from the host or from Slurm. */
static void take_signals(struct keeper *keeper)
{
    for (struct signalfd_siginfo info; read(keeper->signals, &info, sizeof info) == sizeof info;)
        if (info.ssi_signo != SIGCHLD)
            stop_job(keeper);
}

/* Returns false, with the job killed, if the service is lost. */
static bool await_end(struct keeper *keeper, int *status)
{
    while (waitpid(keeper->child, status, WNOHANG) == 0) {
        struct pollfd sources[] = { { keeper->signals, POLLIN, 0 }, { keeper->service, POLLIN, 0 } };
        poll(sources, COUNT_OF(sources), TICK_MILLISECONDS);
        take_signals(keeper);
        if ((sources[1].revents && !take_message(keeper)) || !act_on_clock(keeper)) {
            kill(keeper->child, SIGKILL);
            return false;
        }
    }
    keeper->child = 0;
    return true;
}

static struct ending ending_of_result(const struct job_result *result)
{
    struct ending ending = { (enum outcome)MINIMUM(result->ending, JOB_CANCELLED), result->condition_code,
                             result->exit_status, "", "" };
    memcpy(ending.abend_code, result->abend_code, sizeof ending.abend_code - 1);
    return ending;
}

static struct ending find_ending(struct keeper *keeper, int status)
{
    struct job_result result;
    char death[DEATH_TEXT_SIZE];
    take_signals(keeper);
    check_output(keeper, true);
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGXCPU)
        note_breach(keeper, "S322", keeper->job.limits.cpu_seconds, "seconds of CPU");
    if (*keeper->breach.note)
        return keeper->breach;
    if (read(keeper->results, &result, sizeof result) == sizeof result)
        return ending_of_result(&result);
    if (keeper->kill_time)
        return ending_of(OUTCOME_CANCELLED, "cancelled by a signal to its keeper");
    return ending_of_abend("S0F1", "abended: its process %s", describe_death(status, death));
}

/* The service closes the link once it has the report. Leaving before that would look like a death. */
static void report(const struct keeper *keeper, struct ending ending)
{
    frame_send(keeper->service,
               json_pack("{ss si si si so so}", "kind", "end", "outcome", ending.outcome, "condition_code",
                         ending.condition_code, "exit_status", ending.exit_status, "abend_code",
                         wire_printable(ending.abend_code), "note", wire_printable(ending.note)));
    for (json_t *message; (message = frame_receive(keeper->service));)
        json_decref(message);
}

/* ---- Starting it ---- */

static int take_over_signals(sigset_t *earlier)
{
    static const int signals[] = { SIGCHLD, SIGINT, SIGTERM, SIGHUP };
    sigset_t taken;
    sigemptyset(&taken);
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        sigaddset(&taken, signals[i]);
        signal(signals[i], SIG_DFL);
    }
    signal(SIGPIPE, SIG_IGN);
    sigprocmask(SIG_BLOCK, &taken, earlier);
    return signalfd(-1, &taken, SFD_NONBLOCK | SFD_CLOEXEC);
}

static bool start_job(struct keeper *keeper)
{
    sigset_t earlier;
    int replies[2], results[2];
    pid_t parent = getpid();
    keeper->signals = take_over_signals(&earlier);
    if (keeper->signals < 0 || pipe2(replies, O_CLOEXEC) != 0 || pipe2(results, O_CLOEXEC | O_NONBLOCK) != 0 ||
        fcntl(replies[WRITING], F_SETFL, O_NONBLOCK) != 0 || (keeper->child = fork()) < 0)
        return false;
    keeper->replies = replies[WRITING];
    keeper->results = results[READING];
    if (keeper->child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        if (getppid() != parent)
            _exit(STATUS_ABEND);
        /* The job keeps both ends of the replies' pipe, so a task that is about to be killed never sees it end. */
        const int keepers_own[] = { keeper->service, keeper->signals, keeper->results };
        for (size_t i = 0; i < COUNT_OF(keepers_own); i++)
            close(keepers_own[i]);
        sigprocmask(SIG_SETMASK, &earlier, NULL);
        confined_job_run(&keeper->job, replies[READING], results[WRITING]);
    }
    keeper->started = monotonic_time();
    keeper->next_heartbeat = keeper->started + HEARTBEAT;
    return true;
}

static const char *node_name(char *name, size_t size)
{
    const char *of_slurm = getenv("SLURMD_NODENAME");
    return of_slurm ? of_slurm : gethostname(name, size - 1) == 0 ? name : "this host";
}

#define READ_LIMIT(name) keeper->job.limits.name = (uint64_t)wire_number(order, #name);

static void keep(struct keeper *keeper, struct arena *arena, const char *root, const json_t *order)
{
    int status = 0;
    JOB_LIMITS(READ_LIMIT)
    keeper->job.order = order;
    keeper->job.data_sets = arena_format(arena, "%s/" ROOT_DATA_SETS, root);
    keeper->job.spool = arena_format(arena, "%s/" ROOT_SPOOL "/%s", root, wire_string(order, "id"));
    if (!start_job(keeper))
        report(keeper, ending_of(OUTCOME_NOT_STARTED, "could not be started: %s", strerror(errno)));
    else if (await_end(keeper, &status))
        report(keeper, find_ending(keeper, status));
}

bool keeper_run(const char *root, keeper_configure *configure, struct problem *problem)
{
    char host[256] = "";
    struct keeper keeper = { .job.configure = configure };
    prctl(PR_SET_NAME, "pli360-keeper");
    if (!line_prepare(root, problem))
        return false;
    keeper.service =
        line_open(json_pack("{ss so}", "kind", "begin", "node", wire_printable(node_name(host, sizeof host))), problem);
    if (keeper.service < 0)
        return false;
    struct arena arena = { 0 };
    json_t *order = frame_receive(keeper.service);
    if (order)
        keep(&keeper, &arena, root, order);
    json_decref(order);
    arena_release(&arena);
    return true;
}

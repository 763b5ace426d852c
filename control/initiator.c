#include "control/initiator.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/memory.h"
#include "control/census.h"
#include "control/channel.h"
#include "control/children.h"
#include "shm/futex.h"
#include "task/process.h"

/* How long tasks get to come to rest before they are killed, and the last process to write out what they left. */
#define TIME_TO_REST (200 * MILLISECOND)
#define TIME_TO_FINISH (10 * SECOND)
enum { TIME_CHECK_MILLISECONDS = 50 };

enum { READING, WRITING };

/* A process runs one step at a time. */
static struct initiator {
    int signals, orders[2], notices[2];
    sigset_t callers_mask;
    struct sigaction callers_child_action;
    double time_limit, elapsed_limit;
    int64_t start;
    bool is_over;
    struct step_result *result;
} initiator;

static unsigned cores_available(void)
{
    cpu_set_t cores;
    long count = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : sysconf(_SC_NPROCESSORS_ONLN);
    return count > 0 ? (unsigned)count : 1;
}

struct step_settings step_settings_of(const struct step_options *options)
{
    unsigned cores = cores_available();
    return (struct step_settings){
        .engine = options->engine,
        .quick_path = options->sync == SYNC_QUICK,
        .may_spin = cores > 1,
        .cpus = options->cpus ? options->cpus : cores,
        .message_descriptor = options->message_descriptor ? options->message_descriptor : STDERR_FILENO,
    };
}

static void end_step(enum step_ending ending)
{
    if (!initiator.is_over)
        initiator.result->ending = ending;
    initiator.is_over = true;
}

static void fail_to_start(const char *what)
{
    problem_set(&initiator.result->problem, "cannot %s: %s", what, strerror(errno));
    end_step(STEP_NOT_STARTED);
}

/* ---- Starting processes ---- */

/* A terminal signals the whole process group, but only the initiator acts on it. A closed pipe and a file that has
 * grown too large are errors of the write. */
static void become_child(void)
{
    const int ignored[] = { SIGINT, SIGHUP, SIGPIPE, SIGXFSZ };
    for (size_t i = 0; i < COUNT_OF(ignored); i++)
        signal(ignored[i], SIG_IGN);
    signal(SIGTERM, SIG_DFL);
    sigprocmask(SIG_SETMASK, &initiator.callers_mask, NULL);
    close(initiator.signals);
    close(initiator.orders[READING]);
    close(initiator.notices[WRITING]);
}

/* As fork. */
static pid_t fork_process(unsigned number)
{
    pid_t child = child_fork(number);
    if (child == 0)
        become_child();
    return child;
}

static void start_major_task(void)
{
    pid_t child = fork_process(MAJOR_TASK);
    if (child == 0)
        process_run_major_task();
    if (child < 0)
        fail_to_start("start the major task");
}

/* The control task has a listener and a connection for each task. */
static void allow_many_descriptors(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

static void start_control_task(void)
{
    pid_t child = fork_process(CONTROL_PROCESS);
    if (child == 0) {
        allow_many_descriptors();
        control_run(initiator.orders[WRITING], initiator.notices[READING]);
    }
    if (child < 0)
        fail_to_start("start the control task");
}

/* Returns true if the major task has ended, and is waiting to run again. */
static bool answer_doorbell(void)
{
    eventfd_t rings;
    eventfd_read(board->doorbell, &rings);
    if (child_exists(CONTROL_PROCESS))
        return true;
    start_control_task();
    return false;
}

static void notify_control(unsigned number, int status)
{
    struct notice notice = { number, status };
    if (write(initiator.notices[WRITING], &notice, sizeof notice) != sizeof notice)
        fail_to_start("reach the control task");
}

static void obey(struct order order)
{
    if (order.kind == ORDER_KILL_PROCESS) {
        child_kill(order.number);
        return;
    }
    pid_t child = fork_process(order.number);
    if (child == 0)
        process_run_subtasks(order.number);
    if (child < 0 && board->settings.conductor)
        fail_to_start("start a task");
    else if (child < 0)
        notify_control(order.number, W_EXITCODE(EXIT_FAILURE, 0));
}

static void take_order(void)
{
    struct order order;
    if (read(initiator.orders[READING], &order, sizeof order) == sizeof order)
        obey(order);
}

/* ---- Reaping them ---- */

static void take_outcome(void)
{
    static const enum step_ending step_endings[] = {
        [TASK_RETURNED] = STEP_RETURNED, [TASK_EXITED] = STEP_STOPPED,   [TASK_STOPPED] = STEP_STOPPED,
        [TASK_FAILED] = STEP_FAILED,     [TASK_DETACHED] = STEP_ABENDED, [TASK_ABENDED] = STEP_ABENDED,
    };
    enum task_ending ending = board->outcome.ending;
    int32_t stop_code = board->stop_return_code;
    initiator.result->return_code = ending == TASK_STOPPED && stop_code ? stop_code : board->outcome.return_code;
    initiator.result->ending = step_endings[ending];
}

static void abend_for_death(unsigned number, int status)
{
    char death[DEATH_TEXT_SIZE];
    describe_death(status, death);
    if (number == CONTROL_PROCESS)
        board_message("the step abended: the control task %s", death);
    else if (number == MAJOR_TASK)
        board_message("the major task %s abended: its process %s", board->blocks[number].name, death);
    else
        board_message("the step abended: the process of task %s %s", board->blocks[number].name, death);
    end_step(STEP_ABENDED);
}

/* A step outlives the process of a subtask, except under a conductor. */
static void note_exit(unsigned number, int status)
{
    if (number > MAJOR_TASK && !board->settings.conductor) {
        notify_control(number, status);
    } else if (number == MAJOR_TASK && board->finished) {
        take_outcome();
        initiator.is_over = true;
    } else if (number == CONTROL_PROCESS && WIFEXITED(status) && WEXITSTATUS(status) == CONTROL_DEADLOCK) {
        end_step(STEP_DEADLOCKED);
    } else {
        abend_for_death(number, status);
    }
}

static void reap_the_dead(void)
{
    unsigned number;
    for (int status; !initiator.is_over && child_reap_any(&number, &status);)
        note_exit(number, status);
}

static bool is_attention(uint32_t number)
{
    const struct task_program *program = board->settings.program;
    return number == SIGINT && !initiator.is_over && !board->settings.conductor && program->takes_interrupt &&
           program->takes_interrupt();
}

/* Returns the first signal that cancels the step, or 0. */
static int read_signals(void)
{
    int cancelling = 0;
    for (struct signalfd_siginfo info; read(initiator.signals, &info, sizeof info) == sizeof info;)
        if (info.ssi_signo != SIGCHLD && !cancelling && !is_attention(info.ssi_signo))
            cancelling = (int)info.ssi_signo;
    return cancelling;
}

static void take_signals(void)
{
    int cancelling = read_signals();
    if (cancelling) {
        board_message("the step was cancelled by signal %d (%s)", cancelling, strsignal(cancelling));
        end_step(STEP_CANCELLED);
    }
    reap_the_dead();
}

static void check_time(void)
{
    if (initiator.time_limit > 0 && children_reaped_seconds() + children_living_seconds() > initiator.time_limit)
        board_message("the step abended: it passed its time limit of %g seconds of CPU", initiator.time_limit);
    else if (initiator.elapsed_limit > 0 &&
             (double)(monotonic_time() - initiator.start) / SECOND > initiator.elapsed_limit)
        board_message("the step abended: it had not ended after %g seconds", initiator.elapsed_limit);
    else
        return;
    end_step(STEP_OUT_OF_TIME);
}

static void supervise(void)
{
    bool is_timed = initiator.time_limit > 0 || initiator.elapsed_limit > 0;
    int64_t next_check = 0;
    while (!initiator.is_over) {
        struct pollfd sources[] = { { initiator.signals, POLLIN, 0 },
                                    { board->doorbell, POLLIN, 0 },
                                    { initiator.orders[READING], POLLIN, 0 } };
        poll(sources, COUNT_OF(sources), is_timed || census_taker ? TIME_CHECK_MILLISECONDS : -1);
        if (sources[0].revents)
            take_signals();
        else if (sources[1].revents && answer_doorbell())
            return;
        else if (sources[2].revents)
            take_order();
        if (!initiator.is_over && !child_exists(CONTROL_PROCESS))
            census_take_if_due();
        if (is_timed && !initiator.is_over && monotonic_time() >= next_check) {
            check_time();
            next_check = monotonic_time() + TIME_CHECK_MILLISECONDS * MILLISECOND / 2;
        }
    }
}

/* ---- Ending the step ---- */

static void nap(void)
{
    nanosleep(&(struct timespec){ .tv_nsec = MILLISECOND }, NULL);
}

/* A task that is killed at a safe point leaves no half-written line or record. The control task goes first, since it
 * clears attention words. */
static void bring_tasks_to_rest(void)
{
    int status;
    children_end(CONTROL_PROCESS, CONTROL_PROCESS);
    for (unsigned number = MAJOR_TASK; number <= board->highest_number; number++)
        board_call_task(number);
    int64_t deadline = monotonic_time() + TIME_TO_REST;
    for (unsigned number = MAJOR_TASK; number <= board->highest_number; number++)
        while (child_exists(number) && !board->blocks[number].at_rest && !board->blocks[number].outside &&
               !child_reap(number, &status) && monotonic_time() < deadline)
            nap();
}

/* Output that nobody reads can block this for ever, so it has a limit, and one more signal ends it. */
static void finish_for_the_dead(void)
{
    int status = 0;
    pid_t child = fork_process(MAJOR_TASK);
    if (child == 0)
        process_finish_step();
    int64_t deadline = monotonic_time() + TIME_TO_FINISH;
    while (child > 0 && !child_reap(MAJOR_TASK, &status) && monotonic_time() < deadline && !read_signals())
        nap();
    if (child < 0 || status != 0 || child_exists(MAJOR_TASK))
        board_message("the step's last output may not have been written");
    children_end(MAJOR_TASK, MAJOR_TASK);
}

static void wind_up(void)
{
    board->halting = true;
    if (!board->finished)
        bring_tasks_to_rest();
    children_end(CONTROL_PROCESS, TASK_NUMBER_LIMIT - 1);
    read_signals();
    if (!board->finished && board->blocks[MAJOR_TASK].process)
        finish_for_the_dead();
}

/* ---- The caller's own state ---- */

/* Under nohup, a hang-up is not a request to cancel. */
static bool take_over_signals(void)
{
    sigset_t taken;
    struct sigaction hang_up;
    sigemptyset(&taken);
    sigaddset(&taken, SIGCHLD);
    sigaddset(&taken, SIGINT);
    sigaddset(&taken, SIGTERM);
    if (sigaction(SIGHUP, NULL, &hang_up) == 0 && hang_up.sa_handler != SIG_IGN)
        sigaddset(&taken, SIGHUP);
    sigaction(SIGCHLD, &(struct sigaction){ .sa_handler = SIG_DFL }, &initiator.callers_child_action);
    sigprocmask(SIG_BLOCK, &taken, &initiator.callers_mask);
    initiator.signals = signalfd(-1, &taken, SFD_NONBLOCK | SFD_CLOEXEC);
    return initiator.signals >= 0;
}

static bool open_channels(void)
{
    board->doorbell = eventfd(0, EFD_CLOEXEC);
    board->mail.bell = eventfd(0, EFD_CLOEXEC);
    return board->doorbell >= 0 && board->mail.bell >= 0 && pipe2(initiator.orders, O_CLOEXEC) == 0 &&
           pipe2(initiator.notices, O_CLOEXEC) == 0;
}

static void restore_caller(void)
{
    const int descriptors[] = { initiator.signals,         board->doorbell,           board->mail.bell,
                                initiator.orders[READING], initiator.orders[WRITING], initiator.notices[READING],
                                initiator.notices[WRITING] };
    for (size_t i = 0; i < COUNT_OF(descriptors); i++)
        if (descriptors[i] >= 0)
            close(descriptors[i]);
    sigaction(SIGCHLD, &initiator.callers_child_action, NULL);
    sigprocmask(SIG_SETMASK, &initiator.callers_mask, NULL);
}

static void begin_run(struct step_result *result)
{
    *result = (struct step_result){ 0 };
    initiator.result = result;
    initiator.start = monotonic_time();
    children_reset_time();
}

static bool complete_run(void)
{
    struct step_result *result = initiator.result;
    supervise();
    if (initiator.is_over) {
        wind_up();
    } else {
        take_outcome();
        result->ending = board->deadlock_signature ? STEP_DEADLOCKED : result->ending;
    }
    result->cpu_seconds = children_reaped_seconds();
    result->elapsed_seconds = (double)(monotonic_time() - initiator.start) / SECOND;
    result->deadlock_signature = board->deadlock_signature;
    result->tasks = board->last_serial;
    return !initiator.is_over;
}

bool initiator_begin(const struct step_settings *settings, const struct step_options *options,
                     struct step_result *result)
{
    initiator = (struct initiator){ .orders = { -1, -1 },
                                    .notices = { -1, -1 },
                                    .time_limit = options->time_limit,
                                    .elapsed_limit = options->elapsed_limit };
    begin_run(result);
    fflush(NULL);
    bool has_signals = take_over_signals();
    board_create(settings);
    if (open_channels() && has_signals)
        start_major_task();
    else
        fail_to_start("start the step");
    return complete_run();
}

bool initiator_run_again(struct step_result *result)
{
    begin_run(result);
    board_begin_run();
    futex_advance(&board->runs, 1);
    return complete_run();
}

void initiator_end(void)
{
    children_end(CONTROL_PROCESS, TASK_NUMBER_LIMIT - 1);
    initiator.result = NULL;
    restore_caller();
}

void initiator_run(const struct step_settings *settings, const struct step_options *options, struct step_result *result)
{
    initiator_begin(settings, options, result);
    initiator_end();
}

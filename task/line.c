/* A task's line to the control task: over nng, or by mailbox. Only the thread that runs the task uses it. */
#include <sys/eventfd.h>
#include <unistd.h>

#include "proto/transport.h"
#include "shm/futex.h"
#include "task/process.h"
#include "task/self.h"

/* How long a process that has lost its line leaves the initiator to say why. */
#define TIME_TO_BE_KILLED (500 * MILLISECOND)

static struct client line;
static bool is_connected;

/* Once the step is halting, the process stays here until the initiator kills it. */
static void rest_if_halting(void)
{
    while (board->halting) {
        self.block->at_rest = true;
        pause();
    }
}

/* If the control task has died, the initiator says so, and is about to kill this process. */
static _Noreturn void give_up(const struct problem *problem)
{
    if (is_connected)
        nanosleep(&(struct timespec){ .tv_nsec = TIME_TO_BE_KILLED }, NULL);
    rest_if_halting();
    board_message("a task's process cannot reach the control task: %s", problem->text);
    _exit(PROCESS_CUT_OFF);
}

/* A step that never needs a control task never has one. */
static void await_control_task(void)
{
    if (self.number == MAJOR_TASK && !self.block->listening)
        eventfd_write(board->doorbell, 1);
    while (!self.block->listening)
        futex_sleep(&self.block->listening, 0, FOR_EVER);
}

/* A process that never needs nng never starts it. One that cannot, for want of threads, still has its mailbox. */
static bool uses_mailbox(void)
{
    static bool has_no_line;
    struct problem problem;
    if (board->settings.conductor || board->is_busy || has_no_line)
        return true;
    if (is_connected)
        return false;
    is_connected = client_connect(&line, self.block->address, &problem);
    if (is_connected)
        client_send_without_limit(&line);
    else if (!board->settings.quick_path)
        give_up(&problem);
    return has_no_line = !is_connected;
}

struct message exchange(const struct message *request)
{
    struct message reply;
    struct problem problem;
    self.block->at_rest = true;
    rest_if_halting();
    await_control_task();
    if (uses_mailbox() ? !mailbox_exchange(&board->mail, self.number, request, &reply, &problem)
                       : !client_exchange(&line, request, &reply, &problem))
        give_up(&problem);
    self.block->at_rest = false;
    rest_if_halting();
    return reply;
}

struct message ask(const struct message *request)
{
    for (;;) {
        struct message reply = exchange(request);
        if (reply.kind != MESSAGE_END)
            return reply;
        board->settings.program->end((enum task_ending)reply.ending);
    }
}

struct message ask_from_place(struct message request)
{
    char place[TASK_PLACE_SIZE] = "";
    board->settings.program->describe_place(place);
    request.place = message_string_of(place);
    return ask(&request);
}

void task_give_way(void)
{
    ask(&(struct message){ .kind = MESSAGE_CHECK_IN, .may_end = true });
}

void task_safe_point(void)
{
    if (!self.block->attention || self.is_last)
        return;
    struct operation operation = { .kind = OPERATION_HELD };
    report_before(&operation);
    task_give_way();
    report_after(&operation, 0);
}

#include "task/process.h"

#include <string.h>
#include <sys/eventfd.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "shm/futex.h"
#include "shm/getmain.h"
#include "shm/system_area.h"
#include "task/self.h"
#include "task/system_link.h"

struct self self;

unsigned task_number(void)
{
    return self.number;
}

uint32_t task_serial(void)
{
    return self.block->serial;
}

const char *task_name(void)
{
    return self.block->name;
}

uint32_t task_event(void)
{
    return self.block->event;
}

void **task_anchor(void)
{
    return &self.block->anchor;
}

/* ---- Running tasks ---- */

/* The control task clears the attention word as it answers. */
static void on_safe_point(struct cpu *cpu)
{
    (void)cpu;
    task_safe_point();
}

static struct cpu *start_process(unsigned number)
{
    static struct cpu_services services;
    self = (struct self){ .number = number, .block = &board->blocks[number] };
    self.block->process = getpid();
    services = *board->settings.program->cpu_services;
    services.safe_point = on_safe_point;
    if (board->settings.conductor)
        services.access = board->settings.conductor->access;
    struct cpu_storage storage = { shm.window, shm.read_only_start, shm.read_only_end, shm.end };
    return cpu_create(storage, board->settings.engine, &services, &self.block->attention);
}

static void revoke_start(const struct task_start *start)
{
    if (board->settings.program->revoke)
        board->settings.program->revoke(start);
}

void withdraw_offered_start(void)
{
    struct task_start *start = atomic_exchange(&self.block->offered_start, NULL);
    if (start)
        revoke_start(start);
    system_free(start);
}

static void begin_task(void)
{
    self.attaching_blocks.count = 0;
    self.holds_in_use = self.unlisted_holds = self.quick_returns = 0;
    self.last_controlled_deq = 0;
    getmain_begin_task(self.number);
}

/* What the last task left in the registers must not show in this one. */
static void clear_registers(struct cpu *cpu)
{
    memset(cpu->gpr, 0, sizeof cpu->gpr);
    memset(cpu->fpr, 0, sizeof cpu->fpr);
    cpu->condition_code = 0;
}

static struct task_outcome run_task(struct cpu *cpu)
{
    struct operation operation = { .kind = OPERATION_RUN };
    prctl(PR_SET_NAME, task_name());
    begin_task();
    clear_registers(cpu);
    report_before(&operation);
    struct task_outcome outcome = board->settings.program->run(cpu, self.block->start);
    withdraw_offered_start();
    task_detach(EVERY_BLOCK);
    if (system_link)
        system_link->end_task();
    report_after(&operation, outcome.ending);
    return outcome;
}

static struct task_outcome recover_task(struct cpu *cpu)
{
    begin_task();
    withdraw_offered_start();
    board->settings.program->recover(cpu);
    report_after(&(struct operation){ .kind = OPERATION_RUN }, TASK_ABENDED);
    return (struct task_outcome){ .ending = TASK_ABENDED };
}

static struct task_outcome obey(enum message_kind order, struct cpu *cpu)
{
    if (order == MESSAGE_START)
        return run_task(cpu);
    if (order == MESSAGE_RECOVER)
        return recover_task(cpu);
    begin_task();
    revoke_start(self.block->start);
    return (struct task_outcome){ .ending = TASK_DETACHED };
}

static void await_next_run(void)
{
    uint32_t runs = board->runs;
    exchange(&(struct message){ .kind = MESSAGE_ENDED });
    board->finished = true;
    eventfd_write(board->doorbell, 1);
    while (board->runs == runs)
        futex_sleep(&board->runs, runs, FOR_EVER);
}

void process_run_major_task(void)
{
    for (struct cpu *cpu = start_process(MAJOR_TASK);; await_next_run()) {
        board->outcome = run_task(cpu);
        board->settings.program->finish(cpu, true);
        if (!board->settings.conductor)
            break;
    }
    board->finished = true;
    _exit(0);
}

void process_run_subtasks(unsigned number)
{
    struct message request = { .kind = MESSAGE_READY };
    prctl(PR_SET_NAME, "pli360-idle");
    for (struct cpu *cpu = start_process(number);;) {
        struct task_outcome outcome = obey(exchange(&request).kind, cpu);
        prctl(PR_SET_NAME, "pli360-idle");
        request = (struct message){ .kind = MESSAGE_ENDED, .ending = outcome.ending, .code = outcome.return_code };
    }
}

void process_finish_step(void)
{
    struct cpu *cpu = start_process(MAJOR_TASK);
    self.is_last = true;
    begin_task();
    board->settings.program->finish(cpu, false);
    _exit(0);
}

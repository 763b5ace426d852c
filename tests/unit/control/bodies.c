#include "tests/unit/control/bodies.h"

#include <errno.h>
#include <setjmp.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/codepage.h"
#include "control/trace.h"
#include "shm/ecb.h"
#include "shm/system_area.h"

enum { VARIABLE_SIZE = 32, VARIABLE_COUNT = 2048 };

struct task_start {
    task_body *body;
    long argument;
};

struct notes *notes;
void (*at_end)(void);

static task_body *major_body;
static jmp_buf way_out;
static struct task_outcome outcome;
static bool is_ending;

void end_with(enum task_ending ending, int32_t return_code)
{
    outcome = (struct task_outcome){ ending, return_code };
    longjmp(way_out, 1);
}

void note_failure(const char *file, int line, const char *condition)
{
    if (!notes->failure[0])
        snprintf(notes->failure, sizeof notes->failure, "%s:%d: %s", file, line, condition);
    end_with(TASK_STOPPED, 0);
}

static struct task_outcome run(struct cpu *cpu, const struct task_start *start)
{
    (void)cpu;
    outcome = (struct task_outcome){ TASK_RETURNED, 0 };
    is_ending = false;
    at_end = NULL;
    if (!setjmp(way_out)) {
        if (start)
            start->body(start->argument);
        else
            major_body(0);
    }
    is_ending = true;
    task_detach(EVERY_BLOCK);
    if (at_end)
        at_end();
    return outcome;
}

static void end(enum task_ending ending)
{
    if (!is_ending)
        end_with(ending, 0);
}

static const char *major_task_name(void)
{
    return "MAJOR";
}

static void describe_place(char place[TASK_PLACE_SIZE])
{
    snprintf(place, TASK_PLACE_SIZE, "line %u", task_serial());
}

static void count_revoked(const struct task_start *start)
{
    (void)start;
    notes->revoked++;
}

static void recover(struct cpu *cpu)
{
    (void)cpu;
    is_ending = true;
    notes->recovered++;
    if (notes->recovery_fails)
        _exit(1);
}

static void finish(struct cpu *cpu, bool in_order)
{
    (void)cpu;
    *(in_order ? &notes->finished_in_order : &notes->finished_after_kill) = true;
}

static const struct task_program program = {
    .cpu_services = &(const struct cpu_services){ 0 },
    .major_task_name = major_task_name,
    .run = run,
    .end = end,
    .describe_place = describe_place,
    .revoke = count_revoked,
    .recover = recover,
    .finish = finish,
};

static void clear_notes(void)
{
    if (!notes)
        notes = mmap(NULL, sizeof *notes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    memset(notes, 0, sizeof *notes);
}

struct step_result run_trial(task_body *major, struct trial trial)
{
    struct step_result result;
    struct problem problem;
    clear_notes();
    ck_assert(shm_create(trial.options.region ? trial.options.region : 64 << 20, &problem));
    ck_assert(shm_lay_out(1, 2 * VARIABLE_SIZE * VARIABLE_COUNT, &problem) && shm_seal(&problem));
    int messages = trial.options.message_descriptor = memfd_create("messages", MFD_CLOEXEC);
    struct step_settings settings = step_settings_of(&trial.options);
    settings.program = &program;
    settings.observer = trial.options.trace_path ? &trace_observer : trial.observer;
    settings.subtask_limit = trial.subtask_limit ? trial.subtask_limit : 1000;
    major_body = major;
    ck_assert(!trial.options.trace_path || trace_open(trial.options.trace_path, &problem));
    trace_begin_run("trial", monotonic_time);
    initiator_run(&settings, &trial.options, &result);
    ck_assert(!trial.options.trace_path || trace_close(&problem));
    shm_destroy();
    ck_assert_int_ge(pread(messages, notes->messages, sizeof notes->messages - 1, 0), 0);
    close(messages);
    ck_assert_msg(!notes->failure[0], "%s\n%s", notes->failure, notes->messages);
    ck_assert(!trial.callers_child || waitpid(trial.callers_child, NULL, 0) == trial.callers_child);
    ck_assert_msg(waitpid(-1, NULL, WNOHANG) < 0 && errno == ECHILD, "a process is left");
    return result;
}

void run_both_ways(task_body *major, unsigned cpus)
{
    for (enum sync_mode sync = SYNC_QUICK; sync <= SYNC_CONTROL; sync++) {
        struct step_result result = run_trial(major, (struct trial){ .options = { .sync = sync, .cpus = cpus } });
        ck_assert_str_eq(notes->messages, "");
        ck_assert_int_eq(result.ending, STEP_RETURNED);
        ck_assert(notes->finished_in_order && !notes->finished_after_kill);
    }
}

uint32_t event(unsigned index)
{
    return shm.read_only_end + VARIABLE_SIZE * index;
}

uint32_t variable(unsigned index)
{
    return event(VARIABLE_COUNT + index);
}

int status_of(uint32_t event_address)
{
    return (int16_t)guest_load_halfword(event_address + EVENT_STATUS);
}

enum attach_result try_attach(task_body *body, long argument, struct attach options)
{
    options.start = system_allocate(sizeof *options.start);
    *options.start = (struct task_start){ body, argument };
    options.name = options.name ? options.name : "WORKER";
    options.block = options.block ? options.block : SOME_BLOCK;
    return task_attach(&options);
}

void attach_at(task_body *body, long argument, uint32_t event_address, int32_t priority)
{
    struct attach options = { .event = event_address, .has_priority = true, .priority = priority };
    EXPECT(try_attach(body, argument, options) == ATTACHED);
}

void attach(task_body *body, long argument, uint32_t event_address)
{
    attach_at(body, argument, event_address, 0);
}

void wait_for(uint32_t event_address)
{
    task_wait(&(struct awaited){ event_address, 0 }, 1, 1);
}

void wait_for_range(unsigned first, unsigned count, unsigned needed)
{
    static struct awaited events[VARIABLE_COUNT];
    for (unsigned i = 0; i < count; i++)
        events[i] = (struct awaited){ event(first + i), 0 };
    task_wait(events, count, needed);
}

static struct resource resource_named(const char *name)
{
    static uint8_t rname[RNAME_LIMIT];
    struct resource resource = { .rname = rname, .rname_length = (uint32_t)strlen(name) };
    ebcdic_fill(resource.qname, QNAME_LENGTH, "TEST");
    ebcdic_fill(rname, resource.rname_length, name);
    return resource;
}

enum enq_result enq(const char *name, unsigned options)
{
    struct resource resource = resource_named(name);
    return task_enq(&resource, options);
}

bool deq(const char *name)
{
    struct resource resource = resource_named(name);
    return task_deq(&resource);
}

void mark(char letter)
{
    notes->trail[notes->trail_length++] = letter;
}

void spin_for_ever(void)
{
    for (;;)
        task_safe_point();
}

void await_blocked(unsigned count)
{
    for (;;) {
        unsigned blocked = 0;
        for (unsigned number = MAJOR_TASK; number <= board->highest_number; number++)
            blocked += number != task_number() && board->blocks[number].is_waiting;
        if (blocked >= count)
            return;
        task_delay(1);
    }
}

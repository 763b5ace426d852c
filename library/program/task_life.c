/* A task from its start block to its end. */
#include <stdio.h>
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "library/assembler/assembler.h"
#include "library/checkpoint/checkpoint.h"
#include "library/computation/random.h"
#include "library/condition/on_context.h"
#include "library/condition/on_unit.h"
#include "library/diagnosis/attention.h"
#include "library/diagnosis/diagnosis.h"
#include "library/file/file.h"
#include "library/file/open.h"
#include "library/program/activation.h"
#include "library/program/ending.h"
#include "library/program/foreign_caller.h"
#include "library/program/host_calls.h"
#include "library/program/parm.h"
#include "library/program/place.h"
#include "library/program/program.h"
#include "library/program/stack.h"
#include "library/tasking/lineage.h"
#include "library/tasking/tasking.h"
#include "shm/getmain.h"
#include "shm/shm.h"
#include "shm/system_area.h"

enum { ARGUMENT_LIMIT = 1024, ONCODE_NO_STORAGE_FOR_TASK = 3909 };

/* The pointers lead into the same block. */
struct task_start {
    struct entry_value entry;
    uint32_t argument_bytes;
    const uint8_t *arguments, *pseudo_registers;
    const void *on_units, *files;
    struct lineage lineage;
};

static struct {
    struct task_outcome outcome;
    bool ending;
} life;

int32_t task_return_code(void)
{
    return life.outcome.return_code;
}

void task_set_return_code(int32_t code)
{
    life.outcome.return_code = code;
}

uint32_t entry_set_return_code(const uint32_t *argument)
{
    task_set_return_code((int32_t)argument[0]);
    return 0;
}

uint32_t entry_return_code(const uint32_t *argument)
{
    (void)argument;
    return (uint32_t)task_return_code();
}

static uint32_t argument_list_length(uint32_t list)
{
    uint32_t count = 0;
    while (list && count < ARGUMENT_LIMIT && !(guest_word(list + 4 * count++) & LAST_ARGUMENT))
        continue;
    return 4 * count;
}

static void *carve(uint8_t **next, size_t size)
{
    void *part = *next;
    *next += round_up(size, sizeof(void *));
    return part;
}

struct task_start *program_prepare_subtask(struct entry_value entry, uint32_t arguments)
{
    uint32_t argument_bytes = argument_list_length(arguments), prv_length = loaded_program.module.prv_length;
    const uint8_t *list = guest_readable(arguments, argument_bytes);
    const uint8_t *prv = guest_readable(guest_word(runtime.tca + TCA_PSEUDO_REGISTERS), prv_length);
    size_t unit_bytes = on_units_inheritance_size(), file_bytes = files_inheritance_size();
    uint8_t *next = system_allocate(sizeof(struct task_start) + argument_bytes + prv_length + unit_bytes + file_bytes +
                                    4 * sizeof(void *));
    if (!next)
        raise_error(ONCODE_NO_STORAGE_FOR_TASK, "there is no storage for another task");
    struct task_start *start = carve(&next, sizeof *start);
    void *on_units = carve(&next, unit_bytes), *files = carve(&next, file_bytes);
    on_units_bequeath(on_units);
    files_bequeath(files);
    *start = (struct task_start){ entry, argument_bytes, .on_units = on_units, .files = files,
                                  .lineage = lineage_bequeath() };
    start->arguments = memcpy(carve(&next, argument_bytes), list, argument_bytes);
    start->pseudo_registers = memcpy(carve(&next, prv_length), prv, prv_length);
    return start;
}

void program_revoke_subtask(const struct task_start *start)
{
    files_revoke(start->files);
}

/* A main program that is not PL/I leaves its return code in R15. */
static void take_main_result(uint32_t r15)
{
    if (!loaded_program.main_is_pli && !life.ending)
        life.outcome.return_code = r15 & 0xFFF;
}

/* A stack starts with the TCA, the PRV, the first procedure's arguments, and a DSA for its caller. */
static bool run_first_procedure(const struct task_start *start)
{
    uint32_t prv_length = loaded_program.module.prv_length;
    uint32_t list = TCA_SIZE + prv_length;
    uint32_t dsa = (uint32_t)round_up(list + (start ? start->argument_bytes : parm_size()), 8);
    uint32_t tca = runtime.tca = stack_begin(dsa + DSA_HEADER_SIZE);
    if (!tca)
        return false;
    uint8_t *base = memset(runtime.storage.window + tca, 0, dsa + DSA_HEADER_SIZE);
    store32(base + TCA_PSEUDO_REGISTERS, tca + TCA_SIZE);
    store32(base + TCA_STACK_OVERFLOW, CPU_HOST_CALLS + 4 * HOST_CALL_STACK_OVERFLOW);
    store32(base + dsa + DSA_NEXT_AVAILABLE, tca + dsa + DSA_HEADER_SIZE);
    stack_select(tca);
    if (start) {
        memcpy(base + TCA_SIZE, start->pseudo_registers, prv_length);
        for (uint32_t at = 0; at < start->argument_bytes; at += 4)
            store32(base + list + at, own_pseudo_register(load32(start->arguments + at)));
        activation_run_first(start->entry, start->argument_bytes ? tca + list : 0, tca + dsa);
        return true;
    }
    parm_build(tca + list);
    take_main_result(activation_run_first((struct entry_value){ loaded_program.main, 0 }, tca + list, tca + dsa));
    return true;
}

static void run_from_start(const struct task_start *start)
{
    if (!run_first_procedure(start)) {
        runtime_message("task %s abends: the region has no room for its stack; raise --region", task_name());
        life.outcome.ending = TASK_ABENDED;
    }
}

static void run_from_checkpoint(void)
{
    struct problem problem;
    getmain_release_task(MAJOR_TASK);
    getmain_begin_task(MAJOR_TASK);
    if (checkpoint_restore(&problem)) {
        take_main_result(activation_resume());
        return;
    }
    files_salvage();
    runtime_message("the step cannot restart: %s", problem.text);
    life.outcome.ending = TASK_ABENDED;
}

static void begin_life(const struct task_start *start)
{
    life.outcome = (struct task_outcome){ TASK_RETURNED, 0 };
    life.ending = false;
    on_units_begin_task(start ? start->on_units : NULL);
    lineage_begin_task(start ? &start->lineage : NULL);
    on_context_begin_task();
    random_begin_task();
    assembler_begin_task();
    open_begin_task();
    files_begin_task(start ? start->files : NULL);
}

/* Before a restart the files are abandoned, so that they replace nothing. */
static void end_life(void)
{
    life.ending = true;
    life.outcome.ending = assembler_end_task(life.outcome.ending);
    tasking_end_task();
    if (checkpoint_restart_is_due()) {
        files_salvage();
        return;
    }
    if (runtime.major)
        diagnosis_end_step();
    if (!files_end_task() && life.outcome.ending != TASK_ABENDED)
        life.outcome.ending = TASK_FAILED;
}

static struct task_outcome run_task(struct cpu *cpu, const struct task_start *start)
{
    runtime.cpu = cpu;
    runtime.major = !start;
    cpu->ieee_mask = IEEE_INVALID | IEEE_DIVISION_BY_ZERO | IEEE_OVERFLOW | IEEE_UNDERFLOW;
    do {
        begin_life(start);
        diagnosis_begin_task();
        if (checkpoint_restart_is_due())
            run_from_checkpoint();
        else
            run_from_start(start);
        end_life();
    } while (checkpoint_restart_is_due());
    return life.outcome;
}

static _Noreturn void end_whole_task(enum task_ending ending)
{
    life.ending = true;
    life.outcome.ending = ending;
    task_announce_ending(ending);
    activation_leave_all();
}

_Noreturn void task_end(enum task_ending ending)
{
    foreign_caller_take_ending(ending);
    end_whole_task(ending);
}

static void describe_place(char place[TASK_PLACE_SIZE])
{
    place_describe(runtime.cpu->instruction_address, place, TASK_PLACE_SIZE);
}

static _Noreturn void end_with_reason(enum task_ending ending, const char *verb, const char *reason)
{
    char place[TASK_PLACE_SIZE];
    describe_place(place);
    life.ending = true;
    runtime_message("task %s %s in %s: %s", task_name(), verb, place, reason);
    end_whole_task(ending);
}

_Noreturn void task_fail(const char *reason)
{
    end_with_reason(TASK_FAILED, "ends in ERROR", reason);
}

_Noreturn void task_abend(const char *reason)
{
    end_with_reason(TASK_ABENDED, "abends", reason);
}

static void end_on_request(enum task_ending ending)
{
    if (!life.ending)
        end_whole_task(ending);
}

uint32_t entry_stop(const uint32_t *argument)
{
    (void)argument;
    raise_plain(CONDITION_FINISH);
    task_end(TASK_STOPPED);
}

uint32_t entry_exit(const uint32_t *argument)
{
    (void)argument;
    if (runtime.major)
        raise_plain(CONDITION_FINISH);
    task_end(TASK_EXITED);
}

static const char *major_task_name(void)
{
    static struct place place;
    if (place_find(loaded_program.main + 1, &place))
        return place.procedure;
    const struct loaded_section *section = loader_section_at(&loaded_program.module, loaded_program.main);
    return section && section->name[0] ? section->name : "MAIN";
}

static void recover_task(struct cpu *cpu)
{
    runtime.cpu = cpu;
    life.ending = true;
    tasking_recover_task();
    files_recover_task();
}

static void finish_step(struct cpu *cpu, bool in_order)
{
    (void)in_order;
    runtime.cpu = cpu;
    life.ending = true;
    files_salvage();
}

const struct task_program library_task_program = {
    .cpu_services = &library_cpu_services,
    .major_task_name = major_task_name,
    .run = run_task,
    .end = end_on_request,
    .describe_place = describe_place,
    .takes_interrupt = attention_takes_interrupt,
    .revoke = program_revoke_subtask,
    .recover = recover_task,
    .finish = finish_step,
};

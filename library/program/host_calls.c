#include "library/program/host_calls.h"

#include <string.h>

#include "library/assembler/assembler.h"
#include "library/condition/interruption.h"
#include "library/diagnosis/waiting_tasks.h"
#include "library/program/place.h"
#include "library/program/stack.h"

_Static_assert((int)HOST_CALL_COUNT <= (int)CPU_HOST_CALL_LIMIT, "too many entries");

static inline void call_entry(struct cpu *cpu, uint32_t (*function)(const uint32_t *), unsigned count)
{
    uint32_t arguments[ENTRY_ARGUMENT_LIMIT];
    const uint8_t *list = guest_readable(cpu->gpr[REGISTER_ARGUMENTS], 4 * count);
#pragma GCC unroll 16
    for (unsigned i = 0; i < count; i++)
        arguments[i] = load32(list + 4 * i);
    cpu->gpr[REGISTER_ENTRY] = function(count ? arguments : NULL);
}

static inline bool is_noted_wait(enum library_entry entry)
{
    return (entry == LIBRARY_WAIT || entry == LIBRARY_DELAY || entry == LIBRARY_ENQ) && tasks_note_their_waits;
}

#define HOST_CALL(enumerator, name, function, count, effects) \
    static void call_##enumerator(struct cpu *cpu)            \
    {                                                         \
        if (is_noted_wait(LIBRARY_##enumerator))              \
            waiting_task_enter();                             \
        call_entry(cpu, function, count);                     \
        if (is_noted_wait(LIBRARY_##enumerator))              \
            waiting_task_leave();                             \
    }
LIBRARY_ENTRIES(HOST_CALL)

static void call_stack_overflow(struct cpu *cpu)
{
    uint32_t size = cpu->gpr[0], earlier = prologue_without_dsa;
    if (size & STACK_FOR_DSA)
        prologue_without_dsa = cpu->instruction_address;
    cpu->gpr[REGISTER_ENTRY] = stack_room(size & ~(uint32_t)STACK_FOR_DSA);
    prologue_without_dsa = earlier;
}

#define ROW(enumerator, ...) call_##enumerator,
static cpu_host_call *const host_calls[HOST_CALL_COUNT] = { LIBRARY_ENTRIES(ROW) call_stack_overflow };

static const char *procedure_name(struct cpu *cpu, uint32_t address)
{
    (void)cpu;
    static struct place place;
    return place_find(address + 1, &place) ? place.procedure : NULL;
}

const struct cpu_services library_cpu_services = {
    .program_interruption = handle_program_interruption,
    .supervisor_call = handle_supervisor_call,
    .procedure_name = procedure_name,
    .host_calls = host_calls,
    .host_call_count = HOST_CALL_COUNT,
};

uint32_t host_call_address(const char *name)
{
    for (uint32_t entry = 0; entry < LIBRARY_ENTRY_COUNT; entry++)
        if (strcmp(name, library_entries[entry].external_name) == 0)
            return CPU_HOST_CALLS + 4 * entry;
    return 0;
}

/* The ways into, out of and between translated regions. */
#include <string.h>

#include "base/memory.h"
#include "cpu360/translator/host.h"

static const uint8_t callee_saved[] = { RBX, RBP, R12, R13, R14, R15 };

static void move_floating(struct x86_assembler *x, unsigned host, struct x86_operand home, bool load)
{
    x86_rotate(x, host, load ? home : reg(host), load ? TURN : TURN_BACK);
    if (!load)
        x86_move(x, 8, home, reg(host));
}

/* Loads or stores the registers that `map` has and `other` has not in the same place. */
static void move_registers(struct x86_assembler *x, const struct register_map *map, const struct register_map *other,
                           bool load)
{
    for (unsigned number = 0; number < 16; number++) {
        unsigned general = map->general[number], floating = map->general[FIRST_FLOATING + number];
        struct x86_operand word = displaced(PROCESSOR_FIELD(cpu.gpr), 4 * number);
        struct x86_operand doubleword = displaced(PROCESSOR_FIELD(cpu.fpr), 8 * number);
        if (general != NO_REGISTER && general != other->general[number])
            x86_move(x, 4, load ? reg(general) : word, load ? word : reg(general));
        if (floating != NO_REGISTER && floating != other->general[FIRST_FLOATING + number])
            move_floating(x, floating, doubleword, load);
        unsigned size = has_register(map->left_halves, number) ? 4 : 8;
        if (map->vector[number] != NO_REGISTER && map->vector[number] != other->vector[number])
            x86_vex(x, load ? X86_MOVD_LOAD : X86_MOVD_STORE, size, map->vector[number], 0,
                    displaced(doubleword, 8 - size));
    }
}

static bool has_vectors(const struct register_map *map)
{
    return memcmp(map->vector, empty_map.vector, sizeof map->vector) != 0;
}

void generate_change_of_map(struct x86_assembler *x, const struct register_map *from, const struct register_map *to)
{
    move_registers(x, from, to, false);
    move_registers(x, to, from, true);
    if (has_vectors(to) && !has_vectors(from)) {
        x86_vex(x, X86_MOVD_LOAD, 8, WORD_REVERSAL, 0, PROCESSOR_FIELD(host.word_reversal));
        x86_vex(x, X86_MOVD_LOAD, 8, DOUBLEWORD_REVERSAL, 0, PROCESSOR_FIELD(host.doubleword_reversal));
    }
}

/* Changing the masks is slow, so they stay as they are while C code runs, until that has an exception. */
static void generate_unmasking(struct x86_assembler *x, x86_label back)
{
    x86_move(x, 4, PROCESSOR_FIELD(host.temporary), immediate(HOST_IEEE_UNMASKED));
    x86_load_mxcsr(x, PROCESSOR_FIELD(host.temporary));
    x86_move(x, 1, PROCESSOR_FIELD(host.must_unmask), immediate(false));
    x86_jump(x, ALWAYS, back);
}

static void jump_if_masked(struct x86_assembler *x, x86_label unmask)
{
    x86_arithmetic(x, X86_CMP, 1, PROCESSOR_FIELD(host.must_unmask), immediate(false));
    x86_jump(x, IF_NOT_EQUAL, unmask);
}

void generate_function_call(struct x86_assembler *x, const struct register_map *map)
{
    x86_label unmask = x86_new_label(x), back = x86_new_label(x);
    generate_change_of_map(x, map, &empty_map);
    x86_move(x, 8, reg(RDI), reg(RBP));
    x86_move(x, 8, reg(RSI), reg(RCX));
    x86_push(x, RAX);
    x86_indirect(x, X86_CALL, reg(RAX));
    x86_pop(x, reg(RCX));
    generate_change_of_map(x, &empty_map, map);
    jump_if_masked(x, unmask);
    x86_bind(x, back);
    x86_byte(x, X86_RET);
    x86_bind(x, unmask);
    generate_unmasking(x, back);
}

void generate_poll(struct x86_assembler *x, const struct cpu *cpu, x86_label wanted)
{
    bool is_near = x86_is_nearby(x, cpu->attention);
    if (!is_near)
        x86_move(x, 8, reg(RAX), PROCESSOR_FIELD(cpu.attention));
    x86_arithmetic(x, X86_CMP, 4, is_near ? nearby(cpu->attention) : memory(RAX, 0), immediate(0));
    x86_jump(x, IF_NOT_EQUAL, wanted);
}

/* A guest's return is a host's return. One that finds no call of its own on the stack comes back to this loop. */
static void generate_enter(struct x86_assembler *x, x86_label look_up)
{
    x86_label again = x86_new_label(x), unmask = x86_new_label(x);
    for (size_t i = 0; i < COUNT_OF(callee_saved); i++)
        x86_push(x, callee_saved[i]);
    x86_move(x, 8, reg(RBP), reg(RDI));
    x86_move(x, 8, PROCESSOR_FIELD(host.stack), reg(RSP));
    generate_change_of_map(x, &empty_map, &standard_map);
    x86_move(x, 4, reg(RDX), PROCESSOR_FIELD(cpu.instruction_address));
    jump_if_masked(x, unmask);
    x86_bind(x, again);
    x86_call(x, look_up);
    x86_jump(x, ALWAYS, again);
    x86_bind(x, unmask);
    generate_unmasking(x, again);
}

static void generate_return_from_enter(struct x86_assembler *x)
{
    x86_move(x, 8, reg(RSP), PROCESSOR_FIELD(host.stack));
    for (size_t i = COUNT_OF(callee_saved); i-- > 0;)
        x86_pop(x, reg(callee_saved[i]));
    x86_byte(x, X86_RET);
}

void generate_table_index(struct x86_assembler *x, uint32_t first, unsigned shift, uint32_t count, x86_label outside)
{
    x86_load_address(x, 4, RAX, memory(RDX, -(int64_t)first));
    x86_shift(x, X86_ROL, 4, reg(RAX), 32 - shift);
    x86_arithmetic(x, X86_CMP, 4, reg(RAX), immediate(count));
    x86_jump(x, IF_NOT_BELOW, outside);
}

static void generate_look_up(struct x86_assembler *x, const struct cpu *cpu, x86_label leave)
{
    x86_label not_code = x86_new_label(x), call_function = x86_new_label(x);
    const struct cpu_storage *storage = &cpu->storage;
    x86_arithmetic(x, X86_AND, 4, reg(RDX), immediate(ADDRESS_MASK_31));
    generate_poll(x, cpu, leave);
    generate_table_index(x, storage->read_only_start, 1, (storage->read_only_end - storage->read_only_start) / 2,
                         not_code);
    x86_multiply(x, 8, RAX, reg(RAX), sizeof(struct site));
    x86_arithmetic(x, X86_ADD, 8, reg(RAX), PROCESSOR_FIELD(sites));
    x86_move(x, 8, reg(RAX), memory(RAX, offsetof(struct site, code)));
    x86_arithmetic(x, X86_TEST, 8, reg(RAX), reg(RAX));
    x86_jump(x, IF_EQUAL, leave);
    x86_indirect(x, X86_JMP, reg(RAX));

    x86_bind(x, not_code);
    generate_table_index(x, CPU_HOST_CALLS, 2, cpu->services->host_call_count, leave);
    x86_move(x, 4, PROCESSOR_FIELD(cpu.instruction_address), reg(RDX));
    x86_move(x, 8, reg(RAX), immediate((intptr_t)call_host));
    x86_call(x, call_function);
    x86_move(x, 4, reg(RDX), PROCESSOR_FIELD(cpu.instruction_address));
    x86_arithmetic(x, X86_OR, 4, reg(RDX), immediate(MODE_BIT_31));
    x86_byte(x, X86_RET);

    x86_bind(x, call_function);
    generate_function_call(x, &standard_map);
}

static void generate_save_host_state(struct x86_assembler *x)
{
    x86_byte(x, X86_PUSHF);
    x86_pop(x, PROCESSOR_FIELD(host.flags));
    for (unsigned number = 0; number < 16; number++) {
        x86_move(x, 8, displaced(PROCESSOR_FIELD(host.registers), 8 * number), reg(number));
        x86_vex(x, X86_MOVD_STORE, 8, number, 0, displaced(PROCESSOR_FIELD(host.vectors), 8 * number));
    }
}

struct gates generate_gates(struct x86_assembler *x, const struct cpu *cpu)
{
    struct gates gates;
    x86_label look_up = x86_new_label(x), leave = x86_new_label(x);

    gates.enter = (void (*)(struct processor *))(uintptr_t)x86_here(x);
    generate_enter(x, look_up);

    x86_align(x, 16);
    gates.look_up = x86_here(x);
    x86_bind(x, look_up);
    generate_look_up(x, cpu, leave);

    gates.leave = x86_here(x);
    x86_bind(x, leave);
    x86_move(x, 4, PROCESSOR_FIELD(cpu.instruction_address), reg(RDX));
    generate_change_of_map(x, &standard_map, &empty_map);
    generate_return_from_enter(x);

    gates.stop = x86_here(x);
    x86_pop(x, reg(RAX));
    x86_load_address(x, 8, RAX, memory(RAX, -1));
    x86_move(x, 8, PROCESSOR_FIELD(host.stopped_at), reg(RAX));
    gates.fault = x86_here(x);
    generate_save_host_state(x);
    generate_return_from_enter(x);

    x86_finish(x);
    return gates;
}

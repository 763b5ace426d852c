/* Laying out a region's host code: its entries, its steps in the order of their addresses, then the detours. */
#include "cpu360/translator/generator.h"

#include <string.h>

#include "cpu360/interpreter/interpreter.h"

x86_label step_label(const struct generator *g, const struct step *step)
{
    return g->first_step_label + step->index;
}

static void add_point(struct generator *g, enum stop_reason reason, unsigned guessed_register)
{
    VECTOR_PUSH(NULL, &g->translation.points,
                (struct point){ (uint32_t)g->x->bytes.count, g->step->address, (uint8_t)reason, (uint8_t)g->flags,
                                (uint8_t)guessed_register, g->step->site->lessons });
}

x86_label add_detour(struct generator *g, struct detour detour)
{
    detour.label = x86_new_label(g->x);
    detour.step = g->step;
    detour.flags = g->flags;
    VECTOR_PUSH(g->x->arena, &g->detours, detour);
    return detour.label;
}

static void generate_stop(struct generator *g, enum stop_reason reason, unsigned guessed_register)
{
    add_point(g, reason, guessed_register);
    x86_call_to(g->x, g->gates->stop);
}

static void stop_detour(struct generator *g, const struct detour *detour)
{
    generate_stop(g, detour->detail, 0);
}

static void wrong_guess_detour(struct generator *g, const struct detour *detour)
{
    generate_stop(g, STOP_WRONG_GUESS, detour->detail);
}

x86_label stop_label(struct generator *g, enum stop_reason reason)
{
    return add_detour(g, (struct detour){ .generate = stop_detour, .detail = reason });
}

void decline_if(struct generator *g, enum x86_condition condition)
{
    x86_jump(g->x, condition, stop_label(g, STOP_DECLINED));
}

void set_step(struct generator *g, const struct step *step, enum flags flags)
{
    g->step = step;
    g->in = &step->site->instruction;
    g->flags = flags;
}

void generate_entry(struct generator *g, const struct step *step)
{
    const struct step *current = g->step;
    set_step(g, step, FLAGS_NONE);
    VECTOR_PUSH(NULL, &g->translation.entries, (struct entry){ step->site, (uint32_t)g->x->bytes.count });
    generate_change_of_map(g->x, &standard_map, &g->translation.map);
    for (unsigned number = 0; number < 16; number++) {
        if (!has_register(step->before.known & step->live, number))
            continue;
        x86_arithmetic(g->x, X86_CMP, 4, general_register(g, number), immediate(step->before.values[number]));
        x86_jump(g->x, IF_NOT_EQUAL,
                 add_detour(g, (struct detour){ .generate = wrong_guess_detour, .detail = number }));
    }
    set_step(g, current, FLAGS_NONE);
}

void generate_call_out(struct generator *g, uintptr_t function)
{
    x86_move(g->x, 4, PROCESSOR_FIELD(cpu.instruction_address), immediate(address_after(g->step)));
    x86_move(g->x, 1, PROCESSOR_FIELD(cpu.instruction_length), immediate(g->step->site->length));
    x86_move(g->x, 8, reg(RAX), immediate((int64_t)function));
    x86_call(g->x, g->call_function);
}

void call_routine(struct generator *g, const struct instruction *in)
{
    x86_move(g->x, 8, reg(RCX), immediate((intptr_t)in));
    generate_call_out(g, (uintptr_t)routine_for(in));
}

/* The usual target of EXECUTE has one length, of zero. Its routine gets a copy with the length filled in. */
static void call_routine_of_target(struct generator *g)
{
    const struct instruction *target = g->step->effective;
    struct x86_operand copy = PROCESSOR_FIELD(host.executed);
    for (size_t done = 0; done < sizeof *target; done += 4) {
        uint32_t word;
        memcpy(&word, (const char *)target + done, sizeof word);
        x86_move(g->x, 4, displaced(copy, (int64_t)done), immediate(word));
    }
    x86_op(g->x, X86_MOVZX_8, 4, RAX, general_register(g, g->in->r1));
    x86_arithmetic(g->x, X86_ADD, 4, reg(RAX), immediate(1));
    x86_move(g->x, 2, displaced(copy, offsetof(struct instruction, length1)), reg(RAX));
    x86_load_address(g->x, 8, RCX, copy);
    generate_call_out(g, (uintptr_t)routine_for(target));
}

static bool generate_host_code(struct generator *g)
{
    return generate_general(g) || generate_shift(g) || generate_character(g) || generate_string(g) ||
           generate_long_string(g) || generate_packed(g) || generate_hexadecimal(g) || generate_ieee(g);
}

static void generate_instruction(struct generator *g)
{
    const struct instruction *target = g->step->effective;
    if (!stops_too_often(g->step) && generate_host_code(g))
        return;
    g->translation.routine_count++;
    if (g->in->opcode == OP_EX && g->in->r1 && opcode_table[target->opcode].format == FORMAT_SS && target->length1 == 1)
        call_routine_of_target(g);
    else
        call_routine(g, g->in);
}

/* Whether the instruction's host code is all moves, which leave the flags alone. */
static bool keeps_flags(const struct generator *g)
{
    switch (g->in->opcode) {
    case OP_BC:
    case OP_BCR:
    case OP_BRC:
    case OP_BRCL: return true;
    case OP_L:
    case OP_LHI:
    case OP_LR:
    case OP_LARL:
    case OP_IC:
    case OP_ST:
    case OP_STH:
    case OP_STC:
    case OP_MVI:
    case OP_LD:
    case OP_LDR:
    case OP_LE:
    case OP_LER:
    case OP_STD:
    case OP_STE:
        return !stops_too_often(g->step) && !needs_mask(g, LESSON_MASK_FIRST) && !needs_mask(g, LESSON_MASK_SECOND);
    default: return false;
    }
}

static void note_sign_extensions(struct generator *g)
{
    uint32_t places;
    g->sign_extensions &= (register_set) ~(g->step->writes | g->step->writes >> 1);
    if (g->step->flow != FLOW_NEXT && g->step->flow != FLOW_BRANCH)
        g->sign_extensions = 0;
    else if (g->in->opcode == OP_SRDA && known_second_address(g->step, &places) && places % 64 >= 32)
        g->sign_extensions |= (register_set)(1U << g->in->r1);
}

/* Returns how many steps it has done. */
static unsigned generate_step(struct generator *g, const struct step *step)
{
    set_step(g, step, step->code_is_live && !step->is_join ? g->flags : FLAGS_NONE);
    if (step->is_loop_head)
        x86_align(g->x, HOST_LINE_SIZE); /* so that a short loop is fetched at once */
    x86_bind(g->x, step_label(g, step));
    if (step->is_join)
        g->sign_extensions = 0;
    if (step->is_loop_head)
        generate_poll(g->x, g->cpu, stop_label(g, STOP_ATTENTION));
    if (!keeps_flags(g))
        save_condition_code(g);
    add_point(g, STOP_FAULT, 0);
    unsigned count = generate_idiom(g);
    if (count) {
        set_step(g, g->region->steps[step->index + count - 1], g->flags);
        g->sign_extensions = 0;
        return count;
    }
    if (step->flow == FLOW_STOP)
        generate_stop(g, STOP_INTERPRET, 0);
    else if (opcode_table[g->in->opcode].traits & BRANCHES)
        generate_branch(g);
    else
        generate_instruction(g);
    note_sign_extensions(g);
    return 1;
}

/* A loop that was left for a safe point or an interruption is taken up again at its head. */
static void generate_loop_entries(struct generator *g)
{
    for (size_t i = 0; i < g->region->count; i++) {
        const struct step *step = g->region->steps[i];
        if (step->is_loop_head && step != g->region->entry) {
            generate_entry(g, step);
            x86_jump(g->x, ALWAYS, step_label(g, step));
        }
    }
}

static void generate_detours(struct generator *g)
{
    for (size_t i = 0; i < g->detours.count; i++) {
        struct detour detour = g->detours.items[i]; /* a copy, as it may add others */
        set_step(g, detour.step, detour.flags);
        x86_bind(g->x, detour.label);
        add_point(g, STOP_FAULT, 0);
        detour.generate(g, &detour);
    }
}

struct translation generate_region(struct x86_assembler *x, struct cpu *cpu, const struct region *region,
                                   const struct gates *gates, struct code_space *space)
{
    struct generator g = {
        .x = x, .cpu = cpu, .region = region, .gates = gates, .space = space, .step = region->entry
    };
    g.translation = (struct translation){ .code = x->origin, .map = choose_register_map(region) };
    g.call_function = x86_new_label(x);
    g.first_step_label = g.call_function + 1;
    for (size_t i = 0; i < region->count; i++)
        x86_new_label(x);

    generate_entry(&g, region->entry);
    if (region->entry != region->steps[0])
        x86_jump(x, ALWAYS, step_label(&g, region->entry));
    for (size_t i = 0; i < region->count;) {
        i += generate_step(&g, region->steps[i]);
        generate_fall_through(&g, i < region->count ? region->steps[i] : NULL);
    }
    generate_loop_entries(&g);
    generate_detours(&g);
    x86_bind(x, g.call_function);
    generate_function_call(x, &g.translation.map);

    x86_finish(x);
    g.translation.length = x->bytes.count;
    return g.translation;
}

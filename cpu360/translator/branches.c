/* Branches, calls and returns. A call that links in R14 is a host call instruction, and BR 14 a host return, so that
 * the host predicts them. Nothing depends on their being paired: where a return lands, the address is checked. */
#include "cpu360/translator/generator.h"

/* The host stack that one run may use for predictions. Beyond it they are all dropped. */
enum { PREDICTION_STACK_SIZE = 16384 };

static void leave_region(struct generator *g)
{
    save_condition_code(g);
    generate_change_of_map(g->x, &g->translation.map, &standard_map);
}

static void go_to(struct generator *g, const struct step *step, uint32_t address)
{
    if (step) {
        if (step->code_is_live)
            save_condition_code(g);
        x86_jump(g->x, ALWAYS, step_label(g, step));
        return;
    }
    leave_region(g);
    x86_move(g->x, 4, reg(RDX), immediate(address));
    x86_jump_to(g->x, ALWAYS, g->gates->look_up);
}

void generate_fall_through(struct generator *g, const struct step *laid_out_next)
{
    const struct step *next = g->step->next;
    if (g->step->flow == FLOW_JUMP || g->step->flow == FLOW_STOP)
        return;
    if (!next || next != laid_out_next)
        go_to(g, next, address_after(g->step));
    else if (next->is_join && next->code_is_live)
        save_condition_code(g);
}

/* An unknown target is put in EDX first, since the instruction may change a register that it comes from. */
static void load_unknown_target(struct generator *g)
{
    if (g->step->target_is_known)
        return;
    if (opcode_table[g->in->opcode].second == USE_TARGET)
        x86_move(g->x, 4, reg(RDX), general_register(g, g->in->r2));
    else
        x86_load_address(g->x, 4, RDX, second_sum(g, RCX));
}

static void take_branch(struct generator *g, const struct detour *unused)
{
    (void)unused;
    if (g->step->target_is_known) {
        go_to(g, g->step->branch, g->step->target);
        return;
    }
    leave_region(g);
    if (g->in->opcode == OP_BCR && g->in->r2 == LINK_REGISTER)
        x86_byte(g->x, X86_RET);
    else
        x86_jump_to(g->x, ALWAYS, g->gates->look_up);
}

static void branch_if(struct generator *g, enum x86_condition condition)
{
    const struct step *target = g->step->branch;
    if (target && (g->flags == FLAGS_NONE || !target->code_is_live))
        x86_jump(g->x, condition, step_label(g, target));
    else if (g->step->flow == FLOW_JUMP)
        take_branch(g, NULL);
    else
        x86_jump(g->x, condition, add_detour(g, (struct detour){ .generate = take_branch }));
}

/* The detail is the address. */
static void leave_for(struct generator *g, const struct detour *detour)
{
    go_to(g, NULL, detour->detail);
}

static x86_label label_for_row(struct generator *g, unsigned row)
{
    const struct branch_table *table = &g->step->table;
    return table->steps[row] ? step_label(g, table->steps[row])
                             : add_detour(g, (struct detour){ .generate = leave_for, .detail = table->targets[row] });
}

/* The host's table has an entry for each halfword of the guest's, so that no division is needed. */
static void branch_by_table(struct generator *g)
{
    const struct branch_table *table = &g->step->table;
    unsigned halfwords_per_row = table->row_length / 2, count = table->count * halfwords_per_row;
    save_condition_code(g);
    load_unknown_target(g);
    x86_label elsewhere = add_detour(g, (struct detour){ .generate = take_branch });
    generate_table_index(g->x, table->address, 1, count, elsewhere);
    x86_label *labels = ARENA_ARRAY(g->x->arena, x86_label, count);
    for (unsigned i = 0; i < count; i++)
        labels[i] = i % halfwords_per_row ? elsewhere : label_for_row(g, i / halfwords_per_row);
    x86_jump_by_table(g->x, RAX, RCX, labels, count);
}

static struct x86_operand link_value(const struct generator *g)
{
    return immediate(MODE_BIT_31 | address_after(g->step));
}

static void set_link(struct generator *g)
{
    x86_move(g->x, 4, FIRST, link_value(g));
}

static void call_target(struct generator *g)
{
    struct site *site = g->step->target_is_known ? site_at(g->cpu, g->step->target) : NULL;
    if (g->step->target_is_known)
        x86_move(g->x, 4, reg(RDX), immediate(g->step->target));
    if (!site) {
        x86_call_to(g->x, g->gates->look_up);
        return;
    }
    if (!site->code)
        site->code = g->gates->leave;
    x86_move(g->x, 8, reg(RCX), immediate((intptr_t)&site->code));
    x86_indirect(g->x, X86_CALL, memory(RCX, 0));
}

/* Recursion can run long without a loop, so a call is a safe point too. */
static void generate_call(struct generator *g)
{
    x86_label stop = stop_label(g, STOP_ATTENTION);
    generate_poll(g->x, g->cpu, stop);
    x86_load_address(g->x, 8, RAX, memory(RSP, PREDICTION_STACK_SIZE));
    x86_arithmetic(g->x, X86_CMP, 8, reg(RAX), PROCESSOR_FIELD(host.stack));
    x86_jump(g->x, IF_BELOW, stop);

    load_unknown_target(g);
    set_link(g);
    leave_region(g);
    x86_push(g->x, RAX);
    call_target(g);
    x86_pop(g->x, reg(RCX));
    x86_arithmetic(g->x, X86_CMP, 4, reg(RDX), link_value(g));
    x86_jump_to(g->x, IF_NOT_EQUAL, g->gates->look_up);
    if (g->step->next)
        generate_entry(g, g->step->next);
    else
        generate_change_of_map(g->x, &standard_map, &g->translation.map);
}

static void generate_host_call(struct generator *g)
{
    set_link(g);
    generate_call_out(g, (uintptr_t)g->cpu->services->host_calls[(g->step->target - CPU_HOST_CALLS) / 4]);
}

static void count_down(struct generator *g)
{
    x86_arithmetic(g->x, X86_SUB, 4, FIRST, immediate(1));
}

static void step_index(struct generator *g)
{
    struct x86_operand index = FIRST, limit = general_value(g, g->in->r3 | 1U);
    if (g->in->r1 == (g->in->r3 | 1)) {
        x86_move(g->x, 4, reg(RCX), limit);
        limit = reg(RCX);
    }
    combine_words(g, X86_ADD, index, general_value(g, g->in->r3));
    combine_words(g, X86_CMP, index, limit);
}

/* Does all that the instruction does but branch, and returns the condition on which it would. */
static enum x86_condition generate_condition(struct generator *g)
{
    switch (g->in->opcode) {
    case OP_BC:
    case OP_BCR:
    case OP_BRC:
    case OP_BRCL: return g->step->flow == FLOW_NEXT ? NEVER : test_branch_mask(g, g->in->r1);
    case OP_BCT:
    case OP_BCTR:
    case OP_BRCT: count_down(g); return IF_NOT_EQUAL;
    case OP_BXH:
    case OP_BRXH: step_index(g); return IF_GREATER;
    case OP_BXLE:
    case OP_BRXLE: step_index(g); return IF_NOT_GREATER;
    default: set_link(g); return ALWAYS;
    }
}

void generate_branch(struct generator *g)
{
    if (g->step->table.count) {
        branch_by_table(g);
        return;
    }
    switch (g->step->flow) {
    case FLOW_CALL: generate_call(g); break;
    case FLOW_HOST_CALL: generate_host_call(g); break;
    case FLOW_NEXT:
        generate_condition(g);
        if (g->in->opcode == OP_BCR && g->in->r1 == MASK_ALWAYS)
            x86_full_fence(g->x);
        break;
    default: load_unknown_target(g); branch_if(g, generate_condition(g));
    }
}

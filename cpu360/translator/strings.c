/* Host code for TR, TRT and SRST, which loop over a string at run time. */
#include "cpu360/translator/generator.h"

/* RCX is to run over the first operand up to the address in the temporary, and RDX is the table. Returns the entry for
 * the byte in RAX. Under EXECUTE, the length is in a register. */
static struct x86_operand open_table(struct generator *g)
{
    const struct instruction *executing = g->in;
    g->in = g->step->effective;
    struct x86_operand string = first_storage(g), table = second_storage(g), entry = storage_at(RDX);
    x86_load_address(g->x, 4, RCX, string);
    x86_load_address(g->x, 4, RDX, table);
    if (executing == g->in) {
        x86_load_address(g->x, 4, RAX, memory(RCX, g->in->length1 - 1));
    } else {
        x86_op(g->x, X86_MOVZX_8, 4, RAX, general_register(g, executing->r1));
        x86_arithmetic(g->x, X86_ADD, 4, reg(RAX), reg(RCX));
    }
    x86_move(g->x, 4, TEMPORARY, reg(RAX));
    g->in = executing;
    entry.index = RAX;
    return entry;
}

/* The last byte and both ends of the table are probed, so only the first store can fault. */
static void translate_string(struct generator *g)
{
    struct x86_operand entry = open_table(g);
    x86_label again = x86_new_label(g->x);
    probe(g, storage_at(RAX), 1);
    probe(g, storage_at(RDX), 1);
    probe(g, storage_at(RDX), 256);
    x86_bind(g->x, again);
    x86_op(g->x, X86_MOVZX_8, 4, RAX, storage_at(RCX));
    x86_op(g->x, X86_MOVZX_8, 4, RAX, entry);
    x86_move(g->x, 1, storage_at(RCX), reg(RAX));
    x86_arithmetic(g->x, X86_ADD, 4, reg(RCX), immediate(1));
    x86_arithmetic(g->x, X86_CMP, 4, reg(RCX), TEMPORARY);
    x86_jump(g->x, IF_NOT_ABOVE, again);
}

static void translate_and_test(struct generator *g)
{
    struct x86_operand entry = open_table(g);
    x86_label again = x86_new_label(g->x), found = x86_new_label(g->x), done = x86_new_label(g->x);
    x86_bind(g->x, again);
    x86_op(g->x, X86_MOVZX_8, 4, RAX, storage_at(RCX));
    x86_op(g->x, X86_MOVZX_8, 4, RAX, entry);
    x86_arithmetic(g->x, X86_TEST, 4, reg(RAX), reg(RAX));
    x86_jump(g->x, IF_NOT_EQUAL, found);
    x86_arithmetic(g->x, X86_ADD, 4, reg(RCX), immediate(1));
    x86_arithmetic(g->x, X86_CMP, 4, reg(RCX), TEMPORARY);
    x86_jump(g->x, IF_NOT_ABOVE, again);
    x86_arithmetic(g->x, X86_CMP, 4, reg(RAX), reg(RAX));
    x86_jump(g->x, ALWAYS, done);

    /* Twice the address, plus one, is below twice that of the last byte, or else above it. */
    x86_bind(g->x, found);
    move_word(g, general_register(g, 1), reg(RCX));
    x86_move(g->x, 1, general_register(g, 2), reg(RAX));
    x86_load_address(g->x, 4, RCX, indexed(RCX, RCX, 0, 1));
    x86_move(g->x, 4, reg(RAX), TEMPORARY);
    x86_arithmetic(g->x, X86_ADD, 4, reg(RAX), reg(RAX));
    x86_arithmetic(g->x, X86_CMP, 4, reg(RCX), reg(RAX));
    x86_bind(g->x, done);
    set_flags(g, FLAGS_UNSIGNED);
}

static void load_masked(struct generator *g, unsigned to, unsigned number)
{
    x86_move(g->x, 4, reg(to), general_value(g, number));
    x86_arithmetic(g->x, X86_AND, 4, reg(to), immediate(ADDRESS_MASK_31));
}

/* RCX runs by vectors up to RDX. What is read beyond the end does no harm: at worst it faults. */
static void search_string(struct generator *g)
{
    x86_label again = x86_new_label(g->x), found = x86_new_label(g->x), done = x86_new_label(g->x);
    x86_move(g->x, 4, reg(RAX), general_value(g, 0));
    x86_arithmetic(g->x, X86_CMP, 4, reg(RAX), immediate(0xFF));
    decline_if(g, IF_ABOVE);
    x86_vex(g->x, X86_MOVD_LOAD, 4, XMM1, 0, reg(RAX));
    x86_vex(g->x, X86_PBROADCASTB, 4, XMM1, 0, reg(XMM1));
    load_masked(g, RCX, g->in->r2);
    load_masked(g, RDX, g->in->r1);
    x86_arithmetic(g->x, X86_CMP, 4, reg(RCX), reg(RDX));
    decline_if(g, IF_ABOVE);

    x86_bind(g->x, again);
    x86_vex(g->x, X86_PCMPEQB, 4, XMM0, XMM1, storage_at(RCX));
    x86_vex(g->x, X86_PMOVMSKB, 4, RAX, 0, reg(XMM0));
    x86_op(g->x, X86_TZCNT, 4, RAX, reg(RAX));
    x86_jump(g->x, IF_NOT_BELOW, found);
    x86_arithmetic(g->x, X86_ADD, 4, reg(RCX), immediate(VECTOR_SIZE));
    x86_arithmetic(g->x, X86_CMP, 4, reg(RCX), reg(RDX));
    x86_jump(g->x, IF_BELOW, again);

    x86_bind(g->x, found);
    x86_arithmetic(g->x, X86_ADD, 4, reg(RCX), reg(RAX));
    x86_arithmetic(g->x, X86_CMP, 4, reg(RCX), reg(RDX));
    x86_jump(g->x, IF_NOT_BELOW, done);
    move_word(g, FIRST, reg(RCX));
    x86_bind(g->x, done);
    set_flags(g, FLAGS_FOUND);
}

bool generate_string(struct generator *g)
{
    const struct instruction *in = g->step->effective;
    if (in != g->in && (!g->in->r1 || in->length1 != 1))
        return false;
    switch (in->opcode) {
    case OP_TR: translate_string(g); return true;
    case OP_TRT: translate_and_test(g); return true;
    case OP_SRST: search_string(g); return true;
    default: return false;
    }
}

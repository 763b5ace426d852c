/* Host code for the usual cases of MVCL and CLCL. The others take a detour to the interpreter's routine. */
#include "cpu360/translator/generator.h"

enum { SHORT_MOVE_LIMIT = 256 };

static void move_long_by_routine(struct generator *g, const struct detour *detour)
{
    call_routine(g, g->in);
    x86_jump(g->x, ALWAYS, detour->back);
}

/* Leaves the target in RCX, the source in RDX and the length in RAX, if the lengths are short and equal, neither
 * address has bit 0 set, and the operands lie apart. */
static void check_short_move(struct generator *g, x86_label uncommon)
{
    struct x86_assembler *x = g->x;
    struct x86_operand target = FIRST, source = general_register(g, g->in->r2);
    x86_move(x, 4, reg(RAX), ODD);
    x86_arithmetic(x, X86_CMP, 4, reg(RAX), general_register(g, g->in->r2 + 1U));
    x86_jump(x, IF_NOT_EQUAL, uncommon);
    x86_load_address(x, 4, RCX, memory(RAX, -1));
    x86_arithmetic(x, X86_CMP, 4, reg(RCX), immediate(SHORT_MOVE_LIMIT));
    x86_jump(x, IF_NOT_BELOW, uncommon);

    x86_move(x, 4, reg(RDX), source);
    x86_move(x, 4, reg(RCX), target);
    x86_arithmetic(x, X86_OR, 4, reg(RCX), reg(RDX));
    x86_jump(x, IF_SIGN, uncommon);
    x86_move(x, 4, reg(RCX), target);
    x86_arithmetic(x, X86_SUB, 4, reg(RCX), reg(RDX));
    for (int direction = 0; direction < 2; direction++) {
        x86_unary(x, X86_NEG, 4, reg(RCX));
        x86_arithmetic(x, X86_CMP, 4, reg(RCX), reg(RAX));
        x86_jump(x, IF_BELOW, uncommon);
    }
    x86_move(x, 4, reg(RCX), target);
}

static struct x86_operand before_end(unsigned start, unsigned size)
{
    struct x86_operand operand = displaced(storage_at(start), -(int64_t)size);
    operand.index = RAX;
    return operand;
}

static void move_vector(struct generator *g, unsigned vector, struct x86_operand place, unsigned size, bool store)
{
    if (size == VECTOR_SIZE)
        x86_vex(g->x, store ? X86_MOVUPS_STORE : X86_MOVUPS_LOAD, 4, vector, 0, place);
    else
        x86_vex(g->x, store ? X86_MOVD_STORE : X86_MOVD_LOAD, size, vector, 0, place);
}

/* For a length from `size` to twice that, the first and the last piece are all of it. */
static void move_ends(struct generator *g, unsigned size)
{
    move_vector(g, XMM0, storage_at(RDX), size, false);
    move_vector(g, XMM1, before_end(RDX, size), size, false);
    move_vector(g, XMM0, storage_at(RCX), size, true);
    move_vector(g, XMM1, before_end(RCX, size), size, true);
}

/* From the right, until what remains is no more than the first vector. */
static void move_other_vectors(struct generator *g)
{
    const unsigned size = VECTOR_SIZE;
    x86_label again = x86_new_label(g->x), done = x86_new_label(g->x);
    x86_arithmetic(g->x, X86_CMP, 4, reg(RAX), immediate(size));
    x86_jump(g->x, IF_NOT_ABOVE, done);
    x86_bind(g->x, again);
    move_vector(g, XMM1, before_end(RDX, size), size, false);
    move_vector(g, XMM1, before_end(RCX, size), size, true);
    x86_arithmetic(g->x, X86_SUB, 4, reg(RAX), immediate(size));
    x86_arithmetic(g->x, X86_CMP, 4, reg(RAX), immediate(size));
    x86_jump(g->x, IF_ABOVE, again);
    x86_bind(g->x, done);
}

static void move_bytes(struct generator *g)
{
    x86_label again = x86_new_label(g->x);
    x86_bind(g->x, again);
    x86_vex(g->x, X86_PBROADCASTB, 4, XMM0, 0, storage_at(RDX));
    x86_vex(g->x, X86_PEXTRB, 4, XMM0, 0, storage_at(RCX));
    x86_byte(g->x, 0);
    x86_arithmetic(g->x, X86_ADD, 4, reg(RDX), immediate(1));
    x86_arithmetic(g->x, X86_ADD, 4, reg(RCX), immediate(1));
    x86_arithmetic(g->x, X86_SUB, 4, reg(RAX), immediate(1));
    x86_jump(g->x, IF_NOT_EQUAL, again);
}

/* Every size stores the first byte first, and the last bytes have been probed. So only that store can fault. */
static void move_short(struct generator *g)
{
    x86_label moved = x86_new_label(g->x);
    x86_arithmetic(g->x, X86_CMP, 1, before_end(RCX, 1), reg(RAX));
    x86_arithmetic(g->x, X86_CMP, 1, before_end(RDX, 1), reg(RAX));
    for (unsigned size = VECTOR_SIZE; size >= 4; size /= 2) {
        x86_label shorter = x86_new_label(g->x);
        x86_arithmetic(g->x, X86_CMP, 4, reg(RAX), immediate(size));
        x86_jump(g->x, IF_BELOW, shorter);
        if (size == VECTOR_SIZE) {
            move_vector(g, XMM0, storage_at(RDX), size, false);
            move_vector(g, XMM0, storage_at(RCX), size, true);
            move_other_vectors(g);
        } else {
            move_ends(g, size);
        }
        x86_jump(g->x, ALWAYS, moved);
        x86_bind(g->x, shorter);
    }
    move_bytes(g);
    x86_bind(g->x, moved);
}

static void move_long(struct generator *g)
{
    x86_label back = x86_new_label(g->x);
    check_short_move(g, add_detour(g, (struct detour){ .generate = move_long_by_routine, .back = back }));
    move_short(g);
    const unsigned pairs[] = { g->in->r1, g->in->r2 };
    for (unsigned i = 0; i < 2; i++) {
        combine_words(g, X86_ADD, general_register(g, pairs[i]), general_register(g, pairs[i] + 1));
        move_word(g, general_register(g, pairs[i] + 1), immediate(0));
    }
    set_code(g, immediate(0));
    x86_bind(g->x, back);
}

/* Leaves in RAX a product with the sign that the code stands for: zero for 0, negative for 1, and 2 for 2. */
static void compare_long_by_routine(struct generator *g, const struct detour *detour)
{
    call_routine(g, g->in);
    x86_op(g->x, X86_MOVZX_8, 4, RAX, PROCESSOR_FIELD(cpu.condition_code));
    x86_multiply(g->x, 4, RAX, reg(RAX), INT32_MIN + 1);
    x86_jump(g->x, ALWAYS, detour->back);
}

static void load_long_lengths(struct generator *g)
{
    x86_move(g->x, 4, reg(RAX), ODD);
    x86_move(g->x, 4, reg(RDX), general_register(g, g->in->r2 + 1U));
    x86_arithmetic(g->x, X86_AND, 4, reg(RAX), immediate(ADDRESS_MASK_24));
    x86_arithmetic(g->x, X86_AND, 4, reg(RDX), immediate(ADDRESS_MASK_24));
    x86_arithmetic(g->x, X86_CMP, 4, reg(RAX), reg(RDX));
}

/* RCX is to run over the first operand up to the address in the temporary, where the shorter one ends. The second
 * operand lies RDX bytes on. */
static void open_comparison(struct generator *g, x86_label uncommon)
{
    load_long_lengths(g);
    x86_op(g->x, X86_CMOV + IF_ABOVE, 4, RAX, reg(RDX));
    x86_move(g->x, 4, reg(RCX), FIRST);
    x86_arithmetic(g->x, X86_ADD, 4, reg(RAX), reg(RCX));
    x86_move(g->x, 4, TEMPORARY, reg(RAX));
    x86_move(g->x, 4, reg(RDX), general_register(g, g->in->r2));
    x86_arithmetic(g->x, X86_OR, 4, reg(RAX), reg(RCX));
    x86_arithmetic(g->x, X86_OR, 4, reg(RAX), reg(RDX));
    x86_jump(g->x, IF_SIGN, uncommon);
    x86_arithmetic(g->x, X86_SUB, 4, reg(RDX), reg(RCX));
}

/* Leaves RCX at the first bytes that differ and their difference in RAX, or jumps if there are none. */
static void find_difference(struct generator *g, x86_label none)
{
    x86_label again = x86_new_label(g->x);
    struct x86_operand second = storage_at(RCX);
    second.index = RDX;
    x86_bind(g->x, again);
    x86_vex(g->x, X86_MOVUPS_LOAD, 4, XMM0, 0, storage_at(RCX));
    x86_vex(g->x, X86_PCMPEQB, 4, XMM0, XMM0, second);
    x86_vex(g->x, X86_PMOVMSKB, 4, RAX, 0, reg(XMM0));
    x86_unary(g->x, X86_NOT, 4, reg(RAX));
    x86_op(g->x, X86_TZCNT, 4, RAX, reg(RAX));
    x86_arithmetic(g->x, X86_ADD, 4, reg(RCX), reg(RAX));
    x86_arithmetic(g->x, X86_CMP, 4, reg(RCX), TEMPORARY);
    x86_jump(g->x, IF_NOT_BELOW, none);
    x86_arithmetic(g->x, X86_CMP, 4, reg(RAX), immediate(VECTOR_SIZE));
    x86_jump(g->x, IF_EQUAL, again);
    x86_op(g->x, X86_MOVZX_8, 4, RAX, storage_at(RCX));
    x86_op(g->x, X86_MOVZX_8, 4, RDX, second);
    x86_arithmetic(g->x, X86_SUB, 4, reg(RAX), reg(RDX));
}

/* In line unless the padding has a say. */
static bool compare_long(struct generator *g)
{
    if (g->in->r1 == g->in->r2)
        return false;
    x86_label back = x86_new_label(g->x), none = x86_new_label(g->x), decided = x86_new_label(g->x);
    x86_label uncommon = add_detour(g, (struct detour){ .generate = compare_long_by_routine, .back = back });
    open_comparison(g, uncommon);
    find_difference(g, none);
    x86_jump(g->x, ALWAYS, decided);
    x86_bind(g->x, none);
    load_long_lengths(g);
    x86_jump(g->x, IF_NOT_EQUAL, uncommon);
    x86_move(g->x, 4, reg(RCX), TEMPORARY);
    x86_move(g->x, 4, reg(RAX), immediate(0));
    x86_bind(g->x, decided);
    x86_arithmetic(g->x, X86_SUB, 4, reg(RCX), FIRST);
    const unsigned pairs[] = { g->in->r1, g->in->r2 };
    for (unsigned i = 0; i < 2; i++) {
        x86_arithmetic(g->x, X86_ADD, 4, general_register(g, pairs[i]), reg(RCX));
        x86_arithmetic(g->x, X86_SUB, 4, general_register(g, pairs[i] + 1), reg(RCX));
    }
    x86_bind(g->x, back);
    set_code_by_testing(g, reg(RAX));
    return true;
}

bool generate_long_string(struct generator *g)
{
    switch (g->in->opcode) {
    case OP_CLCL: return compare_long(g);
    case OP_MVCL: move_long(g); return true;
    default: return false;
    }
}

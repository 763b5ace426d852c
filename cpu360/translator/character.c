/* Host code for the instructions on single bytes, and on strings of a fixed length. */
#include "cpu360/translator/generator.h"

enum { COMPARE_LIMIT = 64, COMBINE_LIMIT = 32 }; /* bytes; longer operands go to the interpreter's routine */

struct operands {
    struct x86_operand first, second;
    unsigned length;
};

static void combine_immediate(struct generator *g, enum x86_arithmetic operation, enum flags flags)
{
    x86_arithmetic(g->x, operation, 1, first_storage(g), immediate(g->in->immediate));
    set_flags(g, flags);
}

static void test_byte(struct generator *g)
{
    uint32_t mask = (uint32_t)g->in->immediate;
    x86_op(g->x, X86_MOVZX_8, 4, RAX, first_storage(g));
    generate_test_under_mask(g, mask, mask);
}

static struct operands open_operands(struct generator *g)
{
    struct x86_operand first = first_storage(g);
    return (struct operands){ first, second_storage(g), g->in->length1 };
}

static void probe_both(struct generator *g, struct operands operands, unsigned piece_limit)
{
    if (piece_size(operands.length, piece_limit) == operands.length)
        return;
    probe(g, operands.first, operands.length);
    probe(g, operands.second, operands.length);
}

/* Going by pieces from the left is the same as going by bytes, unless the first operand starts inside the second. */
static void decline_overlap(struct generator *g, struct operands operands)
{
    if (operands.length == 1 || g->in->b1 == g->in->b2 || is_constant_field(g, operands.second, operands.length))
        return;
    decline_distance(g, operands.first, operands.second, 1, (int)operands.length - 1);
}

static void load_piece(struct generator *g, struct x86_operand from, unsigned size)
{
    if (size == VECTOR_SIZE)
        x86_vex(g->x, X86_MOVUPS_LOAD, 4, XMM0, 0, from);
    else if (size >= 4)
        x86_move(g->x, size, reg(RAX), from);
    else
        x86_op(g->x, size == 2 ? X86_MOVZX_16 : X86_MOVZX_8, 4, RAX, from);
}

static void store_piece(struct generator *g, struct x86_operand to, unsigned size)
{
    if (size == VECTOR_SIZE)
        x86_vex(g->x, X86_MOVUPS_STORE, 4, XMM0, 0, to);
    else
        x86_move(g->x, size, to, reg(RAX));
}

/* Every byte of XMM0 is the one to fill with. */
static void fill(struct generator *g, struct x86_operand field, unsigned length)
{
    probe(g, field, length);
    if (length % VECTOR_SIZE)
        x86_vex(g->x, X86_MOVD_STORE, 8, XMM0, 0, reg(RAX));
    for (unsigned done = 0, size; done < length; done += size) {
        size = piece_size(length - done, VECTOR_SIZE);
        store_piece(g, displaced(field, done), size);
    }
}

static bool move(struct generator *g)
{
    if (starts_after(g->in, 2, g->in->length1 - 1))
        return false;
    struct operands operands = open_operands(g);
    if (starts_after(g->in, 1, 1)) {
        x86_vex(g->x, X86_PBROADCASTB, 4, XMM0, 0, operands.second);
        fill(g, operands.first, operands.length);
        return true;
    }
    decline_overlap(g, operands);
    probe_both(g, operands, VECTOR_SIZE);
    for (unsigned done = 0, size; done < operands.length; done += size) {
        size = piece_size(operands.length - done, VECTOR_SIZE);
        load_piece(g, displaced(operands.second, done), size);
        store_piece(g, displaced(operands.first, done), size);
    }
    return true;
}

static bool combine(struct generator *g, enum x86_arithmetic operation)
{
    unsigned length = g->in->length1;
    if (operation == X86_XOR && starts_after(g->in, 0, 0)) {
        x86_vex(g->x, X86_XORPS, 4, XMM0, XMM0, reg(XMM0));
        fill(g, first_storage(g), length);
        set_code(g, immediate(0));
        return true;
    }
    if (starts_after(g->in, 1, (int)length - 1) || length > COMBINE_LIMIT ||
        (g->step->code_is_used && piece_size(length, 8) < length))
        return false;
    struct operands operands = open_operands(g);
    decline_overlap(g, operands);
    probe_both(g, operands, 8);
    for (unsigned done = 0, size; done < length; done += size) {
        size = piece_size(length - done, 8);
        load_piece(g, displaced(operands.second, done), size);
        x86_arithmetic(g->x, operation, size, displaced(operands.first, done), reg(RAX));
    }
    set_flags(g, FLAGS_NONZERO);
    return true;
}

static bool compare(struct generator *g)
{
    if (g->in->length1 > COMPARE_LIMIT)
        return false;
    struct operands operands = open_operands(g);
    x86_label decided = x86_new_label(g->x);
    bool rdx_is_free = operands.second.base != RDX;
    probe_both(g, operands, 8);
    for (unsigned done = 0, size; done < operands.length; done += size) {
        size = piece_size(operands.length - done, 8);
        if (done)
            x86_jump(g->x, IF_NOT_EQUAL, decided);
        load_field(g, rdx_is_free ? RDX : RAX, displaced(operands.second, done), size);
        if (!rdx_is_free)
            x86_move(g->x, 8, TEMPORARY, reg(RAX));
        load_field(g, RAX, displaced(operands.first, done), size);
        x86_arithmetic(g->x, X86_CMP, 8, reg(RAX), rdx_is_free ? reg(RDX) : TEMPORARY);
    }
    x86_bind(g->x, decided);
    set_flags(g, FLAGS_UNSIGNED);
    return true;
}

bool generate_character(struct generator *g)
{
    switch (g->in->opcode) {
    case OP_MVI: x86_move(g->x, 1, first_storage(g), immediate(g->in->immediate)); return true;
    case OP_NI: combine_immediate(g, X86_AND, FLAGS_NONZERO); return true;
    case OP_OI: combine_immediate(g, X86_OR, FLAGS_NONZERO); return true;
    case OP_XI: combine_immediate(g, X86_XOR, FLAGS_NONZERO); return true;
    case OP_CLI: combine_immediate(g, X86_CMP, FLAGS_UNSIGNED); return true;
    case OP_TM: test_byte(g); return true;
    case OP_MVC: return move(g);
    case OP_NC: return combine(g, X86_AND);
    case OP_OC: return combine(g, X86_OR);
    case OP_XC: return combine(g, X86_XOR);
    case OP_CLC: return compare(g);
    default: return false;
    }
}

/* Host code for the shifts of general registers and their pairs. */
#include "cpu360/translator/generator.h"

/* Into RAX. */
static void load_pair(struct generator *g)
{
    x86_move(g->x, 4, reg(RAX), FIRST);
    x86_move(g->x, 4, reg(RDX), ODD);
    x86_shift(g->x, X86_SHL, 8, reg(RAX), 32);
    x86_arithmetic(g->x, X86_OR, 8, reg(RAX), reg(RDX));
}

/* The number of places, as an immediate or in RCX. The host too takes that of a doubleword modulo 64. */
static struct x86_operand shift_places(struct generator *g)
{
    uint32_t places;
    if (known_second_address(g->step, &places))
        return immediate(places % 64);
    x86_load_address(g->x, 4, RCX, second_sum(g, RCX));
    return reg(RCX);
}

static void shift_doubleword(struct generator *g, enum x86_shift kind, unsigned number, struct x86_operand places)
{
    if (places.kind == X86_IMMEDIATE)
        x86_shift(g->x, kind, 8, reg(number), (unsigned)places.value);
    else
        x86_vex(g->x, kind == X86_SHL ? X86_SHLX : kind == X86_SHR ? X86_SHRX : X86_SARX, 8, number, RCX, reg(number));
}

static void shift_single(struct generator *g, enum x86_shift kind)
{
    struct x86_operand places = shift_places(g);
    if (places.kind == X86_IMMEDIATE && places.value < 32) {
        x86_shift(g->x, kind, 4, FIRST, (unsigned)places.value);
    } else {
        if (kind == X86_SAR)
            x86_op(g->x, X86_MOVSXD, 8, RAX, FIRST);
        else
            x86_move(g->x, 4, reg(RAX), FIRST);
        shift_doubleword(g, kind, RAX, places);
        move_word(g, FIRST, reg(RAX));
    }
    if (kind == X86_SAR)
        set_code_by_testing(g, FIRST);
}

static void set_code_by_pair(struct generator *g)
{
    if (g->step->code_is_used)
        x86_arithmetic(g->x, X86_TEST, 8, reg(RDX), reg(RDX));
    set_flags(g, FLAGS_SIGNED);
}

static void shift_double(struct generator *g, enum x86_shift kind)
{
    struct x86_operand places = shift_places(g);
    if (kind == X86_SAR && places.kind == X86_IMMEDIATE && places.value == 32) {
        move_word(g, ODD, FIRST);
        x86_shift(g->x, X86_SAR, 4, FIRST, 31);
        set_code_by_testing(g, ODD);
        return;
    }
    load_pair(g);
    shift_doubleword(g, kind, RAX, places);
    x86_move(g->x, 8, reg(RDX), reg(RAX));
    store_pair(g);
    if (kind == X86_SAR)
        set_code_by_pair(g);
}

/* SLDA 32 is how programs check that a product fits a word. */
static void narrow_product(struct generator *g)
{
    x86_move(g->x, 4, reg(RAX), ODD);
    x86_byte(g->x, X86_CDQ);
    x86_arithmetic(g->x, X86_CMP, 4, FIRST, reg(RDX));
    decline_if(g, IF_NOT_EQUAL);
    move_word(g, FIRST, reg(RAX));
    move_word(g, ODD, immediate(0));
    set_code_by_testing(g, FIRST);
}

/* There is no overflow if shifting back restores the operand. */
static void shift_left_double(struct generator *g)
{
    struct x86_operand places = shift_places(g);
    if (places.kind == X86_IMMEDIATE && places.value == 32) {
        narrow_product(g);
        return;
    }
    load_pair(g);
    x86_move(g->x, 8, reg(RDX), reg(RAX));
    shift_doubleword(g, X86_SHL, RDX, places);
    shift_doubleword(g, X86_SAR, RDX, places);
    x86_arithmetic(g->x, X86_CMP, 8, reg(RDX), reg(RAX));
    decline_if(g, IF_NOT_EQUAL);
    shift_doubleword(g, X86_SHL, RAX, places);
    x86_move(g->x, 8, reg(RDX), reg(RAX));
    store_pair(g);
    set_code_by_pair(g);
}

static bool shift_left_single(struct generator *g)
{
    uint32_t places;
    if (!known_second_address(g->step, &places) || places % 64 > 30)
        return false;
    x86_multiply(g->x, 4, RAX, FIRST, 1 << places % 64);
    decline_if(g, IF_OVERFLOW);
    move_word(g, FIRST, reg(RAX));
    set_code_by_testing(g, FIRST);
    return true;
}

bool generate_shift(struct generator *g)
{
    switch (g->in->opcode) {
    case OP_SLL: shift_single(g, X86_SHL); break;
    case OP_SRL: shift_single(g, X86_SHR); break;
    case OP_SRA: shift_single(g, X86_SAR); break;
    case OP_SLA: return shift_left_single(g);
    case OP_SLDL: shift_double(g, X86_SHL); break;
    case OP_SRDL: shift_double(g, X86_SHR); break;
    case OP_SRDA: shift_double(g, X86_SAR); break;
    case OP_SLDA: shift_left_double(g); break;
    default: return false;
    }
    return true;
}

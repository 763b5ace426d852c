/* Host code for the instructions on the general registers, but for the shifts. */
#include "cpu360/translator/generator.h"

struct x86_operand second_value(struct generator *g, unsigned scratch)
{
    unsigned use = opcode_table[g->in->opcode].second;
    uint32_t value;
    if (known_second_value(g->cpu, g->step, &value))
        return immediate((int32_t)value);
    if (use == USE_GPR_IN)
        return general_register(g, g->in->r2);
    if (use == USE_FETCH_4) {
        x86_op(g->x, X86_MOVBE_LOAD, 4, scratch, second_storage(g));
    } else {
        x86_op(g->x, X86_MOVZX_16, 4, scratch, second_storage(g));
        x86_swap_bytes(g->x, 4, scratch);
        x86_shift(g->x, X86_SAR, 4, reg(scratch), 16);
    }
    return reg(scratch);
}

/* Where to compute a result for the first operand: in its own host register if it has one. */
static unsigned result_register(const struct generator *g)
{
    return FIRST.kind == X86_REGISTER ? FIRST.base : RAX;
}

static void load(struct generator *g)
{
    move_word(g, FIRST, second_value(g, result_register(g)));
}

static void load_address(struct generator *g)
{
    uint32_t address;
    if (known_second_address(g->step, &address)) {
        move_word(g, FIRST, immediate(address));
        return;
    }
    x86_load_address(g->x, 4, result_register(g), second_sum(g, RCX));
    x86_arithmetic(g->x, X86_AND, 4, reg(result_register(g)), immediate(ADDRESS_MASK_31));
    move_word(g, FIRST, reg(result_register(g)));
}

static void insert_character(struct generator *g)
{
    const struct knowledge *before = &g->step->before;
    bool was_clear = has_register(before->known, g->in->r1) && before->values[g->in->r1] <= 0xFF;
    struct x86_operand byte = second_storage(g);
    if (was_clear) {
        x86_op(g->x, X86_MOVZX_8, 4, result_register(g), byte);
    } else {
        x86_move(g->x, 4, reg(result_register(g)), FIRST);
        x86_move(g->x, 1, reg(result_register(g)), byte);
    }
    move_word(g, FIRST, reg(result_register(g)));
}

static void store_register(struct generator *g, struct x86_operand field, unsigned number, unsigned size)
{
    store_field(g, field, in_register(g, general_register(g, number), RAX), size);
}

static void store_multiple(struct generator *g)
{
    struct x86_operand words = second_storage(g);
    unsigned count = register_count(g->in);
    probe(g, words, 4 * count);
    for (unsigned i = 0; i < count; i++)
        store_register(g, displaced(words, 4 * i), (g->in->r1 + i) % 16, 4);
}

static void load_multiple(struct generator *g)
{
    struct x86_operand words = second_storage(g);
    unsigned count = register_count(g->in);
    if (words.base != NO_REGISTER && has_register(g->step->writes, g->in->b2)) {
        x86_move(g->x, 4, reg(RCX), reg(words.base));
        words.base = RCX;
    }
    probe(g, words, 4 * count);
    for (unsigned i = 0; i < count; i++) {
        struct x86_operand to = general_register(g, (g->in->r1 + i) % 16);
        unsigned through = is_memory(to) ? RAX : to.base;
        load_field(g, through, displaced(words, 4 * i), 4);
        move_word(g, to, reg(through));
    }
}

/* ICM, STCM and CLM are done in line if their bytes are next to each other. */
static bool characters_under_mask(struct generator *g)
{
    unsigned mask = g->in->r3;
    if (!mask || ((mask + (mask & -mask)) & mask))
        return false;
    unsigned length = (unsigned)__builtin_popcount(mask), shift = 8 * (unsigned)__builtin_ctz(mask);
    uint32_t ones = UINT32_MAX >> (32 - 8 * length);
    struct x86_operand field = second_storage(g);
    if (g->in->opcode == OP_ICM) {
        load_field(g, RAX, field, length);
        x86_shift(g->x, X86_SHL, 4, reg(RAX), shift);
        x86_arithmetic(g->x, X86_AND, 4, FIRST, immediate(~(ones << shift)));
        x86_arithmetic(g->x, X86_OR, 4, FIRST, reg(RAX));
        x86_shift(g->x, X86_SHL, 4, reg(RAX), 32 - 8 * length - shift);
        set_code_by_testing(g, reg(RAX));
        return true;
    }
    x86_move(g->x, 4, reg(RDX), FIRST);
    x86_shift(g->x, X86_SHR, 4, reg(RDX), shift);
    if (g->in->opcode == OP_STCM) {
        store_field(g, field, RDX, length);
        return true;
    }
    load_field(g, RAX, field, length);
    x86_arithmetic(g->x, X86_AND, 4, reg(RDX), immediate(ones));
    x86_arithmetic(g->x, X86_CMP, 4, reg(RDX), reg(RAX));
    set_flags(g, FLAGS_UNSIGNED);
    return true;
}

static void combine(struct generator *g, enum x86_arithmetic operation, enum flags flags)
{
    combine_words(g, operation, FIRST, second_value(g, RAX));
    set_flags(g, flags);
}

/* Without an overflow, the flags of an addition are those of comparing its result with zero. */
static void check_overflow(struct generator *g)
{
    x86_jump(g->x, IF_OVERFLOW, stop_label(g, STOP_OVERFLOW));
    set_flags(g, FLAGS_SIGNED);
}

static void add_or_subtract(struct generator *g, enum x86_arithmetic operation)
{
    if (g->in->opcode == OP_SR && g->in->r1 == g->in->r2) {
        move_word(g, FIRST, immediate(0));
        set_code(g, immediate(0));
        return;
    }
    combine(g, operation, FLAGS_NONE);
    check_overflow(g);
}

/* The code is twice the carry, plus one if the result is not zero. A subtraction carries if it does not borrow. */
static void add_or_subtract_logical(struct generator *g, enum x86_arithmetic operation)
{
    combine(g, operation, FLAGS_NONE);
    if (!g->step->code_is_used)
        return;
    x86_set(g->x, IF_NOT_EQUAL, reg(RAX));
    x86_set(g->x, operation == X86_ADD ? IF_BELOW : IF_NOT_BELOW, reg(RCX));
    x86_load_address(g->x, 4, RAX, indexed(RAX, RCX, 1, 0));
    set_code(g, reg(RAX));
}

static void load_magnitude(struct generator *g, bool negative)
{
    x86_move(g->x, 4, reg(RAX), second_value(g, RAX));
    x86_byte(g->x, X86_CDQ);
    x86_arithmetic(g->x, X86_XOR, 4, reg(RAX), reg(RDX));
    x86_arithmetic(g->x, X86_SUB, 4, reg(RAX), reg(RDX));
    if (negative)
        x86_unary(g->x, X86_NEG, 4, reg(RAX));
    move_word(g, FIRST, reg(RAX));
    if (negative)
        set_code_by_testing(g, reg(RAX));
    else
        check_overflow(g);
}

static void multiply_single(struct generator *g)
{
    struct x86_operand factor = second_value(g, RDX);
    unsigned result = result_register(g);
    if (factor.kind == X86_IMMEDIATE) {
        x86_multiply(g->x, 4, result, FIRST, (int32_t)factor.value);
    } else {
        x86_move(g->x, 4, reg(result), FIRST);
        x86_op(g->x, X86_IMUL, 4, result, factor);
    }
    move_word(g, FIRST, reg(result));
}

void store_pair(struct generator *g)
{
    move_word(g, ODD, reg(RAX));
    x86_shift(g->x, X86_SHR, 8, reg(RAX), 32);
    move_word(g, FIRST, reg(RAX));
}

static void multiply(struct generator *g)
{
    struct x86_operand factor = second_value(g, RDX);
    x86_op(g->x, X86_MOVSXD, 8, RAX, ODD);
    if (factor.kind == X86_IMMEDIATE) {
        x86_multiply(g->x, 8, RAX, reg(RAX), (int32_t)factor.value);
    } else {
        x86_op(g->x, X86_MOVSXD, 8, RDX, factor);
        x86_op(g->x, X86_IMUL, 8, RAX, reg(RDX));
    }
    store_pair(g);
}

/* A word divided by a constant is a product with its reciprocal, rounded up (Granlund and Montgomery's method). */
static void divide_by_constant(struct generator *g, uint32_t divisor)
{
    unsigned shift = 31 + 32 - (unsigned)__builtin_clz(divisor - 1);
    x86_op(g->x, X86_MOVSXD, 8, RAX, ODD);
    x86_move(g->x, 8, reg(RDX), immediate((int64_t)((UINT64_C(1) << shift) / divisor + 1)));
    x86_op(g->x, X86_IMUL, 8, RDX, reg(RAX));
    x86_shift(g->x, X86_SAR, 8, reg(RDX), shift);
    x86_arithmetic(g->x, X86_SUB, 4, reg(RDX), FIRST);
    move_word(g, ODD, reg(RDX));
    x86_multiply(g->x, 4, RDX, reg(RDX), (int32_t)divisor);
    x86_arithmetic(g->x, X86_SUB, 4, reg(RAX), reg(RDX));
    move_word(g, FIRST, reg(RAX));
}

/* The host's divide faults in just the cases that are fixed-point divide exceptions. */
static void divide(struct generator *g)
{
    struct x86_operand divisor = second_value(g, RCX);
    if (divisor.kind == X86_IMMEDIATE && divisor.value > 1 && has_register(g->sign_extensions, g->in->r1)) {
        divide_by_constant(g, (uint32_t)divisor.value);
        return;
    }
    divisor = reg(in_register(g, divisor, RCX));
    x86_move(g->x, 4, reg(RAX), ODD);
    x86_move(g->x, 4, reg(RDX), FIRST);
    x86_unary(g->x, X86_IDIV, 4, divisor);
    move_word(g, ODD, reg(RAX));
    move_word(g, FIRST, reg(RDX));
}

void generate_test_under_mask(struct generator *g, uint32_t mask, uint32_t leftmost)
{
    x86_arithmetic(g->x, X86_AND, 4, reg(RAX), immediate(mask));
    if (!(mask & (mask - 1))) {
        set_flags(g, FLAGS_BIT);
        return;
    }
    x86_set(g->x, IF_NOT_EQUAL, reg(RCX));
    x86_arithmetic(g->x, X86_CMP, 4, reg(RAX), immediate(mask));
    x86_set(g->x, IF_EQUAL, reg(RDX));
    x86_arithmetic(g->x, X86_CMP, 4, reg(RAX), immediate(leftmost));
    x86_arithmetic(g->x, X86_SBB, 1, reg(RCX), immediate(-1));
    x86_arithmetic(g->x, X86_ADD, 1, reg(RCX), reg(RDX));
    set_code(g, reg(RCX));
}

static void test_halfword(struct generator *g, unsigned shift)
{
    uint32_t mask = (uint32_t)g->in->immediate << shift;
    x86_move(g->x, 4, reg(RAX), FIRST);
    generate_test_under_mask(g, mask, mask ? MODE_BIT_31 >> __builtin_clz(mask) : 0);
}

bool generate_general(struct generator *g)
{
    // clang-format off
    switch (g->in->opcode) {
    case OP_LR: case OP_L: case OP_LH: case OP_LHI: load(g); break;
    case OP_LA: case OP_LARL: load_address(g); break;
    case OP_LM: load_multiple(g); break;
    case OP_IC: insert_character(g); break;
    case OP_ST: store_register(g, second_storage(g), g->in->r1, 4); break;
    case OP_STH: store_register(g, second_storage(g), g->in->r1, 2); break;
    case OP_STC: store_register(g, second_storage(g), g->in->r1, 1); break;
    case OP_STM: store_multiple(g); break;
    case OP_ICM: case OP_STCM: case OP_CLM: return characters_under_mask(g);

    case OP_LTR: load(g); set_code_by_testing(g, FIRST); break;
    case OP_LCR: load(g); x86_unary(g->x, X86_NEG, 4, FIRST); check_overflow(g); break;
    case OP_LPR: load_magnitude(g, false); break;
    case OP_LNR: load_magnitude(g, true); break;
    case OP_AR: case OP_A: case OP_AH: case OP_AHI: add_or_subtract(g, X86_ADD); break;
    case OP_SR: case OP_S: case OP_SH: add_or_subtract(g, X86_SUB); break;
    case OP_ALR: case OP_AL: add_or_subtract_logical(g, X86_ADD); break;
    case OP_SLR: case OP_SL: add_or_subtract_logical(g, X86_SUB); break;
    case OP_MR: case OP_M: multiply(g); break;
    case OP_MH: case OP_MHI: case OP_MSR: case OP_MS: multiply_single(g); break;
    case OP_DR: case OP_D: divide(g); break;
    case OP_CR: case OP_C: case OP_CH: case OP_CHI: combine(g, X86_CMP, FLAGS_SIGNED); break;

    case OP_NR: case OP_N: combine(g, X86_AND, FLAGS_NONZERO); break;
    case OP_OR: case OP_O: combine(g, X86_OR, FLAGS_NONZERO); break;
    case OP_XR: case OP_X: combine(g, X86_XOR, FLAGS_NONZERO); break;
    case OP_CLR: case OP_CL: combine(g, X86_CMP, FLAGS_UNSIGNED); break;
    case OP_TMH: test_halfword(g, 16); break;
    case OP_TML: test_halfword(g, 0); break;
    default: return false;
    }
    // clang-format on
    return true;
}

/* Host code for short and long hexadecimal floating point, and for the loads and stores that serve either radix.
 *
 * A short operand is worked on as a long one with a right half of zeros. Sums, products and comparisons are done in
 * line, and take a detour to a quick routine when their operands are not of the common kind. */
#include "cpu360/translator/hexadecimal_routines.h"

static void load_second_as_long(struct generator *g, unsigned to)
{
    load_floating_second(g, to);
    x86_shift(g->x, X86_SHL, 8, reg(to), 64 - 8 * second_size(g));
}

static void load_operands(struct generator *g)
{
    load_second_as_long(g, RDX);
    load_floating(g, RAX, g->in->r1, second_size(g));
    x86_shift(g->x, X86_SHL, 8, reg(RAX), 64 - 8 * second_size(g));
}

static void store_result(struct generator *g)
{
    x86_shift(g->x, X86_SHR, 8, reg(RAX), 64 - 8 * first_size(g));
    store_floating(g, g->in->r1, RAX, first_size(g));
}

/* The detail says whether to subtract. */
static void add_by_routine(struct generator *g, const struct detour *detour)
{
    load_operands(g);
    if (detour->detail)
        x86_arithmetic(g->x, X86_XOR, 8, reg(RDX), constant(g, SIGN));
    call_quick(g, hexadecimal_routines.add, first_size(g));
    x86_rotate(g->x, RAX, reg(RAX), TURN);
    x86_arithmetic(g->x, X86_TEST, 4, reg(RDX), reg(RDX));
    x86_jump(g->x, IF_NOT_EQUAL, detour->back);
    x86_arithmetic(g->x, X86_TEST, 1, PROCESSOR_FIELD(cpu.program_mask), immediate(PROGRAM_MASK_SIGNIFICANCE));
    decline_if(g, IF_NOT_EQUAL);
    x86_jump(g->x, ALWAYS, detour->back);
}

/* The in-line code works on turned numbers, in RAX and RDX. */
static void load_turned_operands(struct generator *g)
{
    bool second_is_register = opcode_table[g->in->opcode].second & USE_FLOATING;
    if (second_is_register && turned_register(g, g->in->r2) != NO_REGISTER) {
        x86_move(g->x, 8, reg(RDX), reg(turned_register(g, g->in->r2)));
    } else {
        load_second_as_long(g, RDX);
        x86_rotate(g->x, RDX, reg(RDX), TURN);
    }
    if (turned_register(g, g->in->r1) != NO_REGISTER) {
        x86_move(g->x, 8, reg(RAX), reg(turned_register(g, g->in->r1)));
    } else {
        load_floating(g, RAX, g->in->r1, second_size(g));
        x86_rotate(g->x, RAX, reg(RAX), TURN - (64 - 8 * second_size(g)));
    }
}

static void store_turned_result(struct generator *g)
{
    if (turned_register(g, g->in->r1) != NO_REGISTER) {
        x86_move(g->x, 8, reg(turned_register(g, g->in->r1)), reg(RAX));
    } else {
        x86_rotate(g->x, RAX, reg(RAX), TURN_BACK);
        store_result(g);
    }
}

static void swap_operands(struct generator *g, const struct detour *detour)
{
    x86_op(g->x, X86_XCHG, 8, RAX, reg(RDX));
    x86_jump(g->x, ALWAYS, detour->back);
}

/* The sum has one digit more: the fraction moves right, and the characteristic goes up. */
static void absorb_carry(struct generator *g, const struct detour *detour)
{
    x86_load_address(g->x, 4, RCX, memory(RAX, 1));
    x86_arithmetic(g->x, X86_TEST, 1, reg(RCX), immediate(127));
    decline_if(g, IF_EQUAL);
    x86_shift(g->x, X86_SHR, 8, reg(RAX), 4);
    x86_arithmetic(g->x, X86_OR, 8, reg(RAX), constant(g, ONE_SIXTEENTH));
    x86_move(g->x, 1, reg(RAX), reg(RCX));
    x86_jump(g->x, ALWAYS, detour->back);
}

/* With like signs the guard digit never matters, so the lesser fraction is shifted and added to the greater number.
 * The low bytes of unlike signs are far apart, or else their difference overflows. */
static void add_like_signs(struct generator *g, x86_label uncommon)
{
    struct x86_assembler *x = g->x;
    x86_label compare_bytes = x86_new_label(x), added = x86_new_label(x);
    x86_bind(x, compare_bytes);
    x86_move(x, 4, reg(RCX), reg(RAX));
    x86_arithmetic(x, X86_SUB, 1, reg(RCX), reg(RDX));
    x86_jump(x, IF_BELOW, add_detour(g, (struct detour){ .generate = swap_operands, .back = compare_bytes }));
    x86_jump(x, IF_OVERFLOW, uncommon);
    x86_arithmetic(x, X86_CMP, 1, reg(RCX), immediate(15));
    x86_jump(x, IF_ABOVE, uncommon);

    x86_shift(x, X86_SHL, 4, reg(RCX), 2);
    x86_vex(x, X86_SHRX, 8, RDX, RCX, reg(RDX));
    x86_arithmetic(x, X86_AND, 8, reg(RDX), immediate(~0xFF));
    x86_arithmetic(x, X86_ADD, 8, reg(RAX), reg(RDX));
    x86_jump(x, IF_BELOW, add_detour(g, (struct detour){ .generate = absorb_carry, .back = added }));
    x86_arithmetic(x, X86_CMP, 8, reg(RAX), constant(g, ONE_SIXTEENTH));
    x86_jump(x, IF_BELOW, uncommon);
    x86_bind(x, added);
}

static void load_addends(struct generator *g, bool subtract)
{
    load_turned_operands(g);
    if (subtract)
        x86_arithmetic(g->x, X86_XOR, 1, reg(RDX), immediate(0x80));
}

/* Turned seven places more, numbers are in the order of their magnitudes. */
static void put_greater_first(struct x86_assembler *x)
{
    x86_rotate(x, RCX, reg(RAX), 7);
    x86_rotate(x, RDX, reg(RDX), 7);
    x86_move(x, 8, reg(RAX), reg(RCX));
    x86_arithmetic(x, X86_CMP, 8, reg(RCX), reg(RDX));
    x86_op(x, X86_CMOV + IF_BELOW, 8, RAX, reg(RDX));
    x86_op(x, X86_CMOV + IF_BELOW, 8, RDX, reg(RCX));
    x86_rotate(x, RAX, reg(RAX), 64 - 7);
    x86_rotate(x, RDX, reg(RDX), 64 - 7);
}

/* The lesser number lies wholly beyond the guard digit. */
static void drop_lesser(struct generator *g, const struct detour *detour)
{
    x86_move(g->x, 4, reg(RDX), immediate(0));
    x86_jump(g->x, ALWAYS, detour->back);
}

/* Leaves the signed sum of the fractions, between a digit for the carry and the guard digit. The difference of the low
 * bytes has the digits to shift, and in its top bit whether the signs differ. */
static void add_fractions(struct generator *g)
{
    struct x86_assembler *x = g->x;
    x86_label near = x86_new_label(x);
    x86_move(x, 4, reg(RCX), reg(RAX));
    x86_arithmetic(x, X86_SUB, 4, reg(RCX), reg(RDX));
    x86_arithmetic(x, X86_TEST, 1, reg(RCX), immediate(0x70));
    x86_jump(x, IF_NOT_EQUAL, add_detour(g, (struct detour){ .generate = drop_lesser, .back = near }));
    x86_bind(x, near);
    for (unsigned number = RAX; number <= RDX; number += RDX - RAX) {
        x86_shift(x, X86_SHR, 8, reg(number), 4);
        x86_arithmetic(x, X86_AND, 8, reg(number), immediate(~15));
    }
    x86_shift(x, X86_SHL, 4, reg(RCX), 2);
    x86_vex(x, X86_SHRX, 8, RDX, RCX, reg(RDX));
    if (first_size(g) == 4)
        x86_arithmetic(x, X86_AND, 8, reg(RDX), constant(g, SUM_DIGITS(4)));
    x86_shift(x, X86_SHL, 8, reg(RCX), 63 - 9);
    x86_shift(x, X86_SAR, 8, reg(RCX), 63);
    x86_arithmetic(x, X86_SUB, 8, reg(RAX), reg(RCX));
    x86_arithmetic(x, X86_XOR, 8, reg(RDX), reg(RCX));
    x86_arithmetic(x, X86_ADD, 8, reg(RAX), reg(RDX));
}

/* Slower than add_like_signs, but with no branch that goes by the signs or the order. A characteristic that leaves its
 * range changes the sign above it. */
static void add_any_signs(struct generator *g, x86_label uncommon)
{
    struct x86_assembler *x = g->x;
    put_greater_first(x);
    x86_move(x, 4, TEMPORARY, reg(RAX));
    add_fractions(g);
    x86_jump(x, IF_NOT_GREATER, uncommon);
    x86_op(x, X86_LZCNT, 8, RCX, reg(RAX));
    x86_arithmetic(x, X86_AND, 4, reg(RCX), immediate(~3));
    x86_vex(x, X86_SHLX, 8, RAX, RCX, reg(RAX));
    x86_shift(x, X86_SHR, 4, reg(RCX), 2);
    x86_move(x, 4, reg(RDX), TEMPORARY);
    x86_arithmetic(x, X86_ADD, 4, reg(RDX), immediate(1));
    x86_arithmetic(x, X86_SUB, 4, reg(RDX), reg(RCX));
    x86_move(x, 1, reg(RAX), reg(RDX));
    x86_arithmetic(x, X86_XOR, 1, reg(RDX), TEMPORARY);
    x86_jump(x, IF_SIGN, uncommon);
}

/* For operands that add_like_signs cannot take. The detail says whether to subtract. */
static void add_after_all(struct generator *g, const struct detour *detour)
{
    load_addends(g, detour->detail);
    add_any_signs(g, detour->uncommon);
    x86_jump(g->x, ALWAYS, detour->back);
}

static void generate_add(struct generator *g, bool subtract)
{
    x86_label added = x86_new_label(g->x), back = x86_new_label(g->x);
    x86_label uncommon = add_detour(g, (struct detour){ .generate = add_by_routine, .back = back, .detail = subtract });
    struct detour unlike_signs = { .generate = add_after_all, .back = added, .uncommon = uncommon, .detail = subtract };
    load_addends(g, subtract);
    if (g->step->site->lessons & LESSON_UNLIKE_SIGNS)
        add_any_signs(g, uncommon);
    else
        add_like_signs(g, add_detour(g, unlike_signs));
    x86_bind(g->x, added);
    if (g->step->code_is_used) {
        x86_move(g->x, 4, reg(RDX), reg(RAX));
        x86_shift(g->x, X86_SAR, 1, reg(RDX), 7);
        x86_arithmetic(g->x, X86_ADD, 4, reg(RDX), immediate(2));
    }
    x86_bind(g->x, back);
    store_turned_result(g);
    set_code(g, reg(RDX));
}

static void multiply_by_routine(struct generator *g, const struct detour *detour)
{
    load_operands(g);
    call_quick(g, hexadecimal_routines.multiply, 0);
    x86_rotate(g->x, RAX, reg(RAX), TURN);
    x86_jump(g->x, ALWAYS, detour->back);
}

/* The low bytes are added whole. Their sum has the product's sign just if the characteristic is in range. */
static void generate_multiply(struct generator *g)
{
    struct x86_assembler *x = g->x;
    x86_label back = x86_new_label(x);
    x86_label uncommon = add_detour(g, (struct detour){ .generate = multiply_by_routine, .back = back });
    load_turned_operands(g);
    x86_load_address(x, 4, RCX, indexed(RAX, RDX, 0, -64));
    x86_arithmetic(x, X86_XOR, 1, reg(RAX), reg(RDX));
    x86_arithmetic(x, X86_XOR, 1, reg(RAX), reg(RCX));
    x86_jump(x, IF_SIGN, uncommon);
    x86_arithmetic(x, X86_TEST, 1, reg(RCX), immediate(127));
    x86_jump(x, IF_EQUAL, uncommon);

    x86_arithmetic(x, X86_AND, 8, reg(RAX), immediate(~0xFF));
    x86_arithmetic(x, X86_AND, 8, reg(RDX), immediate(~0xFF));
    x86_unary(x, X86_MUL, 8, reg(RDX));
    x86_arithmetic(x, X86_CMP, 8, reg(RDX), constant(g, ONE_SIXTEENTH / 16));
    x86_jump(x, IF_BELOW, uncommon);

    /* Normalized operands leave at most one leading zero. */
    x86_move(x, 8, reg(RAX), reg(RDX));
    x86_shift(x, X86_SHL, 8, reg(RAX), 4);
    x86_arithmetic(x, X86_CMP, 8, reg(RDX), constant(g, ONE_SIXTEENTH));
    x86_op(x, X86_CMOV + IF_NOT_BELOW, 8, RAX, reg(RDX));
    x86_arithmetic(x, X86_SBB, 4, reg(RCX), immediate(0));
    x86_move(x, 1, reg(RAX), reg(RCX));
    x86_bind(x, back);
    store_turned_result(g);
}

static void generate_divide(struct generator *g)
{
    load_operands(g);
    call_quick(g, hexadecimal_routines.divide, second_size(g));
    store_result(g);
}

static void generate_square_root(struct generator *g)
{
    load_second_as_long(g, RAX);
    call_quick(g, hexadecimal_routines.square_root, second_size(g));
    store_result(g);
}

static void compare_by_routine(struct generator *g, const struct detour *detour)
{
    load_operands(g);
    call_quick(g, hexadecimal_routines.compare, second_size(g));
    x86_jump(g->x, ALWAYS, detour->back);
}

/* Numbers that are normalized or true zeros are in the order of their signs and magnitudes. */
static void make_comparable(struct generator *g, unsigned number, x86_label uncommon)
{
    x86_label fine = x86_new_label(g->x);
    x86_move(g->x, 8, reg(RCX), constant(g, SIGN));
    x86_arithmetic(g->x, X86_SUB, 8, reg(RCX), reg(number));
    x86_arithmetic(g->x, X86_TEST, 8, reg(number), constant(g, ~SIGN));
    x86_jump(g->x, IF_EQUAL, fine);
    x86_arithmetic(g->x, X86_TEST, 8, reg(number), constant(g, FRACTION ^ FRACTION >> 4));
    x86_jump(g->x, IF_EQUAL, uncommon);
    x86_bind(g->x, fine);
    x86_arithmetic(g->x, X86_TEST, 8, reg(number), reg(number));
    x86_op(g->x, X86_CMOV + IF_SIGN, 8, number, reg(RCX));
}

static void generate_compare(struct generator *g)
{
    x86_label back = x86_new_label(g->x);
    x86_label uncommon = add_detour(g, (struct detour){ .generate = compare_by_routine, .back = back });
    load_operands(g);
    make_comparable(g, RAX, uncommon);
    make_comparable(g, RDX, uncommon);
    x86_bind(g->x, back);
    x86_arithmetic(g->x, X86_CMP, 8, reg(RAX), reg(RDX));
    set_flags(g, FLAGS_SIGNED);
}

/* The code goes by the fraction alone, with the sign. */
static void load_with_sign(struct generator *g, enum x86_arithmetic operation, uint64_t bits)
{
    load_second_as_long(g, RAX);
    if (bits)
        x86_arithmetic(g->x, operation, 8, reg(RAX), constant(g, bits));
    x86_move(g->x, 8, reg(RDX), reg(RAX));
    store_result(g);
    if (!g->step->code_is_used)
        return;
    x86_arithmetic(g->x, X86_TEST, 8, reg(RDX), constant(g, FRACTION));
    x86_op(g->x, X86_CMOV + IF_EQUAL, 8, RDX, constant(g, 0));
    x86_arithmetic(g->x, X86_TEST, 8, reg(RDX), reg(RDX));
    set_flags(g, FLAGS_SIGNED);
}

static void load(struct generator *g)
{
    unsigned use = opcode_table[g->in->opcode].second, to = own_vector(g, g->in->r1, first_size(g));
    if (to != NO_REGISTER && (use & USE_FLOATING) && own_vector(g, g->in->r2, first_size(g)) != NO_REGISTER) {
        x86_vex(g->x, X86_MOVUPS_LOAD, 4, to, 0, reg(own_vector(g, g->in->r2, first_size(g))));
        return;
    }
    if (to != NO_REGISTER && (use & USE_STORAGE)) {
        fetch_vector(g, to, first_size(g));
        return;
    }
    if (second_size(g))
        load_floating_second(g, RAX);
    else
        x86_move(g->x, 4, reg(RAX), immediate(0));
    store_floating(g, g->in->r1, RAX, first_size(g));
}

static void store(struct generator *g)
{
    if (own_vector(g, g->in->r1, first_size(g)) != NO_REGISTER) {
        store_vector(g, own_vector(g, g->in->r1, first_size(g)), first_size(g));
        return;
    }
    load_floating(g, RAX, g->in->r1, first_size(g));
    store_field(g, second_storage(g), RAX, first_size(g));
}

static void convert_from_fixed(struct generator *g)
{
    x86_move(g->x, 4, reg(RAX), general_register(g, g->in->r2));
    call_quick(g, hexadecimal_routines.from_integer, 0);
    store_result(g);
}

static bool convert_to_fixed(struct generator *g)
{
    if (g->in->r3 != ROUND_DEFAULT && g->in->r3 != ROUND_TOWARD_ZERO)
        return false;
    load_second_as_long(g, RAX);
    call_quick(g, hexadecimal_routines.to_integer, 0);
    move_word(g, FIRST, reg(RAX));
    set_code(g, reg(RDX));
    return true;
}

bool generate_hexadecimal(struct generator *g)
{
    // clang-format off
    switch (g->in->opcode) {
    case OP_LER: case OP_LE: case OP_LDR: case OP_LD: case OP_LZER: case OP_LZDR: load(g); break;
    case OP_STE: case OP_STD: store(g); break;
    case OP_LDER: case OP_LDE: load_second_as_long(g, RAX); store_result(g); break;
    case OP_LTER: case OP_LTDR: load_with_sign(g, X86_OR, 0); break;
    case OP_LCER: case OP_LCDR: load_with_sign(g, X86_XOR, SIGN); break;
    case OP_LPER: case OP_LPDR: load_with_sign(g, X86_AND, ~SIGN); break;
    case OP_LNER: case OP_LNDR: load_with_sign(g, X86_OR, SIGN); break;
    case OP_AER: case OP_AE: case OP_ADR: case OP_AD: generate_add(g, false); break;
    case OP_SER: case OP_SE: case OP_SDR: case OP_SD: generate_add(g, true); break;
    case OP_CER: case OP_CE: case OP_CDR: case OP_CD: generate_compare(g); break;
    case OP_MEER: case OP_MEE: case OP_MER: case OP_ME: case OP_MDR: case OP_MD: generate_multiply(g); break;
    case OP_DER: case OP_DE: case OP_DDR: case OP_DD: generate_divide(g); break;
    case OP_SQER: case OP_SQDR: generate_square_root(g); break;
    case OP_CEFR: case OP_CDFR: convert_from_fixed(g); break;
    case OP_CFER: case OP_CFDR: return convert_to_fixed(g);
    default: return false;
    }
    // clang-format on
    return true;
}

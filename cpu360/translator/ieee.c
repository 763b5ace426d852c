/* Host code for binary floating point. Translated code runs with the host's IEEE exceptions unmasked, all but inexact,
 * so an instruction that has one faults before it delivers its result. */
#include "cpu360/translator/generator.h"
#include "cpu360/translator/host.h"

static enum x86_opcode scalar(enum x86_opcode operation, unsigned size)
{
    return (size == 4 ? X86_SINGLE : X86_DOUBLE) + operation;
}

/* A vector register that has the number in its low part: the guest register's own, or `scratch`. */
static unsigned in_vector(struct generator *g, unsigned number, unsigned size, unsigned scratch)
{
    unsigned vector = g->translation.map.vector[number];
    if (own_vector(g, number, size) != NO_REGISTER)
        return vector;
    if (vector != NO_REGISTER) {
        x86_vex(g->x, X86_MOVSHDUP, 4, scratch, 0, reg(vector));
    } else {
        load_floating(g, RAX, number, size);
        x86_vex(g->x, X86_MOVD_LOAD, size, scratch, 0, reg(RAX));
    }
    return scratch;
}

static unsigned second_vector(struct generator *g)
{
    if (opcode_table[g->in->opcode].second & USE_FLOATING)
        return in_vector(g, g->in->r2, second_size(g), XMM1);
    fetch_vector(g, XMM1, second_size(g));
    return XMM1;
}

/* From XMM0. */
static void store_result(struct generator *g)
{
    unsigned vector = g->translation.map.vector[g->in->r1];
    if (vector == NO_REGISTER) {
        x86_vex(g->x, X86_MOVD_STORE, first_size(g), XMM0, 0, reg(RAX));
        store_floating(g, g->in->r1, RAX, first_size(g));
    } else if (own_vector(g, g->in->r1, first_size(g)) == vector) {
        x86_vex(g->x, X86_MOVUPS_LOAD, 4, vector, 0, reg(XMM0));
    } else {
        x86_vex(g->x, X86_INSERTPS, 4, vector, vector, reg(XMM0));
        x86_byte(g->x, 0x10); /* the first word to the second */
    }
}

static void compare_vectors(struct generator *g, unsigned size, unsigned first, unsigned second)
{
    x86_vex(g->x, size == 4 ? X86_UCOMISS : X86_UCOMISD, 4, first, 0, reg(second));
}

static void compare_with_zero(struct generator *g, unsigned size, unsigned vector, unsigned scratch)
{
    x86_vex(g->x, X86_XORPS, 4, scratch, scratch, reg(scratch));
    compare_vectors(g, size, vector, scratch);
}

/* From XMM0. The flags cannot stand for the code of a NaN. */
static void deliver_with_code(struct generator *g)
{
    compare_with_zero(g, first_size(g), XMM0, XMM1);
    decline_if(g, IF_PARITY);
    store_result(g);
    set_flags(g, FLAGS_UNSIGNED);
}

static void arithmetic(struct generator *g, enum x86_opcode operation)
{
    const struct opcode_info *info = &opcode_table[g->in->opcode];
    unsigned second = second_vector(g), size = second_size(g), own = own_vector(g, g->in->r1, first_size(g));
    unsigned first = info->first & USE_READS ? in_vector(g, g->in->r1, size, XMM0) : second;
    bool sets_code = (info->traits & SETS_CC) && g->step->code_is_used;
    bool in_place = own != NO_REGISTER && !sets_code;
    x86_vex(g->x, scalar(operation, size), 4, in_place ? own : XMM0, first, reg(second));
    if (sets_code)
        deliver_with_code(g);
    else if (!in_place)
        store_result(g);
}

static void compare(struct generator *g)
{
    unsigned second = second_vector(g);
    compare_vectors(g, first_size(g), in_vector(g, g->in->r1, first_size(g), XMM0), second);
    decline_if(g, IF_PARITY);
    set_flags(g, FLAGS_UNSIGNED);
}

static void load_with_sign(struct generator *g, enum x86_opcode operation, bool sign, bool others)
{
    uint64_t sign_bit = UINT64_C(1) << (8 * first_size(g) - 1);
    x86_vex(g->x, operation, 4, XMM0, second_vector(g),
            constant(g, (sign ? sign_bit : 0) | (others ? sign_bit - 1 : 0)));
    if (g->step->code_is_used)
        deliver_with_code(g);
    else
        store_result(g);
}

static void load_and_test(struct generator *g)
{
    x86_vex(g->x, X86_MOVUPS_LOAD, 4, XMM0, 0, reg(second_vector(g)));
    deliver_with_code(g);
}

static bool load_integer(struct generator *g)
{
    /* The operand of ROUNDSS: a direction, plus 8 for no inexact exception. */
    static const uint8_t host_methods[] = {
        [ROUND_NEAREST_EVEN] = 8, [ROUND_DOWN] = 9, [ROUND_UP] = 10, [ROUND_TOWARD_ZERO] = 11
    };
    if (g->in->r3 < ROUND_NEAREST_EVEN || g->in->r3 > ROUND_DOWN)
        return false;
    unsigned second = second_vector(g);
    x86_vex(g->x, first_size(g) == 4 ? X86_ROUNDSS : X86_ROUNDSD, 4, XMM0, second, reg(second));
    x86_byte(g->x, host_methods[g->in->r3]);
    store_result(g);
    return true;
}

static void convert_from_fixed(struct generator *g)
{
    x86_vex(g->x, X86_XORPS, 4, XMM0, XMM0, reg(XMM0));
    x86_vex(g->x, scalar(X86_FROM_INTEGER, first_size(g)), 4, XMM0, XMM0, general_register(g, g->in->r2));
    store_result(g);
}

static bool convert_to_fixed(struct generator *g)
{
    if (g->in->r3 != ROUND_TOWARD_ZERO)
        return false;
    unsigned second = second_vector(g);
    x86_vex(g->x, scalar(X86_TRUNCATE, second_size(g)), 4, RAX, 0, reg(second));
    move_word(g, FIRST, reg(RAX));
    compare_with_zero(g, second_size(g), second, XMM0);
    set_flags(g, FLAGS_UNSIGNED);
    return true;
}

bool generate_ieee(struct generator *g)
{
    if (!opcode_is_ieee(g->in->opcode) || !host_traps_ieee_exceptions())
        return false;
    // clang-format off
    switch (g->in->opcode) {
    case OP_LTEBR: case OP_LTDBR: load_and_test(g); break;
    case OP_LCEBR: case OP_LCDBR: load_with_sign(g, X86_XORPS, true, false); break;
    case OP_LPEBR: case OP_LPDBR: load_with_sign(g, X86_ANDPS, false, true); break;
    case OP_LNEBR: case OP_LNDBR: load_with_sign(g, X86_ORPS, true, false); break;
    case OP_AEBR: case OP_AEB: case OP_ADBR: case OP_ADB: arithmetic(g, X86_FLOAT_ADD); break;
    case OP_SEBR: case OP_SEB: case OP_SDBR: case OP_SDB: arithmetic(g, X86_FLOAT_SUBTRACT); break;
    case OP_MEEBR: case OP_MEEB: case OP_MDBR: case OP_MDB: arithmetic(g, X86_FLOAT_MULTIPLY); break;
    case OP_DEBR: case OP_DEB: case OP_DDBR: case OP_DDB: arithmetic(g, X86_FLOAT_DIVIDE); break;
    case OP_SQEBR: case OP_SQDBR: arithmetic(g, X86_SQUARE_ROOT); break;
    case OP_LEDBR: case OP_LDEBR: case OP_LDEB: arithmetic(g, X86_CHANGE_PRECISION); break;
    case OP_CEBR: case OP_CEB: case OP_CDBR: case OP_CDB: compare(g); break;
    case OP_FIEBR: case OP_FIDBR: return load_integer(g);
    case OP_CEFBR: case OP_CDFBR: convert_from_fixed(g); break;
    case OP_CFEBR: case OP_CFDBR: return convert_to_fixed(g);
    default: return false;
    }
    // clang-format on
    return true;
}

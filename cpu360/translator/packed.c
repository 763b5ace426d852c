/* Host code for decimal instructions whose values have at most fifteen digits, however long their fields. The fields
 * are fetched and stored in line, and so are copies, and the sums and comparisons of positive numbers. The rest is left
 * to quick routines. */
#include "cpu360/decimal.h"
#include "cpu360/digits.h"
#include "cpu360/translator/packed_routines.h"

#define ZONED_DIGITS UINT64_C(0x0F0F0F0F0F0F0F0F)

enum { LAST_PIECE_BITS = 4 * 9 }; /* packed, of the digits and the sign of eight zoned bytes */

static bool is_literal(const struct generator *g, struct x86_operand field, unsigned length)
{
    return length <= 8 && is_constant_field(g, field, length);
}

static uint64_t literal_value(const struct generator *g, struct x86_operand field, unsigned length)
{
    return (uint64_t)field_load(g->cpu->storage.window + field.value, length);
}

static void load_packed(struct generator *g, unsigned to, struct x86_operand field, unsigned length)
{
    if (is_literal(g, field, length)) {
        x86_move(g->x, 8, reg(to), immediate((int64_t)literal_value(g, field, length)));
        return;
    }
    unsigned zeros = length - rightmost(length);
    for (unsigned done = 0, size; done < zeros; done += size) {
        size = piece_size(zeros - done, 8);
        x86_arithmetic(g->x, X86_CMP, size, displaced(field, done), immediate(0));
        decline_if(g, IF_NOT_EQUAL);
    }
    load_field(g, to, displaced(field, zeros), length - zeros);
}

/* From RAX. */
static void store_packed(struct generator *g, struct x86_operand field, unsigned length)
{
    unsigned zeros = length - rightmost(length);
    if (zeros && !(opcode_table[g->in->opcode].first & USE_READS))
        probe(g, field, length);
    for (unsigned done = 0, size; done < zeros; done += size) {
        size = piece_size(zeros - done, 8);
        x86_move(g->x, size, displaced(field, done), immediate(0));
    }
    store_field(g, displaced(field, zeros), RAX, length - zeros);
}

/* Stores the result from RAX, and the code or the remainder from RDX. */
static void deliver(struct generator *g)
{
    const struct opcode_info *info = &opcode_table[g->in->opcode];
    if (g->in->opcode == OP_DP) {
        struct x86_operand field = first_storage(g);
        unsigned quotient_length = (unsigned)(g->in->length1 - g->in->length2);
        store_packed(g, field, quotient_length);
        store_field(g, displaced(field, quotient_length), RDX, g->in->length2);
    } else if (info->first & USE_WRITES) {
        store_packed(g, first_storage(g), g->in->length1);
    }
    if (info->traits & SETS_CC)
        set_code(g, reg(RDX));
}

/* Into RAX and RDX. Returns whether the second is a literal that is valid and has the preferred plus sign. */
static bool load_operands(struct generator *g)
{
    struct x86_operand second = second_storage(g);
    load_packed(g, RAX, second, g->in->length2);
    x86_move(g->x, 8, reg(RDX), reg(RAX));
    if (opcode_table[g->in->opcode].first & USE_READS)
        load_packed(g, RAX, first_storage(g), g->in->length1);
    uint64_t literal = is_literal(g, second, g->in->length2) ? literal_value(g, second, g->in->length2) : 0;
    return literal % 16 == PACKED_PLUS && !digits_above_nine(literal >> 4);
}

static bool arithmetic(struct generator *g, quick_routine *routine, unsigned detail)
{
    load_operands(g);
    call_quick(g, routine, detail);
    deliver(g);
    return true;
}

/* Sets the 8-bit of each digit of `to` if that digit of `from` has it, and the 4-bit or the 2-bit too. */
static void mark_digits_above_nine(struct x86_assembler *x, unsigned to, unsigned from)
{
    x86_load_address(x, 8, to, indexed(from, from, 0, 0));
    x86_arithmetic(x, X86_OR, 8, reg(to), reg(from));
    x86_arithmetic(x, X86_ADD, 8, reg(to), reg(to));
    x86_arithmetic(x, X86_AND, 8, reg(to), reg(from));
}

/* Leaves only the digits, if they are valid and the sign is the preferred plus. */
static void drop_plus(struct generator *g, unsigned number, bool is_sure, x86_label uncommon)
{
    struct x86_assembler *x = g->x;
    x86_arithmetic(x, X86_XOR, 8, reg(number), immediate(PACKED_PLUS));
    if (is_sure)
        return;
    x86_arithmetic(x, X86_TEST, 1, reg(number), immediate(15));
    x86_jump(x, IF_NOT_EQUAL, uncommon);
    mark_digits_above_nine(x, RCX, number);
    x86_arithmetic(x, X86_TEST, 8, reg(RCX), constant(g, EVERY_DIGIT(8)));
    x86_jump(x, IF_NOT_EQUAL, uncommon);
}

/* After CP, RAX and RDX compare as the operands do. */
static void arithmetic_by_routine(struct generator *g, const struct detour *detour)
{
    enum opcode opcode = g->in->opcode;
    load_operands(g);
    call_quick(g,
               opcode == OP_AP   ? packed_routines.add
               : opcode == OP_SP ? packed_routines.subtract
                                 : packed_routines.compare,
               DETAIL(g->in->length1, 0));
    if (opcode == OP_CP)
        x86_move(g->x, 4, reg(RDX), immediate(1));
    x86_jump(g->x, ALWAYS, detour->back);
}

/* Returns the label for operands that are not plain positive numbers, whose detour goes on at `back`. */
static x86_label load_positive_operands(struct generator *g, x86_label back)
{
    x86_label uncommon = add_detour(g, (struct detour){ .generate = arithmetic_by_routine, .back = back });
    drop_plus(g, RDX, load_operands(g), uncommon);
    drop_plus(g, RAX, false, uncommon);
    return uncommon;
}

/* As add_digits and subtract_digits. RCX gets a bit above each digit that is six too great, but for the leftmost. */
static void add_or_subtract(struct generator *g, enum x86_arithmetic operation)
{
    struct x86_assembler *x = g->x;
    x86_label back = x86_new_label(x), uncommon = load_positive_operands(g, back);
    if (operation == X86_ADD)
        x86_arithmetic(x, X86_ADD, 8, reg(RAX), constant(g, EVERY_DIGIT(6) << 4));
    x86_move(x, 8, reg(RCX), reg(RDX));
    if (operation == X86_ADD)
        x86_unary(x, X86_NOT, 8, reg(RCX));
    x86_arithmetic(x, X86_XOR, 8, reg(RCX), reg(RAX));
    x86_arithmetic(x, operation, 8, reg(RAX), reg(RDX));
    x86_jump(x, IF_BELOW, uncommon);
    x86_arithmetic(x, X86_XOR, 8, reg(RCX), reg(RAX));
    x86_arithmetic(x, X86_AND, 8, reg(RCX), constant(g, EVERY_DIGIT(1) << 8));
    x86_shift(x, X86_SHR, 8, reg(RCX), 3);
    x86_load_address(x, 8, RCX, indexed(RCX, RCX, 1, 0));
    x86_arithmetic(x, X86_ADD, 8, reg(RAX), constant(g, PACKED_PLUS - (operation == X86_ADD ? UINT64_C(6) << 60 : 0)));
    x86_arithmetic(x, X86_SUB, 8, reg(RAX), reg(RCX));
    if (g->in->length1 < 8) {
        x86_arithmetic(x, X86_TEST, 8, reg(RAX), constant(g, ~UINT64_C(0) << 8 * g->in->length1));
        x86_jump(x, IF_NOT_EQUAL, uncommon);
    }
    x86_bind(x, back);
    deliver(g);
}

static bool sum(struct generator *g, enum x86_arithmetic operation, quick_routine *routine)
{
    if (g->step->code_is_used)
        return arithmetic(g, routine, DETAIL(g->in->length1, 0));
    add_or_subtract(g, operation);
    return true;
}

static void compare(struct generator *g)
{
    x86_label back = x86_new_label(g->x);
    load_positive_operands(g, back);
    x86_bind(g->x, back);
    x86_arithmetic(g->x, X86_CMP, 8, reg(RAX), reg(RDX));
    set_flags(g, FLAGS_UNSIGNED);
}

/* Most decimal instructions are a ZAP whose code nobody reads. This is zero_and_add without the call. */
static void copy(struct generator *g)
{
    struct x86_assembler *x = g->x;
    load_packed(g, RAX, second_storage(g), g->in->length2);
    mark_digits_above_nine(x, RDX, RAX);
    x86_arithmetic(x, X86_AND, 8, reg(RDX), constant(g, EVERY_DIGIT(8)));
    x86_arithmetic(x, X86_CMP, 8, reg(RDX), immediate(8));
    decline_if(g, IF_NOT_EQUAL);
    if (g->in->length1 < rightmost(g->in->length2)) {
        x86_arithmetic(x, X86_TEST, 8, reg(RAX), constant(g, ~UINT64_C(0) << 8 * g->in->length1));
        decline_if(g, IF_NOT_EQUAL);
    }
    x86_vex(x, X86_SHRX, 4, RDX, RAX, constant(g, MINUS_SIGNS));
    x86_arithmetic(x, X86_AND, 4, reg(RDX), immediate(1));
    x86_arithmetic(x, X86_AND, 8, reg(RAX), immediate(~15));
    x86_op(x, X86_CMOV + IF_EQUAL, 4, RDX, reg(RAX));
    x86_load_address(x, 8, RAX, indexed(RAX, RDX, 0, PACKED_PLUS));
    deliver(g);
}

static bool multiply_or_divide(struct generator *g, quick_routine *routine)
{
    if (g->in->length2 > 8 || g->in->length2 >= g->in->length1)
        return false;
    unsigned spare = (unsigned)(g->in->length1 - g->in->length2);
    return arithmetic(g, routine, DETAIL(spare, 0));
}

static bool shift_and_round(struct generator *g)
{
    uint32_t shift;
    if (g->in->immediate > 9 || !known_second_address(g->step, &shift))
        return false;
    bool left = shift % 64 < 32;
    unsigned places = left ? shift % 64 : 64 - shift % 64;
    if (places > 15)
        return false;
    load_packed(g, RAX, first_storage(g), g->in->length1);
    x86_move(g->x, 4, reg(RDX), immediate(g->in->immediate));
    call_quick(g, left ? packed_routines.shift_left : packed_routines.shift_right, DETAIL(g->in->length1, places));
    deliver(g);
    return true;
}

/* The rightmost eight bytes of a zoned field are its last piece, and up to eight more are its first. */
static void pack_digits(struct generator *g, struct x86_operand packed, struct x86_operand zoned)
{
    unsigned last = rightmost(g->in->length2), first = g->in->length2 - last;
    if (first) {
        load_field(g, RAX, zoned, first);
        x86_vex(g->x, X86_PEXT, 8, RAX, RAX, constant(g, ZONED_DIGITS));
        x86_shift(g->x, X86_SHL, 8, reg(RAX), LAST_PIECE_BITS);
        x86_move(g->x, 8, TEMPORARY, reg(RAX));
    }
    load_field(g, RAX, displaced(zoned, first), last);
    x86_move(g->x, 8, reg(RDX), reg(RAX));
    x86_vex(g->x, X86_PEXT, 8, RAX, RDX, constant(g, ZONED_DIGITS));
    x86_shift(g->x, X86_SHL, 8, reg(RAX), 4);
    x86_shift(g->x, X86_SHR, 1, reg(RDX), 4);
    x86_arithmetic(g->x, X86_OR, 1, reg(RAX), reg(RDX));
    if (first)
        x86_arithmetic(g->x, X86_OR, 8, reg(RAX), TEMPORARY);
    store_field(g, packed, RAX, g->in->length1);
}

static void unpack_digits(struct generator *g, struct x86_operand zoned, struct x86_operand packed)
{
    unsigned last = rightmost(g->in->length1), first = g->in->length1 - last;
    load_field(g, RAX, packed, g->in->length2);
    x86_move(g->x, 8, reg(RDX), reg(RAX));
    if (first) {
        probe(g, zoned, g->in->length1);
        x86_shift(g->x, X86_SHR, 8, reg(RAX), LAST_PIECE_BITS);
        x86_vex(g->x, X86_PDEP, 8, RAX, RAX, constant(g, ZONED_DIGITS));
        x86_arithmetic(g->x, X86_OR, 8, reg(RAX), constant(g, ~ZONED_DIGITS));
        store_field(g, zoned, RAX, first);
    }
    x86_rotate(g->x, RAX, reg(RDX), 4);
    x86_vex(g->x, X86_PDEP, 8, RAX, RAX, constant(g, ZONED_DIGITS));
    x86_arithmetic(g->x, X86_OR, 8, reg(RAX), constant(g, ~ZONED_DIGITS << 8));
    x86_shift(g->x, X86_SHL, 1, reg(RDX), 4);
    x86_arithmetic(g->x, X86_OR, 1, reg(RAX), reg(RDX));
    store_field(g, displaced(zoned, first), RAX, last);
}

/* PACK and UNPK, for operands that lie apart, the packed one no longer than a register. */
static bool change_format(struct generator *g)
{
    const struct instruction *in = g->in;
    if ((in->opcode == OP_PACK ? in->length1 : in->length2) > 8 || starts_after(in, 1 - in->length1, in->length2 - 1))
        return false;
    struct x86_operand first = first_storage(g), second = second_storage(g);
    if (in->b1 != in->b2)
        decline_distance(g, first, second, 1 - in->length1, in->length2 - 1);
    (in->opcode == OP_PACK ? pack_digits : unpack_digits)(g, first, second);
    return true;
}

bool generate_packed(struct generator *g)
{
    switch (g->in->opcode) {
    case OP_ZAP:
        if (g->step->code_is_used)
            return arithmetic(g, packed_routines.zero_and_add, DETAIL(g->in->length1, 0));
        copy(g);
        return true;
    case OP_AP: return sum(g, X86_ADD, packed_routines.add);
    case OP_SP: return sum(g, X86_SUB, packed_routines.subtract);
    case OP_CP: compare(g); return true;
    case OP_MP: return multiply_or_divide(g, packed_routines.multiply);
    case OP_DP: return multiply_or_divide(g, packed_routines.divide);
    case OP_SRP: return shift_and_round(g);
    case OP_PACK:
    case OP_UNPK: return change_format(g);
    case OP_CVB:
        load_field(g, RAX, second_storage(g), 8);
        call_quick(g, packed_routines.to_binary, 0);
        move_word(g, FIRST, reg(RAX));
        return true;
    case OP_CVD:
        x86_move(g->x, 4, reg(RAX), FIRST);
        call_quick(g, packed_routines.to_decimal, 0);
        store_field(g, second_storage(g), RAX, 8);
        return true;
    default: return false;
    }
}

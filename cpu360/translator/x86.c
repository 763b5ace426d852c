#include "cpu360/translator/x86.h"

#include <assert.h>

#define UNBOUND UINT32_MAX

enum { OPERAND_SIZE_PREFIX = 0x66, ADDRESS_SIZE_PREFIX = 0x67, GS_PREFIX = 0x65, REX = 0x40, LOAD_ADDRESS = 0x8D };

void x86_byte(struct x86_assembler *x, unsigned byte)
{
    VECTOR_PUSH(x->arena, &x->bytes, (uint8_t)byte);
}

static void add_number(struct x86_assembler *x, int64_t value, unsigned size)
{
    for (unsigned i = 0; i < size; i++)
        x86_byte(x, (uint8_t)((uint64_t)value >> 8 * i));
}

static bool fits_byte(int64_t value)
{
    return value == (int8_t)value;
}

static void add_address_prefixes(struct x86_assembler *x, struct x86_operand operand)
{
    if (operand.kind != X86_WINDOW)
        return;
    if (x->window_in_segment)
        x86_byte(x, GS_PREFIX);
    x86_byte(x, ADDRESS_SIZE_PREFIX);
}

/* The fourth bit of each register number: R, X and B. */
static unsigned extension_bits(unsigned first, struct x86_operand second)
{
    return (first >> 3 & 1) << 2 | (second.index >> 3 & 1U) << 1 | (second.base >> 3 & 1U);
}

static void add_memory_operand(struct x86_assembler *x, unsigned field, struct x86_operand operand)
{
    enum { WITH_SIB = 4, NO_INDEX = 4, NO_BASE = 5 };
    int32_t displacement = (int32_t)(operand.value + (operand.kind == X86_WINDOW ? x->window_offset : 0));
    bool has_base = operand.base != NO_REGISTER, has_index = operand.index != NO_REGISTER;
    unsigned base = has_base ? operand.base & 7U : NO_BASE;
    unsigned mode = !has_base || (!displacement && base != RBP) ? 0 : fits_byte(displacement) ? 1 : 2;
    if (has_index || !has_base || base == RSP) {
        x86_byte(x, mode << 6 | field | WITH_SIB);
        x86_byte(x, (unsigned)operand.scale << 6 | (has_index ? operand.index & 7U : NO_INDEX) << 3 | base);
    } else {
        x86_byte(x, mode << 6 | field | base);
    }
    add_number(x, displacement, mode == 1 ? 1 : mode == 2 || !has_base ? 4 : 0);
}

/* `trailing` bytes of immediate follow; a nearby address counts from after them. */
static void add_operands(struct x86_assembler *x, unsigned first, struct x86_operand second, unsigned trailing)
{
    unsigned field = (first & 7) << 3;
    assert(second.kind != X86_IMMEDIATE);
    if (second.kind == X86_REGISTER) {
        x86_byte(x, 0xC0 | field | (second.base & 7U));
    } else if (second.kind == X86_NEARBY) {
        x86_byte(x, field | 5);
        add_number(x, second.value - (intptr_t)(x86_here(x) + 4 + trailing), 4);
    } else {
        add_memory_operand(x, field, second);
    }
}

static void encode(struct x86_assembler *x, unsigned opcode, unsigned size, unsigned first, struct x86_operand second,
                   unsigned trailing)
{
    add_address_prefixes(x, second);
    if (size == 2)
        x86_byte(x, OPERAND_SIZE_PREFIX);
    if (opcode >> 16)
        x86_byte(x, opcode >> 16);
    /* Without a REX prefix, the byte registers from 4 to 7 would be AH to BH. */
    bool bytes = size == 1 || opcode == X86_MOVZX_8;
    unsigned rex = (size == 8 ? 8U : 0) | extension_bits(first, second);
    if (rex || (bytes && (first >= RSP || (second.kind == X86_REGISTER && second.base >= RSP))))
        x86_byte(x, REX | rex);
    unsigned map = opcode >> 8 & 3;
    if (map)
        x86_byte(x, 0x0F);
    if (map > 1)
        x86_byte(x, map == 2 ? 0x38 : 0x3A);
    x86_byte(x, opcode & 0xFF);
    add_operands(x, first, second, trailing);
}

/* The classic opcodes come in pairs: the even one is for bytes. */
static unsigned sized(unsigned even_opcode, unsigned size)
{
    return even_opcode + (size > 1);
}

static void encode_immediate(struct x86_assembler *x, unsigned opcode, unsigned size, unsigned field,
                             struct x86_operand operand, int64_t value, unsigned value_size)
{
    assert(size < 8 || value == (int32_t)value);
    encode(x, opcode, size, field, operand, value_size);
    add_number(x, value, value_size);
}

static unsigned immediate_size(unsigned size)
{
    return size < 4 ? size : 4;
}

void x86_op(struct x86_assembler *x, enum x86_opcode opcode, unsigned size, unsigned first, struct x86_operand second)
{
    encode(x, opcode, size, first, second, 0);
}

void x86_vex(struct x86_assembler *x, enum x86_opcode opcode, unsigned size, unsigned first, unsigned extra,
             struct x86_operand second)
{
    unsigned prefix = opcode >> 16, map = opcode >> 8 & 3, inverted = ~extension_bits(first, second) & 7;
    unsigned last = (~extra & 15) << 3 | (prefix == 0x66 ? 1 : prefix == 0xF3 ? 2 : prefix == 0xF2 ? 3 : 0);
    add_address_prefixes(x, second);
    if (map == 1 && size != 8 && (inverted & 3) == 3) {
        x86_byte(x, 0xC5);
        x86_byte(x, (inverted & 4) << 5 | last);
    } else {
        x86_byte(x, 0xC4);
        x86_byte(x, inverted << 5 | map);
        x86_byte(x, (size == 8 ? 0x80U : 0) | last);
    }
    x86_byte(x, opcode & 0xFF);
    add_operands(x, first, second, 0);
}

static void encode_with_register(struct x86_assembler *x, unsigned opcode, bool wide, unsigned number)
{
    if (wide || number >= R8)
        x86_byte(x, REX | (wide ? 8U : 0) | number >> 3);
    x86_byte(x, opcode + (number & 7));
}

void x86_move(struct x86_assembler *x, unsigned size, struct x86_operand to, struct x86_operand from)
{
    if (from.kind == X86_IMMEDIATE && to.kind == X86_REGISTER && size >= 4) {
        bool wide = size == 8 && (uint64_t)from.value > UINT32_MAX;
        encode_with_register(x, 0xB8, wide, to.base);
        add_number(x, from.value, wide ? 8 : 4);
    } else if (from.kind == X86_IMMEDIATE) {
        encode_immediate(x, sized(0xC6, size), size, 0, to, from.value, immediate_size(size));
    } else if (to.kind != X86_REGISTER) {
        assert(from.kind == X86_REGISTER);
        encode(x, sized(0x88, size), size, from.base, to, 0);
    } else if (from.kind != X86_REGISTER || from.base != to.base) {
        encode(x, sized(0x8A, size), size, to.base, from, 0);
    }
}

void x86_load_address(struct x86_assembler *x, unsigned size, unsigned to, struct x86_operand address)
{
    address.kind = X86_MEMORY;
    encode(x, LOAD_ADDRESS, size, to, address, 0);
}

void x86_arithmetic(struct x86_assembler *x, enum x86_arithmetic operation, unsigned size, struct x86_operand first,
                    struct x86_operand second)
{
    bool test = operation == X86_TEST;
    int64_t value = size == 4 ? (int32_t)second.value : second.value;
    if (second.kind == X86_REGISTER)
        encode(x, sized(test ? 0x84 : operation * 8, size), size, second.base, first, 0);
    else if (second.kind != X86_IMMEDIATE)
        encode(x, sized(test ? 0x84 : operation * 8 + 2, size), size, first.base, second, 0);
    else if (test)
        encode_immediate(x, sized(0xF6, size), size, 0, first, value, immediate_size(size));
    else if (size > 1 && fits_byte(value))
        encode_immediate(x, 0x83, size, operation, first, value, 1);
    else
        encode_immediate(x, sized(0x80, size), size, operation, first, value, immediate_size(size));
}

void x86_multiply(struct x86_assembler *x, unsigned size, unsigned to, struct x86_operand from, int32_t factor)
{
    encode_immediate(x, 0x69, size, to, from, factor, 4);
}

void x86_shift(struct x86_assembler *x, enum x86_shift kind, unsigned size, struct x86_operand operand, unsigned places)
{
    assert(places < 8 * size);
    if (places)
        encode_immediate(x, sized(0xC0, size), size, kind, operand, places, 1);
}

void x86_rotate(struct x86_assembler *x, unsigned to, struct x86_operand from, unsigned places)
{
    x86_vex(x, X86_RORX, 8, to, 0, from);
    x86_byte(x, places);
}

void x86_unary(struct x86_assembler *x, enum x86_unary operation, unsigned size, struct x86_operand operand)
{
    encode(x, sized(0xF6, size), size, operation, operand, 0);
}

void x86_set(struct x86_assembler *x, enum x86_condition condition, struct x86_operand byte)
{
    encode(x, 0x0190 + condition, 1, 0, byte, 0);
}

void x86_swap_bytes(struct x86_assembler *x, unsigned size, unsigned number)
{
    if (size == 8 || number >= R8)
        x86_byte(x, REX | (size == 8 ? 8U : 0) | number >> 3);
    x86_byte(x, 0x0F);
    x86_byte(x, 0xC8 + (number & 7));
}

void x86_push(struct x86_assembler *x, unsigned number)
{
    encode_with_register(x, 0x50, false, number);
}

void x86_pop(struct x86_assembler *x, struct x86_operand to)
{
    if (to.kind == X86_REGISTER)
        encode_with_register(x, 0x58, false, to.base);
    else
        encode(x, 0x8F, 4, 0, to, 0);
}

void x86_load_mxcsr(struct x86_assembler *x, struct x86_operand word)
{
    encode(x, 0x01AE, 4, 2, word, 0);
}

void x86_full_fence(struct x86_assembler *x)
{
    encode(x, 0x01AE, 4, 6, reg(RAX), 0);
}

x86_label x86_new_label(struct x86_assembler *x)
{
    VECTOR_PUSH(x->arena, &x->labels, UNBOUND);
    return (x86_label)x->labels.count - 1;
}

void x86_bind(struct x86_assembler *x, x86_label label)
{
    x->labels.items[label] = (uint32_t)x->bytes.count;
}

static void add_jump_opcode(struct x86_assembler *x, enum x86_condition condition)
{
    if (condition != ALWAYS)
        x86_byte(x, 0x0F);
    x86_byte(x, condition == ALWAYS ? 0xE9 : 0x80 + condition);
}

static void add_fixup(struct x86_assembler *x, x86_label label)
{
    add_number(x, 0, 4);
    VECTOR_PUSH(x->arena, &x->fixups, (struct x86_fixup){ (uint32_t)x->bytes.count, label });
}

void x86_jump(struct x86_assembler *x, enum x86_condition condition, x86_label label)
{
    int64_t distance = (int64_t)x->labels.items[label] - (int64_t)(x->bytes.count + 2);
    if (condition == NEVER)
        return;
    if (fits_byte(distance)) {
        x86_byte(x, condition == ALWAYS ? 0xEB : 0x70 + condition);
        add_number(x, distance, 1);
    } else {
        add_jump_opcode(x, condition);
        add_fixup(x, label);
    }
}

void x86_call(struct x86_assembler *x, x86_label label)
{
    x86_byte(x, 0xE8);
    add_fixup(x, label);
}

/* The table follows the jump. Like any displacement, each entry counts from its own end. */
void x86_jump_by_table(struct x86_assembler *x, unsigned index, unsigned scratch, const x86_label *labels,
                       unsigned count)
{
    x86_label table = x86_new_label(x);
    encode(x, LOAD_ADDRESS, 8, scratch, nearby(x86_here(x)), 0);
    VECTOR_PUSH(x->arena, &x->fixups, (struct x86_fixup){ (uint32_t)x->bytes.count, table });
    x86_load_address(x, 8, scratch, indexed(scratch, index, 2, 4));
    x86_op(x, X86_MOVSXD, 8, index, memory(scratch, -4));
    x86_arithmetic(x, X86_ADD, 8, reg(index), reg(scratch));
    x86_indirect(x, X86_JMP, reg(index));
    x86_align(x, 4);
    x86_bind(x, table);
    for (unsigned i = 0; i < count; i++)
        add_fixup(x, labels[i]);
}

void x86_jump_to(struct x86_assembler *x, enum x86_condition condition, const void *code)
{
    add_jump_opcode(x, condition);
    add_number(x, (const uint8_t *)code - (x86_here(x) + 4), 4);
}

void x86_call_to(struct x86_assembler *x, const void *code)
{
    x86_byte(x, 0xE8);
    add_number(x, (const uint8_t *)code - (x86_here(x) + 4), 4);
}

void x86_indirect(struct x86_assembler *x, enum x86_transfer transfer, struct x86_operand target)
{
    encode(x, 0xFF, 4, transfer, target, 0);
}

void x86_align(struct x86_assembler *x, unsigned boundary)
{
    static const uint8_t no_operations[8][8] = {
        { 0x90 },
        { 0x66, 0x90 },
        { 0x0F, 0x1F, 0x00 },
        { 0x0F, 0x1F, 0x40 },
        { 0x0F, 0x1F, 0x44 },
        { 0x66, 0x0F, 0x1F, 0x44 },
        { 0x0F, 0x1F, 0x80 },
        { 0x0F, 0x1F, 0x84 },
    };
    for (size_t gap; (gap = -(uintptr_t)x86_here(x) % boundary) != 0;) {
        size_t length = gap < 8 ? gap : 8;
        for (size_t i = 0; i < length; i++)
            x86_byte(x, no_operations[length - 1][i]);
    }
}

void x86_finish(struct x86_assembler *x)
{
    VECTOR_EACH (fixup, &x->fixups) {
        assert(x->labels.items[fixup->label] != UNBOUND);
        uint32_t distance = x->labels.items[fixup->label] - fixup->end;
        for (unsigned i = 0; i < 4; i++)
            x->bytes.items[fixup->end - 4 + i] = (uint8_t)(distance >> 8 * i);
    }
}

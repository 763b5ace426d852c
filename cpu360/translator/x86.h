/* An assembler for the few x86-64 instructions that the translator uses. It knows nothing of System/360. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"
#include "base/vector.h"

enum x86_register { RAX, RCX, RDX, RBX, RSP, RBP, RSI, RDI, R8, R9, R10, R11, R12, R13, R14, R15, NO_REGISTER };
enum { XMM0, XMM1, XMM2, XMM_COUNT = 16 };

/* Each odd condition is the opposite of the one before. */
enum x86_condition {
    IF_OVERFLOW,
    IF_BELOW = 2,
    IF_NOT_BELOW,
    IF_EQUAL,
    IF_NOT_EQUAL,
    IF_NOT_ABOVE,
    IF_ABOVE,
    IF_SIGN,
    IF_NOT_SIGN,
    IF_PARITY,
    IF_LESS = 12,
    IF_NOT_LESS,
    IF_NOT_GREATER,
    IF_GREATER,
    ALWAYS,
    NEVER,
};

enum x86_operand_kind {
    X86_REGISTER,
    X86_IMMEDIATE,
    X86_MEMORY, /* base + (index << scale) + value */
    X86_WINDOW, /* the same sum in 32 bits, as an offset in the assembler's window */
    X86_NEARBY, /* the host address `value`, within 2G of the code */
};

struct x86_operand {
    uint8_t kind, base, index, scale;
    int64_t value;
};

static inline struct x86_operand reg(unsigned number)
{
    return (struct x86_operand){ X86_REGISTER, (uint8_t)number, NO_REGISTER, 0, 0 };
}

static inline struct x86_operand immediate(int64_t value)
{
    return (struct x86_operand){ X86_IMMEDIATE, NO_REGISTER, NO_REGISTER, 0, value };
}

static inline struct x86_operand memory(unsigned base, int64_t displacement)
{
    return (struct x86_operand){ X86_MEMORY, (uint8_t)base, NO_REGISTER, 0, displacement };
}

static inline struct x86_operand indexed(unsigned base, unsigned index, unsigned scale, int64_t displacement)
{
    return (struct x86_operand){ X86_MEMORY, (uint8_t)base, (uint8_t)index, (uint8_t)scale, displacement };
}

static inline struct x86_operand nearby(const void *address)
{
    return (struct x86_operand){ X86_NEARBY, NO_REGISTER, NO_REGISTER, 0, (intptr_t)address };
}

static inline struct x86_operand displaced(struct x86_operand operand, int64_t offset)
{
    operand.value += offset;
    return operand;
}

static inline bool is_memory(struct x86_operand operand)
{
    return operand.kind >= X86_MEMORY;
}

/* An opcode is written as its mandatory prefix, its map (1 for 0F, 2 for 0F 38, 3 for 0F 3A) and its last byte. */
enum x86_opcode {
    X86_MOVSXD = 0x63,
    X86_XCHG = 0x87,
    X86_CMOV = 0x0140, /* plus the condition */
    X86_IMUL = 0x01AF,
    X86_BT = 0x01A3,
    X86_MOVZX_8 = 0x01B6,
    X86_MOVZX_16 = 0x01B7,
    X86_MOVBE_LOAD = 0x02F0,
    X86_MOVBE_STORE = 0x02F1,
    X86_TZCNT = 0xF301BC,
    X86_LZCNT = 0xF301BD,

    /* These take the VEX encoding, with its third operand. */
    X86_SHLX = 0x6602F7,
    X86_SHRX = 0xF202F7,
    X86_SARX = 0xF302F7,
    X86_PDEP = 0xF202F5,
    X86_PEXT = 0xF302F5,
    X86_RORX = 0xF203F0,
    X86_MOVUPS_LOAD = 0x0110,
    X86_MOVUPS_STORE = 0x0111,
    X86_MOVSHDUP = 0xF30116,
    X86_ANDPS = 0x0154,
    X86_ORPS = 0x0156,
    X86_XORPS = 0x0157,
    X86_UCOMISS = 0x012E,
    X86_UCOMISD = 0x66012E,
    X86_MOVD_LOAD = 0x66016E, /* from a general register or memory; with size 8, MOVQ */
    X86_MOVD_STORE = 0x66017E,
    X86_PCMPEQB = 0x660174,
    X86_PMOVMSKB = 0x6601D7,
    X86_PSHUFB = 0x660200,
    X86_PBROADCASTB = 0x660278,
    X86_ROUNDSS = 0x66030A,
    X86_ROUNDSD = 0x66030B,
    X86_PEXTRB = 0x660314,
    X86_PEXTRD = 0x660316,
    X86_INSERTPS = 0x660321,
    X86_PINSRD = 0x660322,

    /* Scalar arithmetic: one of the first two plus one of the others. */
    X86_SINGLE = 0xF30100,
    X86_DOUBLE = 0xF20100,
    X86_FROM_INTEGER = 0x2A,
    X86_TRUNCATE = 0x2C,
    X86_SQUARE_ROOT = 0x51,
    X86_FLOAT_ADD = 0x58,
    X86_FLOAT_MULTIPLY = 0x59,
    X86_CHANGE_PRECISION = 0x5A,
    X86_FLOAT_SUBTRACT = 0x5C,
    X86_FLOAT_DIVIDE = 0x5E,
};

enum x86_arithmetic { X86_ADD, X86_OR, X86_ADC, X86_SBB, X86_AND, X86_SUB, X86_XOR, X86_CMP, X86_TEST };
enum x86_shift { X86_ROL, X86_SHL = 4, X86_SHR, X86_SAR = 7 };
enum x86_unary { X86_NOT = 2, X86_NEG, X86_MUL, X86_IDIV = 7 };
enum x86_transfer { X86_CALL = 2, X86_JMP = 4 };
enum x86_plain { X86_CDQ = 0x99, X86_PUSHF = 0x9C, X86_RET = 0xC3 };

typedef unsigned x86_label;

struct x86_fixup {
    uint32_t end; /* of a 32-bit displacement */
    x86_label label;
};

struct x86_assembler {
    struct arena *arena;
    const uint8_t *origin; /* where the code will run */
    /* A window operand is reached through the GS segment, or else lies this far from host address 0. */
    bool window_in_segment;
    uint32_t window_offset;

    VECTOR(uint8_t) bytes;
    VECTOR(uint32_t) labels; /* offsets */
    VECTOR(struct x86_fixup) fixups;
};

static inline const uint8_t *x86_here(const struct x86_assembler *x)
{
    return x->origin + x->bytes.count;
}

/* With room to spare for the instruction itself. */
static inline bool x86_is_nearby(const struct x86_assembler *x, const void *address)
{
    intptr_t distance = (intptr_t)address - (intptr_t)x86_here(x);
    return distance > INT32_MIN + 64 && distance < INT32_MAX;
}

/* Sizes are those of the operands, in bytes. At most one operand is in memory. Moves never change the flags. */
void x86_byte(struct x86_assembler *x, unsigned byte);
void x86_op(struct x86_assembler *x, enum x86_opcode opcode, unsigned size, unsigned first, struct x86_operand second);
void x86_vex(struct x86_assembler *x, enum x86_opcode opcode, unsigned size, unsigned first, unsigned extra,
             struct x86_operand second);
void x86_move(struct x86_assembler *x, unsigned size, struct x86_operand to, struct x86_operand from);
void x86_load_address(struct x86_assembler *x, unsigned size, unsigned to, struct x86_operand address);
void x86_arithmetic(struct x86_assembler *x, enum x86_arithmetic operation, unsigned size, struct x86_operand first,
                    struct x86_operand second);
void x86_multiply(struct x86_assembler *x, unsigned size, unsigned to, struct x86_operand from, int32_t factor);
void x86_shift(struct x86_assembler *x, enum x86_shift kind, unsigned size, struct x86_operand operand,
               unsigned places);
/* Rotates a doubleword right, without changing the flags. */
void x86_rotate(struct x86_assembler *x, unsigned to, struct x86_operand from, unsigned places);
void x86_unary(struct x86_assembler *x, enum x86_unary operation, unsigned size, struct x86_operand operand);
void x86_set(struct x86_assembler *x, enum x86_condition condition, struct x86_operand byte);
void x86_swap_bytes(struct x86_assembler *x, unsigned size, unsigned number);
void x86_push(struct x86_assembler *x, unsigned number);
void x86_pop(struct x86_assembler *x, struct x86_operand to);
void x86_load_mxcsr(struct x86_assembler *x, struct x86_operand word);
void x86_full_fence(struct x86_assembler *x);

x86_label x86_new_label(struct x86_assembler *x);
void x86_bind(struct x86_assembler *x, x86_label label);
void x86_jump(struct x86_assembler *x, enum x86_condition condition, x86_label label);
void x86_call(struct x86_assembler *x, x86_label label);
/* Goes to labels[index], and changes both registers. */
void x86_jump_by_table(struct x86_assembler *x, unsigned index, unsigned scratch, const x86_label *labels,
                       unsigned count);
void x86_jump_to(struct x86_assembler *x, enum x86_condition condition, const void *code);
void x86_call_to(struct x86_assembler *x, const void *code);
void x86_indirect(struct x86_assembler *x, enum x86_transfer transfer, struct x86_operand target);
void x86_align(struct x86_assembler *x, unsigned boundary);

/* Fills in the jumps to labels, which must all be bound by now. */
void x86_finish(struct x86_assembler *x);

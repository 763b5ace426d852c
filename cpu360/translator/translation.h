/* What the code generator hands to the rest of the translator, and the conventions of translated code.
 *
 * RBP points at the processor. RAX, RCX, RDX, XMM0 and XMM1 are scratch. Eleven host registers hold guest registers,
 * by a map that each region chooses. Between regions the standard map holds, the floating-point registers and the
 * condition code are in the processor, and EDX is the guest address to go to. RSP is always a multiple of 16.
 */
#pragma once

#include "cpu360/translator/code_space.h"
#include "cpu360/translator/region.h"
#include "cpu360/translator/x86.h"

#define PROCESSOR_FIELD(name) memory(RBP, offsetof(struct processor, name))

enum { FIRST_FLOATING = 16, GUEST_REGISTER_COUNT = 32 };

/* The host register of each guest register, or NO_REGISTER for one that stays in the processor. The host's vector
 * registers hold binary floating-point numbers. Its general registers hold the guest's and, from FIRST_FLOATING on,
 * long hexadecimal numbers, turned by a byte to suit the arithmetic:
 *
 *     fraction | sign | characteristic
 *        56       1           7
 */
struct register_map {
    uint8_t general[GUEST_REGISTER_COUNT], vector[16];
    register_set left_halves; /* of the vectors: they hold only a short number, and the processor has the right half */
};

extern const struct register_map empty_map, standard_map;

enum { TURN = 56, TURN_BACK = 8 }; /* places to rotate right */

/* A region that uses vector registers keeps in two more the patterns that reverse a word and a doubleword. */
enum { WORD_REVERSAL = XMM_COUNT - 2, DOUBLEWORD_REVERSAL };

/* How the host's flags stand for the condition code. */
enum flags {
    FLAGS_NONE,     /* they do not: it is in the processor, or nothing will read it */
    FLAGS_SIGNED,   /* equal, less, greater */
    FLAGS_UNSIGNED, /* equal, below, above */
    FLAGS_NONZERO,  /* zero is 0, else 1 */
    FLAGS_BIT,      /* zero is 0, else 3 */
    FLAGS_FOUND,    /* below is 1, else 2 */
};

/* The host's condition that means a value of the condition code; NEVER for one that cannot arise. */
enum x86_condition flags_condition(enum flags flags, unsigned code);

/* Why translated code goes back to the run loop from the middle of a region. */
#define STOP_REASONS(ROW)                                                  \
    ROW(FAULT, "the host faulted on it")                                   \
    ROW(DECLINED, "its operands are not of the usual kind")                \
    ROW(OVERFLOW, "it overflowed")                                         \
    ROW(WRONG_GUESS, "a base register has changed")                        \
    ROW(ATTENTION, "a safe point is wanted, or calls are nested too deep") \
    ROW(INTERPRET, "it changes the mode, calls the supervisor, executes an unknown target or is invalid")

#define STOP_NAME(name, text) STOP_##name,
enum stop_reason { STOP_REASONS(STOP_NAME) };
#undef STOP_NAME

/* What a stop means in the host code from `offset` up to the next point. The instruction at `address` has done
 * nothing yet, but for STOP_OVERFLOW, where it has delivered its result. */
struct point {
    uint32_t offset, address;
    uint8_t reason, flags;
    uint8_t guessed_register;
    uint8_t lessons; /* those that the code allows for */
};

struct entry {
    struct site *site;
    uint32_t offset;
};

struct translation {
    const uint8_t *code;
    size_t length;
    unsigned routine_count; /* of the instructions that have no host code of their own */
    struct register_map map;
    VECTOR(struct point) points; /* by offset */
    VECTOR(struct entry) entries;
};

/* The code that all regions share. */
struct gates {
    void (*enter)(struct processor *processor); /* runs from the instruction address */
    const void *look_up;                        /* goes on at EDX, in translated code if there is any */
    const void *leave;                          /* returns from `enter`, to go on at EDX */
    const void *stop;                           /* is called, to return from `enter` with the host's state saved */
    const void *fault;                          /* the same, once `stopped_at` is set */
};

struct gates generate_gates(struct x86_assembler *x, const struct cpu *cpu);

/* Adds a subroutine that calls the C function in RAX with the processor and RCX, and the guest registers current. */
void generate_function_call(struct x86_assembler *x, const struct register_map *map);

/* Moves guest registers to where another map wants them. It changes neither flags nor scratch registers. */
void generate_change_of_map(struct x86_assembler *x, const struct register_map *from, const struct register_map *to);

/* Jumps if a safe point is wanted. */
void generate_poll(struct x86_assembler *x, const struct cpu *cpu, x86_label wanted);

/* Leaves (EDX - first) >> shift in RAX, and jumps unless that is exact and below `count`. */
void generate_table_index(struct x86_assembler *x, uint32_t first, unsigned shift, uint32_t count, x86_label outside);

struct register_map choose_register_map(const struct region *region);

/* A site whose translation has given up this often is left to its interpreter routine. */
enum { STOP_LIMIT = 200 };

/* The translation's vectors are on the heap. */
struct translation generate_region(struct x86_assembler *x, struct cpu *cpu, const struct region *region,
                                   const struct gates *gates, struct code_space *space);

/* What the files that generate code for instructions have in common.
 *
 * The rule that keeps interruptions exact: the code for an instruction does everything that can fault or decline before
 * it changes any register or storage. The interpreter can then start the instruction again.
 */
#pragma once

#include "cpu360/translator/translation.h"

#define TEMPORARY PROCESSOR_FIELD(host.temporary)

enum { VECTOR_SIZE = 16 };

struct generator;

/* Code that is seldom run, and is put after the region's own. */
struct detour {
    void (*generate)(struct generator *g, const struct detour *detour);
    x86_label back;     /* where it goes on */
    x86_label uncommon; /* where it goes if it cannot do the work either */
    unsigned detail;    /* for `generate` alone */

    /* Set by add_detour. */
    x86_label label;
    const struct step *step;
    enum flags flags;
};

struct generator {
    struct x86_assembler *x;
    struct cpu *cpu;
    const struct region *region;
    const struct gates *gates;
    struct code_space *space;
    struct translation translation;
    x86_label first_step_label, call_function;
    VECTOR(struct detour) detours;

    /* The instruction in hand. */
    const struct step *step;
    const struct instruction *in;
    enum flags flags;
    register_set sign_extensions; /* the even registers that hold just the sign of the next */
};

/* The register that is the first operand of the instruction in hand, and the other of its pair. */
#define FIRST general_register(g, g->in->r1)
#define ODD general_register(g, g->in->r1 + 1U)

/* In bytes, of the operands of the instruction in hand. */
static inline unsigned first_size(const struct generator *g)
{
    return opcode_table[g->in->opcode].first & USE_SIZE;
}

static inline unsigned second_size(const struct generator *g)
{
    return opcode_table[g->in->opcode].second & USE_SIZE;
}

/* Whether its host code has stopped so often that the interpreter's routine is to do it. */
static inline bool stops_too_often(const struct step *step)
{
    return step->site->stops >= STOP_LIMIT;
}

/* Each generates the current instruction and returns true, or generates nothing and returns false. */
bool generate_general(struct generator *g);
bool generate_shift(struct generator *g);
bool generate_character(struct generator *g);
bool generate_string(struct generator *g);
bool generate_long_string(struct generator *g);
bool generate_packed(struct generator *g);
bool generate_hexadecimal(struct generator *g);
bool generate_ieee(struct generator *g);

/* Generates a row of instructions from the current one on, and returns how many; 0 if it knows of no such row. */
unsigned generate_idiom(struct generator *g);

/* general.c */

/* The second operand as a word. If it must be fetched, that is into `scratch`. */
struct x86_operand second_value(struct generator *g, unsigned scratch);
/* Tests RAX. Selected bits that are mixed give code 2 if they are at least `leftmost`, else 1. */
void generate_test_under_mask(struct generator *g, uint32_t mask, uint32_t leftmost);
/* Stores RAX in the pair of registers that is the first operand. */
void store_pair(struct generator *g);

/* generator.c */

void set_step(struct generator *g, const struct step *step, enum flags flags);
x86_label step_label(const struct generator *g, const struct step *step);
x86_label add_detour(struct generator *g, struct detour detour);
x86_label stop_label(struct generator *g, enum stop_reason reason);

/* Leaves the instruction to the interpreter if the condition holds. */
void decline_if(struct generator *g, enum x86_condition condition);

/* Calls a C function with the processor and RCX, as the instruction's routine or the host call that it makes. */
void generate_call_out(struct generator *g, uintptr_t function);

/* Has the interpreter's routine do an instruction. */
void call_routine(struct generator *g, const struct instruction *in);

/* Marks where other code may enter for a step, and checks what is taken to be known there. */
void generate_entry(struct generator *g, const struct step *step);

/* branches.c */

/* For any instruction that the opcode table says branches. */
void generate_branch(struct generator *g);
void generate_fall_through(struct generator *g, const struct step *laid_out_next);

/* condition_code.c */

/* Says that the flags now stand for the condition code. */
void set_flags(struct generator *g, enum flags flags);
/* Puts the code in the processor, if anything will read it. */
void set_code(struct generator *g, struct x86_operand byte);
/* Sets the code for the sign of a word. */
void set_code_by_testing(struct generator *g, struct x86_operand word);
/* Puts the code in the processor if it is in the flags. It changes RAX, but not the flags. */
void save_condition_code(struct generator *g);

/* The condition on which a branch mask selects the code. It may change RAX and RCX. */
enum x86_condition test_branch_mask(struct generator *g, unsigned mask);

/* operands.c */

struct x86_operand general_register(const struct generator *g, unsigned number);
/* The same, or an immediate if its value is known. */
struct x86_operand general_value(const struct generator *g, unsigned number);
/* A register that holds the operand: its own, or `scratch`. */
unsigned in_register(struct generator *g, struct x86_operand word, unsigned scratch);
/* Moves a word, through RAX if it must. */
void move_word(struct generator *g, struct x86_operand to, struct x86_operand from);
/* Arithmetic on words, through RAX if it must. */
void combine_words(struct generator *g, enum x86_arithmetic operation, struct x86_operand first,
                   struct x86_operand second);
/* A doubleword that lies beside the code. */
struct x86_operand constant(struct generator *g, uint64_t value);

/* Base, index and displacement, not yet cut to 31 bits. It may use `scratch`, and RDX for an index. */
struct x86_operand second_sum(struct generator *g, unsigned scratch);
/* Storage operands. They may use RCX; in a storage-to-storage instruction the second may use RDX instead. */
struct x86_operand first_storage(struct generator *g);
struct x86_operand second_storage(struct generator *g);
/* Whether the address of an operand must be cut to 31 bits. */
bool needs_mask(const struct generator *g, enum lesson operand);
/* Whether a storage operand has a known address, and lies in read-only storage. */
bool is_constant_field(const struct generator *g, struct x86_operand field, unsigned length);
/* The storage at the address in a register, which has been cut to 31 bits. */
struct x86_operand storage_at(unsigned number);

/* Whether the first operand starts from `least` to `most` bytes after the second: as the instruction shows if both have
 * the same base, and else as a test at run time, which changes RAX. */
bool starts_after(const struct instruction *in, int least, int most);
void decline_distance(struct generator *g, struct x86_operand first, struct x86_operand second, int least, int most);

/* Big-endian fields of 1 to 8 bytes, as numbers in a scratch register. A store changes the register. */
void load_field(struct generator *g, unsigned to, struct x86_operand field, unsigned length);
void store_field(struct generator *g, struct x86_operand field, unsigned from, unsigned length);
/* The size of the next piece of an operand that is moved in several. */
unsigned piece_size(unsigned left, unsigned limit);
/* Makes an operand that is moved in several pieces fault, if it will, before the first. */
void probe(struct generator *g, struct x86_operand field, unsigned length);

/* floating_registers.c */

/* The general register of the host that holds a floating-point register turned, or NO_REGISTER. */
unsigned turned_register(const struct generator *g, unsigned number);
/* The vector register that holds so much of a floating-point register in its low part and no more, or NO_REGISTER. */
unsigned own_vector(const struct generator *g, unsigned number, unsigned size);
/* Floating-point registers, to and from a general register of the host. A short one is the low word there. */
void load_floating(struct generator *g, unsigned to, unsigned number, unsigned size);
void store_floating(struct generator *g, unsigned number, unsigned from, unsigned size);
void load_floating_second(struct generator *g, unsigned to);
/* The second operand, between storage and the low part of a vector register. */
void fetch_vector(struct generator *g, unsigned vector, unsigned size);
void store_vector(struct generator *g, unsigned vector, unsigned size);

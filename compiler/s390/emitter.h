/* Instruction selection: what its files share. Each IR instruction becomes machine instructions on its own, with the
 * scratch registers R0, R1, R14 and R15 and the DSA's work area to itself.
 *
 * There is no base register for code or constants. Branches are relative, and a literal is addressed by a LARL right
 * before its use, which the translator folds away. */
#pragma once

#include "compiler/s390/allocate.h"
#include "compiler/s390/assembler.h"

enum { R0, R1, R2, R14 = 14, R15 };

struct emitter {
    struct assembler *a;
    struct ir_module *module;
    struct map address_constants;

    /* The procedure in hand. */
    struct ir_procedure *procedure;
    const struct frame *frame;
    struct allocation allocation;
    struct label *block_labels;
    const struct ir_block *next_block; /* the one that the block in hand falls into */
    bool has_landings;
    bool has_backward_move; /* the subroutine for moves that overlap has been emitted, at this label */
    struct label backward_move;
};

/* ---- operands.c ---- */

struct location location_of(const struct emitter *e, struct ir_value value); /* LOCATION_NONE for a constant */
bool is_in_register(const struct emitter *e, struct ir_value value);
bool share_location(const struct emitter *e, struct ir_value x, struct ir_value y);

/* The instruction that gives the value, if the use is to do its work. */
const struct ir_instruction *folded(const struct emitter *e, struct ir_value value);

/* Whether getting the value reads this general register. */
bool reads_register(const struct emitter *e, struct ir_value value, unsigned number);

/* Each of these may change `scratch`, which is not R0. `reach` is how far the caller may displace the operand. */
struct operand frame_operand(struct emitter *e, uint32_t offset, uint32_t reach, unsigned scratch);
struct operand literal_operand(struct emitter *e, const void *bytes, uint32_t size, unsigned scratch);
struct operand word_literal(struct emitter *e, uint32_t number, unsigned scratch);

/* One of an instruction's addresses, for format RX or for those with no index. These may change R0 too. */
struct operand indexed_operand(struct emitter *e, const struct ir_instruction *instruction, unsigned which,
                               unsigned scratch);
struct operand based_operand(struct emitter *e, const struct ir_instruction *instruction, unsigned which,
                             uint32_t reach, unsigned scratch);

/* Puts an address into a register that none of its parts is in, unless that is `scratch`. May change R0. */
void load_address(struct emitter *e, unsigned target, const struct ir_instruction *instruction, unsigned which,
                  unsigned scratch);

void load_object_address(struct emitter *e, unsigned target, struct ir_object *object);
void load_frame(struct emitter *e, unsigned target, const struct ir_procedure *owner);

/* Change no other register, but that R0 as the target takes R1, and a folded load takes both. */
void load_constant(struct emitter *e, unsigned target, int32_t number);
void load_word(struct emitter *e, unsigned target, struct ir_value value);

void emit_word_load(struct emitter *e, unsigned target, const struct ir_instruction *load); /* takes R0 and R1 */
void copy_register(struct emitter *e, unsigned target, unsigned source);

/* The register that a word is in; `scratch` is loaded if there is none. */
unsigned word_register(struct emitter *e, struct ir_value value, unsigned scratch);

/* Where to work a result out, and how to put it in its place from there. Setting it may change R1, or R15 if
 * it comes from R1. */
unsigned result_register(const struct emitter *e, struct ir_value result, unsigned scratch);
void set_word_result(struct emitter *e, struct ir_value result, unsigned from);

static inline struct operand work_area(uint32_t offset)
{
    return based_on(REGISTER_DSA, DSA_WORK + offset);
}

/* ---- One file for each kind of work. A comparison sets the condition code, and returns the mask of branch on
 * condition for when its relation holds. ---- */

void emit_word_instruction(struct emitter *e, const struct ir_instruction *instruction);
unsigned compare_words(struct emitter *e, enum ir_relation relation, struct ir_value x, struct ir_value y);

void emit_float_instruction(struct emitter *e, const struct ir_instruction *instruction);
unsigned compare_floats(struct emitter *e, enum ir_relation relation, struct ir_value x, struct ir_value y);

void emit_decimal_instruction(struct emitter *e, const struct ir_instruction *instruction);
unsigned compare_decimals(struct emitter *e, enum ir_relation relation, struct ir_value x, struct ir_value y);

void emit_bytes_instruction(struct emitter *e, const struct ir_instruction *instruction);
unsigned compare_bytes(struct emitter *e, const struct ir_instruction *comparison);

void emit_arrival(struct emitter *e, const struct ir_block *block); /* a prologue or a landing */
void emit_linkage_instruction(struct emitter *e, const struct ir_instruction *instruction);

/* ---- emit_procedure.c ---- */

void emit_procedure(struct emitter *e, struct ir_procedure *procedure, struct frame *frame);

/* Only a comparison of floats can set code 3. Giving it to the negated relations yields the masks that have mnemonics.
 */
static inline unsigned mask_of(enum ir_relation relation)
{
    unsigned mask = relation & (MASK_EQUAL | MASK_LOW | MASK_HIGH);
    return mask & (mask - 1) ? mask | MASK_OVERFLOW : mask;
}

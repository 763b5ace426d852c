/* Inside a procedure: basic blocks of instructions, and the ways to edit them. */
#pragma once

#include <assert.h>

#include "base/powers_of_ten.h"
#include "compiler/ir/builder.h"

/* The part of an address that is not a value. */
struct ir_place {
    struct ir_object *object;
    int32_t offset;
    bool is_resolved; /* the base includes the object's address, and the object only tells what is accessed */
};

/* Every pass walks all of these, so their size sets the pace of a large compilation. */
struct ir_instruction {
    struct ir_instruction *previous, *next;
    struct ir_block *block; /* NULL once removed */
    const struct ir_statement *statement;
    enum ir_operation operation;
    union {
        uint8_t format;      /* of a load or a store */
        uint8_t relation;    /* of a comparison or a branch */
        uint8_t ends_passed; /* of a sign extension: IR_LESS or IR_GREATER if it can pass only that end of a halfword */
    };
    uint8_t digits;            /* of a load or a store of a decimal */
    bool cannot_interrupt : 1; /* proved here, of these operands: the true result fits, even if it could wrap */
    bool is_seldom_needed : 1; /* a remainder that is nearly always its dividend */
    bool is_below_limit : 1;   /* a move or a fill whose length is proved to be below IR_LENGTH_LIMIT */
    bool is_folded : 1;        /* the instruction that uses its result does its work too */
    uint32_t operand_count;
    struct ir_value result;
    struct ir_value *operands;
    union {
        struct ir_object *callee;
        struct ir_procedure *frame_owner;
        enum library_entry library_entry;
    };
    struct ir_place places[]; /* one for each address; so no instruction can become one that has more */
};

typedef VECTOR(struct ir_block *) ir_blocks;

struct ir_block {
    struct ir_block *previous, *next; /* in the order of the code */
    struct ir_procedure *procedure;
    uint32_t number;
    bool is_placed;
    struct ir_instruction *first, *last;

    /* Set by flow.h. */
    struct ir_block *dominator;
    uint32_t preorder, last_dominated;
    struct ir_loop *loop; /* the innermost that holds it */

    ir_blocks successors, predecessors;
    struct ir_block *first_edges[2][2]; /* the room that those two start with, which is enough for most */

    struct ir_object *arrival; /* the entry or the landing that starts here; only the first block leads to it */
    struct ir_object *landing; /* the one that leads here */
};

struct ir_operation_facts {
    const char *name;
    uint8_t address_count, traits;
};

extern const struct ir_operation_facts ir_operations[IR_OPERATION_COUNT];

/* The body of IR_EACH_INSTRUCTION may remove the instruction, or add others around it, which are not visited. */
#define IR_EACH_BLOCK(block, procedure) \
    for (struct ir_block *block = (procedure)->first_block; block; block = block->next)
#define IR_EACH_INSTRUCTION(instruction, block)                                     \
    for (struct ir_instruction *instruction = (block)->first, *after_##instruction; \
         instruction && (after_##instruction = instruction->next, true); instruction = after_##instruction)
#define IR_EACH_PHI(phi, block) \
    for (struct ir_instruction *phi = (block)->first; phi && phi->operation == IR_PHI; phi = phi->next)
#define IR_EACH_OPERAND(operand, instruction)                \
    for (struct ir_value *operand = (instruction)->operands; \
         operand < (instruction)->operands + (instruction)->operand_count; operand++)

#define IR_NO_VALUE ((struct ir_value){ 0 })

/* ---- Values ---- */

static inline bool ir_is_register(struct ir_value value)
{
    return value.kind == IR_REGISTER;
}

static inline bool ir_same(struct ir_value x, struct ir_value y)
{
    return x.kind == y.kind && x.type == y.type && x.number == y.number;
}

static inline bool ir_is_word(struct ir_value value, int32_t number)
{
    return ir_same(value, ir_word(number));
}

static inline bool ir_is_power_of_two(struct ir_value value)
{
    return ir_is_constant(value) && value.type == IR_WORD && value.number > 0 && !(value.number & (value.number - 1));
}

static inline struct ir_value ir_logarithm(struct ir_value power_of_two)
{
    return ir_word(__builtin_ctz((unsigned)power_of_two.number));
}

static inline bool ir_is_float(enum ir_type type)
{
    return type >= IR_SHORT_FLOAT;
}

static inline uint32_t ir_register_count(const struct ir_procedure *procedure)
{
    return (uint32_t)procedure->definitions.count;
}

/* In SSA form, the instruction that gives a value; NULL for a constant. */
static inline struct ir_instruction *ir_definition(const struct ir_procedure *procedure, struct ir_value value)
{
    return ir_is_register(value) ? procedure->definitions.items[value.number] : NULL;
}

struct ir_value ir_register_like(struct ir_procedure *procedure, struct ir_value model);
struct ir_value ir_zero_like(struct ir_module *module, struct ir_value model);
__int128 ir_integer(const struct ir_module *module, struct ir_value constant); /* of a word or a decimal */
unsigned ir_digits_of(__int128 number);

static inline __int128 ir_power_of_ten(unsigned exponent)
{
    assert(exponent <= HIGHEST_POWER_OF_TEN);
    return (__int128)powers_of_ten[exponent];
}

const char *ir_format_name(enum ir_format format);
enum ir_type ir_format_type(enum ir_format format);
uint32_t ir_format_size(enum ir_format format, unsigned digits);
enum ir_format ir_format_of(enum ir_type type); /* the one that holds any value of the type */

/* The result of an operation on word constants. False if it interrupts. */
bool ir_fold_words(enum ir_operation operation, int32_t x, int32_t y, int32_t *result);
bool ir_relation_holds(enum ir_relation relation, __int128 x, __int128 y);
enum ir_relation ir_mirrored(enum ir_relation relation); /* for operands that have changed places */

/* ---- Instructions ---- */

static inline bool ir_has_trait(const struct ir_instruction *instruction, unsigned traits)
{
    return ir_operations[instruction->operation].traits & traits;
}

static inline unsigned ir_address_count(const struct ir_instruction *instruction)
{
    return ir_operations[instruction->operation].address_count;
}

/* The operands that follow the addresses. */
static inline struct ir_value *ir_values(const struct ir_instruction *instruction)
{
    return instruction->operands + 2 * ir_address_count(instruction);
}

static inline bool ir_is_load_or_store(const struct ir_instruction *instruction)
{
    return instruction->operation == IR_LOAD || instruction->operation == IR_STORE;
}

static inline bool ir_calls_own_entry(const struct ir_instruction *instruction)
{
    return instruction->operation == IR_CALL && instruction->callee->kind == IR_ENTRY;
}

/* In SSA form, the instruction that gives a value if it has this operation; else NULL. */
static inline struct ir_instruction *ir_defined_by(const struct ir_procedure *procedure, struct ir_value value,
                                                   enum ir_operation operation)
{
    struct ir_instruction *definition = ir_definition(procedure, value);
    return definition && definition->operation == operation ? definition : NULL;
}

/* The object that a value points into, if it comes straight from IR_ADDRESS; else NULL. */
static inline struct ir_object *ir_object_addressed_by(const struct ir_procedure *procedure, struct ir_value value)
{
    const struct ir_instruction *address = ir_defined_by(procedure, value, IR_ADDRESS);
    return address ? address->places[0].object : NULL;
}

struct ir_address ir_address_of(const struct ir_instruction *instruction, unsigned which);
void ir_set_address_of(struct ir_instruction *instruction, unsigned which, struct ir_address address);

/* Whether its arithmetic can raise a condition. Wild addresses and invalid decimal data do not count. */
bool ir_may_interrupt(const struct ir_instruction *instruction);

/* As much of a word or a float as a format holds. */
struct ir_value ir_narrowed_to(struct ir_builder *b, enum ir_format format, struct ir_value value);

/* The value that loading would give after this store. */
struct ir_value ir_as_stored(struct ir_builder *b, const struct ir_instruction *store);

/* A builder that adds instructions before this one, in its statement. */
struct ir_builder ir_builder_before(struct ir_instruction *instruction);

/* A builder that adds instructions to the end of a block, in the statement of `model`. */
struct ir_builder ir_builder_at_end(struct ir_block *block, const struct ir_instruction *model);

/* Adds an instruction whose operands are all none. */
struct ir_instruction *ir_add(struct ir_builder *b, enum ir_operation operation, struct ir_value result,
                              uint32_t operand_count);

/* The copy is in no block, and shares the original's result. */
struct ir_instruction *ir_clone(struct ir_module *module, const struct ir_instruction *instruction);

/* Puts it at the end of the block if `before` is NULL. */
void ir_insert(struct ir_block *block, struct ir_instruction *before, struct ir_instruction *instruction);
void ir_remove(struct ir_instruction *instruction);
void ir_move_before(struct ir_instruction *before, struct ir_instruction *instruction);
void ir_set_result(struct ir_instruction *instruction, struct ir_value result);
void ir_become_copy(struct ir_instruction *instruction, struct ir_value source);
struct ir_instruction *ir_add_phi(struct ir_block *block, struct ir_value result);
struct ir_instruction *ir_first_after_phis(const struct ir_block *block);

/* For each register, how many operands name it. */
uint32_t *ir_count_uses(const struct ir_procedure *procedure, struct arena *arena);

/* ---- Blocks ---- */

void ir_link_block(struct ir_block *after, struct ir_block *block);
void ir_unlink_block(struct ir_block *block);

/* Adding an edge gives each phi of `to` an operand of none; removing one takes that operand away. */
void ir_add_edge(struct ir_block *from, struct ir_block *to);
void ir_remove_edge(struct ir_block *from, size_t successor);
size_t ir_predecessor_index(const struct ir_block *block, const struct ir_block *predecessor);

/* What holds of the operands of the branch that ends `from`, when it goes to `to`. */
static inline enum ir_relation ir_relation_toward(const struct ir_block *from, const struct ir_block *to)
{
    return from->successors.items[0] == to ? from->last->relation : ir_opposite(from->last->relation);
}

/* Puts a new block on an edge, after `from` in the code. */
struct ir_block *ir_split_edge(struct ir_block *from, size_t successor);

/* Moves this instruction and the rest of its block into a new block, and leaves the old one without an end. */
struct ir_block *ir_split_block(struct ir_instruction *instruction);

/* Hands the successors of one block to another that has none. */
void ir_move_successors(struct ir_block *from, struct ir_block *to);

/* Turns the branch or switch that ends a block into a jump to one of its successors. */
void ir_decide_branch(struct ir_block *block, size_t successor);

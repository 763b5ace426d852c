/* A load whose one use can take a storage operand, and a comparison whose one use is a branch, need no register. */
#include "compiler/s390/shape.h"

enum { DISTANCE_LIMIT = 12 }; /* instructions between the two */

struct folder {
    const struct effects *effects;
    const uint32_t *uses;
};

/* The instruction that gives an operand, if it could as well be done where `root` is. */
static struct ir_instruction *movable(const struct folder *folder, const struct ir_instruction *root,
                                      struct ir_value value)
{
    struct ir_instruction *definition = ir_definition(root->block->procedure, value);
    if (!definition || folder->uses[value.number] != 1 || definition->statement != root->statement)
        return NULL;
    storage_classes read = ir_classes_read(folder->effects, definition);
    const struct ir_instruction *between = root->previous;
    for (unsigned distance = 0; between && between != definition; between = between->previous)
        if (++distance > DISTANCE_LIMIT || ir_has_trait(between, IR_CALLS | IR_ORDERED) ||
            ir_classes_written(folder->effects, between) & read)
            return NULL;
    return between ? definition : NULL;
}

static struct ir_instruction *movable_load(const struct folder *folder, const struct ir_instruction *root,
                                           struct ir_value value)
{
    struct ir_instruction *load = movable(folder, root, value);
    return load && load->operation == IR_LOAD && load->format != IR_ZONED ? load : NULL;
}

/* ZAP is not defined for operands that partly overlap. */
static bool may_overlap(const struct ir_instruction *store, const struct ir_instruction *load)
{
    const struct ir_object *to = store->places[0].object, *from = load->places[0].object;
    return !to || !from || to == from;
}

static bool takes_storage_operands(const struct ir_instruction *instruction)
{
    enum ir_operation operation = instruction->operation;
    if (instruction->operand_count && instruction->operands[0].type == IR_DECIMAL)
        return operation != IR_PHI;
    if (operation == IR_MODULO || instruction->is_seldom_needed)
        return false;
    return ir_is_arithmetic_or_logic(operation) || operation == IR_COMPARE || operation == IR_BRANCH;
}

/* TM, and the branch on a comparison's own condition code. */
static bool fold_into_zero_test(const struct folder *folder, struct ir_instruction *test)
{
    if ((test->operation != IR_BRANCH && test->operation != IR_COMPARE) || !ir_is_word(test->operands[1], 0) ||
        (test->relation != IR_EQUAL && test->relation != IR_NOT_EQUAL))
        return false;
    struct ir_instruction *inner = movable(folder, test, test->operands[0]);
    if (inner && (inner->operation == IR_COMPARE_BYTES || inner->operation == IR_COMPARE))
        return inner->is_folded = true;
    if (!inner || inner->operation != IR_AND || !ir_is_constant(inner->operands[1]))
        return false;
    struct ir_instruction *load = movable_load(folder, test, inner->operands[0]);
    return load && load->format == IR_BYTE && (inner->is_folded = load->is_folded = true);
}

static void fold_into(const struct folder *folder, struct ir_instruction *instruction)
{
    if (instruction->operation == IR_STORE && instruction->format >= IR_PACKED) {
        struct ir_instruction *load = movable_load(folder, instruction, ir_values(instruction)[0]);
        if (load && instruction->format == IR_PACKED && !may_overlap(instruction, load))
            load->is_folded = true;
    } else if (!fold_into_zero_test(folder, instruction) && takes_storage_operands(instruction)) {
        IR_EACH_OPERAND (operand, instruction) {
            struct ir_instruction *load = movable_load(folder, instruction, *operand);
            if (load)
                load->is_folded = true;
        }
    }
}

void fold_operands(struct ir_procedure *procedure, const struct effects *effects)
{
    struct arena scratch = { 0 };
    struct folder folder = { effects, ir_count_uses(procedure, &scratch) };
    IR_EACH_BLOCK (block, procedure)
        for (struct ir_instruction *instruction = block->last; instruction; instruction = instruction->previous)
            if (!instruction->is_folded)
                fold_into(&folder, instruction);
    arena_release(&scratch);
}

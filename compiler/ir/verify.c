/* Each check returns what is wrong, or NULL. */
#include "compiler/ir/verify.h"

#include "compiler/ir/dump.h"
#include "compiler/ir/flow.h"

static bool is_in_scope(const struct ir_procedure *owner, const struct ir_procedure *procedure)
{
    while (procedure && procedure != owner)
        procedure = procedure->parent;
    return procedure != NULL;
}

static bool all_have_type(const struct ir_value *values, size_t count, enum ir_type type)
{
    for (size_t i = 0; i < count; i++)
        if (values[i].kind == IR_NONE || values[i].type != type)
            return false;
    return true;
}

static bool arithmetic_takes(enum ir_operation operation, enum ir_type type)
{
    switch (operation) {
    case IR_COPY:
    case IR_PHI:
    case IR_ADD:
    case IR_SUBTRACT:
    case IR_MULTIPLY:
    case IR_DIVIDE:
    case IR_NEGATE:
    case IR_ABSOLUTE: return type != IR_VOID;
    case IR_REMAINDER:
    case IR_MODULO: return type == IR_WORD || type == IR_DECIMAL;
    case IR_SQUARE_ROOT: return type == IR_SHORT_FLOAT || type == IR_LONG_FLOAT;
    default: return type == IR_WORD;
    }
}

static bool converts(struct ir_value from, enum ir_type to)
{
    if (from.type == IR_DECIMAL)
        return to == IR_WORD && from.digits <= IR_WORD_DIGITS;
    return to == IR_DECIMAL ? from.type == IR_WORD : from.type != to && from.kind != IR_NONE;
}

static bool types_agree(const struct ir_instruction *instruction)
{
    const struct ir_value *values = ir_values(instruction);
    size_t count = instruction->operand_count - 2 * ir_address_count(instruction);
    enum ir_type type = instruction->result.type;
    if (ir_keeps_type(instruction->operation))
        return arithmetic_takes(instruction->operation, type) && all_have_type(values, count, type);
    switch (instruction->operation) {
    case IR_COMPARE:
    case IR_BRANCH: return all_have_type(values, count, instruction->relation & IR_UNSIGNED ? IR_WORD : values[0].type);
    case IR_CONVERT: return converts(values[0], type);
    case IR_DECIMAL_SHIFT:
    case IR_DECIMAL_TRUNCATE: return type == IR_DECIMAL && values[0].type == IR_DECIMAL;
    case IR_LOAD: return type == ir_format_type(instruction->format);
    case IR_STORE: return all_have_type(values, 1, ir_format_type(instruction->format));
    default: return all_have_type(values, count, IR_WORD);
    }
}

static const char *check_address(const struct ir_instruction *instruction, unsigned which)
{
    struct ir_address address = ir_address_of(instruction, which);
    if ((address.base.kind && address.base.type != IR_WORD) || (address.index.kind && address.index.type != IR_WORD))
        return "an address is not made of words";
    if (address.object && address.object->kind == IR_AUTOMATIC &&
        !is_in_scope(address.object->procedure, instruction->block->procedure))
        return "an automatic object is not in scope";
    return NULL;
}

static const char *check_instruction(const struct ir_instruction *instruction)
{
    const struct ir_procedure *procedure = instruction->block->procedure;
    IR_EACH_OPERAND (operand, instruction)
        if (ir_is_register(*operand) && (uint32_t)operand->number >= ir_register_count(procedure))
            return "a register belongs to another procedure";
    if (!types_agree(instruction))
        return "the types do not suit the operation";
    for (unsigned which = 0; which < ir_address_count(instruction); which++) {
        const char *fault = check_address(instruction, which);
        if (fault)
            return fault;
    }
    if (ir_has_trait(instruction, IR_ENDS_BLOCK) != !instruction->next)
        return instruction->next ? "a block goes on after its end" : "control runs off the end of the code";
    switch (instruction->operation) {
    case IR_PHI:
        return instruction->operand_count == instruction->block->predecessors.count &&
                       (!instruction->previous || instruction->previous->operation == IR_PHI)
                   ? NULL
                   : "a phi does not match its block";
    case IR_FRAME: return is_in_scope(instruction->frame_owner, procedure) ? NULL : "a procedure is not in scope";
    case IR_CALL_LIBRARY:
        return instruction->operand_count == library_entries[instruction->library_entry].argument_count
                   ? NULL
                   : "the library entry takes another number of arguments";
    default: return NULL;
    }
}

static bool report(const struct ir_instruction *instruction, const char *fault, struct problem *problem)
{
    struct text text = { 0 };
    ir_dump_instruction(instruction, &text);
    problem_set(problem, "fault in the compiler, at line %u in %s: %s: %s",
                instruction->statement ? instruction->statement->line : 0, instruction->block->procedure->name, fault,
                text_string(&text));
    text_release(&text);
    return false;
}

static bool verify_block(const struct ir_block *block, struct problem *problem)
{
    IR_EACH_INSTRUCTION (instruction, block) {
        const char *fault = check_instruction(instruction);
        if (fault)
            return report(instruction, fault, problem);
    }
    VECTOR_EACH (successor, &block->successors) {
        if ((*successor)->procedure != block->procedure || !(*successor)->is_placed)
            return report(block->last, "a label is not placed in this procedure", problem);
        if (!(*successor)->first)
            return report(block->last, "control runs off the end of the code", problem);
    }
    return true;
}

bool ir_verify_procedure(const struct ir_procedure *procedure, struct problem *problem)
{
    VECTOR_EACH (entry, &procedure->entries)
        if (!(*entry)->block)
            return problem_set(problem, "fault in the compiler: an entry of %s is not placed", procedure->name);
    IR_EACH_BLOCK (block, procedure)
        if (!verify_block(block, problem))
            return false;
    return true;
}

static const char *check_ssa(const struct ir_instruction *instruction, const bool *is_assigned)
{
    const struct ir_block *block = instruction->block;
    for (uint32_t i = 0; i < instruction->operand_count; i++) {
        struct ir_value operand = instruction->operands[i];
        if (!ir_is_register(operand))
            continue;
        const struct ir_instruction *definition = ir_definition(block->procedure, operand);
        bool is_phi = instruction->operation == IR_PHI;
        if (!definition || !definition->block || !definition->block->is_placed ||
            !ir_dominates(definition->block, is_phi ? block->predecessors.items[i] : block) ||
            !(is_phi || is_assigned[operand.number]))
            return "a register is used where it may not have been assigned";
        if (definition->result.type != operand.type || definition->result.digits < operand.digits)
            return "a register is used with another type than its own";
    }
    if (ir_is_register(instruction->result) && ir_definition(block->procedure, instruction->result) != instruction)
        return "a register is assigned twice";
    return NULL;
}

bool ir_verify_ssa(struct ir_procedure *procedure, struct problem *problem)
{
    struct arena scratch = { 0 };
    const struct ir_flow *flow = ir_analyze_flow(procedure);
    bool *is_assigned = ARENA_ARRAY(&scratch, bool, ir_register_count(procedure));
    bool is_sound = ir_verify_procedure(procedure, problem);
    for (uint32_t i = 0; i < flow->blocks.count; i++) {
        IR_EACH_INSTRUCTION (instruction, flow->blocks.items[i]) {
            const char *fault = is_sound ? check_ssa(instruction, is_assigned) : NULL;
            if (fault)
                is_sound = report(instruction, fault, problem);
            if (ir_is_register(instruction->result))
                is_assigned[instruction->result.number] = true;
        }
    }
    arena_release(&scratch);
    return is_sound;
}

/* Removes what is not needed: instructions whose results nobody uses, jumps between blocks that could be one, the
 * numbers of registers that are gone, and procedures that nothing calls. */
#include <stdlib.h>

#include "compiler/ir/optimize/passes.h"

static bool is_argument_or_its_locator(const struct ir_procedure *procedure, struct ir_value pointer)
{
    const struct ir_instruction *definition = ir_definition(procedure, pointer);
    if (definition && definition->operation == IR_LOAD)
        definition = ir_definition(procedure, definition->operands[0]);
    return definition && definition->operation == IR_PARAMETER;
}

/* A load stays if it may meet invalid decimal data or a wild pointer: the ERROR is part of what the program does. */
static bool may_fail(const struct ir_instruction *load)
{
    if (load->cannot_interrupt)
        return false;
    return load->result.type == IR_DECIMAL ||
           (!load->places[0].object && !is_argument_or_its_locator(load->block->procedure, load->operands[0]));
}

static bool has_effect(const struct ir_instruction *instruction)
{
    return ir_has_trait(instruction, IR_WRITES | IR_CALLS | IR_ORDERED | IR_ENDS_BLOCK) ||
           ir_may_interrupt(instruction) || (instruction->operation == IR_LOAD && may_fail(instruction));
}

/* For each register, whether an instruction that has an effect gives it or depends on it. */
static const bool *find_needed(const struct ir_procedure *procedure, struct arena *arena)
{
    bool *is_needed = ARENA_ARRAY(arena, bool, ir_register_count(procedure));
    VECTOR(const struct ir_instruction *) work = { 0 };
    IR_EACH_BLOCK (block, procedure) {
        IR_EACH_INSTRUCTION (instruction, block) {
            if (!has_effect(instruction))
                continue;
            if (ir_is_register(instruction->result))
                is_needed[instruction->result.number] = true;
            VECTOR_PUSH(arena, &work, instruction);
            while (work.count) {
                const struct ir_instruction *user = work.items[--work.count];
                IR_EACH_OPERAND (operand, user) {
                    if (ir_is_register(*operand) && !is_needed[operand->number]) {
                        is_needed[operand->number] = true;
                        VECTOR_PUSH(arena, &work, ir_definition(procedure, *operand));
                    }
                }
            }
        }
    }
    return is_needed;
}

/* `numbers` has the new number of each register that stays, or is NULL if they keep theirs. */
static void sweep(struct ir_procedure *procedure, const bool *is_needed, const int32_t *numbers)
{
    IR_EACH_BLOCK (block, procedure) {
        IR_EACH_INSTRUCTION (instruction, block) {
            struct ir_value result = instruction->result;
            if (ir_is_register(result) && !is_needed[result.number]) {
                ir_remove(instruction);
            } else if (numbers) {
                IR_EACH_OPERAND (operand, instruction)
                    if (ir_is_register(*operand))
                        operand->number = numbers[operand->number];
                if (ir_is_register(result))
                    instruction->result.number = numbers[result.number];
            }
        }
    }
}

void ir_remove_dead_code(struct ir_procedure *procedure)
{
    struct arena scratch = { 0 };
    sweep(procedure, find_needed(procedure, &scratch), NULL);
    arena_release(&scratch);
}

/* Every pass has tables by register, and by now most registers have become copies and gone. */
static void remove_dead_code_and_renumber(struct ir_procedure *procedure)
{
    struct arena scratch = { 0 };
    const bool *is_needed = find_needed(procedure, &scratch);
    int32_t *numbers = ARENA_ARRAY(&scratch, int32_t, ir_register_count(procedure)), count = 0;
    for (uint32_t old = 0; old < ir_register_count(procedure); old++) {
        numbers[old] = count;
        if (is_needed[old])
            procedure->definitions.items[count++] = procedure->definitions.items[old];
    }
    procedure->definitions.count = (size_t)count;
    sweep(procedure, is_needed, numbers);
    arena_release(&scratch);
}

static bool absorb_successor(struct ir_block *block)
{
    struct ir_block *successor = block->last->operation == IR_JUMP ? block->successors.items[0] : block;
    if (successor == block || successor->predecessors.count != 1)
        return false;
    ir_remove(block->last);
    IR_EACH_INSTRUCTION (instruction, successor) {
        if (instruction->operation == IR_PHI)
            ir_become_copy(instruction, instruction->operands[0]);
        ir_remove(instruction);
        ir_insert(block, NULL, instruction);
    }
    block->successors.count = 0;
    ir_move_successors(successor, block);
    ir_unlink_block(successor);
    return true;
}

void ir_tidy(struct ir_procedure *procedure)
{
    remove_dead_code_and_renumber(procedure);
    IR_EACH_BLOCK (block, procedure)
        while (absorb_successor(block))
            continue;
}

typedef VECTOR(struct ir_procedure *) procedures;

/* With the procedures around it, since its code may mention their variables. */
static void keep(procedures *work, const struct ir_object *object)
{
    if (!object || (object->kind != IR_ENTRY && object->kind != IR_LABEL))
        return;
    for (struct ir_procedure *procedure = object->procedure; procedure && procedure->is_dropped;
         procedure = procedure->parent) {
        procedure->is_dropped = false;
        VECTOR_PUSH(NULL, work, procedure);
    }
}

void ir_drop_unused_procedures(struct ir_module *module)
{
    procedures work = { 0 };
    VECTOR_EACH (procedure, &module->procedures)
        (*procedure)->is_dropped = true;
    keep(&work, module->main);
    VECTOR_EACH (object, &module->objects) {
        if ((*object)->is_external)
            keep(&work, *object);
        VECTOR_EACH (constant, &(*object)->address_constants)
            keep(&work, constant->target);
    }
    while (work.count) {
        const struct ir_procedure *procedure = work.items[--work.count];
        IR_EACH_BLOCK (block, procedure)
            IR_EACH_INSTRUCTION (instruction, block)
                if (instruction->operation == IR_CALL || instruction->operation == IR_ADDRESS)
                    keep(&work,
                         instruction->operation == IR_CALL ? instruction->callee : instruction->places[0].object);
    }
    free(work.items);
}

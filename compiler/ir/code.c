#include "compiler/ir/code.h"

#include <assert.h>
#include <string.h>

#include "base/memory.h"

struct ir_value ir_register_like(struct ir_procedure *procedure, struct ir_value model)
{
    model.kind = IR_REGISTER;
    model.number = (int32_t)procedure->definitions.count;
    VECTOR_PUSH(procedure->module->arena, &procedure->definitions, NULL);
    return model;
}

struct ir_address ir_address_of(const struct ir_instruction *instruction, unsigned which)
{
    const struct ir_place *place = &instruction->places[which];
    return (struct ir_address){ place->is_resolved ? NULL : place->object, instruction->operands[2 * which],
                                instruction->operands[2 * which + 1], place->offset };
}

void ir_set_address_of(struct ir_instruction *instruction, unsigned which, struct ir_address address)
{
    instruction->places[which] = (struct ir_place){ .object = address.object, .offset = address.offset };
    instruction->operands[2 * which] = address.base;
    instruction->operands[2 * which + 1] = address.index;
}

struct ir_value ir_narrowed_to(struct ir_builder *b, enum ir_format format, struct ir_value value)
{
    switch (format) {
    case IR_BYTE: return ir_binary(b, IR_AND, value, ir_word(UINT8_MAX));
    case IR_HALFWORD: return ir_unary(b, IR_SIGN_EXTEND, value);
    case IR_UNSIGNED_HALFWORD: return ir_binary(b, IR_AND, value, ir_word(UINT16_MAX));
    default: return value;
    }
}

struct ir_value ir_as_stored(struct ir_builder *b, const struct ir_instruction *store)
{
    assert(store->format != IR_ZONED);
    struct ir_value value = ir_values(store)[0];
    return store->format == IR_PACKED ? ir_decimal_truncate(b, value, store->digits)
                                      : ir_narrowed_to(b, store->format, value);
}

struct ir_builder ir_builder_at_end(struct ir_block *block, const struct ir_instruction *model)
{
    struct ir_builder b = ir_builder_for(block->procedure);
    b.statement = model->statement;
    b.block = block;
    return b;
}

struct ir_builder ir_builder_before(struct ir_instruction *instruction)
{
    struct ir_builder b = ir_builder_at_end(instruction->block, instruction);
    b.before = instruction;
    return b;
}

static size_t size_with_places(enum ir_operation operation)
{
    return sizeof(struct ir_instruction) + ir_operations[operation].address_count * sizeof(struct ir_place);
}

/* The operands follow the places. There is always room for one, so that any instruction can become a copy. */
static struct ir_instruction *allocate_instruction(struct ir_module *module, enum ir_operation operation,
                                                   uint32_t operand_count)
{
    size_t head = size_with_places(operation), room = MAXIMUM(operand_count, 1) * sizeof(struct ir_value);
    struct ir_instruction *instruction = arena_allocate(module->arena, head + room);
    instruction->operation = operation;
    instruction->operands = (void *)((char *)instruction + head);
    instruction->operand_count = operand_count;
    return instruction;
}

struct ir_instruction *ir_add(struct ir_builder *b, enum ir_operation operation, struct ir_value result,
                              uint32_t operand_count)
{
    if (!b->block)
        ir_place(b, ir_new_label(b->procedure));
    struct ir_instruction *instruction = allocate_instruction(b->module, operation, operand_count);
    instruction->statement = b->statement;
    instruction->result = result;
    ir_insert(b->block, b->before, instruction);
    return instruction;
}

struct ir_instruction *ir_clone(struct ir_module *module, const struct ir_instruction *instruction)
{
    struct ir_instruction *copy = allocate_instruction(module, instruction->operation, instruction->operand_count);
    struct ir_value *operands = copy->operands;
    memcpy(copy, instruction, size_with_places(instruction->operation));
    copy->block = NULL;
    copy->operands = memcpy(operands, instruction->operands, instruction->operand_count * sizeof *operands);
    return copy;
}

void ir_set_result(struct ir_instruction *instruction, struct ir_value result)
{
    instruction->result = result;
    if (ir_is_register(result))
        instruction->block->procedure->definitions.items[result.number] = instruction;
}

void ir_insert(struct ir_block *block, struct ir_instruction *before, struct ir_instruction *instruction)
{
    instruction->block = block;
    instruction->next = before;
    instruction->previous = before ? before->previous : block->last;
    *(instruction->previous ? &instruction->previous->next : &block->first) = instruction;
    *(before ? &before->previous : &block->last) = instruction;
    ir_set_result(instruction, instruction->result);
}

void ir_remove(struct ir_instruction *instruction)
{
    struct ir_block *block = instruction->block;
    *(instruction->previous ? &instruction->previous->next : &block->first) = instruction->next;
    *(instruction->next ? &instruction->next->previous : &block->last) = instruction->previous;
    instruction->block = NULL;
}

void ir_move_before(struct ir_instruction *before, struct ir_instruction *instruction)
{
    ir_remove(instruction);
    ir_insert(before->block, before, instruction);
}

void ir_become_copy(struct ir_instruction *instruction, struct ir_value source)
{
    instruction->operation = IR_COPY;
    instruction->operands[0] = source;
    instruction->operand_count = 1;
}

struct ir_instruction *ir_add_phi(struct ir_block *block, struct ir_value result)
{
    struct ir_builder b = ir_builder_before(block->first);
    return ir_add(&b, IR_PHI, result, (uint32_t)block->predecessors.count);
}

struct ir_instruction *ir_first_after_phis(const struct ir_block *block)
{
    struct ir_instruction *instruction = block->first;
    while (instruction->operation == IR_PHI)
        instruction = instruction->next;
    return instruction;
}

uint32_t *ir_count_uses(const struct ir_procedure *procedure, struct arena *arena)
{
    uint32_t *uses = ARENA_ARRAY(arena, uint32_t, ir_register_count(procedure));
    IR_EACH_BLOCK (block, procedure)
        IR_EACH_INSTRUCTION (instruction, block)
            IR_EACH_OPERAND (operand, instruction)
                if (ir_is_register(*operand))
                    uses[operand->number]++;
    return uses;
}

void ir_link_block(struct ir_block *after, struct ir_block *block)
{
    struct ir_procedure *procedure = block->procedure;
    assert(!block->is_placed);
    block->is_placed = true;
    procedure->flow_is_current = false;
    block->previous = after;
    block->next = after ? after->next : procedure->first_block;
    *(after ? &after->next : &procedure->first_block) = block;
    *(block->next ? &block->next->previous : &procedure->last_block) = block;
}

void ir_unlink_block(struct ir_block *block)
{
    block->is_placed = false;
    block->procedure->flow_is_current = false;
    block->previous->next = block->next;
    *(block->next ? &block->next->previous : &block->procedure->last_block) = block->previous;
}

/* Searches from the end, where an edge that was just made is. */
size_t ir_predecessor_index(const struct ir_block *block, const struct ir_block *predecessor)
{
    size_t index = block->predecessors.count - 1;
    while (block->predecessors.items[index] != predecessor)
        index--;
    return index;
}

static void add_predecessor(struct ir_block *block, struct ir_block *predecessor)
{
    struct arena *arena = block->procedure->module->arena;
    VECTOR_PUSH(arena, &block->predecessors, predecessor);
    IR_EACH_PHI (phi, block) {
        struct ir_value *operands = ARENA_ARRAY(arena, struct ir_value, phi->operand_count + 1);
        phi->operands = memcpy(operands, phi->operands, phi->operand_count++ * sizeof *operands);
    }
}

static void remove_predecessor(struct ir_block *block, const struct ir_block *predecessor)
{
    size_t index = ir_predecessor_index(block, predecessor);
    block->predecessors.items[index] = block->predecessors.items[--block->predecessors.count];
    IR_EACH_PHI (phi, block)
        phi->operands[index] = phi->operands[--phi->operand_count];
}

void ir_add_edge(struct ir_block *from, struct ir_block *to)
{
    from->procedure->flow_is_current = false;
    VECTOR_PUSH(from->procedure->module->arena, &from->successors, to);
    add_predecessor(to, from);
}

void ir_remove_edge(struct ir_block *from, size_t successor)
{
    struct ir_block **edge = &from->successors.items[successor];
    from->procedure->flow_is_current = false;
    remove_predecessor(*edge, from);
    memmove(edge, edge + 1, (--from->successors.count - successor) * sizeof *edge);
}

struct ir_block *ir_split_edge(struct ir_block *from, size_t successor)
{
    struct arena *arena = from->procedure->module->arena;
    struct ir_block *to = from->successors.items[successor], *middle = ir_new_label(from->procedure);
    ir_link_block(from, middle);
    from->successors.items[successor] = middle;
    to->predecessors.items[ir_predecessor_index(to, from)] = middle;
    VECTOR_PUSH(arena, &middle->predecessors, from);
    VECTOR_PUSH(arena, &middle->successors, to);

    struct ir_builder b = ir_builder_at_end(middle, from->last);
    ir_add(&b, IR_JUMP, IR_NO_VALUE, 0);
    return middle;
}

void ir_move_successors(struct ir_block *from, struct ir_block *to)
{
    assert(to->successors.count == 0);
    from->procedure->flow_is_current = false;
    ir_blocks empty = to->successors;
    to->successors = from->successors;
    from->successors = empty;
    VECTOR_EACH (successor, &to->successors)
        (*successor)->predecessors.items[ir_predecessor_index(*successor, from)] = to;
}

struct ir_block *ir_split_block(struct ir_instruction *instruction)
{
    struct ir_block *head = instruction->block, *tail = ir_new_label(head->procedure);
    ir_link_block(head, tail);
    tail->first = instruction;
    tail->last = head->last;
    head->last = instruction->previous;
    *(head->last ? &head->last->next : &head->first) = NULL;
    instruction->previous = NULL;
    IR_EACH_INSTRUCTION (moved, tail)
        moved->block = tail;
    ir_move_successors(head, tail);
    return tail;
}

void ir_decide_branch(struct ir_block *block, size_t successor)
{
    for (size_t i = block->successors.count; i-- > 0;)
        if (i != successor)
            ir_remove_edge(block, i);
    block->last->operation = IR_JUMP;
    block->last->operand_count = 0;
}

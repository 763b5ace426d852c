#include "compiler/ir/optimize/splice.h"

struct copy_of_object {
    struct ir_object *object;
    struct copy_of_object *next;
};

struct copier {
    struct object_copies *object_copies;
    struct arena arena;
    const struct ir_instruction *call;
    struct ir_procedure *caller, *callee;

    /* The copies, by their originals. */
    struct ir_block **blocks;
    struct ir_value *registers;
    struct map objects;
    struct statement_copies statements;
};

static struct ir_value copy_value(struct copier *copier, struct ir_value value)
{
    if (!ir_is_register(value))
        return value;
    struct ir_value *copy = &copier->registers[value.number];
    if (!copy->kind)
        *copy = ir_register_like(copier->caller, value);
    value.number = copy->number;
    return value;
}

static void note_copy(struct object_copies *copies, const struct ir_object *original, struct ir_object *copy)
{
    const struct ir_object *const *key = &original;
    struct copy_of_object *link = ARENA_NEW(&copies->arena, struct copy_of_object);
    *link = (struct copy_of_object){ copy, map_get_bytes(&copies->of, key, sizeof *key) };
    map_put_bytes(&copies->arena, &copies->of, key, sizeof *key, link);
}

static struct ir_object *copy_object(struct copier *copier, struct ir_object *object)
{
    if (!object || object->kind != IR_AUTOMATIC || object->procedure != copier->callee)
        return object;
    struct ir_object *copy = map_get_bytes(&copier->objects, &object, sizeof object);
    if (!copy) {
        copy = ir_new_automatic(copier->caller, object->name, object->size, object->alignment);
        copy->is_promoted = object->is_promoted;
        map_put_bytes(&copier->arena, &copier->objects, &object, sizeof object, copy);
        note_copy(copier->object_copies, object, copy);
    }
    return copy;
}

const struct ir_statement *ir_copy_statement(struct statement_copies *copies, const struct ir_statement *statement)
{
    if (!statement)
        return copies->call->statement;
    struct ir_statement *copy = map_get_bytes(&copies->of, &statement, sizeof statement);
    if (!copy) {
        copy = arena_copy(copies->call->block->procedure->module->arena, statement, sizeof *statement);
        copy->called_from = ir_copy_statement(copies, statement->called_from);
        map_put_bytes(copies->scratch, &copies->of, &statement, sizeof statement, copy);
    }
    return copy;
}

static void copy_instruction(struct copier *copier, const struct ir_instruction *original)
{
    if (original->operation == IR_ARGUMENT_LIST || original->operation == IR_END_PROLOGUE)
        return;
    struct ir_instruction *copy = ir_clone(copier->caller->module, original);
    copy->statement = ir_copy_statement(&copier->statements, original->statement);
    copy->result = copy_value(copier, original->result);
    IR_EACH_OPERAND (operand, copy)
        *operand = copy_value(copier, *operand);
    for (unsigned i = 0; i < ir_address_count(copy); i++)
        copy->places[i].object = copy_object(copier, copy->places[i].object);
    if (copy->operation == IR_PARAMETER)
        ir_become_copy(copy, copier->call->operands[1 + original->operands[1].number]);
    ir_insert(copier->blocks[original->block->number], NULL, copy);
}

static void copy_block(struct copier *copier, const struct ir_block *original)
{
    struct arena *arena = copier->caller->module->arena;
    struct ir_block *copy = copier->blocks[original->number];
    IR_EACH_INSTRUCTION (instruction, original)
        copy_instruction(copier, instruction);
    VECTOR_EACH (successor, &original->successors)
        VECTOR_PUSH(arena, &copy->successors, copier->blocks[(*successor)->number]);
    VECTOR_EACH (predecessor, &original->predecessors)
        VECTOR_PUSH(arena, &copy->predecessors, copier->blocks[(*predecessor)->number]);
}

/* Copies all the blocks but the first, for which the block with the call stands in. They are not in the code yet, since
 * the callee may be the caller itself. */
static ir_blocks copy_blocks(struct copier *copier)
{
    const struct ir_block *first = copier->callee->first_block;
    ir_blocks copies = { 0 };
    copier->blocks = ARENA_ARRAY(&copier->arena, struct ir_block *, copier->callee->block_count);
    copier->registers = ARENA_ARRAY(&copier->arena, struct ir_value, ir_register_count(copier->callee));
    copier->blocks[first->number] = copier->call->block;
    for (const struct ir_block *block = first->next; block; block = block->next)
        VECTOR_PUSH(&copier->arena, &copies, copier->blocks[block->number] = ir_new_label(copier->caller));
    for (const struct ir_block *block = first->next; block; block = block->next)
        copy_block(copier, block);
    return copies;
}

void ir_splice_callee(struct ir_instruction *call, bool takes_stack, struct object_copies *object_copies)
{
    struct copier copier = { object_copies, .call = call, .caller = call->block->procedure,
                             .callee = call->callee->procedure };
    copier.statements = (struct statement_copies){ call, .scratch = &copier.arena };
    ir_blocks copies = copy_blocks(&copier);
    struct ir_builder b = ir_builder_before(call);
    if (takes_stack) {
        struct ir_value mark = ir_mark_stack(&b);
        b.before = call->next;
        ir_release_stack(&b, mark);
    }
    struct ir_block *after_call = ir_split_block(call);
    b.before = NULL;
    ir_add(&b, IR_JUMP, IR_NO_VALUE, 0);
    VECTOR_PUSH(b.module->arena, &b.block->successors, copier.blocks[call->callee->block->number]);
    VECTOR_EACH (copy, &copies) {
        ir_link_block(after_call->previous, *copy);
        if ((*copy)->last->operation == IR_RETURN) {
            (*copy)->last->operation = IR_JUMP;
            ir_add_edge(*copy, after_call);
        }
    }
    ir_become_copy(call, ir_word(0));
    arena_release(&copier.arena);
}

void ir_describe_copies(struct ir_module *module, struct object_copies *copies)
{
    for (size_t i = 0; i < module->symbols.count; i++) { /* the vector grows, and copies have copies */
        struct ir_symbol symbol = module->symbols.items[i];
        const struct copy_of_object *copy = map_get_bytes(&copies->of, &symbol.object, sizeof symbol.object);
        for (; copy; copy = copy->next) {
            symbol.object = copy->object;
            VECTOR_PUSH(module->arena, &module->symbols, symbol);
        }
    }
    arena_release(&copies->arena);
}

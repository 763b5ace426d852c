/* Procedures, their entries, begin blocks, and leaving them. */
#include "compiler/lower/lower.h"
#include "compiler/lower/lowering.h"
#include "library/abi/linkage.h"

/* ---- Declaring: every object exists before any code or initial value refers to it ---- */

enum { BORROWED_STORAGE_LIMIT = 4096 };

/* Whether its variables are too large to keep while the block is not active, or of a size not known until then. */
static bool needs_own_storage(const struct block *block)
{
    int64_t size = 0;
    VECTOR_EACH (variable, &block->variables)
        size += (*variable)->residence == RESIDENCE_AUTOMATIC ? (*variable)->size : 0;
    VECTOR_EACH (statement, &block->prologue)
        if ((*statement)->kind == STATEMENT_RESERVE)
            return true;
    return size > BORROWED_STORAGE_LIMIT;
}

/* Most begin blocks are only scopes, and borrow the DSA of their parent. The optimiser knows REORDER only of a whole
 * procedure, so a block that takes it back must be one. */
static bool has_own_dsa(const struct block *block)
{
    return block->kind != BLOCK_BEGIN || block->needs_block_end || needs_own_storage(block) ||
           (block->parent->is_reorder && !block->is_reorder);
}

static struct ir_procedure *new_procedure(struct lowered *lowered, const struct block *block)
{
    struct ir_procedure *parent = lowered->blocks[block->parent->index];
    if (!has_own_dsa(block))
        return parent;
    struct ir_procedure *procedure = ir_new_procedure(lowered->module, block->name, parent);
    procedure->may_reorder = block->is_reorder;
    if (block->kind == BLOCK_BEGIN)
        ir_new_entry(procedure, block->name, false);
    VECTOR_EACH (each, &block->entries) {
        const struct entry *entry = *each;
        const char *external_name = deck_name(lowered, entry->external_name, entry->position);
        struct ir_object *object =
            ir_new_entry(procedure, external_name ? external_name : entry->name, external_name != NULL);
        object->controlled_parameters = entry->controlled_parameters.items;
        object->controlled_parameter_count = entry->controlled_parameters.count;
        lowered->entries[entry->index] = object;
        if (entry->is_main && !lowered->module->main)
            lowered->module->main = object;
    }
    return procedure;
}

static void declare_block(struct lowered *lowered, const struct block *block)
{
    if (block->kind != BLOCK_PACKAGE)
        lowered->blocks[block->index] = new_procedure(lowered, block);
    VECTOR_EACH (variable, &block->variables)
        declare_variable(lowered, *variable);
    VECTOR_EACH (child, &block->children)
        declare_block(lowered, *child);
}

struct ir_value block_frame(struct lowering *l, const struct block *block)
{
    return ir_frame(l->code, l->lowered->blocks[block->index]);
}

struct ir_block *label_block(struct lowering *l, const struct label *label)
{
    struct ir_block **lowered = &l->lowered->labels[label->index];
    if (!*lowered)
        *lowered = ir_new_label(l->lowered->blocks[label->block->index]);
    return *lowered;
}

/* ---- Entering and leaving ---- */

static struct lowering start_lowering(struct lowered *lowered, struct ir_builder *code, const struct block *block,
                                      struct ir_object *result)
{
    return (struct lowering){
        .arena = lowered->module->arena,
        .module = lowered->module,
        .lowered = lowered,
        .code = code,
        .owner = block,
        .block = block,
        .result = result,
    };
}

/* Prologues and epilogues belong to no statement of the checked program. */
static void enter_position(struct lowering *l, struct position position, uint32_t number)
{
    struct statement *statement = ARENA_NEW(l->arena, struct statement);
    statement->number = number;
    statement->position = position;
    statement->enabled = conditions_enabled_by_default();
    enter_statement(l, statement);
}

static void end_block(struct lowering *l)
{
    if (l->owner->needs_block_end)
        ir_call_library(l->code, LIBRARY_BLOCK_END, NULL, 0);
    ir_return(l->code);
}

/* A begin block passes a RETURN on to its parent. */
static void leave_procedure(struct lowering *l)
{
    if (l->owner->kind == BLOCK_BEGIN) {
        if (!l->returned)
            l->returned = ir_new_automatic(l->code->procedure->parent, NULL, WORD_SIZE, WORD_SIZE);
        ir_store(l->code, IR_FULLWORD, ir_at(l->returned), ir_word(1));
    }
    end_block(l);
}

/* The caller passes room for the result as its last argument. */
static struct value result_place(struct lowering *l, struct type type)
{
    struct ir_address address = ir_at_pointer(ir_load(l->code, IR_FULLWORD, ir_at(l->result)));
    if (type_is_string(type) || type.kind == TYPE_AREA)
        address = ir_at_pointer(ir_load(l->code, IR_FULLWORD, ir_offset(address, LOCATOR_ADDRESS)));
    return value_at(type, address);
}

void lower_return(struct lowering *l, const struct statement *statement)
{
    if (statement->value) {
        struct value value = value_loaded(l, lower_value(l, statement->value));
        value_assign(l, result_place(l, statement->result), value);
    }
    leave_procedure(l);
}

static void lower_block_prologue(struct lowering *l)
{
    lower_prologue(l, &l->owner->prologue);
    ir_end_prologue(l->code);
}

/* Returns the word that a RETURN in the block sets, or NULL if it has none. */
static struct ir_object *lower_begin_with_dsa(const struct lowering *outer, const struct block *block)
{
    struct ir_builder code = ir_builder_for(outer->lowered->blocks[block->index]);
    struct lowering l = start_lowering(outer->lowered, &code, block, outer->result);
    enter_statement(&l, outer->statement);
    ir_place_entry(&code, code.procedure->entries.items[0]);
    lower_block_prologue(&l);
    lower_statements(&l, &block->body);
    enter_position(&l, block->end_position, block->end_number);
    end_block(&l);
    return l.returned;
}

static void call_begin(struct lowering *l, const struct block *block)
{
    struct ir_object *returned = lower_begin_with_dsa(l, block);
    if (returned)
        ir_store(l->code, IR_FULLWORD, ir_at(returned), ir_word(0));
    ir_call(l->code, l->lowered->blocks[block->index]->entries.items[0], NULL, 0);
    if (returned) {
        struct ir_block *go_on = ir_new_label(l->code->procedure);
        ir_jump_if(l->code, IR_EQUAL, ir_load(l->code, IR_FULLWORD, ir_at(returned)), ir_word(0), go_on);
        leave_procedure(l);
        ir_place(l->code, go_on);
    }
}

void lower_begin(struct lowering *l, const struct block *block)
{
    if (has_own_dsa(block)) {
        call_begin(l, block);
        return;
    }
    const struct block *outer = l->block;
    l->block = block;
    lower_statements(l, &block->prologue);
    lower_statements(l, &block->body);
    l->block = outer;
}

/* The statement of an entry's prologue bears that entry's name, which ONLOC gives. */
static void place_entry(struct lowering *l, const struct entry *entry)
{
    enter_position(l, entry->position, entry->number);
    struct ir_statement statement = *l->code->statement, named = statement;
    named.procedure = entry->name ? entry->name : statement.procedure;
    ir_set_statement(l->code, named);
    ir_place_entry(l->code, l->lowered->entries[entry->index]);
    ir_set_statement(l->code, statement);
}

static void lower_entry(struct lowering *l, const struct entry *entry)
{
    place_entry(l, entry);
    uint32_t position = 0;
    VECTOR_EACH (parameter, &entry->parameters)
        ir_store(l->code, IR_FULLWORD, variable_address(l->lowered, *parameter), ir_parameter(l->code, position++));
    if (entry->result.kind != TYPE_NONE)
        ir_store(l->code, IR_FULLWORD, ir_at(l->result), ir_parameter(l->code, position));
    l->code->procedure->is_function = entry->result.kind != TYPE_NONE;
    l->code->procedure->parameter_count = position + l->code->procedure->is_function;
    lower_prologue(l, &entry->prologue);
}

/* All the entries run the one prologue of the block, and then part again. */
static void lower_entries(struct lowering *l)
{
    const struct block *block = l->owner;
    struct ir_procedure *procedure = l->code->procedure;
    struct ir_block *prologue = ir_new_label(procedure), *body = ir_new_label(procedure);
    struct ir_block **starts = ARENA_ARRAY(l->arena, struct ir_block *, block->entries.count);
    struct ir_value entered = ir_new_register(l->code, IR_WORD);
    for (size_t i = 0; i < block->entries.count; i++) {
        const struct entry *entry = block->entries.items[i];
        lower_entry(l, entry);
        ir_assign(l->code, entered, ir_word((int32_t)i));
        ir_jump(l->code, prologue);
        starts[i] = entry->start ? label_block(l, entry->start) : body;
    }
    ir_place(l->code, prologue);
    lower_block_prologue(l);
    if (block->entries.count > 1)
        ir_switch(l->code, entered, starts, (uint32_t)block->entries.count, body);
    else
        ir_jump(l->code, starts[0]);
    ir_place(l->code, body);
}

static void lower_procedure(struct lowered *lowered, const struct block *block)
{
    struct ir_builder code = ir_builder_for(lowered->blocks[block->index]);
    struct lowering l =
        start_lowering(lowered, &code, block, ir_new_automatic(code.procedure, NULL, WORD_SIZE, WORD_SIZE));
    lower_entries(&l);
    lower_statements(&l, &block->body);
    enter_position(&l, block->end_position, block->end_number);
    end_block(&l);
}

static void lower_block(struct lowered *lowered, const struct block *block)
{
    VECTOR_EACH (variable, &block->variables) {
        initialize_variable(lowered, *variable);
        describe_variable(lowered, *variable);
    }
    if (block->kind == BLOCK_PROCEDURE || block->kind == BLOCK_ON_UNIT)
        lower_procedure(lowered, block);
    VECTOR_EACH (child, &block->children)
        lower_block(lowered, *child);
}

struct ir_module *lower_program(struct arena *arena, struct diagnostics *diagnostics, const struct program *program,
                                bool ieee, struct map *full_names)
{
    struct ir_module *module = ir_new_module(arena, ieee);
    module->takes_dumps = program->takes_dumps;
    struct lowered lowered = {
        .module = module,
        .diagnostics = diagnostics,
        .full_names = full_names,
        .variables = ARENA_ARRAY(arena, struct ir_object *, program->variable_count),
        .entries = ARENA_ARRAY(arena, struct ir_object *, program->entry_count),
        .labels = ARENA_ARRAY(arena, struct ir_block *, program->label_count),
        .blocks = ARENA_ARRAY(arena, struct ir_procedure *, program->block_count),
    };
    declare_block(&lowered, program->root);
    VECTOR_EACH (import, &program->imports) {
        const char *name = deck_name(&lowered, (*import)->external_name, (*import)->position);
        enum ir_object_kind kind = (*import)->is_fetched ? IR_WEAK_REFERENCE : IR_REFERENCE;
        lowered.entries[(*import)->index] = ir_external(module, kind, name, 0);
    }
    lower_block(&lowered, program->root);
    VECTOR_EACH (dumped, &program->dumped_variables)
        describe_dumped_variable(&lowered, dumped);
    return module;
}

/* Procedures, begin blocks and on-units: their entries, their prologues, and how they end. */
#include "compiler/semantics/calls.h"
#include "compiler/semantics/services.h"
#include "compiler/semantics/statements.h"
#include "compiler/semantics/storage.h"

/* ---- Starting ---- */

static void read_block_options(struct block *block, const attribute_list *attributes)
{
    const struct attribute *options = attribute_find(attributes, ATTRIBUTE_OPTIONS);
    block->is_recursive = attribute_find(attributes, ATTRIBUTE_RECURSIVE) || has_option_word(options, "RECURSIVE");
    if (attribute_find(attributes, ATTRIBUTE_REORDER) || has_option_word(options, "REORDER"))
        block->is_reorder = true;
    if (attribute_find(attributes, ATTRIBUTE_ORDER) || has_option_word(options, "ORDER"))
        block->is_reorder = false;
}

static bool return_alike(const struct symbol *one, const struct symbol *other)
{
    const struct signature *first = one->type.signature, *second = other->type.signature;
    return type_equal(first->result, second->result) && first->has_returns == second->has_returns &&
           !first->aggregate && first->result.kind != TYPE_OFFSET && one->entry->is_main == other->entry->is_main;
}

/* Entries that return alike share the code of each RETURN statement. */
static size_t result_index_of(struct scope *procedure, struct symbol *entry)
{
    for (size_t i = 0; i < procedure->results.count; i++)
        if (procedure->results.items[i] == entry || return_alike(procedure->results.items[i], entry))
            return i;
    PUSH(&procedure->results, entry);
    return procedure->results.count - 1;
}

static void list_parameters(struct scope *procedure, const struct symbol *symbol)
{
    struct entry *entry = symbol->entry;
    VECTOR_EACH (parameter, &symbol->type.signature->parameters) {
        if ((*parameter)->storage == STORAGE_CONTROLLED) {
            PUSH(&entry->controlled_parameters, (uint32_t)entry->parameters.count);
            announce_controlled_parameter();
        }
        PUSH(&entry->parameters, parameter_address(*parameter));
    }
    if (!symbol->type.signature->aggregate)
        return;
    if (!procedure->result_address)
        procedure->result_address = make_variable(procedure->block, RESIDENCE_AUTOMATIC, type_pointer);
    PUSH(&entry->parameters, procedure->result_address);
}

static void prepare_entries(struct scope *scope)
{
    VECTOR_EACH (entry, &scope->entries) {
        symbol_complete(*entry);
        if ((*entry)->type.signature->has_returns && !scope->returns_value)
            warn_at((*entry)->position, "%s has RETURNS, but no RETURN statement gives a value", (*entry)->name);
        list_parameters(scope, *entry);
        if (scope->returns_value || scope->entries.count == 1)
            result_index_of(scope, *entry);
    }
    if (scope->results.count < 2)
        return;
    scope->result_index = make_temporary(type_fullword);
    VECTOR_EACH (entry, &scope->entries) {
        checker->at.output = &(*entry)->entry->prologue;
        append_store(scope->result_index, make_word((int64_t)result_index_of(scope, *entry)));
    }
}

static bool has_initial_call(const struct symbol *symbol)
{
    VECTOR_EACH (member, &symbol->members)
        if (has_initial_call(*member))
            return true;
    return symbol_has(symbol, ATTRIBUTE_INITIAL) && symbol->attributes[ATTRIBUTE_INITIAL]->is_call;
}

/* A procedure that the prologue calls may use any variable, so they are all placed first. Symbols may be added. */
static void prepare_variables(struct scope *scope)
{
    for (size_t i = 0; i < scope->symbols.count; i++)
        symbol_place(scope->symbols.items[i]);
    for (size_t i = 0; i < scope->symbols.count; i++)
        if (!has_initial_call(scope->symbols.items[i]))
            symbol_prepare(scope->symbols.items[i]);
    for (size_t i = 0; i < scope->symbols.count; i++)
        symbol_prepare(scope->symbols.items[i]);
}

/* ---- Ending ---- */

/* Opens what is done only if the procedure was called at an entry with that result. */
static struct nest open_result(const struct scope *procedure, size_t index)
{
    if (!procedure->result_index)
        return open_group();
    return open_if(WORD_TEST(EQUAL, procedure->result_index, make_word((int64_t)index)));
}

static void append_plain_return(const struct scope *procedure)
{
    for (size_t i = 0; i < procedure->results.count; i++) {
        if (!procedure->results.items[i]->type.signature->has_returns)
            continue;
        struct nest nest = open_result(procedure, i);
        append_raise(ONCODE_NO_RESULT);
        close_nest(nest);
    }
    append_statements(&procedure->copying_back);
    append_statement(STATEMENT_RETURN);
}

static bool suits(const struct operand *value, const struct symbol *entry)
{
    const struct signature *signature = entry->type.signature;
    return signature->aggregate || (value->scalar && can_convert(value->scalar->type, signature->result));
}

/* The value takes the type of the entry that was called. A main procedure's is the return code. */
static void append_result(const struct scope *procedure, const struct symbol *entry, const struct operand *value)
{
    const struct symbol *aggregate = entry->type.signature->aggregate;
    struct expression *result = NULL;
    if (aggregate) {
        struct reference origin = { .locator = refer_to_variable(procedure->result_address) };
        const struct view *view = view_new(map_symbol(aggregate, constant_extents(aggregate)), origin);
        append_aggregate_assignment(view_operand(view), operand_pin(value));
    } else if (entry->entry->is_main) {
        append_evaluate(LIBRARY(SET_RETURN_CODE, type_none, by_word(to_fullword(operand_scalar(value)))));
    } else {
        result = convert_to(operand_scalar(value), entry->entry->result);
    }
    struct statement *statement = append_statement(STATEMENT_RETURN);
    statement->value = result;
    statement->result = entry->entry->result;
}

/* A value that suits only some of the entries is an error at run time for the others. */
static void append_value_return(const struct scope *procedure, const struct syntax_expression *syntax)
{
    const struct operand *value = check_operand_for(syntax, procedure->entries.items[0]->entry->result);
    bool suits_some = false;
    VECTOR_EACH (entry, &procedure->results)
        suits_some |= suits(value, *entry);
    for (size_t i = 0; i < procedure->results.count; i++) {
        const struct symbol *entry = procedure->results.items[i];
        if (suits_some && !suits(value, entry) && !entry->entry->is_main)
            continue;
        struct nest nest = open_result(procedure, i);
        append_result(procedure, entry, value);
        close_nest(nest);
    }
    if (procedure->result_index)
        append_raise(ONCODE_NO_RESULT);
}

void check_return(const struct syntax_statement *statement)
{
    const struct scope *procedure = scope_of_procedure(checker->at.scope);
    if (procedure->block->kind == BLOCK_ON_UNIT)
        complain("RETURN cannot stand in an on-unit");
    else if (statement->operand && procedure->entries.count)
        append_value_return(procedure, statement->operand);
    else
        append_plain_return(procedure);
}

/* ---- Blocks ---- */

static void enter_block(struct scope *scope, const struct syntax_statement *head)
{
    checker->at = (struct locus){
        .scope = scope,
        .block = scope->block,
        .position = head->position,
        .focus = head->position,
        .number = head->number,
        .enabled = scope->parent->enabled,
        .checked = scope->parent->checked,
    };
}

void check_block(struct scope *scope)
{
    struct locus outer = checker->at;
    struct block *block = scope->block;
    const struct syntax_statement *head = block->kind == BLOCK_ON_UNIT ? scope->statement->on.unit : scope->statement;
    bool is_one_statement = block->kind == BLOCK_ON_UNIT && head->kind != SYNTAX_BEGIN;
    enter_block(scope, head);
    scope->enabled = checker->at.enabled; /* a CHECK prefix may make a declaration be completed */
    if (!is_one_statement) {
        block->is_reorder = block->parent && block->parent->is_reorder;
        read_block_options(block, &head->block.attributes);
        apply_prefixes(&head->prefixes);
    }
    scope->enabled = checker->at.enabled;
    scope->checked = checker->at.checked;
    prepare_entries(scope);
    prepare_variables(scope);

    checker->at.output = &block->body;
    append_entry_trace(head);
    if (is_one_statement) {
        check_statement(head);
    } else {
        check_statements(&head->block.body);
        check_statement(head->end);
        block->end_position = checker->at.position = head->end->position;
        checker->at.number = head->end->number;
    }
    block->end_number = checker->at.number;
    if (block->kind == BLOCK_PROCEDURE || block->kind == BLOCK_ON_UNIT)
        append_plain_return(scope);
    checker->at = outer;
}

void check_outermost(struct scope *scope, const statement_list *statements)
{
    scope->enabled = (conditions_enabled_by_default() | checker->options->enabled) & ~checker->options->disabled;
    checker->at = (struct locus){ .scope = scope, .block = scope->block, .output = &scope->block->body };
    prepare_variables(scope);
    check_statements(statements);
}

void check_begin(const struct syntax_statement *statement)
{
    struct scope *scope = scope_of_statement(statement);
    check_block(scope);
    append_statement(STATEMENT_BEGIN)->block = scope->block;
}

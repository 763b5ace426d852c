#include "compiler/semantics/thunks.h"

struct thunk open_thunk(void)
{
    struct block *block = make_block(checker->at.block, BLOCK_PROCEDURE, checker->at.position);
    block->name = block->name ? block->name : ""; /* outside any procedure */
    struct thunk thunk = { checker->at, make_entry(block, block->name, checker->at.position) };
    checker->at.block = block;
    checker->at.output = &block->body;
    return thunk;
}

struct thunk open_thunk_in(struct scope *scope)
{
    struct locus outer = enter_prologue(scope, scope->statement ? scope->statement->position : checker->at.position);
    struct thunk thunk = open_thunk();
    thunk.outer = outer;
    return thunk;
}

struct expression *thunk_parameter(const struct thunk *thunk, struct type type)
{
    struct variable *address = make_variable(thunk->entry->block, RESIDENCE_AUTOMATIC, type_pointer);
    PUSH(&thunk->entry->parameters, address);
    return refer_through(refer_to_variable(address), 0, type);
}

void append_thunk_return(struct expression *result)
{
    struct statement *statement = append_statement(STATEMENT_RETURN);
    statement->value = result;
    statement->result = result->type;
}

struct entry *close_thunk(const struct thunk *thunk, struct expression *result)
{
    append_thunk_return(result);
    thunk->entry->result = result->type;
    checker->at = thunk->outer;
    return thunk->entry;
}

struct expression *call_thunk(struct entry *entry, size_t count, struct expression *const *arguments)
{
    struct expression *call = make_expression(EXPRESSION_CALL, entry->result);
    call->call = NEW(struct call);
    call->call->callee = make_entry_value(entry, NULL);
    for (size_t i = 0; i < count; i++)
        PUSH(&call->call->arguments,
             (struct argument){ .value = arguments[i], .is_dummy = true, .type = arguments[i]->type });
    return call;
}

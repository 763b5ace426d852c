/* Calls of the library before each statement, for the options that watch a program run. */
#include "compiler/semantics/services.h"

static int32_t wishes(void)
{
    const struct options *options = checker->options;
    return (options->count ? TRACE_COUNT : 0) | (options->flow ? TRACE_FLOW : 0) |
           (options->interrupt ? TRACE_ATTENTION : 0);
}

static void append_trace(uint32_t number)
{
    uint32_t *predecessor = &checker->at.scope->last_traced;
    append_evaluate(LIBRARY(TRACE, type_none, by_integer(wishes()), by_integer((int32_t)number),
                            by_integer((int32_t)*predecessor), by_integer((int32_t)checker->options->flow_transfers)));
    *predecessor = number;
}

/* A block's own statement is traced as it is entered. */
static bool is_executed(enum syntax_statement_kind kind)
{
    switch (kind) {
    case SYNTAX_PACKAGE:
    case SYNTAX_PROCEDURE:
    case SYNTAX_BEGIN:
    case SYNTAX_DECLARE:
    case SYNTAX_DEFAULT:
    case SYNTAX_DEFINE_ALIAS:
    case SYNTAX_DEFINE_STRUCTURE:
    case SYNTAX_DEFINE_ORDINAL:
    case SYNTAX_FORMAT: return false;
    default: return checker->at.block->kind != BLOCK_PACKAGE;
    }
}

void append_statement_trace(const struct syntax_statement *statement)
{
    if (wishes() && is_executed(statement->kind))
        append_trace(statement->number);
}

void append_entry_trace(const struct syntax_statement *head)
{
    const struct block *block = checker->at.block;
    if (checker->dialect->refuses_recursion && !block->is_recursive &&
        (block->kind == BLOCK_PROCEDURE || block->kind == BLOCK_ON_UNIT))
        append_library_call(LIBRARY_ENTER_ONCE);
    if (wishes() && (head->kind == SYNTAX_PROCEDURE || head->kind == SYNTAX_BEGIN))
        append_trace(head->number);
}

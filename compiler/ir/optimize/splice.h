/* Puts a copy of a procedure's body in place of a call. inline.c chooses the calls. */
#pragma once

#include "compiler/ir/code.h"

/* Which automatic objects have been copied, and to what. It starts zeroed. */
struct object_copies {
    struct arena arena;
    struct map of; /* each original: a list */
};

/* The statements of a callee, as they are where one call stood. Each remembers the call, so that messages still show
 * the whole chain. */
struct statement_copies {
    const struct ir_instruction *call;
    struct arena *scratch;
    struct map of; /* each original */
};

const struct ir_statement *ir_copy_statement(struct statement_copies *copies, const struct ir_statement *statement);

/* If the callee takes variable data areas, they are given back after its body. */
void ir_splice_callee(struct ir_instruction *call, bool takes_stack, struct object_copies *object_copies);

/* Gives each copy the symbols of its original, and releases the record. */
void ir_describe_copies(struct ir_module *module, struct object_copies *copies);

/* Puts a copy of a procedure's body in place of a call. inline.c chooses the calls. */
#pragma once

#include "compiler/ir/code.h"

/* Which automatic objects have been copied, and to what. It starts zeroed. */
struct object_copies {
    struct arena arena;
    struct map of; /* each original: a list */
};

/* If the callee takes variable data areas, they are given back after its body. */
void ir_splice_callee(struct ir_instruction *call, bool takes_stack, struct object_copies *object_copies);

/* Gives each copy the symbols of its original, and releases the record. */
void ir_describe_copies(struct ir_module *module, struct object_copies *copies);

/* Invoking entries. */
#pragma once

#include "compiler/semantics/operand.h"

/* ---- calls.c ---- */

struct expression *entry_value(struct symbol *symbol); /* of a SYMBOL_ENTRY */

/* Invokes an entry with each list in turn: all but the last must give another entry. */
const struct operand *invoke(const struct operand *entry, const expression_list *lists, size_t count,
                             enum entry_use use);
const struct operand *invoke_if_function(const struct operand *operand);

/* ---- arguments.c ---- */

/* Appends whatever makes a dummy aggregate. `parameter` is NULL if nothing is known of it. */
struct argument check_argument(const struct syntax_expression *syntax, const struct symbol *parameter,
                               const struct signature *signature);
struct argument omitted_argument(void);
struct argument by_reference(struct expression *reference);
struct argument pass_variable(const struct operand *operand, bool is_dummy);
bool elements_match(struct type parameter, struct type argument); /* so that no dummy is needed */

/* ---- controlled_arguments.c ---- */

struct argument pass_stack(const struct operand *operand, const struct symbol *parameter);

/* The operand is a CONTROLLED variable, or part of one, that matches the parameter if there is one. */
struct argument pass_generation(const struct operand *operand, const struct symbol *parameter, bool may_take_stack);

void announce_controlled_parameter(void);
void append_stack_checks(
    struct call *call); /* raises ERROR if the callee proves to take a stack that it is not given */

/* ---- entry_values.c ---- */

const struct operand *check_uninvoked(const struct syntax_expression *syntax); /* a function's name is its entry */

/* ---- generic.c ---- */

const struct operand *select_generic(const struct symbol *generic, const expression_list *arguments);
const struct operand *select_generic_by_descriptors(const struct symbol *generic, const symbol_vector *parameters);

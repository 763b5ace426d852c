/* The passes of the optimiser, a file each. Between ir_enter_ssa and ir_leave_ssa, each takes and leaves SSA form. */
#pragma once

#include "compiler/ir/flow.h"
#include "compiler/ir/optimize/effects.h"

/* ssa.c. Entering also repairs: a pass may assign a register twice, phis or not, and then call it. A register that is
 * used before it is assigned reads as zero. */
void ir_enter_ssa(struct ir_procedure *procedure);
void ir_leave_ssa(struct ir_procedure *procedure);

/* promote.c: variables into registers. False if there were none. */
bool ir_promote_variables(struct ir_procedure *procedure, const struct effects *effects);

/* numbering.c: constants, algebra, ranges, common subexpressions and loads, then ir_tidy. */
void ir_simplify(struct ir_procedure *procedure, const struct effects *effects);

/* The same without the tidying, for a pass that wants the range of each register. */
struct range *ir_number_values(struct ir_procedure *procedure, const struct effects *effects, struct arena *arena);

/* dead_code.c */
void ir_remove_dead_code(struct ir_procedure *procedure);
void ir_tidy(struct ir_procedure *procedure); /* also merges blocks, and gives the registers new numbers */
void ir_drop_unused_procedures(struct ir_module *module);

/* gather.c: the same code, close together in memory. */
void ir_gather(struct ir_procedure *procedure, const struct effects *effects);

/* inline.c. Simplifies each procedure that it changes, and drops those that nothing calls any more. */
void ir_inline_calls(struct ir_module *module, const struct effects *effects);

/* arguments.c: the values of words in place of their addresses, in calls that were not inlined. False if there were
 * none. */
bool ir_pass_by_value(struct ir_module *module, const struct effects *effects);

/* base_cases.c: the quick ways out of a recursive procedure, in place of its calls of itself. */
void ir_try_base_cases_first(struct ir_procedure *procedure, const struct effects *effects);

/* duplicate.c: tests at the bottom of loops, and jumps past tests whose outcome is known. */
void ir_duplicate_tests(struct ir_procedure *procedure, const struct effects *effects);

/* narrow.c: binary arithmetic for decimals that fit in a word. */
void ir_narrow_decimals(struct ir_procedure *procedure, const struct effects *effects);

/* cache.c: inside loops, registers for variables that stay in storage. */
void ir_cache_variables(struct ir_procedure *procedure, const struct effects *effects);

/* hoist.c */
void ir_hoist_invariants(struct ir_procedure *procedure, const struct effects *effects);

/* jam.c: two trips of an outer loop at once, around a sum of binary floating-point numbers. */
void ir_jam_loops(struct ir_procedure *procedure, const struct effects *effects);

/* speculate.c: both arms of a small choice between bit patterns before its test. */
void ir_speculate(struct ir_procedure *procedure, const struct effects *effects);

/* switches.c: a table in place of a chain of tests. Its edges may repeat, so no pass that edits edges follows it. */
void ir_make_switches(struct ir_procedure *procedure, const struct effects *effects);

/* induction.c: additions for the multiplications of a loop's counter. */
void ir_reduce_strength(struct ir_procedure *procedure, const struct effects *effects);

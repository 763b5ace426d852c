#include "compiler/ir/optimize/optimize.h"

#include "compiler/ir/optimize/passes.h"
#include "compiler/ir/verify.h"

/* An inlined call may reach its data through a dummy that holds the address of a locator; each round undoes a level. */
enum { PROMOTION_ROUNDS = 4 };

static void verify(struct optimizer *optimizer, struct ir_procedure *procedure)
{
    if (optimizer->verifies && !optimizer->has_failed && !procedure->is_dropped)
        optimizer->has_failed = !ir_verify_ssa(procedure, optimizer->problem);
}

/* Takes each procedure through a list of passes, which ends with NULL. */
static void run(struct optimizer *optimizer, ir_pass *const *passes)
{
    VECTOR_EACH (procedure, &optimizer->module->procedures) {
        for (ir_pass *const *pass = passes; *pass && !(*procedure)->is_dropped && !optimizer->has_failed; pass++) {
            (*pass)(*procedure, &optimizer->effects);
            verify(optimizer, *procedure);
        }
    }
}

#define RUN(optimizer, ...) run(optimizer, (ir_pass *const[]){ __VA_ARGS__, NULL })

static bool promote_variables(struct optimizer *optimizer)
{
    bool has_promoted = false;
    ir_analyze_effects(&optimizer->effects, optimizer->module);
    VECTOR_EACH (procedure, &optimizer->module->procedures) {
        if ((*procedure)->is_dropped || !ir_promote_variables(*procedure, &optimizer->effects))
            continue;
        has_promoted = true;
        ir_simplify(*procedure, &optimizer->effects);
        verify(optimizer, *procedure);
    }
    return has_promoted;
}

/* Leaves the effects freshly analysed. */
static void promote_repeatedly(struct optimizer *optimizer)
{
    for (int round = 0; round < PROMOTION_ROUNDS; round++)
        if (!promote_variables(optimizer))
            return;
    ir_analyze_effects(&optimizer->effects, optimizer->module);
}

bool ir_optimize(struct optimizer *optimizer)
{
    VECTOR_EACH (procedure, &optimizer->module->procedures)
        ir_enter_ssa(*procedure);
    promote_variables(optimizer);
    RUN(optimizer, ir_gather);
    if (!optimizer->module->takes_dumps)
        ir_inline_calls(optimizer->module, &optimizer->effects);
    promote_repeatedly(optimizer);
    if (ir_pass_by_value(optimizer->module, &optimizer->effects))
        promote_repeatedly(optimizer);
    RUN(optimizer, ir_try_base_cases_first, ir_duplicate_tests, ir_cache_variables, ir_narrow_decimals,
        ir_hoist_invariants, ir_jam_loops);
    return !optimizer->has_failed;
}

bool ir_finish_optimizing(struct optimizer *optimizer, ir_pass *shape_addresses, ir_pass *fold_operands)
{
    RUN(optimizer, shape_addresses, ir_hoist_invariants, ir_speculate, ir_simplify, ir_reduce_strength,
        ir_make_switches, fold_operands);
    VECTOR_EACH (procedure, &optimizer->module->procedures)
        if (!(*procedure)->is_dropped && !optimizer->has_failed)
            ir_leave_ssa(*procedure);
    return !optimizer->has_failed;
}

void ir_release_optimizer(struct optimizer *optimizer)
{
    arena_release(&optimizer->effects.arena);
}

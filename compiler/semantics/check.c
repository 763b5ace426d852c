/* The passes of the checker: explicit declarations, then contextual ones, then the statements. A declared name is
 * completed and given storage when its block is reached, or earlier if another declaration needs it. */
#include "compiler/semantics/check.h"

#include "compiler/semantics/services.h"
#include "compiler/semantics/statements.h"

_Thread_local struct checker *checker;

void remember(const void *node, void *value)
{
    map_put_bytes(checker->arena, &checker->nodes, &node, sizeof node, value);
}

void *recall(const void *node)
{
    return map_get_bytes(&checker->nodes, &node, sizeof node);
}

struct program *check_unit(struct arena *arena, struct diagnostics *diagnostics, const struct syntax_unit *unit,
                           struct text *listing)
{
    unsigned errors = diagnostics->errors;
    struct program *program = ARENA_NEW(arena, struct program);
    struct checker state = {
        .arena = arena,
        .diagnostics = diagnostics,
        .options = &unit->options,
        .dialect = unit->options.dialect,
        .program = program,
    };
    checker = &state;
    program->root = make_block(NULL, BLOCK_PACKAGE, (struct position){ 0 });
    state.outermost = declare_unit(unit);
    declare_contextually(state.outermost, &unit->statements);
    check_outermost(state.outermost, &unit->statements);
    if (unit->options.test != TEST_IF_IT_DUMPS)
        program->takes_dumps = unit->options.test == TEST_ON;
    if (program->takes_dumps && diagnostics->errors == errors)
        describe_for_dumps(state.outermost);
    if (listing)
        list_attributes(listing, state.outermost);
    checker = NULL;
    return diagnostics->errors == errors ? program : NULL;
}

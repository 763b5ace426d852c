/* Calls of preprocessor procedures. */
#include <stdlib.h>

#include "base/memory.h"
#include "compiler/syntax/preprocessor/machine.h"

/* Gives the variable that the name stood for until now. */
static struct variable *rebind(struct macro *macro, struct variable *variable)
{
    struct variable *before = macro->variable;
    macro->variable = variable;
    return before;
}

/* A procedure's variables keep their values from call to call; only a recursive call has fresh ones. */
static void run_procedure(struct machine *machine, struct routine *routine, struct frame *frame)
{
    size_t count = routine->activations++ ? routine->locals.count : 0;
    struct argument *fresh = memory_new((count + 1) * sizeof *fresh);
    for (size_t i = 0; i < count; i++) {
        fresh[i].dummy = (struct variable){ { .type = routine->locals.items[i]->type }, true };
        fresh[i].variable = rebind(routine->locals.items[i], &fresh[i].dummy);
    }
    struct routine *caller = machine->procedure;
    machine->procedure = routine;
    machine->work += count + routine->parameters.count + routine->loops_around.count;
    run_routine(machine, frame);
    machine->procedure = caller;
    for (size_t i = 0; i < count; i++) {
        rebind(routine->locals.items[i], fresh[i].variable);
        value_release(&fresh[i].dummy.value);
    }
    free(fresh);
    routine->activations--;
}

/* While the call lasts, each argument's `variable` keeps what its parameter stood for before. */
struct value macro_call(struct machine *machine, const struct macro *macro, struct argument *arguments,
                        struct position position)
{
    struct routine *routine = macro->routine;
    struct frame frame = { .routine = routine };
    for (size_t i = 0; i < routine->parameters.count; i++) {
        struct macro *parameter = routine->parameters.items[i];
        arguments[i].dummy.value = value_convert(machine, arguments[i].dummy.value, parameter->type, position);
        arguments[i].variable = rebind(parameter, arguments[i].variable ? arguments[i].variable : &arguments[i].dummy);
    }
    if (machine_enter(machine, position)) {
        run_procedure(machine, routine, &frame);
        machine_leave(machine);
        if (machine->failed && machine->call_depth <= 1)
            report_note(machine->diagnostics, position, "%s was called here", macro->name);
    }
    for (size_t i = 0; i < routine->parameters.count; i++) {
        rebind(routine->parameters.items[i], arguments[i].variable);
        value_release(&arguments[i].dummy.value);
    }
    if (!frame.has_returned && !routine->answers)
        machine_fail(machine, position, "the preprocessor procedure %s ended without returning a value", macro->name);
    return value_convert(machine, frame.result, macro->type, position);
}

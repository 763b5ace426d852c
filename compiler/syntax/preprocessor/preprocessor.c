/* The machine that runs the preprocessor's steps. */
#include "compiler/syntax/preprocessor/preprocessor.h"

#include <stdlib.h>

#include "base/memory.h"
#include "compiler/syntax/preprocessor/machine.h"

enum { NOTE_WARNING = 4, NOTE_ERROR = 8, NOTE_UNRECOVERABLE = 16 };
enum { WORK_OF_A_NOTE = 100 };

void machine_fail(struct machine *machine, struct position position, const char *format, ...)
{
    if (machine->failed)
        return;
    va_list arguments;
    va_start(arguments, format);
    report_list(machine->diagnostics, SEVERITY_ERROR, position, format, arguments);
    va_end(arguments);
    machine->failed = true;
}

bool machine_spend(struct machine *machine, struct position position, size_t work)
{
    machine->work += work;
    if (machine->work > WORK_LIMIT)
        machine_fail(machine, position, "the preprocessor has taken more than %d million steps; does a loop never end?",
                     WORK_LIMIT / 1000000);
    return !machine->failed;
}

bool machine_enter(struct machine *machine, struct position position)
{
    if (machine->call_depth == CALL_DEPTH_LIMIT)
        machine_fail(machine, position,
                     "replacements, calls and inclusions are nested more than %d deep; does one contain itself?",
                     CALL_DEPTH_LIMIT);
    machine->call_depth += !machine->failed;
    return !machine->failed;
}

void machine_leave(struct machine *machine)
{
    machine->call_depth--;
}

/* ---- Names ---- */

struct macro *macro_find(const struct machine *machine, const char *name)
{
    struct macro *local = machine->procedure ? map_get(&machine->procedure->names, name) : NULL;
    return local ? local : map_get(&machine->names, name);
}

struct macro *macro_add(struct machine *machine, struct map *names, const char *name, enum macro_kind kind)
{
    struct macro *macro = ARENA_NEW(machine->arena, struct macro);
    *macro = (struct macro){ .name = name, .kind = kind, .own.is_set = true, .variable = &macro->own };
    map_put(machine->arena, names, name, macro);
    VECTOR_PUSH(machine->arena, &machine->macros, macro);
    return macro;
}

static void assign(struct machine *machine, const struct step *step, struct value value)
{
    struct macro *macro = macro_find(machine, step->name);
    if (!macro) {
        macro = macro_add(machine, &machine->names, step->name, MACRO_VARIABLE);
        macro->type = step->kind == STEP_LOOP_START ? VALUE_FIXED : VALUE_CHARACTER;
        macro->is_declared = true;
        report_warning(machine->diagnostics, step->position,
                       "%s is not declared to the preprocessor; it is taken as %s, and is not active", step->name,
                       macro->type == VALUE_FIXED ? "FIXED" : "CHARACTER");
    }
    if (macro->kind != MACRO_VARIABLE)
        machine_fail(machine, step->position, "%s is not a preprocessor variable", step->name);
    value_release(&macro->variable->value);
    macro->variable->value = value_convert(machine, value, macro->type, step->position);
}

/* The value of the variable that a step names. */
static long number_in(struct machine *machine, const struct step *step)
{
    const struct value *value = &macro_find(machine, step->name)->variable->value;
    return value_convert(machine, value_copy(value), VALUE_FIXED, step->position).number;
}

static void activate(struct machine *machine, const struct step *step)
{
    struct macro *macro = map_get(&machine->names, step->name);
    if (!macro && macro_builtin_exists(step->name))
        macro = macro_add(machine, &machine->names, step->name, MACRO_BUILTIN);
    if (!macro) {
        report_warning(machine->diagnostics, step->position, "%s is not declared to the preprocessor", step->name);
        return;
    }
    macro->is_active = step->kind == STEP_ACTIVATE;
    macro->is_rescanned = step->rescan;
}

/* In text the constant appears as it was written, so it need not be one that the preprocessor can hold. */
static void define_constant(struct machine *machine, const struct step *step)
{
    struct macro *macro = map_get(&machine->names, step->name);
    if (!macro)
        macro = macro_add(machine, &machine->names, step->name, MACRO_CONSTANT);
    if (macro->kind != MACRO_CONSTANT)
        machine_fail(machine, step->position, "the preprocessor name %s is already declared otherwise", step->name);
    struct value replacement = value_after_replacement(machine, step->stretch);
    value_release(&macro->replacement);
    macro->replacement = replacement;
    macro->definition = step->operands[0];
    macro->is_active = true;
}

/* ---- Steps ---- */

static void note(struct machine *machine, const struct step *step)
{
    struct arena scratch = { 0 };
    struct value message = macro_evaluate_as(machine, step->operands[0], VALUE_CHARACTER);
    long code = step->operands[1] ? macro_evaluate_as(machine, step->operands[1], VALUE_FIXED).number : 0;
    const char *words = value_to_utf8(&scratch, &message);
    if (code < 0 || code >= NOTE_UNRECOVERABLE || machine->failed)
        machine_fail(machine, step->position, "%s", words);
    else if (code >= NOTE_ERROR)
        report_error(machine->diagnostics, step->position, "%s", words);
    else if (code >= NOTE_WARNING)
        report_warning(machine->diagnostics, step->position, "%s", words);
    else
        report_remark(machine->diagnostics, step->position, "%s", words);
    machine->work += WORK_OF_A_NOTE;
    value_release(&message);
    arena_release(&scratch);
}

static void answer(struct machine *machine, const struct step *step, struct frame *frame)
{
    struct value value =
        step->operands[0] ? macro_evaluate_as(machine, step->operands[0], VALUE_CHARACTER) : (struct value){ 0 };
    if (step->separates)
        text_add_byte(&frame->result.string, EBCDIC_BLANK);
    text_add(&frame->result.string, text_string(&value.string), value.string.length);
    value_release(&value);
    value_check_length(machine, &frame->result, step->position);
}

static void return_from(struct machine *machine, const struct step *step, struct frame *frame)
{
    frame->next = SIZE_MAX;
    frame->has_returned = step->operands[0];
    if (frame->has_returned) {
        value_release(&frame->result);
        frame->result = macro_evaluate(machine, step->operands[0]);
    }
}

/* A %GO TO may leave included text for a label of the text that includes it, at any remove. `step` is the %INCLUDE. */
static void continue_go_to(struct machine *machine, const struct step *step, struct frame *frame)
{
    const struct step *go_to = machine->leaving;
    const struct label *label = map_get(&frame->routine->labels, go_to->name);
    frame->next = SIZE_MAX;
    if (!label && machine->inclusion_depth > 0)
        return;
    machine->leaving = NULL;
    if (!label)
        machine_fail(machine, go_to->position, "neither this file nor any that includes it has a preprocessor label %s",
                     go_to->name);
    else if (enters_loop(frame->routine, step->loop, label))
        machine_fail(machine, go_to->position, "GO TO cannot enter the loop that holds %s", go_to->name);
    else
        frame->next = label->step;
}

static void start_loop(struct machine *machine, const struct step *step, struct loop *loop)
{
    struct value start = macro_evaluate(machine, step->operands[0]);
    loop->limit = step->operands[1] ? macro_evaluate_as(machine, step->operands[1], VALUE_FIXED).number : 0;
    loop->increment = step->operands[2] ? macro_evaluate_as(machine, step->operands[2], VALUE_FIXED).number : 1;
    assign(machine, step, start);
}

static bool loop_is_over(const struct loop *loop, long number)
{
    return loop->increment < 0 ? number < loop->limit : number > loop->limit;
}

static void step_loop(struct machine *machine, const struct step *step, const struct loop *loop)
{
    long next = macro_checked_number(machine, number_in(machine, step) + loop->increment, step->position);
    assign(machine, step, value_of_number(next));
}

static void take_step(struct machine *machine, const struct step *step, struct frame *frame)
{
    struct loop *loop = &frame->loops[step->loop];
    switch (step->kind) {
    case STEP_TEXT: replace_names(machine, step->stretch, &machine->output); break;
    case STEP_ASSIGN: assign(machine, step, macro_evaluate(machine, step->operands[0])); break;
    case STEP_REPLACE: define_constant(machine, step); break;
    case STEP_ACTIVATE:
    case STEP_DEACTIVATE: activate(machine, step); break;
    case STEP_JUMP: frame->next = step->target; break;
    case STEP_JUMP_UNLESS:
        if (!macro_test(machine, step->operands[0]))
            frame->next = step->target;
        break;
    case STEP_LOOP_START: start_loop(machine, step, loop); break;
    case STEP_LOOP_TEST:
        if (loop_is_over(loop, number_in(machine, step)))
            frame->next = step->target;
        break;
    case STEP_LOOP_NEXT: step_loop(machine, step, loop); break;
    case STEP_INCLUDE:
        include_member(machine, step);
        if (machine->leaving)
            continue_go_to(machine, step, frame);
        break;
    case STEP_LEAVE_FILE:
        machine->leaving = step;
        frame->next = SIZE_MAX;
        break;
    case STEP_NOTE: note(machine, step); break;
    case STEP_LISTING: listing_note_control(machine->listing, step->position, step->control, step->count); break;
    case STEP_ANSWER: answer(machine, step, frame); break;
    case STEP_RETURN: return_from(machine, step, frame); break;
    }
}

void run_routine(struct machine *machine, struct frame *frame)
{
    const struct routine *routine = frame->routine;
    frame->loops = memory_new((routine->loops_around.count + 1) * sizeof *frame->loops);
    while (frame->next < routine->steps.count) {
        const struct step *step = &routine->steps.items[frame->next++];
        if (!machine_spend(machine, step->position, 1))
            break;
        take_step(machine, step, frame);
    }
    free(frame->loops);
}

void run_text(struct machine *machine, const struct source_text *text, const token_list *tokens)
{
    const struct routine *routine =
        tokens_are_complete(tokens, machine->diagnostics) ? translate_routine(machine, text, tokens) : NULL;
    if (routine)
        run_routine(machine, &(struct frame){ .routine = routine });
    else
        machine->failed = true;
}

bool preprocessor_is_needed(const token_list *tokens)
{
    VECTOR_EACH (token, tokens)
        if (*token->spelling == '%')
            return true;
    return false;
}

struct source_text preprocess(struct arena *arena, struct diagnostics *diagnostics, const struct options *options,
                              struct listing *listing, const struct source_text *text, const token_list *tokens)
{
    struct machine machine = { .arena = arena, .diagnostics = diagnostics, .options = options, .listing = listing };
    machine.search = (struct include_search){ .arena = arena, .options = options };
    run_text(&machine, text, tokens);
    VECTOR_EACH (macro, &machine.macros) {
        value_release(&(*macro)->own.value);
        value_release(&(*macro)->replacement);
    }
    if (machine.failed)
        source_text_release(&machine.output);
    return machine.output;
}

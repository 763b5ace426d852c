/* The machine that runs the preprocessor's steps. */
#include "compiler/syntax/preprocessor/preprocessor.h"

#include <stdlib.h>
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "compiler/source/encoding.h"
#include "compiler/source/line_comments.h"
#include "compiler/syntax/preprocessor/machine.h"

enum { NOTE_WARNING = 4, NOTE_ERROR = 8, NOTE_UNRECOVERABLE = 16 };
enum { WORK_OF_A_NOTE = 100, WORK_OF_A_SEARCH = 500 };

/* TO and BY are evaluated once, before the first pass. */
struct loop {
    long limit, increment;
};

/* One run of a routine. */
struct frame {
    size_t next;
    struct loop *loops;
    struct value result;
    bool has_returned;
};

static void run(struct machine *machine, const struct routine *routine, struct frame *frame);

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
                     "replacements, calls and inclusions are nested more than %d deep; "
                     "does one contain itself?",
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
                       "%s is not declared to the preprocessor; it is taken as %s, "
                       "and is not active",
                       step->name, macro->type == VALUE_FIXED ? "FIXED" : "CHARACTER");
    }
    if (macro->kind != MACRO_VARIABLE)
        machine_fail(machine, step->position, "%s is not a preprocessor variable", step->name);
    value_release(&macro->variable->value);
    macro->variable->value = value_convert(machine, value, macro->type, step->position);
}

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
    struct source_text replaced = { 0 };
    replace_names(machine, step->stretch, &replaced);
    value_release(&macro->replacement);
    macro->replacement =
        value_of_stretch(machine, (struct stretch){ &replaced, .end = (uint32_t)replaced.characters.count });
    source_text_release(&replaced);
    macro->definition = step->operands[0];
    macro->is_active = true;
}

/* ---- Procedures ---- */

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
    machine->work += count + routine->parameters.count + routine->loop_count;
    run(machine, routine, frame);
    machine->procedure = caller;
    for (size_t i = 0; i < count; i++) {
        rebind(routine->locals.items[i], fresh[i].variable);
        value_release(&fresh[i].dummy.value);
    }
    free(fresh);
    routine->activations--;
}

struct value macro_call(struct machine *machine, const struct macro *macro, struct argument *arguments,
                        struct position position)
{
    struct routine *routine = macro->routine;
    struct frame frame = { 0 };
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

static void answer(struct machine *machine, const struct step *step, struct frame *frame)
{
    struct value value =
        step->operands[0] ? macro_evaluate_as(machine, step->operands[0], VALUE_CHARACTER) : (struct value){ 0 };
    if (step->count)
        text_add_byte(&frame->result.string, EBCDIC_BLANK);
    text_add(&frame->result.string, text_string(&value.string), value.string.length);
    value_release(&value);
    if (frame->result.string.length > VALUE_LIMIT)
        machine_fail(machine, step->position, "a preprocessor string is longer than %d characters", VALUE_LIMIT);
}

/* ---- Files ---- */

static void run_text(struct machine *machine, const struct source_text *text, const token_list *tokens)
{
    const struct routine *routine =
        tokens_are_complete(tokens, machine->diagnostics) ? translate_routine(machine, text, tokens) : NULL;
    if (routine)
        run(machine, routine, &(struct frame){ 0 });
    else
        machine->failed = true;
}

static struct source_file *read_member(struct machine *machine, const char *path, struct position position)
{
    struct text bytes = { 0 };
    struct problem problem;
    struct source_file *file = NULL;
    if (++machine->inclusions > INCLUSION_LIMIT)
        machine_fail(machine, position, "there are more than %d inclusions", INCLUSION_LIMIT);
    else if (!text_read_file(&bytes, path, SOURCE_SIZE_LIMIT, &problem))
        machine_fail(machine, position, "%s", problem.text);
    else if ((machine->included_bytes += bytes.length) > SOURCE_SIZE_LIMIT)
        machine_fail(machine, position, "the included files come to more than %d MiB", SOURCE_SIZE_LIMIT >> 20);
    else
        file = source_decode(machine->arena, machine->diagnostics, path, (const uint8_t *)bytes.bytes, bytes.length);
    text_release(&bytes);
    machine->failed |= !file;
    if (machine->options->note_inclusion)
        machine->options->note_inclusion(path);
    return file;
}

static void include_file(struct machine *machine, struct source_file *file, struct position position)
{
    struct line_range lines = { file, 0, (uint32_t)file->lines.count, true };
    struct source_text text = { 0 };
    unsigned errors = machine->diagnostics->errors;
    struct margins margins = margins_apply(&text, lines, machine->options, machine->diagnostics);
    blank_line_comments(&text, machine->options);
    listing_note_inclusion(machine->listing, position, lines, margins);
    machine->failed |= machine->diagnostics->errors != errors;
    source_text_add(&text, ' '); /* the last token may touch the margin */
    token_list tokens = lex_text(machine->arena, machine->options, &text);
    if (file->lines.count && machine_enter(machine, position)) {
        source_text_begin_run(&machine->output, position, true);
        source_text_add(&machine->output, ' ');
        run_text(machine, &text, &tokens);
        machine_leave(machine);
    }
    free(tokens.items);
    source_text_release(&text);
}

static void include(struct machine *machine, const struct step *step)
{
    const char *path = include_find(&machine->search, position_path(step->position), step->library, step->name);
    if (!path && machine->options->confined) {
        machine_fail(machine, step->position,
                     "cannot find %s to include; this job may name only members of its libraries", step->name);
        return;
    }
    if (!path) {
        machine_fail(machine, step->position,
                     "cannot find %s to include, with or without .inc or .pli, beside this file "
                     "or in a folder given with -I",
                     step->name);
        return;
    }
    machine->work += WORK_OF_A_SEARCH;
    if (step->once && map_get(&machine->included, path))
        return;
    map_put(machine->arena, &machine->included, path, machine);
    struct source_file *file = read_member(machine, path, step->position);
    if (file)
        include_file(machine, file, step->position);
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
    case STEP_LOOP_NEXT:
        assign(
            machine, step,
            value_of_number(macro_checked_number(machine, number_in(machine, step) + loop->increment, step->position)));
        break;
    case STEP_INCLUDE: include(machine, step); break;
    case STEP_NOTE: note(machine, step); break;
    case STEP_LISTING: listing_note_control(machine->listing, step->position, step->control, step->count); break;
    case STEP_ANSWER: answer(machine, step, frame); break;
    case STEP_RETURN:
        frame->next = SIZE_MAX;
        frame->has_returned = step->operands[0];
        if (frame->has_returned) {
            value_release(&frame->result);
            frame->result = macro_evaluate(machine, step->operands[0]);
        }
        break;
    }
}

static void run(struct machine *machine, const struct routine *routine, struct frame *frame)
{
    frame->loops = memory_new((routine->loop_count + 1) * sizeof *frame->loops);
    while (frame->next < routine->steps.count) {
        const struct step *step = &routine->steps.items[frame->next++];
        if (!machine_spend(machine, step->position, 1))
            break;
        take_step(machine, step, frame);
    }
    free(frame->loops);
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

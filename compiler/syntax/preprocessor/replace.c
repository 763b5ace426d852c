/* The scan of input text: active names give way to their values, which are scanned in their turn. */
#include <stdlib.h>
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "compiler/syntax/preprocessor/machine.h"

enum { WORK_OF_A_RESCAN = 20, REPLACED_BYTES_PER_WORK = 4 };

typedef VECTOR(struct value) value_list;

/* Outside strings, blanks that run to the end of a line count as one. Comments may hold any character, and mean
 * nothing, so there a character that the code page lacks becomes a blank. */
static struct value value_of_text(struct machine *machine, const struct source_text *text)
{
    struct value value = { 0 };
    struct context context = { 0 };
    for (uint32_t at = 0; at < text->characters.count && value.string.length <= VALUE_LIMIT; at++) {
        uint32_t character = text->characters.items[at], copies = 1;
        if (character >= LINE_END && context.quote)
            copies = character - LINE_END;
        else if (character >= LINE_END)
            while (value.string.length && value.string.bytes[value.string.length - 1] == EBCDIC_BLANK)
                text_cut(&value.string, value.string.length - 1);
        else if (character > UINT8_MAX && !context.in_comment)
            machine_fail(machine, source_text_position(text, at), "the EBCDIC code page lacks the character %s",
                         character_name(machine->arena, character));
        context_step(&context, character);
        while (copies--)
            text_add_byte(&value.string, character > UINT8_MAX ? EBCDIC_BLANK : ebcdic_from_latin1[character]);
    }
    value_check_length(machine, &value, source_text_position(text, 0));
    return value;
}

struct value value_after_replacement(struct machine *machine, struct stretch stretch)
{
    struct source_text replaced = { 0 };
    replace_names(machine, stretch, &replaced);
    struct value value = value_of_text(machine, &replaced);
    source_text_release(&replaced);
    return value;
}

/* ---- Arguments ---- */

/* An argument may hold semicolons, so the pairs that the lexer found do not serve. */
static const struct token *delimiter_after(struct machine *machine, const struct token *opening,
                                           const struct token *last, const char *delimiters)
{
    size_t depth = 0;
    for (const struct token *token = opening + 1; token < last; token++) {
        if (depth == 0 && token_is(token, delimiters))
            return token;
        depth += token_is(token, "(");
        depth -= token_is(token, ")");
    }
    machine_fail(machine, opening->position, "the arguments of this preprocessor function have no right parenthesis");
    return NULL;
}

/* Takes a list in parentheses, if `rest` begins with one. */
static value_list take_arguments(struct machine *machine, struct stretch *rest, const char *delimiters)
{
    value_list arguments = { 0 };
    if (rest->first == rest->last || !token_is(rest->first, "("))
        return arguments;
    for (const struct token *after; (after = delimiter_after(machine, rest->first, rest->last, delimiters));) {
        struct stretch between = { rest->text, rest->first + 1, after, rest->first->end, after->start };
        VECTOR_PUSH(NULL, &arguments, value_after_replacement(machine, between));
        rest->first = after;
        if (token_is(after, ")"))
            break;
    }
    rest->first++;
    return arguments;
}

static void release_arguments(value_list *arguments)
{
    VECTOR_EACH (value, arguments)
        value_release(value);
    free(arguments->items);
}

static void set_argument(struct argument *argument, const struct value *value)
{
    value_release(&argument->dummy.value);
    argument->dummy = (struct variable){ value_copy(value), value->string.length > 0 };
}

/* A STATEMENT procedure also takes its arguments as parameter(text), up to a semicolon. */
static void take_keyword_arguments(struct machine *machine, const struct macro *macro, struct stretch *rest,
                                   struct argument *arguments)
{
    const macro_list *parameters = &macro->routine->parameters;
    while (!machine->failed && rest->first < rest->last && !token_is(rest->first, ";")) {
        const struct token *keyword = rest->first++;
        size_t i = 0;
        while (i < parameters->count && strcmp(parameters->items[i]->name, keyword->spelling) != 0)
            i++;
        value_list value = take_arguments(machine, rest, ")");
        if (i == parameters->count)
            machine_fail(machine, keyword->position, "expected ';' or the name of a parameter of %s", macro->name);
        else if (arguments[i].dummy.is_set)
            report_warning(machine->diagnostics, keyword->position, "the parameter %s is set twice; the first counts",
                           keyword->spelling);
        else if (value.count)
            set_argument(&arguments[i], value.items);
        else
            arguments[i].dummy.is_set = true;
        release_arguments(&value);
    }
    if (rest->first == rest->last)
        machine_fail(machine, rest->first[-1].position, "this reference to %s does not end in a semicolon",
                     macro->name);
    rest->first++;
}

static struct value invoke(struct machine *machine, const struct macro *macro, struct stretch *rest,
                           struct position position)
{
    if (!macro->routine) {
        machine_fail(machine, position, "there is no preprocessor procedure %s", macro->name);
        return (struct value){ 0 };
    }
    size_t count = macro->routine->parameters.count;
    struct argument *arguments = memory_new((count + 1) * sizeof *arguments);
    value_list texts = take_arguments(machine, rest, ", )");
    for (size_t i = 0; i < count && i < texts.count; i++)
        set_argument(&arguments[i], &texts.items[i]);
    release_arguments(&texts);
    if (macro->routine->is_statement)
        take_keyword_arguments(machine, macro, rest, arguments);
    struct value result = macro_call(machine, macro, arguments, position);
    free(arguments);
    return result;
}

/* ---- Replacement ---- */

/* `rest` begins after the name, and is moved past the arguments. */
static struct value value_of_macro(struct machine *machine, const struct macro *macro, struct stretch *rest,
                                   struct position position)
{
    if (macro->kind == MACRO_PROCEDURE)
        return invoke(machine, macro, rest, position);
    if (macro->kind != MACRO_BUILTIN)
        return value_copy(macro->kind == MACRO_CONSTANT ? &macro->replacement : &macro->variable->value);
    value_list arguments =
        macro_builtin_takes_arguments(macro->name) ? take_arguments(machine, rest, ", )") : (value_list){ 0 };
    struct value result = macro_builtin_call(machine, macro->name, arguments.items, arguments.count, position);
    release_arguments(&arguments);
    return result;
}

static void add_value(struct source_text *text, const struct value *value, struct position position)
{
    source_text_begin_run(text, position, true);
    for (size_t i = 0; i < value->string.length; i++)
        source_text_add(text, latin1_from_ebcdic[(uint8_t)value->string.bytes[i]]);
}

static void rescan(struct machine *machine, const struct value *value, struct position position,
                   struct source_text *output)
{
    struct arena scratch = { 0 };
    struct source_text text = { 0 };
    add_value(&text, value, position);
    token_list tokens = lex_text(&scratch, machine->options, &text);
    machine_spend(machine, position, WORK_OF_A_RESCAN);
    replace_names(machine, (struct stretch){ &text, tokens.items, &VECTOR_LAST(&tokens), 0, VECTOR_LAST(&tokens).end },
                  output);
    free(tokens.items);
    source_text_release(&text);
    arena_release(&scratch);
}

static void replace_name(struct machine *machine, const struct macro *macro, struct stretch *rest,
                         struct source_text *output)
{
    struct position position = rest->first++->position;
    if (!machine_enter(machine, position))
        return;
    struct value value = value_of_macro(machine, macro, rest, position);
    bool may_hold_names = macro->is_rescanned && value.type == VALUE_CHARACTER;
    value = value_convert(machine, value, VALUE_CHARACTER, position);
    if (machine_spend(machine, position, 1 + value.string.length / REPLACED_BYTES_PER_WORK) && may_hold_names)
        rescan(machine, &value, position, output);
    else
        add_value(output, &value, position);
    value_release(&value);
    machine_leave(machine);
}

void replace_names(struct machine *machine, struct stretch stretch, struct source_text *output)
{
    struct position position = stretch.first->position;
    machine->work += (stretch.end - stretch.start) / BYTES_PER_WORK;
    while (stretch.first < stretch.last && machine_spend(machine, position, 1)) {
        const struct macro *macro =
            stretch.first->kind == TOKEN_NAME ? map_get(&machine->names, stretch.first->spelling) : NULL;
        if (!macro || !macro->is_active) {
            stretch.first++;
            continue;
        }
        source_text_copy(output, stretch.text, stretch.start, stretch.first->start);
        replace_name(machine, macro, &stretch, output);
        if (machine->failed)
            return;
        stretch.start = stretch.first[-1].end;
    }
    source_text_copy(output, stretch.text, stretch.start, stretch.end);
    if (output->characters.count > OUTPUT_LIMIT)
        machine_fail(machine, position, "the preprocessor has made more than %d million characters of text",
                     OUTPUT_LIMIT / 1000000);
}

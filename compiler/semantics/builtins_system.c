/* The built-ins of conditions, tasks, files and return codes. */
#include "compiler/semantics/builtins.h"
#include "compiler/semantics/transmission.h"

/* ---- Conditions ---- */

static struct expression *without_arguments(const struct builtin_use *use)
{
    return make_library_call((enum library_entry)use->builtin->variant,
                             use->builtin->variant == LIBRARY_ONCODE ? type_halfword : type_fullword, 0, NULL);
}

/* Conditions are raised one at a time, so none is ever waiting. */
static struct expression *oncount(const struct builtin_use *use)
{
    (void)use;
    return make_fixed(type_halfword, 0);
}

/* Appends the call, and gives the characters that the library holds. */
static struct expression *append_on_string(enum on_string which, bool is_target)
{
    struct expression *string = save_value(LIBRARY(ON_STRING, type_pointer, by_integer(which), by_integer(is_target)));
    struct expression *prefix = refer_through(string, 0, type_halfword);
    return overlay(prefix, make_word(LENGTH_PREFIX_SIZE), type_string(TYPE_CHARACTER, LENGTH_UNKNOWN, false),
                   to_fullword(prefix));
}

static struct expression *on_string(const struct builtin_use *use)
{
    struct nest nest = open_sequence();
    struct expression *string = append_on_string((enum on_string)use->builtin->variant, false);
    struct expression *copy =
        append_room_for_characters(use->builtin->variant == ON_STRING_ONCHAR ? make_word(1) : length_of(string));
    append_store(copy, string);
    return close_sequence(nest, copy);
}

static const struct operand *on_string_target(const struct builtin_use *use)
{
    bool is_one = use->builtin->variant == ON_STRING_ONCHAR;
    struct expression *value = make_temporary(type_string(TYPE_CHARACTER, is_one ? 1 : STRING_LENGTH_LIMIT, !is_one));
    struct nest store = open_sequence();
    append_store(append_on_string((enum on_string)use->builtin->variant, true), value);
    return scalar_operand(make_pseudo_variable(store, value));
}

/* ---- Events and tasks ---- */

static struct expression *argument_of_kind(const struct builtin_use *use, enum type_kind kind)
{
    struct expression *argument = builtin_argument(use, 0);
    if (argument && argument->type.kind != kind)
        return complain("%s needs %s, not %s", builtin_name(use->builtin), describe_type(type_of_kind(kind)),
                        describe_type(argument->type));
    return argument;
}

static struct expression *completion(const struct builtin_use *use)
{
    return LIBRARY(COMPLETION, type_boolean, by_address(argument_of_kind(use, TYPE_EVENT)));
}

static struct expression *status(const struct builtin_use *use)
{
    return LIBRARY(STATUS, type_halfword, by_address(argument_of_kind(use, TYPE_EVENT)));
}

/* A priority is relative to that of the task which asks. */
static struct expression *priority(const struct builtin_use *use)
{
    if (use->count == 0)
        return make_fixed(type_halfword, 0);
    return LIBRARY(PRIORITY, type_halfword, by_address(argument_of_kind(use, TYPE_TASK)));
}

static struct expression *set_by(enum library_entry entry, struct expression *variable, struct type type)
{
    struct expression *value = make_temporary(type);
    struct nest store = open_sequence();
    append_evaluate(
        make_library_call(entry, type_none, 2, (struct library_argument[]){ by_address(variable), by_word(value) }));
    return make_pseudo_variable(store, value);
}

static struct expression *completion_target(const struct builtin_use *use)
{
    return set_by(LIBRARY_SET_COMPLETION, argument_of_kind(use, TYPE_EVENT), type_boolean);
}

static struct expression *status_target(const struct builtin_use *use)
{
    return set_by(LIBRARY_SET_STATUS, argument_of_kind(use, TYPE_EVENT), type_halfword);
}

static struct expression *priority_target(const struct builtin_use *use)
{
    return set_by(LIBRARY_SET_PRIORITY, argument_of_kind(use, TYPE_TASK), type_halfword);
}

static void enqueue(const struct builtin_use *use)
{
    const struct syntax_expression *code = builtin_syntax(use, 3);
    struct expression *call = LIBRARY(ENQ, type_fullword, by_characters_at(use, 0), by_characters_at(use, 1),
                                      by_characters_at(use, 2), by_integer(code != NULL));
    if (code)
        assign_to_argument(code, call);
    else
        append_evaluate(call);
}

static void dequeue(const struct builtin_use *use)
{
    append_evaluate(
        LIBRARY(DEQ, type_none, by_characters_at(use, 0), by_characters_at(use, 1), by_characters_at(use, 2)));
}

/* ---- Files and return codes ---- */

static struct expression *of_file(const struct builtin_use *use, struct type type)
{
    struct library_argument file = by_word(argument_of_kind(use, TYPE_FILE));
    return make_library_call((enum library_entry)use->builtin->variant, type, 1, &file);
}

static struct expression *file_number(const struct builtin_use *use)
{
    return of_file(use, type_halfword);
}

static struct expression *file_test(const struct builtin_use *use)
{
    return of_file(use, type_boolean);
}

static void set_return_code(const struct builtin_use *use)
{
    append_evaluate(LIBRARY(SET_RETURN_CODE, type_none, by_word(check_fullword(use->syntax[0]))));
}

const struct builtin system_builtins[] = {
    { "ONCODE", 0, 0, without_arguments, .variant = LIBRARY_ONCODE },
    { "ONCOUNT", 0, 0, .elemental = oncount },
    { "ONLOC", 0, 0, on_string, .variant = ON_STRING_ONLOC },
    { "ONFILE", 0, 0, on_string, .variant = ON_STRING_ONFILE },
    { "ONKEY", 0, 0, on_string, .variant = ON_STRING_ONKEY },
    { "DATAFIELD", 0, 0, on_string, .variant = ON_STRING_DATAFIELD },
    { "ONSOURCE", 0, 0, on_string, .general_target = on_string_target, .variant = ON_STRING_ONSOURCE },
    { "ONCHAR", 0, 0, on_string, .general_target = on_string_target, .variant = ON_STRING_ONCHAR },

    { "COMPLETION CPLN", 1, 1, completion, .elemental_target = completion_target },
    { "STATUS", 0, 1, status, .elemental_target = status_target },
    { "PRIORITY", 0, 1, priority, .elemental_target = priority_target },
    { "PLIENQ", 2, 4, .subroutine = enqueue },
    { "PLIDEQ", 2, 3, .subroutine = dequeue },

    { "LINENO", 1, 1, file_number, .variant = LIBRARY_LINENO },
    { "COUNT", 1, 1, file_number, .variant = LIBRARY_COUNT },
    { "PAGENO", 1, 1, file_number, .variant = LIBRARY_PAGENO, .is_later = true },
    { "SAMEKEY", 1, 1, file_test, .variant = LIBRARY_SAMEKEY },
    { "FILEOPEN", 1, 1, file_test, .variant = LIBRARY_IS_OPEN, .is_later = true },

    { "PLIRETC IHESARC IHETSAC", 1, 1, .subroutine = set_return_code },
    { "PLIRETV", 0, 0, without_arguments, .variant = LIBRARY_RETURN_CODE },
    { 0 },
};

/* PLISRTA to PLISRTD. Their arguments are the SORT and RECORD statements, the storage size, the return code, the exits
 * and a prefix for ddnames. */
#include "compiler/semantics/builtins.h"

enum { SORT_HAS_INPUT_EXIT = 1, SORT_HAS_OUTPUT_EXIT = 2, SORT_CODE = 3 };

typedef VECTOR(struct library_argument) argument_vector;

/* The record that an exit gives or takes; TYPE_NONE where its declaration does not say. */
static struct type record_of_exit(const struct signature *signature, bool is_input)
{
    if (!signature)
        return type_none;
    if (is_input)
        return signature->has_returns ? signature->result : type_none;
    struct symbol *parameter = signature->parameters.count > 0 ? signature->parameters.items[0] : NULL;
    if (!parameter)
        return type_none;
    symbol_complete(parameter);
    return parameter->type;
}

static void pass_exit(argument_vector *arguments, const struct syntax_expression *syntax, bool is_input)
{
    if (!syntax) {
        for (int word = 0; word < 3; word++)
            PUSH(arguments, by_integer(0));
        return;
    }
    struct expression *exit = operand_scalar(check_reference(syntax, ENTRY_AS_VALUE));
    struct type record = record_of_exit(exit->type.kind == TYPE_ENTRY ? exit->type.signature : NULL, is_input);
    if (!is_wrong(exit) && exit->type.kind != TYPE_ENTRY)
        complain_at(syntax->position, "a sort exit must be an entry, not %s", describe_type(exit->type));
    else if (record.kind != TYPE_NONE && record.kind != TYPE_CHARACTER)
        complain_at(syntax->position, "the record of a sort exit must be CHARACTER, not %s", describe_type(record));
    PUSH(arguments, by_passing(PASS_PAIR, exit));
    PUSH(arguments, by_integer((record.length > 0 ? record.length : 0) | (record.is_varying ? SORT_EXIT_VARYING : 0)));
}

/* DOS has an OPTION statement in place of the storage size, and may leave out the return code. Its last arguments are
 * INPFIL and OUTFIL statements. All three describe devices, as DDs do here. */
static bool has_dos_form(const struct builtin_use *use)
{
    return checker->dialect->names_devices && check_scalar(use->syntax[2])->type.kind == TYPE_CHARACTER;
}

static bool is_return_code(const struct syntax_expression *syntax)
{
    return syntax && syntax->kind == SYNTAX_REFERENCE &&
           type_is_arithmetic(operand_type(check_reference(syntax, ENTRY_AS_VALUE)));
}

static void sort(const struct builtin_use *use)
{
    bool has_input = use->builtin->variant & SORT_HAS_INPUT_EXIT,
         has_output = use->builtin->variant & SORT_HAS_OUTPUT_EXIT;
    bool is_dos = has_dos_form(use), has_code = !is_dos || is_return_code(builtin_syntax(use, SORT_CODE));
    size_t next = SORT_CODE + has_code, needed = next + has_input + has_output;
    if (use->count < needed) {
        complain("%s needs at least %zu arguments", builtin_name(use->builtin), needed);
        return;
    }
    struct expression *code = make_temporary(type_fullword);
    argument_vector arguments = { 0 };
    PUSH(&arguments, by_characters_at(use, 0));
    PUSH(&arguments, by_characters_at(use, 1));
    PUSH(&arguments, by_word(is_dos ? NULL : check_fullword(use->syntax[2])));
    PUSH(&arguments, by_address(code));
    pass_exit(&arguments, has_input ? use->syntax[next++] : NULL, true);
    pass_exit(&arguments, has_output ? use->syntax[next++] : NULL, false);
    PUSH(&arguments, checker->dialect->names_devices ? by_characters(NULL) : by_characters_at(use, next));
    append_evaluate(make_library_call(LIBRARY_SORT, type_none, arguments.count, arguments.items));
    if (has_code)
        assign_to_argument(use->syntax[SORT_CODE], code);
}

const struct builtin sort_builtins[] = {
    { "PLISRTA IHESRTA", 3, 7, .subroutine = sort },
    { "PLISRTB IHESRTB", 4, 8, .subroutine = sort, .variant = SORT_HAS_INPUT_EXIT },
    { "PLISRTC IHESRTC", 4, 8, .subroutine = sort, .variant = SORT_HAS_OUTPUT_EXIT },
    { "PLISRTD IHESRTD", 5, 9, .subroutine = sort, .variant = SORT_HAS_INPUT_EXIT | SORT_HAS_OUTPUT_EXIT },
    { 0 },
};

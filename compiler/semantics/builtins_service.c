/* The built-in subroutines of dumps, checkpoints, overlays and CALL/360's files. */
#include "compiler/semantics/builtins.h"

static void append_dump(struct expression *options, struct expression *title)
{
    checker->program->takes_dumps = true;
    append_evaluate(LIBRARY(DUMP, type_none, by_characters(options), by_characters(title)));
}

static void dump(const struct builtin_use *use)
{
    append_dump(check_characters(builtin_syntax(use, 0)), check_characters(builtin_syntax(use, 1)));
}

/* The entries of PL/I (F) each stand for two options, and their argument is a number that identifies the dump. */
enum { DUMP_TASK = 1, DUMP_ENDS = 2 };

static void dump_by_number(const struct builtin_use *use)
{
    static const char *const options[] = { "AC", [DUMP_TASK] = "OC", [DUMP_ENDS] = "AS",
                                           [DUMP_TASK | DUMP_ENDS] = "OE" };
    struct expression *number = check_fullword(builtin_syntax(use, 0));
    append_dump(make_text(options[use->builtin->variant]),
                number ? to_characters(convert_to(number, type_fixed(false, 3, 0))) : NULL);
}

/* (ddname, identifier, organization, code). In DOS the second receives the identifier, and the third is a device. */
static void checkpoint(const struct builtin_use *use)
{
    enum { NUMBER_LENGTH = 4 };
    bool gives_number = checker->dialect->names_devices && use->count > 1 && use->syntax[1]->kind == SYNTAX_REFERENCE;
    struct expression *number = gives_number ? make_temporary(type_string(TYPE_CHARACTER, NUMBER_LENGTH, false)) : NULL;
    if (number)
        append_store(number, make_text(""));
    struct expression *code = save_value(LIBRARY(CHECKPOINT, type_fullword, by_characters_at(use, 0),
                                                 number ? by_characters(NULL) : by_characters_at(use, 1),
                                                 by_characters_at(use, 2), by_address(number)));
    if (number)
        assign_to_argument(use->syntax[1], number);
    if (use->count > 3)
        assign_to_argument(use->syntax[3], code);
}

static void without_arguments(const struct builtin_use *use)
{
    append_library_call((enum library_entry)use->builtin->variant);
}

static void load_overlay(const struct builtin_use *use)
{
    append_evaluate(LIBRARY(OVERLAY, type_none, by_characters_at(use, 0)));
}

static void refuse_debugger(const struct builtin_use *use)
{
    complain("%s is not supported: it starts a debugger that is another product; PLIDUMP shows the variables",
             builtin_name(use->builtin));
}

static void reset(const struct builtin_use *use)
{
    for (size_t i = 0; i < use->count; i++)
        append_evaluate(LIBRARY(RESET, type_none, by_word(check_kind(use->syntax[i], TYPE_FILE))));
}

const struct builtin service_builtins[] = {
    { "PLIDUMP", 0, 2, .subroutine = dump },
    { "IHEDUMJ", 0, 1, .subroutine = dump_by_number },
    { "IHEDUMC", 0, 1, .subroutine = dump_by_number, .variant = DUMP_TASK },
    { "IHEDUMP", 0, 1, .subroutine = dump_by_number, .variant = DUMP_ENDS },
    { "IHEDUMT", 0, 1, .subroutine = dump_by_number, .variant = DUMP_TASK | DUMP_ENDS },

    { "PLICKPT IHECKPS", 0, 4, .subroutine = checkpoint },
    { "IHECKPT", 0, 0, .subroutine = checkpoint },
    { "PLIREST IHEREST", 0, 0, .subroutine = without_arguments, .variant = LIBRARY_RESTART },
    { "PLICANC IHERESN", 0, 0, .subroutine = without_arguments, .variant = LIBRARY_CANCEL_RESTART },

    { "PLITEST", 0, 1, .subroutine = refuse_debugger },
    { "PLIOVLY", 1, 1, .subroutine = load_overlay },
    { "$RESET", 0, ANY_NUMBER, .subroutine = reset },
    { 0 },
};

#include "library/condition/raise.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "library/abi/entries.h"
#include "library/condition/message.h"
#include "library/condition/on_context.h"
#include "library/condition/on_unit.h"
#include "library/file/file.h"
#include "library/program/ending.h"
#include "library/program/place.h"

enum { ONCODE_CHECK_OF_VARIABLE = 511, ONCODE_FIRST_GRAPHIC_CONVERSION = 636 };
enum { ONCODE_NOT_MENDED = 3799, ONCODE_REGION_FULL = 3920, ONCODE_PROTECTION = 8094, ONCODE_ADDRESSING = 8095 };

/* In the statement that called the library. */
static bool condition_is_enabled(enum condition condition)
{
    return condition_table[condition].enablement == ALWAYS_ENABLED ||
           place_enabled(runtime.cpu->instruction_address) & CONDITION_BIT(condition);
}

/* Set by RESIGNAL, just before its on-unit returns. */
static bool is_resignalled;

uint32_t entry_resignal(const uint32_t *argument)
{
    (void)argument;
    is_resignalled = true;
    return 0;
}

/* Returns false if the system action is due. */
static bool enter_on_unit(enum condition condition, uint32_t qualifier)
{
    for (struct on_unit unit = on_unit_for(condition, qualifier);;
         unit = on_unit_below(unit.height, condition, qualifier)) {
        if (unit.flags & ON_SNAP)
            message_snap(condition);
        if (unit.flags & ON_SYSTEM)
            return false;
        is_resignalled = false; /* an earlier task of this process may have been detached just after a RESIGNAL */
        if (unit.entry.code)
            guest_call(unit.entry, NULL, 0);
        if (!is_resignalled)
            return true;
        is_resignalled = false;
    }
}

/* ERROR, and the FINISH that follows it, keep the ONCODE of their cause. An error that the program recovers from
 * gets no message, unless the dialect or the system action of another condition has printed one. */
static _Noreturn void go_to_error(struct on_context *context, bool reported)
{
    bool reports_first = runtime.options.dialect->error_is_reported_first && !context->signalled;
    context->is_error = true;
    if (!reported && reports_first)
        message_condition(context);
    enter_on_unit(CONDITION_ERROR, 0);
    if (!reported && !reports_first)
        message_condition(context);
    if (runtime.major)
        enter_on_unit(CONDITION_FINISH, 0);
    task_end(context->abends ? TASK_ABENDED : TASK_FAILED);
}

static enum condition_action system_action(enum condition condition)
{
    bool is_silent = condition == CONDITION_STRINGRANGE && runtime.options.dialect->stringrange_is_silent;
    return is_silent ? ACTION_CONTINUE : condition_table[condition].system_action;
}

static enum condition_action normal_return(enum condition condition)
{
    bool goes_on = condition == CONDITION_SUBSCRIPTRANGE && runtime.options.dialect->subscript_unit_may_return;
    return goes_on ? ACTION_CONTINUE : condition_table[condition].normal_return;
}

static enum raise_result handle(struct on_context *context)
{
    enum condition condition = context->occurrence.condition;
    if (!context->occurrence.cannot_be_disabled && !condition_is_enabled(condition))
        return RAISE_DISABLED;
    on_context_enter(context);
    if (condition == CONDITION_ERROR)
        go_to_error(context, false);

    bool entered = enter_on_unit(condition, context->qualifier);
    enum condition_action action = !entered             ? system_action(condition)
                                   : context->signalled ? ACTION_CONTINUE
                                                        : normal_return(condition);
    if (action != ACTION_CONTINUE)
        message_condition(context);
    if (action == ACTION_ERROR)
        go_to_error(context, true);
    on_context_leave();
    return entered ? RAISE_RETURNED : RAISE_SYSTEM_ACTION;
}

enum raise_result raise_condition(const struct occurrence *occurrence)
{
    return handle(&(struct on_context){ .occurrence = *occurrence, .qualifier = occurrence->file });
}

enum raise_result raise_plain(enum condition condition)
{
    return raise_condition(&(struct occurrence){ condition, .oncode = condition_table[condition].oncode });
}

static _Noreturn void raise_worded_error(unsigned oncode, const char *detail, bool abends)
{
    struct on_context context = { .occurrence = { CONDITION_ERROR, oncode, detail }, .abends = abends };
    on_context_enter(&context);
    go_to_error(&context, false);
}

_Noreturn void raise_error(unsigned oncode, const char *format, ...)
{
    char detail[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    raise_worded_error(oncode, detail, false);
}

_Noreturn void raise_region_full(uint32_t wanted)
{
    char detail[128];
    snprintf(detail, sizeof detail, "the region has no room for %u more bytes; --region sets its size", wanted);
    raise_worded_error(ONCODE_REGION_FULL, detail, true);
}

_Noreturn void guest_fault(uint32_t address, bool storing)
{
    bool read_only = storing && address >= runtime.storage.read_only_start && address < runtime.storage.read_only_end;
    raise_error(read_only ? ONCODE_PROTECTION : ONCODE_ADDRESSING, "%s exception at address %08X",
                read_only ? "protection" : "addressing", address);
}

enum { ONFILE_SIZE = 2 * FILE_NAME_LIMIT + 1 };

static const char *name_for_onfile(char name[ONFILE_SIZE], uint32_t file)
{
    uint8_t spelled[FILE_NAME_LIMIT];
    return ebcdic_to_string(name, ONFILE_SIZE, spelled, file_name(file, spelled));
}

static bool line_has_raised_transmit(uint32_t file)
{
    const struct file *open = file ? file_if_open(file) : NULL;
    return open && open->line_is_faulty;
}

bool raise_conversion(unsigned oncode, uint32_t file, uint8_t *source, uint32_t length, uint32_t offset)
{
    char name[ONFILE_SIZE];
    oncode += line_has_raised_transmit(file);
    struct on_context context = {
        .occurrence = { CONDITION_CONVERSION, oncode, .file_name = file ? name_for_onfile(name, file) : NULL },
        .source = source,
        .source_length = length,
        .bad_offset = offset,
    };
    if (handle(&context) == RAISE_DISABLED)
        return false;
    if (!context.mended) {
        context.occurrence.condition = CONDITION_ERROR;
        context.occurrence.oncode =
            oncode >= ONCODE_FIRST_GRAPHIC_CONVERSION ? ONCODE_NO_GRAPHIC_RETRY : ONCODE_NOT_MENDED;
        context.occurrence.detail = "the CONVERSION on-unit returned without assigning ONSOURCE or ONCHAR";
        handle(&context);
    }
    return true;
}

/* What compiled code finds out for itself. */
static const struct occurrence compiled_checks[] = {
    { CONDITION_ERROR, ONCODE_NO_WHEN, .detail = "no WHEN clause is satisfied, and there is no OTHERWISE" },
    { CONDITION_STRINGSIZE, .oncode = ONCODE_STRINGSIZE },
    { CONDITION_FIXEDOVERFLOW, .oncode = ONCODE_FIXEDOVERFLOW },
    { CONDITION_ZERODIVIDE, .oncode = ONCODE_ZERODIVIDE },
    { CONDITION_SIZE, .oncode = ONCODE_SIZE },
    { CONDITION_STRINGRANGE, .oncode = ONCODE_STRINGRANGE },
    { CONDITION_SUBSCRIPTRANGE, .oncode = ONCODE_SUBSCRIPTRANGE },
    { CONDITION_SUBSCRIPTRANGE, .oncode = ONCODE_ISUB_RANGE },
    { CONDITION_ERROR, ONCODE_AGGREGATE_TOO_LONG, .detail = "an array or structure is too large for storage" },
    { CONDITION_ERROR, ONCODE_NO_GENERATION, .detail = "ALLOCATE has no earlier generation to give the extent for *" },
    { CONDITION_ERROR, ONCODE_BAD_GO_TO, .detail = "GO TO names a label that does not exist" },
    { CONDITION_ERROR, ONCODE_NO_RESULT, .detail = "a function ends without returning a value" },
    { CONDITION_ERROR, ONCODE_STRING_TOO_LONG, .detail = "a string would be longer than 32,767" },
    { CONDITION_ERROR, ONCODE_BOUNDS_DIFFER, .detail = "the arrays of one expression have different bounds" },
    { CONDITION_ERROR, ONCODE_NOT_CONTROLLED, .detail = "a CONTROLLED parameter needs a whole CONTROLLED variable" },
    { CONDITION_ERROR, ONCODE_LENGTHS_DIFFER, .detail = "a CONTROLLED argument has other lengths than its parameter" },
};

enum raise_result raise_oncode(unsigned oncode)
{
    for (size_t i = 0; i < COUNT_OF(compiled_checks); i++)
        if (compiled_checks[i].oncode == oncode)
            return raise_condition(&compiled_checks[i]);
    return raise_condition(&(struct occurrence){ CONDITION_ERROR, .oncode = oncode });
}

uint32_t entry_raise(const uint32_t *argument)
{
    return raise_oncode(argument[0]);
}

static enum raise_result signal_condition(enum condition condition, uint32_t qualifier)
{
    struct on_context context = { .occurrence = { condition, condition_table[condition].oncode },
                                  .qualifier = qualifier,
                                  .signalled = true };
    char name[ONFILE_SIZE];
    if (condition_table[condition].qualifier == QUALIFIER_FILE) {
        context.occurrence.file = qualifier;
        context.occurrence.file_name = name_for_onfile(name, qualifier);
    } else if (qualifier) {
        guest_name(qualifier); /* a wild one is refused before it is needed in a message */
    }
    return handle(&context);
}

uint32_t entry_signal(const uint32_t *argument)
{
    signal_condition(condition_from_guest(argument[0]), argument[1]);
    return 0;
}

/* The compiler calls this only for the names that a CHECK prefix covers, so it is enabled. */
uint32_t entry_check(const uint32_t *argument)
{
    struct on_context context = { .occurrence = { CONDITION_CHECK, condition_table[CONDITION_CHECK].oncode } };
    if (argument[1] && runtime.options.dialect->has_f_oncodes)
        context.occurrence.oncode = ONCODE_CHECK_OF_VARIABLE;
    on_context_enter(&context);
    bool entered = enter_on_unit(CONDITION_CHECK, argument[0]);
    on_context_leave();
    return !entered;
}

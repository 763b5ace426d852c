/* The built-in functions of the preprocessor. */
#include <string.h>
#include <time.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "compiler/syntax/preprocessor/machine.h"
#include "compiler/syntax/version.h"

struct call {
    struct machine *machine;
    struct position position;
    const struct value *arguments;
    size_t count;
};

static const uint8_t *bytes_of(const struct value *value)
{
    return (const uint8_t *)text_string(&value->string);
}

static struct value part_of(const struct value *whole, size_t start, size_t length)
{
    struct value part = { 0 };
    text_add(&part.string, bytes_of(whole) + start, length);
    return part;
}

static struct value counted(struct call call, size_t count)
{
    return value_of_number(macro_checked_number(call.machine, (long)count, call.position));
}

static struct tm time_now(void)
{
    time_t now = time(NULL);
    struct tm local = { 0 };
    localtime_r(&now, &local);
    return local;
}

static struct value compile_time(struct call call)
{
    (void)call;
    struct tm now = time_now();
    char string[64];
    snprintf(string, sizeof string, "%2d %.3s %02d %02d.%02d.%02d", now.tm_mday,
             &"JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC"[3 * now.tm_mon], now.tm_year % 100, now.tm_hour, now.tm_min,
             now.tm_sec);
    return value_of_latin1(string);
}

static struct value compile_date(struct call call)
{
    (void)call;
    struct tm now = time_now();
    char string[64];
    strftime(string, sizeof string, "%Y%m%d%H%M%S000", &now);
    return value_of_latin1(string);
}

static struct value system_version(struct call call)
{
    (void)call;
    return value_of_latin1("pli360 " COMPILER_VERSION);
}

static struct value counter(struct call call)
{
    char string[16];
    call.machine->counter = (call.machine->counter + 1) % (LARGEST_FIXED + 1);
    if (call.machine->counter == 0)
        report_warning(call.machine->diagnostics, call.position, "COUNTER has passed 99999 and starts again");
    snprintf(string, sizeof string, "%05u", call.machine->counter);
    return value_of_latin1(string);
}

static struct value length(struct call call)
{
    return counted(call, call.arguments[0].string.length);
}

static struct value index_of(struct call call)
{
    const struct value *string = &call.arguments[0], *sought = &call.arguments[1];
    const uint8_t *found = memmem(bytes_of(string), string->string.length, bytes_of(sought), sought->string.length);
    return counted(call, found && sought->string.length ? (size_t)(found - bytes_of(string)) + 1 : 0);
}

static struct value substring(struct call call)
{
    long whole = (long)call.arguments[0].string.length, start = call.arguments[1].number - 1;
    long wanted = call.count == 3 ? call.arguments[2].number : whole - start;
    if (wanted && (start < 0 || wanted < 0 || start + wanted > whole))
        machine_fail(call.machine, call.position, "SUBSTR asks for %ld characters from position %ld of a string of %ld",
                     wanted, start + 1, whole);
    return call.machine->failed || !wanted ? (struct value){ 0 }
                                           : part_of(&call.arguments[0], (size_t)start, (size_t)wanted);
}

static struct value verify(struct call call)
{
    bool allowed[256] = { 0 };
    for (size_t i = 0; i < call.arguments[1].string.length; i++)
        allowed[bytes_of(&call.arguments[1])[i]] = true;
    for (size_t i = 0; i < call.arguments[0].string.length; i++)
        if (!allowed[bytes_of(&call.arguments[0])[i]])
            return counted(call, i + 1);
    return value_of_number(0);
}

static struct value translate_characters(struct call call)
{
    const struct value *to = &call.arguments[1], *from = &call.arguments[2];
    uint8_t table[256];
    for (size_t i = 0; i < sizeof table; i++)
        table[i] = (uint8_t)i;
    for (size_t i = from->string.length; i--;)
        table[bytes_of(from)[i]] = i < to->string.length ? bytes_of(to)[i] : EBCDIC_BLANK;
    struct value result = value_copy(&call.arguments[0]);
    for (size_t i = 0; i < result.string.length; i++)
        result.string.bytes[i] = (char)table[bytes_of(&result)[i]];
    return result;
}

static struct value trim(struct call call)
{
    const uint8_t *bytes = bytes_of(&call.arguments[0]);
    size_t start = 0, end = call.arguments[0].string.length;
    while (start < end && bytes[start] == EBCDIC_BLANK)
        start++;
    while (start < end && bytes[end - 1] == EBCDIC_BLANK)
        end--;
    return part_of(&call.arguments[0], start, end - start);
}

/* It stops just past the limit on strings, which its caller enforces. */
static struct value copies_of(const struct value *string, long count)
{
    struct value result = { 0 };
    for (; count > 0 && string->string.length && result.string.length <= VALUE_LIMIT; count--)
        text_add(&result.string, bytes_of(string), string->string.length);
    return result;
}

static struct value copy(struct call call)
{
    return copies_of(&call.arguments[0], call.arguments[1].number);
}

static struct value repeat(struct call call)
{
    return copies_of(&call.arguments[0], call.arguments[1].number > 0 ? call.arguments[1].number + 1 : 1);
}

static struct value change_case(const struct value *string, char from, char to)
{
    struct value result = value_copy(string);
    for (size_t i = 0; i < result.string.length; i++) {
        int letter = from_ebcdic(bytes_of(&result)[i]) - from;
        if (letter >= 0 && letter <= 'Z' - 'A')
            result.string.bytes[i] = (char)to_ebcdic((char)(to + letter));
    }
    return result;
}

static struct value upper_case(struct call call)
{
    return change_case(&call.arguments[0], 'a', 'A');
}

static struct value lower_case(struct call call)
{
    return change_case(&call.arguments[0], 'A', 'a');
}

static struct value quote(struct call call)
{
    struct value result = value_of_latin1("'");
    for (size_t i = 0; i < call.arguments[0].string.length; i++) {
        uint8_t byte = bytes_of(&call.arguments[0])[i];
        text_add_byte(&result.string, byte);
        if (from_ebcdic(byte) == '\'')
            text_add_byte(&result.string, byte);
    }
    text_add_byte(&result.string, to_ebcdic('\''));
    return result;
}

static struct value maximum(struct call call)
{
    return call.arguments[call.arguments[1].number > call.arguments[0].number];
}

static struct value minimum(struct call call)
{
    return call.arguments[call.arguments[1].number < call.arguments[0].number];
}

static const struct builtin {
    const char *name;
    const char *parameters; /* C for CHARACTER and F for FIXED */
    size_t required;
    struct value (*function)(struct call call);
} builtins[] = {
    { "COMPILEDATE", "", 0, compile_date },
    { "COMPILETIME", "", 0, compile_time },
    { "COPY", "CF", 2, copy },
    { "COUNTER", "", 0, counter },
    { "INDEX", "CC", 2, index_of },
    { "LENGTH", "C", 1, length },
    { "LOWERCASE", "C", 1, lower_case },
    { "MAX", "FF", 2, maximum },
    { "MIN", "FF", 2, minimum },
    { "PARMSET", "C", 1, NULL }, /* takes a name, so the evaluator does it */
    { "QUOTE", "C", 1, quote },
    { "REPEAT", "CF", 2, repeat },
    { "SUBSTR", "CFF", 2, substring },
    { "SYSVERSION", "", 0, system_version },
    { "TRANSLATE", "CCC", 3, translate_characters },
    { "TRIM", "C", 1, trim },
    { "UPPERCASE", "C", 1, upper_case },
    { "VERIFY", "CC", 2, verify },
};

static const struct builtin *builtin_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(builtins); i++)
        if (strcmp(builtins[i].name, name) == 0)
            return &builtins[i];
    return NULL;
}

bool macro_builtin_exists(const char *name)
{
    return builtin_named(name);
}

bool macro_builtin_takes_arguments(const char *name)
{
    return builtin_named(name)->required > 0;
}

struct value macro_builtin_call(struct machine *machine, const char *name, struct value *arguments, size_t count,
                                struct position position)
{
    const struct builtin *builtin = builtin_named(name);
    if (!builtin->function)
        machine_fail(machine, position, "%s can be used only in a preprocessor procedure", name);
    else if (count < builtin->required || count > strlen(builtin->parameters))
        machine_fail(machine, position, "the preprocessor's %s cannot take %zu arguments", name, count);
    for (size_t i = 0; i < count && !machine->failed; i++)
        arguments[i] = value_convert(machine, arguments[i],
                                     builtin->parameters[i] == 'F' ? VALUE_FIXED : VALUE_CHARACTER, position);
    if (machine->failed || !builtin->function)
        return (struct value){ 0 };
    return builtin->function((struct call){ machine, position, arguments, count });
}

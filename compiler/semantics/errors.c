/* Reports errors and warnings. */
#include "compiler/semantics/checker.h"

struct expression *complain(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report_list(checker->diagnostics, SEVERITY_ERROR, checker->at.focus, format, arguments);
    va_end(arguments);
    return make_wrong();
}

struct expression *complain_at(struct position position, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report_list(checker->diagnostics, SEVERITY_ERROR, position, format, arguments);
    va_end(arguments);
    return make_wrong();
}

void warn_at(struct position position, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report_list(checker->diagnostics, SEVERITY_WARNING, position, format, arguments);
    va_end(arguments);
}

struct expression *make_wrong(void)
{
    return make_expression(EXPRESSION_REFERENCE, type_none);
}

const char *describe_type(struct type type)
{
    return type_text(checker->arena, type);
}

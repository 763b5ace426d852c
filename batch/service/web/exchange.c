#include "batch/service/web/exchange.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* z/OSMF's category for a fault that the service itself reports, and its codes for the caller's fault and its own. */
enum { CATEGORY_SERVICE = 6, RC_WARNING = 4, RC_ERROR = 8 };

void exchange_release(struct exchange *exchange)
{
    text_release(&exchange->body);
    arena_release(&exchange->arena);
}

static const char *value_of(const http_fields *fields, const char *name)
{
    VECTOR_EACH (field, fields)
        if (strcasecmp(field->name, name) == 0)
            return field->value;
    return NULL;
}

const char *exchange_header(const struct exchange *exchange, const char *name)
{
    return value_of(&exchange->headers, name);
}

const char *exchange_argument(const struct exchange *exchange, const char *name)
{
    return value_of(&exchange->arguments, name);
}

const char *read_count(const char *text, uint64_t *count)
{
    char *end;
    *count = strtoull(text, &end, 10);
    return isdigit((unsigned char)*text) ? end : NULL;
}

static struct response typed(unsigned status, struct MHD_Response *content, const char *type)
{
    if (content)
        mhd.add_response_header(content, MHD_HTTP_HEADER_CONTENT_TYPE, type);
    return (struct response){ status, content };
}

struct response respond_with_text(unsigned status, const char *type, const char *text, size_t length)
{
    return typed(status, mhd.create_response_from_buffer(length, (void *)text, MHD_RESPMEM_MUST_COPY), type);
}

struct response respond_with_json(unsigned status, json_t *value)
{
    char *text = json_dumps(value, JSON_COMPACT);
    json_decref(value);
    return typed(status, text ? mhd.create_response_from_buffer(strlen(text), text, MHD_RESPMEM_MUST_FREE) : NULL,
                 "application/json; charset=utf-8");
}

struct response respond_with_file(int descriptor, uint64_t offset, uint64_t length)
{
    return typed(MHD_HTTP_OK, mhd.create_response_from_fd_at_offset64(length, descriptor, offset), TYPE_OF_TEXT);
}

struct response respond_with_error(unsigned status, const char *format, ...)
{
    struct problem problem;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(problem.text, sizeof problem.text, format, arguments);
    va_end(arguments);
    return respond_with_json(status, json_pack("{si si si so}", "category", CATEGORY_SERVICE, "rc",
                                               status < MHD_HTTP_INTERNAL_SERVER_ERROR ? RC_WARNING : RC_ERROR,
                                               "reason", (int)status, "message", wire_printable(problem.text)));
}

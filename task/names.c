#include "task/names.h"

#include <string.h>

#include "base/big_endian.h"
#include "base/codepage.h"
#include "shm/shm.h"

enum { LONGEST_NAME = 128 };

void describe_awaited(const struct awaited *event, struct text *text)
{
    char name[UTF8_LONGEST * LONGEST_NAME];
    uint32_t length = shm_is_readable(event->name, 2) ? load16(shm.window + event->name) : 0;
    if (length > 0 && shm_is_readable(event->name + 2, length))
        text_add_string(text, ebcdic_to_string(name, sizeof name, shm.window + event->name + 2, length));
    else
        text_format(text, "at X'%08X'", event->ecb);
}

void resource_name_of(const struct resource *resource, struct resource_name *name)
{
    name->length = NAME_RNAME + resource->rname_length;
    name->bytes[NAME_SCOPE] = (uint8_t)resource->scope;
    memcpy(name->bytes + NAME_QNAME, resource->qname, QNAME_LENGTH);
    if (resource->rname_length > 0)
        memcpy(name->bytes + NAME_RNAME, resource->rname, resource->rname_length);
}

bool resource_names_are_equal(const struct resource_name *a, const struct resource_name *b)
{
    return a->length == b->length && memcmp(a->bytes, b->bytes, a->length) == 0;
}

void resource_describe(const struct resource_name *name, const char *what, struct text *text)
{
    char qname[UTF8_LONGEST * QNAME_LENGTH], rname[UTF8_LONGEST * RNAME_LIMIT];
    if (name->bytes[NAME_SCOPE] == SCOPE_LIBRARY) {
        text_add_string(text, what && what[0] ? what : "a lock of the library");
        return;
    }
    text_format(text, "%sresource '%s', '%s'", name->bytes[NAME_SCOPE] == SCOPE_SYSTEM ? "SYSTEM " : "",
                ebcdic_to_string(qname, sizeof qname, name->bytes + NAME_QNAME, QNAME_LENGTH),
                ebcdic_to_string(rname, sizeof rname, name->bytes + NAME_RNAME, name->length - NAME_RNAME));
}

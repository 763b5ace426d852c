/* The names of events and resources: as the supervisor compares them, and in the programmer's terms. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/text.h"
#include "task/task.h"

/* So many of the events of a WAIT are named in a timeline or a story. */
enum { EVENTS_NAMED = 4 };

/* Adds the event's name as the WAIT statement has it, or failing that its address. */
void describe_awaited(const struct awaited *event, struct text *text);

/* The name of a resource is the scope, the qname and the rname. */
enum { NAME_SCOPE = 0, NAME_QNAME = 1, NAME_RNAME = NAME_QNAME + QNAME_LENGTH, NAME_LIMIT = NAME_RNAME + RNAME_LIMIT };

struct resource_name {
    uint32_t length;
    uint8_t bytes[NAME_LIMIT];
};

void resource_name_of(const struct resource *resource, struct resource_name *name);
bool resource_names_are_equal(const struct resource_name *a, const struct resource_name *b);
void resource_describe(const struct resource_name *name, const char *what, struct text *text);

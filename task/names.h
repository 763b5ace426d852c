/* Events in the programmer's terms. */
#pragma once

#include "base/text.h"
#include "task/task.h"

/* So many of the events of a WAIT are named in a timeline or a story. */
enum { EVENTS_NAMED = 4 };

/* Adds the event's name as the WAIT statement has it, or failing that its address. */
void describe_awaited(const struct awaited *event, struct text *text);

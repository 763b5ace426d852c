/* For messages that count things. */
#pragma once

#include <stdint.h>

/* The ending of a noun that follows the number. */
static inline const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

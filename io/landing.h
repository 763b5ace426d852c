/* How much of a write arrived, if its writer was killed in it. A write at an offset can simply be done again; one that
 * adds to standard output or to a spool file would then be there twice. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { NO_LANDING_PLACE = -1 };

/* Where the next write will land. A pipe or a terminal has no such place. */
int64_t landing_place(int descriptor);

/* How many of the bytes are in the file from that place on. Others may have added to it too, so they are compared.
 * Where the file cannot be read, it is 0: better twice than never. */
size_t landed_length(int descriptor, int64_t place, const uint8_t *bytes, size_t length);

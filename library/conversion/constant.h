/* The arithmetic constants of a source program. */
#pragma once

#include "base/problem.h"
#include "library/abi/ded.h"

/* An arithmetic constant, with the attributes that its spelling gives it. 3I is complex, with a real part of zero. */
struct arithmetic_constant {
    struct data_type type;
    uint8_t data[32];
};

/* `text` is ASCII in either case, such as 12, 1.50, 1E-3, 101.1B, 11E2B or 2.5I; underscores are ignored.
 * The value of a FLOAT constant is exact only to its own length. To give one a longer type without loss, as in
 * LONG = 0.1E0, convert its spelling as a character string. */
bool constant_parse(const char *text, size_t length, bool ieee, struct arithmetic_constant *constant,
                    struct problem *problem);

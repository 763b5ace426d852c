/* Picture specifications. */
#pragma once

#include "base/arena.h"
#include "base/problem.h"
#include "library/abi/ded.h"

/* `text` is what stands between the quotes, in ASCII or UTF-8 and either case. The codes go into the arena. The caller
 * sets is_complex and is_ieee afterwards. */
bool picture_parse(const char *text, size_t length, struct arena *arena, struct data_type *type,
                   struct problem *problem);

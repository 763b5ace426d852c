/* From an address to the variable that lies there, by the modules' symbol tables and the stacks of the live tasks. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/text.h"

/* Adds the qualified name with its subscripts, as in ACCOUNT.BALANCE(3), or returns false. It is called in the running
 * task's process, and raises no condition. */
bool add_variable_name(uint32_t address, struct text *name);

/* The mathematical built-in function of two arguments. The others have an entry of their own. */
#pragma once

#include "library/computation/operand.h"

/* ATAN(y, x), or ATAND. */
void float_arctangent(const struct item *result, const struct operand *y, const struct operand *x, bool degrees);

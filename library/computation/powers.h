/* The ** operator, where its result is FLOAT. */
#pragma once

#include "library/computation/operand.h"

void float_power(const struct item *result, const struct operand *base, const struct operand *exponent);

/* Quick routines for short and long hexadecimal floating point. A short operand is passed as a long one with a right
 * half of zeros, and the detail is the size. They decline whatever would interrupt or underflow. */
#pragma once

#include "cpu360/translator/quick.h"

#define SIGN (UINT64_C(1) << 63)
#define FRACTION ((UINT64_C(1) << 56) - 1)
#define ONE_SIXTEENTH (UINT64_C(1) << 60) /* the least normalized fraction, left-justified */

/* The digits of a sum that count: the operands' own and one guard digit, of fifteen. */
#define SUM_DIGITS(size) ((size) == 4 ? ~UINT64_C(0) << 32 : ~UINT64_C(0))

extern const struct hexadecimal_routines {
    quick_routine *add, *compare, *multiply, *divide, *from_integer, *to_integer, *square_root;
} hexadecimal_routines;

/* Quick routines for decimal values of at most fifteen digits. They work on all digits at once, and decline whatever
 * would interrupt or need more digits. */
#pragma once

#include "cpu360/translator/quick.h"

/* The detail of a quick routine: the bytes that the result may take (for MP, the multiplicand), then for SRP the places
 * to shift. */
#define DETAIL(length, other) (rightmost(length) | (other) << 8)
#define FIRST_LENGTH(detail) ((detail) % 256)
#define OTHER(detail) ((detail) / 256)

/* How much of a field is worked on. The rest must be zeros. */
static inline unsigned rightmost(unsigned length)
{
    return length < 8 ? length : 8;
}

/* A bit for each sign code, twice over, so that the low five bits of a field may select one. */
#define MINUS_SIGNS ((1U << 0xB | 1U << 0xD) * 0x10001)

extern const struct packed_routines {
    quick_routine *add, *subtract, *zero_and_add, *compare, *multiply, *divide, *shift_left, *shift_right, *to_binary,
        *to_decimal;
} packed_routines;

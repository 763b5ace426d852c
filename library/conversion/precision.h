/* The attributes that a value has after a conversion which does not name them. */
#pragma once

#include "library/abi/ded.h"

/* CEIL(n * 3.32) and CEIL(n / 3.32), taken on the magnitude. */
int binary_digits_for(int decimal_digits);
int decimal_digits_for(int binary_digits);

/* The coded type in which a value takes part in arithmetic: its own, that of its picture, FIXED DECIMAL(15) for
 * characters, or FIXED BINARY(31) for bits. */
struct data_type derived_arithmetic(const struct data_type *source);

/* The type that a value has once converted to a coded kind, where no precision is given. Its mode stays. From FLOAT
 * to FIXED there is no rule but the default precision, (15,0) or (5,0). */
struct data_type derived_type(const struct data_type *source, enum data_kind kind);

/* The length of a value as a character or a bit string. `length` is that of a source that is a string. */
uint32_t derived_character_length(const struct data_type *source, uint32_t length);
uint32_t derived_bit_length(const struct data_type *source, uint32_t length);

/* The two halves of general arithmetic. entries_computation.h gives the rules; arithmetic.c chooses between them. */
#pragma once

#include "library/abi/entries.h"
#include "library/computation/quad.h"

/* No FIXED power has a greater exponent than this, by the rule for its precision. */
enum { FIXED_EXPONENT_LIMIT = 32 };

/* Whether an operand is a real FIXED value with no fraction. One beyond 64 bits is held to that range. */
bool operand_is_integer(const struct operand *operand, int64_t *value);

/* The result is undefined; it is made zero, so that a program which goes on finds a valid number. */
void raise_zero_divide(const struct item *result);

/* `operands` are the entry's arguments for the two. False, with nothing stored, if fixed_operate must do it. */
bool doubleword_operate(enum arithmetic_operation operation, const struct item *result, const uint32_t *operands);

void fixed_operate(enum arithmetic_operation operation, const struct item *result, const struct operand *left,
                   const struct operand *right);
void fixed_function(enum arithmetic_function function, const struct item *result, const struct operand *operand);
int fixed_compare(const struct operand *left, const struct operand *right);

void float_operate(enum arithmetic_operation operation, const struct item *result, const struct operand *left,
                   const struct operand *right);
void float_function(enum arithmetic_function function, const struct item *result, const struct operand *operand);
int float_compare(const struct operand *left, const struct operand *right);

/* Raises UNDERFLOW for a zero that no zero factor explains. */
void store_product(const struct item *result, complex_quad value, bool has_zero_factor);

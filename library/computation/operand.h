/* The arguments of this package's entries, fetched from guest storage and checked. */
#pragma once

#include "library/conversion/bits.h"
#include "library/conversion/number.h"
#include "library/program/runtime.h"

/* For arguments that no compiler would pass. */
enum { ONCODE_BAD_ARGUMENTS = 8096 };

/* The type that the DED at a guest address describes, valid until the next DED is read. Raises ERROR if there is none.
 */
const struct data_type *guest_type(uint32_t ded);

/* The item that four arguments of an entry describe (entries.h), with all its storage checked. */
struct item guest_source_item(const uint32_t *argument);
struct item guest_target_item(const uint32_t *argument);

/* The value of a "number" argument: its real and its imaginary part. */
struct operand {
    struct data_type type;
    struct number part[2];
};

/* Each takes two arguments, and raises ERROR unless the type is arithmetic. */
void guest_operand(const uint32_t *argument, struct operand *operand);
struct item guest_result(const uint32_t *argument);

/* Raises ERROR unless `selector` is below `count`. */
void check_selector(uint32_t selector, uint32_t count);

_Noreturn void string_length_fault(uint32_t length);

static inline uint32_t string_length(uint32_t length)
{
    if (length > STRING_LENGTH_LIMIT)
        string_length_fault(length);
    return length;
}

static inline struct characters guest_characters(const uint32_t *argument)
{
    return (struct characters){ guest_readable(argument[0], string_length(argument[1])), argument[1] };
}

struct bits guest_source_bits(const uint32_t *argument);
struct bits guest_target_bits(const uint32_t *argument);

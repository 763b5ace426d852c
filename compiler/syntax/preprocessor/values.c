/* The values of the preprocessor, and the conversions between their types. */
#include <stdlib.h>

#include "compiler/syntax/preprocessor/machine.h"

struct value value_of_number(long number)
{
    return (struct value){ VALUE_FIXED, .number = number };
}

struct value value_of_latin1(const char *string)
{
    struct value value = { 0 };
    while (*string)
        text_add_byte(&value.string, to_ebcdic(*string++));
    return value;
}

struct value value_of_truth(bool truth)
{
    struct value value = value_of_latin1(truth ? "1" : "0");
    value.type = VALUE_BIT;
    return value;
}

struct value value_copy(const struct value *value)
{
    struct value copy = { value->type, .number = value->number };
    if (value->string.length)
        text_add(&copy.string, value->string.bytes, value->string.length);
    return copy;
}

void value_release(struct value *value)
{
    text_release(&value->string);
}

const char *value_to_utf8(struct arena *arena, const struct value *value)
{
    size_t size = 2 * value->string.length + 1;
    return ebcdic_to_string(arena_allocate(arena, size), size, (const uint8_t *)value->string.bytes,
                            value->string.length);
}

uint8_t value_byte(const struct value *value, size_t index, uint8_t padding)
{
    return index < value->string.length ? (uint8_t)value->string.bytes[index] : padding;
}

long macro_checked_number(struct machine *machine, long number, struct position position)
{
    if (labs(number) <= LARGEST_FIXED)
        return number;
    machine_fail(machine, position, "this value does not fit the preprocessor's FIXED DECIMAL(5)");
    return 0;
}

void value_check_length(struct machine *machine, const struct value *value, struct position position)
{
    if (value->string.length > VALUE_LIMIT)
        machine_fail(machine, position, "a preprocessor string is longer than %d characters", VALUE_LIMIT);
}

/* ---- Conversions ---- */

/* Bits are an unsigned binary integer; characters an optionally signed decimal one, or nothing for zero. */
static long number_from_string(struct machine *machine, const struct value *value, struct position position)
{
    size_t at = 0, end = value->string.length;
    while (at < end && value_byte(value, at, 0) == EBCDIC_BLANK)
        at++;
    while (at < end && value_byte(value, end - 1, 0) == EBCDIC_BLANK)
        end--;
    char sign = from_ebcdic(value_byte(value, at, 0));
    long number = 0;
    for (at += (sign == '-' || sign == '+') && at + 1 < end; at < end && !machine->failed; at++) {
        int digit = value_byte(value, at, 0) - EBCDIC_ZERO;
        if (digit < 0 || digit > 9)
            machine_fail(machine, position, "'%.60s' is not an integer", value_to_utf8(machine->arena, value));
        number = macro_checked_number(machine, number * (value->type == VALUE_BIT ? 2 : 10) + digit, position);
    }
    return sign == '-' ? -number : number;
}

static struct value string_from_number(long number, enum value_type type)
{
    char digits[32] = "";
    if (type == VALUE_CHARACTER)
        snprintf(digits, sizeof digits, "%*ld", FIXED_WIDTH, number);
    else
        for (int bit = 0; bit < FIXED_BITS; bit++)
            digits[bit] = labs(number) >> (FIXED_BITS - 1 - bit) & 1 ? '1' : '0';
    return value_of_latin1(digits);
}

struct value value_convert(struct machine *machine, struct value value, enum value_type type, struct position position)
{
    if (value.type == type)
        return value;
    if (type == VALUE_FIXED) {
        long number = number_from_string(machine, &value, position);
        value_release(&value);
        return value_of_number(number);
    }
    if (value.type == VALUE_FIXED)
        value = string_from_number(value.number, type);
    for (size_t i = 0; type == VALUE_BIT && i < value.string.length && !machine->failed; i++)
        if ((value_byte(&value, i, 0) | 1) != EBCDIC_ONE)
            machine_fail(machine, position, "'%.60s' is not a bit string", value_to_utf8(machine->arena, &value));
    value.type = type;
    return value;
}

/* The later built-in functions that ask about a type, a value or the source. */
#include <string.h>

#include "compiler/semantics/builtins.h"

/* ---- The limits of a type ---- */

enum { LIMIT_HUGE, LIMIT_TINY, LIMIT_EPSILON };

static void write_ieee_limit(uint8_t *bytes, int32_t size, int limit)
{
    int exponent_bits = size == 4 ? 8 : size == 8 ? 11 : 15, fraction_bits = 8 * size - 1 - exponent_bits;
    unsigned __int128 one = 1, bias = (one << (exponent_bits - 1)) - 1, value = one << fraction_bits;
    if (limit == LIMIT_HUGE)
        value = ((2 * bias + 1) << fraction_bits) - 1;
    if (limit == LIMIT_EPSILON)
        value = (bias - (unsigned)fraction_bits) << fraction_bits;
    for (int32_t i = size - 1; i >= 0; i--, value >>= 8)
        bytes[i] = (uint8_t)value;
}

/* The second half of an extended number has a characteristic of its own, 14 below the first. */
static void write_hexadecimal_limit(uint8_t *bytes, int32_t size, int limit)
{
    enum { BIAS = 0x40, GREATEST = 0x7F, DIGITS_IN_A_HALF = 14 };
    int digits = size == 16 ? 2 * DIGITS_IN_A_HALF : 2 * size - 2;
    memset(bytes, limit == LIMIT_HUGE ? 0xFF : 0, (size_t)size);
    bytes[0] = (uint8_t)(limit == LIMIT_HUGE ? GREATEST : limit == LIMIT_EPSILON ? BIAS + 2 - digits : 0);
    bytes[1] |= 0x10;
    if (size == 16)
        bytes[8] = (bytes[0] - DIGITS_IN_A_HALF) & GREATEST;
}

static struct expression *limit_of(const struct builtin_use *use)
{
    struct type type = use->arguments[0]->type;
    if (type.kind != TYPE_FLOAT || type.is_complex)
        return complain("%s needs a REAL FLOAT value", builtin_name(use->builtin));
    uint8_t *bytes = NEW_ARRAY(uint8_t, type_size(type));
    (checker->options->ieee_float ? write_ieee_limit : write_hexadecimal_limit)(bytes, type_size(type),
                                                                                use->builtin->variant);
    return make_constant(type, bytes);
}

/* MAXVAL and MINVAL */
static struct expression *fixed_limit(const struct builtin_use *use)
{
    struct type type = use->arguments[0]->type;
    if (type.kind != TYPE_FIXED || type.is_complex)
        return complain("%s needs a REAL FIXED value", builtin_name(use->builtin));
    __int128 power = 1;
    for (int i = 0; i < type.precision.digits; i++)
        power *= type.is_binary ? 2 : 10;
    __int128 greatest = power - 1, least = type.is_unsigned ? 0 : type.is_binary ? -power : -greatest;
    return make_fixed(type, use->builtin->variant ? greatest : least);
}

/* ---- Values ---- */

static struct expression *between(const struct builtin_use *use)
{
    struct nest nest = open_sequence();
    struct expression *value = steady_value(use->arguments[0]);
    return close_sequence(nest, both(apply_infix(OPERATOR_GREATER_EQUAL, value, use->arguments[1]),
                                     apply_infix(OPERATOR_LESS_EQUAL, value, use->arguments[2])));
}

static struct expression *in_list(const struct builtin_use *use)
{
    struct nest nest = open_sequence();
    struct expression *value = steady_value(use->arguments[0]), *is_among = NULL;
    for (size_t i = 1; i < use->count; i++)
        is_among = either(is_among, apply_infix(OPERATOR_EQUAL, value, use->arguments[i]));
    return close_sequence(nest, is_among);
}

/* ---- The source ---- */

static struct expression *procedure_name(const struct builtin_use *use)
{
    (void)use;
    return make_text(checker->at.block->name ? checker->at.block->name : "");
}

static struct expression *source_file(const struct builtin_use *use)
{
    (void)use;
    return make_text(position_path(checker->at.position));
}

static struct expression *source_line(const struct builtin_use *use)
{
    (void)use;
    return make_word(position_line(checker->at.position));
}

const struct builtin inquiry_builtins[] = {
    { "HUGE", 1, 1, limit_of, .variant = LIMIT_HUGE, .is_later = true },
    { "TINY", 1, 1, limit_of, .variant = LIMIT_TINY, .is_later = true },
    { "EPSILON", 1, 1, limit_of, .variant = LIMIT_EPSILON, .is_later = true },
    { "MAXVAL", 1, 1, fixed_limit, .variant = true, .is_later = true },
    { "MINVAL", 1, 1, fixed_limit, .is_later = true },
    { "BETWEEN", 3, 3, between, .is_later = true },
    { "INLIST", 2, ANY_NUMBER, in_list, .is_later = true },
    { "PROCEDURENAME PROCNAME", 0, 0, procedure_name, .is_later = true },
    { "SOURCEFILE", 0, 0, source_file, .is_later = true },
    { "SOURCELINE", 0, 0, source_line, .is_later = true },
    { 0 },
};

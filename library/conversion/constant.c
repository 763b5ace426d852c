#include "library/conversion/constant.h"

#include "base/codepage.h"
#include "base/memory.h"
#include "library/conversion/coded.h"
#include "library/conversion/scanning.h"

enum { CONSTANT_LENGTH_LIMIT = 512 };

static bool derive_type(const struct scanned_constant *scanned, struct data_type *type, struct problem *problem)
{
    bool binary = scanned->value.radix == BINARY;
    type->is_complex = scanned->is_imaginary;
    if (scanned->is_float) {
        int limit = binary ? FLOAT_BINARY_LIMIT : FLOAT_DECIMAL_LIMIT;
        type->kind = binary ? DATA_FLOAT_BINARY : DATA_FLOAT_DECIMAL;
        type->precision = (uint8_t)MINIMUM(scanned->digits, limit);
        return true;
    }
    int limit = binary ? FIXED_BINARY_LIMIT : FIXED_DECIMAL_LIMIT;
    if (scanned->digits > limit)
        return problem_set(problem, "this constant has %d digits, but a fixed-point %s constant can have only %d",
                           scanned->digits, binary ? "binary" : "decimal", limit);
    if (scanned->places < SCALE_LOWEST || scanned->places > SCALE_HIGHEST)
        return problem_set(problem, "the scale factor of a constant must be from %d to %d", SCALE_LOWEST,
                           SCALE_HIGHEST);
    type->kind = binary ? DATA_FIXED_BINARY : DATA_FIXED_DECIMAL;
    type->precision = (uint8_t)scanned->digits;
    type->scale = (int16_t)scanned->places;
    return true;
}

static bool store_value(const struct number *value, struct arithmetic_constant *constant, struct problem *problem)
{
    struct number zero = number_of_integer(0);
    uint8_t *data = constant->data;
    if (constant->type.is_complex) {
        number_store(&constant->type, data, &zero);
        data += data_part_size(&constant->type);
    }
    struct conversion stored = number_store(&constant->type, data, value);
    if (stored.outcome == CONVERTED)
        return true;
    return problem_set(problem, "this constant is too %s for %s floating point",
                       stored.outcome == CONVERTED_WITH_UNDERFLOW ? "small" : "large",
                       constant->type.is_ieee ? "its length of IEEE" : "hexadecimal");
}

bool constant_parse(const char *text, size_t length, bool ieee, struct arithmetic_constant *constant,
                    struct problem *problem)
{
    *constant = (struct arithmetic_constant){ .type.is_ieee = ieee };
    if (length > CONSTANT_LENGTH_LIMIT)
        return problem_set(problem, "an arithmetic constant can have only %d characters", CONSTANT_LENGTH_LIMIT);
    uint8_t characters[CONSTANT_LENGTH_LIMIT];
    struct scanner scanner = { characters, 0, 0 };
    for (size_t i = 0; i < length; i++)
        if (text[i] != '_')
            characters[scanner.length++] = to_ebcdic(text[i]);

    struct scanned_constant scanned;
    if (!scan_constant(&scanner, &scanned) || scanner.at != scanner.length)
        return problem_set(problem, "%.*s is not an arithmetic constant", (int)length, text);
    return derive_type(&scanned, &constant->type, problem) && store_value(&scanned.value, constant, problem);
}

/* From a value of list- or data-directed input, as it is written, to its target. */
#include <ctype.h>
#include <string.h>

#include "base/codepage.h"
#include "base/graphic.h"
#include "base/memory.h"
#include "library/abi/entries.h"
#include "library/computation/graphic_strings.h"
#include "library/conversion/constant.h"
#include "library/conversion/precision.h"
#include "library/conversion/scanning.h"
#include "library/stream/statement.h"

enum { ONCODE_BAD_STRING = 601, ONCODE_BAD_HEXADECIMAL = 633, ONCODE_WRONG_DIGIT_COUNT = 3015 };
enum { HEXADECIMAL_BITS = 4 };

static int digit_value(uint8_t character)
{
    int latin1 = toupper(latin1_from_ebcdic[character]);
    return isdigit(latin1) ? latin1 - '0' : isxdigit(latin1) ? latin1 - 'A' + 10 : 16;
}

uint32_t expand_digits(uint8_t *bits, const uint8_t *digits, uint32_t length, int bits_per_digit)
{
    uint32_t count = 0;
    if (length * (uint32_t)bits_per_digit > STRING_LENGTH_LIMIT)
        raise_error(ONCODE_STRING_TOO_LONG, "an input value has more than %d bits", STRING_LENGTH_LIMIT);
    for (uint32_t i = 0; i < length; i++) {
        int value = digit_value(digits[i]);
        if (value >> bits_per_digit)
            bits[count++] = digits[i];
        else
            for (int bit = bits_per_digit; bit-- > 0;)
                bits[count++] = (uint8_t)(EBCDIC_ZERO + (value >> bit & 1));
    }
    return count;
}

/* Copies a string constant without its quotes. Returns where its suffix starts. */
static uint32_t unquote(uint8_t *contents, const uint8_t *written, uint32_t length, uint32_t *contents_length)
{
    uint8_t quote = written[0];
    uint32_t at = 1, kept = 0;
    for (bool shifted = false; at < length; at++) {
        shifted = written[at] == SHIFT_OUT ? memchr(written + at, SHIFT_IN, length - at) != NULL
                                           : shifted && written[at] != SHIFT_IN;
        if (!shifted && written[at] == quote && (++at == length || written[at] != quote))
            break;
        contents[kept++] = written[at];
    }
    *contents_length = kept;
    return at;
}

/* What may follow a string constant. Where there are no bits to a digit, its contents are characters. */
static const struct suffix {
    const char *spelling;
    int bits_per_digit;
    enum data_kind kind;
} suffixes[] = {
    { "", 0, DATA_CHARACTER }, { "M", 0, DATA_CHARACTER }, { "G", 0, DATA_GRAPHIC },  { "B", 1, DATA_BIT },
    { "B1", 1, DATA_BIT },     { "B2", 2, DATA_BIT },      { "B3", 3, DATA_BIT },     { "B4", 4, DATA_BIT },
    { "BX", 4, DATA_BIT },     { "X", 4, DATA_CHARACTER }, { "GX", 4, DATA_GRAPHIC },
};

/* False if one is left, because CONVERSION is disabled. */
static bool mend_bad_digits(uint8_t *digits, uint32_t length, int bits_per_digit, uint32_t file)
{
    unsigned kind = bits_per_digit == HEXADECIMAL_BITS ? ONCODE_BAD_HEXADECIMAL : ONCODE_CHARACTER_TO_BIT;
    for (uint32_t at = 0; at < length;) {
        if (digit_value(digits[at]) >> bits_per_digit == 0)
            at++;
        else if (raise_conversion(conversion_oncode(kind, file), file, digits, length, at))
            at = 0;
        else
            return false;
    }
    return true;
}

static void assign_digits(struct stream_statement *statement, const struct item *target, uint8_t *digits,
                          uint32_t length, const struct suffix *suffix)
{
    uint32_t file = stream_file_value(statement->stream);
    uint32_t unit = suffix->kind == DATA_BIT ? 1 : suffix->kind == DATA_CHARACTER ? 8 : 8 * GRAPHIC_SIZE;
    if (!mend_bad_digits(digits, length, suffix->bits_per_digit, file))
        return;
    struct item spelled =
        character_item(statement->work, expand_digits(statement->work, digits, length, suffix->bits_per_digit));
    if (spelled.length % unit != 0)
        raise_error(ONCODE_WRONG_DIGIT_COUNT, "the digits of an input constant with the suffix %s must come in %s",
                    suffix->spelling, suffix->kind == DATA_CHARACTER ? "pairs" : "fours");
    struct item value = { .type.kind = DATA_BIT, .data = digits, .length = spelled.length };
    assign(&value, &spelled);
    value.type.kind = suffix->kind;
    value.length /= unit;
    assign_from_stream(target, &value, file);
}

static void assign_characters(const struct stream_statement *statement, const struct item *target, uint8_t *characters,
                              uint32_t length)
{
    struct item source = character_item(characters, length);
    if (target->type.kind == DATA_GRAPHIC)
        assign_mixed_to_graphics(target, characters, length);
    else
        assign_from_stream(target, &source, stream_file_value(statement->stream));
}

/* Each of the next two returns false, with the place of the fault, if the value is not of its form. */

static bool assign_quoted(struct stream_statement *statement, const struct item *target, uint8_t *written,
                          uint32_t length, uint32_t *fault)
{
    uint32_t contents_length, suffix_start = unquote(statement->work, written, length, &contents_length);
    char spelling[8];
    ebcdic_to_string(spelling, sizeof spelling, written + suffix_start, length - suffix_start);
    const struct suffix *suffix = suffixes;
    while (suffix < suffixes + COUNT_OF(suffixes) && strcasecmp(spelling, suffix->spelling) != 0)
        suffix++;
    *fault = suffix_start;
    if (suffix == suffixes + COUNT_OF(suffixes))
        return false;
    memcpy(written, statement->work, contents_length);
    if (suffix->bits_per_digit)
        assign_digits(statement, target, written, contents_length, suffix);
    else
        assign_characters(statement, target, written, contents_length);
    return true;
}

static bool type_of_constant(const char *text, size_t length, struct data_type *type)
{
    struct arithmetic_constant constant;
    struct problem problem;
    size_t sign = text[0] == '+' || text[0] == '-';
    if (!constant_parse(text + sign, length - sign, runtime.ieee, &constant, &problem))
        return false;
    *type = constant.type;
    return true;
}

/* The type of a sum, which is that of a complex expression. */
static struct data_type type_of_sum(struct data_type real, struct data_type imaginary)
{
    bool is_binary = data_is_binary(&real) || data_is_binary(&imaginary);
    bool is_fixed = data_is_fixed(&real) && data_is_fixed(&imaginary);
    enum data_kind kind = is_fixed ? (is_binary ? DATA_FIXED_BINARY : DATA_FIXED_DECIMAL)
                                   : (is_binary ? DATA_FLOAT_BINARY : DATA_FLOAT_DECIMAL);
    struct data_type left = derived_type(&real, kind), sum = derived_type(&imaginary, kind);
    int scale = MAXIMUM(left.scale, sum.scale);
    int digits = MAXIMUM(left.precision - left.scale, sum.precision - sum.scale) + scale + is_fixed;
    sum.precision = (uint8_t)(is_fixed ? MINIMUM(digits, FIXED_DECIMAL_LIMIT) : digits);
    sum.scale = (int16_t)scale;
    return sum;
}

static bool type_of_number(const char *text, struct data_type *type)
{
    size_t length = strlen(text);
    for (size_t sign = 1; sign < length; sign++) {
        struct data_type real, imaginary;
        if (strchr("+-", text[sign]) && type_of_constant(text, sign, &real) && !real.is_complex &&
            type_of_constant(text + sign, length - sign, &imaginary) && imaginary.is_complex) {
            *type = type_of_sum(real, imaginary);
            return true;
        }
    }
    return type_of_constant(text, length, type);
}

/* A number reaches a string as it would in the program. */
static bool assign_constant(const struct item *target, uint8_t *written, uint32_t length, uint32_t file,
                            uint32_t *fault)
{
    char text[128];
    struct arithmetic_constant number;
    if (length >= sizeof text || !type_of_number(ebcdic_to_string(text, sizeof text, written, length), &number.type)) {
        struct scanner scanner = { written, length, 0 };
        *fault = scan_arithmetic(&scanner, (struct number[2]){ 0 }) ? 0 : scanner.at;
        return false;
    }
    struct item spelled = character_item(written, length), value = { number.type, .data = number.data };
    assign_from_stream(&value, &spelled, file);
    assign_from_stream(target, &value, file);
    return true;
}

/* The default dialect lets a string do without its quotation marks. */
static bool is_taken_as_written(const struct item *target, const uint8_t *written, uint32_t length)
{
    if (data_is_arithmetic(&target->type))
        return true;
    for (uint32_t i = 0; target->type.kind == DATA_BIT && i < length; i++)
        if (digit_value(written[i]) > 1)
            return false;
    return !runtime.options.dialect->list_strings_need_quotes;
}

void assign_value(struct stream_statement *statement, const struct item *target, uint8_t *written, uint32_t length)
{
    uint32_t file = stream_file_value(statement->stream);
    for (uint32_t fault;;) {
        bool is_quoted = is_quote(written[0]);
        if (!is_quoted && is_taken_as_written(target, written, length)) {
            assign_characters(statement, target, written, length);
            return;
        }
        if (is_quoted ? assign_quoted(statement, target, written, length, &fault)
                      : assign_constant(target, written, length, file, &fault))
            return;
        unsigned oncode = is_quoted ? ONCODE_BAD_STRING : conversion_oncode(ONCODE_CHARACTER_TO_ARITHMETIC, file);
        if (!raise_conversion(oncode, file, written, length, fault))
            return;
    }
}

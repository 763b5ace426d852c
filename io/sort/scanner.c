#include "io/sort/scanner.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"

enum { DEPTH_LIMIT = 32, STRING_LIMIT = 256 };

bool scan_expected(const struct scanner *scanner, const char *what)
{
    if (!*scanner->at)
        return problem_set(scanner->problem, "expected %s at the end of the statement", what);
    return problem_set(scanner->problem, "expected %s at '%.24s'", what, scanner->at);
}

bool scan_accept(struct scanner *scanner, const char *token)
{
    size_t length = strlen(token);
    if (strncmp(scanner->at, token, length) != 0 ||
        (isalnum((unsigned char)token[length - 1]) && isalnum((unsigned char)scanner->at[length])))
        return false;
    scanner->at += length;
    return true;
}

bool scan_expect(struct scanner *scanner, const char *token)
{
    return scan_accept(scanner, token) || scan_expected(scanner, strcmp(token, ",") == 0 ? "a comma" : token);
}

bool scan_open(struct scanner *scanner)
{
    if (++scanner->depth > DEPTH_LIMIT)
        return problem_set(scanner->problem, "parentheses are nested more than %d deep", DEPTH_LIMIT);
    return scan_expect(scanner, "(");
}

bool scan_close(struct scanner *scanner)
{
    scanner->depth--;
    return scan_expect(scanner, ")");
}

void scan_skip_operand(struct scanner *scanner)
{
    bool quoted = false;
    for (int depth = 0; *scanner->at && (quoted || depth > 0 || *scanner->at != ','); scanner->at++) {
        quoted ^= *scanner->at == '\'';
        depth += quoted ? 0 : (*scanner->at == '(') - (*scanner->at == ')');
    }
}

/* ---- Constants ---- */

bool scan_is_at_digit(const struct scanner *scanner)
{
    return isdigit((unsigned char)*scanner->at);
}

bool scan_number(struct scanner *scanner, uint32_t *value)
{
    char *end;
    unsigned long read = strtoul(scanner->at, &end, 10);
    *value = (uint32_t)read;
    if (!scan_is_at_digit(scanner) || read > UINT32_MAX)
        return scan_expected(scanner, "a number");
    scanner->at = end;
    return true;
}

bool scan_length(struct scanner *scanner, uint32_t limit, uint32_t *value)
{
    return scan_number(scanner, value) &&
           ((*value >= 1 && *value <= limit) ||
            problem_set(scanner->problem, "%u stands where a number from 1 to %u is needed", *value, limit));
}

bool scan_signed_number(struct scanner *scanner, sort_number *value)
{
    bool negative = !scan_accept(scanner, "+") && scan_accept(scanner, "-");
    size_t digits = strspn(scanner->at, "0123456789");
    if (digits == 0 || digits > SORT_DIGIT_LIMIT)
        return scan_expected(scanner, "a number of up to 31 digits");
    for (*value = 0; digits-- > 0; scanner->at++)
        *value = *value * 10 + (negative ? '0' - *scanner->at : *scanner->at - '0');
    return true;
}

bool scan_is_at_string(const struct scanner *scanner)
{
    return *scanner->at == '\'' || ((*scanner->at == 'C' || *scanner->at == 'X') && scanner->at[1] == '\'');
}

/* Two apostrophes stand for one. NULL if the quotes are not closed. */
static const char *take_quoted(struct scanner *scanner)
{
    const char *from = scanner->at + 1;
    size_t length = 0;
    for (; from[length] && (from[length] != '\'' || from[length + 1] == '\''); length++)
        length += from[length] == '\'';
    if (!from[length])
        return NULL;
    scanner->at = from + length + 1;
    char *text = arena_allocate(scanner->arena, length + 1);
    for (char *to = text; from + 1 < scanner->at; from += *from == '\'' ? 2 : 1)
        *to++ = *from;
    return text;
}

static uint32_t bytes_of_digits(const char *digits, uint8_t *bytes)
{
    size_t length = strlen(digits);
    if (length % 2 || strspn(digits, "0123456789ABCDEFabcdef") < length)
        return 0;
    for (size_t i = 0; i < length; i += 2)
        bytes[i / 2] = (uint8_t)strtoul((char[]){ digits[i], digits[i + 1], '\0' }, NULL, 16);
    return (uint32_t)(length / 2);
}

bool scan_string(struct scanner *scanner, struct sort_string *string)
{
    if (!scan_is_at_string(scanner))
        return scan_expected(scanner, "C'characters' or X'digits'");
    string->hexadecimal = *scanner->at == 'X';
    scanner->at += *scanner->at != '\'';
    const char *text = take_quoted(scanner);
    if (!text)
        return problem_set(scanner->problem, "a constant has no closing apostrophe");
    uint8_t *bytes = arena_allocate(scanner->arena, strlen(text) + 1);
    string->bytes = bytes;
    string->length =
        string->hexadecimal ? bytes_of_digits(text, bytes) : (uint32_t)ebcdic_from_utf8(bytes, strlen(text), text);
    return (string->length >= 1 && string->length <= STRING_LIMIT) ||
           problem_set(scanner->problem, "the constant '%.24s' must have 1 to %d characters or pairs of digits", text,
                       STRING_LIMIT);
}

/* ---- Fields ---- */

enum sort_format scan_format(struct scanner *scanner)
{
    static const struct {
        const char *name;
        enum sort_format format;
    } synonyms[] = {
        { "CSF", SORT_FS }, { "CSL", SORT_FS }, { "LS", SORT_FS }, { "CST", SORT_SFF },
        { "TS", SORT_SFF }, { "CTO", SORT_ZD }, { "OT", SORT_ZD }, { "OL", SORT_CLO },
    };
    for (unsigned i = 1; i < SORT_FORMAT_COUNT; i++)
        if (scan_accept(scanner, sort_formats[i].name))
            return (enum sort_format)i;
    for (size_t i = 0; i < COUNT_OF(synonyms); i++)
        if (scan_accept(scanner, synonyms[i].name))
            return synonyms[i].format;
    return SORT_UNSTATED;
}

/* extent: bytes [. [bits]] */
static bool scan_extent(struct scanner *scanner, uint32_t *bytes, uint32_t *bits)
{
    *bits = 0;
    if (!scan_number(scanner, bytes))
        return false;
    if (!scan_accept(scanner, ".") || !scan_is_at_digit(scanner))
        return true;
    return scan_number(scanner, bits) &&
           (*bits < CHAR_BIT || problem_set(scanner->problem, "%u.%u must have from 0 to 7 bits", *bytes, *bits));
}

/* The field takes in every byte that holds any of its bits. */
static bool scan_place_of_bits(struct scanner *scanner, struct sort_field *field)
{
    uint32_t first_bit, more_bits;
    *field = (struct sort_field){ 0 };
    if (!scan_extent(scanner, &field->position, &first_bit) || !scan_expect(scanner, ",") ||
        !scan_extent(scanner, &field->length, &more_bits))
        return false;
    uint32_t more_bytes = (first_bit + more_bits + CHAR_BIT - 1) / CHAR_BIT;
    if (field->position < 1 || (field->length == 0 && more_bits == 0) ||
        (uint64_t)field->position - 1 + field->length + more_bytes > RECORD_LENGTH_LIMIT)
        return problem_set(scanner->problem, "the field %u,%u must have a position and a length from 1, and end by %d",
                           field->position, field->length, RECORD_LENGTH_LIMIT);
    field->length += more_bytes;
    field->bits_before = (uint8_t)first_bit;
    field->bits_after = (uint8_t)(more_bytes * CHAR_BIT - first_bit - more_bits);
    return true;
}

static bool check_whole_bytes(const struct scanner *scanner, const struct sort_field *field)
{
    return (!field->bits_before && !field->bits_after) ||
           problem_set(scanner->problem, "only a BI control field can start or end within a byte");
}

bool scan_place(struct scanner *scanner, struct sort_field *field)
{
    return scan_place_of_bits(scanner, field) && check_whole_bytes(scanner, field);
}

bool scan_optional_format(struct scanner *scanner, struct sort_field *field)
{
    struct scanner ahead = *scanner;
    if (!scan_accept(&ahead, ",") || !(field->format = scan_format(&ahead)))
        return false;
    *scanner = ahead;
    return true;
}

static bool scan_needed_format(struct scanner *scanner, struct sort_field *field)
{
    if (scan_optional_format(scanner, field) || (field->format = scanner->common_format))
        return true;
    return problem_set(scanner->problem,
                       "the field %u,%u has no format such as CH, BI, FI, PD, ZD or FL, and there is no FORMAT",
                       field->position, field->length);
}

bool scan_field(struct scanner *scanner, struct sort_field *field)
{
    return scan_place(scanner, field) && scan_needed_format(scanner, field);
}

bool scan_control_field(struct scanner *scanner, struct sort_field *field)
{
    return scan_place_of_bits(scanner, field) && scan_needed_format(scanner, field) &&
           (field->format == SORT_BI || check_whole_bytes(scanner, field));
}

bool scan_check_number(const struct scanner *scanner, const struct sort_field *field)
{
    return field_is_number(field) || problem_set(scanner->problem, "the field %u,%u,%s cannot be used as a number",
                                                 field->position, field->length, sort_formats[field->format].name);
}

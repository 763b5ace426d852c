#include "io/sort/selection.h"

#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "base/vector.h"

enum { LOW = 1, EQUAL = 2, HIGH = 4 };

struct comparison {
    struct sort_field field;
    unsigned outcomes; /* that satisfy it */
    enum { WITH_FIELD, WITH_STRING, WITH_NUMBER, WITH_NUMERIC_CLASS } with;
    struct sort_field other;
    struct sort_string string;
    sort_number number;
};

struct selection {
    enum { COMPARISON, ALL_OF, ANY_OF, NONE_OF } kind;
    struct comparison comparison;
    VECTOR(const struct selection *) parts;
};

/* ---- Reading ---- */

static bool parse_operator(struct scanner *scanner, unsigned *outcomes)
{
    static const char *const operators[] = {
        [LOW] = "LT", [EQUAL] = "EQ", [LOW | EQUAL] = "LE", [HIGH] = "GT", [LOW | HIGH] = "NE", [HIGH | EQUAL] = "GE"
    };
    for (*outcomes = LOW; *outcomes < COUNT_OF(operators); ++*outcomes)
        if (scan_accept(scanner, operators[*outcomes]))
            return true;
    return scan_expected(scanner, "EQ, NE, GT, GE, LT or LE");
}

static bool is_at_field(const struct scanner *scanner)
{
    struct scanner ahead = *scanner;
    ahead.at += strspn(ahead.at, "0123456789.");
    return ahead.at > scanner->at && scan_accept(&ahead, ",") && scan_is_at_digit(&ahead);
}

static bool parse_comparand(struct scanner *scanner, struct comparison *comparison)
{
    comparison->with = scan_is_at_string(scanner)    ? WITH_STRING
                       : is_at_field(scanner)        ? WITH_FIELD
                       : scan_accept(scanner, "NUM") ? WITH_NUMERIC_CLASS
                                                     : WITH_NUMBER;
    switch (comparison->with) {
    case WITH_STRING: return scan_string(scanner, &comparison->string);
    case WITH_FIELD: return scan_field(scanner, &comparison->other);
    case WITH_NUMBER: return scan_signed_number(scanner, &comparison->number);
    default: return true;
    }
}

static bool is_string(const struct sort_field *field)
{
    return field->format == SORT_CH || field->format == SORT_BI;
}

static bool can_compare(const struct comparison *comparison)
{
    const struct sort_field *field = &comparison->field, *other = &comparison->other;
    bool tests_equality = comparison->outcomes == EQUAL || comparison->outcomes == (LOW | HIGH);
    switch (comparison->with) {
    case WITH_STRING: return is_string(field) || (field->format == SORT_SS && tests_equality);
    case WITH_FIELD:
        return (is_string(field) && is_string(other)) || (field_is_number(field) && field_is_number(other));
    case WITH_NUMBER: return field_is_number(field);
    default:
        return tests_equality && (field->format == SORT_FS || field->format == SORT_ZD || field->format == SORT_PD);
    }
}

/* comparison: field , operator , (field | string | number | NUM) */
static bool parse_comparison(struct scanner *scanner, struct comparison *comparison)
{
    const struct sort_field *field = &comparison->field;
    return scan_field(scanner, &comparison->field) && scan_expect(scanner, ",") &&
           parse_operator(scanner, &comparison->outcomes) && scan_expect(scanner, ",") &&
           parse_comparand(scanner, comparison) &&
           (can_compare(comparison) || problem_set(scanner->problem, "the field %u,%u,%s cannot be compared with that",
                                                   field->position, field->length, sort_formats[field->format].name));
}

static struct selection *add_part(struct scanner *scanner, struct selection *whole, unsigned kind)
{
    struct selection *part = ARENA_NEW(scanner->arena, struct selection);
    part->kind = kind;
    VECTOR_PUSH(scanner->arena, &whole->parts, part);
    return part;
}

/* condition: ( alternative {,OR, alternative} )     alternative: term {,AND, term}     term: condition | comparison */
static bool parse_alternatives(struct scanner *scanner, struct selection *condition)
{
    if (!scan_open(scanner))
        return false;
    do {
        struct selection *alternative = add_part(scanner, condition, ALL_OF);
        do {
            if (!(*scanner->at == '('
                      ? parse_alternatives(scanner, add_part(scanner, alternative, ANY_OF))
                      : parse_comparison(scanner, &add_part(scanner, alternative, COMPARISON)->comparison)))
                return false;
        } while (scan_accept(scanner, ",AND,") || scan_accept(scanner, ",&,"));
    } while (scan_accept(scanner, ",OR,") || scan_accept(scanner, ",|,"));
    return scan_close(scanner);
}

const struct selection *selection_parse(struct scanner *scanner, bool omits)
{
    struct selection *selection = ARENA_NEW(scanner->arena, struct selection);
    bool all = scan_accept(scanner, "ALL") || scan_accept(scanner, "(ALL)");
    bool none = !all && (scan_accept(scanner, "NONE") || scan_accept(scanner, "(NONE)"));
    /* With no parts, NONE_OF always holds, and ANY_OF never. */
    selection->kind = omits != all ? NONE_OF : ANY_OF;
    return all || none || parse_alternatives(scanner, selection) ? selection : NULL;
}

/* ---- Testing ---- */

static unsigned outcome_of(sort_number first, sort_number second)
{
    return first < second ? LOW : first == second ? EQUAL : HIGH;
}

/* The shorter is padded. */
static unsigned compare_bytes(struct sort_string first, struct sort_string second, uint8_t padding)
{
    for (uint32_t i = 0; i < MAXIMUM(first.length, second.length); i++) {
        uint8_t one = i < first.length ? first.bytes[i] : padding,
                other = i < second.length ? second.bytes[i] : padding;
        if (one != other)
            return outcome_of(one, other);
    }
    return EQUAL;
}

static struct sort_string string_of(struct image *image, const struct sort_field *field)
{
    return (struct sort_string){ field_bytes(image, field), field->length, field->format == SORT_BI };
}

/* SS looks for the shorter in the longer. Otherwise a constant is cut to the length of the field. */
static unsigned compare_with_string(const struct comparison *comparison, struct image *image)
{
    struct sort_string field = string_of(image, &comparison->field), constant = comparison->string;
    if (comparison->field.format == SORT_SS) {
        bool found = memmem(field.bytes, field.length, constant.bytes, constant.length) ||
                     memmem(constant.bytes, constant.length, field.bytes, field.length);
        return found ? EQUAL : LOW;
    }
    constant.length = MINIMUM(constant.length, field.length);
    return compare_bytes(field, constant, constant.hexadecimal ? 0 : EBCDIC_BLANK);
}

static unsigned compare_with_field(const struct comparison *comparison, struct image *image)
{
    if (!is_string(&comparison->field) || !is_string(&comparison->other))
        return outcome_of(field_value(image, &comparison->field), field_value(image, &comparison->other));
    struct sort_string first = string_of(image, &comparison->field), second = string_of(image, &comparison->other);
    return compare_bytes(first, second, first.hexadecimal || second.hexadecimal ? 0 : EBCDIC_BLANK);
}

/* NUM: each digit is valid, each zone is F, and a sign is C, D or F. */
static bool is_numeric(struct image *image, const struct sort_field *field)
{
    const uint8_t *bytes = field_bytes(image, field);
    for (uint32_t i = 0; i < field->length; i++) {
        unsigned high = bytes[i] >> 4, low = bytes[i] & 0xF;
        bool packed = field->format == SORT_PD, has_sign = i + 1 == field->length && field->format != SORT_FS;
        unsigned digit = packed ? high : low, other = packed ? low : high;
        if (digit > 9 || !(has_sign ? other == 0xC || other == 0xD || other == 0xF
                           : packed ? other <= 9
                                    : other == 0xF))
            return false;
    }
    return true;
}

static bool comparison_holds(const struct comparison *comparison, struct image *image)
{
    if (image->shortage == SHORT_COMPARES_FALSE &&
        (field_end(&comparison->field) > image->length ||
         (comparison->with == WITH_FIELD && field_end(&comparison->other) > image->length)))
        return false;
    switch (comparison->with) {
    case WITH_STRING: return comparison->outcomes & compare_with_string(comparison, image);
    case WITH_FIELD: return comparison->outcomes & compare_with_field(comparison, image);
    case WITH_NUMBER:
        return comparison->outcomes & outcome_of(field_value(image, &comparison->field), comparison->number);
    default: return comparison->outcomes & (is_numeric(image, &comparison->field) ? EQUAL : LOW);
    }
}

bool selection_holds(const struct selection *selection, struct image *image)
{
    if (!selection || selection->kind == COMPARISON)
        return !selection || comparison_holds(&selection->comparison, image);
    bool decisive = selection->kind != ALL_OF;
    VECTOR_EACH (part, &selection->parts)
        if (selection_holds(*part, image) == decisive)
            return selection->kind == ANY_OF;
    return selection->kind != ANY_OF;
}

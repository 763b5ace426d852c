#include "library/conversion/scanning.h"

#include "base/codepage.h"
#include "base/memory.h"

enum { WRITTEN_EXPONENT_LIMIT = 1000000 }; /* further digits are passed over */

static bool at_end(const struct scanner *scanner)
{
    return scanner->at == scanner->length;
}

/* A letter may be in either case. */
static bool accept(struct scanner *scanner, char wanted)
{
    if (at_end(scanner))
        return false;
    uint8_t found = scanner->text[scanner->at];
    bool matches = found == to_ebcdic(wanted) ||
                   (wanted >= 'A' && wanted <= 'Z' && found == to_ebcdic((char)(wanted - 'A' + 'a')));
    scanner->at += matches;
    return matches;
}

static void skip_blanks(struct scanner *scanner)
{
    while (!at_end(scanner) && scanner->text[scanner->at] == EBCDIC_BLANK)
        scanner->at++;
}

/* -1 if the next character is not a digit of the radix. */
static int peek_digit(const struct scanner *scanner, enum radix radix)
{
    int digit = at_end(scanner) ? -1 : scanner->text[scanner->at] - EBCDIC_ZERO;
    return digit >= 0 && digit < (int)radix ? digit : -1;
}

static bool at_sign(const struct scanner *scanner)
{
    struct scanner ahead = *scanner;
    return accept(&ahead, '+') || accept(&ahead, '-');
}

/* Returns whether it is a minus. */
static bool scan_sign(struct scanner *scanner)
{
    return !accept(scanner, '+') && accept(scanner, '-');
}

/* Where text ends too soon, its last character is the one to repair. */
static bool fail(struct scanner *scanner)
{
    if (at_end(scanner) && scanner->at > 0)
        scanner->at--;
    return false;
}

static int scan_digits(struct scanner *scanner, struct number *value)
{
    uint32_t start = scanner->at;
    for (int digit; (digit = peek_digit(scanner, value->radix)) >= 0; scanner->at++)
        if (value->magnitude < powers_of_ten[NUMBER_DIGITS - 1])
            value->magnitude = value->magnitude * value->radix + (unsigned)digit;
        else
            value->exponent++;
    return (int)(scanner->at - start);
}

/* mantissa: [sign] digits [. [digits]] | [sign] . digits */
static bool scan_mantissa(struct scanner *scanner, enum radix radix, int assumed_places,
                          struct scanned_constant *constant)
{
    *constant = (struct scanned_constant){ .value = { .radix = radix, .negative = scan_sign(scanner) },
                                           .places = assumed_places };
    constant->digits = scan_digits(scanner, &constant->value);
    if (accept(scanner, '.')) {
        constant->places = scan_digits(scanner, &constant->value);
        constant->digits += constant->places;
    }
    constant->value.exponent -= constant->places;
    return constant->digits > 0 || fail(scanner);
}

/* exponent: [sign] digits */
static bool scan_exponent(struct scanner *scanner, int *exponent)
{
    bool negative = scan_sign(scanner);
    uint32_t start = scanner->at;
    *exponent = 0;
    for (int digit; (digit = peek_digit(scanner, DECIMAL)) >= 0; scanner->at++)
        if (*exponent < WRITTEN_EXPONENT_LIMIT)
            *exponent = *exponent * 10 + digit;
    *exponent = negative ? -*exponent : *exponent;
    return scanner->at > start || fail(scanner);
}

static void apply_exponent(struct number *value, int exponent)
{
    int limit = value->radix == BINARY ? BINARY_EXPONENT_LIMIT : DECIMAL_EXPONENT_LIMIT;
    exponent += value->exponent;
    value->exponent = MAXIMUM(-limit, MINIMUM(exponent, limit));
}

/* constant: mantissa [E exponent | F exponent] [B] [I]
 * The B comes last, so a binary mantissa is read twice. */
bool scan_constant(struct scanner *scanner, struct scanned_constant *constant)
{
    struct scanner again = *scanner;
    if (!scan_mantissa(scanner, DECIMAL, 0, constant))
        return false;
    uint32_t mantissa_end = scanner->at;
    int exponent = 0;
    bool is_float = accept(scanner, 'E');
    if ((is_float || accept(scanner, 'F')) && !scan_exponent(scanner, &exponent))
        return false;
    if (accept(scanner, 'B') && (!scan_mantissa(&again, BINARY, 0, constant) || again.at != mantissa_end)) {
        scanner->at--;
        return false;
    }
    apply_exponent(&constant->value, exponent);
    constant->places -= is_float ? 0 : exponent;
    constant->is_float = is_float;
    constant->is_imaginary = accept(scanner, 'I');
    return true;
}

static bool scan_end(struct scanner *scanner)
{
    uint32_t end = scanner->at;
    skip_blanks(scanner);
    if (at_end(scanner))
        return true;
    scanner->at = end;
    return false;
}

/* A field of blanks has its fault at the start, so that ONCHAR = '0' mends it. */
static bool scan_start(struct scanner *scanner)
{
    skip_blanks(scanner);
    if (!at_end(scanner))
        return true;
    scanner->at = 0;
    return false;
}

/* arithmetic: constant | real-constant sign imaginary-constant */
bool scan_arithmetic(struct scanner *scanner, struct number part[2])
{
    part[0] = part[1] = number_of_integer(0);
    struct scanned_constant constant;
    if (scanner->length == 0)
        return true;
    if (!scan_start(scanner) || !scan_constant(scanner, &constant))
        return false;
    part[constant.is_imaginary] = constant.value;
    if (!constant.is_imaginary && at_sign(scanner)) {
        struct scanner rest = *scanner;
        if (!scan_constant(&rest, &constant) || !constant.is_imaginary)
            return false;
        part[1] = constant.value;
        *scanner = rest;
    }
    return scan_end(scanner);
}

bool scan_fixed_field(struct scanner *scanner, int places, struct scanned_constant *constant)
{
    *constant = (struct scanned_constant){ .value = number_of_integer(0) };
    if (!scan_start(scanner))
        return true;
    if (!scan_mantissa(scanner, DECIMAL, places, constant))
        return false;
    apply_exponent(&constant->value, 0);
    return scan_end(scanner);
}

/* The E may be left out before a signed exponent. */
bool scan_float_field(struct scanner *scanner, int places, struct scanned_constant *constant)
{
    int exponent = 0;
    if (!scan_start(scanner) || !scan_mantissa(scanner, DECIMAL, places, constant))
        return false;
    if ((accept(scanner, 'E') || at_sign(scanner)) && !scan_exponent(scanner, &exponent))
        return false;
    apply_exponent(&constant->value, exponent);
    constant->is_float = true;
    return scan_end(scanner);
}

/* Picture specifications: from their text to the internal form of ded.h, with the rules on what may stand where. */
#include "library/conversion/picture.h"

#include <ctype.h>
#include <string.h>

#include "library/abi/linkage.h"

enum { EXPONENT_DIGITS_LIMIT = 4 };
enum { STERLING_EXTRA_DIGITS = 3 }; /* the value is in pence, and a pound has 240 */

/* The picture characters, with repetition factors expanded. C stands for CR and D for DB. */
struct expansion {
    char letter[STRING_LENGTH_LIMIT + 1];
    size_t length;
    bool is_scaled;
    int scaling;
};

struct reader {
    const char *at, *end;
};

static bool accept(struct reader *reader, char wanted)
{
    bool matches = reader->at < reader->end && toupper((unsigned char)*reader->at) == wanted;
    reader->at += matches;
    return matches;
}

/* digits ) */
static bool read_count(struct reader *reader, int *count)
{
    const char *start = reader->at;
    for (*count = 0; reader->at < reader->end && isdigit((unsigned char)*reader->at); reader->at++)
        if (*count <= STRING_LENGTH_LIMIT)
            *count = *count * 10 + *reader->at - '0';
    return reader->at > start && accept(reader, ')');
}

/* F ( [sign] digits ) */
static bool read_scaling(struct reader *reader, struct expansion *expansion, struct problem *problem)
{
    bool opened = accept(reader, '('), negative = !accept(reader, '+') && accept(reader, '-');
    if (!opened || !read_count(reader, &expansion->scaling))
        return problem_set(problem, "F in a picture takes an integer in parentheses, as in F(-2)");
    expansion->is_scaled = true;
    expansion->scaling *= negative ? -1 : 1;
    return reader->at == reader->end || problem_set(problem, "the scaling factor must be the last thing in a picture");
}

static bool read_letter(struct reader *reader, char *letter, struct problem *problem)
{
    if (reader->at == reader->end)
        return problem_set(problem, "a repetition factor must be followed by a picture character");
    *letter = (char)toupper((unsigned char)*reader->at++);
    if (*letter == 'C' || *letter == 'D')
        return accept(reader, *letter == 'C' ? 'R' : 'B') ||
               problem_set(problem, "%c can stand in a picture only as part of %s", *letter,
                           *letter == 'C' ? "CR" : "DB");
    if (*letter != '\0' && strchr("9YZ*TIRS+-$,./BVEKGM876PHXA", *letter) != NULL)
        return true;
    if (!isgraph((unsigned char)*letter))
        return problem_set(problem, *letter == ' '
                                        ? "a picture cannot contain a blank; B inserts one"
                                        : "this picture contains a character that is not a picture character");
    return problem_set(problem, "%c is not a picture character", *letter);
}

static bool expand(struct reader reader, struct expansion *expansion, struct problem *problem)
{
    while (reader.at < reader.end) {
        if (accept(&reader, 'F'))
            return read_scaling(&reader, expansion, problem);
        int count = 1;
        char letter = 0;
        if (accept(&reader, '(') && !read_count(&reader, &count))
            return problem_set(problem, "a repetition factor in a picture is an unsigned integer in parentheses");
        if (!read_letter(&reader, &letter, problem))
            return false;
        if (expansion->length + (size_t)count > STRING_LENGTH_LIMIT)
            return problem_set(problem, "a picture can describe only %d characters", STRING_LENGTH_LIMIT);
        memset(expansion->letter + expansion->length, letter, (size_t)count);
        expansion->length += (size_t)count;
    }
    return true;
}

/* A run of picture characters that describes one number. */
struct field {
    const char *letter;
    size_t length;
    char drifting; /* the symbol that occurs more than once, or 0 */
};

static size_t count_of(struct field field, const char *letters)
{
    size_t count = 0;
    for (size_t i = 0; i < field.length; i++)
        count += strchr(letters, field.letter[i]) != NULL;
    return count;
}

static size_t count_letter(struct field field, char letter)
{
    return count_of(field, (char[]){ letter, '\0' });
}

static struct field before(struct field field, size_t at)
{
    return (struct field){ field.letter, at, field.drifting };
}

static struct field after(struct field field, size_t at)
{
    return (struct field){ field.letter + at + 1, field.length - at - 1, field.drifting };
}

/* The code of each letter of a numeric picture, and that of the first symbol of a drifting string. */
static const struct {
    uint8_t plain, drifting;
} letter_codes['Z' + 1] = {
    ['9'] = { PICTURE_DIGIT },
    ['Y'] = { PICTURE_BLANK_ZERO },
    ['Z'] = { PICTURE_SUPPRESSED },
    ['*'] = { PICTURE_ASTERISK },
    ['T'] = { PICTURE_OVERPUNCH },
    ['I'] = { PICTURE_OVERPUNCH_PLUS },
    ['R'] = { PICTURE_OVERPUNCH_MINUS },
    ['S'] = { PICTURE_SIGN, PICTURE_DRIFTING_SIGN },
    ['+'] = { PICTURE_PLUS, PICTURE_DRIFTING_PLUS },
    ['-'] = { PICTURE_MINUS, PICTURE_DRIFTING_MINUS },
    ['$'] = { PICTURE_CURRENCY, PICTURE_DRIFTING_CURRENCY },
    ['C'] = { PICTURE_CREDIT },
    ['D'] = { PICTURE_DEBIT },
    [','] = { PICTURE_COMMA },
    ['.'] = { PICTURE_PERIOD },
    ['/'] = { PICTURE_SLASH },
    ['B'] = { PICTURE_BLANK },
    ['V'] = { PICTURE_POINT },
    ['E'] = { PICTURE_EXPONENT },
    ['K'] = { PICTURE_HIDDEN_EXPONENT },
    ['G'] = { PICTURE_STERLING },
    ['M'] = { PICTURE_NEXT_UNIT },
    ['8'] = { PICTURE_BSI_SHILLINGS },
    ['7'] = { PICTURE_BSI_PENCE },
    ['6'] = { PICTURE_IBM_PENCE },
    ['P'] = { PICTURE_PENCE_MARK },
    ['H'] = { PICTURE_SHILLINGS_MARK },
};

static uint8_t code_of(struct field field, size_t at)
{
    size_t letter = (size_t)field.letter[at];
    if (field.letter[at] != field.drifting)
        return letter_codes[letter].plain;
    bool is_first = count_letter(before(field, at), field.drifting) == 0;
    return is_first ? letter_codes[letter].drifting : PICTURE_DRIFTING_DIGIT;
}

static int digits_between(struct field field, size_t start, size_t end)
{
    int digits = 0;
    for (size_t at = start; at < end; at++)
        digits += picture_code_table[code_of(field, at)].digits;
    return digits;
}

static bool find_drifting(struct field *field, struct problem *problem)
{
    for (const char *symbol = "S+-$"; *symbol != '\0'; symbol++) {
        if (count_letter(*field, *symbol) < 2)
            continue;
        if (field->drifting != 0)
            return problem_set(problem, "%c and %c cannot both drift in one field of a picture", field->drifting,
                               *symbol);
        field->drifting = *symbol;
    }
    return true;
}

static bool check_counts(struct field field, struct problem *problem)
{
    size_t signs = count_of(field, "S+-CDTIR");
    if (field.drifting != 0 && field.drifting != '$')
        signs -= count_letter(field, field.drifting) - 1;
    if (signs > 1)
        return problem_set(problem, "a field of a picture can show its sign in only one way");
    if ((count_letter(field, 'Z') != 0) + (count_letter(field, '*') != 0) + (field.drifting != 0) > 1 &&
        count_letter(field, 'G') == 0)
        return problem_set(problem, "a field of a picture can have only one of Z, * and a drifting string");
    if (count_letter(field, 'V') > 1)
        return problem_set(problem, "a picture can have only one V");
    return digits_between(field, 0, field.length) != 0 ||
           problem_set(problem, "each field of a numeric picture needs a digit position");
}

static bool check_place(struct field field, size_t at, struct problem *problem)
{
    char letter = field.letter[at];
    bool digits_before = digits_between(field, 0, at) != 0, digits_after = digits_between(field, at, field.length) != 0;
    if (letter == 'Z' || letter == '*' || letter == field.drifting) {
        if (count_of(before(field, at), count_letter(field, 'G') != 0 ? "9TIR876" : "9TIRY") != 0)
            return problem_set(problem, "%s%c cannot stand to the right of 9, T, I, R or Y in a picture",
                               letter == field.drifting ? "a drifting " : "", letter);
        if (count_letter(before(field, at), 'V') != 0 && count_of(after(field, at), "9TIRY") != 0)
            return problem_set(problem, "if %c follows V in a picture, every digit position must be %c", letter,
                               letter);
    } else if (strchr("S+-$", letter) != NULL && digits_before && digits_after) {
        return problem_set(problem, "a single %c must stand to the left or the right of all digit positions", letter);
    } else if ((letter == 'C' || letter == 'D') && digits_after) {
        return problem_set(problem, "CR and DB must stand to the right of all digit positions");
    }
    return true;
}

static bool translate_field(struct field *field, uint8_t *codes, struct problem *problem)
{
    if (!find_drifting(field, problem) || !check_counts(*field, problem))
        return false;
    for (size_t at = 0; at < field->length; at++) {
        if (!check_place(*field, at, problem))
            return false;
        codes[at] = code_of(*field, at);
    }
    return true;
}

static int fraction_digits(struct field field)
{
    const char *point = memchr(field.letter, 'V', field.length);
    return point == NULL ? 0 : digits_between(field, (size_t)(point - field.letter), field.length);
}

static bool set_precision(struct data_type *type, int precision, int scale, struct problem *problem)
{
    int limit = type->kind == DATA_FLOAT_PICTURE ? FLOAT_DECIMAL_LIMIT : FIXED_DECIMAL_LIMIT;
    if (precision > limit)
        return problem_set(problem, "this picture has %d digits, but can have only %d", precision, limit);
    if (scale < SCALE_LOWEST || scale > SCALE_HIGHEST)
        return problem_set(problem, "the scale factor of a picture must be from %d to %d", SCALE_LOWEST, SCALE_HIGHEST);
    type->precision = (uint8_t)precision;
    type->scale = (int16_t)scale;
    return true;
}

/* Shillings and pence each take two digit positions, or one of their own `single` letters. */
static bool is_small_unit(struct field field, size_t start, size_t end, const char *single)
{
    struct field unit = { field.letter + start, end - start, 0 };
    size_t special = count_of(unit, "876");
    return special == count_of(unit, single) && digits_between(field, start, end) == (special != 0 ? 1 : 2);
}

/* sterling: G [editing] M pounds M [separators] shillings M [separators] pence [V fraction] [editing] */
static bool translate_sterling(struct field field, uint8_t *codes, struct data_type *type, struct problem *problem)
{
    if (field.letter[0] != 'G' || count_letter(field, 'G') != 1 || count_letter(field, 'M') != 3)
        return problem_set(problem, "G, M, 6, 7, 8, P and H belong in a sterling picture, which starts with G and has "
                                    "an M before each of the pounds, the shillings and the pence");
    if (!translate_field(&field, codes, problem))
        return false;
    size_t pounds = strcspn(field.letter, "M"), point = strcspn(field.letter, "V");
    size_t shillings = pounds + 1 + strcspn(field.letter + pounds + 1, "M");
    size_t pence = shillings + 1 + strcspn(field.letter + shillings + 1, "M");
    int pound_digits = digits_between(field, pounds, shillings), fraction = fraction_digits(field);
    if (point < pence || pound_digits == 0 || digits_between(field, 0, pounds) != 0 ||
        count_of(before(field, shillings), "876") != 0 || count_of(after(field, point - 1), "876") != 0 ||
        !is_small_unit(field, shillings, pence, "8") || !is_small_unit(field, pence, point, "76"))
        return problem_set(problem, "a sterling picture needs digits for the pounds, two digits or 8 for the "
                                    "shillings, and two digits, 7 or 6 for the pence");
    return set_precision(type, pound_digits + STERLING_EXTRA_DIGITS + fraction, fraction, problem);
}

static bool translate_float(struct field whole, uint8_t *codes, struct data_type *type, struct problem *problem)
{
    size_t split = strcspn(whole.letter, "EK");
    struct field mantissa = before(whole, split), exponent = after(whole, split);
    type->kind = DATA_FLOAT_PICTURE;
    if (count_of(exponent, "EKV$") != 0)
        return problem_set(problem, "the exponent of a picture cannot contain E, K, V or $");
    if (count_of(whole, "CD") != 0)
        return problem_set(problem, "a floating-point picture cannot contain CR or DB");
    codes[split] = code_of(whole, split);
    if (!translate_field(&mantissa, codes, problem) || !translate_field(&exponent, codes + split + 1, problem))
        return false;
    if (digits_between(exponent, 0, exponent.length) > EXPONENT_DIGITS_LIMIT)
        return problem_set(problem, "the exponent of a picture can have only %d digits", EXPONENT_DIGITS_LIMIT);
    return set_precision(type, digits_between(mantissa, 0, split), fraction_digits(mantissa), problem);
}

static bool translate_numeric(const struct expansion *expansion, uint8_t *codes, struct data_type *type,
                              struct problem *problem)
{
    struct field whole = { expansion->letter, expansion->length, 0 };
    bool is_float = count_of(whole, "EK") != 0, is_sterling = count_of(whole, "GM876PH") != 0;
    type->kind = DATA_FIXED_PICTURE;
    if (whole.length + count_of(whole, "CD") > NUMERIC_PICTURE_LIMIT)
        return problem_set(problem, "a numeric picture can have only %d characters", NUMERIC_PICTURE_LIMIT);
    if (is_float + is_sterling + expansion->is_scaled > 1)
        return problem_set(problem, "a picture can have only one of an exponent, a scaling factor and sterling fields");
    if (is_sterling)
        return translate_sterling(whole, codes, type, problem);
    if (is_float)
        return translate_float(whole, codes, type, problem);
    return translate_field(&whole, codes, problem) &&
           set_precision(type, digits_between(whole, 0, whole.length), fraction_digits(whole) - expansion->scaling,
                         problem);
}

static bool translate_character(const struct expansion *expansion, uint8_t *codes, struct data_type *type,
                                struct problem *problem)
{
    type->kind = DATA_CHARACTER_PICTURE;
    if (strspn(expansion->letter, "XA9") != expansion->length || expansion->is_scaled)
        return problem_set(problem, "a picture with A or X can contain only A, X and 9");
    for (size_t i = 0; i < expansion->length; i++)
        codes[i] = expansion->letter[i] == 'X'   ? PICTURE_ANY_CHARACTER
                   : expansion->letter[i] == 'A' ? PICTURE_LETTER_OR_BLANK
                                                 : PICTURE_DIGIT_OR_BLANK;
    return true;
}

bool picture_parse(const char *text, size_t length, struct arena *arena, struct data_type *type,
                   struct problem *problem)
{
    struct expansion expansion = { 0 };
    if (!expand((struct reader){ text, text + length }, &expansion, problem))
        return false;
    if (expansion.length == 0)
        return problem_set(problem, "a picture cannot be empty");

    uint8_t *codes = ARENA_ARRAY(arena, uint8_t, expansion.length);
    *type = (struct data_type){ .code_count = (uint16_t)expansion.length, .codes = codes };
    bool is_character = strpbrk(expansion.letter, "AX") != NULL;
    if (!(is_character ? translate_character : translate_numeric)(&expansion, codes, type, problem))
        return false;
    for (size_t i = 0; i < expansion.length; i++)
        type->field_length += picture_code_table[codes[i]].characters;
    return true;
}

/* A numeric picture has one field, or a mantissa and an exponent. Each field is edited from, and read into, a sign
 * and one digit for each digit position. A sterling field differs only in what its digits are worth. */
#include "library/conversion/editing.h"

#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"

enum { ZONE_PLUS = 0xC0, ZONE_MINUS = 0xD0, ZONE_MASK = 0xF0 };
enum { PENCE_IN_A_SHILLING = 12, SHILLINGS_IN_A_POUND = 20 };

struct field {
    const uint8_t *codes, *end;
};

struct field_value {
    bool negative;
    uint8_t digit[NUMERIC_PICTURE_LIMIT];
};

/* What an editing character shows for a value that is not negative, and for one that is. */
static const struct symbol {
    char plus[3], minus[3];
} symbols[PICTURE_CODE_COUNT] = {
    [PICTURE_DRIFTING_SIGN] = { "+", "-" },  [PICTURE_DRIFTING_PLUS] = { "+", " " },
    [PICTURE_DRIFTING_MINUS] = { " ", "-" }, [PICTURE_DRIFTING_CURRENCY] = { "$", "$" },
    [PICTURE_SIGN] = { "+", "-" },           [PICTURE_PLUS] = { "+", " " },
    [PICTURE_MINUS] = { " ", "-" },          [PICTURE_CURRENCY] = { "$", "$" },
    [PICTURE_CREDIT] = { "  ", "CR" },       [PICTURE_DEBIT] = { "  ", "DB" },
    [PICTURE_COMMA] = { ",", "," },          [PICTURE_PERIOD] = { ".", "." },
    [PICTURE_SLASH] = { "/", "/" },          [PICTURE_BLANK] = { " ", " " },
    [PICTURE_EXPONENT] = { "E", "E" },       [PICTURE_PENCE_MARK] = { "D", "D" },
    [PICTURE_SHILLINGS_MARK] = { "S", "S" },
};

/* The characters for the amounts from 0 up, where one position holds the shillings or the pence. */
static const char *sterling_digits(uint8_t code)
{
    return code == PICTURE_BSI_SHILLINGS ? "0123456789&ABCDEFGHI"
           : code == PICTURE_BSI_PENCE   ? "0123456789&-"
                                         : "0123456789-&";
}

static bool is_suppressible(uint8_t code)
{
    return code == PICTURE_SUPPRESSED || code == PICTURE_ASTERISK || code == PICTURE_DRIFTING_DIGIT;
}

static bool is_overpunch(uint8_t code)
{
    return code >= PICTURE_OVERPUNCH && code <= PICTURE_OVERPUNCH_MINUS;
}

static struct field whole_picture(const struct data_type *type)
{
    return (struct field){ type->codes, type->codes + type->code_count };
}

static bool is_sterling(struct field field)
{
    return field.codes < field.end && *field.codes == PICTURE_STERLING;
}

/* The codes up to the first `stop`, or `other_stop`; `rest` keeps those from there on. */
static struct field take_until(struct field *rest, uint8_t stop, uint8_t other_stop)
{
    struct field taken = { rest->codes, rest->codes };
    while (taken.end < rest->end && *taken.end != stop && *taken.end != other_stop)
        taken.end++;
    rest->codes = taken.end;
    return taken;
}

static struct field take_mantissa(struct field *rest)
{
    return take_until(rest, PICTURE_EXPONENT, PICTURE_HIDDEN_EXPONENT);
}

static struct picture_code_facts measure(struct field field)
{
    struct picture_code_facts total = { 0, 0 };
    for (const uint8_t *code = field.codes; code < field.end; code++) {
        total.digits += picture_code_table[*code].digits;
        total.characters += picture_code_table[*code].characters;
    }
    return total;
}

static bool has_sign(struct field field)
{
    for (const uint8_t *code = field.codes; code < field.end; code++)
        if (is_overpunch(*code) || symbols[*code].plus[0] != symbols[*code].minus[0])
            return true;
    return false;
}

/* Editing */

/* If the value is zero and every digit position can be suppressed, the character that fills the field; otherwise 0. */
static uint8_t total_suppression(struct field field, const uint8_t *digit)
{
    uint8_t fill = EBCDIC_BLANK;
    for (const uint8_t *code = field.codes; code < field.end; code++) {
        if (picture_code_table[*code].digits != 0 && (!is_suppressible(*code) || *digit++ != 0))
            return 0;
        if (*code == PICTURE_ASTERISK)
            fill = to_ebcdic('*');
    }
    return fill;
}

struct editor {
    uint8_t *out;
    uint8_t *drift_place; /* the rightmost suppressed position of a drifting string */
    uint8_t drifting_symbol;
    uint8_t fill; /* what replaces an insertion character: 0 before suppression has begun, and after it has ended */
    bool significant;
};

static inline void start_significance(struct editor *editor)
{
    if (editor->drift_place != NULL)
        *editor->drift_place = editor->drifting_symbol;
    editor->drift_place = NULL;
    editor->fill = 0;
    editor->significant = true;
}

static inline void put_digit(struct editor *editor, int character)
{
    if (!editor->significant)
        start_significance(editor);
    *editor->out++ = (uint8_t)character;
}

static inline void put_suppressed(struct editor *editor, uint8_t fill)
{
    if (editor->drift_place != NULL)
        editor->drift_place = editor->out;
    *editor->out++ = editor->fill = fill;
}

static inline void put_conditional_digit(struct editor *editor, uint8_t digit, uint8_t fill)
{
    if (digit != 0 || editor->significant)
        put_digit(editor, EBCDIC_ZERO + digit);
    else
        put_suppressed(editor, fill);
}

static inline void put_symbol(struct editor *editor, const char *symbol, uint8_t replacement)
{
    for (; *symbol != '\0'; symbol++)
        *editor->out++ = replacement != 0 ? replacement : to_ebcdic(*symbol);
}

static inline void put_insertion(struct editor *editor, const char *symbol, bool suppressible)
{
    if (editor->fill != 0 && suppressible)
        put_suppressed(editor, editor->fill);
    else
        put_symbol(editor, symbol, 0);
}

static inline void start_drifting(struct editor *editor, const char *symbol)
{
    if (editor->significant) {
        put_symbol(editor, symbol, 0);
        return;
    }
    editor->drifting_symbol = to_ebcdic(*symbol);
    editor->drift_place = editor->out;
    put_suppressed(editor, EBCDIC_BLANK);
}

/* Without `suppress`, leading zeros stay: P format input accepts that form too. */
static void edit_field(struct field field, const struct field_value *value, bool suppress, uint8_t *out)
{
    struct editor editor = { .out = out, .significant = !suppress };
    const uint8_t *digit = value->digit;
    bool negative = value->negative, sterling = is_sterling(field);
    uint8_t total_fill = suppress ? total_suppression(field, digit) : 0;
    for (const uint8_t *code = field.codes; code < field.end; code++) {
        const char *symbol = negative ? symbols[*code].minus : symbols[*code].plus;
        switch (*code) {
        case PICTURE_DIGIT: put_digit(&editor, EBCDIC_ZERO + *digit++); break;
        case PICTURE_BLANK_ZERO:
            put_digit(&editor, *digit == 0 ? EBCDIC_BLANK : EBCDIC_ZERO + *digit);
            digit++;
            break;
        case PICTURE_SUPPRESSED:
        case PICTURE_DRIFTING_DIGIT: put_conditional_digit(&editor, *digit++, EBCDIC_BLANK); break;
        case PICTURE_ASTERISK: put_conditional_digit(&editor, *digit++, to_ebcdic('*')); break;
        case PICTURE_OVERPUNCH: put_digit(&editor, (negative ? ZONE_MINUS : ZONE_PLUS) + *digit++); break;
        case PICTURE_OVERPUNCH_PLUS: put_digit(&editor, (negative ? EBCDIC_ZERO : ZONE_PLUS) + *digit++); break;
        case PICTURE_OVERPUNCH_MINUS: put_digit(&editor, (negative ? ZONE_MINUS : EBCDIC_ZERO) + *digit++); break;
        case PICTURE_BSI_SHILLINGS:
        case PICTURE_BSI_PENCE:
        case PICTURE_IBM_PENCE: {
            const char *digits = sterling_digits(*code);
            put_digit(&editor, to_ebcdic(digits[*digit++ % strlen(digits)]));
            break;
        }
        case PICTURE_DRIFTING_SIGN:
        case PICTURE_DRIFTING_PLUS:
        case PICTURE_DRIFTING_MINUS:
        case PICTURE_DRIFTING_CURRENCY: start_drifting(&editor, symbol); break;
        case PICTURE_COMMA: put_insertion(&editor, symbol, true); break;
        case PICTURE_PERIOD:
        case PICTURE_SLASH: put_insertion(&editor, symbol, !sterling); break;
        case PICTURE_POINT:
            if (total_fill == 0)
                start_significance(&editor);
            break;
        case PICTURE_BLANK:
        case PICTURE_EXPONENT:
        case PICTURE_SHILLINGS_MARK: put_symbol(&editor, symbol, 0); break;
        default: put_symbol(&editor, symbol, total_fill); break;
        }
    }
}

/* Returns what is left over. */
static inline uint128 split_digits(uint128 value, uint8_t *digit, unsigned count)
{
    for (; count > 0 && value >> 64 != 0; value /= 10)
        digit[--count] = (uint8_t)(value % 10);
    if (count == 0)
        return value;
    uint64_t low = (uint64_t)value;
    for (; count >= 2; count -= 2, low /= 100) {
        digit[count - 2] = (uint8_t)((unsigned)(low % 100) / 10);
        digit[count - 1] = (uint8_t)((unsigned)(low % 100) % 10);
    }
    if (count == 0)
        return low;
    digit[0] = (uint8_t)(low % 10);
    return low / 10;
}

/* The digit positions of the pounds, the shillings, the whole pence and their fraction. */
struct sterling_layout {
    unsigned pounds, shillings, pence, fraction;
};

static struct sterling_layout sterling_layout(struct field rest)
{
    unsigned count[3];
    take_until(&rest, PICTURE_NEXT_UNIT, PICTURE_NEXT_UNIT);
    for (int unit = 0; unit < 3; unit++) {
        rest.codes += rest.codes < rest.end;
        count[unit] = measure(take_until(&rest, PICTURE_NEXT_UNIT, PICTURE_POINT)).digits;
    }
    return (struct sterling_layout){ count[0], count[1], count[2], measure(rest).digits };
}

/* One position holds the whole amount, even above 9. */
static void split_small_unit(uint128 amount, uint8_t *digit, unsigned count)
{
    if (count == 1)
        *digit = (uint8_t)amount;
    else
        split_digits(amount, digit, count);
}

static uint128 split_sterling(struct field field, uint128 value, uint8_t *digit)
{
    struct sterling_layout layout = sterling_layout(field);
    memset(digit, 0, measure(field).digits);
    uint8_t *shillings = digit + layout.pounds, *pence = shillings + layout.shillings;
    value = split_digits(value, pence + layout.pence, layout.fraction);
    split_small_unit(value % PENCE_IN_A_SHILLING, pence, layout.pence);
    value /= PENCE_IN_A_SHILLING;
    split_small_unit(value % SHILLINGS_IN_A_POUND, shillings, layout.shillings);
    return split_digits(value / SHILLINGS_IN_A_POUND, digit, layout.pounds);
}

/* Returns whether all of the integer could be shown. */
static inline bool edit_integer(struct field field, unsigned digits, uint128 magnitude, bool negative, uint8_t *out)
{
    struct field_value value;
    value.negative = negative;
    uint128 lost = is_sterling(field) ? split_sterling(field, magnitude, value.digit)
                                      : split_digits(magnitude, value.digit, digits);
    edit_field(field, &value, true, out);
    return lost == 0 && (!negative || magnitude == 0 || has_sign(field));
}

/* The first digit of the mantissa is significant, even where it could be suppressed. */
static bool edit_float(const struct data_type *type, uint8_t *out, const struct number *number)
{
    struct field exponent_field = whole_picture(type), mantissa_field = take_mantissa(&exponent_field);
    int exponent = number->magnitude == 0 ? 0 : number_decimal_exponent(number) + 1 - (type->precision - type->scale);
    uint128 mantissa = number_scaled(number, DECIMAL, type->scale - exponent).magnitude;
    bool fits =
        edit_integer(mantissa_field, measure(mantissa_field).digits, mantissa, number_is_below_zero(number), out);
    return edit_integer(exponent_field, measure(exponent_field).digits, number_of_integer(exponent).magnitude,
                        exponent < 0, out + measure(mantissa_field).characters) &&
           fits;
}

struct conversion picture_edit(const struct data_type *type, uint8_t *field, const struct number *number)
{
    if (type->kind == DATA_FLOAT_PICTURE)
        return edit_float(type, field, number) ? CONVERSION_DONE : CONVERSION_SIZE;
    /* The sign is that of the value before it is truncated. */
    struct scaled scaled = number_scaled(number, DECIMAL, type->scale);
    bool fits =
        edit_integer(whole_picture(type), type->precision, scaled.magnitude, number_is_below_zero(number), field);
    return fits && !scaled.too_long ? CONVERSION_DONE : CONVERSION_SIZE;
}

/* Reading */

/* -1 if the character cannot be a digit. */
static inline int read_digit(uint8_t code, uint8_t character)
{
    if (code >= PICTURE_BSI_SHILLINGS) {
        const char *digits = sterling_digits(code), *found = strchr(digits, from_ebcdic(character));
        return found == NULL || *found == '\0' ? -1 : (int)(found - digits);
    }
    if ((character & 0xF) <= 9)
        return character & 0xF; /* a blank or a minus gives 0 */
    return is_suppressible(code) && strchr("*$+", from_ebcdic(character)) != NULL ? 0 : -1;
}

/* A drifting sign may stand in any of several places, so it is sought in the whole field. */
static bool read_sign(uint8_t code, const uint8_t *at, const uint8_t *end)
{
    switch (code) {
    case PICTURE_OVERPUNCH:
    case PICTURE_OVERPUNCH_MINUS: return (*at & ZONE_MASK) == ZONE_MINUS;
    case PICTURE_OVERPUNCH_PLUS: return (*at & ZONE_MASK) == EBCDIC_ZERO;
    case PICTURE_DRIFTING_SIGN:
    case PICTURE_DRIFTING_MINUS:
        while (at < end && *at == EBCDIC_BLANK)
            at++;
        return at < end && *at == to_ebcdic('-');
    case PICTURE_DRIFTING_PLUS: return memchr(at, to_ebcdic('+'), (size_t)(end - at)) == NULL;
    case PICTURE_SIGN:
    case PICTURE_PLUS:
    case PICTURE_MINUS:
    case PICTURE_CREDIT:
    case PICTURE_DEBIT: return *at == to_ebcdic(symbols[code].minus[0]);
    default: return false;
    }
}

/* Returns the number of digits, or -1 if one of them was none; that one is read as 0. */
static int read_field(struct field field, const uint8_t *at, const uint8_t *end, struct field_value *value)
{
    int count = 0;
    bool valid = true;
    value->negative = false;
    for (const uint8_t *code = field.codes; code < field.end; at += picture_code_table[*code++].characters) {
        if (picture_code_table[*code].digits != 0) {
            int digit = read_digit(*code, *at);
            valid &= digit >= 0;
            value->digit[count++] = (uint8_t)(digit < 0 ? 0 : digit);
        }
        if (*code >= PICTURE_OVERPUNCH)
            value->negative |= read_sign(*code, at, end);
    }
    return valid ? count : -1;
}

static uint128 join_digits(uint128 value, const uint8_t *digit, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        value = value * 10 + digit[i];
    return value;
}

static uint128 join_sterling(struct field field, const uint8_t *digit)
{
    struct sterling_layout layout = sterling_layout(field);
    const uint8_t *shillings = digit + layout.pounds, *pence = shillings + layout.shillings;
    uint128 value = join_digits(0, digit, layout.pounds);
    value = value * SHILLINGS_IN_A_POUND + join_digits(0, shillings, layout.shillings);
    value = value * PENCE_IN_A_SHILLING + join_digits(0, pence, layout.pence);
    return join_digits(value, pence + layout.pence, layout.fraction);
}

static bool read_integer(struct field field, const uint8_t *at, unsigned length, struct number *number)
{
    struct field_value value;
    int count = read_field(field, at, at + length, &value);
    if (count < 0)
        return false;
    number->negative = value.negative;
    number->magnitude =
        is_sterling(field) ? join_sterling(field, value.digit) : join_digits(0, value.digit, (unsigned)count);
    return true;
}

bool picture_read(const struct data_type *type, const uint8_t *field, struct number *number)
{
    number->radix = DECIMAL;
    number->exponent = -type->scale;
    if (type->kind == DATA_FIXED_PICTURE)
        return read_integer(whole_picture(type), field, type->field_length, number);

    struct field exponent_field = whole_picture(type), mantissa_field = take_mantissa(&exponent_field);
    unsigned length = measure(mantissa_field).characters;
    struct number exponent;
    if (!read_integer(mantissa_field, field, length, number) ||
        !read_integer(exponent_field, field + length, type->field_length - length, &exponent))
        return false;
    int power = (int)MINIMUM(exponent.magnitude, DECIMAL_EXPONENT_LIMIT);
    number->exponent += exponent.negative ? -power : power;
    return true;
}

/* Checking */

/* The offset of the first character that editing the field's own value again would change; its length if none. */
static uint32_t first_difference(struct field field, const uint8_t *characters, bool suppress)
{
    uint8_t edited[NUMERIC_PICTURE_LIMIT];
    struct field_value value;
    read_field(field, characters, characters + measure(field).characters, &value);
    edit_field(field, &value, suppress, edited);
    uint32_t at = 0;
    for (const uint8_t *code = field.codes; code < field.end; code++)
        for (int i = 0; i < picture_code_table[*code].characters; i++, at++) {
            bool plain_digit_for_plus = *code == PICTURE_OVERPUNCH && characters[at] == (edited[at] | EBCDIC_ZERO);
            if (characters[at] != edited[at] && !plain_digit_for_plus)
                return at;
        }
    return at;
}

static bool check_numeric(const struct data_type *type, const uint8_t *characters, bool zeros_may_show,
                          uint32_t *offset)
{
    struct field fields[2] = { [1] = whole_picture(type) };
    fields[0] = take_mantissa(&fields[1]);
    *offset = 0;
    for (int i = 0; i < 2; i++) {
        uint32_t good = first_difference(fields[i], characters + *offset, true);
        uint32_t good_unsuppressed = zeros_may_show ? first_difference(fields[i], characters + *offset, false) : 0;
        good = MAXIMUM(good, good_unsuppressed);
        *offset += good;
        if (good != measure(fields[i]).characters)
            return false;
    }
    return true;
}

static bool character_suits(uint8_t code, char character)
{
    if (code == PICTURE_ANY_CHARACTER || character == ' ')
        return true;
    if (code == PICTURE_DIGIT_OR_BLANK)
        return character >= '0' && character <= '9';
    return (character >= 'A' && character <= 'Z') || (character >= 'a' && character <= 'z') || character == '#' ||
           character == '@' || character == '$';
}

static bool check(const struct data_type *type, const uint8_t *field, bool zeros_may_show, uint32_t *offset)
{
    if (type->kind != DATA_CHARACTER_PICTURE)
        return check_numeric(type, field, zeros_may_show, offset);
    for (*offset = 0; *offset < type->field_length; ++*offset)
        if (!character_suits(type->codes[*offset], from_ebcdic(field[*offset])))
            return false;
    return true;
}

bool picture_holds(const struct data_type *type, const uint8_t *field, uint32_t *offset)
{
    return check(type, field, false, offset);
}

bool picture_accepts(const struct data_type *type, const uint8_t *field, uint32_t *offset)
{
    return check(type, field, true, offset);
}

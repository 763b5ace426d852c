/* The lexer's reading of arithmetic and string constants. */
#include <stdlib.h>
#include <string.h>

#include "base/codepage.h"
#include "base/graphic.h"
#include "base/text.h"
#include "compiler/syntax/lexer.h"

enum { MOST_DIGITS = 255, LARGEST_EXPONENT = 99999, FULLWORD_DIGITS = 31, MOST_POUND_DIGITS = 13 };
enum { SHILLINGS_IN_A_POUND = 20, PENCE_IN_A_SHILLING = 12 };
enum { LONGEST_QUOTED = 4 * LONGEST_STRING }; /* between the quotes: a hexadecimal graphic takes four digits */

static struct syntax_expression *new_constant(struct lexer *lexer, enum syntax_kind kind)
{
    struct syntax_expression *constant = ARENA_NEW(lexer->arena, struct syntax_expression);
    *constant = (struct syntax_expression){ .kind = kind, .position = lexer->token.position, .depth = 1 };
    if (lexer->token.kind != TOKEN_INVALID)
        lexer->token.kind = TOKEN_CONSTANT;
    return lexer->token.constant = constant;
}

/* Takes the word ahead if it is one of `suffixes`. Any other is a token of its own, as in DO I=1TO 9. */
static const char *take_suffix(struct lexer *lexer, const char *suffixes)
{
    uint32_t length;
    if (!is_letter(lexer_peek(lexer, 0)))
        return "";
    const char *word = lexer_word(lexer, &length);
    if (!word_is_among(word, suffixes))
        return "";
    lexer->at += length;
    return word;
}

/* ---- Numbers ---- */

static const char *written_since_start(const struct lexer *lexer)
{
    char *text = arena_allocate(lexer->arena, lexer->at - lexer->token.start + 1);
    for (uint32_t i = lexer->token.start; i < lexer->at; i++)
        text[i - lexer->token.start] = (char)capital_of(lexer->text->characters.items[i]);
    return text;
}

/* Later compilers allow underscores between digits. */
static int take_digits(struct lexer *lexer, struct text *digits)
{
    int count = 0;
    for (;; lexer->at++) {
        uint32_t character = lexer_peek(lexer, 0);
        if (is_digit(character)) {
            text_add_byte(digits, (int)character);
            count++;
        } else if (character != '_' || !count || !is_digit(lexer_peek(lexer, 1))) {
            return count;
        }
    }
}

/* Two periods are the colon of the 48-character set. */
static bool take_point(struct lexer *lexer)
{
    bool is_point = lexer_peek(lexer, 0) == '.' && lexer_peek(lexer, 1) != '.';
    lexer->at += is_point;
    return is_point;
}

/* Later compilers have S, D and Q in place of E, for the precision of a short, long or extended number. */
static size_t least_precision(uint32_t letter, bool is_binary)
{
    switch (letter) {
    case 'S': return is_binary ? 21 : 6;
    case 'D': return is_binary ? 53 : 16;
    case 'Q': return is_binary ? 109 : 33;
    default: return 0;
    }
}

/* Gives the exponent's letter, or 0 if there is none. */
static uint32_t take_exponent(struct lexer *lexer, int *exponent)
{
    uint32_t letter = capital_of(lexer_peek(lexer, 0));
    bool is_exponent = letter == 'E' || (least_precision(letter, false) && lexer->options->dialect->later_features);
    uint32_t sign = lexer_peek(lexer, 1), first_digit = sign == '+' || sign == '-' ? 2 : 1;
    if (letter == 'E' && repairs_syntax(lexer->options) && !is_letter(sign) &&
        !is_digit(lexer_peek(lexer, first_digit))) {
        lexer->token.complaint = "exponent missing; 0 used (message 8)";
        lexer->at++;
        return letter;
    }
    if (!is_exponent || !is_digit(lexer_peek(lexer, first_digit)))
        return 0;
    for (lexer->at += first_digit; is_digit(lexer_peek(lexer, 0)); lexer->at++)
        if (*exponent <= LARGEST_EXPONENT)
            *exponent = 10 * *exponent + (int)(lexer_peek(lexer, 0) - '0');
    if (*exponent > LARGEST_EXPONENT)
        lexer_reject(lexer, "the exponent of this constant is too large");
    if (sign == '-')
        *exponent = -*exponent;
    return letter;
}

/* pounds.shillings.pence[.fraction]L, of which `digits` holds the first two fields. Its value is in pence. */
static void take_sterling(struct lexer *lexer, struct text *digits, struct number_constant *number)
{
    int pound_digits = (int)digits->length - number->scale;
    unsigned long long shillings = strtoull(text_string(digits) + pound_digits, NULL, 10);
    text_cut(digits, (size_t)pound_digits);
    unsigned long long pounds = strtoull(text_string(digits), NULL, 10);
    text_cut(digits, 0);
    take_point(lexer);
    take_digits(lexer, digits);
    unsigned long long pence = strtoull(text_string(digits), NULL, 10);
    text_cut(digits, 0);
    text_format(digits, "%0*llu", pound_digits + 3,
                (pounds * SHILLINGS_IN_A_POUND + shillings) * PENCE_IN_A_SHILLING + pence);
    number->scale = take_point(lexer) ? take_digits(lexer, digits) : 0;
    if (!*take_suffix(lexer, "L"))
        lexer_reject(lexer, "this constant has two decimal points");
    else if (shillings >= SHILLINGS_IN_A_POUND || pence >= PENCE_IN_A_SHILLING || pound_digits > MOST_POUND_DIGITS)
        lexer_reject(lexer, "a sterling constant has at most 13 digits of pounds, 19 shillings and 11 pence");
}

void lex_number(struct lexer *lexer)
{
    struct text digits = { 0 };
    struct number_constant number = { 0 };
    const char *suffix = "";
    take_digits(lexer, &digits);
    bool has_point = take_point(lexer);
    if (has_point)
        number.scale = take_digits(lexer, &digits);
    if (number.scale && lexer_peek(lexer, 0) == '.' && is_digit(lexer_peek(lexer, 1))) {
        take_sterling(lexer, &digits, &number);
    } else {
        uint32_t letter = take_exponent(lexer, &number.exponent);
        number.is_float = letter != 0;
        suffix = take_suffix(lexer, has_point || number.is_float ? "B I BI" : "B I BI SUB");
        for (; digits.length < least_precision(letter, *suffix == 'B'); number.scale++)
            text_add_byte(&digits, '0');
    }
    number.text = written_since_start(lexer);
    number.digits = arena_string(lexer->arena, digits.bytes, digits.length);
    number.is_binary = *suffix == 'B' && !repairs_syntax(lexer->options);
    if (*suffix == 'B' && !number.is_binary)
        lexer->token.complaint = "binary constants are not supported; decimal used (message 9)";
    number.is_imaginary = strchr(suffix, 'I');
    number.is_integer = !has_point && !number.is_float && !*suffix;
    if (digits.length > MOST_DIGITS)
        lexer_reject(lexer, "this constant has more than %d digits", MOST_DIGITS);
    if (number.is_binary && number.digits[strspn(number.digits, "01")])
        lexer_reject(lexer, "a binary constant has only the digits 0 and 1");
    if (strcmp(suffix, "SUB") == 0)
        new_constant(lexer, SYNTAX_ISUB)->isub =
            digits.length > 4 ? UINT16_MAX : (unsigned)strtoul(number.digits, NULL, 10);
    else
        new_constant(lexer, SYNTAX_NUMBER)->number = number;
    text_release(&digits);
}

/* ---- Strings ---- */

typedef VECTOR(uint32_t) character_list;

static void note_line_end_in_string(struct lexer *lexer, uint32_t padding)
{
    if (lexer->options->margins.left || lexer->options->dialect->numbered_lines || lexer->token.complaint)
        return;
    lexer->token.complaint = padding ? "this string goes on in the next line, so it holds blanks up to column 72; "
                                       "--margins can say otherwise"
                                     : "this string goes on in the next line, with nothing for the line end; "
                                       "--margins can say otherwise";
}

/* Takes what stands between the quotes, where a doubled quote is one. */
static void take_quoted(struct lexer *lexer, character_list *characters)
{
    uint32_t quote = lexer_peek(lexer, 0);
    for (lexer->at++; lexer->at < lexer->text->characters.count; lexer->at++) {
        uint32_t character = lexer_peek(lexer, 0), copies = 1;
        if (character == quote) {
            lexer->at++;
            if (lexer_peek(lexer, 0) != quote)
                return;
        } else if (character >= LINE_END) {
            copies = character - LINE_END;
            character = ' ';
            note_line_end_in_string(lexer, copies);
        }
        for (; copies && characters->count <= LONGEST_QUOTED; copies--)
            VECTOR_PUSH(NULL, characters, character);
    }
    lexer_reject(lexer, "this string has no closing quote");
}

static bool add_graphic(struct text *bytes, uint16_t graphic)
{
    text_add_byte(bytes, graphic >> 8);
    text_add_byte(bytes, graphic & 0xFF);
    return graphic != 0;
}

/* In a mixed string, each run of graphics stands between shift codes. */
static void encode_characters(struct lexer *lexer, const character_list *characters, bool mixed, struct text *bytes)
{
    bool shifted = false;
    for (size_t i = 0; i < characters->count && lexer->token.kind != TOKEN_INVALID; i++) {
        uint32_t character = characters->items[i];
        if (shifted != (character > UINT8_MAX))
            text_add_byte(bytes, (shifted = !shifted) ? SHIFT_OUT : SHIFT_IN);
        if (!shifted)
            text_add_byte(bytes, ebcdic_from_latin1[character]);
        else if (!mixed || !add_graphic(bytes, graphic_encode(character)))
            lexer_reject(lexer, "this string holds %s, which the EBCDIC code page lacks",
                         character_name(lexer->arena, character));
    }
    if (shifted)
        text_add_byte(bytes, SHIFT_IN);
}

static void encode_graphics(struct lexer *lexer, const character_list *characters, struct text *bytes)
{
    for (size_t i = 0; i < characters->count && lexer->token.kind != TOKEN_INVALID; i++) {
        uint32_t character = characters->items[i];
        bool is_narrow = character >= ' ' && character < 0x7F;
        if (!add_graphic(bytes,
                         is_narrow ? graphic_of_ebcdic(ebcdic_from_latin1[character]) : graphic_encode(character)))
            lexer_reject(lexer, "this string holds %s, which has no double-byte code",
                         character_name(lexer->arena, character));
    }
}

/* Adds a byte, 0 or 1, for each bit of digits that are `width` bits wide. */
static void encode_bits(struct lexer *lexer, const character_list *characters, unsigned width, struct text *bits)
{
    static const char *const radix_names[] = { [1] = "a binary", "a base-4", "an octal", "a hexadecimal" };
    VECTOR_EACH (character, characters) {
        uint32_t capital = capital_of(*character);
        uint32_t value = is_digit(capital) ? capital - '0' : capital >= 'A' ? capital - 'A' + 10 : UINT32_MAX;
        if (capital == '_' && lexer->options->dialect->later_features)
            continue;
        if (value >> width) {
            lexer_reject(lexer, "%s is not %s digit", character_name(lexer->arena, *character), radix_names[width]);
            return;
        }
        for (unsigned bit = width; bit--;)
            text_add_byte(bits, (int)(value >> bit & 1));
    }
}

static void encode_hexadecimal(struct lexer *lexer, const character_list *characters, size_t unit, struct text *bytes)
{
    struct text bits = { 0 };
    encode_bits(lexer, characters, 4, &bits);
    if (bits.length % (8 * unit))
        lexer_reject(lexer, "the hexadecimal digits of this constant must come in groups of %zu", 2 * unit);
    for (size_t at = 0; at + 8 <= bits.length; at += 8) {
        int byte = 0;
        for (size_t i = 0; i < 8; i++)
            byte = byte << 1 | bits.bytes[at + i];
        text_add_byte(bytes, byte);
    }
    text_release(&bits);
}

/* 'hex'XN is a FIXED BINARY(31) constant. With the sign bit on, it is the negation of its complement, less one. */
static void make_hexadecimal_number(struct lexer *lexer, const character_list *characters, bool is_signed)
{
    struct text bits = { 0 };
    encode_bits(lexer, characters, 4, &bits);
    bool negative = bits.length == FULLWORD_DIGITS + 1 && bits.bytes[0];
    if (bits.length == 0 || bits.length > FULLWORD_DIGITS + 1 || (negative && !is_signed))
        lexer_reject(lexer, "this hexadecimal number does not fit FIXED BINARY(31)");
    char *digits = arena_allocate(lexer->arena, FULLWORD_DIGITS + 1);
    for (size_t i = 0; i < FULLWORD_DIGITS; i++)
        digits[FULLWORD_DIGITS - 1 - i] = (i < bits.length && bits.bytes[bits.length - 1 - i]) != negative ? '1' : '0';
    text_release(&bits);
    struct syntax_expression *magnitude = new_constant(lexer, SYNTAX_NUMBER);
    magnitude->number =
        (struct number_constant){ arena_format(lexer->arena, "%sB", digits), digits, .is_binary = true };
    if (!negative)
        return;
    struct syntax_expression *one = new_constant(lexer, SYNTAX_NUMBER), *minus = new_constant(lexer, SYNTAX_PREFIX);
    struct syntax_expression *difference = new_constant(lexer, SYNTAX_INFIX);
    one->number = (struct number_constant){ "1B", "1", .is_binary = true };
    minus->operator_kind = OPERATOR_MINUS;
    minus->left = magnitude;
    difference->operator_kind = OPERATOR_SUBTRACT;
    difference->left = minus;
    difference->right = one;
}

static void make_string(struct lexer *lexer, const character_list *characters, const char *suffix)
{
    struct text bytes = { 0 };
    enum string_kind kind = *suffix == 'B'   ? STRING_OF_BITS
                            : *suffix == 'G' ? STRING_OF_GRAPHICS
                                             : STRING_OF_CHARACTERS;
    size_t unit = kind == STRING_OF_GRAPHICS ? 2 : 1;
    if (kind == STRING_OF_BITS)
        encode_bits(lexer, characters, !suffix[1] ? 1 : suffix[1] == 'X' ? 4 : (unsigned)(suffix[1] - '0'), &bytes);
    else if (strchr(suffix, 'X'))
        encode_hexadecimal(lexer, characters, unit, &bytes);
    else if (kind == STRING_OF_GRAPHICS)
        encode_graphics(lexer, characters, &bytes);
    else
        encode_characters(lexer, characters, *suffix == 'M' || lexer->options->graphic, &bytes);
    if (bytes.length > LONGEST_STRING || characters->count > LONGEST_QUOTED)
        lexer_reject(lexer, "this string is longer than the limit of %d", LONGEST_STRING);
    new_constant(lexer, SYNTAX_STRING)->string =
        (struct string_constant){ kind, arena_copy(lexer->arena, bytes.bytes, bytes.length), bytes.length / unit };
    text_release(&bytes);
}

void lex_string(struct lexer *lexer)
{
    character_list characters = { 0 };
    if (lexer_peek(lexer, 0) == '"' && !lexer->options->dialect->later_features)
        lexer_reject(lexer, "strings between double quotes are not part of the dialect %s",
                     lexer->options->dialect->name);
    take_quoted(lexer, &characters);
    const char *suffix = take_suffix(lexer, "B B1 B2 B3 B4 BX X XN XU G GX M E A W WX");
    if (word_is_among(suffix, "A W WX"))
        lexer_reject(lexer, "ASCII and WIDECHAR constants are not supported");
    if (strcmp(suffix, "B") == 0 && repairs_syntax(lexer->options)) {
        lexer->token.complaint = "bit strings are not supported; character used (message 11)";
        suffix = "";
    }
    if (word_is_among(suffix, "XN XU"))
        make_hexadecimal_number(lexer, &characters, suffix[1] == 'N');
    else
        make_string(lexer, &characters, suffix);
    free(characters.items);
}

#include "io/sort/editing.h"

#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "io/sort/expression.h"

enum { PATTERN_LIMIT = 48 };

enum { LEADING_PLUS, LEADING_MINUS, TRAILING_PLUS, TRAILING_MINUS, SIGN_COUNT };

struct editing {
    expression steps;
    enum sort_format target; /* or SORT_UNSTATED, for the pattern */
    char pattern[PATTERN_LIMIT + 1];
    char signs[SIGN_COUNT];
    uint32_t length;
    bool is_statistic;
    sort_number total;
};

/* In a pattern, I is a digit that is blank while it is a leading zero, T one that always shows, and S a sign at either
 * end. A mask has as many groups between its head and its tail as the digits of the number need. The
 * masks are M0 to M26 in order, and their signs are as in SIGNS. */
static const struct mask {
    const char *head, *group, *tail, *signs;
} masks[] = {
    { "", "I", "TS", " - -" },          { "", "T", "TS", " - -" },         { "", "III,", "IIT.TTS", " - -" },
    { "", "III,", "IIT.TTCR", " - -" }, { "S", "III,", "IIT.TT", "+- -" }, { "S", "III,", "IIT.TTS", " ( )" },
    { "", "", "III-TTT-TTTT", " - -" }, { "", "", "TTT-TT-TTTT", " - -" }, { "", "", "IT:TT:TT", " - -" },
    { "", "", "IT/TT/TT", " - -" },     { "", "I", "T", " - -" },          { "", "T", "T", " - -" },
    { "S", "III,", "IIT", " - -" },     { "S", "III.", "IIT", " - -" },    { "S", "III ", "IITS", " ( )" },
    { "", "III ", "IITS", " - -" },     { "S", "III ", "IIT", " - -" },    { "S", "III'", "IIT", " - -" },
    { "S", "III,", "IIT.TT", " - -" },  { "S", "III.", "IIT,TT", " - -" }, { "S", "III ", "IIT,TTS", " ( )" },
    { "", "III ", "IIT,TTS", " - -" },  { "S", "III ", "IIT,TT", " - -" }, { "S", "III'", "IIT.TT", " - -" },
    { "S", "III'", "IIT,TT", " - -" },  { "S", "I", "T", " - -" },         { "S", "T", "T", "+- -" },
};

/* ---- Patterns ---- */

static bool is_digit_place(char character)
{
    return character == 'I' || character == 'T';
}

/* A group's characters stand to the left of the tail, over and over. */
static char mask_character(const struct mask *mask, size_t from_right)
{
    size_t tail = strlen(mask->tail), group = strlen(mask->group);
    return *(from_right < tail ? &mask->tail[tail - 1 - from_right]
                               : &mask->group[group - 1 - (from_right - tail) % group]);
}

/* A mask with no group has a fixed length. Any other has all its T's, and then as much as the digits need. */
static size_t mask_length(const struct mask *mask, unsigned digits)
{
    if (!*mask->group)
        return strlen(mask->tail);
    size_t length = 0;
    for (unsigned places = 0; length < strlen(strchr(mask->tail, 'T')) || places < digits; length++)
        places += is_digit_place(mask_character(mask, length));
    return length;
}

static void set_mask(struct editing *editing, const struct mask *mask)
{
    char *next = stpcpy(editing->pattern, mask->head);
    for (size_t left = mask_length(mask, expression_digits(&editing->steps, editing->is_statistic)); left > 0; left--)
        *next++ = mask_character(mask, left - 1);
    *next = '\0';
    memcpy(editing->signs, mask->signs, SIGN_COUNT);
}

static bool parse_mask(struct scanner *scanner, struct editing *editing)
{
    uint32_t number;
    scanner->at += strlen("M");
    if (!scan_number(scanner, &number) || number >= COUNT_OF(masks))
        return problem_set(scanner->problem, "the edit masks are M0 to M%zu", COUNT_OF(masks) - 1);
    set_mask(editing, &masks[number]);
    return true;
}

/* pattern: ( characters ) | ( 'characters' ) */
static bool parse_pattern(struct scanner *scanner, struct editing *editing)
{
    if (!scan_expect(scanner, "("))
        return false;
    const char *end = scan_accept(scanner, "'") ? "')" : ")";
    size_t length = strcspn(scanner->at, (char[]){ *end, '\0' });
    if (length > PATTERN_LIMIT || strcspn(scanner->at, "IT") >= length)
        return scan_expected(scanner, "a pattern of up to 48 characters, with I or T for each digit");
    *(char *)mempcpy(editing->pattern, scanner->at, length) = '\0';
    scanner->at += length;
    return scan_expect(scanner, end);
}

/* signs: ( [sign] {, [sign]} ), where a sign is a character, which may be in quotes */
static bool parse_signs(struct scanner *scanner, struct editing *editing)
{
    if (!scan_expect(scanner, "("))
        return false;
    for (unsigned i = 0; i < SIGN_COUNT && (i == 0 || scan_accept(scanner, ",")); i++) {
        const char *at = scanner->at;
        if (at[0] == '\'' && at[1] && at[2] == '\'') {
            editing->signs[i] = at[1];
            scanner->at += 3;
        } else if (*at && !strchr(",)", *at)) {
            editing->signs[i] = *scanner->at++;
        }
    }
    return scan_expect(scanner, ")");
}

static bool parse_target(struct scanner *scanner, struct editing *editing)
{
    editing->target = scan_format(scanner);
    return editing->target == SORT_BI || editing->target == SORT_FI || editing->target == SORT_PD ||
           editing->target == SORT_ZD || editing->target == SORT_FS || scan_expected(scanner, "BI, FI, PD, ZD or FS");
}

static uint32_t natural_length(const struct editing *editing)
{
    unsigned digits = expression_digits(&editing->steps, editing->is_statistic);
    switch (editing->target) {
    case SORT_UNSTATED: return (uint32_t)strlen(editing->pattern);
    case SORT_ZD: return digits;
    case SORT_PD: return digits / 2 + 1;
    case SORT_FS: return digits + 1;
    default: return digits <= 9 ? 4 : 8;
    }
}

static bool is_at_mask(const struct scanner *scanner)
{
    return scanner->at[0] == 'M' && scanner->at[1] >= '0' && scanner->at[1] <= '9';
}

static bool is_at_option(struct scanner ahead)
{
    return is_at_mask(&ahead) || scan_accept(&ahead, "EDIT=") || scan_accept(&ahead, "SIGNS=") ||
           scan_accept(&ahead, "LENGTH=") || scan_accept(&ahead, "TO=") || scan_format(&ahead);
}

static bool parse_option(struct scanner *scanner, struct editing *editing)
{
    if (is_at_mask(scanner))
        return parse_mask(scanner, editing);
    if (scan_accept(scanner, "EDIT="))
        return parse_pattern(scanner, editing);
    if (scan_accept(scanner, "SIGNS="))
        return parse_signs(scanner, editing);
    if (scan_accept(scanner, "LENGTH="))
        return scan_length(scanner, PATTERN_LIMIT, &editing->length);
    scan_accept(scanner, "TO=");
    return parse_target(scanner, editing);
}

/* A comma that no option follows is that of the next item. */
static bool parse_options(struct scanner *scanner, struct editing *editing)
{
    for (struct scanner ahead = *scanner; scan_accept(&ahead, ",") && is_at_option(ahead); *scanner = ahead)
        if (!parse_option(&ahead, editing))
            return false;
    editing->length = editing->length ? editing->length : natural_length(editing);
    return true;
}

struct editing *editing_parse(struct scanner *scanner)
{
    struct editing *editing = ARENA_NEW(scanner->arena, struct editing);
    if (!expression_parse(scanner, &editing->steps))
        return NULL;
    set_mask(editing, &masks[0]);
    return parse_options(scanner, editing) ? editing : NULL;
}

/* ---- Statistics ---- */

bool editing_statistic_is_next(const struct scanner *scanner)
{
    struct scanner ahead = *scanner;
    return scan_accept(&ahead, "COUNT") || scan_accept(&ahead, "TOTAL=(") || scan_accept(&ahead, "TOT=(");
}

static bool parse_count(struct scanner *scanner, struct editing *editing)
{
    enum { PLAIN_MASK = 10, PLAIN_LENGTH = 8 };
    bool has_options = scan_accept(scanner, "=(");
    expression_of_constant(scanner->arena, 1, &editing->steps);
    set_mask(editing, &masks[has_options ? 0 : PLAIN_MASK]);
    editing->length = has_options ? 0 : PLAIN_LENGTH;
    return !has_options ||
           (parse_option(scanner, editing) && parse_options(scanner, editing) && scan_expect(scanner, ")"));
}

static bool parse_total(struct scanner *scanner, struct editing *editing)
{
    if (!(scan_accept(scanner, "TOT=(") || scan_expect(scanner, "TOTAL=(")) ||
        !expression_parse_term(scanner, &editing->steps))
        return false;
    set_mask(editing, &masks[0]);
    return parse_options(scanner, editing) && scan_expect(scanner, ")");
}

struct editing *editing_parse_statistic(struct scanner *scanner)
{
    struct editing *editing = ARENA_NEW(scanner->arena, struct editing);
    editing->is_statistic = true;
    bool sound = scan_accept(scanner, "COUNT") ? parse_count(scanner, editing) : parse_total(scanner, editing);
    return sound ? editing : NULL;
}

void editing_accumulate(struct editing *editing, struct image *image)
{
    if (editing->is_statistic)
        expression_add_to(&editing->steps, image, &editing->total);
}

/* ---- Applying ---- */

uint32_t editing_length(const struct editing *editing)
{
    return editing->length;
}

bool editing_is_printable(const struct editing *editing)
{
    return editing->target == SORT_UNSTATED || editing->target == SORT_ZD || editing->target == SORT_FS;
}

/* Puts the digits in, and returns where those that show begin. */
static size_t place_digits(const char *pattern, sort_number magnitude, char *text)
{
    size_t showing = strlen(pattern);
    for (size_t i = showing; i-- > 0;) {
        if (!is_digit_place(pattern[i]))
            continue;
        text[i] = (char)('0' + magnitude % 10);
        magnitude /= 10;
        if (text[i] != '0' || pattern[i] == 'T')
            showing = i;
    }
    const char *point = strchr(pattern, '.');
    bool point_leads = point && point == strrchr(pattern, '.') && point[1] == 'T' && point + 1 == pattern + showing;
    return showing - point_leads;
}

static void place_signs(const struct editing *editing, bool negative, char *text, size_t length)
{
    if (editing->pattern[0] == 'S')
        text[0] = editing->signs[LEADING_PLUS + negative];
    if (editing->pattern[length - 1] == 'S')
        text[length - 1] = editing->signs[TRAILING_PLUS + negative];
    if (!negative && length > 2 && strcmp(editing->pattern + length - 2, "CR") == 0)
        memset(text + length - 2, ' ', 2);
}

/* What stands before the first digit of the pattern floats up to the first that shows. */
static void edit(const struct editing *editing, sort_number value, uint8_t *to)
{
    char text[PATTERN_LIMIT + 1];
    size_t length = strlen(strcpy(text, editing->pattern));
    size_t showing = place_digits(editing->pattern, value < 0 ? -value : value, text);
    size_t floating = showing < length ? MINIMUM(strcspn(editing->pattern, "IT"), showing) : 0;
    place_signs(editing, value < 0, text, length);
    memmove(text + showing - floating, text, floating);
    memset(text, ' ', showing - floating);
    for (size_t i = 1; i <= editing->length; i++)
        to[editing->length - i] = i <= length ? to_ebcdic(text[length - i]) : EBCDIC_BLANK;
}

void editing_apply(const struct editing *editing, struct image *from, uint8_t *to)
{
    sort_number value = editing->is_statistic ? editing->total : expression_value(&editing->steps, from);
    if (editing->target)
        field_store(to, editing->length, editing->target, value);
    else
        edit(editing, value, to);
}

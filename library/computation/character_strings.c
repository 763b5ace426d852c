/* The built-in functions on character strings. */
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "library/abi/entries.h"
#include "library/computation/operand.h"

enum { CHARACTER_COUNT = 256, CASE_DIFFERENCE = 0x40 };

/* Searching */

/* The position of the first occurrence from `at` on, or 0. */
static uint32_t find_string(struct characters text, uint32_t at, struct characters wanted)
{
    if (at >= text.length || wanted.length == 0)
        return 0;
    const uint8_t *found = wanted.length == 1 ? memchr(text.bytes + at, wanted.bytes[0], text.length - at)
                                              : memmem(text.bytes + at, text.length - at, wanted.bytes, wanted.length);
    return found == NULL ? 0 : (uint32_t)(found - text.bytes) + 1;
}

uint32_t entry_index(const uint32_t *argument)
{
    return find_string(guest_characters(argument), argument[4] - 1, guest_characters(argument + 2));
}

/* Occurrences may overlap. */
uint32_t entry_tally(const uint32_t *argument)
{
    struct characters text = guest_characters(argument), wanted = guest_characters(argument + 2);
    uint32_t count = 0;
    for (uint32_t at = 0; (at = find_string(text, at, wanted)) != 0;)
        count++;
    return count;
}

enum direction { LEFTWARD = -1, RIGHTWARD = 1 };

/* The position of the first character, going from `at`, that is in the set or is not; or 0. */
static inline uint32_t find_member(struct characters text, uint32_t at, enum direction direction, struct characters set,
                                   bool is_member)
{
    enum { WORTH_A_TABLE = 4 };
    if (set.length == 1) {
        while (at < text.length && (text.bytes[at] == set.bytes[0]) != is_member)
            at += (uint32_t)direction;
    } else if (text.length < WORTH_A_TABLE) {
        while (at < text.length && (memchr(set.bytes, text.bytes[at], set.length) != NULL) != is_member)
            at += (uint32_t)direction;
    } else {
        bool in_set[CHARACTER_COUNT] = { false };
        for (uint32_t i = 0; i < set.length; i++)
            in_set[set.bytes[i]] = true;
        while (at < text.length && in_set[text.bytes[at]] != is_member)
            at += (uint32_t)direction;
    }
    return at < text.length ? at + 1 : 0;
}

static inline uint32_t find_as_asked(const uint32_t *argument, enum direction direction, bool is_member)
{
    return find_member(guest_characters(argument), argument[4] - 1, direction, guest_characters(argument + 2),
                       is_member);
}

uint32_t entry_verify(const uint32_t *argument)
{
    return find_as_asked(argument, RIGHTWARD, false);
}

uint32_t entry_search(const uint32_t *argument)
{
    return find_as_asked(argument, RIGHTWARD, true);
}

uint32_t entry_verifyr(const uint32_t *argument)
{
    return find_as_asked(argument, LEFTWARD, false);
}

uint32_t entry_searchr(const uint32_t *argument)
{
    return find_as_asked(argument, LEFTWARD, true);
}

static struct characters set_or_blank(const uint32_t *argument)
{
    static const uint8_t blank = EBCDIC_BLANK;
    return argument[0] == 0 ? (struct characters){ &blank, 1 } : guest_characters(argument);
}

uint32_t entry_trim(const uint32_t *argument)
{
    struct characters text = guest_characters(argument);
    uint32_t first = find_member(text, 0, RIGHTWARD, set_or_blank(argument + 2), false);
    uint32_t last = find_member(text, text.length - 1, LEFTWARD, set_or_blank(argument + 4), false);
    return first == 0 || last < first ? 0 : (first - 1) << 16 | (last - first + 1);
}

/* Building */

/* Moves the source to the target, where it can then be changed in place whatever the overlap. */
static uint8_t *move_to_target(const uint32_t *argument, uint32_t *length)
{
    struct characters source = guest_characters(argument + 1);
    *length = source.length;
    return memmove(guest_writable(argument[0], source.length), source.bytes, source.length);
}

/* The replacements are padded with blanks. Where a character has two positions, the leftmost counts. */
uint32_t entry_translate(const uint32_t *argument)
{
    struct characters replacements = guest_characters(argument + 3);
    uint8_t table[CHARACTER_COUNT];
    if (argument[5] == 0) {
        memset(table, EBCDIC_BLANK, sizeof table);
        memcpy(table, replacements.bytes, MINIMUM(replacements.length, sizeof table));
    } else {
        struct characters positions = guest_characters(argument + 5);
        for (int i = 0; i < CHARACTER_COUNT; i++)
            table[i] = (uint8_t)i;
        for (uint32_t i = positions.length; i-- > 0;)
            table[positions.bytes[i]] = i < replacements.length ? replacements.bytes[i] : EBCDIC_BLANK;
    }
    uint32_t length;
    uint8_t *text = move_to_target(argument, &length);
    for (uint32_t i = 0; i < length; i++)
        text[i] = table[text[i]];
    return 0;
}

/* Each step doubles what has been filled. */
uint32_t entry_repeat(const uint32_t *argument)
{
    uint32_t length = string_length(argument[1]);
    uint8_t *target = guest_writable(argument[0], length);
    struct characters source = guest_characters(argument + 2);
    if (source.length <= 1) {
        memset(target, source.length == 1 ? source.bytes[0] : EBCDIC_BLANK, length);
        return 0;
    }
    memmove(target, source.bytes, MINIMUM(source.length, length));
    for (uint32_t filled = source.length; filled < length; filled *= 2)
        memcpy(target + filled, target, MINIMUM(filled, length - filled));
    return 0;
}

/* How much of a difference in length falls on the left. */
static uint32_t share_on_left(enum justification how, uint32_t difference)
{
    switch (how) {
    case JUSTIFY_LEFT: return 0;
    case JUSTIFY_RIGHT: return difference;
    case JUSTIFY_CENTER_LEFT: return difference / 2;
    default: return (difference + 1) / 2;
    }
}

uint32_t entry_justify(const uint32_t *argument)
{
    uint32_t length = string_length(argument[2]);
    uint8_t *target = guest_writable(argument[1], length);
    struct characters source = guest_characters(argument + 3);
    if (source.length >= length) {
        memmove(target, source.bytes + share_on_left(argument[0], source.length - length), length);
        return 0;
    }
    uint32_t left = share_on_left(argument[0], length - source.length);
    memmove(target + left, source.bytes, source.length);
    memset(target, (uint8_t)argument[5], left);
    memset(target + left + source.length, (uint8_t)argument[5], length - left - source.length);
    return 0;
}

uint32_t entry_reverse(const uint32_t *argument)
{
    uint32_t length;
    uint8_t *text = move_to_target(argument, &length);
    for (uint32_t i = 0; i < length / 2; i++) {
        uint8_t first = text[i];
        text[i] = text[length - 1 - i];
        text[length - 1 - i] = first;
    }
    return 0;
}

/* Only the 26 letters of the alphabet have a case. */
static void change_case(const uint32_t *argument, char first, char last, int difference)
{
    uint32_t length;
    uint8_t *text = move_to_target(argument, &length);
    for (uint32_t i = 0; i < length; i++)
        if (from_ebcdic(text[i]) >= first && from_ebcdic(text[i]) <= last)
            text[i] = (uint8_t)(text[i] + difference);
}

uint32_t entry_uppercase(const uint32_t *argument)
{
    change_case(argument, 'a', 'z', CASE_DIFFERENCE);
    return 0;
}

uint32_t entry_lowercase(const uint32_t *argument)
{
    change_case(argument, 'A', 'Z', -CASE_DIFFERENCE);
    return 0;
}

uint32_t entry_hex(const uint32_t *argument)
{
    static const char digits[] = "0123456789ABCDEF";
    uint8_t *text = guest_writable(argument[0], 2 * string_length(argument[2]));
    uint32_t length;
    move_to_target(argument, &length);
    for (size_t i = length; i-- > 0;) {
        uint8_t byte = text[i];
        text[2 * i] = to_ebcdic(digits[byte >> 4]);
        text[2 * i + 1] = to_ebcdic(digits[byte & 0xF]);
    }
    return 0;
}

/* The built-in functions on GRAPHIC and mixed strings. */
#include "library/computation/graphic_strings.h"

#include <string.h>

#include "base/codepage.h"
#include "base/graphic.h"
#include "base/memory.h"
#include "library/abi/entries.h"
#include "library/computation/assign.h"

enum {
    ONCODE_MIXED_STRINGSIZE = 151,
    ONCODE_SHIFT_IN_GRAPHIC = 636,
    ONCODE_MISPLACED_SHIFT = 639,
    ONCODE_NO_SHIFT_IN = 3009,
    ONCODE_BAD_MIXED_STRING = 3010,
    ONCODE_BAD_MPSTR_RULE = 3011,
    ONCODE_GRAPHICS_TOO_LONG = 3013,
};

static bool is_shift(uint8_t byte)
{
    return byte == SHIFT_OUT || byte == SHIFT_IN;
}

/* The offset of the first shift code that is out of place; `length` if there is none. */
static uint32_t misplaced_shift(const uint8_t *mixed, uint32_t length)
{
    bool shifted = false;
    for (uint32_t at = 0; at < length; at++) {
        if (mixed[at] == (shifted ? SHIFT_IN : SHIFT_OUT))
            shifted = !shifted;
        else if (is_shift(mixed[at]) || (shifted && ++at < length && is_shift(mixed[at])))
            return at;
    }
    if (shifted)
        raise_error(ONCODE_NO_SHIFT_IN, "a mixed string ends before its shift-in");
    return length;
}

void assign_mixed_to_graphics(const struct item *target, uint8_t *mixed, uint32_t length)
{
    for (uint32_t at; (at = misplaced_shift(mixed, length)) < length;)
        if (!raise_conversion(ONCODE_MISPLACED_SHIFT, 0, mixed, length, at))
            return;
    uint8_t codes[GRAPHIC_SIZE * GRAPHIC_LENGTH_LIMIT];
    struct item graphics = { .type.kind = DATA_GRAPHIC, .data = codes };
    bool shifted = false;
    for (uint32_t at = 0; at < length; at++) {
        if (is_shift(mixed[at])) {
            shifted = !shifted;
            continue;
        }
        if (graphics.length == GRAPHIC_LENGTH_LIMIT)
            raise_error(ONCODE_GRAPHICS_TOO_LONG, "a GRAPHIC string has at most %d graphics", GRAPHIC_LENGTH_LIMIT);
        store16(codes + GRAPHIC_SIZE * graphics.length++, shifted ? load16(mixed + at) : graphic_of_ebcdic(mixed[at]));
        at += shifted;
    }
    assign(target, &graphics);
}

uint32_t entry_graphic(const uint32_t *argument)
{
    uint8_t copy[STRING_LENGTH_LIMIT];
    struct item target = guest_target_item(argument);
    struct characters mixed = guest_characters(argument + 4);
    assign_mixed_to_graphics(&target, memcpy(copy, mixed.bytes, mixed.length), mixed.length);
    return 0;
}

/* ONSOURCE is characters, and cannot stand for a graphic: there is no way to mend one. */
uint32_t entry_check_graphics(const uint32_t *argument)
{
    struct characters graphics = guest_characters(argument);
    uint32_t at = 0;
    while (at < graphics.length && !is_shift(graphics.bytes[at]))
        at++;
    if (at < graphics.length && raise_conversion(ONCODE_SHIFT_IN_GRAPHIC, 0, NULL, 0, 0))
        raise_error(ONCODE_NO_GRAPHIC_RETRY, "a graphic that holds a shift code cannot be mended");
    return 0;
}

uint32_t mixed_of_graphics(uint8_t mixed[STRING_LENGTH_LIMIT], const struct item *graphics)
{
    uint32_t size = GRAPHIC_SIZE * item_current_length(graphics);
    if (size + 2 > STRING_LENGTH_LIMIT)
        raise_oncode(ONCODE_STRING_TOO_LONG);
    mixed[0] = SHIFT_OUT;
    memcpy(mixed + 1, item_contents(graphics), size);
    mixed[size + 1] = SHIFT_IN;
    return size + 2;
}

/* A run is never left empty. */
uint32_t mixed_part_that_fits(const uint8_t *mixed, uint32_t length, uint32_t room, bool *is_open)
{
    uint32_t kept = 0;
    bool shifted = *is_open = false;
    for (uint32_t at = 0; at < length;) {
        bool opens = !shifted && mixed[at] == SHIFT_OUT, closes = shifted && mixed[at] == SHIFT_IN;
        at = MINIMUM(at + (shifted && !closes ? GRAPHIC_SIZE : 1), length);
        shifted = opens || (shifted && !closes);
        if (at + shifted > room)
            break;
        if (!opens) {
            kept = at;
            *is_open = shifted;
        }
    }
    return kept;
}

/* Cuts between graphics, and pads with blanks. `mixed` is the caller's own copy. */
static void store_mixed(const struct item *target, uint8_t *mixed, uint32_t length)
{
    if (length > target->length) {
        bool is_open;
        length = mixed_part_that_fits(mixed, length, target->length, &is_open);
        if (is_open)
            mixed[length++] = SHIFT_IN;
    }
    struct item part = character_item(mixed, length);
    assign(target, &part);
}

uint32_t entry_graphics_to_mixed(const uint32_t *argument)
{
    uint8_t mixed[STRING_LENGTH_LIMIT];
    struct item target = guest_target_item(argument), graphics = guest_source_item(argument + 4);
    if (graphics.type.kind != DATA_GRAPHIC)
        raise_error(ONCODE_BAD_ARGUMENTS, "the library expected a GRAPHIC string");
    store_mixed(&target, mixed, mixed_of_graphics(mixed, &graphics));
    return 0;
}

uint32_t entry_assign_mixed(const uint32_t *argument)
{
    uint8_t copy[STRING_LENGTH_LIMIT];
    struct item target = guest_target_item(argument);
    struct characters mixed = guest_characters(argument + 4);
    memcpy(copy, mixed.bytes, mixed.length);
    if (mixed.length > target.length)
        raise_condition(&(struct occurrence){ .condition = CONDITION_STRINGSIZE,
                                              .oncode = memchr(copy, SHIFT_OUT, mixed.length) ? ONCODE_MIXED_STRINGSIZE
                                                                                              : ONCODE_STRINGSIZE });
    store_mixed(&target, copy, mixed.length);
    return 0;
}

enum { RULE_VALIDATE = 1, RULE_JOIN = 2 };

static unsigned rules_of(struct characters letters)
{
    unsigned rules = 0;
    for (uint32_t i = 0; i < letters.length; i++) {
        char letter = from_ebcdic(letters.bytes[i]);
        if (!letter || !strchr("VvSs ", letter))
            raise_error(ONCODE_BAD_MPSTR_RULE, "the rules of MPSTR are the letters V and S");
        rules |= strchr("Vv", letter) ? RULE_VALIDATE : strchr("Ss", letter) ? RULE_JOIN : 0;
    }
    if (!rules)
        raise_error(ONCODE_BAD_MPSTR_RULE, "MPSTR needs the rule V or S");
    return rules;
}

uint32_t entry_mpstr(const uint32_t *argument)
{
    uint8_t result[STRING_LENGTH_LIMIT];
    struct item target = guest_target_item(argument);
    struct characters mixed = guest_characters(argument + 4);
    unsigned rules = rules_of(guest_characters(argument + 6));
    if (rules & RULE_VALIDATE && misplaced_shift(mixed.bytes, mixed.length) < mixed.length)
        raise_error(ONCODE_BAD_MIXED_STRING, "a mixed string has a shift code out of place");
    uint32_t length = 0;
    for (uint32_t at = 0; at < mixed.length; at++) {
        if (rules & RULE_JOIN && length > 0 && is_shift(result[length - 1]) && is_shift(mixed.bytes[at]))
            length--;
        else
            result[length++] = mixed.bytes[at];
    }
    store_mixed(&target, result, length);
    return 0;
}

uint32_t entry_graphic_index(const uint32_t *argument)
{
    struct characters text = guest_characters(argument), wanted = guest_characters(argument + 2);
    for (uint32_t at = 0; wanted.length > 0 && at + wanted.length <= text.length; at += GRAPHIC_SIZE)
        if (memcmp(text.bytes + at, wanted.bytes, wanted.length) == 0)
            return at / GRAPHIC_SIZE + 1;
    return 0;
}

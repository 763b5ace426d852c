/* The built-in functions that lead between characters and graphics, which no conversion does by itself. */
#include "base/graphic.h"
#include "compiler/semantics/builtins.h"

static struct library_argument as_target(struct expression *place)
{
    return by_passing(PASS_TARGET, place);
}

struct expression *graphics_to_mixed(struct expression *graphics, struct expression *length)
{
    enum { SHIFT_CODES = 2 };
    struct nest nest = open_sequence();
    graphics = steady_value(graphics);
    if (!length)
        length = word_add(word_multiply(length_of(graphics), make_word(GRAPHIC_SIZE)), make_word(SHIFT_CODES));
    struct expression *result = append_room_for_characters(length);
    append_evaluate(LIBRARY(GRAPHICS_TO_MIXED, type_none, as_target(result), by_passing(PASS_ITEM, graphics)));
    return close_sequence(nest, result);
}

static struct expression *mixed_to_graphics(struct expression *mixed)
{
    int32_t most = mixed->type.length;
    if (most == LENGTH_UNKNOWN || most > GRAPHIC_LENGTH_LIMIT)
        most = GRAPHIC_LENGTH_LIMIT;
    struct nest nest = open_sequence();
    struct expression *result = make_temporary(type_string(TYPE_GRAPHIC, most, true));
    append_evaluate(LIBRARY(GRAPHIC, type_none, as_target(result), by_characters(mixed)));
    return close_sequence(nest, result);
}

static struct expression *without_shift_codes(struct expression *graphics)
{
    struct nest nest = open_sequence();
    graphics = steady_value(graphics);
    append_evaluate(LIBRARY(CHECK_GRAPHICS, type_none, by_characters(graphics)));
    return close_sequence(nest, graphics);
}

static struct expression *graphic(const struct builtin_use *use)
{
    struct expression *string = use->arguments[0];
    string = string->type.kind == TYPE_GRAPHIC ? without_shift_codes(string) : mixed_to_graphics(to_characters(string));
    return use->count > 1 ? fit_string(string, to_fullword(use->arguments[1])) : string;
}

static struct expression *mpstr(const struct builtin_use *use)
{
    struct nest nest = open_sequence();
    struct expression *mixed = steady_value(to_characters(use->arguments[0]));
    struct expression *result =
        append_room_for_characters(use->count > 2 ? to_fullword(use->arguments[2]) : length_of(mixed));
    append_evaluate(LIBRARY(MPSTR, type_none, as_target(result), by_characters(mixed),
                            by_characters(to_characters(use->arguments[1]))));
    return close_sequence(nest, result);
}

const struct builtin graphic_builtins[] = {
    { "GRAPHIC", 1, 2, .elemental = graphic },
    { "MPSTR", 2, 3, .elemental = mpstr },
    { 0 },
};

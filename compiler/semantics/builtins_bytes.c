/* The later built-ins that take storage as plain bytes. */
#include "compiler/semantics/builtins.h"

/* ---- Moving and comparing ---- */

static struct expression *bytes_at(const struct syntax_expression *pointer, struct expression *count)
{
    struct expression *first = refer_through(to_pointer(check_scalar(pointer)), 0, type_fullword);
    return overlay(first, make_word(0), type_of_kind(TYPE_STORAGE), count);
}

static struct expression *byte_count(const struct builtin_use *use)
{
    return save_value(word_max(check_fullword(use->syntax[2]), make_word(0)));
}

static void move_bytes(const struct builtin_use *use)
{
    struct expression *count = byte_count(use);
    append_store(bytes_at(use->syntax[0], count), bytes_at(use->syntax[1], count));
}

static void fill_bytes(const struct builtin_use *use)
{
    struct expression *start = save_value(to_pointer(check_scalar(use->syntax[0])));
    struct expression *filler = save_value(fit_string(check_characters(use->syntax[1]), make_word(1)));
    struct nest loop = open_count(make_word(0), word_subtract(byte_count(use), make_word(1)));
    append_store(refer_through(pointer_add(start, loop.counter), 0, type_string(TYPE_CHARACTER, 1, false)), filler);
    close_nest(loop);
}

static struct expression *allocate_bytes(const struct builtin_use *use)
{
    return LIBRARY(ALLOCATE, type_pointer, by_word(to_fullword(use->arguments[0])));
}

static void free_bytes(const struct builtin_use *use)
{
    append_evaluate(LIBRARY(FREE, type_none, by_word(to_pointer(check_scalar(use->syntax[0])))));
}

static struct expression *characters_at(struct expression *pointer, struct expression *count)
{
    struct expression *first = refer_through(save_value(to_pointer(pointer)), 0, type_fullword);
    return overlay(first, make_word(0), type_string(TYPE_CHARACTER, LENGTH_UNKNOWN, false), count);
}

static struct expression *compare_bytes(const struct builtin_use *use)
{
    struct nest sequence = open_sequence();
    struct expression *result = make_temporary(type_fullword), *one = make_word(1), *at = make_temporary(type_fullword);
    struct expression *count = save_value(to_fullword(use->arguments[2]));
    struct expression *left = characters_at(use->arguments[0], one), *right = characters_at(use->arguments[1], one);
    append_store(result, make_word(0));
    append_store(at, make_word(0));
    struct nest loop = open_loop(both(WORD_TEST(LESS, at, count), WORD_TEST(EQUAL, result, make_word(0))));
    left = overlay(left, at, left->type, one);
    right = overlay(right, at, right->type, one);
    append_assignment(result, apply_infix(OPERATOR_SUBTRACT, apply_infix(OPERATOR_GREATER, left, right),
                                          apply_infix(OPERATOR_LESS, left, right)));
    append_store(at, word_add(at, one));
    close_nest(loop);
    return close_sequence(sequence, result);
}

/* ---- Hexadecimal ---- */

/* Appends a copy of the value, and gives its bytes as characters. A bit string is padded with zeros to whole bytes. */
static struct expression *append_bytes_of(struct expression *value)
{
    struct type characters = type_string(TYPE_CHARACTER, LENGTH_UNKNOWN, false);
    if (value->type.kind == TYPE_CHARACTER)
        return steady_value(value);
    if (value->type.kind == TYPE_GRAPHIC) {
        value = steady_value(value);
        struct expression *graphics = append_room_for_string(TYPE_GRAPHIC, length_of(value));
        append_store(graphics, value);
        return overlay(graphics, make_word(0), characters,
                       word_multiply(length_of(graphics), make_word(type_unit(value->type))));
    }
    if (value->type.kind == TYPE_BIT) {
        value = steady_value(value);
        struct expression *bits = append_room_for_string(TYPE_BIT, word_round_up(length_of(value), 8));
        append_store(bits, value);
        return overlay(bits, make_word(0), characters, word_divide(length_of(bits), make_word(8)));
    }
    if (type_is_stateful(value->type))
        return complain("HEX cannot show %s", describe_type(value->type));
    struct expression *stored = make_temporary(value->type);
    append_store(stored, value);
    return overlay(stored, make_word(0), characters, make_word(type_size(value->type)));
}

/* Puts the separator after every eight digits but the last. */
static struct expression *append_groups(struct expression *digits, struct expression *separator)
{
    enum { GROUP = 8 };
    struct expression *length = save_value(length_of(digits)), *group = make_word(GROUP);
    struct expression *gaps =
        save_value(word_divide(word_max(word_subtract(length, make_word(1)), make_word(0)), group));
    struct expression *result = append_room_for_characters(word_add(length, gaps));
    separator = save_value(to_characters(separator));
    struct nest loop = open_count(make_word(0), gaps);
    struct expression *from = word_multiply(loop.counter, group),
                      *to = word_multiply(loop.counter, make_word(GROUP + 1));
    struct expression *count = save_value(word_min(group, word_subtract(length, from)));
    append_store(overlay(result, to, result->type, count), overlay(digits, from, digits->type, count));
    struct nest between = open_if(WORD_TEST(LESS, loop.counter, gaps));
    append_store(overlay(result, word_add(to, group), result->type, make_word(1)), separator);
    close_nest(between);
    close_nest(loop);
    return result;
}

static struct expression *append_hexadecimal(struct expression *bytes, struct expression *separator)
{
    struct expression *digits = append_room_for_characters(word_multiply(length_of(bytes), make_word(2)));
    append_evaluate(LIBRARY(HEX, type_none, by_address(digits), by_characters(bytes)));
    return separator ? append_groups(digits, separator) : digits;
}

static struct expression *hex_of_scalar(const void *detail, struct expression **arguments, size_t count)
{
    (void)detail;
    struct nest nest = open_sequence();
    return close_sequence(nest, append_hexadecimal(append_bytes_of(arguments[0]), count > 1 ? arguments[1] : NULL));
}

/* Of an array, it is an array; of a structure, one string. */
static const struct operand *hex(const struct builtin_use *use)
{
    const struct operand *operands[] = { check_operand(use->syntax[0]),
                                         use->count > 1 ? check_operand(use->syntax[1]) : NULL };
    const struct view *view = operands[0]->view;
    if (view && operands[0]->structure && !operands[0]->rank)
        operands[0] =
            scalar_operand(view_as(view, type_string(TYPE_CHARACTER, LENGTH_UNKNOWN, false), view_size(view)));
    return elemental_operand(hex_of_scalar, NULL, operands, use->count);
}

static struct expression *hex_image(const struct builtin_use *use)
{
    struct nest nest = open_sequence();
    struct expression *count = save_value(word_max(to_fullword(use->arguments[1]), make_word(0)));
    return close_sequence(nest, append_hexadecimal(characters_at(use->arguments[0], count), builtin_argument(use, 2)));
}

const struct builtin byte_builtins[] = {
    { "ALLOCATE ALLOC", 1, 1, allocate_bytes, .is_later = true },
    { "PLIFREE", 1, 1, .subroutine = free_bytes, .is_later = true },
    { "PLIMOVE", 3, 3, .subroutine = move_bytes, .is_later = true },
    { "PLIFILL", 3, 3, .subroutine = fill_bytes, .is_later = true },
    { "COMPARE", 3, 3, compare_bytes, .is_later = true },
    { "HEX", 1, 2, .general = hex, .is_later = true },
    { "HEXIMAGE", 2, 3, hex_image, .is_later = true },
    { 0 },
};

/* The later built-in functions that cut and edit character strings. */
#include "compiler/semantics/builtins.h"

static struct expression *make_trim(const struct builtin_use *use, struct expression *leading,
                                    struct expression *trailing)
{
    struct expression *string = to_characters(use->arguments[0]);
    return OPERATION(TRIM, type_string(TYPE_CHARACTER, string->type.length, true), string, leading, trailing);
}

static struct expression *trim(const struct builtin_use *use)
{
    return make_trim(use, builtin_characters(use, 1, make_text(" ")), builtin_characters(use, 2, make_text(" ")));
}

static struct expression *trim_left(const struct builtin_use *use)
{
    return make_trim(use, builtin_characters(use, 1, make_text(" ")), make_text(""));
}

static struct expression *trim_right(const struct builtin_use *use)
{
    return make_trim(use, make_text(""), builtin_characters(use, 1, make_text(" ")));
}

/* The characters from `start` up to, but without, `end`. */
static struct expression *stretch(struct expression *string, struct expression *start, struct expression *end)
{
    return OPERATION(SUBSTR, type_string(TYPE_CHARACTER, LENGTH_UNKNOWN, false), string, start,
                     word_subtract(end, start));
}

static struct expression *index_from(struct expression *string, struct expression *wanted, struct expression *start)
{
    return LIBRARY(INDEX, type_fullword, by_characters(string), by_characters(wanted), by_word(start));
}

/* INDEXR(x, y) is the place of the last y in x. */
static struct expression *index_from_right(const struct builtin_use *use)
{
    struct nest sequence = open_sequence();
    struct expression *string = steady_value(to_characters(use->arguments[0])), *one = make_word(1);
    struct expression *wanted = steady_value(to_characters(use->arguments[1]));
    struct expression *last = make_temporary(type_fullword), *next = make_temporary(type_fullword);
    append_store(last, make_word(0));
    append_store(next, index_from(string, wanted, one));
    struct nest loop = open_loop(WORD_TEST(GREATER, next, make_word(0)));
    append_store(last, next);
    append_store(next, index_from(string, wanted, word_add(next, one)));
    close_nest(loop);
    return close_sequence(sequence, last);
}

static void append_piece(struct expression *whole, struct expression *piece)
{
    struct expression *length = word_add(length_of(whole), length_of(piece));
    append_raise_if(WORD_TEST(GREATER, length, make_word(STRING_LENGTH_LIMIT)), ONCODE_STRING_TOO_LONG);
    append_store(whole, apply_infix(OPERATOR_CONCATENATE, whole, piece));
}

static struct expression *word_or_one(const struct builtin_use *use, size_t index)
{
    struct expression *word = make_temporary(type_fullword);
    append_assignment(word, index < use->count ? use->arguments[index] : make_word(1));
    return word;
}

/* REPLACE(x, from, to, n, i) changes the first i occurrences from position n on; all of them if i is 0. */
static struct expression *replace(const struct builtin_use *use)
{
    struct nest sequence = open_sequence();
    struct expression *string = steady_value(to_characters(use->arguments[0])), *one = make_word(1);
    struct expression *from = steady_value(to_characters(use->arguments[1]));
    struct expression *to = steady_value(to_characters(use->arguments[2]));
    struct expression *found = word_or_one(use, 3), *left = word_or_one(use, 4), *rest = make_temporary(type_fullword);
    struct expression *result = make_temporary(type_string(TYPE_CHARACTER, STRING_LENGTH_LIMIT, true));
    append_store(result, make_text(""));
    append_store(rest, one);
    append_store(found, index_from(string, from, found));
    struct nest loop = open_loop(WORD_TEST(GREATER, found, make_word(0)));
    append_piece(result, stretch(string, rest, found));
    append_piece(result, to);
    append_store(rest, word_add(found, length_of(from)));
    append_store(left, word_subtract(left, one));
    append_store(found, OPERATION(CHOOSE, type_fullword, WORD_TEST(EQUAL, left, make_word(0)), make_word(0),
                                  index_from(string, from, rest)));
    close_nest(loop);
    append_piece(result, stretch(string, rest, word_add(length_of(string), one)));
    return close_sequence(sequence, result);
}

const struct builtin editing_builtins[] = {
    { "TRIM", 1, 3, trim, .is_later = true },        { "LTRIM", 1, 2, trim_left, .is_later = true },
    { "RTRIM", 1, 2, trim_right, .is_later = true }, { "INDEXR", 2, 2, index_from_right, .is_later = true },
    { "REPLACE", 3, 5, replace, .is_later = true },  { 0 },
};

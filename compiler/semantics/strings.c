/* The lengths of strings, and room for those that are computed. */
#include "compiler/semantics/checker.h"
#include "library/abi/linkage.h"

struct expression *length_of(struct expression *string)
{
    if (is_wrong(string))
        return string;
    if (!string->type.is_varying && string->kind == EXPRESSION_REFERENCE)
        return string->reference.length;
    if (!string->type.is_varying && string->type.length != LENGTH_UNKNOWN && !has_effects(string))
        return make_word(string->type.length);
    return OPERATION(LENGTH, type_fullword, string);
}

struct type type_of_longer(struct type left, struct type right)
{
    bool is_known = left.length != LENGTH_UNKNOWN && right.length != LENGTH_UNKNOWN;
    return type_string(left.kind, is_known ? MAXIMUM(left.length, right.length) : LENGTH_UNKNOWN,
                       left.is_varying || right.is_varying);
}

int32_t length_if_known(const struct expression *length)
{
    int64_t value;
    if (!expression_is_integer(length, &value) || value > STRING_LENGTH_LIMIT)
        return LENGTH_UNKNOWN;
    return value > 0 ? (int32_t)value : 0;
}

struct expression *append_room_for_string(enum type_kind kind, struct expression *length)
{
    struct type type = type_string(kind, length_if_known(length), false);
    if (type.length != LENGTH_UNKNOWN && type.length <= type_length_limit(kind))
        return make_temporary(type);
    length = save_value(word_max(length, make_word(0)));
    append_raise_if(WORD_TEST(GREATER, length, make_word(type_length_limit(kind))), ONCODE_STRING_TOO_LONG);
    struct expression *size = word_multiply(length, make_word(type_unit(type)));
    return overlay(refer_through(append_reserve(size), 0, type_halfword), make_word(0), type, length);
}

struct expression *append_room_for_characters(struct expression *length)
{
    return append_room_for_string(TYPE_CHARACTER, length);
}

struct expression *fit_string(struct expression *string, struct expression *length)
{
    if (is_wrong(string) || is_wrong(length))
        return make_wrong();
    int32_t known = length_if_known(length);
    if (known != LENGTH_UNKNOWN && known == string->type.length && !string->type.is_varying)
        return string;
    if (known != LENGTH_UNKNOWN && is_constant(string)) {
        struct expression *fitted = make_expression(EXPRESSION_CONSTANT, type_string(string->type.kind, known, false));
        uint8_t *bytes = NEW_ARRAY(uint8_t, type_size(fitted->type) + 1);
        fitted->constant.bytes = bytes;
        if (constant_store(string, fitted->type, bytes, 0))
            return fitted;
    }
    struct nest nest = open_sequence();
    struct expression *result = append_room_for_string(string->type.kind, length);
    append_store(result, string);
    return close_sequence(nest, result);
}

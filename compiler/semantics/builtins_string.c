/* The built-in functions and pseudo-variables of strings. */
#include <string.h>

#include "base/codepage.h"
#include "compiler/semantics/builtins.h"
#include "library/conversion/picture.h"

enum { CHARACTER_COUNT = 256 };

static struct type type_like(const struct expression *string)
{
    return type_string(string->type.kind, string->type.length, string->type.is_varying);
}

/* ---- Substrings and lengths ---- */

/* STRINGRANGE may cut a substring short, so under it no length is known. */
static struct expression *make_substr(struct expression *string, struct expression *start, struct expression *length)
{
    struct type type = type_string(string->type.kind, LENGTH_UNKNOWN, false);
    bool has_known_end = !string->type.is_varying && string->type.length != LENGTH_UNKNOWN;
    if (!(checker->at.enabled & CONDITION_BIT(CONDITION_STRINGRANGE)) && (length || has_known_end))
        type.length = length_if_known(length ? length : word_subtract(make_word(string->type.length + 1), start));
    return make_operation(OPERATION_SUBSTR, type, length ? 3 : 2, (struct expression *[]){ string, start, length });
}

static struct expression *substring_of(const struct builtin_use *use, struct expression *string)
{
    return make_substr(string, to_fullword(use->arguments[1]), use->count > 2 ? to_fullword(use->arguments[2]) : NULL);
}

static struct expression *substr(const struct builtin_use *use)
{
    return fold(substring_of(use, to_string_or_graphics(use->arguments[0])));
}

static struct expression *as_characters(struct expression *place)
{
    if (place->type.kind != TYPE_PICTURE || place->kind != EXPRESSION_REFERENCE)
        return place;
    return overlay(place, make_word(0), type_string(TYPE_CHARACTER, type_size(place->type), false), NULL);
}

static struct expression *substr_target(const struct builtin_use *use)
{
    struct expression *string = as_characters(use->arguments[0]);
    if (!type_is_string(string->type) || !is_place(string))
        return complain("the SUBSTR pseudo-variable needs a string variable, not %s", describe_type(string->type));
    return substring_of(use, string);
}

static struct expression *length(const struct builtin_use *use)
{
    struct expression *string = to_string_or_graphics(use->arguments[0]), *current = length_of(string);
    return is_constant(current) ? convert_to(current, type_halfword) : OPERATION(LENGTH, type_halfword, string);
}

static struct expression *maxlength(const struct builtin_use *use)
{
    struct expression *string = use->arguments[0];
    if (string->kind == EXPRESSION_REFERENCE && type_is_string(string->type))
        return convert_to(string->reference.length, type_halfword);
    string = to_string_or_graphics(string);
    return string->type.length == LENGTH_UNKNOWN ? length(use) : make_fixed(type_halfword, string->type.length);
}

/* ---- Searching ---- */

static struct library_argument by_string(struct expression *string)
{
    return by_passing(string->type.kind == TYPE_BIT ? PASS_BITS : PASS_CHARACTERS, string);
}

static struct expression *search_from(enum library_entry entry, struct expression *string, struct expression *wanted,
                                      struct expression *start)
{
    return make_library_call(entry, type_halfword, 3,
                             (struct library_argument[]){ by_string(string), by_string(wanted), by_word(start) });
}

static struct expression *index_or_verify(const struct builtin_use *use)
{
    struct expression *strings[] = { use->arguments[0], use->arguments[1] };
    bool is_index = use->builtin->variant == OPERATION_INDEX;
    if (is_index && use->count == 2 && strings[0]->type.kind == TYPE_GRAPHIC)
        return LIBRARY(GRAPHIC_INDEX, type_halfword, by_characters(strings[0]),
                       by_characters(convert_to(strings[1], strings[0]->type)));
    bool is_bit = unify_strings(strings, 2).kind == TYPE_BIT;
    if (use->count == 2)
        return make_operation((enum operation)use->builtin->variant, type_halfword, 2, strings);
    enum library_entry entry =
        is_index ? (is_bit ? LIBRARY_BIT_INDEX : LIBRARY_INDEX) : (is_bit ? LIBRARY_BIT_VERIFY : LIBRARY_VERIFY);
    return search_from(entry, strings[0], strings[1], to_fullword(use->arguments[2]));
}

static struct expression *search(const struct builtin_use *use)
{
    enum library_entry entry = (enum library_entry)use->builtin->variant;
    struct nest nest = open_sequence();
    struct expression *string = steady_value(to_characters(use->arguments[0]));
    struct expression *start = use->count > 2            ? to_fullword(use->arguments[2])
                               : entry == LIBRARY_SEARCH ? make_word(1)
                                                         : length_of(string);
    return close_sequence(nest, search_from(entry, string, to_characters(use->arguments[1]), start));
}

static struct expression *tally(const struct builtin_use *use)
{
    struct expression *strings[] = { use->arguments[0], use->arguments[1] };
    enum library_entry entry = unify_strings(strings, 2).kind == TYPE_BIT ? LIBRARY_BIT_TALLY : LIBRARY_TALLY;
    return make_library_call(entry, type_fullword, 2,
                             (struct library_argument[]){ by_string(strings[0]), by_string(strings[1]) });
}

/* ---- Making strings ---- */

static struct expression *make_copies(struct expression *string, struct expression *count)
{
    struct type type = type_string(string->type.kind, LENGTH_UNKNOWN, false);
    int32_t copies = length_if_known(count);
    if (copies != LENGTH_UNKNOWN && !string->type.is_varying && string->type.length != LENGTH_UNKNOWN)
        type.length = length_if_known(make_word(copies * string->type.length));
    return fold(OPERATION(COPY, type, string, count));
}

static struct expression *copy(const struct builtin_use *use)
{
    return make_copies(to_string(use->arguments[0]), to_fullword(use->arguments[1]));
}

static struct expression *repeat(const struct builtin_use *use)
{
    struct expression *more = word_max(to_fullword(use->arguments[1]), make_word(0));
    return make_copies(to_string(use->arguments[0]), word_add(word_min(more, make_word(INT32_MAX - 1)), make_word(1)));
}

static struct expression *high_or_low(const struct builtin_use *use)
{
    uint8_t character = (uint8_t)use->builtin->variant;
    return make_copies(make_characters(&character, 1), to_fullword(use->arguments[0]));
}

static struct expression *collate(const struct builtin_use *use)
{
    (void)use;
    uint8_t all[CHARACTER_COUNT];
    for (int i = 0; i < CHARACTER_COUNT; i++)
        all[i] = (uint8_t)i;
    return make_characters(all, sizeof all);
}

static struct expression *bit_or_character(const struct builtin_use *use)
{
    if (use->builtin->variant == TYPE_CHARACTER && use->arguments[0]->type.kind == TYPE_GRAPHIC)
        return graphics_to_mixed(use->arguments[0], use->count > 1 ? to_fullword(use->arguments[1]) : NULL);
    struct expression *string = (use->builtin->variant == TYPE_BIT ? to_bits : to_characters)(use->arguments[0]);
    return use->count > 1 ? fit_string(string, to_fullword(use->arguments[1])) : string;
}

static struct expression *boolean_operation(const struct builtin_use *use)
{
    struct expression *x = to_bits(use->arguments[0]), *y = to_bits(use->arguments[1]);
    return OPERATION(BOOL, type_of_longer(x->type, y->type), x, y,
                     fit_string(to_bits(use->arguments[2]), make_word(4)));
}

/* The replacements are padded with zeros, and without positions they are for 0 and 1. */
static struct expression *translate_bits(const struct builtin_use *use)
{
    struct nest nest = open_sequence();
    struct expression *string = to_characters(use->arguments[0]);
    struct expression *from =
        steady_value(use->count > 2 ? to_characters(to_bits(use->arguments[2])) : make_text("01"));
    struct expression *to = to_characters(fit_string(to_bits(use->arguments[1]), length_of(from)));
    return close_sequence(nest, to_bits(OPERATION(TRANSLATE, type_like(string), string, to, from)));
}

static struct expression *translate(const struct builtin_use *use)
{
    bool are_bits = checker->dialect->translates_bits;
    for (size_t i = 0; i < use->count; i++)
        are_bits &= use->arguments[i]->type.kind == TYPE_BIT;
    if (are_bits)
        return translate_bits(use);
    struct expression *string = to_characters(use->arguments[0]);
    return OPERATION(TRANSLATE, type_like(string), string, to_characters(use->arguments[1]),
                     builtin_characters(use, 2, collate(use)));
}

static struct expression *reverse(const struct builtin_use *use)
{
    struct expression *string = to_string(use->arguments[0]);
    return OPERATION(REVERSE, type_like(string), string);
}

static struct expression *change_case(const struct builtin_use *use)
{
    struct nest nest = open_sequence();
    struct expression *string = steady_value(to_characters(use->arguments[0]));
    struct expression *result = append_room_for_characters(length_of(string));
    append_evaluate(make_library_call((enum library_entry)use->builtin->variant, type_none, 2,
                                      (struct library_argument[]){ by_address(result), by_characters(string) }));
    return close_sequence(nest, result);
}

static struct expression *as_byte(const struct expression *character)
{
    struct type type = type_fixed(true, 8, 0);
    type.is_unsigned = true;
    return overlay(character, make_word(0), type, NULL);
}

static struct expression *code_of(struct expression *string)
{
    struct nest nest = open_sequence();
    struct expression *character = append_room_for_characters(make_word(1));
    append_store(character, to_characters(string));
    return close_sequence(nest, convert_to(as_byte(character), type_halfword));
}

static struct expression *rank(const struct builtin_use *use)
{
    return code_of(use->arguments[0]);
}

static struct expression *byte(const struct builtin_use *use)
{
    struct expression *code = word_mask(to_fullword(use->arguments[0]), UINT8_MAX);
    int64_t known;
    if (expression_is_integer(code, &known))
        return make_characters(&(uint8_t){ (uint8_t)known }, 1);
    struct nest nest = open_sequence();
    struct expression *character = append_room_for_characters(make_word(1));
    append_assignment(as_byte(character), code);
    return close_sequence(nest, character);
}

static struct expression *justify(const struct builtin_use *use)
{
    struct nest nest = open_sequence();
    struct expression *result = append_room_for_characters(to_fullword(use->arguments[1]));
    struct expression *pad = use->count > 2 ? code_of(use->arguments[2]) : make_word(EBCDIC_BLANK);
    append_evaluate(LIBRARY(JUSTIFY, type_none, by_integer(use->builtin->variant), by_characters(result),
                            by_characters(to_characters(use->arguments[0])), by_word(pad)));
    return close_sequence(nest, result);
}

/* ---- Pictures ---- */

static struct expression *valid(const struct builtin_use *use)
{
    struct type type = use->arguments[0]->type;
    if (type.kind != TYPE_PICTURE && (type.kind != TYPE_FIXED || type.is_binary))
        return complain("VALID needs a PICTURE or FIXED DECIMAL variable, not %s", describe_type(type));
    return LIBRARY(VALID, type_boolean, by_passing(PASS_TARGET, use->arguments[0]));
}

static struct expression *edit(const struct builtin_use *use)
{
    const struct expression *specification = use->arguments[1];
    if (!is_constant(specification) || specification->type.kind != TYPE_CHARACTER)
        return complain("the picture of EDIT must be a character constant");
    size_t width = (size_t)specification->type.length;
    char *text = ebcdic_to_string(NEW_ARRAY(char, 2 * width + 1), 2 * width + 1, specification->constant.bytes, width);
    struct type type = picture_type(text, false, checker->at.focus);
    return to_characters(convert_to(use->arguments[0], type));
}

/* ---- STRING ---- */

/* What the scalars of an aggregate are, taken together. */
struct mixture {
    bool has_bits, has_graphics, has_others, has_gaps;
};

static void survey_scalars(const struct operand *operand, struct mixture *mixture)
{
    if (operand->structure) {
        mixture->has_gaps |= symbol_has(operand->structure, ATTRIBUTE_UNION);
        for (size_t i = 0; i < operand->structure->members.count; i++)
            survey_scalars(operand_member(operand, i), mixture);
        return;
    }
    struct type type = operand_type(operand);
    bool is_bit = type.kind == TYPE_BIT;
    mixture->has_bits |= is_bit;
    mixture->has_graphics |= type.kind == TYPE_GRAPHIC;
    mixture->has_others |= !is_bit && type.kind != TYPE_GRAPHIC;
    mixture->has_gaps |=
        type.is_varying || (is_bit ? type.is_aligned : !type_is_string(type) && type.kind != TYPE_PICTURE);
}

/* Gives the aggregate as one string if it lies so in storage, and else NULL. */
static struct expression *overlay_string(const struct operand *aggregate, enum type_kind *kind)
{
    struct mixture mixture = { 0 };
    survey_scalars(aggregate, &mixture);
    *kind = mixture.has_graphics ? TYPE_GRAPHIC : mixture.has_others ? TYPE_CHARACTER : TYPE_BIT;
    bool is_mixed = mixture.has_bits + mixture.has_graphics + mixture.has_others > 1;
    const struct view *view = aggregate->view;
    if (!view || mixture.has_gaps || is_mixed || !view_is_connected(view, true))
        return NULL;
    struct expression *size = *kind == TYPE_BIT ? view_bit_size(view) : view_size(view);
    if (is_constant(size) && length_if_known(size) == LENGTH_UNKNOWN)
        return complain("STRING would be longer than %d", STRING_LENGTH_LIMIT);
    struct type type = type_string(*kind, LENGTH_UNKNOWN, false);
    type.is_aligned = false;
    return view_as(view, type, word_divide(size, make_word(type_unit(type))));
}

static void join_scalar(const struct operand *scalar, void *detail)
{
    struct expression *joined = detail;
    struct expression *piece = convert_to(scalar->scalar, joined->type);
    append_store(joined, OPERATION(CONCATENATE, joined->type, joined, piece));
}

static const struct operand *string(const struct builtin_use *use)
{
    const struct operand *aggregate = check_operand(use->syntax[0]);
    if (aggregate->scalar)
        return scalar_operand(to_string_or_graphics(aggregate->scalar));
    enum type_kind kind;
    struct expression *whole = overlay_string(aggregate, &kind);
    if (whole)
        return scalar_operand(whole);
    struct nest nest = open_sequence();
    struct expression *joined = make_temporary(type_string(kind, type_length_limit(kind), true));
    append_store(joined, convert_to(make_text(""), joined->type));
    for_each_scalar(operand_pin(aggregate), join_scalar, joined);
    return scalar_operand(close_sequence(nest, joined));
}

/* A string that is being dealt out to the scalars of an aggregate. */
struct dealing {
    struct expression *string, *used;
};

static void deal_to_scalar(const struct operand *scalar, void *detail)
{
    const struct dealing *dealing = detail;
    struct expression *target = as_characters(scalar->scalar);
    if (target->kind != EXPRESSION_REFERENCE || !type_is_string(target->type)) {
        complain_at(scalar->position, "the STRING pseudo-variable needs strings, not %s", describe_type(target->type));
        return;
    }
    struct expression *taken =
        save_value(word_min(target->reference.length, word_subtract(length_of(dealing->string), dealing->used)));
    append_assignment(target, make_substr(dealing->string, word_add(dealing->used, make_word(1)), taken));
    append_store(dealing->used, word_add(dealing->used, taken));
}

static const struct operand *string_target(const struct builtin_use *use)
{
    const struct operand *aggregate = check_target(use->syntax[0]);
    if (aggregate->scalar)
        return scalar_operand(as_characters(aggregate->scalar));
    enum type_kind kind;
    struct expression *whole = overlay_string(aggregate, &kind);
    if (whole)
        return scalar_operand(whole);
    struct dealing dealing = { make_temporary(type_string(kind, type_length_limit(kind), true)),
                               make_temporary(type_fullword) };
    struct nest store = open_sequence();
    append_store(dealing.used, make_word(0));
    for_each_scalar(operand_pin(aggregate), deal_to_scalar, &dealing);
    return scalar_operand(make_pseudo_variable(store, dealing.string));
}

const struct builtin string_builtins[] = {
    { "SUBSTR", 2, 3, substr, .elemental_target = substr_target },
    { "LENGTH", 1, 1, .elemental = length, .inquiry = INQUIRY_OF_LENGTH },
    { "INDEX", 2, 3, index_or_verify, .variant = OPERATION_INDEX },
    { "VERIFY", 2, 3, index_or_verify, .variant = OPERATION_VERIFY },
    { "TRANSLATE", 2, 3, .elemental = translate },
    { "REPEAT", 2, 2, .elemental = repeat },
    { "HIGH", 1, 1, high_or_low, .variant = UINT8_MAX },
    { "LOW", 1, 1, high_or_low, .variant = 0 },
    { "BOOL", 3, 3, .elemental = boolean_operation },
    { "BIT", 1, 2, bit_or_character, .variant = TYPE_BIT },
    { "CHAR CHARACTER", 1, 2, bit_or_character, .variant = TYPE_CHARACTER },
    { "STRING", 1, 1, .general = string, .general_target = string_target },

    { "MAXLENGTH", 1, 1, maxlength, .is_later = true, .inquiry = INQUIRY_OF_EXTENTS },
    { "COPY", 2, 2, copy, .is_later = true },
    { "REVERSE", 1, 1, reverse, .is_later = true },
    { "LEFT", 2, 3, justify, .variant = JUSTIFY_LEFT, .is_later = true },
    { "RIGHT", 2, 3, justify, .variant = JUSTIFY_RIGHT, .is_later = true },
    { "CENTERLEFT CENTRELEFT CENTER CENTRE", 2, 3, justify, .variant = JUSTIFY_CENTER_LEFT, .is_later = true },
    { "CENTERRIGHT CENTRERIGHT", 2, 3, justify, .variant = JUSTIFY_CENTER_RIGHT, .is_later = true },
    { "UPPERCASE", 1, 1, change_case, .variant = LIBRARY_UPPERCASE, .is_later = true },
    { "LOWERCASE", 1, 1, change_case, .variant = LIBRARY_LOWERCASE, .is_later = true },
    { "TALLY", 2, 2, tally, .is_later = true },
    { "SEARCH", 2, 3, search, .variant = LIBRARY_SEARCH, .is_later = true },
    { "SEARCHR", 2, 3, search, .variant = LIBRARY_SEARCHR, .is_later = true },
    { "VERIFYR", 2, 3, search, .variant = LIBRARY_VERIFYR, .is_later = true },
    { "RANK", 1, 1, rank, .is_later = true },
    { "BYTE CHARVAL", 1, 1, byte, .is_later = true },
    { "COLLATE", 0, 0, collate, .is_later = true },
    { "VALID", 1, 1, valid, .is_later = true },
    { "EDIT", 2, 2, edit, .is_later = true },
    { 0 },
};

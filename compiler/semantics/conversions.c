/* The conversions between data types, and the attributes that a converted value takes. */
#include "compiler/semantics/operand.h"
#include "library/conversion/precision.h"

bool can_convert(struct type from, struct type to)
{
    if (from.kind == TYPE_GRAPHIC || to.kind == TYPE_GRAPHIC)
        return from.kind == to.kind;
    if (type_is_computational(to))
        return type_is_computational(from);
    return from.kind == to.kind || (type_is_locator(from) && type_is_locator(to));
}

int precision_limit(struct type coded)
{
    if (coded.kind == TYPE_FLOAT)
        return coded.is_binary ? FLOAT_BINARY_LIMIT : FLOAT_DECIMAL_LIMIT;
    if (!coded.is_binary)
        return checker->dialect->decimal_digits;
    return checker->dialect->later_features ? FIXED_BINARY_LIMIT + coded.is_unsigned : FIXED_BINARY_USUAL;
}

struct precision default_precision(struct type coded)
{
    enum { FIXED_BINARY_DEFAULT = 15, FIXED_DECIMAL_DEFAULT = 5 };
    if (coded.kind == TYPE_FLOAT)
        return (struct precision){ coded.is_binary ? FLOAT_BINARY_SHORT : FLOAT_DECIMAL_SHORT, 0 };
    if (checker->dialect->fixed_is_one_type && !coded.is_binary)
        return (struct precision){ checker->dialect->decimal_digits, 0 };
    return (struct precision){ coded.is_binary ? FIXED_BINARY_DEFAULT : FIXED_DECIMAL_DEFAULT, 0 };
}

struct type arithmetic_type(struct type type)
{
    if (type.kind == TYPE_FIXED || type.kind == TYPE_FLOAT)
        return type;
    struct data_type data = type_to_data(type, false), derived = derived_arithmetic(&data);
    return type_from_data(&derived);
}

static struct precision fixed_precision_in_base(struct type fixed, bool is_binary)
{
    struct precision from = fixed.precision;
    if (fixed.is_binary == is_binary)
        return from;
    if (!is_binary)
        return (struct precision){ 1 + decimal_digits_for(from.digits), decimal_digits_for(from.scale) };
    int limit = from.digits > FIXED_DECIMAL_USUAL ? FIXED_BINARY_LIMIT : FIXED_BINARY_USUAL;
    return (struct precision){ MINIMUM(1 + binary_digits_for(from.digits), limit), binary_digits_for(from.scale) };
}

struct type type_in_base(struct type coded, bool is_binary, enum type_kind kind)
{
    struct type type;
    if (kind == TYPE_FLOAT) {
        int digits = coded.precision.digits;
        if (coded.is_binary != is_binary)
            digits = is_binary ? binary_digits_for(digits) : decimal_digits_for(digits);
        type = type_float(is_binary, digits);
        bool stays_long = checker->dialect->lacks_extended_float && is_binary && !coded.is_binary &&
                          coded.precision.digits <= FLOAT_DECIMAL_LONG;
        type.precision.digits = MINIMUM(digits, stays_long ? FLOAT_BINARY_LONG : precision_limit(type));
    } else if (coded.kind == TYPE_FIXED) {
        struct precision precision = fixed_precision_in_base(coded, is_binary);
        type = type_fixed(is_binary, precision.digits, precision.scale);
        type.is_unsigned = is_binary && coded.is_unsigned;
    } else {
        type = type_fixed(is_binary, 0, 0);
        type.precision = default_precision(type);
    }
    type.is_complex = coded.is_complex;
    return type;
}

static struct type string_type_of(struct type source, enum type_kind kind)
{
    if (type_is_string(source))
        return type_string(kind, source.length, source.is_varying);
    struct data_type data = type_to_data(source, checker->options->ieee_float);
    uint32_t length = kind == TYPE_BIT ? derived_bit_length(&data, 0) : derived_character_length(&data, 0);
    return type_string(kind, (int32_t)length, false);
}

/* ---- Locators ---- */

struct expression *area_of_offset(struct type offset)
{
    if (!offset.area)
        return NULL;
    struct locus outer = checker->at;
    checker->at.scope = offset.area->scope;
    struct expression *area = check_kind(offset.area->reference, TYPE_AREA);
    checker->at = outer;
    return area;
}

/* A null locator stays null. */
static struct expression *relocate(struct expression *locator, struct expression *area, enum type_kind kind)
{
    struct nest nest = open_sequence();
    struct expression *word = retype(steady_value(locator), type_fullword);
    struct expression *start = retype(address_of(area), type_fullword), *null = make_word(NULL_POINTER);
    struct expression *moved = kind == TYPE_POINTER ? word_add(start, word) : word_subtract(word, start);
    struct expression *result = OPERATION(CHOOSE, type_fullword, WORD_TEST(EQUAL, word, null), null, moved);
    return close_sequence(nest, retype(result, type_of_kind(kind)));
}

struct expression *offset_to_pointer(struct expression *offset, struct expression *area)
{
    return relocate(offset, area, TYPE_POINTER);
}

struct expression *pointer_to_offset(struct expression *pointer, struct expression *area)
{
    return relocate(pointer, area, TYPE_OFFSET);
}

static struct expression *convert_locator(struct expression *value, struct type type)
{
    if (is_constant(value))
        return retype(value, type);
    struct expression *area = area_of_offset(type.kind == TYPE_OFFSET ? type : value->type);
    if (!area)
        return complain("an OFFSET that was declared without an area cannot be converted to or from a POINTER");
    return relocate(value, area, type.kind);
}

/* ---- Conversion ---- */

static struct expression *refuse(const struct expression *value, const char *wanted)
{
    if (value->kind == EXPRESSION_ENTRY)
        return complain("%s is needed here, but the entry %s %s", wanted, value->entry->name,
                        value->type.signature->result.kind == TYPE_NONE ? "returns none" : "is given no arguments");
    return is_wrong(value) ? make_wrong() : complain("%s is needed here, not %s", wanted, describe_type(value->type));
}

struct expression *convert_to(struct expression *value, struct type type)
{
    if (is_wrong(value) || type.kind == TYPE_NONE)
        return make_wrong();
    if (value->kind == EXPRESSION_ENTRY && type.kind != TYPE_ENTRY)
        return refuse(value, "a value");
    if (type.kind == TYPE_GRAPHIC && is_constant(value) && type_is_string(value->type) && value->type.length == 0)
        return check_string(&(struct string_constant){ STRING_OF_GRAPHICS, value->constant.bytes, 0 });
    if (!can_convert(value->type, type) && type_is_computational(value->type) && type_is_computational(type))
        return complain("%s is converted %s", describe_type(value->type),
                        type.kind == TYPE_GRAPHIC ? "to GRAPHIC only by the built-in function GRAPHIC"
                                                  : "only by the built-in function CHAR");
    if (!can_convert(value->type, type))
        return complain("%s cannot be converted to %s", describe_type(value->type),
                        type_is_string(type) ? type.kind == TYPE_BIT ? "BIT" : "CHARACTER" : describe_type(type));
    if (!type_is_computational(type))
        return value->type.kind == type.kind ? value : convert_locator(value, type);
    if (type_is_string(type) ? value->type.kind == type.kind : type_equal(value->type, type))
        return value;
    if (type_is_string(type))
        type = string_type_of(value->type, type.kind);
    type.is_aligned = true;
    return fold(OPERATION(CONVERT, type, value));
}

struct expression *to_fullword(struct expression *value)
{
    return type_is_computational(value->type) ? convert_to(value, type_fullword) : refuse(value, "a number");
}

struct expression *to_arithmetic(struct expression *value)
{
    if (!type_is_computational(value->type))
        return refuse(value, "a number");
    return convert_to(value, arithmetic_type(value->type));
}

struct expression *to_characters(struct expression *value)
{
    return convert_to(value, type_string(TYPE_CHARACTER, LENGTH_UNKNOWN, false));
}

struct expression *to_bits(struct expression *value)
{
    return convert_to(value, type_string(TYPE_BIT, LENGTH_UNKNOWN, false));
}

struct expression *to_string(struct expression *value)
{
    return value->type.kind == TYPE_BIT || value->type.is_binary ? to_bits(value) : to_characters(value);
}

struct expression *to_string_or_graphics(struct expression *value)
{
    return value->type.kind == TYPE_GRAPHIC ? value : to_string(value);
}

struct expression *to_test(struct expression *value)
{
    if (!type_is_computational(value->type))
        return refuse(value, "a bit string");
    if (type_is_integer(value->type))
        return WORD_TEST(NOT_EQUAL, value, make_word(0));
    struct expression *bits = to_bits(value);
    if (bits->type.length == 1 && !bits->type.is_varying)
        return bits;
    return OPERATION(NOT_EQUAL, type_boolean, bits, make_boolean(false));
}

struct expression *to_pointer(struct expression *locator)
{
    return type_is_locator(locator->type) ? convert_to(locator, type_pointer) : refuse(locator, "a POINTER or OFFSET");
}

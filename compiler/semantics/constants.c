/* Constants, and the operations on them that are done while compiling. Conversions go through the library's own code,
 * so a folded value is the one that the program would compute. */
#include <stdlib.h>
#include <string.h>

#include "base/codepage.h"
#include "compiler/semantics/checker.h"
#include "library/abi/linkage.h"
#include "library/conversion/constant.h"
#include "library/conversion/convert.h"

enum { PACKED_PLUS = 0xC, PACKED_MINUS = 0xD };

static bool is_real_fixed(struct type type)
{
    return type.kind == TYPE_FIXED && !type.is_complex;
}

bool expression_is_integer(const struct expression *expression, int64_t *value)
{
    if (!is_constant(expression) || !is_real_fixed(expression->type) || expression->type.precision.scale != 0)
        return false;
    __int128 integer = expression->constant.integer;
    if (integer < INT64_MIN || integer > INT64_MAX)
        return false;
    *value = (int64_t)integer;
    return true;
}

static void encode_fixed(struct type type, __int128 integer, uint8_t *bytes)
{
    int32_t size = type_size(type);
    if (type.is_binary) {
        for (int32_t i = size - 1; i >= 0; i--, integer >>= 8)
            bytes[i] = (uint8_t)integer;
        return;
    }
    __int128 magnitude = integer < 0 ? -integer : integer;
    bytes[size - 1] = integer < 0 ? PACKED_MINUS : PACKED_PLUS;
    for (int32_t nibble = 2 * size - 2; nibble >= 0; nibble--, magnitude /= 10)
        bytes[nibble / 2] |= (uint8_t)((magnitude % 10) << (nibble % 2 ? 0 : 4));
}

static __int128 decode_fixed(struct type type, const uint8_t *bytes)
{
    int32_t size = type_size(type);
    __int128 integer = 0;
    if (type.is_binary) {
        integer = !type.is_unsigned && bytes[0] & 0x80 ? -1 : 0;
        for (int32_t i = 0; i < size; i++)
            integer = integer * 256 + bytes[i];
        return integer;
    }
    for (int32_t nibble = 0; nibble < 2 * size - 1; nibble++)
        integer = integer * 10 + (nibble % 2 ? bytes[nibble / 2] & 0xF : bytes[nibble / 2] >> 4);
    return (bytes[size - 1] & 0xF) == PACKED_MINUS ? -integer : integer;
}

struct expression *make_constant(struct type type, const uint8_t *bytes)
{
    type.is_aligned = true;
    struct expression *expression = make_expression(EXPRESSION_CONSTANT, type);
    expression->constant.bytes = bytes;
    if (is_real_fixed(type))
        expression->constant.integer = decode_fixed(type, bytes);
    return expression;
}

static uint8_t *room_for(struct type type)
{
    return NEW_ARRAY(uint8_t, type_size(type) + 1);
}

struct expression *make_fixed(struct type type, __int128 integer)
{
    uint8_t *bytes = room_for(type);
    encode_fixed(type, integer, bytes);
    return make_constant(type, bytes);
}

struct expression *make_boolean(bool value)
{
    static const uint8_t values[] = { 0x00, 0x80 };
    return make_constant(type_boolean, &values[value]);
}

struct expression *make_characters(const uint8_t *ebcdic, size_t length)
{
    struct type type = type_string(TYPE_CHARACTER, (int32_t)length, false);
    uint8_t *bytes = room_for(type);
    if (length)
        memcpy(bytes, ebcdic, length);
    return make_constant(type, bytes);
}

struct expression *make_text(const char *utf8)
{
    size_t size = strlen(utf8), length = 0;
    uint8_t *ebcdic = NEW_ARRAY(uint8_t, size + 1);
    for (size_t at = 0; at < size;) {
        uint32_t character;
        size_t taken = utf8_decode(utf8 + at, size - at, &character);
        ebcdic[length++] = taken && character < 256 ? ebcdic_from_latin1[character] : to_ebcdic('?');
        at += taken ? taken : 1;
    }
    return make_characters(ebcdic, length);
}

struct expression *make_null(enum type_kind kind)
{
    return retype(make_word(NULL_POINTER), type_of_kind(kind));
}

/* ---- Constants of the source ---- */

static const char *spell(const struct number_constant *number)
{
    int whole = (int)strlen(number->digits) - number->scale;
    const char *exponent = number->is_float ? arena_format(checker->arena, "E%d", number->exponent) : "";
    return arena_format(checker->arena, "%.*s%s%s%s%s%s", whole, number->digits, number->scale ? "." : "",
                        number->digits + whole, exponent, number->is_binary ? "B" : "",
                        number->is_imaginary ? "I" : "");
}

static struct expression *parse_number(const char *spelling)
{
    struct arithmetic_constant parsed;
    struct problem problem;
    if (!constant_parse(spelling, strlen(spelling), checker->options->ieee_float, &parsed, &problem))
        return complain("%s", problem.text);
    struct expression *constant =
        make_constant(type_from_data(&parsed.type), arena_copy(checker->arena, parsed.data, sizeof parsed.data));
    if (constant->type.kind == TYPE_FLOAT)
        constant->constant.spelling = spelling;
    return constant;
}

/* Nearly every constant is a short decimal integer, which needs no parsing. */
struct expression *check_number(const struct number_constant *number)
{
    size_t digits = strlen(number->digits);
    if (number->is_binary || number->is_float || number->is_imaginary || number->scale || digits > FIXED_DECIMAL_USUAL)
        return parse_number(spell(number));
    return make_fixed(type_fixed(false, (int)digits, 0), strtoll(number->digits, NULL, 10));
}

static bool bit_at(const uint8_t *bytes, int32_t index)
{
    return bytes[index / 8] & (0x80 >> index % 8);
}

static void set_bit(uint8_t *bytes, int32_t index, bool value)
{
    bytes[index / 8] |= (uint8_t)(value << (7 - index % 8));
}

struct expression *check_string(const struct string_constant *string)
{
    if (string->kind == STRING_OF_GRAPHICS)
        return make_constant(type_string(TYPE_GRAPHIC, (int32_t)string->length, false), string->bytes);
    if (string->length > STRING_LENGTH_LIMIT)
        return complain("this string is longer than %d", STRING_LENGTH_LIMIT);
    if (string->kind == STRING_OF_CHARACTERS)
        return make_characters(string->bytes, string->length);
    struct type type = type_string(TYPE_BIT, (int32_t)string->length, false);
    uint8_t *bytes = room_for(type);
    for (int32_t i = 0; i < type.length; i++)
        set_bit(bytes, i, string->bytes[i]);
    return make_constant(type, bytes);
}

/* ---- Folding ---- */

static struct item item_of(struct type type, const uint8_t *bytes)
{
    return (struct item){
        .type = type_to_data(type, checker->options->ieee_float),
        .data = (uint8_t *)bytes,
        .length = type_is_string(type) ? (uint32_t)type.length : 0,
    };
}

/* A FLOAT constant takes another arithmetic type from its spelling, so that 0.1E0 loses nothing on its way. */
bool constant_store(const struct expression *constant, struct type type, uint8_t *bytes, uint32_t bit_offset)
{
    if (constant->constant.spelling && type_is_arithmetic(type))
        constant = make_text(constant->constant.spelling);
    struct item source = item_of(constant->type, constant->constant.bytes), target = item_of(type, bytes);
    target.bit_offset = bit_offset;
    uint8_t outcome = convert(&target, &source).outcome;
    return outcome == CONVERTED || outcome == CONVERTED_WITH_STRINGSIZE;
}

static struct expression *fold_conversion(struct type type, const struct expression *operand)
{
    uint8_t *bytes = room_for(type);
    if (!constant_store(operand, type, bytes, 0))
        return NULL;
    struct expression *constant = make_constant(type, bytes);
    if (type.kind == TYPE_FLOAT && type.is_complex >= operand->type.is_complex)
        constant->constant.spelling = operand->constant.spelling;
    return constant;
}

/* Multiplies by a power of the base, which may be negative. False on overflow. */
static bool shift_digits(__int128 *integer, bool is_binary, int places)
{
    int base = is_binary ? 2 : 10;
    for (; places < 0; places++)
        *integer /= base;
    for (; places > 0; places--)
        if (__builtin_mul_overflow(*integer, base, integer))
            return false;
    return true;
}

static struct expression *fixed_result(struct type type, __int128 integer, int scale)
{
    __int128 limit = 1;
    if (!shift_digits(&integer, type.is_binary, type.precision.scale - scale) ||
        !shift_digits(&limit, type.is_binary, type.precision.digits))
        return NULL;
    bool fits = integer < limit && (type.is_unsigned ? integer >= 0 : integer > -limit);
    return fits ? make_fixed(type, integer) : NULL;
}

static struct expression *fold_fixed(const struct expression *node, const struct expression *left,
                                     const struct expression *right)
{
    struct type type = node->type;
    bool is_binary = left->type.is_binary;
    __int128 x = left->constant.integer, y = right->constant.integer;
    int x_scale = left->type.precision.scale, y_scale = right->type.precision.scale;
    switch (node->operation) {
    case OPERATION_NEGATE: return fixed_result(type, -x, x_scale);
    case OPERATION_ABS: return fixed_result(type, x < 0 ? -x : x, x_scale);
    case OPERATION_TRUNC: return fixed_result(type, x, x_scale);
    case OPERATION_MULTIPLY: return __builtin_mul_overflow(x, y, &x) ? NULL : fixed_result(type, x, x_scale + y_scale);
    case OPERATION_DIVIDE:
        if (y == 0 || !shift_digits(&x, is_binary, type.precision.scale + y_scale - x_scale))
            return NULL;
        return fixed_result(type, x / y, type.precision.scale);
    default: break;
    }
    int scale = x_scale > y_scale ? x_scale : y_scale;
    if (!shift_digits(&x, is_binary, scale - x_scale) || !shift_digits(&y, is_binary, scale - y_scale))
        return NULL;
    switch (node->operation) {
    case OPERATION_ADD: return __builtin_add_overflow(x, y, &x) ? NULL : fixed_result(type, x, scale);
    case OPERATION_SUBTRACT: return __builtin_sub_overflow(x, y, &x) ? NULL : fixed_result(type, x, scale);
    case OPERATION_MOD: return y > 0 && x >= 0 ? fixed_result(type, x % y, scale) : NULL;
    case OPERATION_MIN: return fixed_result(type, x < y ? x : y, scale);
    case OPERATION_MAX: return fixed_result(type, x > y ? x : y, scale);
    case OPERATION_EQUAL: return make_boolean(x == y);
    case OPERATION_NOT_EQUAL: return make_boolean(x != y);
    case OPERATION_LESS: return make_boolean(x < y);
    case OPERATION_LESS_OR_EQUAL: return make_boolean(x <= y);
    case OPERATION_GREATER: return make_boolean(x > y);
    case OPERATION_GREATER_OR_EQUAL: return make_boolean(x >= y);
    default: return NULL;
    }
}

/* Copies `count` characters or bits of a constant, from `start`, to position `at` of a string that is still zeros. */
static void copy_part(uint8_t *bytes, int32_t at, const struct expression *string, int32_t start, int32_t count)
{
    int32_t unit = type_unit(string->type);
    for (int32_t i = 0; i < count * unit; i++)
        if (string->type.kind == TYPE_BIT)
            set_bit(bytes, at + i, bit_at(string->constant.bytes, start + i));
        else
            bytes[at * unit + i] = string->constant.bytes[start * unit + i];
}

static struct expression *fold_string(const struct expression *node, const struct expression *left,
                                      const struct expression *right)
{
    int32_t length = node->type.length, piece = left->type.length;
    uint8_t *bytes = room_for(node->type);
    switch (node->operation) {
    case OPERATION_CONCATENATE:
        copy_part(bytes, 0, left, 0, piece);
        copy_part(bytes, piece, right, 0, right->type.length);
        break;
    case OPERATION_COPY:
        for (int32_t at = 0; at < length; at += piece)
            copy_part(bytes, at, left, 0, piece);
        break;
    case OPERATION_SUBSTR:
        if (right->constant.integer < 1 || right->constant.integer - 1 + length > piece)
            return NULL;
        copy_part(bytes, 0, left, (int32_t)right->constant.integer - 1, length);
        break;
    case OPERATION_NOT:
        for (int32_t i = 0; i < length; i++)
            set_bit(bytes, i, !bit_at(left->constant.bytes, i));
        break;
    default: return NULL;
    }
    return make_constant(node->type, bytes);
}

static struct expression *negate_float(const struct expression *constant)
{
    const char *spelling = constant->constant.spelling;
    spelling = spelling[0] == '-' ? spelling + 1 : arena_format(checker->arena, "-%s", spelling);
    struct expression *negated = fold_conversion(constant->type, make_text(spelling));
    if (negated)
        negated->constant.spelling = spelling;
    return negated;
}

static struct expression *fold_constants(const struct expression *node)
{
    const struct expression *left = node->operands.items[0];
    const struct expression *right = node->operands.count > 1 ? node->operands.items[1] : left;
    if (node->type.is_varying || (type_is_string(node->type) && node->type.length == LENGTH_UNKNOWN))
        return NULL;
    if (node->operation == OPERATION_CONVERT)
        return fold_conversion(node->type, left);
    if (node->operation == OPERATION_NEGATE && left->constant.spelling)
        return negate_float(left);
    if (is_real_fixed(left->type) && is_real_fixed(right->type))
        return fold_fixed(node, left, right);
    return type_is_string(left->type) && node->type.kind == left->type.kind ? fold_string(node, left, right) : NULL;
}

struct expression *fold(struct expression *operation)
{
    if (operation->kind != EXPRESSION_OPERATION)
        return operation;
    VECTOR_EACH (operand, &operation->operands)
        if (!is_constant(*operand))
            return operation;
    struct expression *constant = fold_constants(operation);
    return constant ? constant : operation;
}

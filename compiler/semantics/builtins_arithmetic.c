/* The arithmetic and mathematical built-in functions. */
#include "compiler/semantics/builtins.h"

static struct expression *real_only(const struct builtin_use *use, struct expression *value)
{
    return value->type.is_complex ? complain("%s cannot take a COMPLEX value", builtin_name(use->builtin)) : value;
}

static struct expression *to_float(struct expression *value)
{
    if (!type_is_computational(value->type))
        return to_arithmetic(value);
    struct type own = arithmetic_type(value->type);
    return convert_to(value, type_in_base(own, own.is_binary, TYPE_FLOAT));
}

static struct type signed_type(struct type type)
{
    type.is_unsigned = false;
    type.ordinal = NULL;
    type.precision.digits =
        MINIMUM(type.precision.digits, type.kind == TYPE_FIXED ? FIXED_BINARY_LIMIT : FLOAT_BINARY_LIMIT);
    return type;
}

/* The precision that the arguments from `first` on give. */
static bool take_precision(const struct builtin_use *use, size_t first, struct type *type)
{
    struct position focus = checker->at.focus;
    bool is_right = use->count <= first || check_precision(type, use->syntax + first, use->count - first);
    checker->at.focus = focus;
    return is_right;
}

/* ---- Conversion ---- */

enum { TO_BINARY, TO_DECIMAL, TO_FIXED, TO_FLOAT, TO_PRECISION, TO_SIGNED, TO_UNSIGNED };

/* With no precision, FIXED and FLOAT give the default one; the others follow the rules for a change of base. */
static struct expression *conversion(const struct builtin_use *use)
{
    struct expression *value = use->arguments[0];
    if (!type_is_computational(value->type))
        return to_arithmetic(value);
    int variant = use->builtin->variant;
    struct type own = arithmetic_type(value->type);
    bool is_binary = variant == TO_BINARY || variant >= TO_SIGNED || (variant != TO_DECIMAL && own.is_binary);
    enum type_kind kind = variant == TO_FLOAT                           ? TYPE_FLOAT
                          : variant == TO_FIXED || variant >= TO_SIGNED ? TYPE_FIXED
                                                                        : own.kind;
    struct type type = type_in_base(own, is_binary, kind);
    if (variant == TO_FIXED || variant == TO_FLOAT)
        type.precision = default_precision(type);
    if (variant >= TO_SIGNED || variant == TO_FIXED)
        type = signed_type(type);
    type.is_unsigned |= variant == TO_UNSIGNED;
    return take_precision(use, 1, &type) ? convert_to(value, type) : make_wrong();
}

/* ADD, SUBTRACT, MULTIPLY and DIVIDE */
static struct expression *with_precision(const struct builtin_use *use)
{
    struct type type = unify_arithmetic(use->arguments, 2), stated = type;
    if (type.kind == TYPE_NONE || !take_precision(use, 2, &stated))
        return make_wrong();
    if (type.kind == TYPE_FIXED)
        return fold(make_operation((enum operation)use->builtin->variant, stated, 2, use->arguments));
    type.precision.digits = MAXIMUM(type.precision.digits, stated.precision.digits);
    struct expression *operands[] = { convert_to(use->arguments[0], type), convert_to(use->arguments[1], type) };
    return convert_to(make_operation((enum operation)use->builtin->variant, type, 2, operands), stated);
}

/* ---- Real arithmetic ---- */

static struct expression *absolute(const struct builtin_use *use)
{
    struct expression *value = to_arithmetic(use->arguments[0]);
    struct type type = value->type;
    type.is_complex = false;
    if (!value->type.is_complex)
        return type.is_unsigned ? value : fold(OPERATION(ABS, type, value));
    struct type modulus = type_float(type.is_binary, type.kind == TYPE_FLOAT ? type.precision.digits
                                                     : type.is_binary        ? FLOAT_BINARY_LIMIT
                                                                             : FLOAT_DECIMAL_LIMIT);
    struct type operand = modulus;
    operand.is_complex = true;
    if (type.kind == TYPE_FIXED)
        type.precision.digits = MINIMUM(type.precision.digits + 1, result_limit(type));
    return convert_to(OPERATION(ABS, modulus, convert_to(value, operand)), type);
}

static struct expression *sign(const struct builtin_use *use)
{
    return OPERATION(SIGN, type_halfword, real_only(use, to_arithmetic(use->arguments[0])));
}

/* CEIL, FLOOR and TRUNC */
static struct expression *whole_part(const struct builtin_use *use)
{
    struct expression *value = real_only(use, to_arithmetic(use->arguments[0]));
    struct type type = signed_type(value->type);
    if (type.kind == TYPE_FIXED)
        type.precision = (struct precision){
            MINIMUM(result_limit(type), MAXIMUM(type.precision.digits - type.precision.scale + 1, 1)), 0
        };
    if (type.kind == TYPE_FIXED && value->type.precision.scale <= 0)
        return convert_to(value, type);
    return fold(make_operation((enum operation)use->builtin->variant, type, 1, &value));
}

/* Unifies the arguments, which must be real. A FIXED result has room for the whole part and the fraction of each. */
static struct type covering_type(const struct builtin_use *use)
{
    struct type type = unify_arithmetic(use->arguments, use->count);
    if (type.kind == TYPE_NONE || is_wrong(real_only(use, use->arguments[0])))
        return type_none;
    int whole = SCALE_LOWEST, scale = SCALE_LOWEST;
    for (size_t i = 0; i < use->count; i++) {
        struct precision precision = use->arguments[i]->type.precision;
        whole = MAXIMUM(whole, precision.digits - precision.scale);
        scale = MAXIMUM(scale, precision.scale);
    }
    if (type.kind == TYPE_FIXED)
        type.precision = (struct precision){ MINIMUM(result_limit(type), whole + scale), scale };
    return type;
}

/* MAX and MIN */
static struct expression *extreme(const struct builtin_use *use)
{
    struct type type = covering_type(use);
    struct expression *result = type.kind == TYPE_NONE ? make_wrong() : use->arguments[0];
    for (size_t i = 1; i < use->count; i++)
        result = fold(make_operation((enum operation)use->builtin->variant, type, 2,
                                     (struct expression *[]){ result, use->arguments[i] }));
    return result;
}

/* MOD and REM */
static struct expression *remainder_of(const struct builtin_use *use)
{
    struct type type = unify_arithmetic(use->arguments, 2);
    if (type.kind == TYPE_NONE || is_wrong(real_only(use, use->arguments[0])))
        return make_wrong();
    struct precision x = use->arguments[0]->type.precision, y = use->arguments[1]->type.precision;
    int scale = MAXIMUM(x.scale, y.scale);
    if (type.kind == TYPE_FIXED)
        type.precision = (struct precision){ MINIMUM(result_limit(type), y.digits - y.scale + scale), scale };
    return fold(make_operation((enum operation)use->builtin->variant, type, 2, use->arguments));
}

static struct expression *round_real(struct expression *value, int64_t places)
{
    struct type type = signed_type(value->type), kept = type;
    if (type.kind == TYPE_FLOAT)
        return OPERATION(ROUND, type, value, make_word(places));
    int digits = type.precision.digits - type.precision.scale + 1 + (int)places;
    type.precision = (struct precision){ MAXIMUM(1, MINIMUM(digits, result_limit(type))), (int)places };
    kept.precision.digits = MINIMUM(kept.precision.digits + 1, result_limit(kept));
    struct expression *result = OPERATION(ROUND, type, value, make_word(places));
    return checker->dialect->round_keeps_scale ? convert_to(result, kept) : result;
}

/* ---- Complex values ---- */

static struct expression *part_of(const struct expression *reference, bool is_imaginary)
{
    struct type type = reference->type;
    type.is_complex = false;
    type.length /= 2;
    return overlay(reference, make_word(is_imaginary ? type_size(type) : 0), type, NULL);
}

/* A reference, which may be to a temporary that this appends a store to. */
static struct expression *held(struct expression *value)
{
    value = steady_value(value);
    if (value->kind == EXPRESSION_REFERENCE)
        return value;
    struct expression *temporary = make_temporary(value->type);
    append_store(temporary, value);
    return temporary;
}

static struct expression *to_complex(struct expression *value)
{
    struct type type = (value = to_arithmetic(value))->type;
    type.is_complex = true;
    return convert_to(value, signed_type(type));
}

/* REAL and IMAG */
static struct expression *part(const struct builtin_use *use)
{
    struct nest nest = open_sequence();
    return close_sequence(nest, part_of(held(to_complex(use->arguments[0])), use->builtin->variant));
}

static struct expression *part_target(const struct builtin_use *use)
{
    struct expression *variable = use->arguments[0];
    if (!variable->type.is_complex || variable->kind != EXPRESSION_REFERENCE)
        return complain("the pseudo-variable %s needs a COMPLEX variable", builtin_name(use->builtin));
    return part_of(variable, use->builtin->variant);
}

static struct expression *append_complex(struct type type, struct expression *real, struct expression *imaginary)
{
    type.is_complex = true;
    struct expression *result = make_temporary(type);
    append_assignment(part_of(result, false), real);
    append_assignment(part_of(result, true), imaginary);
    return result;
}

static struct expression *complex_of(const struct builtin_use *use)
{
    struct type type = covering_type(use);
    if (type.kind == TYPE_NONE)
        return make_wrong();
    struct nest nest = open_sequence();
    return close_sequence(nest, append_complex(type, use->arguments[0], use->arguments[1]));
}

static struct expression *assign_parts(const void *detail, struct expression **targets, size_t count)
{
    (void)detail;
    struct expression *values[] = { targets[0], targets[1] };
    struct type type = unify_arithmetic(values, count);
    if (type.kind == TYPE_NONE)
        return make_wrong();
    if (type.kind == TYPE_FIXED)
        type = apply_infix(OPERATOR_ADD, values[0], values[1])->type;
    type.is_complex = true;
    struct expression *whole = make_temporary(type);
    struct nest store = open_sequence();
    for (size_t i = 0; i < count; i++)
        append_assignment(targets[i], part_of(whole, i));
    return make_pseudo_variable(store, whole);
}

static const struct operand *complex_target(const struct builtin_use *use)
{
    const struct operand *parts[] = { check_target(use->syntax[0]), check_target(use->syntax[1]) };
    return elemental_operand(assign_parts, NULL, parts, 2);
}

static struct expression *conjugate(const struct builtin_use *use)
{
    struct nest nest = open_sequence();
    struct expression *value = held(to_complex(use->arguments[0]));
    if (!is_wrong(value))
        value = append_complex(value->type, part_of(value, false), apply_prefix(OPERATOR_MINUS, part_of(value, true)));
    return close_sequence(nest, value);
}

static struct expression *rounded(const struct builtin_use *use)
{
    struct expression *value = to_arithmetic(use->arguments[0]);
    int64_t places = 0;
    if ((use->count > 1 && !builtin_integer(use, 1, &places)) || is_wrong(value))
        return make_wrong();
    if (places < SCALE_LOWEST || places > SCALE_HIGHEST)
        return complain("ROUND takes a place from %d to %d", SCALE_LOWEST, SCALE_HIGHEST);
    if (!value->type.is_complex)
        return round_real(value, places);
    struct nest nest = open_sequence();
    value = held(value);
    struct expression *real = round_real(part_of(value, false), places);
    return close_sequence(nest, append_complex(real->type, real, round_real(part_of(value, true), places)));
}

/* ---- Mathematics ---- */

static struct expression *mathematical(const struct builtin_use *use)
{
#define TAKES_COMPLEX(name, takes_complex) takes_complex,
    static const bool takes_complex[] = { MATHEMATICAL_FUNCTIONS(TAKES_COMPLEX) };
    enum mathematical_function function = (enum mathematical_function)use->builtin->variant;
    struct expression *value = to_float(use->arguments[0]);
    if (use->count == 2) {
        struct expression *operands[] = { value, use->arguments[1] };
        struct type type = unify_arithmetic(operands, 2);
        operands[0] = type.kind == TYPE_NONE ? make_wrong() : real_only(use, operands[0]);
        return make_operation(function == MATHEMATICAL_ATAN ? OPERATION_ATAN : OPERATION_ATAND, type, 2, operands);
    }
    struct expression *result =
        OPERATION(MATHEMATICAL, value->type, takes_complex[function] ? value : real_only(use, value));
    if (!is_wrong(result))
        result->function = function;
    return result;
}

static struct expression *random_number(const struct builtin_use *use)
{
    struct nest nest = open_sequence();
    struct expression *result = make_temporary(type_float(true, FLOAT_BINARY_LONG));
    append_evaluate(LIBRARY(RANDOM, type_none, by_passing(PASS_NUMBER, result), by_integer(use->count > 0),
                            by_word(use->count ? to_fullword(use->arguments[0]) : NULL)));
    return close_sequence(nest, result);
}

#define MATHEMATICAL_ROW(name, ...)                                                                  \
    { #name,                                                                                         \
      1,                                                                                             \
      MATHEMATICAL_##name == MATHEMATICAL_ATAN || MATHEMATICAL_##name == MATHEMATICAL_ATAND ? 2 : 1, \
      mathematical,                                                                                  \
      .is_entry = true,                                                                              \
      .variant = MATHEMATICAL_##name,                                                                \
      .is_later = MATHEMATICAL_##name >= MATHEMATICAL_GAMMA },

const struct builtin arithmetic_builtins[] = {
    { "BINARY BIN", 1, 3, conversion, .variant = TO_BINARY },
    { "DECIMAL DEC", 1, 3, conversion, .variant = TO_DECIMAL },
    { "FIXED", 1, 3, conversion, .variant = TO_FIXED },
    { "FLOAT", 1, 2, conversion, .variant = TO_FLOAT },
    { "PRECISION PREC", 2, 3, conversion, .variant = TO_PRECISION },
    { "SIGNED", 1, 3, conversion, .variant = TO_SIGNED, .is_later = true },
    { "UNSIGNED", 1, 3, conversion, .variant = TO_UNSIGNED, .is_later = true },
    { "ADD", 3, 4, with_precision, .variant = OPERATION_ADD },
    { "SUBTRACT", 3, 4, with_precision, .variant = OPERATION_SUBTRACT, .is_later = true },
    { "MULTIPLY", 3, 4, with_precision, .variant = OPERATION_MULTIPLY },
    { "DIVIDE", 3, 4, with_precision, .variant = OPERATION_DIVIDE },
    { "ABS", 1, 1, .elemental = absolute },
    { "SIGN", 1, 1, .elemental = sign },
    { "CEIL", 1, 1, whole_part, .variant = OPERATION_CEIL },
    { "FLOOR", 1, 1, whole_part, .variant = OPERATION_FLOOR },
    { "TRUNC", 1, 1, whole_part, .variant = OPERATION_TRUNC },
    { "MAX", 1, ANY_NUMBER, extreme, .variant = OPERATION_MAX },
    { "MIN", 1, ANY_NUMBER, extreme, .variant = OPERATION_MIN },
    { "MOD", 2, 2, remainder_of, .variant = OPERATION_MOD },
    { "REM", 2, 2, remainder_of, .variant = OPERATION_REM, .is_later = true },
    { "ROUND", 1, 2, .elemental = rounded },
    { "REAL", 1, 1, part, .elemental_target = part_target, .variant = false },
    { "IMAG", 1, 1, part, .elemental_target = part_target, .variant = true },
    { "COMPLEX CPLX", 2, 2, complex_of, .general_target = complex_target },
    { "CONJG", 1, 1, .elemental = conjugate },
    { "RANDOM", 0, 1, random_number, .is_later = true },
    MATHEMATICAL_FUNCTIONS(MATHEMATICAL_ROW){ 0 },
};

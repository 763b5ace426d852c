/* FIXED arithmetic of any base, precision and mode. Results are exact until they are stored. */
#include "base/memory.h"
#include "library/computation/arithmetic.h"
#include "library/conversion/coded.h"

/* magnitude / radix**scale. The values of one operation have the same radix. */
struct exact {
    enum radix radix;
    int scale;
    bool negative;
    struct natural magnitude;
};

struct complex_exact {
    struct exact real, imaginary;
};

static bool is_zero(const struct exact *x)
{
    return x->magnitude.count == 0;
}

static void copy(struct exact *x, const struct exact *value)
{
    x->radix = value->radix;
    x->scale = value->scale;
    x->negative = value->negative;
    natural_copy(&x->magnitude, &value->magnitude);
}

/* Truncates. Returns whether anything was dropped. */
static bool set_scale(struct exact *x, int scale)
{
    int places = scale - x->scale;
    x->scale = scale;
    return places != 0 &&
           natural_scale(&x->magnitude, x->radix == BINARY ? places : 0, x->radix == DECIMAL ? places : 0);
}

static void align(struct exact *x, struct exact *y)
{
    int scale = MAXIMUM(x->scale, y->scale);
    set_scale(x, scale);
    set_scale(y, scale);
}

static void add_one_unit(struct exact *x)
{
    struct natural one;
    natural_set(&one, 1);
    natural_add(&x->magnitude, &one);
}

/* The operations leave their result in `x`, and may spoil `y`. */

static void add(struct exact *x, struct exact *y)
{
    align(x, y);
    if (x->negative == y->negative) {
        natural_add(&x->magnitude, &y->magnitude);
    } else if (natural_compare(&x->magnitude, &y->magnitude) >= 0) {
        natural_subtract(&x->magnitude, &y->magnitude);
    } else {
        natural_subtract(&y->magnitude, &x->magnitude);
        copy(x, y);
    }
}

static void subtract(struct exact *x, struct exact *y)
{
    y->negative = !y->negative;
    add(x, y);
}

static void multiply(struct exact *x, const struct exact *y)
{
    natural_multiply(&x->magnitude, &y->magnitude);
    x->scale += y->scale;
    x->negative ^= y->negative;
}

static void divide(struct exact *x, const struct exact *y, int scale)
{
    struct natural remainder;
    set_scale(x, scale + y->scale);
    natural_divide(&x->magnitude, &y->magnitude, &remainder);
    x->scale = scale;
    x->negative ^= y->negative;
}

/* REM has the sign of the dividend. MOD is never negative. */
static void take_remainder(struct exact *x, struct exact *y, bool is_mod)
{
    struct natural remainder;
    align(x, y);
    natural_divide(&x->magnitude, &y->magnitude, &remainder);
    natural_copy(&x->magnitude, &remainder);
    y->negative = false;
    if (is_mod && x->negative && !is_zero(x))
        add(x, y);
}

static int sign_of(const struct exact *x)
{
    return is_zero(x) ? 0 : x->negative ? -1 : 1;
}

static int compare(struct exact *x, struct exact *y)
{
    if (sign_of(x) != sign_of(y))
        return sign_of(x) < sign_of(y) ? -1 : 1;
    align(x, y);
    return sign_of(x) * natural_compare(&x->magnitude, &y->magnitude);
}

/* A half goes away from zero. */
static void round_to(struct exact *x, int64_t places)
{
    enum { FEWEST_PLACES = -1000 }; /* every value rounds to zero here */
    if (places >= x->scale)
        return;
    set_scale(x, (int)MAXIMUM(places, FEWEST_PLACES) + 1);
    x->scale--;
    if (2 * natural_divide_by_limb(&x->magnitude, x->radix) >= x->radix)
        add_one_unit(x);
}

static void set_product(struct exact *x, const struct exact *a, const struct exact *b)
{
    copy(x, a);
    multiply(x, b);
}

static void multiply_complex(struct complex_exact *x, const struct complex_exact *y)
{
    struct exact imaginary_squared, cross;
    set_product(&imaginary_squared, &x->imaginary, &y->imaginary);
    set_product(&cross, &x->real, &y->imaginary);
    multiply(&x->real, &y->real);
    subtract(&x->real, &imaginary_squared);
    multiply(&x->imaginary, &y->real);
    add(&x->imaginary, &cross);
}

/* x / y = x * CONJG(y) / (y * CONJG(y)) */
static void divide_complex(struct complex_exact *x, struct complex_exact *y, int scale)
{
    struct exact norm, square;
    set_product(&norm, &y->real, &y->real);
    set_product(&square, &y->imaginary, &y->imaginary);
    add(&norm, &square);
    y->imaginary.negative = !y->imaginary.negative;
    multiply_complex(x, y);
    divide(&x->real, &norm, scale);
    divide(&x->imaginary, &norm, scale);
}

static void raise_to_power(struct complex_exact *x, int64_t exponent)
{
    struct complex_exact base;
    copy(&base.real, &x->real);
    copy(&base.imaginary, &x->imaginary);
    while (--exponent > 0)
        multiply_complex(x, &base);
}

static void load_part(struct exact *x, const struct operand *operand, bool imaginary, const struct data_type *base)
{
    struct number number = number_in_base(&operand->part[imaginary], &operand->type, base);
    x->radix = radix_of(base);
    x->scale = number.radix == x->radix ? -number.exponent : 0;
    x->negative = number.negative;
    number_scaled_in_full(&number, x->radix, x->scale, &x->magnitude);
}

static void load(struct complex_exact *x, const struct operand *operand, const struct data_type *base)
{
    load_part(&x->real, operand, false, base);
    load_part(&x->imaginary, operand, true, base);
}

/* The type with all the digits that its storage holds. */
static struct data_type widened(struct data_type type)
{
    uint32_t size = data_part_size(&type);
    if (type.kind == DATA_FIXED_BINARY)
        type.precision = (uint8_t)(8 * size - !type.is_unsigned);
    else if (type.kind == DATA_FIXED_DECIMAL)
        type.precision = (uint8_t)(2 * size - 1);
    return type;
}

/* As with the machine's own instructions, it is FIXEDOVERFLOW to outgrow the storage. To outgrow only the precision
 * is SIZE. */
static void store_part(const struct item *result, bool imaginary, struct exact *x)
{
    struct item part = item_part(result, imaginary);
    set_scale(x, part.type.scale);
    struct number number = { natural_low_bits(&x->magnitude), -x->scale, x->radix, x->negative };
    bool is_whole = x->magnitude.count <= 2;
    if (number_store(&part.type, part.data, &number).outcome == CONVERTED && is_whole)
        return;
    struct data_type storage = widened(part.type);
    bool is_kept = number_store(&storage, part.data, &number).outcome == CONVERTED && is_whole;
    raise_plain(is_kept ? CONDITION_SIZE : CONDITION_FIXEDOVERFLOW);
}

static void store(const struct item *result, struct complex_exact *x)
{
    store_part(result, false, &x->real);
    if (result->type.is_complex)
        store_part(result, true, &x->imaginary);
}

static bool divides(enum arithmetic_operation operation)
{
    return operation == ARITHMETIC_DIVIDE || operation == ARITHMETIC_MOD || operation == ARITHMETIC_REM;
}

/* The second operand of a power or of ROUND. */
static int64_t count_in(const struct operand *operand)
{
    int64_t count;
    if (!operand_is_integer(operand, &count))
        raise_error(ONCODE_BAD_ARGUMENTS, "the number of places for ROUND is not an integer");
    return count;
}

void fixed_operate(enum arithmetic_operation operation, const struct item *result, const struct operand *left,
                   const struct operand *right)
{
    struct complex_exact x, y;
    load(&x, left, &result->type);
    load(&y, right, &result->type);
    bool is_complex = left->type.is_complex || right->type.is_complex;
    if (divides(operation) && is_zero(&y.real) && (is_zero(&y.imaginary) || operation != ARITHMETIC_DIVIDE)) {
        raise_zero_divide(result);
        return;
    }
    switch (operation) {
    case ARITHMETIC_ADD:
        add(&x.real, &y.real);
        add(&x.imaginary, &y.imaginary);
        break;
    case ARITHMETIC_SUBTRACT:
        subtract(&x.real, &y.real);
        subtract(&x.imaginary, &y.imaginary);
        break;
    case ARITHMETIC_MULTIPLY: is_complex ? multiply_complex(&x, &y) : multiply(&x.real, &y.real); break;
    case ARITHMETIC_DIVIDE:
        is_complex ? divide_complex(&x, &y, result->type.scale) : divide(&x.real, &y.real, result->type.scale);
        break;
    case ARITHMETIC_POWER: raise_to_power(&x, count_in(right)); break;
    case ARITHMETIC_MOD:
    case ARITHMETIC_REM: take_remainder(&x.real, &y.real, operation == ARITHMETIC_MOD); break;
    case ARITHMETIC_MAX:
    case ARITHMETIC_MIN:
        if ((compare(&x.real, &y.real) < 0) == (operation == ARITHMETIC_MAX))
            copy(&x.real, &y.real);
        break;
    case ARITHMETIC_ROUND:
        round_to(&x.real, count_in(right));
        round_to(&x.imaginary, count_in(right));
        break;
    default: break;
    }
    store(result, &x);
}

/* The parts are taken as integers, so that .3+.4I gives .5 exactly. */
static void take_modulus(struct complex_exact *x)
{
    align(&x->real, &x->imaginary);
    quad modulus =
        QUAD(hypot)((quad)natural_low_bits(&x->real.magnitude), (quad)natural_low_bits(&x->imaginary.magnitude));
    natural_set(&x->real.magnitude, (uint128)modulus);
    natural_set(&x->imaginary.magnitude, 0);
}

void fixed_function(enum arithmetic_function function, const struct item *result, const struct operand *operand)
{
    struct complex_exact x;
    load(&x, operand, &result->type);
    if (function == FUNCTION_ABS && operand->type.is_complex)
        take_modulus(&x);
    if (function == FUNCTION_ABS || function == FUNCTION_NEGATE)
        x.real.negative = function == FUNCTION_NEGATE && !x.real.negative;
    if (function == FUNCTION_CONJG || function == FUNCTION_NEGATE)
        x.imaginary.negative = !x.imaginary.negative;
    if (function == FUNCTION_FLOOR || function == FUNCTION_CEIL || function == FUNCTION_TRUNC)
        if (set_scale(&x.real, 0) && function == (x.real.negative ? FUNCTION_FLOOR : FUNCTION_CEIL))
            add_one_unit(&x.real);
    store(result, &x);
}

int fixed_compare(const struct operand *left, const struct operand *right)
{
    const struct data_type *base = data_is_binary(&left->type) ? &left->type : &right->type;
    struct complex_exact x, y;
    load(&x, left, base);
    load(&y, right, base);
    if (left->type.is_complex || right->type.is_complex)
        return compare(&x.real, &y.real) != 0 || compare(&x.imaginary, &y.imaginary) != 0;
    return compare(&x.real, &y.real);
}

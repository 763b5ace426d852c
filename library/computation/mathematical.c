/* The mathematical built-in functions.
 *
 * Each is worked out by the host's library in the quickest type that has bits to spare, and rounded to the nearest
 * value of the result's format. So a result that can be exact is exact. */
#include "library/computation/mathematical.h"

#include "library/abi/entries.h"
#include "library/computation/circular.h"
#include "library/computation/domain.h"
#include "library/computation/extended.h"
#include "library/computation/host_float.h"

/* clang-format off */
static const struct function {
    enum domain domain;
    double (*in_double)(double); /* only where the host's is right to its last bit */
    long double (*in_long_double)(long double);
    quad (*in_quad)(quad);
    complex_quad (*in_complex)(complex_quad);
} functions[MATHEMATICAL_COUNT] = {
    [MATHEMATICAL_SQRT]     = { NOT_NEGATIVE,    sqrt, sqrtl,           QUAD(sqrt),        QUAD(csqrt) },
    [MATHEMATICAL_EXP]      = { ANY,             exp,  expl,            QUAD(exp),         QUAD(cexp) },
    [MATHEMATICAL_LOG]      = { POSITIVE,        log,  logl,            QUAD(log),         QUAD(clog) },
    [MATHEMATICAL_LOG2]     = { POSITIVE,        log2, log2l,           extended_log2,     NULL },
    [MATHEMATICAL_LOG10]    = { POSITIVE,        NULL, log10l,          extended_log10,    NULL },
    [MATHEMATICAL_SIN]      = { SINE,            sin,  circular_sin,    QUAD(sin),         QUAD(csin) },
    [MATHEMATICAL_COS]      = { SINE,            cos,  circular_cos,    QUAD(cos),         QUAD(ccos) },
    [MATHEMATICAL_TAN]      = { TANGENT,         tan,  circular_tan,    QUAD(tan),         QUAD(ctan) },
    [MATHEMATICAL_COTAN]    = { TANGENT,         NULL, circular_cotan,  extended_cotan,    NULL },
    [MATHEMATICAL_SIND]     = { SINE_DEGREES,    NULL, circular_sind,   extended_sind,     NULL },
    [MATHEMATICAL_COSD]     = { SINE_DEGREES,    NULL, circular_cosd,   extended_cosd,     NULL },
    [MATHEMATICAL_TAND]     = { TANGENT_DEGREES, NULL, circular_tand,   extended_tand,     NULL },
    [MATHEMATICAL_COTAND]   = { TANGENT_DEGREES, NULL, circular_cotand, extended_cotand,   NULL },
    [MATHEMATICAL_ASIN]     = { UP_TO_ONE,       asin, asinl,           QUAD(asin),        NULL },
    [MATHEMATICAL_ACOS]     = { UP_TO_ONE,       acos, acosl,           QUAD(acos),        NULL },
    [MATHEMATICAL_ATAN]     = { ANY,             atan, atanl,           extended_atan,     QUAD(catan) },
    [MATHEMATICAL_ATAND]    = { ANY,             NULL, circular_atand,  extended_atand,    NULL },
    [MATHEMATICAL_SINH]     = { ANY,             NULL, sinhl,           extended_sinh,     QUAD(csinh) },
    [MATHEMATICAL_COSH]     = { ANY,             NULL, coshl,           extended_cosh,     QUAD(ccosh) },
    [MATHEMATICAL_TANH]     = { ANY,             NULL, tanhl,           extended_tanh,     QUAD(ctanh) },
    [MATHEMATICAL_ATANH]    = { BELOW_ONE,       NULL, atanhl,          extended_atanh,    QUAD(catanh) },
    [MATHEMATICAL_ERF]      = { ANY,             erf,  erfl,            extended_erf,      NULL },
    [MATHEMATICAL_ERFC]     = { ANY,             NULL, erfcl,           extended_erfc,     NULL },
    [MATHEMATICAL_GAMMA]    = { POSITIVE,        NULL, tgammal,         extended_gamma,    NULL },
    [MATHEMATICAL_LOGGAMMA] = { POSITIVE,        NULL, lgammal,         extended_loggamma, NULL },
};
/* clang-format on */

#define NAME_ROW(name, ...) #name,
static const char *const function_names[MATHEMATICAL_COUNT] = { MATHEMATICAL_FUNCTIONS(NAME_ROW) };

/* Some dialects refuse an argument whose exponential would overflow. */
static void check_exponential(enum mathematical_function which, const struct number *x, struct float_format format)
{
    static const double largest = 174.673; /* the logarithm of the greatest hexadecimal value */
    const struct dialect *dialect = runtime.options.dialect;
    bool is_limited = which == MATHEMATICAL_EXP
                          ? dialect->limits_exp && !x->negative
                          : dialect->limits_sinh && (which == MATHEMATICAL_SINH || which == MATHEMATICAL_COSH);
    if (is_limited && !format.is_ieee && fabs(double_of(x)) > largest)
        raise_domain_error((struct oncodes){ 1512, 1513, 1513 }, format, function_names[which],
                           "of too large a number");
}

static void real_function(enum mathematical_function which, const struct item *result, const struct operand *operand)
{
    const struct function *function = &functions[which];
    struct float_format format = working_format(&result->type);
    struct number x = operand_in_format(operand, false, format);
    check_domain(&x, function->domain, format, function_names[which]);
    check_exponential(which, &x, format);
    if (format.size == sizeof(quad))
        store_nearest(result, number_of_quad(function->in_quad(quad_of(&x))));
    else if (function->in_double != NULL && double_suffices(format))
        store_nearest(result, number_of_double(function->in_double(double_of(&x))));
    else
        store_nearest(result, number_of_long_double(function->in_long_double(long_double_of(&x))));
}

/* The angle whose sine and cosine make up a complex result; 0 if there is none. */
static quad angle_within(enum mathematical_function which, complex_quad z)
{
    switch (which) {
    case MATHEMATICAL_SIN:
    case MATHEMATICAL_COS: return __real__ z;
    case MATHEMATICAL_EXP:
    case MATHEMATICAL_SINH:
    case MATHEMATICAL_COSH: return __imag__ z;
    case MATHEMATICAL_TAN: return 2 * __real__ z;
    case MATHEMATICAL_TANH: return 2 * __imag__ z;
    default: return 0;
    }
}

static void complex_function(enum mathematical_function which, const struct item *result, const struct operand *operand)
{
    const struct function *function = &functions[which];
    const char *name = function_names[which];
    struct float_format format = working_format(&result->type);
    complex_quad z = complex_operand(operand, format);
    if (function->in_complex == NULL)
        raise_error(ONCODE_BAD_ARGUMENTS, "%s cannot take a complex argument", name);
    if (which == MATHEMATICAL_LOG && z == 0)
        raise_outside_domain(POSITIVE, format, name, "of zero");
    if ((which == MATHEMATICAL_ATAN && __real__ z == 0 && QUAD(fabs)(__imag__ z) == 1) ||
        (which == MATHEMATICAL_ATANH && __imag__ z == 0 && QUAD(fabs)(__real__ z) == 1))
        raise_domain_error((struct oncodes){ 1558, 1559, 1564 }, format, name, "at one of its two poles");
    check_angle(angle_within(which, z), format, name);
    raise_unless_underflow(store_complex(result, function->in_complex(z), TO_NEAREST));
}

/* The common case, with fewer conversions */

static bool is_well_within(double x, enum domain domain)
{
    if (domain == UP_TO_ONE || domain == BELOW_ONE)
        return fabs(x) < 1;
    if (domain == ANY)
        return fabs(x) < 128; /* below any dialect's limit */
    return domain == NOT_NEGATIVE || domain == POSITIVE ? x > 0 : fabs(x) < 1 << SHORT_ANGLE_BITS;
}

/* False, with nothing done, unless the argument is real, of the result's own type, and far from any trouble. */
static bool try_plain_function(const struct function *function, const struct item *result, const uint32_t *argument)
{
    bool has_same_ded = argument[3] == argument[1];
    if (!has_same_ded || result->type.is_complex || !data_is_coded_float(&result->type))
        return false;
    struct float_format format = working_format(&result->type);
    const uint8_t *bytes = guest_readable(argument[4], format.size);
    double x = format.size == sizeof(quad) ? 0 : load_double(format, bytes);
    if (!isnormal(x) || !is_well_within(x, function->domain))
        return false;
    if (function->in_double == NULL || !double_suffices(format)) {
        long double exact = double_suffices(format) ? x : load_long_hexadecimal(bytes);
        store_nearest(result, number_of_long_double(function->in_long_double(exact)));
        return true;
    }
    double y = function->in_double(x);
    if (format.size == 8 && isnormal(y))
        store64(result->data, bits_of_double(y));
    else
        store_nearest(result, number_of_double(y));
    return true;
}

uint32_t entry_mathematical(const uint32_t *argument)
{
    check_selector(argument[0], MATHEMATICAL_COUNT);
    struct item result = guest_result(argument + 1);
    if (try_plain_function(&functions[argument[0]], &result, argument))
        return 0;
    struct operand operand;
    guest_operand(argument + 3, &operand);
    if (operand.type.is_complex)
        complex_function(argument[0], &result, &operand);
    else
        real_function(argument[0], &result, &operand);
    return 0;
}

void float_arctangent(const struct item *result, const struct operand *y, const struct operand *x, bool degrees)
{
    struct float_format format = working_format(&result->type);
    struct number rise = operand_in_format(y, false, format), run = operand_in_format(x, false, format);
    if (rise.magnitude == 0 && run.magnitude == 0)
        raise_domain_error((struct oncodes){ 1510, 1511, 1521 }, format, degrees ? "ATAND" : "ATAN", "of two zeros");
    if (format.size == sizeof(quad)) {
        store_nearest(result, number_of_quad(extended_angle(quad_of(&rise), quad_of(&run), degrees)));
    } else if (double_suffices(format) && !degrees) {
        store_nearest(result, number_of_double(atan2(double_of(&rise), double_of(&run))));
    } else {
        long double angle = atan2l(long_double_of(&rise), long_double_of(&run));
        store_nearest(result, number_of_long_double(degrees ? circular_degrees(angle) : angle));
    }
}

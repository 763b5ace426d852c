#include "library/computation/extended.h"

#include "base/memory.h"
#include "library/computation/pair.h"

/* Below this, an odd function equals the first term of its series. */
static bool is_tiny(quad x)
{
    return QUAD(fabs)(x) < QUAD(0x1p-60);
}

/* Beyond this, EXP(x) nears the end of a quad's range. */
static bool is_huge(quad x)
{
    return QUAD(fabs)(x) > 11000;
}

quad extended_log2(quad x)
{
    return x == 1 ? 0 : pair_divide(pair_log(pair_of(x)), pair_log_of_two).high;
}

quad extended_log10(quad x)
{
    return x == 1 ? 0 : pair_divide(pair_log(pair_of(x)), pair_log(pair_of(10))).high;
}

/* Circular functions */

struct direction {
    struct pair sine, cosine;
};

static struct direction direction_of(struct pair angle, int quarter_turns)
{
    struct direction direction;
    pair_sine_and_cosine(angle, &direction.sine, &direction.cosine);
    for (int i = 0; i < (quarter_turns & 3); i++)
        direction = (struct direction){ direction.cosine, pair_subtract(pair_of(0), direction.sine) };
    return direction;
}

/* Degrees reduce exactly. */
static struct direction direction_in_degrees(quad x)
{
    int quarter_turns;
    struct pair rest = pair_of(QUAD(remquo)(x, 90, &quarter_turns));
    return direction_of(pair_divide(pair_multiply(rest, pair_pi), pair_of(180)), quarter_turns);
}

static quad ratio(struct pair x, struct pair y)
{
    return y.high == 0 ? x.high / y.high : pair_divide(x, y).high;
}

quad extended_sind(quad x)
{
    return direction_in_degrees(x).sine.high;
}

quad extended_cosd(quad x)
{
    return direction_in_degrees(x).cosine.high;
}

quad extended_tand(quad x)
{
    struct direction direction = direction_in_degrees(x);
    return ratio(direction.sine, direction.cosine);
}

quad extended_cotand(quad x)
{
    struct direction direction = direction_in_degrees(x);
    return ratio(direction.cosine, direction.sine);
}

/* The bits of pi that a pair holds can reduce only a moderate angle. */
quad extended_cotan(quad x)
{
    if (is_tiny(x) || QUAD(fabs)(x) > QUAD(0x1p60))
        return 1 / QUAD(tan)(x);
    struct pair half_turns = pair_of(QUAD(round)(x / pair_pi.high));
    struct direction direction = direction_of(pair_subtract(pair_of(x), pair_multiply(half_turns, pair_pi)), 0);
    return ratio(direction.cosine, direction.sine);
}

/* The point is turned back through the host's answer, and the small angle that remains is its own tangent. */
quad extended_angle(quad y, quad x, bool degrees)
{
    int twos = QUAD(ilogb)(QUAD(fmax)(QUAD(fabs)(x), QUAD(fabs)(y)));
    struct pair angle = pair_of(QUAD(atan2)(y, x));
    struct pair rise = pair_of(QUAD(ldexp)(y, -twos)), run = pair_of(QUAD(ldexp)(x, -twos));
    struct direction back = direction_of(angle, 0);
    quad rise_left = pair_subtract(pair_multiply(rise, back.cosine), pair_multiply(run, back.sine)).high;
    angle = pair_add(angle, pair_of(rise_left / QUAD(hypot)(rise.high, run.high)));
    return degrees ? pair_divide(pair_multiply(angle, pair_of(180)), pair_pi).high : angle.high;
}

quad extended_atan(quad x)
{
    return extended_angle(x, 1, false);
}

quad extended_atand(quad x)
{
    return extended_angle(x, 1, true);
}

/* Hyperbolic functions */

/* Twice SINH(x) and twice COSH(x). */
static struct direction doubled_hyperbolic(quad x)
{
    struct pair growing = pair_exp(pair_of(x)), decaying = pair_divide(pair_of(1), growing);
    return (struct direction){ pair_subtract(growing, decaying), pair_add(growing, decaying) };
}

quad extended_sinh(quad x)
{
    return is_tiny(x) || is_huge(x) ? QUAD(sinh)(x) : doubled_hyperbolic(x).sine.high / 2;
}

quad extended_cosh(quad x)
{
    return is_huge(x) ? QUAD(cosh)(x) : doubled_hyperbolic(x).cosine.high / 2;
}

quad extended_tanh(quad x)
{
    if (is_tiny(x) || is_huge(x))
        return QUAD(tanh)(x);
    struct direction doubled = doubled_hyperbolic(x);
    return ratio(doubled.sine, doubled.cosine);
}

quad extended_atanh(quad x)
{
    struct pair one = pair_of(1), value = pair_of(x);
    return is_tiny(x) ? x : pair_log(pair_divide(pair_add(one, value), pair_subtract(one, value))).high / 2;
}

/* The error function */

/* The series serves below the first magnitude, and the continued fraction from there to the second. */
enum { SERIES_LIMIT = 7, ERFC_LIMIT = 100, FRACTION_DEPTH = 70 };

/* EXP(-x**2) / SQRT(pi) */
static struct pair gaussian(struct pair x)
{
    struct pair log_of_root_pi = pair_multiply(pair_log(pair_pi), pair_of(0.5));
    return pair_exp(pair_subtract(pair_of(0), pair_add(pair_multiply(x, x), log_of_root_pi)));
}

/* ERF(x) = gaussian * (2x + 2x * 2x**2 / 3 + 2x * (2x**2)**2 / (3 * 5) + ...) */
static struct pair erf_by_series(struct pair x)
{
    struct pair term = pair_add(x, x), factor = pair_multiply(term, x), sum = pair_of(0);
    for (int n = 3; !pair_is_negligible(term, sum); n += 2) {
        sum = pair_add(sum, term);
        term = pair_divide(pair_multiply(term, factor), pair_of(n));
    }
    return pair_multiply(sum, gaussian(x));
}

/* ERFC(x) = gaussian / (x + (1/2) / (x + (2/2) / (x + (3/2) / ...))) */
static struct pair erfc_by_fraction(struct pair x)
{
    struct pair denominator = x;
    for (int n = FRACTION_DEPTH; n > 0; n--)
        denominator = pair_add(x, pair_divide(pair_of(n / 2.0), denominator));
    return pair_divide(gaussian(x), denominator);
}

quad extended_erf(quad x)
{
    return QUAD(fabs)(x) < SERIES_LIMIT ? erf_by_series(pair_of(x)).high : QUAD(erf)(x);
}

quad extended_erfc(quad x)
{
    if (QUAD(fabs)(x) < SERIES_LIMIT)
        return pair_subtract(pair_of(1), erf_by_series(pair_of(x))).high;
    return x > 0 && x < ERFC_LIMIT ? erfc_by_fraction(pair_of(x)).high : QUAD(erfc)(x);
}

/* The gamma function */

/* Stirling's series, once GAMMA(x + 1) = x * GAMMA(x) has raised the argument far enough for it. */
static struct pair log_of_gamma(quad argument)
{
    enum { FAR_ENOUGH = 200 };
    /* B(2k) / (2k * (2k - 1)), for the Bernoulli numbers B. */
    static const int coefficients[][2] = { { 1, 12 },         { -1, 360 },         { 1, 1260 },    { -1, 1680 },
                                           { 1, 1188 },       { -691, 360360 },    { 1, 156 },     { -3617, 122400 },
                                           { 43867, 244188 }, { -174611, 125400 }, { 77683, 5796 } };
    struct pair x = pair_of(argument), product = pair_of(1), half = pair_of(0.5);
    for (; x.high < FAR_ENOUGH; x = pair_add(x, pair_of(1)))
        product = pair_multiply(product, x);
    struct pair sum = pair_subtract(pair_multiply(pair_subtract(x, half), pair_log(x)), pair_add(x, pair_log(product)));
    sum = pair_add(sum, pair_multiply(pair_log(pair_add(pair_pi, pair_pi)), half));
    struct pair power = x;
    for (size_t k = 0; k < COUNT_OF(coefficients); k++, power = pair_multiply(pair_multiply(power, x), x))
        sum =
            pair_add(sum, pair_divide(pair_of(coefficients[k][0]), pair_multiply(power, pair_of(coefficients[k][1]))));
    return sum;
}

quad extended_gamma(quad x)
{
    return is_huge(QUAD(lgamma)(x)) ? QUAD(tgamma)(x) : pair_exp(log_of_gamma(x)).high;
}

/* Right beside the zeros at 1 and 2, the terms of the series cancel beyond the bits of a pair. */
quad extended_loggamma(quad x)
{
    quad estimate = QUAD(lgamma)(x);
    return is_tiny(estimate) || estimate > QUAD(0x1p600) ? estimate : log_of_gamma(x).high;
}

#include "library/computation/circular.h"

#include <math.h>
#include <stdbool.h>

/* An angle as whole quarter turns, and at most an eighth of a turn more or less, in radians. */
struct angle {
    int quarter_turns;
    long double rest;
};

/* After Cody and Waite: a quarter turn is taken off in three pieces, and the products with the first two are exact.
 * A larger angle is left to the host's own reduction. */
static struct angle of_radians(long double x)
{
    static const long double piece[] = { 0xC90FDAA221p-39L, 0xD18469898Cp-80L, 0xC51701B839A25204p-144L };
    if (fabsl(x) > 0x1p22L)
        return (struct angle){ 0, x };
    int turns = (int)lrint((double)x * M_2_PI);
    return (struct angle){ turns, x - turns * piece[0] - turns * piece[1] - turns * piece[2] };
}

/* Degrees reduce exactly. */
static struct angle of_degrees(long double x)
{
    struct angle angle;
    angle.rest = remquol(x, 90, &angle.quarter_turns) * (M_PIl / 180);
    return angle;
}

/* A cosine is the sine of a quarter turn more. */
static long double sine(struct angle angle, int more_quarter_turns)
{
    int quadrant = angle.quarter_turns + more_quarter_turns;
    long double value = quadrant & 1 ? cosl(angle.rest) : sinl(angle.rest);
    return quadrant & 2 ? -value : value;
}

static long double tangent(struct angle angle, bool reciprocal)
{
    bool is_odd = angle.quarter_turns & 1;
    long double value = is_odd ? -tanl(angle.rest) : tanl(angle.rest);
    return is_odd != reciprocal ? 1 / value : value;
}

long double circular_sin(long double x)
{
    return sine(of_radians(x), 0);
}

long double circular_cos(long double x)
{
    return sine(of_radians(x), 1);
}

long double circular_tan(long double x)
{
    return tangent(of_radians(x), false);
}

long double circular_cotan(long double x)
{
    return tangent(of_radians(x), true);
}

long double circular_sind(long double x)
{
    return sine(of_degrees(x), 0);
}

long double circular_cosd(long double x)
{
    return sine(of_degrees(x), 1);
}

long double circular_tand(long double x)
{
    return tangent(of_degrees(x), false);
}

long double circular_cotand(long double x)
{
    return tangent(of_degrees(x), true);
}

long double circular_atand(long double x)
{
    return circular_degrees(atanl(x));
}

long double circular_degrees(long double radians)
{
    return radians * (180 / M_PIl);
}

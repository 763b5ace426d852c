#include "library/computation/domain.h"

static const struct domain_facts {
    struct oncodes oncodes;
    const char *fault;
    double half_turn;
} domains[] = {
    [NOT_NEGATIVE] = { { 1500, 1501, 1502 }, "of a negative number", 0 },
    [POSITIVE] = { { 1504, 1505, 1503 }, "of a number that is not positive", 0 },
    [UP_TO_ONE] = { { 1518, 1519, 1520 }, "of a number whose magnitude is above 1", 0 },
    [BELOW_ONE] = { { 1514, 1515, 1516 }, "of a number whose magnitude is not below 1", 0 },
    [SINE] = { { 1506, 1507, 1517 }, "of an angle too large for its precision", M_PI },
    [SINE_DEGREES] = { { 1506, 1507, 1517 }, "of an angle too large for its precision", 180 },
    [TANGENT] = { { 1508, 1509, 1522 }, "of an angle too large for its precision", M_PI },
    [TANGENT_DEGREES] = { { 1508, 1509, 1522 }, "of an angle too large for its precision", 180 },
};

void raise_domain_error(struct oncodes oncodes, struct float_format format, const char *what, const char *fault)
{
    raise_error(format.size == 4   ? oncodes.of_short
                : format.size == 8 ? oncodes.of_long
                                   : oncodes.of_extended,
                "%s %s", what, fault);
}

void raise_outside_domain(enum domain domain, struct float_format format, const char *what, const char *fault)
{
    raise_domain_error(domains[domain].oncodes, format, what, fault);
}

static bool angle_is_allowed(const struct number *x, double half_turn, struct float_format format)
{
    int limit = format.size == 4 ? SHORT_ANGLE_BITS : format.size == 8 ? LONG_ANGLE_BITS : EXTENDED_ANGLE_BITS;
    return bit_length(x->magnitude) + x->exponent <= limit || QUAD(fabs)(quad_of(x)) < ldexp(half_turn, limit);
}

static bool is_in_domain(const struct number *x, enum domain domain, struct float_format format)
{
    switch (domain) {
    case ANY: return true;
    case NOT_NEGATIVE: return !number_is_below_zero(x);
    case POSITIVE: return x->magnitude != 0 && !x->negative;
    case UP_TO_ONE: return QUAD(fabs)(quad_of(x)) <= 1;
    case BELOW_ONE: return QUAD(fabs)(quad_of(x)) < 1;
    default: return angle_is_allowed(x, domains[domain].half_turn, format);
    }
}

void check_domain(const struct number *x, enum domain domain, struct float_format format, const char *name)
{
    if (!is_in_domain(x, domain, format))
        raise_outside_domain(domain, format, name, domains[domain].fault);
}

void check_angle(quad angle, struct float_format format, const char *name)
{
    struct number x = number_of_quad(angle);
    check_domain(&x, SINE, format, name);
}

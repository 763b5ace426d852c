/* The arguments for which the mathematical functions are defined. */
#pragma once

#include "library/computation/quad.h"

enum domain { ANY, NOT_NEGATIVE, POSITIVE, UP_TO_ONE, BELOW_ONE, SINE, SINE_DEGREES, TANGENT, TANGENT_DEGREES };

/* An angle is refused from 2**bits half turns on, where its last place is a noticeable part of a turn. */
enum { SHORT_ANGLE_BITS = 18, LONG_ANGLE_BITS = 50, EXTENDED_ANGLE_BITS = 106 };

/* Each length of FLOAT has its own ONCODE for an error. */
struct oncodes {
    uint16_t of_short, of_long, of_extended;
};

/* The message is `what` and then `fault`. */
_Noreturn void raise_domain_error(struct oncodes oncodes, struct float_format format, const char *what,
                                  const char *fault);
_Noreturn void raise_outside_domain(enum domain domain, struct float_format format, const char *what,
                                    const char *fault);

/* `name` is that of the function. */
void check_domain(const struct number *x, enum domain domain, struct float_format format, const char *name);

/* For the part of a complex argument whose sine and cosine make the result. */
void check_angle(quad angle, struct float_format format, const char *name);

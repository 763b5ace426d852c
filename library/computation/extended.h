/* Functions for extended results, where the host's library has none or can be out by more than its last bit.
 * They are worked out in pairs (pair.h). */
#pragma once

#include "library/computation/quad.h"

quad extended_log2(quad x);
quad extended_log10(quad x);
quad extended_sind(quad x);
quad extended_cosd(quad x);
quad extended_tand(quad x);
quad extended_cotand(quad x);
quad extended_cotan(quad x);
quad extended_atan(quad x);
quad extended_atand(quad x);
quad extended_angle(quad y, quad x, bool degrees); /* ATAN(y, x) or ATAND(y, x) */
quad extended_sinh(quad x);
quad extended_cosh(quad x);
quad extended_tanh(quad x);
quad extended_atanh(quad x);
quad extended_erf(quad x);
quad extended_erfc(quad x);
quad extended_gamma(quad x);
quad extended_loggamma(quad x);

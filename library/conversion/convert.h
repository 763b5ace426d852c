/* Assignment between any two computational types. */
#pragma once

#include "library/conversion/number.h"

/* Source and target may overlap. */
struct conversion convert(const struct item *target, const struct item *source);

/* The two halves of that for an arithmetic target. A value is its real and its imaginary part. */
struct conversion value_load(const struct item *source, struct number part[2]);

/* The target is coded arithmetic or a numeric picture. A real one drops the imaginary part. */
struct conversion value_store(const struct item *target, const struct number part[2]);

static inline struct conversion value_store_real(const struct item *target, struct number real)
{
    return value_store(target, (struct number[]){ real, number_of_integer(0) });
}

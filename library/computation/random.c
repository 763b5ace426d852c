#include "library/computation/random.h"

#include "library/computation/arithmetic.h"
#include "library/conversion/convert.h"
#include "task/task.h"

static uint64_t seed = 1;

void random_begin_task(void)
{
    seed = task_number();
}

uint64_t *random_seed(void)
{
    return &seed;
}

/* A multiplicative congruential generator with Fishman and Moore's multiplier. The seed is never 0, so the result
 * lies strictly between 0 and 1. */
uint32_t entry_random(const uint32_t *argument)
{
    enum { MULTIPLIER = 950706376, MODULUS = 2147483647, FRACTION_BITS = 96 };
    struct item result = guest_result(argument);
    if (argument[2] != 0)
        seed = argument[3] % MODULUS == 0 ? 1 : argument[3] % MODULUS;
    seed = seed * MULTIPLIER % MODULUS;
    struct number fraction = { ((uint128)seed << FRACTION_BITS) / MODULUS, -FRACTION_BITS, BINARY, false };
    raise_outcome(value_store_real(&result, fraction));
    return 0;
}

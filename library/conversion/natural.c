#include "library/conversion/natural.h"

#include "base/memory.h"

#include <assert.h>
#include <string.h>

enum { FIVES_IN_A_LIMB = 27 }; /* 5**27 is the last power below 2**64 */

static void trim(struct natural *n)
{
    while (n->count > 0 && n->limb[n->count - 1] == 0)
        n->count--;
}

static void append_carry(struct natural *n, uint64_t carry)
{
    if (carry == 0)
        return;
    assert(n->count < NATURAL_LIMBS);
    n->limb[n->count++] = carry;
}

static uint64_t limb_at(const struct natural *n, int index)
{
    return index < n->count ? n->limb[index] : 0;
}

void natural_set(struct natural *n, uint128 value)
{
    n->limb[0] = (uint64_t)value;
    n->limb[1] = (uint64_t)(value >> 64);
    n->count = 2;
    trim(n);
}

void natural_copy(struct natural *n, const struct natural *value)
{
    n->count = value->count;
    memcpy(n->limb, value->limb, sizeof n->limb[0] * (size_t)value->count);
}

uint128 natural_low_bits(const struct natural *n)
{
    return (uint128)limb_at(n, 1) << 64 | limb_at(n, 0);
}

int natural_compare(const struct natural *a, const struct natural *b)
{
    if (a->count != b->count)
        return a->count < b->count ? -1 : 1;
    for (int i = a->count - 1; i >= 0; i--)
        if (a->limb[i] != b->limb[i])
            return a->limb[i] < b->limb[i] ? -1 : 1;
    return 0;
}

void natural_add(struct natural *n, const struct natural *addend)
{
    int count = MAXIMUM(n->count, addend->count);
    uint128 sum = 0;
    for (int i = 0; i < count; i++, sum >>= 64) {
        sum += (uint128)limb_at(n, i) + limb_at(addend, i);
        n->limb[i] = (uint64_t)sum;
    }
    n->count = count;
    append_carry(n, (uint64_t)sum);
}

void natural_subtract(struct natural *n, const struct natural *smaller)
{
    bool borrow = false;
    for (int i = 0; i < n->count; i++) {
        uint128 difference = (uint128)n->limb[i] - limb_at(smaller, i) - borrow;
        n->limb[i] = (uint64_t)difference;
        borrow = difference >> 64 != 0;
    }
    trim(n);
}

void natural_multiply(struct natural *n, const struct natural *factor)
{
    struct natural product;
    product.count = n->count + factor->count;
    assert(product.count <= NATURAL_LIMBS);
    memset(product.limb, 0, sizeof product.limb[0] * (size_t)product.count);
    for (int i = 0; i < n->count; i++) {
        uint128 sum = 0;
        for (int j = 0; j < factor->count; j++, sum >>= 64) {
            sum += (uint128)n->limb[i] * factor->limb[j] + product.limb[i + j];
            product.limb[i + j] = (uint64_t)sum;
        }
        product.limb[i + factor->count] = (uint64_t)sum;
    }
    trim(&product);
    natural_copy(n, &product);
}

static void multiply_by_limb(struct natural *n, uint64_t factor)
{
    uint128 product = 0;
    for (int i = 0; i < n->count; i++, product >>= 64) {
        product += (uint128)n->limb[i] * factor;
        n->limb[i] = (uint64_t)product;
    }
    append_carry(n, (uint64_t)product);
}

uint64_t natural_divide_by_limb(struct natural *n, uint64_t divisor)
{
    uint64_t remainder = 0;
    for (int i = n->count - 1; i >= 0; i--) {
        uint128 dividend = (uint128)remainder << 64 | n->limb[i];
        n->limb[i] = (uint64_t)(dividend / divisor);
        remainder = (uint64_t)dividend - n->limb[i] * divisor;
    }
    trim(n);
    return remainder;
}

static void shift_left(struct natural *n, int bits)
{
    int limbs = bits / 64;
    multiply_by_limb(n, (uint64_t)1 << bits % 64);
    if (limbs == 0 || n->count == 0)
        return;
    assert(n->count + limbs <= NATURAL_LIMBS);
    memmove(n->limb + limbs, n->limb, sizeof n->limb[0] * (size_t)n->count);
    memset(n->limb, 0, sizeof n->limb[0] * (size_t)limbs);
    n->count += limbs;
}

/* Returns whether a 1 was shifted out. */
static bool shift_right(struct natural *n, int bits)
{
    int limbs = MINIMUM(bits / 64, n->count);
    uint64_t lost = limb_at(n, limbs) & (((uint64_t)1 << bits % 64) - 1);
    for (int i = 0; i < limbs; i++)
        lost |= n->limb[i];
    for (int i = limbs; i < n->count; i++)
        n->limb[i - limbs] = (uint64_t)(((uint128)limb_at(n, i + 1) << 64 | n->limb[i]) >> bits % 64);
    n->count -= limbs;
    trim(n);
    return lost != 0;
}

static int length_in_bits(const struct natural *n)
{
    return n->count == 0 ? 0 : 64 * (n->count - 1) + bit_length(n->limb[n->count - 1]);
}

/* A bit at a time: only a divisor of more than 19 digits comes here. */
static void divide_by_subtraction(struct natural *n, const struct natural *divisor, struct natural *remainder)
{
    int top_bit = length_in_bits(n) - length_in_bits(divisor);
    natural_copy(remainder, n);
    memset(n->limb, 0, sizeof n->limb[0] * (size_t)n->count);
    struct natural multiple;
    natural_copy(&multiple, divisor);
    shift_left(&multiple, MAXIMUM(top_bit, 0));
    for (int bit = top_bit; bit >= 0; bit--, shift_right(&multiple, 1))
        if (natural_compare(remainder, &multiple) >= 0) {
            natural_subtract(remainder, &multiple);
            n->limb[bit / 64] |= (uint64_t)1 << bit % 64;
        }
    trim(n);
}

void natural_divide(struct natural *n, const struct natural *divisor, struct natural *remainder)
{
    assert(divisor->count != 0);
    if (divisor->count == 1)
        natural_set(remainder, natural_divide_by_limb(n, divisor->limb[0]));
    else
        divide_by_subtraction(n, divisor, remainder);
}

/* 5**count, or as much of it as fits a limb. */
static uint64_t fives(int count)
{
    uint64_t power = 1;
    for (int i = 0; i < count && i < FIVES_IN_A_LIMB; i++)
        power *= 5;
    return power;
}

/* A ten is a five and a two. Everything that grows the number comes first, so that nothing is lost early. */
bool natural_scale(struct natural *n, int twos, int tens)
{
    bool inexact = false;
    for (int left = tens; left > 0; left -= FIVES_IN_A_LIMB)
        multiply_by_limb(n, fives(left));
    if (twos + tens > 0)
        shift_left(n, twos + tens);
    else if (twos + tens < 0)
        inexact = shift_right(n, -(twos + tens));
    for (int left = -tens; left > 0 && n->count != 0; left -= FIVES_IN_A_LIMB)
        inexact |= natural_divide_by_limb(n, fives(left)) != 0;
    return inexact;
}

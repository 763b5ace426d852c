#include "cpu360/translator/hexadecimal_routines.h"

#include "cpu360/hex_float.h"

static inline int characteristic(uint64_t number)
{
    return (int)(number >> 56 & 127);
}

/* `digits` has sixteen, and the characteristic is that of the first. They must not all be zero. */
static inline struct quick_result normalized(uint64_t sign, int first_characteristic, uint64_t digits)
{
    int zeros = __builtin_clzll(digits) / 4, result_characteristic = first_characteristic - zeros;
    if ((unsigned)result_characteristic > 127)
        return declined;
    return (struct quick_result){ sign | (uint64_t)result_characteristic << 56 | digits << 4 * zeros >> 8,
                                  sign ? 1 : 2 };
}

/* The signed sum of the fractions and their guard digits, where `a` has the greater characteristic. */
static inline int64_t aligned_sum(uint64_t a, uint64_t b, unsigned size)
{
    int places = characteristic(a) - characteristic(b);
    int64_t first = (int64_t)((a & FRACTION) << 4);
    int64_t second = (int64_t)((b & FRACTION) << 4 >> 4 * (places < 15 ? places : 15) & SUM_DIGITS(size));
    return (a ^ b) & SIGN ? first - second : first + second;
}

/* A zero sum gives code 0, and the caller must look at the mask. */
QUICK_ROUTINE add(uint64_t first, uint64_t second, unsigned size)
{
    bool in_order = first << 1 >= second << 1;
    uint64_t a = in_order ? first : second, b = in_order ? second : first;
    int64_t sum = aligned_sum(a, b, size);
    if (!sum)
        return (struct quick_result){ 0, 0 };
    return normalized((a ^ (uint64_t)sum) & SIGN, characteristic(a) + 1, (uint64_t)(sum < 0 ? -sum : sum));
}

/* The value has the sign of the difference. */
QUICK_ROUTINE compare(uint64_t first, uint64_t second, unsigned size)
{
    second ^= SIGN;
    bool in_order = first << 1 >= second << 1;
    uint64_t a = in_order ? first : second, b = in_order ? second : first;
    int64_t sum = aligned_sum(a, b, size);
    return (struct quick_result){ !sum ? 0 : (a ^ (uint64_t)sum) & SIGN ? UINT64_MAX : 1, 0 };
}

/* Left-justifies a fraction that is not zero, and returns its characteristic then. */
static inline int prenormalize(uint64_t *number)
{
    int zeros = __builtin_clzll(*number << 8) / 4, result = characteristic(*number) - zeros;
    *number = *number << 8 << 4 * zeros;
    return result;
}

QUICK_ROUTINE multiply(uint64_t first, uint64_t second, unsigned size)
{
    (void)size;
    if (!(first & FRACTION) || !(second & FRACTION))
        return (struct quick_result){ 0, 0 };
    uint64_t sign = (first ^ second) & SIGN;
    int sum = prenormalize(&first) + prenormalize(&second);
    return normalized(sign, sum - 64, (uint64_t)((unsigned __int128)first * second >> 64));
}

/* The quotient of two normalized fractions. The compiler cannot tell that it fits, and would call a routine. */
static inline uint64_t fifteen_more_digits(uint64_t dividend, uint64_t divisor)
{
#ifdef __x86_64__
    uint64_t low = dividend << 60, high = dividend >> 4;
    __asm__("divq %2" : "+a"(low), "+d"(high) : "r"(divisor) : "cc");
    return low;
#else
    return (uint64_t)(((unsigned __int128)dividend << 60) / divisor);
#endif
}

QUICK_ROUTINE divide(uint64_t first, uint64_t second, unsigned size)
{
    (void)size;
    if (!(second & FRACTION))
        return declined;
    if (!(first & FRACTION))
        return (struct quick_result){ 0, 0 };
    uint64_t sign = (first ^ second) & SIGN;
    int difference = prenormalize(&first) - prenormalize(&second);
    return normalized(sign, difference + 65, fifteen_more_digits(first, second));
}

/* Rounded in the digit after the last. */
QUICK_ROUTINE square_root(uint64_t number, uint64_t unused, unsigned size)
{
    (void)unused;
    if (!(number & FRACTION))
        return (struct quick_result){ 0, 0 };
    if (number & SIGN)
        return declined;
    int first = prenormalize(&number), odd = first & 1;
    uint64_t root = integer_square_root((unsigned __int128)number << (56 - 4 * odd));
    return normalized(0, (first + odd + 64) / 2 + 1,
                      (root + (size == 4 ? UINT64_C(8) << 32 : 8)) & SUM_DIGITS(size) << 4);
}

QUICK_ROUTINE from_integer(uint64_t word, uint64_t unused, unsigned size)
{
    (void)unused, (void)size;
    int64_t integer = (int32_t)word;
    if (!integer)
        return (struct quick_result){ 0, 0 };
    return normalized((uint64_t)integer & SIGN, 64 + 16, (uint64_t)(integer < 0 ? -integer : integer));
}

/* Toward zero. */
QUICK_ROUTINE to_integer(uint64_t number, uint64_t unused, unsigned size)
{
    (void)unused, (void)size;
    int whole_digits = characteristic(number) - 64;
    if (!(number & FRACTION))
        return (struct quick_result){ 0, 0 };
    uint64_t magnitude = whole_digits > 8 ? UINT32_MAX : whole_digits > 0 ? number << 8 >> (64 - 4 * whole_digits) : 0;
    if (magnitude > INT32_MAX)
        return declined;
    return (struct quick_result){ number & SIGN ? -magnitude : magnitude, number & SIGN ? 1 : 2 };
}

const struct hexadecimal_routines hexadecimal_routines = { add,          compare,    multiply,   divide,
                                                           from_integer, to_integer, square_root };

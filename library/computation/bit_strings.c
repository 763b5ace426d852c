/* Operations on bit strings at any offset. A shorter operand counts as padded with zeros. */
#include "base/memory.h"
#include "library/abi/entries.h"
#include "library/computation/operand.h"

static struct bits part_of(struct bits bits, uint32_t at, uint32_t length)
{
    return (struct bits){ bits.data, bits.offset + at, length };
}

uint32_t entry_bit_copy(const uint32_t *argument)
{
    bits_copy(guest_target_bits(argument), guest_source_bits(argument + 3));
    return 0;
}

/* Each step doubles what has been filled. */
uint32_t entry_bit_repeat(const uint32_t *argument)
{
    struct bits target = guest_target_bits(argument), source = guest_source_bits(argument + 3);
    bits_copy(target, source);
    for (uint32_t filled = source.length; filled != 0 && filled < target.length; filled *= 2)
        bits_copy(part_of(target, filled, MINIMUM(filled, target.length - filled)), target);
    return 0;
}

uint32_t entry_bit_reverse(const uint32_t *argument)
{
    struct bits target = guest_target_bits(argument), source = guest_source_bits(argument + 3);
    uint8_t bytes[BIT_STRING_BYTES] = { 0 };
    struct bits reversed = { bytes, 0, source.length };
    for (uint32_t at = 0; at < source.length; at++)
        bits_store(reversed, source.length - 1 - at, 1, bits_fetch(source, at, 1));
    bits_copy(target, reversed);
    return 0;
}

static uint64_t combine(uint32_t table, uint64_t x, uint64_t y)
{
    return (table & 8 ? ~x & ~y : 0) | (table & 4 ? ~x & y : 0) | (table & 2 ? x & ~y : 0) | (table & 1 ? x & y : 0);
}

/* Nothing is stored until everything has been fetched, since the target may overlap either operand. */
uint32_t entry_bit_bool(const uint32_t *argument)
{
    struct bits target = guest_target_bits(argument + 1);
    struct bits left = guest_source_bits(argument + 4), right = guest_source_bits(argument + 7);
    uint64_t piece[STRING_LENGTH_LIMIT / BITS_AT_A_TIME + 1];
    uint32_t pieces = 0;
    for (uint32_t at = 0; at < target.length; at += BITS_AT_A_TIME) {
        uint32_t count = bits_step(at, target.length);
        piece[pieces++] = combine(argument[0], bits_fetch(left, at, count), bits_fetch(right, at, count));
    }
    for (uint32_t i = 0; i < pieces; i++)
        bits_store(target, i * BITS_AT_A_TIME, bits_step(i * BITS_AT_A_TIME, target.length), piece[i]);
    return 0;
}

static int compare(struct bits left, struct bits right)
{
    uint32_t length = MAXIMUM(left.length, right.length);
    for (uint32_t at = 0; at < length; at += BITS_AT_A_TIME) {
        uint64_t x = bits_fetch(left, at, BITS_AT_A_TIME), y = bits_fetch(right, at, BITS_AT_A_TIME);
        if (x != y)
            return x < y ? -1 : 1;
    }
    return 0;
}

uint32_t entry_bit_compare(const uint32_t *argument)
{
    return (uint32_t)compare(guest_source_bits(argument), guest_source_bits(argument + 3));
}

/* The position of the first such bit from `at` on, or 0. */
static uint32_t find_bit(struct bits bits, uint32_t at, bool wanted)
{
    for (; at < bits.length; at += BITS_AT_A_TIME) {
        uint32_t count = bits_step(at, bits.length);
        uint64_t matches = bits_fetch(bits, at, count) ^ (wanted ? 0 : ((uint64_t)1 << count) - 1);
        if (matches != 0)
            return at + count + 1 - (uint32_t)bit_length(matches);
    }
    return 0;
}

uint32_t entry_bit_any(const uint32_t *argument)
{
    return find_bit(guest_source_bits(argument), 0, true) != 0;
}

uint32_t entry_bit_all(const uint32_t *argument)
{
    return find_bit(guest_source_bits(argument), 0, false) == 0;
}

static uint32_t find_string(struct bits bits, uint32_t at, struct bits wanted)
{
    if (wanted.length == 0 || wanted.length > bits.length)
        return 0;
    if (wanted.length == 1)
        return find_bit(bits, at, bits_fetch(wanted, 0, 1));
    for (; at <= bits.length - wanted.length; at++)
        if (compare(part_of(bits, at, wanted.length), wanted) == 0)
            return at + 1;
    return 0;
}

uint32_t entry_bit_index(const uint32_t *argument)
{
    return find_string(guest_source_bits(argument), argument[6] - 1, guest_source_bits(argument + 3));
}

uint32_t entry_bit_verify(const uint32_t *argument)
{
    struct bits bits = guest_source_bits(argument), allowed = guest_source_bits(argument + 3);
    bool allows_zero = find_bit(allowed, 0, false) != 0, allows_one = find_bit(allowed, 0, true) != 0;
    uint32_t at = argument[6] - 1;
    if (allows_zero == allows_one)
        return allows_zero || at >= bits.length ? 0 : at + 1;
    return find_bit(bits, at, allows_zero);
}

uint32_t entry_bit_tally(const uint32_t *argument)
{
    struct bits bits = guest_source_bits(argument), wanted = guest_source_bits(argument + 3);
    uint32_t count = 0;
    for (uint32_t at = 0; (at = find_string(bits, at, wanted)) != 0;)
        count++;
    return count;
}

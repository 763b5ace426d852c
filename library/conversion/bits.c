#include "library/conversion/bits.h"

#include "base/memory.h"

struct bits item_bits(const struct item *item)
{
    return (struct bits){ item_contents(item), item->type.is_varying ? 0 : item->bit_offset,
                          item_current_length(item) };
}

static uint64_t ones(uint32_t count)
{
    return ((uint64_t)1 << count) - 1;
}

/* Here and below, -end & 7 is how many bits of the last byte follow the piece. */
uint64_t bits_fetch(struct bits bits, uint32_t at, uint32_t count)
{
    if (at >= bits.length || count == 0)
        return 0;
    uint32_t present = MINIMUM(bits.length - at, count);
    uint32_t first = bits.offset + at, end = first + present;
    uint64_t window = 0;
    for (uint32_t i = first / 8; i < (end + 7) / 8; i++)
        window = window << 8 | bits.data[i];
    return (window >> (-end & 7) & ones(present)) << (count - present);
}

void bits_store(struct bits bits, uint32_t at, uint32_t count, uint64_t value)
{
    uint32_t end = bits.offset + at + count;
    uint64_t mask = ones(count) << (-end & 7);
    value <<= -end & 7;
    for (uint32_t i = (end + 7) / 8; mask != 0; mask >>= 8, value >>= 8) {
        i--;
        bits.data[i] = (uint8_t)((bits.data[i] & ~mask) | (value & mask));
    }
}

static void copy_piece(struct bits target, struct bits source, uint32_t at)
{
    uint32_t count = bits_step(at, target.length);
    bits_store(target, at, count, bits_fetch(source, at, count));
}

static uint64_t bit_address(struct bits bits)
{
    return 8 * (uint64_t)(uintptr_t)bits.data + bits.offset;
}

void bits_copy(struct bits target, struct bits source)
{
    uint32_t pieces = (target.length + BITS_AT_A_TIME - 1) / BITS_AT_A_TIME;
    bool backwards = bit_address(target) > bit_address(source);
    for (uint32_t i = 0; i < pieces; i++)
        copy_piece(target, source, BITS_AT_A_TIME * (backwards ? pieces - 1 - i : i));
}

#include "task/bucket.h"

#include <string.h>

#include "shm/futex.h"

enum { HOLD_BITS = 4, HOLDER_BITS = 14, HOLDER_MASK = (1 << HOLDER_BITS) - 1 };
#define ALL_HOLDERS ((1ULL << BUCKET_HOLDERS * HOLDER_BITS) - 1)

/* The qname is taken whole, and the multiplications spread every byte into the top bits. */
unsigned resource_bucket(const struct resource_name *name)
{
    uint64_t hash;
    memcpy(&hash, name->bytes + NAME_QNAME, sizeof hash);
    for (uint32_t i = NAME_RNAME; i < name->length; i++)
        hash = hash * 257 + name->bytes[i];
    return (unsigned)(((hash ^ hash >> 32) * 0x9E3779B97F4A7C15ULL >> 32) * BUCKET_COUNT >> 32);
}

static uint64_t bits_of(struct holder holder)
{
    return holder.task << HOLD_BITS | holder.hold;
}

/* The shift of the first place in a word that holds `bits`, or -1. */
static int place_of(uint64_t word, uint64_t bits)
{
    for (int shift = 0; shift < BUCKET_HOLDERS * HOLDER_BITS; shift += HOLDER_BITS)
        if ((word >> shift & HOLDER_MASK) == bits)
            return shift;
    return -1;
}

static bool has_room(uint64_t word, bool shared)
{
    if (word & (BUCKET_CONTROLLED | BUCKET_EXCLUSIVE))
        return false;
    return shared ? place_of(word, 0) >= 0 : !(word & ALL_HOLDERS);
}

bool bucket_try_take(struct bucket *bucket, struct holder holder, bool shared, bool for_sleepers)
{
    uint64_t flags = (shared ? 0 : BUCKET_EXCLUSIVE) | (for_sleepers ? BUCKET_SLEEPERS : 0);
    for (uint64_t word = bucket->word; has_room(word, shared);)
        if (atomic_compare_exchange_weak(&bucket->word, &word, word | flags | bits_of(holder) << place_of(word, 0)))
            return true;
    return false;
}

bool bucket_release(struct bucket *bucket, struct holder holder)
{
    for (uint64_t word = bucket->word; !(word & BUCKET_CONTROLLED);) {
        int shift = place_of(word, bits_of(holder));
        if (shift < 0)
            return true;
        uint64_t others = word & ALL_HOLDERS & ~((uint64_t)HOLDER_MASK << shift);
        if (atomic_compare_exchange_weak(&bucket->word, &word, others)) {
            if (word & BUCKET_SLEEPERS)
                futex_advance(&bucket->turn, 1);
            return true;
        }
    }
    return false;
}

bool bucket_await_turn(struct bucket *bucket, bool shared, int64_t longest)
{
    uint32_t turn = bucket->turn;
    if (has_room(atomic_fetch_or(&bucket->word, BUCKET_SLEEPERS), shared))
        return true;
    futex_sleep(&bucket->turn, turn, longest);
    return bucket->turn != turn;
}

bool bucket_lists(const struct bucket *bucket, struct holder holder, bool *shared)
{
    uint64_t word = bucket->word;
    *shared = !(word & BUCKET_EXCLUSIVE);
    return place_of(word, bits_of(holder)) >= 0;
}

struct holders bucket_seize(struct bucket *bucket)
{
    uint64_t word = atomic_exchange(&bucket->word, BUCKET_CONTROLLED);
    struct holders found = { .shared = !(word & BUCKET_EXCLUSIVE) };
    for (word &= ALL_HOLDERS; word; word >>= HOLDER_BITS) {
        unsigned bits = word & HOLDER_MASK;
        if (bits)
            found.holders[found.count++] = (struct holder){ bits >> HOLD_BITS, bits % HOLDS_PER_TASK };
    }
    return found;
}

void bucket_hand_back(struct bucket *bucket, const struct holders *holders)
{
    uint64_t word = holders->count > 0 && !holders->shared ? BUCKET_EXCLUSIVE : 0;
    for (unsigned i = 0; i < holders->count; i++)
        word |= bits_of(holders->holders[i]) << i * HOLDER_BITS;
    bucket->word = word;
    futex_advance(&bucket->turn, EVERY_SLEEPER);
}

#include "control/stress/order.h"

#include <string.h>

#include "base/memory.h"
#include "control/stress/chance.h"
#include "control/stress/shared.h"

enum { CHANNEL_SLOTS = 1 << 21, CLOCK_POOL_WORDS = 1 << 28 };

struct channel {
    uint64_t key, last_release;
    uint32_t run;          /* in any other, the slot is free */
    uint32_t clock, width; /* its place in the pool */
};

static struct order {
    uint32_t run, channel_count, pool_used;
    uint64_t releases;
    bool is_lost;
    unsigned widest; /* of any run: past this, every clock is zero */
    uint32_t clocks[LANE_LIMIT][LANE_LIMIT];
    struct channel channels[CHANNEL_SLOTS];
    uint32_t pool[CLOCK_POOL_WORDS];
} * order;

void order_create(void)
{
    order = shared_new(sizeof *order);
}

void order_begin_run(void)
{
    order->run++;
    order->channel_count = order->pool_used = 0;
    order->releases = 0;
    order->is_lost = false;
    memset(order->clocks[0], 0, order->widest * sizeof(uint32_t));
}

const uint32_t *order_clock(const struct lane *lane)
{
    return order->clocks[lane_index(lane)];
}

bool order_is_lost(void)
{
    return order->is_lost;
}

static const uint32_t *present_clock(const struct lane *lane)
{
    order->clocks[lane_index(lane)][lane_index(lane)] = lane->step;
    return order_clock(lane);
}

static void join(uint32_t *clock, const uint32_t *other, unsigned width)
{
    for (unsigned i = 0; i < width; i++)
        clock[i] = MAXIMUM(clock[i], other[i]);
}

void order_attach(const struct lane *parent, const struct lane *child)
{
    order->widest = MAXIMUM(order->widest, lanes->count);
    memcpy(order->clocks[lane_index(child)], present_clock(parent), order->widest * sizeof(uint32_t));
}

void order_join(const struct lane *lane, const struct lane *ended)
{
    join(order->clocks[lane_index(lane)], present_clock(ended), lanes->count);
}

static uint64_t key_of(struct channel_name name)
{
    return name.object << 3 | name.kind;
}

/* The channel's slot, or the free one where it would go. */
static struct channel *slot_of(struct channel_name name)
{
    uint64_t key = key_of(name);
    for (uint64_t slot = key * GOLDEN_MULTIPLIER >> 40;; slot++) {
        struct channel *channel = &order->channels[slot % CHANNEL_SLOTS];
        if (channel->run != order->run || channel->key == key)
            return channel;
    }
}

static bool widen(struct channel *channel)
{
    uint32_t width = MINIMUM(2 * lanes->count, (uint32_t)LANE_LIMIT), *clock = &order->pool[order->pool_used];
    if (order->pool_used + width > CLOCK_POOL_WORDS)
        return false;
    memset(clock, 0, width * sizeof *clock);
    memcpy(clock, &order->pool[channel->clock], channel->width * sizeof *clock);
    channel->clock = order->pool_used;
    channel->width = width;
    order->pool_used += width;
    return true;
}

void order_release(const struct lane *lane, struct channel_name name)
{
    struct channel *channel = slot_of(name);
    if (channel->run != order->run && order->channel_count < CHANNEL_SLOTS / 2) {
        *channel = (struct channel){ .key = key_of(name), .run = order->run };
        order->channel_count++;
    }
    if (channel->run != order->run || (channel->width < lanes->count && !widen(channel))) {
        order->is_lost = true;
        return;
    }
    join(&order->pool[channel->clock], present_clock(lane), lanes->count);
    channel->last_release = ++order->releases;
}

void order_acquire(const struct lane *lane, struct channel_name name)
{
    const struct channel *channel = slot_of(name);
    if (channel->run == order->run)
        join(order->clocks[lane_index(lane)], &order->pool[channel->clock], MINIMUM(channel->width, lanes->count));
}

uint64_t order_releases(void)
{
    return order->releases;
}

bool order_released_since(struct channel_name name, uint64_t releases)
{
    const struct channel *channel = slot_of(name);
    return channel->run == order->run && channel->last_release > releases;
}

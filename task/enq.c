/* ENQ and DEQ: in the resource's bucket (bucket.h) where that can be done soon, and otherwise by the control task.
 *
 * First come, first served is the order of the control task's queue. A task on the quick path has not come yet: it
 * never passes one that has, and it joins the queue once the holder has kept it waiting for PATIENCE. */
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "task/self.h"
#include "task/spin.h"
#include "task/system_link.h"

#define PATIENCE MILLISECOND
#define LONGEST_SLEEP (8 * MILLISECOND)

/* While a resource changes hands briskly, a queue would cost every user two messages; but nobody may starve. A
 * crowd gets more time than this. */
#define USUAL_TIME_OUT_OF_QUEUE (20 * MILLISECOND)

/* Tasks that come straight back from the queue form a convoy, which never drains. From its third such return a task
 * stays out, whoever holds the resource, and longer each time; but not so long that a deadlock would be found late. */
#define QUICK_RETURN (500 * MICROSECOND)
#define LONGEST_TIME_OUT_OF_QUEUE (600 * MILLISECOND)
enum { CONVOY_RETURNS = 3 };

/* Looking seldom lets the holder run several critical sections with the bucket in its own cache. */
enum { LONGEST_PAUSE = 128 };

struct attempt {
    struct bucket *bucket;
    struct holder holder;
    bool shared;
};

static bool is_named(const struct resource_name *name, const struct resource *resource)
{
    return name->length == NAME_RNAME + resource->rname_length && name->bytes[NAME_SCOPE] == resource->scope &&
           memcmp(name->bytes + NAME_QNAME, resource->qname, QNAME_LENGTH) == 0 &&
           (resource->rname_length == 0 ||
            memcmp(name->bytes + NAME_RNAME, resource->rname, resource->rname_length) == 0);
}

static unsigned find_hold(const struct resource *resource)
{
    for (uint32_t left = self.holds_in_use; left; left &= left - 1) {
        unsigned hold = (unsigned)__builtin_ctz(left);
        if (is_named(&self.block->holds.holds[hold].name, resource))
            return hold;
    }
    return NO_HOLD;
}

/* A SYSTEM resource may be held in another job, so it never takes the quick path. */
static unsigned prepare_hold(const struct resource *resource)
{
    unsigned index = (unsigned)__builtin_ctz(~self.holds_in_use);
    if (index >= HOLDS_PER_TASK || !board->settings.quick_path || resource->scope == SCOPE_SYSTEM)
        return NO_HOLD;
    struct hold *hold = &self.block->holds.holds[index];
    if (!is_named(&hold->name, resource)) {
        resource_name_of(resource, &hold->name);
        self.block->holds.buckets[index] = (uint16_t)resource_bucket(&hold->name);
    }
    if (resource->what)
        message_string_copy(hold->what, sizeof hold->what, message_string_of(resource->what));
    return index;
}

static struct bucket *bucket_of_hold(unsigned hold)
{
    return &board->buckets[self.block->holds.buckets[hold]];
}

static bool try_take(void *data)
{
    const struct attempt *attempt = data;
    return bucket_try_take(attempt->bucket, attempt->holder, attempt->shared, false);
}

/* 0 unless the task is in a convoy. */
static int64_t time_out_of_convoy(int64_t now)
{
    if (now - self.last_controlled_deq > QUICK_RETURN || ++self.quick_returns < CONVOY_RETURNS)
        return 0;
    int64_t time = USUAL_TIME_OUT_OF_QUEUE + (int64_t)self.quick_returns * board->highest_number * MILLISECOND;
    return MINIMUM(time, LONGEST_TIME_OUT_OF_QUEUE);
}

/* Each sleep is twice as long as the one before. Outside a convoy, the last is one in which the holder stays the same.
 */
static bool take_after_sleeping(const struct attempt *attempt)
{
    int64_t now = monotonic_time(), convoy_time = time_out_of_convoy(now);
    int64_t deadline = now + MAXIMUM(convoy_time, USUAL_TIME_OUT_OF_QUEUE + board->highest_number * MILLISECOND / 2);
    for (int64_t longest = PATIENCE; longest > 0 && may_wait_unseen();) {
        bool is_brisk = bucket_await_turn(attempt->bucket, attempt->shared, longest);
        if (bucket_try_take(attempt->bucket, attempt->holder, attempt->shared, true))
            return true;
        longest =
            is_brisk || convoy_time > 0 ? MINIMUM(MINIMUM(2 * longest, LONGEST_SLEEP), deadline - monotonic_time()) : 0;
    }
    return false;
}

static bool take_soon(struct attempt *attempt, bool may_wait)
{
    static struct spinner spinner;
    if (try_take(attempt))
        return true;
    return may_wait && may_wait_unseen() &&
           (spin_until(&spinner, try_take, attempt, LONGEST_PAUSE) || take_after_sleeping(attempt));
}

/* A task that is wanted, perhaps because the last holder executed STOP, must not go on with the resource. */
static bool take_quickly(struct attempt *attempt, bool may_wait)
{
    return take_soon(attempt, may_wait) &&
           (!self.block->attention || !bucket_release(attempt->bucket, attempt->holder));
}

static enum enq_result enq_under_control(const struct resource *resource, unsigned options, unsigned hold)
{
    struct resource_name name;
    char what[WHAT_SIZE];
    resource_name_of(resource, &name);
    message_string_copy(what, sizeof what, message_string_of(resource->what));
    struct message request = { .kind = MESSAGE_ENQ,
                               .name = { name.bytes, name.length },
                               .shared = (options & ENQ_SHARED) != 0,
                               .may_wait = !(options & ENQ_USE),
                               .hold = hold,
                               .what = message_string_of(what) };
    return (enum enq_result)ask_from_place(request).code;
}

static enum enq_result enq(const struct resource *resource, unsigned options)
{
    if (find_hold(resource) != NO_HOLD)
        return ENQ_ALREADY_HELD;
    unsigned hold = prepare_hold(resource);
    if (hold == NO_HOLD) {
        enum enq_result result = enq_under_control(resource, options, NO_HOLD);
        self.unlisted_holds += result == ENQ_GRANTED;
        return result;
    }
    struct attempt attempt = { bucket_of_hold(hold), { self.number, hold }, options & ENQ_SHARED };
    enum enq_result result =
        take_quickly(&attempt, !(options & ENQ_USE)) ? ENQ_GRANTED : enq_under_control(resource, options, hold);
    if (result == ENQ_GRANTED)
        self.holds_in_use |= 1U << hold;
    return result;
}

static bool deq_under_control(const struct resource *resource)
{
    struct resource_name name;
    resource_name_of(resource, &name);
    bool was_held = ask(&(struct message){ .kind = MESSAGE_DEQ, .name = { name.bytes, name.length } }).code;
    self.last_controlled_deq = monotonic_time();
    return was_held;
}

static bool deq(const struct resource *resource)
{
    unsigned hold = find_hold(resource);
    if (hold == NO_HOLD) {
        bool was_held = self.unlisted_holds > 0 && deq_under_control(resource);
        self.unlisted_holds -= was_held;
        return was_held;
    }
    self.holds_in_use &= ~(1U << hold);
    if (!bucket_release(bucket_of_hold(hold), (struct holder){ self.number, hold }))
        deq_under_control(resource);
    return true;
}

static bool spans_jobs(const struct resource *resource)
{
    return system_link && resource->scope == SCOPE_SYSTEM;
}

static enum enq_result enq_everywhere(const struct resource *resource, unsigned options)
{
    enum enq_result result = enq(resource, options);
    if (result != ENQ_GRANTED || !spans_jobs(resource) || system_link->enq(resource, options))
        return result;
    deq(resource);
    return ENQ_NOT_FREE;
}

enum enq_result task_enq(const struct resource *resource, unsigned options)
{
    struct operation operation = { .kind = OPERATION_ENQ, .resource = resource, .options = options };
    if (self.is_last)
        return ENQ_GRANTED;
    report_before(&operation);
    return (enum enq_result)report_after(&operation, enq_everywhere(resource, options));
}

bool task_deq(const struct resource *resource)
{
    struct operation operation = { .kind = OPERATION_DEQ, .resource = resource };
    if (self.is_last)
        return true;
    report_before(&operation);
    if (spans_jobs(resource))
        system_link->deq(resource);
    return report_after(&operation, deq(resource));
}

bool task_holds_resources(void)
{
    return self.holds_in_use || self.unlisted_holds;
}

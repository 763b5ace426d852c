#include "control/stress/watch.h"

#include <string.h>

#include "base/map.h"
#include "control/stress/order.h"
#include "control/stress/races.h"
#include "control/stress/scheduler.h"
#include "control/stress/story.h"
#include "control/trace.h"
#include "library/program/runtime.h"
#include "shm/ecb.h"
#include "shm/getmain.h"
#include "shm/lock.h"

/* Within one turn. A task that looks so often in vain is polling; one that does the same thing so often is busy, and
 * may be polling under an ENQ; a racing fetch that is so often repeated is not worth another choice. */
enum { VAIN_LOOKS = 3, SAME_OPERATIONS = 50, SAME_FETCHES = 8 };

/* In operations: how long a task that holds resources may put off giving way. */
enum { LEAST_GRACE = 6, GRACES = 11 };

struct held {
    uint64_t name;
    bool shared;
};

/* Of the task that this process is running. */
static struct lane *lane;
static enum point owed_point; /* by an access within the library, to the next step outside it */
static struct debt {
    bool is_polling;
    unsigned operations_left; /* before it must give way, whatever it holds; 0 if it owes no turn */
    unsigned times;           /* that it has owed one */
} debt;
static uint64_t releases_before_wait;
static VECTOR(struct held) holdings;

static void note_whereabouts(void)
{
    if (!runtime.cpu || runtime.cpu->depth == 0)
        return;
    lane->address = runtime.cpu->instruction_address;
    lane->dsa = current_dsa();
    lane->tca = runtime.tca;
}

/* A timeline shows the time until the task's next turn as the dispatcher's. */
static void give_way(void)
{
    const struct operation held = { .kind = OPERATION_HELD };
    note_whereabouts();
    trace_observer.before(&held);
    task_give_way();
    trace_observer.after(&held);
}

static void step(enum point point)
{
    point = point > owed_point ? point : owed_point;
    owed_point = POINT_NONE;
    if (scheduler_step(lane, point, runtime.cpu->instruction_address))
        give_way();
}

/* ---- Storage ---- */

/* What the major task does before it has company is ordered before everything. */
static bool can_race(uint32_t address, uint32_t length)
{
    return lanes->count > 1 && length > 0 && shm_is_writable(address, length);
}

static enum point point_of_access(uint32_t site, uint32_t address, enum touch touch)
{
    unsigned flags = site_flags(site);
    if (!flags ||
        (touch == TOUCH_FETCH && scheduler_count_repeat(REPEAT_FETCH, (uint64_t)site << 32 | address) > SAME_FETCHES))
        return POINT_NONE;
    return flags & SITE_RACY ? POINT_CHOICE : POINT_SHARED;
}

static void touch_storage(uint32_t site, uint32_t address, uint32_t length, enum touch touch)
{
    races_touch(lane, site, address, length, touch);
    if (site_flags(site))
        story_access(lane, site, address, length, touch);
}

static void on_access(struct cpu *cpu, uint32_t address, uint32_t length, enum cpu_access kind)
{
    uint32_t site = cpu->instruction_address;
    enum touch touch = kind == ACCESS_FETCH ? TOUCH_FETCH : kind == ACCESS_STORE ? TOUCH_STORE : TOUCH_INTERLOCKED;
    if (!can_race(address, length)) {
        step(POINT_NONE);
        return;
    }
    step(point_of_access(site, address, touch));
    touch_storage(site, address, length, touch);
}

/* This is no step: what the library looks at may depend on what its process has done before. */
static void touch_within_library(uint32_t address, uint32_t length, enum touch touch)
{
    if (!lane || !can_race(address, length))
        return;
    uint32_t site = runtime.cpu->instruction_address;
    touch_storage(site, address, length, touch);
    enum point point = point_of_access(site, address, touch);
    owed_point = point > owed_point ? point : owed_point;
}

static void on_library_access(uint32_t address, uint32_t length, bool storing)
{
    touch_within_library(address, length, storing ? TOUCH_STORE : TOUCH_FETCH);
}

/* New storage is cleared, so that a program that reads it unset does the same in every run. */
static void on_obtained(uint32_t address, uint32_t length)
{
    shm_clear(address, length);
    races_forget(address, length);
    if (runtime.cpu && runtime.cpu->depth > 0)
        story_allocation(runtime.cpu->instruction_address, address, length);
}

/* Whoever obtains the storage next wipes out the traces of a race with the FREE, so this is a choice; but not under
 * a lock that the dispatcher cannot see. */
static void on_freeing(uint32_t address, uint32_t length)
{
    if (lane && can_race(address, length) && !shm_holds_a_lock())
        step(POINT_CHOICE);
    touch_within_library(address, length, TOUCH_FREE);
}

static void free_cell_at_end(uint32_t address, uint32_t length)
{
    races_touch(lane, SITE_END_OF_TASK, address, length, TOUCH_FREE);
    if (story->race.address - address < length)
        story_access(lane, SITE_END_OF_TASK, address, length, TOUCH_FREE);
}

/* A subtask's storage goes with it, whoever else is still using it. */
static void free_task_storage(void)
{
    for (struct getmain_slab slab = { 0 }; getmain_next_slab(&slab);)
        for (uint32_t cell = 0; cell < slab.length / slab.cell_size; cell++)
            if (slab.taken[cell / 64] >> cell % 64 & 1)
                free_cell_at_end(slab.address + cell * slab.cell_size, slab.cell_size);
}

/* ---- The order that operations make ---- */

static struct channel_name posts_of(uint32_t ecb)
{
    return (struct channel_name){ CHANNEL_POST, ecb };
}

static struct channel_name releases_of(struct held held)
{
    return (struct channel_name){ held.shared ? CHANNEL_SHARED_DEQ : CHANNEL_EXCLUSIVE_DEQ, held.name };
}

static struct channel_name messages_of(const char *queue)
{
    return (struct channel_name){ CHANNEL_QUEUE, hash_bytes(queue, strlen(queue)) };
}

static uint64_t hash_of(const struct resource *resource)
{
    struct resource_name name;
    resource_name_of(resource, &name);
    return hash_bytes(name.bytes, name.length);
}

/* Of the library's locks, only those on records are the program's doing. That on a stream file would hide every race
 * between two tasks that print. */
static bool makes_order(const struct resource *resource)
{
    return resource->scope != SCOPE_LIBRARY || memcmp(resource->qname, "RECORD", sizeof "RECORD") == 0;
}

/* A shared holder comes after the exclusive ones before it, but not after other shared ones. */
static void acquire_resource(const struct operation *enq)
{
    struct held held = { hash_of(enq->resource), enq->options & ENQ_SHARED };
    order_acquire(lane, releases_of((struct held){ held.name, false }));
    if (!held.shared)
        order_acquire(lane, releases_of((struct held){ held.name, true }));
    VECTOR_PUSH(NULL, &holdings, held);
}

static void release_resource(const struct resource *resource)
{
    uint64_t name = hash_of(resource);
    for (size_t i = holdings.count; i-- > 0;) {
        if (holdings.items[i].name == name) {
            order_release(lane, releases_of(holdings.items[i]));
            holdings.items[i] = holdings.items[--holdings.count];
            return;
        }
    }
}

static bool has_happened(const struct operation *wait, uint32_t index)
{
    uint32_t ecb = wait->events[index].ecb, value = ecb_load(ecb);
    return (value & ECB_COMPLETE) || (wait->posts && ecb_has_happened(value, wait->posts[index])) ||
           order_released_since(posts_of(ecb), releases_before_wait);
}

static void acquire_events_seen(const struct operation *wait)
{
    for (uint32_t i = 0; i < wait->count; i++)
        if (has_happened(wait, i))
            order_acquire(lane, posts_of(wait->events[i].ecb));
}

/* The event is released here too, for a subtask that is detached before it has run. */
static void prepare_subtask(const struct attach *attach)
{
    struct lane *child = lane_prepare(board->last_serial + 1);
    child->parent = lane->task;
    child->attaching_block = attach->block;
    child->dummies = attach->arguments;
    scheduler_admit(child);
    order_attach(lane, child);
    story_name_task(child, attach->name);
    if (attach->event) {
        order_release(lane, posts_of(attach->event));
        order_release(lane, (struct channel_name){ CHANNEL_RESET, attach->event });
    }
}

static void join_subtasks(int64_t block)
{
    EACH_LANE (child) {
        if (child->parent == lane->task && (block == EVERY_BLOCK || child->attaching_block == block)) {
            order_join(lane, child);
            child->has_ended = true;
            child->parent = 0;
        }
    }
}

static void end_task(void)
{
    if (task_number() != MAJOR_TASK)
        free_task_storage();
    VECTOR_EACH (held, &holdings)
        order_release(lane, releases_of(*held));
    if (task_event())
        order_release(lane, posts_of(task_event()));
    lane->has_ended = true;
}

static void order_before(const struct operation *operation)
{
    switch (operation->kind) {
    case OPERATION_ATTACH: prepare_subtask(operation->attach); break;
    case OPERATION_POST: order_release(lane, posts_of(operation->ecb)); break;
    case OPERATION_RESET: order_release(lane, (struct channel_name){ CHANNEL_RESET, operation->ecb }); break;
    case OPERATION_DEQ: release_resource(operation->resource); break;
    case OPERATION_SEND: order_release(lane, messages_of(operation->queue)); break;
    case OPERATION_WAIT:
        releases_before_wait = order_releases();
        acquire_events_seen(operation);
        break;
    default: break;
    }
}

static void order_after(const struct operation *operation)
{
    enum operation_kind kind = operation->kind;
    if (kind == OPERATION_RUN)
        end_task();
    else if (kind == OPERATION_DETACH)
        join_subtasks(operation->value);
    else if (kind == OPERATION_WAIT)
        acquire_events_seen(operation);
    else if (kind == OPERATION_TEST)
        order_acquire(lane, (struct channel_name){ operation->result ? CHANNEL_POST : CHANNEL_RESET, operation->ecb });
    else if (kind == OPERATION_ENQ && operation->result == ENQ_GRANTED && makes_order(operation->resource))
        acquire_resource(operation);
    else if (kind == OPERATION_RECEIVE && operation->result)
        order_acquire(lane, messages_of(operation->queue));
}

/* ---- Operations ---- */

static bool was_in_vain(const struct operation *operation)
{
    if (operation->kind == OPERATION_ENQ)
        return operation->result == ENQ_NOT_FREE;
    return (operation->kind == OPERATION_TEST || operation->kind == OPERATION_RECEIVE) && !operation->result;
}

/* The library's names hold host addresses, which differ from step to step, so its locks count by statement alone. */
static uint64_t repeat_key(const struct operation *operation)
{
    uint64_t key = (uint64_t)runtime.cpu->instruction_address << 32 | (operation->ecb + operation->kind);
    return operation->resource && operation->resource->scope != SCOPE_LIBRARY ? key ^ hash_of(operation->resource)
                                                                              : key;
}

/* A looping task gives way when it holds nothing, or failing that at a point that differs each time. Otherwise tasks
 * that back off and try again would keep each other out for ever, and those that share a resource would all queue. */
static void notice_loops(const struct operation *operation)
{
    bool in_vain = was_in_vain(operation);
    unsigned count = scheduler_count_repeat(REPEAT_OPERATION, repeat_key(operation));
    if (debt.operations_left == 0 && count >= (in_vain ? VAIN_LOOKS : SAME_OPERATIONS))
        debt = (struct debt){ in_vain, LEAST_GRACE + debt.times % GRACES, debt.times + 1 };
    if (debt.operations_left > 0 && (--debt.operations_left == 0 || !task_holds_resources())) {
        scheduler_yield_soon(debt.is_polling);
        debt.operations_left = 0;
    }
}

static void begin_task(void)
{
    lane = lane_of_number(task_number());
    owed_point = POINT_NONE;
    debt = (struct debt){ 0 };
    holdings.count = 0;
    story_name_task(lane, task_name());
}

static void before(const struct operation *operation)
{
    if (operation->kind == OPERATION_RUN)
        begin_task();
    else if (lane)
        step(operation->kind == OPERATION_ENQ && holdings.count > 0 ? POINT_NESTED : POINT_CHOICE);
    if (!lane)
        return;
    note_whereabouts();
    scheduler_fingerprint(((uint64_t)lane->task << 32 | lane->step) * 16 + operation->kind);
    story_operation(lane, operation, false);
    trace_observer.before(operation);
    order_before(operation);
    if (operation->kind == OPERATION_DELAY)
        scheduler_yield_soon(false);
}

/* A task's end completes an event and releases resources, so it is a place for a switch like any operation. */
static void after(const struct operation *operation)
{
    if (!lane)
        return;
    if (operation->kind == OPERATION_RUN)
        step(POINT_CHOICE);
    story_operation(lane, operation, true);
    trace_observer.after(operation);
    order_after(operation);
    if (operation->kind == OPERATION_RUN) {
        lane = NULL;
        return;
    }
    scheduler_step_quietly(lane);
    notice_loops(operation);
}

void watch_begin(struct step_settings *settings)
{
    static const struct conductor conductor = { on_access, scheduler_choose, scheduler_now };
    static const struct task_observer observer = { before, after };
    static const struct getmain_observer storage_observer = { on_obtained, on_freeing };
    settings->conductor = &conductor;
    settings->observer = &observer;
    settings->engine = ENGINE_INTERPRET;
    getmain_observer = &storage_observer;
    runtime.observe_access = on_library_access;
}

void watch_end(void)
{
    getmain_observer = NULL;
    runtime.observe_access = NULL;
}

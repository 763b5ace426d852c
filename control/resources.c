/* ENQ queues. Each operation seizes the resource's bucket (task/bucket.h), changes the resource's queue of claims,
 * grants what it then can, and hands the bucket back if nobody is left waiting.
 *
 * The granted claims are the head of the queue: one that is exclusive, or any number that are shared. So service is
 * first come, first served, and readers cannot starve a writer. */
#include "control/control.h"

#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "base/memory.h"

struct claim {
    TAILQ_ENTRY(claim) in_queue;
    LIST_ENTRY(claim) of_task;
    struct queue *queue;
    struct task *task;
    unsigned hold;
    bool shared, granted;
    char what[WHAT_SIZE];
};

/* It exists while the resource has a claim. */
struct queue {
    LIST_ENTRY(queue) in_bucket;
    TAILQ_HEAD(, claim) claims; /* in order of arrival */
    struct claim *first_waiting;
    unsigned bucket;
    struct resource_name name;
};

static LIST_HEAD(, queue) queues_in_bucket[BUCKET_COUNT];
static LIST_HEAD(, claim) claims_of_task[TASK_NUMBER_LIMIT];

/* Meaningful only while the task waits for a resource. */
static struct claim *waiting_claim[TASK_NUMBER_LIMIT];

/* ---- Queues and claims ---- */

static struct queue *find_queue(unsigned bucket, const struct resource_name *name)
{
    struct queue *queue = LIST_FIRST(&queues_in_bucket[bucket]);
    while (queue && !resource_names_are_equal(&queue->name, name))
        queue = LIST_NEXT(queue, in_bucket);
    return queue;
}

/* The caller adds a claim to one that is new. */
static struct queue *find_or_make_queue(unsigned bucket, const struct resource_name *name)
{
    struct queue *queue = find_queue(bucket, name);
    if (queue)
        return queue;
    queue = memory_new(sizeof *queue);
    queue->bucket = bucket;
    queue->name = *name;
    TAILQ_INIT(&queue->claims);
    LIST_INSERT_HEAD(&queues_in_bucket[bucket], queue, in_bucket);
    return queue;
}

static struct claim *add_claim(struct queue *queue, struct claim model)
{
    struct claim *claim = memory_new(sizeof *claim);
    *claim = model;
    claim->queue = queue;
    TAILQ_INSERT_TAIL(&queue->claims, claim, in_queue);
    LIST_INSERT_HEAD(&claims_of_task[claim->task->number], claim, of_task);
    if (!claim->granted && !queue->first_waiting)
        queue->first_waiting = claim;
    return claim;
}

/* Returns the queue, or NULL if that has gone with its last claim. */
static struct queue *remove_claim(struct claim *claim)
{
    struct queue *queue = claim->queue;
    if (queue->first_waiting == claim)
        queue->first_waiting = TAILQ_NEXT(claim, in_queue);
    TAILQ_REMOVE(&queue->claims, claim, in_queue);
    LIST_REMOVE(claim, of_task);
    free(claim);
    if (!TAILQ_EMPTY(&queue->claims))
        return queue;
    LIST_REMOVE(queue, in_bucket);
    free(queue);
    return NULL;
}

/* Such a claim is on two lists, and either may be long. So both are searched, as far as the shorter goes. */
static struct claim *find_claim(const struct task *task, const struct queue *queue)
{
    struct claim *of_queue = TAILQ_FIRST(&queue->claims), *of_task = LIST_FIRST(&claims_of_task[task->number]);
    for (; of_queue && of_task; of_queue = TAILQ_NEXT(of_queue, in_queue), of_task = LIST_NEXT(of_task, of_task)) {
        if (of_queue->task == task)
            return of_queue;
        if (of_task->queue == queue)
            return of_task;
    }
    return NULL;
}

/* Could a new claim be granted at once? */
static bool has_room(const struct queue *queue, bool shared)
{
    const struct claim *first = TAILQ_FIRST(&queue->claims);
    return !first || (shared && first->shared && !queue->first_waiting);
}

static void grant_claims(struct queue *queue)
{
    const struct claim *first = TAILQ_FIRST(&queue->claims);
    for (struct claim *claim; (claim = queue->first_waiting) && (claim == first || (claim->shared && first->shared));) {
        claim->granted = true;
        queue->first_waiting = TAILQ_NEXT(claim, in_queue);
        answer(claim->task, ENQ_GRANTED);
        board->buckets[queue->bucket].turn++;
    }
}

/* ---- Taking a bucket, and handing it back ---- */

/* A holder's name cannot change while the word lists it, nor after this until the control task has its DEQ. */
static void seize(unsigned bucket)
{
    struct holders found = bucket_seize(&board->buckets[bucket]);
    for (const struct holder *holder = found.holders; holder < found.holders + found.count; holder++) {
        const struct hold *hold = &board->blocks[holder->task].holds.holds[holder->hold];
        struct claim claim = {
            .task = &control.tasks[holder->task], .hold = holder->hold, .shared = found.shared, .granted = true
        };
        memcpy(claim.what, hold->what, sizeof claim.what);
        add_claim(find_or_make_queue(bucket, &hold->name), claim);
    }
}

/* Lists the bucket's claims and their holders, if its word can say all that there is to know of them. */
static bool fits_in_word(unsigned bucket, struct claim *claims[BUCKET_HOLDERS], struct holders *holders)
{
    *holders = (struct holders){ .shared = true };
    for (struct queue *queue = LIST_FIRST(&queues_in_bucket[bucket]); queue; queue = LIST_NEXT(queue, in_bucket)) {
        for (struct claim *claim = TAILQ_FIRST(&queue->claims); claim; claim = TAILQ_NEXT(claim, in_queue)) {
            holders->shared &= claim->shared;
            if (!claim->granted || claim->hold == NO_HOLD || holders->count >= (holders->shared ? BUCKET_HOLDERS : 1))
                return false;
            claims[holders->count] = claim;
            holders->holders[holders->count++] = (struct holder){ claim->task->number, claim->hold };
        }
    }
    return true;
}

static void hand_back_if_possible(unsigned bucket)
{
    struct claim *claims[BUCKET_HOLDERS];
    struct holders holders;
    if (!fits_in_word(bucket, claims, &holders))
        return;
    for (unsigned i = 0; i < holders.count; i++)
        remove_claim(claims[i]);
    bucket_hand_back(&board->buckets[bucket], &holders);
}

/* ---- Requests ---- */

static bool name_of(const struct message *request, struct resource_name *name)
{
    if (request->name.length < NAME_RNAME || request->name.length > NAME_LIMIT)
        return false;
    name->length = (uint32_t)request->name.length;
    memcpy(name->bytes, request->name.bytes, name->length);
    return true;
}

static void join_queue(struct task *task, struct queue *queue, const struct message *request)
{
    struct claim claim = { .task = task, .hold = (unsigned)request->hold, .shared = request->shared };
    message_string_copy(claim.what, sizeof claim.what, request->what);
    waiting_claim[task->number] = add_claim(queue, claim);
    begin_wait(task, WAIT_RESOURCE);
    grant_claims(queue);
}

bool handle_enq(struct task *task, const struct message *request)
{
    struct resource_name name;
    if (!name_of(request, &name) || (request->hold >= HOLDS_PER_TASK && request->hold != NO_HOLD))
        return false;
    unsigned bucket = resource_bucket(&name);
    seize(bucket);
    struct queue *queue = find_or_make_queue(bucket, &name);
    if (find_claim(task, queue))
        answer(task, ENQ_ALREADY_HELD);
    else if (!request->may_wait && !has_room(queue, request->shared))
        answer(task, ENQ_NOT_FREE);
    else
        join_queue(task, queue, request);
    hand_back_if_possible(bucket);
    if (task->state == STATE_WAITING)
        check_for_enq_cycle(task);
    return true;
}

static void give_up_claim(struct claim *claim)
{
    unsigned bucket = claim->queue->bucket;
    struct queue *queue = remove_claim(claim);
    if (queue)
        grant_claims(queue);
    hand_back_if_possible(bucket);
}

/* Returns whether the task had a claim on it. */
static bool give_up_resource(const struct task *task, const struct resource_name *name)
{
    unsigned bucket = resource_bucket(name);
    seize(bucket);
    const struct queue *queue = find_queue(bucket, name);
    struct claim *claim = queue ? find_claim(task, queue) : NULL;
    if (!claim) {
        hand_back_if_possible(bucket);
        return false;
    }
    give_up_claim(claim);
    return true;
}

bool handle_deq(struct task *task, const struct message *request)
{
    struct resource_name name;
    if (!name_of(request, &name))
        return false;
    answer(task, give_up_resource(task, &name));
    return true;
}

void withdraw_enq(struct task *task)
{
    struct resource_name name;
    if ((task->state == STATE_WAITING || task->answer.code == ENQ_GRANTED) && name_of(&task->request, &name))
        give_up_resource(task, &name);
}

/* What the task holds or waits for is either a claim here, or in the word of a bucket that one of its holds names.
 * Giving up one claim may move another there, so the words come last. */
void release_resources(struct task *task)
{
    for (struct claim *claim; (claim = LIST_FIRST(&claims_of_task[task->number]));)
        give_up_claim(claim);
    for (unsigned hold = 0; hold < HOLDS_PER_TASK; hold++)
        bucket_release(&board->buckets[task->block->holds.buckets[hold]], (struct holder){ task->number, hold });
}

/* ---- For deadlock detection and the census ---- */

void list_blockers(const struct task *waiter, blockers *list)
{
    const struct claim *claim = waiting_claim[waiter->number];
    for (const struct claim *other = TAILQ_FIRST(&claim->queue->claims); other != claim;
         other = TAILQ_NEXT(other, in_queue))
        if (!(other->shared && claim->shared))
            VECTOR_PUSH(NULL, list, (struct blocker){ other->task, other->granted });
}

void describe_awaited_resource(const struct task *waiter, struct text *text)
{
    const struct claim *claim = waiting_claim[waiter->number];
    resource_describe(&claim->queue->name, claim->what, text);
    text_add_string(text, claim->shared ? " (shared)" : "");
}

/* One of its claims is the one that waits. */
bool holds_any_resource(const struct task *waiter)
{
    return LIST_NEXT(LIST_FIRST(&claims_of_task[waiter->number]), of_task) != NULL;
}

void count_claims_of(const struct task *task)
{
    for (const struct claim *claim = LIST_FIRST(&claims_of_task[task->number]); claim;
         claim = LIST_NEXT(claim, of_task))
        census_count_claim(task, &claim->queue->name, claim->what, claim->shared, claim->granted);
}

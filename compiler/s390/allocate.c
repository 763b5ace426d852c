#include "compiler/s390/allocate.h"

#include <stdlib.h>

#include "base/memory.h"
#include "compiler/ir/landings.h"
#include "compiler/s390/lifetimes.h"

static const uint8_t general_registers[] = { 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 };
static const uint8_t floating_registers[] = { 1, 3, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15 };

/* For each real register, a bit for each position at which it is taken. */
struct register_file {
    const uint8_t *numbers;
    size_t count;
    uint64_t *taken[16];
};

struct candidate {
    struct lifetime *lifetime;
    double priority;
};

typedef VECTOR(struct candidate) candidates;

struct allocator {
    struct arena *arena;
    struct ir_procedure *procedure;
    struct lifetimes lifetimes;
    struct register_file general, floating;
    uint64_t *after_calls; /* a bit for each such position */
    struct allocation result;
};

static struct location *location_for(const struct allocator *allocator, const struct lifetime *lifetime)
{
    return &allocator->result.locations[lifetime - allocator->lifetimes.of];
}

static uint64_t bits_of(struct span span, uint32_t word)
{
    uint64_t from_start = word == span.start / 64 ? ~0ULL << span.start % 64 : ~0ULL;
    uint64_t to_end = word == (span.end - 1) / 64 ? ~0ULL >> (63 - (span.end - 1) % 64) : ~0ULL;
    return from_start & to_end;
}

static bool is_free(const uint64_t *taken, const struct lifetime *lifetime)
{
    VECTOR_EACH (span, &lifetime->spans)
        for (uint32_t word = span->start / 64; word <= (span->end - 1) / 64; word++)
            if (taken[word] & bits_of(*span, word))
                return false;
    return true;
}

static void take(uint64_t *taken, struct span span)
{
    for (uint32_t word = span.start / 64; word <= (span.end - 1) / 64; word++)
        taken[word] |= bits_of(span, word);
}

static struct register_file new_file(const struct allocator *allocator, const uint8_t *numbers, size_t count)
{
    struct register_file file = { numbers, count, { 0 } };
    for (size_t i = 0; i < count; i++)
        file.taken[numbers[i]] = ARENA_ARRAY(allocator->arena, uint64_t, allocator->lifetimes.position_count / 64 + 1);
    return file;
}

/* A call passes the environment in R5, and loses the floating-point registers. */
static void reserve_for_calls(struct allocator *allocator)
{
    allocator->after_calls = ARENA_ARRAY(allocator->arena, uint64_t, allocator->lifetimes.position_count / 64 + 1);
    VECTOR_EACH (call, &allocator->lifetimes.calls) {
        struct span after = { *call + 1, *call + 2 };
        take(allocator->after_calls, after);
        take(allocator->general.taken[REGISTER_ENVIRONMENT], after);
        for (size_t i = 0; i < allocator->floating.count; i++)
            take(allocator->floating.taken[floating_registers[i]], after);
        allocator->result.last_changed = REGISTER_ENVIRONMENT;
    }
}

/* One more register costs a store and a load at every call of the procedure. A value that is used little, and must
 * outlast a call, does as well in a slot. */
static bool repays_saving(const struct allocator *allocator, const struct lifetime *lifetime)
{
    enum { LITTLE_USE = 4 };
    return lifetime->weight > (is_recomputable(lifetime) ? 4 * LITTLE_USE : LITTLE_USE) ||
           is_free(allocator->after_calls, lifetime);
}

static bool try_register(struct allocator *allocator, struct register_file *file, struct lifetime *lifetime,
                         unsigned number)
{
    if (!file->taken[number] || !is_free(file->taken[number], lifetime) ||
        (file == &allocator->general && number > allocator->result.last_changed && !repays_saving(allocator, lifetime)))
        return false;
    VECTOR_EACH (span, &lifetime->spans)
        take(file->taken[number], *span);
    *location_for(allocator, lifetime) = (struct location){ LOCATION_REGISTER, number };
    if (file == &allocator->general && number > allocator->result.last_changed)
        allocator->result.last_changed = number;
    return true;
}

/* Arithmetic leaves its result in place of its first operand, so the two do best in one register. Whichever chooses
 * first tells the other. */
static bool find_register(struct allocator *allocator, struct lifetime *lifetime)
{
    struct register_file *file = lifetime->type == IR_WORD ? &allocator->general : &allocator->floating;
    struct lifetime *neighbour = lifetime->neighbour ? lifetime_root(lifetime->neighbour) : NULL;
    if (neighbour && neighbour->type == lifetime->type) {
        const struct location *beside = location_for(allocator, neighbour);
        if (beside->kind != LOCATION_REGISTER)
            neighbour->neighbour = lifetime;
        else if (try_register(allocator, file, lifetime, beside->at))
            return true;
    }
    /* Short numbers start from the other end, so that a register keeps to one length if it can. */
    for (size_t i = 0; i < file->count; i++)
        if (try_register(allocator, file, lifetime,
                         file->numbers[lifetime->type == IR_SHORT_FLOAT ? file->count - 1 - i : i]))
            return true;
    return false;
}

static int by_priority(const void *x, const void *y)
{
    const struct candidate *first = x, *second = y;
    if (first->priority != second->priority)
        return first->priority > second->priority ? -1 : 1;
    return first->lifetime < second->lifetime ? -1 : 1;
}

static void sort(candidates *list)
{
    if (list->count)
        qsort(list->items, list->count, sizeof *list->items, by_priority);
}

/* What is used most goes first, and of two used alike, the shorter-lived. */
static double priority_of(const struct lifetime *lifetime)
{
    uint32_t length = 0;
    VECTOR_EACH (span, &lifetime->spans)
        length += span->end - span->start;
    double logarithm = 32 - __builtin_clz(length);
    return lifetime->weight / (logarithm * logarithm) / (is_recomputable(lifetime) ? 2 : 1);
}

static bool is_own_frame(const struct lifetime *lifetime)
{
    const struct ir_instruction *definition = lifetime->definition;
    return definition->operation == IR_FRAME && definition->frame_owner == definition->block->procedure;
}

/* An address that is only passed on, as most are, is as cheap to make where it is wanted. */
static bool is_worth_keeping(const struct lifetime *lifetime)
{
    const struct ir_instruction *definition = lifetime->definition;
    return lifetime->weight > 2 * ir_frequency(definition->block) &&
           (definition->operation == IR_FRAME || definition->places[0].object->kind == IR_AUTOMATIC);
}

/* No register holds these. */
static bool is_wide(const struct lifetime *lifetime)
{
    return lifetime->type == IR_DECIMAL || lifetime->type == IR_EXTENDED_FLOAT;
}

/* Those that compete for real registers, in their order. The wide ones are added to `in_slots`. */
static candidates choose_candidates(struct allocator *allocator, candidates *in_slots)
{
    candidates chosen = { 0 };
    for (uint32_t number = 0; number < ir_register_count(allocator->procedure); number++) {
        struct lifetime *lifetime = &allocator->lifetimes.of[number];
        if (lifetime->link.joined_to || !lifetime->spans.count)
            continue;
        if (is_recomputable(lifetime)) {
            *location_for(allocator, lifetime) = is_own_frame(lifetime)
                                                     ? (struct location){ LOCATION_REGISTER, REGISTER_DSA }
                                                     : (struct location){ LOCATION_RECOMPUTED, 0 };
            if (is_own_frame(lifetime) || !is_worth_keeping(lifetime))
                continue;
        }
        if (is_wide(lifetime))
            VECTOR_PUSH(allocator->arena, in_slots, (struct candidate){ lifetime, 0 });
        else
            VECTOR_PUSH(allocator->arena, &chosen, (struct candidate){ lifetime, priority_of(lifetime) });
    }
    sort(&chosen);
    return chosen;
}

struct slot {
    uint32_t offset, free_from;
};

struct slot_pool {
    uint32_t size;
    VECTOR(struct slot) slots;
};

/* Slots are tried in turn, but only so many: a procedure of any size then takes time in proportion. */
static uint32_t find_slot(struct allocator *allocator, struct frame *frame, const struct lifetime *lifetime,
                          struct slot_pool *pool)
{
    enum { TRIES = 64 };
    uint32_t start = lifetime->spans.items[0].start, end = VECTOR_LAST(&lifetime->spans).end;
    for (size_t i = pool->slots.count, tries = 0; i-- > 0 && tries++ < TRIES;) {
        struct slot *slot = &pool->slots.items[i];
        if (slot->free_from <= start) {
            slot->free_from = end;
            return slot->offset;
        }
    }
    VECTOR_PUSH(allocator->arena, &pool->slots, (struct slot){ frame_take_slot(frame, pool->size), end });
    return VECTOR_LAST(&pool->slots).offset;
}

static void assign_slots(struct allocator *allocator, struct frame *frame, candidates *in_slots)
{
    VECTOR_EACH (candidate, in_slots)
        candidate->priority = -(double)candidate->lifetime->spans.items[0].start;
    sort(in_slots);
    struct slot_pool narrow = { .size = 8 }, wide = { .size = DECIMAL_SLOT_SIZE };
    VECTOR_EACH (candidate, in_slots) {
        const struct lifetime *lifetime = candidate->lifetime;
        struct slot_pool *pool = is_wide(lifetime) ? &wide : &narrow;
        *location_for(allocator, lifetime) =
            (struct location){ LOCATION_SLOT, find_slot(allocator, frame, lifetime, pool) };
    }
}

static void spread_locations(struct allocator *allocator)
{
    for (uint32_t number = 0; number < ir_register_count(allocator->procedure); number++) {
        const struct ir_instruction *definition = allocator->procedure->definitions.items[number];
        allocator->result.locations[number] = *location_for(allocator, lifetime_root(&allocator->lifetimes.of[number]));
        if (definition && definition->is_folded)
            allocator->result.locations[number].kind = LOCATION_FOLDED;
    }
}

struct allocation allocate_registers(struct ir_procedure *procedure, struct frame *frame, struct arena *arena)
{
    ir_analyze_flow(procedure);
    struct allocator allocator = { .arena = arena,
                                   .procedure = procedure,
                                   .lifetimes = find_lifetimes(procedure, arena),
                                   .result.locations =
                                       ARENA_ARRAY(arena, struct location, ir_register_count(procedure)) };
    join_copies(procedure, &allocator.lifetimes, arena);
    allocator.general = new_file(&allocator, general_registers, COUNT_OF(general_registers));
    allocator.floating = new_file(&allocator, floating_registers, COUNT_OF(floating_registers));
    reserve_for_calls(&allocator);

    candidates in_slots = { 0 }, chosen = choose_candidates(&allocator, &in_slots);
    VECTOR_EACH (candidate, &chosen)
        if (!find_register(&allocator, candidate->lifetime) && !is_recomputable(candidate->lifetime))
            VECTOR_PUSH(arena, &in_slots, *candidate);
    assign_slots(&allocator, frame, &in_slots);
    spread_locations(&allocator);

    /* A GO TO that lands here has passed by the epilogues that would have restored our caller's registers. */
    if (ir_has_landings(procedure))
        allocator.result.last_changed = LAST_ALLOCATED;
    return allocator.result;
}

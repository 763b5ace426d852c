/* Finding a region's instructions. Constants are propagated while it grows, since a branch through a base register
 * can be followed only if that register is known. */
#include "cpu360/translator/region.h"

#include <stdlib.h>

#include "base/vector.h"

enum {
    BUCKET_COUNT = 4096,    /* a power of two well above REGION_STEP_LIMIT */
    KEPT_BY_CALLS = 0x3FFC, /* R2 to R13 */
    KEPT_BY_HOST_CALLS = KEPT_BY_CALLS | 1 << LINK_REGISTER,
    GUESSED = KEPT_BY_CALLS | 1 << 15, /* and the entry point */
    LOOP_DEPTH_LIMIT = 5,              /* a deeper one weighs no more */
    TABLE_ROW_LIMIT = 2048,            /* of all the branch tables of a region */
    LOOK_AHEAD_LIMIT = 12,
};

struct search {
    struct arena *arena;
    struct cpu *cpu;
    VECTOR(struct step *) steps, queue;
    size_t queue_start;
    unsigned table_rows;
    uint16_t buckets[BUCKET_COUNT]; /* one more than an index of `steps` */
};

/* The step at an address, which gets to know no more than `knowledge`. NULL if it is left out of the region. */
static struct step *reach(struct search *search, uint32_t address, struct knowledge knowledge)
{
    size_t bucket = address / 2 % BUCKET_COUNT;
    while (search->buckets[bucket] && search->steps.items[search->buckets[bucket] - 1]->address != address)
        bucket = (bucket + 1) % BUCKET_COUNT;
    struct step *step;
    if (search->buckets[bucket]) {
        step = search->steps.items[search->buckets[bucket] - 1];
        if (!knowledge_merge(&step->before, &knowledge) || step->is_queued)
            return step;
    } else {
        struct site *site = site_decoded(search->cpu, address);
        if (!site || search->steps.count == REGION_STEP_LIMIT)
            return NULL;
        step = arena_allocate(search->arena, sizeof *step);
        *step = (struct step){ .address = address, .site = site, .before = knowledge };
        step->before.known &= (register_set)~site->unstable;
        VECTOR_PUSH(search->arena, &search->steps, step);
        search->buckets[bucket] = (uint16_t)search->steps.count;
    }
    step->is_queued = true;
    VECTOR_PUSH(search->arena, &search->queue, step);
    return step;
}

/* An EXECUTE can be translated if its target is a constant whose second byte holds only lengths or an immediate. */
static const struct instruction *execute_target(struct cpu *cpu, const struct step *step)
{
    uint32_t address;
    struct site *site = known_second_address(step, &address) ? site_decoded(cpu, address) : NULL;
    if (!site || !site->instruction.valid)
        return NULL;
    enum instruction_format format = opcode_table[site->instruction.opcode].format;
    return format == FORMAT_SS || format == FORMAT_SS_TWO || format == FORMAT_SI ? &site->instruction : NULL;
}

static enum flow flow_of(const struct cpu *cpu, const struct step *step)
{
    const struct instruction *in = step->effective;
    const struct opcode_info *info = &opcode_table[in->opcode];
    if (!in->valid || in->opcode == OP_SVC || in->opcode == OP_EX || in->opcode == OP_BSM || in->opcode == OP_BASSM)
        return FLOW_STOP;
    if (!(info->traits & BRANCHES) || (info->second == USE_TARGET && !in->r2) || (info->first == USE_MASK && !in->r1))
        return FLOW_NEXT;
    if (!opcode_links(in->opcode))
        return info->first == USE_MASK && in->r1 == MASK_ALWAYS ? FLOW_JUMP : FLOW_BRANCH;
    if (in->r1 != LINK_REGISTER)
        return FLOW_JUMP;
    return step->target_is_known && is_host_call(cpu, step->target) ? FLOW_HOST_CALL : FLOW_CALL;
}

static void classify(struct cpu *cpu, struct step *step)
{
    const struct instruction *in = &step->site->instruction;
    const struct instruction *target = in->opcode == OP_EX ? execute_target(cpu, step) : NULL;
    step->effective = target ? target : in;
    step->reads = registers_read(in) | registers_read(step->effective);
    step->writes = registers_written(step->effective);
    step->target_is_known = known_second_address(step, &step->target);
    step->flow = flow_of(cpu, step);
}

/* A register that points into read-only storage is probably a base for code or constants, and will stay so. */
static struct knowledge keep_bases(const struct cpu *cpu, struct knowledge knowledge, register_set candidates)
{
    for (unsigned number = 0; number < 16; number++)
        if (!has_register(candidates, number) || !is_read_only(cpu, knowledge.values[number] & ADDRESS_MASK_31, 1))
            knowledge.known &= (register_set) ~(1U << number);
    return knowledge;
}

static bool is_table_row(const struct site *site)
{
    const struct instruction *in = site ? &site->instruction : NULL;
    return in && (in->opcode == OP_BRC || in->opcode == OP_BRCL) && in->r1 == MASK_ALWAYS;
}

static struct branch_table read_table(struct search *search, uint32_t address)
{
    VECTOR(uint32_t) targets = { 0 };
    const struct site *first = site_decoded(search->cpu, address);
    for (uint32_t row = address; search->table_rows < TABLE_ROW_LIMIT; row += first->length, search->table_rows++) {
        const struct site *site = site_decoded(search->cpu, row);
        if (!is_table_row(site) || site->length != first->length)
            break;
        VECTOR_PUSH(search->arena, &targets, (row + 2 * (uint32_t)site->instruction.immediate) & ADDRESS_MASK_31);
    }
    return (struct branch_table){ address, first ? first->length : 0, targets.items,
                                  ARENA_ARRAY(search->arena, struct step *, targets.count), (unsigned)targets.count };
}

/* A jump by way of one known register and one unknown is taken to index a table at the known part of its address.
 * Nothing depends on that being so, since the translation looks at the address. */
static void follow_table(struct search *search, struct step *step, struct knowledge after)
{
    const struct instruction *in = &step->site->instruction;
    if (in->opcode != OP_BC || step->flow != FLOW_JUMP || step->target_is_known || !in->b2 || !in->x2)
        return;
    unsigned known = has_register(after.known, in->b2) ? in->b2 : in->x2;
    if (!step->table.count && has_register(after.known, known))
        step->table = read_table(search, (after.values[known] + in->d2) & ADDRESS_MASK_31);
    for (unsigned i = 0; i < step->table.count; i++)
        step->table.steps[i] = reach(search, step->table.targets[i], after);
}

static void visit(struct search *search, struct step *step)
{
    step->is_queued = false;
    classify(search->cpu, step);
    struct knowledge after = knowledge_after(search->cpu, step);
    if (step->flow == FLOW_CALL)
        after = keep_bases(search->cpu, after, KEPT_BY_CALLS);
    else if (step->flow == FLOW_HOST_CALL)
        after.known &= KEPT_BY_HOST_CALLS;
    bool goes_on = step->flow != FLOW_JUMP && step->flow != FLOW_STOP;
    bool branches = (step->flow == FLOW_JUMP || step->flow == FLOW_BRANCH) && step->target_is_known;
    step->next = goes_on ? reach(search, address_after(step), after) : NULL;
    step->branch = branches ? reach(search, step->target, after) : NULL;
    follow_table(search, step, after);
}

/* The steps that a step may branch to: one, or those of its table. Any of them may be NULL. */
static unsigned branch_count(const struct step *step)
{
    return step->table.count ? step->table.count : 1;
}

static struct step *branch_at(const struct step *step, unsigned index)
{
    return step->table.count ? step->table.steps[index] : step->branch;
}

static int by_address(const void *a, const void *b)
{
    uint32_t first = (*(struct step *const *)a)->address, second = (*(struct step *const *)b)->address;
    return (first > second) - (first < second);
}

static struct region discover(struct arena *arena, struct cpu *cpu, struct knowledge guesses)
{
    struct search search = { .arena = arena, .cpu = cpu };
    struct step *entry = reach(&search, cpu->instruction_address, guesses);
    while (search.queue_start < search.queue.count)
        visit(&search, search.queue.items[search.queue_start++]);
    qsort(search.steps.items, search.steps.count, sizeof(struct step *), by_address);
    for (unsigned i = 0; i < search.steps.count; i++)
        search.steps.items[i]->index = i;
    return (struct region){ search.steps.items, search.steps.count, entry };
}

/* In 31-bit mode BAL and BALR do not save the condition code. */
static bool reads_code(const struct instruction *in)
{
    const struct opcode_info *info = &opcode_table[in->opcode];
    if (info->first == USE_MASK)
        return in->r1 && in->r1 != MASK_ALWAYS;
    return (info->traits & READS_CC) && !opcode_links(in->opcode);
}

/* Looks a little way beyond the region, as far as a prologue's first comparison. */
static bool code_is_live_at(struct cpu *cpu, uint32_t address)
{
    for (int looked = 0; looked < LOOK_AHEAD_LIMIT; looked++) {
        const struct site *site = site_decoded(cpu, address);
        if (!site || !site->instruction.valid || site->instruction.opcode == OP_SVC)
            return true;
        unsigned traits = opcode_table[site->instruction.opcode].traits;
        if (traits)
            return traits != SETS_CC;
        address += site->length;
    }
    return true;
}

static bool code_is_used_after(struct cpu *cpu, const struct step *step)
{
    bool next = !step->next || step->next->code_is_live;
    if (step->flow == FLOW_NEXT || step->flow == FLOW_HOST_CALL)
        return next;
    if (step->flow == FLOW_STOP || !step->target_is_known)
        return true;
    bool target = step->branch ? step->branch->code_is_live : code_is_live_at(cpu, step->target);
    return target || (step->flow == FLOW_BRANCH && next);
}

static register_set live_after(const struct step *step)
{
    register_set live = step->next ? step->next->live : 0;
    for (unsigned i = 0; i < branch_count(step); i++)
        if (branch_at(step, i))
            live |= branch_at(step, i)->live;
    return live;
}

static void find_what_is_live(struct cpu *cpu, struct region *region)
{
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = region->count; i-- > 0;) {
            struct step *step = region->steps[i];
            register_set live = (register_set)(step->reads | (live_after(step) & ~(unsigned)step->writes));
            bool sets_code = step->flow != FLOW_STOP && (opcode_table[step->effective->opcode].traits & SETS_CC);
            step->code_is_used = code_is_used_after(cpu, step);
            bool code_is_live = reads_code(step->effective) || (step->code_is_used && !sets_code);
            changed |= live != step->live || code_is_live != step->code_is_live;
            step->live = live;
            step->code_is_live = code_is_live;
        }
    }
}

static void mark_joins(struct region *region)
{
    region->entry->is_join = true;
    for (size_t i = 0; i < region->count; i++) {
        struct step *step = region->steps[i];
        if (step->next && step->next != region->steps[i + 1])
            step->next->is_join = true;
        for (unsigned j = 0; j < branch_count(step); j++) {
            struct step *target = branch_at(step, j);
            if (!target)
                continue;
            target->is_join = true;
            target->is_branched_back_to |= target->address <= step->address;
        }
    }
}

/* The last step of the loops whose lowest address is `head`, or NULL. A jump back from code that was set aside at the
 * end of a procedure makes no loop. */
static const struct step *loop_end(const struct step *head, struct step **stack)
{
    const struct step *end = NULL;
    size_t count = 0;
    for (const struct step *step = head; step; step = count ? stack[--count] : NULL) {
        for (unsigned i = 0; i <= branch_count(step); i++) {
            struct step *successor = i < branch_count(step) ? branch_at(step, i) : step->next;
            if (successor == head && (!end || step->address > end->address))
                end = step;
            if (successor && successor->address > head->address && successor->reached_from != head) {
                successor->reached_from = head;
                stack[count++] = successor;
            }
        }
    }
    return end;
}

/* Each loop around a step is taken to run it eight times. */
static void weigh_loops(struct arena *arena, struct region *region)
{
    struct step **stack = ARENA_ARRAY(arena, struct step *, region->count);
    for (size_t i = 0; i < region->count; i++) {
        struct step *head = region->steps[i];
        const struct step *end = head->is_branched_back_to ? loop_end(head, stack) : NULL;
        head->is_loop_head = end != NULL;
        for (size_t j = i; end && j <= end->index; j++)
            region->steps[j]->weight++;
    }
    for (size_t i = 0; i < region->count; i++) {
        unsigned depth = region->steps[i]->weight;
        region->steps[i]->weight = 1U << 3 * (depth < LOOP_DEPTH_LIMIT ? depth : LOOP_DEPTH_LIMIT);
    }
}

struct region region_analyse(struct arena *arena, struct cpu *cpu)
{
    struct knowledge guesses = { .known = GUESSED };
    for (unsigned number = 0; number < 16; number++)
        guesses.values[number] = cpu->gpr[number];
    guesses = keep_bases(cpu, guesses, GUESSED);
    struct region region = discover(arena, cpu, guesses);

    /* Each guess costs a test at the entry, and one that fails costs a new translation. Keep those that can pay. */
    register_set bases = 0;
    for (size_t i = 0; i < region.count; i++)
        bases |= address_registers(region.steps[i]->effective) | address_registers(&region.steps[i]->site->instruction);
    if (guesses.known & ~bases)
        region = discover(arena, cpu, keep_bases(cpu, guesses, bases));

    find_what_is_live(cpu, &region);
    mark_joins(&region);
    weigh_loops(arena, &region);
    return region;
}

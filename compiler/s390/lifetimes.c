#include "compiler/s390/lifetimes.h"

#include <stdlib.h>
#include <string.h>

#include "compiler/ir/liveness.h"
#include "cpu360/opcodes.h"

typedef VECTOR(uint32_t) numbers;

struct finder {
    struct arena *arena;
    struct lifetimes *lifetimes;
    numbers *live_out;    /* for each block */
    uint32_t *live_until; /* for each register, in the block in hand; 0 if it is dead */
    numbers live;         /* those that have been live in that block */
};

static void find_live_out(struct finder *finder, const struct ir_procedure *procedure)
{
    struct arena scratch = { 0 };
    struct ir_liveness *liveness = ir_register_liveness(procedure, &scratch);
    for (uint32_t number = 0; number < ir_register_count(procedure); number++) {
        const ir_blocks *blocks = ir_live_in_blocks(liveness, number);
        VECTOR_EACH (block, blocks) {
            VECTOR_EACH (predecessor, &(*block)->predecessors) {
                numbers *out = &finder->live_out[(*predecessor)->number];
                if (!out->count || VECTOR_LAST(out) != number)
                    VECTOR_PUSH(finder->arena, out, number);
            }
        }
    }
    arena_release(&scratch);
}

/* The code is walked backward, so the spans are in descending order until the end. */
static void close_span(struct finder *finder, uint32_t number, uint32_t start)
{
    struct lifetime *lifetime = &finder->lifetimes->of[number];
    if (lifetime->spans.count && VECTOR_LAST(&lifetime->spans).start == finder->live_until[number])
        VECTOR_LAST(&lifetime->spans).start = start;
    else
        VECTOR_PUSH(finder->arena, &lifetime->spans, (struct span){ start, finder->live_until[number] });
    finder->live_until[number] = 0;
}

static void open_span(struct finder *finder, uint32_t number, uint32_t end)
{
    if (finder->live_until[number])
        return;
    finder->live_until[number] = end;
    VECTOR_PUSH(finder->arena, &finder->live, number);
}

static void note_result(struct finder *finder, struct ir_instruction *instruction, uint32_t position, float frequency)
{
    uint32_t number = (uint32_t)instruction->result.number;
    struct lifetime *lifetime = &finder->lifetimes->of[number];
    lifetime->definition = instruction;
    lifetime->definition_count++;
    lifetime->type = instruction->result.type;
    lifetime->weight += frequency;
    if (ir_has_trait(instruction, IR_CALLS) && !finder->live_until[number])
        return; /* nobody wants the return code */
    open_span(finder, number, position + 1);
    close_span(finder, number, position);

    if (!ir_address_count(instruction) && instruction->operand_count && ir_is_register(instruction->operands[0]))
        lifetime->neighbour = &finder->lifetimes->of[instruction->operands[0].number];
}

static void note_operands(struct finder *finder, const struct ir_instruction *instruction, uint32_t position,
                          float frequency)
{
    IR_EACH_OPERAND (operand, instruction) {
        if (!ir_is_register(*operand))
            continue;
        const struct ir_instruction *definition = ir_definition(instruction->block->procedure, *operand);
        if (definition && definition->is_folded) {
            note_operands(finder, definition, position, frequency);
            continue;
        }
        finder->lifetimes->of[operand->number].weight += frequency;
        finder->lifetimes->of[operand->number].type = operand->type;
        open_span(finder, (uint32_t)operand->number, position + 1);
    }
}

/* Returns the position at which the block starts. */
static uint32_t walk_block(struct finder *finder, const struct ir_block *block, uint32_t position)
{
    float frequency = ir_frequency(block);
    VECTOR_EACH (number, &finder->live_out[block->number])
        open_span(finder, *number, position);
    for (struct ir_instruction *instruction = block->last; instruction; instruction = instruction->previous) {
        position -= 2;
        if (instruction->is_folded)
            continue;
        if (ir_is_register(instruction->result))
            note_result(finder, instruction, position + 1, frequency);
        note_operands(finder, instruction, position, frequency);
        if (instruction->operation == IR_CALL || instruction->operation == IR_CALL_VALUE)
            VECTOR_PUSH(finder->arena, &finder->lifetimes->calls, position);
    }
    VECTOR_EACH (number, &finder->live)
        if (finder->live_until[*number])
            close_span(finder, *number, position);
    finder->live.count = 0;
    return position;
}

static void reverse_spans(struct lifetime *lifetime)
{
    for (size_t low = 0, high = lifetime->spans.count; low + 1 < high; low++, high--) {
        struct span span = lifetime->spans.items[low];
        lifetime->spans.items[low] = lifetime->spans.items[high - 1];
        lifetime->spans.items[high - 1] = span;
    }
}

struct lifetimes find_lifetimes(const struct ir_procedure *procedure, struct arena *arena)
{
    uint32_t count = ir_register_count(procedure);
    struct lifetimes lifetimes = { .of = ARENA_ARRAY(arena, struct lifetime, count) };
    struct finder finder = { .arena = arena,
                             .lifetimes = &lifetimes,
                             .live_out = ARENA_ARRAY(arena, numbers, procedure->block_count),
                             .live_until = ARENA_ARRAY(arena, uint32_t, count) };
    find_live_out(&finder, procedure);
    IR_EACH_BLOCK (block, procedure)
        IR_EACH_INSTRUCTION (instruction, block)
            lifetimes.position_count += 2;
    uint32_t position = lifetimes.position_count;
    for (const struct ir_block *block = procedure->last_block; block; block = block->previous)
        position = walk_block(&finder, block, position);
    for (uint32_t number = 0; number < count; number++)
        reverse_spans(&lifetimes.of[number]);
    return lifetimes;
}

bool is_recomputable(const struct lifetime *lifetime)
{
    const struct ir_instruction *definition = lifetime->definition;
    if (lifetime->definition_count != 1 || (definition->operation != IR_FRAME && definition->operation != IR_ADDRESS))
        return false;
    if (definition->operation == IR_FRAME)
        return true;
    struct ir_address address = ir_address_of(definition, 0);
    if (!address.object || address.base.kind || address.index.kind)
        return false;
    /* Anything else takes a second register to work out. */
    if (address.object->kind == IR_AUTOMATIC)
        return address.object->procedure == definition->block->procedure ||
               address.object->location + (uint32_t)address.offset <= DISPLACEMENT_LIMIT;
    return (uint32_t)address.offset <= DISPLACEMENT_LIMIT;
}

/* The index of the first span that ends after the position. */
static size_t span_after(const struct lifetime *lifetime, uint32_t position)
{
    size_t low = 0, high = lifetime->spans.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (lifetime->spans.items[middle].end <= position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool overlap(const struct lifetime *few, const struct lifetime *many)
{
    VECTOR_EACH (span, &few->spans) {
        size_t index = span_after(many, span->start);
        if (index < many->spans.count && many->spans.items[index].start < span->end)
            return true;
    }
    return false;
}

/* One that fills a gap leaves two spans that touch: closing up the list each time would be quadratic. */
static void insert_span(struct lifetime *lifetime, struct span span, struct arena *arena)
{
    size_t index = span_after(lifetime, span.start), after = lifetime->spans.count - index;
    struct span *at = lifetime->spans.items + index;
    bool meets_previous = index && at[-1].end == span.start, meets_next = after && at->start == span.end;
    if (meets_previous) {
        at[-1].end = span.end;
    } else if (meets_next) {
        at->start = span.start;
    } else {
        VECTOR_PUSH(arena, &lifetime->spans, span);
        at = lifetime->spans.items + index;
        memmove(at + 1, at, after * sizeof *at);
        *at = span;
    }
}

static void join(struct lifetime *x, struct lifetime *y, float frequency, struct arena *arena)
{
    bool x_is_less = x->spans.count + x->definition_count < y->spans.count + y->definition_count;
    struct lifetime *few = x_is_less ? x : y, *many = x_is_less ? y : x;
    if (few == many || is_recomputable(few) || is_recomputable(many) || overlap(few, many))
        return;
    VECTOR_EACH (span, &few->spans)
        insert_span(many, *span, arena);
    set_join(&many->link, &few->link);
    many->weight += few->weight - 2 * frequency;
    many->definition_count += few->definition_count + 1;
}

struct copy {
    const struct ir_instruction *instruction;
    uint32_t depth, order;
};

static int deepest_first(const void *x, const void *y)
{
    const struct copy *first = x, *second = y;
    if (first->depth != second->depth)
        return first->depth > second->depth ? -1 : 1;
    return first->order < second->order ? -1 : 1;
}

/* A decimal lies at the right of its slot, so truncating it in place costs little or nothing. */
static bool is_copy(const struct ir_instruction *instruction)
{
    if ((instruction->operation != IR_COPY && instruction->operation != IR_DECIMAL_TRUNCATE) ||
        !ir_is_register(instruction->operands[0]))
        return false;
    const struct ir_instruction *source = ir_definition(instruction->block->procedure, instruction->operands[0]);
    return source && !source->is_folded;
}

void join_copies(const struct ir_procedure *procedure, struct lifetimes *lifetimes, struct arena *arena)
{
    VECTOR(struct copy) copies = { 0 };
    IR_EACH_BLOCK (block, procedure)
        IR_EACH_INSTRUCTION (instruction, block)
            if (is_copy(instruction))
                VECTOR_PUSH(arena, &copies, (struct copy){ instruction, ir_loop_depth(block), (uint32_t)copies.count });
    if (copies.count)
        qsort(copies.items, copies.count, sizeof *copies.items, deepest_first);
    VECTOR_EACH (copy, &copies) {
        const struct ir_instruction *instruction = copy->instruction;
        join(lifetime_root(&lifetimes->of[instruction->result.number]),
             lifetime_root(&lifetimes->of[instruction->operands[0].number]), ir_frequency(instruction->block), arena);
    }
}

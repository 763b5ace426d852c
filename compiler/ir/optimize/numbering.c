/* Value numbering: one walk down the dominator tree that simplifies each instruction, and turns it into a copy if an
 * earlier one gave the same value.
 *
 * Each class of storage has a version, which every write to it renews. A load is the same as an earlier load or store
 * at its address if the version is too. Where paths join, all that may be written between there and the dominator is
 * renewed; at the head of a loop so is all that another task may write, so that a polling loop keeps looking. */
#include <stdlib.h>

#include "base/memory.h"
#include "compiler/ir/optimize/algebra.h"
#include "compiler/ir/optimize/passes.h"

enum {
    SMALLEST_TABLE = 256,
    JOIN_SEARCH_LIMIT = 64, /* blocks; past that, everything counts as written */
    REUSE_DISTANCE = 100,   /* blocks; a value from further away would only wait in a slot */
};

struct versions {
    uint32_t of[CLASS_COUNT];
};

/* An entry of the hash table: the latest instruction of its kind, and the version of the storage that it read. */
struct known {
    struct ir_instruction *instruction;
    uint32_t hash, version;
};

struct numberer {
    struct arena *arena;
    struct ir_procedure *procedure;
    const struct effects *effects;
    struct ranges ranges;
    struct known *table;
    size_t table_size, known_count;

    const struct versions **at_end; /* of each block that dominates another */
    storage_classes *written_in;    /* each block */
    uint32_t *visited_for;          /* each block: the preorder number of a join */
    bool *is_dead;
    uint32_t latest_version;
};

/* ---- Versions of storage ---- */

static void renew(struct numberer *numberer, struct versions *versions, storage_classes classes)
{
    numberer->latest_version += classes != 0;
    for (; classes; classes &= classes - 1)
        versions->of[__builtin_ctzll(classes)] = numberer->latest_version;
}

/* Versions only grow, so the latest of several changes whenever any does. */
static uint32_t version_of(const struct versions *versions, storage_classes classes)
{
    uint32_t latest = 0;
    for (; classes; classes &= classes - 1)
        if (versions->of[__builtin_ctzll(classes)] > latest)
            latest = versions->of[__builtin_ctzll(classes)];
    return latest;
}

static storage_classes written_on_the_way_to(struct numberer *numberer, const struct ir_block *join)
{
    const struct ir_block *found[JOIN_SEARCH_LIMIT] = { join };
    size_t count = 1;
    storage_classes classes = 0;
    for (size_t i = 0; i < count; i++) {
        VECTOR_EACH (each, &found[i]->predecessors) {
            const struct ir_block *block = *each;
            if (block == join->dominator || numberer->visited_for[block->number] == join->preorder)
                continue;
            if (count == JOIN_SEARCH_LIMIT)
                return ~0ULL;
            numberer->visited_for[block->number] = join->preorder;
            found[count++] = block;
            classes |= numberer->written_in[block->number];
        }
    }
    return classes;
}

/* Every cycle has an edge that goes back in the preorder. */
static void find_writes(struct numberer *numberer)
{
    IR_EACH_BLOCK (block, numberer->procedure) {
        storage_classes *classes = &numberer->written_in[block->number];
        IR_EACH_INSTRUCTION (instruction, block)
            *classes |= ir_classes_written(numberer->effects, instruction);
        VECTOR_EACH (successor, &block->successors)
            if ((*successor)->preorder <= block->preorder)
                *classes |= numberer->effects->written_by_tasks;
    }
}

/* ---- The table of known values ---- */

/* A store is entered as the load that would read it back. */
static uint32_t compared_operands(const struct ir_instruction *instruction)
{
    return ir_is_load_or_store(instruction) ? 2 : instruction->operand_count;
}

static uint32_t hash_of(const struct ir_instruction *instruction)
{
    uint64_t hash = ir_is_load_or_store(instruction) ? IR_LOAD : instruction->operation;
    for (uint32_t i = 0; i < compared_operands(instruction); i++)
        hash = (hash << 20 ^ hash >> 7) * 31 + (uint32_t)instruction->operands[i].number * 4ULL +
               instruction->operands[i].kind;
    for (unsigned i = 0; i < ir_address_count(instruction); i++) {
        const struct ir_place *place = &instruction->places[i];
        hash = (hash * 1000003 + (place->object ? place->object->index : 0)) * 1000003 + (uint32_t)place->offset;
    }
    return (uint32_t)(hash * 0x9E3779B97F4A7C15U >> 32);
}

static bool are_alike(const struct ir_instruction *x, const struct ir_instruction *y)
{
    if (ir_is_load_or_store(x) ? !ir_is_load_or_store(y) || x->format != y->format || x->digits != y->digits
                               : x->operation != y->operation || x->operand_count != y->operand_count ||
                                     x->result.type != y->result.type || x->result.digits != y->result.digits)
        return false;
    if ((x->operation == IR_COMPARE || x->operation == IR_COMPARE_BYTES) && x->relation != y->relation)
        return false;
    for (uint32_t i = 0; i < compared_operands(x); i++)
        if (!ir_same(x->operands[i], y->operands[i]))
            return false;
    for (unsigned i = 0; i < ir_address_count(x); i++)
        if (x->places[i].object != y->places[i].object || x->places[i].offset != y->places[i].offset ||
            x->places[i].is_resolved != y->places[i].is_resolved)
            return false;
    return x->operation != IR_FRAME || x->frame_owner == y->frame_owner;
}

static struct known *place_for(const struct numberer *numberer, const struct ir_instruction *instruction, uint32_t hash)
{
    for (size_t i = hash;; i++) {
        struct known *known = &numberer->table[i & (numberer->table_size - 1)];
        if (!known->instruction || (known->hash == hash && are_alike(known->instruction, instruction)))
            return known;
    }
}

static bool is_within_reach(const struct ir_instruction *earlier, const struct ir_block *block)
{
    return earlier && block->preorder - earlier->block->preorder <= REUSE_DISTANCE;
}

/* What the walk has left too far behind is dropped, so the table stays small however long the procedure is. */
static void make_room(struct numberer *numberer, const struct ir_block *block)
{
    if (2 * numberer->known_count < numberer->table_size)
        return;
    struct known *old = numberer->table;
    size_t old_size = numberer->table_size;
    numberer->known_count = 0;
    for (size_t i = 0; i < old_size; i++)
        numberer->known_count += is_within_reach(old[i].instruction, block);
    for (numberer->table_size = SMALLEST_TABLE; numberer->table_size < 4 * numberer->known_count;)
        numberer->table_size *= 2;
    numberer->table = memory_new(numberer->table_size * sizeof *old);
    for (size_t i = 0; i < old_size; i++)
        if (is_within_reach(old[i].instruction, block))
            *place_for(numberer, old[i].instruction, old[i].hash) = old[i];
    free(old);
}

/* If the first would have ended the program, the second cannot interrupt. Otherwise each counts, but under REORDER. */
static bool may_stand_for(const struct numberer *numberer, const struct ir_instruction *earlier,
                          const struct ir_instruction *later)
{
    if (!ir_dominates(earlier->block, later->block) || !is_within_reach(earlier, later->block))
        return false;
    if (!ir_may_interrupt(earlier) || !ir_may_resume(numberer->effects, earlier))
        return true;
    return numberer->procedure->may_reorder && earlier->statement && later->statement &&
           earlier->statement->enabled == later->statement->enabled;
}

/* True if it has become a copy. */
static bool reuse(struct numberer *numberer, struct ir_instruction *instruction, uint32_t version)
{
    make_room(numberer, instruction->block);
    uint32_t hash = hash_of(instruction);
    struct known *known = place_for(numberer, instruction, hash);
    struct ir_instruction *earlier = known->instruction;
    if (!earlier || instruction->operation == IR_STORE || known->version != version ||
        !may_stand_for(numberer, earlier, instruction)) {
        numberer->known_count += !earlier;
        *known = (struct known){ instruction, hash, version };
        return false;
    }
    struct ir_builder b = ir_builder_before(instruction);
    return replace_by(instruction, earlier->operation == IR_STORE ? ir_as_stored(&b, earlier) : earlier->result);
}

/* ---- The walk ---- */

static void see_through_copies(const struct ir_procedure *procedure, struct ir_instruction *instruction)
{
    IR_EACH_OPERAND (operand, instruction) {
        for (const struct ir_instruction *copy; (copy = ir_defined_by(procedure, *operand, IR_COPY));)
            *operand = copy->operands[0];
    }
}

/* The one value that it can have, if that is already there; else none. */
static struct ir_value only_value(const struct ir_instruction *phi)
{
    struct ir_value value = IR_NO_VALUE;
    IR_EACH_OPERAND (operand, phi) {
        if (ir_same(*operand, phi->result) || ir_same(*operand, value))
            continue;
        if (value.kind)
            return IR_NO_VALUE;
        value = *operand;
    }
    const struct ir_instruction *definition = ir_definition(phi->block->procedure, value);
    bool is_there = !definition || (definition->block != phi->block && ir_dominates(definition->block, phi->block));
    return is_there ? value : IR_NO_VALUE;
}

static struct ir_instruction *number_phis(struct numberer *numberer, struct ir_block *block)
{
    struct ir_instruction *rest = ir_first_after_phis(block);
    for (struct ir_instruction *phi = block->first, *next; phi->operation == IR_PHI; phi = next) {
        next = phi->next;
        see_through_copies(numberer->procedure, phi);
        struct ir_value value = only_value(phi);
        if (value.kind) {
            ir_become_copy(phi, value);
            ir_move_before(rest, phi);
        }
    }
    IR_EACH_PHI (phi, block)
        ranges_note(&numberer->ranges, phi);
    return ir_first_after_phis(block);
}

static bool has_reusable_result(const struct ir_instruction *instruction)
{
    return ir_is_register(instruction->result) && ir_has_trait(instruction, IR_PURE | IR_READS) &&
           instruction->operation != IR_COPY;
}

/* False if the instruction has changed, and must be looked at again with any that were put before it. */
static bool number(struct numberer *numberer, struct ir_instruction *instruction, struct versions *versions)
{
    const struct effects *effects = numberer->effects;
    see_through_copies(numberer->procedure, instruction);
    if (simplify_instruction(instruction, &numberer->ranges))
        return false;
    if (has_reusable_result(instruction) &&
        reuse(numberer, instruction, version_of(versions, ir_classes_read(effects, instruction))))
        return false;
    ranges_note(&numberer->ranges, instruction);
    renew(numberer, versions, ir_classes_written(effects, instruction));
    if (instruction->operation == IR_STORE && instruction->format != IR_ZONED)
        reuse(numberer, instruction, version_of(versions, ir_facts_of(effects, instruction->places[0].object)->class));
    return true;
}

static void number_block(struct numberer *numberer, struct ir_block *block)
{
    const struct versions *inherited = numberer->at_end[block->dominator->number];
    struct versions versions = *inherited;
    uint32_t latest_before = numberer->latest_version;
    renew(numberer, &versions, written_on_the_way_to(numberer, block));
    ranges_enter_block(&numberer->ranges, block);
    for (struct ir_instruction *instruction = number_phis(numberer, block); instruction;) {
        struct ir_instruction *previous = instruction->previous;
        if (number(numberer, instruction, &versions))
            instruction = instruction->next;
        else
            instruction = previous ? previous->next : block->first;
    }
    if (block->last_dominated != block->preorder)
        numberer->at_end[block->number] = numberer->latest_version == latest_before
                                              ? inherited
                                              : arena_copy(numberer->arena, &versions, sizeof versions);
}

/* Branches are decided as the walk goes, so a block may have lost every way in. */
static bool is_dead(const struct numberer *numberer, const struct ir_block *block)
{
    VECTOR_EACH (predecessor, &block->predecessors)
        if (!ir_dominates(block, *predecessor))
            return numberer->is_dead[block->dominator->number];
    return true;
}

struct range *ir_number_values(struct ir_procedure *procedure, const struct effects *effects, struct arena *arena)
{
    const struct ir_flow *flow = ir_analyze_flow(procedure);
    struct numberer numberer = { .arena = arena,
                                 .procedure = procedure,
                                 .effects = effects,
                                 .ranges = ranges_start(procedure, effects, arena),
                                 .at_end = ARENA_ARRAY(arena, const struct versions *, flow->blocks.count),
                                 .written_in = ARENA_ARRAY(arena, storage_classes, flow->blocks.count),
                                 .visited_for = ARENA_ARRAY(arena, uint32_t, flow->blocks.count),
                                 .is_dead = ARENA_ARRAY(arena, bool, flow->blocks.count) };
    numberer.at_end[procedure->first_block->number] = ARENA_NEW(arena, struct versions);
    find_writes(&numberer);
    for (uint32_t i = 1; i < flow->blocks.count; i++) {
        struct ir_block *block = flow->blocks.items[i];
        numberer.is_dead[block->number] = is_dead(&numberer, block);
        if (!numberer.is_dead[block->number])
            number_block(&numberer, block);
        while (numberer.is_dead[block->number] && block->successors.count)
            ir_remove_edge(block, block->successors.count - 1);
    }
    free(numberer.table);
    ir_drop_unreachable(procedure);
    IR_EACH_BLOCK (block, procedure)
        IR_EACH_PHI (phi, block)
            see_through_copies(procedure, phi);
    return ranges_finish(&numberer.ranges);
}

void ir_simplify(struct ir_procedure *procedure, const struct effects *effects)
{
    struct arena scratch = { 0 };
    ir_number_values(procedure, effects, &scratch);
    arena_release(&scratch);
    ir_tidy(procedure);
}

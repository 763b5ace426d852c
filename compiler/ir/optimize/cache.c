/* A variable that must stay in storage can still be read from a register inside a loop, if nothing there changes it but
 * plain stores. Those store as before, and assign the register too; so one trip need not wait for the store of the
 * last. */
#include "compiler/ir/optimize/loops.h"
#include "compiler/ir/optimize/passes.h"

enum { LOOP_SIZE_LIMIT = 300, CACHED_PER_LOOP = 4 }; /* instructions; variables */

typedef VECTOR(struct ir_instruction *) instructions;

struct body {
    instructions accesses; /* of the loop and those inside it: each load and store in a known object */
    storage_classes written_otherwise;
    size_t size;
};

static bool is_access(const struct ir_instruction *instruction)
{
    return ir_is_load_or_store(instruction) && instruction->places[0].object;
}

static bool has_fixed_place(const struct ir_instruction *access)
{
    return !access->operands[0].kind && !access->operands[1].kind;
}

static bool is_same_field(const struct ir_instruction *x, const struct ir_instruction *y)
{
    return is_access(x) && has_fixed_place(x) && x->places[0].object == y->places[0].object &&
           x->places[0].offset == y->places[0].offset && x->format == y->format;
}

static bool may_overlap(const struct ir_instruction *x, const struct ir_instruction *y)
{
    int64_t distance = (int64_t)x->places[0].offset - y->places[0].offset;
    return x->places[0].object == y->places[0].object &&
           (!has_fixed_place(x) ||
            (distance < ir_format_size(y->format, y->digits) && -distance < ir_format_size(x->format, x->digits)));
}

static bool can_be_cached(const struct body *body, const struct ir_instruction *store, const struct effects *effects)
{
    if (store->operation != IR_STORE || !has_fixed_place(store) || store->format >= IR_EXTENDED ||
        (uint32_t)store->places[0].offset >= store->places[0].object->size ||
        store->places[0].object->kind == IR_WEAK_REFERENCE ||
        ir_facts_of(effects, store->places[0].object)->class & (body->written_otherwise | effects->written_by_tasks))
        return false;
    bool is_loaded = false;
    VECTOR_EACH (each, &body->accesses) {
        if ((*each)->operation == IR_STORE && !is_same_field(*each, store) && may_overlap(*each, store))
            return false;
        is_loaded |= (*each)->operation == IR_LOAD && is_same_field(*each, store);
    }
    return is_loaded;
}

static void cache(const struct ir_loop *loop, const struct body *body, const struct ir_instruction *store)
{
    struct ir_builder b = ir_builder_before(ir_preheader(loop)->last);
    struct ir_value value = ir_load(&b, store->format, ir_address_of(store, 0));
    VECTOR_EACH (each, &body->accesses) {
        if (!is_same_field(*each, store))
            continue;
        b = ir_builder_before(*each);
        if ((*each)->operation == IR_LOAD)
            ir_become_copy(*each, value);
        else
            ir_assign(&b, value, ir_as_stored(&b, *each));
    }
}

static struct body *find_bodies(const struct ir_flow *flow, const struct effects *effects, struct arena *arena)
{
    struct body *bodies = ARENA_ARRAY(arena, struct body, flow->loops.count);
    for (uint32_t i = 0; i < flow->blocks.count; i++) {
        if (!flow->blocks.items[i]->loop)
            continue;
        IR_EACH_INSTRUCTION (instruction, flow->blocks.items[i]) {
            for (const struct ir_loop *loop = instruction->block->loop; loop; loop = loop->parent) {
                struct body *body = &bodies[loop->index];
                if (++body->size > LOOP_SIZE_LIMIT)
                    continue;
                if (is_access(instruction))
                    VECTOR_PUSH(arena, &body->accesses, instruction);
                else
                    body->written_otherwise |= ir_classes_written(effects, instruction);
            }
        }
    }
    return bodies;
}

void ir_cache_variables(struct ir_procedure *procedure, const struct effects *effects)
{
    struct arena scratch = { 0 };
    const struct ir_flow *flow = ir_normalize_loops(procedure);
    const struct body *bodies = find_bodies(flow, effects, &scratch);
    bool has_changed = false;
    for (size_t i = flow->loops.count; i-- > 0;) { /* outer loops first */
        unsigned count = 0;
        VECTOR_EACH (access, &bodies[i].accesses) {
            if (bodies[i].size > LOOP_SIZE_LIMIT || count == CACHED_PER_LOOP ||
                !can_be_cached(&bodies[i], *access, effects))
                continue;
            cache(flow->loops.items[i], &bodies[i], *access);
            count++;
            has_changed = true;
        }
    }
    arena_release(&scratch);
    if (has_changed) {
        ir_enter_ssa(procedure);
        ir_simplify(procedure, effects);
    }
}

/* Dominators and loops of seeded random graphs, against their definitions. */
#include "compiler/ir/flow.h"

#include "tests/unit/runner.h"

enum { LABELS = 12, BLOCK_LIMIT = 4 * LABELS, GRAPHS = 400 };

static uint32_t below(uint64_t *seed, uint32_t limit)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*seed >> 33) % limit;
}

static struct ir_procedure *random_procedure(struct arena *arena, uint64_t seed)
{
    struct ir_procedure *procedure = ir_new_procedure(ir_new_module(arena, false), "P", NULL);
    struct ir_builder b = ir_builder_for(procedure);
    struct ir_block *labels[LABELS];
    for (int i = 0; i < LABELS; i++)
        labels[i] = ir_new_label(procedure);
    ir_place_entry(&b, ir_new_entry(procedure, "P", true));
    for (int i = 0; i < LABELS; i++) {
        ir_place(&b, labels[i]);
        if (below(&seed, 3))
            ir_jump_if(&b, IR_EQUAL, ir_parameter(&b, 0), ir_word(i), labels[below(&seed, LABELS)]);
        if (!below(&seed, 5))
            ir_jump(&b, labels[below(&seed, LABELS)]);
    }
    ir_return(&b);
    if (!below(&seed, 4))
        ir_landing(procedure, labels[below(&seed, LABELS)]);
    return procedure;
}

static void search(const struct ir_block *from, const struct ir_block *avoided, bool *is_reached)
{
    if (from == avoided || is_reached[from->number])
        return;
    is_reached[from->number] = true;
    VECTOR_EACH (successor, &from->successors)
        search(*successor, avoided, is_reached);
}

static bool reaches(const struct ir_block *from, const struct ir_block *to, const struct ir_block *avoided)
{
    bool is_reached[BLOCK_LIMIT] = { 0 };
    search(from, avoided, is_reached);
    return is_reached[to->number];
}

START_TEST(a_dominator_lies_on_every_path)
{
    for (uint64_t seed = 0; seed < GRAPHS; seed++) {
        struct arena arena = { 0 };
        struct ir_procedure *procedure = random_procedure(&arena, seed);
        ir_analyze_flow(procedure);
        IR_EACH_BLOCK (x, procedure)
            IR_EACH_BLOCK (y, procedure)
                if (ir_dominates(x, y) == reaches(procedure->first_block, y, x))
                    ck_abort_msg("seed %lu: B%u and B%u", seed, x->number, y->number);
        arena_release(&arena);
    }
}

static bool leads_back_to(const struct ir_block *header, const struct ir_block *block)
{
    VECTOR_EACH (latch, &header->predecessors)
        if (ir_dominates(header, *latch) && (block == header || reaches(block, *latch, header)))
            return true;
    return false;
}

START_TEST(a_loop_holds_what_leads_back_to_its_header)
{
    size_t loop_count = 0;
    for (uint64_t seed = 0; seed < GRAPHS; seed++) {
        struct arena arena = { 0 };
        struct ir_procedure *procedure = random_procedure(&arena, seed);
        const struct ir_flow *flow = ir_analyze_flow(procedure);
        loop_count += flow->loops.count;
        IR_EACH_BLOCK (block, procedure) {
            uint32_t depth = 0;
            IR_EACH_BLOCK (header, procedure)
                depth += leads_back_to(header, block);
            ck_assert_uint_eq(ir_loop_depth(block), depth);
            VECTOR_EACH (loop, &flow->loops)
                ck_assert(ir_loop_holds(*loop, block) == leads_back_to((*loop)->header, block));
        }
        arena_release(&arena);
    }
    ck_assert_uint_gt(loop_count, GRAPHS);
}

Suite *test_suite(void)
{
    return SUITE_OF("flow", a_dominator_lies_on_every_path, a_loop_holds_what_leads_back_to_its_header);
}

/* A long chain of tests of one word against constants, as SELECT and ELSE IF make, becomes a switch. */
#include "base/memory.h"
#include "compiler/ir/optimize/passes.h"

/* A switch costs about as much as a chain of so many tests that the host predicts. Its table may have so many rows for
 * each test, and in all. */
enum { FEWEST_TESTS = 12, ROWS_PER_TEST = 8, ROW_LIMIT = 1024 };

struct chain {
    ir_blocks tests;
    int64_t lowest, highest; /* of their constants */
};

static bool ends_in_test(const struct ir_block *block)
{
    const struct ir_instruction *last = block->last;
    return last->operation == IR_BRANCH && (last->relation == IR_EQUAL || last->relation == IR_NOT_EQUAL) &&
           last->operands[0].type == IR_WORD && ir_is_register(last->operands[0]) &&
           ir_is_constant(last->operands[1]) && block->successors.items[0] != block->successors.items[1];
}

/* The index of the successor to which a test goes if the two are equal. */
static size_t if_equal(const struct ir_block *test)
{
    return test->last->relation != IR_EQUAL;
}

/* The block that does nothing but test the same word if this test fails, or NULL. */
static struct ir_block *next_test(const struct ir_block *test)
{
    struct ir_block *next = test->successors.items[!if_equal(test)];
    bool only_tests = next->predecessors.count == 1 && next->first == next->last && ends_in_test(next);
    return only_tests && ir_same(next->last->operands[0], test->last->operands[0]) ? next : NULL;
}

/* Takes tests for as long as a table could hold their constants. */
static struct chain find_chain(struct ir_block *first, struct arena *arena)
{
    struct chain chain = { .lowest = INT32_MAX, .highest = INT32_MIN };
    for (struct ir_block *test = first; test; test = next_test(test)) {
        int64_t constant = test->last->operands[1].number;
        if (MAXIMUM(chain.highest, constant) - MINIMUM(chain.lowest, constant) >= ROW_LIMIT)
            break;
        chain.lowest = MINIMUM(chain.lowest, constant);
        chain.highest = MAXIMUM(chain.highest, constant);
        VECTOR_PUSH(arena, &chain.tests, test);
    }
    return chain;
}

static size_t row_count(const struct chain *chain)
{
    return (size_t)(chain->highest - chain->lowest + 1);
}

/* Every edge out of the chain is split first, so that those of the switch lead to no phis. The tests after the first
 * can then no longer be reached. */
static void make_switch(const struct chain *chain, struct arena *arena)
{
    struct ir_block *first = chain->tests.items[0], *last = VECTOR_LAST(&chain->tests);
    struct ir_block *otherwise = ir_split_edge(last, !if_equal(last));
    struct ir_block **rows = ARENA_ARRAY(arena, struct ir_block *, row_count(chain));
    for (size_t i = 0; i < row_count(chain); i++)
        rows[i] = otherwise;
    for (size_t i = chain->tests.count; i-- > 0;) { /* of two tests for one constant, the first counts */
        struct ir_block *test = chain->tests.items[i];
        rows[test->last->operands[1].number - chain->lowest] = ir_split_edge(test, if_equal(test));
    }
    struct ir_builder b = ir_builder_at_end(first, first->last);
    struct ir_value word = first->last->operands[0];
    ir_remove(first->last);
    while (first->successors.count)
        ir_remove_edge(first, 0);
    struct ir_value index = chain->lowest ? ir_binary(&b, IR_SUBTRACT, word, ir_word((int32_t)chain->lowest)) : word;
    ir_switch(&b, index, rows, (uint32_t)row_count(chain), otherwise);
}

void ir_make_switches(struct ir_procedure *procedure, const struct effects *effects)
{
    (void)effects;
    struct arena scratch = { 0 };
    const struct ir_flow *flow = ir_analyze_flow(procedure);
    bool *is_in_a_chain = ARENA_ARRAY(&scratch, bool, flow->blocks.count);
    VECTOR(struct chain) chains = { 0 };
    VECTOR_EACH (block, &flow->blocks) {
        if (is_in_a_chain[(*block)->number] || !ends_in_test(*block) || !next_test(*block))
            continue;
        struct chain chain = find_chain(*block, &scratch);
        VECTOR_EACH (test, &chain.tests)
            is_in_a_chain[(*test)->number] = true;
        if (chain.tests.count >= FEWEST_TESTS && row_count(&chain) <= ROWS_PER_TEST * chain.tests.count)
            VECTOR_PUSH(&scratch, &chains, chain);
    }
    VECTOR_EACH (chain, &chains)
        make_switch(chain, &scratch);
    arena_release(&scratch);
    ir_drop_unreachable(procedure);
}

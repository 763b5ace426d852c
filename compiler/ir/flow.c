#include "compiler/ir/flow.h"

/* No walk here recurses, since a procedure may have any number of blocks. */

static ir_blocks postorder(const struct ir_procedure *procedure, struct arena *arena)
{
    ir_blocks order = { 0 }, path = { 0 };
    uint32_t *visits = ARENA_ARRAY(arena, uint32_t, procedure->block_count); /* 1 + the successors tried */
    VECTOR_PUSH(arena, &path, procedure->first_block);
    visits[procedure->first_block->number] = 1;
    while (path.count) {
        struct ir_block *block = VECTOR_LAST(&path);
        if (visits[block->number] > block->successors.count) {
            VECTOR_PUSH(arena, &order, block);
            path.count--;
            continue;
        }
        struct ir_block *successor = block->successors.items[visits[block->number]++ - 1];
        if (!visits[successor->number]) {
            visits[successor->number] = 1;
            VECTOR_PUSH(arena, &path, successor);
        }
    }
    return order;
}

static void keep_only(struct ir_procedure *procedure, const ir_blocks *reached, struct arena *arena)
{
    bool *is_reached = ARENA_ARRAY(arena, bool, procedure->block_count);
    VECTOR_EACH (block, reached)
        is_reached[(*block)->number] = true;
    procedure->block_count = 0;
    IR_EACH_BLOCK (block, procedure) {
        if (is_reached[block->number]) {
            block->number = procedure->block_count++;
            continue;
        }
        while (block->successors.count)
            ir_remove_edge(block, block->successors.count - 1);
        ir_unlink_block(block);
    }
}

void ir_drop_unreachable(struct ir_procedure *procedure)
{
    if (procedure->flow_is_current)
        return;
    struct arena scratch = { 0 };
    ir_blocks reached = postorder(procedure, &scratch);
    keep_only(procedure, &reached, &scratch);
    arena_release(&scratch);
}

/* Finds where the paths from several blocks up the dominator tree meet. */
struct climber {
    uint32_t *rank;   /* of each block, in postorder */
    uint32_t *passed; /* for each block, the last search that climbed through it */
    uint32_t search;
};

/* A block that this search has passed lies below the dominator found so far. Stopping there keeps the time linear
 * where a long chain of tests leads to one block. */
static struct ir_block *common_dominator(struct climber *climber, struct ir_block *found, struct ir_block *other)
{
    while (found != other && climber->passed[other->number] != climber->search) {
        struct ir_block **lower = climber->rank[found->number] < climber->rank[other->number] ? &found : &other;
        climber->passed[(*lower)->number] = climber->search;
        *lower = (*lower)->dominator;
    }
    return found;
}

static struct ir_block *dominator_of_predecessors(struct climber *climber, const struct ir_block *block)
{
    struct ir_block *dominator = NULL;
    climber->search++;
    VECTOR_EACH (predecessor, &block->predecessors)
        if ((*predecessor)->dominator)
            dominator = dominator ? common_dominator(climber, dominator, *predecessor) : *predecessor;
    return dominator;
}

/* The iteration of Cooper, Harvey and Kennedy. */
static void find_dominators(const ir_blocks *order, struct arena *arena)
{
    struct climber climber = { ARENA_ARRAY(arena, uint32_t, order->count), ARENA_ARRAY(arena, uint32_t, order->count),
                               0 };
    for (uint32_t i = 0; i < order->count; i++) {
        climber.rank[order->items[i]->number] = i;
        order->items[i]->dominator = NULL;
    }
    struct ir_block *root = VECTOR_LAST(order);
    root->dominator = root;
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = order->count - 1; i-- > 0;) {
            struct ir_block *block = order->items[i], *dominator = dominator_of_predecessors(&climber, block);
            changed |= dominator != block->dominator;
            block->dominator = dominator;
        }
    }
    root->dominator = NULL;
}

/* Each block is given a span of numbers as long as its subtree; children take theirs in reverse postorder. */
static void number_dominator_tree(const ir_blocks *order, struct ir_block **preorder, struct arena *arena)
{
    uint32_t *size = ARENA_ARRAY(arena, uint32_t, order->count);
    VECTOR_EACH (block, order) {
        size[(*block)->number]++;
        if ((*block)->dominator)
            size[(*block)->dominator->number] += size[(*block)->number];
    }
    for (size_t i = order->count; i-- > 0;) {
        struct ir_block *block = order->items[i], *dominator = block->dominator;
        block->last_dominated = block->preorder = dominator ? dominator->last_dominated + 1 : 0;
        if (dominator)
            dominator->last_dominated += size[block->number];
        block->loop = NULL;
        preorder[block->preorder] = block;
    }
}

/* Walks back from the blocks in `work` to the header, taking in each inner loop whole. */
static void gather_loop(struct ir_loop *loop, ir_blocks *work, struct arena *arena)
{
    loop->header->loop = loop;
    while (work->count) {
        struct ir_block *block = work->items[--work->count];
        struct ir_loop *inner = block->loop;
        while (inner && inner->parent)
            inner = inner->parent;
        if (inner == loop)
            continue;
        if (inner) {
            inner->parent = loop;
            loop->has_inner_loop = true;
            block = inner->header;
        } else {
            block->loop = loop;
        }
        VECTOR_EACH (predecessor, &block->predecessors)
            VECTOR_PUSH(arena, work, *predecessor);
    }
}

static void find_loops(struct ir_flow *flow, struct arena *lasting, struct arena *scratch)
{
    ir_blocks latches = { 0 };
    flow->loops.count = 0;
    for (size_t i = flow->blocks.count; i-- > 0;) {
        struct ir_block *header = flow->blocks.items[i];
        VECTOR_EACH (predecessor, &header->predecessors)
            if (ir_dominates(header, *predecessor))
                VECTOR_PUSH(scratch, &latches, *predecessor);
        if (!latches.count)
            continue;
        struct ir_loop *loop = ARENA_NEW(lasting, struct ir_loop);
        *loop = (struct ir_loop){ .header = header, .index = (uint32_t)flow->loops.count };
        VECTOR_PUSH(lasting, &flow->loops, loop);
        gather_loop(loop, &latches, scratch);
    }
    for (size_t i = flow->loops.count; i-- > 0;) {
        struct ir_loop *loop = flow->loops.items[i];
        loop->depth = loop->parent ? loop->parent->depth + 1 : 1;
    }
}

static void find_flow(struct ir_procedure *procedure, struct ir_flow *flow)
{
    struct arena scratch = { 0 }, *lasting = procedure->module->arena;
    ir_blocks order = postorder(procedure, &scratch);
    keep_only(procedure, &order, &scratch);
    find_dominators(&order, &scratch);
    for (flow->blocks.count = 0; flow->blocks.count < order.count;)
        VECTOR_PUSH(lasting, &flow->blocks, NULL);
    number_dominator_tree(&order, flow->blocks.items, &scratch);
    find_loops(flow, lasting, &scratch);
    arena_release(&scratch);
}

const struct ir_flow *ir_analyze_flow(struct ir_procedure *procedure)
{
    if (!procedure->flow)
        procedure->flow = ARENA_NEW(procedure->module->arena, struct ir_flow);
    if (!procedure->flow_is_current)
        find_flow(procedure, procedure->flow);
    procedure->flow_is_current = true;
    return procedure->flow;
}

bool ir_loop_holds(const struct ir_loop *loop, const struct ir_block *block)
{
    const struct ir_loop *inner = block->loop;
    while (inner && inner->depth > loop->depth)
        inner = inner->parent;
    return inner == loop;
}

float ir_frequency(const struct ir_block *block)
{
    enum { DEEPEST = 10, TRIPS_LOG_2 = 3 };
    uint32_t depth = ir_loop_depth(block);
    return (float)(1U << TRIPS_LOG_2 * (depth < DEEPEST ? depth : DEEPEST));
}

#include "compiler/ir/liveness.h"

/* A list of blocks, the latest first. */
struct mention {
    struct mention *next;
    struct ir_block *block;
};

struct ir_liveness {
    struct arena *arena;
    struct mention **assignments, **exposed_uses; /* for each variable; exposed, if no assignment precedes it there */
    uint32_t *assigns, *is_live_in;               /* for each block: equal to `stamp` for yes */
    uint32_t stamp;
    ir_blocks found;
};

static bool is_latest(const struct mention *list, const struct ir_block *block)
{
    return list && list->block == block;
}

static void mention(struct ir_liveness *liveness, struct mention **list, struct ir_block *block)
{
    if (is_latest(*list, block))
        return;
    struct mention *added = ARENA_NEW(liveness->arena, struct mention);
    *added = (struct mention){ *list, block };
    *list = added;
}

struct ir_liveness *ir_new_liveness(const struct ir_procedure *procedure, uint32_t count, struct arena *arena)
{
    struct ir_liveness *liveness = ARENA_NEW(arena, struct ir_liveness);
    liveness->arena = arena;
    liveness->assignments = ARENA_ARRAY(arena, struct mention *, count);
    liveness->exposed_uses = ARENA_ARRAY(arena, struct mention *, count);
    liveness->assigns = ARENA_ARRAY(arena, uint32_t, procedure->block_count);
    liveness->is_live_in = ARENA_ARRAY(arena, uint32_t, procedure->block_count);
    return liveness;
}

void ir_note_use(struct ir_liveness *liveness, uint32_t variable, struct ir_block *block)
{
    if (!is_latest(liveness->assignments[variable], block))
        mention(liveness, &liveness->exposed_uses[variable], block);
}

void ir_note_assignment(struct ir_liveness *liveness, uint32_t variable, struct ir_block *block)
{
    mention(liveness, &liveness->assignments[variable], block);
}

struct ir_liveness *ir_register_liveness(const struct ir_procedure *procedure, struct arena *arena)
{
    struct ir_liveness *liveness = ir_new_liveness(procedure, ir_register_count(procedure), arena);
    IR_EACH_BLOCK (block, procedure) {
        IR_EACH_INSTRUCTION (instruction, block) {
            IR_EACH_OPERAND (operand, instruction)
                if (ir_is_register(*operand))
                    ir_note_use(liveness, (uint32_t)operand->number, block);
            if (ir_is_register(instruction->result))
                ir_note_assignment(liveness, (uint32_t)instruction->result.number, block);
        }
    }
    return liveness;
}

static void mark_live_in(struct ir_liveness *liveness, struct ir_block *block)
{
    if (liveness->is_live_in[block->number] == liveness->stamp)
        return;
    liveness->is_live_in[block->number] = liveness->stamp;
    VECTOR_PUSH(liveness->arena, &liveness->found, block);
}

ir_blocks ir_assigning_blocks(struct ir_liveness *liveness, uint32_t variable)
{
    ir_blocks blocks = { 0 };
    for (const struct mention *assignment = liveness->assignments[variable]; assignment; assignment = assignment->next)
        VECTOR_PUSH(liveness->arena, &blocks, assignment->block);
    return blocks;
}

bool ir_crosses_blocks(const struct ir_liveness *liveness, uint32_t variable)
{
    return liveness->exposed_uses[variable] != NULL;
}

const ir_blocks *ir_live_in_blocks(struct ir_liveness *liveness, uint32_t variable)
{
    liveness->found.count = 0;
    if (!liveness->exposed_uses[variable])
        return &liveness->found;
    liveness->stamp++;
    for (const struct mention *assignment = liveness->assignments[variable]; assignment; assignment = assignment->next)
        liveness->assigns[assignment->block->number] = liveness->stamp;
    for (const struct mention *use = liveness->exposed_uses[variable]; use; use = use->next)
        mark_live_in(liveness, use->block);
    for (size_t i = 0; i < liveness->found.count; i++) {
        const struct ir_block *block = liveness->found.items[i];
        VECTOR_EACH (predecessor, &block->predecessors)
            if (liveness->assigns[(*predecessor)->number] != liveness->stamp)
                mark_live_in(liveness, *predecessor);
    }
    return &liveness->found;
}

/* Into static single assignment form, by the dominance frontiers of Cytron and others, and out again. */
#include "compiler/ir/liveness.h"
#include "compiler/ir/optimize/passes.h"

struct variable {
    struct ir_value current;            /* during the walk; none if it is not assigned yet */
    const struct ir_block *assigned_in; /* last */
    bool is_renamed;
};

struct undo {
    const struct ir_block *block;
    uint32_t number;
    struct ir_value earlier;
};

struct edge {
    struct ir_block *to;
    size_t index; /* among its predecessors */
};

typedef VECTOR(struct edge) edge_list;

struct renamer {
    struct arena arena;
    struct ir_procedure *procedure;
    const struct ir_flow *flow;
    edge_list *edges; /* out of each block */
    struct ir_liveness *liveness;
    struct variable *variables;
    uint32_t count;
    VECTOR(struct undo) log;
};

static void find_edges(struct renamer *renamer)
{
    renamer->edges = ARENA_ARRAY(&renamer->arena, edge_list, renamer->flow->blocks.count);
    IR_EACH_BLOCK (block, renamer->procedure)
        for (size_t i = 0; i < block->predecessors.count; i++)
            VECTOR_PUSH(&renamer->arena, &renamer->edges[block->predecessors.items[i]->number],
                        (struct edge){ block, i });
}

static void note_use(struct renamer *renamer, struct ir_value value, struct ir_block *block)
{
    if (!ir_is_register(value))
        return;
    struct variable *variable = &renamer->variables[value.number];
    variable->is_renamed |= !variable->assigned_in || !ir_dominates(variable->assigned_in, block);
    ir_note_use(renamer->liveness, (uint32_t)value.number, block);
}

static void note_assignment(struct renamer *renamer, struct ir_instruction *instruction)
{
    struct variable *variable = &renamer->variables[instruction->result.number];
    variable->is_renamed |= variable->assigned_in != NULL;
    variable->assigned_in = instruction->block;
    ir_note_assignment(renamer->liveness, (uint32_t)instruction->result.number, instruction->block);
    ir_set_result(instruction, instruction->result);
}

/* A register is left as it is if it has one assignment, which dominates its uses. */
static void survey(struct renamer *renamer, struct ir_block *block)
{
    IR_EACH_INSTRUCTION (instruction, block) {
        if (instruction->operation != IR_PHI)
            IR_EACH_OPERAND (operand, instruction)
                note_use(renamer, *operand, block);
        if (ir_is_register(instruction->result))
            note_assignment(renamer, instruction);
    }
    VECTOR_EACH (edge, &renamer->edges[block->number])
        IR_EACH_PHI (phi, edge->to)
            note_use(renamer, phi->operands[edge->index], block);
}

static ir_blocks *find_frontiers(struct renamer *renamer)
{
    ir_blocks *frontiers = ARENA_ARRAY(&renamer->arena, ir_blocks, renamer->flow->blocks.count);
    IR_EACH_BLOCK (join, renamer->procedure) {
        VECTOR_EACH (predecessor, &join->predecessors) {
            for (struct ir_block *block = *predecessor; block != join->dominator; block = block->dominator) {
                ir_blocks *frontier = &frontiers[block->number];
                if (frontier->count && VECTOR_LAST(frontier) == join)
                    break;
                VECTOR_PUSH(&renamer->arena, frontier, join);
            }
        }
    }
    return frontiers;
}

/* Only where the register is live. A new phi starts as `v = phi(v, v, ...)`, and is renamed like any instruction. */
static void place_phis_for(struct renamer *renamer, struct ir_value value, const ir_blocks *frontiers,
                           uint32_t *may_need_phi)
{
    uint32_t number = (uint32_t)value.number, stamp = number + 1;
    const ir_blocks *live_in = ir_live_in_blocks(renamer->liveness, number);
    VECTOR_EACH (block, live_in)
        may_need_phi[(*block)->number] = stamp;
    ir_blocks work = ir_assigning_blocks(renamer->liveness, number);
    while (work.count) {
        const ir_blocks *frontier = &frontiers[work.items[--work.count]->number];
        VECTOR_EACH (join, frontier) {
            if (may_need_phi[(*join)->number] != stamp)
                continue;
            may_need_phi[(*join)->number] = 0;
            struct ir_instruction *phi = ir_add_phi(*join, value);
            IR_EACH_OPERAND (operand, phi)
                *operand = value;
            VECTOR_PUSH(&renamer->arena, &work, *join);
        }
    }
}

static void place_phis(struct renamer *renamer)
{
    const ir_blocks *frontiers = find_frontiers(renamer);
    uint32_t *may_need_phi = ARENA_ARRAY(&renamer->arena, uint32_t, renamer->flow->blocks.count);
    for (uint32_t number = 0; number < renamer->count; number++) {
        const struct variable *variable = &renamer->variables[number];
        if (variable->is_renamed && variable->assigned_in && ir_crosses_blocks(renamer->liveness, number))
            place_phis_for(renamer, renamer->procedure->definitions.items[number]->result, frontiers, may_need_phi);
    }
}

static bool is_renamed(const struct renamer *renamer, struct ir_value value)
{
    return ir_is_register(value) && (uint32_t)value.number < renamer->count &&
           renamer->variables[value.number].is_renamed;
}

static void rename_use(const struct renamer *renamer, struct ir_value *operand)
{
    if (!is_renamed(renamer, *operand))
        return;
    struct ir_value current = renamer->variables[operand->number].current;
    *operand = current.kind ? current : ir_zero_like(renamer->procedure->module, *operand);
}

static void rename_block(struct renamer *renamer, struct ir_block *block)
{
    for (; renamer->log.count && !ir_dominates(VECTOR_LAST(&renamer->log).block, block); renamer->log.count--)
        renamer->variables[VECTOR_LAST(&renamer->log).number].current = VECTOR_LAST(&renamer->log).earlier;
    IR_EACH_INSTRUCTION (instruction, block) {
        if (instruction->operation != IR_PHI)
            IR_EACH_OPERAND (operand, instruction)
                rename_use(renamer, operand);
        if (!is_renamed(renamer, instruction->result))
            continue;
        uint32_t number = (uint32_t)instruction->result.number;
        struct variable *variable = &renamer->variables[number];
        VECTOR_PUSH(&renamer->arena, &renamer->log, (struct undo){ block, number, variable->current });
        variable->current = ir_register_like(renamer->procedure, instruction->result);
        ir_set_result(instruction, variable->current);
    }
    VECTOR_EACH (edge, &renamer->edges[block->number])
        IR_EACH_PHI (phi, edge->to)
            rename_use(renamer, &phi->operands[edge->index]);
}

void ir_enter_ssa(struct ir_procedure *procedure)
{
    struct renamer renamer = { .procedure = procedure, .count = ir_register_count(procedure) };
    renamer.flow = ir_analyze_flow(procedure);
    renamer.variables = ARENA_ARRAY(&renamer.arena, struct variable, renamer.count);
    renamer.liveness = ir_new_liveness(procedure, renamer.count, &renamer.arena);
    find_edges(&renamer);
    for (uint32_t i = 0; i < renamer.flow->blocks.count; i++)
        survey(&renamer, renamer.flow->blocks.items[i]);
    place_phis(&renamer);
    for (uint32_t i = 0; i < renamer.flow->blocks.count; i++)
        rename_block(&renamer, renamer.flow->blocks.items[i]);
    arena_release(&renamer.arena);
}

static void split_critical_edges(struct ir_procedure *procedure)
{
    IR_EACH_BLOCK (block, procedure)
        for (size_t i = 0; i < block->successors.count && block->successors.count > 1; i++)
            if (block->successors.items[i]->first->operation == IR_PHI)
                ir_split_edge(block, i);
}

/* Each phi gets a register of its own, which every predecessor assigns. So no copy can spoil another, and the register
 * allocator removes nearly all of them. */
void ir_leave_ssa(struct ir_procedure *procedure)
{
    split_critical_edges(procedure);
    IR_EACH_BLOCK (block, procedure) {
        IR_EACH_PHI (phi, block) {
            struct ir_value carrier = ir_register_like(procedure, phi->result);
            for (uint32_t i = 0; i < phi->operand_count; i++) {
                struct ir_builder b = ir_builder_before(block->predecessors.items[i]->last);
                ir_assign(&b, carrier, phi->operands[i]);
            }
            ir_become_copy(phi, carrier);
        }
    }
}

/* Chooses the calls that are replaced by the body of their procedure. Callees are done before their callers.
 *
 * A procedure that needs a DSA of its own is never inlined: one that establishes on-units, attaches tasks, checks
 * that it is not active already, is the environment of another, or is the target of a GO TO. */
#include "base/memory.h"
#include "compiler/ir/optimize/passes.h"
#include "compiler/ir/optimize/splice.h"

/* Sizes, in instructions. */
enum {
    ALWAYS_LIMIT = 40,      /* of a callee, wherever the call is */
    HOT_LIMIT = 250,        /* where the call is run often */
    RECURSION_LIMIT = 200,  /* of a procedure that goes into itself */
    ONLY_CALL_LIMIT = 2000, /* where there is no other call */
    CALLER_LIMIT = 8000,    /* past which a procedure takes in no more */
    GROWTH_ALLOWED = 4000,  /* of the module, and as much again as it has */
};

/* The bytes of one automatic variable. The caller would hold them even while the callee is not active. */
enum { STORAGE_LIMIT = 4096 };

/* A procedure with a loop gains from knowing its arguments, above all the bounds of arrays, if it has no more calls. */
enum { FEW_CALLS = 4 };

/* Each level copies again all that was inlined below it. */
enum { LEVEL_LIMIT = 8 };

struct node {
    VECTOR(struct ir_instruction *) calls; /* of this module's entries */
    size_t size;
    uint32_t parameter_count;
    unsigned levels; /* of calls that were inlined within one another */
    bool is_visited, is_inlinable, is_recursive, has_loop, takes_stack;
};

struct inliner {
    struct arena arena;
    const struct effects *effects;
    struct node *nodes;
    int64_t growth_left;
    struct object_copies copies;
};

/* ---- What can be inlined ---- */

static bool knows_block_by_dsa(enum library_entry entry)
{
    return entry == LIBRARY_ON || entry == LIBRARY_REVERT || entry == LIBRARY_ATTACH ||
           entry == LIBRARY_TASK_ARGUMENTS || entry == LIBRARY_BLOCK_END || entry == LIBRARY_ENTER_ONCE;
}

static bool needs_own_frame(const struct ir_instruction *instruction)
{
    const struct ir_procedure *procedure = instruction->block->procedure;
    if (instruction->operation == IR_FRAME)
        return instruction->frame_owner == procedure;
    if (instruction->operation == IR_CALL_LIBRARY)
        return knows_block_by_dsa(instruction->library_entry);
    for (unsigned i = 0; i < ir_address_count(instruction); i++) {
        const struct ir_object *object = instruction->places[i].object;
        if (object && object->procedure == procedure && object->size > STORAGE_LIMIT)
            return true;
    }
    return false;
}

static void survey(struct inliner *inliner, const struct ir_procedure *procedure)
{
    struct node *node = &inliner->nodes[procedure->index];
    *node = (struct node){ .levels = node->levels,
                           .is_visited = node->is_visited,
                           .is_inlinable = procedure->first_block->successors.count == 1 };
    IR_EACH_BLOCK (block, procedure) {
        IR_EACH_INSTRUCTION (instruction, block) {
            node->size++;
            node->is_inlinable &= !needs_own_frame(instruction);
            node->is_recursive |= instruction->operation == IR_CALL && instruction->callee->procedure == procedure;
            node->has_loop |= block->successors.count && block->successors.items[0]->number <= block->number;
            node->takes_stack |= instruction->operation == IR_ALLOCATE_STACK;
            if (instruction->operation == IR_PARAMETER &&
                (uint32_t)instruction->operands[1].number >= node->parameter_count)
                node->parameter_count = (uint32_t)instruction->operands[1].number + 1;
            if (ir_calls_own_entry(instruction))
                VECTOR_PUSH(&inliner->arena, &node->calls, instruction);
        }
    }
}

/* ---- Choosing ---- */

static bool is_worth_inlining(struct inliner *inliner, const struct ir_instruction *call, bool is_in_loop)
{
    const struct node *callee = &inliner->nodes[call->callee->procedure->index];
    const struct node *caller = &inliner->nodes[call->block->procedure->index];
    const struct object_facts *facts = ir_facts_of(inliner->effects, call->callee);
    if (!callee->is_inlinable || callee->parameter_count >= call->operand_count || caller->size > CALLER_LIMIT)
        return false;
    if (call->block->procedure->may_reorder && !call->callee->procedure->may_reorder)
        return false;         /* ORDER would be lost */
    if (callee->is_recursive) /* a level or two of it, in itself only */
        return callee == caller && callee->size <= RECURSION_LIMIT;
    if (callee->levels == LEVEL_LIMIT)
        return false;
    if (facts->call_count == 1 && !facts->is_exposed && !call->callee->is_external)
        return callee->size <= ONLY_CALL_LIMIT;
    bool is_hot = is_in_loop || caller->is_recursive || (callee->has_loop && facts->call_count <= FEW_CALLS);
    if (callee->size > (is_hot ? HOT_LIMIT : ALWAYS_LIMIT) || inliner->growth_left <= 0)
        return false;
    inliner->growth_left -= (int64_t)callee->size;
    return true;
}

/* From the last call to the first, so that splitting a block never moves much. */
static void inline_into(struct inliner *inliner, struct ir_procedure *procedure)
{
    struct node *node = &inliner->nodes[procedure->index];
    ir_analyze_flow(procedure);
    bool has_changed = false;
    for (size_t i = node->calls.count; i-- > 0;) {
        struct ir_instruction *call = node->calls.items[i];
        const struct node *callee = &inliner->nodes[call->callee->procedure->index];
        if (!is_worth_inlining(inliner, call, call->block->loop))
            continue;
        ir_splice_callee(call, callee->takes_stack, &inliner->copies);
        node->size += callee->size;
        node->levels = MAXIMUM(node->levels, callee->levels + 1);
        has_changed = true;
    }
    if (has_changed)
        ir_simplify(procedure, inliner->effects);
}

/* While its callees are in hand a procedure is not inlinable, which breaks every cycle of calls. */
static void visit(struct inliner *inliner, struct ir_procedure *procedure, unsigned depth)
{
    enum { DEPTH_LIMIT = 1000 };
    struct node *node = &inliner->nodes[procedure->index];
    if (node->is_visited || depth > DEPTH_LIMIT)
        return;
    node->is_visited = true;
    survey(inliner, procedure);
    bool is_inlinable = node->is_inlinable;
    node->is_inlinable = false;
    VECTOR_EACH (call, &node->calls)
        visit(inliner, (*call)->callee->procedure, depth + 1);
    node->is_inlinable = is_inlinable;
    if (node->calls.count) {
        inline_into(inliner, procedure);
        survey(inliner, procedure);
    }
    procedure->has_plain_arguments = !ir_is_called_unseen(inliner->effects, procedure) && procedure->parent;
}

void ir_inline_calls(struct ir_module *module, const struct effects *effects)
{
    struct inliner inliner = { .effects = effects, .growth_left = GROWTH_ALLOWED };
    inliner.nodes = ARENA_ARRAY(&inliner.arena, struct node, module->procedures.count);
    VECTOR_EACH (procedure, &module->procedures)
        IR_EACH_BLOCK (block, *procedure)
            IR_EACH_INSTRUCTION (instruction, block)
                inliner.growth_left++;
    VECTOR_EACH (procedure, &module->procedures)
        visit(&inliner, *procedure, 0);
    ir_describe_copies(module, &inliner.copies);
    ir_drop_unused_procedures(module);
    arena_release(&inliner.arena);
}

#include "compiler/ir/optimize/effects.h"

#include "library/abi/conditions.h"

enum { FIRST_EXPOSED = 1, FIRST_PRIVATE = 16 }; /* numbers of classes */

#define POINTER_CLASS 1ULL
#define EXPOSED_CLASSES ((1ULL << FIRST_PRIVATE) - 1)

/* Those that the machine's interruptions raise. */
#define COMPUTATIONAL_CONDITIONS                                                    \
    (CONDITION_BIT(CONDITION_FIXEDOVERFLOW) | CONDITION_BIT(CONDITION_ZERODIVIDE) | \
     CONDITION_BIT(CONDITION_OVERFLOW) | CONDITION_BIT(CONDITION_UNDERFLOW))

const struct object_facts *ir_facts_of(const struct effects *effects, const struct ir_object *object)
{
    static const struct object_facts unknown = {
        .class = POINTER_CLASS, .has_other_users = true, .is_exposed = true, .is_written = true
    };
    return object && object->index < effects->object_count ? &effects->objects[object->index] : &unknown;
}

bool ir_never_changes(const struct effects *effects, const struct ir_object *object)
{
    const struct object_facts *facts = ir_facts_of(effects, object);
    return object &&
           (object->kind == IR_READ_ONLY || (object->kind == IR_STATIC && !facts->is_exposed && !facts->is_written));
}

bool ir_only_borrows(const struct ir_instruction *instruction)
{
    return instruction->operation == IR_CALL_LIBRARY &&
           library_entries[instruction->library_entry].effects <= EFFECTS_RAISES;
}

/* ---- What instructions do ---- */

storage_classes ir_classes_read(const struct effects *effects, const struct ir_instruction *instruction)
{
    storage_classes classes = 0;
    for (unsigned i = !ir_has_trait(instruction, IR_READS); i < ir_address_count(instruction); i++)
        if (!ir_never_changes(effects, instruction->places[i].object))
            classes |= ir_facts_of(effects, instruction->places[i].object)->class;
    return classes;
}

static storage_classes changed_by_writing(const struct effects *effects, const struct ir_object *object)
{
    const struct object_facts *facts = ir_facts_of(effects, object);
    if (object && object->kind == IR_READ_ONLY)
        return 0;
    return facts->class == POINTER_CLASS ? EXPOSED_CLASSES : facts->class | (facts->is_exposed ? POINTER_CLASS : 0);
}

static storage_classes changed_by_library(const struct effects *effects, const struct ir_instruction *call)
{
    if (library_entries[call->library_entry].effects == EFFECTS_READS)
        return 0;
    storage_classes classes = 0;
    IR_EACH_OPERAND (operand, call)
        if (ir_is_register(*operand))
            classes |= changed_by_writing(effects, ir_object_addressed_by(call->block->procedure, *operand));
    return classes;
}

/* Under REORDER, the code after an interruption need not see what the on-unit did. */
static bool may_run_anything(const struct effects *effects, const struct ir_instruction *instruction)
{
    if (instruction->operation == IR_CALL_LIBRARY)
        return library_entries[instruction->library_entry].effects >= EFFECTS_RAISES;
    if (ir_has_trait(instruction, IR_CALLS))
        return !ir_calls_own_entry(instruction);
    return effects->has_computational_on_units && ir_may_interrupt(instruction) &&
           !instruction->block->procedure->may_reorder;
}

storage_classes ir_classes_written(const struct effects *effects, const struct ir_instruction *instruction)
{
    if (ir_has_trait(instruction, IR_WRITES))
        return changed_by_writing(effects, instruction->places[0].object);
    if (ir_calls_own_entry(instruction))
        return effects->written_by[instruction->callee->procedure->index] | effects->written_by_tasks;
    return (instruction->operation == IR_CALL_LIBRARY ? changed_by_library(effects, instruction) : 0) |
           (may_run_anything(effects, instruction) ? effects->written_by_anything : 0);
}

/* With no on-unit, only UNDERFLOW and a disabled condition let the program go on. */
bool ir_may_resume(const struct effects *effects, const struct ir_instruction *instruction)
{
    const uint32_t fatal = CONDITION_BIT(CONDITION_FIXEDOVERFLOW) | CONDITION_BIT(CONDITION_ZERODIVIDE);
    return effects->has_computational_on_units || ir_is_float(instruction->result.type) || !instruction->statement ||
           (instruction->statement->enabled & fatal) != fatal;
}

/* ---- What becomes of objects ---- */

static void note_user(struct effects *effects, const struct ir_object *object, struct ir_procedure *procedure)
{
    struct object_facts *facts = &effects->objects[object->index];
    facts->has_other_users |= facts->user && facts->user != procedure;
    facts->user = facts->user ? facts->user : procedure;
}

static void note_call(struct effects *effects, const struct ir_instruction *call)
{
    if (call->operation == IR_CALL) {
        effects->objects[call->callee->index].call_count++;
        note_user(effects, call->callee, call->block->procedure);
    } else if (call->operation == IR_CALL_LIBRARY && call->library_entry == LIBRARY_ON) {
        struct ir_value condition = call->operands[0];
        uint32_t possible = ir_is_constant(condition) ? CONDITION_BIT(condition.number) : UINT32_MAX;
        if (possible & CONDITION_BIT(CONDITION_ANYCONDITION))
            possible = UINT32_MAX;
        effects->has_computational_on_units |= (possible & COMPUTATIONAL_CONDITIONS) != 0;
        effects->has_attention_unit |= (possible & CONDITION_BIT(CONDITION_ATTENTION)) != 0;
    }
}

static void note_instruction(struct effects *effects, const struct ir_instruction *instruction)
{
    struct ir_procedure *procedure = instruction->block->procedure;
    for (unsigned i = 0; i < ir_address_count(instruction); i++)
        if (instruction->places[i].object)
            note_user(effects, instruction->places[i].object, procedure);
    if (ir_has_trait(instruction, IR_WRITES) && instruction->places[0].object)
        effects->objects[instruction->places[0].object->index].is_written = true;
    note_call(effects, instruction);
    IR_EACH_OPERAND (operand, instruction) {
        const struct ir_object *object = ir_object_addressed_by(procedure, *operand);
        if (!object)
            continue;
        struct object_facts *facts = &effects->objects[object->index];
        if (!ir_only_borrows(instruction) || object->kind == IR_ENTRY)
            facts->is_exposed = true;
        else if (library_entries[instruction->library_entry].effects != EFFECTS_READS)
            facts->is_written = true;
    }
}

static void note_objects(struct effects *effects)
{
    const struct ir_module *module = effects->module;
    effects->is_whole_program = module->main != NULL;
    VECTOR_EACH (each, &module->objects) {
        const struct ir_object *object = *each;
        effects->is_whole_program &= object->kind != IR_REFERENCE && object->kind != IR_WEAK_REFERENCE;
        effects->objects[object->index].is_exposed |= object->kind >= IR_SECTION && object->kind <= IR_PSEUDO_REGISTER;
        VECTOR_EACH (constant, &object->address_constants)
            effects->objects[constant->target->index].is_exposed = true;
    }
    effects->has_computational_on_units |= !effects->is_whole_program;
}

static void assign_classes(struct effects *effects)
{
    unsigned exposed = 0, hidden = 0;
    VECTOR_EACH (each, &effects->module->objects) {
        struct ir_object *object = *each;
        struct object_facts *facts = &effects->objects[object->index];
        object->is_private = !facts->is_exposed;
        if (!facts->user || object->kind == IR_READ_ONLY || object->kind >= IR_ENTRY)
            facts->class = POINTER_CLASS;
        else if (facts->is_exposed)
            facts->class = 1ULL << (FIRST_EXPOSED + exposed++ % (FIRST_PRIVATE - FIRST_EXPOSED));
        else
            facts->class = 1ULL << (FIRST_PRIVATE + hidden++ % (CLASS_COUNT - FIRST_PRIVATE));
    }
}

bool ir_is_called_unseen(const struct effects *effects, const struct ir_procedure *procedure)
{
    VECTOR_EACH (entry, &procedure->entries)
        if (effects->objects[(*entry)->index].is_exposed || ((*entry)->is_external && !effects->is_whole_program))
            return true;
    return false;
}

/* Another module may attach this one's entries as tasks; but they share automatic variables only if it has been handed
 * an inner procedure. */
static storage_classes shared_with_tasks(const struct effects *effects)
{
    const struct ir_module *module = effects->module;
    bool shares_automatics = module->attaches_tasks || effects->has_attention_unit;
    if (effects->is_whole_program && !shares_automatics)
        return 0;
    VECTOR_EACH (procedure, &module->procedures)
        shares_automatics |= (*procedure)->parent && ir_is_called_unseen(effects, *procedure);
    storage_classes classes = EXPOSED_CLASSES;
    VECTOR_EACH (object, &module->objects) {
        const struct object_facts *facts = &effects->objects[(*object)->index];
        if ((*object)->kind == IR_STATIC || (shares_automatics && facts->has_other_users))
            classes |= facts->class;
    }
    return classes;
}

/* ---- What procedures do ---- */

struct summary {
    VECTOR(uint32_t) callers;
};

/* What a procedure stores in its own DSA is nothing to its caller, even if that is the same procedure. */
static storage_classes written_directly(struct effects *effects, const struct ir_procedure *procedure,
                                        struct summary *summaries, size_t anything)
{
    storage_classes classes = 0;
    bool calls_anything = false;
    IR_EACH_BLOCK (block, procedure) {
        IR_EACH_INSTRUCTION (instruction, block) {
            const struct ir_object *target =
                ir_has_trait(instruction, IR_WRITES) ? instruction->places[0].object : NULL;
            if (ir_calls_own_entry(instruction))
                VECTOR_PUSH(&effects->arena, &summaries[instruction->callee->procedure->index].callers,
                            procedure->index);
            else if (!target || target->procedure != procedure)
                classes |= ir_classes_written(effects, instruction);
            calls_anything |= may_run_anything(effects, instruction);
        }
    }
    if (calls_anything)
        VECTOR_PUSH(&effects->arena, &summaries[anything].callers, procedure->index);
    return classes;
}

/* Spreads each procedure's classes to its callers. "Anything" is one more node of the call graph, which calls all that
 * is called unseen. */
static void summarize_procedures(struct effects *effects)
{
    const struct ir_module *module = effects->module;
    uint32_t anything = (uint32_t)module->procedures.count;
    struct summary *summaries = ARENA_ARRAY(&effects->arena, struct summary, anything + 1);
    storage_classes *written = effects->written_by = ARENA_ARRAY(&effects->arena, storage_classes, anything + 1);
    written[anything] = effects->written_by_anything = EXPOSED_CLASSES | effects->written_by_tasks;

    VECTOR(uint32_t) work = { 0 };
    VECTOR_EACH (each, &module->procedures) {
        const struct ir_procedure *procedure = *each;
        if (procedure->is_dropped)
            continue;
        written[procedure->index] = written_directly(effects, procedure, summaries, anything);
        if (ir_is_called_unseen(effects, procedure))
            VECTOR_PUSH(&effects->arena, &summaries[procedure->index].callers, anything);
        VECTOR_PUSH(&effects->arena, &work, procedure->index);
    }
    while (work.count) {
        uint32_t callee = work.items[--work.count];
        VECTOR_EACH (caller, &summaries[callee].callers) {
            if (written[callee] & ~written[*caller])
                VECTOR_PUSH(&effects->arena, &work, *caller);
            written[*caller] |= written[callee];
        }
    }
    effects->written_by_anything = written[anything];
}

void ir_analyze_effects(struct effects *effects, struct ir_module *module)
{
    arena_release(&effects->arena);
    *effects = (struct effects){ .module = module, .object_count = module->objects.count };
    effects->objects = ARENA_ARRAY(&effects->arena, struct object_facts, effects->object_count);
    VECTOR_EACH (procedure, &module->procedures)
        if (!(*procedure)->is_dropped)
            IR_EACH_BLOCK (block, *procedure)
                IR_EACH_INSTRUCTION (instruction, block)
                    note_instruction(effects, instruction);
    note_objects(effects);
    if (module->takes_dumps)
        VECTOR_EACH (symbol, &module->symbols)
            effects->objects[symbol->object->index].is_exposed = true;
    assign_classes(effects);
    effects->written_by_tasks = shared_with_tasks(effects);
    summarize_procedures(effects);
}

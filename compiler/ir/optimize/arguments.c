/* Arguments and results by value, for the procedures whose every call is in sight.
 *
 * A parameter that is only loaded or passed on can be given its argument's value, if the argument cannot change during
 * the call. That holds of an automatic variable that only its own procedure writes, and whose address goes nowhere but
 * to such parameters. So parameters and variables are gathered into groups, by the calls that connect them, and a group
 * changes if nothing is wrong with any member. Its variables are then free to live in registers. */
#include "compiler/ir/optimize/passes.h"
#include "compiler/ir/partition.h"

struct member {
    struct set_link link;
    const struct ir_instruction *access; /* of the group, in its root: one of the loads, or of a result's stores */
    bool is_spoilt;                      /* in the root: the group must stay as it is */
};

struct signature {
    struct member *parameters;
    uint32_t count; /* that every call passes; 0 if there is no such number */
};

struct grouper {
    struct arena arena;
    const struct effects *effects;
    struct signature *signatures; /* for each procedure */
    struct member *variables;     /* for each object */
};

static struct member *group_of(struct member *member)
{
    return set_root(&member->link);
}

static void spoil(struct member *member)
{
    if (member)
        group_of(member)->is_spoilt = true;
}

/* Whether its group will be passed by value. */
static bool changes(struct member *member)
{
    return member && !group_of(member)->is_spoilt;
}

static void note_access(struct member *member, const struct ir_instruction *access)
{
    member = group_of(member);
    member->is_spoilt |= access && member->access && member->access->format != access->format;
    member->access = access ? access : member->access;
}

static void join(struct member *x, struct member *y)
{
    const struct member *absorbed = set_join(&x->link, &y->link);
    if (!absorbed)
        return;
    group_of(x)->is_spoilt |= absorbed->is_spoilt;
    note_access(x, absorbed->access);
}

/* ---- What a value stands for ---- */

static struct member *parameter_of(const struct grouper *grouper, const struct ir_procedure *procedure,
                                   uint32_t position)
{
    const struct signature *signature = &grouper->signatures[procedure->index];
    return position < signature->count ? &signature->parameters[position] : NULL;
}

static bool is_result(const struct grouper *grouper, const struct ir_procedure *procedure, const struct member *member)
{
    return member && procedure->is_function &&
           member == parameter_of(grouper, procedure, grouper->signatures[procedure->index].count - 1);
}

static struct member *parameter_in(const struct grouper *grouper, const struct ir_procedure *procedure,
                                   struct ir_value value)
{
    const struct ir_instruction *parameter = ir_defined_by(procedure, value, IR_PARAMETER);
    return parameter ? parameter_of(grouper, procedure, (uint32_t)parameter->operands[1].number) : NULL;
}

/* The instruction that makes it, if it is an address in an automatic object. */
static const struct ir_instruction *address_in(const struct ir_procedure *procedure, struct ir_value value)
{
    const struct ir_object *object = ir_object_addressed_by(procedure, value);
    return object && object->kind == IR_AUTOMATIC ? ir_definition(procedure, value) : NULL;
}

/* The parameter that an operand of a call is the argument of, or NULL. */
static struct member *receiver_of(const struct grouper *grouper, const struct ir_instruction *user,
                                  const struct ir_value *operand)
{
    if (!ir_calls_own_entry(user) || operand == user->operands)
        return NULL;
    return parameter_of(grouper, user->callee->procedure, (uint32_t)(operand - user->operands) - 1);
}

/* ---- Grouping ---- */

static void count_arguments(struct grouper *grouper, struct ir_instruction *call)
{
    if (!ir_calls_own_entry(call))
        return;
    const struct ir_procedure *callee = call->callee->procedure;
    struct signature *signature = &grouper->signatures[callee->index];
    uint32_t count = call->operand_count - 1;
    if (!signature->parameters)
        *signature = (struct signature){ ARENA_ARRAY(&grouper->arena, struct member, count + 1), count };
    if (count != signature->count || count != callee->parameter_count || !callee->has_plain_arguments ||
        callee->entries.count != 1)
        signature->count = 0;
}

static bool is_whole_word(const struct ir_instruction *user, const struct ir_value *operand, enum ir_operation access)
{
    return user->operation == access && ir_format_type(user->format) == IR_WORD && operand == user->operands &&
           !user->operands[1].kind && !user->places[0].object && !user->places[0].offset;
}

/* While a procedure runs, those around it stand still, unless they are in another task. */
static bool can_be_fetched(const struct grouper *grouper, const struct ir_instruction *address)
{
    return address && !address->operands[0].kind && !address->operands[1].kind &&
           (address->places[0].object->procedure == address->block->procedure || !grouper->effects->written_by_tasks);
}

static void note_operand(struct grouper *grouper, const struct ir_instruction *user, const struct ir_value *operand)
{
    const struct ir_procedure *procedure = user->block->procedure;
    const struct ir_instruction *address = address_in(procedure, *operand);
    struct member *parameter = parameter_in(grouper, procedure, *operand),
                  *receiver = receiver_of(grouper, user, operand);
    struct member *variable = address ? &grouper->variables[address->places[0].object->index] : NULL;
    bool gives_result = is_result(grouper, procedure, parameter);
    bool takes_result = receiver && is_result(grouper, user->callee->procedure, receiver);
    if (parameter && is_whole_word(user, operand, gives_result ? IR_STORE : IR_LOAD)) {
        note_access(parameter, user);
    } else if (receiver && (can_be_fetched(grouper, address) || (parameter && !gives_result && !takes_result))) {
        join(receiver, parameter ? parameter : variable);
    } else if (!address || !ir_only_borrows(user) || address->places[0].object->procedure != procedure) {
        spoil(parameter);
        spoil(receiver);
        spoil(variable);
    }
}

static void note_instruction(struct grouper *grouper, struct ir_instruction *instruction)
{
    const struct ir_object *target = ir_has_trait(instruction, IR_WRITES) ? instruction->places[0].object : NULL;
    if (target && target->procedure != instruction->block->procedure)
        spoil(&grouper->variables[target->index]);
    IR_EACH_OPERAND (operand, instruction)
        note_operand(grouper, instruction, operand);
}

/* ---- Rewriting ---- */

static void rewrite_call(struct grouper *grouper, struct ir_instruction *call)
{
    IR_EACH_OPERAND (operand, call) {
        struct member *receiver = receiver_of(grouper, call, operand);
        const struct ir_instruction *address = address_in(call->block->procedure, *operand);
        if (!address || !changes(receiver))
            continue;
        const struct ir_instruction *access = group_of(receiver)->access;
        struct ir_builder b = ir_builder_before(call);
        if (!is_result(grouper, call->callee->procedure, receiver)) {
            *operand = access ? ir_load(&b, access->format, ir_address_of(address, 0)) : ir_word(0);
            continue;
        }
        b.before = call->next;
        if (access)
            ir_store(&b, access->format, ir_address_of(address, 0), call->result);
        call->operand_count--;
    }
}

/* `result` is none if the procedure does not return one by value. */
static void rewrite(struct grouper *grouper, struct ir_instruction *instruction, struct ir_value result)
{
    if (instruction->operation == IR_RETURN && result.kind) {
        instruction->operand_count = 1;
        instruction->operands[0] = result;
    } else if (instruction->operation == IR_CALL) {
        rewrite_call(grouper, instruction);
    } else if (ir_address_count(instruction) &&
               changes(parameter_in(grouper, instruction->block->procedure, instruction->operands[0]))) {
        bool is_load = instruction->operation == IR_LOAD;
        ir_become_copy(instruction, is_load ? instruction->operands[0] : ir_values(instruction)[0]);
        if (!is_load)
            ir_set_result(instruction, result);
    }
}

static void rewrite_procedure(struct grouper *grouper, struct ir_procedure *procedure)
{
    struct member *last = parameter_of(grouper, procedure, grouper->signatures[procedure->index].count - 1);
    struct ir_value result =
        procedure->is_function && changes(last) ? ir_register_like(procedure, ir_word(0)) : IR_NO_VALUE;
    IR_EACH_BLOCK (block, procedure)
        IR_EACH_INSTRUCTION (instruction, block)
            rewrite(grouper, instruction, result);
    if (result.kind)
        ir_enter_ssa(procedure);
    ir_remove_dead_code(procedure);
}

static void visit_all(struct grouper *grouper,
                      void (*visit)(struct grouper *grouper, struct ir_instruction *instruction))
{
    VECTOR_EACH (procedure, &grouper->effects->module->procedures)
        if (!(*procedure)->is_dropped)
            IR_EACH_BLOCK (block, *procedure)
                IR_EACH_INSTRUCTION (instruction, block)
                    visit(grouper, instruction);
}

static bool has_changes(const struct signature *signature)
{
    for (uint32_t i = 0; i < signature->count; i++)
        if (changes(&signature->parameters[i]))
            return true;
    return false;
}

static bool has_candidates(const struct ir_module *module)
{
    VECTOR_EACH (procedure, &module->procedures)
        if (!(*procedure)->is_dropped && (*procedure)->has_plain_arguments && (*procedure)->parameter_count)
            return true;
    return false;
}

bool ir_pass_by_value(struct ir_module *module, const struct effects *effects)
{
    if (!has_candidates(module))
        return false;
    struct grouper grouper = { .effects = effects };
    grouper.signatures = ARENA_ARRAY(&grouper.arena, struct signature, module->procedures.count);
    grouper.variables = ARENA_ARRAY(&grouper.arena, struct member, module->objects.count);
    visit_all(&grouper, count_arguments);
    visit_all(&grouper, note_instruction);
    bool is_worthwhile = false;
    for (size_t i = 0; i < module->procedures.count; i++)
        is_worthwhile |= has_changes(&grouper.signatures[i]);
    VECTOR_EACH (procedure, &module->procedures)
        if (is_worthwhile && !(*procedure)->is_dropped)
            rewrite_procedure(&grouper, *procedure);
    arena_release(&grouper.arena);
    return is_worthwhile;
}

#include "compiler/ir/landings.h"

#include "compiler/ir/liveness.h"

static bool is_landing(const struct ir_block *block)
{
    return block->arrival && block->arrival->kind == IR_LABEL;
}

bool ir_has_landings(const struct ir_procedure *procedure)
{
    VECTOR_EACH (arrival, &procedure->first_block->successors)
        if (is_landing(*arrival))
            return true;
    return false;
}

bool ir_includes_a_landing(const ir_blocks *blocks)
{
    VECTOR_EACH (block, blocks)
        if (is_landing(*block))
            return true;
    return false;
}

static struct ir_address home_of(struct ir_procedure *procedure, struct ir_address *homes, struct ir_value value)
{
    if (!homes[value.number].object) {
        uint32_t size = ir_format_size(ir_format_of(value.type), value.digits);
        homes[value.number] = ir_at(ir_new_automatic(procedure, NULL, size, 4));
    }
    return homes[value.number];
}

static struct ir_value load_from(struct ir_builder *b, struct ir_address home, struct ir_value model)
{
    if (model.type != IR_DECIMAL)
        return ir_load(b, ir_format_of(model.type), home);
    struct ir_value loaded = ir_load_decimal(b, IR_PACKED, model.digits, home);
    return ir_decimal_truncate(b, loaded, model.digits);
}

static void replace_by_storage(struct ir_instruction *instruction, const bool *is_stored, struct ir_address *homes)
{
    struct ir_builder b = ir_builder_before(instruction);
    IR_EACH_OPERAND (operand, instruction)
        if (ir_is_register(*operand) && is_stored[operand->number])
            *operand = load_from(&b, home_of(b.procedure, homes, *operand), *operand);

    struct ir_value result = instruction->result;
    if (!ir_is_register(result) || !is_stored[result.number])
        return;
    ir_set_result(instruction, ir_register_like(b.procedure, result));
    b.before = instruction->next;
    if (result.type == IR_DECIMAL)
        ir_store_decimal(&b, IR_PACKED, result.digits, home_of(b.procedure, homes, result), instruction->result);
    else
        ir_store(&b, ir_format_of(result.type), home_of(b.procedure, homes, result), instruction->result);
}

void ir_store_registers_live_at_landings(struct ir_procedure *procedure)
{
    if (!ir_has_landings(procedure))
        return;
    struct arena scratch = { 0 };
    struct ir_liveness *liveness = ir_register_liveness(procedure, &scratch);
    uint32_t count = ir_register_count(procedure);
    bool *is_stored = ARENA_ARRAY(&scratch, bool, count);
    struct ir_address *homes = ARENA_ARRAY(&scratch, struct ir_address, count);
    for (uint32_t number = 0; number < count; number++)
        is_stored[number] = ir_includes_a_landing(ir_live_in_blocks(liveness, number));
    IR_EACH_BLOCK (block, procedure)
        IR_EACH_INSTRUCTION (instruction, block)
            replace_by_storage(instruction, is_stored, homes);
    arena_release(&scratch);
}

/* Small idioms of the IR. Each gives a constant where its operands allow, since known lengths choose the code. */
#include "base/big_endian.h"
#include "compiler/lower/lowering.h"

bool is_word(struct ir_value value, int32_t number)
{
    return ir_is_constant(value) && value.type == IR_WORD && value.number == number;
}

struct ir_value emit_add(struct lowering *l, struct ir_value x, struct ir_value y)
{
    if (is_word(x, 0))
        return y;
    return is_word(y, 0) ? x : ir_binary(l->code, IR_ADD, x, y);
}

struct ir_value emit_subtract(struct lowering *l, struct ir_value x, struct ir_value y)
{
    return is_word(y, 0) ? x : ir_binary(l->code, IR_SUBTRACT, x, y);
}

struct ir_value emit_with(struct lowering *l, enum ir_operation operation, struct ir_value x, int32_t constant)
{
    bool changes_nothing = constant == (operation == IR_AND ? -1 : 0) && operation != IR_MULTIPLY;
    return changes_nothing ? x : ir_binary(l->code, operation, x, ir_word(constant));
}

struct ir_value emit_bytes_for_bits(struct lowering *l, struct ir_value bits)
{
    return emit_with(l, IR_SHIFT_RIGHT, emit_with(l, IR_ADD, bits, 7), 3);
}

struct ir_value emit_choice(struct lowering *l, enum ir_relation relation, struct ir_value x, struct ir_value y,
                            struct ir_value then, struct ir_value otherwise)
{
    struct ir_value holds = ir_compare(l->code, relation, x, y);
    if (ir_is_constant(holds))
        return holds.number ? then : otherwise;

    unsigned digits = MAXIMUM(then.digits, otherwise.digits);
    struct ir_value result =
        then.type == IR_DECIMAL ? ir_new_decimal_register(l->code, digits) : ir_new_register(l->code, then.type);
    struct ir_block *done = ir_new_label(l->code->procedure);
    ir_assign(l->code, result, then);
    ir_jump_if(l->code, IR_NOT_EQUAL, holds, ir_word(0), done);
    ir_assign(l->code, result, otherwise);
    ir_place(l->code, done);
    return result;
}

struct ir_value emit_minimum(struct lowering *l, struct ir_value x, struct ir_value y)
{
    return emit_choice(l, IR_LESS_OR_EQUAL, x, y, x, y);
}

struct ir_value emit_maximum(struct lowering *l, struct ir_value x, struct ir_value y)
{
    return emit_choice(l, IR_GREATER_OR_EQUAL, x, y, x, y);
}

struct ir_value emit_not_negative(struct lowering *l, struct ir_value word)
{
    return emit_maximum(l, word, ir_word(0));
}

struct ir_value zero_like(struct lowering *l, struct ir_value x)
{
    static const uint8_t zeros[16];
    if (x.type == IR_WORD)
        return ir_word(0);
    return x.type == IR_DECIMAL ? ir_decimal(l->module, 0) : ir_float(l->module, x.type, zeros);
}

struct ir_value emit_sign(struct lowering *l, struct ir_value x)
{
    struct ir_value zero = zero_like(l, x);
    struct ir_value positive = ir_compare(l->code, IR_GREATER, x, zero);
    return emit_subtract(l, positive, ir_compare(l->code, IR_LESS, x, zero));
}

bool is_enabled(const struct lowering *l, enum condition condition)
{
    return l->statement->enabled & CONDITION_BIT(condition);
}

void emit_raise_if(struct lowering *l, enum ir_relation relation, struct ir_value x, struct ir_value y, int oncode)
{
    struct ir_block *fine = ir_new_label(l->code->procedure);
    ir_jump_if(l->code, ir_opposite(relation), x, y, fine);
    IR_CALL_LIBRARY(l->code, LIBRARY_RAISE, ir_word(oncode));
    ir_place(l->code, fine);
}

static bool all_constant(const struct ir_value *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!ir_is_constant(words[i]))
            return false;
    return true;
}

struct ir_value emit_word_list(struct lowering *l, const struct ir_value *words, size_t count)
{
    if (count == 0)
        return ir_word(0);
    uint32_t size = WORD_SIZE * (uint32_t)count;
    struct ir_object *list;
    if (all_constant(words, count)) {
        uint8_t *bytes = arena_allocate(l->arena, size);
        for (size_t i = 0; i < count; i++)
            store32(bytes + WORD_SIZE * i, (uint32_t)words[i].number);
        list = ir_literal(l->module, bytes, size);
    } else {
        list = ir_new_automatic(l->code->procedure, NULL, size, WORD_SIZE);
        for (size_t i = 0; i < count; i++)
            ir_store(l->code, IR_FULLWORD, ir_offset(ir_at(list), WORD_SIZE * (int32_t)i), words[i]);
    }
    return ir_address_value(l->code, ir_at(list));
}

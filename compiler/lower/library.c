/* Calls of the library. */
#include <assert.h>

#include "base/big_endian.h"
#include "base/codepage.h"
#include "compiler/lower/lowering.h"

struct ir_object *ded_of(struct ir_module *module, struct type type)
{
    struct data_type data = type_to_data(type, module->ieee);
    size_t size = ded_size(&data);
    uint8_t *ded = arena_allocate(module->arena, size);
    ded_encode(&data, ded);
    return ir_literal(module, ded, (uint32_t)size);
}

void pass_word(struct library_call *call, struct ir_value word)
{
    assert(call->count < ENTRY_ARGUMENT_LIMIT);
    call->words[call->count++] = word;
}

static void pass_address(struct library_call *call, struct ir_address address)
{
    pass_word(call, ir_address_value(call->lowering->code, address));
}

void pass_number(struct library_call *call, struct value number)
{
    number = value_stored(call->lowering, number);
    pass_address(call, ir_at(ded_of(call->lowering->module, number.type)));
    pass_address(call, number.address);
}

void pass_item(struct library_call *call, struct value item)
{
    item = value_stored(call->lowering, item);
    pass_number(call, item);
    pass_word(call, type_is_string(item.type) ? item.length : ir_word(0));
    pass_word(call, item.bit_offset);
}

void pass_string(struct library_call *call, struct value string)
{
    string = string_bytes(call->lowering, string_contents(call->lowering, string));
    pass_address(call, string.address);
    if (string.type.kind == TYPE_BIT)
        pass_word(call, string.bit_offset);
    pass_word(call, string.length);
}

/* As a VARYING string. */
void pass_name(struct library_call *call, const char *name)
{
    if (!name) {
        pass_word(call, ir_word(0));
        return;
    }
    size_t rest = strlen(name), length = 0;
    uint8_t *bytes = arena_allocate(call->lowering->arena, VARYING_PREFIX_SIZE + rest);
    uint32_t character;
    for (size_t used; (used = utf8_decode(name, rest, &character)) > 0; name += used, rest -= used)
        bytes[VARYING_PREFIX_SIZE + length++] = to_ebcdic(character <= UINT8_MAX ? (char)character : '?');
    store16(bytes, (uint16_t)length);
    pass_address(call, ir_at(ir_literal(call->lowering->module, bytes, VARYING_PREFIX_SIZE + (uint32_t)length)));
}

struct ir_value call_library(struct library_call *call, enum library_entry entry)
{
    return ir_call_library(call->lowering->code, entry, call->words, call->count);
}

struct ir_value search_in_library(struct lowering *l, enum library_entry entry, struct value string,
                                  struct value wanted)
{
    struct library_call call = { .lowering = l };
    pass_string(&call, string);
    pass_string(&call, wanted);
    pass_word(&call, ir_word(1)); /* the position to start at */
    return call_library(&call, entry);
}

static void pass_argument(struct library_call *call, const struct library_argument *argument)
{
    struct lowering *l = call->lowering;
    switch (argument->passing) {
    case PASS_WORD: pass_word(call, lower_scalar(l, argument->value)); break;
    case PASS_PAIR: {
        struct value pair = value_loaded(l, lower_value(l, argument->value));
        pass_word(call, pair.scalar);
        pass_word(call, pair.environment);
        break;
    }
    case PASS_CHARACTERS:
    case PASS_BITS: pass_string(call, lower_string(l, argument->value)); break;
    case PASS_NUMBER: pass_number(call, lower_value(l, argument->value)); break;
    case PASS_ITEM: pass_item(call, lower_stored(l, argument->value)); break;
    case PASS_TARGET: pass_item(call, lower_value(l, argument->value)); break;
    }
}

struct value lower_library_call(struct lowering *l, const struct expression *expression)
{
    struct library_call call = { .lowering = l };
    VECTOR_EACH (argument, &expression->library.arguments)
        pass_argument(&call, argument);
    return value_in_register(expression->type, call_library(&call, expression->library.entry));
}

/* ---- Arithmetic of any type ---- */

struct library_operation {
    enum library_entry entry;
    int selector; /* its first argument */
};

#define ARITHMETIC(name) [OPERATION_##name] = { LIBRARY_ARITHMETIC, ARITHMETIC_##name }
#define FUNCTION(name) [OPERATION_##name] = { LIBRARY_FUNCTION, FUNCTION_##name }

static const struct library_operation with_two_operands[OPERATION_COUNT] = {
    ARITHMETIC(ADD),   ARITHMETIC(SUBTRACT), ARITHMETIC(MULTIPLY), ARITHMETIC(DIVIDE),
    ARITHMETIC(POWER), ARITHMETIC(MOD),      ARITHMETIC(REM),      ARITHMETIC(MAX),
    ARITHMETIC(MIN),   ARITHMETIC(ROUND),    ARITHMETIC(ATAN),     ARITHMETIC(ATAND),
};

static const struct library_operation with_one_operand[OPERATION_COUNT] = {
    FUNCTION(NEGATE),
    FUNCTION(ABS),
    FUNCTION(SIGN),
    FUNCTION(FLOOR),
    FUNCTION(CEIL),
    FUNCTION(TRUNC),
    [OPERATION_MATHEMATICAL] = { .entry = LIBRARY_MATHEMATICAL },
};

struct value compute_in_library(struct lowering *l, const struct expression *operation, struct value x,
                                const struct value *y)
{
    struct library_operation how = (y ? with_two_operands : with_one_operand)[operation->operation];
    assert(how.entry == LIBRARY_ARITHMETIC || how.entry == LIBRARY_FUNCTION || how.entry == LIBRARY_MATHEMATICAL);
    struct value result = value_temporary(l, operation->type);
    struct library_call call = { .lowering = l };
    pass_word(&call, ir_word(how.entry == LIBRARY_MATHEMATICAL ? (int)operation->function : how.selector));
    pass_number(&call, result);
    pass_number(&call, x);
    if (y)
        pass_number(&call, *y);
    call_library(&call, how.entry);
    return result;
}

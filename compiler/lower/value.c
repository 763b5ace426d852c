/* Values, in registers and in storage, and the ways between the two. */
#include <assert.h>

#include "base/big_endian.h"
#include "compiler/lower/lowering.h"
#include "library/abi/linkage.h"

enum { TEMPORARY_GRAIN = 32 }; /* sizes are rounded up to this, so that temporaries are easier to use again */
enum { TEMPORARY_ALIGNMENT = 8 };

bool is_short_bits(struct type type)
{
    return type.kind == TYPE_BIT && !type.is_varying && type.length >= 1 && type.length <= WORD_BITS;
}

/* The machine has no instructions for extended binary floating point. */
enum holding holding_of(const struct lowering *l, struct type type)
{
    if (type.is_complex)
        return HELD_IN_STORAGE;
    switch (type.kind) {
    case TYPE_FIXED:
        if (!type.is_binary)
            return HELD_AS_DECIMAL;
        return type.precision.digits <= FIXED_BINARY_USUAL ? HELD_AS_WORD : HELD_IN_STORAGE;
    case TYPE_FLOAT:
        return l->module->ieee && float_register_type(type) == IR_EXTENDED_FLOAT ? HELD_IN_STORAGE : HELD_AS_FLOAT;
    case TYPE_BIT: return is_short_bits(type) ? HELD_AS_BITS : HELD_IN_STORAGE;
    case TYPE_POINTER:
    case TYPE_OFFSET:
    case TYPE_FILE: return HELD_AS_WORD;
    case TYPE_ENTRY:
    case TYPE_LABEL: return HELD_AS_PAIR;
    default: return HELD_IN_STORAGE;
    }
}

enum ir_type float_register_type(struct type type)
{
    int32_t size = type_part_size(type);
    return size == 4 ? IR_SHORT_FLOAT : size == 8 ? IR_LONG_FLOAT : IR_EXTENDED_FLOAT;
}

/* Of a word or a float. */
static enum ir_format format_of(struct type type)
{
    int32_t size = type_size(type);
    if (type.kind == TYPE_FLOAT)
        return size == 4 ? IR_SHORT : size == 8 ? IR_LONG : IR_EXTENDED;
    if (size == 2)
        return type.is_unsigned ? IR_UNSIGNED_HALFWORD : IR_HALFWORD;
    return size == 1 ? IR_BYTE : IR_FULLWORD;
}

struct value value_in_register(struct type type, struct ir_value scalar)
{
    return (struct value){ .type = type, .scalar = scalar, .length = ir_word(type.length) };
}

struct value value_with_length(struct type type, struct ir_address address, struct ir_value length)
{
    type.length = ir_is_constant(length) ? length.number : LENGTH_UNKNOWN;
    return (struct value){
        .type = type,
        .is_stored = true,
        .address = address,
        .length = length,
        .bit_offset = ir_word(0),
        .owns_last_byte = true,
    };
}

struct value value_at(struct type type, struct ir_address address)
{
    return value_with_length(type, address, ir_word(type.length));
}

struct value value_of_literal(struct lowering *l, const struct expression *constant)
{
    static const uint8_t nothing[1];
    int32_t size = type_size(constant->type);
    const uint8_t *bytes = size > 0 ? constant->constant.bytes : nothing;
    struct value value = value_at(constant->type, ir_at(ir_literal(l->module, bytes, size > 0 ? (uint32_t)size : 1)));
    value.bytes = bytes;
    return value;
}

static struct ir_value constant_bits(const uint8_t *bytes, int32_t length)
{
    uint8_t word[WORD_SIZE] = { 0 };
    memcpy(word, bytes, (size_t)(length + 7) / 8);
    return ir_word((int32_t)(load32(word) >> (WORD_BITS - length)));
}

struct value value_of_constant(struct lowering *l, const struct expression *constant)
{
    struct type type = constant->type;
    const uint8_t *bytes = constant->constant.bytes;
    switch (holding_of(l, type)) {
    case HELD_AS_WORD:
        if (type.kind == TYPE_FIXED)
            return value_in_register(type, ir_word((int32_t)constant->constant.integer));
        return value_in_register(type, ir_word((int32_t)load32(bytes)));
    case HELD_AS_DECIMAL: return value_in_register(type, ir_decimal(l->module, constant->constant.integer));
    case HELD_AS_FLOAT: return value_in_register(type, ir_float(l->module, float_register_type(type), bytes));
    case HELD_AS_BITS: return value_in_register(type, constant_bits(bytes, type.length));
    default: return value_of_literal(l, constant);
    }
}

static struct ir_object *take_spare(struct lowering *l, uint32_t size)
{
    VECTOR_EACH (spare, &l->spare) {
        struct ir_object *object = *spare;
        if (object->size >= size) {
            *spare = l->spare.items[--l->spare.count];
            return object;
        }
    }
    return ir_new_automatic(l->code->procedure, NULL, (uint32_t)round_up(MAXIMUM(size, 1), TEMPORARY_GRAIN),
                            TEMPORARY_ALIGNMENT);
}

struct value value_temporary_with_length(struct lowering *l, struct type type, struct ir_value length)
{
    struct value value = value_with_length(type, (struct ir_address){ 0 }, length);
    struct ir_value size = value_size(l, value);
    if (ir_is_constant(size)) {
        VECTOR_PUSH(l->arena, &l->busy, take_spare(l, (uint32_t)size.number));
        value.address = ir_at(VECTOR_LAST(&l->busy));
    } else {
        value.address = ir_at_pointer(ir_allocate_stack(l->code, size));
        l->took_stack = true;
    }
    return value;
}

struct value value_temporary(struct lowering *l, struct type type)
{
    assert(type.length != LENGTH_UNKNOWN);
    return value_temporary_with_length(l, type, ir_word(type.length));
}

struct value value_automatic(struct lowering *l, struct type type)
{
    uint32_t size = (uint32_t)type_size(type), alignment = (uint32_t)type_alignment(type);
    return value_at(type, ir_at(ir_new_automatic(l->code->procedure, NULL, size, alignment)));
}

struct ir_value value_size(struct lowering *l, struct value stored)
{
    if (stored.type.length != LENGTH_UNKNOWN)
        return ir_word(type_size(stored.type));
    struct type empty = stored.type;
    empty.length = 0;
    struct ir_value contents =
        stored.type.kind == TYPE_BIT ? emit_bytes_for_bits(l, stored.length) : bytes_for(l, stored.type, stored.length);
    return emit_with(l, IR_ADD, contents, type_size(empty));
}

struct ir_value value_address(struct lowering *l, struct value stored)
{
    return ir_address_value(l->code, stored.address);
}

struct value value_loaded(struct lowering *l, struct value value)
{
    enum holding holding = holding_of(l, value.type);
    if (!value.is_stored || holding == HELD_IN_STORAGE)
        return value;
    if (holding == HELD_AS_BITS)
        return value_in_register(value.type, load_bits(l, value));
    if (holding == HELD_AS_DECIMAL) {
        unsigned digits = (unsigned)value.type.precision.digits;
        return value_in_register(value.type, ir_load_decimal(l->code, IR_PACKED, digits, value.address));
    }
    struct value loaded = value_in_register(value.type, ir_load(l->code, format_of(value.type), value.address));
    if (holding == HELD_AS_PAIR)
        loaded.environment = ir_load(l->code, IR_FULLWORD, ir_offset(value.address, VALUE_ENVIRONMENT));
    return loaded;
}

struct ir_value value_scalar(struct lowering *l, struct value value)
{
    value = value_loaded(l, value);
    assert(!value.is_stored);
    return value.scalar;
}

struct value value_stored(struct lowering *l, struct value value)
{
    if (value.is_stored)
        return value;
    struct value temporary = value_temporary(l, value.type);
    value_assign(l, temporary, value);
    return temporary;
}

void value_assign(struct lowering *l, struct value target, struct value source)
{
    assert(target.is_stored);
    if (type_is_string(target.type)) {
        string_assign(l, target, source);
        return;
    }
    enum holding holding = holding_of(l, target.type);
    source = value_loaded(l, source);
    if (holding == HELD_IN_STORAGE)
        ir_move(l->code, target.address, source.address, value_size(l, target));
    else if (holding == HELD_AS_DECIMAL)
        ir_store_decimal(l->code, IR_PACKED, (unsigned)target.type.precision.digits | 1, target.address, source.scalar);
    else
        ir_store(l->code, format_of(target.type), target.address, source.scalar);
    if (holding == HELD_AS_PAIR)
        ir_store(l->code, IR_FULLWORD, ir_offset(target.address, VALUE_ENVIRONMENT), source.environment);
}

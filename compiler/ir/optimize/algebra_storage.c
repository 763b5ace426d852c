/* Simpler addresses, loads of constants, and loads and stores for the shortest blocks of bytes. */
#include "base/big_endian.h"
#include "compiler/ir/optimize/algebra.h"
#include "cpu360/decimal.h"

/* Takes a constant, or the address of an object, out of a base or an index. */
static bool absorb(struct ir_address *address, struct ir_value *part, struct ir_value *other,
                   const struct ir_procedure *procedure)
{
    const struct ir_instruction *definition = ir_definition(procedure, *part);
    if (ir_is_constant(*part)) {
        *address = ir_offset(*address, part->number);
        *part = IR_NO_VALUE;
        return true;
    }
    if (!definition)
        return false;
    if (definition->operation == IR_ADD && ir_is_constant(definition->operands[1]) &&
        (part == &address->base || address->object)) {
        if (ir_defined_by(procedure, definition->operands[0], IR_PHI))
            return false; /* a counter's old value should not outlive its new one */
        *address = ir_offset(*address, definition->operands[1].number);
        *part = definition->operands[0];
        return true;
    }
    if (definition->operation != IR_ADDRESS || address->object || definition->places[0].is_resolved)
        return false;
    struct ir_address inner = ir_address_of(definition, 0);
    if (inner.base.kind && inner.index.kind && other->kind)
        return false;
    *address = ir_offset(*address, inner.offset);
    address->object = inner.object;
    *part = inner.base.kind ? inner.base : inner.index;
    if (inner.base.kind && inner.index.kind)
        *other = inner.index;
    return true;
}

static bool simplify_address(struct ir_instruction *instruction, unsigned which)
{
    const struct ir_procedure *procedure = instruction->block->procedure;
    struct ir_address address = ir_address_of(instruction, which);
    if (instruction->places[which].is_resolved || (!absorb(&address, &address.base, &address.index, procedure) &&
                                                   !absorb(&address, &address.index, &address.base, procedure)))
        return false;
    ir_set_address_of(instruction, which, address);
    return true;
}

/* The bytes at an address, if they are known and never change. */
static const uint8_t *constant_bytes(const struct effects *effects, struct ir_address address, uint32_t size)
{
    const struct ir_object *object = address.object;
    if (!ir_never_changes(effects, object) || !object->bytes || object->address_constants.count || address.base.kind ||
        address.index.kind || address.offset < 0 || (uint64_t)address.offset + size > object->size)
        return NULL;
    return object->bytes + address.offset;
}

static bool simplify_load(struct ir_instruction *load, const struct effects *effects)
{
    uint32_t size = ir_format_size(load->format, load->digits);
    const uint8_t *bytes = constant_bytes(effects, ir_address_of(load, 0), size);
    struct packed_value packed;
    if (!bytes)
        return false;
    switch (load->format) {
    case IR_BYTE: return replace_by(load, ir_word(bytes[0]));
    case IR_HALFWORD: return replace_by(load, ir_word((int16_t)load16(bytes)));
    case IR_UNSIGNED_HALFWORD: return replace_by(load, ir_word(load16(bytes)));
    case IR_FULLWORD: return replace_by(load, ir_word((int32_t)load32(bytes)));
    case IR_PACKED:
        return packed_load(bytes, size, &packed) &&
               replace_by(load, ir_decimal(effects->module, (packed.negative ? -1 : 1) * (__int128)packed.magnitude));
    case IR_ZONED: return false;
    default: return replace_by(load, ir_float(effects->module, load->result.type, bytes));
    }
}

static bool remove_instruction(struct ir_instruction *instruction)
{
    ir_remove(instruction);
    return true;
}

/* The format that takes so many bytes at once. False if there is none. */
static bool format_for(struct ir_value length, enum ir_format *format)
{
    *format = length.number == 1 ? IR_BYTE : length.number == 2 ? IR_HALFWORD : IR_FULLWORD;
    return ir_is_word(length, 1) || ir_is_word(length, 2) || ir_is_word(length, 4);
}

static bool simplify_move(struct ir_instruction *move, const struct ranges *ranges)
{
    struct ir_value *values = ir_values(move);
    struct ir_builder b = ir_builder_before(move);
    enum ir_format format;
    if (ir_is_word(values[0], 0))
        return remove_instruction(move);
    if (ir_is_word(values[1], 0)) {
        ir_fill(&b, ir_address_of(move, 0), values[0], values[2]);
        return remove_instruction(move);
    }
    if (!format_for(values[0], &format) || range_of(ranges, values[1]).low < values[0].number)
        return false;
    ir_store(&b, format, ir_address_of(move, 0), ir_load(&b, format, ir_address_of(move, 1)));
    return remove_instruction(move);
}

static bool simplify_fill(struct ir_instruction *fill)
{
    struct ir_value length = ir_values(fill)[0], byte = ir_values(fill)[1];
    struct ir_builder b = ir_builder_before(fill);
    enum ir_format format;
    if (!format_for(length, &format) || (length.number > 1 && !ir_is_constant(byte)))
        return ir_is_word(length, 0) && remove_instruction(fill);
    ir_store(&b, format, ir_address_of(fill, 0),
             length.number > 1 ? ir_word((int32_t)((uint8_t)byte.number * 0x01010101U)) : byte);
    return remove_instruction(fill);
}

static bool simplify_byte_comparison(struct ir_instruction *comparison)
{
    const struct ir_value *values = ir_values(comparison);
    bool is_equality = comparison->relation == IR_EQUAL || comparison->relation == IR_NOT_EQUAL;
    enum ir_format format;
    if (!ir_same(values[0], values[1]) || !format_for(values[0], &format) || (format == IR_HALFWORD && !is_equality))
        return false;
    struct ir_builder b = ir_builder_before(comparison);
    struct ir_value x = ir_load(&b, format, ir_address_of(comparison, 0));
    struct ir_value y = ir_load(&b, format, ir_address_of(comparison, 1));
    return replace_by(comparison, ir_compare(&b, comparison->relation | (is_equality ? 0 : IR_UNSIGNED), x, y));
}

static struct ir_value look_up(struct ir_builder *b, struct ir_address table, struct ir_value byte)
{
    return ir_load(b, IR_BYTE, ir_indexed(b, table, byte));
}

/* A search of a constant string is a look-up in a table of the answers. */
static bool simplify_search(struct ir_instruction *search, const struct effects *effects)
{
    struct ir_value length = ir_values(search)[0];
    if (!ir_is_constant(length) || length.number > UINT8_MAX)
        return false;
    const uint8_t *bytes = constant_bytes(effects, ir_address_of(search, 0), (uint32_t)length.number);
    if (!bytes)
        return false;
    uint8_t positions[UINT8_MAX + 1] = { 0 };
    for (int32_t position = length.number; position > 0; position--)
        positions[bytes[position - 1]] = (uint8_t)position;
    struct ir_builder b = ir_builder_before(search);
    struct ir_value byte = ir_binary(&b, IR_AND, ir_values(search)[1], ir_word(UINT8_MAX));
    return replace_by(search, look_up(&b, ir_at(ir_literal(b.module, positions, sizeof positions)), byte));
}

static bool simplify_one_byte_by_table(struct ir_instruction *instruction)
{
    if (!ir_is_word(ir_values(instruction)[0], 1))
        return false;
    struct ir_builder b = ir_builder_before(instruction);
    struct ir_value entry =
        look_up(&b, ir_address_of(instruction, 1), ir_load(&b, IR_BYTE, ir_address_of(instruction, 0)));
    if (instruction->operation == IR_SCAN)
        return replace_by(instruction, ir_compare(&b, IR_NOT_EQUAL, entry, ir_word(0)));
    ir_store(&b, IR_BYTE, ir_address_of(instruction, 0), entry);
    return remove_instruction(instruction);
}

/* A store keeps only the low-order bits, so they need not be cut out first. */
static bool simplify_store(struct ir_instruction *store)
{
    struct ir_value *value = ir_values(store), plain = *value;
    const struct ir_instruction *cut = ir_definition(store->block->procedure, *value);
    uint32_t size = ir_format_size(store->format, store->digits);
    if (ir_is_constant(*value) && value->type == IR_WORD && size == 2)
        plain = ir_word((int16_t)value->number);
    else if (cut && ((cut->operation == IR_SIGN_EXTEND && size <= 2) ||
                     (cut->operation == IR_AND && size == 1 && ir_is_word(cut->operands[1], UINT8_MAX))))
        plain = cut->operands[0];
    bool has_changed = !ir_same(*value, plain);
    *value = plain;
    return has_changed;
}

bool simplify_access(struct ir_instruction *instruction, const struct ranges *ranges)
{
    bool is_resolved = false;
    for (unsigned which = 0; which < ir_address_count(instruction); which++) {
        if (simplify_address(instruction, which))
            return true;
        is_resolved |= instruction->places[which].is_resolved;
    }
    if (instruction->operation == IR_MOVE || instruction->operation == IR_FILL)
        instruction->is_below_limit |= range_of(ranges, ir_values(instruction)[0]).high < IR_LENGTH_LIMIT;
    if (is_resolved)
        return false;
    switch (instruction->operation) {
    case IR_LOAD: return simplify_load(instruction, ranges->effects);
    case IR_STORE: return simplify_store(instruction);
    case IR_MOVE: return simplify_move(instruction, ranges);
    case IR_FILL: return simplify_fill(instruction);
    case IR_COMPARE_BYTES: return simplify_byte_comparison(instruction);
    case IR_FIND_BYTE: return simplify_search(instruction, ranges->effects);
    case IR_SCAN:
    case IR_TRANSLATE: return simplify_one_byte_by_table(instruction);
    default: return false;
    }
}

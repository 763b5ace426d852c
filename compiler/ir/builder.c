#include "compiler/ir/builder.h"

#include <assert.h>
#include <string.h>

#include "base/memory.h"
#include "compiler/ir/code.h"

struct ir_builder ir_builder_for(struct ir_procedure *procedure)
{
    return (struct ir_builder){ .module = procedure->module, .procedure = procedure };
}

void ir_set_statement(struct ir_builder *b, struct ir_statement statement)
{
    b->statement = arena_copy(b->module->arena, &statement, sizeof statement);
}

/* Adds an instruction with the given operands, after room for its addresses. */
#define ADD(b, operation, result, ...)                                       \
    add_with(b, operation, result, (const struct ir_value[]){ __VA_ARGS__ }, \
             sizeof((const struct ir_value[]){ __VA_ARGS__ }) / sizeof(struct ir_value))

static struct ir_instruction *add_with(struct ir_builder *b, enum ir_operation operation, struct ir_value result,
                                       const struct ir_value *values, uint32_t count)
{
    struct ir_instruction *instruction =
        ir_add(b, operation, result, 2U * ir_operations[operation].address_count + count);
    if (count)
        memcpy(ir_values(instruction), values, count * sizeof *values);
    return instruction;
}

static struct ir_instruction *at(struct ir_address address, struct ir_instruction *instruction)
{
    ir_set_address_of(instruction, 0, address);
    return instruction;
}

static struct ir_instruction *at_both(struct ir_address first, struct ir_address second,
                                      struct ir_instruction *instruction)
{
    ir_set_address_of(instruction, 1, second);
    return at(first, instruction);
}

/* ---- Registers ---- */

struct ir_value ir_new_register(struct ir_builder *b, enum ir_type type)
{
    if (type == IR_DECIMAL)
        return ir_new_decimal_register(b, IR_DECIMAL_DIGITS);
    return ir_register_like(b->procedure, (struct ir_value){ .type = (uint8_t)type });
}

struct ir_value ir_new_decimal_register(struct ir_builder *b, unsigned digits)
{
    assert(digits >= 1 && digits <= IR_DECIMAL_DIGITS);
    return ir_register_like(b->procedure, (struct ir_value){ .type = IR_DECIMAL, .digits = (uint8_t)digits });
}

static struct ir_value new_word(struct ir_builder *b)
{
    return ir_new_register(b, IR_WORD);
}

void ir_assign(struct ir_builder *b, struct ir_value target, struct ir_value source)
{
    ADD(b, source.digits > target.digits ? IR_DECIMAL_TRUNCATE : IR_COPY, target, source);
}

/* The value as it is now, whatever is assigned to its register later. */
static struct ir_value snapshot(struct ir_builder *b, struct ir_value x)
{
    return ir_is_constant(x) ? x : ADD(b, IR_COPY, ir_register_like(b->procedure, x), x)->result;
}

/* ---- Arithmetic ---- */

struct ir_value ir_unary(struct ir_builder *b, enum ir_operation operation, struct ir_value x)
{
    int32_t folded;
    if (ir_is_constant(x) && x.type == IR_WORD && ir_fold_words(operation, x.number, 0, &folded))
        return ir_word(folded);
    return ADD(b, operation, ir_register_like(b->procedure, x), x)->result;
}

struct ir_value ir_binary(struct ir_builder *b, enum ir_operation operation, struct ir_value x, struct ir_value y)
{
    assert(x.type != IR_DECIMAL);
    int32_t folded;
    if (ir_is_constant(x) && ir_is_constant(y) && x.type == IR_WORD &&
        ir_fold_words(operation, x.number, y.number, &folded))
        return ir_word(folded);
    return ADD(b, operation, ir_register_like(b->procedure, x), x, y)->result;
}

struct ir_value ir_compare(struct ir_builder *b, enum ir_relation relation, struct ir_value x, struct ir_value y)
{
    if (ir_is_constant(x) && ir_is_constant(y) && x.type == IR_WORD)
        return ir_word(ir_relation_holds(relation, x.number, y.number));
    struct ir_instruction *comparison = ADD(b, IR_COMPARE, new_word(b), x, y);
    comparison->relation = (uint8_t)relation;
    return comparison->result;
}

/* The first operand of MP or DP has at most 16 bytes, and room for both; the second has at most 8. */
bool ir_decimal_is_in_line(enum ir_operation operation, unsigned x_digits, unsigned y_digits)
{
    if (operation == IR_ADD || operation == IR_SUBTRACT)
        return true;
    uint32_t x_size = ir_format_size(IR_PACKED, x_digits), y_size = ir_format_size(IR_PACKED, y_digits);
    return x_size + y_size <= 16 && (operation == IR_MULTIPLY || y_size <= 8);
}

static unsigned digits_needed(enum ir_operation operation, unsigned x, unsigned y)
{
    switch (operation) {
    case IR_MULTIPLY: return x + y;
    case IR_DIVIDE: return x;
    case IR_REMAINDER: return MINIMUM(x, y);
    case IR_MODULO: return y;
    default: return MAXIMUM(x, y) + 1;
    }
}

struct ir_value ir_decimal_binary(struct ir_builder *b, enum ir_operation operation, struct ir_value x,
                                  struct ir_value y, unsigned limit)
{
    assert(limit % 2 == 1 && ir_decimal_is_in_line(operation, x.digits, y.digits));
    unsigned digits = digits_needed(operation, x.digits, y.digits);
    return ADD(b, operation, ir_new_decimal_register(b, MINIMUM(digits, limit)), x, y)->result;
}

struct ir_value ir_decimal_shift(struct ir_builder *b, struct ir_value x, int places, bool round, unsigned limit)
{
    assert(limit % 2 == 1);
    if (places < -x.digits)
        return ir_decimal(b->module, 0);
    if (places == 0 && x.digits <= limit)
        return snapshot(b, x);
    if (places > IR_DECIMAL_DIGITS) /* no more are needed to lose every digit */
        places = IR_DECIMAL_DIGITS;
    round = round && places < 0;
    int digits = x.digits + places + round;
    struct ir_value result = ir_new_decimal_register(b, digits < 1 ? 1 : MINIMUM((unsigned)digits, limit));
    return ADD(b, IR_DECIMAL_SHIFT, result, x, ir_word(places), ir_word(round ? 5 : 0))->result;
}

struct ir_value ir_decimal_truncate(struct ir_builder *b, struct ir_value x, unsigned digits)
{
    if (digits >= x.digits)
        return snapshot(b, x);
    if (digits == 0)
        return ir_decimal(b->module, 0);
    return ADD(b, IR_DECIMAL_TRUNCATE, ir_new_decimal_register(b, digits), x)->result;
}

/* CVB takes nine digits at a time. */
static struct ir_value convert_long_decimal(struct ir_builder *b, enum ir_type type, struct ir_value x)
{
    enum ir_type working = type == IR_SHORT_FLOAT ? IR_LONG_FLOAT : type;
    struct ir_value billions = ir_decimal_shift(b, x, -IR_SAFE_WORD_DIGITS, false, IR_DECIMAL_DIGITS);
    struct ir_value high = ir_convert(b, working, billions);
    struct ir_value low = ir_convert(b, working, ir_decimal_truncate(b, x, IR_SAFE_WORD_DIGITS));
    high =
        ir_binary(b, IR_MULTIPLY, high, ir_convert(b, working, ir_word((int32_t)ir_power_of_ten(IR_SAFE_WORD_DIGITS))));
    return ir_convert(b, type, ir_binary(b, IR_ADD, high, low));
}

struct ir_value ir_convert(struct ir_builder *b, enum ir_type type, struct ir_value x)
{
    if (type == x.type)
        return snapshot(b, x);
    if (type == IR_DECIMAL)
        return ir_is_constant(x) && x.type == IR_WORD
                   ? ir_decimal(b->module, x.number)
                   : ADD(b, IR_CONVERT, ir_new_decimal_register(b, IR_WORD_DIGITS), x)->result;
    if (x.type == IR_DECIMAL) {
        if (type == IR_WORD && ir_is_constant(x))
            return ir_word((int32_t)ir_integer(b->module, x));
        if (x.digits > IR_SAFE_WORD_DIGITS)
            return convert_long_decimal(b, type, x);
        if (type != IR_WORD)
            x = ir_convert(b, IR_WORD, x);
    }
    return ADD(b, IR_CONVERT, ir_new_register(b, type), x)->result;
}

/* ---- Storage ---- */

struct ir_address ir_indexed(struct ir_builder *b, struct ir_address address, struct ir_value bytes)
{
    if (ir_is_constant(bytes))
        return ir_offset(address, bytes.number);
    address.index = address.index.kind ? ir_binary(b, IR_ADD, address.index, bytes) : bytes;
    return address;
}

struct ir_value ir_address_value(struct ir_builder *b, struct ir_address address)
{
    if (address.object)
        return at(address, add_with(b, IR_ADDRESS, new_word(b), NULL, 0))->result;
    struct ir_value sum = address.base.kind ? address.base : ir_word(0);
    sum = address.index.kind ? ir_binary(b, IR_ADD, sum, address.index) : snapshot(b, sum);
    return address.offset ? ir_binary(b, IR_ADD, sum, ir_word(address.offset)) : sum;
}

static void set_format(struct ir_instruction *access, enum ir_format format, unsigned digits)
{
    access->format = (uint8_t)format;
    access->digits = (uint8_t)digits;
}

struct ir_value ir_load(struct ir_builder *b, enum ir_format format, struct ir_address address)
{
    assert(ir_format_type(format) != IR_DECIMAL);
    struct ir_instruction *load = add_with(b, IR_LOAD, ir_new_register(b, ir_format_type(format)), NULL, 0);
    set_format(load, format, 0);
    return at(address, load)->result;
}

void ir_store(struct ir_builder *b, enum ir_format format, struct ir_address address, struct ir_value value)
{
    assert(ir_format_type(format) != IR_DECIMAL);
    set_format(at(address, ADD(b, IR_STORE, IR_NO_VALUE, value)), format, 0);
}

static unsigned digits_in_field(enum ir_format format, unsigned digits)
{
    assert(format == IR_PACKED || (format == IR_ZONED && digits >= 1 && digits <= 16));
    return format == IR_PACKED ? digits | 1 : digits;
}

struct ir_value ir_load_decimal(struct ir_builder *b, enum ir_format format, unsigned digits, struct ir_address address)
{
    digits = digits_in_field(format, digits);
    struct ir_instruction *load = add_with(b, IR_LOAD, ir_new_decimal_register(b, digits), NULL, 0);
    set_format(load, format, digits);
    return at(address, load)->result;
}

void ir_store_decimal(struct ir_builder *b, enum ir_format format, unsigned digits, struct ir_address address,
                      struct ir_value value)
{
    unsigned room = digits_in_field(format, digits);
    if (room > digits && value.digits > digits)
        value = ir_decimal_truncate(b, value, digits);
    set_format(at(address, ADD(b, IR_STORE, IR_NO_VALUE, value)), format, room);
}

/* ---- Blocks of bytes ---- */

void ir_move(struct ir_builder *b, struct ir_address to, struct ir_address from, struct ir_value length)
{
    ir_move_padded(b, to, length, from, length, 0);
}

void ir_move_padded(struct ir_builder *b, struct ir_address to, struct ir_value to_length, struct ir_address from,
                    struct ir_value from_length, uint8_t pad)
{
    at_both(to, from, ADD(b, IR_MOVE, IR_NO_VALUE, to_length, from_length, ir_word(pad)));
}

void ir_fill(struct ir_builder *b, struct ir_address to, struct ir_value length, struct ir_value byte)
{
    at(to, ADD(b, IR_FILL, IR_NO_VALUE, length, byte));
}

void ir_combine(struct ir_builder *b, enum ir_operation operation, struct ir_address to, struct ir_address from,
                struct ir_value length)
{
    assert(operation == IR_AND || operation == IR_OR || operation == IR_XOR);
    enum ir_operation on_bytes = operation == IR_AND ? IR_AND_BYTES : operation == IR_OR ? IR_OR_BYTES : IR_XOR_BYTES;
    at_both(to, from, ADD(b, on_bytes, IR_NO_VALUE, length));
}

struct ir_value ir_compare_bytes(struct ir_builder *b, enum ir_relation relation, struct ir_address x,
                                 struct ir_value x_length, struct ir_address y, struct ir_value y_length, uint8_t pad)
{
    struct ir_instruction *comparison = ADD(b, IR_COMPARE_BYTES, new_word(b), x_length, y_length, ir_word(pad));
    comparison->relation = (uint8_t)relation;
    return at_both(x, y, comparison)->result;
}

void ir_translate(struct ir_builder *b, struct ir_address bytes, struct ir_value length, struct ir_address table)
{
    at_both(bytes, table, ADD(b, IR_TRANSLATE, IR_NO_VALUE, length));
}

struct ir_value ir_find_byte(struct ir_builder *b, struct ir_address bytes, struct ir_value length,
                             struct ir_value byte)
{
    return at(bytes, ADD(b, IR_FIND_BYTE, new_word(b), length, byte))->result;
}

struct ir_value ir_scan(struct ir_builder *b, struct ir_address bytes, struct ir_value length, struct ir_address table)
{
    return at_both(bytes, table, ADD(b, IR_SCAN, new_word(b), length))->result;
}

/* ---- Control ---- */

struct ir_block *ir_new_label(struct ir_procedure *procedure)
{
    struct ir_block *block = ARENA_NEW(procedure->module->arena, struct ir_block);
    block->procedure = procedure;
    block->number = procedure->block_count++;
    block->successors = (ir_blocks){ block->first_edges[0], 0, COUNT_OF(block->first_edges[0]) };
    block->predecessors = (ir_blocks){ block->first_edges[1], 0, COUNT_OF(block->first_edges[1]) };
    return block;
}

void ir_place(struct ir_builder *b, struct ir_block *label)
{
    if (b->block)
        ir_jump(b, label);
    ir_link_block(b->procedure->last_block, label);
    b->block = label;
}

static void end_block(struct ir_builder *b, struct ir_block *const *successors, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        ir_add_edge(b->block, successors[i]);
    b->block = NULL;
}

void ir_jump(struct ir_builder *b, struct ir_block *label)
{
    ir_add(b, IR_JUMP, IR_NO_VALUE, 0);
    end_block(b, &label, 1);
}

void ir_jump_if(struct ir_builder *b, enum ir_relation relation, struct ir_value x, struct ir_value y,
                struct ir_block *label)
{
    struct ir_block *successors[] = { label, ir_new_label(b->procedure) };
    ADD(b, IR_BRANCH, IR_NO_VALUE, x, y)->relation = (uint8_t)relation;
    struct ir_block *test = b->block;
    end_block(b, successors, 2);
    ir_link_block(test, successors[1]);
    b->block = successors[1];
}

void ir_switch(struct ir_builder *b, struct ir_value index, struct ir_block *const *labels, uint32_t count,
               struct ir_block *otherwise)
{
    if (count == 0) {
        ir_jump(b, otherwise);
        return;
    }
    ir_jump_if(b, IR_ABOVE_OR_EQUAL, index, ir_word((int32_t)count), otherwise);
    ADD(b, IR_SWITCH, IR_NO_VALUE, index);
    end_block(b, labels, count);
}

static void end_with(struct ir_builder *b, enum ir_operation operation)
{
    ir_add(b, operation, IR_NO_VALUE, 0);
    end_block(b, NULL, 0);
}

/* ---- Procedures ---- */

void ir_place_entry(struct ir_builder *b, struct ir_object *entry)
{
    assert(entry->procedure == b->procedure && !entry->block);
    if (b->block)
        end_with(b, IR_UNREACHABLE);
    entry->block = ir_new_label(b->procedure);
    entry->block->arrival = entry;
    entry->statement = b->statement;
    ir_add_edge(b->procedure->first_block, entry->block);
    ir_place(b, entry->block);
    b->argument_list = ir_add(b, IR_ARGUMENT_LIST, new_word(b), 0)->result;
}

struct ir_value ir_parameter(struct ir_builder *b, uint32_t position)
{
    return ADD(b, IR_PARAMETER, new_word(b), b->argument_list, ir_word((int32_t)position))->result;
}

void ir_return(struct ir_builder *b)
{
    end_with(b, IR_RETURN);
}

struct ir_value ir_frame(struct ir_builder *b, struct ir_procedure *procedure)
{
    if (!procedure)
        return ir_word(0);
    struct ir_instruction *frame = ir_add(b, IR_FRAME, new_word(b), 0);
    frame->frame_owner = procedure;
    return frame->result;
}

static struct ir_instruction *add_call(struct ir_builder *b, enum ir_operation operation, uint32_t leading_count,
                                       const struct ir_value *arguments, uint32_t count)
{
    struct ir_instruction *call = ir_add(b, operation, new_word(b), leading_count + count);
    if (count)
        memcpy(call->operands + leading_count, arguments, count * sizeof *arguments);
    return call;
}

struct ir_value ir_call(struct ir_builder *b, struct ir_object *callee, const struct ir_value *arguments,
                        uint32_t count)
{
    struct ir_value environment = ir_frame(b, callee->kind == IR_ENTRY ? callee->procedure->parent : NULL);
    struct ir_instruction *call = add_call(b, IR_CALL, 1, arguments, count);
    call->operands[0] = environment;
    call->callee = callee;
    return call->result;
}

struct ir_value ir_call_value(struct ir_builder *b, struct ir_value code, struct ir_value environment,
                              const struct ir_value *arguments, uint32_t count)
{
    struct ir_instruction *call = add_call(b, IR_CALL_VALUE, 2, arguments, count);
    call->operands[0] = environment;
    call->operands[1] = code;
    return call->result;
}

struct ir_value ir_call_library(struct ir_builder *b, enum library_entry entry, const struct ir_value *arguments,
                                uint32_t count)
{
    struct ir_instruction *call = add_call(b, IR_CALL_LIBRARY, 0, arguments, count);
    call->library_entry = entry;
    if (library_entries[entry].effects == EFFECTS_NO_RETURN)
        end_with(b, IR_UNREACHABLE);
    return call->result;
}

/* ---- The stack ---- */

struct ir_value ir_allocate_stack(struct ir_builder *b, struct ir_value size)
{
    size = ir_binary(b, IR_AND, ir_binary(b, IR_ADD, size, ir_word(7)), ir_word(-8));
    return ADD(b, IR_ALLOCATE_STACK, new_word(b), size)->result;
}

struct ir_value ir_mark_stack(struct ir_builder *b)
{
    return ir_add(b, IR_MARK_STACK, new_word(b), 0)->result;
}

void ir_release_stack(struct ir_builder *b, struct ir_value mark)
{
    ADD(b, IR_RELEASE_STACK, IR_NO_VALUE, mark);
}

void ir_end_prologue(struct ir_builder *b)
{
    ir_add(b, IR_END_PROLOGUE, IR_NO_VALUE, 0);
}

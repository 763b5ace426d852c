/* Operations on character strings. Those with a constant table or a single character to find are done in line. */
#include <string.h>

#include "base/codepage.h"
#include "compiler/lower/lowering.h"

enum { TABLE_SIZE = 256 };

static struct ir_value first_character(struct lowering *l, struct value string)
{
    return string.bytes ? ir_word(string.bytes[0]) : ir_load(l->code, IR_BYTE, string.address);
}

static bool same_length(struct value x, struct value y)
{
    return x.length.kind == y.length.kind && x.length.number == y.length.number;
}

void move_characters(struct lowering *l, struct value target, struct value source)
{
    if (target.type.length == 1 && source.type.length >= 1)
        ir_store(l->code, IR_BYTE, target.address, first_character(l, source));
    else if (same_length(target, source))
        ir_move(l->code, target.address, source.address, target.length);
    else
        ir_move_padded(l->code, target.address, target.length, source.address, source.length, EBCDIC_BLANK);
}

struct ir_value compare_characters(struct lowering *l, enum ir_relation relation, struct value x, struct value y)
{
    x = string_bytes(l, string_contents(l, x));
    y = string_bytes(l, string_contents(l, y));
    if (x.type.length == 1 && y.type.length == 1) {
        struct ir_value left = first_character(l, x);
        return ir_compare(l->code, relation, left, first_character(l, y));
    }
    return ir_compare_bytes(l->code, relation, x.address, x.length, y.address, y.length, EBCDIC_BLANK);
}

static struct ir_address table_literal(struct lowering *l, const uint8_t table[TABLE_SIZE])
{
    return ir_at(ir_literal(l->module, table, TABLE_SIZE));
}

static struct ir_value index_of(struct lowering *l, struct value string, struct value wanted)
{
    if (wanted.type.length == 1)
        return ir_find_byte(l->code, string.address, string.length, first_character(l, wanted));
    return search_in_library(l, LIBRARY_INDEX, string, wanted);
}

static struct ir_value verify(struct lowering *l, struct value string, struct value allowed)
{
    if (!allowed.bytes)
        return search_in_library(l, LIBRARY_VERIFY, string, allowed);
    uint8_t stops[TABLE_SIZE];
    memset(stops, 1, sizeof stops);
    for (int32_t i = 0; i < allowed.type.length; i++)
        stops[allowed.bytes[i]] = 0;
    return ir_scan(l->code, string.address, string.length, table_literal(l, stops));
}

/* The replacements are padded with blanks, and the leftmost mention of a character counts. */
static struct ir_address translation_table(struct lowering *l, struct value to, struct value from)
{
    uint8_t table[TABLE_SIZE];
    for (int i = 0; i < TABLE_SIZE; i++)
        table[i] = (uint8_t)i;
    for (int32_t i = from.type.length - 1; i >= 0; i--)
        table[from.bytes[i]] = i < to.type.length ? to.bytes[i] : EBCDIC_BLANK;
    return table_literal(l, table);
}

static struct value translate(struct lowering *l, struct value string, struct value to, struct value from)
{
    struct value result = string_temporary(l, TYPE_CHARACTER, string.length);
    if (to.bytes && from.bytes) {
        move_characters(l, result, string);
        ir_translate(l->code, result.address, result.length, translation_table(l, to, from));
        return result;
    }
    struct library_call call = { .lowering = l };
    pass_word(&call, value_address(l, result));
    pass_string(&call, string);
    pass_string(&call, to);
    pass_string(&call, from);
    call_library(&call, LIBRARY_TRANSLATE);
    return result;
}

static struct value trim(struct lowering *l, struct value string, struct value leading, struct value trailing)
{
    struct library_call call = { .lowering = l };
    pass_string(&call, string);
    pass_string(&call, leading);
    pass_string(&call, trailing);
    /* The answer is two halfwords: how many characters to skip, and how many to keep. */
    struct ir_value kept = call_library(&call, LIBRARY_TRIM);
    struct ir_value offset = emit_with(l, IR_SHIFT_RIGHT, kept, 16);
    return string_part(l, string, offset, emit_with(l, IR_AND, kept, UINT16_MAX));
}

static struct value reverse(struct lowering *l, struct value string)
{
    struct value result = string_temporary(l, TYPE_CHARACTER, string.length);
    struct library_call call = { .lowering = l };
    pass_word(&call, value_address(l, result));
    pass_string(&call, string);
    call_library(&call, LIBRARY_REVERSE);
    return result;
}

struct value lower_character_operation(struct lowering *l, const struct expression *operation)
{
    struct value strings[3] = { 0 };
    for (size_t i = 0; i < operation->operands.count; i++)
        strings[i] = lower_string(l, operand(operation, i));
    switch (operation->operation) {
    case OPERATION_INDEX: return value_in_register(operation->type, index_of(l, strings[0], strings[1]));
    case OPERATION_VERIFY: return value_in_register(operation->type, verify(l, strings[0], strings[1]));
    case OPERATION_TRANSLATE: return translate(l, strings[0], strings[1], strings[2]);
    case OPERATION_TRIM: return trim(l, strings[0], strings[1], strings[2]);
    default: return reverse(l, strings[0]);
    }
}

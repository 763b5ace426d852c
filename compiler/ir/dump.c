/* A register is a letter for its type and its number: w7, d8.15 (with its digits), e9, l10, x11. A block is B12. */
#include "compiler/ir/dump.h"

#include <ctype.h>

#include "compiler/ir/code.h"

static void dump_integer(__int128 number, struct text *text)
{
    if (number < 0)
        text_add_byte(text, '-');
    if (number <= -10 || number >= 10)
        dump_integer(number < 0 ? -(number / 10) : number / 10, text);
    text_add_byte(text, '0' + (int)(number < 0 ? -(number % 10) : number % 10));
}

static void dump_value(const struct ir_module *module, struct ir_value value, struct text *text)
{
    if (value.kind == IR_NONE) {
        text_add_string(text, "none");
    } else if (ir_is_register(value)) {
        text_format(text, "%c%d", "?wdelx"[value.type], value.number);
        if (value.type == IR_DECIMAL)
            text_format(text, ".%d", value.digits);
    } else if (ir_is_float(value.type)) {
        text_add_string(text, "X'");
        for (uint32_t i = 0; i < ir_format_size(ir_format_of(value.type), 0); i++)
            text_format(text, "%02X", module->constants.items[value.number].bytes[i]);
        text_add_byte(text, '\'');
    } else {
        dump_integer(ir_integer(module, value), text);
        text_add_string(text, value.type == IR_DECIMAL ? "d" : "");
    }
}

static void dump_object(const struct ir_object *object, struct text *text)
{
    text_format(text, "%s@%u", object->name ? object->name : "", object->index);
}

static void dump_address(const struct ir_instruction *instruction, unsigned which, struct text *text)
{
    const struct ir_place *place = &instruction->places[which];
    const char *separator = "";
    text_add_byte(text, '[');
    if (place->object) {
        dump_object(place->object, text);
        separator = place->is_resolved ? ": " : " + ";
    }
    for (unsigned i = 2 * which; i < 2 * which + 2; i++) {
        if (instruction->operands[i].kind == IR_NONE)
            continue;
        text_add_string(text, separator);
        dump_value(instruction->block->procedure->module, instruction->operands[i], text);
        separator = " + ";
    }
    if (place->offset)
        text_format(text, "%s%d", separator, place->offset);
    text_add_byte(text, ']');
}

static void dump_qualifier(const struct ir_instruction *instruction, struct text *text)
{
    static const char *const relations[] = { "never", ">", "<", "/=", "=", ">=", "<=", "always" };
    switch (instruction->operation) {
    case IR_LOAD:
    case IR_STORE:
        text_format(text, " %s", ir_format_name(instruction->format));
        if (instruction->digits)
            text_format(text, "(%d)", instruction->digits);
        break;
    case IR_COMPARE:
    case IR_COMPARE_BYTES:
    case IR_BRANCH:
        text_format(text, " %s%s", instruction->relation & IR_UNSIGNED ? "unsigned " : "",
                    relations[(instruction->relation & IR_ANY_OUTCOME) / IR_GREATER]);
        break;
    case IR_FRAME: text_format(text, " %s", instruction->frame_owner->name); break;
    case IR_CALL_LIBRARY: text_format(text, " %s", library_entries[instruction->library_entry].external_name); break;
    case IR_CALL:
        text_add_byte(text, ' ');
        dump_object(instruction->callee, text);
        break;
    default: break;
    }
}

void ir_dump_instruction(const struct ir_instruction *instruction, struct text *text)
{
    const struct ir_module *module = instruction->block->procedure->module;
    if (instruction->result.kind != IR_NONE) {
        dump_value(module, instruction->result, text);
        text_add_string(text, " = ");
    }
    for (const char *letter = ir_operations[instruction->operation].name; *letter; letter++)
        text_add_byte(text, tolower(*letter));
    dump_qualifier(instruction, text);
    for (uint32_t i = 0; i < instruction->operand_count; i++) {
        text_add_string(text, i ? ", " : " ");
        if (i < 2 * ir_address_count(instruction))
            dump_address(instruction, i++ / 2, text);
        else
            dump_value(module, instruction->operands[i], text);
    }
    if (ir_has_trait(instruction, IR_ENDS_BLOCK))
        VECTOR_EACH (successor, &instruction->block->successors)
            text_format(text, "%s B%u", successor == instruction->block->successors.items ? " ->" : "",
                        (*successor)->number);
}

static void dump_block(const struct ir_block *block, struct text *text)
{
    text_format(text, "B%u:", block->number);
    if (block->arrival) {
        text_add_string(text, block->arrival->kind == IR_ENTRY ? " entry " : " landing ");
        dump_object(block->arrival, text);
    } else {
        VECTOR_EACH (predecessor, &block->predecessors)
            text_format(text, "%s B%u", predecessor == block->predecessors.items ? " from" : "",
                        (*predecessor)->number);
    }
    text_add_byte(text, '\n');
    IR_EACH_INSTRUCTION (instruction, block) {
        text_format(text, "%6u  ", instruction->statement ? instruction->statement->line : 0);
        ir_dump_instruction(instruction, text);
        text_add_byte(text, '\n');
    }
}

void ir_dump_module(const struct ir_module *module, struct text *text)
{
    VECTOR_EACH (each, &module->procedures) {
        const struct ir_procedure *procedure = *each;
        if (procedure->is_dropped)
            continue;
        text_format(text, "procedure %s%s%s\n", procedure->name, procedure->parent ? " in " : "",
                    procedure->parent ? procedure->parent->name : "");
        IR_EACH_BLOCK (block, procedure)
            dump_block(block, text);
        text_add_byte(text, '\n');
    }
}

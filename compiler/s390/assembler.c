#include "compiler/s390/assembler.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/big_endian.h"
#include "base/memory.h"

enum item_kind {
    ITEM_INSTRUCTION,
    ITEM_TO_LABEL,  /* an instruction that is relative to a label */
    ITEM_TO_OBJECT, /* or to an object */
    ITEM_BRANCH,    /* BRCL, which may become BRC */
    ITEM_LABEL,     /* from here on they only mark a place */
    ITEM_OBJECT,
};

/* An instruction or a mark that has no place in the code yet. */
struct item {
    enum item_kind kind;
    struct label label;
    struct ir_object *object;
    const struct ir_statement *statement;
    struct instruction instruction;
};

static void add_item(struct assembler *a, struct item item)
{
    item.statement = a->statement;
    if (a->is_aside)
        VECTOR_PUSH(NULL, &a->aside, item);
    else
        VECTOR_PUSH(NULL, &a->main_line, item);
}

struct label new_label(struct assembler *a)
{
    return (struct label){ a->label_count++ };
}

void place_label(struct assembler *a, struct label label)
{
    add_item(a, (struct item){ .kind = ITEM_LABEL, .label = label });
}

void place_object(struct assembler *a, struct ir_object *object)
{
    add_item(a, (struct item){ .kind = ITEM_OBJECT, .object = object });
}

void begin_aside(struct assembler *a, struct label label)
{
    assert(!a->is_aside);
    a->is_aside = true;
    place_label(a, label);
}

void end_aside(struct assembler *a)
{
    a->is_aside = false;
}

void emit(struct assembler *a, struct instruction instruction)
{
    assert(instruction.d1 <= DISPLACEMENT_LIMIT && instruction.d2 <= DISPLACEMENT_LIMIT);
    add_item(a, (struct item){ .kind = ITEM_INSTRUCTION, .instruction = instruction });
}

static struct instruction with_register(enum opcode opcode, unsigned r1)
{
    return (struct instruction){ .opcode = opcode, .r1 = (uint8_t)r1 };
}

void emit_rr(struct assembler *a, enum opcode opcode, unsigned r1, unsigned r2)
{
    emit(a, (struct instruction){ .opcode = opcode, .r1 = (uint8_t)r1, .r2 = (uint8_t)r2 });
}

void emit_ri(struct assembler *a, enum opcode opcode, unsigned r1, int32_t immediate)
{
    emit(a, (struct instruction){ .opcode = opcode, .r1 = (uint8_t)r1, .immediate = immediate });
}

void emit_rx(struct assembler *a, enum opcode opcode, unsigned r1, struct operand operand)
{
    struct instruction instruction = with_register(opcode, r1);
    instruction.b2 = operand.base;
    instruction.x2 = operand.index;
    instruction.d2 = operand.displacement;
    emit(a, instruction);
}

void emit_rs(struct assembler *a, enum opcode opcode, unsigned r1, unsigned r3, struct operand operand)
{
    assert(!operand.index);
    struct instruction instruction = with_register(opcode, r1);
    instruction.r3 = (uint8_t)r3;
    instruction.b2 = operand.base;
    instruction.d2 = operand.displacement;
    emit(a, instruction);
}

void emit_shift(struct assembler *a, enum opcode opcode, unsigned r1, unsigned count)
{
    emit_rs(a, opcode, r1, 0, based_on(0, count));
}

void emit_si(struct assembler *a, enum opcode opcode, struct operand operand, uint8_t immediate)
{
    assert(!operand.index);
    emit(a, (struct instruction){
                .opcode = opcode, .b1 = operand.base, .d1 = operand.displacement, .immediate = immediate });
}

void emit_ss(struct assembler *a, enum opcode opcode, struct operand first, uint32_t length, struct operand second)
{
    assert(!first.index && !second.index && length >= 1 && length <= 256);
    emit(a, (struct instruction){ .opcode = opcode,
                                  .b1 = first.base,
                                  .d1 = first.displacement,
                                  .length1 = (uint16_t)length,
                                  .b2 = second.base,
                                  .d2 = second.displacement });
}

void emit_relative(struct assembler *a, enum opcode opcode, unsigned r1, struct ir_object *object)
{
    object->is_needed = true;
    add_item(a, (struct item){ .kind = ITEM_TO_OBJECT, .object = object, .instruction = with_register(opcode, r1) });
}

void emit_branch(struct assembler *a, unsigned mask, struct label label)
{
    add_item(a, (struct item){ .kind = ITEM_BRANCH, .label = label, .instruction = with_register(OP_BRCL, mask) });
}

void emit_to_label(struct assembler *a, enum opcode opcode, unsigned r1, struct label label)
{
    add_item(a, (struct item){ .kind = ITEM_TO_LABEL, .label = label, .instruction = with_register(opcode, r1) });
}

/* OP_INVALID is a halfword of zeros, which no machine has as an instruction. */
static uint32_t length_of(const struct item *item)
{
    if (item->kind >= ITEM_LABEL)
        return 0;
    return item->instruction.opcode == OP_INVALID ? 2 : opcode_length(item->instruction.opcode);
}

static void locate_labels(const struct assembler *a, uint32_t *places)
{
    uint32_t place = (uint32_t)a->code.length;
    VECTOR_EACH (item, &a->main_line) {
        if (item->kind == ITEM_LABEL)
            places[item->label.number] = place;
        place += length_of(item);
    }
}

/* Every branch starts long. One that is in range even so stays in range as the others shrink. */
static void shorten_branches(struct assembler *a, const uint32_t *places)
{
    uint32_t place = (uint32_t)a->code.length;
    VECTOR_EACH (item, &a->main_line) {
        uint32_t length = length_of(item);
        if (item->kind == ITEM_BRANCH && fits_halfword(((int64_t)places[item->label.number] - place) / 2))
            item->instruction.opcode = OP_BRC;
        place += length;
    }
}

static void note_statement(struct assembler *a, const struct ir_statement *statement)
{
    const struct ir_statement *last = a->rows.count ? VECTOR_LAST(&a->rows).statement : NULL;
    if (!statement || (last && last->line == statement->line && last->number == statement->number &&
                       last->enabled == statement->enabled && last->file == statement->file &&
                       last->procedure == statement->procedure && last->called_from == statement->called_from))
        return;
    VECTOR_PUSH(a->arena, &a->rows, (struct statement_row){ (uint32_t)a->code.length, statement });
}

static void assemble_item(struct assembler *a, struct item *item, const uint32_t *places)
{
    uint32_t place = (uint32_t)a->code.length;
    switch (item->kind) {
    case ITEM_LABEL: return;
    case ITEM_OBJECT: item->object->location = place; return;
    case ITEM_TO_OBJECT:
        VECTOR_PUSH(a->arena, &a->references, (struct relative_reference){ place, item->object });
        break;
    case ITEM_BRANCH:
    case ITEM_TO_LABEL: item->instruction.immediate = (int32_t)(places[item->label.number] - place) / 2; break;
    case ITEM_INSTRUCTION: break;
    }
    note_statement(a, item->statement);
    uint8_t bytes[INSTRUCTION_LENGTH_LIMIT] = { 0 };
    if (item->instruction.opcode != OP_INVALID)
        instruction_encode(&item->instruction, bytes);
    text_add(&a->code, bytes, length_of(item));
}

void assemble_procedure(struct assembler *a)
{
    VECTOR_EACH (item, &a->aside)
        VECTOR_PUSH(NULL, &a->main_line, *item);
    uint32_t *places = memory_new((a->label_count + 1) * sizeof *places);
    locate_labels(a, places);
    shorten_branches(a, places);
    locate_labels(a, places);
    VECTOR_EACH (item, &a->main_line)
        assemble_item(a, item, places);
    free(places);
    a->main_line.count = a->aside.count = a->label_count = 0;
}

void resolve_references(struct assembler *a)
{
    VECTOR_EACH (reference, &a->references) {
        int32_t halfwords = (int32_t)(reference->object->location - reference->place) / 2;
        store32(a->code.bytes + reference->place + 2, (uint32_t)halfwords);
    }
}

void release_assembler(struct assembler *a)
{
    text_release(&a->code);
    free(a->main_line.items);
    free(a->aside.items);
}

/* Variables into registers.
 *
 * A field is a place in an object that is only ever loaded and stored whole, in one format, but that a byte or a
 * halfword may be loaded from a fullword. It becomes a register if no
 * other procedure mentions the object and no pointer can hold its address. If the library borrows the address, as for
 * PUT LIST, the value is stored before the call and loaded after it. */
#include <stdlib.h>

#include "base/memory.h"
#include "compiler/ir/landings.h"
#include "compiler/ir/liveness.h"
#include "compiler/ir/optimize/passes.h"

/* A variable costs the register allocator time in each block where it is live. The most used are taken first, until
 * they add up to so much for each block. */
enum { LIVE_BLOCKS_ALLOWED = 100000, LIVE_VARIABLES_PER_BLOCK = 24 };

struct access {
    struct ir_object *object;
    int64_t start, end;
    struct ir_instruction *instruction; /* a load, a store or a borrowing call; NULL for anything else */
    uint32_t order;
};

struct field {
    struct access *accesses; /* in the order of the code */
    size_t count;
    int64_t start, end;
    const struct ir_instruction *model; /* a load or a store of the whole */
    float weight;
    uint32_t number;
};

struct promoter {
    struct arena arena;
    struct ir_procedure *procedure;
    const struct effects *effects;
    bool is_never_reentered;
    VECTOR(struct access) accesses;
    VECTOR(struct field) fields;
};

/* The main procedure of a whole program has one activation at a time, so its STATIC variables can be in
 * registers. */
static bool is_never_reentered(const struct ir_procedure *procedure, const struct effects *effects)
{
    const struct ir_object *main = procedure->module->main;
    const struct object_facts *facts = ir_facts_of(effects, main);
    return effects->is_whole_program && main->procedure == procedure && procedure->entries.count == 1 &&
           !facts->is_exposed && !facts->call_count;
}

static bool is_candidate(const struct promoter *promoter, const struct ir_object *object)
{
    const struct object_facts *facts = ir_facts_of(promoter->effects, object);
    if (facts->is_exposed || facts->has_other_users)
        return false;
    if (object->kind == IR_STATIC)
        return promoter->is_never_reentered && facts->is_written && !object->is_promoted;
    return object->kind == IR_AUTOMATIC && object->procedure == promoter->procedure;
}

static void add_access(struct promoter *promoter, struct access access)
{
    if (access.start < 0 || access.end > access.object->size)
        access = (struct access){ access.object, 0, access.object->size, NULL, 0 };
    access.order = (uint32_t)promoter->accesses.count;
    VECTOR_PUSH(&promoter->arena, &promoter->accesses, access);
}

/* How many bytes it touches at one of its addresses, or more than any object has. */
static int64_t extent(const struct ir_instruction *instruction, unsigned which)
{
    struct ir_address address = ir_address_of(instruction, which);
    bool has_two_lengths = instruction->operation == IR_MOVE || instruction->operation == IR_COMPARE_BYTES;
    bool is_table = which && (instruction->operation == IR_TRANSLATE || instruction->operation == IR_SCAN);
    if (address.base.kind || address.index.kind || is_table)
        return UINT32_MAX;
    if (ir_is_load_or_store(instruction))
        return ir_format_size(instruction->format, instruction->digits);
    struct ir_value length = ir_values(instruction)[has_two_lengths ? which : 0];
    return ir_is_constant(length) ? (uint32_t)length.number : UINT32_MAX;
}

static void note_accesses(struct promoter *promoter, struct ir_instruction *instruction)
{
    bool is_scalar = ir_is_load_or_store(instruction) && instruction->format != IR_ZONED;
    for (unsigned i = 0; i < ir_address_count(instruction) && instruction->operation != IR_ADDRESS; i++) {
        const struct ir_place *place = &instruction->places[i];
        if (is_candidate(promoter, place->object))
            add_access(promoter, (struct access){ place->object, place->offset, place->offset + extent(instruction, i),
                                                  is_scalar ? instruction : NULL, 0 });
    }
    if (!ir_only_borrows(instruction))
        return;
    IR_EACH_OPERAND (operand, instruction) {
        struct ir_object *object = ir_object_addressed_by(promoter->procedure, *operand);
        if (is_candidate(promoter, object))
            add_access(promoter, (struct access){ object, 0, object->size, instruction, 0 });
    }
}

static int by_place(const void *x, const void *y)
{
    const struct access *first = x, *second = y;
    if (first->object != second->object)
        return first->object->index < second->object->index ? -1 : 1;
    if (first->start != second->start)
        return first->start < second->start ? -1 : 1;
    return first->order < second->order ? -1 : 1;
}

static int by_order(const void *x, const void *y)
{
    return ((const struct access *)x)->order < ((const struct access *)y)->order ? -1 : 1;
}

static bool is_whole(const struct field *field, const struct access *access)
{
    return access->start == field->start && access->end == field->end;
}

static bool loads_a_word(const struct ir_instruction *instruction)
{
    return instruction->operation == IR_LOAD && instruction->result.type == IR_WORD;
}

/* Takes accesses that overlap, and makes a field of them if they are all alike. */
static void consider(struct promoter *promoter, struct field field)
{
    bool is_loaded = false, is_lent = false, has_pieces = false;
    for (const struct access *access = field.accesses; access < field.accesses + field.count; access++) {
        const struct ir_instruction *instruction = access->instruction;
        if (!instruction || !(is_whole(&field, access) || loads_a_word(instruction)))
            return;
        is_lent |= ir_only_borrows(instruction);
        if (ir_only_borrows(instruction))
            continue;
        if (!is_whole(&field, access))
            has_pieces = true;
        else if (field.model && field.model->format != instruction->format)
            return;
        else
            field.model = instruction;
        field.weight += ir_frequency(instruction->block);
        is_loaded |= instruction->operation == IR_LOAD;
    }
    field.number = (uint32_t)promoter->fields.count;
    if (!field.model || (has_pieces && field.model->format != IR_FULLWORD) ||
        (is_lent && (!is_loaded || field.accesses->object->is_promoted)))
        return;
    if (has_pieces)
        qsort(field.accesses, field.count, sizeof *field.accesses, by_order);
    VECTOR_PUSH(&promoter->arena, &promoter->fields, field);
}

static void find_fields(struct promoter *promoter)
{
    IR_EACH_BLOCK (block, promoter->procedure)
        IR_EACH_INSTRUCTION (instruction, block)
            note_accesses(promoter, instruction);
    struct access *accesses = promoter->accesses.items;
    size_t count = promoter->accesses.count;
    if (count)
        qsort(promoter->accesses.items, count, sizeof *accesses, by_place);
    for (size_t first = 0, next; first < count; first = next) {
        int64_t end = accesses[first].end;
        for (next = first + 1;
             next < count && accesses[next].object == accesses[first].object && accesses[next].start < end; next++)
            end = MAXIMUM(end, accesses[next].end);
        consider(promoter, (struct field){ accesses + first, next - first, accesses[first].start, .end = end });
    }
}

/* ---- Rewriting ---- */

struct variable {
    struct ir_value value;
    struct ir_address home;
    enum ir_format format;
    unsigned digits;
    bool is_carried; /* from one call to the next; then it is loaded at the entry, and its stores stay */
};

static void load_variable(struct ir_builder *b, const struct variable *variable)
{
    struct ir_value loaded = variable->format == IR_PACKED
                                 ? ir_load_decimal(b, IR_PACKED, variable->digits, variable->home)
                                 : ir_load(b, variable->format, variable->home);
    ir_definition(b->procedure, loaded)->cannot_interrupt = true; /* it holds what we stored, or what the library did */
    ir_assign(b, variable->value, loaded);
}

static void lend(struct ir_instruction *call, const struct variable *variable)
{
    struct ir_builder b = ir_builder_before(call);
    if (variable->format == IR_PACKED)
        ir_store_decimal(&b, IR_PACKED, variable->digits, variable->home, variable->value);
    else
        ir_store(&b, variable->format, variable->home, variable->value);
    b.before = call->next;
    if (library_entries[call->library_entry].effects != EFFECTS_READS)
        load_variable(&b, variable);
}

/* What a load gives: the variable, or some bytes of its fullword. */
static struct ir_value value_for(struct ir_instruction *load, const struct variable *variable)
{
    if (load->format == variable->format)
        return variable->value;
    struct ir_builder b = ir_builder_before(load);
    int32_t size = (int32_t)ir_format_size(load->format, 0);
    int32_t bytes_after = variable->home.offset + 4 - (load->places[0].offset + size);
    struct ir_value moved = ir_binary(&b, IR_SHIFT_RIGHT, variable->value, ir_word(8 * bytes_after));
    return ir_narrowed_to(&b, load->format, moved);
}

static void rewrite_access(struct ir_instruction *instruction, const struct variable *variable)
{
    if (instruction->operation == IR_LOAD) {
        ir_become_copy(instruction, value_for(instruction, variable));
    } else if (instruction->operation == IR_STORE) {
        struct ir_builder b = ir_builder_before(instruction);
        struct ir_value value = ir_as_stored(&b, instruction);
        if (variable->is_carried) {
            ir_assign(&b, variable->value, value);
        } else {
            ir_become_copy(instruction, value);
            ir_set_result(instruction, variable->value);
        }
    } else {
        lend(instruction, variable);
    }
}

static void promote(struct promoter *promoter, const struct field *field, bool is_carried)
{
    struct ir_procedure *procedure = promoter->procedure;
    struct ir_value model = { .type = (uint8_t)ir_format_type(field->model->format), .digits = field->model->digits };
    struct variable variable = { ir_register_like(procedure, model), ir_address_of(field->model, 0),
                                 field->model->format, field->model->digits, is_carried };
    for (size_t i = 0; i < field->count; i++)
        if (i == 0 || field->accesses[i].instruction != field->accesses[i - 1].instruction)
            rewrite_access(field->accesses[i].instruction, &variable);
    variable.home.object->is_promoted = true;
    if (is_carried) {
        struct ir_instruction *first = procedure->module->main->block->first;
        struct ir_builder b = ir_builder_before(first->operation == IR_ARGUMENT_LIST ? first->next : first);
        load_variable(&b, &variable);
    }
}

/* Whether the value that a STATIC variable has at the entry may be used. It need not be the initial one, since another
 * module or PLICALLA may call a main procedure again. */
static bool is_carried(const struct field *field, const ir_blocks *live_in)
{
    VECTOR_EACH (block, live_in)
        if ((*block)->arrival)
            return field->accesses->object->kind == IR_STATIC;
    return false;
}

/* That must not fail, so a decimal must start with a valid sign. */
static bool can_be_loaded_at_entry(const struct field *field)
{
    const struct ir_object *object = field->accesses->object;
    return field->model->format != IR_PACKED || (object->bytes && object->bytes[field->end - 1] % 16 > 9);
}

static int by_weight(const void *x, const void *y)
{
    const struct field *first = x, *second = y;
    if (first->weight != second->weight)
        return first->weight > second->weight ? -1 : 1;
    return first->number < second->number ? -1 : 1;
}

static struct ir_liveness *field_liveness(struct promoter *promoter)
{
    struct ir_liveness *liveness =
        ir_new_liveness(promoter->procedure, (uint32_t)promoter->fields.count, &promoter->arena);
    VECTOR_EACH (field, &promoter->fields) {
        for (size_t i = 0; i < field->count; i++) {
            const struct ir_instruction *instruction = field->accesses[i].instruction;
            (instruction->operation == IR_STORE ? ir_note_assignment : ir_note_use)(liveness, field->number,
                                                                                    instruction->block);
        }
    }
    return liveness;
}

static bool promote_fields(struct promoter *promoter)
{
    struct ir_liveness *liveness = field_liveness(promoter);
    qsort(promoter->fields.items, promoter->fields.count, sizeof(struct field), by_weight);
    struct ir_procedure *procedure = promoter->procedure;
    size_t allowance = LIVE_BLOCKS_ALLOWED + (size_t)LIVE_VARIABLES_PER_BLOCK * procedure->block_count;
    bool has_promoted = false;
    VECTOR_EACH (field, &promoter->fields) {
        if (procedure->liveness_spent > allowance && ir_crosses_blocks(liveness, field->number))
            continue;
        const ir_blocks *live_in = ir_live_in_blocks(liveness, field->number);
        procedure->liveness_spent += live_in->count;
        bool carries = is_carried(field, live_in);
        if (!ir_includes_a_landing(live_in) && (!carries || can_be_loaded_at_entry(field))) {
            promote(promoter, field, carries);
            has_promoted = true;
        }
    }
    return has_promoted;
}

bool ir_promote_variables(struct ir_procedure *procedure, const struct effects *effects)
{
    struct promoter promoter = { .procedure = procedure,
                                 .effects = effects,
                                 .is_never_reentered = is_never_reentered(procedure, effects) };
    ir_analyze_flow(procedure);
    find_fields(&promoter);
    bool has_promoted = promoter.fields.count && promote_fields(&promoter);
    arena_release(&promoter.arena);
    if (has_promoted)
        ir_enter_ssa(procedure);
    return has_promoted;
}

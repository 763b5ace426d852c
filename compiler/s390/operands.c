/* Getting values into registers, and addresses into the form of a storage operand. */
#include <assert.h>

#include "base/big_endian.h"
#include "compiler/s390/emitter.h"

struct location location_of(const struct emitter *e, struct ir_value value)
{
    return ir_is_register(value) ? e->allocation.locations[value.number] : (struct location){ LOCATION_NONE, 0 };
}

bool is_in_register(const struct emitter *e, struct ir_value value)
{
    return location_of(e, value).kind == LOCATION_REGISTER;
}

bool share_location(const struct emitter *e, struct ir_value x, struct ir_value y)
{
    struct location first = location_of(e, x), second = location_of(e, y);
    return (first.kind == LOCATION_REGISTER || first.kind == LOCATION_SLOT) && first.kind == second.kind &&
           first.at == second.at;
}

const struct ir_instruction *folded(const struct emitter *e, struct ir_value value)
{
    return location_of(e, value).kind == LOCATION_FOLDED ? ir_definition(e->procedure, value) : NULL;
}

bool reads_register(const struct emitter *e, struct ir_value value, unsigned number)
{
    const struct ir_instruction *instruction = folded(e, value);
    if (!instruction)
        return is_in_register(e, value) && location_of(e, value).at == number;
    IR_EACH_OPERAND (operand, instruction)
        if (reads_register(e, *operand, number))
            return true;
    return false;
}

/* ---- Constants ---- */

struct operand literal_operand(struct emitter *e, const void *bytes, uint32_t size, unsigned scratch)
{
    emit_relative(e->a, OP_LARL, scratch, ir_literal(e->module, bytes, size));
    return based_on(scratch, 0);
}

struct operand word_literal(struct emitter *e, uint32_t number, unsigned scratch)
{
    uint8_t bytes[4];
    store32(bytes, number);
    return literal_operand(e, bytes, sizeof bytes, scratch);
}

static unsigned scratch_for(unsigned target)
{
    return target == R0 ? R1 : target;
}

void load_constant(struct emitter *e, unsigned target, int32_t number)
{
    if (fits_halfword(number))
        emit_ri(e->a, OP_LHI, target, number);
    else
        emit_rx(e->a, OP_L, target, word_literal(e, (uint32_t)number, scratch_for(target)));
}

static void load_address_constant(struct emitter *e, unsigned target, struct ir_object *object, uint32_t addend)
{
    const uint32_t key[] = { object->index, addend };
    struct ir_object *constant = map_get_bytes(&e->address_constants, key, sizeof key);
    if (!constant) {
        constant = ir_new_read_only(e->module, NULL, 4, 4);
        ir_set_address(e->module, constant, 0, object, (int32_t)addend);
        map_put_bytes(e->module->arena, &e->address_constants, key, sizeof key, constant);
    }
    emit_relative(e->a, OP_LARL, target, constant);
    emit_rx(e->a, OP_L, target, based_on(target, 0));
}

void load_object_address(struct emitter *e, unsigned target, struct ir_object *object)
{
    if (object->kind == IR_READ_ONLY || object->kind == IR_ENTRY || object->kind == IR_LABEL) {
        emit_relative(e->a, OP_LARL, target, object);
        return;
    }
    load_address_constant(e, target, object, 0);
    if (object->kind == IR_PSEUDO_REGISTER)
        emit_rx(e->a, OP_AL, target, based_on(REGISTER_TCA, TCA_PSEUDO_REGISTERS));
}

/* ---- The DSA ---- */

struct operand frame_operand(struct emitter *e, uint32_t offset, uint32_t reach, unsigned scratch)
{
    if (offset + reach <= DISPLACEMENT_LIMIT)
        return based_on(REGISTER_DSA, offset);
    load_constant(e, scratch, (int32_t)offset);
    emit_rr(e->a, OP_ALR, scratch, REGISTER_DSA);
    return based_on(scratch, 0);
}

void load_frame(struct emitter *e, unsigned target, const struct ir_procedure *owner)
{
    unsigned frame = REGISTER_DSA;
    for (const struct ir_procedure *inner = e->procedure; inner != owner; inner = inner->parent) {
        emit_rx(e->a, OP_L, target, based_on(frame, DSA_STATIC_CHAIN));
        frame = target;
    }
    copy_register(e, target, frame);
}

/* ---- Addresses ---- */

/* An address on its way to being an operand: the sum of some registers and a displacement. */
struct sum {
    unsigned registers[4], count;
    unsigned scratch;
    bool scratch_is_taken;
    uint32_t displacement;
};

static void take_scratch(struct sum *sum)
{
    sum->registers[sum->count++] = sum->scratch;
    sum->scratch_is_taken = true;
}

static void add_object(struct emitter *e, struct sum *sum, struct ir_object *object)
{
    if (object->kind != IR_AUTOMATIC) {
        load_object_address(e, sum->scratch, object);
        take_scratch(sum);
        return;
    }
    sum->displacement += object->location;
    if (object->procedure == e->procedure) {
        sum->registers[sum->count++] = REGISTER_DSA;
    } else {
        load_frame(e, sum->scratch, object->procedure);
        take_scratch(sum);
    }
}

static void add_value(struct emitter *e, struct sum *sum, struct ir_value value)
{
    struct location location = location_of(e, value);
    if (location.kind == LOCATION_REGISTER) {
        sum->registers[sum->count++] = location.at;
    } else if (!sum->scratch_is_taken) {
        load_word(e, sum->scratch, value);
        take_scratch(sum);
    } else if (location.kind == LOCATION_SLOT && location.at <= DISPLACEMENT_LIMIT) {
        emit_rx(e->a, OP_AL, sum->scratch, based_on(REGISTER_DSA, location.at));
    } else {
        emit_rr(e->a, OP_LR, R0, sum->scratch);
        load_word(e, sum->scratch, value);
        emit_rr(e->a, OP_ALR, sum->scratch, R0);
    }
}

/* Adds registers into the scratch one until no more than `limit` are left. */
static void reduce(struct emitter *e, struct sum *sum, unsigned limit)
{
    if (sum->count <= limit)
        return;
    unsigned others[4], count = 0;
    for (unsigned i = 0; i < sum->count; i++)
        if (sum->registers[i] != sum->scratch)
            others[count++] = sum->registers[i];
    if (!sum->scratch_is_taken)
        emit_rr(e->a, OP_LR, sum->scratch, others[--count]);
    while (count >= limit)
        emit_rr(e->a, OP_ALR, sum->scratch, others[--count]);
    for (sum->count = 0; sum->count < count; sum->count++)
        sum->registers[sum->count] = others[sum->count];
    take_scratch(sum);
}

static struct operand operand_for(struct emitter *e, struct ir_address address, uint32_t reach, unsigned register_limit,
                                  unsigned scratch)
{
    struct sum sum = { .scratch = scratch, .displacement = (uint32_t)address.offset };
    if (address.object && address.object->kind == IR_STATIC && sum.displacement > DISPLACEMENT_LIMIT - reach &&
        (address.base.kind || address.index.kind)) {
        load_address_constant(e, scratch, address.object, sum.displacement);
        sum.displacement = 0;
        take_scratch(&sum);
    } else if (address.object) {
        add_object(e, &sum, address.object);
    }
    const struct ir_value parts[] = { address.base, address.index };
    for (unsigned i = 0; i < 2; i++) {
        if (ir_is_constant(parts[i]))
            sum.displacement += (uint32_t)parts[i].number;
        else if (ir_is_register(parts[i]))
            add_value(e, &sum, parts[i]);
    }
    if (sum.displacement > DISPLACEMENT_LIMIT - reach) {
        add_value(e, &sum, ir_word((int32_t)sum.displacement));
        sum.displacement = 0;
    }
    reduce(e, &sum, register_limit);
    return (struct operand){ (uint8_t)sum.registers[0], (uint8_t)(sum.count > 1 ? sum.registers[1] : 0),
                             (uint16_t)sum.displacement };
}

struct operand indexed_operand(struct emitter *e, const struct ir_instruction *instruction, unsigned which,
                               unsigned scratch)
{
    return operand_for(e, ir_address_of(instruction, which), 0, 2, scratch);
}

struct operand based_operand(struct emitter *e, const struct ir_instruction *instruction, unsigned which,
                             uint32_t reach, unsigned scratch)
{
    return operand_for(e, ir_address_of(instruction, which), reach, 1, scratch);
}

void load_address(struct emitter *e, unsigned target, const struct ir_instruction *instruction, unsigned which,
                  unsigned scratch)
{
    struct operand operand = indexed_operand(e, instruction, which, scratch);
    if (operand.base == scratch && !operand.index && !operand.displacement && ir_address_of(instruction, which).object)
        copy_register(e, target, scratch);
    else
        emit_rx(e->a, OP_LA, target, operand);
}

/* ---- Words ---- */

void copy_register(struct emitter *e, unsigned target, unsigned source)
{
    if (target != source)
        emit_rr(e->a, OP_LR, target, source);
}

/* IC and ICM leave the rest of the register alone, so it is cleared first; but not while the address is in it. */
static void insert_unsigned(struct emitter *e, unsigned target, const struct ir_instruction *load)
{
    enum { RIGHT_HALFWORD = 3 };
    bool is_byte = load->format == IR_BYTE;
    struct operand operand = is_byte ? indexed_operand(e, load, 0, R1) : based_operand(e, load, 0, 0, R1);
    unsigned cleared = operand.base == target || operand.index == target ? R0 : target;
    emit_ri(e->a, OP_LHI, cleared, 0);
    if (is_byte)
        emit_rx(e->a, OP_IC, cleared, operand);
    else
        emit_rs(e->a, OP_ICM, cleared, RIGHT_HALFWORD, operand);
    copy_register(e, target, cleared);
}

void emit_word_load(struct emitter *e, unsigned target, const struct ir_instruction *load)
{
    if (load->format == IR_FULLWORD || load->format == IR_HALFWORD)
        emit_rx(e->a, load->format == IR_FULLWORD ? OP_L : OP_LH, target, indexed_operand(e, load, 0, R1));
    else
        insert_unsigned(e, target, load);
}

static void recompute(struct emitter *e, unsigned target, const struct ir_instruction *definition)
{
    if (definition->operation == IR_ADDRESS) {
        load_address(e, target, definition, 0, scratch_for(target));
        return;
    }
    load_frame(e, scratch_for(target), definition->frame_owner);
    copy_register(e, target, scratch_for(target));
}

void load_word(struct emitter *e, unsigned target, struct ir_value value)
{
    struct location location = location_of(e, value);
    switch (location.kind) {
    case LOCATION_NONE:
        assert(ir_is_constant(value));
        load_constant(e, target, value.number);
        break;
    case LOCATION_REGISTER: copy_register(e, target, location.at); break;
    case LOCATION_SLOT: emit_rx(e->a, OP_L, target, frame_operand(e, location.at, 0, scratch_for(target))); break;
    case LOCATION_RECOMPUTED: recompute(e, target, ir_definition(e->procedure, value)); break;
    case LOCATION_FOLDED: emit_word_load(e, target, folded(e, value)); break;
    }
}

unsigned word_register(struct emitter *e, struct ir_value value, unsigned scratch)
{
    if (is_in_register(e, value))
        return location_of(e, value).at;
    load_word(e, scratch, value);
    return scratch;
}

unsigned result_register(const struct emitter *e, struct ir_value result, unsigned scratch)
{
    return is_in_register(e, result) ? location_of(e, result).at : scratch;
}

void set_word_result(struct emitter *e, struct ir_value result, unsigned from)
{
    struct location location = location_of(e, result);
    if (location.kind == LOCATION_REGISTER)
        copy_register(e, location.at, from);
    else if (location.kind == LOCATION_SLOT)
        emit_rx(e->a, OP_ST, from, frame_operand(e, location.at, 0, from == R1 ? R15 : R1));
}

/* General registers and storage as operands of host instructions. */
#include "cpu360/translator/generator.h"

/* Once translations have been thrown away this often, instructions that have never run are not given the benefit of the
 * doubt. */
enum { DISCARD_LIMIT = 3 };

struct x86_operand general_register(const struct generator *g, unsigned number)
{
    unsigned host = g->translation.map.general[number];
    return host != NO_REGISTER ? reg(host) : displaced(PROCESSOR_FIELD(cpu.gpr), 4 * number);
}

struct x86_operand general_value(const struct generator *g, unsigned number)
{
    const struct knowledge *before = &g->step->before;
    return has_register(before->known, number) ? immediate((int32_t)before->values[number])
                                               : general_register(g, number);
}

unsigned in_register(struct generator *g, struct x86_operand word, unsigned scratch)
{
    if (word.kind == X86_REGISTER)
        return word.base;
    x86_move(g->x, 4, reg(scratch), word);
    return scratch;
}

void move_word(struct generator *g, struct x86_operand to, struct x86_operand from)
{
    x86_move(g->x, 4, to, is_memory(to) && is_memory(from) ? reg(in_register(g, from, RAX)) : from);
}

void combine_words(struct generator *g, enum x86_arithmetic operation, struct x86_operand first,
                   struct x86_operand second)
{
    if (is_memory(first) && is_memory(second))
        second = reg(in_register(g, second, RAX));
    x86_arithmetic(g->x, operation, 4, first, second);
}

struct x86_operand constant(struct generator *g, uint64_t value)
{
    return nearby(code_space_constant(g->space, value));
}

static void add_term(struct generator *g, struct x86_operand *sum, unsigned number, unsigned scratch)
{
    struct x86_operand term = number ? general_value(g, number) : immediate(0);
    if (term.kind == X86_IMMEDIATE)
        sum->value = (sum->value + term.value) & ADDRESS_MASK_31;
    else if (sum->base == NO_REGISTER)
        sum->base = (uint8_t)in_register(g, term, scratch);
    else
        sum->index = (uint8_t)in_register(g, term, RDX);
}

/* Addresses count modulo 2**31, so a known part in the top half is best taken as a negative one. */
static struct x86_operand address_sum(struct generator *g, unsigned base, unsigned index, unsigned displacement,
                                      unsigned scratch)
{
    struct x86_operand sum = memory(NO_REGISTER, displacement);
    add_term(g, &sum, base, scratch);
    add_term(g, &sum, index, scratch);
    if (sum.base != NO_REGISTER && sum.value > ADDRESS_MASK_31 / 2)
        sum.value -= MODE_BIT_31;
    return sum;
}

struct x86_operand second_sum(struct generator *g, unsigned scratch)
{
    return address_sum(g, g->in->b2, g->in->x2, g->in->d2, scratch);
}

/* A sum with bit 0 set lies where the window has no storage. So the mask is left out until a fault, or the
 * interpreter, shows that it is needed. */
bool needs_mask(const struct generator *g, enum lesson operand)
{
    const struct site *site = g->step->site;
    return (site->lessons & operand) || (!(site->lessons & LESSON_HAS_RUN) && site->discards >= DISCARD_LIMIT);
}

bool is_constant_field(const struct generator *g, struct x86_operand field, unsigned length)
{
    return field.base == NO_REGISTER && is_read_only(g->cpu, (uint32_t)field.value, length);
}

struct x86_operand storage_at(unsigned number)
{
    return (struct x86_operand){ X86_WINDOW, (uint8_t)number, NO_REGISTER, 0, 0 };
}

static struct x86_operand storage_operand(struct generator *g, struct x86_operand sum, enum lesson operand,
                                          unsigned scratch)
{
    if (sum.base != NO_REGISTER && needs_mask(g, operand)) {
        x86_load_address(g->x, 4, scratch, sum);
        x86_arithmetic(g->x, X86_AND, 4, reg(scratch), immediate(ADDRESS_MASK_31));
        return storage_at(scratch);
    }
    sum.kind = X86_WINDOW;
    return sum;
}

struct x86_operand first_storage(struct generator *g)
{
    return storage_operand(g, address_sum(g, g->in->b1, 0, g->in->d1, RCX), LESSON_MASK_FIRST, RCX);
}

struct x86_operand second_storage(struct generator *g)
{
    unsigned scratch = opcode_table[g->in->opcode].first & USE_STORAGE ? RDX : RCX;
    return storage_operand(g, second_sum(g, scratch), LESSON_MASK_SECOND, scratch);
}

bool starts_after(const struct instruction *in, int least, int most)
{
    return in->b1 == in->b2 && in->d1 - in->d2 >= least && in->d1 - in->d2 <= most;
}

void decline_distance(struct generator *g, struct x86_operand first, struct x86_operand second, int least, int most)
{
    x86_load_address(g->x, 4, RAX, displaced(first, -second.value - least));
    if (second.base != NO_REGISTER)
        x86_arithmetic(g->x, X86_SUB, 4, reg(RAX), reg(second.base));
    x86_arithmetic(g->x, X86_CMP, 4, reg(RAX), immediate(most - least));
    decline_if(g, IF_NOT_ABOVE);
}

/* The pieces grow from left to right. Then the right of a field, as decimal code often takes it, is made of the same
 * pieces or parts of them, and the host can forward a store to a load. */
unsigned piece_size(unsigned left, unsigned limit)
{
    return left % limit ? left & -left : limit;
}

/* Storage is one range, with the writable part at its top. So if the last byte exists, and the first piece is the
 * first to be touched, no other piece can fault. */
void probe(struct generator *g, struct x86_operand field, unsigned length)
{
    if (field.base == NO_REGISTER && (uint64_t)field.value + length <= g->cpu->storage.end)
        return;
    x86_arithmetic(g->x, X86_CMP, 1, displaced(field, length - 1), reg(RAX));
}

static void reverse_bytes(struct generator *g, unsigned number, unsigned length)
{
    unsigned size = length <= 4 ? 4 : 8;
    x86_shift(g->x, X86_SHL, size, reg(number), 8 * (size - length));
    x86_swap_bytes(g->x, size, number);
}

void load_field(struct generator *g, unsigned to, struct x86_operand field, unsigned length)
{
    if (length == 4 || length == 8) {
        x86_op(g->x, X86_MOVBE_LOAD, length, to, field);
        return;
    }
    unsigned last = length >= 4 ? 4 : length >= 2 ? 2 : 1, left = length - last;
    if (last == 4)
        x86_move(g->x, 4, reg(to), displaced(field, left));
    else
        x86_op(g->x, last == 2 ? X86_MOVZX_16 : X86_MOVZX_8, 4, to, displaced(field, left));
    for (unsigned size = 2; size; size /= 2) {
        if (left & size) {
            x86_shift(g->x, X86_SHL, 8, reg(to), 8 * size);
            x86_move(g->x, size, reg(to), displaced(field, left -= size));
        }
    }
    if (length > 1)
        reverse_bytes(g, to, length);
}

void store_field(struct generator *g, struct x86_operand field, unsigned from, unsigned length)
{
    if (length == 1) {
        x86_move(g->x, 1, field, reg(from));
    } else if (piece_size(length, 8) == length) {
        x86_op(g->x, X86_MOVBE_STORE, length, from, field);
    } else {
        probe(g, field, length);
        reverse_bytes(g, from, length);
        for (unsigned done = 0, size; done < length; done += size) {
            size = piece_size(length - done, 8);
            x86_move(g->x, size, displaced(field, done), reg(from));
            x86_shift(g->x, X86_SHR, 8, reg(from), done + size < length ? 8 * size : 0);
        }
    }
}

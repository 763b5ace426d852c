/* The guest's floating-point registers, wherever the region's map has them: in the processor, turned in a general
 * register, or in a vector register. */
#include "cpu360/translator/generator.h"

/* The left half of a doubleword is the second word on this host. */
static struct x86_operand floating_home(unsigned number, unsigned size)
{
    return displaced(PROCESSOR_FIELD(cpu.fpr), 8 * number + 8 - size);
}

unsigned turned_register(const struct generator *g, unsigned number)
{
    return g->translation.map.general[FIRST_FLOATING + number];
}

unsigned own_vector(const struct generator *g, unsigned number, unsigned size)
{
    const struct register_map *map = &g->translation.map;
    return size == (has_register(map->left_halves, number) ? 4 : 8) ? map->vector[number] : NO_REGISTER;
}

void load_floating(struct generator *g, unsigned to, unsigned number, unsigned size)
{
    unsigned vector = g->translation.map.vector[number];
    if (turned_register(g, number) != NO_REGISTER) {
        x86_rotate(g->x, to, reg(turned_register(g, number)), TURN_BACK);
    } else if (vector == NO_REGISTER) {
        x86_move(g->x, size, reg(to), floating_home(number, size));
    } else if (own_vector(g, number, size) == vector) {
        x86_vex(g->x, X86_MOVD_STORE, size, vector, 0, reg(to));
    } else {
        x86_vex(g->x, X86_PEXTRD, 4, vector, 0, reg(to));
        x86_byte(g->x, 1);
    }
}

void store_floating(struct generator *g, unsigned number, unsigned from, unsigned size)
{
    unsigned vector = g->translation.map.vector[number];
    if (turned_register(g, number) != NO_REGISTER) {
        x86_rotate(g->x, turned_register(g, number), reg(from), TURN);
    } else if (vector == NO_REGISTER) {
        x86_move(g->x, size, floating_home(number, size), reg(from));
    } else if (own_vector(g, number, size) == vector) {
        x86_vex(g->x, X86_MOVD_LOAD, size, vector, 0, reg(from));
    } else {
        x86_vex(g->x, X86_PINSRD, 4, vector, vector, reg(from));
        x86_byte(g->x, 1);
    }
}

static void reverse_vector(struct generator *g, unsigned to, unsigned from, unsigned size)
{
    x86_vex(g->x, X86_PSHUFB, 4, to, from, reg(size == 8 ? DOUBLEWORD_REVERSAL : WORD_REVERSAL));
}

void fetch_vector(struct generator *g, unsigned vector, unsigned size)
{
    x86_vex(g->x, X86_MOVD_LOAD, size, vector, 0, second_storage(g));
    reverse_vector(g, vector, vector, size);
}

void store_vector(struct generator *g, unsigned vector, unsigned size)
{
    reverse_vector(g, XMM0, vector, size);
    x86_vex(g->x, X86_MOVD_STORE, size, XMM0, 0, second_storage(g));
}

void load_floating_second(struct generator *g, unsigned to)
{
    unsigned use = opcode_table[g->in->opcode].second;
    if (use & USE_STORAGE)
        load_field(g, to, second_storage(g), use & USE_SIZE);
    else
        load_floating(g, to, g->in->r2, use & USE_SIZE);
}

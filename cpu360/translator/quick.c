#include "cpu360/translator/quick.h"

#include "base/memory.h"

void call_quick(struct generator *g, quick_routine *routine, unsigned detail)
{
    static const uint8_t caller_saved[] = { RSI, RDI, R8, R9, R10, R11 }; /* an even number, to keep RSP aligned */
    struct register_map without_vectors = g->translation.map;
    for (unsigned number = 0; number < 16; number++)
        without_vectors.vector[number] = NO_REGISTER;

    generate_change_of_map(g->x, &g->translation.map, &without_vectors);
    for (size_t i = 0; i < COUNT_OF(caller_saved); i++)
        x86_push(g->x, caller_saved[i]);
    x86_move(g->x, 8, reg(RDI), reg(RAX));
    x86_move(g->x, 8, reg(RSI), reg(RDX));
    x86_move(g->x, 4, reg(RDX), immediate(detail));
    x86_indirect(g->x, X86_CALL, constant(g, (uintptr_t)routine));
    for (size_t i = COUNT_OF(caller_saved); i-- > 0;)
        x86_pop(g->x, reg(caller_saved[i]));
    generate_change_of_map(g->x, &without_vectors, &g->translation.map);

    x86_arithmetic(g->x, X86_CMP, 8, reg(RDX), immediate(DECLINED));
    decline_if(g, IF_EQUAL);
}

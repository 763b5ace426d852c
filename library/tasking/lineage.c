#include "library/tasking/lineage.h"

#include "library/abi/entries.h"
#include "library/program/program.h"

static const struct lineage *attachers;

static uint32_t pseudo_registers(void)
{
    return guest_word(runtime.tca + TCA_PSEUDO_REGISTERS);
}

struct lineage lineage_bequeath(void)
{
    return (struct lineage){ pseudo_registers(), attachers };
}

void lineage_begin_task(const struct lineage *lineage)
{
    attachers = lineage;
}

uint32_t own_pseudo_register(uint32_t address)
{
    for (const struct lineage *attacher = attachers; attacher; attacher = attacher->earlier)
        if ((address & ADDRESS_MASK_31) - attacher->pseudo_registers < loaded_program.module.prv_length)
            return address - attacher->pseudo_registers + pseudo_registers();
    return address;
}

uint32_t entry_own_pseudo_register(const uint32_t *argument)
{
    return own_pseudo_register(argument[0]);
}

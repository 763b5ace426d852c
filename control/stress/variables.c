#include "control/stress/variables.h"

#include "control/stress/lanes.h"
#include "library/diagnosis/symbol_rows.h"
#include "library/program/program.h"
#include "task/task.h"

/* The chain of DSAs lies in guest storage, and so may be a loop. */
enum { FRAME_LIMIT = 10000 };

struct search {
    uint32_t address;
    bool directly; /* a variable that lies there is a better name than one that is based on it */
    struct text *name;
};

/* In the units of its offset. */
static uint64_t element_size(const struct variable *variable)
{
    bool is_in_bytes = variable_is_string(variable) && !variable->in_bits;
    return is_in_bytes ? data_size(&variable->type, variable->length) : variable->length;
}

/* Takes the subscripts out of an offset, leaving the offset within the element. False if it is beyond the bounds. */
static bool add_subscripts(const struct variable *variable, int64_t *offset, struct text *name)
{
    for (uint32_t i = 0; i < variable->rank; i++) {
        int64_t stride = variable->dimensions[i].multiplier;
        if (stride <= 0)
            return false;
        long long subscript = variable->dimensions[i].lower + *offset / stride;
        if (subscript > variable->dimensions[i].upper)
            return false;
        text_format(name, "%c%lld%s", i == 0 ? '(' : ',', subscript, i + 1 == variable->rank ? ")" : "");
        *offset %= stride;
    }
    return true;
}

/* Of the bit strings that share a byte, this names the first. */
static bool add_name_if_there(const struct variable *variable, const struct search *search)
{
    int64_t unit = variable->in_bits ? 8 : 1, address = variable->address & ADDRESS_MASK_31;
    int64_t offset = (search->address - address) * unit - variable->offset;
    if (address == 0 || offset <= -unit)
        return false;
    size_t mark = search->name->length;
    offset = offset < 0 ? 0 : offset;
    text_add(search->name, variable->name, (size_t)variable->name_length);
    if (add_subscripts(variable, &offset, search->name) && (uint64_t)offset < element_size(variable))
        return true;
    text_cut(search->name, mark);
    return false;
}

/* In one activation of a block, or with SYMBOL_NO_BLOCK, outside them all. */
static bool search_block(struct frame_block block, uint32_t dsa, uint32_t tca, const struct search *search)
{
    for (uint32_t i = 0; i < block.table.symbol_count; i++) {
        const uint8_t *row = block.table.symbols + (size_t)i * SYMBOL_ROW_SIZE;
        struct variable variable;
        if (load32(row + SYMBOL_ROW_BLOCK) == block.index &&
            (row[SYMBOL_ROW_PLACE] == SYMBOL_DIRECT) == search->directly &&
            variable_of_row(&variable, block.table.section, row, dsa, tca) && add_name_if_there(&variable, search))
            return true;
    }
    return false;
}

static bool search_task(struct frame frame, uint32_t tca, const struct search *search)
{
    for (int depth = 0; frame.address && frame.dsa && depth < FRAME_LIMIT; depth++, frame = frame_of_caller(frame)) {
        struct frame_block block = frame_block(frame);
        if (block.index != SYMBOL_NO_BLOCK && search_block(block, frame.dsa, tca, search))
            return true;
    }
    VECTOR_EACH (section, &loaded_program.module.sections)
        if (search_block((struct frame_block){ symbol_table_of(section), SYMBOL_NO_BLOCK, 0 }, 0, tca, search))
            return true;
    return false;
}

static bool search_tasks(const struct search *search)
{
    if (search_task(frame_innermost(), runtime.tca, search))
        return true;
    EACH_LANE (lane)
        if (!lane->has_ended && lane->tca && lane->task != task_serial() &&
            search_task(frame_at(lane->address, lane->dsa), lane->tca, search))
            return true;
    return false;
}

bool add_variable_name(uint32_t address, struct text *name)
{
    return search_tasks(&(struct search){ address, true, name }) ||
           search_tasks(&(struct search){ address, false, name });
}

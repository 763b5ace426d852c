#include "library/conversion/item.h"

#include "base/big_endian.h"
#include "base/memory.h"

uint32_t item_current_length(const struct item *item)
{
    if (data_is_picture(&item->type))
        return data_size(&item->type, 0);
    if (!item->type.is_varying)
        return item->length;
    uint32_t current = load16(item->data);
    return MINIMUM(current, item->length);
}

struct item item_part(const struct item *item, bool imaginary)
{
    struct item part = *item;
    part.type.is_complex = false;
    if (imaginary)
        part.data += data_part_size(&item->type);
    return part;
}

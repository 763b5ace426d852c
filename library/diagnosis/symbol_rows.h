/* From a row of a symbol table to the variable that it describes. Nothing here raises a condition. */
#pragma once

#include "library/abi/linkage.h"
#include "library/conversion/convert.h"
#include "library/diagnosis/frames.h"

/* A variable or an elementary member, as it now lies in storage. */
struct variable {
    const char *name;
    int name_length;
    bool has_type, in_bits;
    struct data_type type;
    uint32_t address;
    int64_t offset;  /* from there to the first element; this and the multipliers count bits if `in_bits` */
    uint32_t length; /* of a string, in its own units; of anything else, in bytes */
    uint32_t rank;
    struct {
        int32_t lower, upper, multiplier;
    } dimensions[DIMENSION_LIMIT];
};

static inline bool variable_is_string(const struct variable *variable)
{
    return variable->has_type && variable->type.kind >= DATA_CHARACTER;
}

/* `dsa` is that of the row's block, or 0 outside any; `tca` is the task's. False if the row is damaged. */
bool variable_of_row(struct variable *variable, const struct loaded_section *section, const uint8_t *row, uint32_t dsa,
                     uint32_t tca);

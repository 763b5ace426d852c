/* The ways in which a conversion ends, with their ONCODEs. */
#pragma once

#include "library/conversion/item.h"

enum {
    ONCODE_F_FORMAT = 603,
    ONCODE_E_FORMAT = 606,
    ONCODE_B_FORMAT = 609,
    ONCODE_CHARACTER_TO_ARITHMETIC = 612,
    ONCODE_CHARACTER_TO_BIT = 615,
    ONCODE_CHARACTER_TO_PICTURE = 618,
    ONCODE_NUMERIC_P_FORMAT = 621,
    ONCODE_CHARACTER_P_FORMAT = 624,
    ONCODE_STERLING_P_FORMAT = 627,
    ONCODE_BAD_E_FORMAT = 3000,
    ONCODE_BAD_F_FORMAT = 3001,
    ONCODE_PICTURE_MISMATCH = 3006,
    ONCODE_GRAPHIC_CONVERSION = 3797,
};

#define CONVERSION_DONE ((struct conversion){ CONVERTED, 0, 0 })
#define CONVERSION_SIZE ((struct conversion){ CONVERTED_WITH_SIZE, 340, 0 })
#define CONVERSION_STRINGSIZE ((struct conversion){ CONVERTED_WITH_STRINGSIZE, 150, 0 })
#define CONVERSION_OVERFLOW ((struct conversion){ CONVERTED_WITH_OVERFLOW, 300, 0 })
#define CONVERSION_UNDERFLOW ((struct conversion){ CONVERTED_WITH_UNDERFLOW, 330, 0 })
#define CONVERSION_DATA_EXCEPTION ((struct conversion){ CONVERSION_BAD_DATA, 8097, 0 })

static inline struct conversion conversion_error(uint16_t oncode, uint32_t offset)
{
    return (struct conversion){ CONVERSION_BAD_CHARACTER, oncode, offset };
}

static inline struct conversion conversion_refused(uint16_t oncode)
{
    return (struct conversion){ CONVERSION_IMPOSSIBLE, oncode, 0 };
}

static inline bool conversion_failed(struct conversion conversion)
{
    return conversion.outcome >= CONVERSION_BAD_CHARACTER;
}

/* Of two steps of one conversion, the one to report. */
static inline struct conversion conversion_worse(struct conversion first, struct conversion second)
{
    return first.outcome == CONVERTED || conversion_failed(second) ? second : first;
}

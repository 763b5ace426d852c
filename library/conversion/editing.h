/* Numbers into and out of the fields of pictures, and the checks of such fields. */
#pragma once

#include "library/conversion/number.h"

/* Truncates. The outcome is SIZE if high-order digits are lost, or a minus that the picture has no place for. */
struct conversion picture_edit(const struct data_type *type, uint8_t *field, const struct number *number);

/* As on the mainframe, the field is not checked: a digit position gives the low half of its character, and only one
 * above 9 is refused. */
bool picture_read(const struct data_type *type, const uint8_t *field, struct number *number);

/* Whether assigning some value to the picture could have left these characters (the VALID built-in function).
 * If not, `offset` is that of the first one at fault. */
bool picture_holds(const struct data_type *type, const uint8_t *field, uint32_t *offset);

/* The check of the P format item on input: as picture_holds, but leading zeros need not be suppressed. */
bool picture_accepts(const struct data_type *type, const uint8_t *field, uint32_t *offset);

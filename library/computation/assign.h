/* Conversions at run time: those of library/conversion, with their conditions raised. CONVERSION is retried once the
 * on-unit has repaired the source. */
#pragma once

#include "library/computation/operand.h"
#include "library/conversion/format.h"

/* Raises the condition of any outcome but a bad character. */
void raise_outcome(struct conversion conversion);

void assign(const struct item *target, const struct item *source);

/* Stream input and output. `file` is the file value for ONFILE, or 0 under the STRING option. */
void assign_from_stream(const struct item *target, const struct item *source, uint32_t file);
void assign_from_field(const struct item *target, const struct data_format *format, const uint8_t *field,
                       uint32_t file);
void assign_to_field(uint8_t *field, const struct data_format *format, const struct item *source, uint32_t file);

/* On a file, each kind of CONVERSION has the next ONCODE. */
static inline unsigned conversion_oncode(unsigned kind, uint32_t file)
{
    return kind + (file != 0);
}

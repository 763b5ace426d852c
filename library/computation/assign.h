/* Conversions at run time: those of library/conversion, with their conditions raised. CONVERSION is retried once the
 * on-unit has repaired the source. */
#pragma once

#include "library/conversion/format.h"

/* The type that the DED at a guest address describes. Raises ERROR if there is none. */
struct data_type guest_data_type(uint32_t ded);

/* The item that four arguments of an entry describe (entries.h), with all its storage checked. */
struct item guest_source_item(const uint32_t *argument);
struct item guest_target_item(const uint32_t *argument);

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

/* The one path by which conditions are raised. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "library/abi/conditions.h"

struct characters {
    const uint8_t *bytes; /* EBCDIC */
    uint32_t length;
};

/* One raising of a condition. What does not apply stays zero. */
struct occurrence {
    enum condition condition;
    unsigned oncode;
    const char *detail;      /* for the message: a phrase in lower case with no full stop */
    uint32_t file;           /* the file value, which selects the on-unit of a file condition */
    const char *file_name;   /* ONFILE */
    struct characters key;   /* ONKEY */
    struct characters field; /* DATAFIELD */
    bool cannot_be_disabled;
};

enum raise_result {
    RAISE_DISABLED,
    RAISE_SYSTEM_ACTION, /* no on-unit was established, and the system action lets the program go on */
    RAISE_RETURNED,      /* an on-unit returned normally */
};

/* Does not return if the outcome is ERROR, nor if an on-unit leaves by GO TO. */
enum raise_result raise_condition(const struct occurrence *occurrence);

/* Raises a computational condition with the ONCODE of its row in the table. */
enum raise_result raise_plain(enum condition condition);

/* Raises the condition of one of the ONCODEs in entries_program.h. */
enum raise_result raise_oncode(unsigned oncode);

/* The region is full. This is ERROR, and unless an on-unit recovers, an abend. */
_Noreturn void raise_region_full(uint32_t wanted);

_Noreturn void raise_error(unsigned oncode, const char *format, ...) __attribute__((format(printf, 2, 3)));

enum { ONCODE_NO_GRAPHIC_RETRY = 3012 }; /* in the place of 3799, after the CONVERSION of a graphic */

/* Raises CONVERSION for the character at `offset`. `source` is the caller's own copy, and the on-unit may mend it.
 * `file` is the file value for ONFILE, or 0. In a line that has raised TRANSMIT, the ONCODE is the next one.
 * True: it was mended, so convert again. False: CONVERSION is disabled, and the result is undefined. */
bool raise_conversion(unsigned oncode, uint32_t file, uint8_t *source, uint32_t length, uint32_t offset);

bool condition_has_null_unit(enum condition condition); /* in force, as after ON AREA; */

/* Walking a format list: iteration factors, remote formats, and operands that are computed as they are reached. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "library/abi/entries_stream.h"
#include "library/conversion/format.h"

enum { FORMAT_NESTING_LIMIT = 64 };

struct format_item {
    enum format_code code;
    int32_t operand[3]; /* FORMAT_OMITTED where there is none */
};

struct format_cursor {
    uint32_t list; /* where to start again */
    uint32_t row, environment;
    bool fruitful; /* a data format item was met since the list last started */
    unsigned depth;
    /* A group comes back to `row` while it has iterations left; a remote list returns there. */
    struct format_nesting {
        uint32_t row, environment;
        int32_t iterations_left;
    } nesting[FORMAT_NESTING_LIMIT];
};

void format_start(struct format_cursor *cursor, uint32_t list, uint32_t environment);

/* The next data or control format item. The list starts again when it runs out. */
void format_next(struct format_cursor *cursor, struct format_item *item);

/* Any X items and then a data format item, all of constants, in consecutive rows of read-only storage. */
struct constant_items {
    int32_t blanks;
    struct format_item data_item;
    uint32_t next_row;
};

bool format_find_constant_items(uint32_t row, struct constant_items *items); /* false if none start at that row */

static inline void format_pass_data_item(struct format_cursor *cursor, uint32_t next_row)
{
    cursor->row = next_row;
    cursor->fruitful = true;
}

static inline bool format_is_data(enum format_code code)
{
    return (code >= FORMAT_A && code <= FORMAT_P) || code == FORMAT_L || code == FORMAT_G;
}

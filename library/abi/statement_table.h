/* What a compiled module tells the library about its code, so that running it costs nothing: which statement an
 * address belongs to, and which conditions are enabled there.
 *
 * A module has one read-only code section, and that starts with the header below. Every "place" is an offset from
 * the start of the section. A name is a halfword of length and that many bytes of UTF-8. */
#pragma once

#define MODULE_MAGIC 0xD7D3C9F3U /* "PLI3" in EBCDIC */

/* The version is that of all that this folder states. It goes up whenever the compiler comes to rely on something new;
 * the oldest that is loaded goes up only if something changes its meaning. */
enum { MODULE_VERSION = 1, OLDEST_MODULE_VERSION = 1 };

enum {
    MODULE_FLAG_IEEE = 0x01,  /* FLOAT is binary floating point */
    MODULE_FLAG_DUMPS = 0x02, /* every variable is current in storage whenever a dump can be taken */

    MODULE_HEADER_MAGIC = 0,
    MODULE_HEADER_VERSION = 4,    /* halfword */
    MODULE_HEADER_FLAGS = 6,      /* halfword */
    MODULE_HEADER_STATEMENTS = 8, /* place of the statement rows */
    MODULE_HEADER_STATEMENT_COUNT = 12,
    MODULE_HEADER_SYMBOLS = 16,    /* place of the symbol table (symbol_table.h), or 0 */
    MODULE_HEADER_CONTROLLED = 20, /* place of the rows for CONTROLLED parameters, or 0 */
    MODULE_HEADER_SIZE = 24,
};

/* Rows ascend by place, and each holds until the next. Code that was moved or inlined has the row of its origin. */
enum {
    STATEMENT_PLACE = 0,
    STATEMENT_LINE = 4,
    STATEMENT_NUMBER = 8,
    STATEMENT_FILE = 12,      /* place of the source file's name */
    STATEMENT_PROCEDURE = 16, /* place of the name of the nearest enclosing PROCEDURE; in a prologue, of its entry */
    STATEMENT_ENABLED = 20,   /* a word of CONDITION_BIT (conditions.h) */
    STATEMENT_CALLER = 24,    /* for inlined code, a place whose row is the statement of the call; else 0 */
    STATEMENT_ROW_SIZE = 28,
};

/* A row for each CONTROLLED parameter of each entry, and then a row of zeros. */
enum {
    CONTROLLED_ENTRY = 0,    /* place */
    CONTROLLED_POSITION = 4, /* in the argument list, from 0 */
    CONTROLLED_ROW_SIZE = 8,
};

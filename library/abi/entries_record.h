/* Entries for opening and closing files, record-oriented transmission, and sorting. entries.h explains the rows.
 *
 * READ, WRITE, REWRITE, DELETE, LOCATE and UNLOCK all take the same seven arguments, with 0 for what does not apply:
 *
 *     0  the file value
 *     1  the options that the statement has: enum record_option
 *     2  INTO, FROM: the address of the record variable.  SET, LOCATE: the address of the pointer to set
 *     3  INTO, FROM, LOCATE: the length of the variable in bytes.  IGNORE: the number of records
 *     4  KEY, KEYFROM: the address of the key, converted to characters.  KEYTO: the address of a character variable
 *     5  the length of that key or variable
 *     6  EVENT: the address of the event variable
 *
 * They return 1 if a record was transmitted or, for LOCATE, allocated; else 0. A KEYTO target that is no character
 * variable is therefore assigned from a VARYING temporary of KEY_TEMPORARY_LENGTH characters after a return of 1, and
 * LOCATE goes on to INITIAL and REFER only then. READ with none of INTO, SET and IGNORE is IGNORE(1). With EVENT, the
 * addresses of INTO and KEYTO are kept until the WAIT. The library checks that the options suit each other and the
 * file.
 */
#pragma once

enum record_option {
    RECORD_INTO = 1 << 0,
    RECORD_SET = 1 << 1, /* LOCATE always has it */
    RECORD_IGNORE = 1 << 2,
    RECORD_FROM = 1 << 3,
    RECORD_KEY = 1 << 4,
    RECORD_KEYFROM = 1 << 5,
    RECORD_KEYTO = 1 << 6,
    RECORD_EVENT = 1 << 7,
    RECORD_NOLOCK = 1 << 8,
    /* The record variable is an element VARYING string. The address is that of its length prefix, and the length is
     * that of its longest value, without the prefix. */
    RECORD_VARYING = 1 << 9,
    RECORD_VARYING_BITS = 1 << 10,  /* as well as RECORD_VARYING: the prefix counts bits */
    RECORD_KEYTO_VARYING = 1 << 11, /* the same for the KEYTO variable */
    /* The record variable is an element AREA: only its header and extent are written, and a shorter record fits. */
    RECORD_AREA = 1 << 12,
    RECORD_VARYING_GRAPHICS = 1 << 13, /* as well as RECORD_VARYING: the prefix counts pairs of bytes */
    /* The record variable is a structure that ends with an area, so a shorter record fits. The length of FROM goes only
     * as far as the area's extent. */
    RECORD_ENDS_WITH_AREA = 1 << 14,
};

enum { KEY_TEMPORARY_LENGTH = 255 };

/* Beside the bits of enum file_attribute, which options an OPEN has. */
enum {
    OPEN_HAS_TITLE = 1 << 16,
    OPEN_HAS_LINESIZE = 1 << 17,
    OPEN_HAS_PAGESIZE = 1 << 18,
    OPEN_HAS_MORE_FILES = 1 << 19
};

/* How a sort exit declares its record: the string that E15 returns, or the parameter of E35. The low half is the
 * declared length, 0 for an asterisk or where the compiler cannot tell. */
enum { SORT_EXIT_LENGTH = 0xFFFF, SORT_EXIT_VARYING = 1 << 16 };

/* clang-format off */
#define RECORD_ENTRIES(X)                                                                                              \
    /* File; attributes and OPEN_HAS_ bits; characters of TITLE; LINESIZE; PAGESIZE. One call for each file. */        \
    X(OPEN,    ".OPEN",    entry_open,    6,  ANYTHING)                                                                \
    /* File. The ENVIRONMENT options of CLOSE position tapes, and are dropped. */                                      \
    X(CLOSE,   ".CLOSE",   entry_close,   1,  ANYTHING)                                                                \
    X(READ,    ".READ",    entry_read,    7,  ANYTHING)                                                                \
    X(WRITE,   ".WRITE",   entry_write,   7,  ANYTHING)                                                                \
    X(REWRITE, ".REWRITE", entry_rewrite, 7,  ANYTHING)                                                                \
    X(DELETE,  ".DELETE",  entry_delete,  7,  ANYTHING)                                                                \
    X(LOCATE,  ".LOCATE",  entry_locate,  7,  ANYTHING)                                                                \
    X(UNLOCK,  ".UNLOCK",  entry_unlock,  7,  ANYTHING)                                                                \
    /* File. Hands the complete records of an output file to the host. */                                              \
    X(FLUSH,   ".FLUSH",   entry_flush,   1,  ANYTHING)                                                                \
    /* File. The built-in functions SAMEKEY and FILEOPEN, each 0 or 1. */                                              \
    X(SAMEKEY, ".SAMEKEY", entry_samekey, 1,  ANYTHING)                                                                \
    X(IS_OPEN, ".ISOPEN",  entry_is_open, 1,  ANYTHING)                                                                \
    /* PLISRTA-D and IHESRTA-D: characters of the SORT statement; characters of the RECORD statement; the storage     \
     * size; the address of the FIXED BINARY(31) return code; the input exit (code, environment, SORT_EXIT_ word) and  \
     * the output exit (the same), each with a code of 0 if there is none; characters that replace SORT in the         \
     * ddnames. Later arguments, the message level and the technique, are dropped. */                                  \
    X(SORT,    ".SORT",    entry_sort,    14, ANYTHING)
/* clang-format on */

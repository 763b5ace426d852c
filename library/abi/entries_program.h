/* Entries for program management, conditions and storage. entries.h explains the rows.
 *
 * A "name" argument is the address of a halfword of length and that many EBCDIC characters. A condition's qualifier
 * is a file value, a name (CONDITION and CHECK), or 0. */
#pragma once

enum { ON_SNAP = 1, ON_SYSTEM = 2 };

/* The ONCODEs that compiled code raises itself. */
enum {
    ONCODE_NO_WHEN = 3,
    ONCODE_STRINGSIZE = 150,
    ONCODE_FIXEDOVERFLOW = 310,
    ONCODE_ZERODIVIDE = 320,
    ONCODE_SIZE = 340,
    ONCODE_STRINGRANGE = 350,
    ONCODE_SUBSCRIPTRANGE = 520,
    ONCODE_ISUB_RANGE = 521,
    ONCODE_AGGREGATE_TOO_LONG = 3800,
    ONCODE_NO_GENERATION = 4002, /* ALLOCATE takes an extent from the current generation, and there is none */
    ONCODE_BAD_GO_TO = 9002,
    ONCODE_NO_RESULT = 9010,       /* END, or RETURN without a value, in a procedure that was called as a function */
    ONCODE_STRING_TOO_LONG = 9011, /* a length above STRING_LENGTH_LIMIT */
    ONCODE_BOUNDS_DIFFER = 9012,   /* the arrays of one expression do not have the same bounds */
    ONCODE_NOT_CONTROLLED = 9020,  /* the argument for a CONTROLLED parameter is not CONTROLLED */
    ONCODE_LENGTHS_DIFFER = 9021,  /* a CONTROLLED aggregate was allocated with lengths that its parameter lacks */
};

/* What LIBRARY_ON_STRING returns. */
enum on_string {
    ON_STRING_ONLOC,
    ON_STRING_ONFILE,
    ON_STRING_ONKEY,
    ON_STRING_ONSOURCE,
    ON_STRING_ONCHAR,
    ON_STRING_DATAFIELD
};

/* clang-format off */
#define PROGRAM_ENTRIES(X)                                                                                             \
    /* A block that executes ON, or a CALL with TASK, EVENT or PRIORITY, calls this as it ends by END or RETURN, and   \
     * needs a DSA of its own. */                                                                                      \
    X(BLOCK_END,           ".BLKEND",  entry_block_end,           0, ANYTHING)                                         \
    /* Label value (code, DSA): ends the blocks above that DSA and goes there. */                                      \
    X(GO_TO,               ".GOTO",    entry_go_to,               2, NO_RETURN)                                        \
    X(STOP,                ".STOP",    entry_stop,                0, NO_RETURN)                                        \
    X(EXIT,                ".EXIT",    entry_exit,                0, NO_RETURN)                                        \
    /* PLIRETC: the value. PLIRETV returns it. */                                                                      \
    X(SET_RETURN_CODE,     ".RETC",    entry_set_return_code,     1, READS)                                            \
    X(RETURN_CODE,         ".RETV",    entry_return_code,         0, ANYTHING)                                         \
    /* Characters to show; address and room of the reply (0, 0 for none); event variable or 0. A VARYING reply has     \
     * its room negated. */                                                                                            \
    X(DISPLAY,             ".DISPLAY", entry_display,             5, ANYTHING)                                         \
    /* Condition, qualifier, code address (0 for a null unit), ON_ flags. The unit is called with no arguments and     \
     * with the DSA that executed ON in R5. */                                                                         \
    X(ON,                  ".ON",      entry_on,                  4, ANYTHING)                                         \
    /* Condition, qualifier. */                                                                                        \
    X(REVERT,              ".REVERT",  entry_revert,              2, ANYTHING)                                         \
    X(SIGNAL,              ".SIGNAL",  entry_signal,              2, RAISES)                                           \
    /* When the running on-unit returns, its condition goes on to the unit of an earlier block. */                     \
    X(RESIGNAL,            ".RESIGNL", entry_resignal,            0, ANYTHING)                                         \
    /* An ONCODE_ above: raises its condition, if that is enabled. */                                                  \
    X(RAISE,               ".RAISE",   entry_raise,               1, RAISES)                                           \
    /* Name, whether it is a variable's. Raises CHECK; returns 1 if the caller is to take the system action. */        \
    X(CHECK,               ".CHECK",   entry_check,               2, RAISES)                                           \
    X(ONCODE,              ".ONCODE",  entry_oncode,              0, ANYTHING)                                         \
    /* enum on_string, and whether it is a pseudo-variable. Returns the address of a VARYING string. A                 \
     * pseudo-variable is assigned as a fixed string of that current length, before any other call. */                 \
    X(ON_STRING,           ".ONSTRNG", entry_on_string,           2, ANYTHING)                                         \
    /* Length; returns the address of that many bytes on a doubleword boundary. */                                     \
    X(ALLOCATE,            ".ALLOC",   entry_allocate,            1, ANYTHING)                                         \
    /* Address, which may lie up to 7 bytes past what ALLOCATE returned. */                                            \
    X(FREE,                ".FREE",    entry_free,                1, ANYTHING)                                         \
    /* Address of the pseudo-register, length. Pushes a generation and returns its address, which the                  \
     * pseudo-register now holds. With no generation, that holds 0. What a generation contains is the compiler's. */   \
    X(ALLOCATE_CONTROLLED, ".ALLOCC",  entry_allocate_controlled, 2, ANYTHING)                                         \
    /* Address of the pseudo-register. ALLOCATION returns the number of generations. */                                \
    X(FREE_CONTROLLED,     ".FREEC",   entry_free_controlled,     1, ANYTHING)                                         \
    X(ALLOCATION,          ".ALLOCN",  entry_allocation,          1, ANYTHING)                                         \
    /* An entry's code address, a position from 0, the argument word for a generation, the address of its              \
     * pseudo-register. Returns the latter if that parameter is CONTROLLED, and else the former. */                    \
    X(PASS_CONTROLLED,     ".PASSC",   entry_pass_controlled,     4, ANYTHING)                                         \
    /* Area, its length with the header, length wanted. Returns the address; or 0 after the normal return from an      \
     * AREA on-unit, and then the caller evaluates the area again and retries. */                                      \
    X(ALLOCATE_IN_AREA,    ".ALLOCA",  entry_allocate_in_area,    3, ANYTHING)                                         \
    /* Area, address, length. */                                                                                       \
    X(FREE_IN_AREA,        ".FREEA",   entry_free_in_area,        3, RAISES)                                           \
    /* Target area, its length with the header, source area (0 for EMPTY). */                                          \
    X(ASSIGN_AREA,         ".ASSIGNA", entry_assign_area,         3, RAISES)
/* clang-format on */

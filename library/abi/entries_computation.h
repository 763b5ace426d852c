/* Entries for conversion, arithmetic and the built-in functions. entries.h explains the rows.
 *
 * A "number" takes two arguments, the address of a DED and that of the data, and is coded arithmetic or a numeric
 * picture. "Bits" take three: an address, a bit offset that may pass 7, and a length. Positions count from 1.
 * A target may overlap its operands. */
#pragma once

/* The result's type is the compiler's to derive, and says how the operation is done.
 *   FLOAT   The operands are converted to its length, and the result is shortened as the machine would.
 *   FIXED   The operands are converted to its base. The exact result is truncated to its scale factor, and raises
 *           FIXEDOVERFLOW if its storage is too short. So ADD, MULTIPLY and DIVIDE with a precision are no different.
 */
enum arithmetic_operation {
    ARITHMETIC_ADD,
    ARITHMETIC_SUBTRACT,
    ARITHMETIC_MULTIPLY,
    ARITHMETIC_DIVIDE,
    ARITHMETIC_POWER, /* an exponent that is real and FIXED with no fraction stays an integer */
    ARITHMETIC_MOD,
    ARITHMETIC_REM,
    ARITHMETIC_MAX,
    ARITHMETIC_MIN,
    ARITHMETIC_ROUND, /* the right operand is the number of places */
    ARITHMETIC_ATAN,  /* ATAN(left, right) */
    ARITHMETIC_ATAND,
    ARITHMETIC_OPERATION_COUNT
};

enum arithmetic_function {
    FUNCTION_NEGATE,
    FUNCTION_ABS,
    FUNCTION_SIGN,
    FUNCTION_FLOOR,
    FUNCTION_CEIL,
    FUNCTION_TRUNC,
    FUNCTION_CONJG,
    FUNCTION_COUNT
};

/* The mathematical built-in functions of one argument: the name, and whether the argument may be complex. */
/* clang-format off */
#define MATHEMATICAL_FUNCTIONS(X)                                                                       \
    X(SQRT, true)  X(EXP, true)   X(LOG, true)   X(LOG2, false) X(LOG10, false)                         \
    X(SIN, true)   X(COS, true)   X(TAN, true)   X(SIND, false) X(COSD, false)  X(TAND, false)          \
    X(ASIN, false) X(ACOS, false) X(ATAN, true)  X(ATAND, false)                                        \
    X(SINH, true)  X(COSH, true)  X(TANH, true)  X(ATANH, true)                                         \
    X(ERF, false)  X(ERFC, false) X(GAMMA, false) X(LOGGAMMA, false) X(COTAN, false) X(COTAND, false)
/* clang-format on */

#define MATHEMATICAL_ENUMERATOR(name, ...) MATHEMATICAL_##name,
enum mathematical_function { MATHEMATICAL_FUNCTIONS(MATHEMATICAL_ENUMERATOR) MATHEMATICAL_COUNT };

/* BOOL's third argument as a number. Its bits, from the left, are the results for 00, 01, 10 and 11. */
enum { BOOL_AND = 0x1, BOOL_EXCLUSIVE_OR = 0x6, BOOL_OR = 0x7, BOOL_NOT_LEFT = 0xC };

enum justification { JUSTIFY_LEFT, JUSTIFY_RIGHT, JUSTIFY_CENTER_LEFT, JUSTIFY_CENTER_RIGHT };

enum {
    DATE_LENGTH = 6,
    TIME_LENGTH = 9,
    DATETIME_LENGTH = 17,
    DEFAULT_CENTURY_WINDOW = 1950,
    SECONDS_IN_A_DAY = 86400, /* DAYSTOSECS and SECSTODAYS only multiply and divide by it */
};

/* clang-format off */
#define COMPUTATION_ENTRIES(X)                                                                                         \
    /* Target item, source item. */                                                                                    \
    X(ASSIGN,         ".ASSIGN",  entry_assign,         8, RAISES)                                                     \
    /* Item, a picture or FIXED DECIMAL. Returns 1 or 0. */                                                            \
    X(VALID,          ".VALID",   entry_valid,          4, READS)                                                      \
    /* enum arithmetic_operation, result number, left number, right number. */                                         \
    X(ARITHMETIC,     ".ARITH",   entry_arithmetic,     7, RAISES)                                                     \
    /* enum arithmetic_function, result number, operand number. */                                                     \
    X(FUNCTION,       ".ARITHF",  entry_function,       5, RAISES)                                                     \
    /* enum mathematical_function, result number (FLOAT), operand number. */                                           \
    X(MATHEMATICAL,   ".MATH",    entry_mathematical,   5, RAISES)                                                     \
    /* Left number, right number. Returns -1, 0 or 1; complex values that differ give 1. */                            \
    X(COMPARE,        ".COMPARE", entry_compare,        4, RAISES)                                                     \
    /* Result number (FLOAT), whether there is a seed, the seed. */                                                    \
    X(RANDOM,         ".RANDOM",  entry_random,         4, ANYTHING)                                                   \
                                                                                                                       \
    /* Target bits, source bits. COPY cuts or pads with zeros, REPEAT fills the target with copies. */                 \
    X(BIT_COPY,       ".BCOPY",   entry_bit_copy,       6, WRITES)                                                     \
    X(BIT_REPEAT,     ".BREPEAT", entry_bit_repeat,     6, WRITES)                                                     \
    X(BIT_REVERSE,    ".BREVERS", entry_bit_reverse,    6, WRITES)                                                     \
    /* BOOL_ table, target bits, left bits, right bits. The operands are cut or padded to the target's length. */      \
    X(BIT_BOOL,       ".BBOOL",   entry_bit_bool,      10, WRITES)                                                     \
    /* Bits, bits. Returns -1, 0 or 1. */                                                                              \
    X(BIT_COMPARE,    ".BCOMP",   entry_bit_compare,    6, READS)                                                      \
    /* Bits. ANY returns 1 if some bit is 1, ALL if none is 0. */                                                      \
    X(BIT_ANY,        ".BANY",    entry_bit_any,        3, READS)                                                      \
    X(BIT_ALL,        ".BALL",    entry_bit_all,        3, READS)                                                      \
    /* Bits to search, bits, starting position. */                                                                     \
    X(BIT_INDEX,      ".BINDEX",  entry_bit_index,      7, READS)                                                      \
    X(BIT_VERIFY,     ".BVERIFY", entry_bit_verify,     7, READS)                                                      \
    /* Bits to search, bits. */                                                                                        \
    X(BIT_TALLY,      ".BTALLY",  entry_bit_tally,      6, READS)                                                      \
                                                                                                                       \
    /* Characters to search, characters, starting position: where the program gives none, 1, or the length for the    \
     * two that go from the right. A position outside the string gives 0. */                                           \
    X(INDEX,          ".INDEX",   entry_index,          5, READS)                                                      \
    X(VERIFY,         ".VERIFY",  entry_verify,         5, READS)                                                      \
    X(SEARCH,         ".SEARCH",  entry_search,         5, READS)                                                      \
    X(VERIFYR,        ".VERIFYR", entry_verifyr,        5, READS)                                                      \
    X(SEARCHR,        ".SEARCHR", entry_searchr,        5, READS)                                                      \
    /* Characters to search, characters. */                                                                            \
    X(TALLY,          ".TALLY",   entry_tally,          4, READS)                                                      \
    /* Characters; characters to drop on the left, and on the right (address 0 for a blank). Returns what is kept:    \
     * its offset in the high halfword and its length in the low one. */                                               \
    X(TRIM,           ".TRIM",    entry_trim,           6, READS)                                                      \
    /* Target address, source characters, replacement characters, position characters (address 0 for all 256). */     \
    X(TRANSLATE,      ".TRANSL",  entry_translate,      7, WRITES)                                                     \
    /* Target characters, source characters: fills the target with copies (REPEAT, COPY). */                           \
    X(REPEAT,         ".REPEAT",  entry_repeat,         4, WRITES)                                                     \
    /* enum justification, target characters, source characters, the padding byte. */                                  \
    X(JUSTIFY,        ".JUSTIFY", entry_justify,        6, WRITES)                                                     \
    /* Target address, source characters. The target of HEX is twice as long. */                                       \
    X(REVERSE,        ".REVERSE", entry_reverse,        3, WRITES)                                                     \
    X(UPPERCASE,      ".UPPER",   entry_uppercase,      3, WRITES)                                                     \
    X(LOWERCASE,      ".LOWER",   entry_lowercase,      3, WRITES)                                                     \
    X(HEX,            ".HEX",     entry_hex,            3, WRITES)                                                     \
                                                                                                                       \
    /* The bytes of the graphics to search, as characters, and those of the graphics to find. */                       \
    X(GRAPHIC_INDEX,  ".GINDEX",  entry_graphic_index,  4, READS)                                                      \
    /* Target item, mixed characters. MPSTR then takes the characters of its rules. */                                 \
    X(GRAPHIC,        ".GRAPHIC", entry_graphic,        6, RAISES)                                                     \
    X(ASSIGN_MIXED,   ".MIXED",   entry_assign_mixed,   6, RAISES)                                                     \
    X(MPSTR,          ".MPSTR",   entry_mpstr,          8, RAISES)                                                     \
    /* Target item of characters, item of graphics. */                                                                 \
    X(GRAPHICS_TO_MIXED, ".GCHAR", entry_graphics_to_mixed, 8, RAISES)                                                 \
                                                                                                                       \
    /* Target address. */                                                                                              \
    X(DATE,           ".DATE",    entry_date,           1, ANYTHING)                                                   \
    X(TIME,           ".TIME",    entry_time,           1, ANYTHING)                                                   \
    /* Target address, pattern. A pattern is characters, with address 0 for YYYYMMDDHHMISS999; a date is as long as   \
     * its pattern. A window is the first of the hundred years that YY can mean, or if not above 0, an offset from    \
     * this year. */                                                                                                   \
    X(DATETIME,       ".DATETIM", entry_datetime,       3, ANYTHING)                                                   \
    /* Date characters (address 0 for now), pattern, window. DAYS returns the Lilian day, VALIDDATE 1 or 0. */         \
    X(DAYS,           ".DAYS",    entry_days,           5, ANYTHING)                                                   \
    X(VALIDDATE,      ".VALDATE", entry_validdate,      5, RAISES)                                                     \
    /* Result number, then as DAYS. */                                                                                 \
    X(SECS,           ".SECS",    entry_secs,           7, ANYTHING)                                                   \
    /* Target address, Lilian day, pattern, window. */                                                                 \
    X(DAYSTODATE,     ".DAYDATE", entry_daystodate,     5, RAISES)                                                     \
    /* Target address, number of Lilian seconds, pattern, window. */                                                   \
    X(SECSTODATE,     ".SECDATE", entry_secstodate,     6, RAISES)                                                     \
    /* Target address, its pattern, date characters, their pattern, window. */                                         \
    X(REPATTERN,      ".REPATRN", entry_repattern,      8, RAISES)                                                     \
    /* Lilian day. Returns 1 for Sunday to 7 for Saturday. */                                                          \
    X(WEEKDAY,        ".WEEKDAY", entry_weekday,        1, RAISES)                                                    \
                                                                                                                       \
    /* The bytes of a GRAPHIC string, as characters. Raises CONVERSION if one is a shift code. */                      \
    X(CHECK_GRAPHICS, ".GCHECK",  entry_check_graphics, 2, RAISES)
/* clang-format on */

/* The computational data types, their storage, and the data element descriptors (DEDs) that name them to the library.
 *
 * A DED has OS PL/I Version 2's layout: a byte of type and a byte of flags, then
 *   for FLOAT              the precision;
 *   for FIXED              the precision, and the scale factor + 128;
 *   for a numeric picture  the same two, the number of codes, the field length, two reserved bytes, and the codes;
 *   for a string picture   a halfword of field length, the same again, and the codes.
 * It needs no alignment. The length of a string is not part of its type. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum data_kind {
    DATA_FIXED_BINARY,
    DATA_FIXED_DECIMAL,
    DATA_FLOAT_BINARY,
    DATA_FLOAT_DECIMAL,
    DATA_FIXED_PICTURE, /* sterling too, which counts in pence */
    DATA_FLOAT_PICTURE,
    DATA_CHARACTER_PICTURE,
    DATA_CHARACTER,
    DATA_BIT,
    DATA_GRAPHIC,
};

/* The greatest precisions. An expression keeps to the first of a pair unless one of its operands is longer. */
enum {
    FIXED_BINARY_USUAL = 31,
    FIXED_BINARY_LIMIT = 63, /* one more if UNSIGNED */
    FIXED_DECIMAL_USUAL = 15,
    FIXED_DECIMAL_LIMIT = 31,
    FLOAT_BINARY_SHORT = 21,
    FLOAT_BINARY_LONG = 53,
    FLOAT_BINARY_LIMIT = 109,
    FLOAT_DECIMAL_SHORT = 6,
    FLOAT_DECIMAL_LONG = 16,
    FLOAT_DECIMAL_LIMIT = 33,
    SCALE_LOWEST = -128,
    SCALE_HIGHEST = 127,
    NUMERIC_PICTURE_LIMIT = 255, /* codes, and characters in the field */
};

/* A picture in internal form has a code for each of its characters, with repetition factors expanded, the scaling
 * factor taken out, and the meaning of each sign settled.
 *
 *    code                 digits  characters */
/* clang-format off */
#define PICTURE_CODES(X)                                                                       \
    X(DIGIT,               1, 1) /* 9 */                                                       \
    X(BLANK_ZERO,          1, 1) /* Y */                                                       \
    X(SUPPRESSED,          1, 1) /* Z */                                                       \
    X(ASTERISK,            1, 1)                                                               \
    X(OVERPUNCH,           1, 1) /* T */                                                       \
    X(OVERPUNCH_PLUS,      1, 1) /* I */                                                       \
    X(OVERPUNCH_MINUS,     1, 1) /* R */                                                       \
    X(DRIFTING_DIGIT,      1, 1) /* each symbol of a drifting string but the first */          \
    X(DRIFTING_SIGN,       0, 1) /* the first symbol of a drifting string */                   \
    X(DRIFTING_PLUS,       0, 1)                                                               \
    X(DRIFTING_MINUS,      0, 1)                                                               \
    X(DRIFTING_CURRENCY,   0, 1)                                                               \
    X(SIGN,                0, 1) /* S */                                                       \
    X(PLUS,                0, 1)                                                               \
    X(MINUS,               0, 1)                                                               \
    X(CURRENCY,            0, 1)                                                               \
    X(CREDIT,              0, 2) /* CR */                                                      \
    X(DEBIT,               0, 2) /* DB */                                                      \
    X(COMMA,               0, 1)                                                               \
    X(PERIOD,              0, 1)                                                               \
    X(SLASH,               0, 1)                                                               \
    X(BLANK,               0, 1) /* B */                                                       \
    X(POINT,               0, 0) /* V */                                                       \
    X(EXPONENT,            0, 1) /* E */                                                       \
    X(HIDDEN_EXPONENT,     0, 0) /* K */                                                       \
    X(STERLING,            0, 0) /* G */                                                       \
    X(NEXT_UNIT,           0, 0) /* M */                                                       \
    X(BSI_SHILLINGS,       1, 1) /* 8 */                                                       \
    X(BSI_PENCE,           1, 1) /* 7 */                                                       \
    X(IBM_PENCE,           1, 1) /* 6 */                                                       \
    X(PENCE_MARK,          0, 1) /* P */                                                       \
    X(SHILLINGS_MARK,      0, 1) /* H */                                                       \
    X(ANY_CHARACTER,       0, 1) /* X */                                                       \
    X(LETTER_OR_BLANK,     0, 1) /* A */                                                       \
    X(DIGIT_OR_BLANK,      0, 1) /* 9 in a string picture */
/* clang-format on */

#define PICTURE_ENUMERATOR(name, ...) PICTURE_##name,
enum picture_code { PICTURE_CODES(PICTURE_ENUMERATOR) PICTURE_CODE_COUNT };

struct picture_code_facts {
    uint8_t digits, characters;
};

extern const struct picture_code_facts picture_code_table[PICTURE_CODE_COUNT];

/* Fields that do not apply to the kind are zero. */
struct data_type {
    enum data_kind kind;
    uint8_t precision; /* in the digits of its base */
    int16_t scale;
    bool is_complex;  /* two parts, the real one first */
    bool is_unsigned; /* FIXED BINARY */
    bool is_ieee;     /* FLOAT; on any other kind, that FLOAT values derived from it are */
    bool is_varying;  /* a halfword of current length comes first */

    uint16_t field_length; /* the characters in a picture's value, or in each of its parts */
    uint16_t code_count;
    const uint8_t *codes; /* enum picture_code; not owned */
};

static inline bool data_is_fixed(const struct data_type *type)
{
    return type->kind == DATA_FIXED_BINARY || type->kind == DATA_FIXED_DECIMAL || type->kind == DATA_FIXED_PICTURE;
}

static inline bool data_is_float(const struct data_type *type)
{
    return type->kind == DATA_FLOAT_BINARY || type->kind == DATA_FLOAT_DECIMAL || type->kind == DATA_FLOAT_PICTURE;
}

static inline bool data_is_binary(const struct data_type *type)
{
    return type->kind == DATA_FIXED_BINARY || type->kind == DATA_FLOAT_BINARY;
}

static inline bool data_is_coded(const struct data_type *type)
{
    return type->kind <= DATA_FLOAT_DECIMAL;
}

static inline bool data_is_coded_float(const struct data_type *type)
{
    return type->kind == DATA_FLOAT_BINARY || type->kind == DATA_FLOAT_DECIMAL;
}

/* Coded arithmetic, or a numeric picture. */
static inline bool data_is_arithmetic(const struct data_type *type)
{
    return type->kind <= DATA_FLOAT_PICTURE;
}

static inline bool data_is_picture(const struct data_type *type)
{
    return type->kind >= DATA_FIXED_PICTURE && type->kind <= DATA_CHARACTER_PICTURE;
}

/* The bytes in a real arithmetic value or a picture, or in one part of a complex one; 0 for a string.
 * FIXED BINARY takes 2, 4 or 8 bytes, and 1 if it is UNSIGNED with at most 8 digits. FLOAT takes 4, 8 or 16. */
static inline uint32_t data_part_size(const struct data_type *type)
{
    int precision = type->precision, bits = precision + !type->is_unsigned;
    switch (type->kind) {
    case DATA_FIXED_BINARY: return bits <= 8 && type->is_unsigned ? 1 : bits <= 16 ? 2 : bits <= 32 ? 4 : 8;
    case DATA_FIXED_DECIMAL: return type->precision / 2U + 1;
    case DATA_FLOAT_BINARY: return precision <= FLOAT_BINARY_SHORT ? 4 : precision <= FLOAT_BINARY_LONG ? 8 : 16;
    case DATA_FLOAT_DECIMAL: return precision <= FLOAT_DECIMAL_SHORT ? 4 : precision <= FLOAT_DECIMAL_LONG ? 8 : 16;
    default: return type->field_length;
    }
}

/* The bytes in a value, with any length prefix. `length` is that of a string, in its own units; bits round up. */
static inline uint32_t data_size(const struct data_type *type, uint32_t length)
{
    uint32_t prefix = type->is_varying ? 2 : 0;
    switch (type->kind) {
    case DATA_CHARACTER: return prefix + length;
    case DATA_BIT: return prefix + (length + 7) / 8;
    case DATA_GRAPHIC: return prefix + 2 * length;
    default: return data_part_size(type) << type->is_complex;
    }
}

/* The boundary of ALIGNED data, in bytes. */
uint32_t data_alignment(const struct data_type *type);

bool data_types_equal(const struct data_type *a, const struct data_type *b);

size_t ded_size(const struct data_type *type);
void ded_encode(const struct data_type *type, uint8_t *ded);

/* Reads at most `available` untrusted bytes. Whatever it accepts is safe to convert with. A picture's codes stay
 * where they are, in the DED. */
bool ded_decode(const uint8_t *ded, size_t available, struct data_type *type);

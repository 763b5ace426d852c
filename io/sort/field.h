/* The fields that control statements name, and the records that they lie in. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "io/dcb.h"

/* clang-format off */
/*    name the longest, as a control field and as a number */
#define SORT_FORMATS(X)                                                      \
    X(CH,  4092, 0)  /* characters, in EBCDIC order */                       \
    X(AC,  4092, 0)  /* characters, in ASCII order */                        \
    X(AQ,  4092, 0)  /* characters, in the order of ALTSEQ */                \
    X(SS,  0,    0)  /* characters that are searched for a substring */      \
    X(BI,  4092, 8)  /* unsigned binary */                                   \
    X(FI,  256,  8)  /* two's complement */                                  \
    X(PD,  32,   16) /* packed decimal */                                    \
    X(ZD,  32,   31) /* zoned decimal */                                     \
    X(CLO, 31,   31) /* zoned decimal, with the sign over the first digit */ \
    X(FL,  256,  0)  /* normalized floating point */                         \
    X(FS,  32,   32) /* digits, after a sign that may float */               \
    X(UFF, 44,   44) /* digits among other characters */                     \
    X(SFF, 44,   44) /* the same, negative with a minus or a parenthesis */
/* clang-format on */

#define SORT_FORMAT_ENUMERATOR(name, ...) SORT_##name,
enum sort_format { SORT_UNSTATED, SORT_FORMATS(SORT_FORMAT_ENUMERATOR) SORT_FORMAT_COUNT };

extern const struct sort_format_facts {
    const char *name;
    uint32_t longest_key, longest_number;
} sort_formats[SORT_FORMAT_COUNT];

struct sort_field {
    uint32_t position; /* from 1; a V record starts with its descriptor word */
    uint32_t length;
    enum sort_format format;
    bool descending;
    uint8_t bits_before, bits_after; /* of a BI control field: what it leaves out of its first and its last byte */
};

/* A record in a buffer that reaches the end of any field. The first fault that a field meets is kept here. */
struct image {
    uint32_t length; /* with the descriptor word of a V record */
    enum shortage { SHORT_IS_FAULT, SHORT_IS_BLANKS, SHORT_IS_ZEROS, SHORT_COMPARES_FALSE } shortage;
    const char *fault;
    uint32_t fault_position;
    uint8_t bytes[RECORD_LENGTH_LIMIT + DESCRIPTOR_WORD_SIZE];
};

__extension__ typedef __int128 sort_number;

enum { SORT_DIGIT_LIMIT = 31 };

static inline uint32_t field_end(const struct sort_field *field)
{
    return field->position - 1 + field->length;
}

static inline bool field_is_number(const struct sort_field *field)
{
    return field->length <= sort_formats[field->format].longest_number;
}

void image_note_fault(struct image *image, uint32_t position, const char *fault);
void image_fill_out(struct image *image, const struct sort_field *field);

static inline uint8_t *field_bytes(struct image *image, const struct sort_field *field)
{
    if (field_end(field) > image->length)
        image_fill_out(image, field);
    return image->bytes + field->position - 1;
}

bool decimal_sign_is_minus(unsigned code);
sort_number field_value(struct image *image, const struct sort_field *field);
unsigned field_digits(const struct sort_field *field); /* of its greatest value */

/* Stores a value as BI, FI, PD, ZD or FS. False if it has been cut on the left. */
bool field_store(uint8_t *bytes, uint32_t length, enum sort_format format, sort_number value);

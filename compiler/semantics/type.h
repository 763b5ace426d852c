/* The types of scalar data. Dimensions, members and adjustable extents belong to a variable's shape (symbol.h). */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"
#include "library/abi/ded.h"

enum type_kind {
    TYPE_NONE,    /* no value; while checking, also what has been reported as wrong */
    TYPE_FIXED,   /* binary: 1, 2, 4 or 8 bytes; decimal: packed, digits / 2 + 1 bytes */
    TYPE_FLOAT,   /* 4, 8 or 16 bytes */
    TYPE_PICTURE, /* numeric or character: `length` characters */
    TYPE_CHARACTER,
    TYPE_GRAPHIC, /* its lengths count graphics, of two bytes each */
    TYPE_BIT,
    TYPE_POINTER, /* a word */
    TYPE_OFFSET,  /* a word; NULL_POINTER when null */
    TYPE_FILE,    /* a word: the address of a DCLCB */
    TYPE_ENTRY,   /* two words, as in linkage.h */
    TYPE_LABEL,   /* two words; a FORMAT value has this type too */
    TYPE_AREA,    /* `length` bytes after the header */
    TYPE_TASK,
    TYPE_EVENT,
    TYPE_STORAGE, /* plain bytes, any number of them: a whole aggregate */
};

enum { LENGTH_UNKNOWN = -1, LENGTH_PREFIX_SIZE = 2 /* the halfword before a VARYING string */ };

struct precision {
    int digits, scale;
};

/* Small enough to pass and copy by value. Every expression holds one, so its size tells on the compiler's memory. */
struct type {
    enum type_kind kind;

    /* ALIGNED. Bit strings aside, this decides only where a variable lies; see `struct reference` for bits. */
    bool is_aligned;

    /* FIXED, FLOAT and numeric PICTURE. A complex value is its real part, then its imaginary part. */
    bool is_binary, is_complex, is_unsigned;
    struct precision precision;

    /* Strings, pictures, areas and storage. A string that is not varying has exactly `length` characters or bits, and
     * a varying one at most that many; LENGTH_UNKNOWN if that is only known at run time. */
    bool is_varying;
    int32_t length;

    /* The kind says which of these there is. All but the picture are the checker's own. */
    union {
        struct {
            const struct data_type *picture;
            const char *picture_text; /* as written */
        };
        const struct signature *signature; /* ENTRY */
        const struct area_binding *area;   /* OFFSET; or NULL */
        struct symbol *handled;            /* POINTER: the typed structure of a HANDLE, or NULL */
        const struct ordinal *ordinal;     /* FIXED: the ORDINAL that it stands for, or NULL */
    };
};

extern const struct type type_none, type_fullword, type_halfword, type_boolean, type_pointer;

struct type type_fixed(bool is_binary, int digits, int scale);
struct type type_float(bool is_binary, int digits);
struct type type_string(enum type_kind kind, int32_t length, bool is_varying);
struct type type_of_kind(enum type_kind kind);

bool type_is_arithmetic(struct type type); /* FIXED, FLOAT or a numeric picture */
bool type_is_string(struct type type);     /* CHARACTER, GRAPHIC or BIT */
bool type_is_computational(struct type type);
bool type_is_locator(struct type type);
bool type_is_ordinal(struct type type);
bool type_has_length(struct type type);  /* a string or an area: one of its extents is its length */
bool type_is_stateful(struct type type); /* AREA, TASK or EVENT, which a copy of its bytes does not assign */
bool type_is_integer(struct type type);  /* real FIXED BINARY with no scale factor */

/* Bytes of storage, with a varying string's prefix and an area's header; a bit string is rounded up to whole bytes.
 * The length must be known. */
int32_t type_size(struct type type);
int32_t type_part_size(struct type type); /* FIXED or FLOAT: of one part if complex */
int32_t type_alignment(struct type type); /* in bytes, were it ALIGNED */
int32_t type_unit(struct type type);      /* not BIT: the bytes for each unit of its length */
int32_t type_length_limit(enum type_kind string);

/* Whether the two are stored alike and mean the same. Alignment does not count. */
bool type_equal(struct type left, struct type right);

/* A computational type as the library knows it, and back. */
struct data_type type_to_data(struct type type, bool is_ieee);
struct type type_from_data(const struct data_type *data); /* coded arithmetic only */

/* As a declaration would say it. */
const char *type_text(struct arena *arena, struct type type);

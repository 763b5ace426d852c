/* The attributes of a data set, as in a data control block. Plain data: it may be copied into shared memory.
 * A field of zero is not stated. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/problem.h"

/* The numbers stand in data set headers, so a new one goes at the end. */
/*    name         as users spell it */
#define ORGANIZATIONS(X)          \
    X(CONSECUTIVE, "consecutive") \
    X(INDEXED, "indexed")         \
    X(REGIONAL_1, "regional1")    \
    X(REGIONAL_2, "regional2")    \
    X(REGIONAL_3, "regional3")    \
    X(KSDS, "ksds")               \
    X(ESDS, "esds")               \
    X(RRDS, "rrds")               \
    X(PATH, "path")

#define ORGANIZATION_ENUMERATOR(name, spelling) ORGANIZATION_##name,
enum organization { ORGANIZATION_UNSTATED, ORGANIZATIONS(ORGANIZATION_ENUMERATOR) ORGANIZATION_COUNT };

/* How the records of a CONSECUTIVE data set lie in its host file. */
#define DATA_FORMATS(X)                                                                    \
    X(TEXT, "text")       /* lines of text; carriage control is rendered */                \
    X(ASA, "asa")         /* lines of text that keep the control character in column 1 */  \
    X(BINARY, "binary")   /* the records' own bytes, V and U records each behind an RDW */ \
    X(BLOCKED, "blocked") /* the same, and V records are in blocks behind BDWs */          \
    X(BYTES, "bytes")     /* fixed-length records of Latin-1 characters, with nothing between */

#define DATA_FORMAT_ENUMERATOR(name, spelling) FORMAT_##name,
enum data_format { FORMAT_UNSTATED, DATA_FORMATS(DATA_FORMAT_ENUMERATOR) DATA_FORMAT_COUNT };

/* The letters of RECFM. */
enum {
    RECFM_F = 0x01,
    RECFM_V = 0x02,
    RECFM_U = 0x04,
    RECFM_KIND = RECFM_F | RECFM_V | RECFM_U,
    RECFM_BLOCKED = 0x08,
    RECFM_SPANNED = 0x10, /* with F: standard blocks */
    RECFM_ASA = 0x20,
    RECFM_MACHINE = 0x40, /* machine control characters */
};

enum {
    DESCRIPTOR_WORD_SIZE = 4,
    BLOCK_SIZE_LIMIT = 32760,
    RECORD_LENGTH_LIMIT = 32767,
    SPANNED_LENGTH_LIMIT = 0xFFFFFF,
    KEY_LENGTH_LIMIT = 255,
    REGION_LIMIT = 16777215, /* the highest region number */
    NCP_LIMIT = 255,
    BUFFER_SPACE_LIMIT = 1 << 30,
    CHARACTER_SET_NAME_SIZE = 16,
    DUMMY_MARK = 0xFF, /* the first byte of a dummy record, or of its key */
};

struct dcb {
    enum organization organization;
    enum data_format format;
    unsigned recfm;
    uint32_t lrecl; /* of V records, with the RDW; but in VSAM, without */
    uint32_t blksize;
    uint32_t key_length;
    uint32_t key_position; /* RKP plus one, so that 0 is not stated */
    uint32_t regions;      /* SPACE, of a REGIONAL data set */
    uint32_t limct;
    uint32_t ncp;
    uint32_t buffer_space;                  /* BUFSP, of a keyed data set */
    bool delete_option;                     /* OPTCD=L */
    bool graphic;                           /* records are mixed strings, so text may hold what only a graphic can */
    char codepage[CHARACTER_SET_NAME_SIZE]; /* of the characters in the records */
    char encoding[CHARACTER_SET_NAME_SIZE]; /* of text in the host file, where that is not UTF-8 */
};

/* Sets the attribute `key` (format, dsorg, recfm, lrecl, blksize, keylen, rkp, space, limct, ncp, bufsp, optcd,
 * codepage, encoding) from its spelling in JCL. Letter case does not matter. */
bool dcb_set(struct dcb *dcb, const char *key, const char *value, struct problem *problem);

/* Gives `dcb` each attribute that it lacks and `other` states. */
void dcb_complete(struct dcb *dcb, const struct dcb *other);

/* Writes the stated attributes as "key=value,key=value", which dcb_parse reads back. Returns `text`. */
enum { DCB_TEXT_SIZE = 256 };
char *dcb_spell(const struct dcb *dcb, char text[DCB_TEXT_SIZE]);
bool dcb_parse(struct dcb *dcb, const char *text, struct problem *problem);

const char *organization_name(enum organization organization);
bool organization_is_vsam(enum organization organization);
bool organization_is_regional(enum organization organization);

bool data_format_is_text(enum data_format format); /* is it made of lines? */

/* The most data that one record holds, or 0 if the attributes do not say. */
uint32_t dcb_record_room(const struct dcb *dcb);

/* What a file constant declares, read from its DCLCB. */
#pragma once

#include "io/dcb.h"
#include "library/file/file.h"

struct environment {
    struct dcb dcb;
    uint32_t keyloc;
    bool vsam, teleprocessing;
    bool genkey, scalarvarying, backwards, reuse;
    bool internal;         /* CALL/360's: the stream holds values, not characters */
    char logical_unit[8];  /* of DOS's MEDIUM, or empty */
    const char *invalid;   /* an option whose value cannot be, or NULL */
    int32_t highest_valid; /* of that option */
};

struct declaration {
    uint32_t value;
    char name[FILE_NAME_SIZE];
    unsigned attributes;
    struct environment environment;
};

/* Raises ERROR if the value is no file. */
void declaration_read(uint32_t value, struct declaration *declaration);

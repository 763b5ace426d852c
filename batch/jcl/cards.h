/* From cards to JCL statements: fields, continuations, sequence numbers and in-stream data. */
#pragma once

#include "compiler/source/diagnostics.h"

struct jcl_statement {
    struct position position;
    const char *name; /* empty if there is none */
    const char *operation;
    const char *operands; /* of all its cards, in capitals outside quotes; of IF, what precedes THEN */
    const char *data;     /* in-stream, as lines of UTF-8; NULL for none */
    uint32_t data_line;   /* the number of its first line */
};

typedef VECTOR(struct jcl_statement) jcl_statements;

/* Reads up to the null statement or the end. Comments and JES cards are left out. */
jcl_statements jcl_read_statements(struct arena *arena, struct diagnostics *diagnostics, const char *path,
                                   const void *bytes, size_t length);

enum { JCL_NAME_LIMIT = 8 };

/* One to eight letters, digits and national characters, not starting with a digit. */
bool jcl_is_name(const char *text, size_t length);
size_t jcl_name_length(const char *text); /* how many such characters it starts with */

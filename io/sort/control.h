/* The control statements of the sort program. */
#pragma once

#include "io/sort/reformat.h"

enum { SORT_FIELD_LIMIT = 64, SORT_KEY_LIMIT = 4092 };

/* An OUTFIL statement. */
struct outfil {
    VECTOR(const char *) names; /* a ddname; or after an asterisk, what follows the sort's prefix in one */
    const struct selection *selection;
    bool saves;           /* it takes what no other has */
    uint32_t first, last; /* STARTREC and ENDREC, or 0 */
    unsigned recfm;       /* that VTOF or FTOV converts to, or 0 */
    struct reformat reformat;
    layouts header, trailer; /* HEADER1 and TRAILER1 */
    bool removes_control;    /* REMOVECC */
    bool omits_detail;       /* NODETAIL */
};

/* Records with equal keys always keep their order, so EQUALS changes nothing. A zeroed one has seen no statement. */
struct sort_control {
    struct arena arena;
    bool has_order; /* fields, or COPY */
    bool merges;
    unsigned field_count;
    struct sort_field fields[SORT_FIELD_LIMIT];
    uint8_t alternate_shift[256];     /* ALTSEQ: what is added to each character of an AQ field */
    uint32_t skip, stop_after;        /* SKIPREC and STOPAFT */
    bool pads_keys, pads_comparisons; /* VLSHRT and VLSCMP */
    unsigned recfm;                   /* RECFM_F or RECFM_V, by RECORD TYPE */
    uint32_t length;                  /* with the descriptor word of a V record */

    const struct selection *selection;
    struct reformat inrec, outrec;
    bool sums;
    VECTOR(struct sort_field) summed;
    VECTOR(struct outfil) outfils;
};

/* Takes statements, each a name, blanks, and operands with no blanks outside quotes. What follows them on their line is
 * a comment, unless they end with a comma or a colon: then they go on on the next line, or after the blanks of the
 * last. A word in column 1 that is not a statement's name is a label, and an asterisk there starts a comment. The text
 * has no sequence numbers. */
bool sort_control_parse(struct sort_control *control, const char *text, struct problem *problem);

bool sort_control_makes_binary_data(const struct sort_control *control);

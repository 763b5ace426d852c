/* The conditions that are being handled, innermost first: what ONCODE and its kin report. */
#pragma once

#include "library/checkpoint/image.h"
#include "library/condition/raise.h"

struct on_context {
    struct on_context *outer;
    struct occurrence occurrence;
    uint32_t qualifier; /* selects the on-unit: a file value, or the name of CONDITION or CHECK */
    bool signalled;
    bool is_error;    /* it is ERROR, or has led to that */
    bool abends;      /* unless an on-unit recovers */
    uint32_t address; /* of the instruction after the cause */
    uint32_t dsa;     /* of the block that it is in */

    /* CONVERSION */
    uint8_t *source;
    uint32_t source_length, bad_offset;
    bool mended;
};

void on_context_begin_task(void);
void on_context_enter(struct on_context *context);
void on_context_leave(void);
const struct on_context *on_context_current(void); /* or NULL */
bool on_context_is_error(void);                    /* is ERROR being handled? */

void on_context_transfer(struct image *image); /* while none is being handled */

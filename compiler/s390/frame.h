/* The layout of DSAs:
 *
 *     header | work area | argument list | slots | variables, smallest first | more slots
 *
 * Slots hold the virtual registers that get no real one. Variables are placed before registers are allocated, since
 * nested procedures address them too; so room for slots is set aside only where large variables would push them out of
 * a displacement's reach. */
#pragma once

#include "base/problem.h"
#include "compiler/ir/ir.h"
#include "library/abi/linkage.h"

/* The work area belongs to one IR instruction at a time. */
enum { DSA_WORK = DSA_HEADER_SIZE, DSA_WORK_SIZE = 64, DSA_ARGUMENTS = DSA_WORK + DSA_WORK_SIZE };

/* Of a DSA or a section: nearly all of 31-bit storage. */
enum { AREA_SIZE_LIMIT = 0x7E000000 };

struct frame {
    uint32_t next_slot, slots_end; /* of the room set aside */
    uint32_t size;                 /* a multiple of 8 */
    uint32_t code_start, code_end; /* in the section */
};

/* Gives each automatic object in use its location. The result has a frame for each procedure's index; it is NULL if a
 * DSA is too large. */
struct frame *lay_out_frames(struct ir_module *module, struct problem *problem);

uint32_t frame_take_slot(struct frame *frame, uint32_t size);

/* How compiled code calls and is called, after OS PL/I Version 2. Offsets are in bytes; words are big-endian.
 *
 * A call: R1 points at a list of addresses (0 if there are none), the last with its top bit set; a function's result
 * goes through one more address at the end. R5 is the DSA of the block that encloses the callee, 0 for an external
 * procedure. R12 is the TCA, R13 the caller's DSA, R14 the return address and R15 the entry point. The callee keeps
 * R2-R13, by way of the caller's save area, and may destroy the other registers, floating-point ones included.
 * Code runs in 31-bit mode under PROGRAM_MASK.
 */
#pragma once

#include <stdint.h>

enum {
    REGISTER_ARGUMENTS = 1,
    REGISTER_ENVIRONMENT = 5,
    REGISTER_TCA = 12,
    REGISTER_DSA,
    REGISTER_RETURN,
    REGISTER_ENTRY
};

enum { PROGRAM_MASK = 0xE }; /* every interruption but significance */

#define LAST_ARGUMENT 0x80000000U
#define NULL_POINTER 0xFF000000U

/* The dynamic storage area of a block activation. A prologue stores its return address in the caller's save area
 * and sets the back chain and the next available byte, so that the library can trace calls and enter on-units. */
enum {
    DSA_BACK_CHAIN = 0x04,
    DSA_SAVE_AREA = 0x0C,      /* R14, R15, R0-R12 */
    DSA_SAVED_ENTRY = 0x10,    /* in the place of R15, a callee with several entries stores the one that was called */
    DSA_NEXT_AVAILABLE = 0x4C, /* NAB: where the next DSA or variable data area starts; a multiple of 8 */
    DSA_PROLOGUE_NAB = 0x50,   /* the NAB once the block's own variables exist; set where a GO TO can land */
    DSA_STATIC_CHAIN = 0x58,
    DSA_HEADER_SIZE = 0x60,
};

/* The task communications area.
 *
 * A task's stack is a chain of segments. `size` bytes may be taken at the NAB of the DSA in R13 if
 * TCA_SEGMENT_START <= NAB and NAB + size <= TCA_SEGMENT_END. Otherwise the code calls TCA_STACK_OVERFLOW with the
 * size in R0, and takes the bytes at the address returned in R15; no other register changes. Storage is given back
 * by leaving the block or by restoring an earlier NAB, and neither needs a call. A prologue adds STACK_FOR_DSA to the
 * size, which is a multiple of 8, to say that R13 is still its caller's. */
enum { STACK_FOR_DSA = 1 };
enum {
    TCA_PSEUDO_REGISTERS = 0x04, /* the PRV: one word per CONTROLLED variable, copied at attach */
    TCA_SEGMENT_START = 0x08,
    TCA_SEGMENT_END = 0x0C,
    TCA_STACK_OVERFLOW = 0x74,
    TCA_SIZE = 0x120,
};

/* An entry value is a code address and the R5 to call it with. A label value is a code address and the DSA of its
 * block; a GO TO from another block arrives there with only R12 and R13 set. A file value is the address of a DCLCB. */
enum { VALUE_CODE = 0, VALUE_ENVIRONMENT = 4, ENTRY_VALUE_SIZE = 8, LABEL_VALUE_SIZE = 8, FILE_VALUE_SIZE = 4 };

/* Strings, areas and aggregates are passed as the address of a locator: the address of the data, then
 *   for a string, a halfword of declared length and a halfword of LOCATOR_VARYING and the bit offset;
 *   for an area, its length with the header;
 *   for an aggregate, the address of its descriptor.
 * VARYING data starts with a halfword of current length. */
enum {
    LOCATOR_ADDRESS = 0,
    LOCATOR_DESCRIPTOR = 4,
    LOCATOR_SIZE = 8,
    LOCATOR_VARYING = 0x8000,
    LOCATOR_BIT_OFFSET_MASK = 7,
    STRING_LENGTH_LIMIT = 32767,
};

/* An array descriptor: a word of actual less virtual origin, then three words for each dimension. Unaligned bit
 * arrays count in bits. The second word of an element's string or area locator follows. */
enum {
    ARRAY_ORIGIN = 0,
    ARRAY_DIMENSIONS = 4,
    DIMENSION_MULTIPLIER = 0,
    DIMENSION_UPPER_BOUND = 4,
    DIMENSION_LOWER_BOUND = 8,
    DIMENSION_SIZE = 12,
    DIMENSION_LIMIT = 15,
};

/* An area's header. Offsets count from its start, and the extent from its end. A header of zeros is an empty area. */
enum {
    AREA_LENGTH = 0, /* PL/I (F) keeps the length beside the flag; here, as in Version 2, only the locator has it */
    AREA_FLAGS = 0,  /* 0, or AREA_HAS_HOLES and a checksum of the holes */
    AREA_EXTENT = 4,
    AREA_FREE_LIST = 8, /* the offset of the largest hole, or 0 */
    AREA_HEADER_SIZE = 16,
    AREA_DEFAULT_SIZE = 1000,
};

#define AREA_HAS_HOLES 0x80000000U

/* The word before a generation of a CONTROLLED variable is 0 when that is allocated, and is the compiler's to use. */
enum { GENERATION_SPARE_WORD_BEFORE = 4 };

/* The main procedure is the entry whose address stands in the section of this name. The first one linked wins. */
#define MAIN_SECTION_NAME "PLIMAIN"

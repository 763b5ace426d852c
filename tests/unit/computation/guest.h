/* A stand-in for the running program: a little guest storage, and a record of the conditions raised in it. */
#pragma once

#include "library/abi/entries.h"
#include "tests/unit/conversion/sample.h"

enum { GUEST_SPARE = 0x810000, GUEST_SPARE_SIZE = 0x10000 }; /* writable, and left to the test */

struct raised {
    unsigned oncode, count; /* the last, and how many; the last call sets both */
    unsigned disabled;      /* CONDITION_BITs */
    const char *repairs;    /* what the CONVERSION on-unit assigns to ONCHAR, each time it is entered */
};

extern struct raised raised;

/* Copies into guest storage, which lasts for the next 63 of these. */
uint32_t guest_copy(struct item item);
uint8_t *guest_bytes(uint32_t address);
uint32_t guest_ded(struct data_type type);

#define NUMBER(item) guest_ded((item).type), guest_copy(item)
#define TEXT(latin1) guest_copy(characters(latin1)), (uint32_t)strlen(latin1)

/* Returns 0 if the entry raises ERROR. */
#define CALL(entry, ...) call_entry(entry, (const uint32_t[]){ __VA_ARGS__ })
uint32_t call_entry(uint32_t (*entry)(const uint32_t *), const uint32_t *argument);

struct item operate(enum arithmetic_operation operation, struct data_type type, struct item left, struct item right);
struct item apply(uint32_t (*entry)(const uint32_t *), uint32_t which, struct data_type type, struct item operand);

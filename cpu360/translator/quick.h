/* A quick routine is a C function for what host code does not do in line. It works on values, never on the processor,
 * so that calling it saves few registers. */
#pragma once

#include "cpu360/translator/generator.h"

enum { DECLINED = 4 };
struct quick_result {
    uint64_t value;
    uint64_t code; /* the condition code, or DECLINED */
};

static const struct quick_result declined = { 0, DECLINED };

typedef struct quick_result quick_routine(uint64_t first, uint64_t second, unsigned detail);

/* It runs only where translated code does, so it may use the same instructions. */
#ifdef __x86_64__
#define QUICK_ROUTINE __attribute__((target("bmi,bmi2,lzcnt"))) static struct quick_result
#else
#define QUICK_ROUTINE static struct quick_result
#endif

/* Passes RAX and RDX. Declines if the routine does; else leaves the value in RAX and the code in RDX. */
void call_quick(struct generator *g, quick_routine *routine, unsigned detail);

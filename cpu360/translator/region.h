/* A region is the code that can be reached from one address without following a call: a procedure, or the rest of one
 * from a loop on. This is what is found out about it before any host code is made. */
#pragma once

#include "base/arena.h"
#include "cpu360/processor.h"

enum { REGION_STEP_LIMIT = 1500, LINK_REGISTER = 14 };

#define MODE_BIT_31 0x80000000U

typedef uint16_t register_set; /* bit n stands for register n */

/* The general registers whose values are the same whenever an instruction is reached. */
struct knowledge {
    register_set known;
    uint32_t values[16];
};

enum flow {
    FLOW_NEXT,
    FLOW_BRANCH,    /* to the target or the next instruction */
    FLOW_JUMP,      /* to the target */
    FLOW_CALL,      /* to the target, linking in R14; taken to come back */
    FLOW_HOST_CALL, /* the same, to a known host call */
    FLOW_STOP,      /* back to the run loop, which interprets the instruction */
};

/* A row of relative jumps, all of one length, that a branch indexes. Its translation goes straight to their targets. */
struct branch_table {
    uint32_t address, row_length;
    uint32_t *targets;
    struct step **steps; /* at the targets; NULL where one is not in the region */
    unsigned count;      /* 0 if there is no table */
};

/* One instruction of a region. */
struct step {
    unsigned index; /* in the region */
    uint32_t address;
    struct site *site;
    const struct instruction *effective; /* for EXECUTE, its target where that is known; else the instruction itself */
    struct knowledge before;

    enum flow flow;
    bool target_is_known;
    uint32_t target;
    struct step *next, *branch; /* the successors that lie in the region */
    struct branch_table table;

    register_set reads, writes;
    register_set live;               /* read in the region before they are written, from here on */
    bool code_is_live, code_is_used; /* the condition code may be read: the one before this step, the one after */
    bool is_join;                    /* reached other than from the step before */
    bool is_loop_head;               /* every cycle has one */
    unsigned weight;                 /* a guess at how often it runs */

    /* For the analysis alone. */
    bool is_queued, is_branched_back_to;
    const struct step *reached_from;
};

struct region {
    struct step **steps; /* by address */
    size_t count;
    struct step *entry;
};

/* Starts at the instruction address, which must have a decoded site, and guesses from the registers as they are. */
struct region region_analyse(struct arena *arena, struct cpu *cpu);

static inline uint32_t address_after(const struct step *step)
{
    return step->address + step->site->length;
}

static inline bool has_register(register_set set, unsigned number)
{
    return set >> number & 1;
}

/* knowledge.c: what one instruction does to the general registers. */

register_set registers_read(const struct instruction *in);
register_set registers_written(const struct instruction *in);
register_set address_registers(const struct instruction *in);

/* Each is false if the answer is not the same every time the step runs. An address is that of the second operand, or
 * of the branch. A value is a word or halfword operand: immediate, in a register, or in read-only storage. */
bool known_second_address(const struct step *step, uint32_t *address);
bool known_second_value(const struct cpu *cpu, const struct step *step, uint32_t *value);

struct knowledge knowledge_after(const struct cpu *cpu, const struct step *step);

/* Keeps what the two agree on, and returns whether anything was lost. */
bool knowledge_merge(struct knowledge *knowledge, const struct knowledge *other);

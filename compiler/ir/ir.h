/* The intermediate representation: a module of procedures and data. builder.h makes one; code.h shows what is inside.
 *
 * Everything lives in the module's arena. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"
#include "base/map.h"
#include "base/vector.h"
#include "library/abi/symbol_table.h"

/* A word has 32 bits, and is also an address or a truth value (0 or 1). A decimal is an integer of at most so many
 * digits, with no negative zero; its scale factor is the front end's business. Floats are all hexadecimal or all IEEE,
 * as the module says. */
enum ir_type { IR_VOID, IR_WORD, IR_DECIMAL, IR_SHORT_FLOAT, IR_LONG_FLOAT, IR_EXTENDED_FLOAT };

enum {
    IR_DECIMAL_DIGITS = 31,
    IR_WORD_DIGITS = 10,       /* enough for any word */
    IR_SAFE_WORD_DIGITS = 9,   /* any number of so many fits a word */
    IR_LENGTH_LIMIT = 1 << 24, /* of a block of bytes; see builder.h */
};

enum ir_value_kind { IR_NONE, IR_CONSTANT, IR_REGISTER };

/* A constant, or a virtual register of one procedure. A zeroed value is "none". */
struct ir_value {
    uint8_t kind;   /* enum ir_value_kind */
    uint8_t type;   /* enum ir_type */
    uint8_t digits; /* of a decimal */
    int32_t number; /* a word constant; the index of any other constant in the module; the number of a register */
};

/* How a value lies in storage. No alignment is needed. */
enum ir_format {
    IR_BYTE, /* unsigned */
    IR_HALFWORD,
    IR_UNSIGNED_HALFWORD,
    IR_FULLWORD,
    IR_SHORT,
    IR_LONG,
    IR_EXTENDED,
    IR_PACKED,
    IR_ZONED, /* unsigned: PICTURE '999' */
};

enum ir_object_kind {
    IR_AUTOMATIC,       /* in the DSA of a procedure */
    IR_STATIC,          /* writable, and known to this module alone */
    IR_READ_ONLY,       /* in the code section */
    IR_SECTION,         /* STATIC EXTERNAL with initial values: of several with one name, the first linked is kept */
    IR_COMMON,          /* STATIC EXTERNAL without */
    IR_REFERENCE,       /* defined in another module */
    IR_WEAK_REFERENCE,  /* the same, or at address 0 */
    IR_PSEUDO_REGISTER, /* a word of the running task's PRV, known by its name in all modules */
    IR_ENTRY,           /* an entry point */
    IR_LABEL,           /* where a GO TO by way of a label value lands */
};

struct ir_address_constant {
    uint32_t offset;
    struct ir_object *target;
    int32_t addend;
};

/* Anything that has an address. */
struct ir_object {
    enum ir_object_kind kind;
    uint32_t index;   /* in the module */
    const char *name; /* an external name has at most 8 characters; any other is only for listings, and may be NULL */
    uint32_t size, alignment;
    uint8_t *bytes; /* NULL if all zero */
    VECTOR(struct ir_address_constant) address_constants;
    struct ir_procedure *procedure;        /* of an automatic object, an entry or a label */
    struct ir_block *block;                /* of an entry or a label */
    const struct ir_statement *statement;  /* of an entry's prologue */
    bool is_external;                      /* an entry that other modules can call by its name */
    const uint32_t *controlled_parameters; /* of an entry: their positions, from 0 */
    size_t controlled_parameter_count;

    bool is_private;   /* the optimiser found that no pointer can hold its address */
    bool is_promoted;  /* it keeps some of the value in registers instead */
    bool is_needed;    /* the back end found that code or data refers to it... */
    uint32_t location; /* ...and put it at this offset in its DSA or section */
};

/* The address of `object` + `base` + `index` + `offset`; any of them may be missing. An access through an address
 * with an object is taken to stay within that object. */
struct ir_address {
    struct ir_object *object;
    struct ir_value base, index;
    int32_t offset;
};

/* A row of the statement table (library/abi/statement_table.h). */
struct ir_statement {
    uint32_t line, number;
    const char *file, *procedure;
    uint32_t enabled;                       /* CONDITION_BITs */
    const struct ir_statement *called_from; /* set by the optimiser in code that it has inlined */
};

struct ir_dimension {
    int32_t lower, upper, multiplier;
};

/* A variable or an elementary member of a structure, for the symbol table. */
struct ir_symbol {
    const char *name;               /* fully qualified */
    struct ir_procedure *procedure; /* the one that declares it */
    enum symbol_place place;
    struct ir_object *object; /* holds the data, or its address, as `place` says */
    uint32_t object_offset;
    uint32_t offset;       /* of the first element, from that data or address */
    struct ir_object *ded; /* read-only; may be NULL */
    uint32_t length;       /* of one element; 0 if it is adjustable */
    bool in_bits;          /* the offset, the length and the multipliers count bits */
    uint8_t spare_bits;    /* in the last byte of an aligned bit string */
    uint8_t dimension_count;
    const struct ir_dimension *dimensions; /* NULL if a bound is adjustable */
};

/* Code with a DSA of its own: a PROCEDURE, a BEGIN block, an on-unit, or an expression that the library calls. */
struct ir_procedure {
    struct ir_module *module;
    uint32_t index; /* in the module */
    const char *name;
    struct ir_procedure *parent; /* statically; NULL if external */
    VECTOR(struct ir_object *) entries;
    struct ir_block *first_block, *last_block;
    uint32_t block_count;                        /* above every block's number */
    VECTOR(struct ir_instruction *) definitions; /* for each register, the last instruction made that assigns it */
    struct ir_flow *flow;                        /* as flow.h last found it... */
    bool flow_is_current;                        /* ...and no block or edge has changed since */
    bool is_dropped;                             /* nothing can call it */
    uint32_t parameter_count;                    /* if it has one entry; with the result's, which is the last... */
    bool is_function;                            /* ...if this is set */
    bool has_plain_arguments; /* only this module calls it, and no last-argument bit is set or looked for */
    size_t liveness_spent;    /* by the optimiser, on variables in registers */
    bool may_reorder; /* REORDER: an on-unit for a computational condition relies on no variable's latest value */
};

/* A decimal or floating-point constant. */
union ir_constant {
    __int128 decimal;
    uint8_t bytes[16];
};

struct ir_module {
    struct arena *arena;
    bool ieee;
    bool attaches_tasks;    /* it has a CALL with TASK, EVENT or PRIORITY */
    bool takes_dumps;       /* it calls PLIDUMP, so every block keeps its DSA and every symbol stays in storage */
    struct ir_object *main; /* the entry that PLIMAIN names, or NULL */
    VECTOR(struct ir_procedure *) procedures;
    VECTOR(struct ir_object *) objects;
    VECTOR(struct ir_symbol) symbols;
    VECTOR(union ir_constant) constants;
    struct map constant_indexes, literals, externals;
};

struct ir_module *ir_new_module(struct arena *arena, bool ieee);

/* A parent is made before its children. Their code may be built in any order, or interleaved. */
struct ir_procedure *ir_new_procedure(struct ir_module *module, const char *name, struct ir_procedure *parent);

/* A procedure has one entry or more. Each can be called, or have its address taken, before ir_place_entry. */
struct ir_object *ir_new_entry(struct ir_procedure *procedure, const char *name, bool is_external);

/* Objects. An alignment is 1, 2, 4 or 8. The procedures nested in its own can use an automatic object as it is. */
struct ir_object *ir_new_automatic(struct ir_procedure *procedure, const char *name, uint32_t size, uint32_t alignment);
struct ir_object *ir_new_static(struct ir_module *module, const char *name, uint32_t size, uint32_t alignment);
struct ir_object *ir_new_read_only(struct ir_module *module, const char *name, uint32_t size, uint32_t alignment);

/* Read-only bytes, shared by all who ask for the same. */
struct ir_object *ir_literal(struct ir_module *module, const void *bytes, uint32_t size);

/* The one object of that name: a section, common area, reference or pseudo-register. Asking again keeps the larger
 * size, and a section replaces a common area. Pseudo-registers have names of their own; a NULL name gives one that is
 * private to the module. */
struct ir_object *ir_external(struct ir_module *module, enum ir_object_kind kind, const char *name, uint32_t size);

/* Initial values. ir_bytes gives all `size` bytes of an object to write in; they start as zeros. The target of an
 * address constant is any object but an automatic one; a pseudo-register gives its offset in the PRV. */
uint8_t *ir_bytes(struct ir_module *module, struct ir_object *object);
void ir_set_address(struct ir_module *module, struct ir_object *object, uint32_t offset, struct ir_object *target,
                    int32_t addend);

/* Adds a copy to the symbol table. It does not keep the variable from living in a register. */
void ir_describe(struct ir_module *module, struct ir_symbol symbol);

/* Constants. A float is given as the 4, 8 or 16 bytes that storage would hold. */
static inline struct ir_value ir_word(int32_t number)
{
    return (struct ir_value){ .kind = IR_CONSTANT, .type = IR_WORD, .number = number };
}

struct ir_value ir_decimal(struct ir_module *module, __int128 number);
struct ir_value ir_float(struct ir_module *module, enum ir_type type, const uint8_t *bytes);

static inline bool ir_is_constant(struct ir_value value)
{
    return value.kind == IR_CONSTANT;
}

/* Addresses. */
static inline struct ir_address ir_at(struct ir_object *object)
{
    return (struct ir_address){ .object = object };
}

static inline struct ir_address ir_at_pointer(struct ir_value pointer)
{
    return (struct ir_address){ .base = pointer };
}

static inline struct ir_address ir_offset(struct ir_address address, int32_t bytes)
{
    address.offset = (int32_t)((uint32_t)address.offset + (uint32_t)bytes);
    return address;
}

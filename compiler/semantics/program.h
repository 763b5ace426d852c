/* The checked program: what semantics hands to lowering.
 *
 * It is a small language of scalars. Arrays, structures, subscripts, descriptors, storage classes, INITIAL, DO, SELECT,
 * ON and all input and output have been rewritten into references at computed offsets, plain loops, static tables and
 * calls of the library. Every expression has a scalar type and every conversion is a node of its own.
 *
 * A node may occur in several places, so none is changed once it is in use; it is evaluated afresh in each place.
 * Everything lives in the checker's arena. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/vector.h"
#include "compiler/semantics/operations.h"
#include "compiler/semantics/type.h"
#include "compiler/source/diagnostics.h"
#include "library/abi/entries.h"
#include "library/abi/symbol_table.h"

typedef VECTOR(struct expression *) expression_vector;
typedef VECTOR(struct statement *) statement_vector;

/* ---- Variables, entries, labels and blocks. Each `index` runs from 0 to below its count in `struct program`. ---- */

enum residence {
    RESIDENCE_AUTOMATIC,       /* in its block's DSA or in registers; starts undefined */
    RESIDENCE_STATIC,          /* starts as its image */
    RESIDENCE_PSEUDO_REGISTER, /* a word of the task's PRV, for a CONTROLLED variable; starts as 0 */
};

/* A word of an image that the loader fills: the address of a static variable or of an entry's code, plus what the
 * image holds there. */
struct address_constant {
    int32_t offset;
    const struct variable *variable;
    const struct entry *entry;
};

/* Storage of constant size. Parameters and BASED, CONTROLLED and adjustable variables have none of their own: they
 * are reached through pointers. The checker's temporaries and tables are variables too. */
struct variable {
    int index;
    const char *name;            /* NULL for one that the checker made up */
    const struct symbol *symbol; /* its declaration (symbol.h), or NULL */
    struct block *block;         /* the owner */
    enum residence residence;
    struct type type;        /* TYPE_STORAGE for an aggregate */
    int32_t size;            /* in bytes */
    int32_t alignment, skew; /* its address is `skew` more than a multiple of `alignment` (1, 2, 4 or 8) */

    /* Of an EXTERNAL variable, which other modules may declare too: the first with an image wins. A module has one
     * variable for each external name. */
    const char *external_name;
    const uint8_t *image; /* STATIC: `size` bytes, or NULL for zeros */
    VECTOR(struct address_constant) address_constants;
    bool is_read_only;
};

/* What a PROCEDURE or ENTRY statement, or an on-unit, makes callable; or an external entry of another module. */
struct entry {
    int index;
    const char *name;
    const char *external_name; /* NULL if internal */
    struct block *block;       /* NULL if it is in another module */
    struct position position;
    uint32_t number; /* of its PROCEDURE, ENTRY or ON statement */

    /* On a call: the address of argument i, less its top bit, is stored in the automatic pointer parameters[i] (for a
     * string, area or aggregate that is the address of a locator); then `prologue` runs, then the block's prologue,
     * and then the block's body from `start`. */
    VECTOR(struct variable *) parameters;
    VECTOR(uint32_t) controlled_parameters; /* their positions, from 0 */
    statement_vector prologue;
    struct label *start; /* NULL: from the beginning */
    struct type result;  /* TYPE_NONE if it returns no value; a string's length is known */
    bool is_main;
    bool is_fetched; /* named in FETCH or RELEASE */
};

struct label {
    int index;
    const char *name; /* NULL for one that the checker made up */
    struct block *block;
    bool is_value; /* it is taken as a value, or named by a GO TO in an inner block: control can arrive from afar */
};

enum block_kind { BLOCK_PACKAGE, BLOCK_PROCEDURE, BLOCK_BEGIN, BLOCK_ON_UNIT };

struct block {
    int index;
    enum block_kind kind; /* the root is a BLOCK_PACKAGE: it has no code and no automatic variables */
    const char *name;     /* of the nearest procedure */
    struct position position, end_position;
    uint32_t end_number; /* of the statement that ends it */
    struct block *parent;
    VECTOR(struct block *) children;
    VECTOR(struct variable *) variables;
    VECTOR(struct entry *) entries; /* the first is the primary one; an on-unit has one, a begin block none */
    statement_vector prologue;      /* reserves and initializes; no labels */
    statement_vector body; /* a procedure's or on-unit's ends with a RETURN or with a call that never returns */
    bool is_recursive, is_reorder;
    bool needs_block_end; /* it executes ON or attaches a task: see LIBRARY_BLOCK_END */
};

/* ---- Expressions ---- */

/* A scalar in storage. Its address is that of `variable` or the value of `locator`, plus `displacement` and `offset`.
 * Its type may differ from the variable's (members, elements, overlays, UNSPEC). */
struct reference {
    struct variable *variable;  /* or NULL */
    struct expression *locator; /* a POINTER, if there is no variable */
    int32_t displacement;
    struct expression *offset;     /* a fullword of bytes, or NULL */
    struct expression *bit_offset; /* BIT, not varying: a fullword, not negative, may pass 7; NULL if it is 0 */
    struct expression *length;     /* strings, areas and storage: the declared length, a fullword; else NULL */
    const struct symbol *symbol;   /* what the source named (symbol.h), or NULL */
    /* A BIT string's last byte may hold other data unless its type `is_aligned`. */
};

struct constant {
    const uint8_t *bytes; /* as a variable of its type would hold it; strings are not varying, bits start a byte */
    const char *spelling; /* FLOAT, as written: the checker's own */
    __int128 integer;     /* real FIXED: the value times base ** scale */
};

/* What goes in the argument list is the address of the value, or of a locator for a string, an area or an aggregate. */
struct argument {
    /* Not a dummy: a reference, to be passed as it is. A dummy: a value of the same kind as `type`, to be assigned to
     * a temporary of that type, whose length is the value's if LENGTH_UNKNOWN.
     * An aggregate is always a reference of TYPE_STORAGE; if it is a dummy it is already a filled temporary, which
     * only an attach must copy. TYPE_AREA, TYPE_TASK and TYPE_EVENT are treated likewise. */
    struct expression *value;
    bool is_dummy;
    bool is_omitted; /* it is at address 0; the checker's own */
    struct type type;
    expression_vector descriptor;   /* an aggregate's: fullwords, for the locator to point at */
    const struct view *view;        /* an aggregate's; the checker's own */
    struct expression *stack;       /* a pseudo-register, passed instead if the parameter proves to be CONTROLLED */
    const struct operand *variable; /* what is passed itself; the checker's own */
};

struct call {
    struct expression *callee; /* TYPE_ENTRY; an EXPRESSION_ENTRY where it is known */
    VECTOR(struct argument) arguments;
    bool without_locators;         /* OPTIONS(ASSEMBLER), COBOL or FORTRAN: the addresses are those of the data */
    bool sets_return_code;         /* OPTIONS(RETCODE): R15 goes to LIBRARY_SET_RETURN_CODE */
    statement_vector copying_back; /* the checker's own: see interlanguage.c */

    bool attaches;
    const char *callee_name, *task_name; /* as written; NULL if there is none */
    struct expression *task, *event;     /* their addresses, as POINTERs; or NULL */
    struct expression *priority;         /* a fullword, or NULL */
};

/* How an operand of a library call becomes words of its argument list (entries.h). */
enum passing {
    PASS_WORD,       /* a FIXED BINARY integer of up to 31 bits, POINTER, OFFSET or FILE: one word */
    PASS_PAIR,       /* ENTRY or LABEL: its two words */
    PASS_CHARACTERS, /* CHARACTER or GRAPHIC, varying or not: address and current length in bytes */
    PASS_BITS,       /* BIT, varying or not: address, bit offset and current length */
    PASS_NUMBER,     /* arithmetic: the addresses of a DED and the data. The library may store in a reference. */
    PASS_ITEM,       /* a computational value, only read: four words */
    PASS_TARGET,     /* a computational place (as for assignment), which the library may store in: four words */
};

struct library_argument {
    enum passing passing;
    struct expression *value;
};

enum expression_kind {
    EXPRESSION_CONSTANT, /* computational, POINTER or OFFSET */
    EXPRESSION_REFERENCE,
    EXPRESSION_ENTRY,     /* an entry constant; its environment is the current DSA of its block's parent */
    EXPRESSION_LABEL,     /* a label constant */
    EXPRESSION_FRAME,     /* a POINTER: the DSA of `block`, which is this block or encloses it */
    EXPRESSION_OPERATION, /* operations.h */
    EXPRESSION_CALL,      /* its type is the result's, or TYPE_NONE */
    EXPRESSION_LIBRARY,   /* its type says how to take R15: a fullword, POINTER, OFFSET, FILE; or TYPE_NONE */
    EXPRESSION_SEQUENCE, /* runs statements (never a label, GO TO or RETURN), then is its value, which may be a place */
};

struct expression {
    enum expression_kind kind;
    struct type type;
    union {
        struct constant constant;
        struct reference reference;
        struct entry *entry;
        struct label *label;
        struct block *block;
        struct {
            enum operation operation;
            expression_vector operands;
            enum mathematical_function function;
            bool wraps; /* address arithmetic: all fullwords, modulo 2**32, never a condition */
        };
        struct call *call;
        struct {
            enum library_entry entry;
            VECTOR(struct library_argument) arguments;
        } library;
        struct {
            statement_vector statements;
            struct expression *value;
            bool is_pseudo_variable; /* the checker's own; never in the checked program */
        } sequence;
    };
};

/* ---- Statements ---- */

enum statement_kind {
    /* `target` is a place: a reference, OPERATION_SUBSTR of a place, or a sequence whose value is a place. `value` has
     * the same type, but that a string may have any length and be varying or not: assignment pads or cuts it, raises
     * STRINGSIZE, and allows for overlap. TYPE_STORAGE is a move of the target's length from a reference. Never an
     * area, task or event. */
    STATEMENT_ASSIGN,
    STATEMENT_CLEAR,    /* sets `target`, a reference of TYPE_STORAGE, to zeros */
    STATEMENT_EVALUATE, /* `value`, for its effects */
    STATEMENT_IF,       /* `value` is BIT(1); then `body`, else `otherwise` */
    STATEMENT_LOOP,     /* while `value` (BIT(1), or NULL for ever): `body`. It is left early by GO TO. */
    STATEMENT_GROUP,    /* `body` */
    STATEMENT_LABEL,    /* `label` stands here. A GO TO may enter any body but that of a counted loop. */
    STATEMENT_GO_TO,    /* `value` is a LABEL: a constant of this block or an outer one, or any other value */
    STATEMENT_BEGIN,    /* runs `block` */
    /* Leaves the nearest procedure or on-unit, and any begin blocks between. `value`, if any, is to be assigned to a
     * result of type `result`, which is that of the entry that was called. */
    STATEMENT_RETURN,
    /* Sets `target`, a POINTER, to `value` (a fullword) bytes of stack on a doubleword boundary. They last: in a
     * prologue's own list, until the block ends; in a sequence, as long as string temporaries do; otherwise to the end
     * of the list that holds the statement. */
    STATEMENT_RESERVE,
};

struct statement {
    enum statement_kind kind;
    struct position position;
    uint32_t number;  /* of the source statement that it came from */
    uint32_t enabled; /* CONDITION_BITs. SUBSCRIPTRANGE and CHECK are dealt with already. */
    struct expression *target, *value;
    statement_vector body, otherwise;
    union {
        struct label *label;
        struct block *block;
        struct type result;
    };
};

/* A variable or member that a dump reaches by way of another variable. */
struct dumped_variable {
    const struct layout *layout; /* see symbol.h */
    enum symbol_place place;
    struct variable *variable;
    int32_t offset; /* of the data, in bytes from where `place` leads */
};

struct program {
    struct block *root;             /* its children are the external procedures */
    VECTOR(struct entry *) imports; /* the entries of other modules that it refers to */
    bool takes_dumps;
    VECTOR(struct dumped_variable) dumped_variables;
    int variable_count, entry_count, label_count, block_count;
};

/* Whether an expression is a real FIXED constant with no scale factor, and if so its value. */
bool expression_is_integer(const struct expression *expression, int64_t *value);

/* What the parts of the preprocessor share.
 *
 * Each file is translated, as a whole, to a routine: a row of steps with jumps between them, since %GO TO may land
 * anywhere. Each preprocessor procedure is a routine too. The machine then runs the steps; one kind copies a stretch
 * of input text to the output, replacing the names that are active. */
#pragma once

#include "base/codepage.h"
#include "base/text.h"
#include "compiler/source/include.h"
#include "compiler/syntax/parser.h"

enum {
    LARGEST_FIXED = 99999, /* all arithmetic is FIXED DECIMAL(5) */
    FIXED_WIDTH = 8,       /* as characters */
    FIXED_BITS = 17,       /* as bits */
    WORK_LIMIT = 10000000, /* a step, an operation and a token are each one unit of work */
    BYTES_PER_WORK = 16,   /* and so are this many bytes of a string */
    OUTPUT_LIMIT = 20000000,
    VALUE_LIMIT = 1024 * 1024,
    CALL_DEPTH_LIMIT = 100, /* of calls, rescans and inclusions together */
    EVALUATION_DEPTH_LIMIT = 5000,
    INCLUSION_LIMIT = 10000,
};

/* ---- Values and names ---- */

enum { EBCDIC_ONE = EBCDIC_ZERO + 1 };

enum value_type { VALUE_CHARACTER, VALUE_FIXED, VALUE_BIT };

/* Whoever is given a value releases it or hands it on. A zeroed value is the null string. */
struct value {
    enum value_type type;
    long number;
    struct text string; /* EBCDIC, so that it collates as at run time; bits are the characters 0 and 1 */
};

struct variable {
    struct value value;
    bool is_set; /* for PARMSET */
};

enum macro_kind { MACRO_VARIABLE, MACRO_CONSTANT, MACRO_PROCEDURE, MACRO_BUILTIN };

struct macro {
    const char *name;
    enum macro_kind kind;
    enum value_type type; /* of a procedure, what it returns */
    bool is_declared, is_active, is_rescanned;
    struct variable own, *variable;             /* a parameter's variable may be its argument */
    struct routine *routine;                    /* NULL for an entry that is declared but not yet defined */
    struct value replacement;                   /* of a %REPLACE constant, as it was written */
    const struct syntax_expression *definition; /* and as an expression */
};

typedef VECTOR(struct macro *) macro_list;

/* ---- Routines ---- */

/* The tokens from `first` up to `last`, with the blanks and comments from offset `start` up to `end`. */
struct stretch {
    const struct source_text *text;
    const struct token *first, *last;
    uint32_t start, end;
};

enum step_kind {
    STEP_TEXT,        /* stretch */
    STEP_ASSIGN,      /* name = operands[0] */
    STEP_REPLACE,     /* name BY operands[0], written as stretch */
    STEP_ACTIVATE,    /* name, rescan */
    STEP_DEACTIVATE,  /* name */
    STEP_JUMP,        /* to target, which for GO TO is found from name */
    STEP_LEAVE_FILE,  /* a GO TO in included text, which has no label of that name */
    STEP_JUMP_UNLESS, /* operands[0] */
    STEP_LOOP_START,  /* name = operands[0] TO operands[1] BY operands[2] */
    STEP_LOOP_TEST,   /* leaves for target if name has passed its limit */
    STEP_LOOP_NEXT,
    STEP_INCLUDE, /* library(name), perhaps only once */
    STEP_NOTE,    /* operands: the message and its code */
    STEP_LISTING, /* control, count */
    STEP_RETURN,  /* operands[0] */
    STEP_ANSWER,  /* operands[0], after a blank if it separates */
};

struct step {
    enum step_kind kind;
    struct position position;
    const char *name, *library;
    const struct syntax_expression *operands[3];
    struct stretch stretch;
    size_t target;
    size_t loop; /* which of the routine's loops the step belongs to or, for GO TO and INCLUDE, lies in; from 1 */
    bool rescan, once, separates;
    enum listing_control control;
    unsigned count;
};

struct label {
    size_t step, loop;
};

struct routine {
    VECTOR(struct step) steps;
    struct map labels;
    VECTOR(size_t) loops_around; /* for each loop, the one that holds it, or 0 */

    /* Of a procedure */
    struct position position;
    bool is_procedure, is_statement, answers;
    struct map names;
    macro_list parameters, locals;
    unsigned activations;
};

/* TO and BY are evaluated once, before the first pass. */
struct loop {
    long limit, increment;
};

/* One run of a routine. */
struct frame {
    const struct routine *routine;
    size_t next; /* its step; SIZE_MAX ends the run */
    struct loop *loops;
    struct value result;
    bool has_returned;
};

struct machine {
    struct arena *arena;
    struct diagnostics *diagnostics;
    const struct options *options;
    struct listing *listing;

    struct map names;
    macro_list macros; /* all of them, local ones too */
    struct include_search search;
    struct map included; /* the paths, for %XINCLUDE */
    size_t inclusions, included_bytes;
    unsigned inclusion_depth;
    const struct step *leaving; /* a GO TO on its way out of included text, or NULL */

    struct source_text output;
    struct routine *procedure; /* the one that is running, or NULL */
    unsigned call_depth, evaluation_depth;
    size_t work;
    unsigned counter;
    bool failed; /* the first error stops the machine */
};

/* An argument of a call: a variable of the right type itself, or else a dummy. */
struct argument {
    struct variable *variable;
    struct variable dummy;
};

/* ---- preprocessor.c ---- */

void machine_fail(struct machine *machine, struct position position, const char *format, ...) REPORT_FORMAT;
bool machine_spend(struct machine *machine, struct position position, size_t work); /* false once it has failed */
bool machine_enter(struct machine *machine, struct position position);              /* on success, leave it again */
void machine_leave(struct machine *machine);

struct macro *macro_find(const struct machine *machine, const char *name); /* in the running procedure, then outside */
struct macro *macro_add(struct machine *machine, struct map *names, const char *name, enum macro_kind kind);

void run_routine(struct machine *machine, struct frame *frame);
void run_text(struct machine *machine, const struct source_text *text, const token_list *tokens); /* a whole file */

/* ---- inclusion.c ---- */

void include_member(struct machine *machine, const struct step *step);

/* ---- procedures.c ---- */

/* There is one argument for each parameter. Their dummies are released. */
struct value macro_call(struct machine *machine, const struct macro *macro, struct argument *arguments,
                        struct position position);

/* ---- translate.c ---- */

/* Also declares the names of the text. Gives NULL after errors. */
struct routine *translate_routine(struct machine *machine, const struct source_text *text, const token_list *tokens);

/* Whether a jump from within a loop, or from none if that is 0, would land in the middle of another. */
bool enters_loop(const struct routine *routine, size_t loop, const struct label *label);

/* ---- values.c ---- */

struct value value_of_number(long number);
struct value value_of_truth(bool truth);
struct value value_of_latin1(const char *string);
struct value value_copy(const struct value *value);
void value_release(struct value *value);
const char *value_to_utf8(struct arena *arena, const struct value *value);
uint8_t value_byte(const struct value *value, size_t index, uint8_t padding); /* the padding, past the end */

/* Each fails if its limit is passed. */
void value_check_length(struct machine *machine, const struct value *value, struct position position);
long macro_checked_number(struct machine *machine, long number, struct position position);

struct value value_convert(struct machine *machine, struct value value, enum value_type type, struct position position);

/* ---- evaluate.c ---- */

struct value macro_evaluate(struct machine *machine, const struct syntax_expression *expression);
struct value macro_evaluate_as(struct machine *machine, const struct syntax_expression *expression,
                               enum value_type type);
bool macro_test(struct machine *machine, const struct syntax_expression *expression);

/* ---- builtins.c ---- */

bool macro_builtin_exists(const char *name);
bool macro_builtin_takes_arguments(const char *name);
/* The arguments are converted in place, and remain the caller's. */
struct value macro_builtin_call(struct machine *machine, const char *name, struct value *arguments, size_t count,
                                struct position position);

/* ---- replace.c ---- */

void replace_names(struct machine *machine, struct stretch stretch, struct source_text *output);
struct value value_after_replacement(struct machine *machine, struct stretch stretch);

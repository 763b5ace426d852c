/* What the parts of the checker share: the state of the compilation, and the means to build the checked program. */
#pragma once

#include "base/memory.h"
#include "compiler/semantics/symbol.h"

/* A DO group or SELECT that is being checked. The labels are made when a LEAVE or ITERATE first needs them. */
struct group {
    struct group *outer;
    const struct syntax_statement *statement;
    struct label *leave, *iterate;
};

/* A built-in may ask only what a declaration says. Then a BASED variable needs no locator. */
enum inquiry {
    INQUIRY_OF_VALUE,
    INQUIRY_OF_LENGTH, /* which the declaration says unless the string is VARYING */
    INQUIRY_OF_EXTENTS,
};

/* Where the checker is. Whoever changes it saves it first, and puts it back. */
struct locus {
    struct scope *scope;      /* where names are looked up */
    struct block *block;      /* whose code is being built */
    statement_vector *output; /* where statements are appended */
    struct position position; /* of the statement */
    struct position focus;    /* of the expression: what complain() cites */
    uint32_t number, enabled;
    struct group *group;
    const struct check_prefixes *checked; /* those that apply (check_condition.c), or NULL */
    struct expression *const *isubs;      /* the values of 1SUB, 2SUB and so on */
    int isub_count;
    const struct syntax_expression *inquired; /* the first argument of the built-in that is being checked */
    enum inquiry inquiry;
    bool by_name; /* in an assignment BY NAME, structures need not have the same members */
};

enum { SMALL_WORD_COUNT = 256 };

struct checker {
    struct arena *arena;
    struct diagnostics *diagnostics;
    const struct options *options;
    const struct dialect *dialect;
    struct program *program;
    struct scope *outermost;
    struct locus at;

    struct map nodes;              /* see remember() */
    struct map external_variables; /* by external name, to the first symbol that declared it */
    struct map external_entries;
    struct map constants; /* read-only variables, by contents */
    struct expression *small_words[SMALL_WORD_COUNT];
    struct variable *takes_stacks;  /* see controlled_arguments.c */
    bool has_controlled_parameters; /* or descriptors of them */
    bool gets_all_data;             /* GET DATA without a list, which may set any variable */
    bool is_tasking;                /* OPTIONS(TASK), or a CALL that attaches */
};

/* That of the compilation which this thread is checking. */
extern _Thread_local struct checker *checker;

/* Each turns to the prologue of a block, and gives the locus to put back (completion.c). */
struct locus enter_prologue(struct scope *scope, struct position position);
struct locus enter_declaration(const struct symbol *symbol);

/* What belongs to a node of the syntax tree, such as the scope of a block or the table of a FORMAT (check.c). */
void remember(const void *node, void *value);
void *recall(const void *node); /* or NULL */

#define NEW(type) ARENA_NEW(checker->arena, type)
#define NEW_ARRAY(type, count) ARENA_ARRAY(checker->arena, type, count)
#define PUSH(vector, ...) VECTOR_PUSH(checker->arena, vector, __VA_ARGS__)

/* ---- Errors (errors.c) ----
 *
 * What has been reported becomes a wrong expression, of TYPE_NONE. Every function takes one without a further message.
 */

struct expression *complain(const char *format, ...) __attribute__((format(printf, 1, 2))); /* at the focus */
struct expression *complain_at(struct position position, const char *format, ...) __attribute__((format(printf, 2, 3)));
void warn_at(struct position position, const char *format, ...) __attribute__((format(printf, 2, 3)));
struct expression *make_wrong(void);
const char *describe_type(struct type type);

static inline bool is_wrong(const struct expression *expression)
{
    return expression->type.kind == TYPE_NONE;
}

/* ---- Variables, labels and blocks (build.c) ---- */

struct variable *make_variable(struct block *block, enum residence residence, struct type type);
struct expression *make_temporary(struct type type);         /* a reference; a length must be known */
struct variable *make_table(const void *bytes, size_t size); /* read-only, static; may be given address constants */
struct label *make_label(struct block *block, const char *name);
struct block *make_block(struct block *parent, enum block_kind kind, struct position position);
struct entry *make_entry(struct block *block, const char *name, struct position position); /* no block: imported */

/* ---- Expressions (build.c) ---- */

struct expression *make_expression(enum expression_kind kind, struct type type);
struct expression *make_operation(enum operation operation, struct type type, size_t count,
                                  struct expression *const *operands);
#define OPERATION(name, type, ...)                                                                          \
    make_operation(OPERATION_##name, type, sizeof((struct expression *[]){ __VA_ARGS__ }) / sizeof(void *), \
                   (struct expression *[]){ __VA_ARGS__ })

struct expression *refer_to_variable(struct variable *variable);
struct expression *refer_through(struct expression *pointer, int32_t displacement, struct type type);

/* The storage of a reference, from `offset` bytes on, as another type. `length` may be NULL if the type has it. */
struct expression *overlay(const struct expression *reference, struct expression *offset, struct type type,
                           struct expression *length);
struct expression *address_of(struct expression *value);
struct expression *retype(struct expression *word, struct type type);
struct expression *make_entry_value(struct entry *entry, const struct signature *signature);
struct expression *make_label_value(struct label *label);
struct expression *make_frame(struct block *block);
struct variable *table_of_name(const char *name);                   /* a "name" of entries_program.h */
struct expression *make_name(const char *name);                     /* a POINTER to that */
struct expression *make_internal_name(const struct symbol *symbol); /* one that no other declaration gives */

/* LIBRARY(DELAY, type_none, by_word(milliseconds)) */
struct expression *make_library_call(enum library_entry entry, struct type type, size_t count,
                                     const struct library_argument *arguments);
#define LIBRARY(name, type, ...)                                                                            \
    make_library_call(LIBRARY_##name, type,                                                                 \
                      sizeof((struct library_argument[]){ __VA_ARGS__ }) / sizeof(struct library_argument), \
                      (struct library_argument[]){ __VA_ARGS__ })

struct library_argument by_word(struct expression *value); /* NULL passes 0 */
struct library_argument by_integer(int32_t value);
struct library_argument by_address(struct expression *value);    /* NULL passes 0 */
struct library_argument by_characters(struct expression *value); /* NULL passes 0, 0 */
struct library_argument by_passing(enum passing passing, struct expression *value);

bool is_place(const struct expression *expression);

/* ---- Statements (append.c). Checking an expression appends none, except inside a sequence. ---- */

struct statement *append_statement(enum statement_kind kind);
void append_statements(const statement_vector *statements);             /* that were built elsewhere */
void append_store(struct expression *target, struct expression *value); /* which has the target's type already */
void append_evaluate(struct expression *value);
void append_library_call(enum library_entry entry); /* one with no arguments and no result */
void append_label(struct label *label);             /* nothing if NULL */
void append_go_to(struct label *label);
void append_raise(int oncode);
void append_raise_if(struct expression *test, int oncode);
struct expression *append_reserve(struct expression *size); /* gives the pointer */

/*     struct nest nest = open_if(test);  ...  open_else(&nest);  ...  close_nest(nest); */
struct nest {
    statement_vector *outer;
    struct statement *statement;
    struct expression *counter; /* of open_count: it steps by 1 when the nest is closed */
};

struct nest open_if(struct expression *test);
void open_else(struct nest *nest);
struct nest open_loop(struct expression *test);
struct nest open_count(struct expression *first, struct expression *last); /* fullwords; each is evaluated once */
struct nest open_group(void);
void close_nest(struct nest nest); /* and any inside it that are still open, unless they count */

/* What is appended between the two runs each time that the resulting expression is evaluated. */
struct nest open_sequence(void);
struct expression *close_sequence(struct nest nest, struct expression *value);

/* ---- Temporaries (temporaries.c) ---- */

bool has_effects(const struct expression *expression); /* so that it must not be evaluated twice */

/* Each may append a store to a temporary. */
struct expression *save_value(struct expression *value);   /* the value as it is now */
struct expression *steady_value(struct expression *value); /* one that can be evaluated again without effects */
struct expression *steady_place(struct expression *place); /* likewise, and still that place */
struct expression *save_place(struct expression *place);   /* where it is now, whatever becomes of its subscripts */

/* ---- Address arithmetic on fullwords, folded where it can be (words.c) ---- */

struct expression *make_word(int64_t value);
struct expression *word_add(struct expression *left, struct expression *right);
struct expression *word_subtract(struct expression *left, struct expression *right);
struct expression *word_multiply(struct expression *left, struct expression *right);
struct expression *word_divide(struct expression *left, struct expression *right); /* neither is negative */
struct expression *word_modulo(struct expression *left, struct expression *right); /* likewise */
struct expression *word_mask(struct expression *value, int32_t mask);
struct expression *word_round_up(struct expression *value, int32_t boundary); /* to a power of two */
struct expression *word_max(struct expression *left, struct expression *right);
struct expression *word_min(struct expression *left, struct expression *right);
struct expression *word_count(struct expression *lower, struct expression *upper); /* never negative */
struct expression *pointer_add(struct expression *pointer, struct expression *bytes);
bool word_is(const struct expression *expression, int64_t value);
void reference_advance(struct reference *reference, struct expression *bytes);
void reference_advance_bits(struct reference *reference, struct expression *bits);

/* Each is false unless both are constants. */
bool known_equal(const struct expression *left, const struct expression *right);
bool known_unequal(const struct expression *left, const struct expression *right);
bool known_above(const struct expression *left, const struct expression *right);

/* Address 0, which is not NULL, stands for an omitted argument and for a CONTROLLED variable with no generation. */
struct expression *make_zero_pointer(void);
struct expression *pointer_is_zero(struct expression *pointer); /* a boolean */
struct expression *pointer_is_set(struct expression *pointer);  /* the opposite */

/* WORD_TEST(LESS, a, b) is a boolean. */
struct expression *word_test(enum operation comparison, struct expression *left, struct expression *right);
#define WORD_TEST(name, left, right) word_test(OPERATION_##name, left, right)

/* ---- Constants (constants.c) ---- */

struct expression *make_constant(struct type type, const uint8_t *bytes); /* keeps the bytes */
struct expression *make_fixed(struct type type, __int128 integer);
struct expression *make_boolean(bool value);
struct expression *make_characters(const uint8_t *ebcdic, size_t length);
struct expression *make_text(const char *utf8);
struct expression *make_null(enum type_kind kind); /* POINTER or OFFSET */
struct expression *check_number(const struct number_constant *number);
struct expression *check_string(const struct string_constant *string);
struct expression *fold(struct expression *operation); /* a constant, if it is sure to give that with no condition */

/* Assigns to data of the type at `bytes`, as the program would. False if that would raise a condition. */
bool constant_store(const struct expression *constant, struct type type, uint8_t *bytes, uint32_t bit_offset);

static inline bool is_constant(const struct expression *expression)
{
    return expression->kind == EXPRESSION_CONSTANT;
}

/* ---- Conversions (conversions.c). Each reports one that is impossible. ---- */

struct expression *convert_to(struct expression *value, struct type type); /* a string keeps its own length */
struct expression *to_fullword(struct expression *value);
struct expression *to_arithmetic(struct expression *value); /* coded */
struct expression *to_characters(struct expression *value);
struct expression *to_bits(struct expression *value);
struct expression *to_string(struct expression *value); /* bits if it is binary, else characters */
struct expression *to_string_or_graphics(struct expression *value);
struct expression *to_test(struct expression *value); /* a boolean: whether any bit is 1 */
struct expression *to_pointer(struct expression *locator);
struct expression *offset_to_pointer(struct expression *offset, struct expression *area);
struct expression *pointer_to_offset(struct expression *pointer, struct expression *area);
struct expression *area_of_offset(struct type offset); /* NULL if it was declared with none */
bool can_convert(struct type from, struct type to);

struct type arithmetic_type(struct type type); /* the coded type in which it takes part in arithmetic */
struct type type_in_base(struct type coded, bool is_binary, enum type_kind kind); /* FIXED or FLOAT */
struct precision default_precision(struct type coded);
int precision_limit(struct type coded); /* the most that may be declared */

/* ---- Operators on scalars (operators.c) ---- */

struct expression *apply_infix(enum operator_kind kind, struct expression *left, struct expression *right);
struct expression *apply_prefix(enum operator_kind kind, struct expression *operand);

/* Converts all to a common base, scale and mode. Gives that type, with the greatest of their precisions. */
struct type unify_arithmetic(struct expression **operands, size_t count);
struct type unify_strings(struct expression **operands, size_t count); /* bits if all are binary, else characters */
bool is_long_decimal(const struct expression *number);                 /* it may not fit a fullword */
int result_limit(struct type common); /* N in the manual's formulas for FIXED results */

struct expression *both(struct expression *first, struct expression *second); /* booleans or NULL; stops early */
struct expression *either(struct expression *first, struct expression *second);

/* ---- Strings (strings.c) ---- */

struct expression *length_of(struct expression *string);         /* the current length, a fullword */
int32_t length_if_known(const struct expression *length);        /* for a type: LENGTH_UNKNOWN unless a fit constant */
struct type type_of_longer(struct type left, struct type right); /* of an operation that pads the shorter string */
struct expression *fit_string(struct expression *string, struct expression *length); /* padded or cut to it */

/* Each appends the storage for a result of that length, and gives the reference. */
struct expression *append_room_for_string(enum type_kind kind, struct expression *length);
struct expression *append_room_for_characters(struct expression *length);

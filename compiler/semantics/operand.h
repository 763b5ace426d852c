/* Operands: what an expression is while it is checked, before arrays and structures are taken apart into scalars.
 *
 * An operand with dimensions is an array, whose elements may be structures; one with members and no dimensions is a
 * structure, whose members may be arrays. An aggregate is never computed as a whole: asking for an element or a member
 * builds the expression for just that. */
#pragma once

#include "compiler/semantics/checker.h"
#include "library/abi/linkage.h"

/* Part of one generation of a variable. */
struct view {
    const struct symbol *symbol; /* as the source named it */
    const struct layout *layout;
    struct reference origin;        /* where the level-1 variable starts */
    struct expression **subscripts; /* one for each dimension of the layout; NULL where the view has that dimension */
    bool is_by_isub;                /* it has no storage of its own: each element is found in the base */
};

/* Computes a scalar of a result from the corresponding scalars of the arguments. */
typedef struct expression *(*elemental_function)(const void *detail, struct expression **arguments, size_t count);

struct operand {
    struct position position;
    struct expression *scalar;     /* NULL for an aggregate */
    const struct view *view;       /* if it is a variable, scalar or not, and not in parentheses */
    const struct operand *changes; /* under CHECK, of a pseudo-variable: the variable that it sets */
    int rank;
    const struct dimension *dimensions;
    const struct symbol *structure; /* whose members it has; or NULL */

    /* An aggregate that is no variable */
    elemental_function function;
    const void *detail;
    const struct operand *const *arguments;
    size_t argument_count;
};

/* ---- operands.c ---- */

const struct operand *scalar_operand(struct expression *value); /* at the focus */
const struct operand *wrong_operand(void);
const struct operand *view_operand(const struct view *view); /* NULL gives a wrong one */
const struct operand *elemental_operand(elemental_function function, const void *detail,
                                        const struct operand *const *arguments, size_t count);
const struct operand *operand_element(const struct operand *array, struct expression *const *subscripts);
const struct operand *operand_member(const struct operand *structure, size_t index); /* also of an array of them */
const struct operand *operand_first_element(const struct operand *operand);          /* itself, if it is no array */
struct type operand_type(const struct operand *operand);                             /* of its first scalar */
struct expression *operand_scalar(const struct operand *operand);                    /* reports an aggregate */
bool operand_is_wrong(const struct operand *operand);
bool operand_is_entry(const struct operand *operand); /* a scalar one */

/* Appends whatever fixes the subscripts and locators of the variables in it, so that they are evaluated once. */
const struct operand *operand_pin(const struct operand *operand);       /* a scalar is left as it is */
const struct operand *operand_pin_place(const struct operand *operand); /* a scalar too, if it is a place */

/* Whether `other` can be taken apart along with `master`; reports it if not. A scalar goes with anything. */
bool operands_conform(const struct operand *master, const struct operand *other);

/* Loops over an array in row-major order: what is appended between the two is done for each element. */
struct element_loops {
    int rank;
    struct nest nests[DIMENSION_LIMIT];
    struct expression *subscripts[DIMENSION_LIMIT];
};

struct element_loops open_elements(const struct operand *array);
void close_elements(const struct element_loops *loops);

/* Calls `visit` for each scalar of the operand in order, inside the loops that this takes. */
void for_each_scalar(const struct operand *operand, void (*visit)(const struct operand *scalar, void *detail),
                     void *detail);

/* ---- views.c ---- */

struct view *view_new(const struct layout *layout, struct reference origin); /* of all of it */
const struct view *view_at(const struct layout *layout, struct expression *pointer);
struct view *view_member(const struct view *view, size_t index);
const struct view *view_of_member(const struct view *root, const struct symbol *member);
struct view *view_element(const struct view *view, struct expression *const *subscripts); /* for its free dimensions */
struct expression *view_first(const struct view *view);       /* a reference to its first scalar */
struct expression *view_size(const struct view *view);        /* the bytes from its first to its last */
struct expression *layout_size(const struct layout *layout);  /* likewise, of a level-1 variable */
struct expression *view_size_in_use(const struct view *view); /* less only for a VARYING string, or a final area */
const struct view *view_final_area(const struct view *view);  /* an area that is alone or ends a structure; else NULL */
struct expression *view_bit_size(const struct view *view);
struct expression *view_first_bit(const struct view *view); /* 0 to 7 */
int view_rank(const struct view *view);
struct expression *view_count(const struct view *view); /* of its elements */
struct reference view_start(const struct view *view);
struct expression *view_as(const struct view *view, struct type type, struct expression *length); /* see overlay() */
struct expression *view_storage(const struct view *view); /* those bytes, as a reference of TYPE_STORAGE */

/* Whether nothing but padding lies between its elements. A parameter counts as connected unless `must_be_sure`. */
bool view_is_connected(const struct view *view, bool must_be_sure);

/* ---- expressions.c, references.c ---- */

const struct operand *check_operand(const struct syntax_expression *syntax);
const struct operand *operate(const enum operator_kind *kind, const struct operand *left,
                              const struct operand *right); /* `right` is NULL for a prefix operator */
struct expression *check_scalar(const struct syntax_expression *syntax);
struct expression *check_fullword(const struct syntax_expression *syntax);                  /* NULL gives NULL */
struct expression *check_characters(const struct syntax_expression *syntax);                /* NULL gives NULL */
struct expression *check_test(const struct syntax_expression *syntax);                      /* NULL gives NULL */
struct expression *check_kind(const struct syntax_expression *syntax, enum type_kind kind); /* NULL gives NULL */
struct expression *check_subscript(const struct syntax_expression *syntax, const struct dimension *dimension);
bool check_integer(const struct syntax_expression *syntax, int64_t *value); /* reports one that is not constant */

/* What becomes of an entry that has no argument list left. */
enum entry_use {
    ENTRY_INVOKED_IF_FUNCTION, /* as in an expression: it is invoked if it takes no arguments and returns a value */
    ENTRY_AS_VALUE,
    ENTRY_CALLED, /* by a CALL statement */
};

const struct operand *check_reference(const struct syntax_expression *syntax, enum entry_use use);
const struct operand *check_operand_for(const struct syntax_expression *syntax, struct type wanted);
struct symbol *check_symbol(const struct syntax_expression *syntax); /* what a reference names; NULL if reported */

/* A variable, or a pseudo-variable, that may be assigned. See append_assignment. */
const struct operand *check_target(const struct syntax_expression *syntax);

/* ---- assignment.c ---- */

/* Converts and assigns a scalar of any type. The target is a place, or what make_pseudo_variable gave. */
void append_assignment(struct expression *target, struct expression *value);
void append_aggregate_assignment(const struct operand *target, const struct operand *value);

/* A target that is no place: it takes its value in `temporary`, and then runs what was appended since
 * open_sequence() gave `store`. */
struct expression *make_pseudo_variable(struct nest store, struct expression *temporary);

/* Raises CHECK for a variable that has just been assigned, where a prefix asks for that (check_condition.c). */
void append_check(const struct operand *target);

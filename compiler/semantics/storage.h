/* Where variables are: their extents, mapping, descriptors, storage classes and first values. */
#pragma once

#include "compiler/semantics/operand.h"

/* ---- extents.c ---- */

/* `syntax` is the extent's own, or one that an ALLOCATE statement gives in its place. */
struct expression *evaluate_extent(const struct extent *extent, const struct syntax_expression *syntax);
void append_length_check(const struct extent *extent, struct expression *value);
bool has_constant_extents(const struct symbol *root);
struct expression **constant_extents(const struct symbol *root); /* a new array; NULL for each that is not constant */

/* ---- mapping.c ---- */

/* `extents` has a value for each of the level-1 variable's. */
struct layout *map_symbol(const struct symbol *root, struct expression *const *extents);
struct layout *append_mapping(const struct symbol *root, struct expression *const *extents); /* see layout_save */
bool append_size_check(const struct symbol *root, struct expression *const *extents); /* false if it has reported */
bool symbol_is_in_bits(const struct symbol *symbol);
struct expression *element_size(struct type type, struct expression *length); /* in bytes; `length` may be NULL */
struct expression *bytes_for_bits(struct expression *bits);

/* Appends statements that compute what is not constant in a layout, and changes it to use their temporaries. */
struct layout *layout_save(struct layout *layout);

/* An offset is the sum of the lengths before it. So that none need repeat that sum, a keeper is given it after each
 * adjustable member, in order, and says what is to stand for it. */
struct sum_keeper {
    struct expression *const *extents; /* a member is adjustable if any of its own among these is not constant */
    struct expression *(*keep)(struct sum_keeper *keeper, struct expression *sum);
};

struct layout *map_keeping(const struct symbol *root, struct expression *const *extents, struct sum_keeper *keeper);

/* ---- mapping_functions.c ---- */

/* Finds the extents of the generation at `pointer`, and may append statements. NULL after an error. */
typedef struct expression **(*extent_finder)(const struct symbol *root, struct expression *pointer);

bool has_many_adjustable(struct expression *const *extents, size_t count); /* too many to sum at each reference */

struct layout *map_by_function(struct symbol *root, struct expression *pointer, extent_finder find); /* or NULL */

/* ---- descriptors.c ---- */

expression_vector describe_aggregate(const struct view *view);

/* Finds a parameter from the address that its argument list holds, by appended statements. */
const struct view *unpack_parameter(const struct symbol *parameter, struct expression *address, bool has_locator);

/* ---- storage.c ---- */

struct expression **append_extents(const struct symbol *root); /* evaluates the declared ones into temporaries */
void symbol_place(struct symbol *root);
void symbol_prepare(struct symbol *root); /* places and initializes it */
const struct view *view_of_temporary(const struct symbol *symbol, struct expression *const *extents); /* appends */

/* The current generation of a level-1 variable; NULL after an error. `locator` is that of a qualifier, or NULL. */
const struct view *view_of_variable(struct symbol *root, struct expression *locator);

/* ---- parameters.c ---- */

struct variable *parameter_address(struct symbol *parameter); /* holds its word of the argument list */
bool place_parameter(struct symbol *root);
void add_to_prologues_of_takers(const struct symbol *parameter, const statement_vector *statements);

/* ---- controlled.c ---- */

struct expression *pseudo_register_of(struct symbol *controlled); /* a reference of TYPE_POINTER */
bool extents_may_differ(const struct symbol *controlled);         /* from those that it is declared with */
struct expression **extents_of_generation(const struct symbol *controlled, struct expression *generation);
const struct view *view_of_generation(const struct layout *layout, struct expression *generation);
struct expression *sums_of_generation(struct expression *generation); /* a POINTER to them, or 0 */
const struct view *append_generation(struct symbol *controlled, struct expression *const *extents); /* allocates it */
const struct view *view_of_controlled(struct symbol *controlled);
const struct view *
view_of_possible_generation(struct symbol *controlled); /* appends; can be described if there is none */

/* ---- based.c ---- */

struct expression *declared_locator(const struct symbol *based); /* NULL if it was declared with none */
struct symbol *named_locator(const struct symbol *based);        /* NULL unless that is a bare name */
const struct view *view_of_based(struct symbol *root, struct expression *locator);
struct expression *refer_object(const struct extent *extent, const struct view *generation);

/* ---- defined.c ---- */

const struct view *view_of_defined(struct symbol *root);
const struct operand *isub_element(const struct view *element); /* of a view that has all its subscripts */

/* ---- initial.c ---- */

const struct attribute *initial_of(const struct symbol *symbol); /* its INITIAL, or its VALUE as one; or NULL */
void append_clearing(const struct view *view); /* what must be valid from the start: lengths, areas, events, tasks */

/* `overrides` is NULL, or maps the address of a symbol to the INITIAL attribute that an ALLOCATE statement gives it. */
void append_initial_values(const struct view *view, const struct map *overrides);
void initialize_automatic(struct symbol *root, const struct view *view);
void initialize_static(struct symbol *root, const struct view *view);

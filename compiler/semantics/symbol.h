/* Declared names, the scopes that hold them, and how a variable's elements and members lie in storage. */
#pragma once

#include "compiler/semantics/program.h"
#include "compiler/syntax/tree.h"

typedef VECTOR(struct symbol *) symbol_vector;

enum symbol_kind {
    SYMBOL_VARIABLE, /* or a member of one, or a parameter descriptor */
    SYMBOL_VALUE,    /* a named constant */
    SYMBOL_ENTRY,
    SYMBOL_GENERIC,
    SYMBOL_BUILTIN,
    SYMBOL_LABEL,
    SYMBOL_FORMAT,
    SYMBOL_FILE,
    SYMBOL_CONDITION,
};

enum storage_class {
    STORAGE_AUTOMATIC,
    STORAGE_STATIC,
    STORAGE_CONTROLLED,
    STORAGE_BASED,
    STORAGE_DEFINED,
    STORAGE_PARAMETER
};

enum declared { DECLARED_EXPLICITLY, DECLARED_CONTEXTUALLY, DECLARED_IMPLICITLY };

/* A symbol is worked on when it is first needed, since declarations may depend on one another in any order. */
enum stage {
    STAGE_DECLARED,
    STAGE_COMPLETING,
    STAGE_COMPLETE, /* it has its kind, type and storage class */
    STAGE_PLACING,
    STAGE_PLACED,   /* it has storage */
    STAGE_PREPARED, /* its INITIAL values are seen to */
};

/* A bound, a string length or an area size of a level-1 variable or of one of its members. */
struct extent {
    const struct symbol *symbol;
    const struct syntax_expression *syntax; /* may be an asterisk, or have REFER; NULL if the extent is implied */
    struct expression *constant;            /* if it is one */
    bool is_length;
};

/* All are fullwords. */
struct dimension {
    struct expression *lower, *upper, *multiplier;
};

/* Where a variable or member lies in one generation of its level-1 variable. */
struct layout {
    const struct symbol *symbol;
    bool in_bits;      /* it holds only unaligned bit strings; `offset` and the multipliers count bits */
    bool is_scattered; /* a simply defined structure whose members do not lie as its declaration would have them */
    struct expression *offset; /* of the element whose subscripts are the lower bounds */
    struct expression *length; /* of a string or area */
    int rank;                  /* with the dimensions that it inherits, which come first */
    struct dimension *dimensions;
    VECTOR(struct layout *) members;
    int32_t alignment;       /* at level 1: in bytes */
    struct expression *skew; /* at level 1: how far past such a boundary it starts */
};

/* What is known of how to call an entry. */
struct signature {
    bool has_parameters;            /* their number is known */
    symbol_vector parameters;       /* NULL for one that takes any argument as it is */
    VECTOR(bool) is_optional;       /* for each of them */
    struct type result;             /* TYPE_NONE if it is known to return nothing */
    const struct symbol *aggregate; /* an array or structure result; then `result` is of TYPE_STORAGE */
    bool has_returns;               /* the result was declared, and is not just the default for the name */
    bool without_locators, sets_return_code;
    const struct attribute *options; /* or NULL */
};

struct area_binding {
    const struct syntax_expression *reference;
    struct scope *scope;
};

struct ordinal {
    const char *name;
    symbol_vector members;
};

/* One element of an array of label constants. */
struct label_element {
    const struct syntax_label *syntax;
    struct label *label;
};

/* An entry that takes a parameter. */
struct taker {
    const struct symbol *entry;
    size_t position; /* in its list, from 1 */
};

struct symbol {
    const char *name; /* NULL for a descriptor, or a member named * */
    struct position position;
    struct scope *scope;
    struct scope *expression_scope; /* where the names in its attributes are looked up: LIKE keeps the original's */
    enum declared declared;
    enum stage stage;
    const struct attribute *attributes[ATTRIBUTE_COUNT]; /* those declared, then those that DEFAULT adds */

    unsigned level;
    struct symbol *parent;
    size_t place; /* among the members of its parent, from 0 */
    symbol_vector members;
    struct map member_names;                            /* to the members */
    struct map inner_names;                             /* to the homonyms at any depth; filled when first needed */
    enum { UNEXPANDED, EXPANDING, EXPANDED } expansion; /* of LIKE and TYPE */
    struct symbol *original; /* what LIKE names, if that was found before any LIKE was expanded */
    const struct ordinal *ordinal;
    bool is_result;    /* it stands for the result of a function */
    bool is_hidden;    /* a member of a typed structure, which is known only by qualification */
    bool is_parameter; /* it stands in a parameter list, or is a descriptor */
    VECTOR(struct taker) takers;
    bool is_referenced;
    bool is_handed_over;   /* it is an argument of an entry whose parameters may be CONTROLLED unawares */
    bool is_reshaped;      /* an ALLOCATE statement gives it extents */
    bool is_being_located; /* to catch one that is BASED or DEFINED on itself */

    /* From STAGE_COMPLETE. A member has its level-1 variable's storage class. */
    enum symbol_kind kind;
    struct type type; /* TYPE_STORAGE for a structure; TYPE_NONE if the declaration is wrong */
    enum storage_class storage;
    const char *external_name;     /* NULL if INTERNAL */
    int rank;                      /* its own dimensions */
    size_t first_extent;           /* among those of level 1: lower and upper bound by dimension, then the length */
    VECTOR(struct extent) extents; /* at level 1 */

    /* From STAGE_PLACED, at level 1 */
    struct variable *variable;      /* its storage, if that is of constant size; its pseudo-register; a file's DCLCB */
    struct variable *address;       /* of a parameter: what the argument list held */
    struct expression *locator;     /* of a parameter or an adjustable AUTOMATIC variable: where its data is */
    const struct layout *layout;    /* unless it can differ from one reference to the next */
    struct map layouts;             /* of a BASED or DEFINED variable: those that references have needed */
    struct entry *mapping_function; /* see mapping_functions.c */
    const struct view *current[2];  /* of a CONTROLLED variable: for its own task, and for any other */

    /* Constants */
    struct expression *value;                 /* SYMBOL_VALUE */
    struct entry *entry;                      /* SYMBOL_ENTRY */
    struct scope *entry_scope;                /* SYMBOL_ENTRY in this compilation: its procedure's */
    const struct syntax_statement *statement; /* what it labels */
    struct label *label;                      /* SYMBOL_LABEL */
    VECTOR(struct label_element) elements;    /* an array of label constants */
    const struct syntax_statement *loop;      /* SYMBOL_LABEL: the innermost DO with a control variable around it */
    const struct builtin *builtin;            /* SYMBOL_BUILTIN */
};

/* The variables of a block, as GET DATA or PUT DATA without a list takes them (data_directed.c). */
struct shared_list {
    unsigned uses;
    struct entry *thunk; /* or NULL */
};

struct scope {
    struct scope *parent;
    struct block *block;
    const struct syntax_statement *statement; /* PROCEDURE, BEGIN, ON or PACKAGE; NULL for the outermost */
    struct map names;                         /* to homonyms (lookup.c), members included */
    struct map level_one_names;               /* to symbols */
    struct map types;                         /* the names that DEFINE gives, to symbols */
    symbol_vector symbols;                    /* level 1, in the order of declaration */
    struct map defaults;                      /* see defaults.c */
    size_t default_count;
    VECTOR(struct scope *) children;
    uint32_t enabled;                     /* CONDITION_BITs */
    const struct check_prefixes *checked; /* or NULL */
    bool keeps_graphics;                  /* CHARGRAPHIC: an assignment of characters cuts only between graphics */
    uint32_t last_traced;                 /* the number of the latest statement that was checked, under FLOW */
    struct shared_list get_data, put_data;

    /* Of a package */
    bool has_exports;   /* it exports only some of its procedures */
    struct map exports; /* their names */

    /* Of a procedure */
    symbol_vector entries;           /* one symbol for each of block->entries */
    bool returns_value;              /* some RETURN has an expression */
    struct variable *result_address; /* where an aggregate result goes: a last, unwritten parameter */
    statement_vector copying_back;   /* what is due before it returns to another language */
    symbol_vector results;           /* the first entry with each kind of result */
    struct expression *result_index; /* which of those is wanted, if there are several */
};

static inline bool symbol_has(const struct symbol *symbol, enum attribute_kind kind)
{
    return symbol->attributes[kind] != NULL;
}

static inline bool symbol_is_structure(const struct symbol *symbol)
{
    return symbol->members.count > 0;
}

static inline bool symbol_is_aggregate(const struct symbol *symbol)
{
    return symbol->rank > 0 || symbol_is_structure(symbol);
}

/* Where a string's or area's length is among the extents of its level-1 variable. */
static inline size_t length_extent(const struct symbol *symbol)
{
    return symbol->first_extent + 2 * (size_t)symbol->rank;
}

/* ---- scopes.c ---- */

struct symbol *symbol_root(const struct symbol *symbol); /* its level-1 variable */
const char *symbol_full_name(const struct symbol *symbol);
struct symbol *symbol_new(struct scope *scope, const char *name, struct position position); /* not entered yet */
void symbol_add_member(struct symbol *structure, struct symbol *member);
void symbol_enter(struct symbol *symbol); /* with its members; reports a duplicate */
void symbol_add_attributes(struct symbol *symbol, const attribute_list *attributes);
void symbol_imply(struct symbol *symbol, enum attribute_kind kind); /* as if it had been declared */

/* Builds structures by level numbers, and gives the level-1 symbols. It enters none of them. */
symbol_vector symbols_from_declarations(struct scope *scope, const declaration_list *declarations);

/* Declares a name in the external procedure around `scope`. */
struct symbol *symbol_declare_outermost(struct scope *scope, const char *name, struct position position,
                                        enum declared declared);

struct scope *scope_of_procedure(struct scope *scope); /* or of the on-unit, if that is nearer */

/* ---- lookup.c. Each search gives NULL if there is no such symbol. ---- */

const char *significant(const char *name); /* the characters that count in the dialect */
void add_homonym(struct map *names, struct symbol *symbol);

struct symbol *symbol_in_scope(const struct scope *scope, const char *name);    /* at level 1, in that block alone */
struct symbol *symbol_member(const struct symbol *structure, const char *name); /* at the next level */

/* These report nothing, even if several members have the name. The second needs a reference that is one bare name. */
struct symbol *symbol_named(struct scope *scope, const char *name);
struct symbol *symbol_named_by(struct scope *scope, const struct syntax_expression *syntax);

/* An ambiguous reference is reported, and gives one of the candidates. */
struct symbol *symbol_find(struct scope *scope, const struct reference_part *parts, size_t count);
struct symbol *symbol_find_member(struct symbol *structure, const struct reference_part *parts, size_t count);
/* Likewise, but the reference may start with the name of the structure itself. */
struct symbol *symbol_find_within(struct symbol *structure, const struct reference_part *parts, size_t count);

struct symbol *type_named(const struct scope *scope, const char *name);
struct symbol *symbol_find_type(struct scope *scope, const struct syntax_expression *name); /* reports failure */
void suggest_name(const struct scope *scope, const char *name, struct position position);   /* for a misspelt one */

/* ---- declarations.c ---- */

/* Makes the scopes and blocks of a compilation, and all its explicit declarations. */
struct scope *declare_unit(const struct syntax_unit *unit);
struct scope *scope_of_statement(const struct syntax_statement *statement); /* one that makes a block */
struct label *label_of_prefix(const struct syntax_label *prefix);

/* ---- like.c ---- */

bool symbol_expand(struct symbol *symbol);    /* false if it depends on itself */
void expand_symbols(struct scope *outermost); /* all that are declared explicitly */

/* ---- context.c ---- */

void declare_contextually(struct scope *outermost, const statement_list *statements);

/* ---- completion.c ---- */

void symbol_complete(struct symbol *symbol);                             /* with the rest of its structure */
struct expression *evaluate_named_constant(const struct symbol *symbol); /* as code of the current block */
const char *external_name_of(const struct attribute *external, const char *name);

/* ---- declared_types.c ---- */

enum attribute_kind length_attribute(struct type type); /* that which declares such a string or area */
struct type picture_type(const char *specification, bool is_complex, struct position position);
bool check_precision(struct type *type, struct syntax_expression *const *arguments, size_t count); /* and sets it */

/* ---- extents.c ---- */

bool add_extents(struct symbol *symbol, bool has_length, const struct syntax_expression *length); /* on completion */
int symbol_total_rank(const struct symbol *symbol); /* with the dimensions that it inherits */

/* ---- signatures.c ---- */

#define OPTIONS_WITHOUT_LOCATORS "ASSEMBLER ASM COBOL FORTRAN"

bool has_option_word(const struct attribute *options, const char *words); /* any of them, separated by blanks */
const struct signature *signature_of(struct symbol *symbol);              /* for symbol_complete */

/* ---- listing.c ---- */

struct text;
void list_attributes(struct text *listing, const struct scope *outermost);

/* The syntax tree: what the program says, before any name is looked up.
 *
 * Everything lives in the arena given to the parser. Names are UTF-8 capitals. What is absent is NULL or empty.
 * The parser has refused what the dialect lacks in syntax, options that a statement does not take or has twice, and
 * trees too deep to walk by recursion. Whether attributes and options go together is for the next phase to say.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/vector.h"
#include "compiler/source/diagnostics.h"
#include "compiler/source/options.h"
#include "compiler/syntax/keywords.h"
#include "library/abi/conditions.h"

struct identifier {
    const char *name;
    struct position position;
};

typedef VECTOR(struct identifier) identifier_list;
typedef VECTOR(struct syntax_expression *) expression_list;
typedef VECTOR(struct syntax_statement *) statement_list;
typedef VECTOR(struct attribute) attribute_list;
typedef VECTOR(struct declaration) declaration_list;
typedef VECTOR(struct initial_item) initial_list;
typedef VECTOR(struct data_item) data_list;
typedef VECTOR(struct syntax_format) format_list;
typedef VECTOR(struct statement_option) option_list;

/* ---- Expressions ---- */

/* The value is `digits`, in its base, times the base to the power (exponent - scale). The precision is
 * (strlen(digits), scale). A sterling constant arrives as decimal pence, and 'FF'XN as 31 binary digits. */
struct number_constant {
    const char *text;   /* as written, in capitals: "12.50E3I" */
    const char *digits; /* without the point, with leading zeros: "1250" */
    int scale;          /* how many of them follow the point */
    int exponent;
    bool is_binary, is_float, is_imaginary;
    bool is_integer; /* it was written as decimal digits and nothing else */
};

enum string_kind { STRING_OF_CHARACTERS, STRING_OF_BITS, STRING_OF_GRAPHICS };

/* The repetition factor has been applied and hexadecimal forms are decoded. */
struct string_constant {
    enum string_kind kind;
    const uint8_t *bytes; /* EBCDIC; or one byte, 0 or 1, for each bit; or two bytes for each graphic */
    size_t length;        /* in characters, bits or graphics */
};

/* One name of a qualified reference, and the lists in parentheses after it: A, A(), A(1,2), ENTRIES(I)(X). */
struct reference_part {
    const char *name;
    struct position position;
    VECTOR(expression_list) lists;
};

enum syntax_kind {
    SYNTAX_NUMBER,
    SYNTAX_STRING,
    SYNTAX_REFERENCE,
    SYNTAX_PREFIX,      /* operator, left */
    SYNTAX_INFIX,       /* left, operator, right */
    SYNTAX_PARENTHESES, /* (left), which as an argument makes a dummy */
    SYNTAX_ASTERISK,    /* as a subscript, argument, extent or iteration factor */
    SYNTAX_ISUB,        /* 2SUB */
    SYNTAX_REFER,       /* left REFER (right), only as an extent */
};

struct syntax_expression {
    enum syntax_kind kind;
    struct position position; /* of an infix expression, that of its operator */
    unsigned depth;           /* of the tree below, itself included */
    union {
        struct number_constant number;
        struct string_constant string;
        struct {
            struct syntax_expression *locator; /* the reference before the last -> or => */
            VECTOR(struct reference_part) parts;
        } reference;
        struct {
            enum operator_kind operator_kind;
            struct syntax_expression *left, *right;
        };
        unsigned isub;
    };
};

/* ---- Declarations ---- */

/* For (*), `upper` is SYNTAX_ASTERISK. */
struct syntax_bounds {
    struct syntax_expression *lower, *upper;
};

/* [(iterations)] value, or [(iterations)] (items). A value that is * leaves its element alone. */
struct initial_item {
    struct position position;
    struct syntax_expression *iterations; /* may be * */
    struct syntax_expression *value;      /* NULL if there are `items` */
    initial_list items;
};

/* A word of OPTIONS or ENVIRONMENT, unchecked: MAIN, RECSIZE(80), F(800,80), NOMAP(P1,P2). */
struct option_word {
    const char *name;
    struct position position;
    expression_list arguments;
};

/* entry WHEN (descriptors). PL/I (F) has entry ENTRY (descriptors) attributes, which also declares the entry. */
struct generic_alternative {
    struct syntax_expression *entry;
    declaration_list descriptors;
    bool otherwise;
    attribute_list attributes; /* only in the form of PL/I (F): all of them, ENTRY too */
};

/* The attribute's form (keywords.h) says which members are filled. */
struct attribute {
    enum attribute_kind kind;
    struct position position;
    bool has_list; /* parentheses followed the keyword, so ENTRY() is not ENTRY */
    bool is_call;  /* INITIAL CALL */
    expression_list arguments;
    union {
        VECTOR(struct syntax_bounds) bounds;
        const char *picture; /* Latin-1, as written between the quotes */
        initial_list initial;
        declaration_list descriptors;
        VECTOR(struct generic_alternative) alternatives;
        VECTOR(struct option_word) words;
    };
};

/* One name, with its own attributes and then those factored around it; factored ones share their expressions.
 * A descriptor has no name, and one that was omitted or is * has no attributes either. A member named * has none. */
struct declaration {
    const char *name;
    struct position position;
    unsigned level; /* 0 if none was written */
    attribute_list attributes;
};

/* The names that begin with `first`, or, where there is a `last`, with a letter from one to the other.
 * RANGE(*) has an empty `first`. */
struct name_range {
    const char *first, *last;
};

/* One clause of a DEFAULT statement, with factoring undone. */
struct default_clause {
    struct position position;
    VECTOR(struct name_range) ranges;
    bool descriptors;
    attribute_list attributes;
    VECTOR(attribute_list) values; /* VALUE (FIXED BINARY(31), CHARACTER(8)) has two */
};

struct ordinal_member {
    struct identifier identifier;
    struct syntax_expression *value;
};

/* ---- Parts of statements ---- */

struct syntax_label {
    const char *name;
    struct position position;
    expression_list subscripts;
};

typedef VECTOR(struct syntax_label) label_list;

/* In a prefix, or in ON, REVERT or SIGNAL. */
struct syntax_condition {
    enum condition condition;
    struct position position;
    bool disabled;              /* NOSIZE; only in a prefix */
    expression_list qualifiers; /* the file, the name of CONDITION, or the list of CHECK */
};

typedef VECTOR(struct syntax_condition) condition_list;

/* start [TO to] [BY by] | start REPEAT repeat | start UPTHRU upthru | start DOWNTHRU downthru, then the tests.
 * DO WHILE and DO UNTIL have one specification, with no `start`. */
struct do_specification {
    struct syntax_expression *start, *to, *by, *repeat, *upthru, *downthru;
    struct syntax_expression *while_test, *until_test;
};

/* A plain DO has no specifications. DO FOREVER and DO LOOP have one that is empty. */
struct do_control {
    struct syntax_expression *variable;
    VECTOR(struct do_specification) specifications;
};

/* An expression, or (items DO control). */
struct data_item {
    struct position position;
    struct syntax_expression *expression;
    data_list items;
    struct do_control control;
};

struct syntax_format {
    enum format_item_kind kind;
    struct position position;
    struct syntax_expression *iterations;
    expression_list arguments;
    const char *picture; /* Latin-1 */
    format_list items;
};

enum transmission { TRANSMISSION_NONE, TRANSMISSION_LIST, TRANSMISSION_DATA, TRANSMISSION_EDIT };

/* EDIT may have several. LIST has one without formats, and so has DATA unless it has no list. */
struct data_specification {
    data_list items;
    format_list formats;
};

struct statement_option {
    enum option_kind kind;
    struct position position;
    struct syntax_expression *value;
};

/* One of the things, between commas, that a statement acts on. */
struct statement_item {
    struct position position;
    struct syntax_expression *reference; /* FREE, FETCH, RELEASE */
    struct declaration declaration;      /* ALLOCATE */
    attribute_list attributes;           /* OPEN; of CLOSE, only ENVIRONMENT */
    option_list options;                 /* FILE, TITLE, LINESIZE, PAGESIZE, IDENT; SET, IN */
};

/* OTHERWISE has no values, and is last. */
struct when_clause {
    struct position position;
    expression_list values;
    struct syntax_statement *unit;
};

/* ---- Statements ---- */

/* clang-format off */
/*    name                 the members that it uses */
#define SYNTAX_STATEMENTS(X)                                                                      \
    X(NULL)                                                                                       \
    X(PACKAGE)          /* block; EXPORTS, RESERVES and OPTIONS are attributes */                 \
    X(PROCEDURE)        /* block; its names are its labels */                                     \
    X(ENTRY)            /* block, without a body */                                               \
    X(BEGIN)            /* block */                                                               \
    X(END)              /* only as the `end` of another statement */                              \
    X(DECLARE)          /* declarations */                                                        \
    X(DEFAULT)          /* defaults */                                                            \
    X(DEFINE_ALIAS)     /* declarations: one */                                                   \
    X(DEFINE_STRUCTURE) /* declarations */                                                        \
    X(DEFINE_ORDINAL)   /* ordinal */                                                             \
    X(FORMAT)           /* formats */                                                             \
    X(ASSIGNMENT)       /* assignment */                                                          \
    X(IF)               /* if_statement */                                                        \
    X(DO)               /* do_group */                                                            \
    X(SELECT)           /* select */                                                              \
    X(LEAVE)            /* operand: the label, or NULL */                                         \
    X(ITERATE)          /* operand: the label, or NULL */                                         \
    X(GO_TO)            /* operand */                                                             \
    X(CALL)             /* operand, with its arguments; options TASK, EVENT, PRIORITY */          \
    X(RETURN)           /* operand, or NULL */                                                    \
    X(STOP)                                                                                       \
    X(EXIT)                                                                                       \
    X(HALT)                                                                                       \
    X(ON)               /* on */                                                                  \
    X(REVERT)           /* on.conditions */                                                       \
    X(SIGNAL)           /* on.conditions: one */                                                  \
    X(RESIGNAL)                                                                                   \
    X(ALLOCATE)         /* items */                                                               \
    X(FREE)             /* items */                                                               \
    X(FETCH)            /* items */                                                               \
    X(RELEASE)          /* items */                                                               \
    X(WAIT)             /* operands: the events; operand: the count, or NULL */                   \
    X(DELAY)            /* operand */                                                             \
    X(DISPLAY)          /* operand; options REPLY, EVENT */                                       \
    X(OPEN)             /* items */                                                               \
    X(CLOSE)            /* items */                                                               \
    X(FLUSH)            /* items */                                                               \
    X(GET)              /* stream; options FILE, STRING, SKIP, COPY */                            \
    X(PUT)              /* stream; options FILE, STRING, SKIP, LINE, PAGE, FLOW, SNAP, ALL */     \
    X(READ)             /* options FILE, INTO, SET, IGNORE, KEY, KEYTO, NOLOCK, EVENT */          \
    X(WRITE)            /* options FILE, FROM, KEYFROM, KEYTO, EVENT */                           \
    X(REWRITE)          /* options FILE, FROM, KEY, EVENT */                                      \
    X(DELETE)           /* options FILE, KEY, EVENT */                                            \
    X(LOCATE)           /* operand: the based variable; options FILE, SET, KEYFROM */             \
    X(UNLOCK)           /* options FILE, KEY */                                                   \
    X(FLOW)                                                                                       \
    X(NOFLOW)                                                                                     \
    X(CHECK)            /* operands */                                                            \
    X(NOCHECK)          /* operands */
/* clang-format on */

#define SYNTAX_STATEMENT_ENUMERATOR(name) SYNTAX_##name,
enum syntax_statement_kind { SYNTAX_STATEMENTS(SYNTAX_STATEMENT_ENUMERATOR) SYNTAX_STATEMENT_COUNT };

struct syntax_statement {
    enum syntax_statement_kind kind;
    struct position position; /* after the prefixes */
    uint32_t number;          /* from 1 in each compilation, in the order of the source */
    label_list labels;
    condition_list prefixes;
    option_list options;

    /* Of PACKAGE, PROCEDURE, BEGIN, DO and SELECT; never NULL there. Where one END closes several, the inner ones get
     * an END of their own with the same number, and the labels stay on the outermost. */
    struct syntax_statement *end;

    union {
        struct {
            struct syntax_expression *operand;
            expression_list operands;
        };
        struct {
            identifier_list parameters;
            attribute_list attributes; /* OPTIONS, RETURNS, RECURSIVE, REORDER...; PL/I (F)'s bare result attributes */
            statement_list body;
        } block;
        declaration_list declarations;
        VECTOR(struct default_clause) defaults;
        struct {
            struct declaration declaration; /* with PRECISION, SIGNED, UNSIGNED */
            VECTOR(struct ordinal_member) members;
        } ordinal;
        format_list formats;
        struct {
            expression_list targets;
            struct syntax_expression *value;
            bool by_name;
            bool is_compound; /* target operator= value */
            enum operator_kind operator_kind;
        } assignment;
        struct {
            struct syntax_expression *test;
            struct syntax_statement *then_unit, *else_unit;
        } if_statement;
        struct {
            struct do_control control;
            statement_list body;
        } do_group;
        struct {
            struct syntax_expression *subject;
            VECTOR(struct when_clause) clauses;
        } select;
        struct {
            condition_list conditions;
            bool snap;
            struct syntax_statement *unit; /* NULL for SYSTEM */
        } on;
        VECTOR(struct statement_item) items;
        struct {
            enum transmission transmission;
            VECTOR(struct data_specification) specifications;
        } stream;
    };
};

/* What stands between one *PROCESS and the next: external PROCEDUREs and PACKAGEs, and perhaps DECLARE, DEFAULT and
 * DEFINE statements outside them, which apply to all. */
struct syntax_unit {
    struct options options;
    statement_list statements;
    uint32_t statement_count;
    const char *listing; /* of the source, in UTF-8, if options.list_source */
};

typedef VECTOR(struct syntax_unit) unit_list;

const char *statement_keyword(enum syntax_statement_kind kind);  /* "GO TO" */
bool labels_include(const label_list *labels, const char *name); /* false for a NULL name */

/* Each gives NULL if there is none. */
const struct statement_option *option_find(const option_list *options, enum option_kind kind);
const struct attribute *attribute_find(const attribute_list *attributes, enum attribute_kind kind);
const char *expression_name(const struct syntax_expression *expression); /* of a reference that is one bare name */

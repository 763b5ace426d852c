/* The words of the language that the syntax tree records, one table for each kind. No word is reserved. */
#pragma once

#include <stdbool.h>

/* What may follow an attribute's keyword, and so which members of `struct attribute` are filled. */
enum attribute_form {
    FORM_ALONE,
    FORM_PRECISION,   /* optionally (digits [, scale]): one or two `arguments` */
    FORM_EXTENT,      /* optionally (extent): one of `arguments`, which may be * or have REFER */
    FORM_EXPRESSION,  /* (expression): one of `arguments` */
    FORM_OPTIONAL,    /* optionally (expression): one of `arguments` */
    FORM_REFERENCE,   /* a reference, with or without parentheses: one of `arguments` */
    FORM_LIST,        /* optionally (expression, ...): `arguments` */
    FORM_BOUNDS,      /* `bounds` */
    FORM_PICTURE,     /* `picture` */
    FORM_INITIAL,     /* `initial`; or, for INITIAL CALL, the entry reference as one of `arguments` */
    FORM_DESCRIPTORS, /* optionally (descriptor, ...): `descriptors` */
    FORM_GENERIC,     /* `alternatives` */
    FORM_WORDS,       /* `words` */
};

/* clang-format off */
/*    name           other spellings         form */
#define ATTRIBUTES(X)                                     \
    /* Arithmetic */                                      \
    X(FIXED,         "",                     PRECISION)   \
    X(FLOAT,         "",                     PRECISION)   \
    X(BINARY,        "BIN",                  PRECISION)   \
    X(DECIMAL,       "DEC",                  PRECISION)   \
    X(REAL,          "",                     PRECISION)   \
    X(COMPLEX,       "CPLX",                 PRECISION)   \
    X(PRECISION,     "PREC",                 PRECISION)   \
    X(SIGNED,        "",                     ALONE)       \
    X(UNSIGNED,      "",                     ALONE)       \
    X(IEEE,          "",                     ALONE)       \
    X(HEXADEC,       "",                     ALONE)       \
    X(PICTURE,       "PIC",                  PICTURE)     \
    /* Strings */                                         \
    X(CHARACTER,     "CHAR",                 EXTENT)      \
    X(BIT,           "",                     EXTENT)      \
    X(GRAPHIC,       "G",                    EXTENT)      \
    X(WIDECHAR,      "WCHAR",                EXTENT)      \
    X(VARYING,       "VAR",                  ALONE)       \
    X(NONVARYING,    "NONVAR",               ALONE)       \
    X(VARYINGZ,      "VARZ",                 ALONE)       \
    /* Program control */                                 \
    X(POINTER,       "PTR",                  ALONE)       \
    X(OFFSET,        "",                     OPTIONAL)    \
    X(AREA,          "",                     EXTENT)      \
    X(LABEL,         "",                     LIST)        \
    X(FORMAT,        "",                     ALONE)       \
    X(TASK,          "",                     ALONE)       \
    X(EVENT,         "",                     ALONE)       \
    X(CONDITION,     "COND",                 ALONE)       \
    X(BUILTIN,       "",                     ALONE)       \
    X(VARIABLE,      "",                     ALONE)       \
    /* Entries. RETURNS has one descriptor, or more for a structure. */ \
    X(ENTRY,         "",                     DESCRIPTORS) \
    X(RETURNS,       "",                     DESCRIPTORS) \
    X(GENERIC,       "",                     GENERIC)     \
    X(OPTIONS,       "",                     WORDS)       \
    X(REDUCIBLE,     "RED",                  ALONE)       \
    X(IRREDUCIBLE,   "IRRED",                ALONE)       \
    X(RECURSIVE,     "",                     ALONE)       \
    X(ORDER,         "",                     ALONE)       \
    X(REORDER,       "",                     ALONE)       \
    X(LIMITED,       "",                     ALONE)       \
    X(USES,          "",                     LIST)        \
    X(SETS,          "",                     LIST)        \
    X(EXPORTS,       "",                     LIST)        \
    X(RESERVES,      "",                     LIST)        \
    X(CHARGRAPHIC,   "CHARG",                ALONE)       \
    X(NOCHARGRAPHIC, "NOCHARG",              ALONE)       \
    X(SYSTEM,        "",                     ALONE)       /* no DEFAULT statement applies */ \
    /* Parameters */                                      \
    X(PARAMETER,     "PARM",                 ALONE)       \
    X(CONNECTED,     "CONN",                 ALONE)       \
    X(NONCONNECTED,  "NONCONN",              ALONE)       \
    X(BYADDR,        "",                     ALONE)       \
    X(BYVALUE,       "",                     ALONE)       \
    X(OPTIONAL,      "",                     ALONE)       \
    X(INONLY,        "",                     ALONE)       \
    X(OUTONLY,       "",                     ALONE)       \
    X(INOUT,         "",                     ALONE)       \
    /* Storage and scope */                               \
    X(AUTOMATIC,     "AUTO",                 ALONE)       \
    X(STATIC,        "",                     ALONE)       \
    X(CONTROLLED,    "CTL",                  ALONE)       \
    X(BASED,         "",                     OPTIONAL)    \
    X(DEFINED,       "DEF",                  REFERENCE)   \
    X(POSITION,      "POS",                  EXPRESSION)  \
    X(INTERNAL,      "INT",                  ALONE)       \
    X(EXTERNAL,      "EXT",                  OPTIONAL)    \
    X(RESERVED,      "",                     OPTIONAL)    \
    X(ALIGNED,       "",                     ALONE)       \
    X(UNALIGNED,     "UNAL PACKED",          ALONE)       \
    X(INITIAL,       "INIT",                 INITIAL)     \
    X(VALUE,         "",                     EXPRESSION)  \
    X(ASSIGNABLE,    "ASGN",                 ALONE)       \
    X(NONASSIGNABLE, "NONASGN",              ALONE)       \
    X(NORMAL,        "",                     ALONE)       \
    X(ABNORMAL,      "ABNL",                 ALONE)       \
    X(SECONDARY,     "",                     ALONE)       \
    X(BIGENDIAN,     "",                     ALONE)       \
    X(LITTLEENDIAN,  "",                     ALONE)       \
    /* Aggregates and named types. Bounds that follow the name are a DIMENSION attribute too. */ \
    X(DIMENSION,     "DIM",                  BOUNDS)      \
    X(LIKE,          "",                     REFERENCE)   \
    X(UNION,         "CELL",                 ALONE)       \
    X(TYPE,          "",                     REFERENCE)   \
    X(ORDINAL,       "",                     REFERENCE)   \
    X(HANDLE,        "",                     REFERENCE)   \
    /* Files */                                           \
    X(FILE,          "",                     ALONE)       \
    X(STREAM,        "",                     ALONE)       \
    X(RECORD,        "",                     ALONE)       \
    X(INPUT,         "",                     ALONE)       \
    X(OUTPUT,        "",                     ALONE)       \
    X(UPDATE,        "",                     ALONE)       \
    X(SEQUENTIAL,    "SEQL",                 ALONE)       \
    X(DIRECT,        "",                     ALONE)       \
    X(TRANSIENT,     "",                     ALONE)       \
    X(BUFFERED,      "BUF",                  ALONE)       \
    X(UNBUFFERED,    "UNBUF",                ALONE)       \
    X(PRINT,         "",                     ALONE)       \
    X(KEYED,         "",                     ALONE)       \
    X(EXCLUSIVE,     "EXCL",                 ALONE)       \
    X(BACKWARDS,     "",                     ALONE)       \
    X(ENVIRONMENT,   "ENV",                  WORDS)

/* The options of statements that take theirs in any order, and whether (expression) follows the keyword. */
enum option_form { TAKES_NOTHING, TAKES_EXPRESSION, TAKES_OPTIONAL };

#define STATEMENT_OPTIONS(X) \
    X(FILE,     EXPRESSION)  \
    X(STRING,   EXPRESSION)  \
    X(SKIP,     OPTIONAL)    \
    X(LINE,     EXPRESSION)  \
    X(PAGE,     NOTHING)     \
    X(COPY,     OPTIONAL)    \
    X(FLOW,     NOTHING)     \
    X(SNAP,     NOTHING)     \
    X(ALL,      OPTIONAL)    \
    X(TITLE,    EXPRESSION)  \
    X(LINESIZE, EXPRESSION)  \
    X(PAGESIZE, EXPRESSION)  \
    X(IDENT,    EXPRESSION)  \
    X(INTO,     EXPRESSION)  \
    X(FROM,     EXPRESSION)  \
    X(SET,      EXPRESSION)  \
    X(IN,       EXPRESSION)  \
    X(IGNORE,   EXPRESSION)  \
    X(KEY,      EXPRESSION)  \
    X(KEYTO,    EXPRESSION)  \
    X(KEYFROM,  EXPRESSION)  \
    X(NOLOCK,   NOTHING)     \
    X(EVENT,    EXPRESSION)  \
    X(TASK,     OPTIONAL)    \
    X(PRIORITY, EXPRESSION)  \
    X(REPLY,    EXPRESSION)

/*      name     other spellings  fewest and most arguments; is it a data format item? */
#define FORMAT_ITEMS(ROW)                     \
    ROW(A,        "",             0, 1, true)  \
    ROW(B,        "B1",           0, 1, true)  \
    ROW(B2,       "",             0, 1, true)  \
    ROW(B3,       "",             0, 1, true)  \
    ROW(B4,       "",             0, 1, true)  \
    ROW(C,        "",             0, 0, true)  /* one or two `items` */ \
    ROW(E,        "",             1, 3, true)  \
    ROW(F,        "",             1, 3, true)  \
    ROW(G,        "",             0, 1, true)  \
    ROW(L,        "",             0, 0, true)  /* the rest of the line */ \
    ROW(P,        "",             0, 0, true)  /* `picture` */ \
    ROW(R,        "",             1, 1, false) \
    ROW(X,        "",             1, 1, false) \
    ROW(COLUMN,   "COL",          1, 1, false) \
    ROW(LINE,     "",             1, 1, false) \
    ROW(PAGE,     "",             0, 0, false) \
    ROW(SKIP,     "",             0, 1, false)

/*    name           sign   binding: the higher, the tighter */
#define OPERATORS(X)             \
    X(OR,            "|",   1)   \
    X(EXCLUSIVE_OR,  "¬",   1)   \
    X(AND,           "&",   2)   \
    X(EQUAL,         "=",   3)   \
    X(NOT_EQUAL,     "¬=",  3)   \
    X(LESS,          "<",   3)   \
    X(LESS_EQUAL,    "<=",  3)   /* and ¬> */ \
    X(GREATER,       ">",   3)   \
    X(GREATER_EQUAL, ">=",  3)   /* and ¬< */ \
    X(CONCATENATE,   "||",  4)   \
    X(ADD,           "+",   5)   \
    X(SUBTRACT,      "-",   5)   \
    X(MULTIPLY,      "*",   6)   \
    X(DIVIDE,        "/",   6)   \
    X(POWER,         "**",  7)   \
    X(PLUS,          "+",   7)   /* the three prefix operators */ \
    X(MINUS,         "-",   7)   \
    X(NOT,           "¬",   7)
/* clang-format on */

#define ATTRIBUTE_ENUMERATOR(name, ...) ATTRIBUTE_##name,
#define OPTION_ENUMERATOR(name, ...) OPTION_##name,
#define FORMAT_ENUMERATOR(name, ...) FORMAT_ITEM_##name,
#define OPERATOR_ENUMERATOR(name, ...) OPERATOR_##name,

enum attribute_kind { ATTRIBUTES(ATTRIBUTE_ENUMERATOR) ATTRIBUTE_COUNT };
enum option_kind { STATEMENT_OPTIONS(OPTION_ENUMERATOR) OPTION_COUNT };
enum format_item_kind { FORMAT_ITEMS(FORMAT_ENUMERATOR) FORMAT_ITEM_GROUP /* a list in parentheses: `items` */ };
enum operator_kind { OPERATORS(OPERATOR_ENUMERATOR) OPERATOR_COUNT };

struct attribute_facts {
    const char *name, *other_spellings;
    enum attribute_form form;
};

struct option_facts {
    const char *name;
    enum option_form form;
};

struct format_item_facts {
    const char *name, *other_spellings;
    unsigned fewest_arguments, most_arguments;
    bool is_data;
};

struct operator_facts {
    const char *sign;
    int binding;
};

extern const struct attribute_facts attribute_table[ATTRIBUTE_COUNT];
extern const struct option_facts option_table[OPTION_COUNT];
extern const struct format_item_facts format_item_table[FORMAT_ITEM_GROUP];
extern const struct operator_facts operator_table[OPERATOR_COUNT];

/* Each finds a word, given in capitals, by any of its spellings. */
bool attribute_named(const char *word, enum attribute_kind *kind);
bool option_named(const char *word, enum option_kind *kind);
bool format_item_named(const char *word, enum format_item_kind *kind);

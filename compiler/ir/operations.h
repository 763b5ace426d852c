/* The operations of the IR. */
#pragma once

#include <stdbool.h>

enum ir_trait {
    IR_PURE = 1 << 0,       /* the result depends on the operands alone */
    IR_COMMUTES = 1 << 1,   /* the first two operands may change places */
    IR_CHECKED = 1 << 2,    /* may interrupt when it works on words */
    IR_WRITES = 1 << 3,     /* writes at its first address */
    IR_READS = 1 << 4,      /* reads at its first address; a second one is always read */
    IR_CALLS = 1 << 5,      /* runs other code */
    IR_ORDERED = 1 << 6,    /* stays where it is, used or not */
    IR_ENDS_BLOCK = 1 << 7, /* and only these do */
};

/* clang-format off */
/* Columns: the name; how many addresses the operands start with, each as a base and an index; the traits. */
#define IR_OPERATIONS(X)                                                                                               \
    X(COPY,              0, IR_PURE)                                                                                   \
    X(PHI,               0, 0)                                 /* an operand for each predecessor */                   \
    /* On words these wrap around. */                                                                                  \
    X(ADD,               0, IR_PURE | IR_COMMUTES)                                                                     \
    X(SUBTRACT,          0, IR_PURE)                                                                                   \
    X(MULTIPLY,          0, IR_PURE | IR_COMMUTES)                                                                     \
    X(NEGATE,            0, IR_PURE)                                                                                   \
    X(ABSOLUTE,          0, IR_PURE)                                                                                   \
    /* Words only. A result that does not fit is a fixed-point overflow (FIXEDOVERFLOW). */                            \
    X(ADD_CHECKED,       0, IR_PURE | IR_CHECKED | IR_COMMUTES)                                                        \
    X(SUBTRACT_CHECKED,  0, IR_PURE | IR_CHECKED)                                                                      \
    X(MULTIPLY_CHECKED,  0, IR_PURE | IR_CHECKED | IR_COMMUTES)                                                        \
    X(NEGATE_CHECKED,    0, IR_PURE | IR_CHECKED)                                                                      \
    X(ABSOLUTE_CHECKED,  0, IR_PURE | IR_CHECKED)                                                                      \
    /* A zero divisor interrupts (ZERODIVIDE). Of floats there is only DIVIDE. */                                      \
    X(DIVIDE,            0, IR_PURE | IR_CHECKED)              /* toward zero */                                       \
    X(REMAINDER,         0, IR_PURE | IR_CHECKED)              /* with the sign of the dividend */                     \
    X(MODULO,            0, IR_PURE | IR_CHECKED)              /* MOD: never negative */                               \
    /* Words only. A shift count is from 0 to 63. */                                                                   \
    X(AND,               0, IR_PURE | IR_COMMUTES)                                                                     \
    X(OR,                0, IR_PURE | IR_COMMUTES)                                                                     \
    X(XOR,               0, IR_PURE | IR_COMMUTES)                                                                     \
    X(SHIFT_LEFT,        0, IR_PURE)                                                                                   \
    X(SHIFT_RIGHT,       0, IR_PURE)                           /* logical */                                           \
    X(SHIFT_RIGHT_SIGNED, 0, IR_PURE)                                                                                  \
    /* Short and long floats that are not negative. */                                                                 \
    X(SQUARE_ROOT,       0, IR_PURE)                                                                                   \
    /* The right halfword of a word. Only the optimiser makes it. */                                                   \
    X(SIGN_EXTEND,       0, IR_PURE)                                                                                   \
    /* The rest are made by the builder's functions of like names. */                                                  \
    X(COMPARE,           0, IR_PURE)                                                                                   \
    X(CONVERT,           0, IR_PURE)                                                                                   \
    X(DECIMAL_SHIFT,     0, IR_PURE)                           /* value, places, rounding digit */                     \
    X(DECIMAL_TRUNCATE,  0, IR_PURE)                                                                                   \
    X(ADDRESS,           1, IR_PURE)                                                                                   \
    X(FRAME,             0, IR_PURE)                                                                                   \
    X(LOAD,              1, IR_READS)                                                                                  \
    X(STORE,             1, IR_WRITES)                         /* value */                                             \
    X(MOVE,              2, IR_WRITES)                         /* length, length of the source, pad */                 \
    X(FILL,              1, IR_WRITES)                         /* length, byte */                                      \
    X(AND_BYTES,         2, IR_WRITES | IR_READS)              /* length */                                            \
    X(OR_BYTES,          2, IR_WRITES | IR_READS)              /* length */                                            \
    X(XOR_BYTES,         2, IR_WRITES | IR_READS)              /* length */                                            \
    X(TRANSLATE,         2, IR_WRITES | IR_READS)              /* length */                                            \
    X(COMPARE_BYTES,     2, IR_READS)                          /* length, length, pad */                               \
    X(FIND_BYTE,         1, IR_READS)                          /* length, byte */                                      \
    X(SCAN,              2, IR_READS)                          /* length */                                            \
    X(ARGUMENT_LIST,     0, 0)                                                                                         \
    X(PARAMETER,         0, IR_PURE)                           /* argument list, position */                           \
    X(CALL,              0, IR_CALLS)                          /* environment, arguments */                            \
    X(CALL_VALUE,        0, IR_CALLS)                          /* environment, code, arguments */                      \
    X(CALL_LIBRARY,      0, IR_CALLS)                          /* arguments */                                         \
    X(ALLOCATE_STACK,    0, IR_ORDERED)                        /* size */                                              \
    X(MARK_STACK,        0, 0)                                                                                         \
    X(RELEASE_STACK,     0, IR_ORDERED)                        /* mark */                                              \
    X(END_PROLOGUE,      0, IR_ORDERED)                                                                                \
    X(START,             0, IR_ENDS_BLOCK)                     /* leads to every entry and landing; has no code */     \
    X(JUMP,              0, IR_ENDS_BLOCK)                                                                             \
    X(BRANCH,            0, IR_ENDS_BLOCK)                     /* x, y: to the first successor if the relation holds */\
    X(SWITCH,            0, IR_ENDS_BLOCK)                     /* the index of a successor */                          \
    X(RETURN,            0, IR_ENDS_BLOCK)                     /* perhaps a word, which the call gives */              \
    X(UNREACHABLE,       0, IR_ENDS_BLOCK)
/* clang-format on */

#define IR_OPERATION_ENUMERATOR(name, ...) IR_##name,
enum __attribute__((packed)) ir_operation { IR_OPERATIONS(IR_OPERATION_ENUMERATOR) IR_OPERATION_COUNT };

/* These name stretches of the table, and are all that depends on its order. */

/* The operands and the result all have one type. */
static inline bool ir_keeps_type(enum ir_operation operation)
{
    return operation <= IR_SIGN_EXTEND;
}

/* The result is worked out from values that are no addresses. */
static inline bool ir_calculates(enum ir_operation operation)
{
    return operation >= IR_ADD && operation <= IR_DECIMAL_TRUNCATE;
}

static inline bool ir_is_arithmetic_or_logic(enum ir_operation operation) /* but no shift or root */
{
    return operation >= IR_ADD && operation <= IR_XOR;
}

static inline bool ir_divides(enum ir_operation operation)
{
    return operation >= IR_DIVIDE && operation <= IR_MODULO;
}

/* The operation that wraps around where this one overflows; any other is itself. */
static inline enum ir_operation ir_unchecked(enum ir_operation operation)
{
    _Static_assert(IR_ABSOLUTE_CHECKED - IR_ADD_CHECKED == IR_ABSOLUTE - IR_ADD, "the two lists are alike");
    bool is_checked = operation >= IR_ADD_CHECKED && operation <= IR_ABSOLUTE_CHECKED;
    return is_checked ? (enum ir_operation)(operation - IR_ADD_CHECKED + IR_ADD) : operation;
}

static inline bool ir_is_linkage(enum ir_operation operation) /* arguments, calls and the stack */
{
    return (operation >= IR_ARGUMENT_LIST && operation <= IR_END_PROLOGUE) || operation == IR_RETURN;
}

static inline bool ir_works_on_bytes(enum ir_operation operation)
{
    return operation >= IR_MOVE && operation <= IR_SCAN;
}

/* A relation is the set of outcomes for which it holds, as in the mask of a branch on condition. */
enum ir_relation {
    IR_EQUAL = 8,
    IR_LESS = 4,
    IR_GREATER = 2,
    IR_NOT_EQUAL = IR_LESS | IR_GREATER,
    IR_LESS_OR_EQUAL = IR_LESS | IR_EQUAL,
    IR_GREATER_OR_EQUAL = IR_GREATER | IR_EQUAL,
    IR_ANY_OUTCOME = IR_EQUAL | IR_LESS | IR_GREATER,

    IR_UNSIGNED = 16, /* words only */
    IR_BELOW = IR_UNSIGNED | IR_LESS,
    IR_BELOW_OR_EQUAL = IR_UNSIGNED | IR_LESS_OR_EQUAL,
    IR_ABOVE = IR_UNSIGNED | IR_GREATER,
    IR_ABOVE_OR_EQUAL = IR_UNSIGNED | IR_GREATER_OR_EQUAL,
};

static inline enum ir_relation ir_opposite(enum ir_relation relation)
{
    return relation ^ IR_ANY_OUTCOME;
}

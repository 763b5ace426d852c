/* Built-in functions, subroutines and pseudo-variables. Each family is a file with a table of its own. */
#pragma once

#include "compiler/semantics/operand.h"

enum { ANY_NUMBER = 64 };

/* One use of a built-in. The number of arguments has been checked, and the focus is on its name. */
struct builtin_use {
    const struct builtin *builtin;
    size_t count;
    struct syntax_expression *const *syntax;
    struct expression **arguments; /* for an `elemental` rule: scalars, none of them wrong */
};

struct builtin {
    const char *names; /* separated by blanks */
    unsigned fewest, most;

    /* One of these. An elemental function is applied to each scalar of its arguments, if they are aggregates. */
    struct expression *(*elemental)(const struct builtin_use *use);
    const struct operand *(*general)(const struct builtin_use *use);
    void (*subroutine)(const struct builtin_use *use); /* appends statements */

    /* As a pseudo-variable: like `elemental`, but the first argument is checked as a target; or like `general`. */
    struct expression *(*elemental_target)(const struct builtin_use *use);
    const struct operand *(*general_target)(const struct builtin_use *use);

    enum inquiry inquiry; /* what it asks of its first argument */
    bool is_entry;        /* it is mathematical, so its name is an entry constant too */
    int variant;          /* tells the rule which of its built-ins this is */
    bool is_later;        /* it came after Version 2; see `later_features` in dialect.h */
};

/* Each ends with a row that has no names. */
extern const struct builtin arithmetic_builtins[], string_builtins[], array_builtins[], storage_builtins[],
    type_builtins[], byte_builtins[], editing_builtins[], graphic_builtins[], date_builtins[], inquiry_builtins[],
    system_builtins[], service_builtins[], integer_builtins[], sort_builtins[];

const struct builtin *builtin_named(const char *name); /* NULL if the dialect has none */
bool builtin_is_beyond_dialect(const char *name);
struct misspelling;
void offer_builtin_names(struct misspelling *search);
const char *builtin_name(const struct builtin *builtin);

enum builtin_role { BUILTIN_AS_FUNCTION, BUILTIN_AS_TARGET, BUILTIN_AS_SUBROUTINE };

/* A subroutine gives NULL. */
const struct operand *check_builtin(const struct builtin *builtin, enum builtin_role role,
                                    const expression_list *arguments);

/* For elemental rules. An optional argument that is absent gives NULL, or `otherwise`. */
struct expression *builtin_argument(const struct builtin_use *use, size_t index);
struct expression *builtin_characters(const struct builtin_use *use, size_t index, struct expression *otherwise);

/* For the other rules, which check their arguments themselves. */
const struct syntax_expression *builtin_syntax(const struct builtin_use *use, size_t index); /* or NULL */
struct library_argument by_characters_at(const struct builtin_use *use, size_t index);
bool builtin_integer(const struct builtin_use *use, size_t index, int64_t *value); /* reports a non-constant */
const struct view *variable_argument(const struct builtin_use *use);               /* the first; NULL after an error */
void assign_to_argument(const struct syntax_expression *argument, struct expression *value);

/* CHAR of a GRAPHIC string. Without a length, it has what it needs. */
struct expression *graphics_to_mixed(struct expression *graphics, struct expression *length);

const struct operand *size_of_type(const struct builtin_use *use); /* SIZE(:type:) */

/* The ordinal before (-1) or after (1) a value, and the name of a value. */
struct expression *ordinal_step(struct expression *value, int step);
struct expression *ordinal_name(struct expression *value);

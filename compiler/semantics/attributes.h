/* From the attributes of a declaration to the kind and type of its name. completion.c puts the steps together. */
#pragma once

#include "compiler/semantics/operand.h"

/* ---- attributes.c ---- */

/* What a name can be. Where its attributes leave a choice, it is the first. */
enum {
    AS_CODED = 1 << 0,
    AS_CHARACTER = 1 << 1,
    AS_BIT = 1 << 2,
    AS_PICTURE = 1 << 3,
    AS_POINTER = 1 << 4,
    AS_OFFSET = 1 << 5,
    AS_AREA = 1 << 6,
    AS_LABEL = 1 << 7,
    AS_TASK = 1 << 8,
    AS_EVENT = 1 << 9,
    AS_GRAPHIC = 1 << 10,
    AS_ENTRY = 1 << 11,
    AS_FILE = 1 << 12,
    AS_STRUCTURE = 1 << 13,
    AS_GENERIC = 1 << 14,
    AS_BUILTIN = 1 << 15,
    AS_CONDITION = 1 << 16,
    AS_STRING = AS_CHARACTER | AS_GRAPHIC | AS_BIT,
    AS_DATA = AS_GENERIC - 1,
    AS_ANYTHING = 2 * AS_CONDITION - 1,
};

bool attributes_agree(const struct symbol *symbol);         /* reports the first that does not */
unsigned choice_of(const struct symbol *symbol);            /* one of the above */
bool is_constant_name(const struct symbol *symbol);         /* it is an entry, a file or the like, and no variable */
bool has_arithmetic_attribute(const struct symbol *symbol); /* a base, a scale or a mode */
bool takes_by_default(const struct symbol *symbol, enum attribute_kind kind);

/* ---- defaults.c ---- */

void add_default_clause(struct scope *scope, const struct default_clause *clause);
void apply_default_statements(struct symbol *symbol);

/* The attribute that carries the precision or length which a VALUE option gives; or NULL. `kind` is FIXED or FLOAT, or
 * else that of a string or an area, and then `base` is the same. */
const struct attribute *default_value(const struct symbol *symbol, enum attribute_kind kind, enum attribute_kind base);

/* ---- declared_types.c ---- */

struct type type_of_choice(struct symbol *symbol, unsigned choice);
const struct syntax_expression *length_syntax(const struct symbol *symbol); /* of a string or area; or NULL */

/* Which attributes go together, and what they make of a name. */
#include "compiler/semantics/attributes.h"

/* Of the attributes that share one of these, a name can have only one. */
enum {
    ONE_SCALE = 1 << 0,
    ONE_BASE = 1 << 1,
    ONE_MODE = 1 << 2,
    ONE_SIGN = 1 << 3,
    ONE_VARIABILITY = 1 << 4,
    ONE_STORAGE = 1 << 5,
    ONE_SCOPE = 1 << 6, /* EXTERNAL, and the storage classes that rule it out */
    ONE_ALIGNMENT = 1 << 7,
    ONE_START = 1 << 8, /* where its first value comes from */
    ONE_ASSIGNABILITY = 1 << 9,
    ONE_CONNECTION = 1 << 10,
    ONE_VISIBILITY = 1 << 11,
    ONE_PASSING = 1 << 12,
};

enum {
    ONLY_LEVEL_1 = 1 << 0,
    MAKES_VARIABLE = 1 << 1, /* of an ENTRY or FILE */
    UNSUPPORTED = 1 << 2,
};

static const struct {
    uint32_t allows; /* 0 for anything */
    uint16_t excludes;
    uint8_t traits;
} rules[ATTRIBUTE_COUNT] = {
    [ATTRIBUTE_FIXED] = { AS_CODED, ONE_SCALE, 0 },
    [ATTRIBUTE_FLOAT] = { AS_CODED, ONE_SCALE | ONE_SIGN, 0 },
    [ATTRIBUTE_BINARY] = { AS_CODED, ONE_BASE, 0 },
    [ATTRIBUTE_DECIMAL] = { AS_CODED, ONE_BASE, 0 },
    [ATTRIBUTE_REAL] = { AS_CODED | AS_PICTURE, ONE_MODE, 0 },
    [ATTRIBUTE_COMPLEX] = { AS_CODED | AS_PICTURE, ONE_MODE, 0 },
    [ATTRIBUTE_PRECISION] = { AS_CODED, 0, 0 },
    [ATTRIBUTE_SIGNED] = { AS_CODED, ONE_SIGN, 0 },
    [ATTRIBUTE_UNSIGNED] = { AS_CODED, ONE_SIGN, 0 },
    [ATTRIBUTE_PICTURE] = { AS_PICTURE, 0, 0 },
    [ATTRIBUTE_CHARACTER] = { AS_CHARACTER, 0, 0 },
    [ATTRIBUTE_BIT] = { AS_BIT, 0, 0 },
    [ATTRIBUTE_GRAPHIC] = { AS_GRAPHIC, 0, 0 },
    [ATTRIBUTE_WIDECHAR] = { AS_CHARACTER, 0, UNSUPPORTED },
    [ATTRIBUTE_VARYING] = { AS_STRING, ONE_VARIABILITY, 0 },
    [ATTRIBUTE_NONVARYING] = { AS_STRING, ONE_VARIABILITY, 0 },
    [ATTRIBUTE_VARYINGZ] = { AS_CHARACTER, ONE_VARIABILITY, UNSUPPORTED },
    [ATTRIBUTE_POINTER] = { AS_POINTER, 0, 0 },
    [ATTRIBUTE_HANDLE] = { AS_POINTER, 0, 0 },
    [ATTRIBUTE_OFFSET] = { AS_OFFSET, 0, 0 },
    [ATTRIBUTE_AREA] = { AS_AREA, 0, 0 },
    [ATTRIBUTE_LABEL] = { AS_LABEL, 0, 0 },
    [ATTRIBUTE_FORMAT] = { AS_LABEL, 0, 0 },
    [ATTRIBUTE_TASK] = { AS_TASK, 0, 0 },
    [ATTRIBUTE_EVENT] = { AS_EVENT, 0, 0 },
    [ATTRIBUTE_CONDITION] = { AS_CONDITION, 0, ONLY_LEVEL_1 },
    [ATTRIBUTE_BUILTIN] = { AS_BUILTIN, 0, ONLY_LEVEL_1 },
    [ATTRIBUTE_GENERIC] = { AS_GENERIC, 0, ONLY_LEVEL_1 },
    [ATTRIBUTE_VARIABLE] = { AS_DATA, 0, MAKES_VARIABLE },
    [ATTRIBUTE_ENTRY] = { AS_ENTRY, 0, 0 },
    [ATTRIBUTE_RETURNS] = { AS_ENTRY, 0, 0 },
    [ATTRIBUTE_OPTIONS] = { AS_ENTRY, 0, 0 },
    [ATTRIBUTE_REDUCIBLE] = { AS_ENTRY, 0, 0 },
    [ATTRIBUTE_IRREDUCIBLE] = { AS_ENTRY, 0, 0 },
    [ATTRIBUTE_LIMITED] = { AS_ENTRY, 0, MAKES_VARIABLE },
    [ATTRIBUTE_PARAMETER] = { AS_DATA, ONE_STORAGE, ONLY_LEVEL_1 | MAKES_VARIABLE },
    [ATTRIBUTE_CONNECTED] = { AS_DATA, ONE_CONNECTION, 0 },
    [ATTRIBUTE_NONCONNECTED] = { AS_DATA, ONE_CONNECTION, 0 },
    [ATTRIBUTE_AUTOMATIC] = { AS_DATA, ONE_STORAGE | ONE_SCOPE, ONLY_LEVEL_1 | MAKES_VARIABLE },
    [ATTRIBUTE_STATIC] = { AS_DATA, ONE_STORAGE, ONLY_LEVEL_1 | MAKES_VARIABLE },
    [ATTRIBUTE_CONTROLLED] = { AS_DATA, ONE_STORAGE, ONLY_LEVEL_1 | MAKES_VARIABLE },
    [ATTRIBUTE_BASED] = { AS_DATA, ONE_STORAGE | ONE_SCOPE, ONLY_LEVEL_1 | MAKES_VARIABLE },
    [ATTRIBUTE_DEFINED] = { AS_DATA, ONE_STORAGE | ONE_SCOPE | ONE_START, ONLY_LEVEL_1 | MAKES_VARIABLE },
    [ATTRIBUTE_POSITION] = { AS_DATA, 0, ONLY_LEVEL_1 },
    [ATTRIBUTE_INTERNAL] = { 0, ONE_VISIBILITY, 0 },
    [ATTRIBUTE_EXTERNAL] = { 0, ONE_SCOPE | ONE_VISIBILITY, ONLY_LEVEL_1 },
    [ATTRIBUTE_BYADDR] = { 0, ONE_PASSING, 0 },
    [ATTRIBUTE_BYVALUE] = { 0, ONE_PASSING, 0 },
    [ATTRIBUTE_ALIGNED] = { AS_DATA, ONE_ALIGNMENT, MAKES_VARIABLE },
    [ATTRIBUTE_UNALIGNED] = { AS_DATA, ONE_ALIGNMENT, MAKES_VARIABLE },
    [ATTRIBUTE_INITIAL] = { AS_DATA & ~AS_STRUCTURE, ONE_START, MAKES_VARIABLE },
    [ATTRIBUTE_VALUE] = { AS_DATA & ~AS_STRUCTURE, ONE_START, MAKES_VARIABLE },
    [ATTRIBUTE_ASSIGNABLE] = { AS_DATA, ONE_ASSIGNABILITY, 0 },
    [ATTRIBUTE_NONASSIGNABLE] = { AS_DATA, ONE_ASSIGNABILITY, 0 },
    [ATTRIBUTE_LITTLEENDIAN] = { AS_DATA, 0, UNSUPPORTED },
    [ATTRIBUTE_DIMENSION] = { AS_DATA, 0, MAKES_VARIABLE },
    [ATTRIBUTE_UNION] = { AS_STRUCTURE, 0, 0 },
};

static unsigned allowed_by(enum attribute_kind kind)
{
    if (kind >= ATTRIBUTE_FILE && kind <= ATTRIBUTE_ENVIRONMENT)
        return AS_FILE;
    return rules[kind].allows ? rules[kind].allows : AS_ANYTHING;
}

/* The first attribute of the symbol, other than `kind` itself, that cannot go with it; or NULL. */
static const struct attribute *conflict_with(const struct symbol *symbol, enum attribute_kind kind)
{
    for (enum attribute_kind other = 0; other < ATTRIBUTE_COUNT; other++)
        if (other != kind && symbol_has(symbol, other) &&
            (!(allowed_by(kind) & allowed_by(other)) || rules[kind].excludes & rules[other].excludes))
            return symbol->attributes[other];
    return NULL;
}

static const char *fault_of(const struct symbol *symbol, enum attribute_kind kind)
{
    const struct attribute *other = conflict_with(symbol, kind);
    if (rules[kind].traits & UNSUPPORTED)
        return "is not supported";
    if (other)
        return arena_format(checker->arena, "conflicts with %s", attribute_table[other->kind].name);
    if (symbol_is_structure(symbol) && !(allowed_by(kind) & AS_STRUCTURE))
        return "cannot apply to a structure";
    if (symbol->parent && rules[kind].traits & ONLY_LEVEL_1)
        return "cannot apply to a member of a structure";
    bool suits_a_parameter = kind == ATTRIBUTE_CONTROLLED || kind == ATTRIBUTE_PARAMETER ||
                             !(rules[kind].excludes & (ONE_STORAGE | ONE_SCOPE | ONE_START));
    if (symbol_root(symbol)->is_parameter && !suits_a_parameter &&
        !(kind == ATTRIBUTE_INITIAL && (symbol->parent || symbol_has(symbol, ATTRIBUTE_CONTROLLED))))
        return "cannot apply to a parameter";
    return kind == ATTRIBUTE_UNION && !symbol_is_structure(symbol) ? "needs members" : NULL;
}

bool attributes_agree(const struct symbol *symbol)
{
    for (enum attribute_kind kind = 0; kind < ATTRIBUTE_COUNT; kind++) {
        const char *fault = symbol_has(symbol, kind) ? fault_of(symbol, kind) : NULL;
        if (fault) {
            complain_at(symbol->attributes[kind]->position, "in the declaration of %s, %s %s", symbol_full_name(symbol),
                        attribute_table[kind].name, fault);
            return false;
        }
    }
    return true;
}

unsigned choice_of(const struct symbol *symbol)
{
    unsigned choices = symbol_is_structure(symbol) ? AS_STRUCTURE : AS_ANYTHING;
    for (enum attribute_kind kind = 0; kind < ATTRIBUTE_COUNT; kind++)
        if (symbol_has(symbol, kind))
            choices &= allowed_by(kind);
    return choices & -choices; /* the lowest bit */
}

bool is_constant_name(const struct symbol *symbol)
{
    if (symbol->parent || symbol->is_parameter || symbol->is_result)
        return false;
    for (enum attribute_kind kind = 0; kind < ATTRIBUTE_COUNT; kind++)
        if (symbol_has(symbol, kind) && rules[kind].traits & MAKES_VARIABLE)
            return false;
    return choice_of(symbol) & (AS_ENTRY | AS_FILE | ~(unsigned)AS_DATA);
}

bool has_arithmetic_attribute(const struct symbol *symbol)
{
    for (enum attribute_kind kind = 0; kind < ATTRIBUTE_COUNT; kind++)
        if (symbol_has(symbol, kind) && rules[kind].excludes & (ONE_BASE | ONE_SCALE | ONE_MODE))
            return true;
    return false;
}

static bool inherits_alignment(const struct symbol *symbol)
{
    for (symbol = symbol->parent; symbol; symbol = symbol->parent)
        if (symbol_has(symbol, ATTRIBUTE_ALIGNED) || symbol_has(symbol, ATTRIBUTE_UNALIGNED))
            return true;
    return false;
}

/* A default never overrides what is declared, and the alignment of a structure is declared for all its members. */
bool takes_by_default(const struct symbol *symbol, enum attribute_kind kind)
{
    if (rules[kind].excludes & ONE_ALIGNMENT && (symbol_is_structure(symbol) || inherits_alignment(symbol)))
        return false;
    if (rules[kind].excludes & (ONE_STORAGE | ONE_SCOPE | ONE_START) && symbol->is_result)
        return false;
    if (kind == ATTRIBUTE_CONTROLLED && symbol->is_parameter)
        return false;
    return !symbol_has(symbol, kind) && !fault_of(symbol, kind);
}

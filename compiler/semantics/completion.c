/* Completes a declaration: checks that its attributes go together, adds the defaults, and derives its kind, type,
 * storage class and extents. */
#include <string.h>

#include "base/codepage.h"
#include "compiler/semantics/attributes.h"
#include "compiler/semantics/builtins.h"

/* The attribute comes from the nearest structure that has one. Without any, only strings and pictures are UNALIGNED. */
static bool is_aligned(const struct symbol *symbol)
{
    if (type_is_stateful(symbol->type))
        return true;
    for (const struct symbol *outer = symbol; outer; outer = outer->parent)
        if (symbol_has(outer, ATTRIBUTE_ALIGNED) || symbol_has(outer, ATTRIBUTE_UNALIGNED))
            return symbol_has(outer, ATTRIBUTE_ALIGNED);
    return !type_is_string(symbol->type) && symbol->type.kind != TYPE_PICTURE;
}

static bool complete_data(struct symbol *symbol)
{
    if (!attributes_agree(symbol))
        return false;
    apply_default_statements(symbol);
    symbol->storage = symbol_root(symbol)->storage;
    symbol->type = type_of_choice(symbol, choice_of(symbol));
    symbol->type.is_aligned = is_aligned(symbol);
    return symbol->type.kind != TYPE_NONE;
}

static enum storage_class storage_class_of(const struct symbol *symbol)
{
    if (symbol_has(symbol, ATTRIBUTE_CONTROLLED))
        return STORAGE_CONTROLLED;
    if (symbol->is_parameter)
        return STORAGE_PARAMETER;
    if (symbol_has(symbol, ATTRIBUTE_BASED))
        return STORAGE_BASED;
    if (symbol_has(symbol, ATTRIBUTE_DEFINED))
        return STORAGE_DEFINED;
    bool is_static = symbol_has(symbol, ATTRIBUTE_STATIC) || symbol_has(symbol, ATTRIBUTE_EXTERNAL);
    return is_static || symbol->scope->block->kind == BLOCK_PACKAGE ? STORAGE_STATIC : STORAGE_AUTOMATIC;
}

static bool complete_members(struct symbol *symbol)
{
    bool is_right = complete_data(symbol);
    if (!symbol->parent)
        symbol->storage = storage_class_of(symbol);
    bool has_length = type_has_length(symbol->type);
    is_right = is_right && add_extents(symbol, has_length, has_length ? length_syntax(symbol) : NULL);
    VECTOR_EACH (member, &symbol->members)
        is_right &= complete_members(*member);
    return is_right;
}

const char *external_name_of(const struct attribute *external, const char *name)
{
    const struct syntax_expression *given = external && external->arguments.count ? external->arguments.items[0] : NULL;
    if (!given || given->kind != SYNTAX_STRING)
        return name;
    size_t size = given->string.length * UTF8_LONGEST + 1;
    return ebcdic_to_string(NEW_ARRAY(char, size), size, given->string.bytes, given->string.length);
}

struct expression *evaluate_named_constant(const struct symbol *symbol)
{
    struct type type = symbol->type;
    const struct syntax_expression *syntax = symbol->attributes[ATTRIBUTE_VALUE]->arguments.items[0];
    struct locus outer = checker->at;
    checker->at.scope = symbol->expression_scope;
    struct expression *value = convert_to(operand_scalar(check_operand_for(syntax, type)), type);
    if (type_is_string(type) && !type.is_varying && type.length != LENGTH_UNKNOWN)
        value = fit_string(value, make_word(type.length));
    checker->at = outer;
    return value;
}

static void complete_value(struct symbol *symbol)
{
    symbol->value = evaluate_named_constant(symbol);
    symbol->kind = SYMBOL_VALUE;
}

static void complete_variable(struct symbol *symbol)
{
    if (!complete_members(symbol))
        symbol->type = type_none;
    else if (symbol_has(symbol, ATTRIBUTE_VALUE) && !symbol->rank)
        complete_value(symbol);
    else if (symbol_has(symbol, ATTRIBUTE_EXTERNAL))
        symbol->external_name = external_name_of(symbol->attributes[ATTRIBUTE_EXTERNAL], symbol->name);
    if (symbol_has(symbol, ATTRIBUTE_POSITION) && symbol->storage != STORAGE_DEFINED)
        complain_at(symbol->position, "%s has POSITION but is not DEFINED", symbol->name);
}

static void complete_external_entry(struct symbol *symbol)
{
    /* PL/I (F) has no BUILTIN subroutines: its programs declare IHESRTA and the like as entries. */
    const struct builtin *builtin = builtin_named(symbol->name);
    bool is_of_library = strncmp(symbol->name, "IHE", 3) == 0 || strncmp(symbol->name, "PLI", 3) == 0;
    if (builtin && is_of_library && !map_get(&checker->external_entries, symbol->name)) {
        symbol->kind = SYMBOL_BUILTIN;
        symbol->builtin = builtin;
        return;
    }
    symbol->kind = SYMBOL_ENTRY;
    symbol->type = type_of_choice(symbol, AS_ENTRY);
}

static void complete_constant(struct symbol *symbol)
{
    unsigned choice = choice_of(symbol);
    if (choice & (AS_ENTRY | AS_FILE) && !(choice == AS_FILE && symbol_has(symbol, ATTRIBUTE_INTERNAL)))
        symbol->external_name = external_name_of(symbol->attributes[ATTRIBUTE_EXTERNAL], symbol->name);
    switch (choice) {
    case AS_ENTRY: complete_external_entry(symbol); break;
    case AS_GENERIC: symbol->kind = SYMBOL_GENERIC; break;
    case AS_CONDITION: symbol->kind = SYMBOL_CONDITION; break;
    case AS_FILE:
        symbol->kind = SYMBOL_FILE;
        symbol->type = type_of_kind(TYPE_FILE);
        break;
    default: symbol->kind = SYMBOL_BUILTIN; symbol->builtin = builtin_named(symbol->name);
    }
}

struct locus enter_prologue(struct scope *scope, struct position position)
{
    struct locus outer = checker->at;
    checker->at = (struct locus){
        .scope = scope,
        .block = scope->block,
        .output = &scope->block->prologue,
        .position = position,
        .focus = position,
        .number = scope->statement ? scope->statement->number : 0,
        .enabled = scope->enabled,
        .checked = scope->checked,
    };
    return outer;
}

struct locus enter_declaration(const struct symbol *symbol)
{
    struct locus outer = enter_prologue(symbol->scope, symbol->position);
    checker->at.scope = symbol->expression_scope;
    return outer;
}

void symbol_complete(struct symbol *symbol)
{
    symbol = symbol_root(symbol);
    if (symbol->stage != STAGE_DECLARED)
        return;
    symbol->stage = STAGE_COMPLETING;
    struct locus outer = enter_declaration(symbol);
    symbol_expand(symbol);
    if (symbol->entry)
        symbol->type = type_of_choice(symbol, AS_ENTRY);
    else if (symbol->statement)
        symbol->type = type_of_kind(TYPE_LABEL);
    else if (!is_constant_name(symbol))
        complete_variable(symbol);
    else if (attributes_agree(symbol))
        complete_constant(symbol);
    checker->at = outer;
    symbol->stage = STAGE_COMPLETE;
}

/* Makes symbols, and enters them in their scopes and structures. */
#include <string.h>

#include "compiler/semantics/checker.h"

struct symbol *symbol_root(const struct symbol *symbol)
{
    while (symbol->parent)
        symbol = symbol->parent;
    return (struct symbol *)symbol;
}

const char *symbol_full_name(const struct symbol *symbol)
{
    const char *name = symbol->name ? symbol->name : "*";
    return symbol->parent ? arena_format(checker->arena, "%s.%s", symbol_full_name(symbol->parent), name) : name;
}

struct symbol *symbol_new(struct scope *scope, const char *name, struct position position)
{
    struct symbol *symbol = NEW(struct symbol);
    symbol->name = name;
    symbol->position = position;
    symbol->scope = symbol->expression_scope = scope;
    return symbol;
}

void symbol_add_member(struct symbol *structure, struct symbol *member)
{
    member->parent = structure;
    member->place = structure->members.count;
    PUSH(&structure->members, member);
    if (member->name && !symbol_member(structure, member->name))
        map_put(checker->arena, &structure->member_names, significant(member->name), member);
}

/* The first that has the name of the symbol in its structure, or else in its block; or NULL. */
static const struct symbol *first_namesake(const struct symbol *symbol)
{
    if (!symbol->name)
        return NULL;
    return symbol->parent ? symbol_member(symbol->parent, symbol->name) : symbol_in_scope(symbol->scope, symbol->name);
}

void symbol_enter(struct symbol *symbol)
{
    struct scope *scope = symbol->scope;
    const struct symbol *first = first_namesake(symbol);
    if (first && first != symbol) {
        complain_at(symbol->position, "%s is declared twice in this block", symbol_full_name(symbol));
        report_note(checker->diagnostics, first->position, "this is the other declaration");
        return;
    }
    add_homonym(&scope->names, symbol);
    if (!symbol->parent) {
        map_put(checker->arena, &scope->level_one_names, significant(symbol->name), symbol);
        PUSH(&scope->symbols, symbol);
    }
    VECTOR_EACH (member, &symbol->members)
        symbol_enter(*member);
}

void symbol_add_attributes(struct symbol *symbol, const attribute_list *attributes)
{
    VECTOR_EACH (attribute, attributes) {
        const struct attribute **slot = &symbol->attributes[attribute->kind];
        if (*slot && ((*slot)->has_list || attribute->kind == ATTRIBUTE_DIMENSION) &&
            (attribute->has_list || attribute->kind == ATTRIBUTE_DIMENSION))
            complain_at(attribute->position, "%s has the attribute %s twice", symbol_full_name(symbol),
                        attribute_table[attribute->kind].name);
        else if (!*slot || attribute->has_list)
            *slot = attribute;
    }
}

void symbol_imply(struct symbol *symbol, enum attribute_kind kind)
{
    struct attribute *attribute = NEW(struct attribute);
    attribute->kind = kind;
    attribute->position = symbol->position;
    symbol->attributes[kind] = attribute;
}

symbol_vector symbols_from_declarations(struct scope *scope, const declaration_list *declarations)
{
    symbol_vector roots = { 0 };
    struct symbol *previous = NULL;
    VECTOR_EACH (declaration, declarations) {
        struct symbol *symbol = symbol_new(scope, declaration->name, declaration->position);
        symbol->level = declaration->level;
        struct symbol *parent = symbol->level > 1 && previous && previous->level ? previous : NULL;
        while (parent && parent->level >= symbol->level)
            parent = parent->parent;
        if (symbol->level > 1 && !parent)
            complain_at(symbol->position, "%s has level %u, but follows no structure of level 1",
                        symbol_full_name(symbol), symbol->level);
        if (parent)
            symbol_add_member(parent, symbol);
        else
            PUSH(&roots, symbol);
        symbol_add_attributes(symbol, &declaration->attributes);
        previous = symbol;
    }
    return roots;
}

struct symbol *symbol_declare_outermost(struct scope *scope, const char *name, struct position position,
                                        enum declared declared)
{
    while (scope->block->parent && scope->block->parent->parent)
        scope = scope->parent;
    struct symbol *symbol = symbol_new(scope, name, position);
    symbol->declared = declared;
    if (strcmp(name, "SYSIN") == 0 || strcmp(name, "SYSPRINT") == 0) {
        symbol->declared = DECLARED_CONTEXTUALLY;
        symbol_imply(symbol, ATTRIBUTE_FILE);
    }
    symbol_enter(symbol);
    return symbol;
}

struct scope *scope_of_procedure(struct scope *scope)
{
    while (scope->block->kind == BLOCK_BEGIN)
        scope = scope->parent;
    return scope;
}

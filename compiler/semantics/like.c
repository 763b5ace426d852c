/* LIKE, TYPE and ORDINAL, which declare a name as a copy of another. */
#include <string.h>

#include "compiler/semantics/checker.h"

static void copy_members(struct symbol *copy, const struct symbol *original, bool is_hidden)
{
    VECTOR_EACH (member, &original->members) {
        struct symbol *clone = symbol_new(copy->scope, (*member)->name, copy->position);
        memcpy(clone->attributes, (*member)->attributes, sizeof clone->attributes);
        clone->expression_scope = (*member)->expression_scope;
        clone->ordinal = (*member)->ordinal;
        clone->level = (copy->level ? copy->level : 1) + 1;
        clone->expansion = EXPANDED;
        clone->is_hidden = is_hidden || (*member)->is_hidden;
        symbol_add_member(copy, clone);
        copy_members(clone, *member, is_hidden);
    }
}

static struct symbol *named_by_like(const struct symbol *symbol)
{
    const struct syntax_expression *name = symbol->attributes[ATTRIBUTE_LIKE]->arguments.items[0];
    if (name->kind != SYNTAX_REFERENCE)
        return NULL;
    return symbol_find(symbol->scope, name->reference.parts.items, name->reference.parts.count);
}

static struct symbol *find_original(struct symbol *symbol, const struct attribute *attribute)
{
    if (attribute->kind != ATTRIBUTE_LIKE)
        return symbol_find_type(symbol->scope, attribute->arguments.items[0]);
    struct symbol *original = symbol->original ? symbol->original : named_by_like(symbol);
    if (original && (symbol_is_structure(original) || symbol_has(original, ATTRIBUTE_LIKE)))
        return original;
    complain_at(attribute->arguments.items[0]->position, "LIKE needs the name of a structure");
    return NULL;
}

static void copy_original(struct symbol *symbol, const struct attribute *attribute)
{
    struct symbol *original = find_original(symbol, attribute);
    if (symbol_is_structure(symbol))
        complain_at(attribute->position, "%s cannot have both %s and members of its own", symbol_full_name(symbol),
                    attribute_table[attribute->kind].name);
    if (!original || symbol_is_structure(symbol) || !symbol_expand(original))
        return;
    bool is_type = attribute->kind != ATTRIBUTE_LIKE;
    copy_members(symbol, original, is_type);
    symbol->ordinal = original->ordinal;
    for (int kind = 0; kind < ATTRIBUTE_COUNT; kind++)
        if (!symbol->attributes[kind] && (is_type ? kind != ATTRIBUTE_BASED : kind == ATTRIBUTE_UNION))
            symbol->attributes[kind] = original->attributes[kind];
    const struct symbol *root = symbol_root(symbol);
    if (root->name && symbol_in_scope(root->scope, root->name) == root)
        VECTOR_EACH (member, &symbol->members)
            symbol_enter(*member);
}

bool symbol_expand(struct symbol *symbol)
{
    if (symbol->expansion == EXPANDING)
        complain_at(symbol->position, "%s is declared in terms of itself", symbol_full_name(symbol));
    if (symbol->expansion != UNEXPANDED)
        return symbol->expansion == EXPANDED;
    symbol->expansion = EXPANDING;
    VECTOR_EACH (member, &symbol->members)
        symbol_expand(*member);
    static const enum attribute_kind copying[] = { ATTRIBUTE_LIKE, ATTRIBUTE_TYPE, ATTRIBUTE_ORDINAL };
    for (size_t i = 0; i < COUNT_OF(copying); i++)
        if (symbol_has(symbol, copying[i])) {
            copy_original(symbol, symbol->attributes[copying[i]]);
            break;
        }
    symbol->expansion = EXPANDED;
    return true;
}

/* The copies that LIKE makes must not make the name in another LIKE ambiguous. */
static bool associate(struct symbol *symbol)
{
    if (symbol_has(symbol, ATTRIBUTE_LIKE))
        symbol->original = named_by_like(symbol);
    VECTOR_EACH (member, &symbol->members)
        associate(*member);
    return true;
}

static void for_each_symbol(struct scope *scope, bool (*visit)(struct symbol *symbol))
{
    VECTOR_EACH (symbol, &scope->symbols)
        visit(*symbol);
    VECTOR_EACH (child, &scope->children)
        for_each_symbol(*child, visit);
}

void expand_symbols(struct scope *outermost)
{
    for_each_symbol(outermost, associate);
    for_each_symbol(outermost, symbol_expand);
}

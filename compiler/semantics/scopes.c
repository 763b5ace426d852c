/* Entering names in scopes, and finding what a reference means. */
#include <string.h>

#include "base/arena_limit.h"
#include "compiler/semantics/builtins.h"
#include "compiler/semantics/checker.h"
#include "compiler/source/misspelling.h"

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

/* The characters of a name that count in the dialect. */
static const char *significant(const char *name)
{
    size_t length = checker->dialect->identifier_length;
    return strlen(name) > length ? arena_string(checker->arena, name, length) : name;
}

static bool is_called(const struct symbol *symbol, const char *name)
{
    return symbol->name && strncmp(symbol->name, name, checker->dialect->identifier_length) == 0;
}

struct symbol *symbol_in_scope(const struct scope *scope, const char *name, const struct symbol *parent)
{
    return map_get(parent ? &parent->member_names : &scope->level_one_names, significant(name));
}

void symbol_enter(struct symbol *symbol)
{
    struct scope *scope = symbol->scope;
    const struct symbol *earlier = symbol->name ? symbol_in_scope(scope, symbol->name, symbol->parent) : NULL;
    if (earlier) {
        complain_at(symbol->position, "%s is declared twice in this block", symbol_full_name(symbol));
        report_note(checker->diagnostics, earlier->position, "this is the other declaration");
        return;
    }
    if (symbol->name) {
        const char *name = significant(symbol->name);
        symbol->homonym = map_get(&scope->names, name);
        map_put(checker->arena, &scope->names, name, symbol);
        map_put(checker->arena, symbol->parent ? &symbol->parent->member_names : &scope->level_one_names, name, symbol);
    }
    if (!symbol->parent)
        PUSH(&scope->symbols, symbol);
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
        symbol->parent = parent;
        PUSH(parent ? &parent->members : &roots, symbol);
        symbol_add_attributes(symbol, &declaration->attributes);
        previous = symbol;
    }
    return roots;
}

/* ---- Lookup ---- */

enum match { MATCH_NONE, MATCH_PARTIAL, MATCH_COMPLETE };

/* Whether the names before the last are those of structures around the symbol, in order. `top` is the structure that
 * it must lie in, or NULL. */
static enum match match_qualifiers(const struct symbol *symbol, const struct reference_part *parts, size_t count,
                                   const struct symbol *top)
{
    const struct symbol *outermost = symbol;
    size_t left = count - 1, depth = 1;
    for (symbol = symbol->parent; symbol && symbol != top; symbol = symbol->parent, depth++)
        if (left && is_called(symbol, parts[left - 1].name)) {
            outermost = symbol;
            left--;
        }
    if (left || symbol != top || (outermost->is_hidden && !top))
        return MATCH_NONE;
    return depth == count ? MATCH_COMPLETE : MATCH_PARTIAL;
}

struct search {
    const struct reference_part *parts;
    size_t count;
    const struct symbol *top;
    struct symbol *complete, *partial, *rival;
};

static void consider(struct search *search, struct symbol *symbol)
{
    enum match match = match_qualifiers(symbol, search->parts, search->count, search->top);
    if (match == MATCH_COMPLETE)
        search->complete = symbol;
    if (match == MATCH_PARTIAL) {
        search->rival = search->partial;
        search->partial = symbol;
    }
}

static struct symbol *conclude(const struct search *search)
{
    if (search->complete)
        return search->complete;
    if (search->rival)
        complain_at(search->parts->position, "%s is ambiguous: it could be %s or %s", search->partial->name,
                    symbol_full_name(search->partial), symbol_full_name(search->rival));
    return search->partial;
}

/* Goes down from level 1, and so need not look at every member of the last name. */
static struct symbol *completely_qualified(const struct scope *scope, const struct reference_part *parts, size_t count)
{
    struct symbol *symbol = symbol_in_scope(scope, parts[0].name, NULL);
    for (size_t i = 1; symbol && i < count; i++)
        symbol = symbol_in_scope(scope, parts[i].name, symbol);
    return symbol;
}

struct symbol *symbol_find(struct scope *scope, const struct reference_part *parts, size_t count)
{
    arena_check_depth(checker->arena); /* one declaration leads to another only by a name */
    const char *name = significant(parts[count - 1].name);
    for (; scope; scope = scope->parent) {
        struct search search = { parts, count, .complete = completely_qualified(scope, parts, count) };
        for (struct symbol *symbol = map_get(&scope->names, name); symbol && !search.complete; symbol = symbol->homonym)
            consider(&search, symbol);
        if (search.complete || search.partial)
            return conclude(&search);
    }
    return NULL;
}

struct symbol *symbol_named(struct scope *scope, const char *name)
{
    for (name = significant(name); scope; scope = scope->parent) {
        struct symbol *found = NULL;
        for (struct symbol *symbol = map_get(&scope->names, name); symbol; symbol = symbol->homonym)
            if (!symbol->is_hidden && (!found || !symbol->parent))
                found = symbol;
        if (found)
            return found;
    }
    return NULL;
}

struct symbol *symbol_named_by(struct scope *scope, const struct syntax_expression *syntax)
{
    const char *name = expression_name(syntax);
    return name ? symbol_named(scope, name) : NULL;
}

static void consider_members(struct search *search, struct symbol *structure)
{
    VECTOR_EACH (member, &structure->members) {
        if (is_called(*member, search->parts[search->count - 1].name))
            consider(search, *member);
        consider_members(search, *member);
    }
}

struct symbol *symbol_find_member(struct symbol *structure, const struct reference_part *parts, size_t count)
{
    struct search search = { .parts = parts, .count = count, .top = structure };
    consider_members(&search, structure);
    return conclude(&search);
}

struct symbol *symbol_find_within(struct symbol *structure, const struct reference_part *parts, size_t count)
{
    bool names_structure = count > 1 && is_called(structure, parts->name);
    return symbol_find_member(structure, parts + names_structure, count - names_structure);
}

struct symbol *symbol_find_type(struct scope *scope, const struct syntax_expression *name)
{
    arena_check_depth(checker->arena);
    const char *text = expression_name(name);
    for (; text && scope; scope = scope->parent) {
        struct symbol *type = map_get(&scope->types, text);
        if (type)
            return type;
    }
    complain_at(name->position, "no DEFINE statement gives a type called %s", text ? text : "that");
    return NULL;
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

static void offer_names(struct misspelling *search, const symbol_vector *symbols)
{
    VECTOR_EACH (symbol, symbols) {
        if ((*symbol)->name && (*symbol)->declared == DECLARED_EXPLICITLY)
            misspelling_offer(search, (*symbol)->name);
        offer_names(search, &(*symbol)->members);
    }
}

void suggest_name(const struct scope *scope, const char *name, struct position position)
{
    struct misspelling search = { .word = name };
    if (checker->diagnostics->errors + checker->diagnostics->warnings > ERROR_LIMIT + WARNING_LIMIT)
        return;
    for (; scope; scope = scope->parent)
        offer_names(&search, &scope->symbols);
    offer_builtin_names(&search);
    misspelling_report(&search, checker->diagnostics, position);
}

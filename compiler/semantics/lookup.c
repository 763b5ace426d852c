/* Finds what a name means.
 *
 * A reference may leave out any of the structures around a member. It is looked for block by block from the innermost.
 * Within a block, one that is completely qualified wins; any other must fit only one declaration. */
#include <string.h>

#include "base/arena_limit.h"
#include "compiler/semantics/builtins.h"
#include "compiler/source/misspelling.h"

const char *significant(const char *name)
{
    size_t length = checker->dialect->identifier_length;
    return strlen(name) > length ? arena_string(checker->arena, name, length) : name;
}

static bool is_called(const struct symbol *symbol, const char *name)
{
    return symbol->name && strncmp(symbol->name, name, checker->dialect->identifier_length) == 0;
}

struct symbol *symbol_in_scope(const struct scope *scope, const char *name)
{
    return map_get(&scope->level_one_names, significant(name));
}

struct symbol *symbol_member(const struct symbol *structure, const char *name)
{
    return map_get(&structure->member_names, significant(name));
}

/* ---- The symbols of one name. Where they are many, each is listed under the names of the structures around it. ----
 */

struct homonyms {
    symbol_vector all;
    size_t listed_count;
    struct map lists; /* to symbol_vectors */
};

#define UNQUALIFIED "" /* the list of those that are known without a qualifier */

void add_homonym(struct map *names, struct symbol *symbol)
{
    if (!symbol->name)
        return;
    const char *name = significant(symbol->name);
    struct homonyms *homonyms = map_get(names, name);
    if (!homonyms)
        map_put(checker->arena, names, name, homonyms = NEW(struct homonyms));
    PUSH(&homonyms->all, symbol);
}

static void list_under(struct homonyms *homonyms, const char *qualifier, struct symbol *symbol)
{
    symbol_vector *list = map_get(&homonyms->lists, qualifier);
    if (!list)
        map_put(checker->arena, &homonyms->lists, qualifier, list = NEW(symbol_vector));
    if (!list->count || VECTOR_LAST(list) != symbol)
        PUSH(list, symbol);
}

static const symbol_vector no_symbols;

static const symbol_vector *listed_under(struct homonyms *homonyms, const char *qualifier)
{
    while (homonyms->listed_count < homonyms->all.count) {
        struct symbol *symbol = homonyms->all.items[homonyms->listed_count++];
        if (!symbol->is_hidden)
            list_under(homonyms, UNQUALIFIED, symbol);
        for (const struct symbol *outer = symbol->parent; outer; outer = outer->parent)
            if (outer->name)
                list_under(homonyms, significant(outer->name), symbol);
    }
    const symbol_vector *list = map_get(&homonyms->lists, significant(qualifier));
    return list ? list : &no_symbols;
}

/* ---- Partial qualification ---- */

struct search {
    const struct reference_part *parts;
    size_t count;
    const struct symbol *top; /* the structure to look in, or NULL for a whole block */
};

/* The shortest list that is sure to hold all that fit. */
static const symbol_vector *candidates(const struct map *names, struct search search)
{
    enum { FEWEST_WORTH_LISTING = 4 };
    struct homonyms *homonyms = map_get(names, significant(search.parts[search.count - 1].name));
    if (!homonyms || homonyms->all.count < FEWEST_WORTH_LISTING)
        return homonyms ? &homonyms->all : &no_symbols;
    const symbol_vector *shortest =
        search.count == 1 && !search.top ? listed_under(homonyms, UNQUALIFIED) : &homonyms->all;
    for (size_t i = 0; i + 1 < search.count; i++) {
        const symbol_vector *list = listed_under(homonyms, search.parts[i].name);
        shortest = list->count < shortest->count ? list : shortest;
    }
    return shortest;
}

/* Whether the names before the last are those of structures around the symbol, in order. */
static bool fits(const struct symbol *symbol, struct search search)
{
    const struct symbol *outermost = symbol;
    size_t left = search.count - 1;
    for (symbol = symbol->parent; symbol != search.top; symbol = symbol->parent)
        if (left && is_called(symbol, search.parts[left - 1].name)) {
            outermost = symbol;
            left--;
        }
    return left == 0 && (search.top || !outermost->is_hidden);
}

static struct symbol *partially_qualified(const struct map *names, struct search search)
{
    const symbol_vector *symbols = candidates(names, search);
    struct symbol *found = NULL;
    VECTOR_EACH (symbol, symbols) {
        if (!fits(*symbol, search))
            continue;
        if (found) {
            complain_at(search.parts->position, "%s is ambiguous: it could be %s or %s", found->name,
                        symbol_full_name(found), symbol_full_name(*symbol));
            break;
        }
        found = *symbol;
    }
    return found;
}

/* ---- References ---- */

/* Goes down from a structure, or from NULL to NULL, one level for each name. */
static struct symbol *descend(struct symbol *symbol, const struct reference_part *parts, size_t count)
{
    for (size_t i = 0; symbol && i < count; i++)
        symbol = symbol_member(symbol, parts[i].name);
    return symbol;
}

struct symbol *symbol_find(struct scope *scope, const struct reference_part *parts, size_t count)
{
    arena_check_depth(checker->arena); /* one declaration leads to another only by a name */
    struct symbol *symbol = NULL;
    for (; scope && !symbol; scope = scope->parent) {
        symbol = descend(symbol_in_scope(scope, parts->name), parts + 1, count - 1);
        if (!symbol)
            symbol = partially_qualified(&scope->names, (struct search){ parts, count, NULL });
    }
    return symbol;
}

struct symbol *symbol_named(struct scope *scope, const char *name)
{
    for (; scope; scope = scope->parent) {
        struct symbol *symbol = symbol_in_scope(scope, name);
        if (symbol)
            return symbol;
        const symbol_vector *members =
            candidates(&scope->names, (struct search){ &(struct reference_part){ .name = name }, 1, NULL });
        VECTOR_EACH (member, members)
            if (!(*member)->is_hidden)
                return *member;
    }
    return NULL;
}

struct symbol *symbol_named_by(struct scope *scope, const struct syntax_expression *syntax)
{
    const char *name = expression_name(syntax);
    return name ? symbol_named(scope, name) : NULL;
}

static void add_inner_names(struct map *names, const struct symbol *structure)
{
    VECTOR_EACH (member, &structure->members) {
        add_homonym(names, *member);
        add_inner_names(names, *member);
    }
}

struct symbol *symbol_find_member(struct symbol *structure, const struct reference_part *parts, size_t count)
{
    struct symbol *member = descend(structure, parts, count);
    if (member)
        return member;
    if (!structure->inner_names.count)
        add_inner_names(&structure->inner_names, structure);
    return partially_qualified(&structure->inner_names, (struct search){ parts, count, structure });
}

struct symbol *symbol_find_within(struct symbol *structure, const struct reference_part *parts, size_t count)
{
    bool names_structure = count > 1 && is_called(structure, parts->name);
    return symbol_find_member(structure, parts + names_structure, count - names_structure);
}

struct symbol *type_named(const struct scope *scope, const char *name)
{
    struct symbol *type = NULL;
    for (; name && scope && !type; scope = scope->parent)
        type = map_get(&scope->types, name);
    return type;
}

struct symbol *symbol_find_type(struct scope *scope, const struct syntax_expression *name)
{
    arena_check_depth(checker->arena);
    const char *text = expression_name(name);
    struct symbol *type = type_named(scope, text);
    if (!type)
        complain_at(name->position, "no DEFINE statement gives a type called %s", text ? text : "that");
    return type;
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

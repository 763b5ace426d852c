/* DEFAULT statements.
 *
 * A block files its clauses under the first characters of the names that they cover. Of the attributes of one kind only
 * the first can ever apply, so only that is kept: the work for a name does not grow with the number of statements. */
#include <stdlib.h>
#include <string.h>

#include "base/codepage.h"
#include "compiler/semantics/attributes.h"

#define DESCRIPTORS_KEY "DESCRIPTORS," /* no name starts so */

/* What the VALUE option can give a precision, a length or a size to. */
static const struct valued {
    enum attribute_kind kind, base; /* the two are the same where there is no base */
} valued[] = {
    { ATTRIBUTE_FIXED, ATTRIBUTE_BINARY },        { ATTRIBUTE_FIXED, ATTRIBUTE_DECIMAL },
    { ATTRIBUTE_FLOAT, ATTRIBUTE_BINARY },        { ATTRIBUTE_FLOAT, ATTRIBUTE_DECIMAL },
    { ATTRIBUTE_CHARACTER, ATTRIBUTE_CHARACTER }, { ATTRIBUTE_BIT, ATTRIBUTE_BIT },
    { ATTRIBUTE_GRAPHIC, ATTRIBUTE_GRAPHIC },     { ATTRIBUTE_AREA, ATTRIBUTE_AREA },
};

struct offer {
    const struct attribute *attribute; /* NULL if none is offered */
    size_t order;                      /* in its block */
};

struct defaults {
    struct offer attributes[ATTRIBUTE_COUNT], values[COUNT_OF(valued)];
};

static void keep_first(struct offer *kept, struct offer offer)
{
    if (offer.attribute && (!kept->attribute || offer.order < kept->order))
        *kept = offer;
}

/* ---- Filing ---- */

/* The attribute that carries the number, if the list is for such data. One that names no base is for both. */
static const struct attribute *value_for(const attribute_list *list, struct valued data)
{
    bool has_base = attribute_find(list, ATTRIBUTE_BINARY) || attribute_find(list, ATTRIBUTE_DECIMAL);
    if (!attribute_find(list, data.kind) || (has_base && !attribute_find(list, data.base)))
        return NULL;
    VECTOR_EACH (attribute, list)
        if (attribute->arguments.count)
            return attribute;
    return NULL;
}

static void file_under(struct scope *scope, const char *key, const struct default_clause *clause)
{
    struct defaults *defaults = map_get(&scope->defaults, key);
    if (!defaults)
        map_put(checker->arena, &scope->defaults, key, defaults = NEW(struct defaults));
    VECTOR_EACH (attribute, &clause->attributes)
        keep_first(&defaults->attributes[attribute->kind], (struct offer){ attribute, scope->default_count++ });
    VECTOR_EACH (list, &clause->values)
        for (size_t i = 0; i < COUNT_OF(valued); i++)
            keep_first(&defaults->values[i], (struct offer){ value_for(list, valued[i]), scope->default_count++ });
}

/* Letters are in their EBCDIC order, so $, # and @ come before A. */
static void file_under_letters(struct scope *scope, struct name_range range, const struct default_clause *clause)
{
    for (int code = to_ebcdic(range.first[0]); code <= to_ebcdic(range.last[0]); code++)
        file_under(scope, (char[]){ from_ebcdic((uint8_t)code), 0 }, clause);
}

void add_default_clause(struct scope *scope, const struct default_clause *clause)
{
    if (clause->descriptors)
        file_under(scope, DESCRIPTORS_KEY, clause);
    VECTOR_EACH (range, &clause->ranges) {
        if (range->last)
            file_under_letters(scope, *range, clause);
        else
            file_under(scope, range->first, clause);
    }
}

/* ---- Applying ---- */

static bool merge(struct defaults *all, const struct defaults *some)
{
    for (size_t i = 0; some && i < COUNT_OF(all->attributes); i++)
        keep_first(&all->attributes[i], some->attributes[i]);
    for (size_t i = 0; some && i < COUNT_OF(all->values); i++)
        keep_first(&all->values[i], some->values[i]);
    return some != NULL;
}

static bool merge_for_name(struct defaults *all, const struct scope *scope, const char *name)
{
    if (!name)
        return merge(all, map_get(&scope->defaults, DESCRIPTORS_KEY));
    bool is_covered = false;
    for (size_t length = 0, most = strlen(name); length <= most; length++)
        is_covered |= merge(all, map_get_bytes(&scope->defaults, name, length));
    return is_covered;
}

/* Those of the innermost block that has any for the name. False if none has, or the name is declared SYSTEM. */
static bool find_defaults(struct defaults *all, const struct symbol *symbol)
{
    if (symbol_has(symbol, ATTRIBUTE_SYSTEM))
        return false;
    for (const struct scope *scope = symbol->scope; scope; scope = scope->parent) {
        if (!scope->defaults.count)
            continue;
        *all = (struct defaults){ 0 };
        if (merge_for_name(all, scope, symbol->name))
            return true;
    }
    return false;
}

static int by_order(const void *left, const void *right)
{
    const struct offer *x = left, *y = right;
    return (x->order > y->order) - (x->order < y->order);
}

/* They are taken as they were written, since each shuts out those that conflict with it. */
void apply_default_statements(struct symbol *symbol)
{
    struct defaults defaults;
    if (!find_defaults(&defaults, symbol))
        return;
    struct offer *offers = defaults.attributes;
    size_t count = 0;
    for (size_t i = 0; i < ATTRIBUTE_COUNT; i++)
        if (offers[i].attribute)
            offers[count++] = offers[i];
    qsort(offers, count, sizeof *offers, by_order);
    for (size_t i = 0; i < count; i++)
        if (takes_by_default(symbol, offers[i].attribute->kind))
            symbol->attributes[offers[i].attribute->kind] = offers[i].attribute;
}

const struct attribute *default_value(const struct symbol *symbol, enum attribute_kind kind, enum attribute_kind base)
{
    struct defaults defaults;
    if (!find_defaults(&defaults, symbol))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(valued); i++)
        if (valued[i].kind == kind && valued[i].base == base)
            return defaults.values[i].attribute;
    return NULL;
}

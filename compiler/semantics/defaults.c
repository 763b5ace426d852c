/* DEFAULT statements. */
#include <string.h>

#include "base/codepage.h"
#include "compiler/semantics/attributes.h"

static bool clause_applies(const struct default_clause *clause, const char *name)
{
    if (!name)
        return clause->descriptors;
    VECTOR_EACH (range, &clause->ranges) {
        if (!range->last && strncmp(name, range->first, strlen(range->first)) == 0)
            return true;
        if (range->last && to_ebcdic(name[0]) >= to_ebcdic(range->first[0]) &&
            to_ebcdic(name[0]) <= to_ebcdic(range->last[0]))
            return true;
    }
    return false;
}

/* The clauses that apply to a symbol: those of the innermost block that has any for its name. */
typedef VECTOR(const struct default_clause *) clause_vector;

static clause_vector clauses_for(const struct symbol *symbol)
{
    clause_vector clauses = { 0 };
    for (const struct scope *scope = symbol->scope; scope && !clauses.count; scope = scope->parent)
        VECTOR_EACH (clause, &scope->defaults)
            if (clause_applies(*clause, symbol->name))
                PUSH(&clauses, *clause);
    return clauses;
}

void apply_default_statements(struct symbol *symbol)
{
    clause_vector clauses = clauses_for(symbol);
    VECTOR_EACH (clause, &clauses)
        VECTOR_EACH (attribute, &(*clause)->attributes)
            if (takes_by_default(symbol, attribute->kind))
                symbol->attributes[attribute->kind] = attribute;
}

const struct attribute *default_value(const struct symbol *symbol, enum attribute_kind first,
                                      enum attribute_kind second)
{
    clause_vector clauses = clauses_for(symbol);
    VECTOR_EACH (clause, &clauses)
        VECTOR_EACH (list, &(*clause)->values) {
            bool has_base = attribute_find(list, ATTRIBUTE_BINARY) || attribute_find(list, ATTRIBUTE_DECIMAL);
            if (!attribute_find(list, first) || (!attribute_find(list, second) && has_base))
                continue;
            VECTOR_EACH (attribute, list)
                if (attribute->arguments.count)
                    return attribute;
        }
    return NULL;
}

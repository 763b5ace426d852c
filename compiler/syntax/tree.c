#include "compiler/syntax/tree.h"

#include <string.h>

const char *statement_keyword(enum syntax_statement_kind kind)
{
#define KEYWORD(name) #name,
    static const char *const keywords[] = { SYNTAX_STATEMENTS(KEYWORD) };
    switch (kind) {
    case SYNTAX_GO_TO: return "GO TO";
    case SYNTAX_DEFINE_ALIAS: return "DEFINE ALIAS";
    case SYNTAX_DEFINE_ORDINAL: return "DEFINE ORDINAL";
    case SYNTAX_DEFINE_STRUCTURE: return "DEFINE STRUCTURE";
    default: return keywords[kind];
    }
}

bool labels_include(const label_list *labels, const char *name)
{
    VECTOR_EACH (label, labels)
        if (name && strcmp(label->name, name) == 0)
            return true;
    return false;
}

const struct statement_option *option_find(const option_list *options, enum option_kind kind)
{
    VECTOR_EACH (option, options)
        if (option->kind == kind)
            return option;
    return NULL;
}

const struct attribute *attribute_find(const attribute_list *attributes, enum attribute_kind kind)
{
    VECTOR_EACH (attribute, attributes)
        if (attribute->kind == kind)
            return attribute;
    return NULL;
}

const char *expression_name(const struct syntax_expression *expression)
{
    if (expression->kind != SYNTAX_REFERENCE || expression->reference.locator || expression->reference.parts.count != 1)
        return NULL;
    const struct reference_part *part = expression->reference.parts.items;
    return part->lists.count ? NULL : part->name;
}

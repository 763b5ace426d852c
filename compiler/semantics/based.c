/* The generations of BASED variables, and the REFER option. */
#include "compiler/semantics/storage.h"

struct expression *declared_locator(const struct symbol *based)
{
    const struct attribute *attribute = based->attributes[ATTRIBUTE_BASED];
    if (!attribute->arguments.count)
        return NULL;
    struct locus outer = checker->at;
    checker->at.scope = based->expression_scope;
    struct expression *locator = check_scalar(attribute->arguments.items[0]);
    checker->at = outer;
    return locator;
}

struct symbol *named_locator(const struct symbol *based)
{
    const expression_list *locators = &based->attributes[ATTRIBUTE_BASED]->arguments;
    return locators->count ? symbol_named_by(based->expression_scope, locators->items[0]) : NULL;
}

static bool mentions(const struct expression *expression, const struct expression *part)
{
    if (expression && expression->kind == EXPRESSION_OPERATION)
        VECTOR_EACH (operand, &expression->operands)
            if (mentions(*operand, part))
                return true;
    return expression == part;
}

struct expression *refer_object(const struct extent *extent, const struct view *generation)
{
    const struct syntax_expression *name = extent->syntax->right;
    struct symbol *root = symbol_root(extent->symbol), *object = NULL;
    if (name->kind == SYNTAX_REFERENCE)
        object = symbol_find_within(root, name->reference.parts.items, name->reference.parts.count);
    if (!object || symbol_total_rank(object) || !type_is_arithmetic(object->type))
        return complain_at(name->position, "REFER needs an arithmetic member of %s that has no dimensions",
                           symbol_full_name(root));
    return view_first(view_of_member(generation, object));
}

/* Each REFER object is found by mapping with the extents known so far, and its place must depend on no other. Those
 * extents are held in temporaries meanwhile, or each expression would be twice as long as the one before. */
static const struct view *view_of_self_defining(const struct symbol *root, struct expression *pointer)
{
    struct expression **extents = constant_extents(root), **held = constant_extents(root);
    struct expression *unknown = make_expression(EXPRESSION_REFERENCE, type_fullword);
    for (size_t i = 0; i < root->extents.count; i++) {
        const struct extent *extent = &root->extents.items[i];
        if (!extents[i])
            held[i] = extents[i] =
                extent->syntax->kind == SYNTAX_REFER ? unknown : evaluate_extent(extent, extent->syntax);
    }
    struct nest holding = open_sequence();
    bool is_right = true;
    for (size_t i = 0; is_right && i < root->extents.count; i++) {
        if (extents[i] != unknown)
            continue;
        const struct extent *extent = &root->extents.items[i];
        struct expression *object = refer_object(extent, view_at(map_symbol(root, held), pointer));
        if (mentions(object->reference.offset, unknown))
            object = complain_at(extent->syntax->position, "the place of this REFER object depends on an extent that "
                                                           "is not yet known there; declare it earlier");
        is_right = !is_wrong(object);
        extents[i] = object->reference.offset ? sequence_so_far(holding, to_fullword(object)) : to_fullword(object);
        held[i] = save_value(to_fullword(object));
    }
    close_nest(holding);
    return is_right ? view_at(map_symbol(root, extents), pointer) : NULL;
}

const struct view *view_of_based(struct symbol *root, struct expression *locator)
{
    if (!locator)
        locator = declared_locator(root);
    if (!locator)
        locator =
            complain("%s is BASED on no pointer of its own, so it needs one here, as in P->%s", root->name, root->name);
    struct expression *pointer = to_pointer(locator);
    if (is_wrong(pointer))
        return NULL;
    return root->layout ? view_at(root->layout, pointer) : view_of_self_defining(root, pointer);
}

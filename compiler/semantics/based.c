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
 * extents are held in temporaries meanwhile, or each expression would be twice as long as the one before. NULL
 * after an error. */
static struct expression **current_extents(const struct symbol *root, struct expression *pointer)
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
    return is_right ? extents : NULL;
}

/* ---- A structure with adjustable extents is mapped once for each way that the source locates it ---- */

typedef VECTOR(intptr_t) key_vector;

/* Adds words that only an expression of the same form gives. False for one that may have effects. */
static bool add_form(key_vector *key, const struct expression *word)
{
    PUSH(key, word ? (intptr_t)word->kind : -1);
    if (!word)
        return true;
    struct type type = word->type;
    const intptr_t attributes[] = { type.kind, type.is_binary, type.is_unsigned, type.precision.digits,
                                    type.precision.scale };
    for (size_t i = 0; i < COUNT_OF(attributes); i++)
        PUSH(key, attributes[i]);
    if (type.kind != TYPE_FIXED && !type_is_locator(type))
        return false;
    if (word->kind == EXPRESSION_REFERENCE) {
        PUSH(key, (intptr_t)word->reference.variable);
        PUSH(key, word->reference.displacement);
        return add_form(key, word->reference.locator) && add_form(key, word->reference.offset);
    }
    if (word->kind == EXPRESSION_OPERATION) {
        PUSH(key, word->operation);
        VECTOR_EACH (operand, &word->operands)
            if (!add_form(key, *operand))
                return false;
        return add_form(key, NULL);
    }
    int64_t value = 0;
    bool is_integer = expression_is_integer(word, &value);
    PUSH(key, value);
    return is_integer;
}

/* Statements in an extent belong to the block and the source statement that they were made for. */
static bool can_be_shared(struct expression *const *extents, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (has_effects(extents[i]))
            return false;
    return true;
}

static const struct layout *adjustable_layout(struct symbol *root, struct expression *pointer)
{
    key_vector key = { 0 };
    PUSH(&key, checker->at.enabled);
    bool has_key = symbol_is_structure(root) && add_form(&key, pointer);
    struct layout *layout = has_key ? map_get_bytes(&root->layouts, key.items, key.count * sizeof *key.items) : NULL;
    struct expression **extents = layout ? NULL : current_extents(root, pointer);
    if (!extents)
        return layout;
    layout = map_symbol(root, extents);
    if (has_key && can_be_shared(extents, root->extents.count))
        map_put_bytes(checker->arena, &root->layouts, key.items, key.count * sizeof *key.items, layout);
    return layout;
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
    const struct layout *layout = root->layout ? root->layout : adjustable_layout(root, pointer);
    return layout ? view_at(layout, pointer) : NULL;
}

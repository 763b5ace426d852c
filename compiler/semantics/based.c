/* The generations of BASED variables, and the REFER option. */
#include "base/arena_limit.h"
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
    arena_check_depth(checker->arena);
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

/* ---- The extents of a generation ---- */

/* Each REFER object is found by mapping with the extents known so far, and its place must depend on no other. */
struct referring {
    const struct symbol *root;
    struct expression *pointer, **extents;
    struct expression *unknown;    /* stands for each extent that is still to be found */
    const struct view *generation; /* as it was last mapped */
    size_t mappings;
};

static struct referring start_referring(const struct symbol *root, struct expression *pointer)
{
    struct referring referring = { root, pointer, constant_extents(root),
                                   .unknown = make_expression(EXPRESSION_REFERENCE, type_fullword) };
    for (size_t i = 0; i < root->extents.count; i++) {
        const struct extent *extent = &root->extents.items[i];
        if (!extent->constant)
            referring.extents[i] =
                extent->syntax->kind == SYNTAX_REFER ? referring.unknown : evaluate_extent(extent, extent->syntax);
    }
    return referring;
}

/* It maps again only if the object lies after an extent that the last mapping lacked. */
static struct expression *find_refer_object(struct referring *referring, const struct extent *extent)
{
    struct expression *object = referring->generation ? refer_object(extent, referring->generation) : NULL;
    if (!object || mentions(object->reference.offset, referring->unknown)) {
        referring->generation = view_at(map_symbol(referring->root, referring->extents), referring->pointer);
        referring->mappings++;
        object = refer_object(extent, referring->generation);
    }
    if (mentions(object->reference.offset, referring->unknown))
        return complain_at(extent->syntax->position, "the place of this REFER object depends on an extent that "
                                                     "is not yet known there; declare it earlier");
    return to_fullword(object);
}

/* Holds each in a temporary. NULL after an error. */
static struct expression **append_current_extents(const struct symbol *root, struct expression *pointer)
{
    struct referring referring = start_referring(root, pointer);
    for (size_t i = 0; i < root->extents.count; i++) {
        if (referring.extents[i] == referring.unknown)
            referring.extents[i] = save_value(find_refer_object(&referring, &root->extents.items[i]));
        if (is_wrong(referring.extents[i]))
            return NULL;
    }
    return referring.extents;
}

/* Without temporaries, the place of a REFER object repeats that of each one before it, and so doubles in length with
 * every mapping. NULL after an error. */
static struct layout *map_generation(struct symbol *root, struct expression *pointer)
{
    enum { MOST_MAPPINGS_IN_LINE = 4 };
    struct referring referring = start_referring(root, pointer);
    if (has_many_adjustable(referring.extents, root->extents.count))
        return map_by_function(root, pointer, append_current_extents);
    for (size_t i = 0; i < root->extents.count; i++) {
        if (referring.extents[i] == referring.unknown)
            referring.extents[i] = find_refer_object(&referring, &root->extents.items[i]);
        if (is_wrong(referring.extents[i]))
            return NULL;
        if (referring.mappings > MOST_MAPPINGS_IN_LINE)
            return map_by_function(root, pointer, append_current_extents);
    }
    return map_symbol(root, referring.extents);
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

/* An extent that is an expression may need statements, which belong to the block and statement that they were made for.
 */
static bool has_extent_with_effects(const struct layout *layout)
{
    bool has = has_effects(layout->length);
    for (int i = 0; i < layout->rank; i++)
        has |= has_effects(layout->dimensions[i].lower) || has_effects(layout->dimensions[i].upper);
    VECTOR_EACH (member, &layout->members)
        has |= has_extent_with_effects(*member);
    return has;
}

static const struct layout *adjustable_layout(struct symbol *root, struct expression *pointer)
{
    key_vector key = { 0 };
    PUSH(&key, checker->at.enabled);
    bool has_key = symbol_is_structure(root) && add_form(&key, pointer);
    struct layout *layout = has_key ? map_get_bytes(&root->layouts, key.items, key.count * sizeof *key.items) : NULL;
    if (layout)
        return layout;
    layout = map_generation(root, pointer);
    if (layout && has_key && (root->mapping_function || !has_extent_with_effects(layout)))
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

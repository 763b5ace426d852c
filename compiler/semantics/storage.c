/* The storage classes: gives each variable its storage, and finds its current generation. */
#include <string.h>

#include "compiler/semantics/storage.h"

/* ---- Storage of constant size ---- */

static struct variable *make_storage(const struct symbol *root, const struct layout *layout, enum residence residence)
{
    int32_t size = (int32_t)layout_size(layout)->constant.integer;
    struct type type = symbol_is_aggregate(root) ? type_string(TYPE_STORAGE, size, false) : root->type;
    if (layout->length && type.kind != TYPE_STORAGE)
        type.length = (int32_t)layout->length->constant.integer;
    type.is_aligned = true;
    struct variable *variable = make_variable(checker->at.block, residence, type);
    if (type.kind == TYPE_STORAGE) {
        variable->alignment = layout->alignment;
        variable->skew = (int32_t)layout->skew->constant.integer;
    }
    return variable;
}

/* As in a common section, the longest declaration decides the size. */
static void enlarge(struct variable *variable, const struct symbol *root)
{
    int32_t size = (int32_t)layout_size(root->layout)->constant.integer;
    if (size != variable->size)
        warn_at(root->position, "the EXTERNAL variable %s takes %d bytes here, and %d in another declaration",
                root->name, size, variable->size);
    if (size <= variable->size)
        return;
    if (variable->image)
        variable->image = memcpy(NEW_ARRAY(uint8_t, size), variable->image, (size_t)variable->size);
    variable->size = size;
    variable->type = type_string(TYPE_STORAGE, size, false);
}

/* The variable of an earlier declaration of the same external name, or NULL if this is the first. */
static struct variable *shared_variable(struct symbol *root)
{
    if (!root->external_name)
        return NULL;
    const struct symbol *first = map_get(&checker->external_variables, root->external_name);
    if (!first) {
        map_put(checker->arena, &checker->external_variables, root->external_name, root);
        return NULL;
    }
    bool agrees = first->kind == root->kind && first->storage == root->storage && first->variable &&
                  (root->storage == STORAGE_STATIC || first->extents.count == root->extents.count);
    if (!agrees) {
        complain("this declaration of the EXTERNAL variable %s differs from another", root->name);
        report_note(checker->diagnostics, first->position, "this is the other declaration");
        return NULL;
    }
    if (root->layout)
        enlarge(first->variable, root);
    return first->variable;
}

static void give_variable(struct symbol *root, enum residence residence)
{
    root->variable = shared_variable(root);
    if (root->variable)
        return;
    root->variable = residence == RESIDENCE_PSEUDO_REGISTER ? make_variable(checker->at.block, residence, type_pointer)
                                                            : make_storage(root, root->layout, residence);
    root->variable->name = root->name;
    root->variable->symbol = root;
    root->variable->external_name = root->external_name;
}

static bool map_constant(struct symbol *root)
{
    struct expression **extents = constant_extents(root);
    if (!append_size_check(root, extents))
        return false;
    root->layout = map_symbol(root, extents);
    return true;
}

/* ---- AUTOMATIC ---- */

const struct view *view_of_temporary(const struct symbol *symbol, struct expression *const *extents)
{
    if (!append_size_check(symbol, extents))
        return NULL;
    struct layout *layout = append_mapping(symbol, extents);
    bool is_of_constant_size = true;
    for (size_t i = 0; i < symbol->extents.count; i++)
        is_of_constant_size &= is_constant(extents[i]);
    if (is_of_constant_size)
        return view_new(layout, (struct reference){ .variable = make_storage(symbol, layout, RESIDENCE_AUTOMATIC) });
    struct expression *size = layout_size(layout);
    struct expression *space = append_reserve(word_add(size, layout->skew));
    if (!word_is(layout->skew, 0))
        append_store(space, pointer_add(space, layout->skew));
    return view_at(layout, space);
}

struct expression **append_extents(const struct symbol *root)
{
    struct expression **extents = constant_extents(root);
    for (size_t i = 0; i < root->extents.count; i++) {
        const struct extent *extent = &root->extents.items[i];
        if (!extents[i])
            extents[i] = save_value(evaluate_extent(extent, extent->syntax));
        append_length_check(extent, extents[i]);
    }
    return extents;
}

static bool map_adjustable(struct symbol *root)
{
    root->layout = append_mapping(root, append_extents(root));
    return true;
}

static bool place_adjustable(struct symbol *root)
{
    const struct view *view = view_of_temporary(root, append_extents(root));
    if (view) {
        root->layout = view->layout;
        root->locator = view->origin.locator;
    }
    return view != NULL;
}

/* ---- Placing and preparing ---- */

static bool place(struct symbol *root)
{
    switch (root->storage) {
    case STORAGE_PARAMETER: return place_parameter(root);
    case STORAGE_CONTROLLED:
        if (!root->is_parameter)
            give_variable(root, RESIDENCE_PSEUDO_REGISTER);
        return true;
    case STORAGE_DEFINED: return has_constant_extents(root) ? map_constant(root) : map_adjustable(root);
    case STORAGE_BASED: return !has_constant_extents(root) || map_constant(root);
    default:
        if (!has_constant_extents(root))
            return place_adjustable(root);
        if (!map_constant(root))
            return false;
        give_variable(root, root->storage == STORAGE_STATIC ? RESIDENCE_STATIC : RESIDENCE_AUTOMATIC);
        return true;
    }
}

static const struct view *view_of_placed(const struct symbol *root)
{
    return view_new(root->layout, (struct reference){ .variable = root->variable, .locator = root->locator });
}

static bool initialize(struct symbol *root)
{
    if (root->storage == STORAGE_STATIC)
        initialize_static(root, view_of_placed(root));
    else if (root->storage == STORAGE_AUTOMATIC)
        initialize_automatic(root, view_of_placed(root));
    return true;
}

/* A step's statements join the prologue only when it is done, and so after those of whatever it refers to. */
static void take_step(struct symbol *root, bool (*step)(struct symbol *root))
{
    struct locus outer = enter_declaration(root);
    struct nest nest = open_sequence();
    if (root->kind == SYMBOL_VARIABLE && root->type.kind != TYPE_NONE && !step(root))
        root->type = type_none;
    close_nest(nest);
    if (nest.statement->body.count && checker->at.block->kind == BLOCK_PACKAGE)
        complain_at(root->position, "outside a procedure, the extents and initial values of %s must be constants",
                    root->name);
    append_statements(&nest.statement->body);
    checker->at = outer;
}

void symbol_place(struct symbol *root)
{
    symbol_complete(root);
    if (root->stage != STAGE_COMPLETE)
        return;
    root->stage = STAGE_PLACING;
    take_step(root, place);
    root->stage = STAGE_PLACED;
}

void symbol_prepare(struct symbol *root)
{
    symbol_place(root);
    if (root->stage != STAGE_PLACED)
        return;
    root->stage = STAGE_PREPARED;
    take_step(root, initialize);
}

/* ---- The current generation ---- */

static const struct view *current_generation(struct symbol *root, struct expression *locator)
{
    if (root->storage == STORAGE_BASED)
        return view_of_based(root, locator);
    if (root->storage == STORAGE_DEFINED)
        return view_of_defined(root);
    return root->storage == STORAGE_CONTROLLED ? view_of_controlled(root) : view_of_placed(root);
}

const struct view *view_of_variable(struct symbol *root, struct expression *locator)
{
    symbol_prepare(root);
    if (root->stage < STAGE_PLACED || root->is_being_located) {
        complain("%s is declared in terms of itself", root->name);
        return NULL;
    }
    if (root->type.kind == TYPE_NONE)
        return NULL;
    if (locator && root->storage != STORAGE_BASED) {
        complain("%s is not BASED, so it cannot be qualified by a locator", root->name);
        return NULL;
    }
    root->is_being_located = true;
    const struct view *view = current_generation(root, locator);
    root->is_being_located = false;
    return view;
}

/* ALLOCATE and FREE. */
#include <string.h>

#include "compiler/semantics/check_condition.h"
#include "compiler/semantics/statements.h"
#include "compiler/semantics/storage.h"

/* ---- BASED ---- */

static struct expression *locator_to_set(struct symbol *symbol, const struct syntax_expression *set)
{
    struct position position = checker->at.focus;
    struct expression *locator = set ? operand_scalar(check_target(set)) : declared_locator(symbol);
    if (!locator || (!is_wrong(locator) && (!is_place(locator) || !type_is_locator(locator->type))))
        return complain_at(set ? set->position : position, "%s needs SET with a POINTER or OFFSET variable",
                           symbol->name);
    return locator;
}

bool plan_generation(struct generation *generation, struct symbol *symbol, const struct syntax_expression *set)
{
    symbol_place(symbol_root(symbol));
    if (symbol->kind == SYMBOL_VARIABLE && symbol_root(symbol)->type.kind == TYPE_NONE)
        return false;
    if (symbol->kind != SYMBOL_VARIABLE || symbol->parent || symbol->storage != STORAGE_BASED) {
        complain("%s is not a BASED variable of level 1", symbol_full_name(symbol));
        return false;
    }
    struct expression **extents = append_extents(symbol);
    if (!append_size_check(symbol, extents))
        return false;
    const struct layout *layout = append_mapping(symbol, extents);
    *generation = (struct generation){
        .symbol = symbol,
        .extents = extents,
        .layout = layout,
        .size = layout_size(layout),
        .locator = locator_to_set(symbol, set),
    };
    return !is_wrong(generation->locator);
}

void start_generation(const struct generation *generation, struct expression *pointer)
{
    const struct view *view = view_at(generation->layout, pointer);
    append_clearing(view);
    for (size_t i = 0; i < generation->symbol->extents.count; i++) {
        const struct extent *extent = &generation->symbol->extents.items[i];
        if (extent->syntax && extent->syntax->kind == SYNTAX_REFER)
            append_assignment(refer_object(extent, view), generation->extents[i]);
    }
    append_initial_values(view, NULL);
}

/* The area that IN names, or else the one that an offset was declared with; or NULL. */
static struct expression *area_for(const option_list *options, const struct expression *locator)
{
    struct expression *area = check_kind(option_value(options, OPTION_IN), TYPE_AREA);
    if (!area && locator->type.kind == TYPE_OFFSET && !(area = area_of_offset(locator->type)))
        return complain("an OFFSET that was declared without an area needs the IN option");
    return area;
}

/* After the normal return from an AREA on-unit, the area is evaluated again. */
static struct expression *append_allocation_in(struct expression *area, struct expression *size)
{
    struct expression *pointer = make_temporary(type_pointer);
    append_store(pointer, make_zero_pointer());
    struct nest loop = open_loop(pointer_is_zero(pointer));
    area = steady_place(area);
    append_store(pointer, LIBRARY(ALLOCATE_IN_AREA, type_pointer, by_address(area),
                                  by_word(element_size(area->type, area->reference.length)), by_word(size)));
    close_nest(loop);
    return pointer;
}

static void allocate_based(struct symbol *symbol, const struct statement_item *item)
{
    struct generation generation;
    if (item->declaration.attributes.count)
        complain("ALLOCATE cannot give attributes to a BASED variable");
    if (!plan_generation(&generation, symbol, option_value(&item->options, OPTION_SET)))
        return;
    struct expression *area = area_for(&item->options, generation.locator);
    struct expression *size = word_add(generation.size, generation.layout->skew);
    if (area && is_wrong(area))
        return;
    struct expression *space = area ? append_allocation_in(area, size) : LIBRARY(ALLOCATE, type_pointer, by_word(size));
    struct expression *pointer = save_value(pointer_add(space, generation.layout->skew));
    append_assignment(generation.locator,
                      generation.locator->type.kind == TYPE_OFFSET ? pointer_to_offset(pointer, area) : pointer);
    if (generation.locator->kind == EXPRESSION_REFERENCE && generation.locator->reference.symbol)
        append_name_check(generation.locator->reference.symbol);
    start_generation(&generation, pointer);
}

static void free_based(struct symbol *symbol, const struct statement_item *item)
{
    const struct syntax_expression *qualifier = item->reference->reference.locator;
    struct expression *locator = qualifier ? check_scalar(qualifier) : declared_locator(symbol);
    struct expression *area = locator ? area_for(&item->options, locator) : NULL;
    if (area && locator->type.kind == TYPE_OFFSET)
        locator = offset_to_pointer(locator, area);
    const struct view *view = view_of_variable(symbol, locator ? save_value(locator) : NULL);
    if (!view)
        return;
    struct expression *pointer = view->origin.locator, *skew = view->layout->skew;
    if (area)
        append_evaluate(LIBRARY(FREE_IN_AREA, type_none, by_address(area),
                                by_word(pointer_add(pointer, word_subtract(make_word(0), skew))),
                                by_word(word_add(view_size(view), skew))));
    else
        append_evaluate(LIBRARY(FREE, type_none, by_word(pointer)));
}

/* ---- CONTROLLED ---- */

/* What the items of an ALLOCATE statement say in place of the declaration. */
struct overrides {
    const struct syntax_expression **extents; /* NULL where they say nothing */
    struct expression **implied;              /* a lower bound of 1 */
    struct map initial;                       /* see append_initial_values */
};

static void override_bounds(struct overrides *overrides, const struct symbol *symbol, const struct attribute *attribute)
{
    if (attribute->bounds.count != (size_t)symbol->rank) {
        complain_at(attribute->position, "%s was declared with %d dimension(s)", symbol_full_name(symbol),
                    symbol->rank);
        return;
    }
    for (size_t i = 0; i < attribute->bounds.count; i++) {
        const struct syntax_bounds *bounds = &attribute->bounds.items[i];
        size_t lower = symbol->first_extent + 2 * i;
        overrides->extents[lower] = bounds->upper->kind == SYNTAX_ASTERISK ? bounds->upper : bounds->lower;
        overrides->extents[lower + 1] = bounds->upper;
        overrides->implied[lower] = overrides->extents[lower] ? NULL : make_word(1);
    }
}

static void override(struct overrides *overrides, const struct symbol *symbol, const attribute_list *attributes)
{
    VECTOR_EACH (attribute, attributes) {
        if (attribute->kind == ATTRIBUTE_DIMENSION) {
            override_bounds(overrides, symbol, attribute);
        } else if (attribute->kind == ATTRIBUTE_INITIAL && !symbol_is_structure(symbol)) {
            map_put_bytes(checker->arena, &overrides->initial, &symbol, sizeof symbol, (void *)attribute);
        } else if (type_has_length(symbol->type) && attribute->kind == length_attribute(symbol->type)) {
            if (attribute->arguments.count)
                overrides->extents[length_extent(symbol)] = attribute->arguments.items[0];
        } else if (!symbol_has(symbol, attribute->kind) || attribute->has_list) {
            complain_at(attribute->position, "ALLOCATE cannot give %s the attribute %s", symbol_full_name(symbol),
                        attribute_table[attribute->kind].name);
        }
    }
}

/* Takes the items for the members of `structure`, which follow its own. Gives the first item that is not one. */
static const struct statement_item *override_members(struct overrides *overrides, const struct symbol *structure,
                                                     const struct statement_item *item,
                                                     const struct statement_item *end)
{
    unsigned level = item->declaration.level ? item->declaration.level : 1;
    override(overrides, structure, &item->declaration.attributes);
    for (item++; item < end && item->declaration.level > level;) {
        const char *name = item->declaration.name;
        const struct symbol *member = name ? symbol_member(structure, name) : NULL;
        if (!member) {
            complain_at(item->position, "%s has no member %s", symbol_full_name(structure), name ? name : "*");
            return end;
        }
        item = override_members(overrides, member, item, end);
    }
    return item;
}

static void append_generation_check(struct symbol *controlled)
{
    append_raise_if(pointer_is_zero(pseudo_register_of(controlled)), ONCODE_NO_GENERATION);
}

/* An asterisk takes the extent of the current generation. */
static struct expression **append_controlled_extents(struct symbol *symbol, const struct overrides *overrides)
{
    struct expression **extents = extents_of_generation(symbol, pseudo_register_of(symbol));
    for (size_t i = 0; i < symbol->extents.count; i++) {
        const struct extent *extent = &symbol->extents.items[i];
        const struct syntax_expression *syntax = overrides->extents[i] ? overrides->extents[i] : extent->syntax;
        if (overrides->implied[i])
            extents[i] = overrides->implied[i];
        else if (!overrides->extents[i] && extent->constant)
            extents[i] = extent->constant;
        else if (syntax->kind != SYNTAX_ASTERISK)
            extents[i] = evaluate_extent(extent, syntax);
        else
            append_generation_check(symbol);
        extents[i] = save_value(extents[i]);
        append_length_check(extent, extents[i]);
    }
    return extents;
}

static const struct statement_item *allocate_controlled(struct symbol *symbol, const struct statement_item *item,
                                                        const struct statement_item *end)
{
    size_t count = symbol->extents.count;
    struct overrides overrides = { .extents = NEW_ARRAY(const struct syntax_expression *, count + 1),
                                   .implied = NEW_ARRAY(struct expression *, count + 1) };
    if (item->options.count)
        complain("SET and IN are only for BASED variables, and %s is CONTROLLED", symbol->name);
    item = override_members(&overrides, symbol, item, end);
    struct expression **extents = append_controlled_extents(symbol, &overrides);
    if (!append_size_check(symbol, extents))
        return item;
    const struct view *view = append_generation(symbol, extents);
    append_clearing(view);
    append_initial_values(view, &overrides.initial);
    return item;
}

/* ---- The statements ---- */

static bool can_be_allocated(struct symbol *symbol, const char *name)
{
    if (symbol)
        symbol_place(symbol_root(symbol));
    if (symbol && symbol->kind == SYMBOL_VARIABLE && symbol_root(symbol)->type.kind == TYPE_NONE)
        return false;
    if (symbol && symbol->kind == SYMBOL_VARIABLE && !symbol->parent &&
        (symbol->storage == STORAGE_BASED || symbol->storage == STORAGE_CONTROLLED)) {
        symbol->is_referenced = true;
        return true;
    }
    complain("%s is not a BASED or CONTROLLED variable of level 1", name);
    return false;
}

void check_allocate(const struct syntax_statement *statement)
{
    const struct statement_item *item = statement->items.items, *end = item + statement->items.count;
    while (item < end) {
        const char *name = item->declaration.name ? item->declaration.name : "*";
        struct symbol *symbol = symbol_named(checker->at.scope, name);
        checker->at.focus = item->position;
        if (!can_be_allocated(symbol, name))
            return;
        if (symbol->storage == STORAGE_BASED)
            allocate_based(symbol, item++);
        else
            item = allocate_controlled(symbol, item, end);
    }
}

void check_free(const struct syntax_statement *statement)
{
    VECTOR_EACH (item, &statement->items) {
        struct symbol *symbol = check_symbol(item->reference);
        if (!symbol || !can_be_allocated(symbol, symbol_full_name(symbol)))
            continue;
        if (symbol->storage == STORAGE_BASED)
            free_based(symbol, item);
        else if (item->options.count || item->reference->reference.locator)
            complain("IN and locators are only for BASED variables, and %s is CONTROLLED", symbol->name);
        else
            append_evaluate(LIBRARY(FREE_CONTROLLED, type_none, by_address(pseudo_register_of(symbol))));
    }
}

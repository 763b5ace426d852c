/* The generations of CONTROLLED variables. A pseudo-register points at the latest, which holds a word for each extent
 * and then, from a doubleword boundary, the data.
 *
 * A structure with very many extents has after its data a word for each sum that mapping keeps (storage.h), with every
 * extent taken to be adjustable. Modules share generations, so which sums those are must stay as it is. */
#include "compiler/semantics/storage.h"

/* A procedure or on-unit within the parameter's block may be running in a subtask. */
static bool may_be_in_another_task(const struct symbol *parameter)
{
    const struct block *block = checker->at.block;
    while (block != parameter->scope->block && block->kind == BLOCK_BEGIN)
        block = block->parent;
    return block != parameter->scope->block;
}

/* The argument is the address of a pseudo-register, of the task that made the call. */
static struct expression *pseudo_register_of_parameter(struct symbol *parameter)
{
    struct expression *address = refer_to_variable(parameter_address(parameter));
    if (may_be_in_another_task(parameter))
        address = LIBRARY(OWN_PSEUDO_REGISTER, type_pointer, by_word(address));
    return refer_through(address, 0, type_pointer);
}

struct expression *pseudo_register_of(struct symbol *controlled)
{
    symbol_place(controlled);
    if (controlled->is_parameter)
        return pseudo_register_of_parameter(controlled);
    return controlled->variable ? refer_to_variable(controlled->variable) : make_wrong();
}

struct expression **extents_of_generation(const struct symbol *controlled, struct expression *generation)
{
    struct expression **extents = NEW_ARRAY(struct expression *, controlled->extents.count + 1);
    for (size_t i = 0; i < controlled->extents.count; i++)
        extents[i] = refer_through(generation, 4 * (int32_t)i, type_fullword);
    return extents;
}

bool extents_may_differ(const struct symbol *controlled)
{
    return controlled->is_reshaped || controlled->is_handed_over || controlled->external_name ||
           checker->has_controlled_parameters;
}

/* A constant extent holds for every generation, unless some ALLOCATE can give another. */
static struct expression **current_extents(const struct symbol *controlled, struct expression *generation)
{
    struct expression **extents = extents_of_generation(controlled, generation);
    for (size_t i = 0; !extents_may_differ(controlled) && i < controlled->extents.count; i++)
        if (controlled->extents.items[i].constant)
            extents[i] = controlled->extents.items[i].constant;
    return extents;
}

const struct view *view_of_generation(const struct layout *layout, struct expression *generation)
{
    struct reference origin = { .locator = generation };
    reference_advance(&origin,
                      word_add(make_word((int64_t)round_up(4 * layout->symbol->extents.count, 8)), layout->skew));
    return view_new(layout, origin);
}

static bool has_sums(const struct symbol *controlled)
{
    return has_many_adjustable(current_extents(controlled, make_zero_pointer()), controlled->extents.count);
}

struct expression *sums_of_generation(struct expression *generation)
{
    return refer_through(generation, -GENERATION_SPARE_WORD_BEFORE, type_pointer);
}

/* The view is made once for each way to the pseudo-register. */
const struct view *view_of_controlled(struct symbol *controlled)
{
    const struct view **view = &controlled->current[controlled->is_parameter && may_be_in_another_task(controlled)];
    if (*view)
        return *view;
    struct expression *generation = pseudo_register_of(controlled);
    const struct layout *layout = has_sums(controlled)
                                      ? map_by_function(controlled, generation, extents_of_generation)
                                      : map_symbol(controlled, current_extents(controlled, generation));
    return *view = view_of_generation(layout, generation);
}

const struct view *view_of_possible_generation(struct symbol *controlled)
{
    struct expression *generation = pseudo_register_of(controlled);
    size_t count = controlled->extents.count;
    if (count == 0)
        return view_of_generation(map_symbol(controlled, constant_extents(controlled)), generation);
    struct expression *zeros = address_of(refer_to_variable(make_table(NEW_ARRAY(uint32_t, count), 4 * count)));
    struct expression *is_absent = pointer_is_zero(generation);
    struct expression *extents = save_value(OPERATION(CHOOSE, type_pointer, is_absent, zeros, generation));
    return view_of_generation(append_mapping(controlled, current_extents(controlled, extents)), generation);
}

/* ---- A new generation ---- */

struct listing_keeper {
    struct sum_keeper keeper;
    expression_vector sums;
};

static struct expression *keep_in_list(struct sum_keeper *keeper, struct expression *sum)
{
    expression_vector *sums = &((struct listing_keeper *)keeper)->sums;
    PUSH(sums, save_value(sum));
    return VECTOR_LAST(sums);
}

static void append_words(struct expression *pointer, struct expression *const *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        append_store(refer_through(pointer, 4 * (int32_t)i, type_fullword), words[i]);
}

const struct view *append_generation(struct symbol *controlled, struct expression *const *extents)
{
    struct expression *generation = make_temporary(type_pointer);
    struct listing_keeper list = { { extents_of_generation(controlled, generation), keep_in_list }, { 0 } };
    const struct view *view =
        view_of_generation(has_sums(controlled) ? layout_save(map_keeping(controlled, extents, &list.keeper))
                                                : append_mapping(controlled, extents),
                           generation);
    struct expression *size = word_add(view_size(view), make_word(view->origin.displacement));
    size = view->origin.offset ? word_add(size, view->origin.offset) : size;
    size = list.sums.count ? save_value(word_round_up(size, 4)) : size;
    append_store(generation, LIBRARY(ALLOCATE_CONTROLLED, type_pointer, by_address(pseudo_register_of(controlled)),
                                     by_word(word_add(size, make_word(4 * (int64_t)list.sums.count)))));
    append_words(generation, extents, controlled->extents.count);
    if (list.sums.count) {
        struct expression *sums = save_value(pointer_add(generation, size));
        append_words(sums, list.sums.items, list.sums.count);
        append_store(sums_of_generation(generation), sums);
    }
    return view;
}

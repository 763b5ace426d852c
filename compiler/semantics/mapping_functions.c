/* A BASED or CONTROLLED structure is mapped at each reference. One with very many adjustable members would make the
 * code grow as their number times that of the references, so it gets a function that maps it.
 *
 * The function takes the address of a generation and an index, and returns that word of a table: first the extents, and
 * then the sums that mapping keeps (storage.h). A CONTROLLED generation has those sums with it, unless the module that
 * allocated it was compiled without them, and so seldom needs the function. */
#include "compiler/semantics/storage.h"
#include "compiler/semantics/thunks.h"

enum { MOST_SUMMED_IN_LINE = 64 };

bool has_many_adjustable(struct expression *const *extents, size_t count)
{
    size_t adjustable = 0;
    for (size_t i = 0; i < count; i++)
        adjustable += !is_constant(extents[i]);
    return adjustable > MOST_SUMMED_IN_LINE;
}

static struct expression *word_of(struct variable *table, struct expression *index)
{
    return overlay(refer_to_variable(table), word_multiply(index, make_word(4)), type_fullword, NULL);
}

/* ---- The function ---- */

struct storing_keeper {
    struct sum_keeper keeper;
    struct variable *table;
};

static struct expression *keep_in_table(struct sum_keeper *keeper, struct expression *word)
{
    struct variable *table = ((struct storing_keeper *)keeper)->table;
    struct expression *place = word_of(table, make_word(table->size / 4));
    table->size = table->type.length += 4;
    append_store(place, word);
    return is_constant(word) ? word : place;
}

static void append_table(struct variable *table, const struct symbol *root, struct expression **extents)
{
    struct storing_keeper storing = { { extents, keep_in_table }, table };
    for (size_t i = 0; i < root->extents.count; i++)
        extents[i] = keep_in_table(&storing.keeper, extents[i]);
    map_keeping(root, extents, &storing.keeper);
}

/* NULL after an error. */
static struct entry *make_mapping_function(const struct symbol *root, extent_finder find)
{
    struct thunk thunk = open_thunk_in(root->scope);
    checker->at.position = checker->at.focus = root->position;
    struct expression *pointer = save_value(thunk_parameter(&thunk, type_pointer));
    struct expression *index = thunk_parameter(&thunk, type_fullword), **extents = find(root, pointer);
    struct variable *table = make_variable(checker->at.block, RESIDENCE_AUTOMATIC, type_of_kind(TYPE_STORAGE));
    if (extents)
        append_table(table, root, extents);
    struct entry *function = close_thunk(&thunk, word_of(table, index));
    return extents ? function : NULL;
}

/* ---- The references ---- */

struct fetching_keeper {
    struct sum_keeper keeper;
    const struct symbol *root;
    struct expression *pointer;
    size_t sums_fetched;
};

static struct expression *call_for(const struct fetching_keeper *fetching, size_t index)
{
    struct expression *arguments[] = { fetching->pointer, make_word((int64_t)index) };
    return call_thunk(fetching->root->mapping_function, COUNT_OF(arguments), arguments);
}

static struct expression *fetch_sum(struct sum_keeper *keeper, struct expression *sum)
{
    (void)sum;
    struct fetching_keeper *fetching = (struct fetching_keeper *)keeper;
    size_t index = fetching->sums_fetched++;
    struct expression *call = call_for(fetching, fetching->root->extents.count + index);
    if (fetching->root->storage != STORAGE_CONTROLLED)
        return call;
    struct expression *sums = sums_of_generation(fetching->pointer);
    return OPERATION(CHOOSE, type_fullword, pointer_is_set(sums),
                     refer_through(sums, 4 * (int32_t)index, type_fullword), call);
}

struct layout *map_by_function(struct symbol *root, struct expression *pointer, extent_finder find)
{
    if (!root->mapping_function && !(root->mapping_function = make_mapping_function(root, find)))
        return NULL;
    struct expression **extents = root->storage == STORAGE_CONTROLLED ? find(root, pointer) : constant_extents(root);
    struct fetching_keeper fetching = { { extents, fetch_sum }, root, pointer, 0 };
    for (size_t i = 0; i < root->extents.count; i++)
        extents[i] = extents[i] ? extents[i] : call_for(&fetching, i);
    return map_keeping(root, extents, &fetching.keeper);
}

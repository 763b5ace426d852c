/* Parameters: the code by which a procedure finds each in its argument list. */
#include "compiler/semantics/services.h"
#include "compiler/semantics/storage.h"

struct variable *parameter_address(struct symbol *parameter)
{
    if (!parameter->address)
        parameter->address = make_variable(parameter->scope->block, RESIDENCE_AUTOMATIC, type_pointer);
    return parameter->address;
}

/* The PARM arrives as a VARYING string, whatever the main procedure declares. */
static const struct view *copy_parm(const struct symbol *root, struct expression *address)
{
    struct expression *parm = refer_through(refer_through(address, LOCATOR_ADDRESS, type_pointer), 0,
                                            type_string(TYPE_CHARACTER, STRING_LENGTH_LIMIT, true));
    struct expression **extents = constant_extents(root);
    if (!extents[0])
        extents[0] = save_value(length_of(parm));
    struct expression *copy = append_reserve(element_size(root->type, extents[0]));
    const struct view *view = view_at(map_symbol(root, extents), copy);
    append_store(view_first(view), parm);
    return view;
}

static const struct attribute *options_of(const struct symbol *entry)
{
    return attribute_find(&entry->statement->block.attributes, ATTRIBUTE_OPTIONS);
}

/* The language of an entry says how a string or an aggregate arrives, so those that take one must agree. */
static void check_languages(const struct symbol *root)
{
    if (!root->extents.count && !symbol_is_structure(root))
        return;
    const struct symbol *first = root->takers.items[0].entry;
    VECTOR_EACH (taker, &root->takers)
        if (!are_of_one_language(options_of(first), options_of(taker->entry)))
            complain("%s and %s are entries for different languages, so each needs its own parameter in place of %s",
                     first->name, taker->entry->name, root->name);
}

static const struct view *append_unpacking(const struct symbol *root, struct expression *address)
{
    struct taker first = root->takers.items[0];
    const struct attribute *options = options_of(first.entry);
    if (first.entry->entry->is_main && first.entry->statement->block.parameters.count == 1 &&
        root->type.kind == TYPE_CHARACTER && !root->type.is_varying && !root->rank)
        return copy_parm(root, address);
    bool has_locator = !has_option_word(options, OPTIONS_WITHOUT_LOCATORS);
    const struct view *view = unpack_parameter(root, address, has_locator);
    return view && !has_locator ? view_of_foreign_parameter(view, options, first.position) : view;
}

void add_to_prologues_of_takers(const struct symbol *parameter, const statement_vector *statements)
{
    VECTOR_EACH (taker, &parameter->takers)
        VECTOR_EACH (statement, statements)
            PUSH(&taker->entry->entry->prologue, *statement);
}

/* The same statements unpack it at each entry that has it. */
bool place_parameter(struct symbol *root)
{
    check_languages(root);
    struct expression *address = refer_to_variable(parameter_address(root));
    struct nest sequence = open_sequence();
    if (symbol_has(root, ATTRIBUTE_OPTIONAL))
        open_if(pointer_is_set(address));
    const struct view *view = append_unpacking(root, address);
    close_nest(sequence);
    if (!view)
        return false;
    root->layout = view->layout;
    root->locator = view->origin.locator;
    add_to_prologues_of_takers(root, &sequence.statement->body);
    return true;
}

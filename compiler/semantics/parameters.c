/* Parameters: the code by which a procedure finds each in its argument list. */
#include "compiler/semantics/services.h"
#include "compiler/semantics/storage.h"

struct variable *parameter_address(struct symbol *parameter)
{
    if (!parameter->address)
        parameter->address = make_variable(parameter->scope->block, RESIDENCE_AUTOMATIC, type_pointer);
    return parameter->address;
}

/* From 1; 0 if the entry does not take it. */
static size_t position_in(const struct symbol *entry, const struct symbol *parameter)
{
    VECTOR_EACH (name, &entry->statement->block.parameters)
        if (symbol_in_scope(entry->entry_scope, name->name, NULL) == parameter)
            return (size_t)(name - entry->statement->block.parameters.items) + 1;
    return 0;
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
    return entry ? attribute_find(&entry->statement->block.attributes, ATTRIBUTE_OPTIONS) : NULL;
}

/* The first entry that takes the parameter. Its language says how a string or an aggregate arrives. */
static const struct symbol *entry_of_parameter(const struct symbol *root)
{
    const struct symbol *first = NULL;
    VECTOR_EACH (entry, &root->scope->entries) {
        if (!position_in(*entry, root))
            continue;
        first = first ? first : *entry;
        if ((root->extents.count || symbol_is_structure(root)) &&
            !are_of_one_language(options_of(first), options_of(*entry)))
            complain("%s and %s are entries for different languages, so each needs its own parameter in place of %s",
                     first->name, (*entry)->name, root->name);
    }
    return first;
}

/* The same statements unpack it at each entry that has it. */
bool place_parameter(struct symbol *root)
{
    const struct symbol *first = entry_of_parameter(root);
    const struct attribute *options = options_of(first);
    bool has_locator = !has_option_word(options, OPTIONS_WITHOUT_LOCATORS);
    struct expression *address = refer_to_variable(parameter_address(root));
    struct nest sequence = open_sequence(), nest = { .outer = checker->at.output };
    if (symbol_has(root, ATTRIBUTE_OPTIONAL))
        nest = open_if(pointer_is_set(address));
    bool is_fixed_parm = first && first->entry->is_main && root->type.kind == TYPE_CHARACTER &&
                         !root->type.is_varying && !root->rank && first->statement->block.parameters.count == 1;
    const struct view *view = is_fixed_parm ? copy_parm(root, address) : unpack_parameter(root, address, has_locator);
    if (view && !has_locator)
        view = view_of_foreign_parameter(view, options, position_in(first, root));
    close_nest(nest);
    close_nest(sequence);
    if (!view)
        return false;
    root->layout = view->layout;
    root->locator = view->origin.locator;
    VECTOR_EACH (entry, &root->scope->entries)
        if (position_in(*entry, root))
            VECTOR_EACH (statement, &sequence.statement->body)
                PUSH(&(*entry)->entry->prologue, *statement);
    return true;
}

/* What an entry takes and returns, from its PROCEDURE or ENTRY statement or from its declaration. */
#include "compiler/semantics/services.h"
#include "compiler/semantics/storage.h"
#include "compiler/source/characters.h"

bool has_option_word(const struct attribute *options, const char *words)
{
    if (options)
        VECTOR_EACH (word, &options->words)
            if (word_is_among(word->name, words))
                return true;
    return false;
}

/* A result's attributes default by the name of the entry, as a variable's would. */
static struct symbol *result_symbol(const struct symbol *entry, struct scope *scope,
                                    const declaration_list *descriptors)
{
    struct symbol *result = symbols_from_declarations(scope, descriptors).items[0];
    result->name = entry->name;
    result->is_result = true;
    symbol_complete(result);
    return result;
}

static void set_result(struct signature *signature, const struct symbol *entry, struct scope *scope,
                       const struct attribute *returns, const attribute_list *bare)
{
    declaration_list descriptors = { 0 };
    PUSH(&descriptors, (struct declaration){ .position = entry->position, .attributes = *bare });
    struct symbol *result =
        result_symbol(entry, scope, returns && returns->descriptors.count ? &returns->descriptors : &descriptors);
    struct type type = result->type;
    signature->has_returns = returns || bare->count;
    signature->result = type.kind == TYPE_NONE ? type_fullword : type;
    if (type.kind == TYPE_NONE)
        return;
    if (!result->rank && type_is_string(type) && type.length == LENGTH_UNKNOWN) {
        signature->result = type_string(type.kind, type_length_limit(type.kind), true);
    } else if (!has_constant_extents(result)) {
        complain_at(result->position, "the extents of an array, structure or area that is returned must be constants");
    } else if (result->rank || type.kind == TYPE_STORAGE || type.kind == TYPE_AREA || type.kind == TYPE_EVENT) {
        signature->aggregate = result;
        signature->result = type_of_kind(TYPE_STORAGE);
    } else if (type.kind == TYPE_TASK) {
        complain_at(result->position, "a function cannot return a TASK");
    }
}

/* PL/I (F) writes a result's attributes on the PROCEDURE statement without RETURNS. */
static attribute_list bare_result_attributes(const attribute_list *attributes)
{
    attribute_list bare = { 0 };
    VECTOR_EACH (attribute, attributes)
        if (attribute->kind <= ATTRIBUTE_AREA) /* keywords.h has the data attributes first */
            PUSH(&bare, *attribute);
    return bare;
}

static void describe_procedure(struct signature *signature, struct symbol *entry)
{
    const struct syntax_statement *statement = entry->statement;
    signature->has_parameters = true;
    VECTOR_EACH (name, &statement->block.parameters) {
        struct symbol *parameter = symbol_in_scope(entry->entry_scope, name->name);
        symbol_complete(parameter);
        PUSH(&signature->parameters, parameter);
        PUSH(&signature->is_optional, symbol_has(parameter, ATTRIBUTE_OPTIONAL));
    }
    const struct attribute *returns = attribute_find(&statement->block.attributes, ATTRIBUTE_RETURNS);
    attribute_list bare = bare_result_attributes(&statement->block.attributes);
    if (!entry->entry->is_main && (returns || bare.count || entry->entry_scope->returns_value))
        set_result(signature, entry, entry->scope, returns, &bare);
    entry->entry->result = signature->aggregate ? type_none : signature->result;
    signature->options = attribute_find(&statement->block.attributes, ATTRIBUTE_OPTIONS);
    signature->without_locators = has_option_word(signature->options, OPTIONS_WITHOUT_LOCATORS);
    if (entry->entry_scope->returns_value && has_option_word(signature->options, "FORTRAN"))
        complain_at(signature->options->position, "%s", FORTRAN_FUNCTION_FAULT);
}

static bool says_nothing(const struct symbol *descriptor)
{
    for (enum attribute_kind kind = 0; kind < ATTRIBUTE_COUNT; kind++)
        if (symbol_has(descriptor, kind) && kind != ATTRIBUTE_OPTIONAL)
            return false;
    return !symbol_is_structure(descriptor);
}

static void describe_declared(struct signature *signature, struct symbol *entry)
{
    const struct attribute *descriptors = entry->attributes[ATTRIBUTE_ENTRY];
    if (descriptors && descriptors->has_list) {
        signature->has_parameters = true;
        signature->parameters = symbols_from_declarations(entry->expression_scope, &descriptors->descriptors);
    }
    VECTOR_EACH (parameter, &signature->parameters) {
        (*parameter)->is_parameter = true;
        PUSH(&signature->is_optional, symbol_has(*parameter, ATTRIBUTE_OPTIONAL));
        if (says_nothing(*parameter))
            *parameter = NULL;
        else
            symbol_complete(*parameter);
    }
    set_result(signature, entry, entry->expression_scope, entry->attributes[ATTRIBUTE_RETURNS], &(attribute_list){ 0 });
    const struct attribute *options = entry->attributes[ATTRIBUTE_OPTIONS];
    signature->without_locators = has_option_word(options, OPTIONS_WITHOUT_LOCATORS);
    signature->options = options;
    if (signature->without_locators && has_option_word(options, "BYVALUE"))
        complain_at(options->position, "BYVALUE is supported only between PL/I procedures");
    signature->sets_return_code = has_option_word(options, "RETCODE");
}

const struct signature *signature_of(struct symbol *symbol)
{
    struct signature *signature = NEW(struct signature);
    if (symbol->entry_scope)
        describe_procedure(signature, symbol);
    else
        describe_declared(signature, symbol);
    return signature;
}

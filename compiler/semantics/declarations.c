/* The first pass over a compilation: its blocks, and the names that DECLARE, DEFINE and label prefixes declare. */
#include <string.h>

#include "compiler/semantics/attributes.h"

/* What is gathered from the statements of one block. Label prefixes are entered at once and the rest at its end. */
struct gathering {
    struct scope *scope;
    const struct syntax_statement *loop;
    VECTOR(const struct syntax_statement *) declarations;
    VECTOR(struct label_element) elements;
};

static void gather(struct gathering *gathering, const struct syntax_statement *statement);

struct scope *scope_of_statement(const struct syntax_statement *statement)
{
    return recall(statement);
}

struct label *label_of_prefix(const struct syntax_label *prefix)
{
    return recall(prefix);
}

/* An optionally signed integer, before any name can be looked up. */
static bool literal_integer(const struct syntax_expression *syntax, int64_t *value)
{
    if (syntax->kind == SYNTAX_PREFIX && literal_integer(syntax->left, value)) {
        *value = syntax->operator_kind == OPERATOR_MINUS ? -*value : *value;
        return true;
    }
    if (syntax->kind == SYNTAX_NUMBER && expression_is_integer(check_number(&syntax->number), value))
        return true;
    complain_at(syntax->position, "an integer constant is needed here");
    return false;
}

/* ---- Labels ---- */

static struct symbol *declare_prefix(struct scope *scope, const struct syntax_label *prefix, enum symbol_kind kind,
                                     const struct syntax_statement *statement)
{
    struct symbol *symbol = symbol_new(scope, prefix->name, prefix->position);
    symbol->kind = kind;
    symbol->statement = statement;
    symbol_enter(symbol);
    return symbol;
}

static void declare_labels(struct gathering *gathering, const struct syntax_statement *statement)
{
    struct label *label = NULL; /* one for all the prefixes, so that they compare equal */
    VECTOR_EACH (prefix, &statement->labels) {
        if (statement->kind == SYNTAX_FORMAT) {
            declare_prefix(gathering->scope, prefix, SYMBOL_FORMAT, statement);
            continue;
        }
        if (!label)
            label = make_label(gathering->scope->block, prefix->name);
        remember(prefix, label);
        if (prefix->subscripts.count) {
            PUSH(&gathering->elements, (struct label_element){ prefix, label });
            continue;
        }
        struct symbol *symbol = declare_prefix(gathering->scope, prefix, SYMBOL_LABEL, statement);
        symbol->label = label;
        symbol->loop = gathering->loop;
    }
}

static void widen_bounds(struct syntax_bounds *bounds, struct syntax_expression *subscript)
{
    int64_t value, lower, upper;
    if (!literal_integer(subscript, &value))
        return;
    if (literal_integer(bounds->lower, &lower) && value < lower)
        bounds->lower = subscript;
    if (literal_integer(bounds->upper, &upper) && value > upper)
        bounds->upper = subscript;
}

/* Subscripted prefixes initialize a LABEL array. If none is declared they declare one, with just the bounds needed. */
static void declare_label_element(struct scope *scope, struct label_element element)
{
    const struct syntax_label *prefix = element.syntax;
    struct symbol *array = symbol_in_scope(scope, prefix->name);
    if (!array) {
        array = symbol_new(scope, prefix->name, prefix->position);
        array->declared = DECLARED_CONTEXTUALLY;
        symbol_imply(array, ATTRIBUTE_LABEL);
        symbol_imply(array, ATTRIBUTE_DIMENSION);
        symbol_enter(array);
    }
    struct attribute *dimension = (struct attribute *)array->attributes[ATTRIBUTE_DIMENSION];
    if (array->declared == DECLARED_CONTEXTUALLY && !array->elements.count)
        VECTOR_EACH (subscript, &prefix->subscripts)
            PUSH(&dimension->bounds, (struct syntax_bounds){ *subscript, *subscript });
    if (!symbol_has(array, ATTRIBUTE_LABEL) || !dimension || dimension->bounds.count != prefix->subscripts.count) {
        complain_at(prefix->position, "%s is not a LABEL array with %zu dimension(s)", prefix->name,
                    prefix->subscripts.count);
        return;
    }
    for (size_t i = 0; array->declared == DECLARED_CONTEXTUALLY && i < prefix->subscripts.count; i++)
        widen_bounds(&dimension->bounds.items[i], prefix->subscripts.items[i]);
    PUSH(&array->elements, element);
}

/* ---- Entries ---- */

/* A package with no EXPORTS, or with an asterisk there, exports all its procedures. */
static void read_exports(struct scope *package)
{
    const struct attribute *exports = attribute_find(&package->statement->block.attributes, ATTRIBUTE_EXPORTS);
    if (!exports)
        return;
    package->has_exports = true;
    VECTOR_EACH (item, &exports->arguments) {
        const char *name = expression_name(*item);
        if (name)
            map_put(checker->arena, &package->exports, name, *item);
        else
            package->has_exports = false;
    }
}

static void name_externally(struct symbol *entry)
{
    bool is_exported = !entry->scope->has_exports || map_get(&entry->scope->exports, entry->name);
    const struct attribute *external = attribute_find(&entry->statement->block.attributes, ATTRIBUTE_EXTERNAL);
    entry->entry->external_name = entry->external_name = external_name_of(external, is_exported ? entry->name : NULL);
    if (entry->external_name)
        map_put(checker->arena, &checker->external_entries, entry->external_name, entry->entry);
}

static void declare_entries(struct gathering *gathering, const struct syntax_statement *statement)
{
    struct scope *scope = gathering->scope;
    if (scope->block->kind != BLOCK_PROCEDURE || gathering->loop) {
        complain_at(statement->position, "an ENTRY statement cannot stand in a begin block, an on-unit or a loop");
        return;
    }
    struct label *start = statement->kind == SYNTAX_ENTRY ? make_label(scope->block, NULL) : NULL;
    VECTOR_EACH (prefix, &statement->labels) {
        struct symbol *symbol = declare_prefix(scope->parent, prefix, SYMBOL_ENTRY, statement);
        symbol->entry_scope = scope;
        symbol->entry = make_entry(scope->block, prefix->name, prefix->position);
        symbol->entry->number = statement->number;
        symbol->entry->start = start;
        const struct attribute *options = attribute_find(&statement->block.attributes, ATTRIBUTE_OPTIONS);
        symbol->entry->is_main = scope->block->entries.count == 1 && has_option_word(options, "MAIN");
        checker->is_tasking |= has_option_word(options, "TASK");
        if (symbol->entry->is_main && scope->block->parent->parent)
            complain_at(options->position, "only an external procedure can have OPTIONS(MAIN)");
        remember(prefix, start);
        PUSH(&scope->entries, symbol);
        if (!scope->block->parent->parent)
            name_externally(symbol);
    }
}

static void declare_parameters(const struct symbol *entry)
{
    struct scope *scope = entry->entry_scope;
    const identifier_list *parameters = &entry->statement->block.parameters;
    for (size_t i = 0; i < parameters->count; i++) {
        const struct identifier *parameter = &parameters->items[i];
        struct symbol *symbol = symbol_in_scope(scope, parameter->name);
        if (!symbol || symbol->statement) {
            symbol = symbol_new(scope, parameter->name, parameter->position);
            symbol->declared = DECLARED_IMPLICITLY;
            symbol_enter(symbol);
        }
        if (symbol->takers.count && VECTOR_LAST(&symbol->takers).entry == entry)
            complain_at(parameter->position, "%s stands twice in this parameter list", parameter->name);
        symbol->is_parameter = true;
        PUSH(&symbol->takers, (struct taker){ entry, i + 1 });
    }
}

/* ---- DECLARE and DEFINE ---- */

/* PL/I (F) programs declare their own internal procedures. The PROCEDURE statement says all that is needed. */
static bool restates_an_entry(const struct symbol *symbol)
{
    const struct symbol *entry = symbol->name ? symbol_in_scope(symbol->scope, symbol->name) : NULL;
    return entry && entry->entry && (symbol_has(symbol, ATTRIBUTE_ENTRY) || symbol_has(symbol, ATTRIBUTE_RETURNS));
}

static void declare_type(struct symbol *type)
{
    if (map_get(&type->scope->types, type->name))
        complain_at(type->position, "the type %s is defined twice in this block", type->name);
    symbol_imply(type, ATTRIBUTE_BASED); /* so that a handle can locate one */
    map_put(checker->arena, &type->scope->types, type->name, type);
}

static void declare_ordinal(struct scope *scope, const struct syntax_statement *statement)
{
    const struct declaration *declaration = &statement->ordinal.declaration;
    struct ordinal *ordinal = NEW(struct ordinal);
    ordinal->name = declaration->name;
    struct symbol *type = symbol_new(scope, declaration->name, declaration->position);
    symbol_add_attributes(type, &declaration->attributes);
    symbol_imply(type, ATTRIBUTE_FIXED);
    symbol_imply(type, ATTRIBUTE_BINARY);
    type->ordinal = ordinal;
    declare_type(type);

    int64_t value = 0;
    VECTOR_EACH (member, &statement->ordinal.members) {
        if (member->value)
            literal_integer(member->value, &value);
        struct symbol *symbol = symbol_new(scope, member->identifier.name, member->identifier.position);
        symbol->kind = SYMBOL_VALUE;
        symbol->stage = STAGE_PREPARED;
        symbol->type = type_fullword;
        symbol->type.ordinal = ordinal;
        symbol->value = make_fixed(symbol->type, (int32_t)value++);
        symbol_enter(symbol);
        PUSH(&ordinal->members, symbol);
    }
}

static void declare_names(struct scope *scope, const struct syntax_statement *statement)
{
    if (statement->kind == SYNTAX_DEFINE_ORDINAL) {
        declare_ordinal(scope, statement);
        return;
    }
    symbol_vector roots = symbols_from_declarations(scope, &statement->declarations);
    VECTOR_EACH (root, &roots) {
        if (!(*root)->name)
            complain_at((*root)->position, "only a member of a structure can be named *");
        else if (statement->kind != SYNTAX_DECLARE)
            declare_type(*root);
        else if (!restates_an_entry(*root))
            symbol_enter(*root);
    }
}

/* ---- Blocks ---- */

static void gather_all(struct gathering *gathering, const statement_list *statements)
{
    VECTOR_EACH (statement, statements)
        gather(gathering, *statement);
}

static void finish_gathering(struct gathering *gathering)
{
    VECTOR_EACH (statement, &gathering->declarations)
        declare_names(gathering->scope, *statement);
    VECTOR_EACH (element, &gathering->elements)
        declare_label_element(gathering->scope, *element);
    VECTOR_EACH (entry, &gathering->scope->entries)
        declare_parameters(*entry);
}

static bool keeps_graphics(const struct scope *parent, const struct syntax_statement *head)
{
    bool has_options = head->kind == SYNTAX_PROCEDURE || head->kind == SYNTAX_BEGIN;
    if (has_options && attribute_find(&head->block.attributes, ATTRIBUTE_CHARGRAPHIC))
        return true;
    if (has_options && attribute_find(&head->block.attributes, ATTRIBUTE_NOCHARGRAPHIC))
        return false;
    return parent->keeps_graphics;
}

static struct scope *open_scope(struct scope *parent, const struct syntax_statement *statement, enum block_kind kind)
{
    struct scope *scope = NEW(struct scope);
    scope->parent = parent;
    scope->statement = statement;
    scope->keeps_graphics = keeps_graphics(parent, statement->kind == SYNTAX_ON ? statement->on.unit : statement);
    scope->block = kind == BLOCK_PACKAGE ? parent->block : make_block(parent->block, kind, statement->position);
    PUSH(&parent->children, scope);
    remember(statement, scope);
    return scope;
}

static void declare_block(struct scope *parent, const struct syntax_statement *statement, enum block_kind kind)
{
    struct gathering gathering = { .scope = open_scope(parent, statement, kind) };
    struct block *block = gathering.scope->block;
    if (kind == BLOCK_PACKAGE)
        read_exports(gathering.scope);
    if (kind == BLOCK_PROCEDURE) {
        block->name = statement->labels.count ? statement->labels.items[0].name : "";
        declare_entries(&gathering, statement);
    }
    if (kind == BLOCK_ON_UNIT) {
        make_entry(block, block->name, statement->position)->number = statement->number;
        statement = statement->on.unit;
    }
    if (kind == BLOCK_ON_UNIT && statement->kind != SYNTAX_BEGIN) {
        gather(&gathering, statement);
    } else {
        gather_all(&gathering, &statement->block.body);
        gather(&gathering, statement->end);
    }
    finish_gathering(&gathering);
}

static void gather_group(struct gathering *gathering, const struct syntax_statement *statement)
{
    const struct syntax_statement *outer = gathering->loop;
    if (statement->do_group.control.variable)
        gathering->loop = statement;
    gather_all(gathering, &statement->do_group.body);
    gather(gathering, statement->end);
    gathering->loop = outer;
}

static void gather(struct gathering *gathering, const struct syntax_statement *statement)
{
    if (!statement)
        return;
    struct scope *scope = gathering->scope;
    if (statement->kind != SYNTAX_PROCEDURE && statement->kind != SYNTAX_ENTRY && statement->kind != SYNTAX_PACKAGE)
        declare_labels(gathering, statement);
    switch (statement->kind) {
    case SYNTAX_PACKAGE: declare_block(scope, statement, BLOCK_PACKAGE); break;
    case SYNTAX_PROCEDURE: declare_block(scope, statement, BLOCK_PROCEDURE); break;
    case SYNTAX_BEGIN: declare_block(scope, statement, BLOCK_BEGIN); break;
    case SYNTAX_ENTRY: declare_entries(gathering, statement); break;
    case SYNTAX_DECLARE:
    case SYNTAX_DEFINE_ALIAS:
    case SYNTAX_DEFINE_STRUCTURE:
    case SYNTAX_DEFINE_ORDINAL: PUSH(&gathering->declarations, statement); break;
    case SYNTAX_CALL: checker->is_tasking |= statement->options.count > 0; break;
    case SYNTAX_DO: gather_group(gathering, statement); break;
    case SYNTAX_RETURN: scope_of_procedure(scope)->returns_value |= statement->operand != NULL; break;
    case SYNTAX_DEFAULT:
        VECTOR_EACH (clause, &statement->defaults)
            add_default_clause(scope, clause);
        break;
    case SYNTAX_ON:
        if (statement->on.unit && statement->on.unit->kind != SYNTAX_NULL)
            declare_block(scope, statement, BLOCK_ON_UNIT);
        break;
    case SYNTAX_IF:
        gather(gathering, statement->if_statement.then_unit);
        gather(gathering, statement->if_statement.else_unit);
        break;
    case SYNTAX_SELECT:
        VECTOR_EACH (clause, &statement->select.clauses)
            gather(gathering, clause->unit);
        gather(gathering, statement->end);
        break;
    default: break;
    }
}

struct scope *declare_unit(const struct syntax_unit *unit)
{
    struct gathering gathering = { .scope = NEW(struct scope) };
    gathering.scope->block = checker->program->root;
    gathering.scope->keeps_graphics = checker->options->graphic;
    gather_all(&gathering, &unit->statements);
    finish_gathering(&gathering);
    expand_symbols(gathering.scope);
    return gathering.scope;
}

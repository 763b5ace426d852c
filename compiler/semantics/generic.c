/* GENERIC names: the first entry is chosen whose descriptors say nothing that is untrue of the arguments. */
#include "compiler/semantics/calls.h"

static bool precision_fits(const struct attribute *attribute, struct precision precision)
{
    int64_t digits, scale = 0;
    if (attribute_table[attribute->kind].form != FORM_PRECISION || !attribute->arguments.count)
        return true;
    return check_integer(attribute->arguments.items[0], &digits) &&
           (attribute->arguments.count < 2 || check_integer(attribute->arguments.items[1], &scale)) &&
           digits == precision.digits && scale == precision.scale;
}

static bool picture_fits(const struct attribute *attribute, struct type type)
{
    struct type described = picture_type(attribute->picture, type.is_complex, attribute->position);
    return type_equal(described, type);
}

static bool attribute_fits(const struct attribute *attribute, const struct operand *argument, struct type type)
{
    bool is_coded = type.kind == TYPE_FIXED || type.kind == TYPE_FLOAT;
    switch (attribute->kind) {
    case ATTRIBUTE_FIXED: return type.kind == TYPE_FIXED;
    case ATTRIBUTE_FLOAT: return type.kind == TYPE_FLOAT;
    case ATTRIBUTE_BINARY: return is_coded && type.is_binary;
    case ATTRIBUTE_DECIMAL: return is_coded && !type.is_binary;
    case ATTRIBUTE_REAL: return type_is_arithmetic(type) && !type.is_complex;
    case ATTRIBUTE_COMPLEX: return type.is_complex;
    case ATTRIBUTE_PRECISION: return is_coded;
    case ATTRIBUTE_SIGNED: return is_coded && !type.is_unsigned;
    case ATTRIBUTE_UNSIGNED: return type.is_unsigned;
    case ATTRIBUTE_PICTURE: return type.kind == TYPE_PICTURE && picture_fits(attribute, type);
    case ATTRIBUTE_CHARACTER: return type.kind == TYPE_CHARACTER;
    case ATTRIBUTE_GRAPHIC: return type.kind == TYPE_GRAPHIC;
    case ATTRIBUTE_BIT: return type.kind == TYPE_BIT;
    case ATTRIBUTE_VARYING: return type.is_varying;
    case ATTRIBUTE_NONVARYING: return type_is_string(type) && !type.is_varying;
    case ATTRIBUTE_POINTER: return type.kind == TYPE_POINTER;
    case ATTRIBUTE_OFFSET: return type.kind == TYPE_OFFSET;
    case ATTRIBUTE_AREA: return type.kind == TYPE_AREA;
    case ATTRIBUTE_LABEL:
    case ATTRIBUTE_FORMAT: return type.kind == TYPE_LABEL;
    case ATTRIBUTE_TASK: return type.kind == TYPE_TASK;
    case ATTRIBUTE_EVENT: return type.kind == TYPE_EVENT;
    case ATTRIBUTE_ENTRY: return type.kind == TYPE_ENTRY;
    case ATTRIBUTE_FILE: return type.kind == TYPE_FILE;
    case ATTRIBUTE_ALIGNED: return (argument->view ? argument->view->symbol->type : type).is_aligned;
    case ATTRIBUTE_UNALIGNED: return !(argument->view ? argument->view->symbol->type : type).is_aligned;
    case ATTRIBUTE_DIMENSION: return attribute->bounds.count == (size_t)argument->rank;
    default:
        complain_at(attribute->position, "%s cannot choose among the entries of a GENERIC name",
                    attribute_table[attribute->kind].name);
        return false;
    }
}

static bool alternative_fits(const struct generic_alternative *alternative, const struct operand *const *arguments,
                             size_t count)
{
    if (alternative->otherwise)
        return true;
    if (alternative->descriptors.count != count)
        return false;
    for (size_t i = 0; i < count; i++) {
        struct type type = arguments[i]->structure ? type_of_kind(TYPE_STORAGE) : operand_type(arguments[i]);
        VECTOR_EACH (attribute, &alternative->descriptors.items[i].attributes)
            if (!attribute_fits(attribute, arguments[i], type) || !precision_fits(attribute, type.precision))
                return false;
    }
    return true;
}

/* In the form of PL/I (F), the alternative is also the entry's declaration. */
static const struct operand *entry_of(const struct symbol *generic, const struct generic_alternative *alternative)
{
    const char *name = expression_name(alternative->entry);
    if (name && !symbol_named(generic->scope, name)) {
        struct symbol *entry = symbol_new(generic->scope, name, alternative->entry->position);
        symbol_imply(entry, ATTRIBUTE_ENTRY);
        symbol_add_attributes(entry, &alternative->attributes);
        symbol_enter(entry);
    }
    struct locus outer = checker->at;
    checker->at.scope = generic->scope;
    const struct symbol *named = name ? symbol_named(generic->scope, name) : NULL;
    struct expression *entry = named && symbol_has(named, ATTRIBUTE_GENERIC)
                                   ? complain_at(alternative->entry->position, "%s is itself GENERIC", name)
                                   : check_kind(alternative->entry, TYPE_ENTRY);
    checker->at = outer;
    return scalar_operand(entry);
}

static const struct operand *choose(const struct symbol *generic, const struct operand *const *arguments, size_t count,
                                    struct position position)
{
    VECTOR_EACH (alternative, &generic->attributes[ATTRIBUTE_GENERIC]->alternatives)
        if (alternative_fits(alternative, arguments, count))
            return entry_of(generic, alternative);
    return scalar_operand(complain_at(position, "no entry of the GENERIC name %s takes such arguments", generic->name));
}

/* A GENERIC name among the arguments counts as an entry, whichever of its own is chosen later. */
static const struct operand *check_actual(const struct syntax_expression *syntax)
{
    const struct symbol *symbol = symbol_named_by(checker->at.scope, syntax);
    if (symbol && symbol_has(symbol, ATTRIBUTE_GENERIC))
        return scalar_operand(make_expression(EXPRESSION_REFERENCE, type_of_kind(TYPE_ENTRY)));
    return check_operand_for(syntax, type_of_kind(TYPE_ENTRY));
}

struct selection {
    const struct scope *scope;
    const struct operand *entry;
};

/* The arguments are checked here and again for the call. The choice is remembered, or each level of nesting would
 * double the work. */
const struct operand *select_generic(const struct symbol *generic, const expression_list *arguments)
{
    struct selection *selection = arguments->count ? recall(arguments->items) : NULL;
    if (selection && selection->scope == checker->at.scope && !has_effects(selection->entry->scalar))
        return selection->entry;
    struct position position = checker->at.focus;
    const struct operand **operands = NEW_ARRAY(const struct operand *, arguments->count + 1);
    for (size_t i = 0; i < arguments->count; i++)
        if (operand_is_wrong(operands[i] = check_actual(arguments->items[i])))
            return operands[i];
    selection = NEW(struct selection);
    *selection = (struct selection){ checker->at.scope, choose(generic, operands, arguments->count, position) };
    remember(arguments->items, selection);
    return selection->entry;
}

const struct operand *select_generic_by_descriptors(const struct symbol *generic, const symbol_vector *parameters)
{
    const struct operand **operands = NEW_ARRAY(const struct operand *, parameters->count + 1);
    for (size_t i = 0; i < parameters->count; i++) {
        const struct symbol *parameter = parameters->items[i];
        struct operand *stand_in = NEW(struct operand);
        stand_in->scalar = make_expression(EXPRESSION_REFERENCE, parameter ? parameter->type : type_none);
        stand_in->rank = parameter ? parameter->rank : 0;
        operands[i] = stand_in;
    }
    return choose(generic, operands, parameters->count, checker->at.focus);
}

/* The data type that the attributes of a declaration give. */
#include <string.h>

#include "compiler/semantics/attributes.h"
#include "library/conversion/picture.h"

/* Whichever carries the precision, or NULL. */
static const struct attribute *precision_attribute(const struct symbol *symbol)
{
    const struct attribute *found = NULL;
    for (enum attribute_kind kind = 0; kind < ATTRIBUTE_COUNT; kind++) {
        const struct attribute *attribute = symbol->attributes[kind];
        if (attribute_table[kind].form != FORM_PRECISION || !attribute || !attribute->arguments.count)
            continue;
        if (found)
            warn_at(attribute->position, "%s has two precisions; that of %s is used", symbol_full_name(symbol),
                    attribute_table[found->kind].name);
        found = found ? found : attribute;
    }
    return found;
}

bool check_precision(struct type *type, struct syntax_expression *const *arguments, size_t count)
{
    int64_t digits, scale = 0;
    if (!check_integer(arguments[0], &digits) || (count > 1 && !check_integer(arguments[1], &scale)))
        return false;
    if (digits < 1 || digits > precision_limit(*type))
        complain_at(arguments[0]->position, "the precision of %s %s must be from 1 to %d",
                    type->kind == TYPE_FIXED ? "FIXED" : "FLOAT", type->is_binary ? "BINARY" : "DECIMAL",
                    precision_limit(*type));
    else if (type->kind == TYPE_FLOAT && scale != 0)
        complain_at(arguments[1]->position, "FLOAT data has no scale factor");
    else if (scale < SCALE_LOWEST || scale > SCALE_HIGHEST)
        complain_at(arguments[1]->position, "a scale factor must be from %d to %d", SCALE_LOWEST, SCALE_HIGHEST);
    else {
        type->precision = (struct precision){ (int)digits, (int)scale };
        return true;
    }
    return false;
}

/* With no base, scale or mode, a name that starts with I to N is FIXED BINARY. Else the defaults are FLOAT DECIMAL. */
static struct type coded_type(const struct symbol *symbol)
{
    bool has_sign = symbol_has(symbol, ATTRIBUTE_UNSIGNED) || symbol_has(symbol, ATTRIBUTE_SIGNED);
    bool is_integer =
        !has_arithmetic_attribute(symbol) && symbol->name && symbol->name[0] >= 'I' && symbol->name[0] <= 'N';
    const struct attribute *precision = precision_attribute(symbol);
    bool has_scale = precision && precision->arguments.count > 1 && !symbol_has(symbol, ATTRIBUTE_FLOAT);
    bool is_fixed = symbol_has(symbol, ATTRIBUTE_FIXED) || is_integer || has_sign || has_scale;
    bool is_binary = symbol_has(symbol, ATTRIBUTE_BINARY) || (is_integer && !checker->dialect->fixed_is_one_type) ||
                     (has_sign && !symbol_has(symbol, ATTRIBUTE_DECIMAL));

    struct type type = is_fixed ? type_fixed(is_binary, 0, 0) : type_float(is_binary, 0);
    type.precision = default_precision(type);
    type.is_complex = symbol_has(symbol, ATTRIBUTE_COMPLEX);
    type.is_unsigned = symbol_has(symbol, ATTRIBUTE_UNSIGNED);
    type.ordinal = symbol->ordinal;
    if (type.is_unsigned && (!is_binary || type.is_complex))
        return complain_at(symbol->position, "only REAL FIXED BINARY data can be UNSIGNED")->type;
    if (symbol_has(symbol, checker->options->ieee_float ? ATTRIBUTE_HEXADEC : ATTRIBUTE_IEEE))
        warn_at(symbol->position, "the option --float, not this declaration, decides how FLOAT data is stored");
    if (!precision)
        precision = default_value(symbol, is_fixed ? ATTRIBUTE_FIXED : ATTRIBUTE_FLOAT,
                                  is_binary ? ATTRIBUTE_BINARY : ATTRIBUTE_DECIMAL);
    if (precision && !check_precision(&type, precision->arguments.items, precision->arguments.count))
        return type_none;
    return type;
}

struct type picture_type(const char *specification, bool is_complex, struct position position)
{
    struct data_type *picture = NEW(struct data_type);
    struct problem problem;
    if (!picture_parse(specification, strlen(specification), checker->arena, picture, &problem))
        return complain_at(position, "%s", problem.text)->type;
    if (is_complex && !data_is_arithmetic(picture))
        return complain_at(position, "a character picture cannot be COMPLEX")->type;
    return (struct type){
        .kind = TYPE_PICTURE,
        .is_complex = is_complex,
        .precision = { picture->precision, picture->scale },
        .length = picture->field_length * (is_complex ? 2 : 1),
        .picture = picture,
        .picture_text = specification,
    };
}

static struct type declared_picture(const struct symbol *symbol)
{
    const struct attribute *attribute = symbol->attributes[ATTRIBUTE_PICTURE];
    return picture_type(attribute->picture, symbol_has(symbol, ATTRIBUTE_COMPLEX), attribute->position);
}

static struct type locator_type(const struct symbol *symbol, enum type_kind kind)
{
    struct type type = type_of_kind(kind);
    const struct attribute *offset = symbol->attributes[ATTRIBUTE_OFFSET],
                           *handle = symbol->attributes[ATTRIBUTE_HANDLE];
    if (offset && offset->arguments.count) {
        struct area_binding *binding = NEW(struct area_binding);
        *binding = (struct area_binding){ offset->arguments.items[0], symbol->expression_scope };
        type.area = binding;
    }
    if (handle)
        type.handled = symbol_find_type(symbol->expression_scope, handle->arguments.items[0]);
    return type;
}

struct type type_of_choice(struct symbol *symbol, unsigned choice)
{
    bool is_varying = symbol_has(symbol, ATTRIBUTE_VARYING);
    switch (choice) {
    case AS_CODED: return coded_type(symbol);
    case AS_CHARACTER: return type_string(TYPE_CHARACTER, LENGTH_UNKNOWN, is_varying);
    case AS_GRAPHIC: return type_string(TYPE_GRAPHIC, LENGTH_UNKNOWN, is_varying);
    case AS_BIT: return type_string(TYPE_BIT, LENGTH_UNKNOWN, is_varying);
    case AS_PICTURE: return declared_picture(symbol);
    case AS_POINTER: return locator_type(symbol, TYPE_POINTER);
    case AS_OFFSET: return locator_type(symbol, TYPE_OFFSET);
    case AS_AREA: return type_string(TYPE_AREA, LENGTH_UNKNOWN, false);
    case AS_LABEL: return type_of_kind(TYPE_LABEL);
    case AS_TASK: return type_of_kind(TYPE_TASK);
    case AS_EVENT: return type_of_kind(TYPE_EVENT);
    case AS_FILE: return type_of_kind(TYPE_FILE);
    case AS_STRUCTURE: return type_of_kind(TYPE_STORAGE);
    case AS_ENTRY: return (struct type){ .kind = TYPE_ENTRY, .signature = signature_of(symbol) };
    default: return type_none;
    }
}

enum attribute_kind length_attribute(struct type type)
{
    switch (type.kind) {
    case TYPE_AREA: return ATTRIBUTE_AREA;
    case TYPE_BIT: return ATTRIBUTE_BIT;
    case TYPE_GRAPHIC: return ATTRIBUTE_GRAPHIC;
    default: return ATTRIBUTE_CHARACTER;
    }
}

const struct syntax_expression *length_syntax(const struct symbol *symbol)
{
    enum attribute_kind kind = length_attribute(symbol->type);
    const struct attribute *attribute = symbol->attributes[kind];
    if (!attribute || !attribute->arguments.count)
        attribute = default_value(symbol, kind, kind);
    return attribute ? attribute->arguments.items[0] : NULL;
}

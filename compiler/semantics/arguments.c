/* Arguments. A variable that matches its parameter is passed itself; anything else becomes a dummy. */
#include "compiler/semantics/calls.h"
#include "compiler/semantics/storage.h"

struct argument by_reference(struct expression *reference)
{
    return (struct argument){ .value = reference, .type = reference->type };
}

struct argument omitted_argument(void)
{
    struct argument argument = by_reference(refer_through(make_zero_pointer(), 0, type_fullword));
    argument.is_omitted = true;
    return argument;
}

/* ---- Matching ---- */

bool elements_match(struct type parameter, struct type argument)
{
    if (parameter.length == LENGTH_UNKNOWN)
        parameter.length = argument.length;
    bool alignment_tells = type_alignment(parameter) > 1 || parameter.kind == TYPE_BIT;
    bool is_data = type_is_computational(parameter) || type_is_locator(parameter);
    return type_equal(parameter, argument) &&
           !(is_data && alignment_tells && parameter.is_aligned != argument.is_aligned);
}

static bool bound_matches(const struct symbol *parameter, size_t extent, const struct expression *bound)
{
    const struct expression *declared =
        symbol_root(parameter)->extents.items[parameter->first_extent + extent].constant;
    return !declared || !known_unequal(declared, bound);
}

/* The last `rank` dimensions of the view are those that the parameter must have as its own. */
static bool matches(const struct symbol *parameter, const struct view *view, int rank)
{
    const struct layout *layout = view->layout;
    struct type type = layout->symbol->type;
    if (layout->length && !is_constant(layout->length) && symbol_root(layout->symbol)->is_reshaped)
        type.length = LENGTH_UNKNOWN;
    if (parameter->rank != rank || parameter->members.count != layout->members.count ||
        symbol_has(parameter, ATTRIBUTE_UNION) != symbol_has(layout->symbol, ATTRIBUTE_UNION) ||
        !elements_match(parameter->type, type))
        return false;
    for (int i = layout->rank - 1; rank > 0; i--) {
        if (view->subscripts[i])
            continue;
        size_t lower = 2 * (size_t)--rank;
        if (!bound_matches(parameter, lower, layout->dimensions[i].lower) ||
            !bound_matches(parameter, lower + 1, layout->dimensions[i].upper))
            return false;
    }
    for (size_t i = 0; i < layout->members.count; i++)
        if (!matches(parameter->members.items[i], view_member(view, i), layout->members.items[i]->symbol->rank))
            return false;
    return true;
}

static bool can_pass_itself(const struct operand *operand, const struct symbol *parameter)
{
    if (!operand->view || operand->view->is_by_isub || (operand->scalar && is_constant(operand->scalar)))
        return false;
    return !parameter ||
           (!symbol_has(parameter, ATTRIBUTE_BYVALUE) && matches(parameter, operand->view, operand->rank) &&
            (!symbol_has(parameter, ATTRIBUTE_CONNECTED) || view_is_connected(operand->view, false)));
}

/* ---- Dummy aggregates ---- */

/* A parameter, with asterisks for all its extents, that the operand would match. */
static struct symbol *parameter_like(const struct operand *operand, struct symbol *parent)
{
    struct symbol *symbol = symbol_new(checker->at.scope, NULL, operand->position);
    const struct operand *element = operand_first_element(operand);
    if (parent)
        symbol_add_member(parent, symbol);
    symbol->rank = operand->rank;
    symbol->type = element->scalar ? element->scalar->type : type_of_kind(TYPE_STORAGE);
    symbol->type.is_aligned = !type_is_string(symbol->type) && symbol->type.kind != TYPE_PICTURE;
    struct symbol *root = symbol_root(symbol);
    symbol->first_extent = root->extents.count;
    for (int i = 0; i < 2 * symbol->rank + type_has_length(symbol->type); i++)
        PUSH(&root->extents, (struct extent){ .symbol = symbol });
    for (size_t i = 0; element->structure && i < element->structure->members.count; i++)
        parameter_like(operand_member(element, i), symbol);
    return symbol;
}

struct longest {
    struct type type;
    struct expression *length;
};

static void measure_string(const struct operand *scalar, void *detail)
{
    const struct longest *longest = detail;
    struct expression *length = save_value(length_of(convert_to(scalar->scalar, longest->type)));
    append_store(longest->length, word_max(longest->length, length));
}

/* Strings that are computed are as long as the longest of them, so they are computed twice. */
static struct expression *length_for_dummy(const struct symbol *parameter, const struct operand *operand)
{
    struct expression *value = operand_scalar(operand_first_element(operand));
    if (parameter->type.kind != TYPE_AREA)
        value = convert_to(value, parameter->type);
    if (is_wrong(value) || value->type.length != LENGTH_UNKNOWN)
        return make_word(value->type.length);
    if (value->kind == EXPRESSION_REFERENCE && value->reference.length)
        return value->reference.length;
    struct longest longest = { parameter->type, make_temporary(type_fullword) };
    append_store(longest.length, make_word(0));
    for_each_scalar(operand, measure_string, &longest);
    return longest.length;
}

/* Fills in what the parameter leaves open from the operand. A scalar counts as an array of one. `everywhere` is the
 * same member in all the elements of the structures around it. */
static void take_extents(struct expression **extents, const struct symbol *parameter, const struct operand *operand,
                         const struct operand *everywhere)
{
    struct expression **next = extents + parameter->first_extent;
    for (int i = 0; i < 2 * parameter->rank; i++, next++) {
        const struct dimension *dimension = i / 2 < operand->rank ? &operand->dimensions[i / 2] : NULL;
        if (!*next)
            *next = !dimension ? make_word(1) : save_value(i % 2 ? dimension->upper : dimension->lower);
    }
    const struct operand *element = operand_first_element(operand);
    if (type_has_length(parameter->type) && !*next)
        *next = save_value(length_for_dummy(parameter, everywhere));
    for (size_t i = 0; i < parameter->members.count; i++) {
        bool has_member = element->structure && i < element->structure->members.count;
        take_extents(extents, parameter->members.items[i], has_member ? operand_member(element, i) : element,
                     has_member ? operand_member(everywhere, i) : everywhere);
    }
}

static const struct operand *append_dummy(const struct symbol *parameter, const struct operand *operand)
{
    struct expression **extents = constant_extents(parameter);
    unsigned errors = checker->diagnostics->errors;
    take_extents(extents, parameter, operand, operand);
    const struct view *view = errors == checker->diagnostics->errors ? view_of_temporary(parameter, extents) : NULL;
    const struct operand *dummy = view_operand(view);
    if (view)
        append_clearing(view);
    append_aggregate_assignment(dummy, operand);
    return dummy;
}

/* ---- Passing ---- */

struct argument pass_variable(const struct operand *operand, bool is_dummy)
{
    struct argument argument = by_reference(operand->scalar ? operand->scalar : view_storage(operand->view));
    argument.is_dummy = is_dummy;
    argument.variable = is_dummy ? NULL : operand;
    if (!operand->scalar) {
        argument.descriptor = describe_aggregate(operand->view);
        argument.view = operand->view;
    }
    return argument;
}

static struct argument pass_value(struct expression *value, const struct symbol *parameter)
{
    struct type type = parameter ? parameter->type : value->type;
    return (struct argument){ .value = convert_to(value, type), .is_dummy = true, .type = type };
}

/* OPTIONS(BYVALUE) is for the arguments that could go in a register. */
static bool goes_by_value(const struct operand *operand, const struct symbol *parameter,
                          const struct signature *signature)
{
    if (!has_option_word(signature->options, "BYVALUE") || (parameter && symbol_has(parameter, ATTRIBUTE_BYADDR)) ||
        !operand->scalar)
        return false;
    enum type_kind kind = operand->scalar->type.kind;
    return kind == TYPE_FIXED || kind == TYPE_FLOAT || type_is_locator(operand->scalar->type);
}

/* Another language gets no descriptor that could tell of gaps, unless interlanguage.c closes them anyway. */
static bool has_untold_gaps(const struct operand *operand, const struct signature *signature)
{
    bool is_remapped =
        has_option_word(signature->options, "COBOL FORTRAN") && !has_option_word(signature->options, "NOMAP");
    return signature->without_locators && !is_remapped && !view_is_connected(operand->view, false);
}

static struct argument pass_dummy(const struct operand *operand, const struct symbol *parameter)
{
    bool wants_aggregate = parameter ? symbol_is_aggregate(parameter) : !operand->scalar;
    if (!wants_aggregate && !type_is_stateful(parameter ? parameter->type : operand_type(operand)))
        return pass_value(operand_scalar(operand), parameter);
    return pass_variable(append_dummy(parameter ? parameter : parameter_like(operand, NULL), operand), true);
}

struct argument check_argument(const struct syntax_expression *syntax, const struct symbol *parameter,
                               const struct signature *signature)
{
    const struct operand *operand = check_operand_for(syntax, parameter ? parameter->type : type_of_kind(TYPE_ENTRY));
    checker->at.focus = syntax->position;
    if (operand_is_wrong(operand) || (parameter && parameter->type.kind == TYPE_NONE))
        return by_reference(make_wrong());
    if (parameter && parameter->storage == STORAGE_CONTROLLED)
        return pass_stack(operand, parameter);
    if (operand->view && operand->view->layout->is_scattered)
        return by_reference(complain("a DEFINED structure that leaves gaps in its base cannot be an argument"));
    if (!can_pass_itself(operand, parameter) || goes_by_value(operand, parameter, signature) ||
        has_untold_gaps(operand, signature))
        return pass_dummy(operand_pin(operand), parameter);
    if (symbol_root(operand->view->symbol)->storage != STORAGE_CONTROLLED)
        return pass_variable(operand_pin(operand), false);
    bool is_in_sight = parameter && parameter->name;
    return pass_generation(operand, parameter, !is_in_sight && !signature->without_locators && expression_name(syntax));
}

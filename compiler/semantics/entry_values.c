/* What a name means where an entry is wanted. A GENERIC name or a mathematical built-in stands for a family of entries,
 * from which the descriptors of the receiving parameter or variable choose. */
#include "compiler/semantics/builtins.h"
#include "compiler/semantics/calls.h"
#include "compiler/semantics/thunks.h"

/* With no descriptor, the argument is taken to be of the result's type, or else short FLOAT. */
static struct type argument_type(const struct signature *wanted, size_t index)
{
    const struct symbol *parameter = index < wanted->parameters.count ? wanted->parameters.items[index] : NULL;
    if (parameter && !parameter->rank && (parameter->type.kind == TYPE_FLOAT || parameter->type.kind == TYPE_FIXED))
        return parameter->type;
    if (parameter)
        return complain("a built-in function takes FIXED or FLOAT scalars, which this ENTRY does not describe")->type;
    return wanted->result.kind == TYPE_FLOAT ? wanted->result : type_float(false, FLOAT_DECIMAL_SHORT);
}

/* Makes a function that applies the built-in to its parameters. */
static struct expression *builtin_entry(const struct builtin *builtin, const struct signature *wanted)
{
    size_t count = wanted->has_parameters ? wanted->parameters.count : builtin->fewest;
    if (count < builtin->fewest || count > builtin->most || wanted->aggregate)
        return complain("%s does not suit the ENTRY that receives it", builtin_name(builtin));
    struct builtin_use use = { builtin, count, NULL, NEW_ARRAY(struct expression *, count) };
    struct thunk thunk = open_thunk();
    for (size_t i = 0; i < count; i++)
        use.arguments[i] = thunk_parameter(&thunk, argument_type(wanted, i));
    struct expression *result = builtin->elemental(&use);
    if (wanted->result.kind != TYPE_NONE)
        result = convert_to(result, wanted->result);
    return make_entry_value(close_thunk(&thunk, result), wanted);
}

/* Where nothing but an entry will do, the name need not be declared BUILTIN. */
static const struct builtin *mathematical_builtin(const char *name, const struct symbol *symbol, bool must_be_entry)
{
    bool is_undeclared = !symbol || symbol->declared == DECLARED_IMPLICITLY;
    const struct builtin *builtin = is_undeclared ? must_be_entry ? builtin_named(name) : NULL : symbol->builtin;
    return builtin && builtin->is_entry ? builtin : NULL;
}

static const struct operand *check_family(const char *name, const struct signature *wanted)
{
    struct symbol *symbol = symbol_named(checker->at.scope, name);
    if (symbol)
        symbol_complete(symbol);
    if (symbol && symbol->kind == SYMBOL_GENERIC && wanted && wanted->has_parameters)
        return select_generic_by_descriptors(symbol, &wanted->parameters);
    const struct builtin *builtin = mathematical_builtin(name, symbol, wanted != NULL);
    return builtin ? scalar_operand(builtin_entry(builtin, wanted ? wanted : NEW(struct signature))) : NULL;
}

const struct operand *check_uninvoked(const struct syntax_expression *syntax)
{
    return syntax->kind == SYNTAX_REFERENCE ? check_reference(syntax, ENTRY_AS_VALUE) : check_operand(syntax);
}

const struct operand *check_operand_for(const struct syntax_expression *syntax, struct type wanted)
{
    if (wanted.kind != TYPE_ENTRY)
        return check_operand(syntax);
    checker->at.focus = syntax->position;
    if (wanted.signature && syntax->kind == SYNTAX_PARENTHESES)
        return scalar_operand(operand_scalar(check_operand_for(syntax->left, wanted)));
    const char *name = expression_name(syntax);
    const struct operand *member = name ? check_family(name, wanted.signature) : NULL;
    return member ? member : check_uninvoked(syntax);
}

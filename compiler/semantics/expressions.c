/* Checks the expressions of the source. References are in references.c, and the rules of operators in operators.c. */
#include "compiler/semantics/calls.h"

static struct expression *apply_operator(const void *detail, struct expression **arguments, size_t count)
{
    const enum operator_kind *kind = detail;
    return count == 2 ? apply_infix(*kind, arguments[0], arguments[1]) : apply_prefix(*kind, arguments[0]);
}

const struct operand *operate(const enum operator_kind *kind, const struct operand *left, const struct operand *right)
{
    return elemental_operand(apply_operator, kind, (const struct operand *[]){ left, right }, right ? 2 : 1);
}

static bool compares_entries(const struct syntax_expression *syntax, const struct operand *left,
                             const struct operand *right)
{
    bool is_equality = syntax->operator_kind == OPERATOR_EQUAL || syntax->operator_kind == OPERATOR_NOT_EQUAL;
    if (!is_equality || !operand_is_entry(left) || !operand_is_entry(right))
        return false;
    if (left->view || right->view)
        return true;
    if (!checker->dialect->invokes_compared_entries && left->scalar->type.signature->has_returns)
        warn_at(syntax->position, "this compares two entries; write () after a function to invoke it");
    return !checker->dialect->invokes_compared_entries;
}

/* The name of a function invokes it, unless it is compared with another entry. */
static const struct operand *check_infix(const struct syntax_expression *syntax)
{
    const struct operand *left = check_uninvoked(syntax->left), *right = check_uninvoked(syntax->right);
    if (!compares_entries(syntax, left, right)) {
        left = invoke_if_function(left);
        right = invoke_if_function(right);
    }
    checker->at.focus = syntax->position;
    return operate(&syntax->operator_kind, left, right);
}

static struct expression *identity(const void *detail, struct expression **arguments, size_t count)
{
    (void)detail;
    (void)count;
    return arguments[0];
}

static struct expression *check_isub(unsigned number)
{
    if (number >= 1 && number <= (unsigned)checker->at.isub_count)
        return checker->at.isubs[number - 1];
    return complain("%uSUB can stand only in the base of a DEFINED array with that many dimensions", number);
}

const struct operand *check_operand(const struct syntax_expression *syntax)
{
    checker->at.focus = syntax->position;
    switch (syntax->kind) {
    case SYNTAX_NUMBER: return scalar_operand(check_number(&syntax->number));
    case SYNTAX_STRING: return scalar_operand(check_string(&syntax->string));
    case SYNTAX_REFERENCE: return check_reference(syntax, ENTRY_INVOKED_IF_FUNCTION);
    case SYNTAX_INFIX: return check_infix(syntax);
    case SYNTAX_ISUB: return scalar_operand(check_isub(syntax->isub));
    case SYNTAX_ASTERISK: return scalar_operand(complain("an asterisk cannot stand here"));
    case SYNTAX_REFER: return scalar_operand(complain("REFER cannot stand here"));
    default: break;
    }
    const struct operand *inner = check_operand(syntax->left);
    checker->at.focus = syntax->position;
    if (syntax->kind == SYNTAX_PREFIX)
        return operate(&syntax->operator_kind, inner, NULL);
    return elemental_operand(identity, NULL, &inner, 1);
}

struct expression *check_scalar(const struct syntax_expression *syntax)
{
    return operand_scalar(check_operand(syntax));
}

struct expression *check_fullword(const struct syntax_expression *syntax)
{
    return syntax ? to_fullword(check_scalar(syntax)) : NULL;
}

struct expression *check_characters(const struct syntax_expression *syntax)
{
    return syntax ? to_characters(check_scalar(syntax)) : NULL;
}

struct expression *check_test(const struct syntax_expression *syntax)
{
    return syntax ? to_test(check_scalar(syntax)) : NULL;
}

struct expression *check_kind(const struct syntax_expression *syntax, enum type_kind kind)
{
    if (!syntax)
        return NULL;
    struct expression *value = operand_scalar(check_operand_for(syntax, type_of_kind(kind)));
    if (is_wrong(value) || value->type.kind == kind)
        return value;
    const char *wanted = kind == TYPE_AREA ? "AREA" : describe_type(type_of_kind(kind));
    return complain_at(syntax->position, "%s is needed here, not %s", wanted, describe_type(value->type));
}

bool check_integer(const struct syntax_expression *syntax, int64_t *value)
{
    struct expression *word = check_fullword(syntax);
    if (expression_is_integer(word, value))
        return true;
    if (!is_wrong(word))
        complain_at(syntax->position, "an integer constant is needed here");
    return false;
}

struct expression *check_subscript(const struct syntax_expression *syntax, const struct dimension *dimension)
{
    struct expression *subscript = check_fullword(syntax);
    int64_t value, lower, upper;
    if (expression_is_integer(subscript, &value) && expression_is_integer(dimension->lower, &lower) &&
        expression_is_integer(dimension->upper, &upper) && (value < lower || value > upper))
        warn_at(syntax->position, "the subscript %lld is outside the bounds %lld:%lld", (long long)value,
                (long long)lower, (long long)upper);
    return subscript;
}

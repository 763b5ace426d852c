/* The built-in functions that take a whole array. */
#include "compiler/semantics/builtins.h"

/* NULL if it has been reported. */
static const struct operand *array_at(const struct builtin_use *use, size_t index, bool may_be_structures)
{
    struct position focus = checker->at.focus;
    const struct operand *array = check_operand(use->syntax[index]);
    checker->at.focus = focus;
    if (operand_is_wrong(array))
        return NULL;
    if (array->rank > 0 && (may_be_structures || !array->structure))
        return array;
    complain_at(use->syntax[index]->position, "%s needs an array%s", builtin_name(use->builtin),
                array->rank > 0 ? " of scalars" : "");
    return NULL;
}

/* ---- Bounds ---- */

enum bound { BOUND_LOWER, BOUND_UPPER, BOUND_EXTENT };

static struct expression *bound_of(const struct builtin_use *use, const struct dimension *dimension)
{
    switch ((enum bound)use->builtin->variant) {
    case BOUND_LOWER: return dimension->lower;
    case BOUND_UPPER: return dimension->upper;
    default: return word_count(dimension->lower, dimension->upper);
    }
}

static struct expression *bound_by_number(const struct builtin_use *use, const struct operand *array,
                                          struct expression *number)
{
    struct nest sequence = open_sequence();
    number = save_value(number);
    append_raise_if(either(WORD_TEST(LESS, number, make_word(1)), WORD_TEST(GREATER, number, make_word(array->rank))),
                    ONCODE_BOUNDS_DIFFER);
    struct expression *result = bound_of(use, &array->dimensions[0]);
    for (int i = 1; i < array->rank; i++)
        result = OPERATION(CHOOSE, type_fullword, WORD_TEST(EQUAL, number, make_word(i + 1)),
                           bound_of(use, &array->dimensions[i]), result);
    return close_sequence(sequence, result);
}

static struct expression *bound_value(const struct builtin_use *use)
{
    const struct operand *array = array_at(use, 0, true);
    struct expression *number = use->count > 1 ? check_fullword(use->syntax[1]) : make_word(1);
    int64_t known;
    if (!array || is_wrong(number))
        return make_wrong();
    if (!expression_is_integer(number, &known))
        return bound_by_number(use, array, number);
    if (known < 1 || known > array->rank)
        return complain_at(use->syntax[1]->position, "the array has %d dimension%s", array->rank,
                           array->rank > 1 ? "s" : "");
    return bound_of(use, &array->dimensions[known - 1]);
}

static const struct operand *bound(const struct builtin_use *use)
{
    return scalar_operand(bound_value(use));
}

/* ---- SUM, PROD, ANY and ALL ---- */

struct reduction {
    enum operation operation;
    struct expression *total;
    struct type element; /* what each is converted to */
};

static void reduce_element(const struct operand *element, void *detail)
{
    const struct reduction *reduction = detail;
    struct expression *operands[] = { reduction->total, convert_to(element->scalar, reduction->element) };
    append_store(reduction->total, make_operation(reduction->operation, reduction->total->type, 2, operands));
}

/* A FIXED total has all the digits there are. A product of fractions would soon have no room for its scale factor. */
static struct type total_type(enum operation operation, struct type element)
{
    if (element.kind == TYPE_FLOAT)
        return element;
    if (checker->dialect->aggregates_sum_in_float || (operation == OPERATION_MULTIPLY && element.precision.scale != 0))
        return type_in_base(element, element.is_binary, TYPE_FLOAT);
    element.precision.digits = result_limit(element);
    element.is_unsigned = false;
    return element;
}

static const struct operand *sum_or_product(const struct builtin_use *use)
{
    const struct operand *array = array_at(use, 0, false);
    struct expression *first = array ? to_arithmetic(operand_first_element(array)->scalar) : make_wrong();
    if (is_wrong(first))
        return scalar_operand(first);
    enum operation operation = (enum operation)use->builtin->variant;
    struct type type = total_type(operation, first->type);
    struct reduction reduction = { operation, make_temporary(type), type.kind == TYPE_FLOAT ? type : first->type };
    struct nest nest = open_sequence();
    append_assignment(reduction.total, make_word(operation == OPERATION_MULTIPLY));
    for_each_scalar(operand_pin(array), reduce_element, &reduction);
    return scalar_operand(close_sequence(nest, reduction.total));
}

static const struct operand *any_or_all(const struct builtin_use *use)
{
    const struct operand *array = array_at(use, 0, false);
    struct expression *first = array ? to_bits(operand_first_element(array)->scalar) : make_wrong();
    if (is_wrong(first))
        return scalar_operand(first);
    bool is_fixed = !first->type.is_varying && first->type.length != LENGTH_UNKNOWN;
    struct type type = type_string(
        TYPE_BIT, first->type.length == LENGTH_UNKNOWN ? STRING_LENGTH_LIMIT : first->type.length, !is_fixed);
    struct reduction reduction = { (enum operation)use->builtin->variant, make_temporary(type), type };
    struct nest nest = open_sequence();
    append_store(reduction.total, to_bits(make_text("")));
    if (reduction.operation == OPERATION_AND)
        append_store(reduction.total, is_fixed ? OPERATION(NOT, type, reduction.total) : first);
    for_each_scalar(operand_pin(array), reduce_element, &reduction);
    return scalar_operand(close_sequence(nest, reduction.total));
}

/* ---- POLY: a(m) + a(m+1) * x(p) + a(m+2) * x(p) * x(p+1) + ... ---- */

/* The last x serves for any that are missing. */
static struct expression *factor_at(const struct operand *x, struct expression *step)
{
    if (x->scalar)
        return x->scalar;
    struct expression *subscript = word_min(word_add(x->dimensions[0].lower, step), x->dimensions[0].upper);
    return operand_element(x, &subscript)->scalar;
}

static struct expression *polynomial(const struct operand *a, const struct operand *x)
{
    struct expression *firsts[] = { operand_first_element(a)->scalar, operand_first_element(x)->scalar };
    struct type type = unify_arithmetic(firsts, 2);
    if (type.kind == TYPE_NONE)
        return make_wrong();
    type = type_in_base(type, type.is_binary, TYPE_FLOAT);
    struct expression *total = make_temporary(type), *power = make_temporary(type);

    struct nest sequence = open_sequence();
    a = operand_pin(a);
    x = x->scalar ? scalar_operand(save_value(x->scalar)) : operand_pin(x);
    append_assignment(total, operand_first_element(a)->scalar);
    append_assignment(power, make_word(1));
    struct expression *second = word_add(a->dimensions[0].lower, make_word(1));
    struct nest loop = open_count(second, a->dimensions[0].upper);
    append_store(power,
                 OPERATION(MULTIPLY, type, power, convert_to(factor_at(x, word_subtract(loop.counter, second)), type)));
    struct expression *coefficient = convert_to(operand_element(a, &loop.counter)->scalar, type);
    append_store(total, OPERATION(ADD, type, total, OPERATION(MULTIPLY, type, coefficient, power)));
    close_nest(loop);
    return close_sequence(sequence, total);
}

static const struct operand *poly(const struct builtin_use *use)
{
    const struct operand *a = array_at(use, 0, false), *x = check_operand(use->syntax[1]);
    if (!a || operand_is_wrong(x))
        return wrong_operand();
    if (a->rank > 1 || x->rank > 1 || x->structure)
        return scalar_operand(complain_at(a->position, "POLY needs a vector, and then a vector or a scalar"));
    return scalar_operand(polynomial(a, x));
}

const struct builtin array_builtins[] = {
    { "LBOUND", 1, 2, .general = bound, .variant = BOUND_LOWER, .inquiry = INQUIRY_OF_EXTENTS },
    { "HBOUND", 1, 2, .general = bound, .variant = BOUND_UPPER, .inquiry = INQUIRY_OF_EXTENTS },
    { "DIM DIMENSION", 1, 2, .general = bound, .variant = BOUND_EXTENT, .inquiry = INQUIRY_OF_EXTENTS },
    { "SUM", 1, 1, .general = sum_or_product, .variant = OPERATION_ADD },
    { "PROD", 1, 1, .general = sum_or_product, .variant = OPERATION_MULTIPLY },
    { "ANY", 1, 1, .general = any_or_all, .variant = OPERATION_OR },
    { "ALL", 1, 1, .general = any_or_all, .variant = OPERATION_AND },
    { "POLY", 2, 2, .general = poly },
    { 0 },
};

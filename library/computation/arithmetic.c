/* The general arithmetic entries. */
#include "library/computation/arithmetic.h"

#include "library/conversion/convert.h"

bool operand_is_integer(const struct operand *operand, int64_t *value)
{
    if (!data_is_fixed(&operand->type) || operand->type.is_complex || operand->type.scale > 0)
        return false;
    struct scaled whole = number_scaled(&operand->part[0], BINARY, 0);
    /* The parity is kept, for the sign of a power. */
    *value =
        whole.too_long || whole.magnitude > INT64_MAX ? INT64_MAX - !(whole.magnitude & 1) : (int64_t)whole.magnitude;
    *value *= operand->part[0].negative ? -1 : 1;
    return true;
}

void raise_zero_divide(const struct item *result)
{
    raise_plain(CONDITION_ZERODIVIDE);
    value_store_real(result, number_of_integer(0));
}

static bool is_exact(enum arithmetic_operation operation, const struct item *result, const struct operand *left,
                     const struct operand *right)
{
    int64_t exponent;
    if (!data_is_fixed(&result->type) || !data_is_fixed(&left->type) || !data_is_fixed(&right->type))
        return false;
    if (operation == ARITHMETIC_POWER)
        return operand_is_integer(right, &exponent) && exponent >= 1 && exponent <= FIXED_EXPONENT_LIMIT;
    return operation != ARITHMETIC_ATAN && operation != ARITHMETIC_ATAND;
}

uint32_t entry_arithmetic(const uint32_t *argument)
{
    check_selector(argument[0], ARITHMETIC_OPERATION_COUNT);
    enum arithmetic_operation operation = argument[0];
    struct item result = guest_result(argument + 1);
    if (doubleword_operate(operation, &result, argument + 3))
        return 0;
    struct operand left, right;
    guest_operand(argument + 3, &left);
    guest_operand(argument + 5, &right);
    if (is_exact(operation, &result, &left, &right))
        fixed_operate(operation, &result, &left, &right);
    else
        float_operate(operation, &result, &left, &right);
    return 0;
}

static void store_sign(const struct item *result, const struct number *number)
{
    struct number sign = number_of_integer(number->magnitude == 0 ? 0 : number->negative ? -1 : 1);
    raise_outcome(value_store_real(result, sign));
}

uint32_t entry_function(const uint32_t *argument)
{
    check_selector(argument[0], FUNCTION_COUNT);
    struct item result = guest_result(argument + 1);
    struct operand operand;
    guest_operand(argument + 3, &operand);
    if (argument[0] == FUNCTION_SIGN)
        store_sign(&result, &operand.part[0]);
    else if (data_is_fixed(&result.type) && data_is_fixed(&operand.type))
        fixed_function(argument[0], &result, &operand);
    else
        float_function(argument[0], &result, &operand);
    return 0;
}

uint32_t entry_compare(const uint32_t *argument)
{
    struct operand left, right;
    guest_operand(argument, &left);
    guest_operand(argument + 2, &right);
    bool exact = data_is_fixed(&left.type) && data_is_fixed(&right.type);
    return (uint32_t)(exact ? fixed_compare(&left, &right) : float_compare(&left, &right));
}

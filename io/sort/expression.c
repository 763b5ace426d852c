#include "io/sort/expression.h"

#include "base/memory.h"

enum { SHORT_EXPRESSION_DIGITS = 15, STEP_LIMIT = 256 };

enum operation { PUSH_FIELD, PUSH_CONSTANT, ADD, SUBTRACT, MULTIPLY, DIVIDE, REMAINDER, LEAST, GREATEST };

/* An expression is kept as steps in postfix order. */
struct expression_step {
    enum operation operation;
    struct sort_field field;
    sort_number constant;
};

static const struct {
    const char *spelling;
    unsigned binding;
} operators[] = {
    [ADD] = { ",ADD,", 0 },       [SUBTRACT] = { ",SUB,", 0 }, [MULTIPLY] = { ",MUL,", 1 }, [DIVIDE] = { ",DIV,", 1 },
    [REMAINDER] = { ",MOD,", 1 }, [LEAST] = { ",MIN,", 2 },    [GREATEST] = { ",MAX,", 2 },
};

enum { TIGHTEST_BINDING = 2 };

static bool add_step(struct scanner *scanner, expression *steps, struct expression_step step)
{
    VECTOR_PUSH(scanner->arena, steps, step);
    return steps->count <= STEP_LIMIT || problem_set(scanner->problem, "an expression is too long");
}

bool expression_parse_term(struct scanner *scanner, expression *steps)
{
    if (*scanner->at == '(')
        return scan_open(scanner) && expression_parse(scanner, steps) && scan_close(scanner);
    struct expression_step step = { .operation = scan_is_at_digit(scanner) ? PUSH_FIELD : PUSH_CONSTANT };
    return (step.operation == PUSH_FIELD ? scan_field(scanner, &step.field) && scan_check_number(scanner, &step.field)
                                         : scan_signed_number(scanner, &step.constant)) &&
           add_step(scanner, steps, step);
}

static enum operation accept_operator(struct scanner *scanner, unsigned binding)
{
    for (enum operation operation = ADD; operation <= GREATEST; operation++)
        if (operators[operation].binding == binding && scan_accept(scanner, operators[operation].spelling))
            return operation;
    return PUSH_FIELD;
}

/* Those that operators of this binding, or a tighter one, join. */
static bool parse_operands(struct scanner *scanner, expression *steps, unsigned binding)
{
    if (binding > TIGHTEST_BINDING)
        return expression_parse_term(scanner, steps);
    bool sound = parse_operands(scanner, steps, binding + 1);
    for (enum operation operation; sound && (operation = accept_operator(scanner, binding)) != PUSH_FIELD;)
        sound = parse_operands(scanner, steps, binding + 1) &&
                add_step(scanner, steps, (struct expression_step){ .operation = operation });
    return sound;
}

bool expression_parse(struct scanner *scanner, expression *steps)
{
    return parse_operands(scanner, steps, 0);
}

void expression_of_constant(struct arena *arena, sort_number constant, expression *steps)
{
    VECTOR_PUSH(arena, steps, (struct expression_step){ .operation = PUSH_CONSTANT, .constant = constant });
}

/* A field by itself has its own digits. Anything else has 15, or 31 if a part of it has more than 15. */
unsigned expression_digits(const expression *steps, bool is_totalled)
{
    const sort_number least_long = 1000000000000000;
    if (steps->count == 1 && steps->items[0].operation == PUSH_FIELD && !is_totalled)
        return field_digits(&steps->items[0].field);
    VECTOR_EACH (step, steps)
        if (step->operation == PUSH_FIELD ? field_digits(&step->field) > SHORT_EXPRESSION_DIGITS
                                          : step->constant >= least_long || step->constant <= -least_long)
            return SORT_DIGIT_LIMIT;
    return SHORT_EXPRESSION_DIGITS;
}

/* False for an overflow. Division by zero gives zero. */
static bool operate(enum operation operation, sort_number *left, sort_number right)
{
    switch (operation) {
    case ADD: *left += right; break;
    case SUBTRACT: *left -= right; break;
    case MULTIPLY:
        if (__builtin_mul_overflow(*left, right, left))
            return false;
        break;
    case DIVIDE: *left = right ? *left / right : 0; break;
    case REMAINDER: *left = right ? *left % right : 0; break;
    case LEAST: *left = MINIMUM(*left, right); break;
    default: *left = MAXIMUM(*left, right); break;
    }
    const sort_number least_too_long = (sort_number)10000000000000000 * 1000000000000000; /* 32 digits */
    return -least_too_long < *left && *left < least_too_long;
}

sort_number expression_value(const expression *steps, struct image *image)
{
    static sort_number stack[STEP_LIMIT];
    size_t depth = 0;
    VECTOR_EACH (step, steps) {
        if (step->operation == PUSH_FIELD || step->operation == PUSH_CONSTANT) {
            stack[depth++] = step->operation == PUSH_FIELD ? field_value(image, &step->field) : step->constant;
            continue;
        }
        depth--;
        if (!operate(step->operation, &stack[depth - 1], stack[depth])) {
            image_note_fault(image, steps->items[0].field.position, "gives a result of more than 31 digits");
            return 0;
        }
    }
    return stack[0];
}

void expression_add_to(const expression *steps, struct image *image, sort_number *total)
{
    if (!operate(ADD, total, expression_value(steps, image))) {
        image_note_fault(image, steps->items[0].field.position, "gives a total of more than 31 digits");
        *total = 0;
    }
}

/* The attributes of declared names and of expressions, against the Language Reference's rules. */
#include "base/memory.h"
#include "tests/unit/runner.h"
#include "tests/unit/semantics/harness.h"

static const struct {
    const char *statements, *name, *type;
} declarations[] = {
    { "I = 0;", "I", "FIXED BINARY(15)" },
    { "O = 0;", "O", "FLOAT DECIMAL(6)" },
    { "DCL N;", "N", "FIXED BINARY(15)" },
    { "DCL N REAL;", "N", "FLOAT DECIMAL(6)" },
    { "DCL N FIXED;", "N", "FIXED DECIMAL(5)" },
    { "DCL N BINARY;", "N", "FLOAT BINARY(21)" },
    { "DCL X DECIMAL(7,2);", "X", "FIXED DECIMAL(7,2)" },
    { "DCL X BINARY(31) FIXED COMPLEX;", "X", "FIXED BINARY(31) COMPLEX" },
    { "DCL X CHARACTER;", "X", "CHARACTER(1)" },
    { "DCL X AREA;", "X", "AREA(1000)" },
    { "DCL L FIXED VALUE(4), X BIT(2 * L) VARYING;", "X", "BIT(8) VARYING" },
    { "DCL X BASED(P);", "P", "POINTER" },
    { "DCL X BASED; P = NULL(); P->X = 1;", "P", "POINTER" },
    { "DCL O OFFSET(A);", "A", "AREA(1000)" },
    { "WAIT(E);", "E", "EVENT" },
    { "DEFAULT RANGE(A:C) FIXED; B = 0;", "B", "FIXED DECIMAL(5)" },
    { "DEFAULT RANGE(A:C) FIXED; D = 0;", "D", "FLOAT DECIMAL(6)" },
    { "DEFAULT RANGE(*) FIXED; DCL X FLOAT;", "X", "FLOAT DECIMAL(6)" },
    { "DEFAULT RANGE(*) VALUE(FIXED BINARY(31)); I = 0;", "I", "FIXED BINARY(31)" },
    { "DEFAULT RANGE(*) VALUE(FIXED BINARY(31)); DCL X FIXED;", "X", "FIXED DECIMAL(5)" },
    { "DEFINE ALIAS TEXT CHAR(9) VARYING; DCL X TYPE TEXT;", "X", "CHARACTER(9) VARYING" },
};

START_TEST(declarations_take_their_defaults)
{
    struct trial trial = check_body(declarations[_i].statements);
    ck_assert_str_eq(type_text(&trial.arena, trial_symbol(&trial, declarations[_i].name)->type), declarations[_i].type);
    trial_release(&trial);
}
END_TEST

#define OPERANDS                                                                                          \
    "DCL D52 FIXED DEC(5,2), D3 FIXED DEC(3), D20 FIXED DEC(20), B15 FIXED BIN(15), B31 FIXED BIN(31),\n" \
    "B63 FIXED BIN(63), F6 FLOAT DEC(6), F53 FLOAT BIN(53), Z FIXED DEC(3) COMPLEX, C4 CHAR(4),\n"        \
    "V9 CHAR(9) VARYING, T3 BIT(3), PIC PIC '99V9', ROW(2) FIXED DEC(5,2), EXTERNAL ENTRY;\n"

static const struct {
    const char *expression, *type;
} expressions[] = {
    { "007.50", "FIXED DECIMAL(5,2)" },
    { "1.0E0", "FLOAT DECIMAL(2)" },
    { "101B", "FIXED BINARY(3)" },
    { "D52 + D3", "FIXED DECIMAL(6,2)" },
    { "D52 * D3", "FIXED DECIMAL(9,2)" },
    { "D52 / D3", "FIXED DECIMAL(15,12)" },
    { "1 / 3", "FIXED DECIMAL(15,14)" },
    { "D20 * D3", "FIXED DECIMAL(24)" },
    { "D20 / D3", "FIXED DECIMAL(31,11)" },
    { "B15 + 1", "FIXED BINARY(16)" },
    { "B15 * D52", "FIXED BINARY(31,7)" },
    { "B15 / 2", "FIXED BINARY(31,16)" },
    { "B31 * B31", "FIXED BINARY(31)" },
    { "B63 + B15", "FIXED BINARY(63)" },
    { "B31 + 4294967296", "FIXED BINARY(36)" },
    { "F6 + D3", "FLOAT DECIMAL(6)" },
    { "F6 + B15", "FLOAT BINARY(20)" },
    { "F6 * F53", "FLOAT BINARY(53)" },
    { "Z + D52", "FIXED DECIMAL(6,2) COMPLEX" },
    { "D52 ** 2", "FIXED DECIMAL(11,4)" },
    { "D52 ** 3", "FLOAT DECIMAL(5)" },
    { "B15 ** 2", "FIXED BINARY(31)" },
    { "D3 ** B15", "FLOAT BINARY(15)" },
    { "F6 ** B31", "FLOAT DECIMAL(6)" },
    { "-PIC", "FIXED DECIMAL(3,1)" },
    { "+C4", "FIXED DECIMAL(15)" },
    { "+T3", "FIXED BINARY(31)" },
    { "C4 + F6", "FLOAT DECIMAL(15)" },
    { "C4 || D52", "CHARACTER(12)" },
    { "C4 || B15", "CHARACTER(13)" },
    { "C4 || V9", "CHARACTER(13) VARYING" },
    { "T3 || B15", "BIT(18)" },
    { "T3 & D3", "BIT(10)" },
    { "C4 < D3", "BIT(1)" },
    { "FIXED(D52)", "FIXED DECIMAL(5)" },
    { "FLOAT(B31)", "FLOAT BINARY(21)" },
    { "BINARY(D52)", "FIXED BINARY(18,7)" },
    { "DECIMAL(B15)", "FIXED DECIMAL(6)" },
    { "DECIMAL(F53)", "FLOAT DECIMAL(16)" },
    { "DIVIDE(B31, 2, 31)", "FIXED BINARY(31)" },
    { "FLOOR(D52)", "FIXED DECIMAL(4)" },
    { "MOD(D52, 10)", "FIXED DECIMAL(4,2)" },
    { "MAX(D52, D3, 0.125)", "FIXED DECIMAL(6,3)" },
    { "ROUND(D52, 1)", "FIXED DECIMAL(5,1)" },
    { "ABS(Z)", "FIXED DECIMAL(4)" },
    { "COMPLEX(D3, 0.5)", "FIXED DECIMAL(4,1) COMPLEX" },
    { "SQRT(B31)", "FLOAT BINARY(31)" },
    { "SUM(ROW)", "FIXED DECIMAL(15,2)" },
    { "UNSPEC(D52)", "BIT(24)" },
};

/* An entry with no descriptors takes each argument with the attributes that it has. */
START_TEST(expressions_follow_the_precision_rules)
{
    struct text body = { 0 };
    text_format(&body, OPERANDS "CALL EXTERNAL(%s);", expressions[_i].expression);
    struct trial trial = check_body(text_string(&body));
    const struct statement *call = VECTOR_LAST(&trial_procedure(&trial)->body.items[0]->body);
    ck_assert_str_eq(type_text(&trial.arena, call->value->call->arguments.items[0].type), expressions[_i].type);
    trial_release(&trial);
    text_release(&body);
}
END_TEST

static const struct {
    const char *descriptor, *argument;
    bool is_dummy;
} arguments[] = {
    { "FIXED BIN(15)", "B15", false },
    { "FIXED BIN(15)", "(B15)", true },
    { "FIXED BIN(31)", "B15", true },
    { "FIXED BIN(15) UNALIGNED", "B15", true },
    { "FIXED BIN(15) BYVALUE", "B15", true },
    { "FIXED DEC(5,2)", "ROW(2)", false },
    { "CHAR(*)", "C4", false },
    { "CHAR(*)", "SUBSTR(C4, 1, 2)", true },
    { "CHAR(*)", "V9", true },
    { "CHAR(5)", "C4", true },
    { "BIT(3)", "T3", false },
    { "BIT(3) ALIGNED", "T3", true },
    { "(*) FIXED DEC(5,2)", "ROW", false },
    { "(*) FIXED DEC(5,1)", "ROW", true },
    { "*", "ROW", false },
};

START_TEST(only_a_matching_variable_is_passed_itself)
{
    struct text body = { 0 };
    text_format(&body, OPERANDS "DCL E ENTRY(%s); CALL E(%s);", arguments[_i].descriptor, arguments[_i].argument);
    struct trial trial = check_body(text_string(&body));
    const struct statement *call = VECTOR_LAST(&trial_procedure(&trial)->body.items[0]->body);
    ck_assert_int_eq(call->value->call->arguments.items[0].is_dummy, arguments[_i].is_dummy);
    trial_release(&trial);
    text_release(&body);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("types");
    TCase *cases = tcase_create("tables");
    tcase_add_loop_test(cases, declarations_take_their_defaults, 0, COUNT_OF(declarations));
    tcase_add_loop_test(cases, expressions_follow_the_precision_rules, 0, COUNT_OF(expressions));
    tcase_add_loop_test(cases, only_a_matching_variable_is_passed_itself, 0, COUNT_OF(arguments));
    tcase_set_timeout(cases, 60);
    suite_add_tcase(suite, cases);
    return suite;
}

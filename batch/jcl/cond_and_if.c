/* Reading COND parameters and IF expressions. */
#include <string.h>

#include "base/memory.h"
#include "base/names.h"
#include "batch/jcl/interpreter.h"

enum { HIGHEST_CODE = 4095, COND_TEST_LIMIT = 8, IF_OPERAND_LIMIT = 256 };

static const struct {
    const char *spellings;
    unsigned outcomes;
} comparisons[] = {
    { "EQ =", OUTCOME_EQUAL },
    { "LT <", OUTCOME_LOW },
    { "GT >", OUTCOME_HIGH },
    { "NE ^= " NOT_SIGN "=", OUTCOME_LOW | OUTCOME_HIGH },
    { "LE NG <= ^>", OUTCOME_LOW | OUTCOME_EQUAL },
    { "GE NL >= ^<", OUTCOME_HIGH | OUTCOME_EQUAL },
};

unsigned comparison_outcomes(const char *spelling)
{
    for (size_t i = 0; i < COUNT_OF(comparisons); i++)
        if (word_is_among(spelling, comparisons[i].spellings))
            return comparisons[i].outcomes;
    return 0;
}

static const struct job_test *made(struct arena *arena, struct job_test test)
{
    return arena_copy(arena, &test, sizeof test);
}

/* ---- COND ---- */

/* COND=(4,LT) reads "4 is less than the code", so its comparison is turned round. */
static bool add_cond_test(const struct standpoint *at, const struct parameter *stated, const struct job_test **bypass,
                          struct problem *problem)
{
    unsigned code, outcomes = comparison_outcomes(subparameter(stated, 1));
    if (!text_is_number(subparameter(stated, 0), HIGHEST_CODE, &code) || !outcomes)
        return problem_set(problem, "a COND test is (code,operator[,step]), such as (4,LT), not (%s)", stated->text);
    struct job_test test = { TEST_ANY_CODE, .of_job = !*subparameter(stated, 2), .code = (int)code };
    test.outcomes = (outcomes & OUTCOME_EQUAL) | (outcomes & OUTCOME_LOW ? OUTCOME_HIGH : 0) |
                    (outcomes & OUTCOME_HIGH ? OUTCOME_LOW : 0);
    if (!test.of_job && !find_steps(at, subparameter(stated, 2), &test.steps, problem))
        return false;
    const struct job_test *added = made(at->arena, test);
    *bypass = *bypass ? made(at->arena, (struct job_test){ TEST_OR, .left = *bypass, .right = added }) : added;
    return true;
}

bool interpret_cond(const struct standpoint *at, const struct parameter *cond, const struct job_test **bypass,
                    enum abend_rule *rule, struct problem *problem)
{
    if (!cond)
        return true;
    bool is_list = cond->items.count > 0 &&
                   (cond->items.items[0].items.count > 0 || word_is_among(subparameter(cond, 0), "EVEN ONLY"));
    if (is_list && cond->items.count > COND_TEST_LIMIT)
        return problem_set(problem, "COND takes at most %d tests", COND_TEST_LIMIT);
    for (size_t i = 0; i < (is_list ? cond->items.count : 1); i++) {
        const struct parameter *test = is_list ? &cond->items.items[i] : cond;
        if (rule && word_is_among(test->text, "EVEN ONLY"))
            *rule = *test->text == 'E' ? RUNS_EVEN_AFTER_ABEND : RUNS_ONLY_AFTER_ABEND;
        else if (!add_cond_test(at, test, bypass, problem))
            return false;
    }
    return true;
}

/* ---- IF ---- */

struct parser {
    const struct standpoint *at;
    struct problem *problem;
    const char *rest;
    char token[40]; /* every spelling of NOT is ^ here */
    int operands;
};

static void advance(struct parser *parser)
{
    const char *next = parser->rest + strspn(parser->rest, " ");
    size_t length = 0;
    if (has_prefix(next, NOT_SIGN) || *next == '^' || *next == '~' || has_prefix(next, "!=")) {
        next += has_prefix(next, NOT_SIGN) ? strlen(NOT_SIGN) : 1;
        parser->token[length++] = '^';
    } else if (*next && !jcl_name_length(next)) {
        parser->token[length++] = *next++;
    } else {
        while ((jcl_name_length(next) || *next == '.') && length + 1 < sizeof parser->token)
            parser->token[length++] = *next++;
    }
    if (length == 1 && strchr("^<>", parser->token[0]) && *next && strchr("=<>", *next))
        parser->token[length++] = *next++;
    parser->token[length] = '\0';
    parser->rest = next;
}

static bool accept(struct parser *parser, const char *spellings)
{
    bool found = word_is_among(parser->token, spellings);
    if (found)
        advance(parser);
    return found;
}

static const struct job_test *expected(struct parser *parser, const char *what)
{
    problem_set(parser->problem, "IF needs %s where it has %s", what, *parser->token ? parser->token : "THEN");
    return NULL;
}

static const struct job_test *negated(const struct parser *parser, const struct job_test *test)
{
    return test ? made(parser->at->arena, (struct job_test){ TEST_NOT, .left = test }) : NULL;
}

/* Sxxx in hexadecimal, or Udddd. */
static bool is_abend_code(const char *word)
{
    return *word == 'S' ? strlen(word) == 4 && strspn(word + 1, "0123456789ABCDEF") == 3
                        : *word == 'U' && strlen(word) == 5 && strspn(word + 1, "0123456789") == 4;
}

/* code comparison: operator number */
static const struct job_test *parse_code_comparison(struct parser *parser, struct job_test test)
{
    unsigned code;
    if (!(test.outcomes = comparison_outcomes(parser->token)))
        return expected(parser, "a comparison");
    advance(parser);
    if (!text_is_number(parser->token, HIGHEST_CODE, &code))
        return expected(parser, "a code");
    advance(parser);
    test.code = (int)code;
    return made(parser->at->arena, test);
}

/* equality: (= | ^=) (TRUE | FALSE | abend code), which ABEND and RUN can do without */
static const struct job_test *parse_equality(struct parser *parser, struct job_test test)
{
    bool is_truth = test.kind != TEST_ABEND_CODE;
    unsigned outcomes = comparison_outcomes(parser->token);
    if (!outcomes && is_truth)
        return made(parser->at->arena, test);
    if (outcomes != OUTCOME_EQUAL && outcomes != (OUTCOME_LOW | OUTCOME_HIGH))
        return expected(parser, "EQ or NE");
    advance(parser);
    if (is_truth ? !word_is_among(parser->token, "TRUE FALSE") : !is_abend_code(parser->token))
        return expected(parser, is_truth ? "TRUE or FALSE" : "a code such as S322 or U0016");
    test.abend_code = arena_string(parser->at->arena, parser->token, strlen(parser->token));
    bool opposite = (outcomes == OUTCOME_EQUAL) == (strcmp(parser->token, "FALSE") == 0);
    advance(parser);
    return opposite ? negated(parser, made(parser->at->arena, test)) : made(parser->at->arena, test);
}

/* constant: number code comparison, where the number is what a symbol stood for */
static const struct job_test *parse_constant(struct parser *parser, unsigned number)
{
    advance(parser);
    const struct job_test *test = parse_code_comparison(parser, (struct job_test){ .kind = TEST_TRUE });
    return !test || test->outcomes & comparison_outcome((int)number, test->code) ? test : negated(parser, test);
}

/* test: [step.] RC code comparison | [step.] (ABEND | ABENDCC | RUN) equality */
static const struct job_test *parse_test(struct parser *parser)
{
    static const char *const keywords[] = {
        [TEST_CODE] = "RC", [TEST_ABEND] = "ABEND", [TEST_ABEND_CODE] = "ABENDCC", [TEST_RUN] = "RUN"
    };
    char *dot = strrchr(parser->token, '.');
    struct job_test test = { TEST_CODE, .steps = { 0, parser->at->step }, .of_job = !dot };
    while (test.kind < COUNT_OF(keywords) &&
           !(keywords[test.kind] && strcmp(keywords[test.kind], dot ? dot + 1 : parser->token) == 0))
        test.kind++;
    if (test.kind == COUNT_OF(keywords))
        return expected(parser, "RC, ABEND, ABENDCC or RUN");
    if (dot)
        *dot = '\0';
    if (dot && !find_steps(parser->at, parser->token, &test.steps, parser->problem))
        return NULL;
    advance(parser);
    return (test.kind == TEST_CODE ? parse_code_comparison : parse_equality)(parser, test);
}

static const struct job_test *parse_expression(struct parser *parser);

/* operand: NOT operand | ( expression ) | constant | test */
static const struct job_test *parse_operand(struct parser *parser)
{
    if (++parser->operands > IF_OPERAND_LIMIT)
        return expected(parser, "an end");
    if (accept(parser, "^ NOT"))
        return negated(parser, parse_operand(parser));
    if (accept(parser, "(")) {
        const struct job_test *inner = parse_expression(parser);
        return !inner || accept(parser, ")") ? inner : expected(parser, "a closing parenthesis");
    }
    unsigned number;
    return text_is_number(parser->token, HIGHEST_CODE, &number) ? parse_constant(parser, number) : parse_test(parser);
}

/* expression: operand {(AND | OR) operand}; the two bind alike, from the left */
static const struct job_test *parse_expression(struct parser *parser)
{
    const struct job_test *left = parse_operand(parser);
    for (bool both; left && ((both = accept(parser, "& AND")) || accept(parser, "| ! OR"));) {
        const struct job_test *right = parse_operand(parser);
        left = right ? made(parser->at->arena,
                            (struct job_test){ both ? TEST_AND : TEST_OR, .left = left, .right = right })
                     : NULL;
    }
    return left;
}

const struct job_test *interpret_if(const struct standpoint *at, const char *expression, struct problem *problem)
{
    struct parser parser = { at, problem, .rest = expression };
    advance(&parser);
    const struct job_test *test = parse_expression(&parser);
    return test && *parser.token ? expected(&parser, "AND, OR or THEN") : test;
}

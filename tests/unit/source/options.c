#include "tests/unit/runner.h"
#include "tests/unit/syntax/harness.h"

START_TEST(options_take_effect)
{
    struct outcome outcome = parse_text(NULL, "*PROCESS MAR(1,100,0), OR('\\') /* a; note */ NOT('#')\n"
                                              "  PREFIX(SIZE, NOFOFL) COUNT;\n%process flow(5,2) dft(ieee);\n"
                                              "p: proc; x = #a \\\\ b; end;");
    ck_assert_str_eq(outcome.messages, "");
    ck_assert_str_eq(outcome.tree, "P: PROCEDURE; X = ((¬A) || B); END;");
    ck_assert_uint_eq(outcome.options.margins.right, 100);
    ck_assert_uint_eq(outcome.options.enabled, CONDITION_BIT(CONDITION_SIZE));
    ck_assert_uint_eq(outcome.options.disabled, CONDITION_BIT(CONDITION_FIXEDOVERFLOW));
    ck_assert(outcome.options.count && outcome.options.flow && outcome.options.ieee_float);
    ck_assert_uint_eq(outcome.options.flow_transfers, 5);
}

START_TEST(the_form_of_pli_f_is_read)
{
    struct outcome outcome = parse_text(NULL, "* PROCESS ('SIZE=999999,SORMGIN=(3,60),CHAR48,NOLOAD,ATR');\n"
                                              "  P: PROC; X = A OR B; END;");
    ck_assert_str_eq(outcome.messages, "");
    ck_assert_str_eq(outcome.tree, "P: PROCEDURE; X = (A | B); END;");
    ck_assert_uint_eq(outcome.options.margins.left, 3);
    ck_assert(outcome.options.list_attributes);
}

START_TEST(other_options_are_accepted_and_faulty_ones_are_not)
{
    struct outcome outcome = parse_text(NULL, "*process opt(time) nis nogs limits(fixeddec(31)) novel\np: proc; end;");
    ck_assert_uint_eq(outcome.errors, 0);
    ck_assert_uint_eq(outcome.warnings, 1);
    check_message(&outcome, "the option NOVEL is not known");
    outcome = parse_text(NULL, "*process margins(72,2) prefix(endfile) or(;\n p: proc; end;");
    ck_assert_uint_eq(outcome.errors, 3);
}

START_TEST(an_option_that_would_change_results_is_not_ignored_in_silence)
{
    struct outcome outcome = parse_text(NULL, "*process dft(short(ieee) linkage(system), ascii) rules(ibm) initauto "
                                              "noinitbased;\np: proc; end;");
    ck_assert(!outcome.options.ieee_float);
    ck_assert_uint_eq(outcome.warnings, 2);
    check_message(&outcome, "DFT(ASCII) is not supported");
    check_message(&outcome, "INITAUTO is not supported");
}

START_TEST(each_compilation_of_a_batch_starts_afresh)
{
    struct outcome outcome = parse_text(NULL, "*process count;\n %dcl x char; %x = 'y'; a: proc; x = 2\n* process; /*\n"
                                              "* process in a comment */ end;\n*process;\nb: proc; x = 1; end;");
    ck_assert_str_eq(outcome.tree, "A: PROCEDURE; Y = (2 * PROCESS); END; B: PROCEDURE; X = 1; END;");
    ck_assert_uint_eq(outcome.units, 2);
    ck_assert(!outcome.options.count);
}

START_TEST(a_caret_follows_tabs_and_wide_characters)
{
    struct outcome outcome = parse_body("\tx = 'é' y;");
    ck_assert_str_eq(outcome.messages, "t.pli:2:10: error: expected ';', found Y\n\tx = 'é' y;\n\t        ^\n");
}

Suite *test_suite(void)
{
    return SUITE_OF("options", options_take_effect, the_form_of_pli_f_is_read,
                    other_options_are_accepted_and_faulty_ones_are_not,
                    an_option_that_would_change_results_is_not_ignored_in_silence,
                    each_compilation_of_a_batch_starts_afresh, a_caret_follows_tabs_and_wide_characters);
}

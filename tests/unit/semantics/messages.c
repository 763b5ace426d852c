/* What the checker refuses or warns of, and in which words. */
#include <string.h>

#include "base/memory.h"
#include "tests/unit/runner.h"
#include "tests/unit/semantics/harness.h"

struct fault {
    const char *statements, *message;
};

static const struct fault errors[] = {
    { "DCL X FIXED, X FLOAT;", "X is declared twice" },
    { "DCL X INTERNAL EXTERNAL;", "INTERNAL conflicts with EXTERNAL" },
    { "DEFINE ALIAS T FIXED; I = T;", "T is a type, and has no value" },
    { "DEFINE STRUCTURE 1 T, 2 A(N); DCL N, H HANDLE T; H = NEW(:T:);",
      "NEW needs a type whose extents are constants" },
    { "DCL V CHAR(3) VARYING BASED; I = LENGTH(V);", "V is BASED on no pointer" },
    { "DCL (A(3), N) BASED; I = HBOUND(A, N);", "N is BASED on no pointer" },
    { "DCL 1 S BASED, 2 N, 2 A(1 REFER(N)); I = HBOUND(A, 1);", "S is BASED on no pointer" },
    { "DCL X FIXED DEC CTL; CALL Q(X); Q: PROC(Y); DCL Y FIXED BIN CTL; END;", "CONTROLLED variable of its own type" },
    { "DCL 1 S CTL, 2 X BIT(1); CALL Q(S); Q: PROC(T); DCL 1 T CTL, 2 Y CHAR(1); END;", "of its own type" },
    { "L: ; L: ;", "L is declared twice" },
    { "DCL X FIXED FLOAT;", "FIXED conflicts with FLOAT" },
    { "DCL X STATIC BASED;", "STATIC conflicts with BASED" },
    { "DCL 1 S FIXED, 2 X;", "FIXED cannot apply to a structure" },
    { "DCL 1 S, 2 X STATIC;", "STATIC cannot apply to a member" },
    { "DCL 2 X;", "follows no structure" },
    { "DCL X FIXED DEC(32);", "must be from 1 to 31" },
    { "DCL X FLOAT(6,2);", "no scale factor" },
    { "DCL X FIXED DEC UNSIGNED;", "only REAL FIXED BINARY data can be UNSIGNED" },
    { "DCL X CHAR(32768);", "longer than 32767" },
    { "DCL X(3:2);", "less than its lower bound" },
    { "DCL X(50000,50000);", "X is too large" },
    { "DCL X(*);", "cannot have an asterisk" },
    { "DCL N, X(N) STATIC;", "must be constants" },
    { "DCL X(HBOUND(X,1));", "X is declared in terms of itself" },
    { "DCL X VALUE(X + 1);", "X is declared in terms of itself" },
    { "DCL 1 S, 2 T LIKE S;", "S is declared in terms of itself" },
    { "DCL P POINTER BASED(P); P = NULL();", "P is declared in terms of itself" },
    { "DCL X DEFINED Y, Y DEFINED X; X = 1;", "declared in terms of itself" },
    { "DCL X, S LIKE X;", "LIKE needs the name of a structure" },
    { "DCL X TYPE T;", "no DEFINE statement gives a type called T" },
    { "DCL X WIDECHAR(2);", "WIDECHAR is not supported" },
    { "DCL X GRAPHIC(2); X = 'AB';", "only by the built-in function GRAPHIC" },
    { "DCL X GRAPHIC(2); PUT (X + 1);", "only by the built-in function CHAR" },
    { "DCL X GRAPHIC(2); PUT (REPEAT(X, 1));", "only by the built-in function CHAR" },
    { "DCL X GRAPHIC(16384);", "16383" },
    { "DCL N, X CHAR(N REFER(N));", "REFER is only for" },
    { "DCL 1 S BASED(P), 2 C CHAR(1 REFER(N)), 2 N; C = '';", "depends on an extent" },
    { "DCL M(2,2), C CHAR(4) DEFINED M(*,1); C = '';", "storage is not connected" },
    { "DCL 1 S, 2 (A, B) CHAR(2), 1 T DEFINED S, 2 (C, D) CHAR(1); CALL E(T);", "leaves gaps in its base" },
    { "X = R; R: PROC; END;", "the entry R returns none" },
    { "R: PROC(X); DCL X STATIC; END;", "STATIC cannot apply to a parameter" },
    { "DCL 1 S, 2 X, 1 T, 2 X; X = 1;", "X is ambiguous" },
    { "S.X = 1;", "S.X is not declared" },
    { "ROW(1) = 1;", "ROW is not declared" },
    { "DCL X; Y = X(1);", "X is neither an array nor a function" },
    { "DCL X; P->X = 1;", "X is not BASED" },
    { "DCL X BASED; X = 1;", "BASED on no pointer" },
    { "DCL X VALUE(1); X = 2;", "X is not a variable" },
    { "DCL X NONASSIGNABLE STATIC; X = 2;", "X is NONASSIGNABLE" },
    { "DCL A(2); X = A;", "A is an array, but a single value is needed" },
    { "DCL A(2), B(2,2); A = B;", "same number of dimensions" },
    { "DCL 1 S, 2 X, 1 T, 2 Y, 2 Z; S = T;", "same number of members" },
    { "DCL 1 U UNION, 2 X, 2 Y; U = 1;", "U is a UNION" },
    { "DCL P POINTER; X = P * 2;", "a number is needed here, not POINTER" },
    { "DCL P POINTER; IF P THEN;", "a bit string is needed here" },
    { "DCL P POINTER, O OFFSET; P = O;", "declared without an area" },
    { "IF 1I < 2 THEN;", "only for equality" },
    { "X = 1SUB;", "1SUB can stand only" },
    { "CALL R(1); R: PROC; END;", "R has 0 parameters, but 1 argument is given" },
    { "X = R(); R: PROC; END;", "R returns no value" },
    { "DCL X; CALL X;", "X is not an entry" },
    { "DCL A(2), E ENTRY((3) FLOAT); CALL E(A);", "same bounds" },
    { "DCL X, E ENTRY(CONTROLLED); CALL E(X);", "needs a whole CONTROLLED variable" },
    { "DCL G GENERIC(E WHEN(FIXED)), E ENTRY; CALL G('A');", "no entry of the GENERIC name G" },
    { "X = SQRT(1, 2);", "SQRT takes 1 argument" },
    { "X = FLOOR(1I);", "FLOOR cannot take a COMPLEX value" },
    { "X = ROUND(1.5, N);", "an integer constant is needed" },
    { "ABS(X) = 1;", "no pseudo-variable" },
    { "DCL NOSUCH BUILTIN; X = NOSUCH(1);", "no built-in function or subroutine called NOSUCH" },
    { "DCL P POINTER; P = ADDR(1);", "ADDR needs a variable" },
    { "GO TO L; DO I = 1 TO 2; L: END;", "cannot be entered by GO TO" },
    { "GO TO L; BEGIN; L: END;", "no label L is known here" },
    { "LEAVE;", "LEAVE needs a DO group" },
    { "DO; ITERATE; END;", "ITERATE needs a DO loop" },
    { "ON ERROR BEGIN; RETURN; END;", "RETURN cannot stand in an on-unit" },
    { "BEGIN; E: ENTRY; END;", "an ENTRY statement cannot stand" },
    { "DCL X; ALLOCATE X;", "X is not a BASED or CONTROLLED variable" },
    { "DCL X BASED; ALLOCATE X;", "X needs SET" },
    { "DCL X(2) CONTROLLED; ALLOCATE X(2,2);", "X was declared with 1 dimension" },
};

static const struct fault warnings[] = {
    { "DCL X FIXED(5) DECIMAL(7);", "X has two precisions" },
    { "X = TOTL + 1;", "TOTL is not declared, and no statement assigns to it" },
    { "X = SQR(2);", "taken for an external one" },
    { "DCL A(2); A(3) = 0;", "the subscript 3 is outside the bounds 1:2" },
    { "DCL A(2) INIT(1, 2, 3);", "more initial values than elements" },
    { "DCL A(2) STATIC INIT(1, 2, 3);", "more initial values than elements" },
    { "DCL C CHAR(2), D CHAR(2) DEFINED C POSITION(2); D = '';", "reaches past the end of its base" },
    { "CALL F; F: PROC RETURNS(FIXED); RETURN(1); END;", "CALL discards its result" },
};

static size_t occurrences(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

static void expect(const struct fault *faults, size_t count, const char *severity, bool compiles)
{
    for (const struct fault *fault = faults; fault < faults + count; fault++) {
        struct trial trial = check_body(fault->statements);
        ck_assert_msg(strstr(trial.messages, fault->message) && occurrences(trial.messages, severity) == 1 &&
                          (trial.program != NULL) == compiles,
                      "%s gave: %s", fault->statements, trial.messages);
        trial_release(&trial);
    }
}

START_TEST(a_fault_gets_one_accurate_error)
{
    expect(errors, COUNT_OF(errors), " error: ", false);
}
END_TEST

START_TEST(a_likely_slip_gets_one_warning)
{
    expect(warnings, COUNT_OF(warnings), " warning: ", true);
}
END_TEST

START_TEST(an_old_dialect_lacks_what_came_later)
{
    struct trial trial = check_source("P: PROC; DCL TRIM BUILTIN, X FIXED(16); Y = TRIM('A'); END;", "f");
    ck_assert_ptr_nonnull(strstr(trial.messages, "must be from 1 to 15"));
    ck_assert_ptr_nonnull(strstr(trial.messages, "TRIM is not part of the dialect f"));
    trial_release(&trial);
    trial = check_source("P: PROC; CALL P EVENT(E); END;", "dos");
    ck_assert_ptr_nonnull(strstr(trial.messages, "has no multitasking"));
    trial_release(&trial);
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("messages", a_fault_gets_one_accurate_error, a_likely_slip_gets_one_warning,
                    an_old_dialect_lacks_what_came_later);
}

/* Each row is a text and the tree that it gives. Where the tree is NULL, it prints as the text does. */
#include "tests/unit/runner.h"
#include "tests/unit/syntax/harness.h"

static const struct example expressions[] = {
    { "x = a + b * c - d;", "X = ((A + (B * C)) - D);" },
    { "x = -a ** -b ** c;", "X = (-(A ** (-(B ** C))));" },
    { "x = a | b & c = d || e + f;", "X = (A | (B & (C = (D || (E + F)))));" },
    { "x = ^a = b;", "X = ((¬A) = B);" },
    { "x = a ^> b ! a ~< b ¦ a <> b;", "X = (((A <= B) | (A >= B)) | (A ¬= B));" },
    { "x = a ^ b & c;", "X = (A ¬ (B & C));" },
    { "P->Q(1)->S(2, *).T = E(1)(2);", NULL },
    { "x = f((a), g());", "X = F((A), G());" },
    { "call f(007, .5, 5., 1.25e-3, 101.1b, 1e2bi, 1_000);", "CALL F(007, .5, 5, 1.25E-3, 101.1B, 1E2BI, 1000);" },
    { "x = 1.5d2;", "X = 1.500000000000000E2;" },
    { "x = 2.4.6.5L;", "X = 0534.5;" },
    { "call f('it''s', \"a\"\"b\", (2)'ab', '', 'é');", "CALL F('it''s', 'a\"b', 'abab', '', 'é');" },
    { "call f('c1F2'x, 'a'bx, '7'b3, '2'b2, (3)'1'b);", "CALL F('A2', '1010'B, '111'B, '10'B, '111'B);" },
    { "call f('A 亜'g, '42c1'gx, 'A亜'm);", "CALL F('42C140404867'GX, '42C1'GX, 'C10E48670F'X);" },
    { "e\u0301 = 'Mu\u0308ller, c\u0327a';", "É = 'Müller, ça';" },
    { "x = '1f'xn;", "X = 0000000000000000000000000011111B;" },
    { "x = 'fffffffe'xn;", "X = ((-0000000000000000000000000000001B) - 1B);" },
    { "x/*/ ; ' */=/**/1;", "X = 1;" },
};

static const struct example keywords_as_names[] = {
    { "if if = then then then = else; else else = if;", "IF (IF = THEN) THEN THEN = ELSE; ELSE ELSE = IF;" },
    { "if (a) = b then go to go;", "IF ((A) = B) THEN GO TO GO;" },
    { "IF(A) = THEN;", NULL },
    { "DECLARE(A, B), C = 1;", NULL },
    { "declare (a, b), c;", "DECLARE A, B, C;" },
    { "do do = to to by by while; end = 1; end;", "DO DO = TO TO BY BY WHILE; END = 1; END;" },
    { "do while(1) = 1 to 2 while(while); end;", "DO WHILE(1) = 1 TO 2 WHILE(WHILE); END;" },
    { "do forever = 1; end; do loop; end;", "DO FOREVER = 1; END; DO FOREVER; END;" },
    { "on error snap = 1; on error snap system = 2;", "ON ERROR SNAP = 1; ON ERROR SNAP SYSTEM = 2;" },
    { "IF A THEN ; ELSE(1): ; IF A THEN ; ELSE (SIZE): ;", NULL },
    { "PUT LIST(DO, (DO DO DO = 1 TO 2));", NULL },
    { "dcl fixed(2) fixed, dcl char;", "DECLARE FIXED DIMENSION(2) FIXED, DCL CHARACTER;" },
};

static const struct example declarations[] = {
    { "dcl ((a, b(2)) fixed, c float) static;",
      "DECLARE A FIXED STATIC, B DIMENSION(2) FIXED STATIC, C FLOAT STATIC;" },
    { "dcl 1 s, 2 (a, b)(0:n refer(m)) bit, 2 * char(*);",
      "DECLARE 1 S, 2 A DIMENSION(0:N REFER(M)) BIT, 2 B DIMENSION(0:N REFER(M)) BIT, 2 * CHARACTER(*);" },
    { "dcl a init((3)'x', (3)('x'), (3)(1)'x', (2)-1, (n)*, (*)0);",
      "DECLARE A INITIAL('xxx', (3)('x'), (3)('x'), (2)((-1)), (N)(*), (*)(0));" },
    { "dcl a init((2)(1, (3)0), (n)*2, (2)(3)4);", "DECLARE A INITIAL((2)(1, (3)(0)), ((N) * 2), (2)((3)(4)));" },
    { "DECLARE A INITIAL CALL F(1), B PICTURE'(3)9v9';", NULL },
    { "dcl e entry(, *, (*) fixed, 1, 2 bit) returns(char(2) var), f entry(), g entry;",
      "DECLARE E ENTRY(*, *, * DIMENSION(*) FIXED, 1 *, 2 * BIT) RETURNS(* CHARACTER(2) VARYING), F ENTRY(), G "
      "ENTRY;" },
    { "dcl g generic(a when(fixed), b otherwise), h generic(c entry(bit) ext);",
      "DECLARE G GENERIC(A WHEN(* FIXED), B OTHERWISE), H GENERIC(C ENTRY(* BIT) EXTERNAL);" },
    { "dcl d def a(1sub, 2*2sub) pos(3), l like s.t;",
      "DECLARE D DEFINED(A(1SUB, (2 * 2SUB))) POSITION(3), L LIKE(S.T);" },
    { "dcl f env(f(800,80), regional(1) genkey);", "DECLARE F ENVIRONMENT(F(800, 80) REGIONAL(1) GENKEY);" },
    { "dft (range(a:c, xy) fixed, descriptors) static value((fixed(9), float(6)) bin), range(*) bit;",
      "DEFAULT RANGE(A:C, XY) FIXED STATIC VALUE( FIXED(9) BINARY, FLOAT(6) BINARY), "
      "DESCRIPTORS STATIC VALUE( FIXED(9) BINARY, FLOAT(6) BINARY), RANGE(*) BIT;" },
    { "DEFINE ORDINAL C (R, G VALUE(5)) PRECISION(8); DEFINE ALIAS I FIXED; DEFINE STRUCTURE 1 N, 2 H HANDLE(N);",
      NULL },
};

static const struct example statements[] = {
    { "(NOSIZE, CHECK(A, B)): L: M(2): A, B += 1, BY NAME;", NULL },
    { "if a then if b then x = 1; else x = 2;", "IF A THEN IF B THEN X = 1; ELSE X = 2;" },
    { "do i=1to 9by 2until(a),7 repeat i*2; leave; end;",
      "DO I = 1 TO 9 BY 2 UNTIL(A), 7 REPEAT (I * 2); LEAVE; END;" },
    { "a: do; begin; select; other do; z: end a; x = 1;",
      "A: DO; BEGIN; SELECT; OTHERWISE DO; END; END; END; Z: END; X = 1;" },
    { "SELECT(A); WHEN(1, 2) ; WHEN(3) X = 1; OTHERWISE STOP; END;", NULL },
    { "q: proc(a, b) recursive, fixed; r: entry(a) returns(bit); return(1); end;",
      "Q: PROCEDURE(A, B) RECURSIVE FIXED; R: ENTRY(A) RETURNS(* BIT); RETURN(1); END;" },
    { "CALL T(1) TASK EVENT(E(2)) PRIORITY(1); WAIT(E, F)(1); DELAY(5); DISPLAY('?') REPLY(R); EXIT;", NULL },
    { "on undf(f), cond(c) system; revert zdiv; signal endpage(f);",
      "ON UNDEFINEDFILE(F), CONDITION(C) SYSTEM; REVERT ZERODIVIDE; SIGNAL ENDPAGE(F);" },
    { "alloc a(5) char(*) init('x'), b in(r) set(p); free p->b in(r), a;",
      "ALLOCATE A DIMENSION(5) CHARACTER(*) INITIAL('x'), B IN(R) SET(P); FREE P->B IN(R), A;" },
    { "open input file(f) title('x'), file(g) print; close file(f) env(leave);",
      "OPEN FILE(F) TITLE('x') INPUT, FILE(G) PRINT; CLOSE FILE(F) ENVIRONMENT(LEAVE);" },
    { "WRITE FROM(R) FILE(F) KEYFROM(K); LOCATE B FILE(F) SET(P); READ FILE(F) IGNORE(1) NOLOCK;", NULL },
    { "put skip edit(a)(2 a, (n)(x(1), col(3)), p'9')(b)(c(f(3)), r(l)) page;",
      "PUT EDIT(A)((2)A, (N)(X(1), COLUMN(3)), P'9')(B)(C(F(3)), R(L)) SKIP PAGE;" },
    { "get (((a(i, j) do j = 1, 2) do i = 1 to n)) copy; put data;",
      "GET LIST(((A(I, J) DO J = 1, 2) DO I = 1 TO N)) COPY; PUT DATA;" },
    { "put list(a(i) do i = 1 to 2);", "PUT LIST((A(I) DO I = 1 TO 2));" },
};

static const struct example faults[] = {
    { "x = 1\ny = 2;", "t.pli:2:6: error: expected ';' at the end of this statement\nx = 1\n     ^\n" },
    { "x = (1 + ;", "2:10: error: expected an expression, found ';'" },
    { "do i = 1 to; x = 1; end;", "expected an expression" },
    { "if a b then do; x = 1; end; else y = 2;", "expected THEN, found B" },
    { "if a do; x = 1; end;", "expected THEN, found DO" },
    { "if a != b then x = 1;", "note: PL/I compares with = and ^=" },
    { "if a gt b then x = 1;", "write > here" },
    { "do; end\nx = 1;", "2:8: error: expected ';'" },
    { "dcl a fixed\n  select; end;", "2:12: error: expected ';'" },
    { "if a then do\n  put skip; end;", "2:13: error: expected ';'" },
    { "if a then call f\nelse stop;", "2:17: error: expected ';'" },
    { "%a = 1\n%;", "expected ';'" },
    { "if a = 1; then x = 1;", "expected THEN" },
    { "on endfile begin; x = 1; end;", "ENDFILE needs a file" },
    { "dcl a fixd;", "FIXD is not an attribute" },
    { "dcl 0 a;", "a level number is from 1 to 255" },
    { "dcl 1 (2 a);", "two level numbers" },
    { "read file(f) from(x);", "FROM is not an option of the READ statement" },
    { "put skip skip;", "SKIP is given twice" },
    { "put edit(a);", "expected a format list" },
    { "put edit(a)(f);", "F format item needs a value" },
    { "put edit(a)(a(1, 2));", "too many values" },
    { "flush file(*);", "FLUSH FILE(*) is not supported" },
    { "open input;", "OPEN needs the option FILE" },
    { "(error): x = 1;", "ERROR is always enabled" },
    { "if a then dcl b;", "DECLARE cannot follow THEN" },
    { "do; if a then end;", "expected a statement after THEN" },
    { "else x = 1;", "ELSE belongs to no IF" },
    { "select; other; when(a); end;", "OTHERWISE must be the last" },
    { "select; x = 1; end;", "expected WHEN" },
    { "do i = 1 to 2 repeat 3; end;", "only one of" },
    { "do;", "1:4: error: this PROCEDURE has no END" },
    { "end; x = 1;", "outside any procedure" },
    { "exec sql select a into :b from c;", "EXEC SQL is not supported" },
    { "exec cics return;", "EXEC CICS is not supported" },
    { "x = 'a;", "2:5: error: this string has no closing quote" },
    { "x = 1; /* a", "2:8: error: this comment has no end" },
    { "x = '€';", "(U+20AC), which the EBCDIC code page lacks" },
    { "x = ‘a’;", "typographic quotation mark" },
    { "x = a[1];", "'[' has no meaning" },
    { "x = 12b;", "only the digits 0 and 1" },
    { "x = '12'b;", "'2' is not a binary digit" },
    { "x = 'abc'x;", "groups of 2" },
    { "x = 1.20.0L;", "19 shillings" },
    { "x = (20000)'ab';", "longer than the limit" },
};

/* Each is one error, and this is its note. */
static const struct example slips[] = {
    { "if not a then;", "write ¬ here" },
    { "if a =< 1 then;", "PL/I compares with" },
    { "if a => 1 then;", "greater or equal is >=" },
    { "if (a = 1 then;", "left open" },
    { "if a then x = 1 else x = 2;", "before ELSE needs its semicolon" },
    { "if a then x = 1; y = 2; else x = 2;", "THEN governs one statement" },
    { "if a then do; x = 1; else x = 2; end;", "2:11: note: if it is meant for the IF before this DO" },
    { "select; when(a); else; end;", "is OTHERWISE" },
    { "do i = 1 to 9 step 2; end;", "BY -1" },
    { "do while (a) & (b); end;", "holds the whole test" },
    { "x = 7 % 2;", "MOD(X, Y)" },
    { "x = 2(a + b);", "a product" },
    { "x = f(a b);", "a comma or an operator" },
    { "x = 'it's;", "written twice" },
    { "x = 1; /* a /* b */ c */", "ends at its first */" },
    { "solve(1, 2);", "invoked by CALL" },
    { "dcl x integer;", "FIXED BINARY(31)" },
    { "dcl x fixed = 5;", "INITIAL(value)" },
    { "dcl a fixed,\ndcl b fixed;", "a semicolon, not a comma" },
    { "dcl 1 s, 2 a fixed;\n  2 b fixed;", "must end with a comma" },
    { "dcl 1 s, 2 a fixed\n  2 b fixed;", "2:19: error: expected ',' before the next member" },
    { "q: proc(a fixed); end;", "only the names" },
    { "put skip lsit(a);", "did you mean LIST?" },
    { "on endfiel(f);", "did you mean ENDFILE?" },
    { "put list(a) (f(5));", "only with EDIT" },
};

/* Each gets one warning. */
static const struct example doubts[] = {
    { "if a then;\n  x = 1;", "IF A THEN ; X = 1;" },
    { "x = a ^ 2;", "X = (A ¬ 2);" },
};

static void check_doubt(const struct example *example)
{
    struct outcome outcome = parse_body(example->text);
    ck_assert_msg(outcome.errors == 0 && outcome.warnings == 1, "%s gives: %s", example->text, outcome.messages);
    ck_assert_str_eq(outcome.tree, example->expected);
}

TABLE_TEST(operators_bind_and_constants_read_as_the_manual_says, expressions, check_tree)
TABLE_TEST(no_word_is_reserved, keywords_as_names, check_tree)
TABLE_TEST(declarations_are_flattened, declarations, check_tree)
TABLE_TEST(statements_keep_their_parts, statements, check_tree)
TABLE_TEST(one_fault_gives_one_error, faults, check_error)
TABLE_TEST(a_slip_is_explained, slips, check_error)
TABLE_TEST(doubtful_text_is_compiled_with_a_warning, doubts, check_doubt)

START_TEST(each_faulty_statement_is_reported)
{
    struct outcome outcome = parse_body("x = ;\ndo;\ncall 1;\nend;\ny = 2;\nput lust(y);");
    ck_assert_uint_eq(outcome.errors, 3);
    check_message(&outcome, "t.pli:2:5:");
    check_message(&outcome, "t.pli:4:6:");
    check_message(&outcome, "t.pli:7:5:");
}

START_TEST(an_end_with_a_strange_label_closes_the_innermost_group)
{
    struct outcome outcome = parse_body("do; end q; x = 1;");
    check_message(&outcome, "warning: no open block or group has the label Q; this END closes the DO of line 2");
    ck_assert_str_eq(outcome.tree, "DO; END; X = 1;");
}

START_TEST(older_dialects_refuse_later_syntax)
{
    struct options options = options_of_dialect("f");
    struct outcome outcome = parse_text(&options, "p: proc; x += 1; x = \"a\"; do forever; iterate; end; end;");
    ck_assert_uint_eq(outcome.errors, 4);
    check_message(&outcome, "compound assignment is not part of the dialect f");
}

START_TEST(call360_repairs_what_it_can)
{
    struct options options = options_of_dialect("call360");
    struct outcome outcome = parse_text(&options, "10 TOTALLING = (1 + 10B;\n20 IF A THEN ELSE GO L;\n"
                                                  "30X ? = F('1'B));\n40 DO;\n");
    ck_assert_str_eq(outcome.tree, "$MAIN: PROCEDURE OPTIONS(MAIN); TOTALLIN = ((1 + 10)); IF A THEN ; ELSE GO TO L; "
                                   "X = F('1'); DO; END; END;");
    check_message(&outcome, "t.pli:30:3: warning: line number not followed by a blank");
    ck_assert_uint_eq(outcome.warnings, 11);

    outcome = parse_text(&options, "1 P: PROCEDURE;\n2 END;\n3 RUN\n");
    ck_assert_str_eq(outcome.tree, "P: PROCEDURE OPTIONS(MAIN); END;");
    check_message(&outcome, "t.pli:3:3: warning: statements after the END");
}

Suite *test_suite(void)
{
    return SUITE_OF("grammar", operators_bind_and_constants_read_as_the_manual_says, no_word_is_reserved,
                    declarations_are_flattened, statements_keep_their_parts, one_fault_gives_one_error,
                    a_slip_is_explained, doubtful_text_is_compiled_with_a_warning, each_faulty_statement_is_reported,
                    an_end_with_a_strange_label_closes_the_innermost_group, older_dialects_refuse_later_syntax,
                    call360_repairs_what_it_can);
}

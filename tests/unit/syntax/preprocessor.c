#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "tests/unit/runner.h"
#include "tests/unit/syntax/harness.h"

static const struct example replacements[] = {
    { "%dcl a char, b fixed; %a = 'b+c'; %b = 2; x = a; y = 'a' /* a */;", "X = (2 + C); Y = 'a';" },
    { "%dcl (a, b) char; %a = 'b'; %b = 'c'; %act a norescan; x = a; %deact a; x = a;", "X = B; X = A;" },
    { "%dcl (a, b) char; %a = 'left'; %b = 'right'; x = a%;b;", "X = LEFTRIGHT;" },
    { "%dcl (n, m) fixed, s char; %n = -7/2; %m = '12' + '101'b; %s = ''''||n||m||''''; x = s;",
      "X = '      -3      17';" },
    { "%a = 'early'; %act a; x = a; %dcl a char;", "X = EARLY;" },
    { "%replace big by 1234567, n by 3; %if n = 3 %then %do; x = big; %end;", "X = 1234567;" },
    { "%dcl n fixed; %n = 1_000; x = n;", "X = 1000;" },
    { "%dcl s char; %s = quote(substr(sysversion, 1, 7)); x = s;", "X = 'pli360 ';" },
    { "%dcl s char init('y'); s = 1;", "Y = 1;" },
};

static const struct example control[] = {
    { "%dcl i fixed; %do i = 5 to 1 by -2; a(i) = 0; %end; x = i;", "A(5) = 0; A(3) = 0; A(1) = 0; X = (-1);" },
    { "%dcl (i, n) fixed; %n = 2; %do i = 1 to n; %n = 9; x = i; %end;", "X = 1; X = 2;" },
    { "%if 'a' < 'A' & 'Z' < '0' & 'a' = 'a ' %then %do; x = 1; %end; %else %do; ? %end;", "X = 1;" },
    { "%if 0 %then %if 1 %then %; %else %goto l; x = 1; %l:; x = 2;", "X = 1; X = 2;" },
    { "%dcl i fixed; %again: i = i + 1; x = i; %if i < 2 %then %go to again;", "X = 1; X = 2;" },
    { "%dcl (i, j) fixed; %o: do i = 1 to 2; %do j = 1 to 2; %if j > i %then %goto e; a(i, j) = 0; %e:; %end o;",
      "A(1, 1) = 0; A(2, 1) = 0; A(2, 2) = 0;" },
    { "%dcl i fixed; %do i = 1 repeat 2*i until(i > 3); x = i; %end;", "X = 1; X = 2; X = 4;" },
    { "%dcl i fixed; %do loop; %i = i + 1; %if i = 1 %then %iterate; %if i = 3 %then %leave; x = i; %end;", "X = 2;" },
    { "%select(3); %when(1) %do; x = 1; %end; %when(2, 3) %do; x = 2; %end; %other %do; x = 3; %end; %end;", "X = 2;" },
    { "%do skip; x = 1; %end; x = 2;", "X = 2;" },
};

static const struct example procedures[] = {
    { "%dcl f entry; x = f(g(1, 2), ',)'); %f: proc(a, b) returns(char); dcl (a, b) char; return(b || '||' || a); "
      "%end;",
      "X = (',)' || G(1, 2));" },
    { "%f: proc(n) returns(fixed); dcl n fixed; if n < 2 then return(1); return(n * f(n - 1)); %end; %act f; x = "
      "f(f(3));",
      "X = 720;" },
    { "%up: proc(n) fixed; dcl n fixed; n = n + 1; return(0); %end; %dcl (a, b) fixed; %b = up(a) + up((a)); x = a;",
      "X = 1;" },
    { "%next: proc returns(fixed); dcl n fixed; n = n + 1; return(n); %end; %act next; x = next; y = next;",
      "X = 1; Y = 2;" },
    { "%set: proc(v, to) statement returns(char); dcl (v, to) char; if ^parmset(to) then to = '0';"
      "return(v || '=' || to || ';'); %end; %act set; set(a) to(f(1, 2)); set v(b);",
      "A = F(1, 2); B = 0;" },
    { "%twice: proc(s); dcl s char; ans(s); ans(s) skip; %end; %act twice; twice(x = 1;)", "X = 1; X = 1;" },
    { "%dcl s char; %s = quote(substr('abcde', index('abc', 'b'), length('xy')) || counter || counter); x = s;",
      "X = 'bc0000100002';" },
    { "%dcl s char; %s = quote(uppercase(trim(' a ')) || translate('abc', 'x', 'b') || copy('-', 2)); x = s;",
      "X = 'Aaxc--';" },
    { "%dcl n fixed; %n = length(compiletime) + verify('aab', 'a') + max(1, 100); x = n;", "X = 121;" },
    { "%dcl length builtin; x = length(abc);", "X = 3;" },
};

static const struct example faults[] = {
    { "%dcl a char; %a = 'a + 1';\nx = a;", "3:5: error: replacements, calls and inclusions are nested" },
    { "%l: goto l;", "more than 10 million steps" },
    { "%dcl s char; %s = 'x'; %do loop; %s = s || s; %end;", "longer than" },
    { "%dcl n fixed; %n = 99999 + 1;", "does not fit" },
    { "%dcl n fixed; %n = 1 / 0;", "division by zero" },
    { "%dcl n fixed; %n = 'one';", "'one' is not an integer" },
    { "%dcl n fixed; %n = m;", "M is not declared" },
    { "%dcl n fixed, n char;", "already declared otherwise" },
    { "%dcl s char; %s = substr('ab', 2, 2);", "SUBSTR asks for" },
    { "%goto l;", "no preprocessor label L" },
    { "%dcl i fixed; %goto l; %do i = 1 to 2; %l: end;", "cannot enter the loop" },
    { "%do;", "has no %END" },
    { "%end;", "matches no open" },
    { "%do; %if 1 %then %end;", "expected a preprocessor statement, found END" },
    { "%include a.;", "expected the extension" },
    { "%if 1 then %;", "expected %THEN" },
    { "%f: proc returns(char); %end; %act f; x = f;", "without returning a value" },
    { "%note('stop here', 12);", "2:2: error: stop here" },
    { "%include nothing_of_that_name;", "cannot find NOTHING_OF_THAT_NAME" },
    { "%dcl a char; %a = '1 +';\nx = (a);", "3:7: error: expected an expression" },
};

TABLE_TEST(active_names_are_replaced, replacements, check_tree)
TABLE_TEST(statements_steer_the_scan, control, check_tree)
TABLE_TEST(procedures_and_built_ins_give_text, procedures, check_tree)
TABLE_TEST(faults_are_reported, faults, check_error)

START_TEST(the_first_setting_of_a_parameter_counts)
{
    struct outcome outcome = parse_body("%f: proc(a) statement returns(char); dcl a char; return(a); %end; %act f;"
                                        "f(x) a(y); = 1;");
    check_message(&outcome, "warning: the parameter A is set twice");
    ck_assert_str_eq(outcome.tree, "X = 1;");
}

static void write_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    ck_assert(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

START_TEST(members_are_found_and_listed)
{
    char folder[] = "/tmp/pli360-include-XXXXXX";
    ck_assert(mkdtemp(folder) && chdir(folder) == 0 && mkdir("more", 0700) == 0);
    write_file("Fields.INC", "1 a,\n  2 b fixed");
    write_file("more/once.pli", "x = 1;");
    write_file("self", "%include self;");
    struct options options = options_default();
    options.include_folders = (const char *[]){ "more" };
    options.include_folder_count = 1;
    options.list_source = true;
    struct outcome found = parse_text(&options, "p: proc; dcl\n%include syslib(fields);\n;%xinclude once, once;\nend;");
    struct outcome endless = parse_body("%include self;");
    ck_assert(!unlink("Fields.INC") && !unlink("more/once.pli") && !unlink("self") && !rmdir("more") && !rmdir(folder));

    ck_assert_str_eq(found.messages, "");
    ck_assert_str_eq(found.tree, "P: PROCEDURE; DECLARE 1 A, 2 B FIXED; X = 1; END;");
    ck_assert(strstr(found.listing, "once, once;\n     1+     3   1  0  x = 1;\n     4 "));
    check_message(&endless, "self:1:10: error: replacements, calls and inclusions are nested");
}

START_TEST(a_confined_job_includes_only_members_of_its_libraries)
{
    static const char *const others[] = { "beside", "link", "'../beside'", "'..'(beside)", "up(beside)" };
    char folder[] = "/tmp/pli360-include-XXXXXX", text[100];
    ck_assert(mkdtemp(folder) && chdir(folder) == 0 && mkdir("library", 0700) == 0);
    write_file("beside", "x = 1;");
    write_file("library/member", "x = 2;");
    ck_assert(symlink("../beside", "library/link") == 0 && symlink("..", "library/up") == 0);
    struct options usual = options_default();
    usual.include_folders = (const char *[]){ "library" };
    usual.include_folder_count = 1;
    struct options confined = usual;
    confined.confined = true;
    size_t found = 0, refused = 0;
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        snprintf(text, sizeof text, "p: proc; %%include %s; end;", others[i]);
        found += parse_text(&usual, text).errors == 0;
        refused += parse_text(&confined, text).errors == 1;
    }
    struct outcome member = parse_text(&confined, "p: proc; %include member; end;");
    ck_assert(!unlink("beside") && !unlink("library/member") && !unlink("library/link") && !unlink("library/up") &&
              !rmdir("library") && !rmdir(folder));

    ck_assert_uint_eq(found, COUNT_OF(others));
    ck_assert_uint_eq(refused, COUNT_OF(others));
    ck_assert_str_eq(member.tree, "P: PROCEDURE; X = 2; END;");
}

START_TEST(blank_lines_before_a_program_are_counted_but_not_listed)
{
    struct outcome outcome = parse_text(NULL, "\n\n*process source;\n p: proc; end;\n");
    ck_assert_str_eq(outcome.listing, "  LINE   STMT LEV NT\n"
                                      "     3                *process source;\n"
                                      "     4      1   0  0   p: proc; end;\n");
}

START_TEST(controls_lay_out_the_listing)
{
    struct outcome outcome = parse_text(NULL, "*process source;\n p: proc;\n0 do; %skip(2);\n %noprint;\n x = 1;\n"
                                              " %print;\n end; %page;\n end;\n");
    ck_assert_str_eq(outcome.listing, "  LINE   STMT LEV NT\n"
                                      "     1                *process source;\n"
                                      "     2      1   0  0   p: proc;\n\n"
                                      "     3      2   1  0  0 do; %skip(2);\n\n\n"
                                      "     4                 %noprint;\n"
                                      "     7      4   1  1   end; %page;\n"
                                      "\f  LINE   STMT LEV NT\n"
                                      "     8      5   1  0   end;\n");
}

Suite *test_suite(void)
{
    return SUITE_OF("preprocessor", active_names_are_replaced, statements_steer_the_scan,
                    procedures_and_built_ins_give_text, faults_are_reported, the_first_setting_of_a_parameter_counts,
                    members_are_found_and_listed, a_confined_job_includes_only_members_of_its_libraries,
                    blank_lines_before_a_program_are_counted_but_not_listed, controls_lay_out_the_listing);
}

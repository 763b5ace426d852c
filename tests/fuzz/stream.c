/* Stream input: a fixed program reads the bytes by LIST, DATA and EDIT. */
#include "tests/fuzz/harness.h"
#include "tests/fuzz/own_task.h"

static const char reader[] =
    "READER: PROC OPTIONS(MAIN);\n"
    "  DCL IN FILE INPUT, (WAY, N, TRIES, FAULTS INIT(0)) FIXED BIN(31), D FIXED DEC(15,3), X FLOAT DEC(33), Z CPLX "
    "FLOAT,\n"
    "      C CHAR(8), V CHAR(30) VAR, B BIT(9), P PIC'$$9V.9CR', A(-1:2,3) FIXED, 1 S(2), 2 (K, L) FLOAT;\n"
    "  DO WAY = 1 TO 3;\n"
    "    ON ENDFILE(IN) GO TO NEXT;\n"
    "    ON NAME(IN) V = DATAFIELD;\n"
    "    ON CONVERSION BEGIN; FAULTS = FAULTS + 1; IF MOD(FAULTS, 3) > 0 THEN ONSOURCE = '0'; END;\n"
    "    ON ERROR GO TO AGAIN;\n"
    "    DO TRIES = 1 TO 30;\n"
    "      IF WAY = 1 THEN GET FILE(IN) LIST(N, D, X, Z, C, V, B, P);\n"
    "      IF WAY = 2 THEN GET FILE(IN) DATA;\n"
    "      IF WAY = 3 THEN GET FILE(IN) EDIT(D, X, Z, C, B, P, V)\n"
    "        (F(6,2), E(9,2), C(F(3)), COL(25), A(4), X(1), B(3), P'S9V.9', SKIP, L);\n"
    "AGAIN: END;\n"
    "NEXT: CLOSE FILE(IN);\n"
    "  END;\n"
    "END;\n";

void fuzz(const uint8_t *bytes, size_t length)
{
    static bool is_loaded;
    if (!is_loaded)
        own_task_load(reader, (const char *[]){ "IN=input,format=text", NULL });
    is_loaded = true;
    put_file("input", bytes, length);
    REQUIRE(own_task_run().ending == TASK_RETURNED);
}

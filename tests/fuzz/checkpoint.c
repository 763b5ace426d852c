/* Checkpoint files. A hash guards one, so an input is no file but a list of changes to the items of a sound one, whose
 * hash is then made right. The program restarts from the result, and may fail, but only as a program does. */
#include <stdlib.h>
#include <string.h>

#include "base/big_endian.h"
#include "base/map.h"
#include "io/housekeeping.h"
#include "library/checkpoint/checkpoint.h"
#include "library/program/runtime.h"
#include "tests/fuzz/harness.h"
#include "tests/fuzz/own_task.h"

enum { HEADER_LENGTH = 30, HASH_LENGTH = 8, LENGTH_SIZE = 4, CHANGE_SIZE = 4, STORAGE_PIECE = 4096 };
enum { FILE_LIMIT = 1 << 20, CODE_OF_RESTART = 4 };

static const char program[] =
    "KEEPER: PROC OPTIONS(MAIN);\n"
    "  DCL (TEXT, REPORT) FILE, (CARDS, COPY) FILE RECORD ENV(F RECSIZE(8)), CODE FIXED BIN(31), C CHAR(8) BASED(P),\n"
    "      MASTER FILE RECORD KEYED ENV(INDEXED F RECSIZE(8) KEYLENGTH(2) KEYLOC(1)), W CHAR(8), N CHAR(5000) CTL;\n"
    "  ON ENDPAGE(REPORT) PUT FILE(REPORT) PAGE;\n"
    "  ON ZERODIVIDE SYSTEM;\n"
    "  ALLOCATE N;\n"
    "  OPEN FILE(REPORT) PRINT PAGESIZE(2), FILE(MASTER) OUTPUT;\n"
    "  GET FILE(TEXT) LIST(W);\n"
    "  PUT FILE(REPORT) LIST(W);\n"
    "  READ FILE(CARDS) SET(P);\n"
    "  WRITE FILE(COPY) FROM(C);\n"
    "  WRITE FILE(MASTER) FROM(C) KEYFROM(C);\n"
    "  CLOSE FILE(MASTER);\n"
    "  OPEN FILE(MASTER) UPDATE;\n"
    "  READ FILE(MASTER) INTO(W);\n"
    "  CALL PLICKPT('SYSCHK', '', 'PS', CODE);\n"
    "  REWRITE FILE(MASTER) FROM(W);\n"
    "  GET FILE(TEXT) LIST(W, N);\n"
    "  PUT FILE(REPORT) LIST(W) SKIP(3);\n"
    "  READ FILE(CARDS) SET(P);\n"
    "  WRITE FILE(COPY) FROM(C);\n"
    "  FREE N;\n"
    "  CALL PLIRETC(CODE);\n"
    "END;\n";

static const char *const definitions[] = { "TEXT=input",    "CARDS=input",  "REPORT=report,disp=mod", "COPY=copy",
                                           "MASTER=master", "SYSCHK=sound", "SYSPRINT=DUMMY",         NULL };

/* An earlier restart may have left the outputs in any state. */
static void take_checkpoint(struct text *file)
{
    struct problem problem;
    REQUIRE(data_set_remove("report", &problem) && data_set_remove("copy", &problem) &&
            data_set_remove("master", &problem));
    runtime.options.restart = NULL;
    REQUIRE(checkpoint_begin_step(&problem) && own_task_run().ending == TASK_RETURNED);
    REQUIRE(text_read_file(file, "sound", FILE_LIMIT, &problem));
}

struct item {
    size_t start, size; /* with its length */
};

/* A change is an item, two bytes for a place in it, and the new byte. The program's own storage is left alone. */
static void change(struct text *file, const uint8_t *changes, size_t length)
{
    size_t end = file->length - HASH_LENGTH;
    VECTOR(struct item) items = { 0 };
    for (size_t at = HEADER_LENGTH, size; at < end; at += LENGTH_SIZE + size)
        if ((size = load32(file->bytes + at)) < STORAGE_PIECE && size != 1)
            VECTOR_PUSH(NULL, &items, (struct item){ at, LENGTH_SIZE + size });
    REQUIRE(items.count > 0);
    for (; length >= CHANGE_SIZE; length -= CHANGE_SIZE, changes += CHANGE_SIZE) {
        struct item item = items.items[changes[0] % items.count];
        file->bytes[item.start + load16(changes + 1) % item.size] = (char)changes[3];
    }
    store64(file->bytes + end, hash_bytes(file->bytes, end));
    free(items.items);
}

static struct task_outcome restart(const uint8_t *changes, size_t length)
{
    struct problem problem;
    struct text file = { 0 }, command = { 0 };
    take_checkpoint(&file);
    change(&file, changes, length);
    put_file(runtime.options.restart = "changed", file.bytes, file.length);
    bool is_taken = checkpoint_inspect("changed", &command, &problem) && checkpoint_begin_step(&problem);
    text_release(&command);
    text_release(&file);
    return is_taken ? own_task_run() : (struct task_outcome){ TASK_ABENDED, 0 };
}

static void prepare(void)
{
    static const char input[] = "ONE TWO\nTHREE\n";
    limit_file_size();
    put_file("input", input, strlen(input));
    own_task_load(program, definitions);
    struct task_outcome unchanged = restart(NULL, 0);
    REQUIRE(unchanged.ending == TASK_RETURNED && unchanged.return_code == CODE_OF_RESTART);
}

void fuzz(const uint8_t *bytes, size_t length)
{
    static bool is_prepared;
    if (!is_prepared)
        prepare();
    is_prepared = true;
    restart(bytes, length);
}

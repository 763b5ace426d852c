/* The files of CONSECUTIVE data sets, opened as what they seem to be and as each format, and read to the end. */
#include <string.h>

#include "base/memory.h"
#include "io/data_set.h"
#include "io/housekeeping.h"
#include "tests/fuzz/harness.h"

enum { RECORDS_READ = 2000 };

static const char *const descriptions[] = {
    "fuzzed",
    "fuzzed,format=text,recfm=FB,lrecl=20",
    "fuzzed,format=asa,recfm=VBA,lrecl=137",
    "fuzzed,format=binary,recfm=F,lrecl=7",
    "fuzzed,format=binary,recfm=VBS,lrecl=300",
    "fuzzed,format=blocked,recfm=VB,lrecl=300",
    "fuzzed,format=binary,recfm=U,blksize=100",
};

static void read_all(struct data_set *set)
{
    static uint8_t copy[SPANNED_LENGTH_LIMIT];
    struct problem problem;
    struct record record;
    for (int i = 0; i < RECORDS_READ && data_set_read(set, NULL, &record, &problem) == IO_OK; i++) {
        REQUIRE(record.length <= sizeof copy);
        if (record.length > 0)
            memcpy(copy, record.bytes, record.length);
    }
    data_set_verify(set, &problem);
    data_set_close(set, &problem);
}

static void open_and_read(const char *description, bool backwards)
{
    struct arena arena = { 0 };
    struct problem problem;
    struct dd dd = { .name = "IN", .temporary = true };
    struct data_set *set;
    REQUIRE(dd_describe(&dd, description, &arena, &problem));
    struct open_request request = { &dd, .confined = true, .backwards = backwards };
    if (data_set_open(&request, &set, &problem) == IO_OK)
        read_all(set);
    arena_release(&arena);
}

void fuzz(const uint8_t *bytes, size_t length)
{
    struct problem problem;
    put_file("fuzzed", bytes, length);
    for (size_t i = 0; i < COUNT_OF(descriptions); i++)
        open_and_read(descriptions[i], (length + i) % 4 == 0);
    data_sets_end_task(&problem);
    REQUIRE(data_set_remove("fuzzed", &problem));
}

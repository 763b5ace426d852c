/* The control statements of IDCAMS, SORT and the other utilities, obeyed by a real job in a new catalog. An input is
 * the program's name on a line, then its SYSIN. Whatever they say, the step must end with a code of its own. */
#include <string.h>

#include "base/folder.h"
#include "base/memory.h"
#include "batch/job/catalog.h"
#include "batch/job/job.h"
#include "batch/programs/programs.h"
#include "tests/fuzz/harness.h"

static const char lines[] = "001 NUT   0120\n002 BOLT  -075\n002 TWICE 0003\n110 HINGE 999R\n./ ADD\n";

#define CARDS "DSN=SHOP.TEXT,DISP=SHR,RECFM=FB,LRECL=80\n"
#define LIBRARY "DSN=SHOP.LIB,DISP=SHR\n"
#define NEW_LIBRARY "DSN=OUT.LIB,DISP=(,CATLG),DSNTYPE=LIBRARY\n"
#define SORT_OUTPUTS "//SORTOUT DD DSN=&&OUT\n//OUT1 DD SYSOUT=*\n//OUT2 DD DSN=&&TWO,RECFM=VB,LRECL=40\n"

/* A word may stand for a program with other DD statements than its usual ones. */
static const struct utility {
    const char *word, *program, *definitions;
} utilities[] = {
    { "IDCAMS", "IDCAMS", "//CARDS DD " CARDS "//EMPTY DD DUMMY\n//OUT DD DSN=OUT,DISP=(,CATLG)\n" },
    { "SORT", "SORT", "//SORTIN DD " CARDS "//SORTIN01 DD " CARDS "//SORTIN02 DD " CARDS SORT_OUTPUTS },
    { "SORTV", "SORT", "//SORTIN DD DSN=SHOP.TEXT,DISP=SHR,RECFM=VB,LRECL=40\n" SORT_OUTPUTS },
    { "IEBGENER", "IEBGENER", "//SYSUT1 DD " CARDS "//SYSUT2 DD DSN=&&OUT\n" },
    { "MEMBERS", "IEBGENER", "//SYSUT1 DD " CARDS "//SYSUT2 DD " NEW_LIBRARY },
    { "IEBUPDTE", "IEBUPDTE", "//SYSUT2 DD " LIBRARY },
    { "IEBCOPY", "IEBCOPY", "//SYSUT1 DD " LIBRARY "//OLD DD " LIBRARY "//SYSUT2 DD " NEW_LIBRARY },
};

static void make_catalog(const uint8_t *cards, size_t length)
{
    struct problem problem;
    REQUIRE(folder_make("root/SHOP.LIB", &problem) && folder_make("root/.spool", &problem));
    put_file("root/SHOP.TEXT", lines, strlen(lines));
    put_file("root/SHOP.LIB/A1", lines, strlen(lines));
    put_file("root/SHOP.LIB/tax.pli", lines, strlen(lines));
    put_file("root/CONTROL", cards, length);
}

static void run(const struct utility *utility, const uint8_t *cards, size_t length)
{
    struct job_setting setting = { "root", "root/.spool", .confined = true, .output_descriptor = -1,
                                   .log_descriptor = -1 };
    struct job_result result;
    struct problem problem;
    struct text jcl = { 0 };
    text_format(&jcl, "//FUZZ JOB\n//S EXEC PGM=%s\n//SYSPRINT DD SYSOUT=*\n//SYSIN DD DSN=CONTROL,DISP=SHR\n%s",
                utility->program, utility->definitions);
    make_catalog(cards, length);
    job_run("fuzzed.jcl", jcl.bytes, jcl.length, &setting, &result);
    REQUIRE(result.ending == JOB_ENDED && result.condition_code <= CODE_TERMINAL);
    REQUIRE(catalog_remove("root", &problem));
    text_release(&jcl);
}

void fuzz(const uint8_t *bytes, size_t length)
{
    limit_file_size();
    for (const struct utility *utility = utilities; utility < utilities + COUNT_OF(utilities); utility++) {
        size_t start = strlen(utility->word) + 1;
        if (length >= start && memcmp(bytes, utility->word, start - 1) == 0 && bytes[start - 1] == '\n')
            run(utility, bytes + start, length - start);
    }
}

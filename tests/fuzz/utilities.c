/* The control statements of IDCAMS, SORT and the other utilities, obeyed by a real job. An input is
 * the program's name on a line, then its SYSIN. Whatever they say, the step must end with a code of its own. */
#include <string.h>

#include "base/memory.h"
#include "batch/programs/programs.h"
#include "tests/fuzz/harness.h"
#include "tests/fuzz/own_job.h"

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

static void run(const struct utility *utility, const uint8_t *cards, size_t length)
{
    struct text jcl = { 0 };
    text_format(&jcl, "//FUZZ JOB\n//S EXEC PGM=%s\n//SYSPRINT DD SYSOUT=*\n//SYSIN DD DSN=CONTROL,DISP=SHR\n%s",
                utility->program, utility->definitions);
    struct job_result result = own_job_run(jcl.bytes, jcl.length, cards, length);
    bool is_like_a_group = result.ending == JOB_JCL_ERROR && memmem(cards, length, "pli360 gdg", strlen("pli360 gdg"));
    REQUIRE((result.ending == JOB_ENDED || is_like_a_group) && result.condition_code <= CODE_TERMINAL);
    text_release(&jcl);
}

void fuzz(const uint8_t *bytes, size_t length)
{
    for (const struct utility *utility = utilities; utility < utilities + COUNT_OF(utilities); utility++) {
        size_t start = strlen(utility->word) + 1;
        if (length >= start && memcmp(bytes, utility->word, start - 1) == 0 && bytes[start - 1] == '\n')
            run(utility, bytes + start, length - start);
    }
}

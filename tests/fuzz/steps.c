/* Jobs that are run: their data sets are allocated, used by utilities and disposed of. Whatever a job asks, it may not
 * end as if the host were at fault. */
#include <string.h>

#include "base/exit_status.h"
#include "tests/fuzz/harness.h"
#include "tests/fuzz/own_job.h"

/* A compiled program would run in other processes, and perhaps for ever. */
static bool may_compile(const char *jcl)
{
    return strcasestr(jcl, "PLIX") || strcasestr(jcl, "PL1L") || strcasestr(jcl, "IBMZ") || strcasestr(jcl, "IEL0") ||
           strcasestr(jcl, "IEL1") || strcasestr(jcl, "IEMAA");
}

void fuzz(const uint8_t *bytes, size_t length)
{
    struct text jcl = { 0 };
    text_add(&jcl, bytes, length);
    if (strlen(text_string(&jcl)) == length && !may_compile(text_string(&jcl)))
        REQUIRE(own_job_run(bytes, length, "", 0).exit_status != STATUS_USAGE);
    text_release(&jcl);
}

#include "tests/fuzz/own_job.h"

#include <string.h>

#include "base/folder.h"
#include "batch/job/catalog.h"
#include "tests/fuzz/harness.h"

static const char lines[] = "001 NUT   0120\n002 BOLT  -075\n002 TWICE 0003\n110 HINGE 999R\n./ ADD\n";

static void make_catalog(void)
{
    static const char *const texts[] = { "root/SHOP.TEXT", "root/SHOP.LIB/A1", "root/SHOP.LIB/tax.pli",
                                         "root/SHOP.DAILY.G0001V00", NULL };
    struct problem problem;
    REQUIRE(folder_make("root/SHOP.LIB", &problem) && folder_make("root/.spool", &problem));
    REQUIRE(group_write("root/SHOP.DAILY", &(struct generation_group){ .limit = 2, .scratch = true }, &problem));
    for (const char *const *path = texts; *path; path++)
        put_file(*path, lines, strlen(lines));
}

struct job_result own_job_run(const void *jcl, size_t length, const void *control, size_t control_length)
{
    struct job_setting setting = { "root", "root/.spool", .confined = true, .output_descriptor = -1,
                                   .log_descriptor = -1 };
    struct job_result result;
    struct problem problem;
    limit_file_size();
    make_catalog();
    put_file("root/CONTROL", control, control_length);
    job_run("fuzzed.jcl", jcl, length, &setting, &result);
    REQUIRE(catalog_remove("root", &problem));
    return result;
}

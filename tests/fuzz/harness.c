#include "tests/fuzz/harness.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    fuzz(bytes, length);
    return 0;
}

_Noreturn void fail(const char *condition, const char *file, int line)
{
    printf("%s:%d: this does not hold: %s\n", file, line, condition); /* standard error is silenced */
    fflush(stdout);
    abort();
}

void start_silent_diagnostics(struct diagnostics *diagnostics)
{
    static FILE *nowhere;
    if (!nowhere)
        nowhere = fopen("/dev/null", "w");
    diagnostics_start(diagnostics, nowhere);
}

void put_file(const char *path, const void *bytes, size_t length)
{
    FILE *file = fopen(path, "w");
    REQUIRE(file && fwrite(bytes, 1, length, file) == length && fclose(file) == 0);
}

void limit_file_size(void)
{
    enum { FILE_SIZE_LIMIT = 16 << 20 };
    signal(SIGXFSZ, SIG_IGN);
    REQUIRE(setrlimit(RLIMIT_FSIZE, &(struct rlimit){ FILE_SIZE_LIMIT, FILE_SIZE_LIMIT }) == 0);
}

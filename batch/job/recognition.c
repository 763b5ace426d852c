/* Telling a job from a source, and reading its JOB statement, before anything is run. */
#include <string.h>

#include "base/memory.h"
#include "base/names.h"
#include "batch/jcl/jcl.h"

/* Messages about a file that may not be JCL at all are of no use. */
static void start_silently(struct diagnostics *diagnostics)
{
    diagnostics_start(diagnostics, stderr);
    diagnostics->quiet = true;
    diagnostics->errors = ERROR_LIMIT + 1;
}

static bool starts_with_two_slashes(const void *bytes, size_t length)
{
    enum { EBCDIC_SLASH = 0x61, START = 4096 };
    const uint8_t *text = bytes, *end = text + MINIMUM(length, START);
    int slashes = 0;
    for (; text < end && slashes < 2; text++) { /* past a byte-order mark, blank lines and the zeros of UTF-16 */
        if (*text == '/' || *text == EBCDIC_SLASH)
            slashes++;
        else if (*text != 0 && (slashes > 0 || !strchr("\xEF\xBB\xBF\xFF\xFE\r\n", *text)))
            return false;
    }
    return slashes == 2;
}

bool job_is_jcl(const char *name, const void *bytes, size_t length)
{
    struct job_card card;
    if (!starts_with_two_slashes(bytes, length))
        return has_suffix(name, ".jcl");
    return !(has_suffix(name, ".pli") || has_suffix(name, ".pl1")) || job_read_card(bytes, length, &card);
}

bool job_read_card(const void *bytes, size_t length, struct job_card *card)
{
    struct arena arena = { 0 };
    struct diagnostics diagnostics;
    struct problem problem;
    struct jcl_job job = { .card = { .class = 'A', .priority = -1 } };
    parameters list = { 0 };
    start_silently(&diagnostics);
    jcl_statements statements = jcl_read_statements(&arena, &diagnostics, "", bytes, length);
    bool found = statements.count > 0 && strcmp(statements.items[0].operation, "JOB") == 0 &&
                 parameters_parse(&arena, statements.items[0].operands, &list, &problem) &&
                 jcl_interpret_job(&arena, &statements.items[0], &list, &job, &problem);
    *card = job.card;
    diagnostics_release(&diagnostics);
    arena_release(&arena);
    return found;
}

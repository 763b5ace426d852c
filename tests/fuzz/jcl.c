/* JCL, as far as conversion: the job is never run. Its in-stream data are tried as the sort's control statements. */
#include "batch/jcl/jcl.h"
#include "io/sort/control.h"
#include "tests/fuzz/harness.h"

void fuzz(const uint8_t *bytes, size_t length)
{
    struct arena arena = { 0 };
    struct diagnostics diagnostics;
    struct problem problem;
    struct job_card card;
    struct jcl_job job = { 0 };
    start_silent_diagnostics(&diagnostics);
    job_is_jcl("job", bytes, length);
    job_read_card(bytes, length, &card);
    jcl_statements statements = jcl_read_statements(&arena, &diagnostics, "fuzzed.jcl", bytes, length);
    bool converted = jcl_convert(&arena, &diagnostics, &statements,
                                 &(struct jcl_surroundings){ "fuzzed.jcl", .root = "catalog" }, &job);
    REQUIRE(converted == (diagnostics.errors == 0));
    VECTOR_EACH (statement, &statements) {
        struct sort_control control = { 0 };
        if (statement->data)
            sort_control_parse(&control, statement->data, &problem);
        arena_release(&control.arena);
    }
    diagnostics_release(&diagnostics);
    arena_release(&arena);
}

/* Testing what COND and IF ask against how the steps ended. */
#include <string.h>

#include "base/memory.h"
#include "batch/jcl/jcl.h"

static bool compares(const struct job_test *test, int code)
{
    return test->outcomes & comparison_outcome(code, test->code);
}

static bool holds_for_step(const struct job_test *test, const struct step_ending_record *ending)
{
    switch (test->kind) {
    case TEST_ANY_CODE: return ending->ran && !ending->abended && compares(test, ending->code);
    case TEST_ABEND: return ending->abended;
    case TEST_ABEND_CODE: return ending->abended && strcmp(ending->abend_code, test->abend_code) == 0;
    default: return ending->ran;
    }
}

/* RC is the highest code. That of a step that gave none compares false; that of the job starts at zero. */
static bool highest_code_compares(const struct job_test *test, const struct step_ending_record *endings, size_t end)
{
    int highest = test->of_job ? 0 : -1;
    for (size_t i = test->steps.first; i < end; i++)
        if (endings[i].ran && !endings[i].abended)
            highest = MAXIMUM(highest, endings[i].code);
    return highest >= 0 && compares(test, highest);
}

bool job_test_holds(const struct job_test *test, const struct step_ending_record *endings, size_t ended)
{
    size_t end = test->of_job && test->kind == TEST_ANY_CODE ? ended : test->steps.first + test->steps.count;
    switch (test->kind) {
    case TEST_TRUE: return true;
    case TEST_NOT: return !job_test_holds(test->left, endings, ended);
    case TEST_AND: return job_test_holds(test->left, endings, ended) && job_test_holds(test->right, endings, ended);
    case TEST_OR: return job_test_holds(test->left, endings, ended) || job_test_holds(test->right, endings, ended);
    case TEST_CODE: return highest_code_compares(test, endings, end);
    default:
        for (size_t i = test->steps.first; i < end; i++)
            if (holds_for_step(test, &endings[i]))
                return true;
        return false;
    }
}

bool job_test_asks_about_abends(const struct job_test *test)
{
    return test && (test->kind == TEST_ABEND || test->kind == TEST_ABEND_CODE || test->kind == TEST_RUN ||
                    job_test_asks_about_abends(test->left) || job_test_asks_about_abends(test->right));
}

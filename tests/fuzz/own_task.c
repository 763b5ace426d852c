#include "tests/fuzz/own_task.h"

#include <fcntl.h>
#include <string.h>

#include "compiler/compile.h"
#include "control/initiator.h"
#include "io/dd.h"
#include "library/program/ending.h"
#include "shm/getmain.h"
#include "task/self.h"
#include "tests/fuzz/harness.h"

enum { ACCESS_LIMIT = 1000000 };

static struct step_settings settings;
static unsigned accesses; /* and branches, of the current task */

static void count_access(struct cpu *cpu, uint32_t address, uint32_t length, enum cpu_access kind)
{
    (void)cpu, (void)address, (void)length, (void)kind;
    if (++accesses % ACCESS_LIMIT == 0)
        task_abend("it does not end");
}

void own_task_load(const char *source, const char *const *definitions)
{
    static struct arena arena;
    static struct diagnostics diagnostics;
    static object_modules modules;
    static struct dd_list dds = { .confined = true };
    static struct step_options options = { .program.dds = &dds, .region = 1 << 20 };
    struct step_result result;
    struct problem problem;
    diagnostics_start(&diagnostics, stderr);
    struct compiler compiler = { &arena, &diagnostics, .options = options_default() };
    REQUIRE(compile_source(&compiler, "fixed.pli", source, strlen(source), &modules));
    for (; *definitions; definitions++)
        REQUIRE(dd_parse(&dds, *definitions, &problem));
    options.program.console_descriptor = open("/dev/null", O_WRONLY);
    REQUIRE(step_load(&modules, &options, &settings, &result));
    board_create(&settings);
}

struct task_outcome own_task_run(void)
{
    self = (struct self){ .number = MAJOR_TASK, .block = &board->blocks[MAJOR_TASK] };
    getmain_begin_task(MAJOR_TASK);
    struct cpu_services services = *settings.program->cpu_services;
    services.access = count_access;
    accesses = 0;
    struct cpu *cpu = cpu_create(runtime.storage, ENGINE_INTERPRET, &services, &self.block->attention);
    struct task_outcome outcome = settings.program->run(cpu, NULL);
    settings.program->finish(cpu, true);
    cpu_destroy(cpu);
    getmain_release_task(MAJOR_TASK);
    return outcome;
}

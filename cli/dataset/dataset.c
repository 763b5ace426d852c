#include "cli/dataset/dataset.h"

#include <limits.h>
#include <string.h>

#include "base/exit_status.h"
#include "base/memory.h"

static const struct verb {
    const char *name, *operands;
    int least, most;
    bool (*run)(struct dataset_request *request, struct operands operands);
} verbs[] = {
    /* clang-format off */
    { "list",   "[FOLDER or DATASET]...", 0, INT_MAX, dataset_list },
    { "print",  "DATASET",                1, 1,       dataset_print },
    { "verify", "DATASET...",             1, INT_MAX, dataset_verify },
    { "import", "FILE DATASET",           2, 2,       dataset_import },
    { "export", "DATASET [FILE]",         1, 2,       dataset_export },
    { "define", "DATASET",                1, 1,       dataset_define },
    /* clang-format on */
};

struct dd *dataset_operand(struct dataset_request *request, const char *operand)
{
    struct problem cause;
    struct dd *dd = ARENA_NEW(&request->arena, struct dd);
    dd->name = "";
    if (dd_describe(dd, operand, &request->arena, &cause))
        return dd;
    problem_set(&request->problem, "%s: %s", operand, cause.text);
    return NULL;
}

struct data_set *dataset_open_input(struct dataset_request *request, const struct dd *dd)
{
    struct data_set *set = NULL;
    if (dd)
        data_set_open(&(struct open_request){ .dd = dd, .access = ACCESS_INPUT }, &set, &request->problem);
    return set;
}

static bool take_skip(OPTION_PARAMETERS)
{
    return operand_number(operand, 0, UINT64_MAX, &((struct dataset_request *)data)->skip, problem);
}

static bool take_count(OPTION_PARAMETERS)
{
    return operand_number(operand, 1, UINT64_MAX, &((struct dataset_request *)data)->count, problem);
}

static bool take_hex(OPTION_PARAMETERS)
{
    return ((struct dataset_request *)data)->hex = true;
}

static bool take_numbers(OPTION_PARAMETERS)
{
    return ((struct dataset_request *)data)->numbers = true;
}

static bool take_base(OPTION_PARAMETERS)
{
    ((struct dataset_request *)data)->base = operand;
    return true;
}

static bool take_unique(OPTION_PARAMETERS)
{
    return ((struct dataset_request *)data)->unique = true;
}

static const struct command_option options[] = {
    { "skip", "N", "print, import, export: pass over the first N records", take_skip, 0 },
    { "count", "N", "print, import, export: take N records at most", take_count, 0 },
    { "hex", NULL, "print: show the bytes as well", take_hex, 0 },
    { "numbers", NULL, "import, export: each record of the file starts with 8 digits of region or slot", take_numbers,
      0 },
    { "base", "CLUSTER", "define: make a path to this KSDS or ESDS, by the key at rkp and keylen", take_base, 0 },
    { "unique", NULL, "define: no two records may have the same key in the path", take_unique, 0 },
    { 0 },
};

static int run_verb(const struct verb *verb, struct dataset_request *request, struct operands operands)
{
    struct problem problem;
    int status = verb->run(request, operands) ? 0 : command_failed(STATUS_USAGE, &request->problem);
    if (!data_sets_end_task(&problem))
        status = command_failed(STATUS_USAGE, &problem);
    arena_release(&request->arena);
    return status;
}

static int dataset_main(const struct command *command, int argc, char **argv)
{
    struct dataset_request request = { .base = NULL };
    struct operands operands = command_parse(command, argc, argv, &request);
    for (const struct verb *verb = verbs; operands.count > 0 && verb < verbs + COUNT_OF(verbs); verb++) {
        if (strcmp(verb->name, operands.items[0]) != 0)
            continue;
        if (operands.count - 1 < verb->least || operands.count - 1 > verb->most)
            return command_misused(command, "expected: dataset %s %s", verb->name, verb->operands);
        if (request.base ? verb->run != dataset_define : request.unique)
            return command_misused(command, "only `dataset define PATH --base CLUSTER [--unique]` makes a path");
        return run_verb(verb, &request, (struct operands){ operands.items + 1, operands.count - 1 });
    }
    return command_misused(command, "say what to do: list, print, import, export, verify or define");
}

const struct command dataset_command = {
    .name = "dataset",
    .operands = "list|print|import|export|verify|define PATH[,key=value...]...",
    .summary = "Look at data sets, and convert them",
    .examples = "pli360 dataset list datasets\n"
                "pli360 dataset print ledger.vb --hex --count 3\n"
                "pli360 dataset import parts.txt parts.ksds,dsorg=ksds,recfm=F,lrecl=80,keylen=6,rkp=0\n"
                "pli360 dataset export download.bin,recfm=FB,lrecl=80,codepage=1047 download.txt\n"
                "pli360 dataset verify parts.ksds\n"
                "pli360 dataset define parts.byname,keylen=20,rkp=6 --base parts.ksds",
    .options = { options },
    .main = dataset_main,
};

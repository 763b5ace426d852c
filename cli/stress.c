/* `pli360 stress`: its options, and the forms of its report. control/stress/ does the hunting. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/exit_status.h"
#include "base/memory.h"
#include "cli/outputs.h"
#include "compiler/source/encoding.h"
#include "control/stress/exhaustive.h"
#include "control/stress/stress.h"

enum { STATUS_FOUND = 1, FILE_SIZE_LIMIT = 1 << 30, LEAST_STEP_LIMIT = 1000 };

struct stress_request {
    struct request request;
    struct stress_options stress;
    bool json, native, has_strategy;
    const char *page_path;
};

#define REQUEST ((struct stress_request *)data)

static bool take_runs(OPTION_PARAMETERS)
{
    return operand_number(operand, 1, UINT32_MAX, &REQUEST->stress.runs, problem);
}

static bool take_seed(OPTION_PARAMETERS)
{
    return operand_number(operand, 0, INT64_MAX, &REQUEST->stress.seed, problem);
}

static bool take_strategy(OPTION_PARAMETERS)
{
    static const char *const names[] = {
        [SEARCH_PORTFOLIO] = "all", [SEARCH_RANDOM] = "random", [SEARCH_PCT] = "pct", [SEARCH_EXHAUSTIVE] = "exhaustive"
    };
    for (enum search search = 0; search < COUNT_OF(names); search++) {
        if (strcmp(operand, names[search]) == 0) {
            REQUEST->stress.search = search;
            return REQUEST->has_strategy = true;
        }
    }
    return problem_set(problem, "'%s' is not all, random, pct or exhaustive", operand);
}

static bool take_preemptions(OPTION_PARAMETERS)
{
    uint64_t bound = 0;
    REQUEST->stress.has_preemption_bound = operand_number(operand, 0, PREEMPTION_BOUND_LIMIT, &bound, problem);
    REQUEST->stress.preemption_bound = (unsigned)bound;
    return REQUEST->stress.has_preemption_bound;
}

static bool take_max_steps(OPTION_PARAMETERS)
{
    return operand_number(operand, LEAST_STEP_LIMIT, 4000000000, &REQUEST->stress.step_limit, problem);
}

static bool take_compare_output(OPTION_PARAMETERS)
{
    return REQUEST->stress.compares_output = true;
}

static bool take_save(OPTION_PARAMETERS)
{
    return operand_output(operand, &REQUEST->stress.save_path, problem);
}

static bool take_replay(OPTION_PARAMETERS)
{
    REQUEST->stress.replay_path = operand;
    return true;
}

static bool take_json(OPTION_PARAMETERS)
{
    return REQUEST->json = true;
}

static bool take_html(OPTION_PARAMETERS)
{
    return operand_output(operand, &REQUEST->page_path, problem);
}

static bool take_native(OPTION_PARAMETERS)
{
    return REQUEST->native = true;
}

static bool take_kill(OPTION_PARAMETERS)
{
    return REQUEST->stress.kills = true;
}

static const struct command_option stress_options[] = {
    { "runs", "N", "how many schedules to try; up to 2,000 by default", take_runs, 0 },
    { "seed", "S", "where the random schedules come from; 1 by default", take_seed, 0 },
    { "strategy", "NAME", "all (the default), random, pct or exhaustive", take_strategy, 0 },
    { "preemptions", "N", "how far an exhaustive search goes; alone, 2 by default", take_preemptions, 0 },
    { "max-steps", "N", "when a run counts as endless; 20000000 by default", take_max_steps, 0 },
    { "compare-output", NULL, "output that differs between schedules is a finding", take_compare_output, 0 },
    { "save", "FILE", "keep the schedules of the findings", take_save, 0 },
    { "replay", "FILE", "repeat the findings that --save kept", take_replay, 0 },
    { "json", NULL, "print the report as one JSON object", take_json, 0 },
    { "html", "FILE", "also write the report as a web page", take_html, 0 },
    { "native", NULL, "make real parallel runs, with random delays", take_native, 0 },
    { "kill", NULL, "with --native, kill subtasks at random", take_kill, 0 },
    { 0 },
};

/* NULL if the options go together. */
static const char *conflict_in(const struct stress_request *request)
{
    const struct stress_options *stress = &request->stress;
    if (stress->kills && !request->native)
        return "--kill needs --native";
    if (request->native && (stress->save_path || stress->replay_path))
        return "a native run has no schedule to save or replay";
    if (request->native && (request->has_strategy || stress->has_preemption_bound || stress->step_limit))
        return "--strategy, --preemptions and --max-steps do not apply to --native";
    return NULL;
}

/* --save may bring up to date the file that --replay reads. */
static int check_outputs(const struct stress_request *request)
{
    const char *saved = request->stress.save_path, *replayed = request->stress.replay_path;
    bool is_renewed = saved && replayed && paths_name_one_file(saved, replayed);
    struct named_file files[] = { { "--html", .path = request->page_path },
                                  { "--save", .path = saved },
                                  { "--replay", is_renewed ? NULL : replayed, .is_only_read = true } };
    return outputs_check(&request->request, files, COUNT_OF(files));
}

static uint64_t hash_of_files(struct operands files)
{
    uint64_t hash = 0;
    for (int i = 0; i < files.count; i++) {
        struct text file = { 0 };
        struct problem problem;
        text_read_file(&file, files.items[i], FILE_SIZE_LIMIT, &problem);
        hash = hash * 31 + hash_bytes(text_string(&file), file.length);
        text_release(&file);
    }
    return hash;
}

/* No lines, for a source that is not there, as that of a deck may not be. */
static json_t *lines_of(struct request *request, const char *path)
{
    struct text file = { 0 }, text = { 0 };
    struct problem problem;
    json_t *lines = json_object();
    const struct source_file *source = text_read_file(&file, path, SOURCE_SIZE_LIMIT, &problem)
                                           ? source_decode(&request->arena, &request->diagnostics, path,
                                                           (const uint8_t *)text_string(&file), file.length)
                                           : NULL;
    for (size_t i = 0; source && i < source->lines.count; i++) {
        const struct source_line *line = &source->lines.items[i];
        text_cut(&text, 0);
        for (uint32_t column = 0; column < line->length; column++)
            text_add_utf8(&text, line->characters[column]);
        json_object_set_new(lines, arena_format(&request->arena, "%u", line->number), json_string(text_string(&text)));
    }
    text_release(&text);
    text_release(&file);
    return lines;
}

static bool write_page(struct stress_request *request, json_t *report, struct problem *problem)
{
    json_t *sources = json_object(), *findings = json_object_get(report, "findings");
    for (size_t i = 0; i < json_array_size(findings); i++) {
        json_t *entries = json_object_get(json_array_get(findings, i), "interleaving");
        for (size_t k = 0; k < json_array_size(entries); k++) {
            const char *path = json_string_value(json_object_get(json_array_get(entries, k), "file"));
            if (path && !json_object_get(sources, path))
                json_object_set_new(sources, path, lines_of(&request->request, path));
        }
    }
    bool written = stress_write_page(report, sources, request->page_path, problem);
    json_decref(sources);
    return written;
}

/* The report comes first, so that a file that cannot be written does not lose it. */
static int present(struct stress_request *request, json_t *report)
{
    struct problem problem;
    const char *not_saved = json_string_value(json_object_get(report, "not_saved"));
    if (request->json) {
        json_dumpf(report, stdout, JSON_INDENT(2));
        putchar('\n');
    } else {
        stress_write_text(report, stdout);
    }
    bool written = (fflush(stdout) == 0 || problem_set(&problem, "cannot write the report")) &&
                   (!request->page_path || write_page(request, report, &problem)) &&
                   (!not_saved || problem_set(&problem, "%s", not_saved));
    if (!written)
        return command_failed(STATUS_USAGE, &problem);
    return json_array_size(json_object_get(report, "findings")) > 0 ? STATUS_FOUND : 0;
}

static int stress_program(struct stress_request *request, struct operands files)
{
    object_modules modules = { 0 };
    struct step_result failure;
    /* Unoptimised code touches storage just where the source does. */
    request->request.compiler.options.optimize &= request->native;
    int status = request_link(&request->request, files, &modules);
    if (status != 0 || (status = check_outputs(request)) != 0)
        return status;
    request->stress.step = request->request.step;
    request->stress.search = request->native ? SEARCH_NATIVE : request->stress.search;
    request->stress.program_hash = hash_of_files(files);
    request->stress.progress = isatty(STDERR_FILENO) ? stderr : NULL;
    json_t *report = stress_run(&modules, &request->stress, &failure);
    status = report ? present(request, report) : command_failed(step_exit_status(&failure), &failure.problem);
    json_decref(report);
    return status;
}

static int stress_main(const struct command *command, int argc, char **argv)
{
    struct stress_request request = { .stress.seed = 1 };
    request_start(&request.request);
    struct operands files = command_parse(command, argc, argv, &request);
    const char *misuse = files.count == 0 ? "name a program to test" : conflict_in(&request);
    int status = misuse ? command_misused(command, "%s", misuse) : stress_program(&request, files);
    request_release(&request.request);
    return status;
}

const struct command stress_command = {
    .name = "stress",
    .operands = "FILE...",
    .summary = "Hunt for races and deadlocks under many schedules",
    .examples = "pli360 stress race.pli --html race.html --save race.schedule\n"
                "pli360 stress race.pli --replay race.schedule\n"
                "pli360 stress bank.pli --native --kill --runs 50",
    .options = { stress_options, step_options, job_options, compiler_options },
    .unlisted = (const char *const[]){ "root", "spool", NULL },
    .main = stress_main,
};

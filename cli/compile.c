/* `pli360 compile`. */
#include <string.h>
#include <unistd.h>

#include "base/exit_status.h"
#include "cli/outputs.h"

struct compile_request {
    struct request request;
    const char *deck_path;
};

static bool take_output(OPTION_PARAMETERS)
{
    ((struct compile_request *)data)->deck_path = operand;
    return true;
}

static bool take_list(OPTION_PARAMETERS)
{
    struct compiler *compiler = &((struct request *)data)->compiler;
    struct options *options = &compiler->options;
    compiler->listing = stdout;
    options->list_source = options->list_attributes = options->list_code = true;
    return true;
}

static const struct command_option own_options[] = {
    { "output", "FILE", "the object deck, - for standard output; by default the source's name with .obj", take_output,
      'o' },
    { "list", NULL, "print the source, the attributes and the code", take_list, 0 },
    { 0 },
};

static const char *deck_path_for(struct arena *arena, const char *source)
{
    const char *name = basename(source), *suffix = strrchr(name, '.');
    return arena_format(arena, "%.*s.obj", (int)(suffix && suffix != name ? (size_t)(suffix - name) : strlen(name)),
                        name);
}

static bool is_standard_output(const char *path)
{
    return strcmp(path, "-") == 0;
}

static int write_deck(const object_modules *modules, const char *path)
{
    struct text deck = { 0 };
    struct problem problem;
    int status = 0;
    VECTOR_EACH (module, modules)
        if (status == 0 && !deck_write(module, &deck, &problem))
            status = STATUS_REJECTED;
    if (status == 0 && is_standard_output(path))
        fwrite(text_string(&deck), 1, deck.length, stdout); /* command_finish sees a failure */
    else if (status == 0 && !text_write_file(&deck, path, &problem))
        status = STATUS_USAGE;
    text_release(&deck);
    return status ? command_failed(status, &problem) : 0;
}

static int compile_file(const struct command *command, struct compile_request *compile, struct operands files)
{
    if (files.count != 1)
        return command_misused(command, "name one source file");
    const char *path = compile->deck_path ? compile->deck_path : deck_path_for(&compile->request.arena, files.items[0]);
    if (is_standard_output(path) && compile->request.compiler.listing == stdout)
        return command_misused(command, "the listing and the object deck cannot both go to standard output");
    if (is_standard_output(path) && isatty(STDOUT_FILENO))
        return command_misused(command, "an object deck is not text, and standard output is a terminal");
    object_modules modules = { 0 };
    int status = request_build(&compile->request, files, &modules);
    if (status == 0 && !is_standard_output(path))
        status = outputs_check(&compile->request, &(struct named_file){ "--output", .path = path }, 1);
    return status ? status : write_deck(&modules, path);
}

static int compile_main(const struct command *command, int argc, char **argv)
{
    struct compile_request compile = { .deck_path = NULL };
    request_start(&compile.request);
    int status = compile_file(command, &compile, command_parse(command, argc, argv, &compile));
    request_release(&compile.request);
    return status;
}

const struct command compile_command = {
    .name = "compile",
    .operands = "FILE",
    .summary = "Compile a PL/I source to an OS object deck",
    .examples = "pli360 compile dates.pli\n"
                "pli360 compile payroll.pli -I copybooks -o payroll.obj --list > payroll.lst",
    .options = { own_options, compiler_options },
    .main = compile_main,
};

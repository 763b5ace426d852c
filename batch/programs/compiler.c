/* The PL/I compilers: SYSIN to an object deck on SYSLIN, with a listing on SYSPRINT. */
#include <stdlib.h>
#include <string.h>

#include "base/exit_status.h"
#include "batch/job/catalog.h"
#include "batch/programs/programs.h"
#include "compiler/compile.h"
#include "compiler/source/encoding.h"

/* Each data set of a concatenation may have an encoding of its own, so all become UTF-8. */
static bool add_data_set(struct text *source, const struct dd *dd, FILE *log, struct problem *problem)
{
    struct text bytes = { 0 };
    struct arena arena = { 0 };
    struct diagnostics diagnostics;
    const struct source_file *file = NULL;
    diagnostics_start(&diagnostics, log);
    if (text_read_file(&bytes, dd->path, SOURCE_SIZE_LIMIT, problem) &&
        !(file = source_decode(&arena, &diagnostics, dd_data_set_name(dd), (const uint8_t *)text_string(&bytes),
                               bytes.length)))
        problem_set(problem, "%s is not a source", dd_data_set_name(dd));
    for (size_t i = 0; file && i < file->lines.count; i++) {
        for (uint32_t column = 0; column < file->lines.items[i].length; column++)
            text_add_utf8(source, file->lines.items[i].characters[column]);
        text_add_byte(source, '\n');
    }
    diagnostics_release(&diagnostics);
    arena_release(&arena);
    text_release(&bytes);
    return file;
}

/* Returns what messages are to call the source, or NULL. In-stream source is preceded by a blank line for each card
 * before it, so that they cite the job's own lines. */
static const char *add_source(struct text *source, const struct running_step *step, const struct dd *dd,
                              struct problem *problem)
{
    const struct definition *definition = definition_named(&step->step->definitions, dd->name);
    if (definition && definition->data && !dd->concatenated) {
        for (uint32_t line = 0; line < definition->data_line - 1; line++)
            text_add_byte(source, '\n');
        text_add_string(source, definition->data);
        return position_path(definition->position);
    }
    for (const struct dd *part = dd; part; part = part->concatenated)
        if (part->kind != DD_DUMMY && !add_data_set(source, part, step->job->log, problem))
            return NULL;
    return dd->kind == DD_DUMMY ? dd->name : dd_data_set_name(dd);
}

/* %INCLUDE looks in every library that the step has a DD statement for, SYSLIB's first. */
static void add_include_folders(struct running_step *step, struct options *options)
{
    VECTOR(const char *) folders = { 0 };
    for (int is_syslib = 1; is_syslib >= 0; is_syslib--)
        for (const struct dd *named = step->dds.first; named; named = named->next)
            for (const struct dd *dd = named; dd && (strcmp(named->name, "SYSLIB") == 0) == is_syslib;
                 dd = dd->concatenated)
                if (dd->kind == DD_DATA_SET && catalog_entry_kind(dd->path, true) == ENTRY_LIBRARY)
                    VECTOR_PUSH(&step->dds.arena, &folders, dd->path);
    for (size_t i = 0; i < options->include_folder_count; i++)
        VECTOR_PUSH(&step->dds.arena, &folders, options->include_folders[i]);
    options->include_folders = folders.items;
    options->include_folder_count = folders.count;
}

static bool compile(struct running_step *step, struct compiler compiler, const char *path, const struct text *source,
                    object_modules *modules)
{
    struct diagnostics diagnostics;
    diagnostics_start(&diagnostics, step->job->log);
    compiler.arena = &step->dds.arena;
    compiler.diagnostics = &diagnostics;
    compiler.options.confined = step->job->setting->confined;
    if (step->step->parm)
        options_apply(&compiler.options, step->step->parm, compiler.arena, &diagnostics, step->step->position);
    bool compiled =
        diagnostics.errors == 0 && compile_source(&compiler, path, text_string(source), source->length, modules);
    diagnostics_release(&diagnostics);
    if (!compiled) {
        step->ending.code = CODE_SEVERE;
        step->exit_status = STATUS_REJECTED;
    }
    return compiled;
}

static bool punch(struct running_step *step, object_modules *modules, bool is_f, struct problem *problem)
{
    struct text deck = { 0 };
    bool punched = true;
    VECTOR_EACH (module, modules) {
        if (is_f)
            VECTOR_PUSH(&step->dds.arena, &module->symbols,
                        (struct external_symbol){ F_DIALECT_MARK, .kind = EXTERNAL_WEAK_REFERENCE });
        punched = punched && deck_write(module, &deck, problem);
    }
    const struct dd *cards = dd_find(&step->dds, "SYSPUNCH");
    punched = punched && write_dd(dd_find(&step->dds, "SYSLIN"), &deck, problem) &&
              (!cards || cards->kind == DD_SYSOUT || write_dd(cards, &deck, problem));
    text_release(&deck);
    return punched;
}

void run_compiler(struct running_step *step)
{
    struct problem problem;
    struct text source = { 0 }, listing = { 0 };
    object_modules modules = { 0 };
    bool is_f = strcmp(step->step->program, "IEMAA") == 0;
    struct compiler compiler = { .options = step->job->setting->compiler,
                                 .listing = open_memstream(&listing.bytes, &listing.length) };
    compiler.options.list_source = !step->job->setting->spool_is_scratch;
    if (is_f)
        compiler.options.dialect = dialect_named("f");
    add_include_folders(step, &compiler.options);

    const struct dd *input = dd_find(&step->dds, "SYSCIN");
    input = input ? input : required_dd(step, "SYSIN", &problem);
    const char *path = input ? add_source(&source, step, input, &problem) : NULL;
    bool sound = path && (!compile(step, compiler, path, &source, &modules) || punch(step, &modules, is_f, &problem));
    if (compiler.listing)
        fclose(compiler.listing);
    if (!sound || !write_dd(dd_find(&step->dds, "SYSPRINT"), &listing, &problem)) {
        step_fails(step, CODE_TERMINAL, &problem);
        step->exit_status = STATUS_REJECTED;
    }
    text_release(&source);
    text_release(&listing);
}

void program_run_source(struct running_step *step, const char *path, const void *bytes, size_t length)
{
    const struct job_setting *setting = step->job->setting;
    object_modules modules = { 0 };
    if (compile(step, (struct compiler){ .options = setting->compiler }, path,
                &(struct text){ (char *)bytes, length, 0 }, &modules))
        run_modules(step, &modules, setting->step.program.parm);
}

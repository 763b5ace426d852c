/* %INCLUDE: reading a member, and running it as a routine of its own. */
#include <stdlib.h>

#include "compiler/source/encoding.h"
#include "compiler/source/line_comments.h"
#include "compiler/syntax/preprocessor/machine.h"

enum { WORK_OF_A_SEARCH = 500 };

static struct source_file *read_member(struct machine *machine, const char *path, struct position position)
{
    struct text bytes = { 0 };
    struct problem problem;
    struct source_file *file = NULL;
    if (++machine->inclusions > INCLUSION_LIMIT)
        machine_fail(machine, position, "there are more than %d inclusions", INCLUSION_LIMIT);
    else if (!text_read_file(&bytes, path, SOURCE_SIZE_LIMIT, &problem))
        machine_fail(machine, position, "%s", problem.text);
    else if ((machine->included_bytes += bytes.length) > SOURCE_SIZE_LIMIT)
        machine_fail(machine, position, "the included files come to more than %d MiB", SOURCE_SIZE_LIMIT >> 20);
    else
        file = source_decode(machine->arena, machine->diagnostics, path, (const uint8_t *)bytes.bytes, bytes.length);
    text_release(&bytes);
    machine->failed |= !file;
    if (machine->options->note_inclusion)
        machine->options->note_inclusion(path);
    return file;
}

static void include_file(struct machine *machine, struct source_file *file, struct position position)
{
    struct line_range lines = { file, 0, (uint32_t)file->lines.count, true };
    struct source_text text = { 0 };
    unsigned errors = machine->diagnostics->errors;
    struct margins margins = margins_apply(&text, lines, machine->options, machine->diagnostics);
    blank_line_comments(&text, machine->options);
    listing_note_inclusion(machine->listing, position, lines, margins);
    machine->failed |= machine->diagnostics->errors != errors;
    source_text_add(&text, ' '); /* the last token may touch the margin */
    token_list tokens = lex_text(machine->arena, machine->options, &text);
    if (file->lines.count && machine_enter(machine, position)) {
        source_text_begin_run(&machine->output, position, true);
        source_text_add(&machine->output, ' ');
        machine->inclusion_depth++;
        run_text(machine, &text, &tokens);
        machine->inclusion_depth--;
        machine_leave(machine);
    }
    free(tokens.items);
    source_text_release(&text);
}

void include_member(struct machine *machine, const struct step *step)
{
    const char *path = include_find(&machine->search, position_path(step->position), step->library, step->name);
    if (!path) {
        machine_fail(machine, step->position, "cannot find %s to include%s", step->name,
                     machine->options->confined
                         ? "; this job may name only members of its libraries"
                         : ", with or without .inc or .pli, beside this file or in a folder given with -I");
        return;
    }
    machine->work += WORK_OF_A_SEARCH;
    if (step->once && map_get(&machine->included, path))
        return;
    map_put(machine->arena, &machine->included, path, machine);
    struct source_file *file = read_member(machine, path, step->position);
    if (file)
        include_file(machine, file, step->position);
}

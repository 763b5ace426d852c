#include "compiler/syntax/parse.h"

#include <stdlib.h>

#include "compiler/source/batch.h"
#include "compiler/source/line_comments.h"
#include "compiler/syntax/parser.h"
#include "compiler/syntax/preprocessor/preprocessor.h"

static void parse_text(struct arena *arena, struct diagnostics *diagnostics, struct listing *listing,
                       const struct source_text *text, const struct source_file *file, struct syntax_unit *unit)
{
    unsigned errors = diagnostics->errors;
    token_list tokens = lex_text(arena, &unit->options, text);
    if (tokens_are_complete(&tokens, diagnostics) && preprocessor_is_needed(&tokens)) {
        struct source_text output = preprocess(arena, diagnostics, &unit->options, listing, text, &tokens);
        free(tokens.items);
        tokens = lex_text(arena, &unit->options, &output);
        source_text_release(&output);
    }
    if (tokens.count == 1) /* there is no text, so a message can cite only the file */
        tokens.items->position = (struct position){ file, UINT32_MAX, 0 };
    if (diagnostics->errors == errors && tokens_are_complete(&tokens, diagnostics)) {
        struct parser parser = parser_start(arena, diagnostics, &unit->options, listing, &tokens);
        unit->statements = parse_program(&parser);
        unit->statement_count = parser.statement_count;
        unit->options.interrupt |= parser.establishes_attention;
    }
    free(tokens.items);
}

static struct syntax_unit parse_compilation(struct arena *arena, struct diagnostics *diagnostics,
                                            const struct compilation *compilation)
{
    struct syntax_unit unit = { .options = compilation->options };
    struct listing listing = { .arena = unit.options.list_source ? arena : NULL };
    struct source_text text = { 0 };
    unsigned errors = diagnostics->errors;
    struct margins margins = margins_apply(&text, compilation->lines, &unit.options, diagnostics);
    if (unit.options.character_set == CHARACTER_SET_DETECTED)
        unit.options.character_set = character_set_of(&text);
    blank_line_comments(&text, &unit.options);
    if (diagnostics->errors == errors)
        parse_text(arena, diagnostics, &listing, &text, compilation->lines.file, &unit);
    source_text_release(&text);
    if (unit.options.list_source) {
        struct line_range lines = compilation->lines;
        lines.first = compilation->first_line;
        unit.listing = listing_print(&listing, lines, margins);
    }
    return unit;
}

unit_list parse_source(struct arena *arena, struct diagnostics *diagnostics, const struct options *options,
                       const char *path, const void *bytes, size_t length)
{
    unit_list units = { 0 };
    struct source_file *file = source_decode(arena, diagnostics, path, bytes, length);
    if (!file)
        return units;
    compilation_list compilations = batch_divide(arena, diagnostics, file, options);
    VECTOR_EACH (compilation, &compilations)
        VECTOR_PUSH(arena, &units, parse_compilation(arena, diagnostics, compilation));
    return units;
}

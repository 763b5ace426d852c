#include "compiler/source/listing.h"

#include "base/text.h"

enum { LONGEST_SKIP = 60 }; /* a longer one starts a page */

/* Something that takes effect after its line: a listing control, or included text. */
struct sequel {
    enum listing_control control;
    unsigned count;
    struct line_range included;
    struct margins margins;
};

struct line_notes {
    uint32_t statement;
    unsigned blocks, groups;
    VECTOR(struct sequel) sequels;
};

struct line_key {
    const struct source_file *file;
    size_t index;
};

static struct line_notes *notes_for(struct listing *listing, struct position position)
{
    if (!listing->arena)
        return NULL;
    struct line_key key = { position.file, position.index };
    struct line_notes *notes = map_get_bytes(&listing->lines, &key, sizeof key);
    if (!notes) {
        notes = ARENA_NEW(listing->arena, struct line_notes);
        map_put_bytes(listing->arena, &listing->lines, &key, sizeof key, notes);
    }
    return notes;
}

void listing_note_statement(struct listing *listing, struct position position, uint32_t number, unsigned blocks,
                            unsigned groups)
{
    struct line_notes *notes = notes_for(listing, position);
    if (notes && !notes->statement) {
        notes->statement = number;
        notes->blocks = blocks;
        notes->groups = groups;
    }
}

/* A line is listed once, however often a preprocessor loop passes it. */
void listing_note_control(struct listing *listing, struct position position, enum listing_control control,
                          unsigned count)
{
    struct line_notes *notes = notes_for(listing, position);
    if (!notes)
        return;
    VECTOR_EACH (sequel, &notes->sequels)
        if (!sequel->included.file && sequel->control == control)
            return;
    VECTOR_PUSH(listing->arena, &notes->sequels, (struct sequel){ .control = control, .count = count });
}

void listing_note_inclusion(struct listing *listing, struct position position, struct line_range lines,
                            struct margins margins)
{
    struct line_notes *notes = notes_for(listing, position);
    if (notes)
        VECTOR_PUSH(listing->arena, &notes->sequels, (struct sequel){ .included = lines, .margins = margins });
}

struct printer {
    const struct listing *listing;
    struct text text;
    uint64_t silent; /* bit 0 is the present state; %PUSH shifts it up */
    bool page_wanted;
};

static void print_heading(struct printer *printer)
{
    text_format(&printer->text, "%s  LINE   STMT LEV NT\n", printer->text.length ? "\f" : "");
    printer->page_wanted = false;
}

static void obey(struct printer *printer, enum listing_control control, unsigned count)
{
    bool silent = printer->silent & 1;
    switch (control) {
    case LISTING_PAGE: printer->page_wanted |= !silent; break;
    case LISTING_PRINT: printer->silent &= ~UINT64_C(1); break;
    case LISTING_NOPRINT: printer->silent |= 1; break;
    case LISTING_PUSH: printer->silent = printer->silent << 1 | silent; break;
    case LISTING_POP: printer->silent >>= 1; break;
    case LISTING_SKIP:
        if (count > LONGEST_SKIP)
            obey(printer, LISTING_PAGE, 0);
        else
            while (!silent && !printer->page_wanted && count--)
                text_add_byte(&printer->text, '\n');
        break;
    }
}

static void obey_carriage_control(struct printer *printer, const struct source_line *line, uint32_t column)
{
    uint32_t control = column && column <= line->length ? line->characters[column - 1] : ' ';
    if (control == '1')
        obey(printer, LISTING_PAGE, 0);
    else if (control == '0' || control == '-')
        obey(printer, LISTING_SKIP, control == '0' ? 1 : 2);
}

static void print_line(struct printer *printer, const struct source_line *line, const struct line_notes *notes,
                       bool is_included)
{
    struct text *text = &printer->text;
    if (printer->page_wanted)
        print_heading(printer);
    text_format(text, "%6u%c", line->number, is_included ? '+' : ' ');
    if (notes && notes->statement)
        text_format(text, "%6u %3u %2u  ", notes->statement, notes->blocks, notes->groups);
    else
        text_format(text, "%15s", "");
    for (uint32_t i = 0; i < line->length; i++)
        text_add_utf8(text, line->characters[i] < ' ' && line->characters[i] != '\t' ? ' ' : line->characters[i]);
    while (text->bytes[text->length - 1] == ' ')
        text_cut(text, text->length - 1);
    text_add_byte(text, '\n');
}

static void print_lines(struct printer *printer, struct line_range lines, struct margins margins)
{
    for (uint32_t index = lines.first; index < lines.end; index++) {
        const struct source_line *line = line_of(lines, index);
        struct line_key key = { lines.file, index };
        const struct line_notes *notes = map_get_bytes(&printer->listing->lines, &key, sizeof key);
        obey_carriage_control(printer, line, margins.carriage_control);
        if (!(printer->silent & 1))
            print_line(printer, line, notes, lines.is_included);
        for (size_t i = 0; notes && i < notes->sequels.count; i++) {
            const struct sequel *sequel = &notes->sequels.items[i];
            if (sequel->included.file)
                print_lines(printer, sequel->included, sequel->margins);
            else
                obey(printer, sequel->control, sequel->count);
        }
    }
}

const char *listing_print(const struct listing *listing, struct line_range lines, struct margins margins)
{
    struct printer printer = { .listing = listing, .page_wanted = true };
    /* Source that stands within a job has a blank line for each line of the job before it. */
    while (lines.first < lines.end && trimmed_length(line_of(lines, lines.first)) == 0)
        lines.first++;
    print_lines(&printer, lines, margins);
    const char *result = arena_string(listing->arena, printer.text.bytes, printer.text.length);
    text_release(&printer.text);
    return result;
}

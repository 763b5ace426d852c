#include "io/consecutive/text_writer.h"

#include <string.h>

#include "base/big_endian.h"
#include "base/graphic.h"
#include "io/asa.h"

/* What is added to the sink at once: something before the characters, they, and something after. */
struct line {
    const char *before;
    const uint8_t *characters;
    uint32_t length;
    const char *after;
};

bool text_writer_open(struct text_writer *writer, const struct data_set *set, struct problem *problem)
{
    unsigned recfm = set->dcb.recfm;
    if (set->dcb.format == FORMAT_TEXT)
        writer->control = recfm & RECFM_ASA ? CONTROL_ASA : recfm & RECFM_MACHINE ? CONTROL_MACHINE : CONTROL_NONE;
    writer->trims = set->fixed_length || recfm & (RECFM_ASA | RECFM_MACHINE);
    writer->at_once = set->terminal;
    writer->next_control = ASA_NEXT_LINE;
    return encoding_load(&writer->encoding, &set->dcb, problem);
}

/* In what stands around the characters of a line, LF stands for the file's own line end. */
static inline uint8_t *encode_layout(const struct text_writer *writer, uint8_t *out, const char *layout)
{
    for (; *layout; layout++) {
        if (*layout == '\n' && writer->line_end != LINE_END_LF)
            out += encoding_encode(&writer->encoding, '\r', out);
        if (*layout != '\n' || writer->line_end != LINE_END_CR)
            out += encoding_encode(&writer->encoding, (uint8_t)*layout, out);
    }
    return out;
}

/* Takes every character for one that is a byte of text, without a branch, and says afterwards whether that was so. */
static bool encode_plain(const int16_t *plain, uint8_t *out, const uint8_t *characters, size_t length)
{
    int all = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < length; i++) {
        int host = plain[characters[i]];
        all |= host;
        out[i] = (uint8_t)host;
    }
    return all >= 0;
}

/* A run of graphics loses its shift codes. Returns as encode_characters does. */
static uint8_t *encode_run(const struct text_writer *writer, uint8_t *out, const uint8_t *run, size_t length)
{
    for (size_t at = 1; out && at + GRAPHIC_SIZE < length; at += GRAPHIC_SIZE) {
        size_t size = encoding_encode(&writer->encoding, graphic_decode(load16(run + at)), out);
        out = size ? out + size : NULL;
    }
    return out;
}

/* Returns the end of what it wrote; NULL for a character that text cannot hold. */
static uint8_t *encode_characters(const struct text_writer *writer, uint8_t *out, const struct line *line,
                                  uint8_t *faulty)
{
    const int16_t *plain = writer->encoding.plain_to_host;
    const uint8_t *characters = line->characters;
    if (encode_plain(plain, out, characters, line->length))
        return out + line->length;
    for (uint32_t i = 0, length = line->length; i < length; i++) {
        *faulty = characters[i];
        size_t run = graphic_run_length(characters + i, length - i);
        if (run > 0) {
            if (!(out = encode_run(writer, out, characters + i, run)))
                return NULL;
            i += (uint32_t)run - 1;
            continue;
        }
        uint32_t character = writer->encoding.page.to_unicode[characters[i]];
        bool ends_line = character == '\n' || (character == '\r' && i + 1 == length);
        size_t size = ends_line && !writer->allows_line_end ? 0 : encoding_encode(&writer->encoding, character, out);
        if (size == 0)
            return NULL;
        out += size;
    }
    return out;
}

static enum io_status add_line(const struct text_writer *writer, struct sink *sink, const struct line *line,
                               struct problem *problem)
{
    enum { MOST_AROUND = 6 }; /* three line ends of two characters */
    enum io_status status = sink_reserve(sink, (line->length + MOST_AROUND) * ENCODED_LONGEST, problem);
    if (status != IO_OK)
        return status;
    uint8_t faulty = 0, *start = sink_next(sink);
    uint8_t *end = encode_characters(writer, encode_layout(writer, start, line->before), line, &faulty);
    if (!end)
        return IO_PROBLEM(IO_FAILED, problem,
                          "%s is text, and a record holds X'%02X', which no line can: give format=binary on its DD",
                          sink->file->name, faulty);
    sink_add(sink, (size_t)(encode_layout(writer, end, line->after) - start));
    return IO_OK;
}

static uint32_t without_blanks(const uint8_t *characters, uint32_t length)
{
    static const uint8_t blanks[8] = "\x40\x40\x40\x40\x40\x40\x40\x40";
    while (length >= sizeof blanks && memcmp(characters + length - sizeof blanks, blanks, sizeof blanks) == 0)
        length -= (uint32_t)sizeof blanks;
    while (length > 0 && characters[length - 1] == EBCDIC_BLANK)
        length--;
    return length;
}

static const char *layout_of(const struct text_writer *writer, uint8_t control)
{
    switch (control) {
    case ASA_TWO_LINES: return "\n";
    case ASA_THREE_LINES: return "\n\n";
    case ASA_NEW_PAGE: return writer->started ? "\f" : "";
    default: return "";
    }
}

static enum io_status add_held_line(struct text_writer *writer, struct sink *sink, const char *after,
                                    struct problem *problem)
{
    if (!writer->holding)
        return IO_OK;
    struct line line = { layout_of(writer, writer->held_control), writer->held, writer->held_length, after };
    enum io_status status = add_line(writer, sink, &line, problem);
    writer->holding = false;
    writer->started = true;
    return status;
}

enum io_status text_writer_let_go(struct text_writer *writer, struct sink *sink, struct problem *problem)
{
    return add_held_line(writer, sink, "\n", problem);
}

static bool fill_blanks(struct text_writer *writer, const uint8_t *characters, uint32_t length)
{
    uint8_t *held = writer->held;
    for (uint32_t i = 0; i < length && i < writer->held_length; i++)
        if (characters[i] != EBCDIC_BLANK && held[i] != EBCDIC_BLANK && held[i] != characters[i])
            return false;
    for (uint32_t i = 0; i < length; i++)
        if (i >= writer->held_length || characters[i] != EBCDIC_BLANK)
            held[i] = characters[i];
    if (length > writer->held_length)
        writer->held_length = length;
    return true;
}

static enum io_status print(struct text_writer *writer, struct sink *sink, uint8_t control, const struct line *line,
                            struct problem *problem)
{
    bool overprints = control == ASA_SAME_LINE && writer->holding;
    if (overprints && fill_blanks(writer, line->characters, line->length))
        return IO_OK;
    enum io_status status = add_held_line(writer, sink, overprints ? "\r" : "\n", problem);
    memcpy(writer->held, line->characters, line->length);
    writer->held_control = control;
    writer->held_length = line->length;
    __atomic_store_n(&writer->holding, true, __ATOMIC_RELEASE);
    return status == IO_OK && writer->at_once ? text_writer_let_go(writer, sink, problem) : status;
}

/* A machine code moves the carriage after its line; with this bit it only moves it. */
static enum io_status print_by_machine_code(struct text_writer *writer, struct sink *sink, uint8_t code,
                                            struct line line, struct problem *problem)
{
    enum { IMMEDIATE = 0x02, SKIP_TO_CHANNEL = 0x80, SKIP_TO_TOP = 0x88, MOVEMENT = 0xF8 };
    static const uint8_t spacing[] = { ASA_SAME_LINE, ASA_NEXT_LINE, ASA_TWO_LINES, ASA_THREE_LINES };
    uint8_t before = writer->next_control;
    if (code & SKIP_TO_CHANNEL)
        writer->next_control = (code & MOVEMENT) == SKIP_TO_TOP ? ASA_NEW_PAGE : ASA_NEXT_LINE;
    else
        writer->next_control = spacing[code >> 3 & 3];
    if (!(code & IMMEDIATE))
        return print(writer, sink, before, &line, problem);
    line.length = 0;
    return writer->next_control == ASA_NEW_PAGE ? IO_OK : print(writer, sink, before, &line, problem);
}

static struct line line_of(const struct text_writer *writer, const struct record *record, uint8_t *control)
{
    bool has_control = writer->control != CONTROL_NONE && record->length > 0;
    *control = has_control ? record->bytes[0] : ASA_NEXT_LINE;
    return (struct line){ "", record->bytes + has_control, record->length - has_control, "" };
}

/* Leaves of a line what a prompt has not shown. */
static void drop_shown(struct text_writer *writer, struct line *line)
{
    uint32_t shown = writer->shown - 1 < line->length ? writer->shown - 1 : line->length;
    line->characters += shown;
    line->length -= shown;
}

enum io_status text_writer_show(struct text_writer *writer, struct sink *sink, const struct record *record,
                                struct problem *problem)
{
    uint8_t control;
    struct line line = line_of(writer, record, &control);
    if (writer->trims && !writer->at_once)
        line.length = without_blanks(line.characters, line.length);
    if (line.length == 0 || line.length < writer->shown)
        return IO_OK;
    uint32_t shown = line.length + 1;
    enum io_status status = add_held_line(writer, sink, control == ASA_SAME_LINE ? "\r" : "\n", problem);
    if (writer->shown)
        drop_shown(writer, &line);
    else
        line.before = layout_of(writer, control);
    writer->shown = shown;
    writer->echoed = false;
    writer->started = true;
    return status == IO_OK ? add_line(writer, sink, &line, problem) : status;
}

void text_writer_skip_seen(struct text_writer *writer, uint32_t characters)
{
    writer->shown = characters + 1;
    writer->echoed = writer->started = true;
}

static enum io_status end_shown_line(struct text_writer *writer, struct sink *sink, struct line line,
                                     struct problem *problem)
{
    drop_shown(writer, &line);
    writer->shown = 0;
    line.after = writer->echoed && line.length == 0 ? "" : "\n";
    return add_line(writer, sink, &line, problem);
}

enum io_status text_writer_write(struct text_writer *writer, struct sink *sink, const struct record *record,
                                 struct problem *problem)
{
    uint8_t control;
    struct line line = line_of(writer, record, &control);
    if (writer->trims)
        line.length = without_blanks(line.characters, line.length);
    if (writer->shown)
        return end_shown_line(writer, sink, line, problem);
    if (writer->control == CONTROL_ASA)
        return print(writer, sink, control, &line, problem);
    if (writer->control == CONTROL_MACHINE)
        return print_by_machine_code(writer, sink, control, line, problem);
    line.after = record->continued ? "" : "\n";
    return add_line(writer, sink, &line, problem);
}

enum io_status text_writer_add(const struct text_writer *writer, struct sink *sink, const struct record *record,
                               struct problem *problem)
{
    uint8_t control;
    struct line line = line_of(writer, record, &control);
    if (writer->trims)
        line.length = without_blanks(line.characters, line.length);
    line.before = writer->control == CONTROL_ASA && control == ASA_NEW_PAGE ? "\f" : "";
    return add_line(writer, sink, &line, problem);
}

enum io_status text_writer_end_line(const struct text_writer *writer, struct sink *sink, struct problem *problem)
{
    return add_line(writer, sink, &(struct line){ "", NULL, 0, "\n" }, problem);
}

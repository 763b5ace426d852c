#include "io/consecutive/text_reader.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/big_endian.h"
#include "base/graphic.h"
#include "io/asa.h"
#include "io/consecutive/recognize.h"

enum { CARD_LENGTH = 80, EBCDIC_FORM_FEED = 0x0C };

/* One attempt at a line, within the bytes that are available. */
struct scan {
    const uint8_t *at;
    uint8_t *out;
    const uint8_t *first, *last; /* where its characters start and end */
    bool complete, continued;
    const uint8_t *fault; /* the first character that could not be translated */
    uint32_t faulty;
    const uint8_t *run_end; /* just after the shift-in of the latest run of graphics */
};

bool text_reader_open(struct text_reader *reader, const struct data_set *set, bool cards, struct problem *problem)
{
    reader->started = reader->ends_with_return = reader->within_line = false;
    reader->lines = 0;
    reader->fixed_length = set->fixed_length;
    reader->padded_length = set->fixed_length ? set->record_room : cards ? CARD_LENGTH : 0;
    reader->graphic = set->dcb.graphic;
    reader->adds_control = set->dcb.format == FORMAT_TEXT && set->dcb.recfm & RECFM_ASA;
    return encoding_load(&reader->encoding, &set->dcb, problem);
}

enum io_status text_reader_start(struct text_reader *reader, struct source *source, struct dcb *dcb,
                                 struct problem *problem)
{
    enum io_status status = source_want(source, source->file->may_block ? 1 : SOURCE_BLOCK, problem);
    if (status != IO_OK)
        return status;
    size_t length = source_available(source);
    const char *utf16 = dcb->encoding[0] ? NULL : recognize_utf16(source->next, length);
    if (utf16) {
        snprintf(dcb->encoding, sizeof dcb->encoding, "%s", utf16);
        encoding_load(&reader->encoding, dcb, problem);
    }
    const uint8_t *first_return = memchr(source->next, '\r', length);
    reader->ends_with_return = first_return && !memchr(source->next, '\n', length) &&
                               (source->ended || first_return + ENCODED_LONGEST < source->limit);
    reader->started = true;
    return IO_OK;
}

/* In the place of a character: the available bytes have run out, or the file has. */
#define NEED_MORE (NO_CHARACTER - 1)
#define END_OF_TEXT (NO_CHARACTER - 2)

/* The character at `*at`, which moves past it. */
static uint32_t next_character(const struct text_reader *reader, const struct source *source, const uint8_t **at)
{
    uint32_t character;
    size_t left = (size_t)(source->limit - *at);
    size_t size = encoding_decode(&reader->encoding, *at, left, &character);
    if (size == 0 && !source->ended)
        return NEED_MORE;
    *at += size ? size : left;
    return size ? character : left ? NO_CHARACTER : END_OF_TEXT;
}

/* The next character, with a line end of any kind as LF. */
static uint32_t next_symbol(const struct text_reader *reader, const struct source *source, const uint8_t **at)
{
    uint32_t character = next_character(reader, source, at);
    if (character != '\r' && character != END_OF_FILE_MARK)
        return character;
    const uint8_t *after = *at;
    uint32_t following = next_character(reader, source, &after);
    if (following == NEED_MORE || (following == END_OF_TEXT && character == END_OF_FILE_MARK))
        return following;
    if (character == '\r' && following == '\n')
        *at = after;
    bool ends_line = following == '\n' || following == END_OF_TEXT || reader->ends_with_return;
    return character == '\r' && ends_line ? '\n' : character;
}

static void copy_plain_characters(const struct text_reader *reader, const struct source *source, struct scan *scan)
{
    const int16_t *plain = reader->encoding.plain_from_host;
    const uint8_t *at = scan->at;
    uint8_t *out = scan->out;
    size_t room = (size_t)(reader->record + RECORD_LENGTH_LIMIT - out), left = (size_t)(source->limit - at);
    for (const uint8_t *limit = at + (left < room ? left : room); at < limit && plain[*at] >= 0; at++)
        *out++ = (uint8_t)plain[*at];
    scan->at = at;
    scan->out = out;
}

static bool add_graphic(const struct text_reader *reader, struct scan *scan, uint32_t character)
{
    uint16_t graphic = graphic_encode(character);
    if (!graphic || scan->out + GRAPHIC_SIZE + 2 > reader->record + RECORD_LENGTH_LIMIT)
        return false;
    if (scan->out == scan->run_end)
        scan->out--;
    else
        *scan->out++ = SHIFT_OUT;
    store16(scan->out, graphic);
    scan->out += GRAPHIC_SIZE;
    *scan->out++ = SHIFT_IN;
    scan->run_end = scan->out;
    return true;
}

static void translate(const struct text_reader *reader, struct scan *scan, uint32_t character)
{
    int ebcdic = character == NO_CHARACTER ? -1 : codepage_encode(&reader->encoding.page, character);
    if (ebcdic < 0 && reader->graphic && add_graphic(reader, scan, character))
        return;
    if (ebcdic < 0 && scan->last > scan->first) { /* some systems save an accent apart from its letter */
        uint32_t composed = encoding_compose(reader->encoding.page.to_unicode[scan->out[-1]], character);
        ebcdic = composed == NO_CHARACTER ? -1 : codepage_encode(&reader->encoding.page, composed);
        scan->out -= ebcdic >= 0;
    }
    if (ebcdic < 0 && !scan->fault) {
        scan->fault = scan->last;
        scan->faulty = character;
    }
    *scan->out++ = ebcdic < 0 ? EBCDIC_SUBSTITUTE : (uint8_t)ebcdic;
}

static struct scan scan_line(struct text_reader *reader, const struct source *source)
{
    uint8_t *start = reader->record + (reader->adds_control && !reader->within_line);
    struct scan scan = { .at = source->next, .first = source->next, .out = start };
    for (;;) {
        copy_plain_characters(reader, source, &scan);
        scan.last = scan.at;
        uint32_t character = next_symbol(reader, source, &scan.at);
        if (character == NEED_MORE)
            return scan;
        if (character == '\n' || character == END_OF_TEXT) {
            scan.complete = character == '\n' || scan.out > start;
            return scan;
        }
        if (scan.out == reader->record + RECORD_LENGTH_LIMIT) {
            scan.at = scan.last;
            scan.complete = scan.continued = true;
            return scan;
        }
        if (character == BYTE_ORDER_MARK && scan.last == source->next)
            scan.first = scan.at;
        else
            translate(reader, &scan, character);
    }
}

static enum io_status report_fault(const struct text_reader *reader, const struct source *source,
                                   const struct scan *scan, struct problem *problem)
{
    char where[sizeof source->file->name + 64];
    snprintf(where, sizeof where, "%s, line %u (offset %" PRIu64 ")", source->file->name, reader->lines,
             source_offset(source, scan->fault));
    if (scan->faulty != NO_CHARACTER)
        return IO_PROBLEM(IO_UNTRANSLATED, problem, "%s: code page %s has no character U+%04X; %s", where,
                          reader->encoding.page.name, scan->faulty,
                          !reader->graphic && graphic_encode(scan->faulty)
                              ? "give another codepage on the DD, or declare the file with ENV(GRAPHIC)"
                              : "give another codepage on the DD");
    return IO_PROBLEM(
        IO_UNTRANSLATED, problem,
        "%s: the byte X'%02X' is not %s; give encoding (such as latin1 or cp1252) or format=binary on the DD", where,
        *scan->fault, reader->encoding.kind == ENCODING_UTF_8 ? "UTF-8" : "in the text's encoding");
}

static void add_control(uint8_t *bytes, uint32_t *length)
{
    bool new_page = *length > 1 && bytes[1] == EBCDIC_FORM_FEED;
    if (new_page)
        memmove(bytes, bytes + 1, --*length);
    bytes[0] = new_page ? ASA_NEW_PAGE : ASA_NEXT_LINE;
}

/* A fixed-length record loses blanks beyond its length, but nothing else: the caller sees that it is too long. */
static void fit_record(struct text_reader *reader, struct record *record)
{
    uint32_t wanted = reader->padded_length;
    while (reader->fixed_length && record->length > wanted && record->bytes[record->length - 1] == EBCDIC_BLANK)
        record->length--;
    if (record->length < wanted) {
        record->padding = wanted - record->length;
        memset(reader->record + record->length, EBCDIC_BLANK, record->padding);
        record->length = wanted;
    }
}

static void take_line(struct text_reader *reader, struct source *source, const struct scan *scan, struct record *record)
{
    record->bytes = reader->record;
    record->length = (uint32_t)(scan->out - reader->record);
    record->continued = scan->continued;
    record->line = reader->lines + 1;
    if (!reader->within_line) {
        reader->lines++;
        if (reader->adds_control)
            add_control(reader->record, &record->length);
        if (!scan->continued)
            fit_record(reader, record);
    }
    reader->within_line = scan->continued;
    reader->line_start = source_offset(source, scan->first);
    reader->line_end = source_offset(source, scan->last);
    source->next += scan->at - source->next;
}

enum io_status text_reader_read(struct text_reader *reader, struct source *source, struct record *record,
                                struct problem *problem)
{
    for (;;) {
        struct scan scan = scan_line(reader, source);
        if (scan.complete) {
            take_line(reader, source, &scan, record);
            return scan.fault ? report_fault(reader, source, &scan, problem) : IO_OK;
        }
        enum io_status status = source->ended ? IO_END : source_fill(source, problem);
        if (status != IO_OK)
            return status;
    }
}

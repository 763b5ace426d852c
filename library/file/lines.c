/* The lines of stream files, to and from the records of their data sets. */
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "library/abi/entries.h"
#include "library/file/oncodes.h"
#include "library/file/transmission.h"

/* ---- Code pages ---- */

/* The data set has been opened with the code page, so it is there. */
static void make_translation(struct translation *translation, const struct dcb *dcb)
{
    struct codepage page;
    struct problem ignored;
    codepage_load(&page, dcb->codepage, &ignored);
    memcpy(translation->codepage, dcb->codepage, sizeof translation->codepage);
    for (unsigned byte = 0; byte < 256; byte++) {
        int in_program = codepage_encode(codepage_037(), page.to_unicode[byte]);
        int in_records = codepage_encode(&page, latin1_from_ebcdic[byte]);
        translation->to_program[byte] = in_program < 0 ? EBCDIC_SUBSTITUTE : (uint8_t)in_program;
        translation->from_program[byte] = in_records < 0 ? EBCDIC_SUBSTITUTE : (uint8_t)in_records;
    }
}

/* Binary records that state a code page are translated, since the program's own characters are in 037; else NULL.
 * Each member of a concatenation has its own. */
static const struct translation *translation_of(struct fcb *fcb)
{
    const struct dcb *dcb = &fcb->set->dcb;
    if (!dcb->codepage[0] || data_format_is_text(dcb->format))
        return NULL;
    if (strcmp(fcb->translation.codepage, dcb->codepage) != 0)
        make_translation(&fcb->translation, dcb);
    return &fcb->translation;
}

static void translate(uint8_t *to, const uint8_t *from, uint32_t length, const uint8_t table[256])
{
    for (uint32_t i = 0; i < length; i++)
        to[i] = table[from[i]];
}

/* ---- Input ---- */

static void take_line(struct fcb *fcb, const struct record *record, struct input_line *line)
{
    const struct translation *translation = translation_of(fcb);
    *line = (struct input_line){ record->length, record->length - record->padding, record->continued };
    fcb->file.text = data_format_is_text(fcb->set->dcb.format);
    if (translation)
        translate(fcb->file.line, record->bytes, record->length, translation->to_program);
    else
        memcpy(fcb->file.line, record->bytes, record->length);
}

bool file_read_line(struct file *file, struct input_line *line)
{
    struct fcb *fcb = (struct fcb *)file;
    struct record record;
    struct mishap mishap;
    mishap.oncode = 0;
    fcb_enter(fcb);
    enum io_status status = transmission_read(fcb, NULL, &record, &mishap.detail);
    bool has_line = status == IO_OK || status == IO_UNTRANSLATED;
    if (has_line && record.length > LINE_LENGTH_LIMIT) {
        status =
            IO_PROBLEM(IO_FAILED, &mishap.detail, "a record of %u bytes is too long for a stream file", record.length);
        has_line = false;
    }
    file->line_is_faulty = status >= IO_FAILED;
    if (has_line)
        take_line(fcb, &record, line);
    if (status >= IO_FAILED)
        transmission_failed(fcb, status, false, &mishap);
    fcb_leave(fcb);
    transmission_raise(fcb, &mishap, NULL, 0);
    return has_line;
}

bool file_is_sysin(const struct file *file)
{
    return (const struct fcb *)file == fcb_find_standard(STANDARD_SYSIN);
}

int file_descriptor(const struct file *file)
{
    return data_set_descriptor(((const struct fcb *)file)->set);
}

/* ---- Output ---- */

static struct record record_of_line(struct fcb *fcb, enum carriage_control control, const uint8_t *characters,
                                    uint32_t length)
{
    static uint8_t bytes[1 + LINE_LENGTH_LIMIT];
    const struct translation *translation = translation_of(fcb);
    bool prints = fcb->file.attributes & FILE_PRINT;
    length = MINIMUM(length, fcb->file.line_size);
    bytes[0] =
        control == CARRIAGE_OVERFLOW && fcb->set->dcb.format == FORMAT_TEXT ? CARRIAGE_NEXT_LINE : (uint8_t)control;
    if (translation)
        translate(bytes + 1, characters, length, translation->from_program);
    else if (length > 0)
        memcpy(bytes + 1, characters, length);
    return (struct record){ .bytes = bytes + !prints, .length = length + prints };
}

enum line_request { WRITE_LINE, SHOW_LINE, FLUSH_LINES };

static void send_line(struct fcb *fcb, enum line_request request, enum carriage_control control,
                      const uint8_t *characters, uint32_t length)
{
    struct mishap mishap;
    mishap.oncode = 0;
    fcb_enter(fcb);
    if (transmission_may_write(fcb, &mishap)) {
        struct record record = record_of_line(fcb, control, characters, length);
        enum io_status status = request == WRITE_LINE  ? data_set_write(fcb->set, NULL, &record, &mishap.detail)
                                : request == SHOW_LINE ? data_set_show(fcb->set, &record, &mishap.detail)
                                                       : data_set_flush(fcb->set, &mishap.detail);
        if (status >= IO_FAILED)
            transmission_failed(fcb, status, true, &mishap);
        else if (status != IO_OK)
            mishap_set(&mishap, CONDITION_ERROR, ONCODE_STATEMENT_CONFLICTS, "a stream file cannot supply keys");
    }
    fcb_leave(fcb);
    transmission_raise(fcb, &mishap, NULL, 0);
}

void file_write_line(struct file *file, enum carriage_control control, const uint8_t *characters, uint32_t length)
{
    send_line((struct fcb *)file, WRITE_LINE, control, characters, length);
}

void file_show_line(struct file *file, enum carriage_control control, const uint8_t *characters, uint32_t length)
{
    send_line((struct fcb *)file, SHOW_LINE, control, characters, length);
}

void file_flush(struct file *file)
{
    send_line((struct fcb *)file, FLUSH_LINES, CARRIAGE_NEXT_LINE, NULL, 0);
}

uint32_t entry_flush(const uint32_t *argument)
{
    struct file *file = argument[0] ? file_if_open(argument[0]) : NULL;
    if (file && !(file->attributes & FILE_INPUT) && ((struct fcb *)file)->set)
        file_flush(file);
    return 0;
}

#include "io/consecutive/recognize.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/big_endian.h"
#include "base/codepage.h"
#include "io/consecutive/binary.h"
#include "io/encoding.h"
#include "io/label.h"

enum { ESCAPE = 0x1B, SWAPPED_BYTE_ORDER_MARK = 0xFFFE };

struct sample {
    const uint8_t *bytes;
    size_t length;
    bool whole; /* the file holds no more */
};

static bool is_text_byte(uint8_t byte)
{
    return byte >= ' ' || (byte >= '\a' && byte <= '\r') || byte == END_OF_FILE_MARK || byte == ESCAPE;
}

/* Are nine in ten of the characters ASCII, with byte number `zero` of each pair zero, and is one a line end? */
static bool looks_like_utf16(const uint8_t *bytes, size_t length, unsigned zero)
{
    size_t plain = 0, units = length / 2;
    bool has_line_end = false;
    for (size_t i = 0; i < units; i++) {
        uint8_t low = bytes[2 * i + !zero];
        if (bytes[2 * i + zero] != 0)
            continue;
        if (!is_text_byte(low))
            return false;
        plain += low < 0x80;
        has_line_end |= low == '\n';
    }
    return has_line_end && units >= 8 && plain * 10 >= units * 9;
}

const char *recognize_utf16(const uint8_t *bytes, size_t length)
{
    if (length < 2)
        return NULL;
    if (load16(bytes) == SWAPPED_BYTE_ORDER_MARK || looks_like_utf16(bytes, length, 1))
        return "utf-16le";
    return load16(bytes) == BYTE_ORDER_MARK || looks_like_utf16(bytes, length, 0) ? "utf-16be" : NULL;
}

static bool is_utf8(struct sample sample)
{
    uint32_t code_point;
    for (size_t at = 0, size = 1; at < sample.length; at += size) {
        size =
            sample.bytes[at] < 0x80 ? 1 : utf8_decode((const char *)sample.bytes + at, sample.length - at, &code_point);
        if (size == 0)
            return !sample.whole && sample.length - at < UTF8_LONGEST;
    }
    return true;
}

/* EBCDIC letters and digits are not UTF-8, packed and binary numbers hold control characters, and the EBCDIC blank is
 * an at sign. Text in an 8-bit encoding has lines, and is mostly ASCII; reading it will ask which encoding it is. */
static bool looks_like_text(struct sample sample)
{
    size_t high = 0, at_signs = 0, line_ends = 0;
    for (size_t i = 0; i < sample.length; i++) {
        uint8_t byte = sample.bytes[i];
        if (!is_text_byte(byte))
            return false;
        high += byte >= 0x80;
        at_signs += byte == EBCDIC_BLANK;
        line_ends += byte == '\n' || byte == '\r';
    }
    if (is_utf8(sample))
        return line_ends > 0 || at_signs * 2 <= sample.length;
    return line_ends > 0 && (high + at_signs) * 3 <= sample.length;
}

/* Lines of ASCII words, though with control characters among them. */
static bool resembles_text(struct sample sample)
{
    size_t of_words = 0;
    for (size_t i = 0; i < sample.length; i++)
        of_words += sample.bytes[i] < 0x80 && (isalnum(sample.bytes[i]) || isspace(sample.bytes[i]));
    return sample.length >= 16 && of_words * 4 >= sample.length * 3 && memchr(sample.bytes, '\n', sample.length);
}

/* How many descriptor words in a row lead to the end of the sample; 0 if they do not. */
static size_t count_descriptors(struct sample sample, bool blocks)
{
    size_t count = 0, at = 0;
    for (; at + DESCRIPTOR_WORD_SIZE <= sample.length; count++) {
        const uint8_t *word = sample.bytes + at;
        size_t length = load16(word);
        if (blocks ? !block_descriptor_is_valid(word) : !record_descriptor_is_valid(word))
            return 0;
        at += length;
        struct sample inside = { word + DESCRIPTOR_WORD_SIZE, length - DESCRIPTOR_WORD_SIZE, true };
        if (blocks && at <= sample.length && !count_descriptors(inside, false))
            return 0;
    }
    return at == sample.length || !sample.whole ? count : 0;
}

/* Binary V records are in blocks if the first block is sound, so that damage further on is reported as such. */
static bool starts_with_block(struct sample sample)
{
    if (sample.length < DESCRIPTOR_WORD_SIZE || load16(sample.bytes) > sample.length)
        return false;
    return count_descriptors((struct sample){ sample.bytes, load16(sample.bytes), true }, true) > 0;
}

static enum io_status recognize_binary(struct sample sample, const struct host_file *file, struct dcb *dcb,
                                       struct problem *problem)
{
    bool stated_binary = dcb->format != FORMAT_UNSTATED;
    if (!stated_binary && resembles_text(sample))
        return IO_PROBLEM(IO_INCOMPLETE, problem,
                          "%s is like text, but holds control characters: give format=text or format=binary on its DD",
                          file->name);
    if (!stated_binary)
        dcb->format = FORMAT_BINARY;
    if (!(dcb->recfm & RECFM_KIND) && (dcb->format == FORMAT_BLOCKED || count_descriptors(sample, false) > 0)) {
        if (dcb->lrecl && !stated_binary && file->size % dcb->lrecl == 0)
            return IO_PROBLEM(IO_INCOMPLETE, problem, "%s could hold F or V records: give recfm on its DD", file->name);
        dcb->recfm |= RECFM_V | RECFM_BLOCKED;
    }
    if (dcb->recfm & RECFM_V && starts_with_block(sample))
        dcb->format = FORMAT_BLOCKED;
    uint32_t length = dcb->lrecl ? dcb->lrecl : dcb->blksize;
    if (!(dcb->recfm & (RECFM_V | RECFM_U)) && !length)
        return IO_PROBLEM(IO_INCOMPLETE, problem,
                          "%s is neither text nor V records: give recfm and lrecl, or format=text, on its DD",
                          file->name);
    if (!(dcb->recfm & (RECFM_V | RECFM_U)) && !stated_binary && file->size % length != 0)
        return IO_PROBLEM(IO_CONFLICTING, problem,
                          "%s is not text, and its %" PRIu64 " bytes are no whole number of %u-byte records: "
                          "give format or lrecl on its DD",
                          file->name, file->size, length);
    return IO_OK;
}

/* A binary record may start as a byte-order mark does. So where the file could hold the F records that are stated,
 * what follows must be like UTF-16 too. */
static bool is_utf16_text(struct sample sample, const struct dcb *dcb)
{
    if (!recognize_utf16(sample.bytes, sample.length))
        return false;
    bool little_endian = sample.bytes[0] == 0xFF || sample.bytes[1] == 0;
    bool could_be_records = dcb->recfm & RECFM_F && dcb->lrecl && sample.length % dcb->lrecl == 0;
    return !could_be_records || looks_like_utf16(sample.bytes + 2, sample.length - 2, little_endian);
}

static bool is_text(struct sample sample, const struct dcb *dcb)
{
    if (dcb->format)
        return data_format_is_text(dcb->format);
    return dcb->encoding[0] || looks_like_text(sample) || is_utf16_text(sample, dcb);
}

/* The program may have its own idea of the lines of a text, but not of binary records. */
static enum io_status apply_label(const struct host_file *file, struct dcb label, struct dcb *dcb,
                                  struct problem *problem)
{
    char remembered[DCB_TEXT_SIZE], stated[DCB_TEXT_SIZE];
    unsigned kind = dcb->recfm & RECFM_KIND;
    uint32_t length = dcb->lrecl || dcb->recfm & RECFM_BLOCKED ? dcb->lrecl : dcb->blksize;
    bool other_kind = kind && label.recfm & RECFM_KIND && (kind == RECFM_F) != !!(label.recfm & RECFM_F);
    bool other_length = length && length != label.lrecl;
    if (dcb->format && dcb->format != label.format && !(dcb->format == FORMAT_BINARY && label.format == FORMAT_BLOCKED))
        return IO_OK;
    if (!data_format_is_text(label.format) && (other_kind || (other_length && label.recfm & RECFM_F)))
        return IO_PROBLEM(IO_CONFLICTING, problem, "%s was written with %s, not %s", file->name,
                          dcb_spell(&label, remembered), dcb_spell(dcb, stated));
    if (other_kind || other_length)
        label.blksize = label.lrecl = 0;
    dcb->format = label.format;
    dcb_complete(dcb, &label);
    return IO_OK;
}

/* A label that may be out of date still holds where the contents agree with it. */
static bool agrees_with(struct sample sample, const struct host_file *file, const struct dcb *label)
{
    if (data_format_is_text(label->format) || label->format == FORMAT_BYTES)
        return looks_like_text(sample);
    if (looks_like_text(sample) && memchr(sample.bytes, '\n', sample.length))
        return false;
    if (label->recfm & RECFM_F)
        return label->lrecl && (file->size % label->lrecl == 0 || !count_descriptors(sample, false));
    return sample.length >= DESCRIPTOR_WORD_SIZE && record_descriptor_is_valid(sample.bytes);
}

/* Leaves `settled` false if the label is of no use. A stale one gives way to what is stated, where the two conflict. */
static enum io_status consult_label(struct sample sample, const struct host_file *file, struct dcb *dcb, bool *settled,
                                    struct problem *problem)
{
    struct dcb label;
    enum label_state state = label_read(file, &label);
    if (state == LABEL_ABSENT || (state == LABEL_STALE && !agrees_with(sample, file, &label)))
        return IO_OK;
    enum io_status status = apply_label(file, label, dcb, problem);
    *settled = status == IO_OK && dcb->format == label.format;
    return state == LABEL_STALE ? IO_OK : status;
}

enum io_status recognize_attributes(struct source *source, struct dcb *dcb, struct problem *problem)
{
    const struct host_file *file = source->file;
    if (file->streaming) {
        dcb_complete(dcb, &(struct dcb){ .format = FORMAT_TEXT });
        return IO_OK;
    }
    enum io_status status = source_want(source, SOURCE_BLOCK, problem);
    struct sample sample = { source->next, source_available(source), source->ended };
    bool settled = false;
    if (status == IO_OK)
        status = consult_label(sample, file, dcb, &settled, problem);
    if (status != IO_OK || settled || dcb->format == FORMAT_BYTES || (sample.length == 0 && dcb->format))
        return status;
    if (!is_text(sample, dcb))
        return recognize_binary(sample, file, dcb, problem);
    dcb_complete(dcb, &(struct dcb){ .format = FORMAT_TEXT });
    return IO_OK;
}

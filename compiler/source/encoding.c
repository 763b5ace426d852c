#include "compiler/source/encoding.h"

#include <iconv.h>
#include <string.h>
#include <uchar.h>

#include "base/big_endian.h"
#include "base/codepage.h"
#include "base/memory.h"
#include "compiler/source/characters.h"
#include "compiler/source/columns.h"

enum { END_OF_FILE_MARK = 0x1A, NEXT_LINE = 0x85, EBCDIC_SEMICOLON = 0x5E };
enum { BYTE_ORDER_MARK = 0xFEFF, SWAPPED_BYTE_ORDER_MARK = 0xFFFE };
enum { FIRST_HIGH_CONTROL = 0x80, HIGH_CONTROL_COUNT = 0x20 }; /* of Latin-1 */
enum { DESCRIPTOR_WORD = 4 };

struct decoder {
    struct arena *arena;
    struct diagnostics *diagnostics;
    struct source_file *file;
    const uint8_t *bytes;
    size_t length;
    uint32_t *characters; /* there are never more of them than bytes */
    size_t count;
};

static bool refuse(const struct decoder *decoder, const char *reason)
{
    report_error(decoder->diagnostics, (struct position){ .file = decoder->file }, "%s", reason);
    return false;
}

/* ---- Characters ---- */

/* Gives the number of characters, or SIZE_MAX if the bytes are not of that encoding. */
static size_t convert(const char *encoding, const uint8_t *bytes, size_t length, uint32_t *characters)
{
    iconv_t converter = iconv_open("WCHAR_T", encoding);
    if (converter == (iconv_t)-1)
        return SIZE_MAX;
    char *in = (char *)bytes, *out = (char *)characters;
    size_t room = length * sizeof *characters;
    bool whole = iconv(converter, &in, &length, &out, &room) != (size_t)-1;
    iconv_close(converter);
    return whole ? (size_t)(out - (char *)characters) / sizeof *characters : SIZE_MAX;
}

/* A program starts with a byte order mark or with ASCII, so its first bytes tell a wide encoding. */
static const char *wide_encoding(const uint8_t *bytes, size_t length)
{
    if (length < 4)
        return length == 2 && (load16(bytes) == SWAPPED_BYTE_ORDER_MARK || load16(bytes) == BYTE_ORDER_MARK) ? "UTF-16"
                                                                                                             : NULL;
    uint16_t first = load16(bytes), second = load16(bytes + 2);
    bool little = first == SWAPPED_BYTE_ORDER_MARK || (bytes[0] && !bytes[1] && !bytes[3]);
    if (little)
        return second ? "UTF-16LE" : "UTF-32LE";
    if (first == 0 && (second == BYTE_ORDER_MARK || (second && !bytes[2])))
        return "UTF-32BE";
    return first == BYTE_ORDER_MARK || (!bytes[0] && bytes[1] && !bytes[2] && bytes[3]) ? "UTF-16BE" : NULL;
}

struct utf8_census {
    size_t sequences, strays; /* well-formed characters beyond ASCII; bytes that are part of none */
};

static struct utf8_census utf8_census(const uint8_t *bytes, size_t length)
{
    struct utf8_census census = { 0 };
    for (size_t at = 0; at < length;) {
        uint32_t character;
        size_t size = utf8_decode((const char *)bytes + at, length - at, &character);
        census.sequences += size > 1;
        census.strays += size == 0;
        at += size ? size : 1;
    }
    return census;
}

/* ASCII's blank and semicolon are control characters in EBCDIC. */
static bool looks_like_ebcdic(const uint8_t *bytes, size_t length)
{
    size_t ebcdic = 0, ascii = 0;
    for (size_t i = 0; i < length; i++) {
        ebcdic += bytes[i] == EBCDIC_BLANK || bytes[i] == EBCDIC_SEMICOLON;
        ascii += bytes[i] == ' ' || bytes[i] == ';';
    }
    return ebcdic > 4 * ascii;
}

static void decode_utf8_or_latin1(struct decoder *decoder, bool utf8)
{
    /* Windows has printing characters where Latin-1 has its second set of controls. One of those, NEL, is
     * taken as a line end in a file that has no line feeds. */
    uint32_t windows[HIGH_CONTROL_COUNT] = { 0 };
    bool has_line_feeds = memchr(decoder->bytes, '\n', decoder->length);
    for (size_t at = 0; at < decoder->length;) {
        uint32_t character = decoder->bytes[at];
        size_t size = utf8 ? utf8_decode((const char *)decoder->bytes + at, decoder->length - at, &character) : 0;
        if (!size && character - FIRST_HIGH_CONTROL < HIGH_CONTROL_COUNT &&
            (has_line_feeds || character != NEXT_LINE)) {
            uint32_t *known = &windows[character - FIRST_HIGH_CONTROL];
            if (!*known && convert("CP1252", decoder->bytes + at, 1, known) != 1)
                *known = character;
            character = *known;
        }
        decoder->characters[decoder->count++] = character;
        at += size ? size : 1;
    }
}

static bool decode(struct decoder *decoder)
{
    const char *wide = wide_encoding(decoder->bytes, decoder->length);
    if (wide) {
        decoder->count = convert(wide, decoder->bytes, decoder->length, decoder->characters);
        return decoder->count != SIZE_MAX ||
               refuse(decoder, arena_format(decoder->arena, "this file begins as %s but is damaged or not text", wide));
    }
    struct utf8_census census = utf8_census(decoder->bytes, decoder->length);
    decoder->file->is_ebcdic = census.strays && looks_like_ebcdic(decoder->bytes, decoder->length);
    if (decoder->file->is_ebcdic) {
        for (; decoder->count < decoder->length; decoder->count++)
            decoder->characters[decoder->count] = latin1_from_ebcdic[decoder->bytes[decoder->count]];
        return true;
    }
    bool utf8 = census.sequences >= census.strays;
    if (utf8 && census.strays)
        report_warning(decoder->diagnostics, (struct position){ .file = decoder->file },
                       "this file mixes UTF-8 with other bytes, which are read as Latin-1");
    decode_utf8_or_latin1(decoder, utf8);
    return true;
}

/* The letter of Latin-1 that a plain one and a combining accent make, or 0. */
static uint32_t accented(uint32_t letter, uint32_t accent)
{
    static const struct {
        uint32_t accent;
        const char *plain;
        const char32_t *composed;
    } accents[] = {
        { 0x300, "AEIOUaeiou", U"ÀÈÌÒÙàèìòù" },
        { 0x301, "AEIOUYaeiouy", U"ÁÉÍÓÚÝáéíóúý" },
        { 0x302, "AEIOUaeiou", U"ÂÊÎÔÛâêîôû" },
        { 0x303, "ANOano", U"ÃÑÕãñõ" },
        { 0x308, "AEIOUaeiouy", U"ÄËÏÖÜäëïöüÿ" },
        { 0x30A, "Aa", U"Åå" },
        { 0x327, "Cc", U"Çç" },
    };
    for (size_t i = 0; i < COUNT_OF(accents) && accents[i].accent <= accent; i++)
        if (accents[i].accent == accent && is_one_of(letter, accents[i].plain))
            return accents[i].composed[strchr(accents[i].plain, (int)letter) - accents[i].plain];
    return 0;
}

/* Unicode may spell an accented letter as two characters, as macOS does. It is one letter, and takes one column. */
static void compose_accents(struct decoder *decoder)
{
    uint32_t *characters = decoder->characters;
    size_t kept = 0;
    for (size_t i = 0; i < decoder->count; i++) {
        uint32_t letter = kept ? accented(characters[kept - 1], characters[i]) : 0;
        if (letter)
            characters[kept - 1] = letter;
        else
            characters[kept++] = characters[i];
    }
    decoder->count = kept;
}

/* ---- Lines ---- */

static void add_line(struct decoder *decoder, size_t start, size_t end)
{
    struct source_file *file = decoder->file;
    if (start < end && decoder->characters[start] == BYTE_ORDER_MARK)
        start++;
    if (file->lines.count <= SOURCE_LINE_LIMIT)
        VECTOR_PUSH(decoder->arena, &file->lines,
                    (struct source_line){ decoder->characters + start, (uint32_t)(end - start),
                                          (uint32_t)file->lines.count + 1 });
}

/* The length that the record or block descriptor word at `at` gives, or 0 if there is none. */
static size_t described_length(const struct decoder *decoder, size_t at, size_t end)
{
    if (end - at < DESCRIPTOR_WORD || load16(decoder->bytes + at + 2) != 0)
        return 0;
    size_t length = load16(decoder->bytes + at);
    return length >= DESCRIPTOR_WORD && length <= end - at ? length : 0;
}

static bool holds_variable_records(const struct decoder *decoder, size_t at, size_t end)
{
    size_t length = 0;
    while (at < end && (length = described_length(decoder, at, end)))
        at += length;
    return length != 0;
}

/* A block looks like a record whose contents are records. */
static void split_variable_records(struct decoder *decoder, size_t at, size_t end, bool may_be_blocks)
{
    while (at < end) {
        size_t next = at + described_length(decoder, at, end);
        if (may_be_blocks && holds_variable_records(decoder, at + DESCRIPTOR_WORD, next))
            split_variable_records(decoder, at + DESCRIPTOR_WORD, next, false);
        else
            add_line(decoder, at + DESCRIPTOR_WORD, next);
        at = next;
    }
}

static bool ends_line(uint32_t character)
{
    return character == '\n' || character == '\r' || character == NEXT_LINE;
}

/* Without line ends, ASCII may also be one long line; but cards are padded, so most have two blanks by column 72. */
static bool holds_cards(const struct decoder *decoder)
{
    size_t cards = decoder->count / CARD_WIDTH, line_ends = 0, padded = 0;
    if (decoder->count % CARD_WIDTH)
        return false;
    for (size_t i = 0; i < decoder->count; i++) {
        line_ends += ends_line(decoder->characters[i]);
        padded += i % CARD_WIDTH == LAST_SOURCE_COLUMN - 1 && decoder->characters[i] == ' ' &&
                  decoder->characters[i - 1] == ' ';
    }
    return decoder->file->is_ebcdic ? 4 * line_ends < cards : line_ends == 0 && 4 * padded >= cards;
}

static void split_at_line_ends(struct decoder *decoder)
{
    const uint32_t *characters = decoder->characters;
    size_t start = 0;
    for (size_t at = 0; at < decoder->count; at++) {
        if (!ends_line(characters[at]))
            continue;
        add_line(decoder, start, at);
        /* A file that was converted twice has two returns before each line feed. */
        for (size_t next = at + 1; next <= at + 2 && next < decoder->count && characters[next - 1] == '\r'; next++)
            if (characters[next] != '\r' && ends_line(characters[next])) {
                at = next;
                break;
            }
        start = at + 1;
    }
    if (start < decoder->count)
        add_line(decoder, start, decoder->count);
}

/* Line ends, NULs and Ctrl-Z at the end, and a byte order mark at the start. */
static void drop_marks(struct decoder *decoder)
{
    for (; decoder->count; decoder->count--) {
        uint32_t last = decoder->characters[decoder->count - 1];
        if (last != 0 && last != END_OF_FILE_MARK && !ends_line(last))
            break;
    }
    if (decoder->count && decoder->characters[0] == BYTE_ORDER_MARK) {
        decoder->characters++;
        decoder->count--;
    }
}

/* A string constant may hold an odd control character, but text has few of them. */
static bool looks_binary(const struct decoder *decoder)
{
    size_t controls = 0;
    for (size_t i = 0; i < decoder->count; i++)
        controls += decoder->characters[i] < ' ' && !is_blank(decoder->characters[i]);
    return controls > 2 + decoder->count / 20;
}

static bool split(struct decoder *decoder)
{
    if (decoder->file->is_ebcdic && holds_variable_records(decoder, 0, decoder->length)) {
        split_variable_records(decoder, 0, decoder->length, true);
        return true;
    }
    drop_marks(decoder);
    compose_accents(decoder);
    if (looks_binary(decoder))
        return refuse(decoder, "this file is not text in UTF-8, UTF-16, Latin-1 or EBCDIC");
    if (!holds_cards(decoder))
        split_at_line_ends(decoder);
    else
        for (size_t at = 0; at < decoder->count; at += CARD_WIDTH)
            add_line(decoder, at, at + CARD_WIDTH);
    return true;
}

static struct source_file *refuse_size(const struct decoder *decoder)
{
    refuse(decoder, arena_format(decoder->arena, "a source file may have at most %d MiB and %d lines",
                                 SOURCE_SIZE_LIMIT >> 20, SOURCE_LINE_LIMIT));
    return NULL;
}

struct source_file *source_decode(struct arena *arena, struct diagnostics *diagnostics, const char *path,
                                  const uint8_t *bytes, size_t length)
{
    struct source_file *file = ARENA_NEW(arena, struct source_file);
    struct decoder decoder = { arena, diagnostics, file, bytes, length, .characters = NULL };
    file->path = arena_string(arena, path, strlen(path));
    if (length == 0)
        return file;
    if (length > SOURCE_SIZE_LIMIT)
        return refuse_size(&decoder);
    decoder.characters = ARENA_ARRAY(arena, uint32_t, length);
    if (!decode(&decoder) || !split(&decoder))
        return NULL;
    return file->lines.count > SOURCE_LINE_LIMIT ? refuse_size(&decoder) : file;
}

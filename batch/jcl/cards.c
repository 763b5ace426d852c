#include "batch/jcl/cards.h"

#include <ctype.h>
#include <string.h>

#include "base/codepage.h"
#include "base/names.h"
#include "base/text.h"
#include "batch/jcl/parameters.h"
#include "compiler/source/encoding.h"

/* Columns, counted from 0. */
enum { CONTINUATION_COLUMN = 71, STRING_RESUMES_AT = 15 };

struct reader {
    struct arena *arena;
    struct diagnostics *diagnostics;
    const struct source_file *file;
    uint32_t next; /* the index of the next card */
};

size_t jcl_name_length(const char *text)
{
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || (text[length] && strchr("@#$", text[length])))
        length++;
    return length;
}

bool jcl_is_name(const char *text, size_t length)
{
    return length >= 1 && length <= JCL_NAME_LIMIT && jcl_name_length(text) >= length && !isdigit((unsigned char)*text);
}

static struct position position_of(const struct reader *reader, uint32_t index)
{
    return (struct position){ reader->file, index, 1 };
}

static uint32_t trimmed_length(const struct source_line *line)
{
    uint32_t length = line->length;
    while (length > 0 && line->characters[length - 1] == ' ')
        length--;
    return length;
}

static void add_characters(struct text *text, const struct source_line *line, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        text_add_utf8(text, line->characters[i]);
}

/* A card has no sequence field if it is too long to be a card, or if its text runs on through column 72 and stops short
 * of where that field would end, or at a comma. */
static bool is_typed_freely(const struct source_line *line)
{
    uint32_t length = trimmed_length(line);
    if (length <= CONTINUATION_COLUMN || length > CARD_WIDTH)
        return true;
    bool runs_on = line->characters[CONTINUATION_COLUMN - 1] != ' ' && line->characters[CONTINUATION_COLUMN] != ' ';
    return runs_on &&
           (line->characters[length - 1] == ',' || (length > CONTINUATION_COLUMN + 1 && length < CARD_WIDTH));
}

/* The statement field: 71 columns, or all of a line that is typed freely. */
static char *field_of(const struct reader *reader, uint32_t index)
{
    const struct source_line *line = &reader->file->lines.items[index];
    struct text text = { 0 };
    add_characters(&text, line, is_typed_freely(line) ? trimmed_length(line) : CONTINUATION_COLUMN);
    char *field = arena_string(reader->arena, text_string(&text), text.length);
    text_release(&text);
    for (char *tab = field; (tab = strchr(tab, '\t'));)
        *tab = ' ';
    return field;
}

/* `prefix` is UTF-8. A card counts as padded with blanks. */
static bool next_starts_with(const struct reader *reader, const char *prefix)
{
    if (reader->next == reader->file->lines.count)
        return false;
    const struct source_line *line = &reader->file->lines.items[reader->next];
    for (uint32_t column = 0, wanted; *prefix; column++) {
        size_t length = utf8_decode(prefix, strlen(prefix), &wanted);
        uint32_t found = column < line->length && line->characters[column] != '\t' ? line->characters[column] : ' ';
        if (length == 0 || found != wanted)
            return false;
        prefix += length;
    }
    return true;
}

static char *skip_blanks(char *text)
{
    return text + strspn(text, " ");
}

/* What follows the slashes of a continuation card; NULL, after an error message, if the next card is not one. */
static char *continuation(struct reader *reader)
{
    uint32_t continued = reader->next - 1;
    while (next_starts_with(reader, "//*"))
        reader->next++;
    char *field = next_starts_with(reader, "// ") ? field_of(reader, reader->next) : NULL;
    if (field && field[2] && *skip_blanks(field + 2)) {
        reader->next++;
        return field;
    }
    report_error(reader->diagnostics, position_of(reader, continued),
                 "this statement is not finished, and no card continues it");
    return NULL;
}

/* Adds operands up to the blank that starts the comment. */
static void add_operands(struct text *operands, const char *text, bool *quoted)
{
    for (; *text && (*quoted || *text != ' '); text++) {
        *quoted ^= *text == '\'';
        text_add_byte(operands, *quoted ? *text : toupper((unsigned char)*text));
    }
}

static void pad_string(const struct reader *reader, struct text *operands)
{
    for (uint32_t end = trimmed_length(&reader->file->lines.items[reader->next - 1]); end < CONTINUATION_COLUMN; end++)
        text_add_byte(operands, ' ');
}

/* A comma at the end continues the operands. An open string runs to column 71 and resumes in column 16. */
static void read_operands(struct reader *reader, struct text *operands, char *text)
{
    for (bool quoted = false;;) {
        add_operands(operands, text, &quoted);
        if (quoted)
            pad_string(reader, operands);
        else if (operands->length == 0 || operands->bytes[operands->length - 1] != ',')
            return;
        char *field = continuation(reader);
        if (!field)
            return;
        text = skip_blanks(field + 2);
        if (quoted && text > field + STRING_RESUMES_AT)
            text = field + STRING_RESUMES_AT;
    }
}

static const char *find_then(const char *text)
{
    for (const char *then = text; (then = strstr(then, "THEN")); then++)
        if ((then == text || strchr(" )", then[-1])) && (!then[4] || then[4] == ' '))
            return then;
    return NULL;
}

/* An expression may hold blanks, and goes on from card to card as far as THEN. */
static void read_if_expression(struct reader *reader, struct text *expression, char *text)
{
    const char *then;
    while (!(then = find_then(capitalize(text)))) {
        text_format(expression, "%s ", text);
        char *field = continuation(reader);
        if (!field)
            return;
        text = field + 2;
    }
    text_add(expression, text, (size_t)(then - text));
}

/* A character in column 72 continues a comment. */
static void pass_continued_comments(struct reader *reader)
{
    for (; next_starts_with(reader, "// "); reader->next++) {
        const struct source_line *line = &reader->file->lines.items[reader->next - 1];
        uint32_t length = trimmed_length(line);
        if (length > CARD_WIDTH || length <= CONTINUATION_COLUMN || line->characters[CONTINUATION_COLUMN] == ' ' ||
            line->characters[CONTINUATION_COLUMN - 1] != ' ')
            return;
    }
}

/* What ends in-stream data. */
struct delimiter {
    const char *text, *as_typed; /* which differ on a card in small letters */
    bool includes_jcl;           /* two slashes do too, and start the next statement */
};

static const struct delimiter usual_delimiter = { "/*", "/*", true };

static const char *read_data(struct reader *reader, struct delimiter delimiter)
{
    struct text data = { 0 };
    struct position start = position_of(reader, reader->next - (reader->next > 0));
    bool is_delimited = false, has_jcl = false;
    while (reader->next < reader->file->lines.count && !is_delimited) {
        bool is_jcl = next_starts_with(reader, "//");
        if (is_jcl && delimiter.includes_jcl)
            break;
        has_jcl |= is_jcl;
        is_delimited = next_starts_with(reader, delimiter.text) || next_starts_with(reader, delimiter.as_typed);
        const struct source_line *line = &reader->file->lines.items[reader->next++];
        if (!is_delimited) {
            add_characters(&data, line, trimmed_length(line));
            text_add_byte(&data, '\n');
        }
    }
    if (has_jcl && !is_delimited)
        report_warning(reader->diagnostics, start, "no card starts with %s, so the rest of the job is data",
                       delimiter.text);
    const char *kept = arena_string(reader->arena, text_string(&data), data.length);
    text_release(&data);
    return kept;
}

/* The delimiter as it stands on the cards of the statement, before it was put in capitals. */
static const char *typed_delimiter(const struct reader *reader, uint32_t first_card, const char *delimiter)
{
    const char *keyword = arena_format(reader->arena, "DLM=%s", delimiter);
    for (uint32_t card = first_card; card < reader->next; card++) {
        const char *found = strcasestr(field_of(reader, card), keyword);
        if (found)
            return arena_string(reader->arena, found + strlen("DLM="), strlen(delimiter));
    }
    return delimiter;
}

/* With DLM, as under JES3, only the delimiter ends the data, even after DD *. */
static void read_data_of(struct reader *reader, struct jcl_statement *statement)
{
    const char *first = arena_string(reader->arena, statement->operands, strcspn(statement->operands, ","));
    if (!word_is_among(first, "* DATA"))
        return;
    parameters list = { 0 };
    struct problem reported_later;
    parameters_parse(reader->arena, statement->operands, &list, &reported_later);
    const char *stated = parameter_text(&list, "DLM");
    struct delimiter delimiter = usual_delimiter;
    if (stated)
        delimiter = (struct delimiter){ stated, typed_delimiter(reader, statement->position.index, stated), false };
    delimiter.includes_jcl &= *first == '*';
    statement->data_line = reader->next + 1;
    statement->data = read_data(reader, delimiter);
}

static char *take_word(char **text)
{
    char *word = *text, *end = word + strcspn(word, " ");
    *text = skip_blanks(end);
    *end = '\0';
    return capitalize(word);
}

static struct jcl_statement read_statement(struct reader *reader, char *text)
{
    struct jcl_statement statement = { .position = position_of(reader, reader->next++) };
    statement.name = take_word(&text);
    statement.operation = take_word(&text);
    struct text operands = { 0 };
    if (strcmp(statement.operation, "IF") == 0)
        read_if_expression(reader, &operands, text);
    else if (!word_is_among(statement.operation, "ELSE ENDIF PEND")) /* all that follows these is a comment */
        read_operands(reader, &operands, text);
    statement.operands = arena_string(reader->arena, text_string(&operands), operands.length);
    text_release(&operands);
    pass_continued_comments(reader);
    if (strcmp(statement.operation, "DD") == 0)
        read_data_of(reader, &statement);
    return statement;
}

/* Data with no DD statement before it is SYSIN's. */
static struct jcl_statement read_loose_data(struct reader *reader)
{
    struct position position = position_of(reader, reader->next);
    report_warning(reader->diagnostics, position,
                   "this card is not JCL, so //SYSIN DD * is assumed; note that /* in column 1 ends in-stream data");
    return (
        struct jcl_statement){ position, "SYSIN", "DD", "*", read_data(reader, usual_delimiter), position.index + 1 };
}

/* What follows the null statement is passed over, unless it is another job. */
static void refuse_later_statements(struct reader *reader)
{
    for (; reader->next < reader->file->lines.count; reader->next++)
        if (next_starts_with(reader, "//") && strstr(capitalize(field_of(reader, reader->next)), " JOB "))
            report_error(reader->diagnostics, position_of(reader, reader->next),
                         "a file holds one job; submit this one by itself");
}

jcl_statements jcl_read_statements(struct arena *arena, struct diagnostics *diagnostics, const char *path,
                                   const void *bytes, size_t length)
{
    jcl_statements statements = { 0 };
    struct reader reader = { arena, diagnostics, source_decode(arena, diagnostics, path, bytes, length), 0 };
    while (reader.file && reader.next < reader.file->lines.count) {
        char *field = field_of(&reader, reader.next);
        if (next_starts_with(&reader, "//*") || next_starts_with(&reader, "/*") || !*skip_blanks(field))
            reader.next++;
        else if (!next_starts_with(&reader, "//"))
            VECTOR_PUSH(arena, &statements, read_loose_data(&reader));
        else if (*skip_blanks(field + 2))
            VECTOR_PUSH(arena, &statements, read_statement(&reader, field + 2));
        else
            refuse_later_statements(&reader);
    }
    return statements;
}

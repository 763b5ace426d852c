#include "batch/programs/control_cards.h"

#include <ctype.h>
#include <string.h>

#include "base/codepage.h"
#include "batch/programs/records.h"
#include "compiler/source/encoding.h"

enum { CONTROL_COLUMNS = 72, CONTROL_CARD_LIMIT = 100000 };

/* ---- Cards ---- */

/* Columns 73 to 80 are a sequence field, unless the line was evidently typed with no thought of one: it is longer, or
 * it stops short and a word runs on into those columns or they hold signs, or it ends as a command might. */
static size_t width_of_text(const struct record *card)
{
    size_t length = card->length;
    while (length > 0 && card->bytes[length - 1] == EBCDIC_BLANK)
        length--;
    if (length <= CONTROL_COLUMNS || length > CARD_WIDTH)
        return length;
    const uint8_t *field = card->bytes + CONTROL_COLUMNS;
    bool is_text = field[-1] != EBCDIC_BLANK && field[0] != EBCDIC_BLANK;
    for (; field < card->bytes + length; field++)
        is_text |= ispunct((unsigned char)from_ebcdic(*field)) != 0;
    if (length == CARD_WIDTH)
        is_text = word_is_among((char[]){ from_ebcdic(card->bytes[length - 1]), '\0' }, ") , + -");
    return is_text ? length : CONTROL_COLUMNS;
}

struct card_reader {
    struct arena *arena;
    control_cards *cards;
};

static bool take_card(void *data, struct record *record, struct problem *problem)
{
    struct card_reader *reader = data;
    size_t width = width_of_text(record), size = UTF8_LONGEST * width + 1;
    char *card = ebcdic_to_string(arena_allocate(reader->arena, size), size, record->bytes, width);
    for (char *tab = card; (tab = strchr(tab, '\t'));)
        *tab = ' ';
    VECTOR_PUSH(reader->arena, reader->cards, card);
    return reader->cards->count <= CONTROL_CARD_LIMIT ||
           problem_set(problem, "there are more than %d control cards", CONTROL_CARD_LIMIT);
}

bool read_control_cards(struct running_step *step, const char *ddname, control_cards *cards, struct problem *problem)
{
    const struct dd *dd = dd_find(&step->dds, ddname);
    if (!dd)
        return true;
    struct card_reader reader = { &step->dds.arena, cards };
    struct data_set *input = open_dd(step, dd, ACCESS_INPUT, NULL, problem);
    return finish_data_set(input, input && each_record(input, take_card, &reader, problem), problem);
}

/* ---- Statements ---- */

/* Takes a word, which may hold quoted blanks, and the blanks after it. */
static const char *take_word(struct arena *arena, char **text)
{
    char *word = *text, *end = word;
    for (bool quoted = false; *end && (quoted || *end != ' '); end++) {
        quoted ^= *end == '\'';
        *end = quoted ? *end : (char)toupper((unsigned char)*end);
    }
    *text = end + strspn(end, " ");
    return arena_string(arena, word, (size_t)(end - word));
}

/* A verb may stand in column 1 if it has operands. */
struct control_statement control_statement_of(struct arena *arena, char *card)
{
    const char *label = take_word(arena, &card), *first = take_word(arena, &card);
    if (strchr(first, '='))
        return (struct control_statement){ label, first };
    return (struct control_statement){ first, take_word(arena, &card) };
}

static bool is_comment(const char *card)
{
    return *card == '*' || !card[strspn(card, " ")];
}

/* Adds the operands of the cards from `*next` on that continue a statement. False if it is never finished. */
static bool read_continuations(struct arena *arena, const control_cards *cards, size_t *next,
                               struct control_statement *statement)
{
    struct text operands = { 0 };
    text_add_string(&operands, statement->operands);
    bool is_open;
    while ((is_open = operands.length > 0 && operands.bytes[operands.length - 1] == ',') && *next < cards->count) {
        char *card = cards->items[(*next)++], *text = card + strspn(card, " ");
        if (!is_comment(card))
            text_add_string(&operands, take_word(arena, &text));
    }
    statement->operands = arena_string(arena, text_string(&operands), operands.length);
    text_release(&operands);
    return !is_open;
}

bool read_control_statements(struct running_step *step, const char *ddname, control_statements *statements,
                             struct problem *problem)
{
    struct arena *arena = &step->dds.arena;
    control_cards cards = { 0 };
    if (!read_control_cards(step, ddname, &cards, problem))
        return false;
    for (size_t next = 0; next < cards.count;) {
        char *card = cards.items[next++];
        if (is_comment(card))
            continue;
        VECTOR_PUSH(arena, statements, control_statement_of(arena, card));
        if (!read_continuations(arena, &cards, &next, &VECTOR_LAST(statements)))
            return problem_set(problem, "the last control statement is not finished");
    }
    return true;
}

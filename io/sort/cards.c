/* Control statements on the cards of a data set. */
#include "base/codepage.h"
#include "base/memory.h"
#include "base/text.h"
#include "io/sort/stages.h"

/* Columns of a control card, counted from 0. */
enum { CONTINUATION_COLUMN = 71, RESUMING_COLUMN = 15, CARD_COLUMNS = 80, CONTROL_TEXT_LIMIT = 1 << 20 };

/* Operands that reach column 71 go on in column 16 of the next card, if column 72 says so. Returns whether they do. */
static bool add_card(struct text *text, const struct record *card, bool is_continuation)
{
    bool is_card = card->length <= CARD_COLUMNS;
    bool continues = is_card && card->length > CONTINUATION_COLUMN &&
                     card->bytes[CONTINUATION_COLUMN] != EBCDIC_BLANK &&
                     card->bytes[CONTINUATION_COLUMN - 1] != EBCDIC_BLANK && card->bytes[0] != to_ebcdic('*');
    uint32_t column = 0, end = is_card ? MINIMUM(card->length, CONTINUATION_COLUMN) : card->length;
    while (is_continuation && column < MINIMUM(end, RESUMING_COLUMN) && card->bytes[column] == EBCDIC_BLANK)
        column++;
    for (; column < end; column++)
        text_add_utf8(text, card->bytes[column] ? latin1_from_ebcdic[card->bytes[column]] : ' ');
    if (!continues)
        text_add_byte(text, '\n');
    return continues;
}

bool sort_read_control(struct sort *sort, const struct dd *dd, struct problem *problem)
{
    struct open_request request = sort_request(sort, dd, ACCESS_INPUT);
    struct text text = { 0 };
    struct record card;
    request.characters = true;
    enum io_status status = data_set_open(&request, &sort->input, problem);
    for (bool continued = false;
         status == IO_OK && (status = data_set_read(sort->input, NULL, &card, problem)) == IO_OK;) {
        continued = add_card(&text, &card, continued);
        if (text.length > CONTROL_TEXT_LIMIT)
            status = IO_PROBLEM(IO_FAILED, problem, "%s is too long to be control statements", dd_data_set_name(dd));
    }
    bool sound = status == IO_END && sort_close(&sort->input, problem) &&
                 sort_control_parse(&sort->control, text_string(&text), problem);
    text_release(&text);
    return sound;
}

/* The control cards that tell a utility what to do. */
#pragma once

#include "batch/job/running.h"

/* Each without its sequence field and trailing blanks, in UTF-8. No DD means no cards. */
typedef VECTOR(char *) control_cards;
bool read_control_cards(struct running_step *step, const char *ddname, control_cards *cards, struct problem *problem);

/* Control cards in the assembler's form: an optional label, a verb, operands, a comment. A comma at the end of the
 * operands continues them on the next card, and an asterisk in column 1 makes a card a comment. */
struct control_statement {
    const char *verb, *operands; /* in capitals outside quotes; a card of operands alone has an empty verb */
};
typedef VECTOR(struct control_statement) control_statements;
struct control_statement control_statement_of(struct arena *arena, char *card); /* of one card */
bool read_control_statements(struct running_step *step, const char *ddname, control_statements *statements,
                             struct problem *problem);

/* TRANSIENT files. Input takes the messages of the queue that the file's title names. Output goes to the queue that
 * each KEYFROM names. No message comes from a terminal, so KEYTO receives blanks. */
#include <string.h>

#include "base/codepage.h"
#include "base/memory.h"
#include "base/names.h"
#include "library/file/oncodes.h"
#include "library/program/runtime.h"
#include "library/record/statement.h"
#include "task/task.h"

static char *destination_of(const struct statement *statement, char name[QUEUE_NAME_SIZE])
{
    const struct source_key *key = &statement->source_key;
    ebcdic_to_string(name, QUEUE_NAME_SIZE, key->characters, MINIMUM(key->length, TERMINAL_NAME_LENGTH));
    return capitalize(name);
}

bool check_destination(struct statement *statement)
{
    char name[QUEUE_NAME_SIZE];
    return destination_of(statement, name)[0] ||
           mishap_set(&statement->mishap, CONDITION_ERROR, ONCODE_BAD_TERMINAL_NAME, "KEYFROM must name a queue");
}

bool send_message(struct statement *statement, const struct record *record)
{
    char name[QUEUE_NAME_SIZE];
    if (!check_destination(statement))
        return false;
    return task_send_message(destination_of(statement, name), record->bytes, record->length) ||
           mishap_set(&statement->mishap, CONDITION_TRANSMIT, ONCODE_OUTPUT_FAILED, "the message queues are full");
}

/* After PENDING, the READ waits without raising it again. */
void receive_message(struct statement *statement, struct record *record)
{
    static const uint8_t no_terminal[TERMINAL_NAME_LENGTH] = "\x40\x40\x40\x40\x40\x40\x40\x40";
    static struct text message;
    struct fcb *fcb = statement->fcb;
    uint32_t value = fcb->file.value, serial = fcb->serial;
    text_cut(&message, 0);
    if (!task_receive_message(fcb->records.queue, false, &message)) {
        mishap_raise(&(struct mishap){ ONCODE_QUEUE_EMPTY, CONDITION_PENDING, { "" } }, value, fcb->file.name, NULL, 0);
        if (fcb_find(value) != fcb || fcb->serial != serial)
            raise_error(ONCODE_STATEMENT_CONFLICTS, "the PENDING on-unit closed the file that was being read");
        text_cut(&message, 0);
        task_receive_message(fcb->records.queue, true, &message);
    }
    *record = (struct record){ .bytes = (const uint8_t *)text_string(&message),
                               .length = (uint32_t)message.length,
                               .key = { .bytes = no_terminal, .length = TERMINAL_NAME_LENGTH } };
}

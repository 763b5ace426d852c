/* A record-oriented statement in progress. statement.c takes it through its stages, which the other files hold. */
#pragma once

#include "library/abi/entries.h"
#include "library/file/fcb.h"

enum { LENGTH_PREFIX = 2 }; /* of a VARYING string */

enum verb { VERB_READ, VERB_WRITE, VERB_REWRITE, VERB_DELETE, VERB_LOCATE, VERB_UNLOCK };

struct statement {
    enum verb verb;
    struct fcb *fcb;
    unsigned options;  /* enum record_option */
    uint32_t length;   /* of the variable; or the count of IGNORE */
    uint8_t *variable; /* or the pointer of SET */
    uint8_t *keyto;
    uint32_t keyto_length;
    uint32_t event;

    bool has_key;
    struct key key;
    bool transmitted;
    bool took_lock;               /* rather than found it held by this task */
    struct source_key source_key; /* also ONKEY */
    struct mishap mishap;
    struct mishap sequel; /* RECORD, for a record that has raised TRANSMIT too */
};

/* The statement is large and this is the path of every record, so only what is always read is set. */
static inline void statement_begin(struct statement *statement, enum verb verb, struct fcb *fcb, unsigned options)
{
    statement->verb = verb;
    statement->fcb = fcb;
    statement->options = options;
    statement->has_key = options & (RECORD_KEY | RECORD_KEYFROM);
    statement->transmitted = statement->took_lock = false;
    statement->source_key.length = 0;
    statement->mishap.oncode = statement->sequel.oncode = 0;
}

void statement_raise_mishap(const struct statement *statement); /* if it has one */

/* forms.c */

/* Raises ERROR unless the statement and its options suit the file. */
void check_form(const struct statement *statement);

/* keys.c */

void source_key_set(struct source_key *key, const uint8_t *characters, uint32_t length);

/* Makes `key` of `source_key`. False, with a mishap, if that is no key. */
bool interpret_key(struct statement *statement);

void assign_keyto(struct statement *statement, const struct key *key);

/* transmit.c */

/* Does what the statement says, moving the data too. It raises no condition of the statement's: that is left in the
 * mishap. */
void transmit(struct statement *statement);

/* write.c */

/* Writes the record of the last LOCATE, for a file that has been entered. False, with a mishap, if it is not written.
 * With `at_any_cost`, an embedded key that differs is replaced. */
bool write_located_record(struct statement *statement, bool at_any_cost);

/* record_file.c */

/* The same for a file that has not been entered, and raises the condition. False if the record is still to be written,
 * or the on-unit has closed the file. */
bool settle_located_record(struct fcb *fcb);

/* exclusive.c */

void lock_record(struct statement *statement);
void settle_record_lock(const struct statement *statement); /* once the statement is complete */
void enqueue_record_locks(const struct fcb *fcb);           /* those that this task took before it had subtasks */
void release_record_locks(struct fcb *fcb);
bool others_hold_record_locks(const struct fcb *fcb);

/* events.c */

/* Raises ERROR if the operations that are incomplete on the file forbid another; else brings them up to date. */
void admit_after_events(const struct statement *statement);
void start_with_event(struct statement *statement);
void end_events_of(struct fcb *fcb);

/* transient.c */

void receive_message(struct statement *statement, struct record *record); /* may raise PENDING */

/* Each is false with a mishap. */
bool check_destination(struct statement *statement);
bool send_message(struct statement *statement, const struct record *record);

/* READ, WRITE, REWRITE, DELETE, LOCATE and UNLOCK, from their arguments to their conditions. */
#include "library/record/statement.h"

#include "base/memory.h"
#include "library/file/open.h"
#include "library/file/transmission.h"
#include "library/program/runtime.h"
#include "task/task.h"

enum { POINTER_SIZE = 4 };

/* As entries_record.h describes them. */
enum {
    ARGUMENT_FILE,
    ARGUMENT_OPTIONS,
    ARGUMENT_VARIABLE,
    ARGUMENT_LENGTH,
    ARGUMENT_KEY,
    ARGUMENT_KEY_LENGTH,
    ARGUMENT_EVENT
};

/* For the reports of stress testing. */
static const char *const actions[] = {
    [VERB_READ] = "reads",
    [VERB_WRITE] = "writes",
    [VERB_REWRITE] = "rewrites a record of",
    [VERB_DELETE] = "deletes a record of",
    [VERB_LOCATE] = "locates a record of",
    [VERB_UNLOCK] = "unlocks a record of",
};

static const unsigned implied_attributes[] = {
    [VERB_READ] = FILE_RECORD | FILE_INPUT,
    [VERB_WRITE] = FILE_RECORD | FILE_OUTPUT,
    [VERB_REWRITE] = FILE_RECORD | FILE_UPDATE,
    [VERB_DELETE] = FILE_RECORD | FILE_UPDATE,
    [VERB_LOCATE] = FILE_RECORD | FILE_OUTPUT | FILE_BUFFERED,
    [VERB_UNLOCK] = FILE_RECORD | FILE_DIRECT | FILE_UPDATE | FILE_EXCLUSIVE,
};

/* Every address is checked here, before anything is locked or changed. */
static void take_arguments(struct statement *statement, const uint32_t *argument)
{
    unsigned options = statement->options;
    uint32_t address = argument[ARGUMENT_VARIABLE], length = statement->length = argument[ARGUMENT_LENGTH];
    uint32_t size = length + (options & RECORD_VARYING ? LENGTH_PREFIX : 0);
    if (size < length)
        guest_fault(address, false);
    if (options & RECORD_SET)
        statement->variable = guest_writable(address, POINTER_SIZE);
    else if (options & RECORD_INTO)
        statement->variable = guest_writable(address, size);
    else if (options & RECORD_FROM)
        statement->variable = (uint8_t *)guest_readable(address, size);
    if (statement->has_key)
        source_key_set(&statement->source_key, guest_readable(argument[ARGUMENT_KEY], argument[ARGUMENT_KEY_LENGTH]),
                       argument[ARGUMENT_KEY_LENGTH]);
    if (options & RECORD_KEYTO) {
        statement->keyto_length = MINIMUM(argument[ARGUMENT_KEY_LENGTH], STRING_LENGTH_LIMIT);
        statement->keyto = guest_writable(
            argument[ARGUMENT_KEY], statement->keyto_length + (options & RECORD_KEYTO_VARYING ? LENGTH_PREFIX : 0));
    }
    statement->event = argument[ARGUMENT_EVENT];
}

void statement_raise_mishap(const struct statement *statement)
{
    if (!statement->mishap.oncode)
        return;
    const struct source_key *key = &statement->source_key;
    uint32_t value = statement->fcb->file.value;
    transmission_raise(statement->fcb, &statement->mishap, key->characters, key->length);
    const struct fcb *fcb = statement->sequel.oncode ? fcb_find(value) : NULL; /* the on-unit may have closed it */
    if (fcb)
        transmission_raise(fcb, &statement->sequel, key->characters, key->length);
}

static uint32_t execute(enum verb verb, const uint32_t *argument)
{
    struct statement statement;
    struct fcb *fcb = open_implicitly(argument[ARGUMENT_FILE], implied_attributes[verb]);
    /* In a KSDS, the KEY condition of a LOCATE comes now, and does not cost this statement its own record. */
    if (fcb->records.located && fcb->records.organization == ORGANIZATION_KSDS && !settle_located_record(fcb))
        return 0;
    statement_begin(&statement, verb, fcb, argument[ARGUMENT_OPTIONS]);
    task_use_file(actions[verb], fcb->file.name);
    check_form(&statement);
    take_arguments(&statement, argument);
    admit_after_events(&statement);
    bool sound = !statement.has_key || interpret_key(&statement);
    bool locks = sound && statement.has_key && fcb->file.attributes & FILE_EXCLUSIVE;
    if (locks)
        lock_record(&statement);
    if (statement.options & RECORD_EVENT) {
        start_with_event(&statement);
        return 0;
    }
    if (sound)
        transmit(&statement);
    if (locks)
        settle_record_lock(&statement);
    statement_raise_mishap(&statement);
    return statement.transmitted;
}

uint32_t entry_read(const uint32_t *argument)
{
    return execute(VERB_READ, argument);
}

uint32_t entry_write(const uint32_t *argument)
{
    return execute(VERB_WRITE, argument);
}

uint32_t entry_rewrite(const uint32_t *argument)
{
    return execute(VERB_REWRITE, argument);
}

uint32_t entry_delete(const uint32_t *argument)
{
    return execute(VERB_DELETE, argument);
}

uint32_t entry_locate(const uint32_t *argument)
{
    return execute(VERB_LOCATE, argument);
}

uint32_t entry_unlock(const uint32_t *argument)
{
    return execute(VERB_UNLOCK, argument);
}

uint32_t entry_samekey(const uint32_t *argument)
{
    const struct fcb *fcb = fcb_find(argument[ARGUMENT_FILE]);
    return fcb && fcb->file.is_open && fcb->records.same_key;
}

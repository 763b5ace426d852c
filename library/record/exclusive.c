/* The record locks of EXCLUSIVE files. Each is an ENQ on the data set and the key, so it binds tasks that open the data
 * set separately, deadlock detection sees it, and the end of a task releases it. Until the first attach nobody can
 * compete, and locks are only noted. */
#include <stdio.h>
#include <string.h>

#include "base/big_endian.h"
#include "base/codepage.h"
#include "base/map.h"
#include "base/memory.h"
#include "base/vector.h"
#include "library/file/oncodes.h"
#include "library/program/runtime.h"
#include "library/record/statement.h"
#include "shm/shm.h"
#include "task/task.h"

/* A name is the identity of the data set, then a record number or a recorded key. */
enum { NAME_KEY = 8, NAME_LIMIT = NAME_KEY + KEY_LENGTH_LIMIT };

struct lock {
    bool held, enqueued;
    uint32_t file; /* the serial number of the one that holds it */
    uint32_t length;
    uint8_t name[];
};

/* The records that this task has locked, and some that it has released since. */
static struct locks {
    struct arena arena;
    struct map by_name;
    VECTOR(struct lock *) all;
    size_t held;
} locks;

/* Several regions may lead to one recorded key, so only the key counts. */
static uint32_t name_of(const struct statement *statement, uint8_t name[NAME_LIMIT])
{
    const struct key *key = &statement->key;
    uint32_t length = statement->fcb->records.key_length;
    store64(name, statement->fcb->records.identity);
    if (length == 0) {
        store32(name + NAME_KEY, key->number);
        return NAME_KEY + sizeof key->number;
    }
    memset(name + NAME_KEY, EBCDIC_BLANK, length);
    memcpy(name + NAME_KEY, key->bytes, MINIMUM(key->length, length));
    return NAME_KEY + length;
}

static void enqueue_or_dequeue(const struct fcb *fcb, const uint8_t *name, uint32_t length, bool enqueuing)
{
    char what[sizeof fcb->file.name + 2 * KEY_LENGTH_LIMIT + 32], key[2 * KEY_LENGTH_LIMIT + 1];
    if (fcb->records.key_length)
        snprintf(what, sizeof what, "record '%s' of file %s",
                 ebcdic_to_string(key, sizeof key, name + NAME_KEY, length - NAME_KEY), fcb->file.name);
    else
        snprintf(what, sizeof what, "record %u of file %s", load32(name + NAME_KEY), fcb->file.name);
    struct resource resource = { SCOPE_LIBRARY, "RECORD", name, length, what };
    if (enqueuing)
        task_enq(&resource, ENQ_EXCLUSIVE);
    else
        task_deq(&resource);
}

static struct lock *lock_named(const uint8_t *name, uint32_t length)
{
    struct lock *lock = map_get_bytes(&locks.by_name, name, length);
    if (!lock) {
        lock = arena_allocate(&locks.arena, sizeof *lock + length);
        lock->length = length;
        map_put_bytes(&locks.arena, &locks.by_name, memcpy(lock->name, name, length), length, lock);
        VECTOR_PUSH(&locks.arena, &locks.all, lock);
    }
    return lock;
}

static void note_held(struct fcb *fcb, const uint8_t *name, uint32_t length)
{
    struct lock *lock = lock_named(name, length);
    lock->held = true;
    lock->enqueued = shm_is_multitasking();
    lock->file = fcb->serial;
    locks.held++;
    fcb->locks_of_task[task_number()]++;
}

static void release(struct fcb *fcb, struct lock *lock)
{
    lock->held = false;
    locks.held--;
    fcb->locks_of_task[task_number()]--;
    if (lock->enqueued)
        enqueue_or_dequeue(fcb, lock->name, lock->length, false);
}

/* A map cannot drop a name, so once most of its locks have been released, it is made again of the rest. */
static void forget_released_locks(void)
{
    enum { KEPT_FOR_REUSE = 256 };
    if (locks.all.count <= 2 * locks.held + KEPT_FOR_REUSE)
        return;
    struct locks earlier = locks;
    locks = (struct locks){ .held = earlier.held };
    VECTOR_EACH (lock, &earlier.all)
        if ((*lock)->held)
            *lock_named((*lock)->name, (*lock)->length) = **lock;
    arena_release(&earlier.arena);
}

static bool is_held_in(const struct lock *lock, const struct fcb *fcb)
{
    return lock && lock->held && lock->file == fcb->serial;
}

/* Every statement waits for the record, READ NOLOCK too. */
void lock_record(struct statement *statement)
{
    uint8_t name[NAME_LIMIT];
    uint32_t length = name_of(statement, name);
    const struct lock *lock = map_get_bytes(&locks.by_name, name, length);
    if (statement->verb == VERB_UNLOCK || is_held_in(lock, statement->fcb))
        return;
    if (lock && lock->held)
        raise_error(ONCODE_LOCKED_BY_OTHER_FILE,
                    "file %s asks for a record that the task has locked through another file",
                    statement->fcb->file.name);
    if (shm_is_multitasking())
        enqueue_or_dequeue(statement->fcb, name, length, true);
    note_held(statement->fcb, name, length);
    statement->took_lock = true;
}

/* READ keeps the lock of a record that it has read. REWRITE, DELETE and UNLOCK give it up. */
void settle_record_lock(const struct statement *statement)
{
    uint8_t name[NAME_LIMIT];
    struct lock *lock = map_get_bytes(&locks.by_name, name, name_of(statement, name));
    bool keeps = statement->verb == VERB_READ && statement->transmitted && !(statement->options & RECORD_NOLOCK);
    bool leaves_as_found = statement->verb == VERB_READ || statement->verb == VERB_WRITE;
    if (is_held_in(lock, statement->fcb) && !keeps && (statement->took_lock || !leaves_as_found))
        release(statement->fcb, lock);
    forget_released_locks();
}

void enqueue_record_locks(const struct fcb *fcb)
{
    VECTOR_EACH (lock, &locks.all) {
        if (is_held_in(*lock, fcb) && !(*lock)->enqueued) {
            enqueue_or_dequeue(fcb, (*lock)->name, (*lock)->length, true);
            (*lock)->enqueued = true;
        }
    }
}

void release_record_locks(struct fcb *fcb)
{
    VECTOR_EACH (lock, &locks.all)
        if (is_held_in(*lock, fcb))
            release(fcb, *lock);
    forget_released_locks();
}

bool others_hold_record_locks(const struct fcb *fcb)
{
    for (unsigned task = MAJOR_TASK; fcb->file.attributes & FILE_EXCLUSIVE && task <= TASK_NUMBER_LIMIT; task++)
        if (task != task_number() && fcb->locks_of_task[task] > 0)
            return true;
    return false;
}

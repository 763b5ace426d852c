/* The requests of data_set.h, for every keyed organization. */
#include "io/keyed/keyed.h"

#include <string.h>

#include "base/big_endian.h"
#include "base/codepage.h"
#include "base/memory.h"
#include "io/housekeeping.h"

/* ---- For the organizations ---- */

enum io_status request_seek(const struct request *request, const struct index_key *key, enum seek seek,
                            struct place *found)
{
    return index_seek(&request->view->index, key, seek, found, request->problem);
}

void recorded_key(const struct keyed *keyed, const struct key *key, unsigned index, struct index_key *recorded)
{
    uint32_t length = keyed->set.dcb.key_length;
    index_key_set(recorded, index, key->bytes, MINIMUM(key->length, length));
    memset(recorded->bytes + recorded->length, EBCDIC_BLANK, length - recorded->length);
    recorded->length = length;
}

void wanted_key(const struct keyed *keyed, const struct key *key, struct index_key *wanted)
{
    recorded_key(keyed, key, keyed->index, wanted);
    if (key->generic)
        wanted->length = MINIMUM(key->length, wanted->length);
}

void number_key(uint32_t number, struct index_key *key)
{
    key->number = PRIME_INDEX;
    key->length = NUMBER_SIZE;
    store32(key->bytes, number);
}

enum io_status request_visible(const struct request *request, const struct place *place)
{
    const struct dcb *dcb = &request->keyed->set.dcb;
    struct log_entry entry;
    if (!dcb->delete_option || dcb->organization != ORGANIZATION_INDEXED)
        return IO_OK;
    enum io_status status = log_fetch(&request->view->log, place->location, &entry, request->problem);
    return status == IO_OK && entry.data_length > 0 && entry.data[0] == DUMMY_MARK ? IO_NOT_FOUND : status;
}

/* ---- Reading ---- */

static bool enter(struct request *request, struct data_set *set, bool changing, struct problem *problem)
{
    struct keyed *keyed = (struct keyed *)set;
    *request = (struct request){ keyed, store_enter(&keyed->store, changing, problem), problem };
    return request->view != NULL;
}

static enum io_status leave(const struct request *request, enum io_status status)
{
    return store_leave(&request->keyed->store, status);
}

enum io_status next_in_index(const struct request *request, struct place *found)
{
    const struct keyed *keyed = request->keyed;
    enum seek seek = keyed->set.backwards ? SEEK_BEFORE : SEEK_AFTER;
    enum io_status status;
    index_key_set(&found->key, keyed->index, keyed->position.bytes, keyed->positioned ? keyed->position.length : 0);
    do {
        status = request_seek(request, &found->key, found->key.length || seek == SEEK_AFTER ? seek : SEEK_LAST, found);
        if (status != IO_OK)
            return status == IO_NOT_FOUND ? IO_END : status;
        status = request_visible(request, found);
    } while (status == IO_NOT_FOUND);
    return status;
}

static enum io_status locate(const struct request *request, const struct key *key, struct place *found)
{
    const struct addressing *addressing = request->keyed->addressing;
    if (key)
        return addressing->find(request, key, found);
    return addressing->next ? addressing->next(request, found) : next_in_index(request, found);
}

/* Copies the record at a place into `data`, and gives its prime key. */
static enum io_status fetch(const struct request *request, const struct place *place, struct index_key *prime,
                            uint32_t *length)
{
    struct keyed *keyed = request->keyed;
    struct log_entry entry;
    if (!place->location) {
        *length = keyed->set.record_room;
        memset(keyed->data, 0, *length);
        keyed->data[0] = DUMMY_MARK;
        index_key_set(prime, PRIME_INDEX, place->key.bytes, place->key.length);
        return IO_OK;
    }
    enum io_status status = log_fetch(&request->view->log, place->location, &entry, request->problem);
    if (status != IO_OK)
        return status;
    if (entry.data_length < keyed->prefix_length || entry.data_length > keyed->prefix_length + keyed->set.record_room)
        return host_file_damage(&keyed->store.file, LOG_START + location_offset(place->location), request->problem,
                                "a record does not have a length that the header allows");
    *length = entry.data_length - keyed->prefix_length;
    memcpy(keyed->data, entry.data, entry.data_length);
    index_key_set(prime, PRIME_INDEX, entry.key, entry.key_length);
    return IO_OK;
}

static enum io_status find_same_key(const struct request *request, bool *same)
{
    struct place next;
    enum io_status status = next_with_same_key(request, &next);
    *same = status == IO_OK;
    return status == IO_NOT_FOUND ? IO_OK : status;
}

static enum io_status take(const struct request *request, const struct place *place, struct record *record)
{
    struct keyed *keyed = request->keyed;
    enum io_status status = fetch(request, place, &keyed->current, &record->length);
    /* Sequential access can go on beyond a damaged record. */
    const struct index_key *position = keyed->index == place->key.number ? &place->key : &keyed->current;
    index_key_set(&keyed->position, keyed->index, position->bytes, position->length);
    keyed->positioned = true;
    if (status != IO_OK)
        return status;
    keyed->has_current = true;
    record->bytes = keyed->data + keyed->prefix_length;
    record->key.bytes = keyed->prefix_length ? keyed->data : keyed->position.bytes;
    record->key.length = keyed->set.dcb.key_length;
    record->key.number = keyed->base->numbered ? load32(keyed->current.bytes) : 0;
    return keyed->addressing == &through_path ? find_same_key(request, &record->same_key) : IO_OK;
}

/* After a key that is not found, sequential access goes on from where that key would be. An address that is no record's
 * has no such place, and a REGIONAL file with keys has no sequential access. */
static void position_at_key(struct keyed *keyed, const struct key *key)
{
    keyed->lost = keyed->addressing == &entry_sequenced;
    if (keyed->addressing == &relative_record)
        number_key(key->number, &keyed->position);
    else if (!keyed->addressing->numbered)
        wanted_key(keyed, key, &keyed->position);
    else
        return;
    keyed->positioned = true;
}

static enum io_status read_record(struct data_set *set, const struct key *key, struct record *record,
                                  struct problem *problem)
{
    struct request request;
    struct keyed *keyed = (struct keyed *)set;
    struct place place;
    keyed->has_current = false;
    if (!key && keyed->lost)
        return IO_NO_POSITION;
    if (!enter(&request, set, false, problem))
        return IO_FAILED;
    enum io_status status = locate(&request, key, &place);
    keyed->lost = key && status != IO_OK && organization_is_vsam(set->dcb.organization);
    if (key && status == IO_NOT_FOUND)
        position_at_key(keyed, key);
    return leave(&request, status == IO_OK ? take(&request, &place, record) : status);
}

/* The read itself will meet, and report, whatever goes wrong here. */
static void start_read(struct data_set *set, const struct key *key)
{
    struct request request;
    struct place place;
    struct problem ignored;
    if (set->access == ACCESS_OUTPUT || (set->direct && !key) || !enter(&request, set, false, &ignored))
        return;
    enum io_status status = locate(&request, key, &place);
    if (status == IO_OK && place.location)
        log_prefetch(&request.view->log, place.location);
    leave(&request, status);
}

static bool is_ready(struct data_set *set)
{
    struct request request;
    struct problem ignored;
    if (!enter(&request, set, false, &ignored))
        return true;
    bool ready = log_is_ready(&request.view->log);
    leave(&request, IO_OK);
    return ready;
}

/* ---- Changing ---- */

/* Stores a record behind whatever recorded key is at the start of `data`. */
static enum io_status put(const struct request *request, const struct index_key *slot, const struct record *record)
{
    struct keyed *keyed = request->keyed;
    const struct data_set *set = &keyed->set;
    bool pads = set->fixed_length && record->length != set->room_less_key;
    uint32_t length = pads ? set->record_room : record->length;
    uint8_t *data = keyed->data + keyed->prefix_length;
    memmove(data, record->bytes, record->length);
    memset(data + record->length, EBCDIC_BLANK, length - record->length);
    return view_put(request->view, slot, keyed->data, keyed->prefix_length + length, request->problem);
}

static bool holds_keys(const struct keyed *keyed, const struct record *record)
{
    const struct header *header = &keyed->store.header;
    return (!header->keyloc || header->keyloc - 1 + header->dcb.key_length <= record->length) &&
           (!keyed->set.key_is_embedded || keyed->set.key_offset + keyed->set.dcb.key_length <= record->length);
}

static enum io_status write_record(struct data_set *set, const struct key *key, struct record *record,
                                   struct problem *problem)
{
    struct keyed *keyed = (struct keyed *)set;
    struct request request;
    struct index_key slot, recorded;
    if (!holds_keys(keyed, record))
        return IO_TOO_SHORT;
    if (!enter(&request, set, true, problem))
        return IO_FAILED;
    enum io_status status = keyed->base->allot(&request, keyed->base == keyed->addressing ? key : NULL, record, &slot);
    if (status == IO_OK && keyed->prefix_length) {
        recorded_key(keyed, key, PRIME_INDEX, &recorded);
        memcpy(keyed->data, recorded.bytes, recorded.length);
    }
    if (status == IO_OK)
        status = put(&request, &slot, record);
    if (status == IO_OK && keyed->base->numbered)
        record->key.number = load32(slot.bytes);
    if (status == IO_OK && keyed->addressing == &relative_record) {
        keyed->position = slot;
        keyed->positioned = true;
    }
    return leave(&request, status);
}

static enum io_status admits(struct data_set *set, const struct key *key, struct problem *problem)
{
    struct request request;
    struct index_key slot;
    if (!enter(&request, set, false, problem))
        return IO_FAILED;
    return leave(&request, request.keyed->base->allot(&request, key, NULL, &slot));
}

/* Fetches the record that a rewrite or delete is about. Through a path, several may have the key, and the one that was
 * read last is meant. */
static enum io_status fetch_target(const struct request *request, const struct key *key, struct index_key *prime,
                                   uint32_t *length)
{
    struct keyed *keyed = request->keyed;
    struct place place;
    if (key && keyed->addressing == &through_path && keyed->has_current) {
        recorded_key(keyed, key, keyed->index, &place.key);
        if (memcmp(place.key.bytes, keyed->position.bytes, place.key.length) == 0)
            key = NULL;
    }
    if (!key && !keyed->has_current)
        return IO_NO_CURRENT_RECORD;
    struct key region = { .number = load32(keyed->current.bytes) };
    if (!key && keyed->addressing == &regional_1)
        key = &region;
    enum io_status status = key ? keyed->addressing->find(request, key, &place)
                                : request_seek(request, &keyed->current, SEEK_EQUAL, &place);
    return status == IO_OK ? fetch(request, &place, prime, length) : status;
}

static bool same_bytes(const struct keyed *keyed, const struct record *record, uint32_t offset, uint32_t length)
{
    return memcmp(keyed->data + offset, record->bytes + offset, length) == 0;
}

/* `data` holds the record as it is. */
static enum io_status check_replacement(const struct keyed *keyed, const struct record *record, uint32_t length)
{
    const struct header *header = &keyed->store.header;
    if (!holds_keys(keyed, record))
        return IO_TOO_SHORT;
    if (keyed->base == &entry_sequenced && record->length != length && !keyed->set.fixed_length)
        return IO_LENGTH_CHANGED;
    if ((header->keyloc && !same_bytes(keyed, record, header->keyloc - 1, header->dcb.key_length)) ||
        (keyed->set.key_is_embedded && !same_bytes(keyed, record, keyed->set.key_offset, keyed->set.dcb.key_length)))
        return IO_KEY_CHANGED;
    return IO_OK;
}

static enum io_status rewrite_record(struct data_set *set, const struct key *key, const struct record *record,
                                     struct problem *problem)
{
    static uint8_t own_copy[RECORD_LENGTH_LIMIT];
    struct request request;
    struct index_key prime;
    uint32_t length = 0;
    /* The caller may have changed the record where a read left it. */
    struct record replacement = { .bytes = memcpy(own_copy, record->bytes, record->length), .length = record->length };
    if (!enter(&request, set, true, problem))
        return IO_FAILED;
    enum io_status status = fetch_target(&request, key, &prime, &length);
    if (status == IO_OK)
        status = check_replacement(request.keyed, &replacement, length);
    if (status == IO_OK && record->length < length && request.keyed->base->vacate)
        request.keyed->base->vacate(request.keyed, &prime);
    return leave(&request, status == IO_OK ? put(&request, &prime, &replacement) : status);
}

static enum io_status delete_record(struct data_set *set, const struct key *key, struct problem *problem)
{
    struct keyed *keyed = (struct keyed *)set;
    struct request request;
    struct index_key prime;
    uint32_t length;
    if (keyed->base == &entry_sequenced)
        return IO_PROBLEM(IO_UNSUITABLE, problem, "the records of an ESDS cannot be deleted");
    if (!enter(&request, set, true, problem))
        return IO_FAILED;
    enum io_status status = fetch_target(&request, key, &prime, &length);
    if (status == IO_OK && keyed->base->vacate)
        keyed->base->vacate(keyed, &prime);
    if (status == IO_OK)
        status = view_remove(request.view, &prime, problem);
    if (status == IO_OK && prime.length == keyed->current.length &&
        memcmp(prime.bytes, keyed->current.bytes, prime.length) == 0)
        keyed->has_current = false;
    return leave(&request, status);
}

/* ---- The rest ---- */

/* Whatever goes wrong here, the first request will meet and report. */
static bool awaits_loading(struct data_set *set)
{
    struct request request;
    struct problem ignored;
    if (!organization_is_vsam(set->dcb.organization) || !enter(&request, set, false, &ignored))
        return false;
    bool awaits = store_was_never_loaded(&request.keyed->store, request.view);
    leave(&request, IO_OK);
    return awaits;
}

static enum io_status verify(struct data_set *set, struct problem *problem)
{
    struct request request;
    struct log_entry entry;
    log_location location = 0;
    if (!enter(&request, set, false, problem))
        return IO_FAILED;
    enum io_status status = IO_OK;
    for (uint64_t at = 0; status == IO_OK && at < log_end(&request.view->log); at += location_size(location))
        status = log_fetch_at(&request.view->log, at, &entry, &location, problem);
    return leave(&request, status);
}

static enum io_status checkpoint(struct data_set *set, struct data_set_position *position, struct problem *problem)
{
    struct keyed *keyed = (struct keyed *)set;
    position->key_length = keyed->positioned ? keyed->position.length : 0;
    memcpy(position->key, keyed->position.bytes, position->key_length);
    position->current_key_length = keyed->has_current ? keyed->current.length : 0;
    keyed->store.file.checkpointed = true;
    return store_checkpoint(&keyed->store, position, problem);
}

static enum io_status close_keyed(struct data_set *set, bool abandoning, struct problem *problem)
{
    struct keyed *keyed = (struct keyed *)set;
    enum io_status status = store_close(&keyed->store, abandoning, problem);
    fullness_forget(&keyed->fullness);
    if (keyed->created)
        data_set_remove(keyed->store.file.path, problem);
    return status;
}

const struct access_method keyed_method = {
    .awaits_loading = awaits_loading,
    .read = read_record,
    .write = write_record,
    .admits = admits,
    .rewrite = rewrite_record,
    .delete = delete_record,
    .start = start_read,
    .is_ready = is_ready,
    .checkpoint = checkpoint,
    .verify = verify,
    .close = close_keyed,
};

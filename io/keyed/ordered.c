/* Records in the order of their keys: INDEXED, the VSAM KSDS, and a path through an alternate index. */
#include <string.h>

#include "base/memory.h"
#include "io/keyed/keyed.h"

/* The first record whose key in the index starts with the wanted bytes. */
static enum io_status find_by_key(const struct request *request, const struct key *key, struct place *found)
{
    struct index_key wanted;
    wanted_key(request->keyed, key, &wanted);
    bool is_whole = wanted.number == PRIME_INDEX && wanted.length == request->keyed->set.dcb.key_length;
    enum io_status status = request_seek(request, &wanted, is_whole ? SEEK_EQUAL : SEEK_AT_OR_AFTER, found);
    while (status == IO_OK && memcmp(found->key.bytes, wanted.bytes, wanted.length) == 0) {
        status = request_visible(request, found);
        if (status != IO_NOT_FOUND)
            return status;
        status = request_seek(request, &found->key, SEEK_AFTER, found);
    }
    return status == IO_OK ? IO_NOT_FOUND : status;
}

static enum io_status check_sequence(const struct request *request, const struct index_key *slot)
{
    struct place last;
    enum io_status status = request_seek(request, slot, SEEK_LAST, &last);
    if (status != IO_OK)
        return status == IO_NOT_FOUND ? IO_OK : status;
    int order = memcmp(slot->bytes, last.key.bytes, slot->length);
    return order > 0 ? IO_OK : order == 0 ? IO_DUPLICATE : IO_OUT_OF_SEQUENCE;
}

/* A record that is marked as deleted gives way to a new one. */
static enum io_status check_vacant(const struct request *request, const struct index_key *slot)
{
    struct place found;
    enum io_status status = request_seek(request, slot, SEEK_EQUAL, &found);
    if (status == IO_OK)
        status = request_visible(request, &found);
    return vacant_if_not_found(status);
}

static enum io_status allot_by_key(const struct request *request, const struct key *key, const struct record *record,
                                   struct index_key *slot)
{
    const struct keyed *keyed = request->keyed;
    const struct header *header = &keyed->store.header;
    if (header->keyloc && record)
        index_key_set(slot, PRIME_INDEX, record->bytes + header->keyloc - 1, header->dcb.key_length);
    else if (key)
        recorded_key(keyed, key, PRIME_INDEX, slot);
    else
        return IO_PROBLEM(IO_UNSUITABLE, request->problem, "the keys of %s are not in its records",
                          keyed->store.file.name);
    return is_loading(keyed) ? check_sequence(request, slot) : check_vacant(request, slot);
}

enum io_status next_with_same_key(const struct request *request, struct place *found)
{
    const struct keyed *keyed = request->keyed;
    uint32_t length = keyed->set.dcb.key_length;
    if (!keyed->positioned || keyed->position.length <= length)
        return IO_NOT_FOUND;
    enum io_status status = request_seek(request, &keyed->position, SEEK_AFTER, found);
    return status == IO_OK && memcmp(found->key.bytes, keyed->position.bytes, length) != 0 ? IO_NOT_FOUND : status;
}

/* Read backwards, the records that share an alternate key still come in their own order. */
static enum io_status next_through_path(const struct request *request, struct place *found)
{
    const struct keyed *keyed = request->keyed;
    uint32_t length = keyed->set.dcb.key_length;
    if (!keyed->set.backwards)
        return next_in_index(request, found);
    enum io_status status = next_with_same_key(request, found);
    if (status != IO_NOT_FOUND)
        return status;
    index_key_set(&found->key, keyed->index, keyed->position.bytes, MINIMUM(keyed->position.length, length));
    status = request_seek(request, &found->key, keyed->positioned ? SEEK_BEFORE : SEEK_LAST, found);
    found->key.length = length;
    return status == IO_OK          ? request_seek(request, &found->key, SEEK_AT_OR_AFTER, found)
           : status == IO_NOT_FOUND ? IO_END
                                    : status;
}

const struct addressing key_sequenced = { .find = find_by_key, .allot = allot_by_key };
const struct addressing through_path = { .find = find_by_key, .next = next_through_path };

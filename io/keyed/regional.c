/* REGIONAL(2) and (3): records with recorded keys, in regions. A prime key is the region and a place in it, and the
 * first alternate index is on the recorded key.
 *
 * A search, for a key or for space, starts at the region that the source key names. It goes on to the end of the data
 * set and round from its start, through LIMCT regions at most. A region of REGIONAL(2) holds one record, and one of
 * REGIONAL(3) as many as a track of a 3330. */
#include <string.h>

#include "base/big_endian.h"
#include "base/memory.h"
#include "io/keyed/keyed.h"

enum { SLOT_SIZE = NUMBER_SIZE + 1 };

static uint32_t search_length(const struct keyed *keyed)
{
    return keyed->set.dcb.limct ? MINIMUM(keyed->set.dcb.limct, region_count(keyed)) : region_count(keyed);
}

/* The first record with the recorded key, from a region on. */
static enum io_status find_from(const struct request *request, const struct key *key, uint32_t region,
                                struct place *found)
{
    struct index_key wanted;
    recorded_key(request->keyed, key, FIRST_ALTERNATE_INDEX, &wanted);
    uint32_t length = wanted.length;
    store32(wanted.bytes + length, region);
    wanted.length += NUMBER_SIZE;
    enum io_status status = request_seek(request, &wanted, SEEK_AT_OR_AFTER, found);
    return status == IO_OK && memcmp(found->key.bytes, wanted.bytes, length) != 0 ? IO_NOT_FOUND : status;
}

static enum io_status find_by_search(const struct request *request, const struct key *key, struct place *found)
{
    const struct keyed *keyed = request->keyed;
    uint32_t regions = region_count(keyed);
    if (key->number >= regions)
        return IO_OUT_OF_RANGE;
    enum io_status status = find_from(request, key, key->number, found);
    if (status == IO_NOT_FOUND)
        status = find_from(request, key, 0, found);
    if (status != IO_OK)
        return status;
    uint32_t distance = (load32(found->key.bytes + keyed->prefix_length) + regions - key->number) % regions;
    return distance < search_length(keyed) ? IO_OK : IO_NOT_FOUND;
}

static uint32_t space_for(const struct keyed *keyed, uint32_t key_and_data)
{
    if (keyed->set.dcb.organization == ORGANIZATION_REGIONAL_2)
        return TRACK_CAPACITY;
    return MINIMUM(KEYED_RECORD_OVERHEAD + key_and_data, TRACK_CAPACITY);
}

/* What is used of a region, and its first free place. */
static enum io_status survey_region(const struct request *request, uint32_t region, uint32_t *used,
                                    struct index_key *slot)
{
    struct place next;
    enum io_status status;
    uint8_t place = 0;
    *used = 0;
    number_key(region, &next.key);
    while ((status = request_seek(request, &next.key, SEEK_AFTER, &next)) == IO_OK &&
           load32(next.key.bytes) == region) {
        *used += space_for(request->keyed, location_size(next.location) - ENTRY_HEADER_SIZE - SLOT_SIZE);
        if (next.key.bytes[NUMBER_SIZE] == place)
            place++;
    }
    number_key(region, slot);
    slot->bytes[slot->length++] = place;
    return status == IO_NOT_FOUND ? IO_OK : status;
}

/* Sequential creation does not search: a full region is one that has been passed. */
static enum io_status allot_in_sequence(const struct request *request, uint32_t region, uint32_t space,
                                        struct index_key *slot)
{
    struct place last = { .key.number = PRIME_INDEX };
    enum io_status status = request_seek(request, &last.key, SEEK_LAST, &last);
    if (status == IO_OK && region < load32(last.key.bytes))
        return IO_OUT_OF_SEQUENCE;
    uint32_t used = 0;
    if (status == IO_OK || status == IO_NOT_FOUND)
        status = survey_region(request, region, &used, slot);
    if (status != IO_OK || used + space <= TRACK_CAPACITY)
        return status;
    return request->keyed->set.dcb.organization == ORGANIZATION_REGIONAL_2 ? IO_DUPLICATE : IO_OUT_OF_SEQUENCE;
}

/* What a file has learned holds until space is freed through another. */
static void check_fullness(struct keyed *keyed)
{
    uint64_t vacancies = sharing_guard(keyed->store.header.identity)->vacancies;
    if (keyed->vacancies != vacancies)
        fullness_forget(&keyed->fullness);
    keyed->vacancies = vacancies;
}

static void vacate(struct keyed *keyed, const struct index_key *slot)
{
    check_fullness(keyed);
    keyed->vacancies = ++sharing_guard(keyed->store.header.identity)->vacancies;
    if (keyed->fullness)
        fullness_note(&keyed->fullness, load32(slot->bytes), 0);
}

/* From one region up to another. Nothing is worth remembering until a search has grown long. */
static enum io_status find_space(const struct request *request, uint32_t first, uint32_t limit, uint32_t space,
                                 struct index_key *slot)
{
    enum { SHORT_SEARCH = 4 };
    struct fullness **fullness = &request->keyed->fullness;
    uint16_t most_used = (uint16_t)(TRACK_CAPACITY - space);
    for (uint32_t region = first; (region = fullness_next_with_space(*fullness, region, most_used)) < limit; region++) {
        uint32_t used;
        enum io_status status = survey_region(request, region, &used, slot);
        if (status != IO_OK || used <= most_used)
            return status;
        if (region - first >= SHORT_SEARCH || *fullness)
            fullness_note(fullness, region, (uint16_t)MINIMUM(used, TRACK_CAPACITY));
    }
    return IO_NO_SPACE;
}

static enum io_status allot_by_search(const struct request *request, const struct key *key, const struct record *record,
                                      struct index_key *slot)
{
    const struct keyed *keyed = request->keyed;
    const struct data_set *set = &keyed->set;
    if (!key)
        return IO_PROBLEM(IO_UNSUITABLE, request->problem, "a REGIONAL record needs a key and a region number");
    if (key->number >= region_count(keyed))
        return IO_OUT_OF_RANGE;
    uint32_t length = set->fixed_length ? set->record_room : record ? record->length : 0;
    uint32_t space = space_for(keyed, keyed->prefix_length + length);
    if (is_loading(keyed))
        return allot_in_sequence(request, key->number, space, slot);
    uint32_t regions = region_count(keyed), limit = key->number + search_length(keyed);
    check_fullness(request->keyed);
    enum io_status status = find_space(request, key->number, MINIMUM(limit, regions), space, slot);
    return status == IO_NO_SPACE && limit > regions ? find_space(request, 0, limit - regions, space, slot) : status;
}

const struct addressing regional_keyed = {
    .find = find_by_search, .allot = allot_by_search, .vacate = vacate, .numbered = true
};

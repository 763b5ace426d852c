/* Records that a number alone finds: the VSAM ESDS and RRDS, and REGIONAL(1). */
#include "base/big_endian.h"
#include "io/keyed/keyed.h"

static enum io_status find_number(const struct request *request, uint32_t number, struct place *found)
{
    number_key(number, &found->key);
    return request_seek(request, &found->key, SEEK_EQUAL, found);
}

/* One more than the highest number in use, or 0 if there is none. `last` is then its place. */
static enum io_status find_extent(const struct request *request, uint64_t *extent, struct place *last)
{
    last->key.number = PRIME_INDEX;
    enum io_status status = request_seek(request, &last->key, SEEK_LAST, last);
    *extent = status == IO_OK ? load32(last->key.bytes) + 1ULL : 0;
    return status == IO_NOT_FOUND ? IO_OK : status;
}

static enum io_status check_sequence(const struct request *request, uint32_t number)
{
    struct place last;
    uint64_t extent;
    enum io_status status = find_extent(request, &extent, &last);
    if (status != IO_OK || number >= extent)
        return status;
    return number + 1 == extent ? IO_DUPLICATE : IO_OUT_OF_SEQUENCE;
}

/* ---- ESDS: the relative byte address of a record is the length of all before it ---- */

static enum io_status find_address(const struct request *request, const struct key *key, struct place *found)
{
    return find_number(request, key->number, found);
}

static enum io_status allot_at_end(const struct request *request, const struct key *key, const struct record *record,
                                   struct index_key *slot)
{
    struct place last;
    uint64_t address;
    (void)key, (void)record;
    enum io_status status = find_extent(request, &address, &last);
    /* An empty record takes up one address, so that no two records have the same. */
    if (address > 0 && location_size(last.location) > ENTRY_HEADER_SIZE + NUMBER_SIZE)
        address += location_size(last.location) - ENTRY_HEADER_SIZE - NUMBER_SIZE - 1;
    number_key((uint32_t)address, slot);
    return status == IO_OK && address > UINT32_MAX ? IO_NO_SPACE : status;
}

const struct addressing entry_sequenced = { .find = find_address, .allot = allot_at_end, .numbered = true };

/* ---- RRDS: slots count from 1, and empty ones are passed over ---- */

static enum io_status find_slot(const struct request *request, const struct key *key, struct place *found)
{
    return key->number == 0 ? IO_OUT_OF_RANGE : find_number(request, key->number, found);
}

/* Without a key: the slot after the last one that was used, or for output, after all that are full. */
static enum io_status next_slot(const struct request *request, uint64_t *number)
{
    const struct keyed *keyed = request->keyed;
    struct place last;
    *number = keyed->positioned ? load32(keyed->position.bytes) + 1ULL : 0;
    enum io_status status = !keyed->positioned && is_loading(keyed) ? find_extent(request, number, &last) : IO_OK;
    *number += *number == 0;
    return status;
}

static enum io_status allot_slot(const struct request *request, const struct key *key, const struct record *record,
                                 struct index_key *slot)
{
    enum { HIGHEST_SLOT = 99999999 };
    struct place found;
    uint64_t number = key ? key->number : 0;
    (void)record;
    enum io_status status = key ? IO_OK : next_slot(request, &number);
    if (status != IO_OK)
        return status;
    if (number == 0 || number > HIGHEST_SLOT)
        return IO_OUT_OF_RANGE;
    number_key((uint32_t)number, slot);
    return vacant_if_not_found(request_seek(request, slot, SEEK_EQUAL, &found));
}

const struct addressing relative_record = { .find = find_slot, .allot = allot_slot, .numbered = true };

/* ---- REGIONAL(1): regions count from 0, and an empty one holds a dummy record ---- */

static enum io_status find_region(const struct request *request, const struct key *key, struct place *found)
{
    if (key->number >= region_count(request->keyed))
        return IO_OUT_OF_RANGE;
    found->location = 0;
    enum io_status status = find_number(request, key->number, found);
    return status == IO_NOT_FOUND ? IO_OK : status;
}

/* With no SPACE, sequential access ends with the last region that holds a record. */
static enum io_status next_region(const struct request *request, struct place *found)
{
    const struct keyed *keyed = request->keyed;
    struct key key = { .number = keyed->positioned ? load32(keyed->position.bytes) + 1 : 0 };
    uint64_t extent = keyed->set.dcb.regions;
    enum io_status status = extent ? IO_OK : find_extent(request, &extent, found);
    if (status != IO_OK)
        return status;
    return key.number < extent ? find_region(request, &key, found) : IO_END;
}

static enum io_status allot_region(const struct request *request, const struct key *key, const struct record *record,
                                   struct index_key *slot)
{
    (void)record;
    if (!key)
        return IO_PROBLEM(IO_UNSUITABLE, request->problem, "a REGIONAL record needs a region number");
    if (key->number >= region_count(request->keyed))
        return IO_OUT_OF_RANGE;
    number_key(key->number, slot);
    return is_loading(request->keyed) ? check_sequence(request, key->number) : IO_OK;
}

const struct addressing regional_1 = {
    .find = find_region, .allot = allot_region, .next = next_region, .numbered = true
};

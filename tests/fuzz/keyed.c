/* The files of keyed data sets. They are mostly zeros, and checksums guard the rest, so an input is no file but a list
 * of changes to a sound one, whose checksums are then made right. The result is read, updated and read again. */
#include <string.h>
#include <zlib.h>

#include "base/big_endian.h"
#include "base/memory.h"
#include "io/data_set.h"
#include "io/housekeeping.h"
#include "io/keyed/log.h"
#include "tests/fuzz/harness.h"

enum { HEADER_CHECKSUM = 12, HEADER_CHECKED = 16, HEADER_EDITION = 24, ENTRIES_SIZE = 64, RECORDS_READ = 50 };
enum { FILE_SIZE = LOG_START + ENTRIES_SIZE, CHANGE_SIZE = 3 };

/* In the folder `sound`. `path` leads to `ksds`. */
static const char *const names[] = { "indexed",   "ksds",      "esds",   "rrds", "regional1",
                                     "regional2", "regional3", "killed", "path" };

/* What may change. The name of a path's cluster may not, so that no other file is opened. */
static const struct extent {
    uint32_t start, length;
} extents[] = { { 0, 64 }, { 256, 80 }, { 2048, 56 }, { STAGE_START, ENTRIES_SIZE }, { LOG_START, ENTRIES_SIZE } };

static void seal_entries(uint8_t *entries, uint64_t edition)
{
    for (uint32_t at = 0, size; at + ENTRY_HEADER_SIZE <= ENTRIES_SIZE; at += size) {
        uint64_t place = edition ^ at;
        size = ENTRY_HEADER_SIZE + entries[at + 5] + load16(entries + at + 6);
        if (at + size <= ENTRIES_SIZE)
            store32(entries + at, crc32((uint32_t)(place ^ place >> 32), entries + at + 4, size - 4));
    }
}

static void seal(uint8_t *file)
{
    store32(file + HEADER_CHECKSUM, crc32(0, file + HEADER_CHECKED, HEADER_SIZE - HEADER_CHECKED));
    seal_entries(file + STAGE_START, load64(file + HEADER_EDITION));
    seal_entries(file + LOG_START, load64(file + HEADER_EDITION));
}

static void put_changed_copy(const char *name, const uint8_t *changes, size_t length)
{
    static uint8_t file[FILE_SIZE];
    char path[32];
    snprintf(path, sizeof path, "sound/%s", name);
    FILE *sound = fopen(path, "r");
    memset(file, 0, sizeof file);
    REQUIRE(sound && fread(file, 1, sizeof file, sound) >= HEADER_SIZE && fclose(sound) == 0);
    for (; length >= CHANGE_SIZE; length -= CHANGE_SIZE, changes += CHANGE_SIZE) {
        const struct extent *extent = &extents[changes[0] % COUNT_OF(extents)];
        file[extent->start + changes[1] % extent->length] = changes[2];
    }
    if (length < CHANGE_SIZE - 1)
        seal(file);
    put_file(name, file, sizeof file);
}

static void read_all(struct data_set *set)
{
    static uint8_t copy[2 * RECORD_LENGTH_LIMIT + 2];
    struct problem problem;
    struct record record;
    for (int i = 0; i < RECORDS_READ && data_set_read(set, NULL, &record, &problem) == IO_OK; i++) {
        REQUIRE(record.length <= sizeof copy && record.key.length <= KEY_LENGTH_LIMIT);
        if (record.length > 0)
            memcpy(copy, record.bytes, record.length);
        if (record.key.length > 0)
            memcpy(copy, record.key.bytes, record.key.length);
    }
    data_set_verify(set, &problem);
}

static void update(struct data_set *set)
{
    static const uint8_t data[] = "\xC2\xF2\x40\xD5\xC5\xE6"; /* B2 NEW */
    struct problem problem;
    struct key key = { data, 2, .number = 1 };
    struct record found, record = { data, .length = MINIMUM(sizeof data - 1, set->record_room) };
    if (data_set_read(set, &key, &found, &problem) == IO_OK)
        data_set_rewrite(set, &key, &record, &problem);
    data_set_delete(set, &key, &problem);
    data_set_write(set, &key, &record, &problem);
}

static void use(const char *name, enum access access, bool backwards)
{
    struct problem problem;
    struct data_set *set;
    struct dd dd = { .name = "IN", .path = name, .temporary = true };
    struct open_request request = {
        &dd,          .confined = true, .access = access, .direct = access == ACCESS_UPDATE, .backwards = backwards,
        .keyed = true
    };
    if (data_set_open(&request, &set, &problem) != IO_OK)
        return;
    (access == ACCESS_UPDATE ? update : read_all)(set);
    data_set_close(set, &problem);
}

/* The first byte chooses the data set, and the second whether the cluster is changed in place of its path. */
void fuzz(const uint8_t *bytes, size_t length)
{
    struct problem problem;
    if (length < 2)
        return;
    const char *name = names[bytes[0] % COUNT_OF(names)];
    bool is_path = strcmp(name, "path") == 0, changes_cluster = is_path && bytes[1] & 1;
    put_changed_copy(name, bytes + 2, changes_cluster ? 0 : length - 2);
    if (is_path)
        put_changed_copy("ksds", bytes + 2, changes_cluster ? length - 2 : 0);
    use(name, ACCESS_INPUT, false);
    use(name, ACCESS_UPDATE, false);
    use(name, ACCESS_INPUT, bytes[1] & 2);
    data_sets_end_task(&problem);
    REQUIRE(data_set_remove(name, &problem) && data_set_remove("ksds", &problem));
}

#include "io/keyed/log.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/big_endian.h"
#include "base/map.h"
#include "base/memory.h"
#include "io/keyed/checksum.h"
#include "io/ring.h"

/* The control words, each of 8 bytes. The first three are offsets, with 16 bits of check in their low end. */
enum { CONTROL_START = 2048 };
enum control_word {
    CONTROL_END,
    CONTROL_WRITTEN, /* entries from here to the end are on the stage */
    CONTROL_STABLE,  /* entries before here have reached stable storage */
    CONTROL_BOOT,    /* tells whether the machine has been restarted since the last update */
    CONTROL_NOTES,
};

enum { ENTRY_SIZE_LIMIT = CACHE_READ_LIMIT, PROCESSOR_LINE = 64 };

/* ---- Control words ---- */

static uint64_t load_word(const struct log *log, unsigned word)
{
    return be64toh(__atomic_load_n((const uint64_t *)(log->mapping + CONTROL_START) + word, __ATOMIC_ACQUIRE));
}

static void store_word(struct log *log, unsigned word, uint64_t value)
{
    __atomic_store_n((uint64_t *)(log->mapping + CONTROL_START) + word, htobe64(value), __ATOMIC_RELEASE);
}

static uint64_t with_check(uint64_t offset)
{
    return offset << 16 | (uint16_t) ~(offset ^ offset >> 16 ^ offset >> 32);
}

static uint64_t offset_in(const struct log *log, enum control_word word)
{
    return load_word(log, word) >> 16;
}

uint64_t log_end(const struct log *log)
{
    return MINIMUM(offset_in(log, CONTROL_END), log->limit);
}

static uint64_t written_end(const struct log *log)
{
    return MINIMUM(offset_in(log, CONTROL_WRITTEN), log_end(log));
}

uint64_t log_note(const struct log *log, enum log_note note)
{
    return load_word(log, CONTROL_NOTES + note);
}

void log_set_note(struct log *log, enum log_note note, uint64_t value)
{
    store_word(log, CONTROL_NOTES + note, value);
}

static uint64_t this_boot(void)
{
    static uint64_t boot;
    char name[64];
    int descriptor = boot ? -1 : open("/proc/sys/kernel/random/boot_id", O_RDONLY | O_CLOEXEC);
    if (descriptor >= 0) {
        ssize_t length = read(descriptor, name, sizeof name);
        boot = length > 0 ? hash_bytes(name, (size_t)length) : 0;
        close(descriptor);
    }
    return boot;
}

/* ---- Reading ---- */

static const uint8_t *bytes_at(struct log *log, uint64_t offset, size_t length, struct problem *problem)
{
    uint64_t written = written_end(log);
    if (offset + length > (offset < written ? written : log_end(log))) {
        host_file_damage(log->file, LOG_START + offset, problem, "a record runs past the end");
        return NULL;
    }
    if (offset >= written)
        return log->mapping + STAGE_START + (offset - written);
    return cache_read(&log->cache, offset, length, written, problem);
}

/* An entry is good only at its own place in its own file. */
static uint32_t checksum_of(const struct log *log, uint64_t offset, const uint8_t *bytes, uint32_t size)
{
    uint64_t place = log->edition ^ offset;
    return checksum_add((uint32_t)(place ^ place >> 32), bytes + 4, size - 4);
}

static uint32_t size_of(const uint8_t *bytes)
{
    return ENTRY_HEADER_SIZE + (uint32_t)bytes[5] + load16(bytes + 6);
}

enum io_status log_fetch(struct log *log, log_location location, struct log_entry *entry, struct problem *problem)
{
    uint64_t offset = location_offset(location), written = written_end(log);
    uint32_t size = location_size(location);
    const uint8_t *bytes = bytes_at(log, offset, size, problem);
    if (!bytes)
        return IO_FAILED;
    for (uint32_t ahead = PROCESSOR_LINE; ahead < MINIMUM(size + PROCESSOR_LINE, 8 * PROCESSOR_LINE);
         ahead += PROCESSOR_LINE)
        __builtin_prefetch(bytes + ahead);
    if (size < ENTRY_HEADER_SIZE || size_of(bytes) != size || load32(bytes) != checksum_of(log, offset, bytes, size))
        return host_file_damage(log->file, offset < written ? LOG_START + offset : STAGE_START + offset - written,
                                problem, "a record does not agree with its checksum");
    *entry = (struct log_entry){ .kind = bytes[4] == ENTRY_REMOVE ? ENTRY_REMOVE : ENTRY_PUT,
                                 .key = bytes + ENTRY_HEADER_SIZE,
                                 .data = bytes + ENTRY_HEADER_SIZE + bytes[5],
                                 .key_length = bytes[5],
                                 .data_length = load16(bytes + 6) };
    return IO_OK;
}

enum io_status log_fetch_at(struct log *log, uint64_t offset, struct log_entry *entry, log_location *location,
                            struct problem *problem)
{
    const uint8_t *bytes = bytes_at(log, offset, ENTRY_HEADER_SIZE, problem);
    if (!bytes)
        return IO_FAILED;
    *location = location_of(offset, MINIMUM(size_of(bytes), ENTRY_SIZE_LIMIT));
    return log_fetch(log, *location, entry, problem);
}

void log_prefetch(struct log *log, log_location location)
{
    cache_prefetch(&log->cache, location_offset(location), written_end(log));
}

bool log_is_ready(struct log *log)
{
    return cache_is_ready(&log->cache);
}

/* ---- Writing ---- */

enum io_status log_drain(struct log *log, struct problem *problem)
{
    uint64_t written = written_end(log), end = log_end(log);
    if (end > written &&
        !ring_write(host_file_descriptor(log->file), log->mapping + STAGE_START, end - written, LOG_START + written))
        return host_file_failure(log->file, "cannot be written", problem);
    store_word(log, CONTROL_WRITTEN, with_check(end));
    if (log->is_new)
        early_sync_advance(&log->early_sync, log->file, LOG_START + end);
    return IO_OK;
}

void log_mark_stable(struct log *log)
{
    store_word(log, CONTROL_STABLE, with_check(written_end(log)));
}

enum io_status log_append(struct log *log, const struct log_entry *entry, log_location *location,
                          struct problem *problem)
{
    uint32_t size = ENTRY_HEADER_SIZE + entry->key_length + entry->data_length;
    uint64_t end = log_end(log);
    if (end - written_end(log) + size > STAGE_SIZE && log_drain(log, problem) != IO_OK)
        return IO_FAILED;
    uint8_t *bytes = log->mapping + STAGE_START + (end - written_end(log));
    bytes[4] = (uint8_t)entry->kind;
    bytes[5] = (uint8_t)entry->key_length;
    store16(bytes + 6, (uint16_t)entry->data_length);
    memcpy(bytes + ENTRY_HEADER_SIZE, entry->key, entry->key_length);
    if (entry->data_length)
        memcpy(bytes + ENTRY_HEADER_SIZE + entry->key_length, entry->data, entry->data_length);
    store32(bytes, checksum_of(log, end, bytes, size));
    store_word(log, CONTROL_END, with_check(end + size));
    *location = location_of(end, size);
    return IO_OK;
}

enum io_status log_cut_back(struct log *log, uint64_t end, struct problem *problem)
{
    log_set_note(log, NOTE_INDEX_OWNER, 0);
    log_set_note(log, NOTE_INDEX_CHECKSUM, 0);
    store_word(log, CONTROL_STABLE, with_check(MINIMUM(offset_in(log, CONTROL_STABLE), end)));
    store_word(log, CONTROL_END, with_check(end));
    store_word(log, CONTROL_WRITTEN, with_check(written_end(log)));
    cache_empty(&log->cache);
    if (ftruncate(host_file_descriptor(log->file), (off_t)(LOG_START + written_end(log))) != 0)
        return host_file_failure(log->file, "cannot be cut back", problem);
    return IO_OK;
}

/* ---- Opening ---- */

enum io_status log_create(const struct host_file *file, const struct header *header, struct problem *problem)
{
    uint8_t page[STAGE_START] = { 0 };
    header_encode(header, page);
    for (unsigned word = CONTROL_END; word <= CONTROL_STABLE; word++)
        store64(page + CONTROL_START + 8 * word, with_check(0));
    if (ring_write(host_file_descriptor(file), page, sizeof page, 0))
        return IO_OK;
    host_file_failure(file, "cannot be written", problem);
    return ftruncate(host_file_descriptor(file), 0) == 0 ? IO_FAILED
                                                         : host_file_failure(file, "cannot be emptied", problem);
}

/* A store into a page that has no room on the disk would kill the process, so the room is taken first. */
static enum io_status map(struct log *log, bool writable, uint64_t *size, struct problem *problem)
{
    struct stat status;
    int descriptor = host_file_descriptor(log->file);
    if (fstat(descriptor, &status) != 0)
        return host_file_failure(log->file, "cannot be opened", problem);
    *size = (uint64_t)status.st_size;
    if (*size < STAGE_START)
        return host_file_damage(log->file, *size, problem, "the file ends within its header");
    if (writable && (errno = posix_fallocate(descriptor, 0, LOG_START)) != 0)
        return host_file_failure(log->file, "cannot be written", problem);
    void *mapping = mmap(NULL, LOG_START, PROT_READ | (writable ? PROT_WRITE : 0), MAP_SHARED, descriptor, 0);
    if (mapping == MAP_FAILED)
        return host_file_failure(log->file, "cannot be mapped", problem);
    log->mapping = mapping;
    return IO_OK;
}

static enum io_status check_control_words(const struct log *log, struct problem *problem)
{
    for (unsigned word = CONTROL_END; word <= CONTROL_STABLE; word++)
        if (load_word(log, word) != with_check(offset_in(log, word)))
            return host_file_damage(log->file, CONTROL_START + 8 * word, problem, "a control word fails its check");
    if (log_end(log) - written_end(log) > STAGE_SIZE || offset_in(log, CONTROL_STABLE) > written_end(log))
        return host_file_damage(log->file, CONTROL_START, problem, "its control words disagree");
    return IO_OK;
}

/* A machine that stops may have saved any part of what had not been synchronized. The entries that count are then the
 * sound ones from the start of that part. After a mere kill all are there, and an unsound one is damage. */
static enum io_status recover_from_crash(struct log *log, bool writable, struct problem *problem)
{
    struct log_entry entry;
    log_location location;
    uint64_t end = offset_in(log, CONTROL_STABLE);
    errno = 0;
    while (end < log_end(log) && log_fetch_at(log, end, &entry, &location, problem) == IO_OK)
        end += location_size(location);
    if (end == log_end(log))
        return IO_OK;
    if (errno != 0) /* the file could not be read, so nothing is known */
        return IO_FAILED;
    if (writable)
        return log_cut_back(log, end, problem);
    log->limit = end;
    return IO_OK;
}

enum io_status log_open(struct log *log, const struct host_file *file, uint64_t edition, bool writable,
                        size_t buffer_space, struct problem *problem)
{
    *log = (struct log){ .file = file, .edition = edition, .limit = UINT64_MAX };
    uint64_t size = 0;
    enum io_status status = map(log, writable, &size, problem);
    if (status == IO_OK)
        status = check_control_words(log, problem);
    if (status != IO_OK)
        return status;
    cache_open(&log->cache, file, LOG_START, buffer_space);
    log->is_new = writable && log_end(log) == 0;
    bool restarted = load_word(log, CONTROL_BOOT) != this_boot();
    uint64_t certain = restarted ? offset_in(log, CONTROL_STABLE) : written_end(log);
    if (log_end(log) > 0 && size < LOG_START + certain)
        return host_file_damage(file, size, problem, "the file has been cut short");
    if (restarted)
        status = recover_from_crash(log, writable, problem);
    if (status == IO_OK && writable) {
        store_word(log, CONTROL_WRITTEN, with_check(written_end(log)));
        store_word(log, CONTROL_BOOT, this_boot());
    }
    return status;
}

void log_close(struct log *log)
{
    cache_close(&log->cache);
    early_sync_finish(&log->early_sync);
    if (log->mapping)
        munmap(log->mapping, LOG_START);
    *log = (struct log){ 0 };
}

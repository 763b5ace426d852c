/* The record file of a keyed data set, as one process sees it: a log of checksummed entries that only grows.
 *
 *     0         2048       4096          LOG_START
 *     | header  | control  | the stage   | entries ...
 *
 * Everything before LOG_START is mapped into memory, so it outlives a process that is killed. The newest entries are
 * put on the stage, and one store of the log's end in the control words then makes each count. A full stage is written
 * after the older entries in one piece. An offset counts from the first entry.
 *
 * Callers hold the guard of the data set. */
#pragma once

#include "io/keyed/cache.h"
#include "io/keyed/header.h"
#include "io/sink.h"

enum { STAGE_START = 4096, STAGE_SIZE = 64 * 1024, LOG_START = STAGE_START + STAGE_SIZE };

/* Where an entry is: its offset times 65536, plus its size. Never 0. */
typedef uint64_t log_location;

static inline log_location location_of(uint64_t offset, uint32_t size)
{
    return offset << 16 | size;
}

static inline uint64_t location_offset(log_location location)
{
    return location >> 16;
}

static inline uint32_t location_size(log_location location)
{
    return location & 0xFFFF;
}

/* On the disk: a checksum of 4 bytes, 1 byte of kind, 1 of key length, 2 of data length, the key, the data. */
enum { ENTRY_HEADER_SIZE = 8 };

struct log_entry {
    enum { ENTRY_PUT = 1, ENTRY_REMOVE } kind;
    const uint8_t *key, *data;
    uint32_t key_length, data_length;
};

/* What the control words say of the index file, and of who last opened the data set for update. */
enum log_note { NOTE_INDEX_OWNER, NOTE_INDEX_CHECKSUM, NOTE_UPDATER };

struct log {
    const struct host_file *file;
    uint64_t edition;
    uint8_t *mapping;
    uint64_t limit; /* a reader's own end, where a crash of the machine has left the control words ahead of the truth */
    struct cache cache;
    bool is_new; /* it is being loaded, so what is written will be kept, and not compacted */
    struct early_sync early_sync;
};

enum io_status log_create(const struct host_file *file, const struct header *header, struct problem *problem);
enum io_status log_open(struct log *log, const struct host_file *file, uint64_t edition, bool writable,
                        size_t buffer_space, struct problem *problem);
void log_close(struct log *log);

uint64_t log_end(const struct log *log);
uint64_t log_note(const struct log *log, enum log_note note);
void log_set_note(struct log *log, enum log_note note, uint64_t value);

enum io_status log_append(struct log *log, const struct log_entry *entry, log_location *location,
                          struct problem *problem);

/* An entry is valid until the next call. */
enum io_status log_fetch(struct log *log, log_location location, struct log_entry *entry, struct problem *problem);
enum io_status log_fetch_at(struct log *log, uint64_t offset, struct log_entry *entry, log_location *location,
                            struct problem *problem);

void log_prefetch(struct log *log, log_location location);
bool log_is_ready(struct log *log); /* has the last prefetch arrived? */

/* Empties the stage. Once the file has been synchronized after that, log_mark_stable says so. */
enum io_status log_drain(struct log *log, struct problem *problem);
void log_mark_stable(struct log *log);

enum io_status log_cut_back(struct log *log, uint64_t end, struct problem *problem);

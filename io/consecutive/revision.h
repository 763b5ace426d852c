/* Updating text. A line may change its length, so the file is copied to a successor with the new lines in it, and all
 * else stays as it was, byte for byte. A revision lies in shared memory. */
#pragma once

#include "io/data_set.h"
#include "io/host_file.h"

struct revision;

enum io_status revision_begin(struct revision **begun, const struct host_file *original, const struct data_set *set,
                              struct problem *problem);
void revision_share(struct revision *revision);

/* Replaces the characters between two offsets of the original: those of the same line as last time, or a later one. */
enum io_status revision_replace(struct revision *revision, uint64_t start, uint64_t end, const struct record *line,
                                struct problem *problem);

/* Writes the rest of the successor, which the caller may then commit. */
enum io_status revision_complete(struct revision *revision, struct problem *problem);
struct host_file *revision_file(struct revision *revision);

void revision_end(struct revision *revision);

/* Transfers between memory and host files: through this process's io_uring, or through pread and pwrite where no ring
 * can be set up or PLI360_IO is `plain`. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

enum transfer_kind {
    TRANSFER_READ,
    TRANSFER_WRITE,
    TRANSFER_SYNC,       /* the file's data reach stable storage */
    TRANSFER_START_SYNC, /* a range starts on its way there, so that TRANSFER_SYNC has less to wait for */
};

enum { AT_CURRENT_POSITION = -1 };

/* It may lie in shared memory. If the process that started it has died, another may finish it by setting its own
 * descriptor; what was under way is done again. */
struct transfer {
    enum transfer_kind kind;
    int descriptor;
    uint8_t *bytes;
    size_t length;
    int64_t offset;
    bool unqueued; /* use the plain system call */
    size_t piece;  /* the most that one request may move, or 0 */

    size_t done;   /* less than `length` only after an error, at the end of a file, or from a pipe or terminal */
    int error;     /* an errno, or 0 */
    bool ended;    /* a read found no more */
    pid_t ring_of; /* the process on whose ring it is, or 0 */
};

void transfer_start(struct transfer *transfer);
bool transfer_is_ready(struct transfer *transfer); /* would transfer_finish not have to wait? */

/* Waits for a transfer, started or not, and goes on after a short one. False for an error. */
bool transfer_finish(struct transfer *transfer);

/* Each of these waits, and sets errno on failure. */
ssize_t ring_read(int descriptor, void *bytes, size_t length, uint64_t offset);
bool ring_write(int descriptor, const void *bytes, size_t length, uint64_t offset);
bool ring_sync(int descriptor);

bool ring_is_used(void);
